//! Search under streamliners (Gomes and Sellmann): constraints that need not hold, each behind a guard.
//!
//! The guards are taken as facts, so that the search gets all that simplification can make of them. Only if no answer is
//! left does an engine assume them, to find a core.

use std::sync::Arc;

use super::subsearch::{Solver, Subsearch};
use crate::solver::cdcl::Cdcl;
use crate::solver::config::Config;
use crate::solver::engine::Checked;
use crate::solver::lit::Lit;
use crate::solver::outcome::{Fate, Statistics, Streamliner};
use crate::solver::problem::Problem;
use crate::solver::propagate::Propagation;
use crate::solver::search::{Search, Status};
use crate::solver::strategy::contract::Strategy;
use crate::solver::strategy::pool::Pool;

/// What is left of its weight after a refutation, and the least that refutations leave.
const DISTRUST: f64 = 0.25;
const LEAST_TRUST: f64 = 0.03;
/// Its weight has halved after this many times `stall-work` without an answer.
const HALVING: f64 = 10.0;

enum Stage<'a> {
    Idle,
    Searching(Box<Subsearch<'a>>),
    /// Looks for the core behind a refutation, until this much work.
    Blaming(Box<Checked<Cdcl>>, u64),
}

pub struct Streamlined<'a> {
    problem: Arc<Problem>,
    config: Config,
    solver: Solver<'a>,
    /// The most trusted first.
    guards: Vec<Lit>,
    streamliners: Vec<Streamliner>,
    stage: Stage<'a>,
    trust: f64,
    last_answer: u64,
    /// Of the stages that have ended.
    past: Statistics,
}

impl<'a> Streamlined<'a> {
    /// In `problem` the `guards` are open.
    pub fn new(
        problem: Arc<Problem>,
        guards: Vec<Lit>,
        solver: Solver<'a>,
        config: &Config,
    ) -> Self {
        let kept = Streamliner {
            fate: Fate::Kept,
            ..Streamliner::default()
        };
        Self {
            streamliners: vec![kept; guards.len()],
            config: Config {
                shares: false,
                ..config.clone()
            },
            problem,
            solver,
            guards,
            stage: Stage::Idle,
            trust: 1.0,
            last_answer: 0,
            past: Statistics::default(),
        }
    }

    /// The positions of the guards that have not been given up.
    fn kept(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.guards.len()).filter(|&at| self.streamliners[at].fate == Fate::Kept)
    }

    /// Ends the stage, and gives up the least trusted guard of `core`, or of all.
    fn give_up(&mut self, core: Option<Vec<Lit>>, fate: Fate) {
        (self.past, self.stage) = (self.statistics(), Stage::Idle);
        let is_blamed = |&at: &usize| {
            core.as_ref()
                .is_none_or(|core| core.contains(&self.guards[at]))
        };
        let blamed = self.kept().rfind(is_blamed);
        // An empty core says that the program itself has no answer.
        let given_up = blamed.map_or_else(|| Vec::from_iter(self.kept()), |at| vec![at]);
        given_up
            .into_iter()
            .for_each(|at| self.streamliners[at].fate = fate);
    }

    /// Begins a search under the guards that propagation has nothing against.
    fn begin(&mut self, pool: &Pool) {
        let mut host = Propagation::new(&self.problem, &self.config.tuning, &self.config.halt);
        let is_possible = host.settle();
        for (&guard, streamliner) in self.guards.iter().zip(&mut self.streamliners) {
            if streamliner.fate == Fate::Kept && !(is_possible && host.try_deciding(guard)) {
                streamliner.fate = Fate::Refuted;
            }
        }
        if self.kept().next().is_some() {
            host.retrace(self.guards.iter().map(|&guard| !guard).collect());
            if !host.halt.is_raised() {
                let (seed, tuning) = (self.past.work, &self.config.tuning);
                let search = Subsearch::new(
                    &self.problem,
                    &mut host,
                    &self.guards,
                    &self.solver,
                    seed,
                    pool,
                    tuning,
                );
                self.stage = Stage::Searching(Box::new(search));
            }
        }
        self.past.work += host.work + self.problem.var_count() as u64;
    }

    fn blame(&mut self, refutation_work: u64) {
        self.trust = LEAST_TRUST.max(self.trust * DISTRUST);
        let assumed: Vec<_> = self.kept().map(|at| self.guards[at]).collect();
        if assumed.len() == 1 {
            return self.give_up(None, Fate::Refuted);
        }
        let mut engine = Checked::cdcl(&self.problem, None, &self.config);
        engine.search.assume(&assumed);
        let deadline = engine.work() + 2 * refutation_work + self.config.tuning.slice;
        (self.past, self.stage) = (self.statistics(), Stage::Blaming(engine, deadline));
    }

    fn search(&mut self, pool: &Pool, work: u64) -> f64 {
        let Stage::Searching(search) = &mut self.stage else {
            return 0.0;
        };
        let (gain, answers) = (search.run(pool, work), std::mem::take(&mut search.answers));
        let kept = self
            .streamliners
            .iter_mut()
            .filter(|it| it.fate == Fate::Kept);
        kept.for_each(|streamliner| streamliner.answers += answers);
        let spent = search.statistics().work;
        if answers > 0 {
            self.last_answer = self.past.work + spent;
        } else if search.is_refuted() {
            self.blame(spent);
        } else if search.is_exhausted() || search.has_stalled(self.config.tuning.stall_work) {
            self.give_up(None, Fate::Widened);
        }
        gain
    }
}

impl Strategy for Streamlined<'_> {
    fn run(&mut self, pool: &Pool, work: u64) -> f64 {
        match &mut self.stage {
            Stage::Idle => self.begin(pool),
            Stage::Searching(_) => {}
            Stage::Blaming(engine, deadline) => match engine.solve(engine.work() + work) {
                Status::Paused if engine.work() < *deadline => {}
                Status::Core(core) => self.give_up(Some(core), Fate::Refuted),
                Status::Exhausted => self.give_up(Some(Vec::new()), Fate::Refuted),
                Status::Paused | Status::Model => self.give_up(None, Fate::Refuted),
            },
        }
        let gain = self.search(pool, work);
        pool.bounds().streamliners.clone_from(&self.streamliners);
        gain
    }

    fn statistics(&self) -> Statistics {
        let mut all = self.past;
        match &self.stage {
            Stage::Idle => {}
            Stage::Searching(search) => all += search.statistics(),
            Stage::Blaming(engine, _) => all += engine.search.statistics(),
        }
        all
    }

    fn weight(&self) -> f64 {
        let fruitless = (self.statistics().work - self.last_answer) as f64;
        let halving = HALVING * self.config.tuning.stall_work as f64;
        self.kept()
            .next()
            .map_or(0.0, |_| self.trust / (1.0 + fruitless / halving))
    }
}
