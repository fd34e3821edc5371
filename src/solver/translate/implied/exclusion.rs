//! Proves that at most one of some literals holds.
//!
//! A literal that is defined as a disjunction is split into its cases. Two cases clash if what they imply within a few
//! binary clauses is contradictory, or overdraws a linear constraint. Sets of cases are bit sets, so no pair is tried alone.

use super::Subject;
use crate::program::graph::Lists;
use crate::solver::lit::{Key, Lit, Table};
use crate::solver::problem::{Constraints, Linear, Term};

const MOST_CASES: usize = 4096;
/// Of the literals that a case implies, so many are followed further.
const MOST_PREMISES: usize = 48;
const NONE: u32 = u32::MAX;

struct Row {
    slack: i64,
    lightest: i64,
    /// The cases that falsify one of its lightest terms.
    cases: u32,
    /// The weight that the present case falsifies.
    lost: i64,
}

/// A term of a row, in a list of those that one literal falsifies.
#[derive(Clone, Copy)]
struct Link {
    row: u32,
    next: u32,
    weight: i64,
}

#[derive(Clone, Copy)]
struct Facts {
    first_link: u32,
    /// The clause that lists its cases.
    definition: u32,
    /// The cases that have it as a premise.
    cases: u32,
    /// The last case that was seen to imply it.
    stamp: u32,
    is_atom: bool,
    is_refuted: bool,
}

/// Bit sets of one size, each known by its offset.
#[derive(Default)]
struct Sets {
    words: Vec<u64>,
    width: usize,
}

impl Sets {
    fn insert(&mut self, set: &mut u32, member: usize) {
        if *set == NONE {
            *set = self.words.len() as u32;
            self.words.resize(self.words.len() + self.width, 0);
        }
        self.words[*set as usize + member / 64] |= 1 << (member % 64);
    }

    fn get(&self, set: u32) -> &[u64] {
        self.words
            .get(set as usize..)
            .map_or(&[], |words| &words[..self.width])
    }
}

pub struct Prover<'a> {
    clauses: &'a Lists<Lit>,
    implications: &'a Lists<Lit>,
    facts: Table<Lit, Facts>,
    rows: Vec<Row>,
    links: Vec<Link>,
    sets: Sets,
    stamp: u32,
    pub work: u64,
}

impl<'a> Prover<'a> {
    pub fn new(subject: &Subject<'_>, constraints: &'a Constraints) -> Self {
        let unknown = Facts {
            first_link: NONE,
            definition: NONE,
            cases: NONE,
            stamp: 0,
            is_atom: false,
            is_refuted: false,
        };
        let mut prover = Self {
            clauses: &constraints.clauses,
            implications: &constraints.implications,
            facts: Table::new(constraints.var_count, unknown),
            rows: Vec::new(),
            links: Vec::new(),
            sets: Sets::default(),
            stamp: 0,
            work: 0,
        };
        for (constraint, row) in (0..).zip(&constraints.linears.rows) {
            let terms = constraints.linears.terms_of(constraint).iter();
            prover.add_row(terms.map(|term| (term.lit, term.weight)), row.slack);
        }
        subject
            .atoms
            .iter()
            .for_each(|&lit| prover.facts[lit].is_atom = true);
        constraints
            .units
            .iter()
            .for_each(|&unit| prover.facts[!unit].is_refuted = true);
        for &(lit, clause) in subject.disjunctions {
            prover.facts[lit].definition = subject.first_clause as u32 + clause;
        }
        prover
    }

    /// Later proofs may rest on `linear`.
    pub fn assume(&mut self, linear: &Linear) {
        self.add_row(linear.terms.iter().copied(), linear.total() - linear.bound);
    }

    fn add_row(&mut self, terms: impl Iterator<Item = Term> + Clone, slack: i64) {
        let row = self.rows.len() as u32;
        for (lit, weight) in terms.clone() {
            let next = std::mem::replace(&mut self.facts[!lit].first_link, self.links.len() as u32);
            self.links.push(Link { row, next, weight });
        }
        self.rows.push(Row {
            slack,
            lightest: terms.map(|term| term.1).min().unwrap_or(0),
            cases: NONE,
            lost: 0,
        });
    }

    /// One of these holds if `lit` does.
    fn cases(&self, lit: Lit) -> impl Iterator<Item = Lit> {
        let clause = self.clauses.find(self.facts[lit].definition as usize);
        let cases = clause.iter().copied().filter(move |&case| case != !lit);
        cases.chain(clause.is_empty().then_some(lit))
    }

