//! Refuses a ground program in which the grounder has wrapped or clipped a sum or a bound.

use crate::augment::{Legend, Marker, has_sum, quantities};
use crate::postp::Symbols;
use crate::program::{Program, Weight};
use crate::source::{Diagnostic, Dialect, Position, Source, Statement, StatementKind, Term, scan};

const OVERFLOW: &str = "passes 32 bits, which the grounder cannot compute: the sizes of a sum's weights must add up to \
    at most 2147483647, and no bound or weight may be larger. Scale the numbers down";

fn start(file: usize, statement: &Statement) -> Position {
    Position {
        file,
        offset: statement.span.start,
    }
}

fn line(source: &Source, position: Position) -> String {
    let file = &source.files[position.file];
    format!("{}:{}", file.name, file.line_of(position.offset))
}

pub fn check_sums(source: &Source, ground: &Program, legend: &Legend) -> Result<(), Diagnostic> {
    let mut suspects = legend.unwatched_sums.clone();
    let is_alarm = |marker: &Marker| matches!(marker, Marker::Overflow(_));
    if !ground.externals.is_empty() && legend.markers.iter().any(is_alarm) {
        let symbols = Symbols::of(ground, legend);
        for external in &ground.externals {
            match symbols.marker(external.atom) {
                Some((_, Marker::Overflow(position), _)) => {
                    return Err(source.diagnostic(
                        *position,
                        format!("a sum or a bound of this rule {OVERFLOW}"),
                    ));
                }
                Some((_, Marker::Large(position), _)) => suspects.push(*position),
                _ => {}
            }
        }
    }
    let mut sums = source
        .statements()
        .filter(|(_, statement)| has_sum(&statement.kind))
        .peekable();
    let is_spoilt = sums.peek().is_some()
        && (ground.rules.iter())
            .any(|rule| rule.body.has_wrapped_bound() || rule.body.total() > Weight::MAX.into());
    if !is_spoilt {
        return Ok(());
    }
    if suspects.is_empty() {
        suspects.extend(sums.map(|(file, statement)| start(file, statement)));
    }
    suspects.dedup();
    let place = |&position: &Position| format!(" or of that at {}", line(source, position));
    let others: String = suspects[1..].iter().take(5).map(place).collect();
    Err(source.diagnostic(
        suspects[0],
        format!("a sum of this rule{others} {OVERFLOW}"),
    ))
}

/// A number that gringo wraps as it reads it is an error if it can be a weight or a bound. Else this gives warnings.
pub fn check_numbers(
    source: &Source,
    constants: &[(String, String)],
) -> Result<Vec<String>, Diagnostic> {
    let mut code = source
        .statements()
        .filter(|(_, statement)| !matches!(statement.kind, StatementKind::Script { .. }));
    let written = code.find_map(|(file, statement)| {
        let offset = statement.span.start
            + oversized_number(&source.files[file].text[statement.span.clone()])?;
        Some((Position { file, offset }, statement))
    });
    let given = constants
        .iter()
        .filter(|(_, value)| oversized_number(value).is_some());
    let given: Vec<_> = given
        .map(|(name, _)| format!("the value of `-c {name}`"))
        .collect();
    let number = match (written, given.first()) {
        (Some((position, _)), _) => format!("the number at {}", line(source, position)),
        (None, Some(value)) => value.clone(),
        (None, None) => return Ok(Vec::new()),
    };
    let own = written.filter(|(_, statement)| !quantities(&statement.kind).is_empty());
    let is_computed = |term: &&Term| !matches!(term, Term::Number(_));
    let user = (own.map(|(position, statement)| (position.file, statement))).or_else(|| {
        source
            .statements()
            .find(|(_, statement)| quantities(&statement.kind).iter().any(is_computed))
    });
    let wraps = "passes 32 bits, so gringo reads another";
    match user {
        Some((file, statement)) => {
            let message =
                format!("{number} {wraps}, and it may be a weight or a bound of this rule");
            Err(source.diagnostic(start(file, statement), message))
        }
        None => {
            let written = written
                .map(|(position, _)| source.diagnostic(position, format!("this number {wraps}")));
            let written = written.map(|place| place.to_string());
            let given = given.iter().map(|value| format!("{value} {wraps} number"));
            Ok(written
                .into_iter()
                .chain(given)
                .map(|doubt| format!("warning: {doubt}"))
                .collect())
        }
    }
}

/// The offset of the first. The syntax tree cannot tell, since it holds the numbers that gringo reads.
fn oversized_number(text: &str) -> Option<usize> {
    let (bytes, mut at) = (text.as_bytes(), 0);
    let is_in_word = |byte: &&u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'');
    while let Some(byte) = bytes.get(at) {
        let word = bytes[at..].iter().take_while(is_in_word).count();
        if byte.is_ascii_digit() && word >= "2147483648".len() {
            let number = &text[at..at + word];
            let size = match number.split_at(2) {
                ("0x", digits) => u32::from_str_radix(digits, 16),
                ("0o", digits) => u32::from_str_radix(digits, 8),
                ("0b", digits) => u32::from_str_radix(digits, 2),
                _ => number.parse(),
            };
            let largest = i32::MAX.unsigned_abs() + u32::from(text[..at].ends_with('-'));
            if !size.is_ok_and(|size| size <= largest) {
                return Some(at);
            }
        }
        at = match byte {
            b'"' => scan::string_end(bytes, at, Dialect::Gringo)?,
            b'%' => scan::skip_comments(bytes, at, Dialect::Gringo).ok()?,
            _ => at + word.max(1),
        };
    }
    None
}
