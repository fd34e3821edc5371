//! A new kind of constraint needs nothing but the trait: here an even number of some literals must hold.

use std::sync::Arc;

use super::optima::timetable;
use crate::solver::config::Config;
use crate::solver::engine::Checked;
use crate::solver::globals::Global;
use crate::solver::halt::Halt;
use crate::solver::lit::{Lit, Values};
use crate::solver::options::{Options, Tuning};
use crate::solver::problem::Problem;
use crate::solver::strategy::{BranchAndBound, Goal, Neighbourhoods, Pool, Strategy};
use crate::solver::trail::{Assignment, Conflict, Propagator, PropagatorId, Reason, Restriction};
use crate::solver::translate::translate;

#[derive(Debug)]
struct Even(Vec<Lit>);

impl Even {
    /// The value that the last open literal must have, or that the last literal must have if none is open.
    fn demand(&self, holds: &dyn Fn(Lit) -> bool) -> Option<Lit> {
        let mut open = self.0.iter().filter(|&&lit| !holds(lit) && !holds(!lit));
        let last = *open.next().or(self.0.last())?;
        let others = self.0.iter().filter(|&&lit| holds(lit)).count() - usize::from(holds(last));
        open.next()
            .is_none()
            .then(|| last.with_value(others % 2 == 1))
    }
}

impl Global for Even {
    fn frozen(&self) -> Vec<Lit> {
        self.0.clone()
    }

    fn propagator(self: Arc<Self>, id: PropagatorId, _: &Halt) -> Box<dyn Propagator> {
        Box::new((self, id))
    }

    fn restrict(&self, restriction: &mut Restriction<'_>) -> Option<Arc<dyn Global>> {
        Some(Arc::new(Self(
            self.0.iter().map(|&lit| restriction.lit(lit)).collect(),
        )))
    }

    fn implied(&self, holds: &dyn Fn(Lit) -> bool) -> Vec<Lit> {
        self.demand(holds).into_iter().collect()
    }
}

impl Propagator for (Arc<Even>, PropagatorId) {
    fn propagate(&mut self, assignment: &mut Assignment, _: &mut u64) -> Result<(), Conflict> {
        let demand = self.0.demand(&|lit| assignment.is_true(lit));
        demand.map_or(Ok(()), |lit| assignment.imply(lit, Reason::Lazy(self.1, 0)))
    }

    fn backtrack(&mut self, _: &Assignment) {}

    fn explain(&self, implied: Lit, _: u32, assignment: &Assignment, clause: &mut Vec<Lit>) {
        let others = self.0.0.iter().filter(|lit| lit.var() != implied.var());
        clause.extend(others.map(|&lit| lit.with_value(!assignment.is_true(lit))));
    }
}

#[test]
fn a_global_constraint_holds_in_search_and_in_neighbourhoods() {
    let mut improved = 0;
    for seed in 0..20 {
        let mut problem = translate(&timetable(seed, 8..12), &Options::default());
        let mut lits: Vec<_> = problem.atoms.iter().step_by(6).copied().collect();
        lits.sort_unstable();
        lits.dedup_by_key(|lit| lit.var());
        let is_even =
            |values: &Values| lits.iter().filter(|&&lit| values.holds(lit)).count() % 2 == 0;
        problem.globals.push(Arc::new(Even(lits.clone())));
        let problem: Arc<Problem> = Arc::new(problem);
        let tuning = Tuning {
            verify: true,
            simplify_interval: 1,
            eliminate_effort: 1000.0,
            ..Tuning::default()
        };
        let config = Config {
            tuning,
            eliminates: true,
            ..Config::default()
        };
        let (pool, known) = (
            Pool::new(Goal::Optimum, &problem.objective, None),
            Default::default(),
        );
        let engine = Checked::cdcl(&problem, None, &config);
        let mut search = BranchAndBound::new(engine, Default::default(), &known);
        search.run(&pool, u64::MAX / 2);
        if let Some(first) = pool.best() {
            let mut neighbourhoods =
                Neighbourhoods::new(&problem, Vec::new(), &known, first, &config);
            improved += (0..3)
                .filter(|_| neighbourhoods.run(&pool, 20_000) > 0.0)
                .count();
        }
        while !pool.is_finished() {
            search.run(&pool, 100_000);
        }
        assert!(
            pool.bounds()
                .unreported
                .iter()
                .all(|model| is_even(&model.values))
        );
    }
    assert!(improved > 10);
}
