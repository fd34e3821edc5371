//! What each form of output is given to print.

use std::io::{self, Write};

use crate::program::Outputs;
use crate::solver::Outcome;

/// Who solves what.
pub struct Heading {
    pub solver: String,
    /// At least one.
    pub inputs: Vec<String>,
}

/// One form of output.
pub trait Printer {
    fn start(&mut self, out: &mut dyn Write) -> io::Result<()>;
    fn witness(
        &mut self,
        witness: &Witness,
        parts: Parts<'_>,
        out: &mut dyn Write,
    ) -> io::Result<()>;
    /// `upper` is empty before the first answer.
    fn progress(&mut self, _lower: &[i64], _upper: &[i64], _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }
    fn summary(&mut self, summary: &Summary<'_>, out: &mut dyn Write) -> io::Result<()>;
}

#[derive(Default)]
pub struct Witness {
    pub number: u64,
    pub shown: Vec<u32>,
    pub costs: Vec<i64>,
    /// The fewest and the most consequences that there can be.
    pub consequences: Option<(usize, usize)>,
}

/// What to print of a witness.
#[derive(Clone, Copy)]
pub struct Parts<'a> {
    /// The texts of its atoms, if they are wanted.
    pub atoms: Option<&'a Outputs>,
    pub costs: bool,
}

pub struct Summary<'a> {
    pub result: &'static str,
    pub stop: Option<&'static str>,
    pub outcome: &'a Outcome,
    /// Whether the costs of the outcome are the best found.
    pub optimises: bool,
    pub has_optimum: bool,
    /// `Brave` or `Cautious`, and the bounds on their number.
    pub consequences: Option<(&'static str, (usize, usize))>,
    /// In seconds: in all, solving, to the first answer, after the last one, and CPU.
    pub times: [f64; 5],
    /// Rows of a group, a name and a number; empty without `--stats`.
    pub statistics: Vec<(&'static str, &'static str, u64)>,
}

impl Summary<'_> {
    /// The lower bound, if the search for the optimum was cut short.
    pub fn open_lower_bound(&self) -> Option<&[i64]> {
        let outcome = self.outcome;
        (!outcome.lower_bound.is_empty() && !outcome.optimum_proven && !outcome.exhausted)
            .then_some(&outcome.lower_bound)
    }
}
