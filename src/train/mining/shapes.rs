//! The ways in which an atom of some shape can share variables with others.

use super::constraint::{Argument, Pattern};
use super::relations::Relation;
use super::vocabulary::Sort;

/// Of the ways to share variables between two atoms.
const MOST_MATCHINGS: usize = 96;

pub struct Shape<'a> {
    pub text: &'a str,
    pub relation: &'a Relation,
    pub is_guessed: bool,
    /// For each column, whether it holds only integers.
    pub is_numeric: Vec<bool>,
}

/// A variable that a further atom may share.
#[derive(Clone, Copy)]
pub struct Variable {
    pub number: usize,
    pub sort: Sort,
    pub is_numeric: bool,
}

impl Shape<'_> {
    pub fn with(&self, arguments: &[Argument]) -> Pattern {
        Pattern {
            shape: self.text.to_owned(),
            arguments: arguments.to_vec(),
        }
    }

    /// Puts a new variable, numbered from `first`, for each open argument.
    pub fn pattern(&self, arguments: &[Argument], first: usize) -> (Pattern, Vec<Variable>) {
        let (mut pattern, mut variables) = (self.with(arguments), Vec::new());
        for (column, argument) in pattern
            .arguments
            .iter_mut()
            .enumerate()
            .filter(|it| *it.1 == Argument::Any)
        {
            let number = first + variables.len();
            *argument = Argument::Variable(number, 0);
            variables.push(Variable {
                number,
                sort: self.relation.sorts[column],
                is_numeric: self.is_numeric[column],
            });
        }
        (pattern, variables)
    }

    /// The ways to put one or more of `variables` into columns of their sort. One step may have one of the `offsets`.
    pub fn matchings(&self, variables: &[Variable], offsets: &[i64]) -> Vec<Pattern> {
        let mut partial = vec![self.with(&[])];
        for (sort, &is_numeric) in self.relation.sorts.iter().zip(&self.is_numeric) {
            let extensions = |known: &Pattern| {
                let unused = variables.iter().filter(|it| {
                    it.sort == *sort && known.variables().all(|used| used != it.number)
                });
                let may_shift = sort.is_step && is_numeric && shifted(known).is_none();
                let shared = unused.flat_map(|variable| {
                    let offsets = offsets
                        .iter()
                        .filter(move |_| may_shift && variable.is_numeric);
                    [&0].into_iter()
                        .chain(offsets)
                        .map(|&offset| Argument::Variable(variable.number, offset))
                });
                Vec::from_iter(
                    shared
                        .chain([Argument::Any])
                        .map(|next| self.with(&[&known.arguments[..], &[next]].concat())),
                )
            };
            partial = partial
                .iter()
                .flat_map(extensions)
                .take(MOST_MATCHINGS)
                .collect();
        }
        partial.retain(|pattern| pattern.variables().next().is_some());
        partial
    }
}

/// The argument that has an offset.
fn shifted(pattern: &Pattern) -> Option<&Argument> {
    pattern
        .arguments
        .iter()
        .find(|it| matches!(it, Argument::Variable(_, offset) if *offset != 0))
}
