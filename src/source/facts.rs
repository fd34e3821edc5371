//! Recognises plain facts without the grammar, in one pass and with no allocation: an instance may hold millions.
//!
//! Whatever is accepted here is a fact of constants, numbers, strings and compound terms that the grammar would read
//! in the same way. Anything else is left to the grammar.

use super::scan::{skip_blanks, string_end};
use super::{Dialect, lparse};

pub(super) struct Fact<'a> {
    pub negated: bool,
    pub name: &'a str,
    pub arity: usize,
    /// The offset of the full stop.
    pub stop: usize,
}

pub(super) fn fact(text: &str, start: usize, dialect: Dialect) -> Option<Fact<'_>> {
    let bytes = text.as_bytes();
    let negated = bytes.get(start) == Some(&b'-');
    let name_start = start + usize::from(negated);
    let name_end = identifier_end(text, name_start, dialect)?;
    let (end, arity) = if bytes.get(name_end) == Some(&b'(') {
        arguments_end(text, name_end, dialect)?
    } else {
        (name_end, 0)
    };
    let stop = skip_blanks(bytes, end);
    (bytes.get(stop) == Some(&b'.') && bytes.get(stop + 1) != Some(&b'.')).then(|| Fact {
        negated,
        name: &text[name_start..name_end],
        arity,
        stop,
    })
}

/// The offset after the argument list that opens at `at`, and its length.
fn arguments_end(text: &str, mut at: usize, dialect: Dialect) -> Option<(usize, usize)> {
    let bytes = text.as_bytes();
    let (mut depth, mut arity) = (1_usize, 1);
    loop {
        at = skip_blanks(bytes, at + 1);
        at = match bytes.get(at)? {
            b'(' if dialect != Dialect::Lparse => {
                depth += 1;
                continue;
            }
            b'"' => quoted_end(bytes, at, dialect)?,
            b'-' => number_end(bytes, at + 1)?,
            b'0'..=b'9' => number_end(bytes, at)?,
            _ => {
                at = identifier_end(text, at, dialect)?;
                if bytes.get(at) == Some(&b'(') {
                    depth += 1;
                    continue;
                }
                at
            }
        };
        at = skip_blanks(bytes, at);
        while bytes.get(at)? == &b')' {
            depth -= 1;
            if depth == 0 {
                return Some((at + 1, arity));
            }
            at = skip_blanks(bytes, at + 1);
        }
        (bytes[at] == b',').then_some(())?;
        arity += usize::from(depth == 1);
    }
}

pub(super) fn quoted_end(bytes: &[u8], start: usize, dialect: Dialect) -> Option<usize> {
    let end = string_end(bytes, start, dialect)?;
    // A backslash starts no escape for lparse.
    (dialect != Dialect::Lparse || !bytes[start..end].contains(&b'\\')).then_some(end)
}

/// Takes only numbers below 2^30, which all languages have.
pub(super) fn number_end(bytes: &[u8], start: usize) -> Option<usize> {
    let length = bytes[start..]
        .iter()
        .take_while(|byte| byte.is_ascii_digit())
        .count();
    let digits = &bytes[start..start + length];
    let is_small = length < 10 || (length == 10 && digits < b"1073741824".as_slice());
    (length == 1 || length > 1 && digits[0] != b'0' && is_small).then_some(start + length)
}

pub(super) fn identifier_end(text: &str, start: usize, dialect: Dialect) -> Option<usize> {
    let rest = &text.as_bytes()[start..];
    rest.first()?.is_ascii_lowercase().then_some(())?;
    let end = start
        + rest
            .iter()
            .take_while(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\''))
            .count();
    let reserved = match dialect {
        Dialect::Gringo | Dialect::Gringo3 => &text[start..end] == "not",
        Dialect::Lparse => lparse::is_reserved(&text[start..end]),
    };
    (!reserved).then_some(end)
}
