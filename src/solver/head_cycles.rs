//! The check that a model is minimal where a loop passes through two heads of one disjunction.
//!
//! That is a search of its own: for a smaller model of the reduct. The atoms that it leaves out are an unfounded set.

use super::cdcl::Cdcl;
use super::core::{Assignment, BodyTerm, Core, LoopGraph, Objective};
use super::formula::{Formula, Linear};
use super::lit::{Lit, Var};
use super::options::Options;
use super::search::{Search, Status};
use super::translate::Problem;
use super::tuning::{LOAD_WORK, SLICE};

/// One of `heads` must be derived if `condition` holds: the body, and no head in another component.
#[derive(Debug)]
pub struct CycleRule {
    pub condition: Lit,
    pub heads: Vec<u32>,
    pub terms: Vec<BodyTerm>,
    pub bound: i64,
}

/// A component of the dependency graph.
#[derive(Debug, Default)]
pub struct HeadCycle {
    pub atoms: Vec<Lit>,
    pub rules: Vec<CycleRule>,
}

pub enum Minimality {
    Minimal,
    /// The loop nogood of an unfounded set, as a clause that the model falsifies.
    Refuted(Vec<Lit>),
    Interrupted,
}

impl HeadCycle {
    /// `should_stop` is told the work so far, which is added to `work`.
    pub fn check(
        &self,
        model: &Assignment,
        work: &mut u64,
        should_stop: &dyn Fn(u64) -> bool,
    ) -> Minimality {
        // A true atom's variable says that it is unfounded.
        let mut var_count = 1;
        let dropped = self.atoms.iter().map(|&atom| {
            var_count += usize::from(model.is_true(atom));
            model
                .is_true(atom)
                .then(|| Var::new(var_count - 1).lit(true))
        });
        let dropped: Vec<_> = dropped.collect();
        let formula = self.reduct(model, &dropped, var_count);
        *work += LOAD_WORK * (self.rules.len() + var_count) as u64;
        let problem = Problem {
            atoms: dropped.iter().flatten().copied().collect(),
            ..Problem::default()
        };
        let core = Core::new(formula, LoopGraph::default(), Objective::default());
        let mut search = Cdcl::new(core, &problem, None, &Options::default());
        let status = loop {
            let status = search.search(search.core().work + SLICE);
            if status != Status::Paused || should_stop(*work + search.core().work) {
                break status;
            }
        };
        *work += search.core().work;
        match status {
            Status::Exhausted => Minimality::Minimal,
            Status::Paused => Minimality::Interrupted,
            Status::Model => {
                let is_dropped =
                    |lit: &Option<Lit>| lit.is_some_and(|l| search.core().assignment.is_true(l));
                let unfounded: Vec<_> = dropped.iter().map(is_dropped).collect();
                Minimality::Refuted(self.nogood(model, &unfounded))
            }
        }
    }

    fn reduct(&self, model: &Assignment, dropped: &[Option<Lit>], var_count: usize) -> Formula {
        let mut formula = Formula::new(var_count);
        formula.add_clause(dropped.iter().flatten().copied());
        for rule in self
            .rules
            .iter()
            .filter(|rule| model.is_true(rule.condition))
        {
            let kept_heads = rule
                .heads
                .iter()
                .filter_map(|&head| Some(!dropped[head as usize]?));
            if kept_heads.clone().next().is_none() {
                continue;
            }
            let holding = rule.terms.iter().filter(|term| model.is_true(term.lit));
            // The weight that the body must lose, if no head is kept.
            let bound = holding.clone().map(|term| term.weight).sum::<i64>() - rule.bound + 1;
            let losses =
                holding.filter_map(|term| Some((dropped[term.node? as usize]?, term.weight)));
            let terms = losses.chain(kept_heads.map(|head| (head, bound))).collect();
            formula.add_linear(Linear { terms, bound });
        }
        formula
    }

    fn nogood(&self, model: &Assignment, unfounded: &[bool]) -> Vec<Lit> {
        let is_unfounded = |node: u32| unfounded[node as usize];
        let members = self
            .atoms
            .iter()
            .zip(unfounded)
            .filter(|&(_, &member)| member);
        let earliest = members
            .map(|(&atom, _)| !atom)
            .min_by_key(|&lit| model.level_of(lit));
        let mut clause = Vec::from_iter(earliest);
        for rule in self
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
                .map(|&head| !self.atoms[head as usize])
                .chain([rule.condition]);
            let obstacles = obstacles.filter(|&lit| model.is_false(lit));
            match obstacles.min_by_key(|&lit| model.level_of(lit)) {
                Some(obstacle) => clause.push(obstacle),
                None => clause.extend(external.map(|term| term.lit).filter(|&l| model.is_false(l))),
            }
        }
        clause
    }
}
