//! The rewrite for lparse.

use crate::source::{Atom, Source, Statement};

pub struct Rewritten {
    /// One for each file, with every line where it was.
    pub texts: Vec<String>,
    /// The options without which lparse rejects the program.
    pub flags: Vec<String>,
}

pub fn rewrite(
    source: &Source,
    _constants: &[(String, String)],
    _marker: &mut dyn FnMut(&Statement) -> Option<Atom>,
) -> Rewritten {
    Rewritten {
        texts: source.files.iter().map(|file| file.text.clone()).collect(),
        flags: Vec::new(),
    }
}
