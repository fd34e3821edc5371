//! Holds every mode of both engines, with and without advice, against an oracle's answer sets.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;

use super::oracles::Values;
use super::random::RandomAdvisor;
use crate::program::{self, Format, Literal, Program, Rules};
use crate::solver::{Advisor, Engine, OptMode, Options, Outcome, Reasoning, Style, solve};

pub type Oracle = fn(&Program) -> Option<Vec<Values>>;

struct Found<'a> {
    values: Values,
    shown: BTreeSet<&'a str>,
    costs: Vec<i64>,
    optimal: bool,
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
    let outcome = solve(program, options, advisor, &|| false, &mut |answer| {
        found.push(Found {
            values: answer.values.to_vec(),
            shown: answer
                .shown
                .iter()
                .map(|&at| program.outputs.get(at as usize).text)
                .collect(),
            costs: answer.costs.to_vec(),
            optimal: answer.optimal,
        });
        ControlFlow::Continue(())
    });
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
    if !outcome.exhausted || !found.iter().all(is_sound) || found.is_empty() != expected.is_empty()
    {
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
    match options.reasoning {
        Reasoning::Brave => last == texts.reduce(|all, one| &all | &one),
        Reasoning::Cautious => last == texts.reduce(|all, one| &all & &one),
        Reasoning::AnswerSets => {
            let keys: BTreeSet<_> = found.iter().map(|found| key(&found.values)).collect();
            keys.len() == found.len() && keys == expected.into_iter().map(key).collect()
        }
    }
}

/// The first options, if any, under which the solver departs from `expected`.
pub fn disagreement(program: &Program, expected: &[Values], seed: u64) -> Option<Options> {
    let mut random = fastrand::Rng::with_seed(seed);
    for engine in [Engine::Cdcl, Engine::Dpll] {
        for round in 0..4 {
            use {OptMode::*, Reasoning::*};
            let options = Options {
                engine,
                style: random
                    .choice([Style::Mixed, Style::Focused, Style::Stable])
                    .unwrap(),
                seed: random.u64(..3),
                models: Some(0),
                opt_mode: if round == 0 {
                    Enum
                } else {
                    random.choice([Opt, OptN, OptN, Ignore]).unwrap()
                },
                reasoning: if round < 3 {
                    AnswerSets
                } else {
                    random.choice([Brave, Cautious]).unwrap()
                },
                project: round == 2,
                ..Options::default()
            };
            let mut advisor = random
                .bool()
                .then(|| RandomAdvisor::new(program, &mut random));
            if !agrees(
                program,
                &options,
                advisor.as_mut().map(|a| a as _),
                expected,
            ) {
                return Some(options);
            }
        }
    }
    None
}

/// Returns the number of answer sets, if the oracle could tell. A failure is reported with as few rules as keep it.
pub fn compare(mut program: Program, oracle: Oracle, seed: u64) -> Option<usize> {
    let expected = oracle(&program)?;
    let Some(mut options) = disagreement(&program, &expected, seed) else {
        return Some(expected.len());
    };
    for dropped in (0..program.rules.len()).rev() {
        let mut smaller = Program {
            rules: Rules::default(),
            ..program.clone()
        };
        for (_, rule) in program
            .rules
            .iter()
            .enumerate()
            .filter(|&(at, _)| at != dropped)
        {
            smaller.rules.push(rule.kind, rule.head, rule.body);
        }
        if let Some(failing) = oracle(&smaller).and_then(|all| disagreement(&smaller, &all, seed)) {
            (program, options) = (smaller, failing);
        }
    }
    let mut aspif = Vec::new();
    program::write(&program, Format::Aspif, &mut aspif).unwrap();
    panic!(
        "seed {seed} fails with {options:?} on\n{}",
        String::from_utf8_lossy(&aspif)
    );
}
