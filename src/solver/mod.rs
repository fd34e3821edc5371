//! The solver: a problem that grows step by step, engines over it, and strategies that share them out under one schedule.

mod advice;
mod answers;
mod cdcl;
mod config;
mod demands;
mod dpll;
mod engine;
mod engines;
mod globals;
mod growing;
mod halt;
mod heuristic;
mod lit;
mod live;
mod minimality;
mod observations;
mod options;
mod outcome;
mod probe;
mod problem;
mod proof;
mod propagate;
mod schedule;
mod search;
mod sequence;
mod strategy;
#[cfg(test)]
pub(crate) mod tests;
mod trail;
mod translate;

pub use advice::{Advisor, Insistence, Preference};
pub use live::{Live, admit};
pub use observations::{Observations, Payoff};
pub use options::{
    DomainDefault, Engine, Neighbourhood, OptMode, OptStrategy, Options, Projection, Reasoning,
    Sign, Style, Tuning, describe_options,
};
pub use outcome::{Answer, Fate, Listener, Outcome, Refusal, Streamliner};
pub use probe::Probe;
pub use strategy::is_neighbourhood;
pub use translate::load_work;
