//! dors-learn.

use std::num::NonZeroU32;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;

use super::frame::{self, Failure};
use super::instances::{self, InstanceFlags};
use super::policy::{race_table, streamliner_list};
use super::signals;
use crate::policy::{DEFAULT_DELTA, Method, Policy, Trace};
use crate::solver::Engine;
use crate::train::launcher::{self, Launcher};
use crate::train::{Stopped, Store, Training, auto, paper};
use crate::{files, invocation};

const EXAMPLES: &str = "\
Examples:
  dors-learn -o policy.json --encoding enc.lp train/*.lp
  dors-learn -o policy.json --method paper --engine dpll --encoding enc.lp train/*.lp
  dors-learn -o policy.json --launcher 'srun -n1' -j 32 --effort 16 --encoding enc.lp train/*.lp
  dors-learn -o policy.json --try ideas.lp --encoding enc.lp train/*.lp
  dors-learn -o policy.json --traces traces/*.json
  dors enc.lp hard.lp --policy policy.json

An interrupted run keeps its finished solves in POLICY.resume; the same command goes on from there.";

/// What shells report for a command that Ctrl-C ended.
const INTERRUPTED: u8 = 130;

/// Learn a policy from easy instances of an encoding, to solve hard ones faster
#[derive(Debug, Parser)]
#[command(name = "dors-learn", after_help = EXAMPLES, arg_required_else_help = true)]
#[command(
    override_usage = "dors-learn -o POLICY [OPTIONS] --encoding FILE INSTANCE... [-- GROUNDER_ARGS...]\n       dors-learn -o POLICY [OPTIONS] --traces FILE..."
)]
struct Arguments {
    /// Where to write the policy
    #[arg(short, long, value_name = "POLICY")]
    output: PathBuf,
    /// Learn from traces of dors-solve --trace, or folders of them
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with_all = ["instances", "encoding"])]
    traces: Vec<PathBuf>,
    /// How to learn [default: auto; paper for traces]
    #[arg(long)]
    method: Option<Method>,
    /// The engine that the policy is for [default: cdcl, or that of the traces]
    #[arg(long)]
    engine: Option<Engine>,
    /// How many neighbouring levels count as one: the paper's δ [default: 1, or raced]
    #[arg(long, value_name = "N")]
    delta: Option<NonZeroU32>,
    /// The limit for one solve; 0 is none [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = frame::limit)]
    time_limit: Option<Duration>,
    /// The limit for the whole of learning; 0 is none [default: 300; none with --method paper]
    #[arg(long, value_name = "SECONDS", value_parser = frame::limit)]
    budget: Option<Duration>,
    /// Multiply the work that the budget buys, for those who have the cores
    #[arg(long, value_name = "N", default_value = "1", value_parser = clap::value_parser!(u32).range(1..=10_000))]
    effort: u32,
    /// Run the solves behind this prefix, -j at a time. They must see dors-learn and the folder of the policy
    #[arg(long, value_name = "COMMAND", conflicts_with = "traces", value_parser = prefix)]
    launcher: Option<Launcher>,
    /// The seed of all random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Set an option of the search in all runs, and in the policy; may be repeated
    #[arg(long = "option", value_name = "NAME=VALUE", value_parser = instances::option)]
    options: Vec<(String, f64)>,
    #[command(flatten)]
    input: InstanceFlags,
}

pub fn main() -> ExitCode {
    if let [_, flag, task, ..] = &invocation::words()[..]
        && flag == launcher::FLAG
    {
        let result = launcher::perform(task).inspect_err(|error| frame::note(error));
        return ExitCode::from(u8::from(result.is_err()));
    }
    frame::run(1, run)
}

fn prefix(command: &str) -> Result<Launcher, String> {
    let own = invocation::executable()
        .map_err(|error| format!("cannot tell the path of dors-learn: {error}"))?;
    Launcher::new(command, own)
        .ok_or_else(|| "expected a command such as 'srun -n1', with its quotes closed".into())
}

fn run(arguments: Arguments) -> Result<ExitCode, Failure> {
    let has_source =
        !arguments.input.encoding.is_empty() && arguments.method != Some(Method::Paper);
    let tried = arguments.input.loader().options.try_files;
    if !tried.is_empty() && !has_source {
        return Err(
            "--try needs --encoding and --method auto, which races the streamliners".into(),
        );
    }
    if !arguments.traces.is_empty() {
        return save(&from_traces(&arguments)?, &arguments.output);
    }
    let instances = arguments.input.files()?;
    instances::check_output(
        &arguments.output,
        instances
            .iter()
            .chain(&arguments.input.encoding)
            .chain(&tried),
    )?;
    if arguments.launcher.is_some() && !files::is_replaceable(&arguments.output) {
        return Err(
            "--launcher needs a file for the policy: the tasks share a folder beside it".into(),
        );
    }
    let store = Store::beside(&arguments.output)?;
    let policy = match from_instances(&arguments, &instances, &store) {
        Ok(policy) => policy,
        Err(Stopped::Interrupted) => {
            frame::note("interrupted: no policy was written; the same command resumes");
            return Ok(ExitCode::from(INTERRUPTED));
        }
        Err(error) => {
            return Err(format!("{error}\nno policy was written; the same command resumes").into());
        }
    };
    let reused = store.reused();
    if reused > 0 {
        frame::note(format_args!(
            "resumed: {reused} finished solves were not repeated"
        ));
    }
    save(&policy, &arguments.output).inspect(|_| store.discard())
}

/// Also tells what was learned.
fn save(policy: &Policy, output: &Path) -> Result<ExitCode, Failure> {
    let tally = policy.evidence.training;
    frame::note(format_args!("instances: {tally}"));
    if tally.solved + tally.unsatisfiable + tally.timed_out == 0 {
        return Err("no input could be used, so no policy was written".into());
    }
    instances::warn_if_mixed(policy);
    if !policy.evidence.race.is_empty() {
        frame::note(race_table(policy).to_string().trim_end());
    }
    if !policy.streamliners.is_empty() {
        frame::note(streamliner_list(policy).trim());
    }
    policy.save(output)?;
    if let Some(expectation) = policy.evidence.expected {
        frame::note(format_args!("expected: {expectation}"));
    } else if tally.solved == 0 && policy.evidence.race.is_empty() {
        frame::warn(
            "no answer set was found, so there is nothing to learn from: the policy changes nothing",
        );
    } else if policy.changes_nothing() || !policy.evidence.race.is_empty() {
        let cause = if policy.evidence.race.is_empty() {
            "the instances gave no advice"
        } else {
            "no advice beat solving without a policy"
        };
        let effect = if policy.changes_nothing() {
            "changes nothing"
        } else {
            "sets only --option"
        };
        frame::note(format_args!("{cause}: the policy {effect}"));
    }
    Ok(ExitCode::SUCCESS)
}

fn from_instances(
    arguments: &Arguments,
    instances: &[PathBuf],
    store: &Store,
) -> Result<Policy, Stopped> {
    signals::catch_interrupts();
    arguments.input.with_workers(None, |workers| {
        let Arguments {
            time_limit,
            budget,
            engine,
            delta,
            seed,
            ..
        } = *arguments;
        let training = Training {
            instances,
            loader: arguments.input.loader(),
            workers,
            store,
            launcher: arguments.launcher.as_ref(),
            effort: NonZeroU32::new(arguments.effort).unwrap_or(NonZeroU32::MIN),
            time_limit,
            budget,
            engine,
            delta,
            seed,
            options: arguments.options.iter().cloned().collect(),
        };
        match arguments.method.unwrap_or_default() {
            Method::Paper => paper::learn(&training),
            Method::Auto => auto::learn(&training),
        }
    })
}

fn from_traces(arguments: &Arguments) -> Result<Policy, Failure> {
    let paths = instances::expand(&arguments.traces)?;
    instances::check_output(&arguments.output, &paths)?;
    let mut policy = Policy::paper(
        Engine::default(),
        arguments.delta.unwrap_or(DEFAULT_DELTA),
        [],
    );
    let mut first: Option<(&PathBuf, Engine)> = None;
    for path in &paths {
        let Ok(trace) = Trace::load(path).inspect_err(|error| frame::warn(error)) else {
            policy.evidence.training.failed += 1;
            continue;
        };
        let (earlier, engine) = *first.get_or_insert((path, trace.engine));
        if engine != trace.engine && arguments.engine.is_none() {
            let (earlier, path) = (earlier.display(), path.display());
            return Err(format!(
                "{earlier} comes from {engine} and {path} from {}; choose one with --engine",
                trace.engine
            )
            .into());
        }
        policy.count(&trace);
    }
    policy.settings.engine = arguments
        .engine
        .or(first.map(|(_, engine)| engine))
        .unwrap_or_default();
    policy.set_options(&arguments.options.iter().cloned().collect());
    if arguments.method == Some(Method::Auto) {
        frame::note(
            "a race needs instances: from traces, --method auto gives the paper's counts with a hedge",
        );
        (policy.method, policy.settings.hedged) = (Method::Auto, true);
    }
    Ok(policy)
}
