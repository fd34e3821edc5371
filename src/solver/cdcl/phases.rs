//! The value to try for a variable: its last one, or the one in the longest assignment without a conflict.

use crate::solver::lit::{Lit, Table, Var};
use crate::solver::tuning::REPHASE_INTERVAL;

#[derive(Debug)]
pub struct Phases {
    initial: Table<Var, bool>,
    saved: Table<Var, bool>,
    /// The longest assignment since the last rephasing.
    target: Table<Var, Option<bool>>,
    target_len: usize,
    /// The longest since it was last returned to.
    best: Table<Var, bool>,
    best_len: usize,
    rephasings: u64,
    next_rephasing: u64,
}

impl Phases {
    pub fn new(initial: Table<Var, bool>) -> Self {
        Self {
            saved: initial.clone(),
            target: Table::new(initial.len(), None),
            target_len: 0,
            best: initial.clone(),
            best_len: 0,
            initial,
            rephasings: 0,
            next_rephasing: REPHASE_INTERVAL,
        }
    }

    pub fn pick(&self, var: Var, use_target: bool) -> bool {
        let target = self.target[var].filter(|_| use_target);
        target.unwrap_or(self.saved[var])
    }

    #[inline(always)]
    pub fn save(&mut self, lit: Lit) {
        self.saved[lit.var()] = lit.is_positive();
    }

    /// Takes note of a trail that propagated without a conflict.
    pub fn observe(&mut self, trail: &[Lit]) {
        if trail.len() > self.target_len {
            self.target_len = trail.len();
            trail
                .iter()
                .for_each(|lit| self.target[lit.var()] = Some(lit.is_positive()));
        }
        if trail.len() > self.best_len {
            self.best_len = trail.len();
            trail
                .iter()
                .for_each(|lit| self.best[lit.var()] = lit.is_positive());
        }
    }

    pub fn adopt(&mut self, value: impl Fn(Var) -> bool) {
        for (index, saved) in self.saved.iter_mut().enumerate() {
            *saved = value(Var::new(index));
        }
        self.forget_target();
    }

    fn forget_target(&mut self) {
        self.target.fill(None);
        self.target_len = 0;
    }

    /// Lets a shorter assignment become the target.
    pub fn loosen_target(&mut self) {
        self.target_len = 0;
    }

    pub fn rephasing_is_due(&self, conflicts: u64) -> bool {
        conflicts >= self.next_rephasing
    }

    /// Starts afresh, in turn from the best assignment and from the initial one.
    pub fn rephase(&mut self, conflicts: u64) {
        self.rephasings += 1;
        self.next_rephasing = conflicts + REPHASE_INTERVAL * (self.rephasings + 1);
        if self.rephasings % 2 == 1 {
            self.saved.copy_from_slice(&self.best);
            self.best_len = 0;
        } else {
            self.saved.copy_from_slice(&self.initial);
        }
        self.forget_target();
    }
}
