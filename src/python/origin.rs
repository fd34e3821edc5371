//! What a program was grounded from, in a form that pickles. It is grounded again for explanations and streamliners.

use std::path::PathBuf;

use clap::ValueEnum;
use pyo3::prelude::*;

use crate::ground::GroundOptions;
use crate::source::{Dialect, Source, SourceFile};

#[derive(Clone, FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct Origin {
    /// The name, the path and the text of each.
    pub files: Vec<(String, Option<PathBuf>, String)>,
    constants: Vec<(String, String)>,
    dialect: Option<String>,
}

impl Origin {
    /// `source` is not parsed yet.
    pub fn of(source: &Source, options: &GroundOptions) -> Self {
        let parts = |file: &SourceFile| (file.name.clone(), file.path.clone(), file.text.clone());
        Self {
            files: source.files.iter().map(parts).collect(),
            constants: options.constants.clone(),
            dialect: options.dialect.map(Dialect::word),
        }
    }

    pub fn open(self, grounder: String) -> (Source, GroundOptions) {
        let files = self.files.into_iter();
        let files = files.map(|(name, path, text)| SourceFile::new(name, path, text));
        let options = GroundOptions {
            constants: self.constants,
            grounder: Some(grounder),
            dialect: (self.dialect).and_then(|word| Dialect::from_str(&word, false).ok()),
            ..GroundOptions::default()
        };
        (Source::of_files(files.collect()), options)
    }

    /// An included file may have changed since, and a script may give other values.
    pub fn gives_the_same_program(&self) -> bool {
        let is_open = |text: &str| {
            ["#include", "#script", "#begin_lua"]
                .iter()
                .any(|it| text.contains(it))
        };
        !self.files.iter().any(|file| is_open(&file.2))
    }
}
