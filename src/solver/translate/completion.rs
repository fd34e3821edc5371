//! Clark's completion: an atom holds if a rule derives it, and only if a rule supports it.

use super::circuit::Circuit;
use super::dependencies::Dependencies;
use super::factoring;
use crate::program::graph::Lists;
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
}

/// What lets an atom hold.
#[derive(Clone, Copy, Debug)]
enum Support {
    Allowing(Lit),
    Forcing(Lit),
    /// The number of a normal rule whose body has no literal yet.
    Rule(u32),
}

struct Completion<'a> {
    program: &'a Program,
    dependencies: &'a Dependencies,
    circuit: Circuit,
    slots: Vec<Slot>,
    supports: Vec<Support>,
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
        program,
        dependencies,
        circuit,
        slots,
        supports: vec![Support::Allowing(Lit::FALSE); total as usize],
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
            // The only rule of a chosen atom needs no literal for its body.
            (HeadKind::Choice, &[head])
                if self.is_plain(head, rule) && self.slots[head.index()].count == 1 =>
            {
                for &literal in rule.body.literals {
                    self.circuit
                        .forbid([lit_of(head.positive()), !lit_of(literal)]);
                }
            }
            (HeadKind::Disjunction, &[head])
                if self.is_plain(head, rule)
                    && rule.body.literals.len() > 1
                    && self.slots[head.index()].count > 1 =>
            {
                self.support(head, Support::Rule(index));
            }
            (HeadKind::Choice, heads) | (HeadKind::Disjunction, heads @ [_]) => {
                let body = self.body(rule.body);
                let support = if rule.kind == HeadKind::Choice {
                    Support::Allowing(body)
                } else {
                    Support::Forcing(body)
                };
                for &head in heads {
                    self.support(head, support);
                    self.found(head, index, body);
                }
            }
            (HeadKind::Disjunction, _) => self.add_disjunction(index, rule),
        }
    }

    /// Whether the body is a conjunction that no loop needs a literal for.
    fn is_plain(&self, head: Atom, rule: Rule<'_>) -> bool {
        rule.body.bound.is_none() && !self.dependencies.on_loop(head)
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
                self.support(head, Support::Forcing(alone));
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
    fn support(&mut self, head: Atom, support: Support) {
        let slot = &mut self.slots[head.index()];
        self.supports[(slot.start + slot.filled) as usize] = support;
        slot.filled += 1;
        let atom = lit_of(head.positive());
        if let Support::Forcing(Lit::TRUE) = support {
            self.circuit.classes.merge(atom, Lit::TRUE);
        }
        if slot.filled < slot.count {
            return;
        }
        let (mut forcing, mut allowing, mut bodies) = (Vec::new(), Vec::new(), None);
        for &support in &self.supports[slot.start as usize..][..slot.count as usize] {
            match support {
                Support::Allowing(Lit::FALSE) => {}
                Support::Allowing(lit) => allowing.push(lit),
                Support::Forcing(lit) => forcing.push(lit),
                Support::Rule(index) => {
                    let literals = self.program.rules.get(index as usize).body.literals;
                    match self.circuit.load(literals.iter().map(|&l| lit_of(l))) {
                        Some(lit) => forcing.push(lit),
                        None => bodies
                            .get_or_insert_with(Lists::default)
                            .push(self.circuit.scratch.iter().copied()),
                    }
                }
            }
        }
        if let Some(mut bodies) = bodies {
            forcing.iter().for_each(|&lit| bodies.push([lit]));
            forcing = factoring::cases(&mut self.circuit, bodies.iter().collect(), &[]);
        }
        let unsupported = forcing.iter().chain(&allowing).map(|&lit| !lit);
        if allowing.is_empty() {
            return self.circuit.define(!atom, unsupported);
        }
        self.circuit.forbid(unsupported.chain([atom]));
        for lit in forcing {
            self.circuit.forbid([lit, !atom]);
        }
    }
}
