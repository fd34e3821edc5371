//! The positive dependencies among atoms: which lie on loops, and which loops pass through a disjunction.

use crate::program::graph::{Lists, components};
use crate::program::{Atom, HeadKind, Literal, Program};

#[derive(Debug)]
pub struct Dependencies {
    component: Vec<u32>,
    /// By component.
    cyclic: Vec<bool>,
    head_cycle: Vec<bool>,
}

impl Dependencies {
    pub fn new(program: &Program) -> Self {
        // A rule with several heads gets a node of its own, or heads times body edges would be needed.
        let shared = program.rules.iter().filter(|rule| rule.head.len() > 1);
        let nodes = program.atom_slots() + shared.count();
        let successors = Lists::build(nodes, |edge| {
            let mut rule_node = program.atom_slots();
            for rule in program.rules.iter() {
                let from = match rule.head {
                    [] => continue,
                    [only] => only.index(),
                    heads => {
                        heads.iter().for_each(|h| edge(h.index(), rule_node as u32));
                        rule_node += 1;
                        rule_node - 1
                    }
                };
                for literal in rule.body.literals.iter().filter(|l| l.is_positive()) {
                    edge(from, literal.atom().number());
                }
            }
        });
        let component = components(&successors);
        let mut cyclic = vec![false; nodes];
        for (node, &own) in component.iter().enumerate() {
            let mut reached = successors.get(node).iter();
            cyclic[own as usize] |= reached.any(|&next| component[next as usize] == own);
        }
        let mut head_cycle = vec![false; nodes];
        let mut heads = Vec::new();
        for rule in program.rules.iter() {
            if rule.kind == HeadKind::Disjunction && rule.head.len() > 1 {
                heads.clear();
                heads.extend(rule.head.iter().map(|&h| (component[h.index()], h)));
                heads.sort_unstable();
                for pair in heads.windows(2) {
                    head_cycle[pair[0].0 as usize] |= pair[0].0 == pair[1].0 && pair[0] != pair[1];
                }
            }
        }
        Self {
            component,
            cyclic,
            head_cycle,
        }
    }

    pub fn component(&self, atom: Atom) -> u32 {
        self.component[atom.index()]
    }

    pub fn on_loop(&self, atom: Atom) -> bool {
        self.cyclic[self.component(atom) as usize]
    }

    pub fn on_head_cycle(&self, atom: Atom) -> bool {
        self.head_cycle[self.component(atom) as usize]
    }

    /// Whether `literal`, in the body of a rule for `head`, lies on a loop with it.
    pub fn is_recursive(&self, head: Atom, literal: Literal) -> bool {
        literal.is_positive() && self.component(literal.atom()) == self.component(head)
    }
}
