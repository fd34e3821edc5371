//! Finds the tuple or pattern that an auxiliary atom stands for, by comparing its definition with those of the witnesses.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::definitions::{Definitions, Status};
use super::names::Scope;
use super::symbols::{parameters, values};
use crate::augment::Marker;
use crate::program::{Atom, Literal};

/// A marker's index in the legend, and the hash of some values.
type Instance = (usize, u64);

/// Identifies a condition, whatever the order of its parts and however the grounder grouped them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct ConditionKey(u64);

/// The witnessed elements of one ground aggregate.
#[derive(Default)]
struct Set<'a> {
    tuples: FxHashMap<ConditionKey, &'a str>,
    negative: FxHashSet<ConditionKey>,
    /// The most alternatives that the condition of a tuple has.
    widest: usize,
}

pub struct Witnesses<'a> {
    definitions: &'a Definitions<'a>,
    /// The text of each one's witness.
    projections: FxHashMap<Atom, &'a str>,
    /// For a site's marker, the markers of its elements.
    element_markers: FxHashMap<usize, Vec<usize>>,
    /// The witnesses of elements, with their tuples.
    elements: FxHashMap<Instance, Vec<(&'a str, Atom)>>,
    /// Each is put together when it is first asked for: most aggregates have no atom that needs a name.
    sets: RefCell<FxHashMap<Instance, Rc<Set<'a>>>>,
    /// The witnesses of costs.
    costs: FxHashMap<ConditionKey, Vec<Atom>>,
}

pub fn hash_of<'a>(values: impl IntoIterator<Item = &'a str>) -> u64 {
    let chain = |hash, value: &str| xxh3_64_with_seed(value.as_bytes(), hash);
    values.into_iter().fold(0, chain)
}

/// The same for any order and any repeats of the members.
fn hash_of_set(members: &mut Vec<u64>) -> u64 {
    members.sort_unstable();
    members.dedup();
    let hashes = members.iter().map(|member| xxh3_64(&member.to_le_bytes()));
    hashes.fold(0, u64::wrapping_add)
}

impl<'a> Witnesses<'a> {
    pub fn of(definitions: &'a Definitions<'a>) -> Self {
        let mut witnesses = Self {
            definitions,
            projections: FxHashMap::default(),
            element_markers: FxHashMap::default(),
            elements: FxHashMap::default(),
            sets: RefCell::default(),
            costs: FxHashMap::default(),
        };
        for (index, marker) in definitions.symbols.legend.markers.iter().enumerate() {
            if let Marker::Element { owner, .. } = marker {
                witnesses
                    .element_markers
                    .entry(*owner)
                    .or_default()
                    .push(index);
            }
        }
        for atom in definitions
            .ground
            .atoms()
            .filter(|&atom| definitions.status(atom) == Status::Defined)
        {
            match definitions.symbols.marker(atom) {
                Some((index, Marker::Element { variables, .. }, text)) => {
                    let mut values = values(text);
                    let global = hash_of(values.by_ref().take(variables.len()));
                    let element = (values.rest(), atom);
                    witnesses
                        .elements
                        .entry((index, global))
                        .or_default()
                        .push(element);
                }
                Some((_, Marker::Cost(_), _)) => {
                    let key = witnesses.condition([atom.positive()]);
                    witnesses.costs.entry(key).or_default().push(atom);
                }
                Some((_, Marker::Projection, text)) => {
                    let atoms = definitions
                        .bodies(atom)
                        .flat_map(|body| body.literals)
                        .map(|literal| literal.atom());
                    for atom in atoms.filter(|&atom| definitions.is_auxiliary(atom)) {
                        // In the first step, `base` and `check(0)` may both have a witness.
                        let known = witnesses.projections.entry(atom).or_insert(text);
                        if parameters(known).rest().len() <= parameters(text).rest().len() {
                            *known = text;
                        }
                    }
                }
                _ => {}
            }
        }
        witnesses
    }

