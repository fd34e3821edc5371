//! Source programs in the languages of gringo, lparse and gringo 3: one syntax tree with positions, annotations, and printing.

mod annotation;
mod control;
mod dialect;
mod error;
mod facts;
mod gringo;
mod lines;
pub mod load;
pub mod lparse;
mod parts;
pub mod plain;
mod print;
mod read;
pub mod scan;
mod term;
mod tree;

use std::ops::Range;
use std::path::PathBuf;

pub use dialect::{Dialect, DialectChoice};
pub use error::{Diagnostic, Position, SourceError, count_lines};
pub use gringo::parse_term;
pub use lines::LineStarts;
pub use print::{Body, Condition, Joined};
pub use read::statement;
pub use term::*;
pub use tree::*;

/// All the files of one program.
#[derive(Clone, Debug)]
pub struct Source {
    pub dialect: Dialect,
    /// The files that were named, in order, then those that they include. None occurs twice.
    pub files: Vec<SourceFile>,
    /// The files that hold aspif, which a grounder reads by itself.
    pub ground: Vec<SourceFile>,
    pub subclass: Vec<SubclassItem>,
    pub warnings: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
pub struct SourceFile {
    /// What messages call the file.
    pub name: String,
    /// `None` for standard input.
    pub path: Option<PathBuf>,
    /// Decoded, with `\n` line ends.
    pub text: String,
    pub included: bool,
    pub statements: Vec<Statement>,
    pub dialect: Dialect,
}

/// One item of a `%@subclass` annotation.
#[derive(Clone, Debug, PartialEq)]
pub struct SubclassItem {
    pub name: String,
    /// `None` for a constant, or a predicate of any arity.
    pub arity: Option<usize>,
    pub position: Position,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Part<'a> {
    pub name: &'a str,
    pub parameters: &'a [String],
}

impl Part<'_> {
    pub const BASE: Self = Self {
        name: "base",
        parameters: &[],
    };
}

impl Source {
    /// Each statement with the index of its file. An included file's statements follow its `#include`.
    pub fn statements(&self) -> impl Iterator<Item = (usize, &Statement)> {
        let open = |index: usize| (index, self.files[index].statements.iter());
        let named = (0..self.files.len()).filter(|&index| !self.files[index].included);
        let mut stack: Vec<_> = named.rev().map(open).collect();
        std::iter::from_fn(move || {
            loop {
                let (index, rest) = stack.last_mut()?;
                let Some(next) = rest.next().map(|statement| (*index, statement)) else {
                    stack.pop();
                    continue;
                };
                if let StatementKind::Include {
                    file: Some(file), ..
                } = next.1.kind
                {
                    stack.push(open(file));
                }
                return Some(next);
            }
        })
    }

    /// Like [`statements`](Self::statements), with the `#program` part that each is in. As for gringo, an included file
    /// starts in the part of its `#include`, and `base` follows the end of every file.
    pub fn statements_in_parts(&self) -> impl Iterator<Item = (usize, &Statement, Part<'_>)> {
        let mut open = (0, Part::BASE);
        self.statements().map(move |(file, statement)| {
            let part = match &statement.kind {
                StatementKind::Program { name, parameters } => Part { name, parameters },
                _ if open.0 == file => open.1,
                _ => Part::BASE,
            };
            open = match statement.kind {
                StatementKind::Include {
                    file: Some(included),
                    ..
                } => (included, part),
                _ => (file, part),
            };
            (file, statement, part)
        })
    }

    /// `stem`, with as many `_` after it as it takes to occur in no file.
    pub fn unused_prefix(&self, stem: &str) -> String {
        let mut prefix = stem.to_owned();
        while self
            .files
            .iter()
            .any(|file| memchr::memmem::find(file.text.as_bytes(), prefix.as_bytes()).is_some())
        {
            prefix.push('_');
        }
        prefix
    }

    pub fn diagnostic(&self, position: Position, message: impl Into<String>) -> Diagnostic {
        let file = &self.files[position.file];
        Diagnostic::new(&file.name, &file.text, position.offset, message.into())
    }
}

impl SourceFile {
    /// Counted from 1. Takes time in proportion to `offset`.
    pub fn line_of(&self, offset: usize) -> usize {
        error::count_lines(&self.text[..offset]) + 1
    }

    /// The atoms of a run of [`StatementKind::Facts`], as written.
    pub fn facts<'a>(&'a self, run: &Statement) -> impl Iterator<Item = &'a str> + use<'a> {
        self.fact_spans(run).map(|span| self.text[span].trim_end())
    }

    /// Each fact of a run, from its start to its full stop.
    pub fn fact_spans<'a>(
        &'a self,
        run: &Statement,
    ) -> impl Iterator<Item = Range<usize>> + use<'a> {
        let (text, mut at) = (&self.text[..run.span.end], run.span.start);
        std::iter::from_fn(move || {
            let start = scan::skip_comments(text.as_bytes(), at, self.dialect).ok()?;
            let stop = facts::fact(text, start, self.dialect)?.stop;
            at = stop + 1;
            Some(start..stop)
        })
    }

    /// A statement's text, or a part of it, without comments and line ends.
    pub fn one_line(&self, span: Range<usize>) -> String {
        scan::one_line(&self.text[span], self.dialect)
    }
}
