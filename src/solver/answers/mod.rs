//! One call of the solver: ever better answers, all of them, or those that change the consequences.

mod consequences;
mod enumerate;
mod report;
mod shown;

use std::ops::ControlFlow;
use std::sync::Arc;

use self::enumerate::enumerate;
pub use self::report::Report;
pub use self::shown::Shown;
use super::advice::Advisor;
use super::demands::Demands;
use super::engines::Engines;
use super::halt::Halt;
use super::lit::Lit;
use super::options::{OptMode, OptStrategy, Reasoning};
use super::schedule::{Portfolio, Schedule};
use super::strategy::{Goal, Pool, Strategy};

pub struct Call<'a> {
    pub report: Report<'a>,
    pub demands: Arc<Demands>,
    /// `None` if nothing is to be kept.
    pub engines: Option<&'a Engines>,
    pub halt: &'a Halt,
    pub advisor: Option<Box<dyn Advisor>>,
    /// Where there is no answer: the assumptions that are to blame, if that is known.
    pub failed: Option<Vec<Lit>>,
}

impl<'a> Call<'a> {
    pub fn run(&mut self) {
        let Report {
            problem, options, ..
        } = self.report;
        let optimizes = !problem.objective.is_empty() && options.opt_mode != OptMode::Enum;
        let reasons = options.reasoning.is_consequences();
        let count = options.models.unwrap_or(u64::from(!optimizes && !reasons));
        let limit = problem.objective.complete_bound(&options.cost_bound);
        // Advice would be decided before the atoms that are to be minimal.
        self.advisor
            .take_if(|_| options.reasoning == Reasoning::Minimal);
        if !optimizes {
            self.collect(count, limit, Goal::Model);
        } else if !reasons && options.opt_mode == OptMode::Opt {
            self.improve(count, limit);
        } else {
            // What is learned under a strict bound excludes the optimal answers, so those take a fresh search.
            let is_proof_by_cores = self.improve(0, limit);
            if self.report.outcome.optimum_proven && self.report.wanted > 0 {
                // A mere bound would have to refute again what the cores have refuted, and might never.
                let goal = if is_proof_by_cores {
                    Goal::LowerBound
                } else {
                    Goal::Model
                };
                self.collect(count, Some(self.report.outcome.costs.clone()), goal);
            } else if self.report.outcome.optimum_proven {
                (
                    self.report.outcome.exhausted,
                    self.report.outcome.interrupted,
                ) = (false, true);
            }
        }
    }

    /// Hands out up to `count` ever better answers within `limit`. Returns whether cores have proved the optimum.
    fn improve(&mut self, count: u64, mut limit: Option<Vec<i64>>) -> bool {
        self.report.want(count);
        let objective = &self.report.problem.objective;
        // What choices cost at least is known without search, but is news to the listener.
        if !objective.choices.is_empty() {
            self.report.listener.lower_bound(&objective.offsets);
        }
        self.report
            .outcome
            .lower_bound
            .clone_from(&objective.offsets);
        let mut has_clauses = false;
        let pool = loop {
            let mut pool = Pool::new(Goal::Optimum, objective, limit);
            let strategies = self.pursue(&mut pool, false);
            self.put_back(strategies);
            if self.report.clauses.is_empty() || self.report.wanted == 0 {
                break pool;
            }
            // The engines may have eliminated what the listener's clauses speak of, so new ones go on from here.
            Arc::make_mut(&mut self.demands).add_clauses(self.report.clauses.drain(..));
            (limit, has_clauses) = (Some(Pool::just_below(&self.report.outcome.costs)), true);
        };
        Arc::make_mut(&mut self.demands).add_clauses(self.report.clauses.drain(..));
        let (bounds, outcome) = (pool.bounds(), &mut self.report.outcome);
        // Threads may have found better answers than were wanted.
        outcome.exhausted = bounds.is_exhausted
            && bounds
                .best
                .as_ref()
                .is_none_or(|best| best.costs == outcome.costs);
        outcome.interrupted &= !outcome.exhausted;
        outcome.optimum_proven = outcome.exhausted && outcome.models > 0;
        let is_proof_by_cores =
            !has_clauses && outcome.statistics.cores > 0 && bounds.lower >= outcome.costs;
        if outcome.optimum_proven {
            // Under `usc` the listener hears the bound reach the optimum, whichever strategy has proved it.
            if self.report.options.opt_strategy == OptStrategy::Usc
                && outcome.lower_bound < outcome.costs
            {
                self.report.listener.lower_bound(&outcome.costs);
            }
            outcome.lower_bound.clone_from(&outcome.costs);
        }
        is_proof_by_cores
    }

