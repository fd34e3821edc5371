//! A program that has been read, and its rewrite for a grounder.

use std::path::PathBuf;

use super::{GroundError, GroundOptions};
use crate::augment::{Augmented, Depth, Subject, Undecided, encoding_record};
use crate::grounder::{Grounder, Need};
use crate::program::EncodingRecord;
use crate::source::{
    Diagnostic, Dialect, DialectChoice, Position, Source, SourceError, StatementKind,
};

impl GroundOptions {
    pub(super) fn choice_for(&self, grounder: &Grounder) -> DialectChoice {
        let preferred = grounder.dialect();
        (self.dialect).map_or(DialectChoice::Detect { preferred }, DialectChoice::Given)
    }
}

pub struct Job {
    pub source: Source,
    pub(super) options: GroundOptions,
    pub(super) undecided: Undecided,
    pub(super) record: EncodingRecord,
}

impl Job {
    /// Reads the files, in the language of the options or else that of `choice`.
    pub fn load(
        files: &[PathBuf],
        options: &GroundOptions,
        choice: DialectChoice,
    ) -> Result<Self, GroundError> {
        let mut source = Source::open(files)?;
        source.read_as(options.dialect.map_or(choice, DialectChoice::Given))?;
        Ok(Self::of(source, options))
    }

    /// Reads the files for a grounder. If they are not in its language it is asked what it is: `gringo` may be gringo 3.
    pub fn load_for(
        files: &[PathBuf],
        options: &GroundOptions,
        grounder: &mut Grounder,
    ) -> Result<Self, GroundError> {
        Self::read_for(Source::open(files)?, options, grounder)
    }

    /// Parses `source`, and finds a grounder that can do all that it needs.
    pub fn with_grounder(
        source: Source,
        options: &GroundOptions,
    ) -> Result<(Self, Grounder), GroundError> {
        let mut grounder = Grounder::find(options.grounder.as_deref())?;
        let job = Self::read_for(source, options, &mut grounder)?;
        let grounder = job.suited(grounder)?;
        Ok((job, grounder))
    }

    /// `grounder`, or one in its place that can do all that the program needs.
    pub(super) fn suited(&self, grounder: Grounder) -> Result<Grounder, GroundError> {
        if grounder.dialect() != Dialect::Gringo {
            return Ok(grounder);
        }
        let needs = [
            (
                Need::Python,
                self.source.has(|kind| kind.is_script_in("python")),
            ),
            (Need::Lua, self.source.has(|kind| kind.is_script_in("lua"))),
            (Need::Main, self.source.has(StatementKind::is_main_script)),
            (Need::Incmode, self.source.is_incremental()),
            (Need::Aspif, !self.source.ground.is_empty()),
        ];
        let needed = needs.into_iter().filter(|&(_, is_needed)| is_needed);
        Ok(grounder.meeting(&Vec::from_iter(needed.map(|(need, _)| need)))?)
    }

    pub(super) fn read_for(
        mut source: Source,
        options: &GroundOptions,
        grounder: &mut Grounder,
    ) -> Result<Self, GroundError> {
        let mut outcome = source.read_as(options.choice_for(grounder));
        if (outcome.is_err() || source.dialect != grounder.dialect())
            && let Ok(confirmed) = grounder.confirm()
            && std::mem::replace(grounder, confirmed).dialect() != grounder.dialect()
        {
            outcome = source.read_as(options.choice_for(grounder));
        }
        outcome?;
        Ok(Self::of(source, options))
    }

    pub(super) fn of(source: Source, options: &GroundOptions) -> Self {
        let undecided = Undecided::of(&source);
        Self {
            record: encoding_record(&source, &undecided),
            source,
            options: options.clone(),
            undecided,
        }
    }

    pub fn inputs(&self) -> Vec<PathBuf> {
        let files = self.source.files.iter().chain(&self.source.ground);
        files.filter_map(|file| file.path.clone()).collect()
    }

    pub fn warnings(&self) -> Vec<String> {
        self.source
            .warnings
            .iter()
            .map(|warning| format!("warning: {warning}"))
            .collect()
    }

    /// Brings the program into the grounder's language.
    pub fn adapt(&mut self, grounder: &Grounder) -> Result<(), GroundError> {
        match (self.source.dialect, grounder.dialect()) {
            (written, read) if written == read => {}
            (_, Dialect::Gringo) => {
                let ground = std::mem::take(&mut self.source.ground);
                self.source = Source {
                    ground,
                    ..self.source.translate(&self.options.constants)?
                };
                self.undecided = Undecided::of(&self.source);
            }
            (written, _) => {
                return Err(GroundError::WrongLanguage(
                    written.grounder(),
                    grounder.command.clone(),
                ));
            }
        }
        Ok(())
    }

    pub fn augment(&self, depth: Depth) -> Result<Augmented, SourceError> {
        let (constants, hand_marker) = (&self.options.constants, self.options.marker.as_deref());
        Augmented::new(
            Subject {
                source: &self.source,
                undecided: &self.undecided,
                constants,
                hand_marker,
            },
            depth,
        )
    }
}

/// The message, at the first statement that passes the test.
pub fn find(
    source: &Source,
    test: impl Fn(&StatementKind) -> bool,
    message: &str,
) -> Option<Diagnostic> {
    let (file, statement) = source.statements().find(|(_, it)| test(&it.kind))?;
    let offset = statement.span.start;
    Some(source.diagnostic(Position { file, offset }, message))
}
