//! Grounding in the place of clingo: in one step or several, and with no more names than the search will read.

use super::job::find;
use super::worker::Worker;
use super::{GroundError, GroundOptions, Grounded, Job, Steps};
use crate::augment::Depth;
use crate::grounder::{Cancel, Grounder};
use crate::source::{BodyLiteral, Dialect, Head, Rule, Source, SourceError, StatementKind};

pub enum Start {
    Whole(Box<Grounded>),
    Steps(Steps),
    /// Nothing has been grounded: the `main` of a Python script in this source must be run.
    PythonMain(Source),
}

/// Which atoms get a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Names {
    None,
    /// As `Users` if neighbourhoods or invariants could come of them, and else as `None`.
    UsersIfUseful,
    /// The user's atoms, hidden ones too.
    Users,
    All,
}

/// `source` is not parsed yet.
pub fn start(
    source: Source,
    options: &GroundOptions,
    names: Names,
    cancel: Cancel<'_>,
) -> Result<Start, GroundError> {
    begin(source, options, names)?.wait(cancel)
}

/// As [`start`], in the background.
pub fn begin(
    source: Source,
    options: &GroundOptions,
    names: Names,
) -> Result<Worker<Start>, GroundError> {
    let options = options.clone();
    Worker::once(move |cancel| {
        let mut grounder = Grounder::find(options.grounder.as_deref())?;
        let job = Job::read_for(source, &options, &mut grounder)?;
        let is_main_in = |language| {
            job.source
                .has(|kind| kind.is_main_script() && kind.is_script_in(language))
        };
        // Those of a policy are left out with a warning, by whatever runs the script.
        if !options.try_files.is_empty() {
            let refusal = "streamliners cannot join a program that a script's `main` grounds";
            if let Some(place) = find(&job.source, StatementKind::is_main_script, refusal) {
                return Err(SourceError::from(place.on_one_line()).into());
            }
        }
        if is_main_in("python") {
            return Ok(Start::PythonMain(job.source));
        }
        if is_main_in("lua") {
            return Err(refuse_main(&job.source));
        }
        let (grounder, depth) = (job.suited(grounder)?, names.depth(&job));
        if job.source.is_incremental() {
            return Steps::start(job, grounder, depth).map(Start::Steps);
        }
        let unnamed = job.ground(grounder, depth, cancel)?;
        let facts = options.shows_facts.then(|| unnamed.facts());
        let mut grounded = unnamed.into_grounded(depth);
        if let Some(facts) = facts {
            grounded.program.outputs = Default::default();
            facts
                .iter()
                .for_each(|fact| grounded.program.outputs.push(fact, &[]));
        }
        Ok(Start::Whole(grounded.into()))
    })
}

/// The error for a source with a script's `main`, where that cannot be run.
pub fn refuse_main(source: &Source) -> GroundError {
    let refusal = match source.has(|kind| kind.is_main_script() && kind.is_script_in("python")) {
        true => {
            "this is a multi-shot program with a Python `main`, which only the command `dors` of the Python package runs"
        }
        false => {
            "this is a multi-shot program with a Lua `main`, which dors does not run; use clingo for it, or write `main` in Python"
        }
    };
    let place =
        find(source, StatementKind::is_main_script, refusal).expect("the source has a `main`");
    SourceError::from(place.on_one_line()).into()
}

/// Whether it is a cost, or a rule that may carry a predicate from one step to the next.
fn gains_from_names(kind: &StatementKind) -> bool {
    let StatementKind::Rule(Rule {
        head: Head::Disjunction(heads),
        body,
    }) = kind
    else {
        return matches!(
            kind,
            StatementKind::Weak { .. } | StatementKind::Optimize { .. }
        );
    };
    let mut premises = body.iter().filter_map(|part| match part {
        BodyLiteral::Literal(literal) => literal.atom(),
        _ => None,
    });
    let heads = || heads.iter().filter_map(|head| head.literal.atom());
    premises.any(|premise| heads().any(|head| head.function.name == premise.function.name))
}

impl Names {
    pub fn depth(self, job: &Job) -> Depth {
        match self {
            Self::All => Depth::Marked,
            // Only `postp` can tell what the old languages show.
            _ if job.source.dialect != Dialect::Gringo || job.options.marker.is_some() => {
                Depth::Unhidden
            }
            // `postp` also tells an atom that a later step defines anew from the false one before it.
            _ if job.source.is_incremental() => Depth::Unhidden,
            _ if job.options.has_streamliners() => Depth::Unhidden,
            Self::Users => Depth::Unhidden,
            Self::UsersIfUseful if job.source.has(gains_from_names) => Depth::Unhidden,
            Self::UsersIfUseful | Self::None => Depth::Untouched,
        }
    }
}
