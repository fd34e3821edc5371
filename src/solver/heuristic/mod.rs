//! What both engines heed before their own heuristic: the program's `#heuristic` statements, advice, and chance.

mod directives;
mod guidance;
mod sampling;

pub use self::directives::Directives;
pub use self::guidance::{Guidance, Hint};
pub use self::sampling::random_variable;
