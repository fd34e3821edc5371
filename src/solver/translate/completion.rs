//! Clark's completion: an atom holds if a rule derives it, and only if a rule supports it.

use super::circuit::Circuit;
use super::dependencies::Dependencies;
use crate::program::{Atom, Body, HeadKind, Literal, Program, Rule};
use crate::solver::halt::Halt;
use crate::solver::lit::{Lit, Var};

/// A longer disjunction is shifted through chains of gates, which keeps it linear in size.
const DIRECT_SHIFT_LIMIT: usize = 8;

/// In the circuit, an atom's variable has the atom's number.
pub fn lit_of(literal: Literal) -> Lit {
    Var::new(literal.atom().index()).lit(literal.is_positive())
}

/// A rule that can found an atom on a loop, provided that `condition` holds.
#[derive(Clone, Copy, Debug)]
pub struct LoopRule {
    pub head: Atom,
    pub rule: u32,
    pub condition: Lit,
}

/// Where an atom's supports are collected until its last rule has been seen.
#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    start: u32,
    filled: u32,
    count: u32,
    chosen: bool,
}

struct Completion<'a> {
    dependencies: &'a Dependencies,
    circuit: Circuit,
    slots: Vec<Slot>,
    /// Each support, and whether it forces the atom.
    supports: Vec<(Lit, bool)>,
    loop_rules: Vec<LoopRule>,
}

/// Adds the rules to `circuit`. Those of the `closed` atoms that have no rule are false.
pub fn complete(
    program: &Program,
    dependencies: &Dependencies,
    circuit: Circuit,
    closed: impl Iterator<Item = Atom>,
    halt: &Halt,
) -> (Circuit, Vec<LoopRule>) {
    let mut slots = vec![Slot::default(); program.atom_slots()];
    for head in program.rules.iter().flat_map(|rule| rule.head) {
        slots[head.index()].count += 1;
    }
    let mut total = 0;
    for slot in &mut slots {
        slot.start = total;
        total += slot.count;
    }
    let mut completion = Completion {
        dependencies,
        circuit,
        slots,
        supports: vec![(Lit::FALSE, false); total as usize],
        loop_rules: Vec::new(),
    };
    for atom in closed.filter(|atom| completion.slots[atom.index()].count == 0) {
        completion.circuit.forbid([lit_of(atom.positive())]);
    }
    for (index, rule) in program
        .rules
        .iter()
        .enumerate()
        .take_while(|_| !halt.is_raised())
    {
        completion.add_rule(index as u32, rule);
    }
    (completion.circuit, completion.loop_rules)
}

impl Completion<'_> {
    fn add_rule(&mut self, index: u32, rule: Rule<'_>) {
        match (rule.kind, rule.head) {
            (HeadKind::Choice, []) => {}
            (HeadKind::Disjunction, []) if rule.body.bound.is_none() => {
                let body = rule.body.literals.iter().map(|&l| lit_of(l));
                self.circuit.forbid(body);
            }
            (HeadKind::Choice, heads) | (HeadKind::Disjunction, heads @ [_]) => {
                let body = self.body(rule.body);
                for &head in heads {
                    self.support(head, body, rule.kind == HeadKind::Disjunction);
                    self.found(head, index, body);
                }
            }
            (HeadKind::Disjunction, _) => self.add_disjunction(index, rule),
        }
    }

    fn body(&mut self, body: Body<'_>) -> Lit {
        match body.bound {
            None => self.circuit.and(body.literals.iter().map(|&l| lit_of(l))),
            Some(bound) => self.circuit.sum(
                body.terms().map(|(l, w)| (lit_of(l), w.into())).collect(),
                bound.into(),
            ),
        }
    }

    /// A disjunction supports a head when no other head holds. On a head cycle, though, it can found several heads at once.
    fn add_disjunction(&mut self, index: u32, rule: Rule<'_>) {
        let dependencies = self.dependencies;
        let body = self.body(rule.body);
        let mut heads = rule.head.to_vec();
        heads.sort_unstable_by_key(|&head| (dependencies.component(head), head));
        heads.dedup_by(|repeated, kept| {
            self.slots[kept.index()].count -= u32::from(repeated == kept);
            repeated == kept
        });
        let absent: Vec<_> = heads.iter().map(|head| lit_of(head.negative())).collect();
        self.circuit.forbid(absent.iter().copied().chain([body]));
        let chains = (heads.len() > DIRECT_SHIFT_LIMIT).then(|| {
            let before = self.chain(absent.iter());
            (before, self.chain(absent.iter().rev()))
        });
        let none_outside = |circuit: &mut Circuit, start: usize, end: usize| match &chains {
            Some((before, after)) => circuit.and([body, before[start], after[absent.len() - end]]),
            None => {
                let others = absent[..start].iter().chain(&absent[end..]);
                circuit.and(others.copied().chain([body]))
            }
        };
        let mut start = 0;
        for group in heads.chunk_by(|&a, &b| dependencies.component(a) == dependencies.component(b))
        {
            let founding = none_outside(&mut self.circuit, start, start + group.len());
            for &head in group {
                let alone = match group {
                    [_] => founding,
                    _ => none_outside(&mut self.circuit, start, start + 1),
                };
                self.support(head, alone, true);
                self.found(head, index, founding);
                start += 1;
            }
        }
    }

    /// The conjunction of the first 0, 1, 2, ... of `lits`.
    fn chain<'l>(&mut self, lits: impl Iterator<Item = &'l Lit>) -> Vec<Lit> {
        let mut chain = vec![Lit::TRUE];
        for (position, &lit) in lits.enumerate() {
            chain.push(self.circuit.and([chain[position], lit]));
        }
        chain
    }

    fn found(&mut self, head: Atom, rule: u32, condition: Lit) {
        if self.dependencies.on_loop(head) && condition != Lit::FALSE {
            self.loop_rules.push(LoopRule {
                head,
                rule,
                condition,
            });
        }
    }

    /// Defines the atom right after its last rule, so that what is known of it simplifies the rules that follow.
    fn support(&mut self, head: Atom, body: Lit, forcing: bool) {
        let slot = &mut self.slots[head.index()];
        self.supports[(slot.start + slot.filled) as usize] = (body, forcing);
        slot.filled += 1;
        slot.chosen |= !forcing && body != Lit::FALSE;
        let atom = lit_of(head.positive());
        if forcing && body == Lit::TRUE {
            self.circuit.classes.merge(atom, Lit::TRUE);
        }
        if slot.filled < slot.count {
            return;
        }
        let supports = &self.supports[slot.start as usize..][..slot.count as usize];
        let unsupported = supports.iter().map(|&(body, _)| !body);
        if !slot.chosen {
            return self.circuit.define(!atom, unsupported);
        }
        self.circuit.forbid(unsupported.chain([atom]));
        for &(body, _) in supports.iter().filter(|&&(_, forcing)| forcing) {
            self.circuit.forbid([body, !atom]);
        }
    }
}
