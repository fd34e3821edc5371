//! Owners and names for the auxiliary atoms that are no mere definitions, such as those in a disjunctive head.
//!
//! Their definitions can be cyclic, so the digest of one covers what lies a fixed number of steps below it.

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::definitions::{Definitions, Status};
use super::names::Role;
use super::ownership::{Ownership, ScopeId};
use super::symbols::Symbol;
use crate::program::{Atom, Body, Literal, Rule};

const DIGEST_STEPS: usize = 8;

/// The pinned atoms that rules define, each with its scope and name.
pub fn name_all(
    definitions: &Definitions<'_>,
    ownership: &Ownership<'_>,
) -> FxHashMap<Atom, (ScopeId, String)> {
    let is_pinned = |atom: &Atom| {
        definitions.status(*atom) == Status::Pinned && definitions.rules(*atom).len() > 0
    };
    let pinned: Vec<_> = definitions.ground.atoms().filter(is_pinned).collect();
    if pinned.is_empty() {
        return FxHashMap::default();
    }
    let (scopes, digests) = (scopes(definitions, ownership), digests(definitions));
    let name = |atom: Atom| {
        let (scope, role) = ownership.role(atom, scopes[atom.index()].unwrap_or(ScopeId::SHARED));
        let name = match role {
            Role::Unknown => ownership.scope(scope).name_by_digest(digests[atom.index()]),
            role => ownership.scope(scope).name(role),
        };
        (atom, (scope, name))
    };
    pinned.into_iter().map(name).collect()
}

pub fn atoms_of(rule: Rule<'_>) -> impl Iterator<Item = Atom> {
    rule.head
        .iter()
        .copied()
        .chain(rule.body.literals.iter().map(|literal| literal.atom()))
}

/// Spreads each scope from its marked rules. An atom that several reach goes to the first by name.
fn scopes(definitions: &Definitions<'_>, ownership: &Ownership<'_>) -> Vec<Option<ScopeId>> {
    let rules = definitions.ground.rules.iter();
    let mut marked: Vec<_> = rules
        .filter_map(|rule| Some((ownership.of_rule(rule)?, rule)))
        .collect();
    marked.sort_by_cached_key(|(scope, _)| ownership.scope(*scope).name(Role::Truth(true)));
    let mut scopes = vec![None; definitions.ground.atom_slots()];
    for (scope, rule) in marked {
        let mut waiting: Vec<_> = atoms_of(rule).collect();
        while let Some(atom) = waiting.pop() {
            if definitions.is_auxiliary(atom) && scopes[atom.index()].is_none() {
                scopes[atom.index()] = Some(scope);
                waiting.extend(definitions.rules(atom).flat_map(atoms_of));
            }
        }
    }
    scopes
}

fn digests(definitions: &Definitions<'_>) -> Vec<u64> {
    let mut digests = vec![0; definitions.ground.atom_slots()];
    let mut open = Vec::new();
    for atom in definitions.ground.atoms() {
        match (definitions.status(atom), definitions.symbols.get(atom)) {
            (Status::User, Symbol::User(name)) => digests[atom.index()] = xxh3_64(name.as_bytes()),
            (Status::User, _) => {
                digests[atom.index()] = definitions.inherited(atom).map_or(0, |it| it.digest)
            }
            (Status::Defined | Status::Pinned, _) => open.push(atom),
            _ => {}
        }
    }
    for _ in 0..DIGEST_STEPS {
        let digest = |&atom: &Atom| {
            of_set(
                definitions
                    .bodies(atom)
                    .filter_map(|body| of_body(definitions, &digests, body))
                    .collect(),
            )
        };
        let next: Vec<_> = open.iter().map(digest).collect();
        open.iter()
            .zip(next)
            .for_each(|(atom, digest)| digests[atom.index()] = digest);
    }
    digests
}

/// `None` for a conjunction that cannot hold.
fn of_body(definitions: &Definitions<'_>, digests: &[u64], body: Body<'_>) -> Option<u64> {
    let terms = body
        .terms()
        .map(|(literal, weight)| (definitions.resolve(literal), i64::from(weight)));
    let weight_of = |truth| {
        terms
            .clone()
            .filter(|&(literal, _)| definitions.truth(literal) == Some(truth))
            .map(|(_, weight)| weight)
            .sum::<i64>()
    };
    if body.bound.is_none() && weight_of(false) > 0 {
        return None;
    }
    let of_term = |(literal, weight): (Literal, i64)| {
        of_list(&[
            digests[literal.atom().index()],
            literal.is_positive().into(),
            weight as u64,
        ])
    };
    let open = terms
        .clone()
        .filter(|&(literal, _)| definitions.truth(literal).is_none());
    let mut parts: Vec<_> = open.map(of_term).collect();
    parts.sort_unstable();
    match body.bound {
        Some(bound) => parts.push((i64::from(bound) - weight_of(true)) as u64),
        None => parts.dedup(),
    }
    Some(of_list(&parts))
}

fn of_set(mut parts: Vec<u64>) -> u64 {
    parts.sort_unstable();
    parts.dedup();
    of_list(&parts)
}

fn of_list(parts: &[u64]) -> u64 {
    xxh3_64(
        &parts
            .iter()
            .flat_map(|part| part.to_le_bytes())
            .collect::<Vec<_>>(),
    )
}
