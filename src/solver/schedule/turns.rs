//! Gives strategies turns by their recent gain, and starves none. With one thread the order depends on work alone.

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::locking::lock;
use crate::solver::observations::Observations;
use crate::solver::options::Tuning;
use crate::solver::outcome::Statistics;
use crate::solver::strategy::{Pool, Strategy};

/// Turns grow to this multiple of the first.
const LONGEST_TURN: u64 = 10;
/// A gain is forgotten over this share of the strategy's work so far.
const MEMORY: f64 = 0.25;
/// A recent gain of this much counts as full success.
const FULL_GAIN: f64 = 0.15;
/// The share of all credit that a full gain wins.
const CREDIT_STEP: f64 = 0.25;
/// The share of all credit that a proof wins.
const PROOF_CREDIT: f64 = 0.6;
/// A task in its opening counts as this far behind, where the others start at 0.
const OPENING_CLOCK: f64 = -1.0;

pub type Builder<'a> = Box<dyn FnOnce(&Pool) -> Option<Box<dyn Strategy + 'a>> + Send + 'a>;

/// A strategy, built at its first turn, which an easy problem never reaches.
pub struct Task<'a> {
    builder: Option<Builder<'a>>,
    strategy: Option<Box<dyn Strategy + 'a>>,
    kind: &'static str,
    share: f64,
    /// For this much of its work it has all turns, or until it finds the first answer.
    opening: u64,
    /// It waits for the first answer, or until the others have done this much work.
    delay: u64,
    first_work: u64,
    /// Its work, each part divided by its weight at the time. The task that is furthest behind is next.
    clock: f64,
    /// From 0 to 1: how much of its recent work has gained. It counts until the first answer.
    success: f64,
    /// Its share of the last gains since the first answer, however long ago they were.
    credit: f64,
    /// Its work when it last found an answer.
    last_answer: u64,
    statistics: Statistics,
}

impl<'a> Task<'a> {
    pub fn new(kind: &'static str, share: f64, builder: Builder<'a>) -> Self {
        Self {
            builder: Some(builder),
            strategy: None,
            kind,
            share,
            opening: 0,
            delay: 0,
            first_work: 0,
            clock: 0.0,
            success: 0.0,
            credit: 0.0,
            last_answer: 0,
            statistics: Statistics::default(),
        }
    }

    pub fn with_opening(self, opening: u64) -> Self {
        Self { opening, ..self }
    }

    /// It goes before all others for about `work`, and what it saves of that is its own.
    pub fn with_head_start(self, work: u64) -> Self {
        Self {
            clock: OPENING_CLOCK - work as f64 / self.share,
            ..self
        }
    }

    /// Its first turn waits until the others have had theirs for as much as `work`.
    pub fn after_paying(self, work: u64) -> Self {
        Self {
            first_work: work,
            ..self
        }
    }

    pub fn after_answer_or(self, delay: u64) -> Self {
        Self { delay, ..self }
    }

    fn is_ready(&self) -> bool {
        self.builder.is_some() || self.strategy.as_ref().is_some_and(|it| it.weight() > 0.0)
    }

    fn is_opening(&self) -> bool {
        self.statistics.work < self.opening
    }

    /// The lowest is next.
    fn rank(&self) -> f64 {
        let next_work = self
            .strategy
            .as_ref()
            .map_or(self.first_work, |it| it.next_work());
        if self.is_opening() {
            OPENING_CLOCK
        } else {
            self.clock + next_work as f64 / self.share
        }
    }

    fn record(
        &mut self,
        strategy: &dyn Strategy,
        least_work: u64,
        gain: f64,
        has_answer: bool,
        tuning: &Tuning,
    ) {
        let statistics = strategy.statistics();
        // One that had nothing to do waits for the first answer. Until then, spare threads would spin on it.
        if least_work > 1 && statistics.work <= self.statistics.work + 1 {
            self.delay = u64::MAX;
        }
        let work = (statistics.work - self.statistics.work).max(least_work) as f64;
        let fading = (-work / (MEMORY * statistics.work as f64 + 1.0)).exp();
        self.success = (self.success * fading + gain / FULL_GAIN).min(1.0);
        let boost = match has_answer {
            true => tuning.credit_boost * self.credit,
            false => tuning.gain_boost * self.success,
        };
        if !self.is_opening() {
            self.clock += work / (self.share * strategy.weight() * (1.0 + boost));
        }
        if gain >= 1.0 {
            self.last_answer = statistics.work;
            if !has_answer {
                self.opening = 0;
            }
        }
        self.statistics = statistics;
    }
}

pub struct Schedule<'a> {
    tasks: Mutex<Vec<Task<'a>>>,
    tuning: Tuning,
}

