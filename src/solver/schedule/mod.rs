//! Shares the work among strategies.

mod portfolio;
mod turns;

pub use self::portfolio::{Portfolio, hedged_work};
pub use self::turns::Schedule;
