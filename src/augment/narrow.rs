//! Moves streamliners that test only facts into the choice rules, so that the grounder never writes what they forbid.
//!
//! Under `:- edge(X,Y), not near(X,Y).`, the element `edge(A,B) : pair(A,B)` gets the condition `near(A,B)`. Each answer
//! set of the narrowed program is one of the whole, since an atom that loses its elements has no other rule.

use std::collections::BTreeMap;

use super::edits::{self, Edit};
use super::{Guards, Undecided, statements};
use crate::source::{
    Atom, BinaryOperator, Head, Literal, LiteralKind, Sign, Source, SourceFile, StatementKind, Term,
};

/// A guessed atom whose arguments are distinct variables, and what must hold of them.
struct Filter {
    guess: Atom,
    condition: Literal,
}

/// The program's own files, unparsed and narrowed. `None` if no streamliner fits. `source` is in gringo's language.
pub fn narrow(source: &Source, guards: &Guards, undecided: &Undecided) -> Option<Source> {
    let own = &source.files[..guards.own_files(source)];
    let filters = guards.constraints(source).filter_map(|body| {
        let literals: Option<Vec<_>> = body.iter().map(statements::plain).collect();
        Filter::of(&literals?, undecided)
    });
    let filters = Vec::from_iter(filters.filter(|it| it.fits(source)));
    let files = own.iter().filter(|file| !file.included).map(|file| {
        let mut edits = Vec::new();
        for statement in &file.statements {
            if let StatementKind::Rule(rule) = &statement.kind {
                let mut narrowed = rule.clone();
                filters
                    .iter()
                    .for_each(|filter| filter.apply(&mut narrowed.head));
                edits.extend((narrowed != *rule).then(|| {
                    Edit::reprint(statement, statement.span.clone(), narrowed.to_string())
                }));
            }
        }
        SourceFile::new(
            file.name.clone(),
            file.path.clone(),
            edits::apply(&file.text, &edits),
        )
    });
    (!filters.is_empty()).then(|| Source::of_files(files.collect()))
}

/// Whether it stands for one value, however often it is written.
fn is_single(term: &Term) -> bool {
    let is_several = match term {
        Term::Pool(_) | Term::Call(_) | Term::Binary(BinaryOperator::Interval, ..) => true,
        Term::Function(function) => function.pool.len() > 1,
        _ => false,
    };
    !is_several && term.children().into_iter().all(is_single)
}

fn has_single_arguments(atom: &Atom) -> bool {
    is_single(&Term::Function(atom.function.clone()))
}

impl Filter {
    fn of(body: &[&Literal], undecided: &Undecided) -> Option<Self> {
        let (guesses, tests): (Vec<&Literal>, Vec<&Literal>) =
            body.iter().partition(|it| undecided.has(it));
        let ([guess], [] | [_]) = (&guesses[..], &tests[..]) else {
            return None;
        };
        let guess = guess
            .atom()
            .filter(|&atom| guess.sign == Sign::Positive && has_single_arguments(atom))?;
        let mut variables = Vec::new();
        for argument in guess.function.arguments() {
            match argument {
                Term::Variable(name) if !variables.contains(&name.as_str()) => variables.push(name),
                Term::Anonymous => {}
                _ => return None,
            }
        }
        let always = Literal {
            sign: Sign::Positive,
            kind: LiteralKind::Boolean(true),
        };
        let mut condition = tests.first().map_or(always, |&test| test.clone());
        condition.sign = if condition.sign == Sign::Not {
            Sign::Positive
        } else {
            Sign::Not
        };
        let is_bound = |term: &&Term| {
            is_single(term) && term.variables().iter().all(|it| variables.contains(it))
        };
        let is_plain = !matches!(condition.kind, LiteralKind::Verbatim(_))
            && condition.atom().is_none_or(has_single_arguments);
        (is_plain && condition.terms().iter().all(is_bound)).then(|| Self {
            guess: guess.clone(),
            condition,
        })
    }

    /// Whether only choice rules that can be narrowed make its atoms true.
    fn fits(&self, source: &Source) -> bool {
        let is_own = |atom: &Atom| atom.signatures().contains(&self.guess.signatures()[0]);
        source
            .statements()
            .all(|(file, statement)| match &statement.kind {
                StatementKind::External { atom, .. } => !is_own(atom),
                kind if !statements::defined(kind).contains(&self.guess.signatures()[0]) => true,
                kind => statements::head(kind).is_some_and(|head| {
                    matches!(head, Head::Aggregate(_))
                        && !source.files[file].included
                        && statements::derived(head)
                            .filter(|it| is_own(it))
                            .all(has_single_arguments)
                }),
            })
    }

    fn apply(&self, head: &mut Head) {
        let Head::Aggregate(choice) = head else {
            return;
        };
        for element in &mut choice.elements {
            let atom = element
                .literal
                .iter()
                .filter(|it| it.sign == Sign::Positive)
                .find_map(Literal::atom);
            let Some(atom) = atom.filter(|it| it.signatures() == self.guess.signatures()) else {
                continue;
            };
            let values = BTreeMap::from_iter(
                self.guess
                    .function
                    .arguments()
                    .zip(atom.function.arguments()),
            );
            let mut condition = self.condition.clone();
            for term in condition.terms_mut() {
                term.walk_mut(&mut |term| {
                    if let (Term::Variable(_), Some(&value)) = (&*term, values.get(term)) {
                        *term = value.clone();
                    }
                });
            }
            element.condition.push(condition);
        }
    }
}
