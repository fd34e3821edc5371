//! What the text of an encoding says of its predicates. Arguments that share a variable in some rule have the same sort.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::augment::statements;
use crate::source::{BinaryOperator, Cost, LiteralKind, Source, StatementKind, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sort {
    number: usize,
    /// Some rule adds a number to it, as to a time step.
    pub is_step: bool,
    /// It is the weight of some cost.
    pub is_weight: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Vocabulary {
    /// The sorts of the arguments of each predicate and function, by `name/arity`.
    sorts: BTreeMap<String, Vec<Sort>>,
    /// The symbols and strings that stand in rules. All others may differ from one instance to the next.
    pub constants: BTreeSet<String>,
}

impl Vocabulary {
    /// `source` is in gringo's language.
    pub fn of(source: &Source) -> Self {
        let mut places = Places::default();
        source
            .statements()
            .for_each(|(_, it)| places.visit(&it.kind));
        let class =
            |marked: &[usize]| BTreeSet::from_iter(marked.iter().map(|&it| places.root(it)));
        let (steps, weights) = (class(&places.steps), class(&places.weights));
        let sort = |&place: &usize| Sort {
            number: places.root(place),
            is_step: steps.contains(&places.root(place)),
            is_weight: weights.contains(&places.root(place)),
        };
        let functions = places.arguments.iter();
        Self {
            sorts: functions
                .map(|(key, arguments)| (key.clone(), arguments.iter().map(sort).collect()))
                .collect(),
            constants: places.constants,
        }
    }

    /// `None` if no rule mentions it.
    pub fn sorts(&self, name: &str, arity: usize) -> Option<&[Sort]> {
        self.sorts
            .get(&format!("{name}/{arity}"))
            .map(Vec::as_slice)
    }
}

/// Union-find over arguments and variables.
#[derive(Default)]
struct Places {
    parents: Vec<usize>,
    arguments: BTreeMap<String, Vec<usize>>,
    /// Those of the statement in hand.
    variables: BTreeMap<String, usize>,
    steps: Vec<usize>,
    weights: Vec<usize>,
    constants: BTreeSet<String>,
}

impl Places {
    fn fresh(&mut self) -> usize {
        self.parents.push(self.parents.len());
        self.parents.len() - 1
    }

    fn root(&self, mut place: usize) -> usize {
        while self.parents[place] != place {
            place = self.parents[place];
        }
        place
    }

    fn visit(&mut self, statement: &StatementKind) {
        self.variables.clear();
        for literal in statements::literals(statement) {
            match &literal.kind {
                LiteralKind::Atom(atom) => {
                    let name = format!(
                        "{}{}",
                        if atom.negated { "-" } else { "" },
                        atom.function.name
                    );
                    if atom.function.pool.is_empty() {
                        self.function(&name, &[]);
                    }
                    atom.function
                        .pool
                        .iter()
                        .for_each(|it| self.function(&name, it));
                }
                _ => {
                    let sides = self.fresh();
                    literal
                        .terms()
                        .into_iter()
                        .for_each(|term| self.put(term, sides));
                }
            }
        }
        match statement {
            StatementKind::Weak { cost, .. } => self.cost(cost),
            StatementKind::Optimize { elements, .. } => {
                elements.iter().for_each(|it| self.cost(&it.0))
            }
            _ => {}
        }
    }

    fn cost(&mut self, cost: &Cost) {
        let place = self.fresh();
        self.weights.push(place);
        self.put(&cost.weight, place);
    }

    fn function(&mut self, name: &str, arguments: &[Term]) {
        let fresh = Vec::from_iter(arguments.iter().map(|_| self.fresh()));
        let known = self
            .arguments
            .entry(format!("{name}/{}", arguments.len()))
            .or_insert(fresh);
        for (term, place) in arguments.iter().zip(known.clone()) {
            self.put(term, place);
        }
    }

    /// Notes that `term` stands at `place`.
    fn put(&mut self, term: &Term, place: usize) {
        match term {
            Term::Variable(name) => {
                let known = *self.variables.entry(name.clone()).or_insert(place);
                let (one, other) = (self.root(known), self.root(place));
                self.parents[one.max(other)] = one.min(other);
            }
            Term::Binary(BinaryOperator::Plus | BinaryOperator::Minus, left, right) => {
                if matches!(**right, Term::Number(_)) {
                    self.steps.push(place);
                }
                self.put(left, place);
            }
            Term::Binary(BinaryOperator::Interval, ..) | Term::Pool(_) => {
                term.children()
                    .into_iter()
                    .for_each(|child| self.put(child, place));
            }
            Term::Function(function) if !function.pool.is_empty() => {
                function
                    .pool
                    .iter()
                    .for_each(|it| self.function(&function.name, it));
            }
            Term::Tuple(terms) if terms.len() > 1 => self.function("", terms),
            Term::Function(_) | Term::String(_) => drop(self.constants.insert(term.to_string())),
            _ => {}
        }
    }
}
