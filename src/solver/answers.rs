//! The loops over answers: better and better ones, all of them, or those that change the consequences.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::advice::Advisor;
use super::lit::Lit;
use super::options::{Options, Reasoning};
use super::outcome::{Answer, Listener, Outcome, Statistics};
use super::problem::{Model, Problem};
use super::propagate::{Level, Retention};
use super::schedule::{Portfolio, Schedule};
use super::search::Status;
use super::sequence::decision_sequence;
use super::shown::Shown;
use super::strategy::{AnyEngine, Goal, Pool};
use crate::program::Program;

pub struct Answers<'a> {
    program: &'a Program,
    problem: &'a Arc<Problem>,
    options: &'a Options,
    should_stop: &'a dyn Fn() -> bool,
    listener: &'a mut dyn Listener,
    shown: Option<Shown<'a>>,
    atoms: Vec<bool>,
    /// How many more answers are wanted.
    wanted: u64,
    /// Whether the optimum is proven by cores.
    has_core_proof: bool,
    /// The work up to the last turn.
    work: u64,
    pub outcome: Outcome,
}

impl<'a> Answers<'a> {
    pub fn new(
        program: &'a Program,
        problem: &'a Arc<Problem>,
        options: &'a Options,
        should_stop: &'a dyn Fn() -> bool,
        listener: &'a mut dyn Listener,
    ) -> Self {
        let outcome = Outcome::default();
        Self {
            program,
            problem,
            options,
            should_stop,
            listener,
            shown: None,
            atoms: Vec::new(),
            wanted: 0,
            has_core_proof: false,
            work: 0,
            outcome,
        }
    }

    /// Hands out up to `count` ever better answers within `limit`. A count of 0 is no limit.
    pub fn improve(
        &mut self,
        count: u64,
        limit: Option<Vec<i64>>,
        advisor: Option<&'a mut dyn Advisor>,
    ) {
        self.wanted = if count == 0 { u64::MAX } else { count };
        let pool = Pool::new(Goal::Optimum, &self.problem.objective, limit);
        self.outcome.lower_bound = pool.bounds().lower.clone();
        self.pursue(&pool, advisor, false);
        let (bounds, outcome) = (pool.bounds(), &mut self.outcome);
        // Threads may have found better answers than were wanted.
        outcome.exhausted = bounds.is_exhausted
            && bounds
                .best
                .as_ref()
                .is_none_or(|best| best.costs == outcome.costs);
        outcome.interrupted &= !outcome.exhausted;
        outcome.optimum_proven = outcome.exhausted && outcome.models > 0;
        if outcome.optimum_proven {
            self.has_core_proof = outcome.statistics.cores > 0 && bounds.lower >= outcome.costs;
            outcome.lower_bound.clone_from(&outcome.costs);
        }
    }

    /// Hands out up to `count` answers within `limit`, or their consequences.
    pub fn collect(
        &mut self,
        count: u64,
        limit: Option<Vec<i64>>,
        advisor: Option<&'a mut dyn Advisor>,
    ) {
        self.wanted = if count == 0 { u64::MAX } else { count };
        // A mere bound would have to refute again what the cores have refuted, and might never.
        let goal = if self.has_core_proof {
            Goal::LowerBound
        } else {
            Goal::Model
        };
        let pool = Pool::new(goal, &self.problem.objective, limit);
        let engine = self.pursue(&pool, advisor, count != 1);
        self.outcome.exhausted = pool.bounds().is_exhausted && pool.best().is_none();
        self.outcome.interrupted &= !self.outcome.exhausted;
        if let Some(engine) = engine.filter(|_| pool.is_finished()) {
            self.enumerate(engine, goal == Goal::Model);
        }
    }

