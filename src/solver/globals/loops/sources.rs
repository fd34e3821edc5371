//! Source pointers: for each atom on a loop, a support that founds it.
//!
//! Each node has a rank above those of the premises that its source relies on, so sources form no cycle. That holds for
//! false nodes too, and a source that is not false stays so on backtracking, so nothing here is ever undone. A node
//! that loses its source first looks for one of lower rank, which spares everything that depends on it.

use std::sync::Arc;

use super::graph::LoopGraph;
use crate::solver::lit::{Key, Lit};
use crate::solver::trail::Assignment;

const NO_SOURCE: u32 = u32::MAX;
/// The rank of a node that is looking for a source.
const UNSOURCED: u64 = u64::MAX;

#[derive(Debug)]
pub struct Sources {
    graph: Arc<LoopGraph>,
    sources: Vec<u32>,
    ranks: Vec<u64>,
    next_rank: u64,
    /// The nodes without a source, each after its former rank.
    pub unsourced: Vec<(u64, u32)>,
    queue: Vec<u32>,
    pub work: u64,
}

impl Sources {
    pub fn new(graph: Arc<LoopGraph>) -> Self {
        let nodes = graph.atoms.len();
        Self {
            graph,
            sources: vec![NO_SOURCE; nodes],
            ranks: vec![UNSOURCED; nodes],
            next_rank: 0,
            unsourced: (0..nodes as u32).map(|node| (0, node)).collect(),
            queue: Vec::new(),
            work: 0,
        }
    }

    pub fn is_unsourced(&self, node: u32) -> bool {
        self.ranks[node as usize] == UNSOURCED
    }

    /// Whether `support` can hold with only those premises that rank below `limit`.
    #[inline]
    fn founds(&self, support: u32, limit: u64, assignment: &Assignment) -> bool {
        let below = |node: u32| self.ranks[node as usize] < limit;
        let rule = &self.graph.supports[support as usize];
        !assignment.is_false(rule.condition)
            && match rule.sum {
                None => self
                    .graph
                    .premises
                    .get(support as usize)
                    .iter()
                    .all(|&n| below(n)),
                Some(sum) => self.graph.reaches_bound(sum, |term| {
                    !assignment.is_false(term.lit) && term.node.is_none_or(below)
                }),
            }
    }

    fn find_support(&mut self, node: u32, limit: u64, assignment: &Assignment) -> Option<u32> {
        let mut supports = self.graph.supports_of(node);
        self.work += 1 + supports.len() as u64 / 2;
        supports.find(|&support| self.founds(support, limit, assignment))
    }

    #[inline]
    pub fn on_false(&mut self, lit: Lit, assignment: &Assignment) {
        for position in 0..self.graph.watches.find(lit.index()).len() {
            let support = self.graph.watches.find(lit.index())[position];
            let head = self.graph.supports[support as usize].head;
            self.work += 1;
            if self.sources[head as usize] == support {
                self.recheck(head, assignment);
            }
        }
    }

    /// Gives a node that is not false a source at its present rank, or marks it as unsourced.
    pub fn recheck(&mut self, node: u32, assignment: &Assignment) {
        if self.is_unsourced(node) || assignment.is_false(self.graph.atoms[node as usize]) {
            return;
        }
        match self.find_support(node, self.ranks[node as usize], assignment) {
            Some(support) => self.sources[node as usize] = support,
            None => self.unsource(node),
        }
    }

    fn unsource(&mut self, node: u32) {
        let rank = std::mem::replace(&mut self.ranks[node as usize], UNSOURCED);
        self.unsourced.push((rank, node));
    }

    /// Leaves in `unsourced` only nodes that are false or unfounded.
    pub fn repair(&mut self, graph: &LoopGraph, assignment: &Assignment) {
        let mut next = 0;
        while let Some(&(_, node)) = self.unsourced.get(next) {
            next += 1;
            let dependents = graph.dependents.get(node as usize);
            self.work += 1 + dependents.len() as u64;
            for &support in dependents {
                let head = graph.supports[support as usize].head;
                if self.sources[head as usize] != support || self.is_unsourced(head) {
                    continue;
                }
                if assignment.is_false(graph.atoms[head as usize]) {
                    self.unsource(head);
                } else {
                    self.recheck(head, assignment);
                }
            }
        }
        let wanted = |sources: &Self, node: u32| {
            sources.is_unsourced(node) && !assignment.is_false(graph.atoms[node as usize])
        };
        for position in 0..self.unsourced.len() {
            let node = self.unsourced[position].1;
            if wanted(self, node)
                && let Some(support) = self.find_support(node, UNSOURCED, assignment)
            {
                self.set_source(node, support);
            }
        }
        let mut next = 0;
        while let Some(&node) = self.queue.get(next) {
            next += 1;
            for &support in graph.dependents.get(node as usize) {
                let head = graph.supports[support as usize].head;
                if wanted(self, head) && self.founds(support, UNSOURCED, assignment) {
                    self.set_source(head, support);
                }
            }
        }
        self.queue.clear();
        self.unsourced
            .retain(|&(_, node)| self.ranks[node as usize] == UNSOURCED);
    }

    fn set_source(&mut self, node: u32, support: u32) {
        self.sources[node as usize] = support;
        self.ranks[node as usize] = self.next_rank;
        self.next_rank += 1;
        self.queue.push(node);
    }

    /// The nodes that found no source go back to their old ones, which backtracking will revive.
    pub fn restore_unsourced(&mut self) {
        self.unsourced.sort_unstable();
        for (_, node) in self.unsourced.drain(..) {
            self.ranks[node as usize] = self.next_rank;
            self.next_rank += 1;
        }
    }
}
