//! One solve call, between the solver, Python's callbacks and a command's report.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::atomic::Ordering;
use std::sync::{Mutex, OnceLock};
use std::thread;
use std::time::Instant;

use pyo3::prelude::*;

use super::model::{Consequences, Model, Role};
use super::refused;
use super::session::{Session, Solver};
use crate::cli::solve::{Report, is_stopped, lack_of_domain_atoms};
use crate::files;
use crate::locking::lock;
use crate::program::{Literal, Program};
use crate::python::memory::Unwatched;
use crate::python::waiting::POLL_INTERVAL;
use crate::solver::{Answer, Listener, OptMode, Outcome, Reasoning};

/// What Python wants to hear of. A callback that is `None` costs nothing.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Call {
    /// Takes a model, and tells whether to go on.
    on_model: Option<Py<PyAny>>,
    /// Takes the texts that the model shows, and returns those to print.
    on_print: Option<Py<PyAny>>,
    /// Returns when the caller is done with the model.
    on_yield: Option<Py<PyAny>>,
    on_bound: Option<Py<PyAny>>,
    /// Python handles signals on its main thread only.
    is_on_main_thread: bool,
}

#[derive(IntoPyObject)]
pub struct End {
    last: Option<Model>,
    exhausted: bool,
    interrupted: bool,
    /// A command's time limit, or a signal that it caught, has ended the call.
    is_stopped: bool,
    core: Vec<i32>,
    warning: Option<String>,
    /// Infinite without an answer, as in clasp.
    costs: Vec<f64>,
    lower: Vec<i64>,
    models: u64,
    optimal_models: u64,
    threads: usize,
    /// The seconds until the first answer, the last answer and the end.
    times: [f64; 3],
    /// Choices, conflicts and restarts.
    effort: [u64; 3],
    /// Atoms, rules, variables and constraints.
    size: [u64; 4],
}

impl Call {
    pub fn run(&self, session: &Session, solver: &mut Solver) -> PyResult<End> {
        let (_job, failure) = (Unwatched::start(), OnceLock::new());
        let is_interrupted = || {
            session.is_interrupted.load(Ordering::Relaxed)
                || session.is_cancelled.load(Ordering::Relaxed)
                || session.settings.get().report.is_some() && is_stopped()
        };
        let (caller, polled) = (thread::current().id(), Mutex::new(Instant::now()));
        let should_stop = || {
            if self.is_on_main_thread && thread::current().id() == caller {
                let mut polled = lock(&polled);
                if polled.elapsed() >= POLL_INTERVAL {
                    let _ = Python::attach(|py| py.check_signals()).map_err(|it| failure.set(it));
                    *polled = Instant::now();
                }
            }
            is_interrupted() || failure.get().is_some()
        };
        let mut audience = Audience {
            call: self,
            session,
            should_stop: &should_stop,
            failure: &failure,
            reasoning: solver.options.reasoning,
            started: Instant::now(),
            times: [0.0; 3],
            last: None,
        };
        audience.print(Report::begin_call)?;
        let mut outcome = Outcome::default();
        if solver.failed.is_some() {
            outcome.exhausted = true;
        } else if !is_interrupted() {
            let advisor = solver.guide.clone().and_then(|guide| guide.into_advisor());
            outcome = (solver.live).solve(&solver.options, advisor, &should_stop, &mut audience);
        }
        audience.times[2] = audience.started.elapsed().as_secs_f64();
        outcome.interrupted = is_interrupted();
        session.is_interrupted.store(false, Ordering::Relaxed);
        audience.print(|report| report.end_call(&solver.options, &outcome))?;
        let end = audience.end(solver, outcome);
        failure.into_inner().map_or(Ok(end), Err)
    }
}

struct Audience<'a> {
    call: &'a Call,
    session: &'a Session,
    should_stop: &'a dyn Fn() -> bool,
    /// The first exception of a callback or of a signal's handler.
    failure: &'a OnceLock<PyErr>,
    reasoning: Reasoning,
    started: Instant,
    times: [f64; 3],
    last: Option<Model>,
}

