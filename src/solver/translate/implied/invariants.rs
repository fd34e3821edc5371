//! Invariants of a plan: a thing is in exactly one place at a time, and a place holds one thing or is clear.
//!
//! Encodings leave that to the actions. It is proved by induction: what is claimed of some siblings holds since it does
//! of those of the step before.

use rustc_hash::{FxHashMap, FxHashSet};

use super::exclusion::Prover;
use super::fluents::{Fluents, Kind};
use super::prober::Prober;
use super::{Subject, WORK_PER_ATOM, at_most_one};
use crate::program::Atom;
use crate::solver::lit::Lit;
use crate::solver::problem::{Constraints, Linear};

/// A claim is given up for a kind of siblings when it has failed this much more often than it has held.
const PATIENCE: i64 = 12;
const SAMPLE: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Claim {
    AtMostOne,
    AtLeastOne,
}

/// How a claim has fared on one kind of siblings.
#[derive(Debug, Default)]
struct Record {
    /// Its proofs, less its failures.
    balance: i64,
    /// It is not tried on what is derived from these.
    unproved: FxHashSet<Atom>,
}

/// It lasts from step to step.
#[derive(Debug, Default)]
pub struct Invariants {
    records: FxHashMap<(Claim, u64), Record>,
    /// Kinds may have sets in common.
    proved: FxHashSet<(Claim, Vec<Lit>)>,
    work: u64,
}

impl Invariants {
    /// Begins a step. Returns as many kinds as half of its budget pays for.
    pub fn begin(&mut self, subject: &Subject<'_>, fluents: &Fluents<'_>) -> Vec<Kind> {
        let is_paid = |kind: &Kind| {
            self.work += WORK_PER_ATOM * kind.sets.iter().map(Vec::len).sum::<usize>() as u64;
            !subject.is_over_budget(2 * self.work)
        };
        fluents.kinds().take_while(is_paid).collect()
    }

    /// Ends the step, and returns its work.
    pub fn end(&mut self) -> u64 {
        self.proved = FxHashSet::default();
        std::mem::take(&mut self.work)
    }

    pub fn at_most_one(
        &mut self,
        subject: &Subject<'_>,
        fluents: &Fluents<'_>,
        kinds: &[Kind],
        constraints: &Constraints,
    ) -> Vec<Linear> {
        let (mut prover, mut found) = (Prover::new(subject, constraints), Vec::<Vec<Lit>>::new());
        for kind in kinds {
            self.induce(Claim::AtMostOne, subject, fluents, kind, |lits, _| {
                let open = Vec::from_iter(lits.iter().copied().filter(|&lit| lit != Lit::TRUE));
                // Most large sets that fail do so on any few of their members.
                let sample = Vec::from_iter(open.iter().copied().step_by(open.len() / SAMPLE + 1));
                let is_likely = open.len() <= 2 * SAMPLE || prover.are_exclusive(&sample);
                let holds = open.len() < 2 || is_likely && prover.are_exclusive(&open);
                if holds && open.len() > 1 {
                    prover.assume(&at_most_one(&open));
                    found.push(open);
                }
                (holds, std::mem::take(&mut prover.work))
            });
        }
        let is_needed = without_nested(&found, false);
        found
            .iter()
            .zip(is_needed)
            .filter(|it| it.1)
            .map(|it| at_most_one(it.0))
            .collect()
    }

    pub fn at_least_one(
        &mut self,
        subject: &Subject<'_>,
        fluents: &Fluents<'_>,
        kinds: &[Kind],
        prober: &mut Prober,
    ) -> Vec<Vec<Lit>> {
        let mut found = Vec::new();
        for kind in kinds {
            self.induce(Claim::AtLeastOne, subject, fluents, kind, |lits, set| {
                if lits.contains(&Lit::TRUE) {
                    return (true, 0);
                }
                let holds = prober.prove(
                    lits,
                    fluents
                        .predecessors(set)
                        .map(|atom| subject.atoms[atom.index()]),
                );
                found.extend(holds.then(|| lits.to_vec()));
                (holds, prober.take_work())
            });
        }
        let is_needed = without_nested(&found, true);
        found
            .into_iter()
            .zip(is_needed)
            .filter(|it| it.1)
            .map(|it| it.0)
            .collect()
    }

    /// Tries the sets in order. `prove` gets the sorted literals of one, and returns its success and its work.
    fn induce(
        &mut self,
        claim: Claim,
        subject: &Subject<'_>,
        fluents: &Fluents<'_>,
        kind: &Kind,
        mut prove: impl FnMut(&[Lit], &[Atom]) -> (bool, u64),
    ) {
        let record = self.records.entry((claim, kind.id)).or_default();
        for set in &kind.sets {
            if record.balance < -PATIENCE || subject.is_over_budget(self.work) {
                return;
            }
            if !fluents
                .predecessors(set)
                .any(|atom| record.unproved.contains(&atom))
            {
                let mut lits = Vec::from_iter(set.iter().map(|atom| subject.atoms[atom.index()]));
                lits.sort_unstable();
                lits.dedup();
                let key = (claim, lits);
                let (holds, work) = if self.proved.contains(&key) {
                    (true, 0)
                } else {
                    prove(&key.1, set)
                };
                self.work += if holds {
                    subject.discounted(work)
                } else {
                    work
                };
                record.balance += if holds { 1 } else { -1 };
                if holds {
                    self.proved.insert(key);
                    continue;
                }
            }
            record.unproved.extend(set);
        }
    }
}

/// For each of the sorted `sets`, whether it is kept where, of two nested ones, only the smaller or the larger is.
fn without_nested(sets: &[Vec<Lit>], keeps_smaller: bool) -> Vec<bool> {
    let (mut by_first, mut is_kept) = (
        FxHashMap::<Lit, Vec<usize>>::default(),
        vec![true; sets.len()],
    );
    for (index, set) in sets.iter().enumerate() {
        by_first.entry(set[0]).or_default().push(index);
    }
    for (outer, set) in sets.iter().enumerate() {
        for &inner in set.iter().filter_map(|lit| by_first.get(lit)).flatten() {
            if (sets[inner].len(), inner) < (set.len(), outer)
                && sets[inner].iter().all(|lit| set.binary_search(lit).is_ok())
            {
                is_kept[if keeps_smaller { outer } else { inner }] = false;
            }
        }
    }
    is_kept
}
