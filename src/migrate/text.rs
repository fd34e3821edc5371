//! Puts the translated statements into the user's files, between the comments.

use super::{Translator, rules};
use crate::source::scan::{check_nesting, comments};
use crate::source::{
    Body, Condition, Declaration, Diagnostic, Dialect, DialectChoice, Joined, Mistake, Position,
    Source, SourceError, SourceFile, Statement, StatementKind, count_lines, gringo, load, lparse,
    plain,
};

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    /// Every statement stays on its line, so that the grounder's messages point to it.
    SameLines,
    Readable,
}

impl Source {
    /// This lparse program as a gringo program, file by file and line by line. `constants` are those of the command line.
    pub fn translate(&self, constants: &[(String, String)]) -> Result<Source, SourceError> {
        let (texts, warnings) = self.translated_texts(constants, Layout::SameLines)?;
        let files = self
            .files
            .iter()
            .zip(texts)
            .map(|(file, text)| SourceFile::new(file.name.clone(), file.path.clone(), text));
        Ok(Source {
            warnings,
            ..Source::of_files(files.collect()).read_as(DialectChoice::Given(Dialect::Gringo))?
        })
    }

    /// This lparse program as one text in gringo's language, and the warnings about it. Constants may be left undefined.
    pub fn translation(
        &self,
        constants: &[(String, String)],
    ) -> Result<(String, Vec<Diagnostic>), SourceError> {
        let (texts, warnings) = self.translated_texts(constants, Layout::Readable)?;
        Ok((texts.concat(), warnings))
    }

    fn translated_texts(
        &self,
        constants: &[(String, String)],
        layout: Layout,
    ) -> Result<(Vec<String>, Vec<Diagnostic>), SourceError> {
        load::with_deep_stack(|| {
            let translator = Translator {
                is_complete: layout == Layout::SameLines,
                ..Translator::new(self, constants)
            };
            if let Some((position, refusal)) = &translator.options.refused {
                return Err(self.diagnostic(*position, refusal).into());
            }
            let mut writer = Writer {
                translator,
                layout,
                warnings: self.warnings.clone(),
                text: String::new(),
            };
            let mut texts = Vec::new();
            for file in 0..self.files.len() {
                writer.file(file).map_err(|mistake| {
                    self.diagnostic(
                        Position {
                            file,
                            offset: mistake.offset,
                        },
                        mistake.message,
                    )
                })?;
                texts.push(std::mem::take(&mut writer.text));
            }
            let given = writer
                .translator
                .options
                .constants
                .iter()
                .filter(|(name, _)| constants.iter().all(|other| other.0 != *name));
            let closing = given
                .map(|(name, value)| format!("#const {name} = {value}."))
                .chain(
                    writer
                        .translator
                        .closing_shows()
                        .iter()
                        .map(print)
                        .collect::<Vec<_>>(),
                );
            if let Some(last) = texts.last_mut() {
                last.extend(closing.map(|line| line + "\n"));
            }
            Ok((texts, writer.warnings))
        })
    }
}

struct Writer<'a> {
    translator: Translator<'a>,
    layout: Layout,
    warnings: Vec<Diagnostic>,
    text: String,
}