    pub fn are_exclusive(&mut self, members: &[Lit]) -> bool {
        // Each case is a conjunction of two literals, after the position of its member.
        let mut cases = Vec::new();
        for (position, &member) in members.iter().enumerate() {
            for case in self.cases(member) {
                // Factoring leaves disjunctions within a case.
                let implied = self
                    .implications
                    .get(case.index())
                    .iter()
                    .take(MOST_PREMISES);
                let mut inner = implied
                    .filter(|&&lit| !self.facts[lit].is_atom && self.facts[lit].definition != NONE);
                match inner.next() {
                    Some(&inner) => {
                        cases.extend(self.cases(inner).map(|part| (position, [case, part])))
                    }
                    None => cases.push((position, [case, case])),
                }
            }
        }
        self.work += cases.len() as u64;
        if cases.len() > MOST_CASES {
            return false;
        }
        let width = cases.len().div_ceil(64);
        (self.sets.width, self.work) = (width, self.work + (cases.len() * width) as u64);
        let mut premises = Lists::default();
        for (case, &(_, lit)) in cases.iter().enumerate() {
            premises.push(self.premises(lit));
            self.enter(case, premises.get(case));
        }
        let mut clashes = vec![0; cases.len() * width];
        for (premises, clashes) in premises.iter().zip(clashes.chunks_mut(width)) {
            self.find_clashes(premises, clashes);
        }
        premises.iter().flatten().for_each(|&lit| self.forget(lit));
        self.sets.words.clear();
        let clash =
            |case: usize, other: usize| clashes[case * width + other / 64] >> (other % 64) & 1 == 1;
        (0..cases.len()).all(|case| {
            let earlier = cases.partition_point(|other| other.0 < cases[case].0);
            let doubtful =
                (0..earlier.div_ceil(64)).filter(|word| clashes[case * width + word] != u64::MAX);
            doubtful
                .flat_map(|word| 64 * word..earlier.min(64 * word + 64))
                .all(|other| clash(case, other) || clash(other, case))
        })
    }

    /// The case, and the nearest literals that it implies.
    fn premises(&mut self, case: [Lit; 2]) -> Vec<Lit> {
        let (mut premises, mut next) = (case.to_vec(), 0);
        premises.dedup();
        while let Some(lit) = premises.get(next) {
            let implied = self.implications.get(lit.index());
            self.work += 4 + implied.len() as u64;
            // What stands for no true atom or body implies much, and little of use.
            for &other in implied
                .iter()
                .filter(|&&other| other.is_positive() || self.facts[other].is_atom)
            {
                if premises.len() < MOST_PREMISES && !premises.contains(&other) {
                    premises.push(other);
                }
            }
            next += 1;
        }
        premises
    }

    fn enter(&mut self, case: usize, premises: &[Lit]) {
        for &lit in premises {
            self.sets.insert(&mut self.facts[lit].cases, case);
            for link in chain(&self.links, self.facts[lit].first_link) {
                let row = &mut self.rows[link.row as usize];
                self.work += 2;
                if link.weight == row.lightest {
                    self.sets.insert(&mut row.cases, case);
                }
            }
        }
    }

    fn forget(&mut self, lit: Lit) {
        self.facts[lit].cases = NONE;
        chain(&self.links, self.facts[lit].first_link)
            .for_each(|link| self.rows[link.row as usize].cases = NONE);
    }

    fn find_clashes(&mut self, premises: &[Lit], clashes: &mut [u64]) {
        self.stamp += 1;
        let implied = premises
            .iter()
            .flat_map(|lit| self.implications.get(lit.index()));
        // The rows that this case draws on, each with the cases that draw on it through the same literal.
        let (mut drawn, mut is_impossible) = (Vec::new(), false);
        for &lit in premises.iter().chain(implied) {
            let facts = &mut self.facts[lit];
            if std::mem::replace(&mut facts.stamp, self.stamp) == self.stamp {
                continue;
            }
            for link in chain(&self.links, facts.first_link) {
                let row = &mut self.rows[link.row as usize];
                if row.cases != NONE {
                    row.lost += link.weight;
                    drawn.push((
                        link.row,
                        if link.weight == row.lightest {
                            facts.cases
                        } else {
                            NONE
                        },
                    ));
                }
            }
            is_impossible |= self.facts[lit].is_refuted || self.facts[!lit].stamp == self.stamp;
            let opposed = self.sets.get(self.facts[!lit].cases);
            self.work += 1 + opposed.len() as u64 / 2;
            clashes
                .iter_mut()
                .zip(opposed)
                .for_each(|(word, more)| *word |= more);
        }
        drawn.sort_unstable();
        for draws in drawn.chunk_by(|a, b| a.0 == b.0) {
            let row = &mut self.rows[draws[0].0 as usize];
            let slack = row.slack - std::mem::take(&mut row.lost);
            is_impossible |= slack < 0;
            if slack >= row.lightest {
                continue;
            }
            self.work += (draws.len() * clashes.len()) as u64;
            for (at, (word, rivals)) in clashes.iter_mut().zip(self.sets.get(row.cases)).enumerate()
            {
                let same = draws
                    .iter()
                    .filter_map(|draw| self.sets.get(draw.1).get(at));
                *word |= same.fold(*rivals, |rivals, same| rivals & !same);
            }
        }
        if is_impossible {
            clashes.fill(u64::MAX);
        }
    }
}

fn chain(links: &[Link], first: u32) -> impl Iterator<Item = &Link> {
    std::iter::successors(links.get(first as usize), |link| {
        links.get(link.next as usize)
    })
}
