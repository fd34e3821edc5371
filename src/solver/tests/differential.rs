//! Holds every mode of both engines, with and without advice, against an oracle's answer sets.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;

use super::drawn::Case;
use super::oracles::Values;
use super::random::RandomAdvisor;
use crate::program::{Atom, Literal, Program};
use crate::solver::{
    Advisor, Answer, Engine, OptMode, OptStrategy, Options, Outcome, Reasoning, Style, solve,
};

pub type Oracle = fn(&Program) -> Option<Vec<Values>>;

struct Found<'a> {
    values: Values,
    shown: BTreeSet<&'a str>,
    costs: Vec<i64>,
    optimal: bool,
    consequences: Option<(usize, usize)>,
}

fn holds(values: &Values, literal: Literal) -> bool {
    values[literal.atom().index()] == literal.is_positive()
}

fn costs(program: &Program, values: &Values) -> Vec<i64> {
    let mut totals = BTreeMap::new();
    for statement in &program.minimize {
        let paid = statement.terms.iter().filter(|term| holds(values, term.0));
        *totals.entry(-statement.priority).or_insert(0) +=
            paid.map(|term| i64::from(term.1)).sum::<i64>();
    }
    totals.into_values().collect()
}

fn shown<'a>(program: &'a Program, values: &Values) -> BTreeSet<&'a str> {
    let outputs = program.outputs.iter();
    outputs
        .filter(|output| output.condition.iter().all(|&l| holds(values, l)))
        .map(|o| o.text)
        .collect()
}

fn run<'a>(
    program: &'a Program,
    options: &Options,
    advisor: Option<&mut dyn Advisor>,
) -> (Vec<Found<'a>>, Outcome) {
    let mut found = Vec::new();
    let outcome = solve(
        program,
        options,
        advisor,
        &|| false,
        &mut |answer: &Answer<'_>| {
            found.push(Found {
                values: answer.values.to_vec(),
                shown: answer
                    .shown
                    .iter()
                    .map(|&at| program.outputs.get(at as usize).text)
                    .collect(),
                costs: answer.costs.to_vec(),
                optimal: answer.optimal,
                consequences: answer.consequences,
            });
            ControlFlow::Continue(())
        },
    );
    (found, outcome.unwrap())
}

