//! Places in the source, and errors that show them.

use std::fmt;

use crate::files;

/// A byte offset in one of [`Source::files`](super::Source::files).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub file: usize,
    pub offset: usize,
}

#[derive(Debug, thiserror::Error)]
pub enum SourceError {
    #[error(transparent)]
    File(#[from] files::Error),
    #[error("{0}")]
    Invalid(Box<Diagnostic>),
}

/// A message with its place and the line that it is about.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub message: String,
    /// The line before and after the place.
    excerpt: Option<(String, String)>,
}

pub fn count_lines(text: &str) -> usize {
    memchr::memchr_iter(b'\n', text.as_bytes()).count()
}

/// Characters shown on each side of the place, since a generated instance can be one enormous line.
const CONTEXT: usize = 80;
const SYNTAX_ERROR: &str = "syntax error: ";
pub(super) const UNEXPECTED_END: &str =
    "syntax error: the file ends inside a statement; is a full stop missing?";

impl Diagnostic {
    pub fn new(file: &str, text: &str, offset: usize, message: String) -> Self {
        let (before, after) = text.split_at(offset);
        let line = count_lines(before) + 1;
        let before = &before[before.rfind('\n').map_or(0, |end| end + 1)..];
        let width = before.chars().count();
        let printable = |c: char| if c.is_control() { ' ' } else { c };
        let before = before.chars().skip(width.saturating_sub(CONTEXT));
        let after = after.chars().take_while(|&c| c != '\n').take(CONTEXT);
        Self {
            file: file.to_owned(),
            line,
            column: width + 1,
            message,
            excerpt: Some((
                before.map(printable).collect(),
                after.map(printable).collect(),
            )),
        }
    }

    /// As clingo words an error. Its clients look for the range of columns, and for the comma of a syntax error.
    pub fn in_clingos_form(&self) -> String {
        let after = self.excerpt.as_ref().map_or("", |(_, after)| after);
        let in_word = |c: &char| c.is_ascii_alphanumeric() || "_'#".contains(*c);
        let end = self.column + after.chars().take_while(in_word).count().max(1);
        let (file, line, column) = (&self.file, self.line, self.column);
        let headline = match self.message.strip_prefix(SYNTAX_ERROR) {
            // The end of a file is on a line of its own.
            Some(_) if self.message == UNEXPECTED_END => {
                format!(
                    "{}:1-2: error: syntax error, unexpected EOF\n  is a full stop missing?",
                    line + 1
                )
            }
            Some(cause) => {
                let token = cause
                    .strip_prefix("unexpected `")
                    .and_then(|it| it.strip_suffix('`'));
                let cause = token.map_or(cause.to_owned(), |token| format!("unexpected {token}"));
                format!("{line}:{column}-{end}: error: syntax error, {cause}")
            }
            None => format!("{line}:{column}-{end}: error: {}", self.message),
        };
        format!("{file}:{headline}{}", self.quotation())
    }

    pub fn is_syntax_error(&self) -> bool {
        self.message.starts_with(SYNTAX_ERROR)
    }

    /// The line, and below it a mark at the place.
    fn quotation(&self) -> String {
        let Some((before, after)) = &self.excerpt else {
            return String::new();
        };
        let margin = " ".repeat(self.line.to_string().len());
        let indent = " ".repeat(before.chars().count());
        format!("\n {} | {before}{after}\n {margin} | {indent}^", self.line)
    }

    pub fn is_one_line(&self) -> bool {
        self.excerpt.is_none()
    }

    pub fn on_one_line(self) -> Self {
        Self {
            excerpt: None,
            ..self
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            file,
            line,
            column,
            message,
            ..
        } = self;
        write!(f, "{file}:{line}:{column}: {message}{}", self.quotation())
    }
}

impl From<Diagnostic> for SourceError {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Invalid(Box::new(diagnostic))
    }
}

/// A mistake at a byte offset of the text being read.
#[derive(Clone, Debug)]
pub struct Mistake {
    pub offset: usize,
    pub message: String,
}

impl Mistake {
    pub fn new(offset: usize, message: impl Into<String>) -> Self {
        Self {
            offset,
            message: message.into(),
        }
    }
}
