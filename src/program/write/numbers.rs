//! Lines of words with blanks between, without the cost of `write!`.

use std::io::{self, Write};

use crate::program::Atom;

pub trait Number: itoa::Integer + TryInto<i32> {}

impl<N: itoa::Integer + TryInto<i32>> Number for N {}

pub struct Numbers<'a> {
    out: &'a mut dyn Write,
    pending: Vec<u8>,
}

impl<'a> Numbers<'a> {
    const BLOCK: usize = 1 << 16;

    pub fn new(out: &'a mut dyn Write) -> Self {
        Self {
            out,
            pending: Vec::new(),
        }
    }

    #[inline]
    pub fn word(&mut self, word: &str) -> &mut Self {
        self.pending.extend_from_slice(word.as_bytes());
        self.pending.push(b' ');
        self
    }

    #[inline]
    pub fn number(&mut self, number: impl Number) -> &mut Self {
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
    pub fn each<N: Number>(&mut self, numbers: impl Iterator<Item = N>) -> &mut Self {
        numbers.fold(self, |line, number| line.number(number))
    }

    pub fn atoms(&mut self, atoms: &[Atom]) -> &mut Self {
        self.number(atoms.len())
            .each(atoms.iter().map(|atom| atom.number()))
    }

    #[inline]
    pub fn end(&mut self) -> io::Result<()> {
        self.pending.pop();
        self.pending.push(b'\n');
        if self.pending.len() >= Self::BLOCK {
            self.flush()
        } else {
            Ok(())
        }
    }

    pub fn flush(&mut self) -> io::Result<()> {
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
