//! The solver: a read-only problem, engines over it, and strategies that share them out under one schedule.

mod advice;
mod answers;
mod cdcl;
mod dpll;
mod engine;
mod growing;
mod heuristic;
mod lit;
mod minimality;
mod observations;
mod options;
mod outcome;
mod problem;
mod proof;
mod propagate;
mod schedule;
mod search;
mod sequence;
mod shown;
mod strategy;
#[cfg(test)]
pub(crate) mod tests;
mod translate;

use std::sync::Arc;

pub use advice::{Advisor, Insistence, Preference};
pub use observations::{Observations, Payoff};
pub use options::{
    Engine, Neighbourhood, OptMode, OptStrategy, Options, Reasoning, Style, Tuning,
    describe_options,
};
pub use outcome::{Answer, Listener, Outcome, Statistics, Unsupported};
pub use translate::load_work;

use self::answers::Answers;
use self::problem::Problem;
use crate::program::Program;

/// Refuses a program that the solver cannot handle.
pub fn admit(program: &Program) -> Result<(), Unsupported> {
    if !program.theory.is_empty() {
        return Err(Unsupported("theory atoms"));
    }
    Ok(())
}

/// A program as the solver has it. Searching it needs the program's names and outputs, but no longer its rules.
#[derive(Clone)]
pub struct Loaded {
    problem: Arc<Problem>,
    work: u64,
}

pub fn load(program: &Program, options: &Options) -> Result<Loaded, Unsupported> {
    admit(program)?;
    Ok(Loaded {
        problem: Arc::new(translate::translate(program, options)),
        work: load_work(program),
    })
}

/// Searches `program`, and tells `listener` of each answer. `should_stop` is polled often.
pub fn solve(
    program: &Program,
    options: &Options,
    advisor: Option<&mut dyn Advisor>,
    should_stop: &dyn Fn() -> bool,
    listener: &mut dyn Listener,
) -> Result<Outcome, Unsupported> {
    Ok(search(
        program,
        load(program, options)?,
        options,
        advisor,
        should_stop,
        listener,
    ))
}

/// As [`solve`], with what [`load`] made of the same program and options.
pub fn search(
    program: &Program,
    Loaded { problem, work }: Loaded,
    options: &Options,
    advisor: Option<&mut dyn Advisor>,
    should_stop: &dyn Fn() -> bool,
    listener: &mut dyn Listener,
) -> Outcome {
    let mut answers = Answers::new(program, &problem, options, should_stop, listener);
    answers.outcome.statistics = Statistics {
        variables: problem.var_count() as u64 - 1,
        constraints: problem.constraints.count() as u64,
        loop_atoms: problem.loops.atoms.len() as u64,
        work,
        ..Statistics::default()
    };
    let optimizes = !problem.objective.is_empty() && options.opt_mode != OptMode::Enum;
    let reasons = options.reasoning != Reasoning::AnswerSets;
    let count = options.models.unwrap_or(u64::from(!optimizes && !reasons));
    let (limit, advisor) = (
        problem.objective.complete_bound(&options.cost_bound),
        advisor.map(|advisor| advisor as _),
    );
    if !optimizes {
        answers.collect(count, limit, advisor);
    } else if !reasons && options.opt_mode == OptMode::Opt {
        answers.improve(count, limit, advisor);
    } else {
        // What is learned under a strict bound excludes the optimal answers, so those take a fresh search.
        answers.improve(0, limit, advisor);
        if answers.outcome.optimum_proven {
            answers.collect(count, Some(answers.outcome.costs.clone()), None);
        }
    }
    answers.outcome
}
