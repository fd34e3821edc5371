//! What is left of a problem under a partial assignment, as a small problem of its own.

use std::sync::Arc;

use crate::solver::lit::{Key, Lit, Table, Values, Var};
use crate::solver::options::Tuning;
use crate::solver::problem::{
    BodyTerm, CycleRule, Edge, Formula, Graph, HeadCycle, Linear, LoopGraph, Objective, Problem,
    Term,
};
use crate::solver::propagate::{Assignment, Propagation};

pub struct Residual<'a> {
    assignment: &'a Assignment,
    /// The open variables, in the order of their new numbers from 1.
    open: Vec<Var>,
    numbers: Table<Var, Var>,
    pub work: u64,
}

impl<'a> Residual<'a> {
    pub fn new(assignment: &'a Assignment) -> Self {
        let vars = (0..assignment.var_count()).map(Var::new);
        let open: Vec<_> = vars
            .filter(|var| assignment.is_open(var.lit(true)))
            .collect();
        let mut numbers = Table::new(assignment.var_count(), Lit::TRUE.var());
        open.iter()
            .enumerate()
            .for_each(|(index, &var)| numbers[var] = Var::new(index + 1));
        Self {
            work: assignment.var_count() as u64 / 4 + 30 * open.len() as u64,
            assignment,
            open,
            numbers,
        }
    }

    pub fn lit(&self, lit: Lit) -> Lit {
        match self.assignment.is_open(lit) {
            true => self.numbers[lit.var()].lit(lit.is_positive()),
            false => Lit::TRUE.with_value(self.assignment.is_true(lit)),
        }
    }

    pub fn restrict(&self, values: &Values) -> Values {
        [true]
            .into_iter()
            .chain(self.open.iter().map(|&var| values[var]))
            .collect()
    }

    /// The whole model that a model of the residual stands for.
    pub fn extend(&self, part: &Values) -> Values {
        let mut values = self.assignment.values(self.assignment.var_count());
        self.open
            .iter()
            .for_each(|&var| values[var] = part[self.numbers[var]]);
        values
    }

    /// `state` holds the assignment, at a fixpoint, and has learned nothing. `extra` is one more clause.
    pub fn problem(
        &mut self,
        whole: &Problem,
        state: &Propagation,
        extra: &[Lit],
        tuning: &Tuning,
    ) -> Problem {
        let mut formula = self.formula(whole, state, tuning);
        formula.add(extra.iter().map(|&lit| self.lit(lit)));
        let edges = whole.graph.edges.iter().map(|edge| Edge {
            lit: self.lit(edge.lit),
            ..*edge
        });
        let constraints = formula.finish();
        let problem = Problem {
            loops: Arc::new(self.loops(&whole.loops)),
            head_cycles: whole
                .head_cycles
                .iter()
                .map(|cycle| Arc::new(self.head_cycle(cycle)))
                .collect(),
            graph: Arc::new(Graph::new(
                edges.filter(|edge| edge.lit != Lit::FALSE).collect(),
            )),
            objective: Arc::new(Objective::new(self.costs(&whole.objective), &constraints)),
            constraints,
            phases: self.restrict(&whole.phases),
            ..Problem::default()
        };
        let supports = whole.loops.supports.len() + 10 * problem.loops.supports.len();
        self.work +=
            (6 * problem.constraints.count() + supports + whole.objective.tiers.total()) as u64;
        problem
    }

