//! Large neighbourhood search: keeps most guesses of the best answer, and solves what is left as a problem of its own.
//!
//! Bandits choose how each neighbourhood is drawn and solved, and sizes adapt so that about half are solved to the end.
//! Another answer of the same costs is taken too, so that the search drifts over plateaus.

mod batch;
mod chain;
mod shapes;

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use self::batch::{Batch, MOST_NEIGHBOURHOODS};
use self::shapes::{Shape, Shapes, is_shape};
use super::bandit::{Bandit, Pull};
use super::branch_and_bound::BranchAndBound;
use super::contract::Strategy;
use super::cores::Cores;
use super::pool::{Goal, Pool};
use super::reward::Reward;
use super::rounds::BRANCHINGS;
use crate::program::groups::Grouping;
use crate::solver::config::Config;
use crate::solver::engine::Checked;
use crate::solver::lit::{Lit, Table, Var};
use crate::solver::observations::Observations;
use crate::solver::options::Neighbourhood;
use crate::solver::outcome::Statistics;
use crate::solver::problem::{Model, Problem};
use crate::solver::trail::Restriction;

/// The share of the guesses that the first neighbourhood frees.
const FIRST_SHARE: f64 = 0.02;
/// A batch takes about this many times the work of propagating what all its neighbourhoods keep.
const DILUTION: f64 = 10.0;

/// About what it takes to build and search a neighbourhood, for each of its variables.
const WORK_PER_VARIABLE: u64 = 100;
const LEAST_AFFORDABLE: u64 = 1_000_000;

// The alternatives of each choice, with their identifiers in policies.
const WIDENINGS: [(bool, &str); 2] = [(true, "widen:groups"), (false, "widen:none")];
const KEEPINGS: [(bool, &str); 2] = [(true, "keep:all"), (false, "keep:true")];
const SOLVERS: [(bool, &str); 2] = [(false, "solve:bb"), (true, "solve:usc")];

/// Whether `id` stands for a kind of neighbourhood, or a way of branching, that this release has.
pub fn is_neighbourhood(id: &str) -> bool {
    let fixed = KEEPINGS
        .iter()
        .chain(&SOLVERS)
        .chain(&WIDENINGS)
        .map(|kind| kind.1)
        .chain(BRANCHINGS.map(|kind| kind.1));
    is_shape(id) || fixed.into_iter().any(|known| known == id)
}

pub struct Neighbourhoods {
    problem: Arc<Problem>,
    config: Config,
    batch: Batch,
    /// The neighbourhoods of the batch that are still to be solved.
    plans: VecDeque<Plan>,
    /// The work that a neighbourhood usually takes.
    usual_work: f64,
    /// For each `Restriction` in turn.
    numbers: Table<Var, Var>,
    current: Model,
    random: fastrand::Rng,
    shapes: Shapes,
    shape: Bandit<Shape>,
    /// Whether the neighbourhood takes in whole groups, such as all steps of a patient's visit.
    widening: Bandit<bool>,
    /// Whether guesses outside the neighbourhood stay false, besides staying true.
    keeps_false: Bandit<bool>,
    uses_cores: Bandit<bool>,
    reward: Reward,
    /// The neighbourhoods since the last gain.
    failures: u64,
    statistics: Statistics,
}

/// How one neighbourhood was drawn, and is to be solved.
struct Plan {
    index: usize,
    shape: Pull<Shape>,
    widening: Pull<bool>,
    keeps_false: Pull<bool>,
    uses_cores: Pull<bool>,
    size: f64,
    work: u64,
}

