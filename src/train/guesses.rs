//! The atoms that a program guesses. The others follow from them, so advice on these is enough.

use crate::postp::AUXILIARY_PREFIX;
use crate::program::graph::{Lists, components};
use crate::program::{Atom, HeadKind, Program};

/// The user's atoms that a rule chooses, or that depend on themselves through a negation.
pub fn guesses(program: &Program) -> Vec<Atom> {
    let slots = program.atom_slots();
    let successors = Lists::build(slots, |emit| {
        for rule in program.rules.iter() {
            if let (HeadKind::Disjunction, [head]) = (rule.kind, rule.head) {
                rule.body
                    .literals
                    .iter()
                    .for_each(|literal| emit(head.index(), literal.atom().number()));
            }
        }
    });
    let component = components(&successors);
    let mut is_guess = vec![false; slots];
    for rule in program.rules.iter() {
        let is_choice = rule.kind == HeadKind::Choice || rule.head.len() > 1;
        for head in rule.head {
            let mut negated = rule
                .body
                .literals
                .iter()
                .filter(|literal| !literal.is_positive());
            is_guess[head.index()] |= is_choice
                || negated
                    .any(|literal| component[literal.atom().index()] == component[head.index()]);
        }
    }
    let guessed = program
        .names
        .iter()
        .filter(|(atom, name)| is_guess[atom.index()] && !name.starts_with(AUXILIARY_PREFIX));
    guessed.map(|(atom, _)| atom).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::Body;

    #[test]
    fn choices_and_even_loops_are_guesses_but_definitions_are_not() {
        let mut program = Program::default();
        let [chosen, on, off, derived] = ["chosen", "on", "off", "derived"].map(|name| {
            let atom = program.new_atom();
            program.names.set(atom, name);
            atom
        });
        program
            .rules
            .push(HeadKind::Choice, &[chosen], Body::conjunction(&[]));
        for (head, negated) in [(on, off), (off, on), (derived, on)] {
            program.rules.push(
                HeadKind::Disjunction,
                &[head],
                Body::conjunction(&[!negated.positive()]),
            );
        }
        assert_eq!(guesses(&program), [chosen, on, off]);
    }
}
