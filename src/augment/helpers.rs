//! The rules beside a streamliner's constraints. They get no guard, so they may only define predicates of their own: then
//! each answer set of the program extends to them in exactly one way.

use std::collections::BTreeSet;

use super::scripts::Scripts;
use super::statements;
use super::undecided::Undecided;
use crate::source::{
    Atom, Declaration, Head, Literal, LiteralKind, Position, Signature, Source, SourceError,
    SourceFile, Statement, StatementKind, Term,
};

/// Refuses what could change the answer sets in the files from `first_new` on, and gives their helper predicates.
pub fn check(
    source: &Source,
    own_files: usize,
    first_new: usize,
) -> Result<BTreeSet<Signature>, SourceError> {
    let (own, tried) = source.files.split_at(own_files);
    let mut taken: BTreeSet<_> = kinds(own).flat_map(mentioned_by).map(unsigned).collect();
    if source.is_incremental() {
        taken.extend(Atom::new("query", vec![Term::Anonymous]).signatures());
    }
    let ground = source.ground.iter().map(|file| file.text.as_str());
    let unparsed: Vec<_> = kinds(own).flat_map(verbatim).chain(ground).collect();
    let (open, scripts) = (Undecided::among(kinds(tried)), Scripts::of(source, &[]));
    let fault_of_helper = |helper: &Signature| {
        if taken.contains(&unsigned(helper.clone()))
            || unparsed.iter().any(|text| has_word(text, &helper.name))
        {
            Some(format!(
                "this would redefine `{helper}`, a predicate of the program; a streamliner's helper needs a name of its own"
            ))
        } else if helper.negated {
            Some("a streamliner's helper cannot be strongly negated".to_owned())
        } else {
            open.contains(helper).then(|| {
                format!("the helper `{helper}` must follow from the program's atoms, but it depends on a choice or on recursion through `not` or an aggregate")
            })
        }
    };
    let fault = |kind: &StatementKind| match kind {
        StatementKind::Program { .. } | StatementKind::Defined(_) => None,
        StatementKind::Const { name, .. } => {
            let uses = |file: &SourceFile| has_word(&file.one_line(0..file.text.len()), name);
            (own.iter().any(uses)).then(|| {
                format!("this would change `{name}` in the program; a streamliner's constant needs a name of its own")
            })
        }
        _ if !verbatim(kind).is_empty() => Some(ONLY_DEFINITIONS.to_owned()),
        _ if source.has(|it| matches!(it, StatementKind::Script { .. }))
            && scripts.are_called_by(kind) =>
        {
            Some("a streamliner cannot call a script's function, which may have state".to_owned())
        }
        _ if statements::is_constraint(kind) => None,
        _ => {
            let is_normal = statements::head(kind).is_none_or(statements::is_normal);
            let helpers = statements::defined(kind);
            let is_definition = is_normal && !helpers.is_empty();
            (!is_definition)
                .then(|| ONLY_DEFINITIONS.to_owned())
                .or_else(|| helpers.iter().find_map(fault_of_helper))
        }
    };
    for (file, text) in source.files.iter().enumerate().skip(first_new) {
        for statement in &text.statements {
            if let Some(message) = fault(&statement.kind) {
                let offset = start_of_fault(text, statement, fault_of_helper);
                return Err(source.diagnostic(Position { file, offset }, message).into());
            }
        }
    }
    Ok(kinds(&source.files[first_new..])
        .flat_map(statements::defined)
        .collect())
}

const ONLY_DEFINITIONS: &str = "a streamliner may only have integrity constraints, and rules with one atom as their head that define its helpers; theory atoms, choices, costs and directives other than #const and #program could change the answers";

/// A run of facts is one statement, and any of them may be at fault.
fn start_of_fault(
    file: &SourceFile,
    statement: &Statement,
    fault: impl Fn(&Signature) -> Option<String>,
) -> usize {
    let StatementKind::Facts(signatures) = &statement.kind else {
        return statement.span.start;
    };
    let faulty = signatures.iter().find(|it| fault(it).is_some());
    let mut facts = file.fact_spans(statement);
    let first = facts.find(|span| {
        let name = file.text[span.clone()]
            .split('(')
            .next()
            .unwrap_or_default();
        faulty.is_some_and(|it| name.trim().trim_start_matches('-') == it.name)
    });
    first.unwrap_or(statement.span.clone()).start
}

fn kinds(files: &[SourceFile]) -> impl Iterator<Item = &StatementKind> {
    let statements = files.iter().flat_map(|file| &file.statements);
    statements.map(|statement| &statement.kind)
}

fn unsigned(signature: Signature) -> Signature {
    Signature {
        negated: false,
        ..signature
    }
}

fn has_word(text: &str, word: &str) -> bool {
    let mut words = text.split(|letter: char| !letter.is_alphanumeric() && !"_'".contains(letter));
    words.any(|other| other == word)
}

/// The statement's theory atoms, which are not parsed.
fn verbatim(kind: &StatementKind) -> Vec<&str> {
    let literals = statements::literals(kind).into_iter();
    let mut texts = Vec::from_iter(literals.filter_map(|literal| match &literal.kind {
        LiteralKind::Verbatim(text) => Some(text.as_str()),
        _ => None,
    }));
    if let Some(Head::Verbatim(text)) = statements::head(kind) {
        texts.push(text);
    }
    texts
}

fn mentioned_by(kind: &StatementKind) -> Vec<Signature> {
    use StatementKind as Kind;
    let (mut literals, mut target) = (statements::literals(kind), None);
    match kind {
        Kind::Facts(signatures) => return signatures.clone(),
        Kind::ShowSignature(Some(signature))
        | Kind::ProjectSignature(signature)
        | Kind::Declaration(Declaration::Predicate(_, signature)) => {
            return vec![signature.clone()];
        }
        Kind::Heuristic { atom, .. } => target = Some(atom),
        Kind::External { atom, body, .. } | Kind::ProjectAtom { atom, body } => {
            literals.extend(body.iter().flat_map(statements::inner));
            target = Some(atom);
        }
        Kind::Declaration(Declaration::List(_, elements)) => {
            literals.extend((elements.iter()).flat_map(|it| it.literal.iter().chain(&it.condition)))
        }
        _ => {}
    }
    let atoms = literals.into_iter().filter_map(Literal::atom).chain(target);
    atoms.flat_map(Atom::signatures).collect()
}

/// The predicates that these statements depend on through the rules in `files`.
pub fn needed_by<'a>(
    statements: impl Iterator<Item = &'a Statement>,
    files: &[SourceFile],
) -> BTreeSet<Signature> {
    let mut waiting = Vec::from_iter(statements.flat_map(|it| mentioned_by(&it.kind)));
    let mut needed = BTreeSet::new();
    while let Some(predicate) = waiting.pop() {
        if needed.insert(predicate.clone()) {
            let rules = kinds(files).filter(|kind| statements::defined(kind).contains(&predicate));
            waiting.extend(rules.flat_map(mentioned_by));
        }
    }
    needed
}