impl Audience<'_> {
    fn print(&self, job: impl FnOnce(&mut Report) -> Result<(), files::Error>) -> PyResult<()> {
        let report = self.session.settings.get().report.as_ref();
        report.map_or(Ok(()), |it| job(&mut lock(it)).map_err(refused))
    }

    fn model(&mut self, answer: &Answer<'_>) -> Model {
        // As in clasp, the optimal answers are numbered anew.
        let before = self.last.take();
        let before = before.filter(|before| before.is_optimal == answer.optimal);
        let mut model = Model {
            values: answer.values.to_vec(),
            number: before.as_ref().map_or(0, |before| before.number) + 1,
            cost: answer.costs.to_vec(),
            priority: match &before {
                Some(before) => before.priority.clone(),
                None if answer.costs.is_empty() => Vec::new(),
                None => priorities(answer.program),
            },
            is_optimal: answer.optimal,
            ..Model::default()
        };
        let recorder = lock(&self.session.recorder);
        let terms = recorder.terms.iter();
        model.terms =
            Vec::from_iter(terms.map(|(symbol, conditions)| {
                (*symbol, conditions.iter().any(|it| model.holds(it)))
            }));
        if answer.consequences.is_some() {
            let is_brave = self.reasoning == Reasoning::Brave;
            let before = before.filter(|before| before.consequences.is_some());
            before.iter().for_each(|it| model.accumulate(it, is_brave));
            model.consequences = before.and_then(|it| it.consequences).or_else(|| {
                let mut roles = roles(answer.program);
                (recorder.facts.iter()).for_each(|atom| roles[atom.index()] = Role::Fact);
                Some(Consequences {
                    is_brave,
                    are_final: false,
                    roles: roles.into(),
                })
            });
        }
        model
    }

    /// Returns whether to go on.
    fn tell(&self, answer: &Answer<'_>, model: &Model) -> PyResult<bool> {
        let mut goes_on = true;
        if let Some(callback) = &self.call.on_model {
            goes_on = Python::attach(|py| callback.call1(py, (model.clone(),))?.is_truthy(py))?;
        }
        let outputs = &answer.program.outputs;
        let texts = answer.shown.iter().map(|&it| outputs.get(it as usize).text);
        match &self.call.on_print {
            None => self.print(|report| report.answer(answer, texts))?,
            Some(callback) => {
                let texts: Vec<String> =
                    Python::attach(|py| callback.call1(py, (Vec::from_iter(texts),))?.extract(py))?;
                self.print(|report| report.answer(answer, texts.iter().map(String::as_str)))?;
            }
        }
        if let Some(callback) = &self.call.on_yield {
            Python::attach(|py| callback.call0(py).map(drop))?;
        }
        Ok(goes_on)
    }

    fn end(self, solver: &Solver, outcome: Outcome) -> End {
        let (mut last, counts) = (self.last, outcome.statistics);
        if let Some(last) = &mut last {
            last.is_optimal |= outcome.optimum_proven;
            (last.consequences.iter_mut()).for_each(|it| it.are_final = outcome.exhausted);
        }
        let core = outcome.core_externals.iter().chain(&outcome.core);
        let costs = match &last {
            Some(last) => last.cost.iter().map(|&cost| cost as f64).collect(),
            None if solver.options.opt_mode == OptMode::Ignore => Vec::new(),
            None => vec![f64::INFINITY; priorities(solver.live.program()).len()],
        };
        End {
            last,
            costs,
            warning: lack_of_domain_atoms(&outcome),
            exhausted: outcome.exhausted,
            interrupted: outcome.interrupted,
            is_stopped: self.session.settings.get().report.is_some() && is_stopped(),
            core: core.map(|it| it.signed()).chain(solver.failed).collect(),
            lower: outcome.lower_bound,
            models: outcome.models,
            optimal_models: outcome.optimal_models.max(outcome.optimum_proven.into()),
            threads: solver.options.threads.max(1),
            times: self.times,
            effort: [counts.decisions, counts.conflicts, counts.restarts],
            size: [
                solver.live.program().atom_count.into(),
                solver.live.rule_count() as u64,
                counts.variables,
                counts.constraints,
            ],
        }
    }
}

impl Listener for Audience<'_> {
    fn answer(&mut self, answer: &Answer<'_>) -> ControlFlow<()> {
        self.times[1] = self.started.elapsed().as_secs_f64();
        if self.last.is_none() {
            self.times[0] = self.times[1];
        }
        let model = self.model(answer);
        let goes_on = self.tell(answer, &model).map_err(|it| self.failure.set(it));
        self.last = Some(model);
        match goes_on {
            Ok(true) if !(self.should_stop)() => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        }
    }

    fn clauses(&mut self) -> Vec<Vec<Literal>> {
        std::mem::take(&mut lock(&self.session.clauses))
    }

    fn lower_bound(&mut self, lower: &[i64]) {
        let printed = self.print(|report| report.lower_bound(lower));
        let _ = printed.map_err(|error| self.failure.set(error));
        if let (Some(callback), None) = (&self.call.on_bound, self.failure.get()) {
            let told = Python::attach(|py| callback.call1(py, (lower,)).map(drop));
            let _ = told.map_err(|error| self.failure.set(error));
        }
    }
}

fn priorities(program: &Program) -> Vec<i32> {
    let priorities = BTreeSet::from_iter(program.minimize.iter().map(|it| it.priority));
    priorities.into_iter().rev().collect()
}

/// Consequences are computed over the atoms of `#project`, or else over what is shown.
fn roles(program: &Program) -> Vec<Role> {
    let shown = || {
        program
            .outputs
            .iter()
            .filter_map(|it| it.single_atom())
            .collect()
    };
    let mut roles = vec![Role::Hidden; program.atom_slots()];
    for atom in program.projection.clone().unwrap_or_else(shown) {
        roles[atom.index()] = Role::Candidate;
    }
    roles
}
