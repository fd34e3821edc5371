//! Grounding in the place of clingo: with no more names than the search will read, or with none.

use std::io::{self, Read, Write};

use super::{GroundError, GroundOptions, Grounded, Job, Unnamed, is_main_script};
use crate::augment::Depth;
use crate::grounder::{Cancel, Family, Grounder, relocate};
use crate::program::Program;
use crate::source::{BodyLiteral, Dialect, Head, Rule, Source, SourceError, StatementKind};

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

/// `source` is not parsed yet. Programs that take control of the search are refused.
fn read(source: Source, options: &GroundOptions) -> Result<(Job<'_>, Grounder), GroundError> {
    let mut grounder = Grounder::find(options.grounder.as_deref())?;
    let job = Job::read_for(source, options, &mut grounder)?;
    let takes_control = |kind: &StatementKind| {
        matches!(kind, StatementKind::IncludeLibrary(name) if name == "incmode")
            || is_main_script(kind)
    };
    let refusal = "this is a multi-shot program, which dors does not solve; use clingo for it";
    if let Some(place) = job.find(takes_control, refusal) {
        return Err(SourceError::from(place.on_one_line()).into());
    }
    Ok((job, grounder))
}

#[cfg(feature = "python")]
pub fn marked(
    source: Source,
    options: &GroundOptions,
    cancel: Cancel<'_>,
) -> Result<Unnamed, GroundError> {
    let (job, grounder) = read(source, options)?;
    job.ground(grounder, Depth::Marked, cancel)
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

pub fn ground(
    source: Source,
    options: &GroundOptions,
    names: Names,
    cancel: Cancel<'_>,
) -> Result<Grounded, GroundError> {
    let (job, grounder) = read(source, options)?;
    let depth = match names {
        Names::All => Depth::Marked,
        // Only `postp` can tell what the old languages show.
        _ if job.source.dialect != Dialect::Gringo || options.marker.is_some() => Depth::Unhidden,
        Names::Users => Depth::Unhidden,
        Names::UsersIfUseful if job.find(gains_from_names, "").is_some() => Depth::Unhidden,
        Names::UsersIfUseful | Names::None => Depth::Untouched,
    };
    let unnamed = job.ground(grounder, depth, cancel)?;
    let program = if depth == Depth::Untouched {
        let mut program = unnamed.ground;
        program.settle_externals();
        program
    } else {
        unnamed.named()
    };
    Ok(Grounded {
        program,
        warnings: unnamed.warnings,
    })
}

impl Unnamed {
    /// The facts of all predicates that are shown or have an undecided atom. Naming drops the hidden ones.
    pub fn facts(&self) -> Vec<String> {
        let facts = self
            .ground
            .outputs
            .iter()
            .filter(|it| it.condition.is_empty());
        let atoms = facts.filter(|it| !it.text.starts_with(&self.legend.prefix));
        atoms.map(|it| it.text.to_owned()).collect()
    }
}

/// Copies to `out` what the grounder makes of the program as it is written. Returns the warnings.
pub fn relay(
    source: Source,
    options: &GroundOptions,
    cancel: Cancel<'_>,
    out: &mut dyn Write,
) -> Result<Vec<String>, GroundError> {
    let mut grounder = Grounder::find(options.grounder.as_deref())?;
    // It may be clingo 6, and what is copied cannot be taken back.
    if grounder.family == Family::Clingo {
        grounder = grounder.confirm()?;
    }
    let mut job = Job::read_for(source, options, &mut grounder)?;
    job.adapt(&grounder)?;
    let copy = |output: &mut dyn Read| {
        let copied = io::copy(output, out).and_then(|_| out.flush());
        let failure = |error| crate::files::Error::writing("-".as_ref(), error).into();
        copied.map(|()| Program::default()).map_err(failure)
    };
    let attempt = job.attempt_with(&grounder, Depth::Untouched, cancel, copy)?;
    if !attempt.is_good() {
        return Err(job.failure(&grounder, &attempt));
    }
    let messages = relocate(&attempt.outcome.messages, &job.source, &attempt.augmented);
    Ok([job.warnings(), messages].concat())
}
