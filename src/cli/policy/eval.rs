//! dors-policy eval.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use crate::cli::frame::{self, Failure};
use crate::cli::instances::{InstanceFlags, check_output, option};
use crate::files;
use crate::policy::Policy;
use crate::solver::Engine;
use crate::train::eval::{self, Contender, Plan, Role};

const EXAMPLES: &str = "\
Examples:
  dors-policy eval policy.json --encoding enc.lp test/*.lp
  dors-policy eval auto.json --policy paper.json --encoding enc.lp --time-limit 10 --html report.html --json report.json test/

Use instances that the policy was not learned from. They are measured one at a time unless -j says otherwise.";

/// Measure solving with and without a policy, beside clasp and a control
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The policy
    policy: PathBuf,
    /// A further policy to measure; repeat it for several
    #[arg(long = "policy", value_name = "FILE")]
    others: Vec<PathBuf>,
    /// The CPU time that one run may take
    #[arg(long, value_name = "SECONDS", default_value = "20", value_parser = frame::limit)]
    time_limit: Duration,
    /// An instance is hard if it takes longer than this without a policy [default: a quarter of the limit]
    #[arg(long, value_name = "SECONDS", value_parser = frame::seconds)]
    hard: Option<Duration>,
    /// The engine of all runs [default: the policy's]
    #[arg(long)]
    engine: Option<Engine>,
    /// The seed of all runs but the control, which takes the next
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Set an option of the search in all runs of dors; may be repeated
    #[arg(long = "option", value_name = "NAME=VALUE", value_parser = option)]
    options: Vec<(String, f64)>,
    /// Leave out the control: no policy, another seed
    #[arg(long)]
    no_control: bool,
    /// Leave out clasp, which runs if it is on PATH
    #[arg(long)]
    no_clasp: bool,
    /// Write all figures as JSON
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Write a web page with tables and plots
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    #[command(flatten)]
    input: InstanceFlags,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let policies = [std::slice::from_ref(&arguments.policy), &arguments.others].concat();
    let plan = plan(arguments, &policies)?;
    let instances = arguments.input.files()?;
    let outputs = || arguments.json.iter().chain(&arguments.html);
    for output in outputs() {
        check_output(
            output,
            instances
                .iter()
                .chain(&policies)
                .chain(&arguments.input.encoding),
        )?;
    }
    // Runs that share the machine slow each other down.
    let jobs = Some(NonZeroUsize::MIN);
    let report = arguments.input.with_workers(jobs, |workers| {
        eval::evaluate(plan, &instances, &arguments.input.loader(), workers)
    });
    if report.is_empty() {
        return Err("no instance could be measured".into());
    }
    if let Some(path) = &arguments.json {
        files::write_whole(path, |out| report.write_json(out))?;
    }
    if let Some(path) = &arguments.html {
        files::write_whole(path, |out| report.write_html(out))?;
    }
    if !outputs().any(|path| files::is_standard_stream(path)) {
        files::write_output(None, |out| report.write_text(out))?;
    }
    match report.faults() {
        faults if faults.is_empty() => Ok(ExitCode::SUCCESS),
        faults => Err(faults.join("; ").into()),
    }
}

fn plan(arguments: &Arguments, policies: &[PathBuf]) -> Result<Plan, Failure> {
    let loaded = policies
        .iter()
        .map(|path| load(path))
        .collect::<Result<Vec<_>, _>>()?;
    let engine = common_engine(&loaded, arguments.engine)?;
    let beside_us = crate::invocation::executable()
        .ok()
        .map(|path| path.with_file_name("dors-solve"))
        .filter(|path| path.is_file());
    let solve = beside_us
        .or_else(|| on_path("dors-solve"))
        .ok_or("cannot find dors-solve beside dors-policy or on PATH")?;
    let options = Vec::from_iter(
        arguments
            .options
            .iter()
            .map(|(name, value)| format!("{name}={value}")),
    );
    let ours = |name: String, role, seed: u64, policy: Option<(&PathBuf, &Policy)>| {
        let mut command = vec![
            solve.clone().into(),
            "--quiet=2,0".into(),
            format!("--engine={engine}").into(),
            format!("--seed={seed}").into(),
        ];
        command.extend(options.iter().map(|it| format!("--option={it}").into()));
        command.extend(
            policy.map(|(path, _)| OsString::from_iter(["--policy=".as_ref(), path.as_os_str()])),
        );
        Contender {
            name,
            role,
            command,
            policy: policy.map(|it| it.1.clone()).unwrap_or_default(),
        }
    };
    let mut solvers = vec![ours(
        "no policy".to_owned(),
        Role::Baseline,
        arguments.seed,
        None,
    )];
    solvers.extend(policies.iter().zip(&loaded).map(|(path, policy)| {
        ours(
            path.display().to_string(),
            Role::Policy,
            arguments.seed,
            Some((path, policy)),
        )
    }));
    if !arguments.no_control {
        solvers.push(ours(
            "control".to_owned(),
            Role::Control,
            arguments.seed.wrapping_add(1),
            None,
        ));
    }
    match on_path("clasp") {
        _ if arguments.no_clasp => {}
        Some(clasp) => solvers.push(Contender {
            name: "clasp".to_owned(),
            role: Role::Clasp,
            command: vec![clasp.into(), "--quiet=2,0".into()],
            policy: Policy::default(),
        }),
        None => frame::note("clasp is not on PATH, and is left out"),
    }
    let hard_above = arguments
        .hard
        .unwrap_or(arguments.time_limit / 4)
        .as_secs_f64();
    Ok(Plan {
        engine,
        seed: arguments.seed,
        time_limit: arguments.time_limit.as_secs_f64(),
        hard_above,
        options,
        solvers,
    })
}

fn load(path: &Path) -> Result<Policy, Failure> {
    let policy = Policy::load(path)?;
    let refusal = || {
        format!(
            "{} is read for each run, so it must be a plain file",
            files::display_name(path)
        )
    };
    Ok(path.is_file().then_some(policy).ok_or_else(refusal)?)
}

fn common_engine(policies: &[Policy], chosen: Option<Engine>) -> Result<Engine, Failure> {
    let mut engines = Vec::from_iter(policies.iter().map(|policy| policy.settings.engine));
    engines.dedup();
    match (chosen, &engines[..]) {
        (Some(engine), _) | (None, &[engine]) => Ok(engine),
        _ => Err("the policies are for different engines; measure them apart, or choose one with --engine".into()),
    }
}

fn on_path(name: &str) -> Option<PathBuf> {
    std::env::split_paths(&std::env::var_os("PATH")?)
        .map(|folder| folder.join(name))
        .find(|path| path.is_file())
}
