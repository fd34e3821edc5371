//! Grounding a program with `#include <incmode>`, one step at a time.
//!
//! The grounder runs the loop by itself. It hears no results, so it goes on until `imax`, and a full pipe holds it back.

use std::io::Read;
use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashSet;

use super::job::Job;
use super::probes::{self, RollCall};
use super::worker::{Sender, Worker};
use super::{GroundError, Grounded, WITHOUT_MARKERS, limits};
use crate::augment::{Augmented, Depth, Legend};
use crate::grounder::{Cancel, Grounder, Messages, relocate};
use crate::postp::{self, History, Symbols};
use crate::program::{self, Incmode, Naming, Program, ReadError};
use crate::source::SourceError;

/// The steps of one program. While one is in use the next is grounded. Dropping them ends the grounder.
pub struct Steps(Worker<Grounded>);

impl Steps {
    pub fn start(job: Job, grounder: Grounder, depth: Depth) -> Result<Self, GroundError> {
        let worker = Worker::start(move |cancel, sender| {
            if let Err(error) = job.ground_steps(&grounder, depth, cancel, sender) {
                let _ = sender.send(Err(error));
            }
        });
        worker.map(Self)
    }

    /// `None` after `imax` steps.
    pub fn next_step(&mut self, cancel: Cancel<'_>) -> Result<Option<Grounded>, GroundError> {
        self.0.next(cancel)
    }
}

/// What lasts from one step to the next.
#[derive(Default)]
struct Progress {
    sent: usize,
    roll_call: Option<RollCall>,
    incmode: Option<Incmode>,
    /// What `%@subclass` gives.
    subclass: Option<String>,
    /// Those for the next step.
    warnings: Vec<String>,
    told: FxHashSet<String>,
    /// The messages from an error on. It may be in a step that nobody will ask for.
    withheld: String,
}

/// Why the steps were not read to their end.
enum Halt {
    Failed(GroundError),
    /// The grounder must start again. Steps that have been sent are then passed over.
    Restart,
}

impl Job {
    fn ground_steps(
        mut self,
        grounder: &Grounder,
        mut depth: Depth,
        cancel: Cancel<'_>,
        sender: &Sender<Grounded>,
    ) -> Result<(), GroundError> {
        self.adapt(grounder)?;
        let mut progress = Progress {
            warnings: [self.warnings(), self.check_numbers(grounder)?].concat(),
            ..Progress::default()
        };
        loop {
            // To the grounder every result is unknown, so with that value it would stop at once.
            if progress
                .incmode
                .as_ref()
                .is_some_and(|it| it.istop == "UNKNOWN")
            {
                let constants = &mut self.options.constants;
                constants.retain(|(name, _)| name != "istop");
                constants.push(("istop".to_owned(), "never".to_owned()));
            }
            let mut augmented = self.augment(depth)?;
            augmented.stream.append(&probes::usual(&augmented.legend));
            if progress.roll_call.is_some() {
                augmented
                    .stream
                    .append(&RollCall::statements(&self.undecided, &augmented.legend));
            }
            let (mut halt, is_halted) = (None, AtomicBool::new(false));
            let is_over = || cancel() || is_halted.load(Ordering::Relaxed);
            let attempt = self.attempt(
                grounder,
                augmented,
                &is_over,
                |output, messages, augmented| {
                    halt = self.pass_on(output, messages, augmented, &mut progress, sender)?;
                    is_halted.store(halt.is_some(), Ordering::Relaxed);
                    Ok(())
                },
            );
            match halt {
                Some(Halt::Failed(error)) => return Err(error),
                Some(Halt::Restart) => {
                    progress.withheld.clear();
                    continue;
                }
                None => {}
            }
            let mut attempt = attempt?;
            attempt
                .outcome
                .messages
                .insert_str(0, &std::mem::take(&mut progress.withheld));
            if progress.sent == 0 && depth == Depth::Marked && attempt.is_rejected() {
                progress.warnings.push(WITHOUT_MARKERS.to_owned());
                depth = Depth::Unhidden;
                continue;
            }
            // With `imax = 0` a grounder writes nothing at all.
            if matches!(attempt.outcome.result, Err(ReadError::Empty(_))) && !attempt.has_failed() {
                return Ok(());
            }
            return match attempt.is_good() {
                true => Ok(()),
                false => Err(self.failure(grounder, &attempt)),
            };
        }
    }

    fn pass_on(
        &self,
        output: &mut dyn Read,
        messages: &Messages,
        augmented: &Augmented,
        progress: &mut Progress,
        sender: &Sender<Grounded>,
    ) -> Result<Option<Halt>, ReadError> {
        let mut steps = program::Steps::new(output, "its output", Naming::Raw)?;
        let (legend, mut history) = (&augmented.legend, History::default());
        for horizon in 0.. {
            let Some(mut ground) = steps.next_step()? else {
                break;
            };
            if progress.incmode.is_none() {
                let incmode = progress.incmode.insert(probes::settings(&ground, legend));
                if incmode.istop == "UNKNOWN" {
                    return Ok(Some(Halt::Restart));
                }
            }
            if let Some(roll_call) = &mut progress.roll_call {
                roll_call.complete(&mut ground.outputs, legend);
            } else if history.is_revived_by(&ground) {
                progress.roll_call = Some(RollCall::default());
                return Ok(Some(Halt::Restart));
            }
            if horizon == 0 {
                postp::find_guards(&mut ground, legend);
            }
            let step = history.isolate(ground);
            if let Err(error) = self.inspect(&step.ground, legend, progress) {
                return Ok(Some(Halt::Failed(error.into())));
            }
            let named = history.name(&step, &Symbols::of(&step.ground, legend));
            if horizon < progress.sent {
                continue;
            }
            let label = progress.subclass.iter().flat_map(|label| [label, ","]);
            let program = Program {
                subclass: Some(format!("{}horizon={horizon}", String::from_iter(label))),
                encoding: Some(self.record.clone()),
                incmode: progress.incmode.clone(),
                ..named
            };
            let said = progress.without_errors(&messages.take());
            progress
                .warnings
                .extend(relocate(&said, &self.source, augmented));
            let mut warnings = std::mem::take(&mut progress.warnings);
            warnings.retain(|warning| progress.told.insert(warning.clone()));
            if sender.send(Ok(Grounded { program, warnings })).is_err() {
                return Ok(Some(Halt::Failed(GroundError::Cancelled)));
            }
            progress.sent += 1;
        }
        let imax = progress.incmode.as_ref().and_then(|incmode| incmode.imax);
        match imax.is_some_and(|imax| progress.sent >= imax as usize) {
            true => Ok(None),
            false => Err(ReadError::CutShort {
                input: "its output".to_owned(),
                line: 0,
            }),
        }
    }

    /// Refuses sums that the grounder has wrapped, and takes the subclass from the first step.
    fn inspect(
        &self,
        step: &Program,
        legend: &Legend,
        progress: &mut Progress,
    ) -> Result<(), SourceError> {
        limits::check_sums(&self.source, step, legend)?;
        if progress.sent == 0 {
            progress.subclass = self.subclass(step, legend, &mut progress.warnings)?;
        }
        Ok(())
    }
}

impl Progress {
    fn without_errors(&mut self, said: &str) -> String {
        let is_error = |line: &str| {
            line.contains(": error: ") || line.starts_with("*** ") || line.starts_with("Traceback")
        };
        let lines = said.split_inclusive('\n');
        let harmless = lines.take_while(|line| self.withheld.is_empty() && !is_error(line));
        let harmless: String = harmless.collect();
        self.withheld += &said[harmless.len()..];
        harmless
    }
}