    /// Runs the strategies to the pool's goal. Returns the engine that reached it.
    fn pursue(
        &mut self,
        pool: &Pool,
        advisor: Option<&'a mut dyn Advisor>,
        enumerates: bool,
    ) -> Option<AnyEngine<'a>> {
        let (program, problem, options, load) = (
            self.program,
            self.problem,
            self.options,
            self.outcome.statistics.work,
        );
        let tasks = Portfolio {
            program,
            problem,
            options,
            load,
            enumerates,
        }
        .tasks(pool.goal, advisor);
        let schedule = Schedule::new(tasks, &options.tuning);
        schedule.run(pool, options.threads, &mut || {
            let statistics = schedule.statistics();
            self.work = load + statistics.work;
            self.report_news(pool)?;
            self.outcome.interrupted = !pool.is_finished() && self.is_out_of_time(statistics);
            if self.outcome.interrupted {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        let _ = self.report_news(pool);
        self.outcome.statistics += schedule.statistics();
        if let Some(observations) = self.listener.observations() {
            schedule.observe(observations);
        }
        schedule
            .into_strategies()
            .into_iter()
            .find_map(|strategy| strategy.into_engine(pool))
    }

    fn is_out_of_time(&self, more: Statistics) -> bool {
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

    fn report_news(&mut self, pool: &Pool) -> ControlFlow<()> {
        let mut bounds = pool.bounds();
        let (models, mut lower) = (std::mem::take(&mut bounds.unreported), bounds.lower.clone());
        let best = bounds.best.clone();
        drop(bounds);
        for model in models {
            self.report(&model, pool.goal == Goal::Optimum)?;
        }
        // The pool's bound is for better answers than the best.
        best.into_iter()
            .for_each(|best| lower = std::mem::take(&mut lower).min(best.costs.clone()));
        if pool.goal == Goal::Optimum && lower > self.outcome.lower_bound {
            self.listener.lower_bound(&lower);
            self.outcome.lower_bound = lower;
        }
        ControlFlow::Continue(())
    }

    /// Breaks if no more answers are wanted.
    fn report(&mut self, model: &Model, is_improvement: bool) -> ControlFlow<()> {
        if self.wanted == 0 {
            return ControlFlow::Break(());
        }
        let reasoning = if is_improvement {
            Reasoning::AnswerSets
        } else {
            self.options.reasoning
        };
        let shown = self
            .shown
            .get_or_insert_with(|| Shown::new(self.program, self.problem));
        shown.update(&model.values, reasoning);
        self.atoms.clear();
        self.atoms.extend(
            self.problem
                .atoms
                .iter()
                .map(|&lit| model.values.holds(lit)),
        );
        let outcome = &mut self.outcome;
        let decisions = match outcome.models {
            0 => decision_sequence(self.program, self.problem, &model.decisions),
            _ => Vec::new(),
        };
        outcome.models += 1;
        outcome.optimal_models += u64::from(outcome.optimum_proven);
        outcome.costs.clone_from(&model.costs);
        let flow = self.listener.answer(&Answer {
            values: &self.atoms,
            shown: &shown.indices,
            costs: &model.costs,
            optimal: outcome.optimum_proven,
            consequences: shown.consequence_range(reasoning),
            decisions: &decisions,
            work: self.work,
        });
        outcome.interrupted |= flow.is_break();
        self.wanted = if flow.is_break() { 0 } else { self.wanted - 1 };
        if self.wanted == 0 {
            ControlFlow::Break(())
        } else {
            flow
        }
    }

    /// One engine goes on alone, as only it knows which models it has passed. `is_at_model` if it holds a reported one.
    fn enumerate(&mut self, mut engine: AnyEngine<'a>, mut is_at_model: bool) {
        let (before, projection) = (engine.search.statistics(), self.projection());
        engine.search.go_alone();
        loop {
            if is_at_model {
                self.move_on(&mut engine, projection.as_deref());
            }
            // Elimination keeps only some of the models.
            self.outcome.exhausted = engine.search.state().exhausted && before.eliminated == 0;
            if self.wanted == 0 || engine.search.state().exhausted {
                break;
            }
            if self.is_out_of_time(engine.search.statistics().since(before)) {
                self.outcome.interrupted = true;
                break;
            }
            is_at_model = engine.solve(engine.work() + self.options.tuning.slice) == Status::Model;
            if is_at_model {
                let _ = self.report(&Model::new(self.problem, engine.search.values()), false);
            }
        }
        self.outcome.statistics += Statistics::since(engine.search.statistics(), before);
    }

    fn move_on(&self, engine: &mut AnyEngine<'a>, projection: Option<&[Lit]>) {
        match (&self.shown, projection) {
            (Some(shown), _) if self.options.reasoning != Reasoning::AnswerSets => {
                engine.search.backtrack(Level::ROOT);
                engine
                    .search
                    .state_mut()
                    .add_clause(&shown.news(self.options.reasoning), Retention::default());
            }
            (_, Some(projection)) => engine.search.skip_projection(projection),
            _ => engine.search.skip_model(),
        }
    }

    fn projection(&self) -> Option<Vec<Lit>> {
        self.options
            .project
            .then(|| match &self.program.projection {
                Some(atoms) => atoms
                    .iter()
                    .map(|atom| self.problem.lit(atom.positive()))
                    .collect(),
                None => self.problem.outputs.clone(),
            })
    }
}
