//! What can be told from text without parsing it: where its comments are, and how deep it nests.

use std::ops::Range;

use super::dialect::Dialect;
use super::error::Mistake;
use super::term::MAX_DEPTH;

pub fn too_deep(offset: usize) -> Mistake {
    Mistake::new(
        offset,
        format!("brackets and operators are nested more than {MAX_DEPTH} deep"),
    )
}

pub fn skip_blanks(text: &[u8], mut at: usize) -> usize {
    while matches!(text.get(at), Some(b' ' | b'\t' | b'\n' | b'\r')) {
        at += 1;
    }
    at
}

/// Skips blanks and comments.
pub fn skip_comments(text: &[u8], start: usize, dialect: Dialect) -> Result<usize, Mistake> {
    let mut at = skip_blanks(text, start);
    while let Some(end) = comment_end(text, at, dialect)? {
        at = skip_blanks(text, end);
    }
    Ok(at)
}

pub fn line_end(text: &[u8], at: usize) -> usize {
    memchr::memchr(b'\n', &text[at..]).map_or(text.len(), |length| at + length)
}

/// The end of the comment that starts at `at`, if one does.
pub fn comment_end(text: &[u8], at: usize, dialect: Dialect) -> Result<Option<usize>, Mistake> {
    match (&text[at..], dialect) {
        ([b'%', b'*', ..], Dialect::Gringo | Dialect::Gringo3) => {
            block_comment_end(text, at).map(Some)
        }
        ([b'%', ..], _) | ([b'#', b'!', ..], Dialect::Gringo | Dialect::Gringo3) => {
            Ok(Some(line_end(text, at)))
        }
        _ => Ok(None),
    }
}

/// Block comments nest, and a line comment inside one hides a `*%`.
fn block_comment_end(text: &[u8], start: usize) -> Result<usize, Mistake> {
    let (mut at, mut depth) = (start + 2, 1);
    while depth > 0 {
        match &text[at..] {
            [] => {
                return Err(Mistake::new(
                    start,
                    "syntax error: this block comment is never closed by `*%`",
                ));
            }
            [b'%', b'*', ..] if depth == MAX_DEPTH => return Err(too_deep(at)),
            [b'%', b'*', ..] => (at, depth) = (at + 2, depth + 1),
            [b'*', b'%', ..] => (at, depth) = (at + 2, depth - 1),
            [b'%', ..] => at = line_end(text, at),
            _ => at += 1,
        }
    }
    Ok(at)
}

/// The end of the string that starts at `at`, if it is closed on its line.
pub fn string_end(text: &[u8], mut at: usize, dialect: Dialect) -> Option<usize> {
    loop {
        at += 1;
        match &text[at..] {
            [b'"', ..] => return Some(at + 1),
            [b'\\', b'"' | b'\\' | b'n', ..] if dialect != Dialect::Lparse => at += 1,
            [b'\\', ..] if dialect != Dialect::Lparse => return None,
            [] | [b'\n', ..] => return None,
            _ => {}
        }
    }
}

/// The comments inside a statement that has been parsed.
pub fn comments(statement: &str, dialect: Dialect) -> Vec<Range<usize>> {
    let text = statement.as_bytes();
    let (mut comments, mut at) = (Vec::new(), 0);
    while at < text.len() {
        if let Ok(Some(end)) = comment_end(text, at, dialect) {
            comments.push(at..end);
            at = end;
        } else if text[at] == b'"' {
            at = string_end(text, at, dialect).unwrap_or(at + 1);
        } else {
            at += 1;
        }
    }
    comments
}

/// Parsed text without its comments and line ends.
pub fn one_line(text: &str, dialect: Dialect) -> String {
    let (mut line, mut at) = (String::new(), 0);
    for comment in comments(text, dialect) {
        line += &text[at..comment.start];
        line.push(' ');
        at = comment.end;
    }
    line += &text[at..];
    line.trim_end().replace('\n', " ")
}

/// Refuses the statement at `start` if its brackets would exhaust the parser's stack. Returns how far the text is
/// known to be safe, which may be beyond the statement.
pub fn check_nesting(text: &[u8], start: usize, dialect: Dialect) -> Result<usize, Mistake> {
    const OPERATORS: &[u8] = b"/!<=>+-*\\?&@|:;~^.";
    let is_operator = |at: usize| text.get(at).is_some_and(|byte| OPERATORS.contains(byte));
    // A bar opens an absolute value where an operand is expected, and closes one elsewhere.
    let (mut brackets, mut bars, mut after_operand) = (0_usize, 0_usize, false);
    let is_script = |rest: &[u8]| rest.starts_with(b"#script") || rest.starts_with(b"#begin_lua");
    let mut at = start;
    while at < text.len() && !(brackets == 0 && is_script(&text[at..])) {
        if let Some(end) = comment_end(text, at, dialect)? {
            at = end;
            continue;
        }
        let byte = text[at];
        match byte {
            b'"' => at = string_end(text, at, dialect).map_or(at, |end| end - 1),
            b'(' | b'[' | b'{' => brackets += 1,
            b')' | b']' | b'}' => brackets = brackets.saturating_sub(1),
            b'|' if after_operand => bars = bars.saturating_sub(1),
            b'|' => bars += 1,
            // A weight in square brackets, perhaps behind a comment, still belongs to the statement.
            b'.' if brackets == 0
                && !is_operator(at + 1)
                && !is_operator(at.wrapping_sub(1))
                && text.get(skip_comments(text, at + 1, dialect)?) != Some(&b'[') =>
            {
                return Ok(at + 1);
            }
            _ => {}
        }
        if brackets + bars > MAX_DEPTH {
            return Err(too_deep(at));
        }
        if byte != b'|' && !byte.is_ascii_whitespace() {
            let ends_with = |word: &[u8]| {
                text[..=at]
                    .len()
                    .checked_sub(3)
                    .is_some_and(|from| text[from..=at].eq_ignore_ascii_case(word))
            };
            after_operand = (byte.is_ascii_alphanumeric() || b"_'\")".contains(&byte))
                && !ends_with(b"not")
                && !ends_with(b"mod");
        }
        at += 1;
    }
    Ok(at)
}

/// Words a failure of the grammar at `offset`.
pub fn syntax_error(text: &str, start: usize, error: &pest::error::InputLocation) -> Mistake {
    let (pest::error::InputLocation::Pos(length) | pest::error::InputLocation::Span((length, _))) =
        *error;
    let offset = skip_blanks(text.as_bytes(), start + length);
    let rest = &text[offset..];
    let in_word = |c: char| c.is_ascii_alphanumeric() || "_'#".contains(c);
    let token: String = match rest.chars().next() {
        None => {
            return Mistake::new(text.trim_end().len(), super::error::UNEXPECTED_END);
        }
        Some('"') if !rest[1..line_end(rest.as_bytes(), 0)].contains('"') => {
            return Mistake::new(
                offset,
                "syntax error: this string is not closed on its line",
            );
        }
        Some(first) if in_word(first) => {
            rest.chars().take_while(|&c| in_word(c)).take(40).collect()
        }
        Some(first) if first.is_ascii_graphic() => first.into(),
        Some(first) => first.escape_unicode().collect(),
    };
    Mistake::new(offset, format!("syntax error: unexpected `{token}`"))
}
