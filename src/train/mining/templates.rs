//! The constraints that are proposed. A template knows sorts, and nothing of any problem.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::constraint::{Argument, Constraint, Limit, Pattern, Test};
use super::examples::{self, Example, Proposal};
use super::relations::{Relation, Relations, Value, is_integer, value};
use super::shapes::{Shape, Variable};
use super::vocabulary::Vocabulary;
use crate::program::Atom;

/// A count that is capped by a plain number is at most this, and a factor on a count of the input at most that.
const MOST_REPEATS: i64 = 3;
const MOST_FACTOR: i64 = 8;

pub struct Templates<'a> {
    vocabulary: &'a Vocabulary,
    examples: &'a [Example],
    most_doubt: f64,
    /// The shapes that the search decides, guesses first, and those that have only facts.
    undecided: Vec<Shape<'a>>,
    facts: Vec<Shape<'a>>,
}

impl<'a> Templates<'a> {
    /// The shapes are those of `program`. Of two that have the same rows in all answers, only one is used.
    pub fn new(
        program: &'a Relations,
        guesses: &[Atom],
        vocabulary: &'a Vocabulary,
        examples: &'a [Example],
        most_doubt: f64,
    ) -> Self {
        let guesses = FxHashSet::from_iter(guesses);
        let shapes = program.0.iter().map(|(text, relation)| Shape {
            text,
            relation,
            is_guessed: relation
                .atoms
                .iter()
                .flatten()
                .any(|atom| guesses.contains(atom)),
            is_numeric: Vec::from_iter(
                (0..relation.sorts.len())
                    .map(|column| relation.rows().all(|row| is_integer(row[column]))),
            ),
        });
        let (mut shapes, mut seen) = (Vec::from_iter(shapes), BTreeSet::new());
        let is_undecided = |shape: &Shape<'_>| shape.relation.atoms.iter().any(Option::is_some);
        shapes.sort_by_key(|shape| (is_undecided(shape), !shape.is_guessed, shape.relation.len()));
        shapes.retain(|shape| {
            let rows = |example: &'a Example| {
                BTreeSet::from_iter(
                    example
                        .answer
                        .get(shape.text)
                        .into_iter()
                        .flat_map(Relation::rows),
                )
            };
            let rows = Vec::from_iter(examples.iter().map(rows));
            rows.iter().all(BTreeSet::is_empty) || seen.insert(rows)
        });
        let (undecided, facts) = shapes.into_iter().partition(is_undecided);
        Self {
            vocabulary,
            examples,
            most_doubt,
            undecided,
            facts,
        }
    }

    /// How many shapes a constraint can start with.
    pub fn subjects(&self) -> usize {
        self.undecided.len()
    }

    /// The plausible constraints that start with one shape, and the work spent. The simple ones come first.
    pub fn propose(&self, subject: usize, work_limit: u64) -> (Vec<Proposal>, u64) {
        let shape = &self.undecided[subject];
        let (first, variables) = shape.pattern(&vec![Argument::Any; shape.is_numeric.len()], 0);
        let mut proposer = Proposer {
            templates: self,
            shape,
            first,
            variables,
            proposals: Vec::new(),
            work: 0,
            work_limit,
        };
        proposer.alone();
        proposer.caps();
        self.facts
            .iter()
            .for_each(|facts| proposer.with_facts(facts));
        let pairs = Vec::from_iter(
            self.undecided
                .iter()
                .flat_map(|other| proposer.with_atom(other)),
        );
        if shape.is_guessed {
            self.undecided
                .iter()
                .for_each(|other| proposer.with_neighbours(other));
            pairs
                .iter()
                .for_each(|(second, own)| proposer.linked_by_facts(second, own));
        }
        (proposer.proposals, proposer.work)
    }
}

fn shares(pattern: &Pattern, variables: &[Variable]) -> bool {
    pattern
        .variables()
        .any(|number| variables.iter().any(|it| it.number == number))
}

struct Proposer<'a> {
    templates: &'a Templates<'a>,
    shape: &'a Shape<'a>,
    /// The atom that each constraint starts with, and its variables.
    first: Pattern,
    variables: Vec<Variable>,
    proposals: Vec<Proposal>,
    work: u64,
    work_limit: u64,
}