impl<'a> Schedule<'a> {
    pub fn new(tasks: Vec<Task<'a>>, tuning: &Tuning) -> Self {
        Self {
            tasks: Mutex::new(tasks),
            tuning: *tuning,
        }
    }

    pub fn statistics(&self) -> Statistics {
        let mut total = Statistics::default();
        lock(&self.tasks)
            .iter()
            .for_each(|task| total += task.statistics);
        total
    }

    pub fn observe(&self, observations: &mut Observations) {
        for task in lock(&self.tasks).iter() {
            let payoff = observations
                .payoffs
                .entry(task.kind.to_owned())
                .or_default();
            payoff.credit += task.credit;
            payoff.last_answer = payoff.last_answer.max(task.last_answer);
            task.strategy
                .iter()
                .for_each(|strategy| strategy.observe(observations));
        }
    }

    /// In the order of the tasks; `None` for one that never had a turn.
    pub fn into_strategies(self) -> Vec<Option<Box<dyn Strategy + 'a>>> {
        lock(&self.tasks)
            .drain(..)
            .map(|task| task.strategy)
            .collect()
    }

    /// Runs until the pool is finished or `between_turns`, which is called on this thread, breaks.
    pub fn run(
        &self,
        pool: &Pool,
        threads: usize,
        between_turns: &mut dyn FnMut() -> ControlFlow<()>,
    ) {
        let is_over = &AtomicBool::new(false);
        std::thread::scope(|scope| {
            for _ in 1..threads {
                // Without another thread, its tasks take turns on those that there are.
                let _ = std::thread::Builder::new().spawn_scoped(scope, || {
                    let _end = EndOnDrop(is_over);
                    while !is_over.load(Ordering::Relaxed) && !pool.is_finished() {
                        self.take_turn(pool);
                    }
                });
            }
            let _end = EndOnDrop(is_over);
            while between_turns().is_continue()
                && !pool.is_finished()
                && !is_over.load(Ordering::Relaxed)
            {
                self.take_turn(pool);
            }
        });
    }

    /// Returns the gain.
    fn take_turn(&self, pool: &Pool) -> f64 {
        let (has_answer, mut tasks) = (pool.best().is_some(), lock(&self.tasks));
        // The strategy that reached the goal must stay as it is, and was put back under this lock.
        if pool.is_finished() {
            return 0.0;
        }
        let elapsed = if has_answer {
            u64::MAX
        } else {
            tasks.iter().map(|task| task.statistics.work).sum()
        };
        let rank = |index: usize| tasks[index].rank();
        let ready = (0..tasks.len())
            .filter(|&index| tasks[index].is_ready() && tasks[index].delay <= elapsed);
        let Some(index) = ready.min_by(|&a, &b| rank(a).total_cmp(&rank(b))) else {
            drop(tasks);
            std::thread::sleep(Duration::from_millis(1));
            return 0.0;
        };
        // A task earns no credit while it cannot run.
        let now = tasks[index].clock;
        tasks
            .iter_mut()
            .filter(|task| task.delay > elapsed)
            .for_each(|task| task.clock = task.clock.max(now));
        let task = &mut tasks[index];
        let (builder, strategy) = (task.builder.take(), task.strategy.take());
        let work =
            (task.statistics.work / 20).clamp(self.tuning.slice, LONGEST_TURN * self.tuning.slice);
        drop(tasks);
        let Some(mut strategy) = strategy.or_else(|| builder?(pool)) else {
            return 0.0;
        };
        let (least_work, start) = (strategy.next_work().max(1), strategy.statistics());
        let gain = strategy.run(pool, work);
        let won = match has_answer {
            true if pool.is_finished() => PROOF_CREDIT,
            true => CREDIT_STEP * gain.min(1.0),
            false => 0.0,
        };
        let mut tasks = lock(&self.tasks);
        tasks.iter_mut().for_each(|task| task.credit *= 1.0 - won);
        let task = &mut tasks[index];
        task.credit += won;
        // Building it is paid for once, and would keep it from its turns just when they gain most.
        task.statistics = start;
        task.record(&*strategy, least_work, gain, has_answer, &self.tuning);
        task.strategy = Some(strategy);
        gain
    }
}

/// A restricted search runs a schedule of its own, one turn at a time.
impl Strategy for Schedule<'_> {
    fn run(&mut self, pool: &Pool, _: u64) -> f64 {
        self.take_turn(pool)
    }

    fn statistics(&self) -> Statistics {
        Schedule::statistics(self)
    }
}

/// However a thread ends, the others must not wait for its task.
struct EndOnDrop<'a>(&'a AtomicBool);

impl Drop for EndOnDrop<'_> {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}
