//! What a policy remembers of the encoding that it was learned for.

use super::undecided::Undecided;
use super::variables::Variables;
use super::{rule_names, statements};
use crate::program::EncodingRecord;
use crate::source::{Atom, Declaration, Keyword, Literal, Source, SourceFile, StatementKind};

/// Nobody tells which files are the instance. The encoding is taken to be the files that have a rule over undecided
/// predicates and variables, so an instance may bring ground constraints, and rules that only derive facts.
pub fn encoding_record(source: &Source, undecided: &Undecided) -> EncodingRecord {
    let has_search = |file: &SourceFile, needs_variables: bool| {
        file.statements
            .iter()
            .map(|statement| literals(&statement.kind))
            .any(|literals| {
                let variables = Variables::of(literals.iter().flat_map(|literal| literal.terms()));
                literals.iter().any(|literal| undecided.has(literal))
                    && (!variables.is_empty() || !needs_variables)
            })
    };
    let needs_variables = source.files.iter().any(|file| has_search(file, true));
    let encoding = source
        .files
        .iter()
        .filter(|file| has_search(file, needs_variables));
    let kinds = encoding
        .flat_map(|file| &file.statements)
        .map(|statement| &statement.kind);
    let kinds: Vec<_> = kinds.filter(|kind| is_rule(kind)).collect();
    let heads = kinds
        .iter()
        .filter_map(|kind| statements::head(kind))
        .flat_map(statements::derived);
    let decided_by_search = heads
        .flat_map(Atom::signatures)
        .filter(|signature| undecided.contains(signature));
    EncodingRecord {
        dialect: source.dialect.word(),
        rules: kinds
            .iter()
            .map(|kind| rule_names::digest(kind, &[]))
            .collect(),
        outline: decided_by_search
            .map(|signature| signature.to_string())
            .collect(),
    }
}

/// Whether the statement bears on the answer sets or their costs, and is no fact.
fn is_rule(kind: &StatementKind) -> bool {
    match kind {
        StatementKind::Rule(rule) => !(rule.body.is_empty() && statements::is_normal(&rule.head)),
        StatementKind::Weak { .. } | StatementKind::Optimize { .. } => true,
        StatementKind::Declaration(Declaration::List(keyword, _)) => {
            matches!(keyword, Keyword::Compute | Keyword::Optimize { .. })
        }
        _ => false,
    }
}

fn literals(kind: &StatementKind) -> Vec<&Literal> {
    if is_rule(kind) {
        statements::literals(kind)
    } else {
        Vec::new()
    }
}