impl<'a> Proposer<'a> {
    /// Keeps the constraint if it is plausible. Returns whether all answers satisfy it.
    ///
    /// Junk in an answer is a matter of guesses, so only constraints on those may be in doubt. One that tests only
    /// facts is rare, and removes guesses for good, so it may be twice as much.
    fn offer(&mut self, present: &[&Pattern], test: Test) -> bool {
        if self.work >= self.work_limit {
            return true;
        }
        let is_fact = |pattern: &Pattern| {
            self.templates
                .facts
                .iter()
                .any(|it| it.text == pattern.shape)
        };
        let tests_facts = present[1..].iter().all(|it| is_fact(it))
            && !matches!(&test, Test::Absent(pattern, _) if !is_fact(pattern));
        let most_doubt = self.templates.most_doubt
            * match self.shape.is_guessed {
                true if tests_facts => 2.0,
                true => 1.0,
                false => 0.0,
            };
        let proposal = examples::test(
            Constraint::new(present, test),
            self.templates.examples,
            most_doubt,
            &mut self.work,
        );
        let holds = proposal.as_ref().is_some_and(|it| it.doubt == 0.0);
        self.proposals.extend(proposal);
        holds
    }

    fn holds(&mut self, constraint: &Constraint) -> bool {
        !self
            .templates
            .examples
            .iter()
            .any(|it| it.violates(constraint, &mut self.work))
    }

    /// Chance is no measure for these, since it keeps the number of atoms. Each whole answer counts as evidence.
    fn insist(&mut self, constraint: Constraint, doubt: f64) {
        let support = 2 * self
            .templates
            .examples
            .iter()
            .filter(|it| !it.is_eased)
            .count() as u32;
        self.proposals.extend((support > 0).then_some(Proposal {
            constraint,
            doubt,
            support,
        }));
    }

    /// The atom never holds: at all, with a constant of the encoding, or with two arguments in some order.
    fn alone(&mut self) {
        let (first, variables) = (self.first.clone(), self.variables.clone());
        let never = Constraint::new(&[&first], Test::Nothing);
        match self.holds(&never) {
            true => self.insist(never, 0.0),
            false if self.shape.is_guessed => self.insist(never, self.templates.most_doubt / 2.0),
            false => {}
        }
        for one in &variables {
            let values: FxHashSet<Value> = self
                .shape
                .relation
                .rows()
                .map(|row| row[one.number])
                .collect();
            for constant in self
                .templates
                .vocabulary
                .constants
                .iter()
                .filter(|it| values.contains(&value(it)))
            {
                let mut pattern = first.clone();
                pattern.arguments[one.number] = Argument::Constant(constant.clone());
                self.offer(&[&pattern], Test::Nothing);
            }
            for other in variables
                .iter()
                .filter(|it| it.sort == one.sort && it.number != one.number)
            {
                if one.is_numeric && other.is_numeric {
                    self.offer(&[&first], Test::Less(one.number, other.number));
                }
            }
        }
    }

    /// Proposes about the lowest limit that all answers keep, if there is one up to `most`.
    fn lowest_limit(
        &mut self,
        facts: Option<&str>,
        most: i64,
        constraint: impl Fn(Limit) -> Constraint,
    ) {
        let with = |factor| {
            constraint(Limit {
                factor,
                facts: facts.map(str::to_owned),
            })
        };
        let (mut low, mut high) = (1, most);
        if most < 1 || !self.holds(&with(most)) {
            return;
        }
        while low < high {
            let middle = low.midpoint(high);
            (low, high) = if self.holds(&with(middle)) {
                (low, middle)
            } else {
                (middle + 1, high)
            };
        }
        // A number that is fitted to a few answers is too tight for others.
        self.insist(with(low + (low + 2) / 4), 0.0);
    }

    /// Caps a weight by a number, a step or the number of atoms by a count of the input, and repeats of an argument.
    fn caps(&mut self) {
        let (first, any) = (
            self.first.clone(),
            vec![Argument::Any; self.variables.len()],
        );
        let counts = || {
            self.templates
                .facts
                .iter()
                .filter(|it| !it.is_numeric.is_empty())
                .map(|it| Some(it.text))
        };
        for variable in self.variables.clone() {
            let above = |limit| Constraint::new(&[&first], Test::Above(variable.number, limit));
            if variable.is_numeric && variable.sort.is_weight {
                self.lowest_limit(None, i32::MAX.into(), above);
            } else if variable.is_numeric && variable.sort.is_step {
                counts().for_each(|facts| self.lowest_limit(facts, MOST_FACTOR, above));
            }
            let mut keyed = self.shape.with(&any);
            keyed.arguments[variable.number] = Argument::Variable(variable.number, 0);
            if any.len() > 1 {
                self.lowest_limit(None, MOST_REPEATS, |limit| {
                    Constraint::new(&[&keyed], Test::Many(keyed.clone(), limit))
                });
            }
        }
        let all = self.shape.with(&any);
        for facts in counts().filter(|_| self.shape.is_guessed && !any.is_empty()) {
            self.lowest_limit(facts, MOST_FACTOR, |limit| {
                Constraint::new(&[&all], Test::Many(all.clone(), limit))
            });
        }
    }

