//! Hears every clause that an engine assumes or derives. In tests a checker proves the derived ones a second time.

#[cfg(test)]
mod checker;

#[cfg(test)]
use self::checker::Checker;
use super::lit::Lit;
use super::options::Tuning;
use super::problem::Problem;

pub struct Proof {
    #[cfg(test)]
    checker: Option<Checker>,
}

#[cfg_attr(not(test), expect(unused_variables))]
impl Proof {
    pub fn new(problem: &Problem, tuning: &Tuning) -> Self {
        Self {
            #[cfg(test)]
            checker: tuning.verify.then(|| Checker::new(problem)),
        }
    }

    /// `clause` follows by propagation.
    pub fn derive(&mut self, clause: &[Lit]) {
        #[cfg(test)]
        if let Some(checker) = &self.checker {
            assert!(checker.entails(clause), "{clause:?} does not follow");
        }
        self.assume(clause);
    }

    /// At most one of `lits` holds, by propagation.
    pub fn are_exclusive(&self, lits: &[Lit]) {
        #[cfg(test)]
        if let Some(checker) = &self.checker {
            let mut pairs = (0..lits.len()).flat_map(|a| (0..a).map(move |b| [!lits[a], !lits[b]]));
            assert!(
                pairs.all(|pair| checker.entails(&pair)),
                "{lits:?} are no clique"
            );
        }
    }

    /// `clause` is a definition, a demand, or proved elsewhere.
    pub fn assume(&mut self, clause: &[Lit]) {
        #[cfg(test)]
        self.checker
            .iter_mut()
            .for_each(|checker| checker.add(clause));
    }

    /// Where `guard` holds, costs are at most `bound`.
    pub fn bound(&mut self, guard: Lit, bound: &[i64]) {
        #[cfg(test)]
        self.checker
            .iter_mut()
            .for_each(|checker| checker.bound(guard, bound));
    }
}
