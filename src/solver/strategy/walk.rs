//! Local search for an assignment that satisfies the clauses and weight constraints, as a source of phases.
//!
//! It flips variables that lower the weighted violation, and where none does, makes the violated constraints weigh more.
//! It knows nothing of loops and costs, so conflict-driven search has the last word on what it finds.

use crate::program::graph::Lists;
use crate::solver::halt::Halt;
use crate::solver::lit::{Key, Lit, Table, Values, Var};
use crate::solver::problem::{Constraints, Term};

/// How many variables compete for a flip, and how often a local minimum is left by a flip that gains nothing.
const SAMPLE: usize = 20;
const FLAT_MOVES: f64 = 0.15;
/// The steps of penalty that every constraint has.
const BASE: i64 = 3;
/// Penalties fall by a step after so many raises. Too few keep the walk in one valley, so the number grows.
const MEMORY: u64 = 30;
const MEMORY_GROWTH: u64 = 4000;
/// Penalties times coefficients must not overflow.
const LARGEST_COEFFICIENT: i64 = 1 << 20;
/// The penalty for a violation by one average coefficient.
const UNIT: i64 = 64;
const SATISFIED: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
struct Constraint {
    /// By how much the true literals pass the bound.
    surplus: i64,
    heaviest: i64,
    /// For each unit of violation; a multiple of `step`.
    penalty: i64,
    step: i64,
    /// In `Walk::violated`.
    position: u32,
}

#[derive(Clone, Copy, Debug, Default)]
struct Variable {
    /// How much a flip would lower the weighted violation.
    gain: i64,
    flipped_at: u64,
    value: bool,
    listed: bool,
}

#[derive(Debug)]
pub struct Walk {
    constraints: Vec<Constraint>,
    /// For each constraint its variables, and for each variable its constraints, with what a true value adds.
    terms: Lists<(Var, i32)>,
    occurrences: Lists<(u32, i32)>,
    variables: Table<Var, Variable>,
    /// Holds at least the variables with a gain.
    promising: Vec<Var>,
    violated: Vec<u32>,
    /// The constraints whose penalty is above its base.
    raised: Vec<u32>,
    raises: u64,
    next_relief: u64,
    flips: u64,
    pub work: u64,
    random: fastrand::Rng,
}

fn violation(surplus: i64) -> i64 {
    (-surplus).max(0)
}

impl Walk {
    /// Starts from `phase`, with what is fixed at the root left out. `None` if a coefficient is too large.
    pub fn new(
        all: &Constraints,
        is_fact: impl Fn(Lit) -> bool,
        phase: impl Fn(Var) -> bool,
        seed: u64,
    ) -> Option<Self> {
        let mut variables = Table::<Var, _>::new(all.var_count, Variable::default());
        for (index, variable) in variables.iter_mut().enumerate() {
            let lit = Var::new(index).lit(phase(Var::new(index)));
            variable.value = lit.is_positive() != is_fact(!lit);
        }
        let is_fixed = |lit: Lit| is_fact(lit) || is_fact(!lit);
        let (mut constraints, mut terms, mut fits) = (Vec::new(), Lists::default(), true);
        all.for_each(&mut |all: &[Term], bound| {
            let open = || all.iter().filter(|term| !is_fixed(term.0));
            let given = all.iter().filter(|term| is_fact(term.0));
            let bound = bound - given.map(|term| term.1).sum::<i64>();
            let Some(heaviest) = open().map(|term| term.1).max().filter(|_| bound > 0) else {
                return;
            };
            fits &= heaviest <= LARGEST_COEFFICIENT;
            let holds = |term: &&Term| variables[term.0.var()].value == term.0.is_positive();
            let average = open().map(|term| term.1).sum::<i64>() / open().count() as i64;
            let step = (UNIT / average).max(1);
            constraints.push(Constraint {
                surplus: open().filter(holds).map(|term| term.1).sum::<i64>() - bound,
                heaviest,
                penalty: 0,
                step,
                position: SATISFIED,
            });
            terms.push(open().map(|&(lit, weight)| {
                (
                    lit.var(),
                    if lit.is_positive() { weight } else { -weight } as i32,
                )
            }));
        });
        let mut work = 0;
        let occurrences = Lists::build(variables.len(), |emit| {
            for index in 0..constraints.len() {
                for &(var, coefficient) in terms.get(index) {
                    work += 2;
                    emit(var.index(), (index as u32, coefficient));
                }
            }
        });
        let mut walk = fits.then_some(Self {
            constraints,
            terms,
            occurrences,
            variables,
            promising: Vec::new(),
            violated: Vec::new(),
            raised: Vec::new(),
            raises: 0,
            next_relief: MEMORY,
            flips: 0,
            work,
            random: fastrand::Rng::with_seed(seed),
        })?;
        for index in 0..walk.constraints.len() as u32 {
            walk.relist(index);
            walk.penalize(index, BASE);
        }
        Some(walk)
    }

    pub fn values(&self) -> Values {
        self.variables
            .iter()
            .map(|variable| variable.value)
            .collect()
    }

