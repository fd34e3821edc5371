//! Invariants of a plan: a thing is in one place at a time, and a place holds one thing.
//!
//! Encodings leave that to the actions. It is proved by induction: siblings exclude each other since those of the step
//! before do.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::exclusion::Prover;
use super::{Subject, at_most_one};
use crate::program::Atom;
use crate::program::siblings::{Keyed, Pattern, patterns};
use crate::solver::problem::{Formula, Linear};

/// A kind of siblings is given up when it has failed this much more often than it has held.
const PATIENCE: usize = 3;
/// A proof that succeeds may take this many times its share of the budget.
const WORTH: u64 = 8;
const WORK_PER_ATOM: u64 = 8;

pub fn find(subject: &Subject<'_>, formula: &Formula) -> Vec<Linear> {
    let patterns = patterns(subject.program, fluents(subject).into_iter());
    if patterns.is_empty() {
        return Vec::new();
    }
    let mut search = Search {
        subject,
        prover: Prover::new(formula, subject.atoms),
        found: Vec::new(),
    };
    let mut unproved = Vec::new();
    for (index, pattern) in patterns.iter().enumerate() {
        let mut proved: Vec<Range<usize>> = Vec::new();
        for place in pattern.places() {
            if proved
                .iter()
                .any(|wider| wider.contains(&place.start) && place.len() == 1)
            {
                continue;
            }
            match search.try_siblings(&[(pattern, &place)]) {
                true => proved.push(place),
                false => unproved.push((index, place)),
            }
        }
    }
    // What is in a place may take another predicate to count: `clear(L,T)` beside `at(X,L,T)`.
    for (index, place) in &unproved {
        let pattern = &patterns[*index];
        for other in patterns
            .iter()
            .filter(|other| other.width + place.len() == pattern.width)
        {
            let key = other.keyed(&(0..0)).last().map(|it| it.0);
            if pattern.keyed(place).any(|it| Some(it.0) == key) {
                search.try_siblings(&[(pattern, place), (other, &(0..0))]);
            }
        }
    }
    search.found
}

/// The open atoms of the predicates that are carried from step to step: derived from themselves, and not by a loop.
fn fluents(subject: &Subject<'_>) -> Vec<Atom> {
    let (program, mut numbers) = (subject.program, FxHashMap::default());
    let (mut predicates, mut last) = (vec![0; program.atom_slots()], (("", 0), 0));
    for (atom, name) in program
        .names
        .iter()
        .filter(|(_, name)| !name.starts_with('_'))
    {
        let commas = name.bytes().filter(|&byte| byte == b',').count();
        let predicate = (name.split_once('(').map_or("", |parts| parts.0), commas);
        if predicate != last.0 {
            let next = numbers.len() as u32 + 1;
            last = (predicate, *numbers.entry(predicate).or_insert(next));
        }
        predicates[atom.index()] = last.1 as usize;
    }
    let mut is_carried = vec![false; numbers.len() + 1];
    for rule in program.rules.iter() {
        if let [head] = *rule.head {
            let own = predicates[head.index()];
            is_carried[own] = is_carried[own]
                || own > 0
                    && !subject.dependencies.on_loop(head)
                    && rule.body.literals.iter().any(|&literal| {
                        literal.is_positive() && predicates[literal.atom().index()] == own
                    });
        }
    }
    let atoms = program
        .atoms()
        .filter(|atom| is_carried[predicates[atom.index()]]);
    atoms
        .filter(|&atom| subject.open_lit(atom).is_some())
        .collect()
}

struct Search<'a> {
    subject: &'a Subject<'a>,
    prover: Prover<'a>,
    found: Vec<Linear>,
}

impl Search<'_> {
    /// Tries each set of siblings that differ in the given places, earlier steps first. Returns whether most hold.
    fn try_siblings(&mut self, kinds: &[(&Pattern, &Range<usize>)]) -> bool {
        let subject = self.subject;
        if self.prover.work > subject.budget {
            return false;
        }
        let mut keyed: Vec<Keyed> = kinds
            .iter()
            .flat_map(|(pattern, place)| pattern.keyed(place))
            .collect();
        self.prover.work += WORK_PER_ATOM * keyed.len() as u64;
        keyed.sort_unstable();
        let mut sets: Vec<_> = keyed.chunk_by(|a, b| a.0 == b.0).collect();
        sets.sort_by_cached_key(|set| {
            set.iter()
                .map(|it| subject.dependencies.component(it.1))
                .max()
        });
        let (mut held, mut failures) = (Vec::new(), 0);
        for set in sets {
            let mut lits: Vec<_> = set.iter().filter_map(|it| subject.open_lit(it.1)).collect();
            lits.sort_unstable();
            lits.dedup();
            if lits.len() < 2 {
                continue;
            }
            let before = self.prover.work;
            if self.prover.are_exclusive(&lits) {
                self.prover.work = before + (self.prover.work - before) / WORTH;
                let linear = at_most_one(&lits);
                self.prover.assume(&linear);
                held.push(linear);
            } else {
                failures += 1;
            }
            if failures > held.len() + PATIENCE || self.prover.work > subject.budget {
                break;
            }
        }
        let holds = held.len() > failures;
        self.found.extend(held.into_iter().filter(|_| holds));
        holds
    }
}
