//! Which declared atoms are external, as clasp decides it.
//!
//! An atom with a rule is no longer external, but a rule that cannot derive it does not count. Such rules are
//! rewritten here, so that everything later only needs to ask whether an atom is in a head.

use rustc_hash::FxHashSet;

use super::{Atom, ExternalValue, HeadKind, Program, Rule, Rules};

impl Program {
    /// `is_external` tells which atoms earlier steps have left external.
    pub(crate) fn settle_externals(&mut self, is_external: impl Fn(Atom) -> bool) {
        let mut released = FxHashSet::default();
        self.externals.retain(|external| match external.value {
            ExternalValue::Release => released.insert(external.atom),
            _ => !released.contains(&external.atom),
        });
        let declared: FxHashSet<_> = self
            .externals
            .iter()
            .map(|external| external.atom)
            .collect();
        let defines_one = |rule: Rule<'_>| {
            rule.head
                .iter()
                .any(|atom| declared.contains(atom) || is_external(*atom))
        };
        if !self.rules.iter().any(defines_one) {
            return;
        }
        let mut rules = Rules::default();
        for rule in self.rules.iter() {
            if defines_one(rule) {
                push_what_can_derive(rule, &mut rules);
            } else {
                rules.push(rule.kind, rule.head, rule.body);
            }
        }
        self.rules = rules;
    }
}

fn push_what_can_derive(Rule { kind, head, body }: Rule<'_>, rules: &mut Rules) {
    let spare = body
        .terms()
        .map(|(_, weight)| i64::from(weight))
        .sum::<i64>()
        - body.threshold();
    let needed = body
        .terms()
        .filter(|&(_, weight)| i64::from(weight) > spare);
    let needed: FxHashSet<_> = needed.map(|(literal, _)| literal).collect();
    let never_applies = spare < 0 || needed.iter().any(|&literal| needed.contains(&!literal));
    let always_holds =
        kind == HeadKind::Disjunction && head.iter().any(|atom| needed.contains(&atom.positive()));
    if !never_applies && !always_holds {
        let mut head = head.to_vec();
        head.retain(|atom| {
            !needed.contains(&atom.positive()) && !needed.contains(&atom.negative())
        });
        rules.push(kind, &head, body);
    }
}
