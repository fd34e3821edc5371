//! Ground rules, stored in one flat arena so that a rule costs no allocation of its own.

use super::{Atom, Literal, Weight};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum HeadKind {
    /// No atom is a constraint, and one atom a normal rule.
    Disjunction,
    Choice,
}

/// A conjunction of literals or, with a bound, "the weights of the true literals reach the bound".
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Body<'a> {
    pub literals: &'a [Literal],
    /// One weight, never negative, for each literal of a sum; empty in a conjunction.
    pub weights: &'a [Weight],
    pub bound: Option<Weight>,
}

impl<'a> Body<'a> {
    pub fn conjunction(literals: &'a [Literal]) -> Self {
        Self {
            literals,
            weights: &[],
            bound: None,
        }
    }

    pub fn sum(bound: Weight, literals: &'a [Literal], weights: &'a [Weight]) -> Self {
        debug_assert_eq!(literals.len(), weights.len());
        Self {
            literals,
            weights,
            bound: Some(bound),
        }
    }

    /// The literals with their weights; in a conjunction each weighs 1.
    pub fn terms(self) -> impl Iterator<Item = (Literal, Weight)> + Clone + 'a {
        let weights = self.weights.iter().copied().chain(std::iter::repeat(1));
        self.literals.iter().copied().zip(weights)
    }

    /// The sum of the weights, and 0 for a conjunction.
    pub fn total(self) -> i64 {
        self.weights.iter().copied().map(i64::from).sum()
    }

    /// Whether a grounder seems to have computed the bound in too few bits. gringo adds 1 to its estimate of the total,
    /// and then the negative weights. With a total of more than 32 bits, the result can even look right.
    pub fn has_wrapped_bound(self) -> bool {
        let total = self.total();
        self.threshold() - total <= Weight::MIN.into() && self.threshold() <= 0
            || total > u32::MAX.into()
    }

    /// The weight that [`terms`](Self::terms) must reach for the body to hold.
    pub fn threshold(self) -> i64 {
        self.bound.map_or(self.literals.len() as i64, i64::from)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rule<'a> {
    pub kind: HeadKind,
    pub head: &'a [Atom],
    pub body: Body<'a>,
}

/// A rule's shape has these three flags, and below them the length of its head.
const CHOICE: u8 = 1 << 7;
const SUM: u8 = 1 << 6;
/// A sum with the terms of an earlier one, as where one sum is compared with many bounds.
const REPEATED: u8 = 1 << 5;
/// A head of this length or more has its length in front of it.
const LONG_HEAD: u8 = REPEATED - 1;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rules {
    shapes: Vec<u8>,
    /// A rule starts where the one before it ends. An item takes two bytes of an input that has less than 4 GiB.
    ends: Vec<u32>,
    /// Of each rule the head and the literals, and of a sum then the weights and the bound. A repeated sum has the
    /// number of the earlier rule in the place of its literals and weights.
    items: Vec<i32>,
    /// The last sum that has terms of its own.
    last_sum: Option<usize>,
}

impl Rules {
    #[inline(always)]
    pub fn push(&mut self, kind: HeadKind, head: &[Atom], body: Body<'_>) {
        let mut shape = head.len().min(LONG_HEAD.into()) as u8;
        if shape == LONG_HEAD {
            self.items.push(head.len() as i32);
        }
        if kind == HeadKind::Choice {
            shape |= CHOICE;
        }
        // Most lists are so short that a loop beats a call to copy them.
        for atom in head {
            self.items.push(atom.positive().signed());
        }
        if let Some(bound) = body.bound {
            shape |= SUM | self.push_terms(body);
            self.items.push(bound);
        } else {
            for literal in body.literals {
                self.items.push(literal.signed());
            }
        }
        self.shapes.push(shape);
        self.ends.push(self.items.len() as u32);
    }

