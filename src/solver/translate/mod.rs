//! From a ground program to constraints over variables, step by step. Each atom keeps a literal, and with it its name.
//!
//! A step only adds variables and constraints, so whatever follows from the earlier steps still holds after it.

mod circuit;
mod completion;
mod defaults;
mod dependencies;
mod equivalences;
mod factoring;
mod implied;
mod inputs;
mod intervals;
mod loops;
mod simplify;
mod sums;

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::circuit::Circuit;
use self::completion::{complete, lit_of};
use self::dependencies::Dependencies;
use self::implied::{Invariants, Subject};
use self::inputs::Inputs;
use self::intervals::Intervals;
use self::loops::Loops;
use super::globals::{Edge, Graph, LoopGraph, Sums};
use super::halt::Halt;
use super::lit::{Lit, Table};
use super::options::{DomainDefault, OptMode, Options, Sign};
use super::problem::{Directive, Objective, Problem, Term};
use crate::program::graph::Lists;
use crate::program::{Atom, ExternalValue, Literal, Program, guesses};

/// The work charged for each rule and literal that is loaded.
const LOAD_WORK: u64 = 12;
/// An invariant that is missed in one step cannot be proved in any later one. So a program in steps may spend on them as
/// if this much more had been loaded.
const IMPLIED_ADVANCE: u64 = 20_000_000;

/// How much of a program has been translated, and with which of the options that shape a problem.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Extent {
    atoms: u32,
    minimize: usize,
    heuristics: usize,
    edges: usize,
    /// The output statements, where the problem needs literals for them.
    outputs: Option<usize>,
    ignores_costs: bool,
    domain: Option<DomainDefault>,
    sign: Sign,
}

impl Extent {
    fn of(program: &Program, options: &Options) -> Self {
        let needs_outputs = options.project.is_some()
            || options.reasoning.is_consequences()
            || options.domain.is_some();
        Self {
            atoms: program.atom_count,
            minimize: program.minimize.len(),
            heuristics: program.heuristics.len(),
            edges: program.edges.len(),
            outputs: needs_outputs.then(|| program.outputs.len()),
            ignores_costs: options.opt_mode == OptMode::Ignore,
            domain: options.domain,
            sign: options.sign,
        }
    }
}

#[derive(Debug, Default)]
pub struct Translation {
    pub problem: Arc<Problem>,
    pub loops: Arc<LoopGraph>,
    graph: Arc<Graph>,
    sums: Arc<Sums>,
    done: Extent,
    is_current: bool,
    /// The number of atoms before the last step that had rules.
    earlier_atoms: u32,
    /// The work of loading all steps, and of looking for invariants in them.
    loaded: u64,
    implied_work: u64,
    invariants: Invariants,
    /// By priority.
    costs: BTreeMap<i32, Vec<Term>>,
    intervals: Intervals,
    /// Those of the program's own statements.
    directives: Vec<Directive>,
    /// The numbers of the nodes of `#edge` statements.
    nodes: FxHashMap<i32, u32>,
}

impl Translation {
    /// The number of atoms that have a literal.
    pub fn atom_count(&self) -> u32 {
        self.done.atoms
    }

    /// Whether the problem lacks something of `program`, whose rules are those that have not been translated.
    pub fn is_behind(&self, program: &Program, options: &Options) -> bool {
        !self.is_current
            || program.rules.len() > 0
            || program
                .externals
                .iter()
                .any(|it| it.value == ExternalValue::Release)
            || self.done != Extent::of(program, options)
    }

    /// Call when the program loses its minimize statements.
    #[cfg(feature = "python")]
    pub fn forget_costs(&mut self) {
        (self.costs, self.done.minimize, self.is_current) = (BTreeMap::new(), 0, false);
        Arc::make_mut(&mut self.problem).wanted.clear();
    }

