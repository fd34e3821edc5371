//! Ground rules, stored in flat arenas so that a rule costs no allocation of its own.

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

/// Where one rule ends in each arena; it starts where the rule before it ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Entry {
    head_end: u32,
    literal_end: u32,
    weight_end: u32,
    bound: Weight,
    kind: HeadKind,
    is_sum: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rules {
    entries: Vec<Entry>,
    heads: Vec<Atom>,
    literals: Vec<Literal>,
    weights: Vec<Weight>,
}

impl Rules {
    pub fn push(&mut self, kind: HeadKind, head: &[Atom], body: Body<'_>) {
        self.heads.extend_from_slice(head);
        self.literals.extend_from_slice(body.literals);
        self.weights.extend_from_slice(body.weights);
        self.entries.push(Entry {
            head_end: self.heads.len() as u32,
            literal_end: self.literals.len() as u32,
            weight_end: self.weights.len() as u32,
            bound: body.bound.unwrap_or(0),
            kind,
            is_sum: body.bound.is_some(),
        });
    }

    /// Takes the atoms that `keep` rejects out of all heads.
    pub fn retain_heads(&mut self, keep: impl Fn(Atom) -> bool) {
        let (mut read, mut kept) = (0, 0);
        for entry in &mut self.entries {
            while read < entry.head_end as usize {
                self.heads[kept] = self.heads[read];
                kept += usize::from(keep(self.heads[read]));
                read += 1;
            }
            entry.head_end = kept as u32;
        }
        self.heads.truncate(kept);
    }

    /// Every head atom and every body literal.
    pub fn arenas_mut(&mut self) -> (&mut [Atom], &mut [Literal]) {
        (&mut self.heads, &mut self.literals)
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn get(&self, index: usize) -> Rule<'_> {
        let entry = self.entries[index];
        let (head, literal, weight) = index.checked_sub(1).map_or((0, 0, 0), |before| {
            let before = self.entries[before];
            (before.head_end, before.literal_end, before.weight_end)
        });
        Rule {
            kind: entry.kind,
            head: &self.heads[head as usize..entry.head_end as usize],
            body: Body {
                literals: &self.literals[literal as usize..entry.literal_end as usize],
                weights: &self.weights[weight as usize..entry.weight_end as usize],
                bound: entry.is_sum.then_some(entry.bound),
            },
        }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Rule<'_>> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }
}
