//! dors-policy check.

use std::cmp::Reverse;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use crate::cli::frame::{self, Failure};
use crate::cli::instances::InstanceFlags;
use crate::files;
use crate::policy::{Coverage, Policy};
use crate::program::Program;
use crate::train::Table;

const EXAMPLES: &str = "\
Examples:
  dors-policy check policy.json --encoding enc.lp --grounder clingo train/*.lp
  dors-policy check policy.json --encoding new.lp --threshold 95% train/*.lp

Advice applies if its name occurs in any of the instances of its subclass, so give the training instances.";

/// Tell what share of a policy applies under a grounder or an edited encoding, and what is lost
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The policy
    policy: PathBuf,
    /// Fail below this share, such as 0.95 or 95%
    #[arg(long, value_name = "SHARE", default_value = "90%", value_parser = share)]
    threshold: f64,
    #[command(flatten)]
    input: InstanceFlags,
}

fn share(text: &str) -> Result<f64, &'static str> {
    let number = text.strip_suffix('%').unwrap_or(text).parse::<f64>().ok();
    let share = number.map(|number| {
        if text.ends_with('%') || number > 1.0 {
            number / 100.0
        } else {
            number
        }
    });
    share
        .filter(|share| (0.0..=1.0).contains(share))
        .ok_or("expected a share such as 0.95 or 95%")
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let policy = Policy::load(&arguments.policy)?;
    let instances = arguments.input.files()?;
    let horizon = |label: &String| label.rsplit_once("horizon=")?.1.parse::<usize>().ok();
    let last_horizon = policy
        .subclasses
        .keys()
        .filter_map(horizon)
        .max()
        .unwrap_or(0);
    let loader = arguments.input.loader().with(&policy);
    let matches = arguments.input.with_workers(None, |workers| {
        workers.map("grounding", &instances, |instance| {
            let mut steps = 0;
            let mut goes_on = |_: &_| {
                steps += 1;
                steps <= last_horizon
            };
            let instance = loader.load(instance, &mut goes_on, workers)?;
            let (mut program, mut matches) = (Program::default(), Vec::new());
            let count = instance.steps.len();
            for (number, step) in (1..).zip(instance.steps) {
                program.append(step);
                // Each step that the policy has advice for stands for an instance of that horizon.
                let is_known = (program.subclass.as_ref())
                    .is_some_and(|it| policy.subclasses.contains_key(it));
                if is_known || number == count {
                    matches.push(policy.matches(&program));
                }
            }
            for warning in policy.mismatches(&program) {
                workers.progress.note(&format!("warning: {warning}"));
            }
            Some(matches)
        })
    });
    let matches: Option<Vec<_>> = matches.into_iter().collect();
    let matches = matches.ok_or("not every instance could be grounded")?;
    let matches = Vec::from_iter(matches.into_iter().flatten());
    if !policy.gives_advice() && policy.streamliners.is_empty() {
        files::write_output(None, |out| {
            writeln!(out, "The policy gives no advice, so none is lost.")
        })?;
        return Ok(ExitCode::SUCCESS);
    }
    let coverage = policy.coverage(&matches);
    let (applying, total) = coverage.totals();
    let share = applying as f64 / total.max(1) as f64;
    files::write_output(None, |out| report(&coverage, share, out))?;
    if share < arguments.threshold {
        frame::note(format_args!(
            "dors-policy: that is below the threshold of {:.1}%",
            100.0 * arguments.threshold
        ));
        return Ok(ExitCode::FAILURE);
    }
    Ok(ExitCode::SUCCESS)
}

fn report(coverage: &Coverage, share: f64, out: &mut dyn Write) -> io::Result<()> {
    let (applying, total) = coverage.totals();
    // Rounded down, so that 100% means all.
    let percent = (share * 1000.0).floor() / 10.0;
    writeln!(
        out,
        "{percent:.1}% of the policy applies: {applying} of {total} decisions and other pieces of advice."
    )?;
    if coverage.unchecked > 0 {
        writeln!(
            out,
            "Subclasses left out, since no instance belongs to them: {}.",
            coverage.unchecked
        )?;
    }
    let mut losses: Vec<_> = coverage
        .owners
        .iter()
        .filter(|(_, share)| share.lost > 0)
        .collect();
    if losses.is_empty() {
        return Ok(());
    }
    losses.sort_by_key(|(_, share)| Reverse(share.lost));
    let rows = losses.into_iter().map(|(owner, share)| {
        vec![
            owner.clone(),
            share.lost.to_string(),
            share.total.to_string(),
            share.example.clone().unwrap_or_default(),
        ]
    });
    write!(
        out,
        "\n{}",
        Table::new(&["rule or predicate", ">lost", ">of", "such as"], rows)
    )
}