    /// Arguments lie in columns of the input, or outside them, or the input gives them a low weight.
    fn with_facts(&mut self, facts: &Shape<'_>) {
        let first = self.first.clone();
        for pattern in facts.matchings(&self.variables, &[]) {
            self.offer(&[&first, &pattern], Test::Nothing);
            self.offer(&[&first], Test::Absent(pattern.clone(), None));
            let (weighted, own) = facts.pattern(&pattern.arguments, self.variables.len());
            if let [weight] = own[..]
                && weight.is_numeric
                && weight.sort.is_weight
            {
                self.lowest_limit(None, i32::MAX.into(), |limit| {
                    Constraint::new(&[&first, &weighted], Test::Above(weight.number, limit))
                });
            }
        }
    }

    /// The atom needs one that fits `needed`, everywhere or where the input has the step of that.
    fn needs(&mut self, needed: &Pattern, condition: Option<&Pattern>) {
        let (first, test) = (
            self.first.clone(),
            Test::Absent(needed.clone(), condition.cloned()),
        );
        let steps = Vec::from_iter(needed.arguments.iter().filter_map(|argument| {
            let &Argument::Variable(number, offset) = argument else {
                return None;
            };
            let step = self
                .variables
                .get(number)
                .filter(|it| it.sort.is_step && it.is_numeric)?;
            let columns = self
                .templates
                .facts
                .iter()
                .filter(|it| it.relation.sorts == [step.sort]);
            let steps = columns.max_by_key(|it| it.relation.len())?;
            Some((offset, steps.with(std::slice::from_ref(argument))))
        }));
        // To need an atom of the next step would forbid the last one, which prunes random assignments and helps no search.
        if steps.iter().any(|it| it.0 > 0) || !self.offer(&[&first], test.clone()) {
            for (_, steps) in &steps {
                self.offer(&[&first, steps], test.clone());
            }
        }
    }

    /// The atom needs or excludes another, at the same step or a near one.
    /// Returns the other atoms that it does not exclude, each with its own variables.
    fn with_atom(&mut self, other: &Shape<'_>) -> Vec<(Pattern, Vec<Variable>)> {
        let (first, mut compatible) = (self.first.clone(), Vec::new());
        let is_same = other.text == self.shape.text;
        for pattern in other.matchings(
            &self.variables,
            if is_same { &[-1, 1, -2] } else { &[-1, 1] },
        ) {
            let fits_itself = is_same
                && pattern
                    .arguments
                    .iter()
                    .zip(&first.arguments)
                    .all(|it| it.0 == it.1 || *it.0 == Argument::Any);
            if !fits_itself && self.work < self.work_limit {
                self.needs(&pattern, None);
                let exclusion = Constraint::new(&[&first, &pattern], Test::Nothing);
                if !self.offer(&[&first, &pattern], Test::Nothing) && !self.holds(&exclusion) {
                    compatible.push(other.pattern(&pattern.arguments, self.variables.len()));
                }
            }
        }
        compatible
    }

    /// The atom needs another on one of its neighbours in a graph of the input.
    fn with_neighbours(&mut self, other: &Shape<'_>) {
        for graph in &self.templates.facts {
            for edge in graph
                .matchings(&self.variables, &[])
                .iter()
                .filter(|it| it.variables().count() == 1)
            {
                let (edge, own) = graph.pattern(&edge.arguments, self.variables.len());
                for neighbour in own.iter().filter(|it| !it.sort.is_weight) {
                    let mut variables = self.variables.clone();
                    variables.retain(|variable| !shares(&edge, &[*variable]));
                    variables.push(*neighbour);
                    for needed in other
                        .matchings(&variables, &[-1, 1])
                        .iter()
                        .filter(|it| shares(it, &[*neighbour]))
                    {
                        self.needs(needed, Some(&edge));
                    }
                }
            }
        }
    }

    /// The atom excludes `second` where the input relates the two, or where it relates `second` to something else.
    fn linked_by_facts(&mut self, second: &Pattern, own: &[Variable]) {
        let (first, variables) = (self.first.clone(), [&self.variables, own].concat());
        for facts in self.templates.facts.iter().filter(|_| !own.is_empty()) {
            for link in facts.matchings(&variables, &[]) {
                if !shares(&link, own)
                    || !shares(&link, &self.variables)
                    || self.work >= self.work_limit
                {
                    continue;
                }
                self.offer(&[&first, second, &link], Test::Nothing);
                if !self.offer(&[&first, second], Test::Absent(link.clone(), None)) {
                    let mut key = link.clone();
                    for argument in &mut key.arguments {
                        if matches!(argument, Argument::Variable(number, _) if *number < self.variables.len())
                        {
                            *argument = Argument::Any;
                        }
                    }
                    self.offer(&[&first, second, &key], Test::Absent(link, None));
                }
            }
        }
    }
}
