//! The arguments of a `Control`: those of clingo's flags that concern neither files nor output.

use clap::{CommandFactory, FromArgMatches, Parser};

use super::search_flags::SearchFlags;
use super::spelling::{Respelled, respell};
use crate::solver::Options;

#[derive(Parser)]
#[command(name = "Control", args_override_self = true, infer_long_args = true)]
#[command(disable_help_flag = true)]
struct Arguments {
    #[command(flatten)]
    search: SearchFlags,
    number: Option<u64>,
    #[arg(long = "const")]
    constants: Vec<String>,
    #[arg(long)]
    warn: Vec<String>,
    #[arg(long)]
    verbose: bool,
}

#[derive(Clone)]
pub struct Configuration {
    line: Respelled,
    search: SearchFlags,
}

fn respelled(arguments: &[String]) -> Result<Respelled, String> {
    let words = arguments.iter().map(Into::into);
    respell(["Control".into()].into_iter().chain(words).collect(), true)
}

fn first_line(mistake: clap::Error) -> String {
    let text = mistake.to_string();
    let first = text.lines().next().unwrap_or_default();
    first.trim_start_matches("error: ").to_owned()
}

impl Configuration {
    pub fn parse(arguments: &[String]) -> Result<Self, String> {
        let mut line = respelled(arguments)?;
        let mut parsed = Arguments::try_parse_from(&line.words).map_err(first_line)?;
        parsed.search.take_numbers(parsed.number)?;
        parsed.search.options(Options::default())?;
        // In clingo's library this flag is the grounder's.
        (line.for_grounder).extend(parsed.verbose.then(|| "--verbose".to_owned()));
        Ok(Self::new(line, parsed.search))
    }

    pub(super) fn new(mut line: Respelled, search: SearchFlags) -> Self {
        let models = search.models.and_then(|models| models.0);
        (line.met).extend(models.map(|number| ("models", Some(number.to_string()))));
        Self { line, search }
    }

    /// Sets the flag of this long name. After an error, nothing has changed.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), String> {
        let line = respelled(&[format!("--{name}={value}")])?;
        // A default would undo what earlier flags have set.
        let definition = Arguments::command_for_update().mut_args(|flag| flag.default_value(None));
        let matches = definition.try_get_matches_from(&line.words);
        let mut search = self.search.clone();
        (matches.and_then(|matches| search.update_from_arg_matches(&matches)))
            .map_err(first_line)?;
        search.options(Options::default())?;
        self.search = search;
        for flag in line.met {
            self.line.met.retain(|earlier| earlier.0 != flag.0);
            self.line.met.push(flag);
        }
        self.line.ignored.retain(|it| !line.ignored.contains(it));
        self.line.ignored.extend(line.ignored);
        Ok(())
    }

    /// clingo's flags by their long names. Of two with one name, the later counts.
    pub fn clasp_flags(&self) -> &[(&'static str, Option<String>)] {
        &self.line.met
    }

    /// Flags outrank the settings of the policy.
    pub fn options(&self, policy: Options) -> Result<Options, String> {
        self.search.options(policy)
    }

    pub fn grounder_arguments(&self) -> Vec<String> {
        let flags = self.clasp_flags().iter();
        let spelled = flags.filter_map(|(name, value)| match (*name, value) {
            ("const" | "warn", Some(value)) => Some(format!("--{name}={value}")),
            _ => None,
        });
        spelled.chain(self.line.for_grounder.clone()).collect()
    }

    pub fn warnings(&self) -> Vec<String> {
        self.search.warnings(&self.line.ignored)
    }
}
