//! What both engines heed before their own heuristic: the program's `#heuristic` statements, and advice.

mod directives;
mod guidance;

pub use self::directives::Directives;
pub use self::guidance::{Guidance, Hint};
