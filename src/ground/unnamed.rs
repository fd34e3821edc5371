//! What the grounder wrote, checked and ready for `postp`.

use std::convert::Infallible;
use std::io::{self, Write};
use std::path::PathBuf;

use super::Grounded;
use crate::augment::{Depth, Legend};
use crate::postp::{Symbols, postp};
use crate::program::{self, AspifWriter, Format, Program, Rules};

/// A ground program that still has its markers. Naming it cannot fail.
pub struct Unnamed {
    pub(super) ground: Program,
    pub(super) legend: Legend,
    /// Ours and the grounder's, each ready to print.
    pub warnings: Vec<String>,
    /// The files that were read, included ones too.
    pub inputs: Vec<PathBuf>,
}

impl Unnamed {
    pub fn named(&self) -> Program {
        let symbols = Symbols::of(&self.ground, &self.legend);
        let Ok(named) = postp::<Infallible>(&self.ground, &symbols, &mut |_| Ok(()));
        Program {
            subclass: self.ground.subclass.clone(),
            encoding: self.ground.encoding.clone(),
            ..named
        }
    }

    /// Without names if the grounder got the program as it is written.
    pub fn into_grounded(self, depth: Depth) -> Grounded {
        let program = if depth == Depth::Untouched {
            Program {
                subclass: None,
                encoding: None,
                ..self.ground
            }
        } else {
            self.named()
        };
        Grounded {
            program,
            warnings: self.warnings,
        }
    }

    /// aspif is written while it is named, so that only one copy of the rules is in memory.
    pub fn write_named(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        if format != Format::Aspif {
            return program::write(&self.named(), format, out);
        }
        let mut writer = AspifWriter::start(&self.ground, out)?;
        let mut take_rules = |rules: &mut Rules| writer.rules(rules).map(|()| rules.clear());
        let rest = postp(
            &self.ground,
            &Symbols::of(&self.ground, &self.legend),
            &mut take_rules,
        )?;
        writer.finish(&rest)
    }
}