    /// Hands out up to `count` answers within `limit`, or their consequences.
    fn collect(&mut self, count: u64, limit: Option<Vec<i64>>, goal: Goal) {
        self.report.want(count);
        let mut pool = Pool::new(goal, &self.report.problem.objective, limit);
        let mut strategies = self.pursue(&mut pool, count != 1 || goal == Goal::LowerBound);
        let outcome = &mut self.report.outcome;
        outcome.exhausted = pool.bounds().is_exhausted && pool.best().is_none();
        outcome.interrupted &= !outcome.exhausted;
        let mut finished = strategies
            .iter_mut()
            .flatten()
            .filter(|_| pool.is_finished());
        if let Some(engine) = finished.find_map(|strategy| strategy.winner(&pool)) {
            enumerate(engine, goal == Goal::Model, &mut self.report);
        }
        self.put_back(strategies);
    }

    /// Runs the strategies to the pool's goal.
    fn pursue(&mut self, pool: &mut Pool, enumerates: bool) -> Vec<Option<Box<dyn Strategy + 'a>>> {
        let report = &mut self.report;
        pool.records_decisions = report.options.records_decisions;
        let portfolio = Portfolio {
            program: report.program,
            demands: Arc::clone(&self.demands),
            // Under a bound from the start, nothing general would be learned.
            engines: self.engines.filter(|_| pool.bounds().limit.is_none()),
            options: report.options,
            halt: self.halt,
            seed: report.options.seed,
            load: report.outcome.statistics.work,
            enumerates,
        };
        let schedule = Schedule::new(
            portfolio.tasks(pool.goal, self.advisor.take()),
            &report.options.tuning,
        );
        let mut work = 0;
        schedule.run(pool, report.options.threads, &mut || {
            let statistics = schedule.statistics();
            work = statistics.work;
            report_news(pool, report, work)?;
            report.outcome.interrupted = !pool.is_finished() && report.is_out_of_time(statistics);
            if report.outcome.interrupted {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        let _ = report_news(pool, report, work);
        report.outcome.statistics += schedule.statistics();
        if let Some(observations) = report.listener.observations() {
            schedule.observe(observations);
        }
        self.failed = pool.bounds().failed.take();
        let tried = std::mem::take(&mut pool.bounds().streamliners);
        for (all, new) in report.outcome.streamliners.iter_mut().zip(tried) {
            (all.answers, all.fate) = (all.answers + new.answers, new.fate);
        }
        schedule.into_strategies()
    }

    fn put_back(&self, strategies: Vec<Option<Box<dyn Strategy + 'a>>>) {
        for (place, strategy) in strategies.into_iter().enumerate() {
            if let Some((engines, engine)) =
                self.engines.zip(strategy.and_then(Strategy::into_engine))
            {
                engines.put_back(place, engine);
            }
        }
    }
}

fn report_news(pool: &Pool, report: &mut Report<'_>, work: u64) -> ControlFlow<()> {
    let mut bounds = pool.bounds();
    let (models, lowers) = (
        std::mem::take(&mut bounds.unreported),
        std::mem::take(&mut bounds.unreported_lower),
    );
    drop(bounds);
    for model in models {
        report.answer(&model, pool.goal == Goal::Optimum, work)?;
    }
    for lower in lowers.into_iter().filter(|_| pool.goal == Goal::Optimum) {
        // The pool's bound is for better answers than the best.
        let best = pool.best().map(|best| best.costs.clone());
        let reported = (report.outcome.models > 0).then(|| report.outcome.costs.clone());
        report.lower_bound(best.or(reported).into_iter().fold(lower, Ord::min));
    }
    ControlFlow::Continue(())
}