    /// `None` for a site without witnesses.
    fn set(&self, scope: &Scope<'_>) -> Option<Rc<Set<'a>>> {
        let markers = self.element_markers.get(&scope.marker)?;
        let key = (
            scope.marker,
            hash_of(scope.values_at(&scope.site?.witness_variables)),
        );
        let mut sets = self.sets.borrow_mut();
        Some(
            sets.entry(key)
                .or_insert_with(|| Rc::new(self.gather(markers, scope)))
                .clone(),
        )
    }

    fn gather(&self, markers: &[usize], scope: &Scope<'_>) -> Set<'a> {
        let (mut elements, mut has_all) = (Vec::<(&str, Atom)>::new(), false);
        for &index in markers {
            if let Marker::Element {
                variables,
                is_complete,
                ..
            } = &self.definitions.symbols.legend.markers[index]
            {
                let instance = (index, hash_of(scope.values_at(variables)));
                elements.extend(self.elements.get(&instance).into_iter().flatten());
                has_all = *is_complete;
            }
        }
        // Of several tuples with one condition, the shortest and least names it.
        elements.sort_unstable_by_key(|&(tuple, _)| (tuple.len(), tuple));
        let is_one_literal = |witnesses: &[(&str, Atom)]| {
            let Some(literals) = self.definitions.conjunction(witnesses[0].1) else {
                return false;
            };
            let mut open = literals
                .iter()
                .map(|literal| self.definitions.status(literal.atom()))
                .filter(|&status| status != Status::True);
            witnesses.len() == 1
                && matches!(
                    (open.next(), open.next()),
                    (None | Some(Status::User), None)
                )
        };
        let by_tuple = || elements.chunk_by(|first, second| first.0 == second.0);
        let has_atoms = has_all && !by_tuple().all(is_one_literal);
        let certain = ConditionKey(hash_of_set(&mut vec![0]));
        let mut set = Set::default();
        for witnesses in by_tuple().filter(|witnesses| has_atoms || witnesses[0].0.starts_with('-'))
        {
            let mut alternatives =
                self.alternatives(witnesses.iter().map(|(_, atom)| atom.positive()));
            let condition = ConditionKey(hash_of_set(&mut alternatives));
            set.widest = set.widest.max(alternatives.len());
            let tuple = witnesses[0].0;
            if tuple.starts_with('-') && condition != certain {
                set.negative.insert(condition);
            }
            if has_atoms {
                set.tuples.entry(condition).or_insert(tuple);
            }
        }
        set
    }

    /// The pattern of the atoms of which this one says that some holds.
    pub fn projection(&self, atom: Atom) -> Option<&'a str> {
        self.projections.get(&atom).copied()
    }

    /// The tuple that is in the site's set when the atom holds.
    pub fn element(&self, scope: &Scope<'_>, atom: Atom) -> Option<&'a str> {
        let set = self.set(scope).filter(|set| !set.tuples.is_empty())?;
        if self.is_wider(atom, set.widest) {
            return None;
        }
        set.tuples.get(&self.condition([atom.positive()])).copied()
    }

    /// Whether its first rules already show more alternatives. `#min` and `#max` have a long disjunction for each value.
    fn is_wider(&self, atom: Atom, width: usize) -> bool {
        let definitions = self.definitions;
        if definitions.rules(atom).len() <= width
            || definitions.bodies(atom).any(|body| body.bound.is_some())
        {
            return false;
        }
        let (mut alternatives, mut flat) = (Vec::new(), Vec::new());
        for body in definitions.bodies(atom).take(width + 1) {
            self.add_alternatives(body.literals, &mut flat, &mut alternatives);
        }
        alternatives.sort_unstable();
        alternatives.dedup();
        alternatives.len() > width
    }

    /// The witnesses of the costs that are paid when the atom holds.
    pub fn costs(&self, atom: Atom) -> &[Atom] {
        let key = (!self.costs.is_empty()).then(|| self.condition([atom.positive()]));
        key.and_then(|key| self.costs.get(&key))
            .map_or(&[], Vec::as_slice)
    }

    /// Whether a weight constraint over these literals says that the set's sum is at least some number, and not at most.
    /// In the first case an element of negative weight occurs negated.
    pub fn counts_upwards(&self, scope: &Scope<'_>, literals: &[Literal]) -> Option<bool> {
        let Some(set) = self.set(scope).filter(|set| !set.negative.is_empty()) else {
            return Some(true);
        };
        let definitions = self.definitions;
        if literals.iter().any(|&literal| {
            definitions.status(definitions.resolve(literal).atom()) == Status::Pinned
        }) {
            return None;
        }
        let keys = |negate: bool| -> FxHashSet<_> {
            let keys = literals
                .iter()
                .map(|&literal| self.condition([if negate { !literal } else { literal }]));
            keys.filter(|key| set.negative.contains(key)).collect()
        };
        let (negated, plain) = (keys(true), keys(false));
        (negated != plain).then(|| negated.is_superset(&plain))
    }

    fn condition(&self, literals: impl IntoIterator<Item = Literal>) -> ConditionKey {
        ConditionKey(hash_of_set(&mut self.alternatives(literals)))
    }

    /// The disjunction of the literals as the hashes of its alternatives, each a set of literals. A marker stands for its rules.
    fn alternatives(&self, literals: impl IntoIterator<Item = Literal>) -> Vec<u64> {
        let (mut alternatives, mut flat) = (Vec::new(), Vec::new());
        for literal in literals {
            match self.definitions.symbols.marker(literal.atom()) {
                Some(_) => self.add_bodies(literal.atom(), &mut flat, &mut alternatives),
                None => self.add_alternatives(&[literal], &mut flat, &mut alternatives),
            }
        }
        alternatives
    }

    fn add_bodies(&self, atom: Atom, flat: &mut Vec<Literal>, alternatives: &mut Vec<u64>) {
        for body in self.definitions.bodies(atom) {
            self.add_alternatives(body.literals, flat, alternatives);
        }
    }

    /// `flat` is scratch space.
    fn add_alternatives(
        &self,
        conjunction: &[Literal],
        flat: &mut Vec<Literal>,
        alternatives: &mut Vec<u64>,
    ) {
        flat.clear();
        if !self.flatten(conjunction, flat) {
            return;
        }
        flat.sort_unstable();
        flat.dedup();
        match flat[..] {
            [only]
                if self.is_transparent(only)
                    && self
                        .definitions
                        .bodies(only.atom())
                        .all(|body| body.bound.is_none()) =>
            {
                self.add_bodies(only.atom(), flat, alternatives);
            }
            _ => {
                let hashes = flat
                    .iter()
                    .map(|literal| xxh3_64(&literal.signed().to_le_bytes()));
                alternatives.push(hashes.fold(0, u64::wrapping_add));
            }
        }
    }

    fn is_transparent(&self, literal: Literal) -> bool {
        literal.is_positive()
            && self.definitions.status(literal.atom()) == Status::Defined
            && self.definitions.is_auxiliary(literal.atom())
    }

    /// Gives false if the conjunction cannot hold.
    fn flatten(&self, conjunction: &[Literal], flat: &mut Vec<Literal>) -> bool {
        let definitions = self.definitions;
        conjunction.iter().all(|&literal| {
            let literal = definitions.resolve(literal);
            match (
                definitions.truth(literal),
                definitions.conjunction(literal.atom()),
            ) {
                (Some(truth), _) => truth,
                (_, Some(inner)) if self.is_transparent(literal) => self.flatten(inner, flat),
                _ => {
                    flat.push(literal);
                    true
                }
            }
        })
    }
}