impl Neighbourhoods {
    pub fn new(
        problem: &Arc<Problem>,
        groupings: Vec<Grouping>,
        known: &BTreeMap<String, Neighbourhood>,
        first: Arc<Model>,
        config: &Config,
    ) -> Self {
        let shapes = Shapes::new(
            problem,
            groupings,
            &first.values,
            &config.tuning,
            config.seed,
        );
        let mut batch = Batch::new(problem, &shapes.guesses, config);
        batch.begin(&[Vec::new()], false);
        // Where the guesses that hold settle the others, there is only one way to keep them.
        let open = batch.enter(0, &first.values);
        let is_settled = 10 * batch.any_change(&open, &first.values).len() <= shapes.chosen.len();
        let trial = config.tuning.lns_work + problem.var_count() as u64;
        Self {
            shape: Bandit::new(shapes.all(), known, trial),
            widening: Bandit::new(WIDENINGS.to_vec(), known, trial),
            keeps_false: Bandit::new(KEEPINGS[usize::from(is_settled)..].to_vec(), known, trial),
            uses_cores: Bandit::new(SOLVERS.to_vec(), known, trial),
            reward: Reward::new(first.costs.len()),
            problem: Arc::clone(problem),
            config: Config {
                eliminates: false,
                shares: false,
                ..config.clone()
            },
            batch,
            plans: VecDeque::new(),
            usual_work: config.tuning.lns_work as f64,
            numbers: Table::new(problem.var_count(), Lit::TRUE.var()),
            random: fastrand::Rng::with_seed(config.seed),
            current: Model {
                decisions: Vec::new(),
                ..Arc::unwrap_or_clone(first)
            },
            shapes,
            failures: 0,
            statistics: Statistics::default(),
        }
    }

    /// Draws enough neighbourhoods to be worth what they keep in common.
    fn draw(&mut self, pool: &Pool) {
        let count = (DILUTION * self.batch.common_work as f64 / self.usual_work) as usize;
        // At first the bandits need to hear of each few.
        let count = count
            .min(4 + self.statistics.neighbourhoods as usize / 4)
            .clamp(1, MOST_NEIGHBOURHOODS);
        let (keeps_false, mut neighbourhoods) = (self.keeps_false.pull(), Vec::new());
        self.shapes.centre_on(&self.current.values);
        for index in 0..count {
            let (shape, widening, uses_cores) = (
                self.shape.pull(),
                self.widening.pull(),
                self.uses_cores.pull(),
            );
            let usual = FIRST_SHARE * self.shapes.chosen.len() as f64 + 2.0;
            let size = usual * shape.size * widening.size * keeps_false.size * uses_cores.size;
            let before = self.shapes.work;
            neighbourhoods.push(self.shapes.draw(
                shape.value,
                widening.value,
                size.ceil() as usize,
                keeps_false.value,
                &self.current.values,
                pool,
            ));
            let work = self.shapes.work - before;
            let keeps_false = keeps_false.shared_by(count);
            self.plans.push_back(Plan {
                index,
                shape,
                widening,
                keeps_false,
                uses_cores,
                size,
                work,
            });
        }
        self.batch.begin(&neighbourhoods, keeps_false.value);
    }

    /// Moves to the best other model that it finds over the `open` variables. Returns the costs before that, and whether it
    /// searched to the end.
    fn solve_rest(&mut self, open: Vec<Var>, uses_cores: bool) -> (Option<Vec<i64>>, bool) {
        let (limit, paid) = (self.current.costs.clone(), self.batch.host.paid());
        let (tuning, host) = (&self.config.tuning, &self.batch.host);
        let changes = self.batch.any_change(&open, &self.current.values);
        let mut residual =
            Restriction::reusing(&host.assignment, open, std::mem::take(&mut self.numbers));
        let mut part = residual.problem(&self.problem, host, paid, &changes, tuning);
        // Neither the default signs nor those of the answer do better everywhere.
        if self.random.bool() {
            part.phases = residual.restrict(&self.current.values);
        }
        let part = Arc::new(part);
        let pool = Pool::new(Goal::Optimum, &part.objective, Some(limit));
        self.config.seed = self.config.seed.wrapping_add(1);
        let mut strategy: Box<dyn Strategy> = match uses_cores {
            true => Box::new(Cores::new(&part, &self.config, false)),
            false => Box::new(BranchAndBound::new(
                Checked::cdcl(&part, None, &self.config),
                Statistics::default(),
                &BTreeMap::new(),
            )),
        };
        let allowed = tuning
            .lns_work
            .max(WORK_PER_VARIABLE / 2 * part.var_count() as u64);
        let allowed = allowed + allowed * self.failures / tuning.lns_patience;
        let start = strategy.statistics().work;
        let mut deadline = start + allowed;
        while !pool.is_finished()
            && strategy.statistics().work < deadline
            && !self.config.halt.is_raised()
        {
            let is_better = strategy.run(&pool, allowed / 4 + 1) > 0.0
                && pool
                    .best()
                    .is_some_and(|best| best.costs < self.current.costs);
            if is_better && !uses_cores {
                deadline =
                    (strategy.statistics().work + allowed / 2).clamp(deadline, start + 4 * allowed);
            }
        }
        self.statistics += Statistics {
            cores: 0,
            ..strategy.statistics()
        };
        self.statistics.work += residual.work;
        self.numbers = residual.numbers;
        let before = pool.best().map(|best| {
            let values = residual.open.iter().zip(best.values.iter().skip(1));
            values.for_each(|(&var, &value)| self.current.values[var] = value);
            std::mem::replace(&mut self.current.costs, best.costs.clone())
        });
        (before, pool.is_finished())
    }

