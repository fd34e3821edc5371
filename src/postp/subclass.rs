//! The paper's `σ`: an instance's subclass, from the facts and constants that `%@subclass` lists.

use std::collections::BTreeSet;

use super::symbols::{Entry, Symbol, Symbols, predicate, values};
use crate::augment::{Marker, is_subclass_predicate};
use crate::program::{Body, HeadKind, Literal, Program, Term};
use crate::source::{Diagnostic, Source, SubclassItem};

/// The label, such as `maxtime(26),size=4`, and a complaint about each item that matches nothing.
pub fn label(
    source: &Source,
    ground: &Program,
    symbols: &Symbols<'_>,
) -> (Option<String>, Vec<Diagnostic>) {
    let mut is_fact = vec![false; ground.atom_slots()];
    for rule in ground
        .rules
        .iter()
        .filter(|rule| rule.kind == HeadKind::Disjunction && rule.body == Body::conjunction(&[]))
    {
        if let [atom] = rule.head {
            is_fact[atom.index()] = true;
        }
    }
    let holds = |condition: &[Literal]| {
        condition
            .iter()
            .all(|literal| literal.is_positive() && is_fact[literal.atom().index()])
    };
    let (mut parts, mut is_matched) = (BTreeSet::new(), vec![false; source.subclass.len()]);
    for (entry, _) in symbols.entries().filter(|(_, condition)| holds(condition)) {
        for (item, is_matched) in source.subclass.iter().zip(&mut is_matched) {
            if let Some(part) = part(item, &entry, symbols) {
                parts.insert(part);
                *is_matched = true;
            }
        }
    }
    let unmatched = source
        .subclass
        .iter()
        .zip(is_matched)
        .filter(|(_, is_matched)| !is_matched);
    let complaints = unmatched.map(|(item, _)| {
        let (name, what) = match item.arity {
            Some(arity) => (format!("{}/{arity}", item.name), "no such fact"),
            None => (item.name.clone(), "no fact and no constant of that name"),
        };
        source.diagnostic(
            item.position,
            format!("`%@subclass {name}` matches nothing: the program has {what}"),
        )
    });
    (
        (!parts.is_empty()).then(|| Vec::from_iter(parts).join(",")),
        complaints.collect(),
    )
}

fn part(item: &SubclassItem, entry: &Entry<'_>, symbols: &Symbols<'_>) -> Option<String> {
    match *entry {
        Entry::Atom { name, .. } if predicate(name) == item.name => {
            is_subclass_predicate(item, &item.name, Term::split(name).arguments.len())
                .then(|| name.to_owned())
        }
        Entry::Other(Symbol::Marker(index, text)) if item.arity.is_none() => {
            match &symbols.legend.markers[index as usize] {
                Marker::Constant(name) if *name == item.name => values(text)
                    .next()
                    .filter(|value| *value != name)
                    .map(|value| format!("{name}={value}")),
                _ => None,
            }
        }
        _ => None,
    }
}
