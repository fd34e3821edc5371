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

/// Where one rule ends in each arena; it starts where the rule before it ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Entry {
    /// With [`CHOICE`] added for a choice rule.
    head_end: u32,
    literal_end: u32,
    weight_end: u32,
}

/// No arena is so long, since an item takes two bytes of an input that has less than 4 GiB.
const CHOICE: u32 = 1 << 31;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rules {
    entries: Vec<Entry>,
    heads: Vec<Atom>,
    literals: Vec<Literal>,
    /// For each sum, its bound and then its weights.
    weights: Vec<Weight>,
}

impl Rules {
    #[inline]
    pub fn push(&mut self, kind: HeadKind, head: &[Atom], body: Body<'_>) {
        self.heads.extend_from_slice(head);
        self.literals.extend_from_slice(body.literals);
        if let Some(bound) = body.bound {
            self.weights.push(bound);
            self.weights.extend_from_slice(body.weights);
        }
        self.entries.push(Entry {
            head_end: self.heads.len() as u32 | if kind == HeadKind::Choice { CHOICE } else { 0 },
            literal_end: self.literals.len() as u32,
            weight_end: self.weights.len() as u32,
        });
    }

    /// Keeps the memory.
    pub fn clear(&mut self) {
        self.entries.clear();
        self.heads.clear();
        self.literals.clear();
        self.weights.clear();
    }

    /// The number of rules and of their body literals.
    pub fn size(&self) -> usize {
        self.entries.len() + self.literals.len()
    }

    /// Takes the atoms that `keep` rejects out of all heads.
    pub fn retain_heads(&mut self, keep: impl Fn(Atom) -> bool) {
        let (mut read, mut kept) = (0, 0);
        for entry in &mut self.entries {
            while read < (entry.head_end & !CHOICE) as usize {
                self.heads[kept] = self.heads[read];
                kept += usize::from(keep(self.heads[read]));
                read += 1;
            }
            entry.head_end = kept as u32 | entry.head_end & CHOICE;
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

    #[inline(always)]
    pub fn get(&self, index: usize) -> Rule<'_> {
        let entry = self.entries[index];
        let before = index
            .checked_sub(1)
            .map_or_else(Entry::default, |before| self.entries[before]);
        let heads = (before.head_end & !CHOICE) as usize..(entry.head_end & !CHOICE) as usize;
        let literals = &self.literals[before.literal_end as usize..entry.literal_end as usize];
        Rule {
            kind: if entry.head_end & CHOICE == 0 {
                HeadKind::Disjunction
            } else {
                HeadKind::Choice
            },
            head: &self.heads[heads],
            body: match &self.weights[before.weight_end as usize..entry.weight_end as usize] {
                [] => Body::conjunction(literals),
                [bound, weights @ ..] => Body::sum(*bound, literals, weights),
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
