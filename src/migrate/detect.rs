//! Finds the language of a program.

use super::difference::{Difference, Scrutiny};
use super::evidence::{Evidence, unsafe_pool};
use super::{Translator, gringo3, items};
use crate::source::load::{Failure, with_deep_stack};
use crate::source::{
    self, Atom, Declaration, Dialect, DialectChoice, Keyword, Position, Source, SourceError,
    StatementKind,
};

/// In the order in which they are tried.
fn others(dialect: Dialect) -> impl Iterator<Item = Dialect> {
    [Dialect::Gringo, Dialect::Lparse, Dialect::Gringo3]
        .into_iter()
        .filter(move |&other| other != dialect)
}

/// A program as one language reads it, up to its first mistake.
struct Reading {
    source: Source,
    failure: Option<Failure>,
}

impl Source {
    #[cfg(test)]
    pub fn from_text(name: &str, text: &str, choice: DialectChoice) -> Result<Self, SourceError> {
        let file = crate::source::SourceFile::new(name.to_owned(), None, text.to_owned());
        let mut source = Self::of_files(vec![file]);
        source.read_as(choice).map(|()| source)
    }

    /// Parses the files, anew if they have been parsed before.
    pub fn read_as(&mut self, choice: DialectChoice) -> Result<(), SourceError> {
        self.files.append(&mut self.ground);
        let mut files = Some(Self::of_files(std::mem::take(&mut self.files)));
        let Reading { source, failure } = with_deep_stack(|| {
            let files = files.take().expect("the work is done once");
            match choice {
                DialectChoice::Given(dialect) => Reading::of(files, dialect),
                DialectChoice::Detect { preferred } => Reading::of(files, preferred).or_another(),
                DialectChoice::Old => Reading::of(files, Dialect::Lparse)
                    .better_old()
                    .or_another(),
            }
        });
        *self = source;
        let refusal = (self.dialect == Dialect::Gringo3).then(|| gringo3::refused(self));
        match refusal.flatten().or(failure) {
            Some(failure) => Err(self.error(failure)),
            None => self.check_names(),
        }
    }

    /// Whether the grounder of this reading's language would take it.
    fn is_accepted(&self) -> bool {
        match self.dialect {
            Dialect::Gringo => return self.unsafe_pool().is_none(),
            Dialect::Gringo3 => return true,
            Dialect::Lparse => {}
        }
        let translator = Translator::new(self, &[]);
        self.statements()
            .all(|(_, statement)| match &statement.kind {
                StatementKind::Rule(rule) => translator.is_restricted(rule),
                StatementKind::Declaration(Declaration::List(Keyword::Optimize { .. }, list)) => {
                    items::of_elements(list).all(|item| translator.predicates.binds(item))
                }
                kind => !matches!(kind, StatementKind::Declaration(Declaration::Predicate(..))),
            })
    }

    fn unsafe_pool(&self) -> Option<(Position, &Atom)> {
        self.statements().find_map(|(file, statement)| {
            let offset = statement.span.start;
            Some((Position { file, offset }, unsafe_pool(&statement.kind)?))
        })
    }

    /// Whether this predicate's atoms in the body of a rule can hold. If not, a `;` between its arguments is a slip for `,`.
    fn defines_atoms_of(&self, Position { file, offset }: Position, name: &str) -> bool {
        let mut translator = Translator::new(self, &[]);
        let mut statements = self.files[file].statements.iter();
        let meaning = statements
            .find(|it| it.span.start == offset)
            .and_then(|it| translator.statement(file, it).ok());
        let Some([StatementKind::Rule(rule), ..]) = meaning.as_deref() else {
            return false;
        };
        let atoms = items::plain_literals(rule).filter_map(|literal| literal.atom());
        atoms
            .flat_map(Atom::signatures)
            .all(|it| it.name != name || translator.predicates.defined.contains(&it))
    }

    fn note_choice(&mut self, Evidence { position, what }: Evidence) {
        let message = format!(
            "read as {}'s language, because of {what}; `--dialect` names the language",
            self.dialect.grounder()
        );
        let note = self.diagnostic(position, message).on_one_line();
        self.warnings.insert(0, note);
    }

    /// The program in another language, if it fits that. A look at its aggregates and costs, where the languages differ
    /// most, spares most programs a second reading.
    fn also_as(&self, dialect: Dialect) -> Option<Self> {
        self.statements()
            .all(|(file, it)| {
                let text = &self.files[file].text;
                // In an old language, the `[true]` after an `#external` could only open the next rule.
                let has_trailer = text[it.span.clone()].ends_with(']');
                matches!(it.kind, StatementKind::Facts(_))
                    || !text[it.span.clone()].contains(['{', '['])
                    || !has_trailer && source::statement(text, it.span.start, dialect).is_ok()
            })
            .then_some(())?;
        let reading = Reading::of(self.unparsed(), dialect);
        reading.fits().then_some(reading.source)
    }

