//! A search that runs beside Python, at most one answer ahead of it.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use pyo3::prelude::*;

use super::error::raised;
use super::inputs::{Policy, Program};
use super::waiting::Worker;
use crate::api::{Answer, Fate, Solver};
use crate::policy::Start;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Settings {
    models: Option<u64>,
    time_limit: Option<Duration>,
    threads: usize,
    seed: u64,
    assumptions: Vec<(String, bool)>,
    bound: Vec<i64>,
    start_from: Option<Earlier>,
    stay_near: Option<Earlier>,
    max_changes: Option<u64>,
}

#[derive(FromPyObject)]
enum Earlier {
    File(PathBuf),
    Atoms(Vec<String>),
}

impl Earlier {
    fn load(self) -> PyResult<Start> {
        match self {
            Self::File(path) => Start::load(&path).map_err(raised),
            Self::Atoms(atoms) => Ok(atoms.into_iter().collect()),
        }
    }
}

impl Settings {
    fn solver<'a>(self) -> PyResult<Solver<'a>> {
        let mut solver = Solver::new().threads(self.threads).seed(self.seed);
        solver = self.models.into_iter().fold(solver, Solver::models);
        solver = self.time_limit.into_iter().fold(solver, Solver::time_limit);
        solver = (self.max_changes.into_iter()).fold(solver, Solver::max_changes);
        for (atom, holds) in self.assumptions {
            solver = solver.assume(atom, holds);
        }
        solver.start = self.start_from.map(Earlier::load).transpose()?;
        solver.earlier = self.stay_near.map(Earlier::load).transpose()?;
        Ok(solver.cost_bound(&self.bound))
    }
}

/// Python gets a tuple for an answer, and a dictionary for the end.
#[derive(IntoPyObject)]
enum Event {
    Start(bool),
    /// What it shows, its costs, and what was removed and added.
    Answer(Vec<String>, Vec<i64>, Vec<String>, Vec<String>),
    End {
        exhausted: bool,
        optimal: bool,
        interrupted: bool,
        lower_bound: Vec<i64>,
        streamliners: Vec<(String, &'static str)>,
        warnings: Vec<String>,
    },
}

fn in_words((name, fate): (String, Fate)) -> (String, &'static str) {
    match fate {
        Fate::Untried => (name, "untried"),
        Fate::Held => (name, "held"),
        Fate::GivenUp => (name, "given up"),
    }
}

#[pyclass(frozen)]
pub struct Search(Worker<PyResult<Event>>);

#[pymethods]
impl Search {
    #[new]
    fn new(
        py: Python<'_>,
        program: &Program,
        policy: Option<&Policy>,
        grounder: String,
        settings: Settings,
    ) -> PyResult<Self> {
        let program = program.for_policy(py, policy, grounder)?;
        let policy = policy.map(|policy| Arc::clone(&policy.0));
        let worker = Worker::spawn(move |sender, stop| {
            // A send fails only when nobody listens, and then the flag is set.
            let send = |event| drop(sender.send(event));
            let outcome = settings.solver().and_then(|solver| {
                let solver = policy.as_deref().into_iter().fold(solver, Solver::policy);
                let mut on_start = || send(Ok(Event::Start(true)));
                let mut on_answer = |answer: Answer<'_>| {
                    let shown = answer.shown().map(str::to_owned).collect();
                    let (costs, changes) = (answer.costs().to_vec(), answer.changes());
                    send(Ok(Event::Answer(
                        shown,
                        costs,
                        changes.removed,
                        changes.added,
                    )));
                };
                (solver
                    .stop_flag(stop)
                    .search(&program, &mut on_start, &mut on_answer))
                .map_err(raised)
            });
            send(outcome.map(|outcome| Event::End {
                exhausted: outcome.exhausted,
                optimal: outcome.optimal,
                interrupted: outcome.interrupted,
                lower_bound: outcome.lower_bound,
                streamliners: outcome.streamliners.into_iter().map(in_words).collect(),
                warnings: outcome.warnings,
            }));
        })?;
        // A search that cannot start raises here, and not in the caller's loop.
        worker.receive(py)??;
        Ok(Self(worker))
    }

    fn next(&self, py: Python<'_>) -> PyResult<Event> {
        self.0.receive(py)?
    }

    /// Raises in a process that has inherited the search.
    fn check_process(&self) -> PyResult<()> {
        self.0.check_process()
    }

    fn stop(&self) {
        self.0.stop();
    }
}
