//! Running many instances: learning, evaluation and their reports.

pub mod auto;
mod clock;
pub mod eval;
pub mod paper;
mod store;
mod table;
mod training;
mod workers;

pub use clock::{cpu_time, start_timer};
pub use store::Store;
pub use table::Table;
pub use training::{Interrupted, Training};
pub use workers::{Cancel, Ground, Progress, Workers};
