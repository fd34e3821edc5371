//! `#edge` statements: the edges whose conditions hold form no cycle.

mod acyclicity;
mod graph;

use std::sync::Arc;

use self::acyclicity::Acyclicity;
pub use self::graph::{Edge, Graph};
use super::contract::Global;
use crate::solver::halt::Halt;
use crate::solver::lit::Lit;
use crate::solver::trail::{Propagator, PropagatorId, Restriction};

impl Global for Graph {
    fn frozen(&self) -> Vec<Lit> {
        self.edges.iter().map(|edge| edge.lit).collect()
    }

    fn propagator(self: Arc<Self>, _: PropagatorId, halt: &Halt) -> Box<dyn Propagator> {
        Box::new(Acyclicity::new(&self, halt))
    }

    fn restrict(&self, restriction: &mut Restriction<'_>) -> Option<Arc<dyn Global>> {
        let edges = self.edges.iter().map(|edge| Edge {
            lit: restriction.lit(edge.lit),
            ..*edge
        });
        let edges: Vec<_> = edges.filter(|edge| edge.lit != Lit::FALSE).collect();
        (!edges.is_empty()).then(|| Arc::new(Self::new(edges)) as _)
    }

    #[cfg(test)]
    fn implied(&self, holds: &dyn Fn(Lit) -> bool) -> Vec<Lit> {
        let closes_cycle = |edge: &&Edge| {
            let (mut reached, mut next) = (vec![edge.ends[1]], 0);
            while let Some(&node) = reached.get(next) {
                next += 1;
                for other in &self.edges {
                    if other.ends[0] == node
                        && holds(other.lit)
                        && !reached.contains(&other.ends[1])
                    {
                        reached.push(other.ends[1]);
                    }
                }
            }
            reached.contains(&edge.ends[0])
        };
        self.edges
            .iter()
            .filter(closes_cycle)
            .map(|edge| !edge.lit)
            .collect()
    }
}
