//! Clauses with the full list of each literal's occurrences, and subsumption among them.

use crate::program::graph::Lists;
use crate::solver::growing::GrowingLists;
use crate::solver::lit::{Key, Lit, Table, Var};

/// Subsumption passes over a clause whose rarest variable occurs more often than this.
const MOST_OCCURRENCES: usize = 200;

pub struct Occurrences {
    clauses: Lists<Lit>,
    /// For each clause, a bit for each variable; 0 once it is removed.
    signatures: Vec<u32>,
    /// They may still hold removed clauses.
    lists: GrowingLists<u32>,
    pub counts: Table<Lit, u32>,
    pub marks: Table<Lit, bool>,
    /// The variables that have lost an occurrence.
    pub touched: Table<Var, bool>,
    pub work: u64,
}

fn signature(lits: &[Lit]) -> u32 {
    lits.iter()
        .fold(1, |bits, lit| bits | 2 << (lit.var().index() % 31))
}

impl Occurrences {
    pub fn new(clauses: Lists<Lit>, var_count: usize) -> Self {
        let mut lists = GrowingLists::new(var_count);
        lists.lay_out(clauses.iter().flatten().copied(), 0);
        let mut all = Self {
            signatures: Vec::with_capacity(clauses.len()),
            clauses,
            lists,
            counts: Table::new(var_count, 0),
            marks: Table::new(var_count, false),
            touched: Table::new(var_count, true),
            work: var_count as u64,
        };
        (0..all.len()).for_each(|clause| all.enter(clause));
        all
    }

    /// The number of clauses that were ever added.
    pub fn len(&self) -> u32 {
        self.clauses.len() as u32
    }

    pub fn add(&mut self, lits: &[Lit]) {
        self.clauses.push(lits.iter().copied());
        self.enter(self.len() - 1);
    }

    fn enter(&mut self, clause: u32) {
        let lits = self.clauses.get(clause as usize);
        for &lit in lits {
            self.lists.push(lit, clause);
            self.counts[lit] += 1;
        }
        self.signatures.push(signature(lits));
        self.work += 2 * lits.len() as u64;
    }

    pub fn get(&self, clause: u32) -> &[Lit] {
        self.clauses.get(clause as usize)
    }

    pub fn into_remaining(mut self) -> Lists<Lit> {
        self.clauses.retain(|clause| self.signatures[clause] != 0);
        self.clauses
    }

    pub fn with(&mut self, lit: Lit) -> Vec<u32> {
        let range = self.lists.range(lit);
        self.work += 2 + range.len() as u64;
        let mut kept = self.lists.slots[range.clone()].to_vec();
        kept.retain(|&clause| self.signatures[clause as usize] != 0);
        self.lists.slots[range.start..][..kept.len()].copy_from_slice(&kept);
        self.lists.set_end(lit, range.start + kept.len());
        kept
    }

    pub fn mark(&mut self, clause: u32, value: bool) {
        let lits = self.clauses.get(clause as usize);
        lits.iter().for_each(|&lit| self.marks[lit] = value);
    }

    pub fn remove(&mut self, clause: u32) {
        for &lit in self.clauses.get(clause as usize) {
            self.counts[lit] -= 1;
            self.touched[lit.var()] = true;
        }
        self.signatures[clause as usize] = 0;
    }

    /// Removes the clauses that `clause` subsumes. Where it does so but for one sign, it adds the shorter resolvent,
    /// and tells `derived`.
    pub fn subsume_with(&mut self, clause: u32, derived: &mut impl FnMut(&[Lit])) {
        let (own, len) = (self.signatures[clause as usize], self.get(clause).len());
        let frequency = |lit: &Lit| (self.counts[*lit] + self.counts[!*lit]) as usize;
        let rarest = self.get(clause).iter().copied().min_by_key(frequency);
        let Some(rarest) = rarest.filter(|lit| own != 0 && frequency(lit) <= MOST_OCCURRENCES)
        else {
            return;
        };
        self.mark(clause, true);
        for lit in [rarest, !rarest] {
            // A list that moves leaves its old slots as they are.
            let range = self.lists.range(lit);
            self.work += 2 + range.len() as u64 / 2;
            for position in range {
                let other = self.lists.slots[position];
                let is_candidate = own & !self.signatures[other as usize] == 0 && other != clause;
                if !is_candidate || self.get(other).len() < len {
                    continue;
                }
                self.work += 1 + self.get(other).len() as u64 / 2;
                let count = |sign| {
                    self.get(other)
                        .iter()
                        .filter(|lit| self.marks[lit.with_value(sign)])
                        .count()
                };
                let same = count(true);
                if same == len {
                    self.remove(other);
                } else if same + 1 == len && count(false) == 1 {
                    let shorter: Vec<_> = self
                        .get(other)
                        .iter()
                        .copied()
                        .filter(|&lit| !self.marks[!lit])
                        .collect();
                    derived(&shorter);
                    self.remove(other);
                    self.add(&shorter);
                }
            }
        }
        self.mark(clause, false);
    }
}
