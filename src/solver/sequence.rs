//! The decision sequence behind a model (the paper's `solvecp`), in terms of the program's atoms.

use super::lit::{Lit, Table, Var};
use super::problem::Problem;
use super::propagate::Propagation;
use super::trail::Reason;
use crate::program::{Atom, Literal, Program};

/// The decisions behind the model in `state`, on the variables of atoms.
pub fn choices(problem: &Problem, state: &Propagation) -> Vec<Lit> {
    let assignment = &state.assignment;
    let is_atom = |lit: &&Lit| problem.has_atom(lit.var());
    let mut choices = Vec::new();
    for lit in assignment.trail() {
        if !matches!(
            assignment.reason_of(*lit),
            Reason::Decision | Reason::Flipped
        ) {
            continue;
        }
        // A body has no name. In its place stands an atom's value that settles it, or else what it says of atoms.
        let mut causes = state.clauses.implied_by(!*lit).iter().filter(is_atom);
        if is_atom(&lit) {
            choices.push(*lit);
        } else if let Some(&cause) = causes.find(|&&other| assignment.is_false(other)) {
            choices.push(!cause);
        } else {
            let effects = state.clauses.implied_by(*lit).iter().filter(is_atom);
            choices
                .extend(effects.filter(|&&l| assignment.level_of(l) == assignment.level_of(*lit)));
        }
    }
    choices
}

pub fn decision_sequence(program: &Program, problem: &Problem, choices: &[Lit]) -> Vec<Literal> {
    let mut atoms = representatives(program, problem);
    let literals = choices.iter().filter_map(|&lit| {
        let atom = atoms[lit.var()].take()?;
        Some(Literal::new(atom, problem.lit(atom.positive()) == lit))
    });
    literals.collect()
}

/// One atom for each variable, picked so that other instances and grounders are likely to pick the same.
fn representatives(program: &Program, problem: &Problem) -> Table<Var, Option<Atom>> {
    let mut chosen = vec![false; program.atom_slots()];
    problem
        .guesses
        .iter()
        .for_each(|guess| chosen[guess.index()] = true);
    let rank = |atom: Atom| {
        let name = program.names.get(atom);
        (
            name.is_none(),
            !program.names.is_users(atom),
            !chosen[atom.index()],
            name,
        )
    };
    let mut best = Table::<Var, Option<Atom>>::new(problem.var_count(), None);
    for atom in program.atoms() {
        let best = &mut best[problem.lit(atom.positive()).var()];
        if best.is_none_or(|other| rank(atom) < rank(other)) {
            *best = Some(atom);
        }
    }
    best
}
