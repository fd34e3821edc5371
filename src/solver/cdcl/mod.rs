//! Conflict-driven search: learn a clause from each conflict, and jump back to where it propagates.
//!
//! Between calls it takes new variables, clauses and assumptions.

mod analyze;
mod assumptions;
mod decide;
mod decompose;
mod order;
mod phases;
mod reduce;
mod restarts;
mod simplify;

use std::sync::Arc;

use self::analyze::Analysis;
use self::assumptions::Assumptions;
use self::decide::Decider;
use self::decompose::Decomposition;
use self::phases::Phases;
use self::reduce::{Reduction, refreshed};
use self::restarts::Restarts;
use self::simplify::Simplifier;
use super::heuristic::Guidance;
use super::lit::{Key, Lit, Values, Var};
use super::observations::Observations;
use super::options::{Style, Tuning};
use super::outcome::Statistics;
use super::problem::{ClauseSink, Problem};
use super::propagate::{ClauseRef, Conflict, Level, Propagation, Reason, Retention};
use super::search::{Search, Status};

/// The longest clause that is shared.
const SHARED_LEN: usize = 12;

#[derive(Clone, Copy, Debug, Default)]
pub struct Config {
    pub tuning: Tuning,
    pub style: Style,
    pub seed: u64,
    /// Elimination keeps a model where there is one, but not every model. Later clauses and assumptions must then keep
    /// to the problem's frozen variables and to new ones.
    pub eliminates: bool,
    /// Whether short clauses are set aside for other engines.
    pub shares: bool,
}

pub struct Cdcl<'a> {
    state: Propagation,
    problem: Arc<Problem>,
    config: Config,
    decider: Decider<'a>,
    analysis: Analysis,
    assumptions: Assumptions,
    restarts: Restarts,
    reduction: Reduction,
    simplifier: Simplifier,
    decomposition: Decomposition,
    conflict: Vec<Lit>,
    buffer: Vec<Lit>,
    statistics: Statistics,
    /// Clauses for other engines, and from them.
    pub exports: Vec<Vec<Lit>>,
    pub imports: Vec<Vec<Lit>>,
}

impl<'a> Cdcl<'a> {
    pub fn new(problem: &Arc<Problem>, guidance: Option<Guidance<'a>>, config: &Config) -> Self {
        let (tuning, mut state) = (&config.tuning, Propagation::new(problem, &config.tuning));
        state.work += (10 * problem.var_count() + 4 * problem.constraints.clauses.len()) as u64;
        // An advisor may ask for any atom.
        let frozen_vars = match (config.eliminates, &guidance) {
            (false, _) => problem.var_count(),
            (true, Some(_)) => problem.atom_vars,
            (true, None) => 1,
        };
        Self {
            decider: Decider::new(&state, problem, guidance, tuning, config.seed),
            analysis: Analysis::new(problem.var_count()),
            assumptions: Assumptions::default(),
            restarts: Restarts::new(config.style, tuning),
            reduction: Reduction::default(),
            simplifier: Simplifier::new(frozen_vars, tuning),
            decomposition: Decomposition::new(&problem.constraints.linears),
            state,
            problem: Arc::clone(problem),
            config: *config,
            conflict: Vec::new(),
            buffer: Vec::new(),
            statistics: Statistics::default(),
            exports: Vec::new(),
            imports: Vec::new(),
        }
    }

    /// Searches under `lits` from now on. What they share with the last assumptions, from the start, stays propagated.
    pub fn assume(&mut self, lits: &[Lit]) {
        self.state.work += lits.len() as u64 / 8;
        let level = self.assumptions.replace(lits);
        self.backtrack(level);
    }

