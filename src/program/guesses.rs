//! The atoms that a program guesses. The others follow from them.

use rustc_hash::FxHashSet;

use super::{Atom, HeadKind, Program};

/// The heads of choices and disjunctions or, in a program without any, the atoms that block each other.
pub fn guesses(program: &Program) -> Vec<Atom> {
    let mut is_guessed = vec![false; program.atom_slots()];
    let rules = program
        .rules
        .iter()
        .filter(|rule| rule.kind == HeadKind::Choice || rule.head.len() > 1);
    rules
        .flat_map(|rule| rule.head)
        .for_each(|head| is_guessed[head.index()] = true);
    if !is_guessed.contains(&true) {
        let blocks = || {
            program.rules.iter().flat_map(|rule| {
                let blockers = rule
                    .body
                    .literals
                    .iter()
                    .filter(|literal| !literal.is_positive());
                blockers.flat_map(move |literal| {
                    rule.head.iter().map(move |&head| (literal.atom(), head))
                })
            })
        };
        let all: FxHashSet<_> = blocks().collect();
        blocks()
            .for_each(|(blocker, head)| is_guessed[head.index()] |= all.contains(&(head, blocker)));
    }
    program
        .atoms()
        .filter(|atom| is_guessed[atom.index()])
        .collect()
}
