//! The propagation core that both engines search over: the paper's `expand`.
//!
//! A decision is made only at a fixpoint, so backtracking always returns to one.

mod assignment;
mod clauses;
mod linear;
mod loop_graph;
mod objective;
mod sources;
mod unfounded;
mod watches;

pub use self::assignment::{Assignment, Conflict, Level, Reason};
pub use self::clauses::{ClauseRef, Standing};
use self::linear::Linears;
pub use self::loop_graph::{BodyTerm, LoopGraph, Support};
pub use self::objective::Objective;
use self::unfounded::Unfounded;
use self::watches::Clauses;
use super::formula::{Formula, Term};
use super::lit::Lit;

#[derive(Clone, Debug)]
pub struct Core {
    pub assignment: Assignment,
    pub clauses: Clauses,
    pub objective: Objective,
    linears: Linears,
    /// `None` in a tight program.
    unfounded: Option<Unfounded>,
    /// How much of the trail the binary clauses, and the other constraints, have seen.
    binary_head: usize,
    head: usize,
    /// Decisions up to this level belong to the enumeration: they are flipped in order, and never jumped over.
    pub floor: Level,
    /// No model is left.
    pub exhausted: bool,
    pub work: u64,
}

impl Core {
    pub fn new(mut formula: Formula, loops: LoopGraph, objective: Objective) -> Self {
        let var_count = formula.var_count;
        let mut assignment = Assignment::new(var_count);
        let clauses = Clauses::new(&formula);
        let linears = Linears::new(formula.linears, var_count, &mut formula.units);
        let mut units = formula.units.into_iter();
        Self {
            exhausted: units.any(|unit| assignment.imply(unit, Reason::Proved).is_err()),
            assignment,
            clauses,
            objective,
            linears,
            unfounded: (!loops.atoms.is_empty()).then(|| Unfounded::new(loops, var_count)),
            binary_head: 0,
            head: 0,
            floor: Level::ROOT,
            work: 0,
        }
    }

    /// Propagates to a fixpoint, the cheapest constraints first.
    pub fn expand(&mut self) -> Result<(), Conflict> {
        loop {
            self.propagate_units()?;
            if !self.objective.is_empty() {
                self.objective
                    .propagate(&mut self.assignment, &mut self.work)?;
            }
            if self.head == self.assignment.trail().len()
                && let Some(unfounded) = &mut self.unfounded
            {
                unfounded.propagate(&mut self.assignment, &mut self.work)?;
            }
            if self.head == self.assignment.trail().len() {
                return Ok(());
            }
        }
    }

    fn propagate_units(&mut self) -> Result<(), Conflict> {
        let (assignment, work) = (&mut self.assignment, &mut self.work);
        loop {
            while let Some(&lit) = assignment.trail().get(self.binary_head) {
                self.binary_head += 1;
                self.clauses.propagate_binaries(lit, assignment, work)?;
            }
            let Some(&lit) = assignment.trail().get(self.head) else {
                return Ok(());
            };
            self.head += 1;
            self.clauses.propagate_watches(!lit, assignment, work)?;
            self.linears.propagate(!lit, assignment, work)?;
        }
    }

    pub fn backtrack(&mut self, level: Level) {
        if level >= self.assignment.level() {
            return;
        }
        self.assignment.backtrack(level);
        self.head = self.assignment.trail().len();
        self.binary_head = self.head;
        self.floor = self.floor.min(level);
        self.linears.backtrack(&self.assignment);
        self.objective.backtrack(&self.assignment);
        if let Some(unfounded) = &mut self.unfounded {
            unfounded.backtrack(&self.assignment);
        }
    }

    /// The false literals that, with `lit`, make up a clause that the program entails.
    #[inline]
    pub fn explain<'a>(&'a self, lit: Lit, reason: Reason, buffer: &'a mut Vec<Lit>) -> &'a [Lit] {
        buffer.clear();
        match (reason, &self.unfounded) {
            (Reason::Clause(clause), _) => return &self.clauses.arena.lits(clause)[1..],
            (Reason::Loop(number), Some(unfounded)) => return unfounded.explain(number),
            (Reason::Binary(other), _) => buffer.push(other),
            (Reason::Linear(term), _) => self.linears.explain(term, &self.assignment, buffer),
            (Reason::Bound(count), _) => self.objective.explain(lit, count, buffer),
            _ => {}
        }
        buffer
    }

    /// Each of the program's clauses and weight constraints, as terms that must reach a bound.
    pub fn for_each_constraint(&self, visit: &mut dyn FnMut(&[Term], i64)) {
        for lit in (0..2 * self.assignment.var_count() as u32).map(Lit::from_code) {
            for &other in self
                .clauses
                .implied_by(!lit)
                .iter()
                .filter(|&&other| lit < other)
            {
                visit(&[(lit, 1), (other, 1)], 1);
            }
        }
        let (arena, mut terms) = (&self.clauses.arena, Vec::new());
        for clause in arena
            .iter()
            .filter(|&clause| arena.standing(clause).glue == 0)
        {
            terms.clear();
            terms.extend(arena.lits(clause).iter().map(|&lit| (lit, 1)));
            visit(&terms, 1);
        }
        self.linears.for_each(visit);
    }

    /// Adds a clause for good. Call at the root.
    pub fn add_clause(&mut self, lits: &[Lit]) {
        if lits.iter().any(|&lit| self.assignment.is_true(lit)) {
            return;
        }
        let mut open: Vec<_> = lits.iter().map(|&lit| !lit).collect();
        open.retain(|&lit| self.assignment.is_open(lit));
        if !super::formula::normalize_conjunction(&mut open) {
            return;
        }
        open.iter_mut().for_each(|lit| *lit = !*lit);
        match open[..] {
            [] => self.exhausted = true,
            [unit] => self.assignment.assign(unit, Reason::Proved),
            _ => drop(self.clauses.add(&open, Standing::default())),
        }
    }
}
