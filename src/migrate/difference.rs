//! Finds where a program that parses in two languages means different things in them.

use super::evidence::unsafe_pool;
use super::text::print;
use super::{Translator, items, visibility};
use crate::source::{
    self, Atom, BodyLiteral, Declaration, Dialect, Element, Head, Keyword, Literal, Position,
    Source, Statement, StatementKind, Term, plain,
};

/// Characters of a translation that a message quotes.
const QUOTED: usize = 120;
const UNTOLD: &str = "something else";

pub struct Difference {
    pub position: Position,
    /// What the statement says in the first of the two languages, and in the second.
    pub meaning: String,
    other_meaning: String,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Scrutiny {
    Strict,
    /// Nothing suggests the old language, so what nobody would write in it does not count.
    Lenient,
    /// Commas between elements are taken for gringo's semicolons, and a pool that gringo cannot ground for a conjunction.
    Repaired,
}

impl Difference {
    pub fn reversed(self) -> Self {
        Self {
            meaning: self.other_meaning,
            other_meaning: self.meaning,
            ..self
        }
    }
}

impl Source {
    /// The first statement of this reading in an old language that says something else in the `other`.
    pub(super) fn difference(&self, other: &Source, scrutiny: Scrutiny) -> Option<Difference> {
        let is_plain = |file: usize, statement: &Statement| match statement.kind {
            StatementKind::Facts(_) => true,
            StatementKind::Rule(_) => [self.dialect, other.dialect].iter().all(|&dialect| {
                plain::rule(&self.files[file].text, statement.span.start, dialect).is_some()
            }),
            _ => false,
        };
        let mut statements = self
            .statements()
            .filter(|&(file, statement)| !is_plain(file, statement))
            .peekable();
        statements.peek()?;
        let mut translator = Translator::new(self, &[]);
        let mut second = (other.dialect != Dialect::Gringo).then(|| Translator::new(other, &[]));
        let is_lenient = scrutiny == Scrutiny::Lenient;
        // gringo's constants hold before their declaration too.
        (!is_lenient || !translator.constants.has_renamed()).then_some(())?;
        let mut found = None;
        for (file, statement) in statements {
            let text = &self.files[file].text;
            let mut read = source::statement(text, statement.span.start, other.dialect);
            if scrutiny == Scrutiny::Repaired && read.is_err() {
                read = source::statement(
                    &repaired(&self.files[file].one_line(statement.span.clone())),
                    0,
                    other.dialect,
                );
            }
            let meaning = translator.statement(file, statement);
            let (differs, other_meaning) = match (read, &meaning, &mut second) {
                (Ok(read), Ok(meaning), None) if is_lenient => {
                    translator
                        .is_possible(&statement.kind, &read.kind)
                        .then_some(())?;
                    // lparse's strings have no escapes, but whoever writes `\n` means one.
                    let is_pointless = has_escape(&text[statement.span.clone()])
                        || translator.is_pointless(&read.kind, meaning);
                    (
                        !is_pointless && !agrees_with_gringo(meaning, read.kind),
                        None,
                    )
                }
                (Ok(read), Ok(_), None)
                    if scrutiny == Scrutiny::Repaired && unsafe_pool(&read.kind).is_some() =>
                {
                    (false, None)
                }
                (Ok(read), Ok(meaning), None) => (!agrees_with_gringo(meaning, read.kind), None),
                (Ok(read), Ok(meaning), Some(second)) => {
                    let other_meaning = second.statement(file, &read).ok();
                    let is_same = match &statement.kind {
                        // Costs are spelled differently even where they are the same.
                        StatementKind::Declaration(Declaration::List(
                            Keyword::Optimize { .. },
                            _,
                        )) => statement.kind == read.kind && translator.warnings.is_empty(),
                        kind => {
                            let mut named = visibility::display(kind)
                                .into_iter()
                                .flat_map(|(_, named)| named);
                            Some(meaning) == other_meaning.as_ref()
                                && named.all(|it| translator.is_shown(&it) == second.is_shown(&it))
                        }
                    };
                    (!is_same, other_meaning)
                }
                _ if is_lenient => return None,
                _ => (true, None),
            };
            if differs && found.is_none() {
                let (meaning, other_meaning) = (quoted(meaning.ok()), quoted(other_meaning));
                found = Some(Difference {
                    position: translator.position,
                    meaning,
                    other_meaning,
                });
            }
            if found.is_some() && !is_lenient {
                break;
            }
        }
        found.or_else(|| translator.shows_otherwise(&second?))
    }
}

impl Translator<'_> {
    /// The first statement that defines a predicate which only one of two readings shows, such as `_p`.
    fn shows_otherwise(&self, other: &Translator<'_>) -> Option<Difference> {
        self.source.statements().find_map(|(file, statement)| {
            let defined = match &statement.kind {
                StatementKind::Facts(signatures) => signatures.clone(),
                StatementKind::Rule(rule) => (items::of_head(&rule.head).iter())
                    .filter_map(|item| item.literal.atom())
                    .flat_map(Atom::signatures)
                    .collect(),
                _ => return None,
            };
            let predicate = (defined.iter()).find(|it| self.is_shown(it) != other.is_shown(it))?;
            let says = |reading: &Translator<'_>| {
                let state = if reading.is_shown(predicate) {
                    "shown"
                } else {
                    "hidden"
                };
                format!("that `{predicate}` is {state}")
            };
            Some(Difference {
                position: Position {
                    file,
                    offset: statement.span.start,
                },
                meaning: says(self),
                other_meaning: says(other),
            })
        })
    }
}

