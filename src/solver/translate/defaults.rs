//! What decisions start from: the first value of each variable, and the heuristic statements of `--dom-mod`.

use std::collections::BTreeMap;

use crate::program::{Modifier, Program};
use crate::solver::lit::{Lit, Table, Values, Var};
use crate::solver::options::{DomainDefault, Sign};
use crate::solver::problem::{Directive, Effect, Problem, Term};

/// Atoms start false, bodies true, and costs avoided. Of opposite atoms, the one that is decided first starts false.
pub fn phases(program: &Program, problem: &Problem, sign: Sign) -> Values {
    let mut raised: Vec<_> = program
        .heuristics
        .iter()
        .filter(|h| h.modifier == Modifier::Level && h.bias > 0)
        .collect();
    raised.sort_by_key(|heuristic| heuristic.bias);
    let raised = raised
        .iter()
        .map(|heuristic| problem.lit(heuristic.atom.positive()));
    let mut phases = Values::new(problem.var_count(), sign != Sign::Neg);
    for lit in problem.atoms.iter().rev().copied().chain(raised) {
        phases.set(lit.with_value(sign == Sign::Pos));
    }
    if sign == Sign::Asp {
        problem
            .objective
            .costs()
            .rev()
            .for_each(|cost| phases.set(!cost.lit));
    }
    phases
}

/// A variable that the program has a statement of its own for is left alone.
pub fn add_directives(
    problem: &mut Problem,
    domain: DomainDefault,
    costs: &BTreeMap<i32, Vec<Term>>,
    on_loops: &[Lit],
) {
    let mut is_taken = Table::<Var, _>::new(problem.var_count(), false);
    is_taken[Lit::TRUE.var()] = true;
    problem
        .directives
        .iter()
        .for_each(|own| is_taken[own.target.var()] = true);
    // A variable has the levels of all its classes, and the literal of the narrowest.
    let mut members: BTreeMap<Var, (i16, Option<Lit>)> = BTreeMap::new();
    for mut class in classes(problem, domain.scope, costs, on_loops) {
        class.sort_by_key(|(lit, _)| lit.var());
        for group in class.chunk_by(|a, b| a.0.var() == b.0.var()) {
            let (lit, level) = group[0];
            let member = members.entry(lit.var()).or_default();
            // Of two opposite atoms neither value is the smaller.
            *member = (
                member.0 + level,
                group.iter().all(|other| other.0 == lit).then_some(lit),
            );
        }
    }
    for (var, (level, lit)) in members.into_iter().filter(|(var, _)| !is_taken[*var]) {
        let sign = |value| Effect::Sign(lit.map(|lit| value == lit.is_positive()));
        let effects = match domain.modifier {
            1 => vec![Effect::Level(level)],
            2 => vec![sign(true)],
            3 => vec![Effect::Level(level), sign(true)],
            4 => vec![sign(false)],
            5 => vec![Effect::Level(level), sign(false)],
            6 => vec![Effect::Init(100 * level)],
            _ => vec![Effect::Factor(
                2 + i16::from(level > 3) + i16::from(level > 15),
            )],
        };
        problem
            .directives
            .extend(effects.into_iter().map(|effect| Directive {
                atom: None,
                target: var.lit(true),
                condition: Lit::TRUE,
                priority: 0,
                effect,
            }));
    }
}

/// The literals of each class in `scope`, with clasp's levels. The widest class comes first.
fn classes(
    problem: &Problem,
    scope: u8,
    costs: &BTreeMap<i32, Vec<Term>>,
    on_loops: &[Lit],
) -> Vec<Vec<(Lit, i16)>> {
    let at = |level: i16, lits: &[Lit]| Vec::from_iter(lits.iter().map(|&lit| (lit, level)));
    if scope == 0 {
        return vec![at(1, &problem.atoms)];
    }
    // Each lower priority or weight comes a level later.
    let mut costly = Vec::new();
    for (priority, terms) in costs {
        let terms = terms.iter().filter(|term| term.1 != 0);
        costly.extend(
            terms.map(|&(lit, weight)| ((priority, weight.abs()), lit.with_value(weight > 0))),
        );
    }
    costly.sort_by(|a, b| b.cmp(a));
    let levels = (4..16).rev().chain(std::iter::repeat(4));
    let costly = costly.chunk_by(|a, b| a.0 == b.0).zip(levels);
    let (mut on_cycles, mut heads) = (Vec::new(), Vec::new());
    for cycle in &problem.head_cycles {
        on_cycles.extend(&cycle.atoms);
        let disjunctions = cycle.rules.iter().filter(|rule| rule.heads.len() > 1);
        heads.extend(
            disjunctions
                .flat_map(|rule| &rule.heads)
                .map(|&head| cycle.atoms[head as usize]),
        );
    }
    let all = [
        (DomainDefault::SHOWN, at(16, &problem.outputs)),
        (
            DomainDefault::IN_COSTS,
            costly
                .flat_map(|(group, level)| group.iter().map(move |it| (it.1, level)))
                .collect(),
        ),
        (DomainDefault::IN_DISJUNCTIONS, at(3, &heads)),
        (DomainDefault::ON_HEAD_CYCLES, at(2, &on_cycles)),
        (DomainDefault::ON_LOOPS, at(1, on_loops)),
    ];
    all.into_iter()
        .filter(|(class, _)| scope & class != 0)
        .map(|(_, lits)| lits)
        .collect()
}
