//! Finding and running gringo or lparse, and telling their messages at the user's lines.

mod error;
mod find;
mod guardian;
mod messages;
mod pipes;
mod run;

pub use error::GrounderError;
pub use find::{Family, Grounder};
pub use messages::relocate;
pub use run::{Cancel, Outcome};
