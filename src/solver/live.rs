//! The live solver: it takes a program step by step, answers any number of calls, and keeps what it has learned.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::advice::Advisor;
use super::answers::{Call, Report, Shown};
use super::demands::Demands;
use super::engines::Engines;
use super::halt::Halt;
use super::lit::Lit;
use super::options::Options;
use super::outcome::{Listener, Outcome, Refusal, Statistics, Streamliner};
use super::translate::Translation;
use crate::program::{Atom, External, ExternalValue, Guard, HeadKind, Literal, Program, Rules};

#[derive(Default)]
pub struct Live {
    /// All steps so far, less the rules that have been translated and the externals that are none any more.
    program: Program,
    rule_count: usize,
    translation: Translation,
    /// `None` before the first answer on this problem.
    shown: Option<Shown>,
    engines: Engines,
    halt: Halt,
    is_single_shot: bool,
    /// The work of translation that the next call starts with.
    load: u64,
}

impl Live {
    /// A solver for one step, whose externals and assumptions are constants. Each call searches afresh.
    /// Once it has been called, it keeps the names only if it needs them itself.
    pub fn single_shot() -> Self {
        Self {
            is_single_shot: true,
            ..Self::default()
        }
    }

    /// All steps so far. It has only the rules that no call has seen yet.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The rules of all steps.
    pub fn rule_count(&self) -> usize {
        self.rule_count
    }

    /// Adds the next step, whose assumptions replace the earlier ones. After a refusal nothing has changed.
    ///
    /// Rules may define the step's own atoms and external ones. As after clingo's cleanup, a rule for an earlier atom
    /// that is known to be true is dropped, and one for an atom that is known to be false begins a new atom.
    pub fn add(&mut self, mut step: Program) -> Result<(), Refusal> {
        admit(&step)?;
        let is_closed = |atom: Atom| {
            atom.number() <= self.translation.atom_count()
                && self.program.external_place(atom).is_none()
        };
        let closed = step
            .rules
            .iter()
            .take_while(|_| self.translation.atom_count() > 0)
            .flat_map(|rule| rule.head)
            .filter(|&&atom| is_closed(atom));
        let mut facts = FxHashSet::default();
        for &atom in closed {
            let name = || {
                self.program
                    .names
                    .get(atom)
                    .map_or(atom.number().to_string(), str::to_owned)
            };
            let value = self.fixed_value(atom.positive());
            facts.extend(
                value
                    .ok_or_else(|| Refusal::Redefinition(name()))?
                    .then_some(atom),
            );
        }
        if !facts.is_empty() {
            step.rules = without_facts(&step.rules, &facts);
        }
        self.shown.take_if(|_| step.outputs.len() > 0);
        self.rule_count += step.rules.len();
        self.program.append(step);
        if self.program.misuses_a_guard() {
            self.program.guards.clear();
        }
        Ok(())
    }

    /// Replaces the assumptions. Their atoms must be those of the steps so far.
    pub fn assume(&mut self, assumptions: Vec<Literal>) {
        self.program.assumptions = assumptions;
    }

    /// Has no effect on an atom that is not external.
    pub fn assign_external(&mut self, atom: Atom, value: ExternalValue) {
        self.program.assign_external(External { atom, value });
    }

    pub fn is_external(&self, atom: Atom) -> bool {
        let place = self.program.external_place(atom);
        place.is_some_and(|place| self.program.externals[place].value != ExternalValue::Release)
    }

    #[cfg(feature = "python")]
    pub fn remove_minimize(&mut self) {
        self.program.minimize.clear();
        self.engines.dismantle();
        self.translation.forget_costs();
    }

    #[cfg(feature = "python")]
    pub fn set_projection(&mut self, atoms: Option<Vec<Atom>>) {
        self.program.projection = atoms;
    }

    /// The value that `literal` is known to have whatever the externals and assumptions are.
    fn fixed_value(&self, literal: Literal) -> Option<bool> {
        let lit = self.translation.problem.lit(literal);
        let holds = |lit: Lit| lit == Lit::TRUE || lit != Lit::FALSE && self.engines.entail(lit);
        [true, false]
            .into_iter()
            .find(|&value| holds(lit.with_value(value)))
    }

    /// Whether it is known that there is no answer, whatever the externals and assumptions are.
    #[cfg(feature = "python")]
    pub fn is_conflicting(&self) -> bool {
        self.engines.entail(Lit::FALSE)
    }

