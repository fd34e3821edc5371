//! What shows that a program was written in an old language, and is no gringo program with a slip.

use std::sync::LazyLock;

use regex::Regex;

use super::items::{self, Item};
use crate::source::{
    self, Atom, Declaration, Dialect, Keyword, Literal, LiteralKind, Position, Relation, Sign,
    Source, Statement, StatementKind, Term,
};

pub struct Evidence {
    pub position: Position,
    pub what: String,
}

/// Strings come first, so that nothing is found inside one. The second group counts in a statement with a test.
static WORDS: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r#""[^"]*"|(?-u:(#(?:abs|mod|div|pow|even|odd)|\[|\bmod\b|;;|:=)|\b(eq|neq|lt|le|gt|ge|assign|abs) *\()"#;
    Regex::new(pattern).expect("a valid pattern")
});

impl Source {
    /// The first thing in this reading that nobody writes for gringo by mistake.
    pub(super) fn evidence(&self) -> Option<Evidence> {
        self.statements().find_map(|(file, statement)| {
            let what = construct(
                statement,
                &self.files[file].text[statement.span.clone()],
                self.dialect,
            )?;
            let position = Position {
                file,
                offset: statement.span.start,
            };
            Some(Evidence { position, what })
        })
    }

    /// What gringo rejects, and is usual in the old languages but could be a slip.
    pub(super) fn hints(&self) -> impl Iterator<Item = Evidence> {
        self.statements().filter_map(|(file, statement)| {
            let offset = statement.span.start;
            let what = match &statement.kind {
                StatementKind::Rule(rule)
                    if items::aggregates(rule).any(|it| it.elements.len() > 1)
                        && source::statement(&self.files[file].text, offset, Dialect::Gringo)
                            .is_err() =>
                {
                    "commas between elements"
                }
                StatementKind::Declaration(Declaration::List(Keyword::Show, list))
                    if items::of_elements(list)
                        .any(|it| it.condition.is_empty() && it.variables().next().is_some()) =>
                {
                    "a `#show` of unbound variables"
                }
                _ => return None,
            };
            let (position, what) = (Position { file, offset }, what.to_owned());
            Some(Evidence { position, what })
        })
    }
}

fn construct(statement: &Statement, text: &str, dialect: Dialect) -> Option<String> {
    let keyword = || {
        let length = text[1..].find(|letter: char| !letter.is_ascii_alphabetic() && letter != '_');
        format!(
            "`{}`",
            &text[..length.map_or(text.len(), |length| length + 1)]
        )
    };
    let is_own_keyword = match &statement.kind {
        StatementKind::Facts(_) => return None,
        StatementKind::Rule(_) | StatementKind::Include { .. } => false,
        StatementKind::Const { .. }
        | StatementKind::Declaration(
            Declaration::List(Keyword::Show | Keyword::External | Keyword::Optimize { .. }, _)
            | Declaration::Predicate(Keyword::Show, _),
        ) => !text.starts_with('#'),
        _ => true,
    };
    if is_own_keyword {
        return Some(keyword());
    }
    let all = items::of_statement(&statement.kind);
    if matches!(&statement.kind, StatementKind::Rule(rule) if items::plain_literals(rule).any(pools_variables))
    {
        return Some("a pool of variables".to_owned());
    }
    if all.iter().any(|item| item.condition.len() > 1) {
        return Some("a chain of conditions".to_owned());
    }
    let mut literals = all.iter().flat_map(|item| item.literals());
    let has_test = dialect == Dialect::Lparse
        && literals.any(|literal| matches!(literal.kind, LiteralKind::Comparison(..)));
    let line = source::scan::one_line(text, dialect);
    let mut words = WORDS
        .captures_iter(&line)
        .filter_map(|found| found.get(1).or(found.get(2).filter(|_| has_test)));
    words.next().map(|word| format!("`{}`", word.as_str()))
}

/// `d(X;Y)`, which binds neither variable for gringo.
fn pools_variables(literal: &Literal) -> bool {
    let lists = literal.atom().map_or(&[][..], |atom| &atom.function.pool);
    literal.sign == Sign::Positive
        && lists.len() > 1
        && lists
            .iter()
            .all(|list| matches!(list[..], [Term::Variable(_)]))
}

/// A pool like `d(X;Y)` for which gringo is sure to reject the rule: it makes a rule of each alternative, and nothing else
/// binds the variables of the others.
pub fn unsafe_pool(kind: &StatementKind) -> Option<&Atom> {
    let StatementKind::Rule(rule) = kind else {
        return None;
    };
    let pooled = items::plain_literals(rule).filter(|it| it.sign == Sign::Positive);
    let mut pools = pooled
        .filter_map(Literal::atom)
        .filter(|atom| atom.function.pool.len() > 1);
    pools.find(|&pool| {
        let head = items::of_head(&rule.head);
        let body = || {
            rule.body
                .iter()
                .flat_map(items::of_body_literal)
                .flat_map(Item::literals)
        };
        let may_bind = |literal: &&Literal| match &literal.kind {
            LiteralKind::Atom(atom) => literal.sign == Sign::Positive && !std::ptr::eq(atom, pool),
            LiteralKind::Comparison(_, guards) => {
                guards.iter().any(|it| it.relation == Relation::Equal)
            }
            _ => true,
        };
        let binders = body()
            .chain(head.iter().flat_map(|item| item.condition))
            .filter(may_bind);
        let binding: Vec<_> = binders
            .flat_map(Literal::terms)
            .chain(items::bounds(rule))
            .collect();
        let others = body()
            .filter(|literal| literal.atom() != Some(pool))
            .chain(head.iter().map(|item| item.literal));
        let mut needed = others.flat_map(Literal::terms).flat_map(Term::variables);
        needed.any(|name| {
            let has_it = |term: &Term| term.variables().contains(&name);
            let lists = &pool.function.pool;
            let count = lists.iter().filter(|list| list.iter().any(has_it)).count();
            (1..lists.len()).contains(&count) && !binding.iter().copied().any(has_it)
        })
    })
}
