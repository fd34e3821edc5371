//! The check that a model is minimal where a loop passes through two heads of one disjunction.
//!
//! That is a search of its own, for a smaller model of the reduct: the atoms that it drops are an unfounded set. One
//! engine serves all models, which reach it as assumptions, so what it learns lasts.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::cdcl::Cdcl;
use super::config::Config;
use super::lit::{Lit, Values, Var};
use super::problem::{ClauseSink, Formula, HeadCycle, Linear, Problem};
use super::search::{Search, Status};
use super::trail::Assignment;

pub enum Verdict {
    Minimal,
    /// The loop nogood of an unfounded set, as a clause that the model falsifies.
    Refuted(Vec<Lit>),
    Paused,
}

pub struct Minimality {
    engine: Cdcl,
    /// Variables of the model, each with its copy here.
    inputs: Vec<(Var, Lit)>,
    /// For each atom of the cycle, whether it is in the unfounded set.
    dropped: Vec<Lit>,
    assumptions: Vec<Lit>,
}

/// The reduct under any model that agrees with what is fixed.
struct Encoder<'a> {
    fixed: &'a Assignment,
    formula: Formula,
    inputs: FxHashMap<Var, Lit>,
}

impl Encoder<'_> {
    fn input(&mut self, lit: Lit) -> Lit {
        if self.fixed.is_fact(lit) || self.fixed.is_fact(!lit) {
            return Lit::TRUE.with_value(self.fixed.is_true(lit));
        }
        let copy = self
            .inputs
            .entry(lit.var())
            .or_insert_with(|| self.formula.new_lit());
        copy.with_value(lit.is_positive())
    }

    /// Literals that say that the atom holds in the model, and that the smaller one drops it, or keeps it.
    fn atom(&mut self, atom: Lit) -> (Lit, Lit) {
        let (holds, dropped) = (self.input(atom), self.formula.new_lit());
        self.formula.add([!dropped, holds]);
        if holds == Lit::TRUE {
            return (dropped, !dropped);
        }
        let kept = self.formula.new_lit();
        self.formula.add([!kept, holds]);
        self.formula.add([!kept, !dropped]);
        self.formula.add([!holds, dropped, kept]);
        (dropped, kept)
    }

    fn encode(&mut self, cycle: &HeadCycle) -> Vec<Lit> {
        let (dropped, kept): (Vec<_>, Vec<_>) =
            cycle.atoms.iter().map(|&atom| self.atom(atom)).unzip();
        self.formula.add(dropped.iter().copied());
        for rule in &cycle.rules {
            let mut escapes = vec![!self.input(rule.condition)];
            match rule.heads[..] {
                // A choice asks nothing of a head that the model lacks.
                [head] => escapes.push(!dropped[head as usize]),
                _ => escapes.extend(rule.heads.iter().map(|&head| kept[head as usize])),
            }
            let spare = rule.terms.iter().map(|term| term.weight).sum::<i64>() - rule.bound;
            if rule.terms.iter().all(|term| term.weight > spare) {
                escapes.extend(
                    rule.terms
                        .iter()
                        .filter_map(|term| Some(dropped[term.node? as usize])),
                );
                self.formula.add(escapes);
                continue;
            }
            let losses = rule.terms.iter().map(|term| {
                (
                    !term
                        .node
                        .map_or_else(|| self.input(term.lit), |node| kept[node as usize]),
                    term.weight,
                )
            });
            let terms = losses
                .chain(escapes.into_iter().map(|lit| (lit, spare + 1)))
                .collect();
            self.formula.add_linear(Linear {
                terms,
                bound: spare + 1,
            });
        }
        dropped
    }
}

impl Minimality {
    pub fn new(cycle: &HeadCycle, fixed: &Assignment, config: &Config) -> Self {
        let formula = Formula::new(1, config.tuning.pairwise_limit);
        let mut encoder = Encoder {
            fixed,
            formula,
            inputs: FxHashMap::default(),
        };
        let dropped = encoder.encode(cycle);
        let constraints = encoder.formula.finish();
        let phases = Values::new(constraints.var_count, false);
        let problem = Arc::new(Problem {
            constraints,
            phases,
            ..Problem::default()
        });
        let mut inputs: Vec<_> = encoder.inputs.into_iter().collect();
        // Early decisions change least from one model to the next.
        inputs.sort_unstable_by_key(|&(var, _)| (fixed.level_of(var.lit(true)), var));
        let mut engine = Cdcl::new(
            &problem,
            None,
            &Config {
                eliminates: false,
                shares: false,
                ..config.clone()
            },
        );
        engine.charge(20 * cycle.rules.len() as u64);
        Self {
            engine,
            inputs,
            dropped,
            assumptions: Vec::new(),
        }
    }

    pub fn work(&self) -> u64 {
        self.engine.work()
    }

    /// After a pause it goes on where it was, if the model is the same.
    pub fn check(&mut self, cycle: &HeadCycle, model: &Assignment, budget: u64) -> Verdict {
        let values = self
            .inputs
            .iter()
            .map(|&(var, copy)| copy.with_value(model.is_true(var.lit(true))));
        if !values.clone().eq(self.assumptions.iter().copied()) {
            self.assumptions.clear();
            self.assumptions.extend(values);
            self.engine.assume(&self.assumptions);
        }
        match self.engine.search(self.work() + budget) {
            Status::Exhausted | Status::Core(_) => Verdict::Minimal,
            Status::Paused => Verdict::Paused,
            Status::Model => {
                let smaller = &self.engine.state().assignment;
                let unfounded: Vec<_> = self
                    .dropped
                    .iter()
                    .map(|&lit| smaller.is_true(lit))
                    .collect();
                self.engine.charge(2 * cycle.rules.len() as u64);
                Verdict::Refuted(nogood(cycle, model, &unfounded))
            }
        }
    }
}

fn nogood(cycle: &HeadCycle, model: &Assignment, unfounded: &[bool]) -> Vec<Lit> {
    let is_unfounded = |node: u32| unfounded[node as usize];
    let members = cycle
        .atoms
        .iter()
        .zip(unfounded)
        .filter(|&(_, &member)| member);
    let earliest = members
        .map(|(&atom, _)| !atom)
        .min_by_key(|&lit| model.level_of(lit));
    let mut clause = Vec::from_iter(earliest);
    for rule in cycle
        .rules
        .iter()
        .filter(|rule| rule.heads.iter().any(|&h| is_unfounded(h)))
    {
        let external = rule
            .terms
            .iter()
            .filter(|term| !term.node.is_some_and(is_unfounded));
        if external.clone().map(|term| term.weight).sum::<i64>() < rule.bound {
            continue;
        }
        let other_heads = rule.heads.iter().filter(|&&head| !is_unfounded(head));
        let obstacles = other_heads
            .map(|&head| !cycle.atoms[head as usize])
            .chain([rule.condition]);
        let obstacles = obstacles.filter(|&lit| model.is_false(lit));
        match obstacles.min_by_key(|&lit| model.level_of(lit)) {
            Some(obstacle) => clause.push(obstacle),
            None => clause.extend(external.map(|term| term.lit).filter(|&l| model.is_false(l))),
        }
    }
    clause
}
