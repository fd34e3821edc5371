//! Keeps the edges that hold free of cycles: a new edge rules out each one that would close a cycle through it.

use std::sync::Arc;

use super::graph::{Edge, Graph};
use crate::solver::halt::Halt;
use crate::solver::lit::{Key, Lit};
use crate::solver::trail::{Assignment, Conflict, Propagator};

const FORWARD: usize = 0;
const BACKWARD: usize = 1;
const START: u32 = u32::MAX;

/// A breadth-first search along the edges that hold, or against them.
#[derive(Debug)]
struct Reach {
    direction: usize,
    nodes: Vec<u32>,
    /// For each node that was reached, the edge that led there.
    parents: Vec<Option<u32>>,
}

impl Reach {
    fn explore(&mut self, start: u32, graph: &Graph, assignment: &Assignment, work: &mut u64) {
        self.nodes
            .drain(..)
            .for_each(|node| self.parents[node as usize] = None);
        self.nodes.push(start);
        self.parents[start as usize] = Some(START);
        let mut next = 0;
        while let Some(&node) = self.nodes.get(next) {
            next += 1;
            let numbers = graph.incident[self.direction].find(node as usize);
            *work += 1 + numbers.len() as u64 / 2;
            for &number in numbers {
                let edge = graph.edges[number as usize];
                let far = edge.ends[1 - self.direction];
                if assignment.is_true(edge.lit) && self.parents[far as usize].is_none() {
                    self.parents[far as usize] = Some(number);
                    self.nodes.push(far);
                }
            }
        }
    }

    /// Adds the negations of the edges between the start and `node`.
    fn blame(&self, mut node: u32, graph: &Graph, clause: &mut Vec<Lit>) {
        while let Some(number) = self.parents[node as usize].filter(|&number| number != START) {
            let edge = graph.edges[number as usize];
            clause.push(!edge.lit);
            node = edge.ends[self.direction];
        }
    }
}

#[derive(Debug)]
pub struct Acyclicity {
    graph: Arc<Graph>,
    reaches: [Reach; 2],
    clause: Vec<Lit>,
    head: usize,
    halt: Halt,
}

impl Acyclicity {
    pub fn new(graph: &Arc<Graph>, halt: &Halt) -> Self {
        let reach = |direction| Reach {
            direction,
            nodes: Vec::new(),
            parents: vec![None; graph.node_count()],
        };
        Self {
            graph: Arc::clone(graph),
            reaches: [FORWARD, BACKWARD].map(reach),
            clause: Vec::new(),
            head: 0,
            halt: halt.clone(),
        }
    }

    fn add(
        &mut self,
        number: u32,
        assignment: &mut Assignment,
        work: &mut u64,
    ) -> Result<(), Conflict> {
        let (graph, [ahead, behind]) = (&*self.graph, &mut self.reaches);
        let Edge {
            ends: [from, to],
            lit,
        } = graph.edges[number as usize];
        ahead.explore(to, graph, assignment, work);
        if ahead.parents[from as usize].is_some() {
            self.clause.clear();
            ahead.blame(from, graph, &mut self.clause);
            return Err(Conflict {
                lit: !lit,
                reason: assignment.store(&self.clause),
            });
        }
        behind.explore(from, graph, assignment, work);
        let (near, far) = if ahead.nodes.len() < behind.nodes.len() {
            (&*ahead, &*behind)
        } else {
            (&*behind, &*ahead)
        };
        for &node in &near.nodes {
            for &number in graph.incident[near.direction].find(node as usize) {
                let closing = graph.edges[number as usize];
                let end = closing.ends[far.direction];
                if far.parents[end as usize].is_some() && assignment.is_open(closing.lit) {
                    self.clause.clear();
                    self.clause.push(!lit);
                    near.blame(node, graph, &mut self.clause);
                    far.blame(end, graph, &mut self.clause);
                    *work += self.clause.len() as u64;
                    let reason = assignment.store(&self.clause);
                    assignment.assign(!closing.lit, reason);
                }
            }
        }
        Ok(())
    }
}

impl Propagator for Acyclicity {
    fn propagate(&mut self, assignment: &mut Assignment, work: &mut u64) -> Result<(), Conflict> {
        let end = assignment.trail().len();
        while self.head < end && assignment.trail().len() == end {
            let lit = assignment.trail()[self.head];
            self.head += 1;
            for position in 0..self.graph.by_lit.find(lit.index()).len() {
                if self.halt.is_raised() {
                    return Ok(());
                }
                self.add(
                    self.graph.by_lit.get(lit.index())[position],
                    assignment,
                    work,
                )?;
            }
        }
        Ok(())
    }

    fn backtrack(&mut self, assignment: &Assignment) {
        self.head = self.head.min(assignment.trail().len());
    }
}
