//! Support clauses (Gent, 2002): what is left of a long clause once some literal holds.
//!
//! A robot makes one of all moves, so where it is on a cell, it makes one of the four that lead there. Propagation finds
//! that from the cell. It does not find that a cell is out of reach when those four moves are.

use super::prober::Prober;
use super::{MODEST_BUDGET, Subject, WORTH};
use crate::solver::lit::{Key, Lit};
use crate::solver::problem::Problem;

/// At most one part in so many of a clause may be left.
const SHRINKING: usize = 4;
const LONGEST_SUPPORT: usize = 8;
/// For each literal of a clause, on average. It keeps the search for candidates linear.
const MOST_IMPLIED: usize = 8;
/// For each literal of a clause. An atom that takes more implies much else, and its support clause matters little.
const MOST_WORK: u64 = 100;
/// A clause is given up when it has failed this much more often than it has given one.
const PATIENCE: i64 = 3;

/// The step's long clauses that may have some, each with the atoms that a few of its literals imply.
pub fn candidates(subject: &Subject<'_>, problem: &Problem) -> Vec<(usize, Vec<Lit>)> {
    let constraints = &problem.constraints;
    let mut is_atom = vec![false; 2 * problem.var_count()];
    subject
        .atoms
        .iter()
        .for_each(|lit| is_atom[lit.index()] = true);
    let mut found = Vec::new();
    for (index, clause) in constraints
        .clauses
        .iter()
        .enumerate()
        .skip(subject.first_clause)
    {
        let implied = || {
            clause
                .iter()
                .map(|lit| constraints.implications.find(lit.index()))
        };
        if clause.len() < 4 * SHRINKING
            || implied().map(<[_]>::len).sum::<usize>() > MOST_IMPLIED * clause.len()
        {
            continue;
        }
        let mut implied = Vec::from_iter(
            implied()
                .flatten()
                .copied()
                .filter(|lit| is_atom[lit.index()]),
        );
        implied.sort_unstable();
        let sizes = 1..=LONGEST_SUPPORT.min(clause.len() / SHRINKING);
        let groups = Vec::from_iter(
            implied
                .chunk_by(|a, b| a == b)
                .filter(|group| sizes.contains(&group.len())),
        );
        if groups.iter().map(|group| group.len()).sum::<usize>() >= clause.len() / 2 {
            found.push((index, groups.iter().map(|group| group[0]).collect()));
        }
    }
    found
}

/// Those that let propagation find more than it does.
pub fn find(
    subject: &Subject<'_>,
    problem: &Problem,
    candidates: Vec<(usize, Vec<Lit>)>,
    prober: &mut Prober,
) -> Vec<Vec<Lit>> {
    let (mut found, mut work) = (Vec::new(), 0);
    for (index, atoms) in candidates {
        let (clause, mut balance) = (problem.constraints.clauses.get(index), 0);
        for atom in atoms {
            if balance < -PATIENCE || subject.is_over_budget(work) || work > MODEST_BUDGET {
                break;
            }
            let known = found.len();
            let support = support(atom, clause, prober);
            let is_left = support
                .as_ref()
                .is_some_and(|it| it.len() <= LONGEST_SUPPORT);
            let is_news = |support: &Vec<Lit>| {
                prober.under(support.iter().map(|&lit| !lit), |it| it.is_open(atom)) == Some(true)
            };
            found.extend(
                support
                    .filter(|_| is_left)
                    .filter(is_news)
                    .map(|support| [support, vec![!atom]].concat()),
            );
            // Most long clauses give none, and an easy problem must not pay much for them.
            let spent = prober.take_work() + clause.len() as u64;
            work += if found.len() > known && spent <= MOST_WORK * clause.len() as u64 {
                spent / WORTH
            } else {
                spent * WORTH
            };
            balance += if is_left { 1 } else { -1 };
        }
    }
    found
}

/// The literals of `clause` that are not false under `atom`.
fn support(atom: Lit, clause: &[Lit], prober: &mut Prober) -> Option<Vec<Lit>> {
    let left = prober.under([atom].into_iter(), |assignment| {
        Vec::from_iter(
            clause
                .iter()
                .copied()
                .filter(|&lit| !assignment.is_false(lit)),
        )
    });
    left.or(Some(Vec::new()))
}
