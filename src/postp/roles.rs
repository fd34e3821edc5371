//! The roles of the atoms in gringo's translation of one site.

use super::definitions::{Definitions, Status};
use super::names::{Role, Scope};
use super::witnesses::Witnesses;
use crate::augment::Shape;
use crate::program::{Atom, Literal};

/// `literal` is how a ground rule mentions the site.
pub fn of_site(
    definitions: &Definitions<'_>,
    witnesses: &Witnesses<'_>,
    scope: &Scope<'_>,
    literal: Literal,
) -> Vec<(Atom, Role<'static>)> {
    let Some(site) = scope.site.filter(|site| site.shape != Shape::Unbounded) else {
        return Vec::new();
    };
    let satisfied = if site.negated { !literal } else { literal };
    let (atom, is_positive) = (satisfied.atom(), satisfied.is_positive());
    let parts = bounds_of(definitions, satisfied).filter(|_| site.shape != Shape::Whole);
    let Some(parts) = parts else {
        // A sum of one element is that element, which has a name of its own.
        let is_element = site.shape != Shape::Whole && is_plain(definitions, atom);
        return if is_element {
            Vec::new()
        } else {
            vec![(atom, Role::Truth(is_positive))]
        };
    };
    let (lower, excess) = scope.thresholds();
    let mut roles = Vec::new();
    if let (Some(lower), Some(excess), 2) = (lower, excess, parts.len()) {
        roles.push((
            atom,
            if is_positive {
                Role::Between(lower, excess - 1)
            } else {
                Role::Outside(lower, excess - 1)
            },
        ));
    }
    for part in parts {
        let is_lower = match site.shape {
            Shape::Between => {
                let sum = definitions.sum(part.atom());
                sum.and_then(|sum| witnesses.counts_upwards(scope, sum.literals))
                    .map(|upwards| upwards == part.is_positive())
            }
            shape => Some(shape == Shape::Lower),
        };
        let role = is_lower.and_then(|is_lower| {
            let threshold = if is_lower { lower } else { excess };
            threshold.map(if is_lower == part.is_positive() {
                Role::AtLeast
            } else {
                Role::Below
            })
        });
        roles.push((part.atom(), role.unwrap_or(Role::Unknown)));
    }
    roles
}

/// The literals of one or two weight constraints that together say the same as `literal`.
pub fn bounds_of(definitions: &Definitions<'_>, literal: Literal) -> Option<Vec<Literal>> {
    let atom = literal.atom();
    if definitions.sum(atom).is_some() {
        return Some(vec![literal]);
    }
    let parts: Vec<_> = if literal.is_positive() {
        definitions.conjunction(atom)?.to_vec()
    } else {
        let alternatives = definitions.bodies(atom).map(|body| {
            (body.bound.is_none() && body.literals.len() == 1).then(|| !body.literals[0])
        });
        alternatives
            .collect::<Option<_>>()
            .filter(|_| definitions.status(atom) == Status::Defined)?
    };
    let parts: Vec<_> = parts
        .into_iter()
        .map(|part| definitions.resolve(part))
        .collect();
    (parts.len() == 2
        && parts
            .iter()
            .all(|part| definitions.sum(part.atom()).is_some()))
    .then_some(parts)
}

/// Whether the atom is made of conjunctions and disjunctions of the user's literals.
fn is_plain(definitions: &Definitions<'_>, atom: Atom) -> bool {
    match definitions.status(atom) {
        Status::Pinned => false,
        Status::Defined => definitions.bodies(atom).all(|body| {
            body.bound.is_none()
                && body
                    .literals
                    .iter()
                    .all(|literal| is_plain(definitions, literal.atom()))
        }),
        _ => true,
    }
}
