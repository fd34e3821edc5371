//! The atoms that a program guesses. The others follow from them.

use super::graph::{Lists, components};
use super::{Atom, HeadKind, Program};

/// The heads of choices and disjunctions or, in a program without any, of rules on a cycle through their own negative body.
pub fn guesses(program: &Program) -> Vec<Atom> {
    let mut is_guessed = vec![false; program.atom_slots()];
    let rules = program.rules.iter();
    let choices = rules.filter(|rule| rule.kind == HeadKind::Choice || rule.head.len() > 1);
    (choices.flat_map(|rule| rule.head)).for_each(|head| is_guessed[head.index()] = true);
    if !is_guessed.contains(&true) {
        let edges = || {
            program.rules.iter().flat_map(|rule| {
                let body = rule.body.literals.iter();
                body.filter_map(move |literal| Some((rule.head.first()?.index(), literal)))
            })
        };
        let component = components(&Lists::build(program.atom_slots(), |emit| {
            edges().for_each(|(head, literal)| emit(head, literal.atom().number()));
        }));
        for (head, literal) in edges().filter(|(_, literal)| !literal.is_positive()) {
            is_guessed[head] |= component[head] == component[literal.atom().index()];
        }
    }
    program
        .atoms()
        .filter(|atom| is_guessed[atom.index()])
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::Body;

    #[test]
    fn a_cycle_through_negation_is_a_guess_where_no_rule_chooses() {
        let mut program = Program::default();
        let [here, there, elsewhere, gone, derived] = [(); 5].map(|()| program.new_atom());
        for (head, literal) in [
            (here, elsewhere.negative()),
            (there, gone.negative()),
            (elsewhere, there.positive()),
            (gone, here.positive()),
            (derived, here.negative()),
        ] {
            program.rules.push(
                HeadKind::Disjunction,
                &[head],
                Body::conjunction(&[literal]),
            );
        }
        assert_eq!(guesses(&program), [here, there]);
        program
            .rules
            .push(HeadKind::Choice, &[gone], Body::conjunction(&[]));
        assert_eq!(guesses(&program), [gone]);
    }
}
