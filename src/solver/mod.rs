//! The solver: one propagation core, with DPLL and CDCL search over it.

mod advice;
mod answers;
mod cdcl;
mod core;
mod directives;
mod dpll;
mod formula;
mod guidance;
mod head_cycles;
mod hedge;
mod lit;
mod options;
mod outcome;
mod search;
mod sequence;
mod shown;
#[cfg(test)]
pub(crate) mod tests;
mod translate;
mod tuning;

use std::ops::ControlFlow;

pub use advice::{Advisor, Insistence, Preference};
pub use hedge::hedged_work;
pub use options::{Engine, OptMode, Options, Reasoning, Style};
pub use outcome::{Answer, Outcome, Statistics, Unsupported};
pub use translate::load_work;

use self::answers::{Answers, Goal};
use self::hedge::Hedge;
use crate::program::Program;

/// Refuses a program that the solver cannot handle.
pub fn admit(program: &Program) -> Result<(), Unsupported> {
    if !program.edges.is_empty() {
        return Err(Unsupported("acyclicity edges (#edge)"));
    }
    if !program.theory.is_empty() {
        return Err(Unsupported("theory atoms"));
    }
    Ok(())
}

/// Searches `program`, and hands each answer to `on_answer`. `should_stop` is polled often.
pub fn solve(
    program: &Program,
    options: &Options,
    advisor: Option<&mut dyn Advisor>,
    should_stop: &dyn Fn() -> bool,
    on_answer: &mut dyn FnMut(&Answer<'_>) -> ControlFlow<()>,
) -> Result<Outcome, Unsupported> {
    admit(program)?;
    let (problem, core) = translate::translate(program, options);
    let mut answers = Answers {
        program,
        problem: &problem,
        options,
        should_stop,
        on_answer,
        outcome: Outcome::default(),
    };
    answers.outcome.statistics = Statistics {
        variables: core.assignment.var_count() as u64 - 1,
        constraints: problem.constraint_count as u64,
        loop_atoms: problem.loop_atoms as u64,
        ..Statistics::default()
    };
    let optimizes = !core.objective.is_empty() && options.opt_mode != OptMode::Enum;
    let reasons = options.reasoning != Reasoning::AnswerSets;
    let limit = options.models.unwrap_or(u64::from(!optimizes && !reasons));
    // What is learned under a strict bound excludes the optimal answers, so those take a fresh core.
    let collects_optimal = optimizes && (reasons || options.opt_mode == OptMode::OptN);
    let spare = collects_optimal.then(|| core.clone());
    let hedge = Hedge::new(core, &problem, options, advisor.map(|advisor| advisor as _));
    let goal = if optimizes {
        Goal::Improve
    } else {
        Goal::Collect
    };
    answers.pursue(goal, if collects_optimal { 0 } else { limit }, hedge);
    let outcome = &mut answers.outcome;
    outcome.optimum_proven = optimizes && outcome.exhausted && outcome.models > 0;
    if let Some(mut core) = spare.filter(|_| outcome.optimum_proven) {
        core.objective.set_bound(&outcome.costs);
        answers.pursue(
            Goal::CollectOptimal,
            limit,
            Hedge::new(core, &problem, options, None),
        );
    }
    Ok(answers.outcome)
}
