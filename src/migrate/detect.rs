//! Finds the language of a program.

use std::path::PathBuf;

use crate::source::load::{Failure, with_deep_stack};
use crate::source::{Dialect, DialectChoice, Position, Source, SourceError};

impl Source {
    /// No path, or `-`, is standard input.
    pub fn load(paths: &[PathBuf], choice: DialectChoice) -> Result<Self, SourceError> {
        Self::open(paths)?.read_as(choice)
    }

    #[cfg(test)]
    pub fn from_text(name: &str, text: &str, choice: DialectChoice) -> Result<Self, SourceError> {
        let file = crate::source::SourceFile::new(name.to_owned(), None, text.to_owned());
        Self::of_files(vec![file]).read_as(choice)
    }

    pub(super) fn read_as(mut self, choice: DialectChoice) -> Result<Self, SourceError> {
        with_deep_stack(|| match choice {
            DialectChoice::Given(dialect) => self.parse(dialect).map_err(|failure| failure.error),
            DialectChoice::Detect { preferred } => self.detect(preferred),
        })?;
        self.check_names()?;
        Ok(self)
    }

    fn detect(&mut self, preferred: Dialect) -> Result<(), SourceError> {
        let other = if preferred == Dialect::Gringo {
            Dialect::Lparse
        } else {
            Dialect::Gringo
        };
        let as_other = self.parse(other).map(|()| self.difference(preferred));
        match (self.parse(preferred), as_other) {
            (Ok(()), Err(_)) => {}
            (Ok(()), Ok(difference)) => {
                if let Some((position, what)) = difference.or_else(|| self.difference(preferred)) {
                    let name = if preferred == Dialect::Gringo {
                        "gringo"
                    } else {
                        "lparse"
                    };
                    let advice = "say which is meant with `--dialect gringo` or `--dialect lparse`";
                    let message = format!(
                        "the program fits both languages, but {what}. It is read as {name}'s; {advice}"
                    );
                    self.warnings.push(self.diagnostic(position, message));
                }
            }
            // lparse takes a stray full stop for a constraint that rules out everything, which nobody means.
            (Err(failure), Ok(_))
                if preferred == Dialect::Gringo && self.is_stray_stop(failure.position) =>
            {
                return Err(failure.error);
            }
            (Err(_), Ok(_)) => self.parse(other).map_err(|failure| failure.error)?,
            (Err(first), Err(second)) => {
                // The reading that got further is the one that the author meant.
                let progress = |failure: &Failure| (failure.position.file, failure.position.offset);
                let same_line =
                    first.position.file == second.position.file && first.line() == second.line();
                return Err(if progress(&second) > progress(&first) && !same_line {
                    second.error
                } else {
                    first.error
                });
            }
        }
        Ok(())
    }

    fn is_stray_stop(&self, position: Position) -> bool {
        let (before, after) = self.files[position.file].text.split_at(position.offset);
        after.starts_with('.') && before.trim_end().ends_with('.')
    }
}
