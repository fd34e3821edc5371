//! A lexicographic bound on the costs.

use std::sync::Arc;

use crate::solver::lit::{Key, Lit};
use crate::solver::problem::{Cost, Objective};
use crate::solver::trail::{Assignment, Conflict, Level, Propagator, PropagatorId, Reason};

#[derive(Debug)]
pub struct CostBound {
    objective: Arc<Objective>,
    totals: Vec<i64>,
    /// The costs of the true literals above the root, in the order of the trail.
    incurred: Vec<Cost>,
    /// The highest totals allowed, or empty.
    bound: Vec<i64>,
    /// A lower bound that counts instead while `guard` holds.
    trial: Vec<i64>,
    guard: Lit,
    is_guarded: bool,
    /// For each cost level, the costs before this position have a value.
    settled: Vec<usize>,
    /// A decision level, a cost level, and its `settled` before that decision changed it.
    undo: Vec<(Level, usize, usize)>,
    head: usize,
    is_stale: bool,
}

impl CostBound {
    /// The propagators of global constraints come after it.
    pub const ID: PropagatorId = PropagatorId(0);

    pub fn new(objective: &Arc<Objective>) -> Self {
        Self {
            objective: Arc::clone(objective),
            totals: objective.offsets.clone(),
            incurred: Vec::new(),
            bound: Vec::new(),
            trial: Vec::new(),
            guard: Lit::FALSE,
            is_guarded: false,
            settled: vec![0; objective.offsets.len()],
            undo: Vec::new(),
            head: 0,
            is_stale: false,
        }
    }

    /// Reasons that were given under the old bound hold under a lower one.
    pub(super) fn set(&mut self, bound: &[i64]) {
        bound.clone_into(&mut self.bound);
        self.is_stale = true;
    }

    /// Reads the trail to its end, and returns the totals.
    #[inline]
    pub(super) fn count(&mut self, assignment: &Assignment) -> &[i64] {
        for &lit in &assignment.trail()[self.head..] {
            for &cost in self.objective.by_lit.find(lit.index()) {
                self.totals[cost.level as usize] += cost.weight;
                self.incurred
                    .extend((assignment.level_of(lit) > Level::ROOT).then_some(cost));
                self.is_stale = true;
            }
        }
        self.head = assignment.trail().len();
        &self.totals
    }

    pub(super) fn set_trial(&mut self, guard: Lit, bound: &[i64]) {
        bound.clone_into(&mut self.trial);
        (self.guard, self.is_guarded, self.is_stale) = (guard, false, true);
    }
}

impl Propagator for CostBound {
    #[inline]
    fn propagate(&mut self, assignment: &mut Assignment, work: &mut u64) -> Result<(), Conflict> {
        if self.bound.is_empty() && self.trial.is_empty() {
            return Ok(());
        }
        self.count(assignment);
        self.is_stale |= self.is_guarded != assignment.is_true(self.guard);
        self.is_guarded = assignment.is_true(self.guard);
        let bound = if self.is_guarded {
            &self.trial
        } else {
            &self.bound
        };
        if !self.is_stale || bound.is_empty() {
            return Ok(());
        }
        // The tag counts the costs so far. Its lowest bit tells the bound, since vivification may decide the guard late.
        let reason = Reason::Lazy(
            Self::ID,
            (self.incurred.len() as u32) << 1 | u32::from(self.is_guarded),
        );
        if self.totals > *bound {
            return assignment.imply(Lit::FALSE, reason);
        }
        self.is_stale = false;
        for level in 0..bound.len() {
            let gap = bound[level] - self.totals[level];
            // Closing the gap exactly is too much if the lower cost levels are over their bound.
            let allowed = gap - i64::from(gap > 0 && self.totals[level + 1..] > bound[level + 1..]);
            let before = self.settled[level];
            for cost in self.objective.levels.get(level)[before..]
                .iter()
                .take_while(|cost| cost.weight > allowed)
            {
                self.settled[level] += 1;
                if assignment.is_open(cost.lit) {
                    assignment.assign(!cost.lit, reason);
                }
            }
            if self.settled[level] > before {
                *work += (self.settled[level] - before) as u64 / 2;
                self.undo.push((assignment.level(), level, before));
            }
            if gap > 0 {
                break;
            }
        }
        Ok(())
    }

    fn backtrack(&mut self, assignment: &Assignment) {
        while let Some(cost) = self.incurred.pop_if(|cost| !assignment.is_true(cost.lit)) {
            self.totals[cost.level as usize] -= cost.weight;
        }
        while let Some((_, level, settled)) =
            self.undo.pop_if(|change| change.0 > assignment.level())
        {
            self.settled[level] = settled;
        }
        self.head = self.head.min(assignment.trail().len());
        self.is_stale = true;
    }

    /// The costs, among those incurred by then, that leave no room for `!implied`.
    fn explain(&self, implied: Lit, code: u32, _: &Assignment, clause: &mut Vec<Lit>) {
        let (before, after) = self.incurred.split_at(code as usize >> 1);
        let is_guarded = code & 1 == 1;
        let own = self.objective.by_lit.find((!implied).index());
        let mut totals = self.totals.clone();
        after
            .iter()
            .for_each(|cost| totals[cost.level as usize] -= cost.weight);
        own.iter()
            .for_each(|cost| totals[cost.level as usize] += cost.weight);
        clause.extend(is_guarded.then_some(!self.guard));
        let bound = if is_guarded { &self.trial } else { &self.bound };
        let excesses = (0..).zip(totals.iter().zip(bound).map(|(total, bound)| total - bound));
        let mut exceeded = excesses.filter(|&(_, excess)| excess > 0);
        let (last_level, mut excess) = exceeded.next().unwrap_or((u32::MAX, 0));
        for cost in before.iter().rev().filter(|cost| cost.level <= last_level) {
            if cost.level == last_level && cost.weight < excess {
                excess -= cost.weight;
            } else {
                clause.push(!cost.lit);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::program::{self, Naming};
    use crate::solver::Options;
    use crate::solver::propagate::Propagation;
    use crate::solver::translate::translate;

    #[test]
    fn a_reason_keeps_its_bound_when_the_guard_is_decided_later() {
        // {a; b}. #minimize {2: a; 3: b}.
        let aspif = "asp 1 0 0\n1 1 2 1 2 0 0\n2 0 2 1 2 2 3\n0\n";
        let program = program::read(&mut aspif.as_bytes(), "test", Naming::Named).unwrap();
        let options = Options::default();
        let problem = translate(&program, &options);
        let (a, b) = (problem.atoms[1], problem.atoms[2]);
        let mut propagation = Propagation::new(&problem, &options.tuning, &Default::default());
        let guard = propagation.new_var().lit(true);
        propagation.set_bound(&[4]);
        propagation.set_trial_bound(guard, &[2]);
        for decision in [a, guard] {
            propagation.assignment.decide(decision);
            propagation.expand().unwrap();
        }
        let reason = propagation.assignment.reason_of(!b);
        assert_eq!(propagation.explain(!b, reason, &mut Vec::new()), [!a]);
    }
}
