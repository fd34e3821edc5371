//! The propagation that both engines search over: the paper's `expand`.
//!
//! A decision is made only at a fixpoint, so backtracking always returns to one.

mod bound;
mod clauses;
mod linear;
mod watches;

use std::sync::Arc;

use self::bound::CostBound;
use self::clauses::Clauses;
use self::linear::Counters;
use super::halt::Halt;
use super::lit::{Lit, Table, Var};
use super::options::Tuning;
use super::problem::{Problem, normalize_clause};
use super::proof::Proof;
use super::trail::{Assignment, Conflict, Level, Propagator, PropagatorId, Reason, Retention};

pub struct Propagation {
    pub assignment: Assignment,
    pub clauses: Clauses,
    /// The propagators, cheapest first.
    pub counters: Counters,
    bound: CostBound,
    others: Vec<Box<dyn Propagator>>,
    /// Decisions up to this level belong to the enumeration: they are flipped in order, and never jumped over.
    pub backtrack_level: Level,
    /// No model is left.
    pub exhausted: bool,
    /// The fewest variables that have been open at a decision.
    pub fewest_open: usize,
    /// The literals that `drop_weaker` has seen since its last pass.
    tightened: usize,
    pub work: u64,
    pub proof: Proof,
    pub halt: Halt,
}

impl Propagation {
    pub fn new(problem: &Problem, tuning: &Tuning, halt: &Halt) -> Self {
        let constraints = &problem.constraints;
        let mut assignment = Assignment::new(constraints.var_count);
        let others = (1..)
            .zip(&problem.globals)
            .map(|(id, global)| Arc::clone(global).propagator(PropagatorId(id), halt));
        Self {
            exhausted: constraints
                .units
                .iter()
                .any(|&unit| assignment.imply(unit, Reason::Proved).is_err()),
            assignment,
            clauses: Clauses::new(constraints),
            counters: Counters::new(&constraints.linears),
            bound: CostBound::new(&problem.objective),
            others: others.collect(),
            backtrack_level: Level::ROOT,
            fewest_open: usize::MAX,
            tightened: 0,
            work: 0,
            proof: Proof::new(problem, tuning),
            halt: halt.clone(),
        }
    }

    pub fn new_var(&mut self) -> Var {
        self.assignment.grow();
        self.clauses.grow();
        Var::new(self.assignment.var_count() - 1)
    }

    /// Propagates to a fixpoint. After a halt it may end short of one.
    pub fn expand(&mut self) -> Result<(), Conflict> {
        let (assignment, work) = (&mut self.assignment, &mut self.work);
        while !self.halt.is_raised() {
            self.clauses.propagate(assignment, work)?;
            let end = assignment.trail().len();
            self.counters.propagate(assignment, work)?;
            if assignment.trail().len() == end {
                self.bound.propagate(assignment, work)?;
            }
            for propagator in &mut self.others {
                if assignment.trail().len() == end {
                    propagator.propagate(assignment, work)?;
                }
            }
            if assignment.trail().len() == end {
                break;
            }
        }
        Ok(())
    }

    /// Whether a turn that may go up to `work_limit` is over.
    #[inline]
    pub fn must_pause(&self, work_limit: u64) -> bool {
        self.work >= work_limit || self.halt.is_raised()
    }

    /// Propagates at the root. Returns whether a model may be left.
    pub fn settle(&mut self) -> bool {
        debug_assert_eq!(self.assignment.level(), Level::ROOT);
        if !self.exhausted && self.expand().is_err() {
            self.proof.derive(&[]);
            self.exhausted = true;
        }
        !self.exhausted
    }

    /// Decides `lit` unless that ends in a conflict. Returns whether it holds.
    pub fn try_deciding(&mut self, lit: Lit) -> bool {
        let level = self.assignment.level();
        if self.assignment.is_open(lit) {
            self.assignment.decide(lit);
            if self.expand().is_err() {
                self.backtrack(level);
            }
        }
        self.assignment.is_true(lit)
    }

    /// Decides those of `lits` that are open. They must be part of a model.
    pub fn retrace(&mut self, lits: Vec<Lit>) {
        for lit in lits {
            let holds = !self.assignment.is_open(lit) || self.try_deciding(lit);
            debug_assert!(holds, "a part of a model has no conflict");
        }
    }

