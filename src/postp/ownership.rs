//! Which ground instance of which site each auxiliary atom belongs to, found by following the markers.

use rustc_hash::FxHashMap;

use super::definitions::{Definitions, Status};
use super::names::{Role, Scope};
use super::roles;
use super::symbols::{Kind, Symbol, parameters, values};
use super::witnesses::{Witnesses, hash_of};
use crate::augment::{Bound, Marker, Place, Shape};
use crate::program::{Atom, Literal, Rule};
use crate::source::Dialect;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ScopeId(u32);

impl ScopeId {
    pub const SHARED: Self = Self(0);
}

pub struct Ownership<'a> {
    definitions: &'a Definitions<'a>,
    witnesses: &'a Witnesses<'a>,
    scopes: Vec<Scope<'a>>,
    scope_ids: FxHashMap<(usize, usize, u64), ScopeId>,
    /// For a marker the scope of its first site, and for another atom the only scope that it can serve.
    owners: Vec<Option<ScopeId>>,
    /// The roles of atoms that serve one scope.
    roles: FxHashMap<Atom, Role<'a>>,
    /// gringo uses one conjunction or disjunction for all the sites that come down to it.
    truths: FxHashMap<(Atom, ScopeId), bool>,
}

impl<'a> Ownership<'a> {
    pub fn of(definitions: &'a Definitions<'a>, witnesses: &'a Witnesses<'a>) -> Self {
        let mut ownership = Self {
            definitions,
            witnesses,
            scopes: vec![Scope {
                site: None,
                parameters: Vec::new(),
                values: Vec::new(),
                marker: usize::MAX,
            }],
            scope_ids: FxHashMap::default(),
            owners: vec![None; definitions.ground.atom_slots()],
            roles: FxHashMap::default(),
            truths: FxHashMap::default(),
        };
        for atom in definitions.ground.atoms() {
            if let Some((index, marker, text)) = definitions
                .symbols
                .marker(atom)
                .filter(|(_, marker, _)| !marker.sites().is_empty())
            {
                ownership.owners[atom.index()] = Some(ownership.intern(index, 0, text));
                if matches!(marker, Marker::InHead(_)) {
                    ownership.assign_body(atom, atom);
                }
            }
        }
        if ownership.scopes.len() == 1 {
            return ownership;
        }
        if definitions.symbols.legend.is_lparse() {
            ownership.follow_lparse();
        } else {
            ownership.follow_gringo();
        }
        ownership
    }

    fn intern(&mut self, marker: usize, site: usize, text: &'a str) -> ScopeId {
        let (values, index) = (Vec::from_iter(values(text)), site);
        let site = &self.definitions.symbols.legend.markers[marker].sites()[index];
        let pick = |&position: &usize| values.get(position).copied().unwrap_or_default();
        let bounds = site.bounds.iter().filter_map(|(_, bound)| match bound {
            Bound::Value(position) => Some(position),
            Bound::Number(_) => None,
        });
        let own = hash_of(site.variables.iter().chain(bounds).map(pick));
        *self
            .scope_ids
            .entry((marker, index, own))
            .or_insert_with(|| {
                self.scopes.push(Scope {
                    site: Some(site),
                    parameters: parameters(text).collect(),
                    values,
                    marker,
                });
                ScopeId(self.scopes.len() as u32 - 1)
            })
    }

