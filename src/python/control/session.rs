//! A live solver, and the statements that wait for its next call.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, TryLockError};

use pyo3::prelude::*;

use super::call::{Call, End};
use super::clingo::Library;
use super::model::Atoms;
use super::recorder::{self, Recorder};
use super::refused;
use super::settings::Settings;
use crate::locking::lock;
use crate::policy;
use crate::program::{Atom, Body, External, ExternalValue, HeadKind, Literal, Names, Program};
use crate::python::inputs::Policy;
use crate::solver::{Live, Options};

/// What a solve call has to itself.
#[derive(Default)]
pub struct Solver {
    pub live: Live,
    pub guide: Option<policy::Guide>,
    pub options: Options,
    /// An assumption that no statement has mentioned the atom of, and that therefore fails.
    pub failed: Option<i32>,
}

#[pyclass(frozen)]
pub struct Session {
    pub(super) settings: Py<Settings>,
    /// Without its streamliners, whose guards and helpers would be among the caller's atoms.
    policy: Option<policy::Policy>,
    #[pyo3(get)]
    unused_streamliners: usize,
    pub(super) recorder: Mutex<Recorder>,
    solver: Mutex<Solver>,
    /// Added since the last answer.
    pub(super) clauses: Mutex<Vec<Vec<Literal>>>,
    /// Ends the running call, or else the next.
    pub(super) is_interrupted: AtomicBool,
    /// Ends the call that was prepared last.
    pub(super) is_cancelled: AtomicBool,
}

impl Session {
    fn solver(&self) -> PyResult<MutexGuard<'_, Solver>> {
        self.solver.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => refused("a solve call of this Control is still running"),
            TryLockError::Poisoned(_) => refused("a solve call of this Control has crashed"),
        })
    }

    /// A policy reads the names of atoms, and so do the search for invariants and that for lower costs.
    fn name(&self, step: &mut Program, earlier: &Names, atoms: &Atoms) -> Option<()> {
        let recorder = lock(&self.recorder);
        for &(symbol, number) in atoms.0.iter().flat_map(|predicate| &predicate.1) {
            let atom = recorder.known(number).map(Literal::atom);
            let is_new =
                |&atom: &Atom| earlier.get(atom).is_none() && !recorder.facts.contains(&atom);
            if let Some(atom) = atom.filter(is_new) {
                step.names.set(atom, &recorder.library.text(symbol)?);
            }
        }
        Some(())
    }

    /// Returns the policy's warnings.
    fn add(&self, mut step: Program, atoms: Option<&Atoms>) -> Result<Vec<String>, String> {
        let mut solver = lock(&self.solver);
        if let Some(atoms) = atoms {
            let earlier = &solver.live.program().names;
            self.name(&mut step, earlier, atoms)
                .ok_or("out of memory")?;
        }
        if let Some(report) = &self.settings.get().report {
            lock(report).count(&step);
        }
        solver.live.add(step).map_err(|error| error.to_string())?;
        let guide = (self.policy.as_ref()).map(|policy| policy.guide(solver.live.program()));
        // Later steps would only repeat the warnings, with other counts.
        let first = guide.as_ref().filter(|_| solver.guide.is_none());
        let warnings = first.map(|guide| guide.warnings.clone());
        solver.guide = guide;
        Ok(warnings.unwrap_or_default())
    }
}

#[pymethods]
impl Session {
    #[new]
    fn new(library: &Library, settings: Py<Settings>, policy: Option<&Policy>) -> Self {
        Self {
            settings,
            policy: policy.map(|policy| policy::Policy {
                streamliners: Vec::new(),
                ..policy.0.0.clone()
            }),
            unused_streamliners: policy.map_or(0, |policy| policy.streamliners().len()),
            recorder: Recorder::new(*library).into(),
            solver: Mutex::default(),
            clauses: Mutex::default(),
            is_interrupted: false.into(),
            is_cancelled: false.into(),
        }
    }

