//! Falsifies unfounded sets, and explains each by its loop nogood: the external supports that are all false.

use std::sync::Arc;

use super::graph::LoopGraph;
use super::sources::Sources;
use crate::solver::lit::Lit;
use crate::solver::trail::{Assignment, Conflict, Propagator, Reason};

#[derive(Debug)]
pub struct Unfounded {
    graph: Arc<LoopGraph>,
    sources: Sources,
    head: usize,
    /// Unfounded nodes that wait for the consequences of another set.
    deferred: Vec<u32>,
    set: Vec<u32>,
    /// For each node, the number of the last set that it was in.
    membership: Vec<u64>,
    set_number: u64,
    nogood: Vec<Lit>,
}

impl Unfounded {
    pub fn new(graph: &Arc<LoopGraph>) -> Self {
        Self {
            membership: vec![0; graph.atoms.len()],
            sources: Sources::new(Arc::clone(graph)),
            graph: Arc::clone(graph),
            head: 0,
            deferred: Vec::new(),
            set: Vec::new(),
            set_number: 0,
            nogood: Vec::new(),
        }
    }
}

impl Propagator for Unfounded {
    /// Relies on the cheaper constraints for this: a body with a false literal is false.
    fn propagate(&mut self, assignment: &mut Assignment, work: &mut u64) -> Result<(), Conflict> {
        for &lit in &assignment.trail()[self.head..] {
            self.sources.on_false(!lit, assignment);
        }
        self.head = assignment.trail().len();
        for node in self.deferred.drain(..) {
            self.sources.recheck(node, assignment);
        }
        let mut result = Ok(());
        if !self.sources.unsourced.is_empty() {
            self.sources.repair(&self.graph, assignment);
            result = self.falsify_unsourced(assignment);
            self.sources.restore_unsourced();
        }
        *work += std::mem::take(&mut self.sources.work);
        result
    }

    fn backtrack(&mut self, assignment: &Assignment) {
        self.head = self.head.min(assignment.trail().len());
        self.deferred.clear();
    }
}

impl Unfounded {
    fn falsify_unsourced(&mut self, assignment: &mut Assignment) -> Result<(), Conflict> {
        let first_set = self.set_number + 1;
        let atoms = &self.graph.atoms;
        let unsourced = &mut self.sources.unsourced;
        // A true atom ends the matter at once.
        if let Some(at) = unsourced
            .iter()
            .position(|&(_, n)| assignment.is_true(atoms[n as usize]))
        {
            unsourced.swap(0, at);
        }
        for position in 0..self.sources.unsourced.len() {
            let node = self.sources.unsourced[position].1;
            let atom = self.graph.atoms[node as usize];
            if assignment.is_false(atom) || self.membership[node as usize] >= first_set {
                continue;
            }
            if !self.grow_set(node, first_set, assignment) {
                self.deferred.extend_from_slice(&self.set);
                continue;
            }
            let reason = self.record_nogood(assignment);
            for &member in &self.set {
                assignment.imply(!self.graph.atoms[member as usize], reason)?;
            }
        }
        Ok(())
    }

    /// Collects a small unfounded set around `seed`. Gives up if it rests on a set numbered `first_set` or later.
    fn grow_set(&mut self, seed: u32, first_set: u64, assignment: &Assignment) -> bool {
        let graph = &*self.graph;
        self.set_number += 1;
        self.set.clear();
        self.set.push(seed);
        self.membership[seed as usize] = self.set_number;
        let mut next = 0;
        while let Some(&node) = self.set.get(next) {
            next += 1;
            for index in graph.supports_of(node) {
                let support = graph.supports[index as usize];
                let premises = graph.premises.get(index as usize);
                let is_conjunction = support.sum.is_none();
                let in_set = |&node: &u32| self.membership[node as usize] == self.set_number;
                if assignment.is_false(support.condition)
                    || is_conjunction && premises.iter().any(in_set)
                {
                    continue;
                }
                for &premise in premises {
                    let last_set = self.membership[premise as usize];
                    if !self.sources.is_unsourced(premise) || last_set == self.set_number {
                        continue;
                    }
                    if last_set >= first_set {
                        return false;
                    }
                    if is_conjunction || !assignment.is_false(graph.atoms[premise as usize]) {
                        self.membership[premise as usize] = self.set_number;
                        self.set.push(premise);
                    }
                    if is_conjunction {
                        break;
                    }
                }
            }
        }
        true
    }

    fn record_nogood(&mut self, assignment: &mut Assignment) -> Reason {
        let graph = &*self.graph;
        let outside = |node: u32| self.membership[node as usize] != self.set_number;
        self.nogood.clear();
        for index in self.set.iter().flat_map(|&node| graph.supports_of(node)) {
            self.sources.work += 2;
            let support = graph.supports[index as usize];
            let is_external = match support.sum {
                None => graph
                    .premises
                    .get(index as usize)
                    .iter()
                    .all(|&n| outside(n)),
                Some(sum) => graph.reaches_bound(sum, |term| term.node.is_none_or(outside)),
            };
            match support
                .sum
                .filter(|_| !assignment.is_false(support.condition))
            {
                _ if !is_external => {}
                None => self.nogood.push(support.condition),
                Some(sum) => {
                    let lits = graph.sums[sum as usize].1.iter().map(|term| term.lit);
                    self.nogood
                        .extend(lits.filter(|&lit| assignment.is_false(lit)));
                }
            }
        }
        assignment.store(&self.nogood)
    }
}
