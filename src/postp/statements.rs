//! Carries the grounder's statements over into the new program, all but the definitions of auxiliary atoms and markers.

use rustc_hash::FxHashSet;

use super::builder::{Alternative, Builder, Use, Value};
use super::definitions::Status;
use super::names::Role;
use super::ownership::ScopeId;
use super::symbols::{Entry, values};
use super::{pinned, roles};
use crate::program::{
    Atom, Body, Edge, External, Guard, HeadKind, Heuristic, Literal, Minimize, Rule, Rules, Weight,
    theory,
};

/// Rules of this size are handed on while they are still in the processor's cache.
const PORTION: usize = 1 << 13;

impl Builder<'_> {
    pub fn rebuild<E>(
        &mut self,
        take_rules: &mut dyn FnMut(&mut Rules) -> Result<(), E>,
    ) -> Result<(), E> {
        let ground = self.definitions.ground;
        let externals: FxHashSet<_> = ground
            .externals
            .iter()
            .map(|external| external.atom)
            .collect();
        let definitions = self.definitions;
        let may_be_external =
            |atom: &Atom| externals.contains(atom) || definitions.inherited(*atom).is_some();
        let (mut head, mut body) = (Vec::new(), Alternative::default());
        let mut literals = Vec::new();
        for rule in ground.rules.iter() {
            if self.program.rules.size() >= PORTION {
                take_rules(&mut self.program.rules)?;
            }
            if self.renumber(rule, &mut head, &mut literals) {
                self.program
                    .rules
                    .push(rule.kind, &head, Body::conjunction(&literals));
            } else if rule.head.is_empty() && rule.kind == HeadKind::Disjunction {
                self.constraint(rule, &mut body);
            } else if self.head(rule, &mut head) {
                if self.body(rule.body, self.scope_of(rule), Use::Deriving, &mut body) {
                    self.program.rules.push(rule.kind, &head, body.body());
                } else if rule.head.iter().any(may_be_external) {
                    // Even a rule that never applies makes an external an ordinary atom.
                    let never = self.as_literal(Value::Constant(false));
                    self.program
                        .rules
                        .push(rule.kind, &head, Body::conjunction(&[never]));
                }
            }
        }
        for statement in &ground.minimize {
            let terms = statement
                .terms
                .iter()
                .map(|&(literal, weight)| (self.cost(literal, weight, statement.priority), weight))
                .collect();
            self.program.minimize.push(Minimize {
                priority: statement.priority,
                terms,
            });
        }
        self.outputs();
        self.directives();
        Ok(())
    }

    /// The short way for most rules: those without a sum, over the user's atoms alone. Gives false for any other.
    fn renumber(&self, rule: Rule<'_>, head: &mut Vec<Atom>, body: &mut Vec<Literal>) -> bool {
        let image = |atom: Atom| self.user_images[atom.index()];
        head.clear();
        body.clear();
        rule.body.bound.is_none()
            && (rule.kind == HeadKind::Disjunction || !rule.head.is_empty())
            && (rule.head.iter()).all(|&atom| image(atom).map(|atom| head.push(atom)).is_some())
            && rule.body.literals.iter().all(|literal| {
                let image =
                    image(literal.atom()).map(|atom| Literal::new(atom, literal.is_positive()));
                image.map(|literal| body.push(literal)).is_some()
            })
    }

    fn scope_of(&self, rule: Rule<'_>) -> ScopeId {
        let of_pinned = || pinned::atoms_of(rule).find_map(|atom| self.scope_of_pinned_below(atom));
        let scope = self.ownership.of_rule(rule);
        scope
            .or_else(|| (!self.pinned.is_empty()).then(of_pinned)?)
            .unwrap_or(ScopeId::SHARED)
    }

    fn scope_of_pinned_below(&self, atom: Atom) -> Option<ScopeId> {
        let definitions = self.definitions;
        if !definitions.is_auxiliary(atom) || self.witnesses.projection(atom).is_some() {
            return None;
        }
        if definitions.status(atom) == Status::Pinned {
            return self.pinned.get(&atom).map(|(scope, _)| *scope);
        }
        let mut literals = definitions.bodies(atom).flat_map(|body| body.literals);
        literals.find_map(|literal| self.scope_of_pinned_below(literal.atom()))
    }

    /// Gives false if the rule is a definition, or says nothing.
    fn head(&mut self, rule: Rule<'_>, image: &mut Vec<Atom>) -> bool {
        let is_satisfied = rule.kind == HeadKind::Disjunction
            && rule
                .head
                .iter()
                .any(|&atom| self.definitions.status(atom) == Status::True);
        image.clear();
        if !is_satisfied {
            image.extend(rule.head.iter().filter_map(|&atom| self.open_atom(atom)));
        }
        !image.is_empty()
    }

    fn open_atom(&mut self, atom: Atom) -> Option<Atom> {
        matches!(self.definitions.status(atom), Status::User | Status::Pinned)
            .then(|| self.kept(atom))
    }

    /// A constraint against leaving an interval becomes one for each end, which is how lparse writes it.
    fn constraint(&mut self, rule: Rule<'_>, image: &mut Alternative) {
        let (scope, definitions, ownership) =
            (self.scope_of(rule), self.definitions, self.ownership);
        let mut add = |body: Body<'_>| {
            if self.body(body, scope, Use::Testing, image) {
                self.program
                    .rules
                    .push(HeadKind::Disjunction, &[], image.body());
            }
        };
        let interval = |(position, &literal): (usize, &Literal)| {
            let inside = !definitions.resolve(literal);
            let is_interval = definitions.is_auxiliary(inside.atom())
                && matches!(
                    ownership.role(inside.atom(), scope).1,
                    Role::Between(..) | Role::Outside(..)
                );
            Some((
                position,
                is_interval.then(|| roles::bounds_of(definitions, inside))??,
            ))
        };
        let Some((position, bounds)) = rule
            .body
            .literals
            .iter()
            .enumerate()
            .find_map(interval)
            .filter(|_| rule.body.bound.is_none())
        else {
            return add(rule.body);
        };
        let mut literals = rule.body.literals.to_vec();
        for bound in bounds {
            literals[position] = !bound;
            add(Body::conjunction(&literals));
        }
    }

    fn cost(&mut self, literal: Literal, weight: Weight, priority: i32) -> Literal {
        let (definitions, resolved) = (self.definitions, self.definitions.resolve(literal));
        let atom = resolved.atom();
        let is_defined = definitions.status(atom) == Status::Defined
            && self.witnesses.projection(atom).is_none();
        let witnesses = if is_defined {
            self.witnesses.costs(atom)
        } else {
            &[]
        };
        let tuples = witnesses.iter().filter_map(|&witness| {
            let (_, marker, text) = definitions.symbols.marker(witness)?;
            // gringo 4 keeps neither the priority nor the sign.
            let mut numbers = values(text).map(|text| text.parse().ok());
            let differs = [weight, priority].map(|number| numbers.next().flatten() != Some(number));
            let (rule, owner) = (&marker.sites()[0].rule, self.ownership.owner(witness)?);
            Some((differs, rule, values(text).rest(), owner))
        });
        let value = match tuples.min() {
            Some((_, _, tuple, scope)) if resolved.is_positive() => {
                self.build(atom, scope, Role::Element(tuple))
            }
            Some((_, _, tuple, scope)) => !self.build(atom, scope, Role::Element(tuple)),
            None => self.value(literal, ScopeId::SHARED, Use::Testing),
        };
        self.as_literal(value)
    }

    fn outputs(&mut self) {
        let mut image = Alternative::default();
        for (entry, condition) in self.definitions.symbols.entries() {
            if let Entry::Term(text)
            | Entry::Atom {
                name: text,
                is_shown: true,
            } = entry
                && self.body(
                    Body::conjunction(condition),
                    ScopeId::SHARED,
                    Use::Testing,
                    &mut image,
                )
            {
                self.program.outputs.push(text, image.body().literals);
            }
        }
    }

    fn condition(&mut self, literals: &[Literal]) -> Option<Vec<Literal>> {
        let mut image = Alternative::default();
        self.body(
            Body::conjunction(literals),
            ScopeId::SHARED,
            Use::Testing,
            &mut image,
        )
        .then(|| image.body().literals.to_vec())
    }

    fn directives(&mut self) {
        let ground = self.definitions.ground;
        match self.condition(&ground.assumptions) {
            Some(literals) => self.program.assumptions = literals,
            None => self
                .program
                .rules
                .push(HeadKind::Disjunction, &[], Body::conjunction(&[])),
        }
        if let Some(atoms) = &ground.projection {
            let values: Vec<_> = atoms
                .iter()
                .map(|atom| self.value(atom.positive(), ScopeId::SHARED, Use::Testing))
                .collect();
            self.program.projection = Some(
                values
                    .into_iter()
                    .map(|value| self.as_literal(value).atom())
                    .collect(),
            );
        }
        for external in &ground.externals {
            if let Some(atom) = self.open_atom(external.atom) {
                self.program.externals.push(External { atom, ..*external });
            }
        }
        for guard in &ground.guards {
            let (atom, name) = (self.kept(guard.atom), guard.name.clone());
            // Without a name, no trace or policy can speak of it.
            self.program.names.set(atom, "");
            self.program.guards.push(Guard { atom, name });
        }
        for heuristic in &ground.heuristics {
            if let Some((atom, condition)) = self
                .open_atom(heuristic.atom)
                .zip(self.condition(&heuristic.condition))
            {
                self.program.heuristics.push(Heuristic {
                    atom,
                    condition,
                    ..*heuristic
                });
            }
        }
        for edge in &ground.edges {
            if let Some(condition) = self.condition(&edge.condition) {
                self.program.edges.push(Edge { condition, ..*edge });
            }
        }
        self.program.theory = ground
            .theory
            .iter()
            .filter_map(|line| theory::map_atoms(line, |atom| self.kept(atom)))
            .collect();
    }
}
