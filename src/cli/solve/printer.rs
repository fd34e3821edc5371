//! What each form of output is given to print.

use std::io::{self, Write};

use super::summary::Summary;
use crate::api::near::Changes;

/// Who solves what.
pub struct Heading {
    pub solver: String,
    /// At least one.
    pub inputs: Vec<String>,
}

/// One form of output. It gets the heading, then each call with its witnesses, and then the summary of all calls.
pub trait Printer: Send {
    fn heading(&mut self, heading: &Heading, out: &mut dyn Write) -> io::Result<()>;
    fn begin_call(&mut self, out: &mut dyn Write) -> io::Result<()>;
    fn witness(&mut self, witness: &Witness, parts: Parts, out: &mut dyn Write) -> io::Result<()>;
    /// `upper` is empty before the first answer.
    fn progress(&mut self, _lower: &[i64], _upper: &[i64], _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }
    /// Sums up the call that began last.
    fn call_summary(&mut self, summary: &Summary, out: &mut dyn Write) -> io::Result<()>;
    fn summary(&mut self, summary: &Summary, calls: u64, out: &mut dyn Write) -> io::Result<()>;
}

#[derive(Default)]
pub struct Witness {
    pub number: u64,
    /// The shown atoms, one after the other, and the range of each.
    text: String,
    ranges: Vec<(usize, usize)>,
    pub costs: Vec<i64>,
    /// The fewest and the most consequences that there can be.
    pub consequences: Option<(usize, usize)>,
    /// Under `--stay-near`.
    pub changes: Option<Changes>,
}

impl Witness {
    pub fn set_atoms<'a>(&mut self, atoms: impl Iterator<Item = &'a str>) {
        self.text.clear();
        self.ranges.clear();
        for atom in atoms {
            let start = self.text.len();
            self.text.push_str(atom);
            self.ranges.push((start, self.text.len()));
        }
    }

    pub fn atoms(&self) -> impl Iterator<Item = &str> {
        (self.ranges.iter()).map(|&(start, end)| &self.text[start..end])
    }
}

/// What to print of a witness.
#[derive(Clone, Copy)]
pub struct Parts {
    pub atoms: bool,
    pub costs: bool,
}
