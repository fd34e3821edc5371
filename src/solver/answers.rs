//! The loop over answers: better and better ones, all of them, or those that change the consequences.

use std::ops::ControlFlow;

use super::hedge::Hedge;
use super::lit::Lit;
use super::options::{Options, Reasoning};
use super::outcome::{Answer, Outcome};
use super::search::Status;
use super::sequence::decision_sequence;
use super::shown::Shown;
use super::translate::Problem;
use crate::program::Program;

/// What one pass over the search space is after.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    Improve,
    /// Answers or consequences, as the options ask.
    Collect,
    CollectOptimal,
}

pub struct Answers<'a> {
    pub program: &'a Program,
    pub problem: &'a Problem,
    pub options: &'a Options,
    pub should_stop: &'a dyn Fn() -> bool,
    pub on_answer: &'a mut dyn FnMut(&Answer<'_>) -> ControlFlow<()>,
    pub outcome: Outcome,
}

impl Answers<'_> {
    /// Hands out up to `limit` answers, or all if that is 0.
    pub fn pursue(&mut self, goal: Goal, limit: u64, mut hedge: Hedge<'_>) {
        let reasoning = match goal {
            Goal::Improve => Reasoning::AnswerSets,
            _ => self.options.reasoning,
        };
        let (should_stop, earlier_work) = (self.should_stop, self.outcome.statistics.work);
        let work_limit = self.options.work_limit.unwrap_or(u64::MAX);
        let should_stop = |work| earlier_work + work > work_limit || should_stop();
        let projection = self.projection();
        let (mut shown, mut values, mut found) = (None, Vec::new(), 0);
        let mut status = hedge.next(&should_stop);
        while status == Status::Model {
            found += 1;
            let shown = shown.get_or_insert_with(|| Shown::new(self.program));
            let flow = self.report(&hedge, goal, reasoning, shown, &mut values);
            self.move_on(&mut hedge, goal, shown, projection.as_deref());
            if flow.is_break() || found == limit {
                self.outcome.interrupted = flow.is_break();
                if hedge.searches[0].core().exhausted {
                    status = Status::Exhausted;
                }
                break;
            }
            status = hedge.next(&should_stop);
        }
        self.outcome.exhausted = status == Status::Exhausted;
        self.outcome.interrupted |= status == Status::Paused;
        self.outcome.statistics += hedge.statistics();
    }

    fn report(
        &mut self,
        hedge: &Hedge<'_>,
        goal: Goal,
        reasoning: Reasoning,
        shown: &mut Shown<'_>,
        values: &mut Vec<bool>,
    ) -> ControlFlow<()> {
        let core = hedge.searches[0].core();
        values.clear();
        values.extend(
            self.problem
                .atoms
                .iter()
                .map(|&lit| core.assignment.is_true(lit)),
        );
        shown.update(values, reasoning);
        let decisions = match self.outcome.models {
            0 => decision_sequence(self.program, self.problem, core),
            _ => Vec::new(),
        };
        let optimal = goal == Goal::CollectOptimal;
        self.outcome.models += 1;
        self.outcome.optimal_models += u64::from(optimal);
        core.objective.totals().clone_into(&mut self.outcome.costs);
        (self.on_answer)(&Answer {
            values,
            shown: &shown.indices,
            costs: &self.outcome.costs,
            optimal,
            decisions: &decisions,
        })
    }

    fn move_on(
        &self,
        hedge: &mut Hedge<'_>,
        goal: Goal,
        shown: &Shown<'_>,
        projection: Option<&[Lit]>,
    ) {
        if goal == Goal::Improve {
            let mut bound = self.outcome.costs.clone();
            bound.iter_mut().rev().take(1).for_each(|cost| *cost -= 1);
            hedge
                .searches
                .iter_mut()
                .for_each(|search| search.tighten(&bound));
        } else if self.options.reasoning != Reasoning::AnswerSets {
            for search in &mut hedge.searches {
                shown.demand_news(&mut **search, self.problem, self.options.reasoning);
            }
        } else {
            hedge.settle();
            match projection {
                Some(projection) => hedge.searches[0].skip_projection(projection),
                None => hedge.searches[0].skip_model(),
            }
        }
    }

    fn projection(&self) -> Option<Vec<Lit>> {
        self.options
            .project
            .then(|| match &self.program.projection {
                Some(atoms) => atoms
                    .iter()
                    .map(|atom| self.problem.lit(atom.positive()))
                    .collect(),
                None => self.problem.outputs.clone(),
            })
    }
}
