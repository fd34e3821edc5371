//! dors-ground.

mod depfile;
mod flags;
mod output;
mod steps;
pub(super) mod stop;

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use clap::{Parser, ValueEnum};
use similar::TextDiff;

pub(super) use flags::GroundingFlags;

use super::frame::{self, Failure};
use super::signals::{self, is_stopped};
use crate::augment::Depth;
use crate::explain::{Case, Sample};
use crate::files;
use crate::ground::{self, GroundError, GroundOptions, Job, Steps, Unnamed, cancellable};
use crate::grounder::{Grounder, GrounderError, Resource};
use crate::policy::Policy;
use crate::program::{Format, StepWriter};
use crate::source::{Dialect, DialectChoice, Source, SourceError};

const ERROR: u8 = 1;
const OUT_OF_MEMORY: u8 = 33;

const EXAMPLES: &str = "\
Examples:
  dors-ground encoding.lp instance.lp | dors-solve
  dors-ground encoding.lp instance.lp -c horizon=20 -o instance.aspif --depfile instance.d
  dors-ground encoding.lp instance.lp --format text      read the rules and the names of their atoms
  dors-ground encoding.lp instance.lp --try hunches.lp   add streamliners, under guards
  dors-ground encoding.lp instance.lp --profile          find the rules that make it large
  dors-ground encoding.lp --emit diff                    see the markers that are added
  dors-ground old.lp --dialect lparse --grounder gringo  ground an lparse program with gringo
  dors-ground old.lp --dialect lparse --emit gringo      print it in gringo's language

Annotations, in comments of their own:
  %@rule one_move            names the next rule
  %@subclass maxtime/1 size  lists the facts and constants that make an instance's subclass";

