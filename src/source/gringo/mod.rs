//! Parses gringo's language: `grammar/gringo.pest`, and the trees built from its matches.

mod literals;
mod statements;
mod terms;

use pest::Parser;

use super::error::Mistake;
use super::scan::{check_nesting, syntax_error};
use super::{Dialect, Statement, Term};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/gringo.pest"]
struct Grammar;

type Pair<'a> = pest::iterators::Pair<'a, Rule>;
type Parts<'a> = super::parts::Parts<'a, Rule>;

/// Parses the statement that starts at `start`.
pub fn statement(text: &str, start: usize) -> Result<Statement, Mistake> {
    let pairs = Grammar::parse(Rule::statement, &text[start..])
        .map_err(|error| syntax_error(text, start, &error.location))?;
    statements::statement(Parts::new(pairs).one(), start)
        .map_err(|mistake| Mistake::new(start + mistake.offset, mistake.message))
}

/// Reads text that is one term of gringo's language.
pub fn parse_term(text: &str) -> Option<Term> {
    let text = text.trim();
    check_nesting(text.as_bytes(), 0, Dialect::Gringo).ok()?;
    let pair = Grammar::parse(Rule::term, text).ok()?.next()?;
    (pair.as_str().len() == text.len()).then(|| terms::term(pair, 0).ok())?
}
