//! Traces, policies and their files, and the advice that a policy gives to the solver.
//!
//! Both hold names, never atom numbers, in sorted maps: equal content gives equal bytes.

mod choice;
mod counts;
mod coverage;
mod encoding;
mod file;
mod guide;
mod heuristics;
mod merge;
mod model;
mod trace;

pub use choice::{AUXILIARY, Choice, Predicate, owner};
pub use coverage::Coverage;
pub use encoding::KnownEncoding;
pub use file::Learned;
pub use guide::Guide;
pub use model::{
    AtomAdvice, Candidate, DEFAULT_DELTA, Direction, Method, Order, Policy, PredicateAdvice, Score,
    Settings, Subclass, Tally,
};
pub use trace::{Trace, Verdict};