impl Writer<'_> {
    fn file(&mut self, index: usize) -> Result<(), Mistake> {
        let file = &self.translator.source.files[index];
        let mut at = 0;
        for statement in &file.statements {
            let StatementKind::Facts(signatures) = &statement.kind else {
                self.statement(index, statement, &mut at)?;
                continue;
            };
            let external = &self.translator.predicates.external;
            if self.translator.constants.has_renamed()
                || signatures
                    .iter()
                    .any(|signature| external.contains(signature))
            {
                for start in file.fact_spans(statement).map(|span| span.start) {
                    check_nesting(file.text.as_bytes(), start, Dialect::Lparse)?;
                    self.statement(
                        index,
                        &lparse::statement(&file.text, start, &mut lparse::Symbols::default())?,
                        &mut at,
                    )?;
                }
            }
        }
        self.copy(&file.text[at..]);
        if !self.text.is_empty() && !self.text.ends_with('\n') {
            self.text.push('\n');
        }
        Ok(())
    }

    /// Copies facts, comments and blanks. `%*` would open a block comment for gringo.
    fn copy(&mut self, text: &str) {
        let mut at = 0;
        if text.contains("%*") {
            for comment in comments(text, Dialect::Lparse)
                .into_iter()
                .filter(|comment| text[comment.clone()].starts_with("%*"))
            {
                self.text.extend([&text[at..comment.start], "% "]);
                at = comment.start + 1;
            }
        }
        self.text.push_str(&text[at..]);
    }

    /// Copies the text from `at` to the statement, writes the statement, and moves `at` past it.
    fn statement(
        &mut self,
        file: usize,
        statement: &Statement,
        at: &mut usize,
    ) -> Result<(), Mistake> {
        let source = self.translator.source;
        let (text, span) = (&source.files[file].text, statement.span.clone());
        let mut kinds = self.translator.statement(file, statement)?;
        for warning in self
            .translator
            .warnings
            .iter()
            .take(load::MAX_WARNINGS.saturating_sub(self.warnings.len()))
        {
            self.warnings
                .push(source.diagnostic(self.translator.position, warning));
        }
        if kinds.is_empty() && statement.name.is_some() {
            kinds.push(rules::nothing());
        }
        let is_unchanged = |kind: &StatementKind| {
            let read = plain::rule(text, span.start, Dialect::Gringo)
                .or_else(|| gringo::statement(text, span.start).ok());
            read.is_some_and(|read| read.span == span && read.kind == *kind)
        };
        if matches!(&kinds[..], [kind] if is_unchanged(kind)) && self.translator.helpers.is_empty()
        {
            return Ok(());
        }
        self.copy(&text[*at..span.start]);
        *at = span.end;
        let written = &text[span];
        let lines: Vec<_> = kinds
            .iter()
            .map(print)
            .chain(self.translator.helpers.drain(..))
            .collect();
        let is_option = matches!(
            statement.kind,
            StatementKind::Declaration(Declaration::Option(_))
        );
        let remarks = comments(written, Dialect::Lparse)
            .into_iter()
            .map(|comment| &written[comment])
            .filter(|_| !is_option);
        if self.layout == Layout::SameLines {
            // A statement's comments all end before its last line, so each finds a line of its own there.
            self.text.push_str(&lines.join(" "));
            let mut remarks = remarks;
            for _ in 0..count_lines(written) {
                self.copy(remarks.next().unwrap_or_default());
                self.text.push('\n');
            }
            return Ok(());
        }
        for remark in remarks {
            self.copy(remark);
            self.text.push('\n');
        }
        self.text.push_str(&lines.join("\n"));
        if lines.is_empty() && (self.text.is_empty() || self.text.ends_with('\n')) {
            let rest = text[*at..].trim_start_matches([' ', '\t']);
            *at = text.len() - rest.strip_prefix('\n').unwrap_or(rest).len();
        }
        Ok(())
    }
}

/// One of the statements that the translation makes.
pub fn print(kind: &StatementKind) -> String {
    match kind {
        StatementKind::Rule(rule) => rule.to_string(),
        StatementKind::Optimize { elements, .. } => {
            let elements: Vec<_> = elements
                .iter()
                .map(|(cost, condition)| format!("{cost}{}", Condition(condition)))
                .collect();
            format!("#minimize {{ {} }}.", Joined(&elements, "; "))
        }
        StatementKind::ShowSignature(Some(signature)) => format!("#show {signature}."),
        StatementKind::ShowSignature(None) => "#show.".to_owned(),
        StatementKind::Const { name, value, .. } => format!("#const {name} = {value}."),
        StatementKind::External { atom, body, .. } if body.is_empty() => {
            format!("#external {atom}.")
        }
        StatementKind::External { atom, body, .. } => format!("#external {atom} : {}.", Body(body)),
        _ => unreachable!("the translation makes no other statements"),
    }
}
