//! A program that is to be explained. It is kept in gringo's language, and each question grounds another rewrite of it.

use std::path::PathBuf;

use super::explanation::{Rule, Values};
use crate::augment::variables::{Variables, any_term};
use crate::augment::{Depth, rule_name, statements};
use crate::ground::{GroundError, GroundOptions, Job, cancellable};
use crate::grounder::{Cancel, Grounder};
use crate::program::{Arguments, Program};
use crate::source::{
    Body, BodyLiteral, Dialect, LineStarts, Literal, Part, Position, Source, SourceError,
    SourceFile, Statement, StatementKind, Term, count_lines, load,
};

/// Takes the place of a statement that is left out, and of its `%@rule` name.
pub const NOTHING: &str = ":- #false.";

#[derive(Clone)]
pub struct Case {
    /// As the user wrote it, with the user's options.
    pub(super) written: Job,
    /// In gringo's language, line for line, and without streamliners.
    pub(super) plain: Job,
    pub(super) grounder: Grounder,
    /// Starts the name of all that a rewrite adds.
    pub(super) prefix: String,
    has_steps: bool,
    /// Of each file, as it was written and as it is in `plain`.
    lines: Vec<[LineStarts; 2]>,
}

/// A statement, by the index of its file and its own index there.
pub type Place = (usize, usize);

impl Case {
    /// `source` is not parsed yet.
    pub fn open(
        source: Source,
        options: &GroundOptions,
        cancel: Cancel<'_>,
    ) -> Result<Self, GroundError> {
        let options = options.clone();
        cancellable(cancel, move |_| {
            let (written, mut grounder) = Job::with_grounder(source, &options)?;
            if grounder.dialect() != Dialect::Gringo {
                let other = Grounder::find(None).and_then(|other| other.confirm()).ok();
                let other = other.filter(|other| other.dialect() == Dialect::Gringo);
                grounder = other.ok_or(GroundError::NeedsGringo(grounder.command))?;
            }
            let mut plain = written.clone();
            plain.options.try_files.clear();
            plain.options.streamliners.clear();
            plain.adapt(&grounder)?;
            let files = written.source.files.iter().zip(&plain.source.files);
            let lines = files.map(|(one, other)| [one, other].map(|it| LineStarts::of(&it.text)));
            let case = Self {
                lines: lines.collect(),
                has_steps: plain.source.is_incremental(),
                prefix: plain.source.unused_prefix("dors_why"),
                written,
                plain,
                grounder,
            };
            let refusal =
                "a program that a script's `main` grounds cannot be explained or profiled";
            case.refuse(StatementKind::is_main_script, refusal)?;
            Ok(case)
        })
    }

    /// The files that were read.
    pub fn inputs(&self) -> Vec<PathBuf> {
        self.written.inputs()
    }

    pub(super) fn refuse(
        &self,
        test: impl Fn(&StatementKind) -> bool,
        message: &str,
    ) -> Result<(), GroundError> {
        let source = &self.written.source;
        match source.statements().find(|(_, it)| test(&it.kind)) {
            Some((file, statement)) => {
                let offset = statement.span.start;
                let place = source.diagnostic(Position { file, offset }, message);
                Err(SourceError::from(place.on_one_line()).into())
            }
            None => Ok(()),
        }
    }

    /// The statements that are grounded, in the order of the source.
    pub(super) fn statements(&self) -> impl Iterator<Item = (Place, &Statement)> {
        let source = &self.plain.source;

        let all = source.statements_in_parts();
        all.filter(move |(_, _, part)| self.has_steps || *part == Part::BASE)
            .map(|(file, statement, _)| {
                let before = |other: &Statement| other.span.start < statement.span.start;
                let index = source.files[file].statements.partition_point(before);
                ((file, index), statement)
            })
    }

    pub(super) fn statement(&self, (file, index): Place) -> &Statement {
        &self.plain.source.files[file].statements[index]
    }

    /// The user's own statement. A translation keeps the line, which tells it unless the line has several.
    fn original(&self, place: Place) -> Option<&Statement> {
        if self.written.source.dialect == Dialect::Gringo {
            return Some(self.statement(place));
        }
        let (all, line) = (
            &self.written.source.files[place.0].statements,
            self.line(place),
        );
        let line_of = |it: &Statement| self.lines[place.0][0].place(it.span.start).0;
        let later = all[all.partition_point(|it| line_of(it) < line)..].iter();
        let there = later.take_while(|it| line_of(it) == line);
        let mut rules = there.filter(|it| !matches!(it.kind, StatementKind::Facts(_)));
        rules.next().filter(|_| rules.next().is_none())
    }

