//! Cuts one file's text into statements, and attaches its annotations.

use super::annotation::{Annotation, annotation};
use super::error::Mistake;
use super::facts::{Fact, fact};
use super::scan::{check_nesting, comment_end, comments, skip_blanks};
use super::tree::{Declaration, Keyword, Statement, StatementKind};
use super::{Dialect, Signature, gringo, lparse, plain};
use rustc_hash::FxHashSet;

#[derive(Default)]
pub(super) struct Contents {
    pub statements: Vec<Statement>,
    /// The items of `%@subclass`: name, arity, and the annotation's offset.
    pub subclass: Vec<(String, Option<usize>, usize)>,
    pub warnings: Vec<Mistake>,
}

struct Reader<'a> {
    text: &'a str,
    dialect: Dialect,
    contents: &'a mut Contents,
    /// A `%@rule` name that waits for its rule, and the annotation's offset.
    name: Option<(&'a str, usize)>,
    /// The predicates in the current run of facts.
    predicates: FxHashSet<(bool, &'a str, usize)>,
}

/// After a mistake, `contents` has all that came before it.
pub(super) fn read<'a>(
    text: &'a str,
    dialect: Dialect,
    lparse: &mut lparse::Symbols,
    contents: &'a mut Contents,
) -> Result<(), Mistake> {
    if text.starts_with("asp 1 ") {
        return Err(Mistake::new(
            0,
            "this is a ground program in aspif, not source text; dors-solve reads it",
        ));
    }
    let bytes = text.as_bytes();
    let mut reader = Reader {
        text,
        dialect,
        contents,
        name: None,
        predicates: FxHashSet::default(),
    };
    let (mut at, mut checked) = (skip_blanks(bytes, 0), 0);
    while at < bytes.len() {
        let end = if let Some(end) = comment_end(bytes, at, dialect)? {
            reader.comment(at, end)?;
            end
        } else if let Some(fact) =
            fact(text, at, dialect).filter(|_| reader.name.is_none() && !lparse.has_functions())
        {
            reader.fact(at, &fact);
            fact.stop + 1
        } else if let Some(rule) =
            plain::rule(text, at, dialect).filter(|_| !lparse.has_functions())
        {
            reader.statement(rule)?
        } else {
            if at >= checked {
                checked = check_nesting(bytes, at, dialect)?;
            }
            reader.statement(match dialect {
                Dialect::Lparse => lparse::statement(text, at, lparse)?,
                _ => gringo::statement(text, at, dialect)?,
            })?
        };
        at = skip_blanks(bytes, end);
    }
    reader.expect_no_name("the file ends first")
}

/// Parses the statement that starts at `start`, on its own.
pub fn statement(text: &str, start: usize, dialect: Dialect) -> Result<Statement, Mistake> {
    if let Some(rule) = plain::rule(text, start, dialect) {
        return Ok(rule);
    }
    check_nesting(text.as_bytes(), start, dialect)?;
    match dialect {
        Dialect::Lparse => lparse::statement(text, start, &mut lparse::Symbols::default()),
        _ => gringo::statement(text, start, dialect),
    }
}

impl<'a> Reader<'a> {
    fn comment(&mut self, start: usize, end: usize) -> Result<(), Mistake> {
        match annotation(&self.text[start..end], start)? {
            Some(Annotation::Rule(name)) => {
                self.expect_no_name("another `%@rule` comes first")?;
                self.name = Some((name, start));
            }
            Some(Annotation::Subclass(items)) => {
                self.contents.subclass.extend(
                    items
                        .into_iter()
                        .map(|(name, arity)| (name.to_owned(), arity, start)),
                );
            }
            Some(Annotation::Doubtful(warning)) => {
                self.contents.warnings.push(Mistake::new(start, warning))
            }
            None => {}
        }
        Ok(())
    }

    fn fact(&mut self, start: usize, fact: &Fact<'a>) {
        let statements = &mut self.contents.statements;
        if !matches!(
            statements.last(),
            Some(Statement {
                kind: StatementKind::Facts(_),
                ..
            })
        ) {
            self.predicates = FxHashSet::default();
            statements.push(Statement {
                span: start..start,
                neck: None,
                stop: start,
                name: None,
                kind: StatementKind::Facts(Vec::new()),
            });
        }
        if let Some(Statement {
            span,
            stop,
            kind: StatementKind::Facts(signatures),
            ..
        }) = statements.last_mut()
        {
            (span.end, *stop) = (fact.stop + 1, fact.stop);
            if self
                .predicates
                .insert((fact.negated, fact.name, fact.arity))
            {
                signatures.push(Signature {
                    negated: fact.negated,
                    name: fact.name.to_owned(),
                    arity: fact.arity,
                });
            }
        }
    }

    /// Returns the statement's end.
    fn statement(&mut self, mut statement: Statement) -> Result<usize, Mistake> {
        if !takes_name(&statement.kind) {
            self.expect_no_name("the next statement is a directive")?;
        }
        statement.name = self.name.take().map(|(name, _)| name.to_owned());
        let span = statement.span.clone();
        let text = &self.text[span.clone()];
        if text.contains("%@") && !matches!(statement.kind, StatementKind::Script { .. }) {
            for comment in comments(text, self.dialect) {
                self.comment(span.start + comment.start, span.start + comment.end)?;
                self.expect_no_name("it stands inside a statement")?;
            }
        }
        self.contents.statements.push(statement);
        Ok(span.end)
    }

    fn expect_no_name(&self, reason: &str) -> Result<(), Mistake> {
        match self.name {
            Some((name, offset)) => Err(Mistake::new(
                offset,
                format!("`%@rule {name}` names no rule: {reason}"),
            )),
            None => Ok(()),
        }
    }
}

fn takes_name(kind: &StatementKind) -> bool {
    use StatementKind as Kind;
    matches!(
        kind,
        Kind::Rule(_)
            | Kind::Weak { .. }
            | Kind::Optimize { .. }
            | Kind::ShowTerm { .. }
            | Kind::External { .. }
            | Kind::Edge { .. }
            | Kind::Heuristic { .. }
            | Kind::ProjectAtom { .. }
            | Kind::Declaration(Declaration::List(
                Keyword::Compute | Keyword::Optimize { .. },
                _
            ))
    )
}