    pub fn phases(&mut self) -> &mut Phases {
        &mut self.decider.phases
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

    /// Returns a core if the conflict rests on assumptions alone.
    fn on_conflict(&mut self, Conflict { lit, reason }: Conflict) -> Option<Vec<Lit>> {
        self.conflict.clear();
        self.conflict.push(lit);
        self.conflict
            .extend(self.state.explain(lit, reason, &mut self.buffer));
        self.note_use(reason);
        self.statistics.conflicts += 1;
        let levels = self
            .conflict
            .iter()
            .map(|&lit| self.state.assignment.level_of(lit));
        let level = levels.max().unwrap_or_default();
        self.backtrack(level);
        if level == Level::ROOT {
            self.state.proof.derive(&[]);
        }
        if level <= self.state.backtrack_level {
            self.flip();
        } else if level <= self.assumptions.level() {
            let core = self
                .analysis
                .decisions_behind(&mut self.state, &self.conflict);
            self.backtrack(level.below());
            return Some(core);
        } else {
            self.learn();
        }
        None
    }

    /// The level that restarts and backjumps do not go below.
    fn root(&self) -> Level {
        self.state.backtrack_level.max(self.assumptions.level())
    }

    /// Resolves `self.conflict`, which has a literal of the current level.
    fn learn(&mut self) {
        let (tuning, assignment) = (&self.config.tuning, &self.state.assignment);
        if self.restarts.stable {
            self.decider
                .phases
                .observe(&assignment.trail()[..assignment.end_of(assignment.level().below())]);
        }
        self.analysis.assumption_level = self.assumptions.level();
        let bump_reasons = if self.restarts.stable {
            tuning.bump_reasons
        } else {
            0
        };
        let asserting_level = self
            .analysis
            .run(&mut self.state, &self.conflict, bump_reasons);
        for &var in &self.analysis.involved {
            self.decider.bump(var);
        }
        self.state.work += 3 * self.analysis.involved.len() as u64;
        self.decider.order.decay(if self.restarts.stable {
            tuning.stable_decay
        } else {
            tuning.focused_decay
        });
        while let Some(reason) = self.analysis.used.pop() {
            self.note_use(reason);
        }
        self.restarts.on_conflict(self.analysis.glue);
        // Assumptions are costly to propagate again, so only a fact jumps over them.
        let root = if asserting_level == Level::ROOT {
            self.state.backtrack_level
        } else {
            self.root()
        };
        self.backtrack(asserting_level.max(root));
        let (learned, glue) = (&self.analysis.learned, self.analysis.glue);
        self.state.proof.derive(learned);
        let reason = self
            .state
            .clauses
            .add(learned, refreshed(glue, &self.config.tuning));
        self.state.assignment.assign(learned[0], reason);
        if self.config.shares
            && u64::from(glue) <= self.config.tuning.share_glue
            && learned.len() <= SHARED_LEN
            && learned
                .iter()
                .all(|lit| lit.var().index() < self.problem.var_count())
        {
            self.exports.push(learned.clone());
        }
    }

    fn note_use(&mut self, reason: Reason) {
        match reason {
            Reason::Clause(clause) => self.touch(clause),
            Reason::Linear(term) => self
                .decomposition
                .note_use(term, &self.problem.constraints.linears),
            _ => {}
        }
    }

    fn decompose(&mut self) {
        let mut decomposition = std::mem::take(&mut self.decomposition);
        let linears = &self.problem.constraints.linears;
        for count in decomposition.take_due(linears, &self.state.assignment, &self.config.tuning) {
            decomposition.encode(count, self);
        }
        self.decomposition = decomposition;
    }

    /// A learned clause that takes part in a conflict lives longer, and may move up a tier.
    fn touch(&mut self, clause: ClauseRef) {
        let (arena, tuning) = (&self.state.clauses.arena, &self.config.tuning);
        let old = arena.retention(clause);
        if old.glue > 0 && old.grace != refreshed(old.glue, tuning).grace {
            let glue = self.analysis.count_levels(&self.state, arena.lits(clause));
            let new = Retention {
                vivified: old.vivified,
                deleted: old.deleted,
                ..refreshed(glue.min(old.glue), tuning)
            };
            self.state
                .clauses
                .arena
                .update(clause, |retention| *retention = new);
        }
    }

    /// Reduces, simplifies, rephases and restarts when due. Returns whether it went back to the root.
    fn maintain(&mut self) -> bool {
        let (conflicts, tuning) = (self.statistics.conflicts, &self.config.tuning);
        if self.reduction.is_due(conflicts, tuning) {
            self.reduction.run(&mut self.state, conflicts, tuning);
        }
        if self.decider.phases.rephasing_is_due(conflicts) && self.restarts.stable {
            self.backtrack(self.root());
            self.decider.phases.rephase(conflicts);
            return false;
        }
        if !self.restarts.take(self.state.work, tuning) {
            return false;
        }
        self.statistics.restarts += 1;
        let simplifies = self.simplifier.is_due(conflicts);
        if self.state.backtrack_level > Level::ROOT || !simplifies && self.imports.is_empty() {
            let root = self.root();
            let level = self.decider.reusable_level(&mut self.state, root);
            self.backtrack(level);
            return false;
        }
        self.backtrack(Level::ROOT);
        for clause in self.imports.drain(..) {
            if !clause
                .iter()
                .any(|lit| self.simplifier.is_eliminated(lit.var()))
            {
                let glue = (clause.len() as u64)
                    .min(self.config.tuning.tier2_glue)
                    .max(1);
                self.state
                    .add_clause(&clause, refreshed(glue as u16, &self.config.tuning));
            }
        }
        if simplifies {
            self.decompose();
            self.simplifier.run(
                &mut self.state,
                &mut self.analysis,
                &self.problem,
                conflicts,
                &self.config.tuning,
            );
        }
        true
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
            None => self.decider.choose(&mut self.state, self.restarts.stable),
        };
        if let Some(lit) = lit {
            self.statistics.decisions += 1;
            self.state.work += 2;
            self.state.assignment.decide(lit);
        }
        Ok(())
    }
}