    fn line(&self, place: Place) -> usize {
        self.lines[place.0][1]
            .place(self.statement(place).span.start)
            .0
    }

    pub(super) fn rule(&self, place: Place) -> Rule {
        let (source, statement) = (&self.plain.source, self.statement(place));
        let file = &source.files[place.0];
        let parts = source.statements_in_parts().take_while(|_| self.has_steps);
        let mut parts = parts.filter(|(_, other, _)| std::ptr::eq(*other, statement));
        let parameters = parts.next().map_or(&[][..], |(.., part)| part.parameters);
        Rule {
            name: rule_name(statement, self.plain.options.marker.as_deref(), parameters),
            file: file.name.clone(),
            line: self.line(place),
            text: match self.original(place) {
                Some(own) => self.written.source.files[place.0].one_line(own.span.clone()),
                None => file.one_line(statement.span.clone()),
            },
        }
    }

    /// The variables that tell the instances of a rule with this body apart. Those that a translation added do not.
    pub(super) fn variables(&self, place: Place, body: &[BodyLiteral]) -> Vec<String> {
        let mut global = Variables::default();
        for literal in body {
            match literal {
                BodyLiteral::Literal(literal) => global.add(Variables::always_in(literal).iter()),
                BodyLiteral::Aggregate(_, aggregate) => {
                    let is_sure =
                        |term: &&Term| !any_term([*term], |it| matches!(it, Term::Pool(_)));
                    global.add(
                        Variables::of(statements::guard_terms(aggregate).filter(is_sure)).iter(),
                    );
                }
                BodyLiteral::Conditional(_) => {}
            }
        }
        let own = (!global.is_empty()).then(|| self.original(place)).flatten();
        let text = own.map(|own| &self.written.source.files[place.0].text[own.span.clone()]);
        let names = global
            .iter()
            .filter(|name| text.is_none_or(|text| text.contains(name)));
        names.map(str::to_owned).collect()
    }

    /// The program with other text in the place of some statements, and with `more` after it.
    pub(super) fn rewritten(
        &self,
        mut changes: Vec<(Place, String)>,
        more: &str,
    ) -> Result<Job, GroundError> {
        changes.sort_by_key(|(place, _)| *place);
        let mut source = self.plain.source.unparsed();
        for changes in changes.chunk_by(|first, second| first.0.0 == second.0.0) {
            let text = &mut source.files[changes[0].0.0].text;
            let (old, mut copied) = (std::mem::take(text), 0);
            for (place, new) in changes {
                let span = self.statement(*place).span.clone();
                let line_ends = "\n".repeat(count_lines(&old[span.clone()]));
                text.extend([&old[copied..span.start], new, &line_ends]);
                copied = span.end;
            }
            text.push_str(&old[copied..]);
        }
        load::with_deep_stack(|| source.parse(Dialect::Gringo))
            .map_err(|failure| source.error(failure))?;
        source.append(vec![SourceFile::generated(more)])?;
        Ok(Job::of(source, &self.plain.options))
    }

    pub(super) fn ground_rewritten(
        &self,
        changes: Vec<(Place, String)>,
        more: String,
        depth: Depth,
        cancel: Cancel<'_>,
    ) -> Result<Program, GroundError> {
        let case = self.clone();
        cancellable(cancel, move |cancel| {
            let job = case.rewritten(changes, &more)?;
            let unnamed = job.ground(case.grounder, depth, cancel)?;
            Ok(unnamed.into_grounded(depth).program)
        })
    }

    /// A statement that shows a number and `terms` for each instance of `body`. It changes no answer and no fact.
    pub(super) fn witness(&self, number: usize, terms: &[String], body: &[BodyLiteral]) -> String {
        let terms = String::from_iter(terms.iter().flat_map(|term| [",", term]));
        let colon = if body.is_empty() { "" } else { " : " };
        let body = Body(body);
        format!("#show {}({number}{terms}){colon}{body}.", self.prefix)
    }

    /// The number and the terms, if a [`witness`](Self::witness) shows this text.
    pub(super) fn witnessed<'a>(&self, text: &'a str) -> Option<(usize, Arguments<'a>)> {
        let (name, mut terms) = Arguments::of(text);
        (name == self.prefix).then(|| Some((terms.next()?.parse().ok()?, terms)))?
    }
}

pub fn values<'a>(variables: &[String], terms: impl Iterator<Item = &'a str>) -> Values {
    Values(
        variables
            .iter()
            .cloned()
            .zip(terms.map(str::to_owned))
            .collect(),
    )
}

pub fn as_body(condition: &[Literal]) -> Vec<BodyLiteral> {
    condition
        .iter()
        .cloned()
        .map(BodyLiteral::Literal)
        .collect()
}