/// Grounds a logic program with gringo or lparse, and gives every atom a name that is the same in every instance
#[derive(Parser)]
#[command(name = "dors-ground", after_help = EXAMPLES)]
struct Arguments {
    /// Source files; none, or `-`, is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    output: output::OutputFlags,
    /// What to write
    #[arg(long, value_enum, default_value_t)]
    emit: Emit,
    /// Print a table of the rules by their ground size, in place of the program
    #[arg(long, conflicts_with_all = ["emit", "format", "depfile", "try_files"])]
    profile: bool,
    /// Give up after so many seconds; 0 is no limit
    #[arg(long, value_name = "SECONDS", value_parser = frame::limit)]
    time_limit: Option<Duration>,
    /// Ground the streamliners of this policy too, for dors-solve --policy
    #[arg(long, value_name = "FILE", conflicts_with = "profile")]
    policy: Option<PathBuf>,
    /// Write a make rule that lists the files read, included ones too
    #[arg(long, value_name = "FILE")]
    depfile: Option<PathBuf>,
    #[command(flatten)]
    grounding: GroundingFlags,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
enum Emit {
    /// The named ground program
    #[default]
    Program,
    /// The source with its markers, as the grounder gets it
    Augmented,
    /// What the markers change in the source, as a unified diff
    Diff,
    /// An lparse or gringo 3 program in gringo's language, with its comments and annotations
    Gringo,
}

pub fn main() -> ExitCode {
    super::memory::be_frugal();
    frame::run(ERROR, |arguments| run(arguments).or_else(tell))
}

/// A syntax error has clingo's form, and a lack of memory its status.
fn tell(failure: Failure) -> Result<ExitCode, Failure> {
    match failure.downcast_ref::<GroundError>() {
        Some(GroundError::Source(SourceError::Invalid(mistake))) if mistake.is_syntax_error() => {
            frame::note(mistake.in_clingos_form());
            Ok(ExitCode::from(ERROR))
        }
        Some(error) if error.exhausted() == Some(Resource::Memory) => {
            frame::note(format_args!("dors-ground: error: {error}"));
            Ok(ExitCode::from(OUT_OF_MEMORY))
        }
        _ => Err(failure),
    }
}

fn run(arguments: Arguments) -> Result<ExitCode, Failure> {
    let (mut options, (output, format)) =
        (arguments.grounding.options(), arguments.output.settle()?);
    if let Some(path) = &arguments.policy {
        options.streamliners = Policy::load(path)?.to_ground();
    }
    let written = || output.into_iter().chain(arguments.depfile.as_deref());
    written().try_for_each(files::check_writable)?;
    if arguments.files.is_empty() && std::io::stdin().is_terminal() {
        frame::note("dors-ground: reading a program from standard input; see --help");
    }
    // The depfile goes first: were it missing beside a new output, make would not notice an edit to an include.
    let prepare = |inputs: &[PathBuf]| -> Result<(), Failure> {
        let inputs = &[inputs, arguments.policy.as_slice()].concat();
        written().try_for_each(|path| spare_inputs(path, inputs))?;
        if let Some(path) = &arguments.depfile {
            files::write_whole(path, |out| {
                depfile::write(output.unwrap_or(path), inputs, out)
            })?;
        }
        Ok(())
    };
    if arguments.emit != Emit::Program {
        let (text, inputs) = source_text(&arguments, &options)?;
        prepare(&inputs)?;
        files::write_output(output, |out| out.write_all(text.as_bytes()))?;
        return Ok(ExitCode::SUCCESS);
    }
    signals::catch_interrupts();
    arguments
        .time_limit
        .map(signals::set_time_limit)
        .transpose()?;
    let mut sample = None;
    let result = ground::open(&arguments.files, &is_stopped)
        .map_err(Failure::from)
        .and_then(|source| {
            if arguments.profile {
                return profile(source, &options, output, prepare);
            }
            sample = Sample::of(&source, &options);
            write_program(source, options, output, format, prepare)
        });
    if result.is_ok() || !is_stopped() {
        return result.map(|()| ExitCode::SUCCESS);
    }
    match arguments.profile {
        true => frame::note(format_args!(
            "dors-ground: {} ended grounding, so the table is not complete",
            stop::cause()
        )),
        false => stop::tell("dors-ground", sample),
    }
    signals::pass_on();
    Ok(ExitCode::from(ERROR))
}

enum Started {
    Whole(Box<Unnamed>),
    /// With the files that were read.
    Steps(Vec<PathBuf>, Steps),
}

fn write_program(
    source: Source,
    options: GroundOptions,
    output: Option<&Path>,
    format: Format,
    prepare: impl FnOnce(&[PathBuf]) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let started = cancellable(&is_stopped, move |cancel| {
        let (job, grounder) = Job::with_grounder(source, &options)?;
        Ok(match job.source.is_incremental() {
            true => Started::Steps(job.inputs(), Steps::start(job, grounder, Depth::Marked)?),
            false => Started::Whole(job.ground(grounder, Depth::Marked, cancel)?.into()),
        })
    })?;
    let grounded = match started {
        Started::Whole(grounded) => grounded,
        Started::Steps(inputs, steps) => {
            return steps::write(steps, StepWriter::new(format)?, output, || prepare(&inputs));
        }
    };
    grounded.warnings.iter().for_each(frame::note);
    prepare(&grounded.inputs)?;
    let output = output.map(Path::to_owned);
    Ok(cancellable(&is_stopped, move |_| {
        let written =
            files::write_output(output.as_deref(), |out| grounded.write_named(format, out));
        Ok(written.map_err(SourceError::from)?)
    })?)
}

/// A grounder that is stopped, or runs out of memory, leaves the table so far.
fn profile(
    source: Source,
    options: &GroundOptions,
    output: Option<&Path>,
    prepare: impl FnOnce(&[PathBuf]) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let case = Case::open(source, options, &is_stopped)?;
    prepare(&case.inputs())?;
    let profile = case.profile(&is_stopped)?;
    files::write_output(output, |out| write!(out, "{profile}"))?;
    profile
        .failure
        .map_or(Ok(()), |failure| Err(failure.into()))
}

fn spare_inputs(written: &Path, inputs: &[PathBuf]) -> Result<(), Failure> {
    let target = written
        .canonicalize()
        .ok()
        .filter(|target| target.is_file());
    if target.is_some()
        && inputs
            .iter()
            .any(|input| input.canonicalize().ok() == target)
    {
        return Err(format!(
            "{} is one of the source files, and would be overwritten",
            written.display()
        )
        .into());
    }
    Ok(())
}

/// What `--emit` asks for, and the files that were read. A grounder need not be installed.
fn source_text(
    arguments: &Arguments,
    options: &GroundOptions,
) -> Result<(String, Vec<PathBuf>), Failure> {
    if arguments.emit == Emit::Gringo && options.has_streamliners() {
        return Err(
            "`--emit gringo` takes no streamliners: in its output they would be hard constraints"
                .into(),
        );
    }
    let mut grounder = match (arguments.emit != Emit::Gringo)
        .then(|| Grounder::find(options.grounder.as_deref()))
    {
        None | Some(Err(GrounderError::NoneFound)) => None,
        Some(found) => Some(found?),
    };
    let (files, preferred) = (&arguments.files, Dialect::Gringo);
    let mut job = match (&mut grounder, arguments.emit) {
        (Some(grounder), _) => Job::load_for(files, options, grounder),
        (None, Emit::Gringo) => Job::load(files, options, DialectChoice::Old),
        (None, _) => Job::load(files, options, DialectChoice::Detect { preferred }),
    }?;
    job.warnings().iter().for_each(frame::note);
    if arguments.emit == Emit::Gringo {
        if job.source.dialect == Dialect::Gringo {
            return Err("`--emit gringo` translates the languages of lparse and gringo 3, and this program is in gringo's already".into());
        }
        let (text, warnings) = job.source.translation(&options.constants)?;
        warnings.iter().for_each(frame::warn);
        return Ok((text, job.inputs()));
    }
    match grounder {
        Some(grounder) => job.adapt(&grounder)?,
        None if options.has_streamliners() => return Err(GrounderError::NoneFound.into()),
        None => {}
    }
    let augmented = job.augment(Depth::Marked)?;
    if arguments.emit == Emit::Augmented {
        return Ok((augmented.stream.text, job.inputs()));
    }
    let diffs = job.source.files.iter().enumerate().map(|(index, file)| {
        let rewritten = augmented.file_text(&job.source, index);
        TextDiff::from_lines(&file.text, &rewritten)
            .unified_diff()
            .header(&file.name, &format!("{} (augmented)", file.name))
            .to_string()
    });
    Ok((diffs.collect(), job.inputs()))
}
