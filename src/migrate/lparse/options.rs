//! The `#option` lines of a program.

use crate::source::{Declaration, Position, Source, StatementKind};

#[derive(Default)]
pub struct Options {
    pub constants: Vec<(String, String)>,
    pub separate_weights: bool,
    pub hide_domains: bool,
    /// The first option that has no translation.
    pub refused: Option<(Position, String)>,
}

impl Options {
    pub fn of(source: &Source) -> Self {
        let mut options = Self::default();
        for (file, statement) in source.statements() {
            if let StatementKind::Declaration(Declaration::Option(line)) = &statement.kind
                && let Err(option) = options.add(line)
            {
                let position = Position {
                    file,
                    offset: statement.span.start,
                };
                options.refused.get_or_insert((
                    position,
                    format!("lparse's option `{option}` has no translation to gringo's language"),
                ));
            }
        }
        options
    }

    fn add<'a>(&mut self, line: &'a str) -> Result<(), &'a str> {
        let mut words = line.split_whitespace();
        while let Some(word) = words.next().filter(|word| word.starts_with('-')) {
            let (flag, attached) = word.split_at_checked(2).ok_or(word)?;
            let mut value = || {
                Some(attached)
                    .filter(|value| !value.is_empty())
                    .or_else(|| words.next())
                    .ok_or(word)
            };
            match (flag, attached) {
                ("-c", _) => {
                    let (name, number) = value()?.split_once('=').ok_or(word)?;
                    self.constants.push((name.to_owned(), number.to_owned()));
                }
                ("-d", _) => self.hide_domains = value()?.starts_with(['n', 'N']),
                // `-w` works only on the command line.
                ("-n" | "-W" | "-w", _) => _ = value()?,
                ("--", "separate-weight-definitions") => self.separate_weights = true,
                ("--", "true-negation" | "dlp" | "dlp-choice") => {}
                _ => return Err(word),
            }
        }
        Ok(())
    }
}
