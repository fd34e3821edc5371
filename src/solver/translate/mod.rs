//! From a ground program to constraints over variables. Each atom keeps a literal, and with it its name.

mod circuit;
mod completion;
mod dependencies;
mod equivalences;
mod loops;
mod simplify;

use std::collections::BTreeMap;

use self::circuit::Circuit;
use self::completion::{complete, lit_of};
use self::dependencies::Dependencies;
use self::loops::Loops;
use super::core::{Core, Objective};
use super::directives::Directive;
use super::formula::Term;
use super::head_cycles::HeadCycle;
use super::lit::{Key, Lit};
use super::options::{OptMode, Options, Reasoning};
use super::shown::leaders;
use super::tuning::LOAD_WORK;
use crate::program::graph::Lists;
use crate::program::{Literal, Program};

/// What ties the variables of the search to the program.
#[derive(Debug, Default)]
pub struct Problem {
    /// By `Atom::index`.
    pub atoms: Vec<Lit>,
    /// The variables below this stand for atoms, the others for bodies alone.
    pub atom_vars: usize,
    /// For the first output of each text, whether that text is shown. Only projection and consequences need this.
    pub outputs: Vec<Lit>,
    pub directives: Vec<Directive>,
    pub head_cycles: Vec<HeadCycle>,
    pub constraint_count: usize,
    pub loop_atoms: usize,
    /// The variables that are functions of others.
    pub defined_vars: usize,
}

impl Problem {
    pub fn lit(&self, literal: Literal) -> Lit {
        self.atoms[literal.atom().index()].with_value(literal.is_positive())
    }
}

pub fn translate(program: &Program, options: &Options) -> (Problem, Core) {
    let dependencies = Dependencies::new(program);
    let (mut circuit, rules) = complete(program, &dependencies);
    let mut conjunction = |literals: &[Literal]| circuit.and(literals.iter().map(|&l| lit_of(l)));
    let conditions: Vec<_> = (program.heuristics.iter())
        .map(|heuristic| conjunction(&heuristic.condition))
        .collect();
    let needs_outputs = options.project || options.reasoning != Reasoning::AnswerSets;
    let outputs = if needs_outputs {
        shown_texts(program, &mut circuit)
    } else {
        Vec::new()
    };
    circuit.simplify();
    let defined_vars = circuit.defined_count();
    let (formula, numbering) = circuit.into_formula();
    let loops = Loops {
        program,
        dependencies: &dependencies,
        numbering: &numbering,
        rules,
    };
    let (graph, head_cycles) = loops.build();
    let atoms = program
        .atoms()
        .map(|atom| numbering.get(lit_of(atom.positive())));
    let atoms: Vec<_> = [Lit::FALSE].into_iter().chain(atoms).collect();
    let mut problem = Problem {
        atom_vars: atoms.iter().map(|l| l.var().index() + 1).max().unwrap_or(1),
        atoms,
        outputs: outputs.into_iter().map(|lit| numbering.get(lit)).collect(),
        directives: Vec::new(),
        head_cycles,
        constraint_count: formula.constraint_count(),
        loop_atoms: graph.atoms.len(),
        defined_vars,
    };
    for (heuristic, condition) in program.heuristics.iter().zip(conditions) {
        let target = problem.lit(heuristic.atom.positive());
        let directives = Directive::expand(heuristic, target, numbering.get(condition));
        problem.directives.extend(directives);
    }
    drop((dependencies, numbering));
    let objective = match options.opt_mode {
        OptMode::Ignore => Vec::new(),
        _ => costs_by_priority(program, &problem),
    };
    let objective = Objective::new(objective, formula.var_count);
    let mut core = Core::new(formula, graph, objective);
    core.work += load_work(program);
    (problem, core)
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
    let leaders = leaders(program);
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
