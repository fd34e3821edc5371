//! Shares the work among strategies.

mod portfolio;
mod turns;

pub use self::portfolio::Portfolio;
pub use self::turns::Schedule;
