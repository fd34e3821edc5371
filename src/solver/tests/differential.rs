//! Holds every mode of both engines, with and without advice, against an oracle's answer sets.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;

use fastrand::Rng;

use super::drawn::Case;
use super::oracles::Values;
use super::random::{RandomAdvisor, with_streamliners};
use crate::program::{Atom, Literal, Program};
use crate::solver::{
    Answer, DomainDefault, Engine, Listener, Live, OptMode, OptStrategy, Options, Outcome,
    Projection, Reasoning, Sign, Style, Tuning,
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

/// Keeps the answers, and may forbid each one's successors something by a clause.
struct Recorder<'a> {
    program: &'a Program,
    found: Vec<Found<'a>>,
    /// The one for each answer.
    clauses: &'a [Vec<Literal>],
}

impl Listener for Recorder<'_> {
    fn answer(&mut self, answer: &Answer<'_>) -> ControlFlow<()> {
        let shown = answer
            .shown
            .iter()
            .map(|&at| self.program.outputs.get(at as usize).text);
        self.found.push(Found {
            values: answer.values[..self.program.atom_slots()].to_vec(),
            shown: shown.collect(),
            costs: answer.costs.to_vec(),
            optimal: answer.optimal,
            consequences: answer.consequences,
        });
        ControlFlow::Continue(())
    }

    fn clauses(&mut self) -> Vec<Vec<Literal>> {
        self.clauses
            .get(self.found.len() - 1)
            .cloned()
            .into_iter()
            .collect()
    }
}

/// Whether each answer obeys the clauses before it, and none that obeys all is missed or better than the last.
fn obeys(
    clauses: &[Vec<Literal>],
    program: &Program,
    options: &Options,
    found: &[Found<'_>],
    expected: &[Values],
) -> bool {
    let passes = |values: &Values, count: usize| {
        clauses
            .iter()
            .take(count)
            .all(|clause| clause.iter().any(|&l| holds(values, l)))
    };
    let all: BTreeSet<_> = found.iter().map(|found| &found.values).collect();
    let mut left = expected.iter().filter(|values| passes(values, found.len()));
    let is_complete = match found.last() {
        Some(last) if options.opt_mode == OptMode::Opt && !program.minimize.is_empty() => {
            left.all(|values| costs(program, values) >= last.costs)
        }
        _ => left.all(|values| all.contains(values)),
    };
    is_complete
        && all.len() == found.len()
        && (0..)
            .zip(found)
            .all(|(count, found)| expected.contains(&found.values) && passes(&found.values, count))
}

/// Whether a run under `options` says what follows from `expected`.
fn agrees(
    program: &Program,
    options: &Options,
    mut found: Vec<Found<'_>>,
    outcome: &Outcome,
    expected: &[Values],
) -> bool {
    let mut expected: BTreeSet<_> = expected.iter().collect();
    let counts_costs = options.opt_mode != OptMode::Ignore;
    let is_sound = |found: &Found<'_>| {
        expected.contains(&found.values)
            && (!counts_costs || found.costs == costs(program, &found.values))
            && (options.reasoning.is_consequences() || found.shown == shown(program, &found.values))
    };
    if !found.iter().all(is_sound) || found.is_empty() != expected.is_empty() {
        return false;
    }
    let optimizes =
        matches!(options.opt_mode, OptMode::Opt | OptMode::OptN) && !program.minimize.is_empty();
    let only_optimal =
        optimizes && (options.opt_mode == OptMode::OptN || options.reasoning.is_consequences());
    let counted = found
        .iter()
        .filter(|found| found.optimal || !only_optimal)
        .count() as u64;
    let wanted = options
        .models
        .filter(|&count| count > 0)
        .unwrap_or(u64::MAX);
    // A search that calls itself complete, by its exit status and without a `+`, is held to that whatever was asked for.
    if counted > wanted || !outcome.exhausted {
        return counted == wanted;
    }
    if optimizes {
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
        if !only_optimal {
            return true;
        }
        expected.retain(|values| Some(costs(program, values)) == optimum);
        found.retain(|found| found.optimal);
    }
    let texts = expected.iter().map(|values| shown(program, values));
    let last = found.last().map(|found| found.shown.clone());
    let key = |values: &Values| match (options.project.is_some(), &program.projection) {
        (false, _) => format!("{values:?}"),
        (true, None) => format!(
            "{:?}",
            Vec::from_iter(
                shown(program, values)
                    .into_iter()
                    .filter(|text| !text.starts_with('_'))
            )
        ),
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
        Reasoning::Minimal if !outcome.lacks_domain_atoms => {
            let (all, wants_less) = (
                BTreeSet::from_iter(texts),
                options.domain.is_some_and(|domain| domain.modifier == 5),
            );
            let beats = |a: &BTreeSet<_>, b: &BTreeSet<_>| {
                a != b
                    && if wants_less {
                        a.is_subset(b)
                    } else {
                        a.is_superset(b)
                    }
            };
            let mut ours: Vec<_> = found.iter().map(|found| &found.shown).collect();
            ours.sort();
            ours == Vec::from_iter(
                all.iter()
                    .filter(|one| !all.iter().any(|other| beats(other, one))),
            )
        }
        Reasoning::AnswerSets | Reasoning::Minimal => {
            let keys: BTreeSet<_> = found.iter().map(|found| key(&found.values)).collect();
            keys.len() == found.len() && keys == expected.into_iter().map(key).collect()
        }
    }
}