    /// Goes on until its work reaches `work_limit`. Returns whether every constraint holds.
    pub fn run(&mut self, work_limit: u64, halt: &Halt) -> bool {
        while !self.violated.is_empty() && self.work < work_limit && !halt.is_raised() {
            match self.pick() {
                Some(var) => self.flip(var),
                None => self.escape(),
            }
        }
        self.violated.is_empty()
    }

    /// The best of a sample of the variables that gain; among equals, the one flipped longest ago.
    fn pick(&mut self) -> Option<Var> {
        let mut best: Option<((i64, u64), Var)> = None;
        let mut seen = 0;
        while seen < SAMPLE.min(self.promising.len()) {
            self.work += 1;
            if self.promising.len() > SAMPLE {
                let drawn = self.random.usize(seen..self.promising.len());
                self.promising.swap(seen, drawn);
            }
            let var = self.promising[seen];
            let variable = &mut self.variables[var];
            if variable.gain <= 0 {
                variable.listed = false;
                self.promising.swap_remove(seen);
                continue;
            }
            best = best.max(Some(((variable.gain, !variable.flipped_at), var)));
            seen += 1;
        }
        best.map(|(_, var)| var)
    }

    /// Leaves a local minimum, by a flip that changes nothing or by new penalties.
    fn escape(&mut self) {
        if self.random.f64() < FLAT_MOVES {
            let index = self.violated[self.random.usize(..self.violated.len())];
            let terms = self.terms.get(index as usize);
            self.work += terms.len() as u64;
            let level = terms.iter().filter(|&&(var, coefficient)| {
                self.variables[var].gain == 0 && self.variables[var].value != (coefficient > 0)
            });
            if let Some(&(var, _)) = level.min_by_key(|term| self.variables[term.0].flipped_at) {
                return self.flip(var);
            }
        }
        for position in 0..self.violated.len() {
            let index = self.violated[position];
            let constraint = &self.constraints[index as usize];
            if constraint.penalty == constraint.step * BASE {
                self.raised.push(index);
            }
            self.penalize(index, 1);
        }
        self.raises += 1;
        if self.raises >= self.next_relief {
            self.next_relief = self.raises + MEMORY + self.raises / MEMORY_GROWTH;
            let mut raised = std::mem::take(&mut self.raised);
            raised.retain(|&index| {
                self.penalize(index, -1);
                let constraint = &self.constraints[index as usize];
                constraint.penalty > constraint.step * BASE
            });
            self.raised = raised;
        }
    }

    fn penalize(&mut self, index: u32, steps: i64) {
        let constraint = &mut self.constraints[index as usize];
        let (change, surplus) = (steps * constraint.step, constraint.surplus);
        constraint.penalty += change;
        self.work += 1;
        if surplus < constraint.heaviest {
            self.credit(index, |shift| {
                change * (violation(surplus) - violation(surplus + shift))
            });
        }
    }

    /// Adds to the gain of each variable of a constraint. `amount` is told what its flip would add to the surplus.
    #[inline(always)]
    fn credit(&mut self, index: u32, amount: impl Fn(i64) -> i64) {
        let terms = self.terms.get(index as usize);
        self.work += 1 + terms.len() as u64 / 2;
        for &(var, coefficient) in terms {
            let variable = &mut self.variables[var];
            variable.gain += amount(
                if variable.value {
                    -coefficient
                } else {
                    coefficient
                }
                .into(),
            );
            if variable.gain > 0 && !variable.listed {
                variable.listed = true;
                self.promising.push(var);
            }
        }
    }

    fn flip(&mut self, var: Var) {
        self.flips += 1;
        let Variable { gain, value, .. } = self.variables[var];
        for position in 0..self.occurrences.get(var.index()).len() {
            let (index, coefficient) = self.occurrences.get(var.index())[position];
            let constraint = &mut self.constraints[index as usize];
            let (old, penalty) = (constraint.surplus, constraint.penalty);
            let new = old + i64::from(if value { -coefficient } else { coefficient });
            constraint.surplus = new;
            self.work += 1;
            if old.min(new) < constraint.heaviest {
                let relief = |surplus, shift| violation(surplus) - violation(surplus + shift);
                self.credit(index, |shift| {
                    penalty * (relief(new, shift) - relief(old, shift))
                });
                self.relist(index);
            }
        }
        let variable = &mut self.variables[var];
        (variable.gain, variable.value, variable.flipped_at) = (-gain, !value, self.flips);
    }

    /// Keeps `violated` up to date.
    #[inline(always)]
    fn relist(&mut self, index: u32) {
        let Constraint {
            surplus, position, ..
        } = self.constraints[index as usize];
        if surplus < 0 && position == SATISFIED {
            self.constraints[index as usize].position = self.violated.len() as u32;
            self.violated.push(index);
        } else if surplus >= 0 && position != SATISFIED {
            self.violated.swap_remove(position as usize);
            if let Some(&moved) = self.violated.get(position as usize) {
                self.constraints[moved as usize].position = position;
            }
            self.constraints[index as usize].position = SATISFIED;
        }
    }
}
