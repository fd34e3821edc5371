//! Every constant that trades one kind of speed for another. None affects which answers exist.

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

/// Local search needs a program in which at most one variable in so many is a function of others.
pub const WALK_DEFINED_SHARE: usize = 3;
/// The work of one turn of local search. The gap between turns starts as long, and grows by that after so many turns.
pub const WALK_TURN: u64 = 1_000_000;
pub const WALK_PATIENCE: u64 = 12;
/// How many variables compete for a flip, and how often a local minimum is left by a flip that gains nothing.
pub const WALK_SAMPLE: usize = 20;
pub const WALK_FLAT_MOVES: f64 = 0.15;
/// The steps of penalty that every constraint has.
pub const WALK_BASE: i64 = 3;
/// Penalties fall by a step after so many raises. Too few keep the walk in one valley, so the number grows.
pub const WALK_MEMORY: u64 = 30;
pub const WALK_MEMORY_GROWTH: u64 = 4000;

/// Activities shrink by these factors with each conflict, in stable and in focused search.
pub const STABLE_DECAY: f64 = 0.95;
pub const FOCUSED_DECAY: f64 = 0.92;
/// Advice that may fade starts with the activity of between one and two times this many conflicts.
pub const ADVICE_HEAD_START: f64 = 10.0;
/// The conflicts before the first rephasing. The gap grows by as many each time.
pub const REPHASE_INTERVAL: u64 = 1000;

/// The work of the first turn of focused search, and of stable search. It grows by as much each round.
pub const STYLE_TURN: u64 = 10_000_000;
/// The conflicts for each unit of Luby's sequence.
pub const LUBY_UNIT: u64 = 512;
/// Focused search restarts when the recent glue passes the usual glue by this factor, after at least so many conflicts.
pub const RESTART_MARGIN: f64 = 1.1;
pub const RESTART_GAP: u64 = 2;
/// The conflicts over which recent and usual glue are averaged.
pub const RECENT_WINDOW: f64 = 33.0;
pub const USUAL_WINDOW: f64 = 10_000.0;

/// For each tier of learned clauses its highest glue, and the reductions that a clause survives without use.
pub const TIERS: [(u16, u8); 2] = [(3, 30), (7, 2)];
pub const LAST_TIER_GRACE: u8 = 1;
/// The conflicts before the first reduction. The gap grows with the square root of their number.
pub const REDUCE_INTERVAL: f64 = 1000.0;
/// The share of the unused clauses that a reduction deletes.
pub const REDUCE_SHARE: f64 = 0.75;
