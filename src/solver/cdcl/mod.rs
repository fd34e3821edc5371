//! Conflict-driven search: learn a clause from each conflict, and jump back to where it propagates.
//!
//! Between calls it takes new variables, clauses and assumptions.

mod analyze;
mod assumptions;
mod conflict;
mod decide;
mod decompose;
mod lasting;
mod maintain;
mod order;
mod phases;
mod reduce;
mod restarts;
mod sharing;
mod simplify;

use std::sync::Arc;

pub use self::analyze::Analysis;
use self::assumptions::Assumptions;
use self::decide::Decider;
use self::decompose::Decomposition;
pub use self::lasting::Learned;
use self::lasting::Scope;
use self::reduce::Reduction;
use self::restarts::Restarts;
use self::simplify::{Eliminable, Simplifier};
use super::config::Config;
use super::heuristic::Guidance;
use super::lit::{Key, Lit, Values, Var};
use super::observations::Observations;

use super::outcome::Statistics;
use super::problem::{ClauseSink, Problem};
use super::propagate::Propagation;
use super::search::{Search, Status};
use super::trail::{Level, Retention};
use crate::program::graph::Lists;

pub struct Cdcl {
    state: Propagation,
    problem: Arc<Problem>,
    config: Config,
    decider: Decider,
    analysis: Analysis,
    assumptions: Assumptions,
    restarts: Restarts,
    reduction: Reduction,
    simplifier: Simplifier,
    decomposition: Decomposition,
    conflict: Vec<Lit>,
    buffer: Vec<Lit>,
    statistics: Statistics,
    /// How many there have been, and how many values they have undone.
    backjumps: (usize, usize),
    /// Clauses for other engines, and from them.
    exports: Vec<Vec<Lit>>,
    imports: Vec<Vec<Lit>>,
    scope: Scope,
}

impl Cdcl {
    pub fn new(problem: &Arc<Problem>, guidance: Option<Guidance>, config: &Config) -> Self {
        let (tuning, mut state) = (
            &config.tuning,
            Propagation::new(problem, &config.tuning, &config.halt),
        );
        state.work += (10 * problem.var_count() + 4 * problem.constraints.clauses.len()) as u64;
        // An advisor may ask for any atom.
        let eliminable = match (config.eliminates, &guidance) {
            (false, _) => Eliminable::Nothing,
            (true, Some(_)) => Eliminable::Bodies,
            (true, None) => Eliminable::All,
        };
        Self {
            decider: Decider::new(&state, problem, guidance, config),
            analysis: Analysis::new(problem.var_count()),
            assumptions: Assumptions::default(),
            restarts: Restarts::new(config.style, tuning),
            reduction: Reduction::default(),
            simplifier: Simplifier::new(eliminable, tuning),
            decomposition: Decomposition::new(&problem.constraints.linears),
            state,
            problem: Arc::clone(problem),
            config: config.clone(),
            conflict: Vec::new(),
            buffer: Vec::new(),
            statistics: Statistics::default(),
            backjumps: (0, 0),
            exports: Vec::new(),
            imports: Vec::new(),
            scope: Scope::default(),
        }
    }

    /// Searches under `lits` from now on. What they share with the last assumptions, from the start, stays propagated.
    pub fn assume(&mut self, lits: &[Lit]) {
        self.assert_present(lits);
        self.state.work += lits.len() as u64 / 8;
        let level = self.assumptions.replace(lits);
        self.backtrack(level);
    }

    /// Tries `values` first, now and after rephasing. If `is_firm`, saved phases do not replace them.
    pub fn adopt_phases(&mut self, values: &Values, is_firm: bool) {
        self.decider.phases.adopt(values, is_firm);
    }

    /// Starts again, and finds what follows without a decision.
    pub fn settle(&mut self) {
        self.backtrack(Level::ROOT);
        self.state.settle();
    }

    /// Starts again. While `guard` holds, only models that cost at most `bound` count.
    pub fn set_trial_bound(&mut self, guard: Lit, bound: &[i64]) {
        self.backtrack(Level::ROOT);
        self.state.set_trial_bound(guard, bound);
    }

    /// What each literal implies through binary clauses.
    pub fn implications(&self) -> Arc<Lists<Lit>> {
        Arc::clone(&self.state.clauses.implications)
    }

    /// Starts again, and decides `vars` first.
    pub fn prefer(&mut self, vars: Vec<Var>) {
        self.backtrack(self.root());
        self.state.work += 4 * vars.len() as u64;
        self.decider.prefer(vars);
    }

    pub fn phase(&self, var: Var) -> bool {
        self.decider.phases.pick(var, true)
    }

    pub fn observe(&self, observations: &mut Observations) {
        let (arena, atoms) = (&self.state.clauses.arena, &self.problem.atoms);
        let mut counts = vec![0; self.state.assignment.var_count()];
        let learned = arena
            .iter()
            .filter(|&clause| arena.retention(clause).glue > 0);
        learned
            .flat_map(|clause| arena.lits(clause))
            .for_each(|lit| counts[lit.var().index()] += 1);
        observations.activity = atoms.iter().map(|lit| counts[lit.var().index()]).collect();
        observations.deepest = atoms
            .iter()
            .map(|&lit| self.decider.phases.best.holds(lit))
            .collect();
    }

