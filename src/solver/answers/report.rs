//! Turns models into answers for the listener, and keeps the outcome of a call.

use std::ops::ControlFlow;

use super::consequences::Consequences;
use super::shown::Shown;
use crate::program::Program;
use crate::solver::lit::Lit;
use crate::solver::options::{OptMode, Options, Reasoning};
use crate::solver::outcome::{Answer, Listener, Outcome, Statistics};
use crate::solver::problem::{Model, Problem};
use crate::solver::sequence::decision_sequence;

pub struct Report<'a> {
    pub program: &'a Program,
    pub problem: &'a Problem,
    pub options: &'a Options,
    pub should_stop: &'a dyn Fn() -> bool,
    pub listener: &'a mut dyn Listener,
    /// Built at the first answer.
    pub shown: &'a mut Option<Shown>,
    pub consequences: Option<Consequences>,
    /// How many more answers are wanted.
    pub wanted: u64,
    /// The listener's clauses that the search has not yet taken in.
    pub clauses: Vec<Vec<Lit>>,
    pub outcome: Outcome,
}

impl Report<'_> {
    /// A count of 0 is no limit.
    pub fn want(&mut self, count: u64) {
        self.wanted = if count == 0 { u64::MAX } else { count };
    }

    /// `more` has been counted since the outcome's statistics.
    pub fn is_out_of_time(&self, more: Statistics) -> bool {
        let mut all = self.outcome.statistics;
        all += more;
        let is_reached =
            |(conflicts, restarts)| all.conflicts >= conflicts || all.restarts >= restarts;
        self.options
            .work_limit
            .is_some_and(|limit| all.work > limit)
            || self.options.solve_limit.is_some_and(is_reached)
            || (self.should_stop)()
    }

    pub fn lower_bound(&mut self, lower: Vec<i64>) {
        if lower > self.outcome.lower_bound {
            self.listener.lower_bound(&lower);
            self.outcome.lower_bound = lower;
        }
    }

    /// `work` has been done since the outcome's statistics. Breaks if the search must not simply go on.
    pub fn answer(&mut self, model: &Model, is_improvement: bool, work: u64) -> ControlFlow<()> {
        if self.wanted == 0 || !self.clauses.is_empty() {
            return ControlFlow::Break(());
        }
        let Self {
            program,
            problem,
            options,
            ..
        } = *self;
        let shown: Vec<_> = if options.reasoning.is_consequences() && !is_improvement {
            let is_brave = options.reasoning == Reasoning::Brave;
            let consequences = self.consequences.get_or_insert_with(|| {
                Consequences::new(problem, options.projected(program), is_brave)
            });
            consequences.update(&model.values);
            consequences.indices(problem).collect()
        } else {
            let shown = self
                .shown
                .get_or_insert_with(|| Shown::new(program, problem));
            shown.indices(&model.values).collect()
        };
        let values: Vec<_> = problem
            .atoms
            .iter()
            .map(|&lit| model.values.holds(lit))
            .collect();
        let outcome = &mut self.outcome;
        let decisions = match outcome.models {
            0 if options.records_decisions => decision_sequence(program, problem, &model.decisions),
            _ => Vec::new(),
        };
        outcome.models += 1;
        outcome.optimal_models += u64::from(outcome.optimum_proven);
        outcome.costs.clone_from(&model.costs);
        let flow = self.listener.answer(&Answer {
            program,
            values: &values,
            shown: &shown,
            costs: &model.costs,
            optimal: outcome.optimum_proven,
            consequences: self.consequences.as_ref().map(Consequences::range),
            decisions: &decisions,
            work: outcome.statistics.work + work,
        });
        let enough = &options.opt_stop;
        let is_good_enough = !enough.is_empty()
            && options.opt_mode != OptMode::Enum
            && !model.costs.is_empty()
            && model.costs.iter().take(enough.len()).le(enough);
        let stops = flow.is_break() || is_good_enough;
        outcome.interrupted |= stops;
        self.wanted = if stops { 0 } else { self.wanted - 1 };
        let clauses = self.listener.clauses().into_iter();
        self.clauses.extend(
            clauses.map(|clause| clause.iter().map(|&literal| problem.lit(literal)).collect()),
        );
        match self.wanted > 0 && self.clauses.is_empty() {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(()),
        }
    }
}
