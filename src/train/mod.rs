//! Running many instances: learning, evaluation and their reports.

pub mod auto;
mod clock;
pub mod paper;
mod store;
mod training;
mod workers;

pub use clock::cpu_time;
pub use store::Store;
pub use training::{Interrupted, Training};
pub use workers::{Cancel, Ground, Progress, Workers};
