//! dors-policy merge.

use std::collections::BTreeSet;
use std::num::NonZeroU32;
use std::path::PathBuf;
use std::process::ExitCode;

use crate::cli::frame::{self, Failure};
use crate::cli::instances;
use crate::policy::{DEFAULT_DELTA, Learned, Policy};

/// Combine policies and traces into one policy, which is the same in any order
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  dors-policy merge -o policy.json part1.json part2.json\n  dors-policy merge -o policy.json policy.json new-traces/"
)]
pub struct Arguments {
    /// Policies, traces, or folders of them
    #[arg(value_name = "FILE", required = true)]
    inputs: Vec<PathBuf>,
    /// Where to write the policy [default: standard output]
    #[arg(
        short,
        long,
        value_name = "POLICY",
        default_value = "-",
        hide_default_value = true
    )]
    output: PathBuf,
    /// The paper's δ [default: the largest among the policies]
    #[arg(long, value_name = "N")]
    delta: Option<NonZeroU32>,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let paths = instances::expand(&arguments.inputs)?;
    let (mut merged, mut deltas) = (None::<Policy>, BTreeSet::new());
    for path in &paths {
        let policy = match Learned::load(path)? {
            Learned::Trace(trace) => Policy::paper(trace.engine, DEFAULT_DELTA, [&*trace]),
            Learned::Policy(policy) => {
                deltas.extend(policy.settings.by_level.then_some(policy.settings.delta));
                *policy
            }
        };
        match &mut merged {
            None => merged = Some(policy),
            Some(merged) => merged.merge(policy).map_err(|error| {
                format!(
                    "cannot merge {} with {}: {error}",
                    path.display(),
                    paths[0].display()
                )
            })?,
        }
    }
    let mut merged = merged.ok_or("the folders hold no files to merge")?;
    match arguments.delta {
        Some(delta) => merged.settings.delta = delta,
        None if deltas.len() > 1 => frame::warn(format_args!(
            "the policies differ in delta; {} is kept (see --delta)",
            merged.settings.delta
        )),
        None => {}
    }
    merged.unknown_names().iter().for_each(frame::warn);
    instances::warn_if_mixed(&merged);
    merged.save(&arguments.output)?;
    frame::note(format_args!("instances: {}", merged.evidence.training));
    Ok(ExitCode::SUCCESS)
}
