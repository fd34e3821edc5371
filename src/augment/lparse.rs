//! The rewrite for lparse: a marker at the end of the body, and its choice rule on the same line.
//!
//! lparse binds variables only by domain predicates, so the choice rule repeats the body's domain literals and tests.

use super::written::{self, Written};
use crate::migrate::{Predicates, Translator, aggregates};
use crate::source::{
    Atom, BodyLiteral, Declaration, Dialect, Keyword, Literal, Rule, Source, SourceFile, Statement,
    StatementKind, Term, count_lines,
};

pub struct Rewritten {
    /// One for each file, with every line where it was.
    pub texts: Vec<String>,
    /// The options without which lparse rejects the program.
    pub flags: Vec<String>,
}

/// `marker_for` is asked about each rule's translation to gringo's language. So a rule has the same name and its marker the
/// same variables, whichever grounder takes it.
pub fn rewrite(
    source: &Source,
    constants: &[(String, String)],
    marker_for: &mut dyn FnMut(&Statement) -> Option<Atom>,
) -> Rewritten {
    let mut translator = Translator::new(source, constants);
    let mut texts = Vec::new();
    for (index, file) in source.files.iter().enumerate() {
        let (mut text, mut copied) = (String::new(), 0);
        for statement in &file.statements {
            let rule = match &statement.kind {
                StatementKind::Rule(rule) if Predicates::is_extended(rule) => rule,
                StatementKind::Declaration(Declaration::Predicate(keyword, signature)) => {
                    let line_ends = "\n".repeat(count_lines(&file.text[statement.span.clone()]));
                    let word = if *keyword == Keyword::Hide {
                        "hide"
                    } else {
                        "show"
                    };
                    let declaration = format!("{word} {}.{line_ends}", signature.pattern("X"));
                    text.extend([&file.text[copied..statement.span.start], &declaration]);
                    copied = statement.span.end;
                    continue;
                }
                StatementKind::Const { .. } => {
                    translator.counterpart(index, statement);
                    continue;
                }
                _ => continue,
            };
            let ending = translator
                .counterpart(index, statement)
                .and_then(|translated| {
                    let marker = marker_for(&translated)?;
                    let StatementKind::Rule(translated) = &translated.kind else {
                        return None;
                    };
                    marked_ending(
                        file,
                        statement,
                        rule,
                        translated,
                        &marker,
                        &translator.predicates,
                    )
                });
            if let Some(ending) = ending {
                text.extend([&file.text[copied..statement.stop], &ending]);
                copied = statement.span.end;
            }
        }
        texts.push(text + &file.text[copied..]);
    }
    let needs = [
        (translator.predicates.strong_negation, "--true-negation"),
        (translator.predicates.disjunction, "--dlp-choice"),
    ];
    let flags = needs
        .into_iter()
        .filter(|&(is_needed, _)| is_needed)
        .map(|(_, flag)| flag.to_owned());
    Rewritten {
        texts,
        flags: flags.collect(),
    }
}

/// What replaces the rule's full stop. `None` where a marker could make lparse fail, or ground the rule differently.
fn marked_ending(
    file: &SourceFile,
    statement: &Statement,
    rule: &Rule,
    translated: &Rule,
    marker: &Atom,
    predicates: &Predicates,
) -> Option<String> {
    let bound = predicates.bound_variables(rule);
    let is_bound = |term: &Term| {
        term.free_variables()
            .iter()
            .all(|name| bound.contains(name))
    };
    if !marker.function.arguments().all(is_bound) || predicates.decides_tests_early(rule) {
        return None;
    }
    let Written { head, body } = Written::of(file, statement, Dialect::Lparse);

    // lparse's output does not tell the values of the bounds, so the marker carries them.
    let places = [&head].into_iter().chain(&body);
    let bounds = places
        .filter_map(|text| written::bounds(text, Dialect::Lparse))
        .zip(aggregates(translated))
        .flat_map(|([lower, upper], aggregate)| {
            [(lower, &aggregate.left), (upper, &aggregate.right)]
        })
        .filter_map(|(written, translated)| match &translated.as_ref()?.term {
            Term::Number(number) => Some(number.to_string()),
            _ => Some(written.to_owned()),
        });
    let arguments: Vec<_> = marker
        .function
        .arguments()
        .map(Term::to_string)
        .chain(bounds)
        .collect();
    let marker = format!("{}({})", marker.function.name, arguments.join(","));

    // lparse can overlook a test in a rule without variables, and the marker must not enforce it then.
    let is_decided = |literal: &Literal| match literal.atom() {
        Some(_) => predicates.is_domain(literal),
        None => !bound.is_empty(),
    };
    let written = rule
        .body
        .iter()
        .zip(&body)
        .filter_map(|(literal, text)| match literal {
            BodyLiteral::Literal(literal)
                if is_decided(literal) && literal.terms().into_iter().all(is_bound) =>
            {
                Some(text.to_owned())
            }
            _ => None,
        });
    let domain: Vec<_> = written
        .chain(
            predicates
                .implied_domains(rule)
                .into_iter()
                .map(ToString::to_string),
        )
        .collect();
    let joint = if statement.neck.is_some() { "," } else { " :-" };
    let neck = if domain.is_empty() { "" } else { " :- " };
    Some(format!(
        "{joint} {marker}. {{ {marker} }}{neck}{}.",
        domain.join(", ")
    ))
}
