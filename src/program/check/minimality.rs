//! Whether a model is a minimal model of its reduct.
//!
//! Forward chaining finds the atoms that every smaller model must keep. Without head cycles that settles it; with
//! them the question is coNP-complete, and goes to a SAT solver that is not ours.

use batsat::{BasicSolver, Lit, SolverInterface, lbool};

use super::{Checker, Model};
use crate::program::{Atom, HeadKind, Rule};

impl Checker<'_> {
    /// An atom of `model` that some smaller model of the reduct lacks.
    pub(super) fn dispensable_atom(&self, model: Model<'_>) -> Option<Atom> {
        let kept = self.forced_atoms(model);
        let doubtful: Vec<_> = self
            .program
            .atoms()
            .filter(|&atom| model.has(atom) && !kept[atom.index()])
            .collect();
        if doubtful.is_empty() {
            return None;
        }
        self.search_smaller_model(model, &kept, &doubtful)
    }

    fn forced_atoms(&self, model: Model<'_>) -> Vec<bool> {
        let rules = &self.program.rules;
        let mut lacking: Vec<_> = rules
            .iter()
            .map(|rule| model.lacking(rule.body, |_| false))
            .collect();
        let mut pending: Vec<_> = self
            .inputs
            .iter()
            .map(|&(atom, _)| atom)
            .filter(|&atom| model.has(atom))
            .collect();
        let fire = |rule: Rule<'_>, pending: &mut Vec<Atom>| {
            let true_heads = rule.head.iter().copied().filter(|&atom| model.has(atom));
            if rule.kind == HeadKind::Choice || true_heads.clone().min() == true_heads.clone().max()
            {
                pending.extend(true_heads);
            }
        };
        for (rule, _) in rules
            .iter()
            .zip(&lacking)
            .filter(|(_, lacking)| **lacking <= 0)
        {
            fire(rule, &mut pending);
        }
        let mut forced = vec![false; self.program.atom_slots()];
        while let Some(atom) = pending.pop() {
            if std::mem::replace(&mut forced[atom.index()], true) {
                continue;
            }
            for &(index, weight) in &self.uses[atom.index()] {
                let before = lacking[index as usize];
                lacking[index as usize] -= i64::from(weight);
                if before > 0 && lacking[index as usize] <= 0 {
                    fire(rules.get(index as usize), &mut pending);
                }
            }
        }
        forced
    }

    /// Proposes proper subsets of `model`, and learns a clause from each rule of the reduct that a proposal violates.
    fn search_smaller_model(
        &self,
        model: Model<'_>,
        kept: &[bool],
        doubtful: &[Atom],
    ) -> Option<Atom> {
        let mut solver = BasicSolver::default();
        let mut stays = vec![None; kept.len()];
        for atom in doubtful {
            stays[atom.index()] = Some(Lit::new(solver.new_var_default(), true));
        }
        let stays = |atom: Atom| stays[atom.index()];
        solver.add_clause_reuse(
            &mut doubtful
                .iter()
                .filter_map(|&atom| Some(!stays(atom)?))
                .collect(),
        );
        let mut open = Vec::new();
        for rule in self
            .program
            .rules
            .iter()
            .filter(|rule| model.satisfies(rule.body))
        {
            let size = if rule.kind == HeadKind::Choice {
                1
            } else {
                rule.head.len().max(1)
            };
            let is_open = |head: &&[Atom]| {
                head.iter().any(|&atom| model.has(atom))
                    && !head.iter().any(|atom| kept[atom.index()])
            };
            open.extend(
                rule.head
                    .chunks(size)
                    .filter(is_open)
                    .map(|head| (head, rule.body)),
            );
        }
        // The first proposal is the model itself, and gives every open rule a clause: for a conjunction, its only one.
        let (mut proposal, mut is_first) = (model.0.to_vec(), true);
        loop {
            let (subset, mut is_model) = (Model(&proposal), !is_first);
            for &(head, body) in &open {
                let mut spare = -model.lacking(body, |atom| subset.has(atom));
                if spare < 0 || !is_first && head.iter().any(|&atom| subset.has(atom)) {
                    continue;
                }
                is_model = false;
                let mut clause: Vec<_> = head.iter().filter_map(|&atom| stays(atom)).collect();
                for (literal, weight) in body
                    .terms()
                    .filter(|&(literal, _)| literal.is_positive() && subset.holds(literal))
                {
                    match stays(literal.atom()) {
                        Some(_) if i64::from(weight) <= spare => spare -= i64::from(weight),
                        needed => clause.extend(needed.map(|stays| !stays)),
                    }
                }
                solver.add_clause_reuse(&mut clause);
            }
            if is_model {
                return doubtful.iter().copied().find(|&atom| !subset.has(atom));
            }
            if solver.solve_limited(&[]) == lbool::FALSE {
                return None;
            }
            for &atom in doubtful {
                proposal[atom.index()] =
                    stays(atom).is_some_and(|stays| solver.value_lit(stays) == lbool::TRUE);
            }
            is_first = false;
        }
    }
}
