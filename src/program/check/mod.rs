//! Checking an answer set by the definition: it is a model, and a minimal model of its reduct.
//!
//! Nothing here is shared with the search; both only read the program.

mod minimality;

use std::collections::{BTreeMap, BTreeSet};

use super::{Atom, Body, ExternalValue, HeadKind, Literal, Program};

/// Why a set of atoms is not what the solver says it is.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Flaw {
    #[error("it violates rule {0} of the ground program")]
    Violates(usize),
    #[error("it gives {0} another value than an assumption or external statement does")]
    Contradicts(String),
    #[error("its reduct has a smaller model, without {0}")]
    Unfounded(String),
    #[error("its edges form a cycle")]
    Cycle,
    #[error("its costs are {0:?}")]
    Costs(Vec<i64>),
    #[error("it shows other atoms than the output statements say")]
    Shown,
}

pub struct Checker<'a> {
    program: &'a Program,
    /// The external atoms that no rule defines, and that may hold without one.
    inputs: Vec<(Atom, ExternalValue)>,
    /// For each atom, the rules that have it in their positive body, with its weight there.
    uses: Vec<Vec<(u32, i32)>>,
}

/// Truth values by [`Atom::index`].
#[derive(Clone, Copy)]
struct Model<'a>(&'a [bool]);

impl Model<'_> {
    fn has(self, atom: Atom) -> bool {
        self.0[atom.index()]
    }

    fn holds(self, literal: Literal) -> bool {
        self.has(literal.atom()) == literal.is_positive()
    }

    /// The weight that `body` lacks in the reduct by this model, when the atoms that pass `derived` hold.
    fn lacking(self, body: Body<'_>, derived: impl Fn(Atom) -> bool) -> i64 {
        let counts = |literal: Literal| {
            if literal.is_positive() {
                derived(literal.atom())
            } else {
                self.holds(literal)
            }
        };
        let reached = body.terms().filter(|&(literal, _)| counts(literal));
        body.threshold() - reached.map(|(_, weight)| i64::from(weight)).sum::<i64>()
    }

    fn satisfies(self, body: Body<'_>) -> bool {
        self.lacking(body, |atom| self.has(atom)) <= 0
    }
}

impl<'a> Checker<'a> {
    pub fn new(program: &'a Program) -> Self {
        let mut inputs: BTreeMap<_, _> = program
            .externals
            .iter()
            .map(|external| (external.atom, external.value))
            .collect();
        let mut uses = vec![Vec::new(); program.atom_slots()];
        for (index, rule) in program.rules.iter().enumerate() {
            for atom in rule.head {
                inputs.remove(atom);
            }
            for (literal, weight) in rule
                .body
                .terms()
                .filter(|(literal, _)| literal.is_positive())
            {
                uses[literal.atom().index()].push((index as u32, weight));
            }
        }
        inputs.retain(|_, value| matches!(value, ExternalValue::Free | ExternalValue::True));
        Self {
            program,
            inputs: inputs.into_iter().collect(),
            uses,
        }
    }

    /// Checks that the atoms that are true in `values` are an answer set.
    pub fn answer_set(&self, values: &[bool]) -> Result<(), Flaw> {
        let model = Model(values);
        let fixed = self
            .inputs
            .iter()
            .filter(|(_, value)| *value == ExternalValue::True)
            .map(|(atom, _)| atom.positive());
        if let Some(literal) = fixed
            .chain(self.program.assumptions.iter().copied())
            .find(|&literal| !model.holds(literal))
        {
            return Err(Flaw::Contradicts(self.name(literal.atom())));
        }
        for (index, rule) in self.program.rules.iter().enumerate() {
            let head_holds =
                rule.kind == HeadKind::Choice || rule.head.iter().any(|&atom| model.has(atom));
            if !head_holds && model.satisfies(rule.body) {
                return Err(Flaw::Violates(index + 1));
            }
        }
        if self.has_cycle(model) {
            return Err(Flaw::Cycle);
        }
        self.dispensable_atom(model)
            .map_or(Ok(()), |atom| Err(Flaw::Unfounded(self.name(atom))))
    }

    /// Takes away the nodes that no edge enters, for as long as there are any.
    fn has_cycle(&self, model: Model<'_>) -> bool {
        let mut nodes: BTreeMap<i32, (usize, Vec<i32>)> = BTreeMap::new();
        for edge in self
            .program
            .edges
            .iter()
            .filter(|edge| edge.condition.iter().all(|&literal| model.holds(literal)))
        {
            nodes.entry(edge.from).or_default().1.push(edge.to);
            nodes.entry(edge.to).or_default().0 += 1;
        }
        let mut sources: Vec<_> = nodes
            .iter()
            .filter(|(_, node)| node.0 == 0)
            .map(|(&label, _)| label)
            .collect();
        while let Some((_, successors)) = sources.pop().and_then(|source| nodes.remove(&source)) {
            for successor in successors {
                let entering = &mut nodes.entry(successor).or_default().0;
                *entering -= 1;
                sources.extend((*entering == 0).then_some(successor));
            }
        }
        !nodes.is_empty()
    }

    /// Checks costs, given highest priority first.
    pub fn costs(&self, values: &[bool], claimed: &[i64]) -> Result<(), Flaw> {
        let mut sums = BTreeMap::new();
        for statement in &self.program.minimize {
            let paid = statement
                .terms
                .iter()
                .filter(|&&(literal, _)| Model(values).holds(literal));
            *sums.entry(statement.priority).or_default() +=
                paid.map(|&(_, weight)| i64::from(weight)).sum::<i64>();
        }
        let costs: Vec<i64> = sums.into_values().rev().collect();
        if costs == claimed {
            Ok(())
        } else {
            Err(Flaw::Costs(costs))
        }
    }

    /// Checks that the output statements numbered `claimed` give the texts that the answer set shows.
    pub fn shown(&self, values: &[bool], claimed: &[u32]) -> Result<(), Flaw> {
        let outputs = &self.program.outputs;
        let due = outputs.iter().filter(|output| {
            output
                .condition
                .iter()
                .all(|&literal| Model(values).holds(literal))
        });
        let due: BTreeSet<_> = due.map(|output| output.text).collect();
        let claimed = claimed
            .iter()
            .map(|&index| outputs.get(index as usize).text)
            .collect();
        if due == claimed {
            Ok(())
        } else {
            Err(Flaw::Shown)
        }
    }

    fn name(&self, atom: Atom) -> String {
        self.program
            .names
            .get(atom)
            .map_or_else(|| format!("atom {}", atom.number()), str::to_owned)
    }
}

#[cfg(test)]
mod tests;
