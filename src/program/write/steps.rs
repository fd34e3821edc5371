//! A program of several steps, each written as soon as it is known.

use std::io::{self, Write};

use super::{AspifWriter, Format, text};
use crate::program::{Names, Program};

pub struct StepWriter {
    format: Format,
    steps: usize,
    /// For text, in which a step spells the atoms of earlier ones too.
    names: Names,
}

impl StepWriter {
    pub fn new(format: Format) -> Result<Self, &'static str> {
        if format == Format::Smodels {
            return Err(
                "the smodels format cannot hold the steps of `#include <incmode>`; use --format aspif",
            );
        }
        Ok(Self {
            format,
            steps: 0,
            names: Names::default(),
        })
    }

    pub fn write(&mut self, step: &Program, out: &mut dyn Write) -> io::Result<()> {
        if self.format == Format::Text {
            (step.names.iter()).for_each(|(atom, name)| self.names.set(atom, name));
            writeln!(out, "% step {}", self.steps)?;
            text::write(step, &self.names, out)?;
        } else {
            let header = (self.steps == 0).then_some("asp 1 0 0 incremental");
            AspifWriter::after(header, step, out)?.finish(step)?;
        }
        self.steps += 1;
        out.flush()
    }
}
