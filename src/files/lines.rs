//! The lines of a stream, in memory that grows with the longest line and not with the stream.

use std::io::{self, Read};
use std::ops::Range;

use encoding_rs::{Decoder, UTF_8};

use super::decode::{SNIFFED_BYTES, sniff};

const BLOCK: usize = 1 << 16;

/// Drops a byte-order mark and turns UTF-16 into UTF-8. Other bytes stay as they are, because aspif counts them.
pub struct Lines<'a> {
    input: Box<dyn Read + 'a>,
    utf16: Option<Decoder>,
    buffer: Vec<u8>,
    filled: usize,
    line: Range<usize>,
    next_line: usize,
    /// The byte that ends lines, known once the first has ended. The other one may be part of a string.
    terminator: Option<u8>,
    exhausted: bool,
    number: u64,
    bytes_read: u64,
}

impl<'a> Lines<'a> {
    pub fn new(mut input: impl Read + 'a) -> io::Result<Self> {
        let mut start = Vec::new();
        (&mut input)
            .take(SNIFFED_BYTES as u64)
            .read_to_end(&mut start)?;
        if start == [0; SNIFFED_BYTES] {
            return Err(io::Error::new(io::ErrorKind::InvalidData, "it is not text"));
        }
        let (encoding, mark) = sniff(&start);
        let mut lines = Self {
            input: Box::new(input),
            utf16: (encoding != UTF_8).then(|| encoding.new_decoder_without_bom_handling()),
            buffer: vec![0; 2 * BLOCK],
            filled: 0,
            line: 0..0,
            next_line: 0,
            terminator: None,
            exhausted: start.len() < SNIFFED_BYTES,
            number: 0,
            bytes_read: 0,
        };
        lines.append(&start[mark..]);
        Ok(lines)
    }

    /// The current line without its line end.
    #[inline]
    pub fn line(&self) -> &[u8] {
        &self.buffer[self.line.clone()]
    }

    /// The eight bytes from `column` of the current line on. Those past its end mean nothing.
    #[inline]
    pub fn eight_bytes(&self, column: usize) -> Option<[u8; 8]> {
        self.buffer
            .get(self.line.start + column..)?
            .first_chunk()
            .copied()
    }

    #[inline]
    pub fn line_length(&self) -> usize {
        self.line.end - self.line.start
    }

    /// The number of the current line, counted from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    pub fn bytes_read(&self) -> u64 {
        self.bytes_read
    }

    /// Whether the input ends in the current line, without a line end.
    pub fn is_unfinished(&self) -> bool {
        self.exhausted && self.line.end == self.filled
    }

    /// What has been read of the lines after the current one, if they end with `\n`.
    #[inline]
    pub fn ahead(&self) -> &[u8] {
        match self.terminator {
            Some(b'\n') => &self.buffer[self.next_line..self.filled],
            _ => &[],
        }
    }

    /// Passes over the first line of those [`ahead`](Self::ahead), which has this length with its end.
    #[inline]
    pub fn pass(&mut self, length: usize) {
        self.next_line += length;
        self.number += 1;
    }

    /// Moves to the next line, if there is one.
    #[inline]
    pub fn advance(&mut self) -> io::Result<bool> {
        let mut searched = 0;
        let length = loop {
            if let Some(length) = self.find_line_end(searched) {
                break length;
            }
            let unread = self.filled - self.next_line;
            if self.exhausted {
                if unread == 0 {
                    self.line = self.filled..self.filled;
                    return Ok(false);
                }
                break unread;
            }
            searched = unread.saturating_sub(1);
            self.refill()?;
        };
        self.line = self.next_line..self.next_line + length;
        self.next_line = (self.line.end + 1).min(self.filled);
        if self.line().ends_with(b"\r") {
            self.line.end -= 1;
        }
        self.number += 1;
        Ok(true)
    }

    #[inline]
    fn find_line_end(&mut self, from: usize) -> Option<usize> {
        let unread = &self.buffer[self.next_line + from..self.filled];
        if self.terminator.is_none() {
            let first = memchr::memchr2(b'\n', b'\r', unread)?;
            self.terminator = match unread[first..] {
                [b'\r'] => None,
                [b'\r', after, ..] if after != b'\n' => Some(b'\r'),
                _ => Some(b'\n'),
            };
        }
        Some(from + memchr::memchr(self.terminator?, unread)?)
    }

    #[cold]
    fn refill(&mut self) -> io::Result<()> {
        if self.next_line > 0 {
            self.buffer.copy_within(self.next_line..self.filled, 0);
            self.filled -= self.next_line;
            self.next_line = 0;
        }
        if self.buffer.len() < self.filled + BLOCK {
            self.buffer.resize(self.filled + BLOCK, 0);
        }
        let count = if self.utf16.is_some() {
            // Two bytes of UTF-16 make at most three of UTF-8, so half a block fits.
            let mut block = vec![0; BLOCK / 2];
            let count = read_some(&mut self.input, &mut block)?;
            self.append(&block[..count]);
            count
        } else {
            let count = read_some(&mut self.input, &mut self.buffer[self.filled..])?;
            self.filled += count;
            self.bytes_read += count as u64;
            count
        };
        self.exhausted = count == 0;
        super::unpack::check_size(self.bytes_read)
    }

    fn append(&mut self, bytes: &[u8]) {
        let free = &mut self.buffer[self.filled..];
        let written = match &mut self.utf16 {
            Some(decoder) => decoder.decode_to_utf8(bytes, free, false).2,
            None => {
                free[..bytes.len()].copy_from_slice(bytes);
                bytes.len()
            }
        };
        self.filled += written;
        self.bytes_read += written as u64;
    }
}

fn read_some(input: &mut dyn Read, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match input.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::decode::tests::{CLEAN, saved_forms};
    use super::super::decode_bytes;
    use super::*;

    struct Trickle<'a>(&'a [u8]);

    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(&mut buffer[..1])
        }
    }

    fn all_lines(input: &mut dyn Read) -> Vec<String> {
        let mut lines = Lines::new(input).unwrap();
        let mut all = Vec::new();
        while lines.advance().unwrap() {
            all.push(decode_bytes(lines.line()).into_owned());
        }
        all
    }

    #[test]
    fn every_saved_form_gives_the_clean_lines_however_it_arrives() {
        let clean: Vec<_> = CLEAN.lines().collect();
        for form in saved_forms() {
            assert_eq!(all_lines(&mut &form[..]), clean, "{form:?}");
            assert_eq!(all_lines(&mut Trickle(&form)), clean, "{form:?}");
        }
    }

    #[test]
    fn a_line_may_outgrow_the_buffer_and_lack_its_end() {
        let long = "x".repeat(5 * BLOCK);
        let text = format!("a\n{long}\nb");
        assert_eq!(all_lines(&mut text.as_bytes()), ["a", &long, "b"]);
    }
}
