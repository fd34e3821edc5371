//! A solver that lasts from call to call.

use std::fmt;
use std::ops::ControlFlow;
use std::time::Instant;

use rustc_hash::FxHashSet;

use super::atoms::{Atoms, Meaning};
use super::error::Error;
use super::inputs::Program;
use super::near::Near;
use super::results::{Answer, Fate, Outcome};
use super::solver::Solver;
use crate::program::{ExternalValue, Literal};
use crate::{policy, solver};

/// A solver for many calls on one program, which may grow by steps. It keeps what it has learned, so a further query
/// costs far less than [`Solver::solve`], and its answers may come in another order.
///
/// ```
/// use dors::{LiveSolver, Program, Solver};
///
/// // What a grounder makes of `#external rain. {walk; bike}. :- bike, rain.` and, a step later, of `:- not walk.`
/// let aspif = "asp 1 0 0 incremental\n5 1 2\n1 1 2 2 3 0 0\n1 0 0 0 2 3 1\n\
///     4 4 rain 1 1\n4 4 walk 1 2\n4 4 bike 1 3\n0\n1 0 0 0 1 -2\n0\n";
/// let mut live = LiveSolver::new();
/// let query = Solver::new().assume("walk", true).assume("bike", true);
/// for step in Program::read_steps(aspif.as_bytes())? {
///     live.add(step?)?;
///     assert_eq!(live.solve(&query, |_| {})?.models, 1);
/// }
///
/// live.assign_external("rain", Some(true))?;
/// assert_eq!(live.solve(&query, |_| {})?.core, [("bike".to_owned(), true)]);
/// # Ok::<(), dors::Error>(())
/// ```
#[derive(Default)]
pub struct LiveSolver {
    live: solver::Live,
    atoms: Atoms,
    /// Those that the last step has itself.
    assumptions: Vec<Literal>,
    /// Only in a solver for one call, whose program it has extended.
    near: Option<Near>,
}

impl LiveSolver {
    /// A solver whose program is still empty.
    pub fn new() -> Self {
        Self::default()
    }

    pub(super) fn single_shot(program: &Program, settings: &Solver<'_>) -> Result<Self, Error> {
        let (mut live, mut atoms) = (solver::Live::single_shot(), Atoms::default());
        let (mut ground, near) = (program.ground.clone(), settings.near()?);
        if let Some(near) = &near {
            let options = settings.options(solver::Options::default());
            near.impose(&mut ground, &options).map_err(Error::new)?;
        }
        live.add(ground).map_err(Error::new)?;
        if !settings.assumptions.is_empty() {
            atoms.add(program);
        }
        Ok(Self {
            live,
            atoms,
            assumptions: program.ground.assumptions.clone(),
            near,
        })
    }

    /// Adds the first step, which may be any program, or the next one of [`Program::read_steps`].
    /// Fails on a statement that dors does not solve, and on a rule for an atom that an earlier step has defined.
    pub fn add(&mut self, step: Program) -> Result<(), Error> {
        self.live.add(step.ground.clone()).map_err(Error::new)?;
        self.atoms.add(&step);
        self.assumptions = step.ground.assumptions;
        Ok(())
    }

    /// Gives an external atom its truth value for the calls that follow. `None` leaves it to the search.
    pub fn assign_external(&mut self, atom: &str, holds: Option<bool>) -> Result<(), Error> {
        self.set_external(
            atom,
            match holds {
                Some(true) => ExternalValue::True,
                Some(false) => ExternalValue::False,
                None => ExternalValue::Free,
            },
        )
    }

    /// Makes an external atom false for good.
    pub fn release_external(&mut self, atom: &str) -> Result<(), Error> {
        self.set_external(atom, ExternalValue::Release)
    }

    fn set_external(&mut self, name: &str, value: ExternalValue) -> Result<(), Error> {
        match self.atoms.get(name) {
            Some(Meaning::Atom(atom)) if self.live.is_external(atom) => {
                self.live.assign_external(atom, value);
                Ok(())
            }
            _ => Err(Error::new(format!(
                "the program has no external atom that is named `{name}`"
            ))),
        }
    }

    /// Searches the steps so far. The assumptions and the bound of `settings` hold for this call only.
    pub fn solve(
        &mut self,
        settings: &Solver<'_>,
        mut on_answer: impl FnMut(Answer<'_>),
    ) -> Result<Outcome, Error> {
        if settings.near()?.is_some() {
            return Err(Error::new(
                "a LiveSolver cannot stay near an answer; Solver::solve can",
            ));
        }
        self.search(settings, &mut || {}, &mut on_answer)
    }

    /// Nothing fails after the call of `on_start`.
    pub(super) fn search(
        &mut self,
        settings: &Solver<'_>,
        on_start: &mut dyn FnMut(),
        on_answer: &mut dyn FnMut(Answer<'_>),
    ) -> Result<Outcome, Error> {
        let started = Instant::now();
        let (mut assumed, mut impossible) = (Vec::new(), None);
        for assumption @ (name, holds) in &settings.assumptions {
            match self.atoms.assumed(name)? {
                Meaning::Atom(atom) => assumed.push((Literal::new(atom, *holds), assumption)),
                Meaning::Constant(value) => {
                    impossible = impossible.or((value != *holds).then_some(assumption))
                }
            }
        }
        on_start();
        let (no_policy, program) = (policy::Policy::default(), self.live.program());
        let policy = settings.policy.map_or(&no_policy, |policy| &policy.0);
        let (options, mut guide) = (
            settings.options(policy.solver_options(program)),
            policy.guide(program),
        );
        let near = self.near.as_ref();
        near.iter().for_each(|near| near.guide(&mut guide, program));
        if let Some(start) = &settings.start {
            guide.start_from(start, program);
        }
        let warnings = std::mem::take(&mut guide.warnings);
        self.live.assume(
            self.assumptions
                .iter()
                .copied()
                .chain(assumed.iter().map(|it| it.0))
                .collect(),
        );
        let mut listener = |answer: &solver::Answer<'_>| {
            on_answer(Answer {
                outputs: &answer.program.outputs,
                shown: answer.shown,
                costs: near.map_or(answer.costs, |near| near.own_costs(answer.costs)),
                near,
            });
            ControlFlow::Continue(())
        };
        let mut outcome = match impossible {
            Some(_) => solver::Outcome {
                exhausted: true,
                ..solver::Outcome::default()
            },
            None => self.live.solve(
                &options,
                guide.into_advisor(),
                &|| settings.should_stop(started),
                &mut listener,
            ),
        };
        near.iter().for_each(|near| near.restore(&mut outcome));
        let failed: FxHashSet<_> = outcome.core.iter().collect();
        let core = assumed
            .iter()
            .filter(|it| failed.contains(&it.0))
            .map(|it| it.1);
        Ok(Outcome {
            models: outcome.models,
            exhausted: outcome.exhausted,
            optimal: outcome.optimum_proven,
            interrupted: outcome.interrupted,
            core: core.chain(impossible).cloned().collect(),
            costs: outcome.costs,
            lower_bound: outcome.lower_bound,
            streamliners: outcome.streamliners.into_iter().map(Fate::of).collect(),
            warnings,
        })
    }
}

impl fmt::Debug for LiveSolver {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("LiveSolver")
            .field("rules", &self.live.rule_count())
            .finish_non_exhaustive()
    }
}
