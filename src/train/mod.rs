//! Running many instances: learning, evaluation and their reports.

pub mod auto;
mod clock;
mod curve;
pub mod eval;
mod instance;
mod job;
pub mod launcher;
mod loader;
mod mining;
pub mod paper;
mod profile;
mod store;
mod table;
mod training;
mod workers;

pub use clock::{cpu_time_with_children, start_timer};
pub use loader::Loader;
pub use store::Store;
pub use table::Table;
pub use training::{Stopped, Training};
pub use workers::{Progress, Workers};
