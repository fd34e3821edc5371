//! Numbers and strings of a ground program, with errors that show their line.

use super::error::{ReadError, Scanned, unreadable};
use crate::files::{Lines, decode_bytes};
use crate::program::{Atom, Body, HeadKind, Literal, Outputs, Rules};

const QUOTED_CHARACTERS: usize = 100;
const LARGEST: i64 = i32::MAX as i64;

pub struct Scanner<'a> {
    lines: Lines<'a>,
    name: String,
    column: usize,
    highest_atom: u32,
    /// Whether a statement may go on in the next line.
    pub spans_lines: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(lines: Lines<'a>, name: &str) -> Self {
        Self {
            lines,
            name: name.to_owned(),
            column: 0,
            highest_atom: 0,
            spans_lines: false,
        }
    }

    pub fn highest_atom(&self) -> u32 {
        self.highest_atom
    }

    pub fn bytes_read(&self) -> u64 {
        self.lines.bytes_read()
    }

    /// Moves to the next line that is not blank, if there is one.
    #[inline]
    pub fn next_line(&mut self) -> Scanned<bool> {
        self.column = 0;
        while self
            .lines
            .advance()
            .map_err(|error| unreadable(&self.name, error))?
        {
            if !self.rest().is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The short way for most of aspif: takes the next lines while they are rules without a sum or a second head atom,
    /// spaced as grounders space them. `literals` is scratch space.
    pub fn usual_rules(&mut self, rules: &mut Rules, literals: &mut Vec<Literal>) -> Option<()> {
        loop {
            let text = self.lines.ahead();
            let (kind, has_head, mut rest) = match text.split_first_chunk()? {
                (b"1 0 0 ", rest) => (HeadKind::Disjunction, false, rest),
                (b"1 0 1 ", rest) => (HeadKind::Disjunction, true, rest),
                (b"1 1 1 ", rest) => (HeadKind::Choice, true, rest),
                _ => return None,
            };
            let (mut head, mut highest) = (None, self.highest_atom);
            if has_head {
                let (number @ 1.., length) = short_number(*rest.first_chunk()?)? else {
                    return None;
                };
                head = Some(Atom::new(number as u32));
                highest = highest.max(number as u32);
                rest = &rest[length..];
                rest = rest.strip_prefix(b" ")?;
            }
            let [b'0', b' ', count @ b'0'..=b'9', after @ ..] = rest else {
                return None;
            };
            rest = after;
            literals.clear();
            for _ in b'0'..*count {
                rest = rest.strip_prefix(b" ")?;
                let (number, length) = short_number(*rest.first_chunk()?).filter(|it| it.0 != 0)?;
                let atom = Atom::new(number.unsigned_abs() as u32);
                literals.push(Literal::new(atom, number > 0));
                highest = highest.max(atom.number());
                rest = &rest[length..];
            }
            let length = text.len() - rest.strip_prefix(b"\n")?.len();
            self.lines.pass(length);
            self.highest_atom = highest;
            rules.push(kind, head.as_slice(), Body::conjunction(literals));
        }
    }

    /// The same for the output statements of aspif 1 that show a single atom.
    pub fn usual_outputs(&mut self, outputs: &mut Outputs) -> Option<()> {
        loop {
            let line = self.lines.ahead();
            let rest = line.strip_prefix(b"4 ")?;
            let (size, length) = short_number(*rest.first_chunk()?)?;
            let rest = rest[length..].strip_prefix(b" ")?;
            let (text, rest) = rest.split_at_checked(size.try_into().ok()?)?;
            let rest = rest.strip_prefix(b" 1 ")?;
            let (number, length) = short_number(*rest.first_chunk()?).filter(|it| it.0 > 0)?;
            let length = line.len() - rest[length..].strip_prefix(b"\n")?.len();
            let text = str::from_utf8(text).ok().filter(|it| !it.contains('\n'))?;
            outputs.push(text, &[Atom::new(number as u32).positive()]);
            self.mention(number as u32);
            self.lines.pass(length);
        }
    }

    /// What is left of the line, after any blanks.
    #[inline]
    pub fn rest(&self) -> &[u8] {
        self.unread().trim_ascii_start()
    }

    #[inline]
    pub fn unread(&self) -> &[u8] {
        &self.lines.line()[self.column..]
    }

    pub fn skip(&mut self, bytes: usize) {
        self.column += bytes;
    }

    pub fn skip_line(&mut self) {
        self.column = self.lines.line().len();
    }

    /// Takes `word` if it comes next.
    pub fn accept(&mut self, word: &str) -> bool {
        let Some(after) = self.rest().strip_prefix(word.as_bytes()) else {
            return false;
        };
        let found = after.first().is_none_or(u8::is_ascii_whitespace);
        if found {
            self.column = self.lines.line().len() - after.len();
        }
        found
    }

    /// Moves on if this line is used up.
    pub fn need_more(&mut self) -> Scanned<()> {
        if self.rest().is_empty() && !self.next_line()? {
            return Err(self.cut_short());
        }
        Ok(())
    }

    #[inline]
    pub fn end_statement(&self) -> Scanned<()> {
        match self.rest() {
            [] => Ok(()),
            _ => Err(self.malformed("the statement is longer than its counts say")),
        }
    }

    /// The next number, which must lie in `least..=most`.
    #[inline(always)]
    pub fn number(&mut self, what: &str, least: i64, most: i64) -> Scanned<i64> {
        // Past the start of a line, the scanner always stands on a blank or at the end.
        let start = self.column + usize::from(self.column > 0);
        if let Some((value, length)) = self.lines.eight_bytes(start).and_then(short_number)
            && start + length <= self.lines.line_length()
            && (least..=most).contains(&value)
        {
            self.column = start + length;
            return Ok(value);
        }
        self.any_number(what, least, most)
    }

    #[inline(never)]
    fn any_number(&mut self, what: &str, least: i64, most: i64) -> Scanned<i64> {
        let line = self.lines.line();
        let mut at = self.column;
        while line.get(at).is_some_and(u8::is_ascii_whitespace) {
            at += 1;
        }
        let negative = line.get(at) == Some(&b'-');
        at += usize::from(negative);
        let (start, mut size) = (at, 0);
        while let Some(digit @ b'0'..=b'9') = line.get(at) {
            size = (size * 10 + i64::from(digit - b'0')).min(1 << 40);
            at += 1;
        }
        let value = if negative { -size } else { size };
        let is_whole = at > start && line.get(at).is_none_or(u8::is_ascii_whitespace);
        if !is_whole || value < least || value > most {
            return self.missing_number(what, least, most);
        }
        self.column = at;
        Ok(value)
    }

    #[cold]
    #[inline(never)]
    fn missing_number(&mut self, what: &str, least: i64, most: i64) -> Scanned<i64> {
        let found = self.rest().split(u8::is_ascii_whitespace).next();
        let found = quote(found.unwrap_or_default());
        if !found.is_empty() {
            let problem = format!("expected {what} from {least} to {most}, found `{found}`");
            return Err(self.malformed(problem));
        }
        if !self.spans_lines {
            return Err(self.ends_early(what));
        }
        self.need_more()?;
        self.number(what, least, most)
    }

    #[inline(always)]
    pub fn count(&mut self) -> Scanned<usize> {
        Ok(self.number("a count", 0, LARGEST)? as usize)
    }

    #[inline]
    pub fn integer(&mut self, what: &str) -> Scanned<i32> {
        Ok(self.number(what, i32::MIN.into(), LARGEST)? as i32)
    }

    #[inline]
    pub fn natural(&mut self, what: &str) -> Scanned<i32> {
        Ok(self.number(what, 0, LARGEST)? as i32)
    }

    #[inline(always)]
    pub fn atom(&mut self) -> Scanned<Atom> {
        let number = self.number("an atom", 1, LARGEST)?;
        Ok(self.mention(number as u32))
    }

    /// An atom, or the 0 that ends a list of them.
    pub fn listed_atom(&mut self) -> Scanned<Option<Atom>> {
        let number = self.number("an atom", 0, LARGEST)?;
        Ok((number > 0).then(|| self.mention(number as u32)))
    }

    #[inline(always)]
    pub fn literal(&mut self) -> Scanned<Literal> {
        match self.number("a literal", -LARGEST, LARGEST)? {
            0 => Err(self.malformed("0 is no literal")),
            number => Ok(Literal::new(
                self.mention(number.unsigned_abs() as u32),
                number > 0,
            )),
        }
    }

    #[inline]
    pub fn mention(&mut self, number: u32) -> Atom {
        self.highest_atom = self.highest_atom.max(number);
        Atom::new(number)
    }

    /// An atom that the input does not have, once all of it is read.
    pub fn new_atom(&mut self) -> Scanned<Atom> {
        if i64::from(self.highest_atom) == LARGEST {
            return Err(self.malformed("no atom number is left for the terms that are shown"));
        }
        Ok(self.mention(self.highest_atom + 1))
    }

    /// Fills `list` with a count's worth of items. The count reserves nothing, since it may be wrong.
    #[inline(always)]
    pub fn counted<T>(
        &mut self,
        list: &mut Vec<T>,
        item: impl Fn(&mut Self) -> Scanned<T>,
    ) -> Scanned<()> {
        list.clear();
        for _ in 0..self.count()? {
            list.push(item(self)?);
        }
        Ok(())
    }

    pub fn ends_early(&self, what: &str) -> Box<ReadError> {
        if self.lines.is_unfinished() {
            return self.cut_short();
        }
        self.malformed(format!("the line ends where {what} should be"))
    }

    #[cold]
    pub fn malformed(&self, problem: impl Into<String>) -> Box<ReadError> {
        let ((input, line), text) = (self.place(), quote(self.lines.line()));
        Box::new(ReadError::Malformed {
            input,
            line,
            problem: problem.into(),
            text,
        })
    }

    pub fn source_text(&self) -> Box<ReadError> {
        let ((input, line), text) = (self.place(), quote(self.lines.line()));
        Box::new(ReadError::SourceText { input, line, text })
    }

    pub fn cut_short(&self) -> Box<ReadError> {
        let (input, line) = self.place();
        Box::new(ReadError::CutShort { input, line })
    }

    pub fn multi_step(&self) -> Box<ReadError> {
        let (input, line) = self.place();
        Box::new(ReadError::MultiStep { input, line })
    }

    pub fn empty(&self) -> Box<ReadError> {
        Box::new(ReadError::Empty(self.name.clone()))
    }

    fn place(&self) -> (String, u64) {
        (self.name.clone(), self.lines.number())
    }
}

/// The value and length of the number that opens `bytes`, if white space follows it there.
///
/// All digits are taken at once: a loop over them would mispredict its end, which is most of the cost of reading.
#[inline(always)]
fn short_number(bytes: [u8; 8]) -> Option<(i64, usize)> {
    const EACH: u64 = u64::from_le_bytes([1; 8]);
    let sign = usize::from(bytes[0] == b'-');
    let digits = (u64::from_le_bytes(bytes) >> (8 * sign)) ^ (EACH * u64::from(b'0'));
    let above_nine = (digits.wrapping_add(EACH * (0x80 - 10)) | digits) & (EACH * 0x80);
    let count = above_nine.trailing_zeros() as usize / 8;
    if count == 0 || !bytes.get(sign + count)?.is_ascii_whitespace() {
        return None;
    }
    // Pads with leading zeros, then joins neighbours into numbers of 2, 4 and 8 digits.
    let mut size = digits << (64 - 8 * count);
    size = (size * 10 + (size >> 8)) & 0x00ff_00ff_00ff_00ff;
    size = (size * 100 + (size >> 16)) & 0x0000_ffff_0000_ffff;
    size = (size * 10_000 + (size >> 32)) & 0xffff_ffff;
    Some((size as i64 * (1 - 2 * sign as i64), sign + count))
}

/// The start of some input, safe to print on a terminal.
fn quote(bytes: &[u8]) -> String {
    let printable = |letter: char| if letter.is_control() { ' ' } else { letter };
    decode_bytes(bytes)
        .chars()
        .take(QUOTED_CHARACTERS)
        .map(printable)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::short_number;

    #[test]
    fn short_numbers_are_read_as_the_standard_library_reads_them() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200_000 {
            let bytes = [(); 8].map(|()| *random.choice(b"01234567899- \n/:\xb9\xff").unwrap());
            let length = bytes.iter().position(u8::is_ascii_whitespace);
            let expected = length.and_then(|length| {
                Some((str::from_utf8(&bytes[..length]).ok()?.parse().ok()?, length))
            });
            assert_eq!(short_number(bytes), expected, "{bytes:?}");
        }
    }
}