    pub fn backtrack(&mut self, level: Level) {
        if level >= self.assignment.level() {
            return;
        }
        let decided = self.assignment.end_of(self.assignment.level().below());
        self.fewest_open = self.fewest_open.min(self.assignment.var_count() - decided);
        self.assignment.backtrack(level);
        self.backtrack_level = self.backtrack_level.min(level);
        self.clauses.backtrack(&self.assignment);
        self.counters.backtrack(&self.assignment);
        self.bound.backtrack(&self.assignment);
        self.others
            .iter_mut()
            .for_each(|propagator| propagator.backtrack(&self.assignment));
    }

    /// The false literals that, with `lit`, make up a clause that the problem entails.
    #[inline]
    pub fn explain<'a>(&'a self, lit: Lit, reason: Reason, buffer: &'a mut Vec<Lit>) -> &'a [Lit] {
        buffer.clear();
        match reason {
            Reason::Clause(clause) => return &self.clauses.arena.lits(clause)[1..],
            Reason::Stored(number) => return self.assignment.stored(number),
            Reason::Binary(other) => buffer.push(other),
            Reason::Linear(term) => self.counters.explain(lit, term, &self.assignment, buffer),
            Reason::Lazy(CostBound::ID, tag) => {
                self.bound.explain(lit, tag, &self.assignment, buffer)
            }
            Reason::Lazy(PropagatorId(id), tag) => {
                self.others[usize::from(id) - 1].explain(lit, tag, &self.assignment, buffer)
            }
            Reason::Decision | Reason::Flipped | Reason::Proved => {}
        }
        buffer
    }

    /// The costs of the literals that hold.
    pub fn paid(&mut self) -> Vec<i64> {
        self.bound.count(&self.assignment).to_vec()
    }

    /// From now on only models that cost at most `bound` count. It is no higher than the last.
    pub fn set_bound(&mut self, bound: &[i64]) {
        self.proof.bound(Lit::TRUE, bound);
        self.bound.set(bound);
    }

    /// While `guard` holds, `bound` counts instead. Call at the root.
    pub fn set_trial_bound(&mut self, guard: Lit, bound: &[i64]) {
        self.proof.bound(guard, bound);
        self.bound.set_trial(guard, bound);
    }

    /// Adds a clause that does not follow from what is here. Call at the root.
    pub fn add_clause(&mut self, lits: &[Lit], retention: Retention) {
        self.proof.assume(lits);
        self.insert(lits, retention);
    }

    /// Adds a clause that follows by propagation. Call at the root.
    pub fn add_lemma(&mut self, lits: &[Lit], retention: Retention) {
        self.proof.derive(lits);
        self.insert(lits, retention);
    }

    /// Now and then frees the clauses that `clause`, which has just been added, subsumes. Call at the root.
    pub fn drop_weaker(&mut self, clause: &[Lit]) {
        // A pass over all clauses waits until the growth since the last one has paid for it.
        self.tightened += clause.len();
        if self.tightened < self.clauses.arena.size() / 2 + self.assignment.var_count()
            || clause.iter().any(|&lit| self.assignment.is_true(lit))
        {
            return;
        }
        self.tightened = 0;
        let mut is_member = Table::<Lit, _>::new(self.assignment.var_count(), false);
        let open = clause.iter().filter(|&&lit| self.assignment.is_open(lit));
        let len = open
            .filter(|&&lit| !std::mem::replace(&mut is_member[lit], true))
            .count();
        let arena = &mut self.clauses.arena;
        for other in Vec::from_iter(arena.iter()) {
            let lits = arena.lits(other);
            if len > 2
                && lits.len() > len
                && lits.iter().filter(|&&lit| is_member[lit]).count() == len
            {
                arena.update(other, |retention| retention.deleted = true);
            }
        }
        self.clauses.collect_garbage(&mut self.assignment);
    }

    fn insert(&mut self, lits: &[Lit], retention: Retention) {
        debug_assert_eq!(self.assignment.level(), Level::ROOT);
        self.work += 4 + lits.len() as u64;
        let mut open: Vec<_> = lits
            .iter()
            .copied()
            .filter(|&lit| !self.assignment.is_false(lit))
            .collect();
        if open.iter().any(|&lit| self.assignment.is_true(lit)) || !normalize_clause(&mut open) {
            return;
        }
        match open[..] {
            [] => self.exhausted = true,
            [unit] => self.assignment.assign(unit, Reason::Proved),
            _ => drop(self.clauses.add(&open, retention)),
        }
    }
}
