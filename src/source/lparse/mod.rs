//! lparse's language.

use super::error::Mistake;
use super::{Position, Source, Statement};

#[derive(Default)]
pub(super) struct Symbols;

impl Symbols {
    pub fn has_functions(&self) -> bool {
        false
    }
}

pub(super) fn is_reserved(_: &str) -> bool {
    false
}

pub(super) fn statement(_: &str, start: usize, _: &mut Symbols) -> Result<Statement, Mistake> {
    Err(Mistake::new(
        start,
        "lparse's language is not supported yet",
    ))
}

pub(super) fn difference(_: &Source) -> Option<(Position, String)> {
    None
}

impl Source {
    pub fn translate(&self, _: &[(String, String)]) -> Result<Source, super::SourceError> {
        let start = Position { file: 0, offset: 0 };
        Err(self
            .diagnostic(start, "lparse's language is not supported yet")
            .into())
    }

    pub fn translation(
        &self,
        constants: &[(String, String)],
    ) -> Result<(String, Vec<super::Diagnostic>), super::SourceError> {
        self.translate(constants)
            .map(|source| (String::new(), source.warnings))
    }
}
