//! The ways of searching that the schedule moves its effort among.

mod bandit;
mod branch_and_bound;
mod contract;
mod cores;
mod lookahead;
mod neighbourhoods;
mod pool;
mod relaxation;
mod residual;
mod restricted;
mod reward;
mod rounds;
mod walk;
mod walker;

pub use self::branch_and_bound::BranchAndBound;
pub use self::contract::{AnyEngine, Strategy};
pub use self::cores::Cores;
pub use self::lookahead::LookaheadSearch;
pub use self::neighbourhoods::{Neighbourhoods, is_neighbourhood};
pub use self::pool::{Goal, Pool};
pub use self::relaxation::Relaxation;
pub use self::restricted::{Pruned, Solver, Streamlined};