/// The kinds of search that [`Query::new`] knows.
pub const MODES: usize = 8;

/// One call with drawn options.
pub struct Query {
    pub options: Options,
    advisor: Option<RandomAdvisor>,
    clauses: Vec<Vec<Literal>>,
}

impl Query {
    /// `expected` are all answer sets of `program`.
    pub fn new(
        program: &Program,
        expected: &[Values],
        mode: usize,
        base: Options,
        random: &mut Rng,
    ) -> Self {
        use {OptMode::*, OptStrategy::*, Reasoning::*};
        let mut cost_bound = random
            .choice(expected)
            .map_or_else(Vec::new, |values| costs(program, values));
        cost_bound
            .iter_mut()
            .for_each(|cost| *cost += random.i64(-1..=1));
        cost_bound.truncate(random.usize(..8).saturating_sub(4));
        let mut options = Options {
            models: Some(0),
            opt_mode: random.choice([Opt, OptN, OptN, Ignore]).unwrap(),
            cost_bound,
            opt_strategy: random.choice([Auto, Bb, Usc, Lns]).unwrap(),
            threads: if random.u32(..20) == 0 {
                random.usize(2..5)
            } else {
                1
            },
            ..base
        };
        let mut clauses = Vec::new();
        match mode {
            0 => options.opt_mode = Enum,
            1 => {}
            2 => options.project = Some(Projection::Auto),
            3 => options.reasoning = random.choice([Brave, Cautious]).unwrap(),
            4 => (options.opt_mode, options.models) = (Enum, Some(1)),
            5 => options.models = Some(random.choice([1, 1, 2, 3]).unwrap()),
            // The program's own statements would outrank the default.
            6 if program.heuristics.is_empty() => {
                let (modifier, scope) = (random.choice([3, 5]).unwrap(), DomainDefault::SHOWN);
                (options.reasoning, options.domain, options.random_decisions) =
                    (Minimal, Some(DomainDefault { modifier, scope }), 0.0);
            }
            6 => {
                options.domain = Some(DomainDefault {
                    modifier: random.u8(1..8),
                    scope: random.u8(..32),
                })
            }
            _ => {
                options.opt_mode = random.choice([Opt, Enum]).unwrap();
                let mut literal =
                    || Literal::new(Atom::new(random.u32(1..=program.atom_count)), random.bool());
                clauses = [3, 2, 3, 1, 0]
                    .map(|len| (0..len).map(|_| literal()).collect())
                    .into();
                clauses.truncate(random.usize(1..6));
            }
        }
        let advisor = (random.u32(..3) == 0).then(|| RandomAdvisor::new(program, random));
        Self {
            options,
            advisor,
            clauses,
        }
    }

    /// Fails if `live`, which holds `program`, departs from `expected`.
    pub fn check(self, live: &mut Live, program: &Program, expected: &[Values]) -> Outcome {
        let Self {
            options,
            advisor,
            clauses,
        } = self;
        let is_within = |values: &&Values| {
            options.opt_mode == OptMode::Ignore
                || costs(program, values)[..options.cost_bound.len()] <= options.cost_bound[..]
        };
        let expected: Vec<_> = expected.iter().filter(is_within).cloned().collect();
        let mut recorder = Recorder {
            program,
            found: Vec::new(),
            clauses: &clauses,
        };
        let outcome = live.solve(
            &options,
            advisor.map(|advisor| Box::new(advisor) as _),
            &|| false,
            &mut recorder,
        );
        let is_right = match clauses.is_empty() {
            true => agrees(program, &options, recorder.found, &outcome, &expected),
            false => {
                outcome.exhausted && obeys(&clauses, program, &options, &recorder.found, &expected)
            }
        };
        assert!(is_right, "{options:?} {clauses:?} {outcome:?}");
        outcome
    }
}

/// The options that no mode depends on.
pub fn base_options(engine: Engine, tuning: Tuning, random: &mut Rng) -> Options {
    Options {
        engine,
        style: random
            .choice([Style::Mixed, Style::Focused, Style::Stable])
            .unwrap(),
        seed: random.u64(..),
        sign: random
            .choice([
                Sign::Asp,
                Sign::Asp,
                Sign::Asp,
                Sign::Pos,
                Sign::Neg,
                Sign::Rnd,
            ])
            .unwrap(),
        random_decisions: random.choice([0.0, 0.0, 0.0, 0.5]).unwrap(),
        tuning,
        ..Options::default()
    }
}

/// Fails with the first options under which the solver departs from `expected`.
pub fn compare(case: &Case, expected: &[Values]) {
    let (program, mut random) = (&case.program, Rng::with_seed(case.seed));
    for engine in [Engine::Cdcl, Engine::Cdcl, Engine::Dpll] {
        for mode in 0..MODES {
            let base = base_options(engine, case.tuning(true), &mut random);
            let mut live = Live::single_shot();
            live.add(with_streamliners(program, &mut random)).unwrap();
            Query::new(program, expected, mode, base, &mut random)
                .check(&mut live, program, expected);
        }
    }
}
