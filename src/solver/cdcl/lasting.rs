//! What outlives a call of a live solver.
//!
//! An engine is *general* while all that it knows follows from the problem alone, so that it can serve the next call as
//! it is. A bound or an enumeration ends that: the engine then *commits* to its call, and leaves a copy of what it has
//! learned. A new engine starts from that copy, as it does when the problem has grown by a step.

use std::sync::Arc;

use super::Cdcl;
use super::reduce::Reduction;
use super::restarts::Restarts;
use crate::solver::config::Config;
use crate::solver::lit::{Key, Lit, Values, Var};
use crate::solver::outcome::Statistics;
use crate::solver::problem::Problem;
use crate::solver::search::Search;
use crate::solver::trail::{Arena, Level, Retention};

/// What a general engine has learned about the problem's own variables.
#[derive(Debug)]
pub struct Learned {
    facts: Vec<Lit>,
    clauses: Arena,
    /// In conflicts' worth.
    activities: Vec<f32>,
    phases: Values,
    restarts: Restarts,
    reduction: Reduction,
    pub statistics: Statistics,
}

#[derive(Debug, Default)]
pub(super) enum Scope {
    General,
    Committed(Box<Learned>),
    /// It was made for one call.
    #[default]
    Passing,
}

impl Cdcl {
    /// Makes a new engine general, and gives it what an earlier one has `learned` on this problem or a part of it.
    pub fn inherit(&mut self, learned: Option<Learned>) {
        self.scope = Scope::General;
        let Some(learned) = learned else { return };
        for &fact in &learned.facts {
            self.state.add_clause(&[fact], Retention::default());
        }
        for clause in learned.clauses.iter() {
            self.state.add_clause(
                learned.clauses.lits(clause),
                learned.clauses.retention(clause),
            );
        }
        self.decider.inherit(&learned.activities, &learned.phases);
        self.state.work += learned.statistics.work;
        self.state.clauses.propagations += learned.statistics.propagations;
        self.simplifier
            .begin_at(learned.statistics.conflicts, self.state.work);
        self.restarts = learned.restarts.in_style(self.config.style);
        (self.reduction, self.statistics) = (learned.reduction, learned.statistics);
    }

    pub fn is_general(&self) -> bool {
        matches!(self.scope, Scope::General)
    }

    /// Whether it can serve a further call on `problem`, as it is.
    pub fn suits(&self, problem: &Arc<Problem>, config: &Config, assumptions: &[Lit]) -> bool {
        let settings = |it: &Config| {
            (
                it.tuning,
                it.style,
                it.seed,
                it.sign,
                it.random_decisions,
                it.eliminates,
                it.shares,
            )
        };
        self.is_general()
            && !self.decider.is_advised()
            && Arc::ptr_eq(problem, &self.problem)
            && settings(config) == settings(&self.config)
            && !assumptions
                .iter()
                .any(|lit| self.simplifier.is_eliminated(lit.var()))
    }

    /// Begins a call under `assumptions`.
    pub fn begin(&mut self, assumptions: &[Lit]) {
        self.assume(assumptions);
        self.state.fewest_open = usize::MAX;
        self.decider.reset_signs(&self.problem.phases);
    }

    /// Makes the assumptions of a general engine facts.
    pub fn commit(&mut self) {
        if self.is_general() {
            self.scope = Scope::Committed(Box::new(self.learned()));
            let assumed = self.assumptions.lits().to_vec();
            if !assumed.is_empty() {
                self.assume(&[]);
                assumed.iter().for_each(|&lit| self.require(&[lit]));
                self.state.settle();
            }
        }
    }

    /// What it had learned while it was general.
    pub fn into_learned(self) -> Option<Learned> {
        match self.scope {
            Scope::General => Some(self.learned()),
            Scope::Committed(learned) => Some(*learned),
            Scope::Passing => None,
        }
    }

    fn learned(&self) -> Learned {
        let (assignment, arena) = (&self.state.assignment, &self.state.clauses.arena);
        let is_own = |lit: &Lit| {
            lit.var().index() < self.problem.var_count()
                && !self.simplifier.is_eliminated(lit.var())
        };
        let mut facts = assignment.trail()[..assignment.end_of(Level::ROOT)].to_vec();
        facts.retain(is_own);
        facts.extend(self.state.exhausted.then_some(Lit::FALSE));
        facts.sort_unstable();
        let mut clauses = Arena::default();
        for clause in arena.iter() {
            let (lits, retention) = (arena.lits(clause), arena.retention(clause));
            if retention.glue > 0 && !retention.deleted && lits.iter().all(is_own) {
                clauses.push(lits, retention);
            }
        }
        let vars = || (0..self.problem.var_count()).map(Var::new);
        let value = |var: Var| match var.lit(true) {
            lit if assignment.is_open(lit) || !is_own(&lit) => self.decider.phases.pick(var, false),
            lit => assignment.is_true(lit),
        };
        Learned {
            facts,
            clauses,
            activities: vars().map(|var| self.decider.order.worth(var)).collect(),
            phases: vars().map(value).collect(),
            restarts: self.restarts.clone(),
            reduction: self.reduction.clone(),
            statistics: Statistics {
                propagations: self.state.clauses.propagations,
                work: self.state.work,
                ..self.statistics
            },
        }
    }
}

impl Learned {
    pub fn has_fact(&self, lit: Lit) -> bool {
        self.facts.binary_search(&lit).is_ok()
    }
}
