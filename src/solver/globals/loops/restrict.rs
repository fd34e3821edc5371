//! The loops that are left under a partial assignment.

use super::graph::{BodyTerm, LoopGraph};
use crate::solver::trail::Restriction;

/// The nodes that are founded by what is true already.
fn founded(whole: &LoopGraph, restriction: &Restriction<'_>) -> Vec<bool> {
    let mut is_founded = vec![false; whole.atoms.len()];
    let holds = |&index: &u32| {
        restriction
            .assignment
            .is_true(whole.supports[index as usize].condition)
    };
    let mut queue: Vec<_> = (0..whole.supports.len() as u32).filter(holds).collect();
    while let Some(index) = queue.pop() {
        let (support, founded) = (whole.supports[index as usize], |node: u32| {
            is_founded[node as usize]
        });
        let founds = || match support.sum {
            None => whole
                .premises
                .get(index as usize)
                .iter()
                .copied()
                .all(founded),
            Some(sum) => whole.reaches_bound(sum, |term| {
                restriction.assignment.is_true(term.lit) && term.node.is_none_or(founded)
            }),
        };
        if !founded(support.head) && founds() {
            is_founded[support.head as usize] = true;
            queue.extend(
                whole
                    .dependents
                    .get(support.head as usize)
                    .iter()
                    .copied()
                    .filter(holds),
            );
        }
    }
    is_founded
}

pub fn restrict(whole: &LoopGraph, restriction: &Restriction<'_>) -> LoopGraph {
    let (is_founded, mut graph) = (founded(whole, restriction), LoopGraph::default());
    let stays = |&node: &u32| {
        !is_founded[node as usize] && !restriction.assignment.is_false(whole.atoms[node as usize])
    };
    let kept: Vec<_> = (0..whole.atoms.len() as u32).filter(stays).collect();
    let mut numbers = vec![None; whole.atoms.len()];
    kept.iter()
        .zip(0..)
        .for_each(|(&node, number)| numbers[node as usize] = Some(number));
    for node in kept {
        for index in whole.supports_of(node) {
            let support = whole.supports[index as usize];
            if restriction.assignment.is_false(support.condition) {
                continue;
            }
            let premises = whole
                .premises
                .get(index as usize)
                .iter()
                .filter_map(|&node| numbers[node as usize]);
            let sum = support.sum.map(|sum| {
                let (bound, terms) = &whole.sums[sum as usize];
                let renumbered = |term: &BodyTerm| BodyTerm {
                    node: term.node.and_then(|node| numbers[node as usize]),
                    ..term.restrict(restriction)
                };
                (*bound, terms.iter().map(renumbered).collect())
            });
            graph.add_support(restriction.lit(support.condition), premises, sum);
        }
        graph.end_node(restriction.lit(whole.atoms[node as usize]));
    }
    graph.finish();
    graph
}
