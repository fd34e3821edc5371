//! The graph of `#edge` statements, indexed by node and by literal.

use crate::program::graph::{Lists, components};
use crate::solver::lit::{Key, Lit};

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    /// From the first node to the second.
    pub ends: [u32; 2],
    pub lit: Lit,
}

#[derive(Debug, Default)]
pub struct Graph {
    pub edges: Vec<Edge>,
    /// For each node the edges that leave it, and those that enter it.
    pub incident: [Lists<u32>; 2],
    pub by_lit: Lists<u32>,
}

impl Graph {
    pub fn new(edges: Vec<Edge>) -> Self {
        // An edge between two strongly connected components is on no cycle, so it is left out of the indices.
        let nodes = edges
            .iter()
            .flat_map(|edge| edge.ends)
            .max()
            .map_or(0, |last| last as usize + 1);
        let component = components(&Lists::build(nodes, |emit| {
            edges
                .iter()
                .for_each(|edge| emit(edge.ends[0] as usize, edge.ends[1]));
        }));
        let is_cyclic =
            |edge: &Edge| component[edge.ends[0] as usize] == component[edge.ends[1] as usize];
        let index = |key: &dyn Fn(&Edge) -> usize| {
            let len = edges.iter().map(|edge| key(edge) + 1).max().unwrap_or(0);
            Lists::build(len, |emit| {
                (0..)
                    .zip(&edges)
                    .filter(|(_, edge)| is_cyclic(edge))
                    .for_each(|(number, edge)| emit(key(edge), number))
            })
        };
        Self {
            incident: [0, 1].map(|end| index(&|edge| edge.ends[end] as usize)),
            by_lit: index(&|edge| edge.lit.index()),
            edges,
        }
    }

    pub fn node_count(&self) -> usize {
        self.incident[0].len().max(self.incident[1].len())
    }
}
