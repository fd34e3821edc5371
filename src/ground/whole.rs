//! Grounding a program of one step.

use super::attempt::Attempt;
use super::job::{Job, find};
use super::{GroundError, Unnamed, WITHOUT_MARKERS, limits};
use crate::augment::{Depth, Legend};
use crate::grounder::{Cancel, Family, Grounder, GrounderError};
use crate::postp::{self, Symbol, Symbols};
use crate::program::{self, Naming, Program};
use crate::source::{Diagnostic, Dialect, SourceError, StatementKind};

impl Job {
    pub fn ground(
        mut self,
        mut grounder: Grounder,
        depth: Depth,
        cancel: Cancel<'_>,
    ) -> Result<Unnamed, GroundError> {
        let refusal = "this program has several steps, and only one can be grounded here";
        let steps = find(&self.source, StatementKind::is_incmode, refusal);
        if let Some(place) = steps.filter(|_| self.source.is_incremental()) {
            return Err(SourceError::from(place).into());
        }
        let mut attempt = self.first_attempt(&mut grounder, depth, cancel)?;
        let (inputs, mut warnings) = (self.inputs(), self.warnings());
        // lparse corrupts its own memory on some programs, and a marker can turn that into a crash.
        let is_fragile = grounder.dialect() == Dialect::Lparse;
        let has_failed = attempt.is_rejected() || is_fragile && attempt.outcome.failure.is_some();
        if has_failed && depth != Depth::Untouched {
            // The grounder's words about the user's own text are the ones to show.
            let untouched = self.attempt_whole(&grounder, Depth::Untouched, cancel)?;
            if !untouched.is_good() {
                return Err(self.failure(&grounder, &untouched));
            }
            warnings.push(WITHOUT_MARKERS.to_owned());
            attempt = self.attempt_whole(&grounder, Depth::Unhidden, cancel)?;
        }
        if !attempt.is_good() {
            return Err(self.failure(&grounder, &attempt));
        }
        warnings.extend(self.messages(&attempt));
        warnings.extend(
            self.ungrounded_part()
                .map(|place| format!("warning: {place}")),
        );
        let legend = attempt.augmented.legend;
        let mut ground = attempt
            .outcome
            .result
            .expect("a good attempt has a program");
        warnings.extend(self.check_numbers(&grounder)?);
        limits::check_sums(&self.source, &ground, &legend).map_err(SourceError::from)?;
        postp::restore_constraints(&mut ground);
        postp::find_guards(&mut ground, &legend);
        if grounder.family == Family::Gringo3 {
            postp::show_copies(&mut ground, &legend);
        }
        if matches!(grounder.family, Family::Clingo6 | Family::Gringo3) {
            postp::reshape_as_gringo_5(&mut ground, &legend);
        }
        let subclass = self.subclass(&ground, &legend, &mut warnings)?;
        if let Some(marker) = &self.options.marker {
            let symbols = Symbols::of(&ground, &legend);
            if !ground
                .atoms()
                .any(|atom| symbols.get(atom) == Symbol::HandMarker)
            {
                warnings.push(format!("warning: `--marker {marker}` matches nothing: the program chooses no atom of that predicate"));
            }
        }
        (ground.subclass, ground.encoding) = (subclass, Some(self.record));
        Ok(Unnamed {
            ground,
            legend,
            warnings,
            inputs,
        })
    }

    /// Runs the program. Unless that gives aspif, the grounder is asked what it is, and replaced if need be.
    fn first_attempt(
        &mut self,
        grounder: &mut Grounder,
        depth: Depth,
        cancel: Cancel<'_>,
    ) -> Result<Attempt<Program>, GroundError> {
        self.adapt(grounder)?;
        let attempt = self.attempt_whole(grounder, depth, cancel);
        let is_old = grounder.dialect() != Dialect::Gringo;
        match &attempt {
            Ok(run) if run.is_good() && (run.is_aspif || is_old) => return attempt,
            Ok(_) | Err(GroundError::Grounder(_)) => {}
            Err(_) => return attempt,
        }
        match grounder.confirm() {
            Ok(other) if (&other.command, other.family) != (&grounder.command, grounder.family) => {
                if std::mem::replace(grounder, other).dialect() != grounder.dialect() {
                    self.read_again(grounder)?;
                }
                self.adapt(grounder)?;
                self.attempt_whole(grounder, depth, cancel)
            }
            Err(error @ (GrounderError::TooOld { .. } | GrounderError::CannotRun { .. })) => {
                Err(error.into())
            }
            Err(error)
                if attempt
                    .as_ref()
                    .is_ok_and(|run| run.outcome.messages.contains("No module named")) =>
            {
                Err(error.into())
            }
            _ => attempt,
        }
    }

    fn attempt_whole(
        &self,
        grounder: &Grounder,
        depth: Depth,
        cancel: Cancel<'_>,
    ) -> Result<Attempt<Program>, GroundError> {
        self.attempt(grounder, self.augment(depth)?, cancel, |output, _, _| {
            program::read(output, "its output", Naming::Raw)
        })
    }

    /// Gives the warnings.
    pub(super) fn check_numbers(&self, grounder: &Grounder) -> Result<Vec<String>, SourceError> {
        match grounder.family {
            Family::Gringo | Family::Clingo => Ok(limits::check_numbers(
                &self.source,
                &self.options.constants,
            )?),
            _ => Ok(Vec::new()),
        }
    }

    pub(super) fn subclass(
        &self,
        ground: &Program,
        legend: &Legend,
        warnings: &mut Vec<String>,
    ) -> Result<Option<String>, SourceError> {
        if self.options.subclass.is_some() || self.source.subclass.is_empty() || !legend.is_marked {
            return Ok(self.options.subclass.clone());
        }
        let (label, mut complaints) =
            postp::subclass(&self.source, ground, &Symbols::of(ground, legend));
        if label.is_none() && !complaints.is_empty() {
            return Err(complaints.swap_remove(0).into());
        }
        warnings.extend(
            complaints
                .iter()
                .map(|complaint| format!("warning: {complaint}")),
        );
        Ok(label)
    }

    /// Without a `main` function, a grounder skips every part but `base`.
    fn ungrounded_part(&self) -> Option<Diagnostic> {
        let message = "this part is not grounded: without `#include <incmode>` or a script's `main`, only `#program base` is";
        let is_part = |kind: &StatementKind| matches!(kind, StatementKind::Program { name, .. } if name != "base");
        find(&self.source, is_part, message)
            .filter(|_| !self.source.has(StatementKind::is_main_script))
    }
}
