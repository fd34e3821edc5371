//! Vivification: assumes a learned clause false, literal by literal, and keeps only those that the conflict needs.

use std::cmp::Reverse;

use crate::solver::cdcl::analyze::Analysis;
use crate::solver::lit::{Lit, Table};
use crate::solver::options::Tuning;
use crate::solver::propagate::Propagation;
use crate::solver::trail::{ClauseRef, Conflict, Level, Retention};

pub fn vivify(state: &mut Propagation, analysis: &mut Analysis, budget: u64, tuning: &Tuning) {
    if budget == 0 {
        return;
    }
    let limit = state.work + budget;
    for (_, lits, clause) in candidates(state, tuning) {
        if state.must_pause(limit) {
            break;
        }
        let retention = Retention {
            vivified: true,
            ..state.clauses.arena.retention(clause)
        };
        let shorter = shorten(state, analysis, &lits);
        let is_shorter = shorter.len() < lits.len();
        state.clauses.arena.update(clause, |old| {
            *old = Retention {
                deleted: is_shorter,
                ..retention
            }
        });
        if is_shorter {
            state.backtrack(Level::ROOT);
            let glue = retention.glue.min(shorter.len() as u16).max(1);
            state.add_lemma(&shorter, Retention { glue, ..retention });
            if !state.settle() {
                return;
            }
        }
    }
    state.backtrack(Level::ROOT);
    state.clauses.collect_garbage(&mut state.assignment);
}

/// The first tier comes first. Frequent literals come first too, so that neighbours share their first decisions.
fn candidates(state: &mut Propagation, tuning: &Tuning) -> Vec<(bool, Vec<Lit>, ClauseRef)> {
    let arena = &state.clauses.arena;
    let mut counts = Table::<Lit, u32>::new(state.assignment.var_count(), 0);
    let mut candidates = Vec::new();
    for clause in arena.iter() {
        let (retention, lits) = (arena.retention(clause), arena.lits(clause));
        let glue = u64::from(retention.glue);
        if (1..=tuning.tier2_glue).contains(&glue) && !retention.vivified && lits.len() > 2 {
            lits.iter().for_each(|&lit| counts[lit] += 1);
            state.work += 2 * lits.len() as u64;
            candidates.push((glue > tuning.tier1_glue, lits.to_vec(), clause));
        }
    }
    let rank = |lit: &Lit| (Reverse(counts[*lit]), *lit);
    candidates
        .iter_mut()
        .for_each(|(_, lits, _)| lits.sort_unstable_by_key(rank));
    candidates.sort_by(|a, b| {
        a.0.cmp(&b.0)
            .then_with(|| a.1.iter().map(rank).cmp(b.1.iter().map(rank)))
    });
    candidates
}

/// A part of `lits` that follows by propagation. It leaves its decisions for the next clause.
fn shorten(state: &mut Propagation, analysis: &mut Analysis, lits: &[Lit]) -> Vec<Lit> {
    let negated = |decisions: Vec<Lit>| decisions.into_iter().map(|lit| !lit).collect::<Vec<_>>();
    let mut level = Level::ROOT;
    for &lit in lits {
        let (assignment, next) = (&state.assignment, Level::new(level.depth() + 1));
        if assignment.is_false(lit) && assignment.level_of(lit) <= level {
            continue;
        }
        if next <= assignment.level() && assignment.decision(next) == !lit {
            level = next;
            continue;
        }
        state.backtrack(level);
        if state.assignment.is_true(lit) {
            return [
                negated(analysis.decisions_behind(state, &[!lit])),
                vec![lit],
            ]
            .concat();
        }
        state.assignment.decide(!lit);
        if let Err(Conflict { lit, reason }) = state.expand() {
            let conflict = [state.explain(lit, reason, &mut Vec::new()), &[lit]].concat();
            let needed = negated(analysis.decisions_behind(state, &conflict));
            state.backtrack(level);
            return needed;
        }
        level = next;
    }
    lits.to_vec()
}
