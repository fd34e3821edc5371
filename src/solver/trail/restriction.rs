//! A partial assignment, read as the numbering of a smaller problem over its open variables.

use super::assignment::Assignment;
use crate::solver::lit::{Lit, Table, Values, Var};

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

    /// The whole model that a model of the smaller problem stands for.
    pub fn extend(&self, part: &Values) -> Values {
        let mut values = self.assignment.values(self.assignment.var_count());
        self.open
            .iter()
            .for_each(|&var| values[var] = part[self.numbers[var]]);
        values
    }
}
