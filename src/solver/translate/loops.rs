//! Builds what the unfounded-set and head-cycle checks need from the rules on loops.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::completion::{LoopRule, lit_of};
use super::dependencies::Dependencies;
use super::equivalences::Numbering;
use crate::program::{HeadKind, Literal, Program};
use crate::solver::globals::{BodyTerm, LoopGraph};
use crate::solver::lit::Lit;
use crate::solver::problem::{CycleRule, HeadCycle};

pub struct Loops<'a> {
    pub program: &'a Program,
    pub dependencies: &'a Dependencies,
    pub numbering: &'a Numbering,
    pub rules: Vec<LoopRule>,
}

impl Loops<'_> {
    fn lit(&self, literal: Literal) -> Lit {
        self.numbering.get(lit_of(literal))
    }

    /// The body of `rule`, where `nodes` numbers the atoms on loops.
    fn terms(&self, rule: &LoopRule, nodes: &[Option<u32>]) -> impl Iterator<Item = BodyTerm> {
        let body = self.program.rules.get(rule.rule as usize).body;
        body.terms().map(move |(literal, weight)| BodyTerm {
            lit: self.lit(literal),
            weight: weight.into(),
            node: nodes[literal.atom().index()]
                .filter(|_| self.dependencies.is_recursive(rule.head, literal)),
        })
    }

    /// Adds the step's loops to `graph`, and returns its head cycles.
    pub fn build(mut self, graph: &mut Arc<LoopGraph>) -> Vec<HeadCycle> {
        let mut rules = std::mem::take(&mut self.rules);
        rules.retain_mut(|rule| {
            rule.condition = self.numbering.get(rule.condition);
            rule.condition != Lit::FALSE && self.lit(rule.head.positive()) != Lit::FALSE
        });
        let head_cycles = self.head_cycles(&rules);
        rules.sort_by_key(|rule| rule.head);
        if !rules.is_empty() {
            self.extend(Arc::make_mut(graph), &rules);
        }
        head_cycles
    }

    /// An atom that is left without rules gets no node: the completion makes it false.
    fn extend(&self, graph: &mut LoopGraph, rules: &[LoopRule]) {
        let mut nodes = vec![None; self.program.atom_slots()];
        let groups = || rules.chunk_by(|a, b| a.head == b.head);
        for (node, group) in (graph.atoms.len() as u32..).zip(groups()) {
            nodes[group[0].head.index()] = Some(node);
        }
        for group in groups() {
            for rule in group {
                let premises = || self.terms(rule, &nodes).filter_map(|term| term.node);
                let bound = self.program.rules.get(rule.rule as usize).body.bound;
                let sum = bound.filter(|_| premises().next().is_some());
                let sum = sum.map(|bound| (bound.into(), self.terms(rule, &nodes).collect()));
                graph.add_support(rule.condition, premises(), sum);
            }
            graph.end_node(self.lit(group[0].head.positive()));
        }
        graph.finish();
    }

    /// `rules` holds the heads that one rule has in one component side by side.
    fn head_cycles(&self, rules: &[LoopRule]) -> Vec<HeadCycle> {
        let component = |rule: &LoopRule| self.dependencies.component(rule.head);
        let on_cycle = |rule: &&LoopRule| self.dependencies.on_head_cycle(rule.head);
        let rules: Vec<LoopRule> = rules.iter().filter(on_cycle).copied().collect();
        if rules.is_empty() {
            return Vec::new();
        }
        let mut cycles: Vec<HeadCycle> = Vec::new();
        let mut positions = FxHashMap::default();
        let mut nodes = vec![None; self.program.atom_slots()];
        for rule in &rules {
            let position = *positions.entry(component(rule)).or_insert_with(|| {
                cycles.push(HeadCycle::default());
                cycles.len() - 1
            });
            let atoms = &mut cycles[position].atoms;
            nodes[rule.head.index()].get_or_insert_with(|| {
                atoms.push(self.lit(rule.head.positive()));
                atoms.len() as u32 - 1
            });
        }
        for group in rules.chunk_by(|a, b| a.rule == b.rule && component(a) == component(b)) {
            let source = self.program.rules.get(group[0].rule as usize);
            let together = match source.kind {
                HeadKind::Disjunction => group.len(),
                HeadKind::Choice => 1,
            };
            for heads in group.chunks(together) {
                let cycle = &mut cycles[positions[&component(&heads[0])]];
                cycle.rules.push(CycleRule {
                    condition: heads[0].condition,
                    heads: heads.iter().filter_map(|r| nodes[r.head.index()]).collect(),
                    terms: self.terms(&heads[0], &nodes).collect(),
                    bound: source.body.threshold(),
                });
            }
        }
        cycles
    }
}
