//! Finds the tuple or pattern that an auxiliary atom stands for, by comparing its definition with those of the witnesses.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHashSet};

use super::definitions::{Definitions, Status};
use super::symbols::values;
use crate::augment::Marker;
use crate::program::{Atom, Literal};

/// Identifies the elements of one ground aggregate: its marker in the legend, and the values of its witness variables.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct SetKey(u64);

/// Identifies a condition, whatever the order of its parts and however the grounder grouped them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct ConditionKey(u64);

pub struct Witnesses<'a> {
    definitions: &'a Definitions<'a>,
    projections: FxHashMap<Atom, &'a str>,
    /// The text of the tuple.
    elements: FxHashMap<(SetKey, ConditionKey), String>,
    negative_elements: FxHashSet<(SetKey, ConditionKey)>,
    sets_with_negative_weights: FxHashSet<SetKey>,
    /// The witnesses of costs.
    costs: FxHashMap<ConditionKey, Vec<Atom>>,
}

pub fn hash_of(value: impl Hash) -> u64 {
    let mut hasher = std::hash::DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

impl SetKey {
    pub fn new(marker: usize, values: &[&str]) -> Self {
        Self(hash_of((marker, values)))
    }
}

impl<'a> Witnesses<'a> {
    pub fn of(definitions: &'a Definitions<'a>) -> Self {
        let mut witnesses = Self {
            definitions,
            projections: FxHashMap::default(),
            elements: FxHashMap::default(),
            negative_elements: FxHashSet::default(),
            sets_with_negative_weights: FxHashSet::default(),
            costs: FxHashMap::default(),
        };
        for atom in definitions
            .ground
            .atoms()
            .filter(|&atom| definitions.status(atom) == Status::Defined)
        {
            match definitions.symbols.marker(atom) {
                Some((_, &Marker::Element { owner, is_complete }, text)) => {
                    witnesses.add_element(atom, owner, is_complete, text)
                }
                Some((_, Marker::Cost(_), _)) => {
                    let key = witnesses.condition(atom.positive(), None);
                    witnesses.costs.entry(key).or_default().push(atom);
                }
                Some((_, Marker::Projection, text)) => {
                    let atoms = definitions
                        .bodies(atom)
                        .flat_map(|body| body.literals)
                        .map(|literal| literal.atom());
                    let pattern = values(text).first().copied().unwrap_or_default();
                    witnesses.projections.extend(
                        atoms
                            .filter(|&atom| definitions.is_auxiliary(atom))
                            .map(|atom| (atom, pattern)),
                    );
                }
                _ => {}
            }
        }
        witnesses
    }

    fn add_element(&mut self, witness: Atom, owner: usize, is_complete: bool, text: &str) {
        let values = values(text);
        let site = &self.definitions.symbols.legend.markers[owner].sites()[0];
        let Some((global, tuple)) = values.split_at_checked(site.witness_variables.len()) else {
            return;
        };
        let (set, condition) = (
            SetKey::new(owner, global),
            self.condition(witness.positive(), Some(owner)),
        );
        let is_certain =
            condition == ConditionKey(hash_of([hash_of(<&[Literal]>::default())].as_slice()));
        if tuple.first().is_some_and(|weight| weight.starts_with('-')) && !is_certain {
            self.sets_with_negative_weights.insert(set);
            self.negative_elements.insert((set, condition));
        }
        if is_complete {
            let tuple = tuple.join(",");
            let least = self
                .elements
                .entry((set, condition))
                .or_insert_with(|| tuple.clone());
            if (tuple.len(), &tuple) < (least.len(), least) {
                *least = tuple;
            }
        }
    }

    /// The pattern of the atoms of which this one says that some holds.
    pub fn projection(&self, atom: Atom) -> Option<&'a str> {
        self.projections.get(&atom).copied()
    }

    /// The tuple that is in the set when the atom holds.
    pub fn element(&self, set: SetKey, atom: Atom) -> Option<&str> {
        let key = (!self.elements.is_empty()).then(|| self.condition(atom.positive(), None))?;
        self.elements.get(&(set, key)).map(String::as_str)
    }

    /// The witnesses of the costs that are paid when the atom holds.
    pub fn costs(&self, atom: Atom) -> &[Atom] {
        let key = (!self.costs.is_empty()).then(|| self.condition(atom.positive(), None));
        key.and_then(|key| self.costs.get(&key))
            .map_or(&[], Vec::as_slice)
    }

    /// Whether a weight constraint over these literals says that the set's sum is at least some number, and not at most.
    /// In the first case an element of negative weight occurs negated.
    pub fn counts_upwards(&self, set: SetKey, literals: &[Literal]) -> Option<bool> {
        if !self.sets_with_negative_weights.contains(&set) {
            return Some(true);
        }
        let definitions = self.definitions;
        if literals.iter().any(|&literal| {
            definitions.status(definitions.resolve(literal).atom()) == Status::Pinned
        }) {
            return None;
        }
        let keys = |negate: bool| -> FxHashSet<_> {
            let keys = literals
                .iter()
                .map(|&literal| self.condition(if negate { !literal } else { literal }, None));
            keys.filter(|&key| self.negative_elements.contains(&(set, key)))
                .collect()
        };
        let (negated, plain) = (keys(true), keys(false));
        (negated != plain).then(|| negated.is_superset(&plain))
    }

    /// The literal as a set of alternatives, each a set of literals, without the marker of the legend's entry `owner`.
    fn condition(&self, literal: Literal, owner: Option<usize>) -> ConditionKey {
        let mut alternatives = Vec::new();
        match self.definitions.symbols.marker(literal.atom()) {
            Some(_) => self.add_bodies(literal.atom(), owner, &mut alternatives),
            None => self.add_alternatives(&[literal], owner, &mut alternatives),
        }
        alternatives.sort_unstable();
        alternatives.dedup();
        ConditionKey(hash_of(alternatives.as_slice()))
    }

    fn add_bodies(&self, atom: Atom, owner: Option<usize>, alternatives: &mut Vec<u64>) {
        for body in self.definitions.bodies(atom) {
            self.add_alternatives(body.literals, owner, alternatives);
        }
    }

    fn add_alternatives(
        &self,
        conjunction: &[Literal],
        owner: Option<usize>,
        alternatives: &mut Vec<u64>,
    ) {
        let mut literals = Vec::new();
        if !self.flatten(conjunction, owner, &mut literals) {
            return;
        }
        literals.sort_unstable();
        literals.dedup();
        match literals[..] {
            [only]
                if self.is_transparent(only)
                    && self
                        .definitions
                        .bodies(only.atom())
                        .all(|body| body.bound.is_none()) =>
            {
                self.add_bodies(only.atom(), owner, alternatives);
            }
            _ => alternatives.push(hash_of(literals.as_slice())),
        }
    }

    fn is_transparent(&self, literal: Literal) -> bool {
        literal.is_positive()
            && self.definitions.status(literal.atom()) == Status::Defined
            && self.definitions.is_auxiliary(literal.atom())
    }

    /// Gives false if the conjunction cannot hold.
    fn flatten(
        &self,
        conjunction: &[Literal],
        owner: Option<usize>,
        literals: &mut Vec<Literal>,
    ) -> bool {
        let definitions = self.definitions;
        conjunction
            .iter()
            .map(|&literal| definitions.resolve(literal))
            .all(|literal| {
                let is_owner = owner.is_some()
                    && definitions
                        .symbols
                        .marker(literal.atom())
                        .map(|(index, ..)| index)
                        == owner;
                match (
                    definitions.truth(literal),
                    definitions.conjunction(literal.atom()),
                ) {
                    (Some(truth), _) => truth,
                    (_, Some(inner)) if self.is_transparent(literal) => {
                        self.flatten(inner, owner, literals)
                    }
                    _ => {
                        literals.extend((!is_owner).then_some(literal));
                        true
                    }
                }
            })
    }
}
