//! The generated parser, and its matches.

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/lparse.pest"]
pub struct Grammar;

pub type Pair<'a> = pest::iterators::Pair<'a, Rule>;
pub type Parts<'a> = crate::source::parts::Parts<'a, Rule>;
