//! Clauses with the full list of each literal's occurrences, and subsumption among them.

use crate::solver::lit::{Key, Lit, Table, Var};

/// Subsumption passes over a clause whose rarest variable occurs more often than this.
const MOST_OCCURRENCES: usize = 200;

#[derive(Clone, Copy)]
struct Entry {
    start: u32,
    len: u32,
    /// A bit for each variable; 0 once the clause is removed.
    signature: u32,
}

pub struct Occurrences {
    entries: Vec<Entry>,
    lits: Vec<Lit>,
    /// They may still hold removed clauses.
    lists: Table<Lit, Vec<u32>>,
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
    pub fn new(var_count: usize) -> Self {
        Self {
            entries: Vec::new(),
            lits: Vec::new(),
            lists: Table::new(var_count, Vec::new()),
            counts: Table::new(var_count, 0),
            marks: Table::new(var_count, false),
            touched: Table::new(var_count, true),
            work: var_count as u64,
        }
    }

    /// The number of clauses that were ever added.
    pub fn len(&self) -> u32 {
        self.entries.len() as u32
    }

    pub fn add(&mut self, lits: &[Lit]) {
        for &lit in lits {
            self.lists[lit].push(self.entries.len() as u32);
            self.counts[lit] += 1;
        }
        self.entries.push(Entry {
            start: self.lits.len() as u32,
            len: lits.len() as u32,
            signature: signature(lits),
        });
        self.lits.extend_from_slice(lits);
        self.work += 2 * lits.len() as u64;
    }

    pub fn get(&self, clause: u32) -> &[Lit] {
        &self.lits[self.range(clause)]
    }

    fn range(&self, clause: u32) -> std::ops::Range<usize> {
        let Entry { start, len, .. } = self.entries[clause as usize];
        start as usize..(start + len) as usize
    }

    pub fn remaining(&self) -> impl Iterator<Item = &[Lit]> {
        let kept = (0..self.len()).filter(|&clause| self.entries[clause as usize].signature != 0);
        kept.map(|clause| self.get(clause))
    }

    pub fn with(&mut self, lit: Lit) -> Vec<u32> {
        self.work += 2 + self.lists[lit].len() as u64;
        self.lists[lit].retain(|&clause| self.entries[clause as usize].signature != 0);
        self.lists[lit].clone()
    }

    pub fn mark(&mut self, clause: u32, value: bool) {
        self.lits[self.range(clause)]
            .iter()
            .for_each(|&lit| self.marks[lit] = value);
    }

    pub fn remove(&mut self, clause: u32) {
        for &lit in &self.lits[self.range(clause)] {
            self.counts[lit] -= 1;
            self.touched[lit.var()] = true;
        }
        self.entries[clause as usize].signature = 0;
    }

    /// Removes the clauses that `clause` subsumes. Where it does so but for one sign, it adds the shorter resolvent,
    /// and tells `derived`.
    pub fn subsume_with(&mut self, clause: u32, derived: &mut impl FnMut(&[Lit])) {
        let own = self.entries[clause as usize];
        let frequency = |lit: &Lit| (self.counts[*lit] + self.counts[!*lit]) as usize;
        let rarest = self.get(clause).iter().copied().min_by_key(frequency);
        let Some(rarest) =
            rarest.filter(|lit| own.signature != 0 && frequency(lit) <= MOST_OCCURRENCES)
        else {
            return;
        };
        self.mark(clause, true);
        for lit in [rarest, !rarest] {
            self.work += 2 + self.lists[lit].len() as u64 / 2;
            for position in 0..self.lists[lit].len() {
                let other = self.lists[lit][position];
                let entry = self.entries[other as usize];
                if own.signature & !entry.signature != 0 || entry.len < own.len || other == clause {
                    continue;
                }
                self.work += 1 + u64::from(entry.len) / 2;
                let count = |sign| {
                    self.get(other)
                        .iter()
                        .filter(|lit| self.marks[lit.with_value(sign)])
                        .count() as u32
                };
                let same = count(true);
                if same == own.len {
                    self.remove(other);
                } else if same + 1 == own.len && count(false) == 1 {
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