/// Whether a backslash stands in a string.
fn has_escape(statement: &str) -> bool {
    let mut strings = statement.split('"').skip(1).step_by(2);
    strings.any(|string| string.contains('\\'))
}

fn quoted(meaning: Option<Vec<StatementKind>>) -> String {
    let Some(meaning) = meaning.filter(|meaning| !meaning.is_empty()) else {
        return UNTOLD.to_owned();
    };
    let text = Vec::from_iter(meaning.iter().take(3).map(print)).join(" ");
    format!("`{}`", String::from_iter(text.chars().take(QUOTED)))
}

/// The statement with a semicolon for each comma between elements.
fn repaired(statement: &str) -> String {
    let mut open = Vec::new();
    let repair = |letter| {
        match letter {
            '{' | '(' => open.push(letter),
            '}' | ')' => drop(open.pop()),
            ',' if open.last() == Some(&'{') => return ';',
            _ => {}
        }
        letter
    };
    statement.chars().map(repair).collect()
}

fn agrees_with_gringo(meaning: &[StatementKind], read: StatementKind) -> bool {
    match (meaning, &read) {
        (_, StatementKind::Include { .. }) => true,
        ([only], _) => unpool_elements(only.clone()) == unpool_elements(read),
        _ => false,
    }
}

impl Translator<'_> {
    /// False if the statement shows that the program is gringo's: it has a condition that no old grounder takes, or
    /// several that share a local variable.
    fn is_possible(&self, old: &StatementKind, read: &StatementKind) -> bool {
        let is_settled = items::of_statement(old)
            .iter()
            .all(|item| self.predicates.settle(item.condition));
        let StatementKind::Rule(rule) = read else {
            return is_settled;
        };
        let global: Vec<_> = items::plain_literals(rule)
            .flat_map(Literal::terms)
            .flat_map(Term::variables)
            .collect();
        let is_conjunction = |item: &items::Item<'_>| {
            let earlier = item
                .literals()
                .take(2)
                .flat_map(Literal::terms)
                .flat_map(Term::variables);
            let local: Vec<_> = earlier.filter(|name| !global.contains(name)).collect();
            let mut later = item
                .literals()
                .skip(2)
                .flat_map(Literal::terms)
                .flat_map(Term::variables);
            later.any(|name| local.contains(&name))
        };
        is_settled && !items::of_rule(rule).iter().any(is_conjunction)
    }

    /// Nobody writes for an old grounder what it leaves out or cannot match, such as `#show` without `#hide`, and nobody
    /// means three arguments by `edge(1,2;2,3)`. An `#external` that gringo can read is far more likely meant for it.
    fn is_pointless(&self, read: &StatementKind, meaning: &[StatementKind]) -> bool {
        let pools_tuples = |literal: &Literal| {
            let lists = literal.atom().map_or(&[][..], |atom| &atom.function.pool);
            lists.len() > 1
                && lists
                    .iter()
                    .all(|list| list.len() == lists[0].len() && list.len() > 1)
        };
        matches!(read, StatementKind::External { .. })
            || !self.warnings.is_empty()
            || meaning.is_empty()
            || self.source.dialect == Dialect::Gringo3
                && items::of_statement(read)
                    .into_iter()
                    .flat_map(items::Item::literals)
                    .any(pools_tuples)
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
