//! The paper's `postp`: names the auxiliary atoms of a ground program, and strips the markers and their rules.
//!
//! The program is built anew from the statements about the user's atoms. An auxiliary atom is only ever replaced by its
//! own definition, or by an atom with the same definition, so the answer sets do not depend on its role being recognised.

mod builder;
mod definitions;
mod guards;
mod history;
mod names;
mod ownership;
mod pinned;
mod reshape;
mod roles;
mod statements;
mod subclass;
mod symbols;
mod witnesses;

pub use definitions::restore_constraints;
pub use guards::find_guards;
pub use history::History;
pub use names::PREFIX as AUXILIARY_PREFIX;
pub use reshape::{reshape_as_gringo_5, show_copies};
pub use subclass::label as subclass;
pub use symbols::{Symbol, Symbols};

use crate::program::{Program, Rules};

/// `take_rules` is shown the new rules whenever there are many. Those that it takes away are not in the result.
pub fn postp<E>(
    ground: &Program,
    symbols: &Symbols<'_>,
    take_rules: &mut dyn FnMut(&mut Rules) -> Result<(), E>,
) -> Result<Program, E> {
    let definitions = definitions::Definitions::of(ground, symbols, &[]);
    let witnesses = witnesses::Witnesses::of(&definitions);
    let ownership = ownership::Ownership::of(&definitions, &witnesses);
    let (written, register) = Default::default();
    let mut builder =
        builder::Builder::new(&definitions, &ownership, &witnesses, written, register);
    builder.rebuild(take_rules).map(|()| builder.program)
}
