//! Mining streamliners: constraints over the user's predicates that hold in good answers and cut the search.
//!
//! `templates` proposes them, `examples` tests them on answers, and `pruning` measures what they add to propagation.
//! Nothing here solves: `auto::growth` gathers the survivors into a bundle, and `auto::selection` races them.

mod bundle;
mod constraint;
mod examples;
mod instantiate;
mod pruning;
mod relations;
mod shapes;
mod templates;
#[cfg(test)]
mod tests;
mod vocabulary;

pub use bundle::{Bundle, Member};
pub use constraint::Constraint;
pub use examples::{Example, Proposal};
pub use pruning::Pruning;
pub use relations::Relations;
pub use templates::Templates;
pub use vocabulary::Vocabulary;
