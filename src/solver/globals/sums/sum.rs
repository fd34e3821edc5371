//! Sums with their bounds, indexed by literal.

use std::cmp::Reverse;

use crate::program::graph::Lists;
use crate::solver::lit::{Key, Lit};
use crate::solver::trail::Restriction;

type Term = (Lit, i64);

/// Where the literal of a bound holds, the weights of the true terms reach that bound.
///
/// Binary clauses must see to it that the literal of each bound implies that of the one before.
#[derive(Clone, Debug)]
pub struct Sum {
    /// The heaviest first.
    pub terms: Vec<Term>,
    /// Rising.
    pub bounds: Vec<(i64, Lit)>,
    pub total: i64,
}

impl Sum {
    /// No bound may be above the total weight.
    pub fn new(mut terms: Vec<Term>, bounds: Vec<(i64, Lit)>) -> Self {
        terms.sort_by_key(|term| Reverse(term.1));
        Self {
            total: terms.iter().map(|term| term.1).sum(),
            terms,
            bounds,
        }
    }

    /// The other direction: where the literal of a bound is false, that bound is missed.
    pub fn converse(&self) -> Self {
        let bounds = self.bounds.iter().rev();
        Self {
            terms: self
                .terms
                .iter()
                .map(|&(lit, weight)| (!lit, weight))
                .collect(),
            bounds: bounds
                .map(|&(bound, lit)| (self.total - bound + 1, !lit))
                .collect(),
            total: self.total,
        }
    }

    pub fn first_bound_above(&self, weight: i64) -> Option<(i64, Lit)> {
        self.bounds
            .get(self.bounds.partition_point(|bound| bound.0 <= weight))
            .copied()
    }

    pub fn restrict(&self, restriction: &Restriction<'_>) -> Option<Self> {
        let assignment = restriction.assignment;
        let given: i64 = self
            .terms
            .iter()
            .filter(|term| assignment.is_true(term.0))
            .map(|term| term.1)
            .sum();
        let open = self.terms.iter().filter(|term| assignment.is_open(term.0));
        let terms: Vec<_> = open
            .map(|&(lit, weight)| (restriction.lit(lit), weight))
            .collect();
        let highest_true = self
            .bounds
            .iter()
            .rposition(|bound| assignment.is_true(bound.1));
        let bounds = self.bounds[highest_true.unwrap_or(0)..]
            .iter()
            .filter(|it| it.0 > given && !assignment.is_false(it.1));
        let bounds: Vec<_> = bounds
            .map(|&(bound, lit)| (bound - given, restriction.lit(lit)))
            .collect();
        (!bounds.is_empty()).then(|| Self::new(terms, bounds))
    }
}

/// What a literal means to a sum when it becomes true.
#[derive(Clone, Copy, Debug)]
pub enum Role {
    /// It falsifies the term at this position.
    Loss(usize),
    /// It demands the bound at this position.
    Demand(usize),
}

#[derive(Debug, Default)]
pub struct Sums {
    pub all: Vec<Sum>,
    /// For each literal, the numbers of its sums and its role in them.
    pub roles: Lists<(usize, Role)>,
}

impl Sums {
    pub fn new(all: Vec<Sum>) -> Self {
        let roles = || {
            (0..).zip(&all).flat_map(|(number, sum)| {
                let losses = (0..)
                    .zip(&sum.terms)
                    .map(move |(at, term)| (!term.0, (number, Role::Loss(at))));
                losses.chain(
                    (0..)
                        .zip(&sum.bounds)
                        .map(move |(at, bound)| (bound.1, (number, Role::Demand(at)))),
                )
            })
        };
        let len = roles().map(|(lit, _)| lit.index() + 1).max().unwrap_or(0);
        Self {
            roles: Lists::build(len, |emit| {
                roles().for_each(|(lit, role)| emit(lit.index(), role))
            }),
            all,
        }
    }

    pub fn roles(&self, lit: Lit) -> &[(usize, Role)] {
        self.roles.find(lit.index())
    }

    /// The weight of the term `lit` in the sum with this number.
    pub fn weight(&self, number: usize, lit: Lit) -> i64 {
        let weights = self.roles(!lit).iter().map(|role| match *role {
            (other, Role::Loss(at)) if other == number => self.all[number].terms[at].1,
            _ => 0,
        });
        weights.sum()
    }
}
