//! A program that has been read, and its rewrite for a grounder.

use std::path::PathBuf;

use super::{GroundError, GroundOptions};
use crate::augment::{Augmented, Depth, Guards, Streamliner, Subject, Undecided, encoding_record};
use crate::grounder::{Grounder, Need};
use crate::program::EncodingRecord;
use crate::source::{
    Diagnostic, Dialect, DialectChoice, Position, Source, SourceError, SourceFile, StatementKind,
};

impl GroundOptions {
    pub(super) fn choice_for(&self, grounder: &Grounder) -> DialectChoice {
        let preferred = grounder.dialect();
        (self.dialect).map_or(DialectChoice::Detect { preferred }, DialectChoice::Given)
    }
}

#[derive(Clone)]
pub struct Job {
    pub source: Source,
    pub options: GroundOptions,
    pub undecided: Undecided,
    /// `None` until the streamliners have joined the source.
    pub(super) guards: Option<Guards>,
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

    pub fn of(source: Source, options: &GroundOptions) -> Self {
        let undecided = Undecided::of(&source);
        Self {
            record: encoding_record(&source, &undecided),
            source,
            options: options.clone(),
            undecided,
            guards: None,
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

    /// Brings the program into the grounder's language, and adds its streamliners.
    pub fn adapt(&mut self, grounder: &Grounder) -> Result<(), GroundError> {
        let (written, read) = (self.source.dialect, grounder.dialect());
        if written != read && read != Dialect::Gringo {
            let command = grounder.command.clone();
            return Err(GroundError::WrongLanguage(written.grounder(), command));
        }
        if self.guards.is_some() && written == read {
            return Ok(());
        }
        let guards = self.guards.insert(Guards::default());
        let files = self.options.try_files.iter();
        let files: Result<_, _> = files.map(|path| SourceFile::read(path)).collect();
        guards.add(&mut self.source, files.map_err(SourceError::from)?, false)?;
        if written != read {
            let ground = std::mem::take(&mut self.source.ground);
            self.source = Source {
                ground,
                ..self.source.translate(&self.options.constants)?
            };
        }
        let file = |it: &Streamliner| SourceFile::new(it.name.clone(), None, it.text.clone());
        let files = Vec::from_iter(self.options.streamliners.iter().map(file));
        match files.first() {
            Some(first) if read != Dialect::Gringo => {
                let message = format!(
                    "streamliners in gringo's language are left out, since the grounder `{}` cannot read it",
                    grounder.command
                );
                let warning = Diagnostic::new(&first.name, &first.text, 0, message);
                self.source.warnings.push(warning.on_one_line());
            }
            _ => guards.add(&mut self.source, files, true)?,
        }
        if written != read || self.options.has_streamliners() {
            self.undecided = Undecided::of(&self.source);
        }
        Ok(())
    }

    /// Reads the program's own files anew, for another grounder than the one that it was adapted to.
    pub(super) fn read_again(&mut self, grounder: &Grounder) -> Result<(), GroundError> {
        if let Some(guards) = &self.guards {
            self.source.files.truncate(guards.own_files(&self.source));
        }
        let mut source = self.source.unparsed();
        source.read_as(self.options.choice_for(grounder))?;
        *self = Self::of(source, &self.options);
        Ok(())
    }

    /// Those of the options one by one, once the job is adapted to a grounder of gringo's language.
    pub fn streamliners(&self) -> Vec<Streamliner> {
        let guards = self.guards.iter();
        guards
            .flat_map(|it| it.streamliners(&self.source))
            .collect()
    }

    pub fn augment(&self, depth: Depth) -> Result<Augmented, SourceError> {
        let (constants, hand_marker) = (&self.options.constants, self.options.marker.as_deref());
        Augmented::new(
            Subject {
                source: &self.source,
                undecided: &self.undecided,
                constants,
                hand_marker,
                guards: self.guards.as_ref().unwrap_or(&Guards::default()),
                names_facts: self.options.shows_facts,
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

#[cfg(test)]
mod tests {
    use super::*;

    /// It is never run.
    fn adapted(program: &str, options: &GroundOptions) -> Result<Job, GroundError> {
        let choice = DialectChoice::Given(options.dialect.unwrap_or_default());
        let mut job = Job::of(Source::from_text("a.lp", program, choice)?, options);
        job.adapt(&Grounder::find(Some("gringo"))?).map(|()| job)
    }

    #[test]
    fn streamliners_leave_a_file_one_by_one_in_gringos_language_and_come_back() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let text = "own(X) :- d(X), not p(X).\n%@rule first\n:- p(1;2).\n%@rule second\n:- own(3).";
        std::fs::write(&file, text).unwrap();
        let program = "d(1..3). { p(X) : d(X) }.";
        let mut options = GroundOptions {
            dialect: Some(Dialect::Lparse),
            try_files: vec![file.path().to_owned()],
            ..GroundOptions::default()
        };
        let streamliners = adapted(program, &options).unwrap().streamliners();
        let texts = Vec::from_iter(streamliners.iter().map(|it| (&*it.name, &*it.text)));
        let second = "own(X) :- d(X), not p(X).\n:- own(3).";
        assert_eq!(texts, [("first", ":- p(1), p(2)."), ("second", second)]);

        (options.try_files, options.streamliners) = (Vec::new(), streamliners.clone());
        let job = adapted(program, &options).unwrap();
        assert_eq!(job.streamliners(), streamliners);
        let error = adapted("own(1).", &options).err().unwrap().to_string();
        assert!(
            error.starts_with("second:1:1: this would redefine"),
            "{error}"
        );
    }
}
