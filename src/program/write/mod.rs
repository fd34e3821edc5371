//! Writers of ground programs.

mod aspif;
mod smodels;
mod text;

use std::io::{self, Write};

use clap::ValueEnum;

use super::Program;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// What gringo 5 writes and clasp reads; names travel in comments
    #[default]
    Aspif,
    /// What lparse writes and smodels reads; hidden names start with `_`
    Smodels,
    /// Rules for people to read
    Text,
}

/// Fails before it writes anything if the format cannot say all that the program says.
pub fn write(program: &Program, format: Format, out: &mut dyn Write) -> io::Result<()> {
    match format {
        Format::Aspif => aspif::write(program, &mut Numbers::new(out)),
        Format::Smodels => smodels::write(program, &mut Numbers::new(out)),
        Format::Text => text::write(program, out),
    }
}

/// Lines of words with blanks between, without the cost of `write!`.
struct Numbers<'a> {
    out: &'a mut dyn Write,
    pending: Vec<u8>,
}

impl<'a> Numbers<'a> {
    const BLOCK: usize = 1 << 16;

    fn new(out: &'a mut dyn Write) -> Self {
        Self {
            out,
            pending: Vec::new(),
        }
    }

    #[inline]
    fn word(&mut self, word: &str) -> &mut Self {
        self.pending.extend_from_slice(word.as_bytes());
        self.pending.push(b' ');
        self
    }

    #[inline]
    fn number(&mut self, number: impl itoa::Integer) -> &mut Self {
        self.word(itoa::Buffer::new().format(number))
    }

    #[inline]
    fn each<N: itoa::Integer>(&mut self, numbers: impl Iterator<Item = N>) -> &mut Self {
        numbers.fold(self, |line, number| line.number(number))
    }

    fn atoms(&mut self, atoms: &[super::Atom]) -> &mut Self {
        self.number(atoms.len())
            .each(atoms.iter().map(|atom| atom.number()))
    }

    #[inline]
    fn end(&mut self) -> io::Result<()> {
        self.pending.pop();
        self.pending.push(b'\n');
        if self.pending.len() >= Self::BLOCK {
            self.flush()
        } else {
            Ok(())
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.write_all(&self.pending)?;
        self.pending.clear();
        Ok(())
    }
}
