//! What takes control of grounding: a script's `main`, or `#include <incmode>`.

use std::sync::LazyLock;

use regex::Regex;

use super::{Source, StatementKind};

/// The global name `main` is defined, assigned or imported.
static MAIN: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r"(?m-u)^(?:(?:def|\s*function)\s+main\s*\(|main\s*=[[:ascii:]--=]|from [\w.]+ import (?:[\w ,]+[ ,])?main *(?:$|[,#]))";
    Regex::new(pattern).expect("a valid pattern")
});

impl Source {
    pub fn has(&self, test: impl Fn(&StatementKind) -> bool) -> bool {
        self.statements()
            .any(|(_, statement)| test(&statement.kind))
    }

    /// As in clingo, a script's `main` takes the place of `#include <incmode>`.
    pub fn is_incremental(&self) -> bool {
        self.has(StatementKind::is_incmode) && !self.has(StatementKind::is_main_script)
    }
}

impl StatementKind {
    pub fn is_incmode(&self) -> bool {
        matches!(self, Self::IncludeLibrary(name) if name == "incmode")
    }

    pub fn is_script_in(&self, wanted: &str) -> bool {
        matches!(self, Self::Script { language, .. } if language == wanted)
    }

    pub fn is_main_script(&self) -> bool {
        matches!(self, Self::Script { code, .. } if MAIN.is_match(code.trim_start()))
    }
}
