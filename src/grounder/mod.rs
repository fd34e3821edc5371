//! Finding and running gringo or lparse, and telling their messages at the user's lines.

mod about;
mod command;
mod error;
mod failure;
mod find;
mod guardian;
mod messages;
mod needs;
mod run;

pub use error::GrounderError;
pub use failure::Resource;
pub use find::{Family, Grounder};
pub use messages::relocate;
pub use needs::Need;
pub use run::{Cancel, Messages, Outcome};
