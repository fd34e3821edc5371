//! The commands: arguments, terminal output and exit statuses. Public only so that the binaries can call it.

mod frame;
pub mod ground;
pub(crate) mod instances;
pub mod learn;
mod memory;
pub mod policy;
mod progress;
mod signals;
pub mod solve;
mod status;

pub use memory::Allocator;
