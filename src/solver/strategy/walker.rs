//! Gives local search turns beside conflict-driven search, ever more seldom, until the first model.

use super::walk::Walk;
use crate::solver::cdcl::Cdcl;
use crate::solver::config::Config;
use crate::solver::lit::Var;
use crate::solver::problem::Problem;
use crate::solver::search::Search;

/// There is no walk if more than one variable in so many is a function of others.
const DEFINED_SHARE: usize = 3;
/// Nor with more constraints than this for each variable: a flip would take too long.
const MOST_DENSITY: usize = 40;
/// After so many turns the gaps between them have doubled.
const PATIENCE: u64 = 12;

#[derive(Debug)]
pub struct Walker {
    /// Built at the first turn, which an easy program never reaches.
    walk: Option<Walk>,
    next_turn: u64,
    turns: u64,
}

impl Walker {
    /// Flips do badly where one value drags a chain of definitions along, and they cannot see global constraints.
    pub fn new(problem: &Problem, config: &Config, work: u64) -> Option<Self> {
        let is_flat = problem.defined_vars * DEFINED_SHARE <= problem.var_count()
            && problem.constraints.count() <= MOST_DENSITY * problem.var_count()
            && problem.globals.is_empty();
        let next_turn = work
            + config
                .tuning
                .walk_turn
                .max(20 * problem.constraints.count() as u64);
        (is_flat && config.tuning.walk_turn > 0).then_some(Self {
            walk: None,
            next_turn,
            turns: 0,
        })
    }

    /// Walks if a turn is due. `None` if no more will be: it cannot walk, or the engine has its result as phases.
    pub fn take_turn(
        mut self,
        engine: &mut Cdcl,
        problem: &Problem,
        config: &Config,
    ) -> Option<Self> {
        if engine.work() < self.next_turn {
            return Some(self);
        }
        let (before, turn) = (
            self.walk.as_ref().map_or(0, |walk| walk.work),
            config.tuning.walk_turn,
        );
        let mut walk = self.walk.take().or_else(|| {
            Walk::new(
                &problem.constraints,
                |lit| engine.is_given(lit),
                |var| engine.phase(var),
                config.seed,
            )
        })?;
        let is_satisfied = walk.run(walk.work + turn, &config.halt);
        engine.charge(walk.work - before);
        if is_satisfied {
            // The walk gives no values to the variables of later totalizers, so those must follow from the others.
            engine.prefer((0..problem.var_count()).map(Var::new).collect());
            engine.adopt_phases(&walk.values(), false);
            return None;
        }
        self.turns += 1;
        self.next_turn = engine.work() + turn + turn * self.turns / PATIENCE;
        self.walk = Some(walk);
        Some(self)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::program::{self, Naming};
    use crate::solver::Options;
    use crate::solver::problem::ClauseSink;
    use crate::solver::search::Status;
    use crate::solver::translate::translate;

    #[test]
    fn a_later_variable_does_not_lead_away_from_what_the_walk_found() {
        // {a; b}. :- not a, not b. :- not a, b.
        let aspif = "asp 1 0 0\n1 1 2 1 2 0 0\n1 0 0 0 2 -1 -2\n1 0 0 0 2 -1 2\n0\n";
        let program = program::read(&mut aspif.as_bytes(), "test", Naming::Named).unwrap();
        let problem = Arc::new(translate(&program, &Options::default()));
        let config = Config::default();
        let mut engine = Cdcl::new(&problem, None, &config);
        let later = engine.new_lit();
        engine.add_clause(&[later, !problem.atoms[1]]);
        engine.prefer(vec![later.var()]);
        engine.charge(config.tuning.walk_turn);
        let walker = Walker::new(&problem, &config, 0).unwrap();
        assert!(walker.take_turn(&mut engine, &problem, &config).is_none());
        assert_eq!(engine.search(u64::MAX), Status::Model);
        assert_eq!(engine.statistics().conflicts, 0);
    }
}
