//! Brings the output of clingo 6 and gringo 3 to the shapes of gringo 5's, in which roles are recognised.

use super::symbols::{Kind, Symbols};
use crate::augment::Legend;
use crate::program::{Body, HeadKind, Output, Program, Rules};

/// Facts leave conjunctions, a sum of one literal becomes that literal, and each other sum gets an atom to itself.
pub fn reshape_as_gringo_5(ground: &mut Program, legend: &Legend) {
    let symbols = Symbols::of(ground, legend);
    let is_auxiliary: Vec<_> = [false]
        .into_iter()
        .chain(
            ground
                .atoms()
                .map(|atom| symbols.kind(atom) == Kind::Auxiliary),
        )
        .collect();
    let (mut is_fact, mut rule_counts) = (
        vec![false; ground.atom_slots()],
        vec![0_u32; ground.atom_slots()],
    );
    for rule in ground.rules.iter() {
        if let (HeadKind::Disjunction, [head]) = (rule.kind, rule.head) {
            is_fact[head.index()] |= rule.body.threshold() <= 0;
            rule_counts[head.index()] += 1;
        }
    }
    let (old, mut new, mut literals) = (
        std::mem::take(&mut ground.rules),
        Rules::default(),
        Vec::new(),
    );
    for rule in old.iter() {
        let is_definition = rule.kind == HeadKind::Disjunction
            && matches!(rule.head, [head] if is_auxiliary[head.index()]);
        let body = match rule.body.bound {
            _ if !is_definition => rule.body,
            None => {
                literals.clear();
                let all = rule.body.literals.iter();
                literals.extend(
                    all.filter(|literal| {
                        !(literal.is_positive() && is_fact[literal.atom().index()])
                    }),
                );
                Body::conjunction(&literals)
            }
            Some(bound) if matches!(rule.body.weights, [only] if (1..=*only).contains(&bound)) => {
                Body::conjunction(rule.body.literals)
            }
            Some(_) if rule_counts[rule.head[0].index()] > 1 => {
                let reached = ground.new_atom();
                new.push(HeadKind::Disjunction, &[reached], rule.body);
                literals = vec![reached.positive()];
                Body::conjunction(&literals)
            }
            Some(_) => rule.body,
        };
        new.push(rule.kind, rule.head, body);
    }
    ground.rules = new;
}

/// Where gringo 3 shows the copy of an atom, that atom becomes a shown term.
pub fn show_copies(ground: &mut Program, legend: &Legend) {
    let stem = legend.copy_of("");
    for Output { text, condition } in std::mem::take(&mut ground.outputs).iter() {
        if text.trim_start_matches('-').starts_with(&stem) {
            let term = format!("{}({})", legend.prefix, text.replacen(&stem, "", 1));
            ground.outputs.push(&term, condition);
        } else {
            ground.outputs.push(text, condition);
        }
    }
}
