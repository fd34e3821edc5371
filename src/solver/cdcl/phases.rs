//! The value to try for a variable: its last one, or the one in the longest assignment without a conflict.

use crate::solver::lit::{Key, Lit, Table, Values, Var};

#[derive(Debug)]
pub struct Phases {
    initial: Values,
    saved: Values,
    /// The longest assignment since the last rephasing.
    target: Table<Var, Option<bool>>,
    target_len: usize,
    /// The longest since it was last returned to.
    pub best: Values,
    best_len: usize,
    /// For so many variables, `initial` is an answer to stay close to.
    followed: usize,
    rephasings: u64,
    next_rephasing: u64,
    interval: u64,
}

impl Phases {
    pub fn new(initial: Values, interval: u64) -> Self {
        Self {
            saved: initial.clone(),
            target: Table::new(initial.len(), None),
            target_len: 0,
            best: initial.clone(),
            best_len: 0,
            initial,
            followed: 0,
            rephasings: 0,
            next_rephasing: interval,
            interval,
        }
    }

    pub fn grow(&mut self) {
        [&mut self.initial, &mut self.saved, &mut self.best]
            .into_iter()
            .for_each(|values| values.grow(false));
        self.target.grow(None);
    }

    pub fn pick(&self, var: Var, use_target: bool) -> bool {
        if var.index() < self.followed {
            return self.initial[var];
        }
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

    /// Starts from `values`, now and after rephasing. If `is_firm`, saved phases do not replace them.
    pub fn adopt(&mut self, values: &Values, is_firm: bool) {
        self.followed = if is_firm { values.len() } else { 0 };
        for phases in [&mut self.initial, &mut self.saved, &mut self.best] {
            phases
                .iter_mut()
                .zip(values.iter())
                .for_each(|(phase, value)| *phase = *value);
        }
        self.best_len = 0;
        self.forget_target();
    }

    fn forget_target(&mut self) {
        self.target.fill(None);
        self.target_len = 0;
    }

    pub fn rephasing_is_due(&self, conflicts: u64) -> bool {
        conflicts >= self.next_rephasing
    }

    /// Starts afresh, in turn from the best assignment and from the initial one.
    pub fn rephase(&mut self, conflicts: u64) {
        self.rephasings += 1;
        self.next_rephasing = conflicts + self.interval * (self.rephasings + 1);
        if self.rephasings % 2 == 1 {
            self.saved.copy_from_slice(&self.best);
            self.best_len = 0;
        } else {
            self.saved.copy_from_slice(&self.initial);
        }
        self.forget_target();
    }
}
