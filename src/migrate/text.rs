//! Puts the translated statements into the user's files, between the comments.

use super::{Translator, items};
use crate::source::scan::comments;
use crate::source::{
    self, Body, BodyLiteral, Condition, Declaration, Diagnostic, Dialect, Joined, Literal,
    LiteralKind, Position, Sign, Source, SourceError, SourceFile, Statement, StatementKind,
    count_lines, load,
};

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    /// Every statement stays in its file and on its line, so that the grounder's messages point to it.
    SameLines,
    Readable,
}

impl Source {
    /// This old program as a gringo program, file by file and line by line. `constants` are those of the command line.
    pub fn translate(&self, constants: &[(String, String)]) -> Result<Source, SourceError> {
        let (texts, warnings) = self.translated_texts(constants, Layout::SameLines)?;
        let files = self
            .files
            .iter()
            .zip(texts)
            .map(|(file, text)| SourceFile::new(file.name.clone(), file.path.clone(), text));
        let mut translated = Source::of_files(files.collect());
        load::with_deep_stack(|| translated.parse(Dialect::Gringo))
            .map_err(|failure| translated.error(failure))?;
        Ok(Source {
            warnings: [self.warnings.clone(), warnings].concat(),
            ..translated
        })
    }

    /// This old program as one text in gringo's language, and the warnings about it. Constants may be left undefined.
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
                warnings: Vec::new(),
                text: String::new(),
                texts: vec![String::new(); self.files.len()],
            };
            for file in (0..self.files.len()).filter(|&file| !self.files[file].included) {
                writer.texts[file] = writer.file(file)?;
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
            if let Some(last) = writer.texts.last_mut() {
                last.extend(closing.map(|line| line + "\n"));
            }
            Ok((writer.texts, writer.warnings))
        })
    }
}

struct Writer<'a> {
    translator: Translator<'a>,
    layout: Layout,
    warnings: Vec<Diagnostic>,
    text: String,
    /// Those of the files that are done. In a readable layout an included one stands in the place of its `#include`.
    texts: Vec<String>,
}

impl Writer<'_> {
    fn file(&mut self, index: usize) -> Result<String, SourceError> {
        let source = self.translator.source;
        let (file, outer) = (&source.files[index], std::mem::take(&mut self.text));
        let mut at = 0;
        for statement in &file.statements {
            match &statement.kind {
                StatementKind::Facts(signatures) if self.translator.changes_facts(signatures) => {
                    for offset in file.fact_spans(statement).map(|span| span.start) {
                        let position = Position {
                            file: index,
                            offset,
                        };
                        let fact = source::statement(&file.text, offset, source.dialect)
                            .map_err(|mistake| source.diagnostic(position, mistake.message))?;
                        self.statement(index, &fact, &mut at)?;
                    }
                }
                StatementKind::Facts(_) => {}
                &StatementKind::Include {
                    file: Some(included),
                    ..
                } => {
                    self.statement(index, statement, &mut at)?;
                    let text = self.file(included)?;
                    match self.layout {
                        Layout::SameLines => self.texts[included] = text,
                        Layout::Readable => self.text.push_str(&text),
                    }
                }
                _ => self.statement(index, statement, &mut at)?,
            }
        }
        self.copy(&file.text[at..]);
        if !self.text.is_empty() && !self.text.ends_with('\n') {
            self.text.push('\n');
        }
        Ok(std::mem::replace(&mut self.text, outer))
    }

    /// Copies facts, comments and blanks. lparse's `%*` would open a block comment for gringo.
    fn copy(&mut self, text: &str) {
        let mut at = 0;
        if self.translator.source.dialect == Dialect::Lparse && text.contains("%*") {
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
    ) -> Result<(), SourceError> {
        let source = self.translator.source;
        let (text, span) = (&source.files[file].text, statement.span.clone());
        let mut kinds = self
            .translator
            .statement(file, statement)
            .map_err(|refusal| source.diagnostic(self.translator.position, refusal))?;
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
            // A statement without effect, to which the name can stay attached.
            let never = Literal {
                sign: Sign::Positive,
                kind: LiteralKind::Boolean(false),
            };
            kinds.push(StatementKind::Rule(items::constraint([
                BodyLiteral::Literal(never),
            ])));
        }
        let is_unchanged = |kind: &StatementKind| {
            source::statement(text, span.start, Dialect::Gringo)
                .is_ok_and(|read| read.span == span && read.kind == *kind)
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
        let remarks = comments(written, source.dialect)
            .into_iter()
            .map(|comment| &written[comment])
            .filter(|_| !is_option);
        if self.layout == Layout::SameLines {
            // A statement's line comments all end before its last line, so each finds a line of its own there.
            self.text.push_str(&lines.join(" "));
            let mut remarks = remarks.filter(|remark| !remark.starts_with("%*"));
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
        StatementKind::Optimize { maximize, elements } => {
            let elements: Vec<_> = elements
                .iter()
                .map(|(cost, condition)| format!("{cost}{}", Condition(condition)))
                .collect();
            let keyword = if *maximize { "#maximize" } else { "#minimize" };
            format!("{keyword} {{ {} }}.", Joined(&elements, "; "))
        }
        StatementKind::ShowSignature(Some(signature)) => format!("#show {signature}."),
        StatementKind::ShowSignature(None) => "#show.".to_owned(),
        StatementKind::Const { name, value, .. } => format!("#const {name} = {value}."),
        StatementKind::ShowTerm { term, body } => format!("#show {term} : {}.", Body(body)),
        StatementKind::External { atom, body, value } => {
            let colon = if body.is_empty() { "" } else { " : " };
            let value = value.as_ref().map(|value| format!(" [{value}]"));
            format!(
                "#external {atom}{colon}{}.{}",
                Body(body),
                value.unwrap_or_default()
            )
        }
        _ => unreachable!("the translation makes no other statements"),
    }
}
