//! Streamliners join a program as further files, whose constraints get a guard as one more literal of their bodies.
//!
//! To the grounder a guard is a free choice, which all three languages can write. `postp` makes it an external atom.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::edits::{self, Edit};
use super::helpers;
use super::statements;
use crate::source::{
    Atom, BodyLiteral, Dialect, Literal, Rule, Signature, Source, SourceError, SourceFile,
    Statement, StatementKind, count_lines,
};

/// Constraints that hold or are given up together, with the rules for their helper predicates, in gringo's language.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Streamliner {
    pub name: String,
    pub text: String,
}

#[derive(Clone, Debug, Default)]
pub struct Guards {
    /// The files before this one are the program's own.
    first_file: Option<usize>,
    /// Most trusted first.
    guards: Vec<Guard>,
    helpers: BTreeSet<Signature>,
    /// The part and the text of each statement without a guard, so that streamliners can share it.
    shared: FxHashSet<(String, String)>,
}

#[derive(Clone, Debug)]
struct Guard {
    atom: String,
    name: String,
    file: usize,
}

impl Guards {
    /// How many of the files are the program's own.
    pub fn own_files(&self, source: &Source) -> usize {
        self.first_file.unwrap_or(source.files.len())
    }

    /// The text of each guard's atom, and the name of its streamliner.
    pub(super) fn names(&self) -> Vec<(String, String)> {
        let pair = |guard: &Guard| (guard.atom.clone(), guard.name.clone());
        self.guards.iter().map(pair).collect()
    }

    /// The predicates that came with the streamliners.
    pub(super) fn predicates(&self) -> impl Iterator<Item = Signature> {
        let guards = self.guards.iter();
        let guards = guards.flat_map(|guard| Atom::new(&guard.atom, Vec::new()).signatures());
        guards.chain(self.helpers.iter().cloned())
    }

    /// Adds files in the language of `source`. Each is one streamliner if `is_one`, and else each constraint is.
    pub fn add(
        &mut self,
        source: &mut Source,
        files: Vec<SourceFile>,
        is_one: bool,
    ) -> Result<(), SourceError> {
        if files.is_empty() {
            return Ok(());
        }
        let (first_new, known) = (source.files.len(), self.guards.len());
        let own_files = *self.first_file.get_or_insert(first_new);
        source.append(files)?;
        self.helpers
            .extend(helpers::check(source, own_files, first_new)?);
        let prefix = source.unused_prefix("dors_try");
        let mut guarded = Vec::new();
        for (index, file) in (first_new..).zip(source.files.split_off(first_new)) {
            let edits = self.edits(&file, index, &prefix, is_one);
            let text = edits::apply(&file.text, &edits);
            guarded.push(SourceFile::new(file.name, file.path, text));
        }
        let choices = self.guards[known..].iter();
        let choices = choices.map(|guard| format!("{{ {} }}.\n", guard.atom));
        guarded.push(SourceFile::generated(&String::from_iter(choices)));
        // The first reading has given them.
        let warnings = source.warnings.len();
        source.append(guarded)?;
        source.warnings.truncate(warnings);
        Ok(())
    }

    fn edits(&mut self, file: &SourceFile, index: usize, prefix: &str, is_one: bool) -> Vec<Edit> {
        let (mut edits, mut part) = (Vec::new(), String::new());
        for statement in &file.statements {
            let span = statement.span.clone();
            match &statement.kind {
                StatementKind::Program { .. } => part = file.one_line(span),
                StatementKind::Rule(rule) if statements::is_constraint(&statement.kind) => {
                    if !is_one || self.guards.last().is_none_or(|last| last.file != index) {
                        let place = || format!("{}:{}", file.name, file.line_of(span.start));
                        let own = is_one.then(|| file.name.clone());
                        self.guards.push(Guard {
                            atom: format!("{prefix}{}", self.guards.len()),
                            name: own.or(statement.name.clone()).unwrap_or_else(place),
                            file: index,
                        });
                    }
                    // The old languages chain conditions with colons, so a comma ends them.
                    let joint = match statements::joint(statement, &rule.body) {
                        "; " if file.dialect != Dialect::Gringo => ", ",
                        joint => joint,
                    };
                    let guard = &self.guards[self.guards.len() - 1].atom;
                    edits.push(Edit::insert(statement.stop, format!("{joint}{guard}")));
                }
                _ => {
                    let key = (part.clone(), file.one_line(span.clone()));
                    if !self.shared.insert(key) && statement.name.is_none() {
                        let line_ends = "\n".repeat(count_lines(&file.text[span.clone()]));
                        edits.push(Edit::reprint(statement, span, line_ends));
                    }
                }
            }
        }
        edits
    }

    /// The bodies of the streamliners' constraints, as they were written.
    pub(super) fn constraints(&self, source: &Source) -> impl Iterator<Item = Vec<BodyLiteral>> {
        self.guards.iter().flat_map(|guard| {
            let statements = source.files[guard.file].statements.iter();
            statements.filter_map(|it| Some(without_guard(it, &guard.atom)?.body))
        })
    }

    /// Each streamliner by itself. `source` must be in gringo's language by now.
    pub fn streamliners(&self, source: &Source) -> Vec<Streamliner> {
        let tried = &source.files[self.own_files(source)..];
        let streamliner = |guard: &Guard| {
            let own = |statement: &Statement| {
                without_guard(statement, &guard.atom).map(|rule| rule.to_string())
            };
            let constraints = source.files[guard.file].statements.iter();
            let mut needed = helpers::needed_by(constraints.filter(|it| own(it).is_some()), tried);
            needed.retain(|predicate| predicate.name != guard.atom);
            let mut lines = Vec::new();
            for file in tried {
                let mut part = "#program base.".to_owned();
                for statement in &file.statements {
                    let text = || file.one_line(statement.span.clone());
                    let line = match &statement.kind {
                        StatementKind::Program { .. } => {
                            part = text();
                            None
                        }
                        StatementKind::Const { .. } => Some(text()),
                        kind if statements::defined(kind)
                            .iter()
                            .any(|it| needed.contains(it)) =>
                        {
                            Some(text())
                        }
                        _ => own(statement),
                    };
                    lines.extend(line.map(|line| (part.clone(), line)));
                }
            }
            let (mut text, mut open) = (Vec::new(), "#program base.");
            for (part, line) in &lines {
                if std::mem::replace(&mut open, part) != part {
                    text.push(part.as_str());
                }
                text.push(line);
            }
            Streamliner {
                name: guard.name.clone(),
                text: text.join("\n"),
            }
        };
        self.guards.iter().map(streamliner).collect()
    }
}

/// The constraint as it was written, if it has this guard.
fn without_guard(statement: &Statement, guard: &str) -> Option<Rule> {
    let StatementKind::Rule(rule) = &statement.kind else {
        return None;
    };
    let guard = BodyLiteral::Literal(Literal::positive(Atom::new(guard, Vec::new())));
    let place = rule.body.iter().position(|literal| *literal == guard)?;
    let mut rule = rule.clone();
    rule.body.remove(place);
    Some(rule)
}
