//! From a ground program to constraints over variables. Each atom keeps a literal, and with it its name.

mod circuit;
mod completion;
mod dependencies;
mod equivalences;
mod implied;
mod loops;
mod simplify;
mod sums;

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::circuit::Circuit;
use self::completion::{complete, lit_of};
use self::dependencies::Dependencies;
use self::implied::Subject;
use self::loops::Loops;
use super::lit::{Key, Lit, Values};
use super::options::{OptMode, Options, Reasoning};
use super::problem::{Directive, Edge, Graph, Objective, Problem, Term};
use crate::program::graph::Lists;
use crate::program::{Atom, HeadKind, Literal, Modifier, Program};

/// The work charged for each rule and literal that is loaded.
const LOAD_WORK: u64 = 12;

pub fn translate(program: &Program, options: &Options) -> Problem {
    let dependencies = Dependencies::new(program);
    let (mut circuit, rules) = complete(program, &dependencies);
    let mut conjunction = |literals: &[Literal]| circuit.and(literals.iter().map(|&l| lit_of(l)));
    let conditions: Vec<_> = program
        .heuristics
        .iter()
        .map(|heuristic| conjunction(&heuristic.condition))
        .collect();
    let edges: Vec<_> = program
        .edges
        .iter()
        .map(|edge| conjunction(&edge.condition))
        .collect();
    let needs_outputs = options.project || options.reasoning != Reasoning::AnswerSets;
    let outputs = if needs_outputs {
        shown_texts(program, &mut circuit)
    } else {
        Vec::new()
    };
    circuit.simplify();
    let defined_vars = circuit.defined_count();
    let goals = program
        .minimize
        .iter()
        .flat_map(|statement| &statement.terms)
        .filter(|term| term.1 != 0);
    let wanted =
        circuit.wanted(goals.map(|&(literal, weight)| lit_of(literal).with_value(weight < 0)));
    let (mut formula, numbering) = circuit.into_formula(&options.tuning);
    let loops = Loops {
        program,
        dependencies: &dependencies,
        numbering: &numbering,
        rules,
    };
    let (loops, head_cycles) = loops.build();
    let atoms = program
        .atoms()
        .map(|atom| numbering.get(lit_of(atom.positive())));
    let atoms: Vec<_> = [Lit::FALSE].into_iter().chain(atoms).collect();
    let guesses = guesses(program);
    let budget = (options.tuning.implied_effort * load_work(program) as f64) as u64;
    if budget > 0 {
        Subject {
            program,
            dependencies: &dependencies,
            atoms: &atoms,
            guesses: &guesses,
            budget,
        }
        .strengthen(&mut formula);
    }
    let mut problem = Problem {
        constraints: formula.finish(),
        loops: Arc::new(loops),
        head_cycles,
        graph: Arc::new(graph(
            program,
            edges.into_iter().map(|lit| numbering.get(lit)),
        )),
        atom_vars: atoms.iter().map(|l| l.var().index() + 1).max().unwrap_or(1),
        atoms,
        guesses,
        outputs: outputs.into_iter().map(|lit| numbering.get(lit)).collect(),
        defined_vars,
        ..Problem::default()
    };
    for (heuristic, condition) in program.heuristics.iter().zip(conditions) {
        let target = problem.lit(heuristic.atom.positive());
        problem.directives.extend(Directive::expand(
            heuristic,
            target,
            numbering.get(condition),
        ));
    }
    if options.opt_mode != OptMode::Ignore {
        problem.objective = Arc::new(Objective::new(
            costs_by_priority(program, &problem),
            &problem.constraints,
        ));
    }
    problem.phases = initial_phases(program, &problem);
    problem.wanted = wanted
        .iter()
        .map(|&lit| numbering.get(lit))
        .filter(|lit| lit.var().index() < problem.atom_vars)
        .collect();
    problem
}

/// `lits` tells when each edge is present.
fn graph(program: &Program, lits: impl Iterator<Item = Lit>) -> Graph {
    let mut nodes = FxHashMap::default();
    let edges = program.edges.iter().zip(lits).map(|(edge, lit)| Edge {
        ends: [edge.from, edge.to].map(|label| {
            let next = nodes.len() as u32;
            *nodes.entry(label).or_insert(next)
        }),
        lit,
    });
    Graph::new(edges.collect())
}

fn guesses(program: &Program) -> Vec<Atom> {
    let mut is_guessed = vec![false; program.atom_slots()];
    let rules = program
        .rules
        .iter()
        .filter(|rule| rule.kind == HeadKind::Choice || rule.head.len() > 1);
    rules
        .flat_map(|rule| rule.head)
        .for_each(|head| is_guessed[head.index()] = true);
    if !is_guessed.contains(&true) {
        // Without choices, a program guesses by atoms that block each other.
        let blocks = || {
            program.rules.iter().flat_map(|rule| {
                let blockers = rule
                    .body
                    .literals
                    .iter()
                    .filter(|literal| !literal.is_positive());
                blockers.flat_map(move |literal| {
                    rule.head.iter().map(move |&head| (literal.atom(), head))
                })
            })
        };
        let all: FxHashSet<_> = blocks().collect();
        blocks()
            .for_each(|(blocker, head)| is_guessed[head.index()] |= all.contains(&(head, blocker)));
    }
    program
        .atoms()
        .filter(|atom| is_guessed[atom.index()])
        .collect()
}

/// Atoms start false, bodies true, and costs avoided. Of opposite atoms, the one that is decided first starts false.
fn initial_phases(program: &Program, problem: &Problem) -> Values {
    let mut raised: Vec<_> = program
        .heuristics
        .iter()
        .filter(|h| h.modifier == Modifier::Level && h.bias > 0)
        .collect();
    raised.sort_by_key(|heuristic| heuristic.bias);
    let raised = raised
        .iter()
        .map(|heuristic| problem.lit(heuristic.atom.positive()));
    let costly = problem.objective.costs().rev().map(|cost| cost.lit);
    let mut phases = Values::new(problem.var_count(), true);
    problem
        .atoms
        .iter()
        .rev()
        .copied()
        .chain(raised)
        .chain(costly)
        .for_each(|lit| phases.set(!lit));
    phases
}

/// The work that any search of `program` starts with.
pub fn load_work(program: &Program) -> u64 {
    let sizes = program
        .rules
        .iter()
        .map(|rule| 1 + rule.body.literals.len());
    LOAD_WORK * sizes.sum::<usize>() as u64
}

/// Highest priority first.
fn costs_by_priority(program: &Program, problem: &Problem) -> Vec<Vec<Term>> {
    let mut priorities: BTreeMap<i32, Vec<Term>> = BTreeMap::new();
    for statement in &program.minimize {
        let terms = statement.terms.iter();
        let terms = terms.map(|&(literal, weight)| (problem.lit(literal), weight.into()));
        priorities
            .entry(statement.priority)
            .or_default()
            .extend(terms);
    }
    priorities.into_values().rev().collect()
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
