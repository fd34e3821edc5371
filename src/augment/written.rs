//! The parts of a rule as its author wrote them. An old grounder gets these, since trees print in gringo's language.

use std::sync::LazyLock;

use regex::Regex;

use crate::source::{Dialect, SourceFile, Statement, scan};

/// Without comments and line ends.
pub struct Written {
    pub head: String,
    pub body: Vec<String>,
}

impl Written {
    pub fn of(file: &SourceFile, statement: &Statement, dialect: Dialect) -> Self {
        let head_end = statement.neck.map(|neck| neck - ":-".len());
        let body = file.one_line(statement.neck.unwrap_or(statement.stop)..statement.stop);
        let literals = split(&body, dialect, |byte, depth| byte == b',' && depth == 0);
        let literals = literals.into_iter().filter(|text| !text.is_empty());
        Self {
            head: file.one_line(statement.span.start..head_end.unwrap_or(statement.stop)),
            body: literals.map(str::to_owned).collect(),
        }
    }
}

/// The terms before and after the brackets, if `text` is an aggregate.
pub fn bounds(text: &str, dialect: Dialect) -> Option<[&str; 2]> {
    static KEYWORDS: LazyLock<Regex> = LazyLock::new(|| {
        let pattern = r"^(?:not(?-u:\b))? *(.*?)[ :=]*(?:#(?:count|sum|min|max))?$";
        Regex::new(pattern).expect("a valid pattern")
    });
    let parts = split(text, dialect, |byte, _| b"{}[]".contains(&byte));
    let [mut lower, _, upper] = parts.try_into().ok()?;
    if dialect == Dialect::Gringo3 {
        lower = KEYWORDS.captures(lower)?.get(1)?.as_str();
    }
    Some([lower, upper])
}

/// Cuts parsed text at the bytes outside strings that pass the test, which also gets their depth in brackets.
fn split(text: &str, dialect: Dialect, is_separator: impl Fn(u8, i32) -> bool) -> Vec<&str> {
    let (mut parts, mut start, mut at, mut depth) = (Vec::new(), 0, 0, 0);
    while let Some(&byte) = text.as_bytes().get(at) {
        match byte {
            b'(' | b'{' | b'[' => depth += 1,
            b')' | b'}' | b']' => depth -= 1,
            _ => {}
        }
        if is_separator(byte, depth) {
            parts.push(text[start..at].trim());
            start = at + 1;
        }
        let string = (byte == b'"').then(|| scan::string_end(text.as_bytes(), at, dialect));
        at = string.flatten().unwrap_or(at + 1);
    }
    parts.push(text[start..].trim());
    parts
}
