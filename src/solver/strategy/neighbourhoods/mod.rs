//! Large neighbourhood search: keeps most guesses of the best answer, and solves what is left as a problem of its own.
//!
//! Bandits choose how each neighbourhood is drawn and solved, and sizes adapt so that about half are solved to the end.
//! Another answer of the same costs is taken too, so that the search drifts over plateaus.

mod chain;
mod shapes;

use std::collections::BTreeMap;
use std::sync::Arc;

use self::shapes::{Shape, Shapes, is_shape};
use super::bandit::Bandit;
use super::branch_and_bound::BranchAndBound;
use super::contract::Strategy;
use super::cores::Cores;
use super::pool::{Goal, Pool};
use super::reward::Reward;
use super::rounds::BRANCHINGS;
use crate::program::groups::Grouping;
use crate::solver::cdcl::Cdcl;
use crate::solver::config::Config;
use crate::solver::engine::Checked;
use crate::solver::observations::Observations;
use crate::solver::options::Neighbourhood;
use crate::solver::outcome::Statistics;
use crate::solver::problem::{Model, Problem};
use crate::solver::propagate::Propagation;
use crate::solver::trail::Restriction;
use crate::solver::trail::{Level, Reason};

/// The share of the guesses that the first neighbourhood frees.
const FIRST_SHARE: f64 = 0.08;

/// After so many neighbourhoods without a gain worse answers are taken, up to this many times the heat above the record.
const FAILURES_BEFORE_HEAT: u64 = 10;
const HEAT_CEILING: f64 = 3.0;

// The alternatives of each choice, with their identifiers in policies.
const WIDENINGS: [&str; 2] = ["widen:groups", "widen:none"];
const KEEPINGS: [(bool, &str); 2] = [(true, "keep:all"), (false, "keep:true")];
const SOLVERS: [(bool, &str); 2] = [(false, "solve:bb"), (true, "solve:usc")];

/// Whether `id` stands for a kind of neighbourhood, or a way of branching, that this release has.
pub fn is_neighbourhood(id: &str) -> bool {
    let fixed = KEEPINGS
        .iter()
        .chain(&SOLVERS)
        .map(|kind| kind.1)
        .chain(WIDENINGS)
        .chain(BRANCHINGS.map(|kind| kind.1));
    is_shape(id) || fixed.into_iter().any(|known| known == id)
}

pub struct Neighbourhoods {
    problem: Arc<Problem>,
    config: Config,
    /// Propagates what is kept.
    host: Propagation,
    current: Arc<Model>,
    /// The lowest costs so far. Those of `current` may be a little higher.
    record: Vec<i64>,
    random: fastrand::Rng,
    shapes: Shapes,
    shape: Bandit<Shape>,
    /// The key, if the neighbourhood takes in whole groups of it.
    widening: Bandit<Option<usize>>,
    /// Whether guesses outside the neighbourhood stay false, besides staying true.
    keeps_false: Bandit<bool>,
    uses_cores: Bandit<bool>,
    reward: Reward,
    /// The neighbourhoods since the last gain.
    failures: u64,
    statistics: Statistics,
}

