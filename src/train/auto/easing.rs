//! Easier instances, for families that give too few answers to mine: the same programs with fewer goals.

use rustc_hash::FxHashSet;

use super::runner::Runner;
use super::survey::{self, Surveyed};
use crate::policy::Verdict;
use crate::program::{Atom, Program, Rule};
use crate::train::Stopped;
use crate::train::mining::{Relations, Vocabulary};

/// The share of the goals that is kept, at each attempt.
const KEPT: [f64; 3] = [0.7, 0.4, 0.1];

/// For some of the `unsolved`, an easier instance that has been solved.
pub fn ease(
    runner: &Runner<'_>,
    vocabulary: &Vocabulary,
    unsolved: &[&Surveyed],
) -> Result<Vec<Surveyed>, Stopped> {
    let (mut eased, mut random) = (
        Vec::<Surveyed>::new(),
        fastrand::Rng::with_seed(runner.training.seed),
    );
    for kept in KEPT {
        let mut samples = Vec::new();
        for Surveyed { sample, .. } in unsolved
            .iter()
            .filter(|it| eased.iter().all(|easy| easy.sample.path != it.sample.path))
        {
            let mut instance = runner.read(sample)?;
            let program = &mut instance.steps[0];
            let mut goals = goals(program, vocabulary);
            random.shuffle(&mut goals);
            let dropped =
                FxHashSet::from_iter(&goals[(kept * goals.len() as f64).ceil() as usize..]);
            let rules = std::mem::take(&mut program.rules);
            for rule in rules
                .iter()
                .filter(|&rule| demanded(rule).is_none_or(|atom| !dropped.contains(&atom)))
            {
                program.rules.push(rule.kind, rule.head, rule.body);
            }
            if !dropped.is_empty() {
                samples.push(runner.sample(&sample.path, &instance)?);
            }
        }
        let solved = survey::solve(runner, samples, 0.3)?.into_iter();
        eased.extend(solved.filter(|it| it.baseline.verdict == Verdict::Satisfiable));
    }
    Ok(eased)
}

/// The atom of a constraint that only demands one.
fn demanded(rule: Rule<'_>) -> Option<Atom> {
    match (rule.head, rule.body.literals) {
        ([], [only]) if !only.is_positive() => Some(only.atom()),
        _ => None,
    }
}

/// The user's atoms that are demanded. What is demanded at several steps is a law of the problem, and no goal.
fn goals(program: &Program, vocabulary: &Vocabulary) -> Vec<Atom> {
    let (demanded, mut goals) = (
        FxHashSet::from_iter(program.rules.iter().filter_map(demanded)),
        Vec::new(),
    );
    for relation in Relations::of(program, vocabulary).0.values() {
        let rows = relation.atoms.iter().zip(relation.rows());
        let rows = Vec::from_iter(
            rows.filter_map(|(atom, row)| Some((atom.filter(|it| demanded.contains(it))?, row))),
        );
        let mut steps = (0..relation.sorts.len()).filter(|&column| relation.sorts[column].is_step);
        if steps.all(|column| rows.iter().all(|it| it.1[column] == rows[0].1[column])) {
            goals.extend(rows.iter().map(|it| it.0));
        }
    }
    goals
}
