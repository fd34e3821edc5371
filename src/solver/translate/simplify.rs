//! Finds the atoms and bodies that are constant or equivalent.
//!
//! Every step holds in all models of the completion, so it holds in all answer sets. Nothing here concerns
//! foundedness: loops are checked on the program's own atoms, whichever variables they end up on.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;

use super::circuit::{AndGate, Circuit};
use crate::solver::halt::Halt;
use crate::solver::lit::Lit;

/// Simplification ends after this many passes, or with one that settles fewer than one variable in so many.
const SIMPLIFY_PASSES: usize = 24;
const SIMPLIFY_YIELD: usize = 2000;

impl Circuit {
    pub fn simplify(&mut self, halt: &Halt) {
        let mut known = HashTable::with_capacity(self.ands.len());
        for pass in 0..SIMPLIFY_PASSES {
            let before = self.classes.merges;
            // Constraints act against the order of the rules, and facts along it.
            self.reduce_ands(true, None, halt);
            self.reduce_sums();
            known.clear();
            self.reduce_ands(false, Some(&mut known), halt);
            let open = self.classes.var_count() - self.classes.merges;
            if halt.is_raised()
                || pass > 0 && (self.classes.merges - before) * SIMPLIFY_YIELD < open
            {
                break;
            }
        }
    }

    /// With a table of `known` gates, also merges those that have the same inputs.
    fn reduce_ands(
        &mut self,
        backwards: bool,
        mut known: Option<&mut HashTable<u32>>,
        halt: &Halt,
    ) {
        let count = self.ands.len();
        for step in (0..count).take_while(|_| !halt.is_raised()) {
            let index = if backwards { count - 1 - step } else { step };
            let needed = self.reduce_and(index)
                && !known.as_mut().is_some_and(|k| self.merge_twin(index, k));
            if !needed {
                self.ands[index].len = 0;
            }
        }
        self.ands.retain(|gate| gate.len > 0);
    }

    /// Returns whether the gate is still needed.
    fn reduce_and(&mut self, index: usize) -> bool {
        let gate = self.ands[index];
        let output = self.classes.root(gate.output);
        let inputs = &self.inputs[gate.range()];
        if output == Lit::TRUE {
            for &input in inputs {
                self.classes.merge(input, Lit::TRUE);
            }
            return false;
        }
        if inputs.iter().all(|&lit| self.classes.root(lit) == lit) {
            return true;
        }
        self.scratch.clear();
        self.scratch.extend_from_slice(inputs);
        if let Some(value) = self.reduce_scratch() {
            self.classes.merge(output, value);
            return false;
        }
        let len = self.scratch.len() as u32;
        self.ands[index] = AndGate { len, ..gate };
        self.inputs[self.ands[index].range()].copy_from_slice(&self.scratch);
        true
    }

    fn merge_twin(&mut self, index: usize, known: &mut HashTable<u32>) -> bool {
        let inputs = |gate: u32| &self.inputs[self.ands[gate as usize].range()];
        let hash = |gate: &u32| FxBuildHasher.hash_one(inputs(*gate));
        let gate = index as u32;
        match known.entry(hash(&gate), |&other| inputs(other) == inputs(gate), hash) {
            Entry::Occupied(twin) => {
                let twin = self.ands[*twin.get() as usize];
                self.classes.merge(twin.output, self.ands[index].output);
                true
            }
            Entry::Vacant(place) => {
                place.insert(gate);
                false
            }
        }
    }

    fn reduce_sums(&mut self) {
        let mut sums = std::mem::take(&mut self.sums);
        sums.retain_mut(|sum| {
            for (lit, _) in &mut sum.terms {
                *lit = self.classes.root(*lit);
            }
            sum.normalize();
            let (total, lits) = (sum.total(), || sum.terms.iter().map(|term| term.0));
            let lightest = sum.terms.iter().map(|term| term.1).min().unwrap_or(0);
            sum.bounds.retain(|&(bound, output)| {
                if bound <= 0 || bound > total {
                    self.classes.merge(output, Lit::TRUE.with_value(bound <= 0));
                } else if lightest >= bound {
                    self.define(!output, lits().map(|lit| !lit));
                } else if lightest > total - bound {
                    self.define(output, lits());
                } else {
                    return true;
                }
                false
            });
            !sum.bounds.is_empty()
        });
        self.sums = sums;
    }
}
