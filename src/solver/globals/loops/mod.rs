//! Positive loops: an atom on one holds only if something outside the loop founds it.

mod graph;
mod restrict;
mod sources;
mod unfounded;

use std::sync::Arc;

pub use self::graph::{BodyTerm, LoopGraph};
use self::unfounded::Unfounded;
use super::contract::Global;
use crate::solver::halt::Halt;
use crate::solver::lit::Lit;
use crate::solver::trail::{Propagator, PropagatorId, Restriction};

impl Global for LoopGraph {
    fn frozen(&self) -> Vec<Lit> {
        self.lits().collect()
    }

    fn propagator(self: Arc<Self>, _: PropagatorId, _: &Halt) -> Box<dyn Propagator> {
        Box::new(Unfounded::new(&self))
    }

    fn restrict(&self, restriction: &mut Restriction<'_>) -> Option<Arc<dyn Global>> {
        let part = restrict::restrict(self, restriction);
        restriction.work += (self.supports.len() + 10 * part.supports.len()) as u64;
        (!part.atoms.is_empty()).then(|| Arc::new(part) as _)
    }

    /// Falsifies the greatest unfounded set.
    #[cfg(test)]
    fn implied(&self, holds: &dyn Fn(Lit) -> bool) -> Vec<Lit> {
        let mut founded = vec![false; self.atoms.len()];
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (support, premises) in self.supports.iter().zip(self.premises.iter()) {
                let is_founded = |node: u32| founded[node as usize];
                let founds = match support.sum {
                    None => premises.iter().copied().all(is_founded),
                    Some(sum) => self.reaches_bound(sum, |term| {
                        !holds(!term.lit) && term.node.is_none_or(is_founded)
                    }),
                };
                if founds && !holds(!support.condition) && !is_founded(support.head) {
                    (founded[support.head as usize], has_grown) = (true, true);
                }
            }
        }
        let unfounded = self
            .atoms
            .iter()
            .zip(founded)
            .filter(|(_, founded)| !founded);
        unfounded.map(|(&atom, _)| !atom).collect()
    }
}
