//! Takes common literals out of the bodies of one atom: `h :- a, b. h :- a, c.` becomes `h = a and (b or c)`.
//!
//! That needs no variable for each body, lets `h` imply `a`, and often leaves a disjunction that other atoms share.

use std::cmp::Reverse;

use super::circuit::Circuit;
use crate::solver::lit::Lit;

/// It keeps the time linear: an atom with many rules may have as many common literals.
const MOST_DEPTH: usize = 3;

/// Literals of which one holds exactly when one of the `bodies` does. The literals that are `taken` out already do not count.
pub fn cases(circuit: &mut Circuit, bodies: Vec<&[Lit]>, taken: &[Lit]) -> Vec<Lit> {
    fn rest<'a>(body: &'a [Lit], taken: &'a [Lit]) -> impl Iterator<Item = Lit> + 'a {
        body.iter().copied().filter(|lit| !taken.contains(lit))
    }
    let mut lits = Vec::from_iter(bodies.iter().flat_map(|body| rest(body, taken)));
    lits.sort_unstable();
    let count =
        |lit: Lit| lits.partition_point(|&it| it <= lit) - lits.partition_point(|&it| it < lit);
    let commonest = |body: &[Lit]| rest(body, taken).max_by_key(|&lit| (count(lit), Reverse(lit)));
    let mut keyed = Vec::from_iter(bodies.into_iter().map(|body| (commonest(body), body)));
    keyed.sort_by_key(|it| it.0);
    let mut found = Vec::new();
    for group in keyed.chunk_by(|a, b| a.0 == b.0) {
        match group[0].0 {
            Some(common) if group.len() > 1 && taken.len() < MOST_DEPTH => {
                let bodies = group.iter().map(|it| it.1).collect();
                let inner = cases(circuit, bodies, &[taken, &[common]].concat());
                let none = circuit.and(inner.into_iter().map(|lit| !lit));
                found.push(circuit.and([common, !none]));
            }
            _ => found.extend(group.iter().map(|it| circuit.and(rest(it.1, taken)))),
        }
    }
    found
}
