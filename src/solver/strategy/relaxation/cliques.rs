//! Joins binary clauses into at-most-one constraints. One by one they let every literal be half true.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use crate::solver::lit::{Key, Lit, Table};
use crate::solver::problem::Constraints;

/// Which literals cannot hold together.
struct Conflicts<'a> {
    constraints: &'a Constraints,
    /// For each literal, how many members of the growing clique it conflicts with, and the last of them.
    counts: Table<Lit, (usize, Lit)>,
    touched: Vec<Lit>,
    work: u64,
}

impl Conflicts<'_> {
    fn count(&mut self, member: Lit) {
        let (implications, linears) = (&self.constraints.implications, &self.constraints.linears);
        let in_rows = linears
            .occurrences
            .find((!member).index())
            .iter()
            .flat_map(|own| {
                let left = linears.rows[own.constraint as usize].slack - own.weight;
                linears
                    .terms_of(own.constraint)
                    .iter()
                    .take_while(move |term| term.weight > left)
                    .map(|term| term.lit)
            });
        for other in implications
            .find(member.index())
            .iter()
            .copied()
            .chain(in_rows)
            .map(|lit| !lit)
        {
            self.work += 1;
            let (count, last) = &mut self.counts[other];
            if other != member && *last != member {
                self.touched.extend((*count == 0).then_some(other));
                (*count, *last) = (*count + 1, member);
            }
        }
    }

    /// Grows a clique from the first of `candidates`, by those that conflict with all its members.
    fn clique(&mut self, candidates: impl Iterator<Item = Lit>) -> Vec<Lit> {
        let mut clique = Vec::new();
        for candidate in candidates {
            self.work += 1;
            if self.counts[candidate].0 == clique.len() {
                self.count(candidate);
                clique.push(candidate);
            }
        }
        self.touched
            .drain(..)
            .for_each(|lit| self.counts[lit] = (0, Lit::TRUE));
        clique
    }
}

/// Sets of literals of which at most one holds, and the work. Unless that passes `budget`, they cover all binary clauses.
pub fn cliques(constraints: &Constraints, budget: u64) -> (Vec<Vec<Lit>>, u64) {
    let mut conflicts = Conflicts {
        constraints,
        counts: Table::new(constraints.var_count, (0, Lit::TRUE)),
        touched: Vec::new(),
        work: 0,
    };
    let rivals = |lit: Lit| {
        constraints
            .implications
            .find(lit.index())
            .iter()
            .map(|&other| !other)
    };
    let mut centres: Vec<_> = Lit::all(constraints.var_count).collect();
    centres.sort_by_key(|&lit| Reverse(rivals(lit).len()));
    let (mut cliques, mut covered) = (Vec::new(), FxHashSet::default());
    for centre in centres {
        for rival in rivals(centre) {
            if conflicts.work > budget || covered.contains(&(centre.min(rival), centre.max(rival)))
            {
                continue;
            }
            let clique = conflicts.clique([centre, rival].into_iter().chain(rivals(centre)));
            for (position, &first) in clique.iter().enumerate() {
                conflicts.work += 2 * position as u64;
                covered.extend(
                    clique[..position]
                        .iter()
                        .map(|&second| (first.min(second), first.max(second))),
                );
            }
            cliques.push(clique);
        }
    }
    (cliques, conflicts.work)
}
