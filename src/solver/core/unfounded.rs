//! Falsifies unfounded sets, and explains each by its loop nogood: the external supports that are all false.

use super::assignment::{Assignment, Conflict, Reason};
use super::loop_graph::LoopGraph;
use super::sources::Sources;
use crate::solver::lit::Lit;

#[derive(Clone, Copy, Debug)]
struct Nogood {
    start: usize,
    /// The length of the trail when it was found.
    time: usize,
}

#[derive(Clone, Debug)]
pub struct Unfounded {
    sources: Sources,
    head: usize,
    /// Unfounded nodes that wait for the consequences of another set.
    deferred: Vec<u32>,
    set: Vec<u32>,
    /// For each node, the number of the last set that it was in.
    membership: Vec<u64>,
    set_number: u64,
    nogoods: Vec<Nogood>,
    nogood_lits: Vec<Lit>,
}

impl Unfounded {
    pub fn new(graph: LoopGraph, var_count: usize) -> Self {
        Self {
            membership: vec![0; graph.atoms.len()],
            sources: Sources::new(graph, var_count),
            head: 0,
            deferred: Vec::new(),
            set: Vec::new(),
            set_number: 0,
            nogoods: Vec::new(),
            nogood_lits: Vec::new(),
        }
    }

    /// Call only when the clauses are fully propagated, so that a body with a false literal is false.
    pub fn propagate(
        &mut self,
        assignment: &mut Assignment,
        work: &mut u64,
    ) -> Result<(), Conflict> {
        for &lit in &assignment.trail()[self.head..] {
            self.sources.on_false(!lit, assignment);
        }
        self.head = assignment.trail().len();
        for node in self.deferred.drain(..) {
            self.sources.recheck(node, assignment);
        }
        let mut result = Ok(());
        if !self.sources.unsourced.is_empty() {
            self.sources.repair(assignment);
            result = self.falsify_unsourced(assignment);
            self.sources.restore_unsourced();
        }
        *work += std::mem::take(&mut self.sources.work);
        result
    }

    fn falsify_unsourced(&mut self, assignment: &mut Assignment) -> Result<(), Conflict> {
        let first_set = self.set_number + 1;
        let atoms = &self.sources.graph.atoms;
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
            let atom = self.sources.graph.atoms[node as usize];
            if assignment.is_false(atom) || self.membership[node as usize] >= first_set {
                continue;
            }
            if !self.grow_set(node, first_set, assignment) {
                self.deferred.extend_from_slice(&self.set);
                continue;
            }
            let reason = self.record_nogood(assignment);
            for &member in &self.set {
                assignment.imply(!self.sources.graph.atoms[member as usize], reason)?;
            }
        }
        Ok(())
    }

    /// Collects a small unfounded set around `seed`. Gives up if it rests on a set numbered `first_set` or later.
    fn grow_set(&mut self, seed: u32, first_set: u64, assignment: &Assignment) -> bool {
        let graph = &*self.sources.graph;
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

    fn record_nogood(&mut self, assignment: &Assignment) -> Reason {
        let graph = &*self.sources.graph;
        let outside = |node: u32| self.membership[node as usize] != self.set_number;
        let start = self.nogood_lits.len();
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
                None => self.nogood_lits.push(support.condition),
                Some(sum) => {
                    let lits = graph.sums[sum as usize].1.iter().map(|term| term.lit);
                    self.nogood_lits
                        .extend(lits.filter(|&lit| assignment.is_false(lit)));
                }
            }
        }
        let time = assignment.trail().len();
        self.nogoods.push(Nogood { start, time });
        Reason::Loop(self.nogoods.len() as u32 - 1)
    }

    pub fn explain(&self, number: u32) -> &[Lit] {
        let next = self.nogoods.get(number as usize + 1);
        let end = next.map_or(self.nogood_lits.len(), |next| next.start);
        &self.nogood_lits[self.nogoods[number as usize].start..end]
    }

    /// Call after the assignment has been undone.
    pub fn backtrack(&mut self, assignment: &Assignment) {
        let time = assignment.trail().len();
        self.head = self.head.min(time);
        self.deferred.clear();
        while let Some(nogood) = self.nogoods.pop_if(|nogood| nogood.time > time) {
            self.nogood_lits.truncate(nogood.start);
        }
    }
}