    /// Points to the first statement that means something else in another language that fits too.
    fn warn_of_others(&mut self) {
        let mut others = others(self.dialect);
        let first = others.find_map(|dialect| {
            let other = self.also_as(dialect)?;
            let (difference, is_suspected) = match (self.dialect, dialect) {
                (Dialect::Gringo, _) if other.evidence().is_none() => {
                    (other.difference(self, Scrutiny::Lenient)?, false)
                }
                (Dialect::Gringo, _) | (_, Dialect::Lparse) => {
                    (other.difference(self, Scrutiny::Strict)?, true)
                }
                _ => (self.difference(&other, Scrutiny::Strict)?.reversed(), true),
            };
            Some((dialect, difference, is_suspected))
        });
        let Some((
            other,
            Difference {
                position, meaning, ..
            },
            is_suspected,
        )) = first
        else {
            return;
        };
        let (language, advice) = if is_suspected {
            let flags = format!(
                "`--dialect {}` or `--dialect {}`",
                self.dialect.word(),
                other.word()
            );
            (format!("{}'s language", other.grounder()), flags)
        } else {
            ("an older language".to_owned(), "`--dialect`".to_owned())
        };
        let message = format!(
            "the program also fits {language}, where this statement says {meaning}. It is read as {}'s; say which is meant with {advice}",
            self.dialect.grounder()
        );
        self.warnings.push(self.diagnostic(position, message));
    }
}

impl Reading {
    fn of(mut source: Source, dialect: Dialect) -> Self {
        let failure = source.parse(dialect).err();
        Self { source, failure }
    }

    fn fits(&self) -> bool {
        self.failure.is_none() && self.source.is_accepted()
    }

    /// How far it got: the file, and the line.
    fn progress(&self) -> (usize, usize) {
        self.failure
            .as_ref()
            .map_or((usize::MAX, 0), |Failure { position, .. }| {
                (
                    position.file,
                    self.source.files[position.file].line_of(position.offset),
                )
            })
    }

    fn read_as(&self, dialect: Dialect) -> Self {
        Self::of(self.source.unparsed(), dialect)
    }

    /// The better of this reading as lparse's and one as gringo 3's.
    fn better_old(self) -> Self {
        let is_accepted = self.source.is_accepted();
        if is_accepted && self.failure.is_none() {
            return self;
        }
        let other = self.read_as(Dialect::Gringo3);
        if (other.progress(), true) > (self.progress(), is_accepted) {
            other
        } else {
            self
        }
    }

    /// This reading if it parses, and else the one that the author meant.
    fn or_another(self) -> Self {
        let mut chosen = match (&self.failure, self.source.dialect) {
            (None, Dialect::Gringo) => self.with_conjunctive_pools().unwrap_or(self),
            (None, _) => self,
            (Some(_), Dialect::Gringo) => self.or_old(),
            (Some(_), tried) => {
                let readings: Vec<_> = others(tried).map(|other| self.read_as(other)).collect();
                let further = |best: Self, next: Self| {
                    if next.progress() > best.progress() {
                        next
                    } else {
                        best
                    }
                };
                readings.into_iter().fold(self, further)
            }
        };
        if chosen.failure.is_none() {
            chosen.source.warn_of_others();
        }
        chosen
    }

    /// Ranges and pools mean something else in the old languages, so a slip must not lead to one.
    fn or_old(mut self) -> Self {
        let mut old = self.read_as(Dialect::Lparse).better_old();
        if old.progress() <= self.progress() {
            return self;
        }
        let dialect = old.source.dialect;
        match (self.evidence_for(&old), &mut self.failure) {
            (Some(evidence), _) => {
                if let Some(failure) = &mut old.failure {
                    failure.message += &format!(
                        "; the program is read as {}'s language, and `--dialect` names another",
                        dialect.grounder()
                    );
                }
                old.source.note_choice(evidence);
                return old;
            }
            (None, Some(failure)) => {
                failure.message += "; if this is an older language, name it with `--dialect lparse` or `--dialect gringo3`"
            }
            (None, None) => {}
        }
        self
    }

    /// An old reading of a program that gringo parses but cannot ground, if only its pools in bodies change their meaning.
    fn with_conjunctive_pools(&self) -> Option<Self> {
        let (position, pool) = self.source.unsafe_pool()?;
        let readings = [Dialect::Lparse, Dialect::Gringo3].into_iter();
        let mut old = readings.map(|dialect| self.read_as(dialect)).find(|old| {
            old.fits()
                && old.source.defines_atoms_of(position, &pool.function.name)
                && (old.source.difference(&self.source, Scrutiny::Repaired)).is_none()
        })?;
        let what = "a pool that binds several variables".to_owned();
        old.source.note_choice(Evidence { position, what });
        Some(old)
    }

    /// `self` is the reading as gringo's, which failed.
    fn evidence_for(&self, old: &Self) -> Option<Evidence> {
        let position = self.failure.as_ref()?.position;
        let (before, after) = self.source.files[position.file]
            .text
            .split_at(position.offset);
        // lparse takes a stray full stop for a constraint that rules out everything, which nobody means.
        if after.starts_with('.') && before.trim_end().ends_with('.') {
            return None;
        }
        old.source.evidence().or_else(|| {
            old.failure.is_none().then_some(())?;
            let is_banner = after.starts_with("%***");
            let banner = is_banner.then(|| Evidence {
                position,
                what: "a comment that starts with a row of stars".to_owned(),
            });
            let mut hints = banner.into_iter().chain(old.source.hints());
            let first = hints.next()?;
            // One hint is enough only where it cannot mislead.
            let is_harmless = || {
                let has_block = old.source.files.iter().any(|file| file.text.contains("%*"));
                (is_banner || !has_block || old.source.dialect != Dialect::Lparse)
                    && old
                        .source
                        .difference(&self.source, Scrutiny::Repaired)
                        .is_none()
            };
            (hints.next().is_some() || is_harmless()).then_some(first)
        })
    }
}
