//! A partial assignment, read as the numbering of a smaller problem over its open variables.

use super::assignment::Assignment;
use crate::solver::lit::{Key, Lit, Table, Values, Var};

pub struct Restriction<'a> {
    pub assignment: &'a Assignment,
    /// The open variables, in the order of their new numbers from 1.
    pub open: Vec<Var>,
    /// Only those of the open variables count.
    pub numbers: Table<Var, Var>,
    pub work: u64,
}

impl<'a> Restriction<'a> {
    pub fn new(assignment: &'a Assignment) -> Self {
        let numbers = Table::new(assignment.var_count(), Lit::TRUE.var());
        let mut restriction = Self::reusing(assignment, assignment.open_vars(), numbers);
        restriction.work += assignment.var_count() as u64 / 4;
        restriction
    }

    /// With the `open` variables known, and the `numbers` of an earlier one, it costs nothing for the other variables.
    pub fn reusing(
        assignment: &'a Assignment,
        open: Vec<Var>,
        mut numbers: Table<Var, Var>,
    ) -> Self {
        open.iter()
            .enumerate()
            .for_each(|(index, &var)| numbers[var] = Var::new(index + 1));
        Self {
            work: 30 * open.len() as u64,
            assignment,
            open,
            numbers,
        }
    }

    pub fn lit(&self, lit: Lit) -> Lit {
        match self.assignment.is_open(lit) {
            true => self.numbers[lit.var()].lit(lit.is_positive()),
            false => Lit::TRUE.with_value(self.assignment.is_true(lit)),
        }
    }

    pub fn restrict(&self, values: &Values) -> Values {
        part(&self.open, values)
    }

    pub fn into_embedding(self) -> Embedding {
        Embedding {
            fixed: self.assignment.values(self.assignment.var_count()),
            open: self.open,
        }
    }
}

fn part(open: &[Var], values: &Values) -> Values {
    let own = open.iter().map(|&var| values[var]);
    [true].into_iter().chain(own).collect()
}

/// Where the variables of a smaller problem lie in the whole one.
pub struct Embedding {
    /// Only the values of the variables that are not open count.
    pub fixed: Values,
    open: Vec<Var>,
}

impl Embedding {
    /// The whole model that a model of the smaller problem stands for.
    pub fn extend(&self, part: &Values) -> Values {
        let mut values = self.fixed.clone();
        self.open
            .iter()
            .zip(part.iter().skip(1))
            .for_each(|(&var, &value)| values[var] = value);
        values
    }

    /// The whole problem's literal for one of the smaller problem that is no constant.
    pub fn lit(&self, lit: Lit) -> Lit {
        self.open[lit.var().index() - 1].lit(lit.is_positive())
    }

    /// The open part of `values`, if they agree with what is fixed.
    pub fn part_of(&self, values: &Values) -> Option<Values> {
        let part = part(&self.open, values);
        (*self.extend(&part) == **values).then_some(part)
    }
}
