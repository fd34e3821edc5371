//! Writers of ground programs.

mod aspif;
mod numbers;
mod smodels;
mod steps;
mod text;

use std::io::{self, Write};

use clap::ValueEnum;

pub use aspif::AspifWriter;
pub use steps::StepWriter;

use super::Program;
use numbers::Numbers;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// What gringo 5 writes and clasp reads; names travel in comments
    #[default]
    Aspif,
    /// What lparse writes and smodels reads; hidden names start with `_`
    Smodels,
    /// Rules for people to read
    Text,
}

/// Fails before it writes anything if the format cannot say all that the program says.
pub fn write(program: &Program, format: Format, out: &mut dyn Write) -> io::Result<()> {
    match format {
        Format::Aspif => AspifWriter::start(program, out)?.finish(program),
        Format::Smodels => smodels::write(program, &mut Numbers::new(out)),
        Format::Text => text::write(program, &program.names, out),
    }
}