    /// Returns the flag that the sum needs.
    fn push_terms(&mut self, body: Body<'_>) -> u8 {
        let is_same = |&last: &usize| {
            Body {
                bound: body.bound,
                ..self.get(last).body
            } == body
        };
        if let Some(last) = self.last_sum.filter(is_same) {
            self.items.push(last as i32);
            return REPEATED;
        }
        self.last_sum = Some(self.len());
        self.items
            .extend(body.literals.iter().map(|literal| literal.signed()));
        self.items.extend_from_slice(body.weights);
        0
    }

    pub fn append(&mut self, more: Self) {
        if self.ends.is_empty() {
            *self = more;
        } else {
            more.iter()
                .for_each(|rule| self.push(rule.kind, rule.head, rule.body));
        }
    }

    /// Keeps the memory.
    pub fn clear(&mut self) {
        self.shapes.clear();
        self.ends.clear();
        self.items.clear();
        self.last_sum = None;
    }

    /// The number of rules and of their atoms, literals and weights.
    pub fn size(&self) -> usize {
        self.ends.len() + self.items.len()
    }

    /// Takes the atoms that `keep` rejects out of all heads.
    pub fn retain_heads(&mut self, keep: impl Fn(Atom) -> bool) {
        self.edit(|head, _| head.retain(|&atom| keep(atom)));
    }

    /// Lets `change` at each rule's head and literals.
    pub fn edit(&mut self, mut change: impl FnMut(&mut Vec<Atom>, &mut [Literal])) {
        let (mut head, mut literals) = (Vec::new(), Vec::new());
        for rule in std::mem::take(self).iter() {
            rule.head.clone_into(&mut head);
            rule.body.literals.clone_into(&mut literals);
            change(&mut head, &mut literals);
            let body = Body {
                literals: &literals,
                ..rule.body
            };
            self.push(rule.kind, &head, body);
        }
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline(always)]
    fn head_and_body(&self, index: usize) -> (&[i32], &[i32]) {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        let items = &self.items[start as usize..self.ends[index] as usize];
        match self.shapes[index] & LONG_HEAD {
            LONG_HEAD => items[1..].split_at(items[0] as usize),
            length => items.split_at(length.into()),
        }
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Rule<'_> {
        let (shape, (head, body)) = (self.shapes[index], self.head_and_body(index));
        Rule {
            kind: if shape & CHOICE == 0 {
                HeadKind::Disjunction
            } else {
                HeadKind::Choice
            },
            head: Atom::slice(head),
            body: match body {
                [terms @ .., bound] if shape & SUM != 0 => {
                    let terms = if shape & REPEATED == 0 {
                        terms
                    } else {
                        self.head_and_body(terms[0] as usize).1
                    };
                    let (literals, rest) = terms.split_at(terms.len() / 2);
                    let weights = &rest[..literals.len()];
                    Body::sum(*bound, Literal::slice(literals), weights)
                }
                _ => Body::conjunction(Literal::slice(body)),
            },
        }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Rule<'_>> + Clone {
        // Inlined, a pass over the rules pays only for the parts that it reads.
        (0..self.len()).map(
            #[inline(always)]
            |index| self.get(index),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_sum_under_many_bounds_is_stored_once() {
        let atoms = Vec::from_iter((1..=100).map(Atom::new));
        let literals = Vec::from_iter(atoms.iter().map(|atom| atom.negative()));
        let (light, heavy) = ([1; 100], [2; 100]);
        let bodies = (0..50).flat_map(|bound| {
            let weights = if bound < 40 { &light } else { &heavy };
            [
                Body::sum(bound, &literals, weights),
                Body::conjunction(&literals[..2]),
            ]
        });
        let heads = (0..).map(|number| &atoms[..if number % 49 == 0 { 31 } else { 1 }]);
        let all = Vec::from_iter(bodies.zip(heads).map(|(body, head)| Rule {
            kind: HeadKind::Choice,
            head,
            body,
        }));
        let mut rules = Rules::default();
        all.iter()
            .for_each(|rule| rules.push(rule.kind, rule.head, rule.body));
        assert_eq!(Vec::from_iter(rules.iter()), all);
        assert!(rules.size() < 1000, "{}", rules.size());
    }
}
