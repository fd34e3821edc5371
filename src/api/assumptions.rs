//! Assumptions on atoms that are given by name.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::error::Error;
use super::inputs;
use crate::program::{Arguments, Literal, Program};

fn predicate(atom: &str) -> (&str, usize) {
    let (name, arguments) = Arguments::of(atom);
    (name, arguments.count())
}

/// The ground program with `assumptions` among its own.
pub fn assumed<'a>(
    inputs::Program { ground, facts, .. }: &'a inputs::Program,
    assumptions: &[(String, bool)],
) -> Result<Cow<'a, Program>, Error> {
    if assumptions.is_empty() {
        return Ok(Cow::Borrowed(ground));
    }
    let mut result = ground.clone();
    // It has no rule.
    let never = result.new_atom();
    let known_facts: Vec<&str> = match facts {
        Some(facts) => facts.iter().map(String::as_str).collect(),
        None => (ground
            .outputs
            .iter()
            .filter(|it| it.condition.is_empty())
            .map(|it| it.text))
        .collect(),
    };
    let always = known_facts.into_iter().map(|fact| (fact, never.negative()));
    let named = ground
        .names
        .iter()
        .map(|(atom, name)| (name, atom.positive()));
    let literals: FxHashMap<&str, Literal> = always.chain(named).collect();
    let predicates: FxHashSet<_> = literals.keys().map(|name| predicate(name)).collect();
    for (atom, holds) in assumptions {
        let literal = match literals.get(atom.as_str()) {
            Some(&literal) => literal,
            None if facts.is_some() && predicates.contains(&predicate(atom)) => never.positive(),
            None => {
                return Err(Error::new(format!(
                    "cannot assume `{atom}`: the ground program does not tell whether it is a hidden fact or false"
                )));
            }
        };
        result
            .assumptions
            .push(if *holds { literal } else { !literal });
    }
    Ok(Cow::Owned(result))
}
