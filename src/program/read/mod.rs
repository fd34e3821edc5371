//! Streaming readers of aspif and the smodels format. Memory grows with the input, never with a number in it.

mod aspif;
mod aspif_output;
mod error;
mod scanner;
mod smodels;
mod symbol_table;

use std::io::Read;
use std::path::Path;

use super::{Atom, Body, Program, notes};
use crate::files::{self, Lines};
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

/// Reads either format, compressed or not. Messages call the input `name`.
pub fn read(input: &mut dyn Read, name: &str, naming: Naming) -> Result<Program, ReadError> {
    let mut input = files::unpacked(input).map_err(|error| unreadable(name, error))?;
    let lines = Lines::new(&mut input).map_err(|error| unreadable(name, error))?;
    let reader = Reader {
        scanner: Scanner::new(lines, name),
        naming,
        program: Program::default(),
        sparse_names: Vec::new(),
        from_dors: false,
        overflow: None,
    };
    reader.read().map_err(|error| *error)
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    naming: Naming,
    program: Program,
    /// Names of atoms whose numbers are too high to index a table.
    sparse_names: Vec<(Atom, String)>,
    from_dors: bool,
    /// The first sum whose bound a grounder seems to have wrapped.
    overflow: Option<Box<ReadError>>,
}

impl Reader<'_> {
    fn read(mut self) -> Scanned<Program> {
        if !self.scanner.next_line()? {
            return Err(self.scanner.empty());
        }
        let first = self.scanner.rest();
        let is_numbers = |byte: &u8| byte.is_ascii_digit() || byte.is_ascii_whitespace();
        if first.starts_with(b"asp ") || first == b"asp" {
            self.read_aspif()?;
        } else if first.iter().all(is_numbers) {
            self.read_smodels()?;
        } else {
            return Err(self.scanner.source_text());
        }
        if let Some(error) = self
            .overflow
            .take()
            .filter(|_| !self.from_dors && self.naming != Naming::Raw)
        {
            return Err(error);
        }
        self.program.atom_count = self.scanner.highest_atom();
        if !self.is_dense(self.program.atom_count) {
            self.program.renumber(&mut self.sparse_names);
        }
        for (atom, name) in &self.sparse_names {
            self.program.names.set(*atom, name);
        }
        if self.naming == Naming::Named && !self.from_dors {
            self.program.name_shown_atoms();
        }
        if self.naming != Naming::Raw {
            self.program.settle_externals();
        }
        Ok(self.program)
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
