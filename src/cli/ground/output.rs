//! Where the result goes, and in which format. `--output` names a file here, and a format in gringo.

use std::path::{Path, PathBuf};

use clap::Args;

use crate::cli::frame::{self, Failure};
use crate::program::Format;

#[derive(Args)]
#[command(about = None, long_about = None)]
pub(super) struct OutputFlags {
    /// The format of the ground program [default: aspif]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Write to this file, whole or not at all
    #[arg(short = 'o', value_name = "FILE")]
    file: Option<PathBuf>,
    /// As -o, or a format by gringo's name: intermediate, smodels or text
    #[arg(long, value_name = "FILE|FORMAT")]
    output: Vec<PathBuf>,
}

fn gringo_format(word: &Path) -> Option<Result<Format, Failure>> {
    match word.to_str()? {
        "intermediate" => Some(Ok(Format::Aspif)),
        "smodels" => Some(Ok(Format::Smodels)),
        "text" => Some(Ok(Format::Text)),
        "reify" => Some(Err("dors-ground does not write gringo's format `reify`; for a file of that name, say ./reify".into())),
        _ => None,
    }
}

impl OutputFlags {
    /// The file, unless it is standard output, and the format.
    pub fn settle(&self) -> Result<(Option<&Path>, Format), Failure> {
        let (mut file, mut format) = (self.file.as_deref(), self.format);
        if let Some(word) = file.filter(|word| gringo_format(word).is_some()) {
            let word = word.display();
            frame::warn(format_args!(
                "`-o {word}` writes a file of that name, as `-o ./{word}` does; --format chooses the format"
            ));
        }
        for word in &self.output {
            let conflicts = match gringo_format(word).transpose()? {
                Some(named) => format.replace(named).is_some_and(|other| other != named),
                None => file.replace(word).is_some(),
            };
            if conflicts {
                let word = word.display();
                return Err(format!(
                    "`--output={word}` conflicts with another flag: give one file and one format"
                )
                .into());
            }
        }
        Ok((file, format.unwrap_or_default()))
    }
}
