//! Streaming readers of aspif and the smodels format. Memory grows with the input, never with a number in it.

mod aspif;
mod aspif_output;
mod error;
mod scanner;
mod smodels;
mod symbol_table;

use std::io::Read;
use std::path::Path;

use super::renumber::Renumbering;
use super::{Atom, Body, Program, notes};
use crate::files::{self, Lines};
use aspif_output::Shown;
pub use error::ReadError;
use error::{Scanned, unreadable};
use scanner::Scanner;

/// What becomes of the names in the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Naming {
    /// The names that dors-ground gave or, in another grounder's output, the texts that show single atoms.
    Named,
    /// No names, and each entry of a symbol table is an output statement, whatever it says.
    Raw,
}

/// Reads a file, or standard input for `-`.
pub fn read_file(path: &Path, naming: Naming) -> Result<Program, ReadError> {
    read(&mut files::open(path)?, &files::display_name(path), naming)
}

/// Reads a program of one step in either format, compressed or not. Messages call the input `name`.
pub fn read(input: &mut dyn Read, name: &str, naming: Naming) -> Result<Program, ReadError> {
    let mut reader = Reader::new(input, name, naming)?;
    reader.first_step(false).map_err(|error| *error)
}

/// The steps of a program in incremental aspif, or the only step of any other.
pub struct Steps<'a> {
    reader: Reader<'a>,
    has_begun: bool,
}

impl<'a> Steps<'a> {
    pub fn new(input: impl Read + 'a, name: &str, naming: Naming) -> Result<Self, ReadError> {
        Ok(Self {
            reader: Reader::new(input, name, naming)?,
            has_begun: false,
        })
    }

    /// Whether the header allows for further steps. It is known once the first has been read.
    pub fn is_incremental(&self) -> bool {
        self.reader.is_incremental
    }

    /// It does not wait for anything after the step, so the writer may still be at work.
    pub fn next_step(&mut self) -> Result<Option<Program>, ReadError> {
        let step = match std::mem::replace(&mut self.has_begun, true) {
            true => self.reader.later_step(),
            false => self.reader.first_step(true).map(Some),
        };
        step.map_err(|error| *error)
    }

    /// After an error, what had been read of its step.
    pub fn unfinished(&mut self) -> Program {
        self.reader.finish_step().unwrap_or_default()
    }
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    naming: Naming,
    /// The step that is being read.
    program: Program,
    /// The major version of aspif.
    version: usize,
    is_incremental: bool,
    shown: Shown,
    numbers: Renumbering,
    /// Names of atoms whose numbers are too high to index a table.
    sparse_names: Vec<(Atom, String)>,
    from_dors: bool,
    /// The first sum whose bound a grounder seems to have wrapped.
    overflow: Option<Box<ReadError>>,
}

impl<'a> Reader<'a> {
    fn new(input: impl Read + 'a, name: &str, naming: Naming) -> Result<Self, ReadError> {
        let lines = files::unpacked(input).and_then(Lines::new);
        Ok(Self {
            scanner: Scanner::new(lines.map_err(|error| unreadable(name, error))?, name),
            naming,
            program: Program::default(),
            version: 1,
            is_incremental: false,
            shown: Shown::default(),
            numbers: Renumbering::default(),
            sparse_names: Vec::new(),
            from_dors: false,
            overflow: None,
        })
    }

    fn first_step(&mut self, takes_steps: bool) -> Scanned<Program> {
        if !self.scanner.next_line()? {
            return Err(self.scanner.empty());
        }
        let first = self.scanner.rest();
        let is_numbers = |byte: &u8| byte.is_ascii_digit() || byte.is_ascii_whitespace();
        if first.starts_with(b"asp ") || first == b"asp" {
            self.is_incremental = self.aspif_header()? && takes_steps;
            self.aspif_step(false)?;
        } else if first.iter().all(is_numbers) {
            self.read_smodels()?;
        } else {
            return Err(self.scanner.source_text());
        }
        self.finish_step()
    }

    fn later_step(&mut self) -> Scanned<Option<Program>> {
        if !self.is_incremental || !self.scanner.next_line()? {
            return Ok(None);
        }
        self.aspif_step(true)?;
        self.finish_step().map(Some)
    }

    fn finish_step(&mut self) -> Scanned<Program> {
        if let Some(error) = self
            .overflow
            .take()
            .filter(|_| !self.from_dors && self.naming != Naming::Raw)
        {
            return Err(error);
        }
        let mut step = std::mem::take(&mut self.program);
        if step.misuses_a_guard() {
            return Err(self
                .scanner
                .malformed("a guard occurs other than as a positive literal of a constraint"));
        }
        for guard in &step.guards {
            self.scanner.mention(guard.atom.number());
        }
        step.atom_count = self.scanner.highest_atom();
        let is_dense = self.is_dense(step.atom_count);
        self.numbers
            .apply(&mut step, &mut self.sparse_names, is_dense);
        for (atom, name) in self.sparse_names.drain(..) {
            step.names.set(atom, &name);
        }
        if self.naming == Naming::Named && !self.from_dors {
            step.name_shown_atoms();
        }
        if self.naming != Naming::Raw {
            step.settle_externals(|_| false);
        }
        Ok(step)
    }

    /// Whether a table of so many atoms is in proportion to the input so far.
    fn is_dense(&self, atoms: u32) -> bool {
        u64::from(atoms) <= self.scanner.bytes_read() / 4 + (1 << 16)
    }

    fn check_sum(&mut self, body: Body<'_>) {
        if body.has_wrapped_bound() && self.overflow.is_none() {
            let problem = "the weights of this rule are too large: a grounder's 32 bits overflow on such sums, which spoils the bound";
            self.overflow = Some(self.scanner.malformed(problem));
        }
    }

    fn set_name(&mut self, atom: Atom, name: &str) {
        if self.is_dense(atom.number()) {
            self.program.names.set(atom, name);
        } else {
            self.sparse_names.push((atom, name.to_owned()));
        }
    }

    fn apply_note(&mut self, note: &str) -> Scanned<()> {
        self.from_dors = true;
        notes::apply(note, &mut self.program).map_err(|problem| self.scanner.malformed(problem))
    }
}
