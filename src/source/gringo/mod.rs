//! Parses the languages of gringo and gringo 3: their grammars, and the trees built from the matches.

mod grammar;
mod literals;
mod statements;
mod terms;
mod version3;

use pest::Parser;

use self::grammar::{Grammar, Parts, Rule};
use super::error::Mistake;
use super::scan::{check_nesting, syntax_error};
use super::{Dialect, Statement, Term};

/// Parses the statement that starts at `start`.
pub fn statement(text: &str, start: usize, dialect: Dialect) -> Result<Statement, Mistake> {
    let is_old = dialect == Dialect::Gringo3;
    let start_rule = if is_old {
        Rule::old_statement
    } else {
        Rule::statement
    };
    let pairs = Grammar::parse(start_rule, &text[start..])
        .map_err(|error| syntax_error(text, start, &error.location))?;
    let kind = if is_old {
        version3::kind
    } else {
        statements::kind
    };
    statements::statement(Parts::new(pairs).one(), start, kind)
        .map_err(|mistake| Mistake::new(start + mistake.offset, mistake.message))
}

/// Reads text that is one term of gringo's language.
pub fn parse_term(text: &str) -> Option<Term> {
    let text = text.trim();
    check_nesting(text.as_bytes(), 0, Dialect::Gringo).ok()?;
    let pair = Grammar::parse(Rule::term, text).ok()?.next()?;
    (pair.as_str().len() == text.len()).then(|| terms::term(pair, 0).ok())?
}
