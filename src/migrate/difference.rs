//! Finds where a program that parses in both languages means different things in them.

use super::Translator;
use super::items;
use super::text::print;
use crate::source::scan::{comment_end, comments, skip_comments};
use crate::source::{
    BodyLiteral, Declaration, Dialect, Element, Head, Keyword, Position, Source, Statement,
    StatementKind, gringo, plain,
};

/// Characters of a translation that a message quotes.
const QUOTED: usize = 120;

impl Source {
    /// The first such place and what lparse makes of it, if this was read as lparse's and lparse would accept it.
    pub(super) fn difference(&self, preferred: Dialect) -> Option<(Position, String)> {
        (self.dialect == Dialect::Lparse).then_some(())?;
        let is_plain = |file: usize, statement: &Statement| {
            match statement.kind {
                StatementKind::Facts(_) => true,
                StatementKind::Rule(_) => plain::rule(
                    &self.files[file].text,
                    statement.span.start,
                    Dialect::Gringo,
                )
                .is_some(),
                // gringo reads `hide.` as a plain fact.
                _ => false,
            }
        };
        let others: Vec<_> = self
            .statements()
            .filter(|&(file, statement)| !is_plain(file, statement))
            .collect();
        let mut found = self.hidden_by_a_comment();
        if others.is_empty() {
            return found;
        }
        let mut translator = Translator::new(self, &[]);
        for (file, statement) in others {
            let mut translated = translator.statement(file, statement).ok()?;
            if matches!(&statement.kind, StatementKind::Rule(rule) if !translator.is_restricted(rule))
            {
                return None;
            }
            // Nobody writes for lparse what it leaves out or cannot match, such as `{ p(1..3) }.` or `p(X,_)`.
            let is_pointless = !translator.warnings.is_empty()
                || (translated.is_empty() && !translator.withholds(&statement.kind));
            if found.is_some() || (is_pointless && preferred == Dialect::Gringo) {
                continue;
            }
            let read = gringo::statement(&self.files[file].text, statement.span.start).ok()?;
            if translated != [unpool_elements(read.kind)] {
                translated.truncate(3);
                let text: String = translated
                    .iter()
                    .map(print)
                    .collect::<Vec<_>>()
                    .join(" ")
                    .chars()
                    .take(QUOTED)
                    .collect();
                let meaning = if text.is_empty() {
                    "nothing".to_owned()
                } else {
                    format!("`{text}`")
                };
                found = Some((
                    translator.position,
                    format!("what this statement says to lparse is {meaning} in gringo's"),
                ));
            }
        }
        found
    }

    fn hidden_by_a_comment(&self) -> Option<(Position, String)> {
        let files = self
            .files
            .iter()
            .enumerate()
            .filter(|(_, file)| file.text.contains("%*"));
        let mut blocks = files.flat_map(|(index, file)| {
            comments(&file.text, Dialect::Lparse)
                .into_iter()
                .map(move |it| (index, it.start))
        });
        let mut checked = (0, 0);
        let (file, offset) = blocks.find(|&(file, start)| {
            let text = self.files[file].text.as_bytes();
            if (file, start) < checked
                || !text[start..].starts_with(b"%*")
                || comment_end(text, start, Dialect::Gringo).is_err()
            {
                return false;
            }
            let next = |dialect| skip_comments(text, start, dialect).ok();
            checked = (file, next(Dialect::Lparse).unwrap_or(start));
            next(Dialect::Gringo) != Some(checked.1)
        })?;
        Some((
            Position { file, offset },
            "for lparse this comment ends with its line".to_owned(),
        ))
    }
}

impl Translator<'_> {
    /// Whether this declares a predicate external whose rules lparse then keeps to itself.
    fn withholds(&self, kind: &StatementKind) -> bool {
        matches!(
            kind,
            StatementKind::Declaration(Declaration::List(Keyword::External, _))
        ) && !self
            .predicates
            .external
            .is_disjoint(&self.predicates.defined)
    }
}

/// gringo too makes an element of each atom of a pool.
fn unpool_elements(mut kind: StatementKind) -> StatementKind {
    let StatementKind::Rule(rule) = &mut kind else {
        return kind;
    };
    let head = if let Head::Aggregate(aggregate) = &mut rule.head {
        Some(aggregate)
    } else {
        None
    };
    let body = rule.body.iter_mut().filter_map(|literal| match literal {
        BodyLiteral::Aggregate(_, aggregate) => Some(aggregate),
        _ => None,
    });
    for aggregate in head
        .into_iter()
        .chain(body)
        .filter(|aggregate| aggregate.function.is_none())
    {
        let each = items::of_elements(&aggregate.elements).flat_map(|item| {
            let element = move |literal| Element {
                terms: Vec::new(),
                literal: Some(literal),
                condition: item.condition.to_vec(),
            };
            items::unpool(item.literal).into_iter().map(element)
        });
        aggregate.elements = each.collect();
    }
    kind
}
