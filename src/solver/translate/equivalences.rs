//! Classes of literals that have one value in every answer set. The class of `Lit::TRUE` holds the known ones.

use crate::solver::lit::{Key, Lit, Var};

/// Union-find with signs. The root of a class is its lowest variable.
#[derive(Debug)]
pub struct Equivalences {
    parents: Vec<Lit>,
    pub merges: usize,
    pub contradictory: bool,
}

impl Equivalences {
    pub fn new(var_count: usize) -> Self {
        Self {
            parents: (0..var_count).map(|v| Var::new(v).lit(true)).collect(),
            merges: 0,
            contradictory: false,
        }
    }

    pub fn var_count(&self) -> usize {
        self.parents.len()
    }

    pub fn new_lit(&mut self) -> Lit {
        let lit = Var::new(self.parents.len()).lit(true);
        self.parents.push(lit);
        lit
    }

    #[inline]
    fn parent(&self, lit: Lit) -> Lit {
        self.parents[lit.var().index()].with_value(lit.is_positive())
    }

    #[inline]
    pub fn root(&mut self, mut lit: Lit) -> Lit {
        loop {
            let parent = self.parent(lit);
            let grandparent = self.parent(parent);
            if parent == grandparent {
                return parent;
            }
            self.parents[lit.var().index()] = grandparent.with_value(lit.is_positive());
            lit = grandparent;
        }
    }

    pub fn merge(&mut self, first: Lit, second: Lit) {
        let (first, second) = (self.root(first), self.root(second));
        let (low, high) = (first.min(second), first.max(second));
        if low.var() == high.var() {
            self.contradictory |= low != high;
        } else {
            self.parents[high.var().index()] = low.with_value(high.is_positive());
            self.merges += 1;
        }
    }

    /// Numbers the classes on from `var_count`, in the order of their roots. A root that is `known` keeps its literal.
    pub fn renumber(self, var_count: usize, known: &[Option<Lit>]) -> Numbering {
        let mut numbering = Numbering {
            lits: self.parents,
            var_count,
        };
        for index in 0..numbering.lits.len() {
            let parent = numbering.lits[index];
            numbering.lits[index] = match known.get(index) {
                _ if index == 0 => Lit::TRUE,
                _ if parent.var().index() != index => numbering.get(parent),
                Some(&Some(lit)) => lit,
                _ => {
                    numbering.var_count += 1;
                    Var::new(numbering.var_count - 1).lit(true)
                }
            };
        }
        numbering
    }
}

/// The final literal of each literal of the circuit.
#[derive(Debug)]
pub struct Numbering {
    lits: Vec<Lit>,
    pub var_count: usize,
}

impl Numbering {
    pub fn get(&self, lit: Lit) -> Lit {
        self.lits[lit.var().index()].with_value(lit.is_positive())
    }
}
