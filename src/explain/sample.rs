//! Which rules made a grounding slow that has been stopped. A grounder names its atoms last, so what it had written by then
//! tells nothing. A short profile may.

use std::time::{Duration, Instant};

use super::case::Case;
use super::explanation::Rule;
use super::profile::Size;
use crate::ground::GroundOptions;
use crate::source::{Source, StatementKind};

/// A program that is kept while it is grounded.
pub struct Sample(Source, GroundOptions);

impl Sample {
    const DURATION: Duration = Duration::from_millis(400);
    /// A larger program would not even be read in that time.
    const MOST_BYTES: usize = 1 << 20;
    /// No smaller rule makes grounding slow.
    const LEAST_LITERALS: usize = 2000;
    const MOST_RULES: usize = 3;

    /// `source` is not parsed yet.
    pub fn of(source: &Source, options: &GroundOptions) -> Option<Self> {
        let bytes: usize = source.files.iter().map(|file| file.text.len()).sum();
        let mut options = options.clone();
        (options.grounder_arguments).retain(|argument| !argument.starts_with("--output"));
        (bytes <= Self::MOST_BYTES).then(|| Self(source.clone(), options))
    }

    /// One line for each of the rules that grow most at the start. Scripts are not run a second time.
    pub fn largest_rules(self) -> Vec<String> {
        let deadline = Instant::now() + Self::DURATION;
        let is_late = || Instant::now() > deadline;
        let has_script = |it: &Case| {
            it.plain
                .source
                .has(|it| matches!(it, StatementKind::Script { .. }))
        };
        let case = Case::open(self.0, &self.1, &is_late)
            .ok()
            .filter(|it| !has_script(it));
        let rows = case
            .and_then(|case| case.profile(&is_late).ok())
            .map(|it| it.rows);
        let large = rows
            .into_iter()
            .flatten()
            .filter(|(_, size)| size.literals >= Self::LEAST_LITERALS);
        let line =
            |(rule, size): (Rule, Size)| format!("{}: {} ground rules", rule.heading(), size.rules);
        large.take(Self::MOST_RULES).map(line).collect()
    }
}
