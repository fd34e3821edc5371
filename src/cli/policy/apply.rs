//! dors-policy apply.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use crate::cli::frame::{self, Failure};
use crate::cli::instances::check_output;
use crate::files;
use crate::policy::Policy;
use crate::program::{self, Format, Naming};

const EXAMPLES: &str = "\
Examples:
  dors-ground enc.lp inst.lp | dors-policy apply policy.json | clasp --heuristic=domain
  dors-policy apply policy.json --source -o advice.lp && clingo --heuristic=domain enc.lp advice.lp inst.lp";

const HARD: &str = "clingo takes them as hard constraints, so it may lose answers or the optimum";

/// Add a policy to a named ground program as heuristic statements, for clasp
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The policy
    policy: PathBuf,
    /// The output of dors-ground [default: standard input]
    #[arg(value_name = "FILE")]
    program: Option<PathBuf>,
    /// Read no program, and print for clingo the advice on predicates, as #heuristic statements, and the streamliners
    #[arg(long, conflicts_with = "program")]
    source: bool,
    /// Where to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let mut policy = Policy::load(&arguments.policy)?;
    let output = arguments.output.as_deref();
    output
        .map(|output| check_output(output, [&arguments.policy]))
        .transpose()?;
    let added = if arguments.source {
        let statements = policy.heuristic_source();
        files::write_output(output, |out| {
            writeln!(
                out,
                "% Advice learned by dors. It takes effect with: clingo --heuristic=domain"
            )?;
            statements
                .iter()
                .try_for_each(|statement| writeln!(out, "{statement}"))?;
            if !policy.streamliners.is_empty() {
                writeln!(out, "% Streamliners: {HARD}")?;
            }
            // Each may end in another part.
            let base = |text: &str| {
                if text.contains("#program") {
                    "\n#program base."
                } else {
                    ""
                }
            };
            (policy.streamliners.iter())
                .try_for_each(|it| writeln!(out, "{}{}", it.text, base(&it.text)))
        })?;
        if !policy.streamliners.is_empty() {
            frame::warn(format_args!(
                "the policy's streamliners are included: {HARD}"
            ));
        }
        statements.len()
    } else {
        let mut program = program::read_file(
            arguments.program.as_deref().unwrap_or(Path::new("-")),
            Naming::Named,
        )?;
        if !std::mem::take(&mut policy.streamliners).is_empty() {
            frame::note(
                "could not express: streamliners, which clasp cannot give up; --source exports them",
            );
        }
        let guide = policy.guide(&program);
        guide.warnings.iter().for_each(frame::warn);
        let statements = guide.heuristics();
        let added = statements.len();
        program.heuristics.splice(..0, statements);
        files::write_output(output, |out| program::write(&program, Format::Aspif, out))?;
        added
    };
    frame::note(format_args!("heuristic statements: {added}"));
    let flags = policy.clasp_flags();
    frame::note(format_args!(
        "nearest clasp flags: {}",
        if flags.is_empty() {
            "none".to_owned()
        } else {
            flags.join(" ")
        }
    ));
    for loss in policy.inexpressible(arguments.source) {
        frame::note(format_args!("could not express: {loss}"));
    }
    Ok(ExitCode::SUCCESS)
}
