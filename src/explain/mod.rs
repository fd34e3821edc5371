//! From cores and counts back to the user's rules: why there is no answer, what an answer pays, and what grounds to what.

mod base;
mod blame;
mod case;
mod conflict;
mod costs;
mod elsewhere;
mod explanation;
mod facts;
mod profile;
mod sample;
mod shrink;
mod text;

pub use case::Case;
pub use costs::Costs;
pub use explanation::Explanation;
pub use sample::Sample;
