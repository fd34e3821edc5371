//! Parses lparse's language: `grammar/lparse.pest`, and the trees built from its matches.
//!
//! What gringo also has gets gringo's tree: `neq(X,Y)` is `X != Y`, and `plus(X,1)` is `X+1`. A comparison that is used
//! as a number stays a [`Term::Call`](super::Term::Call) under its function's name.

mod grammar;
mod statements;
mod terms;

use pest::Parser;

use self::grammar::{Grammar, Parts, Rule};
use super::Statement;
use super::error::Mistake;
use super::scan::syntax_error;

pub use terms::{ASSIGN, NEGATIVE_WEIGHT, NORM, Symbols, WEIGHT, relation_named};

/// Whether a word can name neither a predicate nor a constant.
pub fn is_reserved(word: &str) -> bool {
    const KEYWORDS: [&str; 11] = [
        "not", "mod", "hide", "show", "weight", "external", "compute", "minimize", "maximize",
        "const", "function",
    ];
    terms::is_built_in(word)
        || KEYWORDS
            .iter()
            .any(|keyword| keyword.eq_ignore_ascii_case(word))
}

/// Parses the statement that starts at `start`.
pub fn statement(text: &str, start: usize, symbols: &mut Symbols) -> Result<Statement, Mistake> {
    let pairs = Grammar::parse(Rule::statement, &text[start..]).map_err(|error| {
        let mut mistake = syntax_error(text, start, &error.location);
        if matches!(
            text.as_bytes()[mistake.offset..],
            [b'-', b'a'..=b'z' | b'_', ..]
        ) {
            mistake.message +=
                "; for lparse a minus sign is part of the name after it, unless a space parts them";
        }
        mistake
    })?;
    statements::statement(Parts::new(pairs).one(), start, symbols)
        .map_err(|mistake| Mistake::new(start + mistake.offset, mistake.message))
}
