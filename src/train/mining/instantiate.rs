//! The ground instances of a mined constraint. Thousands of constraints are tried, which is too many for the grounder.
//!
//! Over the relations of an answer every row simply holds, so each instance is a violation.

use rustc_hash::FxHashSet;

use super::constraint::{Argument, Constraint, Limit, Pattern, Test};
use super::relations::{MOST_COLUMNS, Relation, Relations, Value, is_integer, value};
use crate::program::{Atom, Body, HeadKind, Literal, Rules};

/// What one row costs, in the solver's work.
const ROW_WORK: u64 = 6;
const MOST_VARIABLES: usize = 3 * MOST_COLUMNS;

type Binding = [Option<Value>; MOST_VARIABLES];

impl Constraint {
    /// `None` if their size would pass `most`.
    pub fn instances(&self, relations: &Relations, most: usize, work: &mut u64) -> Option<Rules> {
        let mut rules = Rules::default();
        let mut push = |body: Body<'_>| {
            rules.push(HeadKind::Disjunction, &[], body);
            (rules.size() <= most).then_some(())
        };
        self.visit(relations, usize::MAX, work, &mut push)?;
        Some(rules)
    }

    /// In `answer`, up to `most`. Only about `rows` rows of the first atom are looked at.
    pub fn violations(&self, answer: &Relations, rows: usize, most: u32, work: &mut u64) -> u32 {
        let mut count = 0;
        self.visit(answer, rows, work, &mut |_| {
            count += 1;
            (count < most).then_some(())
        });
        count
    }

    fn visit(
        &self,
        relations: &Relations,
        rows: usize,
        work: &mut u64,
        visit: Visit<'_>,
    ) -> Option<()> {
        let mut join = Join {
            constraint: self,
            relations,
            rows,
            literals: Vec::new(),
            counted: FxHashSet::default(),
            work,
            visit,
        };
        *join.work += 20 * ROW_WORK;
        let present = self
            .present
            .iter()
            .map(|it| Some((it, relations.get(&it.shape)?)));
        match present.collect::<Option<Vec<_>>>() {
            Some(present) => join.extend(&present, &[None; MOST_VARIABLES]),
            None => Some(()),
        }
    }
}

/// Takes the body of an instance, and returns `None` to hear of no more.
type Visit<'a> = &'a mut dyn FnMut(Body<'_>) -> Option<()>;

struct Join<'a, 'b> {
    constraint: &'a Constraint,
    relations: &'a Relations,
    rows: usize,
    /// The body so far.
    literals: Vec<Literal>,
    /// The bindings for which [`Test::Many`] has an instance.
    counted: FxHashSet<Binding>,
    work: &'a mut u64,
    visit: Visit<'b>,
}

/// The atom of each row that fits `pattern`, with the binding that it extends to. Of more than `most` rows, some are skipped.
fn matches<'a>(
    pattern: &'a Pattern,
    relation: &'a Relation,
    binding: &'a Binding,
    most: usize,
) -> impl Iterator<Item = (Option<Atom>, Binding)> {
    let mut known = [None; MOST_COLUMNS];
    for (known, argument) in known.iter_mut().zip(&pattern.arguments) {
        *known = match argument {
            Argument::Any => None,
            Argument::Variable(number, offset) => binding[*number].map(|value| value + offset),
            Argument::Constant(text) => Some(value(text)),
        };
    }
    let rows = relation.select(&known[..pattern.arguments.len()]);
    rows.iter()
        .step_by(rows.len().div_ceil(most).max(1))
        .filter_map(move |&row| {
            let mut binding = *binding;
            for ((argument, &found), known) in pattern
                .arguments
                .iter()
                .zip(relation.row(row as usize))
                .zip(known)
            {
                match (argument, known) {
                    (_, Some(known)) if known != found => return None,
                    (Argument::Variable(number, offset), None) => {
                        binding[*number] = Some(found - offset)
                    }
                    _ => {}
                }
            }
            Some((relation.atoms[row as usize], binding))
        })
}

impl Join<'_, '_> {
    fn extend(&mut self, present: &[(&Pattern, &Relation)], binding: &Binding) -> Option<()> {
        *self.work += ROW_WORK;
        let Some(((pattern, relation), rest)) = present.split_first() else {
            return self.test(binding);
        };
        let (known, most) = (
            self.literals.len(),
            std::mem::replace(&mut self.rows, usize::MAX),
        );
        for (atom, binding) in matches(pattern, relation, binding, most) {
            self.literals.extend(atom.map(Atom::positive));
            self.extend(rest, &binding)?;
            self.literals.truncate(known);
        }
        Some(())
    }

    fn fitting(&mut self, pattern: &Pattern, binding: &Binding) -> Vec<(Option<Atom>, Binding)> {
        let relation = self.relations.get(&pattern.shape).into_iter();
        let fitting =
            Vec::from_iter(relation.flat_map(|it| matches(pattern, it, binding, usize::MAX)));
        *self.work += ROW_WORK * (2 + fitting.len() as u64);
        fitting
    }

    fn value_of(&self, limit: &Limit) -> i64 {
        limit.factor * (limit.facts.as_ref()).map_or(1, |shape| self.relations.count(shape) as i64)
    }

    fn test(&mut self, binding: &Binding) -> Option<()> {
        let integer = |number: &usize| binding[*number].filter(|&value| is_integer(value));
        let is_met = match &self.constraint.test {
            Test::Nothing => true,
            Test::Above(number, limit) => {
                integer(number).is_none_or(|it| it > self.value_of(limit))
            }
            Test::Less(one, other) => integer(one)
                .zip(integer(other))
                .is_some_and(|it| it.0 < it.1),
            Test::Absent(pattern, condition) => {
                let bindings = match condition {
                    Some(condition) => self.fitting(condition, binding),
                    None => vec![(None, *binding)],
                };
                bindings.iter().all(|(_, binding)| {
                    let mut atoms = self.fitting(pattern, binding).into_iter();
                    atoms.all(|(atom, _)| {
                        atom.inspect(|it| self.literals.push(it.negative()))
                            .is_some()
                    })
                })
            }
            Test::Many(pattern, limit) => {
                return self.count(pattern, self.value_of(limit), binding);
            }
        };
        match is_met {
            true => (self.visit)(Body::conjunction(&self.literals)),
            false => Some(()),
        }
    }

    /// The atom in front of the count is one of those counted, so the instance leaves it out.
    fn count(&mut self, pattern: &Pattern, most: i64, binding: &Binding) -> Option<()> {
        if !self.counted.insert(*binding) {
            return Some(());
        }
        let rows = self.fitting(pattern, binding);
        let literals = Vec::from_iter(rows.iter().filter_map(|it| it.0).map(Atom::positive));
        let bound = (most + 1 - (rows.len() - literals.len()) as i64).max(0);
        match bound <= literals.len() as i64 {
            true => (self.visit)(Body::sum(bound as i32, &literals, &vec![1; literals.len()])),
            false => Some(()),
        }
    }
}
