//! Every constant that trades one kind of speed for another. None affects which answers exist.

pub fn knob(name: &str, default: f64) -> f64 {
    std::env::var(name)
        .ok()
        .and_then(|v| v.parse().ok())
        .unwrap_or(default)
}
#[macro_export]
macro_rules! knob {
    ($name:literal, $default:expr) => {{
        static V: std::sync::LazyLock<f64> =
            std::sync::LazyLock::new(|| $crate::solver::tuning::knob($name, $default as f64));
        *V
    }};
}

/// "At most one" over this many literals becomes binary clauses, which need no counter.
pub const PAIRWISE_LIMIT: usize = 20;
/// A longer disjunction is shifted through chains of gates, which keeps it linear in size.
pub const DIRECT_SHIFT_LIMIT: usize = 8;
/// Simplification ends after this many passes, or with one that settles fewer than one variable in so many.
pub const SIMPLIFY_PASSES: usize = 24;
pub const SIMPLIFY_YIELD: usize = 2000;

/// Work between two looks at the clock: a few milliseconds.
pub const SLICE: u64 = 200_000;
/// The work charged for each rule and literal that is loaded.
pub const LOAD_WORK: u64 = 12;