    /// Searches under the assumptions and the externals' values, and tells `listener` of each answer.
    /// `should_stop` is polled often, and from another thread too.
    pub fn solve(
        &mut self,
        options: &Options,
        advisor: Option<Box<dyn Advisor>>,
        should_stop: &(dyn Fn() -> bool + Sync),
        listener: &mut dyn Listener,
    ) -> Outcome {
        self.halt.clone().watch(should_stop, |should_stop| {
            if self.translation.is_behind(&self.program, options)
                && self.translate(options, should_stop).is_none()
            {
                return Outcome {
                    interrupted: true,
                    ..Outcome::default()
                };
            }
            let (problem, assumptions) = (&self.translation.problem, self.assumed_lits());
            let guard_lits = self
                .guards()
                .map(|guard| problem.lit(guard.atom.positive()))
                .collect();
            let streamliners = self
                .guards()
                .map(|guard| Streamliner {
                    name: guard.name.clone(),
                    ..Streamliner::default()
                })
                .collect();
            let statistics = Statistics {
                variables: problem.var_count() as u64 - 1,
                constraints: problem.constraints.count() as u64,
                loop_atoms: self.translation.loops.atoms.len() as u64,
                work: self.load,
                ..Statistics::default()
            };
            let report = Report {
                program: &self.program,
                problem,
                options,
                should_stop,
                listener,
                shown: &mut self.shown,
                consequences: None,
                wanted: 0,
                clauses: Vec::new(),
                outcome: Outcome {
                    streamliners,
                    statistics,
                    ..Outcome::default()
                },
            };
            let mut call = Call {
                report,
                demands: Arc::new(Demands::new(problem, guard_lits, &assumptions)),
                engines: (!self.is_single_shot).then_some(&self.engines),
                halt: &self.halt,
                advisor,
                failed: None,
            };
            call.run();
            let (mut outcome, failed) = (call.report.outcome, call.failed);
            if outcome.exhausted && outcome.models == 0 {
                self.blame(failed, &mut outcome);
            }
            if !self.is_single_shot {
                self.load = 0;
            }
            outcome
        })
    }

    /// `None` if it was stopped.
    fn translate(&mut self, options: &Options, should_stop: &dyn Fn() -> bool) -> Option<()> {
        // The second poll starts the watcher.
        (!should_stop() && !should_stop()).then_some(())?;
        self.engines.dismantle();
        self.load +=
            self.translation
                .extend(&self.program, options, self.is_single_shot, &self.halt)?;
        self.shown = None;
        let rules = std::mem::take(&mut self.program.rules);
        if !self.program.externals.is_empty() {
            for &atom in rules.iter().flat_map(|rule| rule.head) {
                self.assign_external(atom, ExternalValue::Release);
            }
            self.program
                .externals
                .retain(|external| external.value != ExternalValue::Release);
        }
        // From here on only neighbourhoods and traces read the names of a last step.
        if self.is_single_shot && self.program.minimize.is_empty() && !options.records_decisions {
            self.program.names = Default::default();
        }
        Some(())
    }

    /// Those that the caller has not taken over, by another value or an assumption.
    fn guards(&self) -> impl Iterator<Item = &Guard> {
        self.program
            .guards
            .iter()
            .filter(|guard| self.program.is_idle(guard))
    }

    /// The values that the externals have been given, but for guards.
    fn external_literals(&self) -> impl Iterator<Item = Literal> {
        let guards: FxHashSet<_> = self.guards().map(|guard| guard.atom).collect();
        let externals = self
            .program
            .externals
            .iter()
            .filter(move |it| it.value != ExternalValue::Free && !guards.contains(&it.atom));
        externals.map(|it| Literal::new(it.atom, it.value == ExternalValue::True))
    }

    /// The externals come first, since they change less often.
    fn assumed_lits(&self) -> Vec<Lit> {
        let all = self
            .external_literals()
            .chain(self.program.assumptions.iter().copied())
            .filter(|_| !self.is_single_shot);
        all.map(|literal| self.translation.problem.lit(literal))
            .collect()
    }

    /// Blames the assumptions and externals behind the `failed` literals, or all if those are not known.
    fn blame(&self, failed: Option<Vec<Lit>>, outcome: &mut Outcome) {
        let mut failed = failed.map(FxHashSet::from_iter);
        let mut is_failed = |literal: &Literal| {
            failed
                .as_mut()
                .is_none_or(|lits| lits.remove(&self.translation.problem.lit(*literal)))
        };
        outcome.core = self
            .program
            .assumptions
            .iter()
            .copied()
            .filter(&mut is_failed)
            .collect();
        outcome.core_externals = self.external_literals().filter(is_failed).collect();
    }
}

/// Refuses a program that the solver cannot handle.
pub fn admit(program: &Program) -> Result<(), Refusal> {
    program
        .theory
        .is_empty()
        .then_some(())
        .ok_or(Refusal::Theory)
}

/// The rules that still say something, given that `facts` hold.
fn without_facts(all: &Rules, facts: &FxHashSet<Atom>) -> Rules {
    let mut rules = Rules::default();
    for rule in all.iter() {
        let head: Vec<_> = rule
            .head
            .iter()
            .copied()
            .filter(|atom| !facts.contains(atom))
            .collect();
        if rule.kind == HeadKind::Choice || head.len() == rule.head.len() {
            rules.push(rule.kind, &head, rule.body);
        }
    }
    rules
}
