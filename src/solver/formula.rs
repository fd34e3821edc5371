//! Clauses and linear constraints in normal form: what the propagation core is loaded with.

use super::lit::Lit;
use super::tuning::PAIRWISE_LIMIT;
use crate::program::graph::Lists;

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

/// Sorts a conjunction and drops what is repeated or true. Returns false if it cannot hold.
pub fn normalize_conjunction(lits: &mut Vec<Lit>) -> bool {
    lits.retain(|&lit| lit != Lit::TRUE);
    lits.sort_unstable();
    lits.dedup();
    lits.first() != Some(&Lit::FALSE) && lits.windows(2).all(|pair| pair[0] != !pair[1])
}

#[derive(Clone, Debug, Default)]
pub struct Formula {
    pub var_count: usize,
    /// Holds `Lit::FALSE` if a constraint can never hold.
    pub units: Vec<Lit>,
    pub binaries: Vec<[Lit; 2]>,
    pub clauses: Lists<Lit>,
    pub linears: Vec<Linear>,
    scratch: Vec<Lit>,
}

impl Formula {
    pub fn new(var_count: usize) -> Self {
        Self {
            var_count,
            ..Self::default()
        }
    }

    pub fn constraint_count(&self) -> usize {
        self.binaries.len() + self.clauses.len() + self.linears.len()
    }

    pub fn add_clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        self.scratch.clear();
        self.scratch.extend(lits.into_iter().map(|lit| !lit));
        if !normalize_conjunction(&mut self.scratch) {
            return;
        }
        match self.scratch[..] {
            [] => self.units.push(Lit::FALSE),
            [only] => self.units.push(!only),
            [first, second] => self.binaries.push([!first, !second]),
            _ => self.clauses.push(self.scratch.iter().map(|&lit| !lit)),
        }
    }

    pub fn add_linear(&mut self, mut linear: Linear) {
        linear.normalize();
        if linear.bound <= 0 {
            return;
        }
        let (slack, lightest) = (linear.total() - linear.bound, linear.lightest());
        let at_most_one_false = slack < 2 * lightest && linear.terms.iter().all(|t| t.1 <= slack);
        if slack < 0 {
            self.units.push(Lit::FALSE);
        } else if lightest >= linear.bound {
            self.add_clause(linear.lits());
        } else if at_most_one_false && linear.terms.len() <= PAIRWISE_LIMIT {
            for (position, first) in linear.lits().enumerate() {
                let pairs = linear.lits().take(position).map(|second| [first, second]);
                self.binaries.extend(pairs);
            }
        } else {
            self.linears.push(linear);
        }
    }
}