    /// Whether `lit` is known to hold in every model that is left.
    pub fn is_fact(&self, lit: Lit) -> bool {
        self.state.assignment.is_fact(lit) && !self.simplifier.is_eliminated(lit.var())
    }

    /// Whether `lit` is known to hold in every model that is left under the assumptions.
    pub fn is_given(&self, lit: Lit) -> bool {
        let assignment = &self.state.assignment;
        assignment.is_true(lit)
            && assignment.level_of(lit) <= self.assumptions.level()
            && !self.simplifier.is_eliminated(lit.var())
    }

    /// An eliminated variable has lost its clauses, so a demand on it would let wrong models through.
    fn assert_present(&self, lits: &[Lit]) {
        assert!(
            !lits
                .iter()
                .any(|lit| self.simplifier.is_eliminated(lit.var())),
            "an eliminated variable is assumed or constrained"
        );
    }

    /// The level that restarts and backjumps do not go below.
    fn root(&self) -> Level {
        self.state.backtrack_level.max(self.assumptions.level())
    }

    /// Takes one step from a fixpoint. Returns a core if an assumption is false.
    fn decide(&mut self) -> Result<(), Vec<Lit>> {
        let lit = match self.assumptions.next(&self.state.assignment) {
            Some(lit) if self.state.assignment.is_false(lit) => {
                let mut core = self.analysis.decisions_behind(&mut self.state, &[lit]);
                core.insert(0, lit);
                return Err(core);
            }
            Some(lit) => Some(lit),
            None if self.maintain() => None,
            None => self.decider.choose(
                &mut self.state,
                self.assumptions.level(),
                self.restarts.stable,
            ),
        };
        if let Some(lit) = lit {
            self.statistics.decisions += 1;
            self.state.work += 2;
            self.state.assignment.decide(lit);
        }
        Ok(())
    }
}

impl ClauseSink for Cdcl {
    fn new_lit(&mut self) -> Lit {
        self.analysis.grow();
        self.decider.order.grow();
        self.decider.phases.grow();
        self.state.new_var().lit(true)
    }

    /// Adds a clause for good.
    fn add_clause(&mut self, lits: &[Lit]) {
        self.require(lits);
    }
}

impl Search for Cdcl {
    fn search(&mut self, work_limit: u64) -> Status {
        while !self.state.exhausted {
            if self.state.must_pause(work_limit) {
                return Status::Paused;
            }
            let core = match self.state.expand() {
                Err(conflict) => self.on_conflict(conflict),
                Ok(())
                    if self.state.assignment.is_total()
                        && self.assumptions.next(&self.state.assignment).is_none() =>
                {
                    self.restarts.refutations = 0;
                    return Status::of_total(&self.state);
                }
                Ok(()) => self.decide().err(),
            };
            if let Some(core) = core {
                self.state
                    .proof
                    .derive(&Vec::from_iter(core.iter().map(|&lit| !lit)));
                self.restarts.refutations += u32::from(self.is_general());
                return Status::Core(core);
            }
        }
        Status::Exhausted
    }

    fn state(&self) -> &Propagation {
        &self.state
    }

    fn state_mut(&mut self) -> &mut Propagation {
        &mut self.state
    }

    fn backtrack(&mut self, level: Level) {
        self.assumptions.backtrack(level);
        let saved_end = self.saved_end(level);
        self.decider.backtrack(&mut self.state, level, saved_end);
    }

    fn refute(&mut self, clause: &[Lit]) {
        self.assert_present(clause);
        self.learn_from(clause);
    }

    fn values(&self) -> Values {
        let mut values = self.state.assignment.values(self.problem.var_count());
        self.simplifier.extend(&mut values);
        values
    }

    fn require(&mut self, clause: &[Lit]) {
        self.assert_present(clause);
        self.backtrack(Level::ROOT);
        self.state.add_clause(clause, Retention::default());
    }

    fn set_bound(&mut self, bound: &[i64]) {
        self.commit();
        self.backtrack(Level::ROOT);
        self.state.set_bound(bound);
    }

    fn is_only_model(&self) -> bool {
        self.state.assignment.level() == self.assumptions.level() && self.keeps_all_models()
    }

    fn can_skip_models(&self) -> bool {
        !self.is_general()
    }

    fn keeps_all_models(&self) -> bool {
        self.simplifier.eliminated_count() == 0
    }

    fn redraw_signs(&mut self) {
        self.decider.reset_signs(&self.problem.phases);
    }

    fn go_alone(&mut self) {
        if self.is_general() {
            let trail = self.state.assignment.trail().to_vec();
            self.commit();
            self.state.retrace(trail);
        }
        self.config.shares = false;
        self.imports.clear();
        self.decider.drop_advice();
    }

    fn statistics(&self) -> Statistics {
        Statistics {
            advised_decisions: self.decider.advised,
            eliminated: self.simplifier.eliminated_count(),
            propagations: self.state.clauses.propagations,
            work: self.state.work,
            ..self.statistics
        }
    }
}