/// How one neighbourhood went.
struct Attempt {
    model: Option<Model>,
    is_solved: bool,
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
        let mut host = Propagation::new(problem, &config.tuning, &config.halt);
        host.settle();
        let trial = config.tuning.lns_work + problem.var_count() as u64;
        let widenings = shapes.key.map(|key| (Some(key), WIDENINGS[0]));
        let mut search = Self {
            shape: Bandit::new(shapes.all(), known, trial),
            widening: Bandit::new(
                widenings
                    .into_iter()
                    .chain([(None, WIDENINGS[1])])
                    .collect(),
                known,
                trial,
            ),
            keeps_false: Bandit::new(KEEPINGS[1..].to_vec(), known, trial),
            uses_cores: Bandit::new(SOLVERS.to_vec(), known, trial),
            reward: Reward::new(first.costs.len()),
            problem: Arc::clone(problem),
            config: Config {
                eliminates: false,
                shares: false,
                ..config.clone()
            },
            host,
            record: first.costs.clone(),
            random: fastrand::Rng::with_seed(config.seed),
            current: first,
            shapes,
            failures: 0,
            statistics: Statistics::default(),
        };
        search.keep(&vec![false; problem.guesses.len()], false);
        let open = search
            .shapes
            .guesses
            .iter()
            .filter(|&&lit| search.host.assignment.is_open(lit));
        if 10 * open.count() > search.shapes.chosen.len() {
            search.keeps_false = Bandit::new(KEEPINGS.to_vec(), known, trial);
        }
        search
    }

    fn move_to(&mut self, model: Arc<Model>) {
        self.shapes.centre_on(&model.values);
        self.current = model;
    }

    /// Gives the guesses that are not free their present values, and propagates.
    fn keep(&mut self, is_free: &[bool], keeps_false: bool) {
        self.host.backtrack(Level::ROOT);
        let assignment = &mut self.host.assignment;
        for (&guess, _) in self
            .shapes
            .guesses
            .iter()
            .zip(is_free)
            .filter(|(_, is_free)| !**is_free)
        {
            let holds = self.current.values.holds(guess);
            match assignment.level() {
                _ if !assignment.is_open(guess) || !holds && !keeps_false => {}
                Level::ROOT => assignment.decide(guess.with_value(holds)),
                _ => assignment.assign(guess.with_value(holds), Reason::Decision),
            }
        }
        let is_consistent = self.host.expand().is_ok();
        debug_assert!(is_consistent, "a part of a model has no conflict");
    }

    /// Looks for the best other model under what is kept. `overhead` is the work that it took to get here.
    fn solve_rest(&mut self, uses_cores: bool, limit: Vec<i64>, overhead: u64) -> Attempt {
        let (tuning, values) = (&self.config.tuning, &self.current.values);
        let open = self
            .shapes
            .guesses
            .iter()
            .filter(|&&guess| self.host.assignment.is_open(guess));
        let changes: Vec<_> = open
            .map(|&guess| guess.with_value(!values.holds(guess)))
            .collect();
        let mut residual = Restriction::new(&self.host.assignment);
        let part = Arc::new(residual.problem(&self.problem, &self.host, &changes, tuning));
        let pool = Pool::new(Goal::Optimum, &part.objective, Some(limit));
        self.config.seed = self.config.seed.wrapping_add(1);
        let mut strategy: Box<dyn Strategy> = match uses_cores {
            true => Box::new(Cores::new(&part, &self.config, false)),
            false => Box::new(BranchAndBound::new(
                Checked::new(Cdcl::new(&part, None, &self.config), &part, &self.config),
                Statistics::default(),
                &BTreeMap::new(),
            )),
        };
        let allowed = tuning.lns_work.max(2 * overhead);
        let allowed = allowed + allowed * self.failures / tuning.lns_patience;
        let mut deadline = allowed;
        while !pool.is_finished()
            && strategy.statistics().work < deadline
            && !self.config.halt.is_raised()
        {
            let is_better = strategy.run(&pool, allowed / 4 + 1) > 0.0
                && pool
                    .best()
                    .is_some_and(|best| best.costs < self.current.costs);
            if is_better && !uses_cores {
                deadline = (strategy.statistics().work + allowed / 2).clamp(deadline, 4 * allowed);
            }
        }
        self.statistics += Statistics {
            cores: 0,
            ..strategy.statistics()
        };
        self.statistics.work += residual.work;
        Attempt {
            model: pool.best().map(|best| Model {
                values: residual.into_embedding().extend(&best.values),
                costs: best.costs.clone(),
                decisions: Vec::new(),
            }),
            is_solved: pool.is_finished(),
        }
    }

    /// The most that the next answer may cost. Where gains have dried up, that is a little more than now.
    fn tolerated(&mut self) -> Vec<i64> {
        let mut limit = self.current.costs.clone();
        let level = limit.len() - 1;
        if self.failures > FAILURES_BEFORE_HEAT {
            let heat = self.reward.usual[level] * self.config.tuning.lns_heat;
            let ceiling = self.record[level] + (heat * HEAT_CEILING) as i64;
            limit[level] = (limit[level] + (-heat * self.random.f64().max(0.01).ln()) as i64)
                .min(ceiling)
                .max(limit[level]);
        }
        limit
    }

    fn step(&mut self, pool: &Pool) -> bool {
        if let Some(best) = pool.best().filter(|best| best.costs < self.record) {
            self.record.clone_from(&best.costs);
            self.move_to(best);
        }
        let before = self.statistics().work;
        let (shape, widening) = (self.shape.choose(), self.widening.choose());
        let (keeps_false, uses_cores) = (self.keeps_false.choose(), self.uses_cores.choose());
        let all = self.shapes.chosen.len();
        let size =
            (FIRST_SHARE * all as f64 + 2.0) * shape.1 * widening.1 * keeps_false.1 * uses_cores.1;
        let mut is_free =
            self.shapes
                .draw(shape.0, size.ceil() as usize, &self.current.values, pool);
        widening
            .0
            .into_iter()
            .for_each(|key| self.shapes.widen(key, &mut is_free));
        self.shapes
            .free_dependents(&self.current.values, &mut is_free);
        self.keep(&is_free, keeps_false.0);
        if self.config.halt.is_raised() {
            return false;
        }
        let limit = self.tolerated();
        let attempt = self.solve_rest(uses_cores.0, limit, self.statistics().work - before);
        let growth = match attempt.is_solved {
            true => f64::from(u8::from(size < all as f64)),
            false => -f64::from(u8::from(size > 1.0)),
        };
        let gain = attempt.model.as_ref().map_or(0.0, |model| {
            self.reward.of(&model.costs, &self.current.costs)
        });
        let work = (self.statistics().work - before) as f64;
        self.shape.reward(gain, work, growth);
        self.widening.reward(gain, work, growth / 2.0);
        self.keeps_false.reward(gain, work, growth / 2.0);
        self.uses_cores.reward(gain, work, growth / 2.0);
        self.statistics.neighbourhoods += 1;
        self.failures += 1;
        let Some(model) = attempt.model else {
            return false;
        };
        let is_better = model.costs < self.record && pool.offer(model.clone());
        self.record = std::mem::take(&mut self.record).min(model.costs.clone());
        self.failures *= u64::from(!is_better);
        self.move_to(Arc::new(model));
        is_better
    }
}

impl Strategy for Neighbourhoods {
    fn run(&mut self, pool: &Pool, work: u64) -> f64 {
        let work_limit = self.statistics().work + work;
        while self.statistics().work < work_limit && !self.config.halt.is_raised() {
            if self.step(pool) {
                return 1.0;
            }
        }
        0.0
    }

    fn observe(&self, Observations { neighbourhoods, .. }: &mut Observations) {
        self.shape.observe(neighbourhoods);
        self.widening.observe(neighbourhoods);
        self.keeps_false.observe(neighbourhoods);
        self.uses_cores.observe(neighbourhoods);
    }

    fn statistics(&self) -> Statistics {
        Statistics {
            work: self.statistics.work + self.host.work + self.shapes.work,
            ..self.statistics
        }
    }
}
