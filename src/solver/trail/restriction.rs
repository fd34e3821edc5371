//! A partial assignment, read as the numbering of a smaller problem over its open variables.

use super::assignment::Assignment;
use crate::solver::lit::{Key, Lit, Table, Values, Var};

pub struct Restriction<'a> {
    pub assignment: &'a Assignment,
    /// The open variables, in the order of their new numbers from 1.
    pub open: Vec<Var>,
    numbers: Table<Var, Var>,
    pub work: u64,
}

impl<'a> Restriction<'a> {
    pub fn new(assignment: &'a Assignment) -> Self {
        let vars = (0..assignment.var_count()).map(Var::new);
        let open: Vec<_> = vars
            .filter(|var| assignment.is_open(var.lit(true)))
            .collect();
        let mut numbers = Table::new(assignment.var_count(), Lit::TRUE.var());
        open.iter()
            .enumerate()
            .for_each(|(index, &var)| numbers[var] = Var::new(index + 1));
        Self {
            work: assignment.var_count() as u64 / 4 + 30 * open.len() as u64,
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
        [true]
            .into_iter()
            .chain(self.open.iter().map(|&var| values[var]))
            .collect()
    }

    pub fn into_embedding(self) -> Embedding {
        Embedding {
            fixed: self.assignment.values(self.assignment.var_count()),
            open: self.open,
        }
    }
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
        let part = [true]
            .into_iter()
            .chain(self.open.iter().map(|&var| values[var]))
            .collect();
        (*self.extend(&part) == **values).then_some(part)
    }
}