    /// Solves one neighbourhood.
    fn step(&mut self, plan: Plan) {
        let before = self.statistics().work;
        let open = self.batch.enter(plan.index, &self.current.values);
        if self.config.halt.is_raised() {
            return;
        }
        // One that is far too large counts as a failure, until its price is small beside the work so far.
        let price = WORK_PER_VARIABLE * open.len() as u64;
        let is_affordable = price <= LEAST_AFFORDABLE.max(before / 4);
        let (old_costs, is_solved) = if is_affordable {
            self.solve_rest(open, plan.uses_cores.value)
        } else {
            (None, false)
        };
        let spared = if is_affordable { 0 } else { price };
        let growth = match is_solved {
            true => f64::from(u8::from(plan.size < self.shapes.chosen.len() as f64)),
            false => -f64::from(u8::from(plan.size > 1.0)),
        };
        let is_better = old_costs
            .as_ref()
            .is_some_and(|old| self.current.costs < *old);
        self.failures = if is_better { 0 } else { self.failures + 1 };
        let gain = old_costs.map_or(0.0, |old| self.reward.of(&self.current.costs, &old));
        let common = if plan.index == 0 {
            self.batch.common_work
        } else {
            0
        };
        let work = (self.statistics().work - before - common + plan.work + 1) as f64;
        self.usual_work += (work - self.usual_work) / 16.0;
        self.shape.reward(plan.shape, gain, work, growth);
        self.widening
            .reward(plan.widening, gain, work, growth / 2.0);
        self.keeps_false
            .reward(plan.keeps_false, gain, work + spared as f64, growth / 2.0);
        self.uses_cores
            .reward(plan.uses_cores, gain, work, growth / 2.0);
        self.statistics.neighbourhoods += 1;
    }
}

impl Strategy for Neighbourhoods {
    /// Only the best answer of a turn is offered, since reporting one takes longer than finding it.
    fn run(&mut self, pool: &Pool, work: u64) -> f64 {
        if let Some(best) = pool.best().filter(|best| best.costs < self.current.costs) {
            self.current = Model {
                decisions: Vec::new(),
                ..Arc::unwrap_or_clone(best)
            };
            self.plans.clear();
        }
        let (work_limit, first) = (self.statistics().work + work, self.current.costs.clone());
        while self.statistics().work < work_limit && !self.config.halt.is_raised() {
            match self.plans.pop_front() {
                Some(plan) => self.step(plan),
                None => self.draw(pool),
            }
        }
        (self.current.costs < first && pool.offer(self.current.clone())).into()
    }

    fn observe(&self, Observations { neighbourhoods, .. }: &mut Observations) {
        self.shape.observe(neighbourhoods);
        self.widening.observe(neighbourhoods);
        self.keeps_false.observe(neighbourhoods);
        self.uses_cores.observe(neighbourhoods);
    }

    fn statistics(&self) -> Statistics {
        Statistics {
            work: self.statistics.work + self.batch.host.work + self.shapes.work,
            ..self.statistics
        }
    }
}