    fn formula(&mut self, whole: &Problem, state: &Propagation, tuning: &Tuning) -> Formula {
        let (assignment, linears) = (self.assignment, &whole.constraints.linears);
        let mut formula = Formula::new(self.open.len() + 1, tuning.pairwise_limit);
        let (mut rows, mut work) = (Vec::new(), 0);
        for lit in self
            .open
            .iter()
            .flat_map(|var| [var.lit(true), var.lit(false)])
        {
            work += state.clauses.implied_by(!lit).len() / 4;
            for &other in state
                .clauses
                .implied_by(!lit)
                .iter()
                .filter(|&&other| lit < other && assignment.is_open(other))
            {
                formula.add_binary(self.lit(lit), self.lit(other));
            }
            // A clause that is not satisfied has both its watches open.
            for clause in state.clauses.starting_with(lit) {
                work += 4 + clause.len() / 2;
                if !clause.iter().any(|&lit| assignment.is_true(lit)) {
                    formula.add(
                        clause
                            .iter()
                            .filter(|&&lit| assignment.is_open(lit))
                            .map(|&lit| self.lit(lit)),
                    );
                }
            }
            let terms = linears.occurrences.find(lit.index()).iter();
            rows.extend(
                terms
                    .map(|&index| linears.terms[index as usize])
                    .map(|term| (term.constraint, (self.lit(lit), term.weight))),
            );
        }
        self.work += (work + 8 * rows.len()) as u64;
        rows.sort_unstable_by_key(|row| row.0);
        for row in rows.chunk_by(|a, b| a.0 == b.0) {
            let bound =
                row.iter().map(|(_, term)| term.1).sum::<i64>() - state.counters.slack(row[0].0);
            if bound > 0 {
                formula.add_linear(Linear {
                    terms: row.iter().map(|&(_, term)| term).collect(),
                    bound,
                });
            }
        }
        formula
    }

    fn costs(&self, whole: &Objective) -> Vec<Vec<Term>> {
        let tiers = whole
            .tiers
            .iter()
            .zip(&whole.offsets)
            .map(|(costs, offset)| {
                let paid = costs
                    .iter()
                    .filter(|cost| self.assignment.is_true(cost.lit))
                    .map(|cost| cost.weight);
                let open = costs
                    .iter()
                    .filter(|cost| self.assignment.is_open(cost.lit));
                open.map(|cost| (self.lit(cost.lit), cost.weight))
                    .chain([(Lit::TRUE, offset + paid.sum::<i64>())])
                    .collect()
            });
        tiers.collect()
    }

    /// The nodes that are founded by what is true already.
    fn founded(&self, whole: &LoopGraph) -> Vec<bool> {
        let mut is_founded = vec![false; whole.atoms.len()];
        let holds = |&index: &u32| {
            self.assignment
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
                    self.assignment.is_true(term.lit) && term.node.is_none_or(founded)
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

    fn loops(&self, whole: &LoopGraph) -> LoopGraph {
        let (is_founded, mut graph) = (self.founded(whole), LoopGraph::default());
        let stays = |&node: &u32| {
            !is_founded[node as usize] && !self.assignment.is_false(whole.atoms[node as usize])
        };
        let kept: Vec<_> = (0..whole.atoms.len() as u32).filter(stays).collect();
        let mut numbers = vec![None; whole.atoms.len()];
        kept.iter()
            .zip(0..)
            .for_each(|(&node, number)| numbers[node as usize] = Some(number));
        for node in kept {
            for index in whole.supports_of(node) {
                let support = whole.supports[index as usize];
                if self.assignment.is_false(support.condition) {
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
                        ..self.term(term)
                    };
                    (*bound, terms.iter().map(renumbered).collect())
                });
                graph.add_support(self.lit(support.condition), premises, sum);
            }
            graph.end_node(self.lit(whole.atoms[node as usize]));
        }
        graph.finish();
        graph
    }

    fn term(&self, term: &BodyTerm) -> BodyTerm {
        BodyTerm {
            lit: self.lit(term.lit),
            ..*term
        }
    }

    fn head_cycle(&self, whole: &HeadCycle) -> HeadCycle {
        let rules = whole
            .rules
            .iter()
            .filter(|rule| !self.assignment.is_false(rule.condition))
            .map(|rule| CycleRule {
                condition: self.lit(rule.condition),
                heads: rule.heads.clone(),
                terms: rule.terms.iter().map(|term| self.term(term)).collect(),
                bound: rule.bound,
            });
        HeadCycle {
            atoms: whole.atoms.iter().map(|&atom| self.lit(atom)).collect(),
            rules: rules.collect(),
        }
    }
}
