//! Rewrites costs without changing any total: where exactly one of some costly literals holds, the least of their
//! weights is paid in any case. As part of the offset it lets a bound on the costs propagate far sooner.

use super::formula::Constraints;
use super::linears::{Term, merge_terms};
use crate::program::graph::Lists;
use crate::solver::lit::{Key, Lit, Table};

/// Returns the literals of such groups on the first level that has any, the lightest first.
pub fn reduce_costs(levels: &mut [Vec<Term>], constraints: &Constraints) -> Vec<Lit> {
    let mut choices = Vec::new();
    let mut weights = Table::<Lit, i64>::new(
        if levels.is_empty() {
            0
        } else {
            constraints.var_count
        },
        0,
    );
    // With many levels, each must look only at the clauses that start with one of its literals.
    let by_first = Lists::build(weights.len(), |emit| {
        let clauses = constraints
            .clauses
            .iter()
            .take_while(|_| !weights.is_empty());
        clauses
            .zip(0u32..)
            .for_each(|(clause, index)| emit(clause[0].index(), index));
    });
    for terms in levels {
        let mut offset = merge_terms(terms);
        terms
            .iter()
            .for_each(|&(lit, weight)| weights[lit] = weight);
        let mut siblings = Vec::new();
        let mut reduce = |clause: &[Lit]| {
            if clause.iter().all(|&lit| weights[lit] > 0) && are_exclusive(clause, constraints) {
                let least = clause.iter().map(|&lit| weights[lit]).min().unwrap_or(0);
                clause.iter().for_each(|&lit| weights[lit] -= least);
                offset += least;
                siblings.extend_from_slice(clause);
            }
        };
        let mut clauses: Vec<_> = terms
            .iter()
            .flat_map(|term| by_first.get(term.0.index()))
            .collect();
        clauses.sort_unstable();
        clauses
            .iter()
            .for_each(|&&index| reduce(constraints.clauses.get(index as usize)));
        for &(lit, _) in terms.iter() {
            constraints
                .implications
                .find((!lit).index())
                .iter()
                .for_each(|&other| reduce(&[lit, other]));
        }
        if choices.is_empty() {
            siblings.sort_unstable_by_key(|&lit| (weights[lit], lit));
            siblings.dedup();
            choices = siblings;
        }
        terms
            .iter_mut()
            .for_each(|(lit, weight)| *weight = std::mem::take(&mut weights[*lit]));
        terms.push((Lit::TRUE, offset));
    }
    choices
}

/// Whether one linear constraint, or the binary clauses, let at most one of `lits` hold.
fn are_exclusive(lits: &[Lit], constraints: &Constraints) -> bool {
    let linears = &constraints.linears;
    let limiting = |lit: &Lit| {
        let terms = linears.occurrences.find((!*lit).index()).iter();
        terms
            .filter(|term| 2 * term.weight > linears.rows[term.constraint as usize].slack)
            .map(|term| term.constraint)
    };
    let excludes = |(position, lit): (usize, &Lit)| {
        lits[..position]
            .iter()
            .all(|&other| constraints.implications.find(lit.index()).contains(&!other))
    };
    limiting(&lits[0]).any(|row| {
        lits.iter()
            .all(|lit| limiting(lit).any(|other| other == row))
    }) || lits.iter().enumerate().all(excludes)
}
