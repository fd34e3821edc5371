//! What a grounder says of itself when asked for its version.

use regex::Regex;

#[derive(Clone, Debug)]
pub struct About {
    /// In lower case. The clingo package's own command is `pyclingo`.
    pub(super) name: String,
    pub version: String,
    /// The versions of the languages in which it runs scripts.
    pub python: Option<String>,
    pub lua: Option<String>,
}

impl About {
    pub(super) fn parse(answer: &str) -> Option<Self> {
        let find = |pattern| {
            Regex::new(pattern)
                .expect("a valid pattern")
                .captures(answer)
        };
        let found = find(
            r"(?i-u)(gringo|(?:py)?clingo|lparse)[a-z0-9._-]* (?:version )?([0-9]+\.[0-9.]+)",
        )?;
        let language = |pattern| Some(find(pattern)?[1].to_owned());
        Some(Self {
            name: found[1].to_lowercase(),
            version: found[2].to_owned(),
            python: language("with Python ?([0-9.]*)"),
            lua: language("with Lua ?([0-9.]*)"),
        })
    }

    /// The major and the minor version.
    pub(super) fn release(&self) -> (u32, u32) {
        let mut numbers = self.version.split('.');
        let mut next = || numbers.next().and_then(|it| it.parse().ok()).unwrap_or(0);
        (next(), next())
    }
}