    pub fn scope(&self, id: ScopeId) -> &Scope<'a> {
        &self.scopes[id.0 as usize]
    }

    pub fn owner(&self, atom: Atom) -> Option<ScopeId> {
        self.owners[atom.index()]
    }

    /// The scope and role of an atom that is met in `scope`, as far as they follow from the shape of the rules.
    pub fn role(&self, atom: Atom, scope: ScopeId) -> (ScopeId, Role<'a>) {
        if let Some(owner) = self.owner(atom) {
            (
                owner,
                self.roles.get(&atom).copied().unwrap_or(Role::Unknown),
            )
        } else if let Some(witness) = self.witnesses.projection(atom) {
            (ScopeId::SHARED, Role::Some(witness))
        } else {
            (
                scope,
                self.truths
                    .get(&(atom, scope))
                    .map_or(Role::Unknown, |&truth| Role::Truth(truth)),
            )
        }
    }

    /// The scope of a rule that a marker is in, directly or through the atom that stands for the body of a head.
    pub fn of_rule(&self, rule: Rule<'_>) -> Option<ScopeId> {
        let is_moved = |atom: &Atom| {
            self.definitions.symbols.kind(*atom) == Kind::Marker
                && self.definitions.status(*atom) != Status::True
        };
        let of_body = |atom: &Atom| {
            self.owner(*atom).is_some_and(|scope| {
                let is_marker = self.definitions.symbols.kind(*atom) == Kind::Marker;
                let is_head = self
                    .scope(scope)
                    .site
                    .is_some_and(|site| site.place == Place::Head);
                if is_marker {
                    !is_moved(atom)
                } else {
                    is_head && matches!(self.roles.get(atom), None | Some(Role::Body(_)))
                }
            })
        };
        let in_body = || {
            rule.body
                .literals
                .iter()
                .map(|literal| literal.atom())
                .find(of_body)
        };
        self.owner(rule.head.iter().copied().find(is_moved).or_else(in_body)?)
    }

    fn assign(&mut self, atom: Atom, scope: ScopeId, role: Role<'a>) {
        if self.owner(atom).is_none() {
            self.owners[atom.index()] = Some(scope);
            self.roles.insert(atom, role);
        }
    }

    /// `atom` stands for the body of the rule that `marker` is in.
    fn assign_body(&mut self, atom: Atom, marker: Atom) {
        self.owners[atom.index()] = self.owner(marker);
        // With a single rule it is unfolded, and needs no name. gringo 3's markers have other values than gringo's.
        if self.definitions.rules(atom).len() > 1
            && !self.is_gringo3()
            && let Some((_, entry, text)) = self.definitions.symbols.marker(marker)
            && (atom == marker || !entry.sites()[0].pooled)
        {
            self.roles.insert(atom, Role::Body(text));
        }
    }

    fn is_gringo3(&self) -> bool {
        self.definitions.symbols.legend.dialect == Dialect::Gringo3
    }

    fn marker_in(&self, literals: &[Literal]) -> Option<Atom> {
        let mut atoms = literals.iter().map(|literal| literal.atom());
        atoms.find(|&atom| {
            self.definitions.status(atom) == Status::True && self.owner(atom).is_some()
        })
    }

    /// gringo gives the body of a head, and that of a cost, an atom of its own. It leaves each site as one literal, in
    /// the rule of a moved site or in a constraint. gringo 3 leaves one for each bound.
    fn follow_gringo(&mut self) {
        let definitions = self.definitions;
        for rule in definitions.ground.rules.iter() {
            if let &[head] = rule.head
                && definitions.is_auxiliary(head)
                && let Some(marker) = self.marker_in(rule.body.literals)
            {
                self.assign_body(head, marker);
            }
        }
        for rule in definitions.ground.rules.iter() {
            let is_site = match rule.head {
                [head] => {
                    definitions.symbols.kind(*head) == Kind::Marker
                        && definitions.status(*head) == Status::Defined
                }
                head => head.is_empty(),
            };
            let Some(scope) = is_site.then(|| self.of_rule(rule)).flatten() else {
                continue;
            };
            let literals = rule
                .body
                .literals
                .iter()
                .filter(|literal| self.owner(literal.atom()).is_none());
            let mut unexplained = literals
                .map(|&literal| definitions.resolve(literal))
                .filter(|literal| {
                    definitions.is_auxiliary(literal.atom())
                        && definitions.rules(literal.atom()).len() > 0
                        && self.witnesses.projection(literal.atom()).is_none()
                });
            let (first, second) = (unexplained.next(), unexplained.next());
            if second.is_some() && !self.is_gringo3() {
                continue;
            }
            let parts = first.into_iter().chain(second).flat_map(|literal| {
                roles::of_site(definitions, self.witnesses, self.scope(scope), literal)
            });
            for (atom, role) in Vec::from_iter(parts) {
                match role {
                    Role::Truth(truth) => drop(self.truths.insert((atom, scope), truth)),
                    _ => self.assign(atom, scope, role),
                }
            }
        }
    }

    /// lparse puts an atom for each bound beside the marker. It numbers those of a body in the order of the source, with
    /// a lower bound even where none is written. Those of the head come last: upper bound exceeded, lower bound missed.
    fn follow_lparse(&mut self) {
        let symbols = self.definitions.symbols;
        let mut violations: FxHashMap<ScopeId, Vec<(u32, Atom)>> = FxHashMap::default();
        for rule in self.definitions.ground.rules.iter() {
            let Some((index, marker, text)) = self
                .marker_in(rule.body.literals)
                .and_then(|atom| symbols.marker(atom))
            else {
                continue;
            };
            let numbered =
                rule.body
                    .literals
                    .iter()
                    .filter_map(|literal| match symbols.get(literal.atom()) {
                        Symbol::Numbered(number) => Some((number, literal.atom())),
                        _ => None,
                    });
            let mut numbered: Vec<_> = numbered.collect();
            numbered.sort_unstable();
            let has_upper = |shape| matches!(shape, Shape::Upper | Shape::Between);
            let in_body = || {
                marker
                    .sites()
                    .iter()
                    .enumerate()
                    .filter(|(_, site)| site.place != Place::Head)
            };
            let expected: usize = in_body()
                .map(|(_, site)| 1 + usize::from(has_upper(site.shape)))
                .sum();
            let has_head = marker.sites()[0].place == Place::Head;
            if numbered.len() != expected && !(has_head && numbered.len() == expected + 1) {
                continue;
            }
            let mut atoms = numbered.into_iter();
            for (position, site) in in_body() {
                let scope = self.intern(index, position, text);
                let (lower, excess) = self.scope(scope).thresholds();
                for (threshold, (_, atom)) in [lower, excess]
                    .into_iter()
                    .take(1 + usize::from(has_upper(site.shape)))
                    .zip(&mut atoms)
                {
                    self.assign(atom, scope, threshold.map_or(Role::Unknown, Role::AtLeast));
                }
            }
            if let Some(violation) = atoms.next() {
                violations
                    .entry(self.intern(index, 0, text))
                    .or_default()
                    .push(violation);
            }
        }
        for (scope, mut atoms) in violations {
            atoms.sort_unstable();
            atoms.dedup();
            let (lower, excess) = self.scope(scope).thresholds();
            let roles: Vec<_> = excess
                .map(Role::AtLeast)
                .into_iter()
                .chain(lower.map(Role::Below))
                .collect();
            if self
                .scope(scope)
                .site
                .is_some_and(|site| site.bounds.len() == roles.len())
                && atoms.len().is_multiple_of(roles.len())
            {
                atoms
                    .iter()
                    .zip(roles.iter().cycle())
                    .for_each(|(&(_, atom), &role)| self.assign(atom, scope, role));
            }
        }
    }
}
