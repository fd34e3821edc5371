//! Where strategies meet: the best answer, the bounds, short clauses and recent cores.
//!
//! Whatever a strategy shares holds for every model that costs at most the limit, and the limit only falls.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard};

use crate::locking::lock;
use crate::solver::cdcl::Cdcl;
use crate::solver::lit::Lit;
use crate::solver::outcome::Streamliner;
use crate::solver::problem::{Model, Objective};

/// An engine that falls further behind than this misses the oldest clauses.
const KEPT_CLAUSES: usize = 30_000;
const KEPT_CORES: usize = 200;
const KEPT_LOWER_BOUNDS: usize = 20;

/// What ends the search, short of running out of models.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// Any model within the limit.
    Model,
    /// Nothing: each model lowers the limit.
    Optimum,
    /// The lower bound reaches the limit.
    LowerBound,
}

#[derive(Debug)]
pub struct Bounds {
    pub best: Option<Arc<Model>>,
    /// The highest costs that are still of interest.
    pub limit: Option<Vec<i64>>,
    /// No model within the limit costs less.
    pub lower: Vec<i64>,
    /// No model is left within the limit.
    pub is_exhausted: bool,
    /// The accepted models that the caller has not yet seen.
    pub unreported: Vec<Arc<Model>>,
    /// The lower bounds that the caller has not yet seen, rising. Of very many, some are left out.
    pub unreported_lower: Vec<Vec<i64>>,
    /// Where no model is left: the assumptions that are to blame, if that is known.
    pub failed: Option<Vec<Lit>>,
    pub cores: VecDeque<Vec<Lit>>,
    /// By guard; empty until they have been tried.
    pub streamliners: Vec<Streamliner>,
    /// The fewest variables that a search has left open without a conflict.
    fewest_open: usize,
}

impl Bounds {
    /// Lowers the limit, unless it is lower already.
    pub fn tighten(&mut self, limit: Vec<i64>) {
        self.is_exhausted |= self.lower > limit;
        self.limit = self.limit.take().into_iter().chain([limit]).min();
    }
}

#[derive(Debug, Default)]
struct Clauses {
    /// Each with whether it follows from the problem alone.
    recent: VecDeque<(Vec<Lit>, bool)>,
    total: usize,
}

impl Clauses {
    fn extend(&mut self, more: impl Iterator<Item = Vec<Lit>>, is_general: bool) {
        for clause in more {
            self.recent.push_back((clause, is_general));
            self.total += 1;
        }
        self.recent
            .drain(..self.recent.len().saturating_sub(KEPT_CLAUSES));
    }
}

#[derive(Debug)]
pub struct Pool {
    pub goal: Goal,
    /// Whether the first model is to come with its decisions.
    pub records_decisions: bool,
    bounds: Mutex<Bounds>,
    clauses: Mutex<Clauses>,
}

impl Pool {
    pub fn new(goal: Goal, objective: &Objective, limit: Option<Vec<i64>>) -> Self {
        let lower = objective.offsets.clone();
        let is_exhausted = limit.as_ref().is_some_and(|limit| lower > *limit);
        let bounds = Bounds {
            best: None,
            limit,
            lower,
            is_exhausted,
            unreported: Vec::new(),
            unreported_lower: Vec::new(),
            failed: None,
            cores: VecDeque::new(),
            streamliners: Vec::new(),
            fewest_open: usize::MAX,
        };
        Self {
            goal,
            records_decisions: false,
            bounds: Mutex::new(bounds),
            clauses: Mutex::default(),
        }
    }

    /// The limit that only better answers are within.
    pub fn just_below(costs: &[i64]) -> Vec<i64> {
        let mut limit = costs.to_vec();
        limit.iter_mut().rev().take(1).for_each(|cost| *cost -= 1);
        limit
    }

    pub fn bounds(&self) -> MutexGuard<'_, Bounds> {
        lock(&self.bounds)
    }

    pub fn best(&self) -> Option<Arc<Model>> {
        self.bounds().best.clone()
    }

    pub fn is_finished(&self) -> bool {
        let bounds = self.bounds();
        bounds.is_exhausted
            || match self.goal {
                Goal::Model => bounds.best.is_some(),
                Goal::Optimum => false,
                Goal::LowerBound => bounds.limit.as_ref() == Some(&bounds.lower),
            }
    }

    /// Returns whether the model is accepted.
    pub fn offer(&self, model: Model) -> bool {
        let mut bounds = self.bounds();
        let is_wanted =
            self.goal == Goal::Optimum || self.goal == Goal::Model && bounds.best.is_none();
        if !is_wanted
            || bounds
                .limit
                .as_ref()
                .is_some_and(|limit| model.costs > *limit)
        {
            return false;
        }
        if self.goal == Goal::Optimum {
            bounds.tighten(Self::just_below(&model.costs));
        }
        let model = Arc::new(model);
        bounds.unreported.push(Arc::clone(&model));
        bounds.best = Some(model);
        true
    }

    /// Returns the share of the gap that this closes, on the first level that it raises.
    pub fn raise_lower(&self, lower: &[i64]) -> f64 {
        let mut bounds = self.bounds();
        let changed = lower
            .iter()
            .zip(&bounds.lower)
            .position(|(new, old)| new != old);
        let Some(level) = changed.filter(|_| *lower > *bounds.lower) else {
            return 0.0;
        };
        bounds.unreported_lower.truncate(KEPT_LOWER_BOUNDS);
        bounds.unreported_lower.push(lower.to_vec());
        let old = std::mem::replace(&mut bounds.lower, lower.to_vec())[level];
        bounds.is_exhausted |= bounds.limit.as_ref().is_some_and(|limit| *lower > **limit);
        let gap = bounds
            .limit
            .as_ref()
            .map_or(i64::MAX, |limit| limit[level] + 1 - old);
        (lower[level] - old) as f64 / gap.max(lower[level] - old) as f64
    }

    /// Until the first model, depth is the only sign of progress. Returns the share of the gap that this closes.
    pub fn deepen(&self, open: usize) -> f64 {
        let mut bounds = self.bounds();
        let record = bounds.fewest_open;
        bounds.fewest_open = record.min(open);
        if bounds.best.is_some() || open >= record || record == usize::MAX {
            return 0.0;
        }
        1.0 - open as f64 / record as f64
    }

    pub fn exhaust(&self) {
        self.bounds().is_exhausted = true;
    }

    /// There is no model, whatever it costs, in which all of `assumptions` hold.
    pub fn refute(&self, assumptions: Vec<Lit>) {
        self.bounds().failed = Some(assumptions);
        self.exhaust();
    }

    /// `costs` are costly literals of the problem, of which one must hold.
    pub fn note_core(&self, costs: Vec<Lit>) {
        let cores = &mut self.bounds().cores;
        cores.truncate(KEPT_CORES);
        cores.push_front(costs);
    }

    pub fn share(&self, more: impl Iterator<Item = Vec<Lit>>) {
        lock(&self.clauses).extend(more, false);
    }

    /// Trades short clauses with an engine that has `seen` so many.
    pub fn exchange(&self, engine: &mut Cdcl, seen: &mut usize) {
        let mut clauses = lock(&self.clauses);
        let is_general = engine.is_general();
        let news = clauses.recent.iter().rev().take(clauses.total - *seen);
        let exports = engine.trade(news.filter(|it| it.1 || !is_general).map(|it| it.0.clone()));
        clauses.extend(exports.into_iter(), is_general);
        *seen = clauses.total;
    }
}
