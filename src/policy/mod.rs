//! Traces, policies and their files, and the advice that a policy gives to the solver.
//!
//! Both hold names, never atom numbers, in sorted maps: equal content gives equal bytes.

mod choice;
mod counts;
mod coverage;
mod encoding;
mod evidence;
mod file;
mod guide;
mod heuristics;
mod lines;
mod merge;
mod model;
mod neighbourhoods;
mod options;
mod start;
mod streamliners;
mod trace;

pub use choice::{AUXILIARY, Choice, Predicate, owner, rule_of};
pub use coverage::Coverage;
pub use encoding::KnownEncoding;
pub use evidence::{Candidate, Evidence, Expectation, Score, Tally};
pub use file::Learned;
pub use guide::Guide;
pub use model::{
    AtomAdvice, DEFAULT_DELTA, Direction, Method, Order, Policy, PredicateAdvice, Settings,
    Subclass,
};
pub use options::OptionSet;
pub use start::Start;
pub use streamliners::Streamliner;
pub use trace::{Trace, Verdict};
