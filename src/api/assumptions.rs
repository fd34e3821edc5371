//! Assumptions on atoms that are given by name.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::error::Error;
use crate::program::{Arguments, Atom, Literal, Program};

fn predicate(atom: &str) -> (&str, usize) {
    let (name, arguments) = Arguments::of(atom);
    (name, arguments.count())
}

/// `program` with `assumptions` among its own.
pub fn assumed<'a>(
    program: &'a Program,
    assumptions: &[(String, bool)],
) -> Result<Cow<'a, Program>, Error> {
    if assumptions.is_empty() {
        return Ok(Cow::Borrowed(program));
    }
    let mut result = program.clone();
    // It has no rule.
    let never = result.new_atom();
    let facts = program.outputs.iter().filter(|it| it.condition.is_empty());
    let facts = facts.map(|output| (output.text, never.negative()));
    let named = program.names.iter();
    let named = named.map(|(atom, name): (Atom, _)| (name, atom.positive()));
    let literals: FxHashMap<&str, Literal> = facts.chain(named).collect();
    let predicates: FxHashSet<_> = literals.keys().map(|name| predicate(name)).collect();
    for (atom, holds) in assumptions {
        let literal = match literals.get(atom.as_str()) {
            Some(&literal) => literal,
            None if predicates.contains(&predicate(atom)) => never.positive(),
            // It may be a fact or false: the grounder leaves no trace of either.
            None => {
                return Err(Error::new(format!(
                    "cannot assume `{atom}`: the program neither decides nor shows an atom of this predicate"
                )));
            }
        };
        result
            .assumptions
            .push(if *holds { literal } else { !literal });
    }
    Ok(Cow::Owned(result))
}