    /// The addresses of the callbacks and of their data. They hold while this object lives.
    fn observer(&self) -> (Vec<(&'static str, usize)>, usize) {
        (
            recorder::callbacks().into(),
            &raw const self.recorder as usize,
        )
    }

    /// A predicate is shown if the caller says so, or if one of its atoms was.
    fn atoms(&self, domain: usize, signatures: Vec<(u64, bool)>) -> PyResult<Atoms> {
        let recorder = lock(&self.recorder);
        let predicates = signatures.into_iter().map(|(signature, is_shown)| {
            let atoms = recorder.library.atoms(domain, signature)?;
            let was_shown = || atoms.iter().any(|atom| recorder.shown.contains(&atom.0));
            Ok((is_shown || was_shown(), atoms))
        });
        predicates.collect::<PyResult<_>>().map(Atoms)
    }

    fn forget_shown_atoms(&self) {
        lock(&self.recorder).shown.clear();
    }

    /// Whether rules have come since the last call.
    #[getter]
    fn has_rules(&self) -> bool {
        (lock(&self.recorder).open_step()).is_some_and(|step| step.rules.len() > 0)
    }

    #[getter]
    fn is_conflicting(&self) -> bool {
        self.solver().is_ok_and(|it| it.live.is_conflicting())
    }

    /// Returns false for a new number, which only the grounder can declare.
    fn assign_external(&self, literal: i32, truth: Option<bool>) -> PyResult<bool> {
        let mut recorder = lock(&self.recorder);
        let Some(literal) = recorder.known(literal) else {
            return Ok(literal == 0);
        };
        let value = match truth {
            None => ExternalValue::Free,
            Some(truth) if truth == literal.is_positive() => ExternalValue::True,
            Some(_) => ExternalValue::False,
        };
        let atom = literal.atom();
        match recorder.open_step() {
            Some(step) => step.externals.push(External { atom, value }),
            None => self.solver()?.live.assign_external(atom, value),
        }
        Ok(true)
    }

    fn remove_minimize(&self) -> PyResult<()> {
        self.solver()?.live.remove_minimize();
        lock(&self.recorder).step().minimize.clear();
        Ok(())
    }

    fn remove_projection(&self) -> PyResult<()> {
        self.solver()?.live.set_projection(None);
        lock(&self.recorder).step().projection = None;
        Ok(())
    }

    /// For the running call and, if it is `kept`, for all later ones.
    fn add_clause(&self, literals: Vec<i32>, kept: bool) {
        let mut recorder = lock(&self.recorder);
        if !(literals.iter()).any(|&literal| literal < 0 && recorder.known(literal).is_none()) {
            let clause = Vec::from_iter(literals.iter().filter_map(|&it| recorder.known(it)));
            if kept {
                let body = Vec::from_iter(clause.iter().map(|&literal| !literal));
                (recorder.step().rules).push(HeadKind::Disjunction, &[], Body::conjunction(&body));
            }
            lock(&self.clauses).push(clause);
        }
    }

    /// Does all of a call that can be refused, and returns the warnings.
    fn prepare(
        &self,
        py: Python<'_>,
        assumptions: Vec<i32>,
        names: Option<&Atoms>,
    ) -> PyResult<Vec<String>> {
        drop(self.solver()?);
        let (mut assumed, mut warnings) = (Vec::new(), Vec::new());
        let step = lock(&self.recorder).take_step();
        if let Some(step) = step.filter(|_| lock(&self.recorder).fault.is_none()) {
            assumed.clone_from(&step.assumptions);
            match py.detach(|| self.add(step, names)) {
                Ok(told) => warnings = told,
                Err(fault) => lock(&self.recorder).fault = Some(fault),
            }
        }
        let (recorder, mut solver) = (lock(&self.recorder), self.solver()?);
        if let Some(fault) = &recorder.fault {
            return Err(refused(fault));
        }
        assumed.extend(assumptions.iter().filter_map(|&it| recorder.known(it)));
        solver.live.assume(assumed);
        solver.failed =
            (assumptions.into_iter()).find(|&it| it > 0 && recorder.known(it).is_none());
        let learned = (self.policy.as_ref()).map(|it| it.solver_options(solver.live.program()));
        let configuration = lock(&self.settings.get().configuration);
        solver.options = (configuration.options(learned.unwrap_or_default())).map_err(refused)?;
        lock(&self.clauses).clear();
        self.is_cancelled.store(false, Ordering::Relaxed);
        Ok(warnings)
    }

    /// Runs the prepared call on this thread, and without the interpreter's lock.
    fn solve(&self, py: Python<'_>, call: Call) -> PyResult<End> {
        py.detach(|| call.run(self, &mut *self.solver()?))
    }

    fn interrupt(&self) {
        self.is_interrupted.store(true, Ordering::Relaxed);
    }

    fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }
}
