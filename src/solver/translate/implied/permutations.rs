//! Where n things each need one of n values and no two may share one, every value is taken.
//!
//! Propagation cannot see that, and resolution takes exponential time to. With more things than values there is no answer.

use rustc_hash::{FxHashMap, FxHashSet};

use super::exclusion::Prover;
use super::{Subject, WORK_PER_ATOM};
use crate::program::graph::{Lists, components};
use crate::program::siblings::{Pattern, patterns};
use crate::solver::lit::{Lit, Table};
use crate::solver::problem::Constraints;

/// The clauses that say so.
pub fn find(subject: &Subject<'_>, constraints: &Constraints) -> Vec<Vec<Lit>> {
    // The clauses that ask for one of some guesses. The atom of each such literal is known by its name.
    let atoms = subject.guessed(constraints.var_count);
    let needs: Vec<_> = constraints
        .clauses
        .iter()
        .skip(subject.first_clause)
        .filter(|clause| clause.iter().all(|&lit| atoms[lit].is_some()))
        .collect();
    let mut needed: Vec<_> = needs
        .iter()
        .filter(|need| need.len() <= needs.len())
        .flat_map(|need| need.iter())
        .filter_map(|&lit| atoms[lit])
        .collect();
    needed.sort_unstable();
    needed.dedup();
    let (mut prover, mut found, mut work) = (None, Vec::new(), 0);
    let mut known: FxHashSet<Vec<Lit>> = FxHashSet::default();
    for pattern in patterns(subject.program, needed.into_iter()) {
        for place in pattern.places() {
            work += WORK_PER_ATOM * (pattern.atoms.len() + needs.len()) as u64;
            if subject.is_over_budget(work) {
                return found;
            }
            for (things, values) in
                crowded(subject, &pattern, &place, &needs, constraints.var_count)
            {
                if known.is_empty() {
                    known.extend(needs.iter().map(|need| sorted(need.to_vec())));
                }
                let prover = prover.get_or_insert_with(|| Prover::new(subject, constraints));
                let is_news =
                    things > values.len() || values.iter().any(|takers| !known.contains(takers));
                if is_news
                    && !subject.is_over_budget(prover.work)
                    && values.iter().all(|takers| prover.are_exclusive(takers))
                {
                    found.extend((things > values.len()).then(Vec::new));
                    found.extend(
                        values
                            .into_iter()
                            .filter(|takers| known.insert(takers.clone())),
                    );
                }
            }
        }
    }
    found
}

fn sorted(mut lits: Vec<Lit>) -> Vec<Lit> {
    lits.sort_unstable();
    lits
}

/// Takes disjoint `needs` as things, and siblings as the takers of one value. For each connected part that has no more
/// values than things: the number of things, and the takers of each value.
fn crowded(
    subject: &Subject<'_>,
    pattern: &Pattern,
    place: &std::ops::Range<usize>,
    needs: &[&[Lit]],
    var_count: usize,
) -> Vec<(usize, Vec<Vec<Lit>>)> {
    let (mut value_of, mut numbers) = (Table::<Lit, _>::new(var_count, None), FxHashMap::default());
    for (key, atom) in pattern.keyed(place.clone()) {
        let next = numbers.len() as u32;
        value_of[subject.atoms[atom.index()]] = Some(*numbers.entry(key).or_insert(next));
    }
    let (mut takers, mut things) = (vec![Vec::new(); numbers.len()], Lists::default());
    for &need in needs {
        let values: Option<Vec<_>> = need.iter().map(|&lit| value_of[lit]).collect();
        if let Some(values) = values.filter(|values| values[0] != values[1]) {
            for (&lit, &value) in need.iter().zip(&values) {
                value_of[lit] = None;
                takers[value as usize].push(lit);
            }
            things.push(values);
        }
    }
    let part = components(&Lists::build(takers.len(), |emit| {
        for pair in things.iter().flat_map(|values| values.windows(2)) {
            emit(pair[0] as usize, pair[1]);
            emit(pair[1] as usize, pair[0]);
        }
    }));
    let mut parts = vec![(0, Vec::new()); takers.len()];
    things
        .iter()
        .for_each(|values| parts[part[values[0] as usize] as usize].0 += 1);
    for (takers, &part) in takers.into_iter().zip(&part) {
        parts[part as usize].1.push(sorted(takers));
    }
    parts.retain(|(things, values)| *things > 0 && *things >= values.len());
    parts
}
