//! The decision sequence behind a model (the paper's `solvecp`), in terms of the program's atoms.

use super::core::{Core, Reason};
use super::lit::{Key, Lit, Table, Var};
use super::translate::Problem;
use crate::program::{Atom, HeadKind, Literal, Program};

pub fn decision_sequence(program: &Program, problem: &Problem, core: &Core) -> Vec<Literal> {
    let assignment = &core.assignment;
    let mut spokesmen = representatives(program, problem);
    let is_atom = |lit: &&Lit| lit.var().index() < problem.atom_vars;
    let mut choices = Vec::new();
    for lit in assignment.trail() {
        if !matches!(
            assignment.reason_of(*lit),
            Reason::Decision | Reason::Flipped
        ) {
            continue;
        }
        // A body has no name. In its place stands an atom's value that settles it, or else what it says of atoms.
        let mut causes = core.clauses.implied_by(!*lit).iter().filter(is_atom);
        if is_atom(&lit) {
            choices.push(*lit);
        } else if let Some(&cause) = causes.find(|&&other| assignment.is_false(other)) {
            choices.push(!cause);
        } else {
            let effects = core.clauses.implied_by(*lit).iter().filter(is_atom);
            choices
                .extend(effects.filter(|&&l| assignment.level_of(l) == assignment.level_of(*lit)));
        }
    }
    let literals = choices.into_iter().filter_map(|lit| {
        let atom = spokesmen[lit.var()].take()?;
        Some(Literal::new(atom, problem.lit(atom.positive()) == lit))
    });
    literals.collect()
}

/// One atom for each variable, picked so that other instances and grounders are likely to pick the same.
fn representatives(program: &Program, problem: &Problem) -> Table<Var, Option<Atom>> {
    let mut chosen = vec![false; program.atom_slots()];
    for rule in program
        .rules
        .iter()
        .filter(|rule| rule.kind == HeadKind::Choice)
    {
        rule.head
            .iter()
            .for_each(|head| chosen[head.index()] = true);
    }
    let demerit = |atom: Atom| {
        let name = program.names.get(atom);
        (
            name.is_none(),
            name.is_some_and(|n| n.starts_with('_')),
            !chosen[atom.index()],
            name,
        )
    };
    let mut best = Table::<Var, Option<Atom>>::new(problem.atom_vars, None);
    for atom in program.atoms() {
        let best = &mut best[problem.lit(atom.positive()).var()];
        if best.is_none_or(|other| demerit(atom) < demerit(other)) {
            *best = Some(atom);
        }
    }
    best
}
