//! Writers of ground programs.

mod aspif;
mod smodels;
mod text;

use std::io::{self, Write};

use clap::ValueEnum;

pub use aspif::AspifWriter;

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
        Format::Aspif => AspifWriter::start(program, out)?.finish(program),
        Format::Smodels => smodels::write(program, &mut Numbers::new(out)),
        Format::Text => text::write(program, out),
    }
}

trait Number: itoa::Integer + TryInto<i32> {}

impl<N: itoa::Integer + TryInto<i32>> Number for N {}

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
    fn number(&mut self, number: impl Number) -> &mut Self {
        let Ok(short @ -999_999..=999_999) = number.try_into() else {
            return self.word(itoa::Buffer::new().format(number));
        };
        // Built in a register: a copy of eight bytes costs far less than one of unknown length.
        let (mut rest, mut text, mut length) = (short.unsigned_abs(), u64::from(b' '), 1);
        while rest > 0 || length == 1 {
            (rest, text, length) = (
                rest / 10,
                text << 8 | u64::from(u32::from(b'0') + rest % 10),
                length + 1,
            );
        }
        if short < 0 {
            (text, length) = (text << 8 | u64::from(b'-'), length + 1);
        }
        self.pending.extend_from_slice(&text.to_le_bytes());
        self.pending.truncate(self.pending.len() - 8 + length);
        self
    }

    #[inline]
    fn each<N: Number>(&mut self, numbers: impl Iterator<Item = N>) -> &mut Self {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_written_as_the_standard_library_writes_them() {
        let powers = (0..12).map(|exponent| 10_i64.pow(exponent));
        let numbers: Vec<_> = powers
            .flat_map(|power| [power - 1, power, 1 - power, -power])
            .collect();
        let mut text = Vec::new();
        let mut out = Numbers::new(&mut text);
        out.each(numbers.iter().copied()).flush().unwrap();
        assert_eq!(
            String::from_utf8(text).unwrap(),
            String::from_iter(numbers.iter().map(|number| format!("{number} ")))
        );
    }
}