/// Whether a complete run under `options` says what follows from `expected`.
fn agrees(
    program: &Program,
    options: &Options,
    advisor: Option<&mut dyn Advisor>,
    expected: &[Values],
) -> bool {
    let (mut found, outcome) = run(program, options, advisor);
    let mut expected: BTreeSet<_> = expected.iter().collect();
    let counts_costs = options.opt_mode != OptMode::Ignore;
    let is_sound = |found: &Found<'_>| {
        expected.contains(&found.values)
            && (!counts_costs || found.costs == costs(program, &found.values))
            && (options.reasoning != Reasoning::AnswerSets
                || found.shown == shown(program, &found.values))
    };
    if !found.iter().all(is_sound) || found.is_empty() != expected.is_empty() {
        return false;
    }
    if options.models == Some(1) {
        return found.len() <= 1 && (!outcome.exhausted || found.len() == expected.len());
    }
    if !outcome.exhausted {
        return false;
    }
    if matches!(options.opt_mode, OptMode::Opt | OptMode::OptN) && !program.minimize.is_empty() {
        let optimum = expected.iter().map(|values| costs(program, values)).min();
        let descent: Vec<_> = found
            .iter()
            .filter(|f| !f.optimal)
            .map(|f| f.costs.clone())
            .collect();
        if !descent.is_sorted_by(|a, b| a > b)
            || descent.last() != optimum.as_ref()
            || outcome.optimum_proven != optimum.is_some()
        {
            return false;
        }
        if options.opt_mode == OptMode::Opt && options.reasoning == Reasoning::AnswerSets {
            return true;
        }
        expected.retain(|values| Some(costs(program, values)) == optimum);
        found.retain(|found| found.optimal);
    }
    let texts = expected.iter().map(|values| shown(program, values));
    let last = found.last().map(|found| found.shown.clone());
    let key = |values: &Values| match (options.project, &program.projection) {
        (false, _) => format!("{values:?}"),
        (true, None) => format!("{:?}", shown(program, values)),
        (true, Some(atoms)) => format!(
            "{:?}",
            Vec::from_iter(atoms.iter().map(|atom| values[atom.index()]))
        ),
    };
    let projected = program.projection.as_ref().map(BTreeSet::from_iter);
    let range = found.last().and_then(|found| found.consequences);
    let count = |test: &dyn Fn(usize) -> bool| {
        let holders = |atom: &Atom| {
            expected
                .iter()
                .filter(|values| values[atom.index()])
                .count()
        };
        projected
            .iter()
            .flatten()
            .filter(|atom| test(holders(atom)))
            .count()
    };
    match options.reasoning {
        Reasoning::Brave if projected.is_some() => {
            range.is_none_or(|range| range.0 == count(&|holders| holders > 0))
                && last
                    .iter()
                    .flatten()
                    .all(|text| texts.clone().any(|one| one.contains(text)))
        }
        Reasoning::Cautious if projected.is_some() => {
            range.is_none_or(|range| range.1 == count(&|holders| holders == expected.len()))
                && last
                    .iter()
                    .flatten()
                    .all(|text| texts.clone().all(|one| one.contains(text)))
        }
        Reasoning::Brave => last == texts.reduce(|all, one| &all | &one),
        Reasoning::Cautious => last == texts.reduce(|all, one| &all & &one),
        Reasoning::AnswerSets => {
            let keys: BTreeSet<_> = found.iter().map(|found| key(&found.values)).collect();
            keys.len() == found.len() && keys == expected.into_iter().map(key).collect()
        }
    }
}

/// Fails with the first options under which the solver departs from `expected`.
pub fn compare(case: &Case, expected: &[Values]) {
    let (program, mut random) = (&case.program, fastrand::Rng::with_seed(case.seed));
    let tuning = case.tuning(true);
    for (engine, round) in [Engine::Cdcl, Engine::Cdcl, Engine::Dpll]
        .into_iter()
        .flat_map(|engine| (0..5).map(move |round| (engine, round)))
    {
        use {OptMode::*, OptStrategy::*, Reasoning::*};
        let mut cost_bound = random
            .choice(expected)
            .map_or_else(Vec::new, |values| costs(program, values));
        cost_bound
            .iter_mut()
            .for_each(|cost| *cost += random.i64(-1..=1));
        cost_bound.truncate(random.usize(..8).saturating_sub(4));
        let options = Options {
            engine,
            style: random
                .choice([Style::Mixed, Style::Focused, Style::Stable])
                .unwrap(),
            seed: random.u64(..),
            models: Some(u64::from(round == 4)),
            opt_mode: if round % 4 == 0 {
                Enum
            } else {
                random.choice([Opt, OptN, OptN, Ignore]).unwrap()
            },
            cost_bound,
            opt_strategy: random.choice([Auto, Bb, Usc, Lns]).unwrap(),
            threads: if random.u32(..20) == 0 {
                random.usize(2..5)
            } else {
                1
            },
            tuning,
            reasoning: if round == 3 {
                random.choice([Brave, Cautious]).unwrap()
            } else {
                AnswerSets
            },
            project: round == 2,
            ..Options::default()
        };
        let is_within = |values: &&Values| {
            options.opt_mode == Ignore
                || costs(program, values)[..options.cost_bound.len()] <= options.cost_bound[..]
        };
        let expected: Vec<_> = expected.iter().filter(is_within).cloned().collect();
        let mut advisor = random
            .bool()
            .then(|| RandomAdvisor::new(program, &mut random));
        assert!(
            agrees(
                program,
                &options,
                advisor.as_mut().map(|a| a as _),
                &expected
            ),
            "{options:?}"
        );
    }
}
