//! Running many instances: learning, evaluation and their reports.

pub mod auto;
mod clock;
mod curve;
pub mod eval;
mod guesses;
mod job;
pub mod launcher;
pub mod paper;
mod profile;
mod store;
mod table;
mod training;
mod workers;

pub use clock::{cpu_time_with_children, start_timer};
pub use store::Store;
pub use table::Table;
pub use training::{Stopped, Training};
pub use workers::{Cancel, Ground, Progress, Workers};