impl ClauseSink for Cdcl<'_> {
    fn new_lit(&mut self) -> Lit {
        self.analysis.grow();
        self.decider.order.grow();
        self.decider.phases.grow();
        self.state.new_var().lit(true)
    }

    /// Adds a clause for good.
    fn add_clause(&mut self, lits: &[Lit]) {
        self.backtrack(Level::ROOT);
        self.state.add_clause(lits, Retention::default());
    }
}

impl Search for Cdcl<'_> {
    fn search(&mut self, work_limit: u64) -> Status {
        while !self.state.exhausted {
            if self.state.work >= work_limit {
                return Status::Paused;
            }
            let core = match self.state.expand() {
                Err(conflict) => self.on_conflict(conflict),
                Ok(())
                    if self.state.assignment.is_total()
                        && self.assumptions.next(&self.state.assignment).is_none() =>
                {
                    return Status::Model;
                }
                Ok(()) => self.decide().err(),
            };
            if let Some(core) = core {
                self.state
                    .proof
                    .derive(&Vec::from_iter(core.iter().map(|&lit| !lit)));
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
        self.decider.backtrack(&mut self.state, level);
    }

    /// The check that found the clause is costly, so the clause itself is kept, and left for propagation to meet.
    fn refute(&mut self, clause: &[Lit]) {
        let assignment = &self.state.assignment;
        let mut clause = clause.to_vec();
        clause.sort_by_key(|&lit| (std::cmp::Reverse(assignment.level_of(lit)), lit));
        clause.dedup();
        let [first, second] = [0, 1].map(|at| {
            clause
                .get(at)
                .map_or(Level::ROOT, |&lit| assignment.level_of(lit))
        });
        self.state.proof.assume(&clause);
        self.statistics.conflicts += 1;
        if first <= self.state.backtrack_level {
            self.backtrack(first);
            return self.flip();
        }
        let glue = self.analysis.count_levels(&self.state, &clause);
        let reason = self
            .state
            .clauses
            .add(&clause, refreshed(glue, &self.config.tuning));
        if first > second {
            self.backtrack(second.max(self.state.backtrack_level));
            self.state.assignment.assign(clause[0], reason);
        } else if first <= self.assumptions.level() {
            self.backtrack(first.below());
        } else {
            self.backtrack(first);
            self.conflict = clause;
            self.learn();
        }
    }

    fn values(&self) -> Values {
        let mut values = self.state.assignment.values(self.problem.var_count());
        self.simplifier.extend(&mut values);
        values
    }

    fn go_alone(&mut self) {
        self.config.shares = false;
        self.imports.clear();
        self.decider.drop_advice();
    }

    fn statistics(&self) -> Statistics {
        Statistics {
            advised_decisions: self.decider.advised,
            eliminated: self.simplifier.eliminated_count(),
            work: self.state.work,
            ..self.statistics
        }
    }
}
