//! Measuring policies: every solver on every instance, each run in a process of its own.

mod html;
pub mod measure;
mod plan;
mod plots;
mod summary;
mod tables;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde::Serialize;

use super::instance::Horizon;
use super::{Loader, Workers, instance};
use measure::{Ending, Run};
pub use plan::{Contender, Instance, Plan, Role};
use summary::Group;

#[derive(Debug, Serialize)]
pub struct Report {
    format: u32,
    #[serde(flatten)]
    plan: Plan,
    groups: Vec<Group>,
    instances: Vec<Instance>,
    /// Instances that could not be grounded or handed to the solvers.
    failed: Vec<String>,
}

pub fn evaluate(plan: Plan, paths: &[PathBuf], loader: &Loader, workers: Workers<'_>) -> Report {
    let results = workers.map("measuring", paths, |path| {
        let result = plan.measure(path, plan.ground(path, loader, workers)?, loader, workers);
        result
            .inspect_err(|error| workers.progress.failure(path, &error.to_string()))
            .ok()
    });
    let failed = paths
        .iter()
        .zip(&results)
        .filter(|(_, result)| result.is_none());
    let failed = failed.map(|(path, _)| path.display().to_string()).collect();
    Report::new(plan, results.into_iter().flatten().collect(), failed)
}

impl Plan {
    /// The horizon of an incremental encoding is looked for without a policy, and then with each.
    fn ground(
        &self,
        path: &Path,
        loader: &Loader,
        workers: Workers<'_>,
    ) -> Option<instance::Instance> {
        for policy in self
            .solvers
            .iter()
            .filter(|it| matches!(it.role, Role::Baseline | Role::Policy))
            .map(|it| &it.policy)
        {
            let (mut horizon, started) = (Horizon::default(), Instant::now());
            let is_late = || started.elapsed().as_secs_f64() > self.time_limit;
            let mut goes_on = |step: &_| horizon.goes_on(step, policy, u64::MAX, &is_late);
            let instance = loader.load(path, &mut goes_on, workers)?;
            if !horizon.is_unknown {
                return Some(instance);
            }
        }
        workers
            .progress
            .failure(path, "its horizon was not found within the time limit");
        None
    }

    fn measure(
        &self,
        path: &Path,
        mut program: instance::Instance,
        loader: &Loader,
        workers: Workers<'_>,
    ) -> io::Result<Instance> {
        let named = nameless_file(&program)?;
        // clasp should not pay for reading names that it has no use for.
        program
            .steps
            .iter_mut()
            .for_each(|step| step.names = Default::default());
        let (plain, subclass) = (
            nameless_file(&program)?,
            program.last_step().subclass.clone(),
        );
        let steps = program.steps.len();
        drop(program);
        let (name, mut runs) = (path.display().to_string(), Vec::new());
        for solver in &self.solvers {
            let mut own = None;
            if !solver.policy.streamliners.is_empty() {
                let mut later_steps = 1..steps;
                let program = loader.with(&solver.policy).load(
                    path,
                    &mut |_| later_steps.next().is_some(),
                    workers,
                );
                let failure = || {
                    io::Error::other(format!(
                        "the streamliners of {} cannot be grounded",
                        solver.name
                    ))
                };
                own = Some(nameless_file(&program.ok_or_else(failure)?)?);
            }
            let input = own.as_ref().unwrap_or(if solver.role == Role::Clasp {
                &plain
            } else {
                &named
            });
            let (run, messages) = measure::run(
                &solver.command,
                input,
                Duration::from_secs_f64(self.time_limit),
            )?;
            if run.result == Ending::Failed {
                workers.progress.note(&format!(
                    "{name}: {} failed: {}",
                    solver.name,
                    messages.trim()
                ));
            } else if solver.role == Role::Policy {
                messages
                    .lines()
                    .for_each(|line| workers.progress.note(&format!("{}: {line}", solver.name)));
            }
            runs.push(run);
        }
        let hard = runs[0].result == Ending::TimedOut || runs[0].seconds > self.hard_above;
        Ok(Instance {
            name,
            subclass,
            hard,
            runs,
        })
    }
}

/// A file without a name, which cannot outlive us.
fn nameless_file(program: &instance::Instance) -> io::Result<File> {
    let file = tempfile::tempfile()?;
    let mut out = BufWriter::new(file.try_clone()?);
    program.write(&mut out)?;
    out.flush().map(|()| file)
}

impl Instance {
    fn has_costs(&self) -> bool {
        self.runs.iter().any(|run| !run.costs.is_empty())
    }

    fn any(&self, ending: Ending) -> bool {
        self.runs.iter().any(|run| run.result == ending)
    }
}

impl Report {
    fn new(plan: Plan, instances: Vec<Instance>, failed: Vec<String>) -> Self {
        Self {
            format: 1 + u32::from(instances.iter().any(Instance::has_costs)),
            groups: summary::groups(&plan, &instances),
            plan,
            instances,
            failed,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.instances.is_empty()
    }

    /// What makes the figures incomplete or wrong.
    pub fn faults(&self) -> Vec<String> {
        let mut faults: Vec<_> = self
            .failed
            .iter()
            .map(|name| format!("{name} could not be measured"))
            .collect();
        for instance in &self.instances {
            if instance.any(Ending::Satisfiable) && instance.any(Ending::Unsatisfiable) {
                faults.push(format!(
                    "the solvers disagree on whether {} has an answer set",
                    instance.name
                ));
            }
            let best = |run: &Run| run.costs.last().map(|step| step.1.clone());
            let lowest = instance.runs.iter().filter_map(best).min();
            if instance
                .runs
                .iter()
                .any(|run| run.is_solved() && best(run) != lowest)
            {
                faults.push(format!(
                    "the solvers disagree on the optimum of {}",
                    instance.name
                ));
            }
            if instance.any(Ending::Failed) {
                faults.push(format!("a solver failed on {}", instance.name));
            }
        }
        faults
    }

    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        serde_json::to_writer_pretty(&mut *out, self)?;
        writeln!(out)
    }
}

#[cfg(test)]
mod tests;
