//! Invariants of a plan: a thing is in one place at a time, and a place holds one thing.
//!
//! Encodings leave that to the actions. It is proved by induction: siblings exclude each other since those of the step
//! before do.

use std::ops::Range;

use super::exclusion::Prover;
use super::{Subject, at_most_one};
use crate::program::Atom;
use crate::program::siblings::{Keyed, Pattern, patterns, predicates};
use crate::solver::problem::{Constraints, Linear};

/// A kind of siblings is given up when it has failed this much more often than it has held.
const PATIENCE: usize = 3;
/// A proof that succeeds may take this many times its share of the budget.
const WORTH: u64 = 8;
const WORK_PER_ATOM: u64 = 8;

/// Also returns its work.
pub fn find(subject: &Subject<'_>, constraints: &Constraints) -> (Vec<Linear>, u64) {
    let patterns = patterns(subject.program, fluents(subject).into_iter());
    if patterns.is_empty() {
        return (Vec::new(), 0);
    }
    let mut search = Search {
        subject,
        prover: Prover::new(subject, constraints),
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
    (search.found, search.prover.work)
}

/// The open atoms of the predicates that are carried from step to step: derived from themselves, and not by a loop.
fn fluents(subject: &Subject<'_>) -> Vec<Atom> {
    let (program, [first, first_before]) = (subject.program, subject.first_atoms);
    let predicates = predicates(program, first_before);
    let mut is_carried = vec![false; predicates.iter().max().map_or(0, |&most| most as usize + 1)];
    for rule in program.rules.iter() {
        if let [head] = *rule.head {
            let own = predicates[head.index()];
            is_carried[own as usize] = is_carried[own as usize]
                || own > 0
                    && !subject.dependencies.on_loop(head)
                    && rule.body.literals.iter().any(|&literal| {
                        literal.is_positive() && predicates[literal.atom().index()] == own
                    });
        }
    }
    let atoms = (first.number()..=program.atom_count)
        .map(Atom::new)
        .filter(|atom| is_carried[predicates[atom.index()] as usize]);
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
        if subject.is_over_budget(self.prover.work) {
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
            if failures > held.len() + PATIENCE || subject.is_over_budget(self.prover.work) {
                break;
            }
        }
        let holds = held.len() > failures;
        self.found.extend(held.into_iter().filter(|_| holds));
        holds
    }
}
