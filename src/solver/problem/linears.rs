//! Linear constraints: one in normal form, and all of a problem's, indexed for propagation.

use std::cmp::Reverse;

use crate::program::graph::Lists;
use crate::solver::lit::{Key, Lit};

pub type Term = (Lit, i64);

/// The weights of the true literals must reach `bound`. No variable occurs twice, and weights are positive.
#[derive(Clone, Debug)]
pub struct Linear {
    pub terms: Vec<Term>,
    pub bound: i64,
}

impl Linear {
    /// Folds constants and repeated variables into the bound, and caps the weights at it.
    pub fn normalize(&mut self) {
        self.bound -= merge_terms(&mut self.terms);
        for (_, weight) in &mut self.terms {
            *weight = self.bound.clamp(1, *weight);
        }
    }

    pub fn total(&self) -> i64 {
        self.terms.iter().map(|&(_, weight)| weight).sum()
    }

    pub fn lightest(&self) -> i64 {
        let weights = self.terms.iter().map(|&(_, weight)| weight);
        weights.min().unwrap_or(0)
    }

    pub fn lits(&self) -> impl Iterator<Item = Lit> {
        self.terms.iter().map(|&(lit, _)| lit)
    }

    /// The constraint that holds exactly when this one does not.
    pub fn complement(&self) -> Self {
        Self {
            terms: self.terms.iter().map(|&(lit, w)| (!lit, w)).collect(),
            bound: self.total() - self.bound + 1,
        }
    }

    /// The constraint that holds when this one does, or `escape` is true.
    pub fn unless(mut self, escape: Lit) -> Self {
        self.terms.push((escape, self.bound.max(0)));
        self
    }
}

/// Leaves each variable at most once, with a positive weight. Returns the constant that this takes out of the sum.
pub fn merge_terms(terms: &mut Vec<Term>) -> i64 {
    let mut constant = 0;
    for (lit, weight) in terms.iter_mut().filter(|(lit, _)| !lit.is_positive()) {
        constant += *weight;
        (*lit, *weight) = (!*lit, -*weight);
    }
    terms.sort_unstable();
    terms.dedup_by(|next, kept| {
        let same = next.0 == kept.0;
        kept.1 += if same { next.1 } else { 0 };
        same
    });
    terms.retain_mut(|(lit, weight)| {
        if *lit == Lit::TRUE {
            constant += std::mem::take(weight);
        } else if *weight < 0 {
            constant += *weight;
            (*lit, *weight) = (!*lit, -*weight);
        }
        *weight != 0
    });
    constant
}

#[derive(Clone, Copy, Debug)]
pub struct IndexedTerm {
    pub lit: Lit,
    pub constraint: u32,
    pub weight: i64,
}

/// A term as its literal sees it. It repeats what counting needs, which then reads one run of memory.
#[derive(Clone, Copy, Debug)]
pub struct Occurrence {
    pub term: u32,
    pub constraint: u32,
    pub weight: i64,
}

#[derive(Clone, Copy, Debug)]
pub struct Row {
    /// The weight that may be false.
    pub slack: i64,
    /// Its terms, heaviest first, are `start..end`.
    pub start: u32,
    pub end: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Linears {
    pub terms: Vec<IndexedTerm>,
    pub rows: Vec<Row>,
    /// The terms of each literal.
    pub occurrences: Lists<Occurrence>,
}

impl Linears {
    /// Adds to `units` what holds from the start.
    pub fn extend(&mut self, linears: Vec<Linear>, units: &mut Vec<Lit>) {
        let (first, terms, rows) = (self.terms.len(), &mut self.terms, &mut self.rows);
        terms.reserve(linears.iter().map(|linear| linear.terms.len()).sum());
        rows.reserve(linears.len());
        for mut linear in linears {
            linear.terms.sort_by_key(|&(_, weight)| Reverse(weight));
            let slack = linear.total() - linear.bound;
            let (start, constraint) = (terms.len() as u32, rows.len() as u32);
            for &(lit, weight) in &linear.terms {
                units.extend((weight > slack).then_some(lit));
                terms.push(IndexedTerm {
                    lit,
                    constraint,
                    weight,
                });
            }
            rows.push(Row {
                slack,
                start,
                end: terms.len() as u32,
            });
        }
        let len = terms[first..].iter().map(|term| term.lit.index() + 1).max();
        self.occurrences = self
            .occurrences
            .merged(Lists::build(len.unwrap_or(0), |emit| {
                (first as u32..).zip(&terms[first..]).for_each(
                    |(
                        term,
                        &IndexedTerm {
                            lit,
                            constraint,
                            weight,
                        },
                    )| {
                        emit(
                            lit.index(),
                            Occurrence {
                                term,
                                constraint,
                                weight,
                            },
                        )
                    },
                );
            }));
    }

    pub fn terms_of(&self, constraint: u32) -> &[IndexedTerm] {
        let row = self.rows[constraint as usize];
        &self.terms[row.start as usize..row.end as usize]
    }
}
