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

    #[inline(always)]
    pub fn number(&mut self, number: impl Number) -> &mut Self {
        let Ok(short @ -999_999..=9_999_999) = number.try_into() else {
            return self.word(itoa::Buffer::new().format(number));
        };
        // A copy of eight bytes costs far less than one of unknown length.
        let (text, length) = short_text(short);
        let end = self.pending.len() + length;
        self.pending.extend_from_slice(&text.to_le_bytes());
        self.pending.truncate(end);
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

/// The number with a blank after it, and their length. All digits are made at once: a loop would mispredict its end.
#[inline(always)]
fn short_text(number: i32) -> (u64, usize) {
    // Halves the eight digits into groups of 4, 2 and 1. The last digit makes room for the blank.
    let size = u64::from(number.unsigned_abs()) * 10;
    let fours = (size / 10_000) | ((size % 10_000) << 32);
    let hundreds = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let twos = hundreds | ((fours - hundreds * 100) << 16);
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    let digits = tens | ((twos - tens * 10) << 8);
    let sign = u32::from(number < 0);
    let skipped = (digits | 1 << 48).trailing_zeros() / 8 - sign;
    let text = (digits | u64::from_le_bytes(*b"0000000 ")) >> (8 * skipped);
    let minus = u64::from(sign) * u64::from(b'0' - b'-');
    (text - minus, 8 - skipped as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_written_as_the_standard_library_writes_them() {
        let powers = (0..12).map(|exponent| 10_i64.pow(exponent));
        let numbers: Vec<_> = powers
            .flat_map(|power| [power - 1, power, 1 - power, -power])
            .chain((-1_100_000..11_000_000).step_by(97))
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
