//! The predicates of a plan that are carried from step to step, and their sets of siblings.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::FxBuildHasher;

use super::Subject;
use crate::program::Atom;
use crate::program::graph::Lists;
use crate::program::siblings::{Pattern, patterns, predicates};

/// The atoms of a pattern that differ only in one place.
type Part = (usize, Range<usize>);

/// Sets of siblings that are all found in one way, such as the places of each box at each step.
pub struct Kind {
    /// The same in each step.
    pub id: u64,
    /// Earlier steps first.
    pub sets: Vec<Vec<Atom>>,
}

pub struct Fluents<'a> {
    subject: &'a Subject<'a>,
    patterns: Vec<Pattern>,
    /// For each atom of the step, those of its own predicate that it is derived from, and not by a loop.
    predecessors: Lists<Atom>,
}

impl<'a> Fluents<'a> {
    /// `None` if the step has none.
    pub fn new(subject: &'a Subject<'a>) -> Option<Self> {
        let (program, [first, first_before]) = (subject.program, subject.first_atoms);
        let predicates = predicates(program, first_before);
        let mut is_carried =
            vec![false; predicates.iter().max().map_or(0, |&most| most as usize + 1)];
        let mut links = Vec::new();
        for rule in program.rules.iter() {
            if let [head] = *rule.head
                && let own @ 1.. = predicates[head.index()]
                && head >= first
                && !subject.dependencies.on_loop(head)
            {
                for literal in rule.body.literals {
                    if literal.is_positive() && predicates[literal.atom().index()] == own {
                        is_carried[own as usize] = true;
                        links.push((head.index() - first.index(), literal.atom()));
                    }
                }
            }
        }
        let atoms = (first.number()..=program.atom_count).map(Atom::new);
        let atoms = atoms.filter(|atom| is_carried[predicates[atom.index()] as usize]);
        let patterns = patterns(program, atoms.filter(|&atom| subject.may_hold(atom)));
        (!patterns.is_empty()).then(|| Self {
            subject,
            patterns,
            predecessors: Lists::build(program.atom_slots() - first.index(), |emit| {
                links.iter().for_each(|&(head, atom)| emit(head, atom))
            }),
        })
    }

    pub fn predecessors<'s>(&'s self, set: &'s [Atom]) -> impl Iterator<Item = Atom> + 's {
        let own = |atom: &Atom| {
            self.predecessors
                .get(atom.index() - self.subject.first_atoms[0].index())
        };
        set.iter().flat_map(own).copied()
    }

    /// Those of one predicate, the narrowest first, and then those of two, such as `at(P,L,T)` with `in(P,V,T)`.
    /// Each is built only when it is asked for.
    pub fn kinds(&self) -> impl Iterator<Item = Kind> {
        let parts = self
            .patterns
            .iter()
            .enumerate()
            .flat_map(|(index, pattern)| {
                let places = pattern
                    .places()
                    .chain(std::iter::once(0..0))
                    .collect::<Vec<_>>();
                places.into_iter().rev().map(move |place| (index, place))
            });
        let parts = Vec::from_iter(parts);
        let mut lists = Vec::from_iter(
            parts
                .iter()
                .filter(|part| !part.1.is_empty())
                .map(|part| vec![part.clone()]),
        );
        let width = |part: &Part| self.patterns[part.0].width - part.1.len();
        for (position, first) in parts.iter().enumerate().filter(|it| !it.1.1.is_empty()) {
            let others = parts.iter().enumerate().filter(|&(at, other)| {
                other.0 != first.0
                    && width(other) == width(first)
                    && (at > position || other.1.is_empty())
            });
            lists.extend(others.map(|(_, other)| vec![first.clone(), other.clone()]));
        }
        lists.into_iter().filter_map(|parts| self.kind(&parts))
    }

    fn kind(&self, parts: &[Part]) -> Option<Kind> {
        let keyed = |part: &Part| self.patterns[part.0].keyed(part.1.clone());
        if let [first, second] = parts {
            let is_met = |part: &Part, other: &Part| {
                keyed(part)
                    .last()
                    .is_some_and(|last| keyed(other).any(|it| it.0 == last.0))
            };
            (is_met(first, second) || is_met(second, first)).then_some(())?;
        }
        let mut all = Vec::from_iter(parts.iter().flat_map(keyed));
        all.sort_unstable();
        let sets = all.chunk_by(|a, b| a.0 == b.0).filter(|set| set.len() > 1);
        let mut sets = Vec::from_iter(sets.map(|set| Vec::from_iter(set.iter().map(|it| it.1))));
        let spans_steps = |set: &Vec<Atom>| {
            self.predecessors(set)
                .any(|atom| set.binary_search(&atom).is_ok())
        };
        (!sets.iter().any(spans_steps)).then_some(())?;
        sets.sort_by_cached_key(|set| {
            set.iter()
                .map(|&atom| self.subject.dependencies.component(atom))
                .max()
        });
        let names = parts
            .iter()
            .map(|part| FxBuildHasher.hash_one((self.patterns[part.0].form, &part.1)));
        Some(Kind {
            id: names.fold(0, u64::wrapping_add),
            sets,
        })
    }
}
