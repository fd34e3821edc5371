//! Gives local search turns beside conflict-driven search, ever more seldom, until the first model.

use super::phases::Phases;
use super::walk::Walk;
use crate::solver::core::Core;
use crate::solver::translate::Problem;
use crate::solver::tuning::{WALK_DEFINED_SHARE, WALK_PATIENCE, WALK_TURN};

#[derive(Debug)]
pub struct Walker {
    /// Built at the first turn, which an easy program never reaches.
    walk: Option<Walk>,
    next_turn: Option<u64>,
    turns: u64,
    seed: u64,
}

impl Walker {
    /// Flips do badly where one value drags a chain of definitions along, and they cannot see loops.
    pub fn new(core: &Core, problem: &Problem, seed: u64) -> Self {
        let is_flat = problem.defined_vars * WALK_DEFINED_SHARE <= core.assignment.var_count();
        Self {
            walk: None,
            next_turn: (is_flat && problem.loop_atoms == 0)
                .then(|| core.work + core.work.max(WALK_TURN)),
            turns: 0,
            seed,
        }
    }

    /// Walks if a turn is due. Returns the walk once it has satisfied every constraint.
    pub fn take_turn(&mut self, core: &mut Core, phases: &Phases) -> Option<Walk> {
        self.next_turn.take_if(|due| core.work >= *due)?;
        let before = self.walk.as_ref().map_or(0, |walk| walk.work);
        let start = || Walk::new(core, |var| phases.pick(var, true), self.seed);
        let mut walk = self.walk.take().or_else(start)?;
        let satisfied = walk.run(walk.work + WALK_TURN);
        core.work += walk.work - before;
        if satisfied {
            return Some(walk);
        }
        self.turns += 1;
        self.next_turn = Some(core.work + WALK_TURN + WALK_TURN * self.turns / WALK_PATIENCE);
        self.walk = Some(walk);
        None
    }

    pub fn retire(&mut self) {
        (self.walk, self.next_turn) = (None, None);
    }
}
