//! Keeps a grounder from outliving us, however we end.
//!
//! No handler runs on SIGKILL, and a wrapper script's children do not hear of their grandparent's death. So the grounder
//! gets a process group, which is ended when a pipe closes that only we hold.

#[cfg_attr(target_os = "linux", path = "signalled.rs")]
#[cfg_attr(not(target_os = "linux"), path = "forked.rs")]
mod system;

pub use system::Guardian;
