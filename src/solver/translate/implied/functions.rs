//! The converse of a guessed function. Where `:- x(A), y(B), not z(A - B).` lets two values settle a third, a value of
//! `x` and one of `z` need one of the few values of `y` that fit.
//!
//! Only with these support clauses does propagation drop a value of `z` when those of `y` are gone.

use rustc_hash::FxHashMap;

use super::Subject;
use super::exclusion::Prover;
use crate::solver::lit::{Key, Lit, Table};
use crate::solver::problem::{Constraints, Formula};

/// The literals of a domain that may be something else than values, such as the condition of its choice rule.
const MOST_EXCEPTIONS: usize = 2;
const LONGEST_SUPPORT: usize = 8;

/// `given` and `argument` imply `result`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    /// The clauses that ask for some argument, and for some result.
    domains: [u32; 2],
    given: Lit,
    result: Lit,
    argument: Lit,
}

pub fn find(subject: &Subject<'_>, constraints: &Constraints, formula: &mut Formula) {
    let (mut prover, mut are_exclusive) = (None, FxHashMap::default());
    let guessed = subject.guessed(constraints.var_count);
    let mut entries = entries(subject, constraints, &guessed);
    entries.sort_unstable();
    let mut is_covered = Table::<Lit, _>::new(constraints.var_count, 0);
    for (stamp, row) in
        (1u32..).zip(entries.chunk_by(|a, b| (a.domains, a.given) == (b.domains, b.given)))
    {
        let Entry { domains, given, .. } = row[0];
        let [arguments, results] = domains.map(|index| constraints.clauses.get(index as usize));
        if arguments.len().max(results.len()) > 2 * row.len() || subject.halt.is_raised() {
            continue;
        }
        let excluded = constraints
            .implications
            .find(given.index())
            .iter()
            .map(|&lit| !lit);
        excluded
            .chain(row.iter().map(|it| it.argument))
            .for_each(|lit| is_covered[lit] = stamp);
        let exceptions = Vec::from_iter(
            arguments
                .iter()
                .copied()
                .filter(|&lit| is_covered[lit] != stamp),
        );
        let results = Vec::from_iter(
            results
                .iter()
                .copied()
                .filter(|&lit| guessed[lit].is_some()),
        );
        let is_function = exceptions.len() <= MOST_EXCEPTIONS
            && *are_exclusive.entry(domains[1]).or_insert_with(|| {
                prover
                    .get_or_insert_with(|| Prover::new(subject, constraints))
                    .are_exclusive(&results)
            });
        for result in results.into_iter().filter(|_| is_function) {
            let fitting = &row[row.partition_point(|it| it.result < result)
                ..row.partition_point(|it| it.result <= result)];
            if fitting.len() <= LONGEST_SUPPORT.min(arguments.len() / 2) {
                let fitting = fitting.iter().map(|it| it.argument);
                formula.add(
                    fitting
                        .chain(exceptions.iter().copied())
                        .chain([!given, !result]),
                );
            }
        }
    }
}

/// Those of the step's ternary clauses, each in all ways that it can be read.
fn entries<T>(
    subject: &Subject<'_>,
    constraints: &Constraints,
    guessed: &Table<Lit, Option<T>>,
) -> Vec<Entry> {
    let clauses = || {
        (0..)
            .zip(constraints.clauses.iter())
            .skip(subject.first_clause)
    };
    let (mut domains, mut entries) = (
        Table::<Lit, _>::new(constraints.var_count, None),
        Vec::new(),
    );
    for (index, clause) in clauses().filter(|(_, clause)| clause.len() > 3) {
        let values = || clause.iter().filter(|&&lit| guessed[lit].is_some());
        if values().count() + MOST_EXCEPTIONS >= clause.len() {
            values().for_each(|&lit| domains[lit] = domains[lit].or(Some(index)));
        }
    }
    for [a, b, c] in clauses().filter_map(|(_, clause)| <[Lit; 3]>::try_from(clause).ok()) {
        for [result, given, argument] in [
            [a, b, c],
            [a, c, b],
            [b, a, c],
            [b, c, a],
            [c, a, b],
            [c, b, a],
        ] {
            if let (Some(results), Some(arguments)) = (domains[result], domains[!argument]) {
                entries.push(Entry {
                    domains: [arguments, results],
                    given: !given,
                    result,
                    argument: !argument,
                });
            }
        }
    }
    entries
}
