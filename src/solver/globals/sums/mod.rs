//! One sum under many bounds, as in `cost(C) :- C = #sum { .. }`. All its bounds share one counter.

mod counting;
mod sum;

use std::sync::Arc;

use self::counting::Counting;
pub use self::sum::{Sum, Sums};
use super::contract::Global;
use crate::solver::halt::Halt;
use crate::solver::lit::Lit;
use crate::solver::trail::{Propagator, PropagatorId, Restriction};

impl Global for Sums {
    fn frozen(&self) -> Vec<Lit> {
        let lits = self.all.iter().flat_map(|sum| {
            sum.terms
                .iter()
                .map(|term| term.0)
                .chain(sum.bounds.iter().map(|bound| bound.1))
        });
        lits.collect()
    }

    fn propagator(self: Arc<Self>, id: PropagatorId, _: &Halt) -> Box<dyn Propagator> {
        Box::new(Counting::new(self, id))
    }

    fn restrict(&self, restriction: &mut Restriction<'_>) -> Option<Arc<dyn Global>> {
        restriction.work += self.roles.total() as u64 / 2;
        let all: Vec<_> = self
            .all
            .iter()
            .filter_map(|sum| sum.restrict(restriction))
            .collect();
        (!all.is_empty()).then(|| Arc::new(Self::new(all)) as _)
    }

    #[cfg(test)]
    fn implied(&self, holds: &dyn Fn(Lit) -> bool) -> Vec<Lit> {
        let mut implied = Vec::new();
        for sum in &self.all {
            let possible = || sum.terms.iter().filter(|term| !holds(!term.0));
            let most: i64 = possible().map(|term| term.1).sum();
            for &(bound, lit) in &sum.bounds {
                implied.extend((most < bound).then_some(!lit));
                let needed = possible().filter(|term| holds(lit) && most - term.1 < bound);
                implied.extend(needed.map(|term| term.0));
            }
        }
        implied
    }
}