    /// Catches up with `program`. If `is_final`, its externals and assumptions become constants.
    /// Returns the work of loading. After a halt it returns `None`, and nothing has changed.
    pub fn extend(
        &mut self,
        program: &Program,
        options: &Options,
        is_final: bool,
        halt: &Halt,
    ) -> Option<u64> {
        let (done, extent) = (self.done, Extent::of(program, options));
        let inputs = Inputs::new(program, &self.problem, is_final);
        let dependencies = Dependencies::new(program);
        let (mut circuit, rules) = complete(
            program,
            &dependencies,
            inputs.circuit(),
            inputs.closed(),
            halt,
        );
        let (heuristics, edges) = (
            &program.heuristics[done.heuristics..],
            &program.edges[done.edges..],
        );
        let minimize = &program.minimize[done.minimize..];
        let mut conjunction =
            |literals: &[Literal]| circuit.and(literals.iter().map(|&l| lit_of(l)));
        let conditions: Vec<_> = heuristics
            .iter()
            .map(|heuristic| conjunction(&heuristic.condition))
            .collect();
        let presences: Vec<_> = edges
            .iter()
            .map(|edge| conjunction(&edge.condition))
            .collect();
        let outputs = extent.outputs.map(|_| shown_texts(program, &mut circuit));
        let bounds = if minimize.is_empty() {
            Vec::new()
        } else {
            intervals::bounds(&circuit)
        };
        circuit.simplify(halt);
        let found = intervals::find(&mut circuit, bounds);
        let defined_vars = circuit.defined_count();
        let goals = minimize
            .iter()
            .flat_map(|statement| &statement.terms)
            .filter(|term| term.1 != 0);
        let wanted =
            circuit.wanted(goals.map(|&(literal, weight)| lit_of(literal).with_value(weight < 0)));
        let var_count = self.problem.var_count().max(1);
        let (mut formula, sums, numbering) = circuit
            .into_formula(var_count, &inputs.known, &options.tuning, halt)
            .filter(|_| !halt.is_raised())?;

        let problem = Arc::make_mut(&mut self.problem);
        let loops = Loops {
            program,
            dependencies: &dependencies,
            numbering: &numbering,
            rules,
        };
        problem.globals.clear();
        let head_cycles = loops.build(&mut self.loops);
        problem
            .head_cycles
            .extend(head_cycles.into_iter().map(Arc::new));
        let atoms = program
            .atoms()
            .map(|atom| numbering.get(lit_of(atom.positive())));
        problem.atoms = [Lit::FALSE].into_iter().chain(atoms).collect();
        problem.is_atom = Table::new(formula.var_count, false);
        problem
            .atoms
            .iter()
            .for_each(|lit| problem.is_atom[lit.var()] = true);
        problem.outputs = outputs
            .iter()
            .flatten()
            .map(|&lit| numbering.get(lit))
            .collect();
        problem.defined_vars += defined_vars;
        let wanted = wanted.iter().map(|&lit| numbering.get(lit));
        problem
            .wanted
            .extend(wanted.filter(|lit| problem.is_atom[lit.var()]));

        let (guesses, disjunctions) = (guesses(program), std::mem::take(&mut formula.disjunctions));
        let first_clause = problem.constraints.clauses.len();
        problem.constraints.extend(formula);
        let advance = if is_final { 0 } else { IMPLIED_ADVANCE };
        let load = load_work(program);
        self.loaded += load;
        let earned = (options.tuning.implied_effort * (self.loaded + advance) as f64) as u64;
        let budget = earned.saturating_sub(self.implied_work);
        if budget > 0 && program.rules.len() > 0 {
            let first_atoms = [done.atoms, self.earlier_atoms].map(|count| Atom::new(count + 1));
            self.implied_work += Subject {
                program,
                dependencies: &dependencies,
                atoms: &problem.atoms.clone(),
                guesses: &guesses,
                first_atoms,
                first_clause,
                disjunctions: &disjunctions,
                budget,
                halt,
            }
            .strengthen(problem, &mut self.invariants, &options.tuning);
            self.earlier_atoms = done.atoms;
        }
        problem.guesses.extend(guesses);

        if !edges.is_empty() {
            let mut node = |label| {
                let next = self.nodes.len() as u32;
                *self.nodes.entry(label).or_insert(next)
            };
            let new = edges.iter().zip(presences).map(|(edge, lit)| Edge {
                ends: [edge.from, edge.to].map(&mut node),
                lit: numbering.get(lit),
            });
            self.graph = Arc::new(Graph::new(
                self.graph.edges.iter().copied().chain(new).collect(),
            ));
        }
        if !sums.is_empty() {
            self.sums = Arc::new(Sums::new([self.sums.all.clone(), sums].concat()));
        }
        if !self.sums.all.is_empty() {
            problem.globals.push(Arc::clone(&self.sums) as _);
        }
        if !self.graph.edges.is_empty() {
            problem.globals.push(Arc::clone(&self.graph) as _);
        }
        if !self.loops.atoms.is_empty() {
            problem.globals.push(Arc::clone(&self.loops) as _);
        }
        for (heuristic, condition) in heuristics.iter().zip(conditions) {
            let target = problem.lit(heuristic.atom.positive());
            self.directives.extend(Directive::expand(
                heuristic,
                target,
                numbering.get(condition),
            ));
        }
        for statement in minimize {
            let terms = statement
                .terms
                .iter()
                .map(|&(literal, weight)| (problem.lit(literal), weight.into()));
            self.costs
                .entry(statement.priority)
                .or_default()
                .extend(terms);
        }
        self.intervals.extend(found, |lit| numbering.get(lit));
        let levels = self.costs.values().rev().filter(|_| !extent.ignores_costs);
        problem.objective = Arc::new(Objective::new(
            levels.map(|terms| self.intervals.in_steps(terms)).collect(),
            &problem.constraints,
        ));
        problem.directives.clone_from(&self.directives);
        if let Some(domain) = options.domain {
            defaults::add_directives(problem, domain, &self.costs, &self.loops.atoms);
        }
        problem.phases = defaults::phases(program, problem, options.sign);

        (self.done, self.is_current) = (extent, true);
        Some(load)
    }
}

/// The problem of a program of one step.
#[cfg(test)]
pub fn translate(program: &Program, options: &Options) -> Problem {
    let mut translation = Translation::default();
    translation.extend(program, options, true, &Halt::default());
    Arc::unwrap_or_clone(translation.problem)
}

/// The work that any search of `program` starts with.
pub fn load_work(program: &Program) -> u64 {
    let sizes = program
        .rules
        .iter()
        .map(|rule| 1 + rule.body.literals.len());
    LOAD_WORK * sizes.sum::<usize>() as u64
}

fn shown_texts(program: &Program, circuit: &mut Circuit) -> Vec<Lit> {
    let conditions = program
        .outputs
        .iter()
        .map(|output| output.condition.iter().map(|&l| lit_of(l)));
    let conditions: Vec<_> = conditions.map(|condition| circuit.and(condition)).collect();
    let leaders = program.outputs.leaders();
    let alternatives = Lists::build(leaders.len(), |emit| {
        for (&leader, &condition) in leaders.iter().zip(&conditions) {
            emit(leader as usize, !condition);
        }
    });
    let texts = 0..leaders.len();
    texts
        .map(|text| !circuit.and(alternatives.get(text).iter().copied()))
        .collect()
}
