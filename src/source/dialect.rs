//! The source languages.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Dialect {
    /// The language of gringo 4 and later
    #[default]
    Gringo,
    /// The language of lparse 1.1.2
    Lparse,
    /// The language of gringo 3.0.5
    Gringo3,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DialectChoice {
    Given(Dialect),
    /// The language that fits, and `preferred` if several do.
    Detect {
        preferred: Dialect,
    },
    /// The same for a program that is said to be in one of the old languages.
    Old,
}

impl Dialect {
    /// The grounder that the language is named after.
    pub fn grounder(self) -> &'static str {
        match self {
            Self::Gringo => "gringo",
            Self::Lparse => "lparse",
            Self::Gringo3 => "gringo 3",
        }
    }

    /// As `--dialect` and files have it.
    pub fn word(self) -> String {
        self.grounder().replace(' ', "")
    }
}
