//! The solved instances that streamliners are mined from, each with an answer that satisfies the bundle so far.

use super::runner::Runner;
use super::survey::Surveyed;
use crate::policy::{AtomAdvice, Policy, Verdict};
use crate::program::Program;
use crate::train::Stopped;
use crate::train::job::{Job, Run};
use crate::train::mining::{Bundle, Constraint, Example, Pruning, Relations, Vocabulary};

/// The lengths of runs, relative to the usual: to make an answer frugal, and to find another under one more constraint.
const CLEANING: f64 = 0.3;
const REPAIR: f64 = 0.4;

struct Witness<'a> {
    instance: &'a Surveyed,
    relations: Relations,
    /// That of its rules.
    size: usize,
}

pub struct Witnesses<'a> {
    runner: &'a Runner<'a>,
    vocabulary: &'a Vocabulary,
    all: Vec<Witness<'a>>,
    /// One for each witness.
    pub examples: Vec<Example>,
}

impl<'a> Witnesses<'a> {
    pub fn new(runner: &'a Runner<'a>, vocabulary: &'a Vocabulary) -> Self {
        Self {
            runner,
            vocabulary,
            all: Vec::new(),
            examples: Vec::new(),
        }
    }

    fn program(&self, instance: &Surveyed) -> Result<Program, Stopped> {
        Ok(self.runner.read(&instance.sample)?.steps.swap_remove(0))
    }

    pub fn smallest(&self) -> Result<Option<Program>, Stopped> {
        let smallest = self.all.iter().min_by_key(|it| it.size);
        smallest.map(|it| self.program(it.instance)).transpose()
    }

    fn add(&mut self, instance: &'a Surveyed, run: &Run, is_eased: bool) -> Result<(), Stopped> {
        let program = self.program(instance)?;
        let (relations, size) = (
            Relations::of(&program, self.vocabulary),
            program.rules.size(),
        );
        self.examples
            .push(Example::new(&relations, &run.answer, is_eased));
        self.all.push(Witness {
            instance,
            relations,
            size,
        });
        Ok(())
    }

    /// One run on each instance, or none if the clock ran out.
    fn solve(
        &self,
        instances: &[&Surveyed],
        length: f64,
        job: impl Fn(&Surveyed, u64) -> Job,
    ) -> Result<Vec<Run>, Stopped> {
        let jobs = instances.iter().map(|it| {
            let job = job(it, self.runner.limit(&it.sample, length));
            (
                &it.sample,
                Job {
                    observes: true,
                    ..job
                },
            )
        });
        Ok(self
            .runner
            .run_all("mining", &Vec::from_iter(jobs))?
            .unwrap_or_default())
    }

    /// Without costs, an answer is first made frugal, which removes steps that undo each other.
    pub fn add_solved(&mut self, solved: &[&'a Surveyed], is_eased: bool) -> Result<(), Stopped> {
        let (costly, free): (Vec<_>, Vec<_>) = solved.iter().partition(|it| it.sample.has_costs);
        let runs = self.solve(&free, CLEANING, |instance, limit| {
            let (mut from_answer, first) = (
                Policy::default(),
                AtomAdvice {
                    sign: Some(true),
                    priority: 1,
                },
            );
            let chosen = instance.baseline.chosen.iter();
            from_answer
                .pooled
                .extend(chosen.map(|name| (name.clone(), first)));
            Job {
                is_frugal: true,
                ..self.runner.job(from_answer, 0, limit)
            }
        })?;
        for (instance, run) in free.into_iter().zip(&runs) {
            let is_solved = run.verdict == Verdict::Satisfiable;
            self.add(
                instance,
                if is_solved { run } else { &instance.baseline },
                is_eased,
            )?;
        }
        costly
            .into_iter()
            .try_for_each(|it| self.add(it, &it.baseline, is_eased))
    }

    /// Takes those that `bundle` helps to solve. Returns whether there is any.
    pub fn add_unsolved(
        &mut self,
        unsolved: &mut Vec<&'a Surveyed>,
        bundle: &Bundle,
    ) -> Result<bool, Stopped> {
        let runs = self.solve(unsolved, 1.0, |_, limit| Job {
            bundle: bundle.clone(),
            ends_at_first_answer: true,
            ..self.runner.plain_job(1, limit)
        })?;
        let known = self.all.len();
        for (instance, run) in std::mem::take(unsolved).into_iter().zip(runs) {
            match run.verdict {
                Verdict::Satisfiable => self.add(instance, &run, false)?,
                Verdict::Unknown => unsolved.push(instance),
                Verdict::Unsatisfiable => {}
            }
        }
        Ok(self.all.len() > known)
    }

    /// Whether `constraint` stays small on the largest witness, and those whose answers violate it have good ones under
    /// `bundle`, which is hard and includes it. These become the examples.
    pub fn admit(&mut self, constraint: &Constraint, bundle: &Bundle) -> Result<bool, Stopped> {
        let (largest, mut work) = (self.all.iter().max_by_key(|it| it.size), 0);
        let instances = largest.and_then(|it| {
            constraint.instances(&it.relations, Pruning::most_size(it.size), &mut work)
        });
        let mut violated = Vec::from_iter(0..self.all.len());
        violated.retain(|&at| self.examples[at].violates(constraint, &mut work));
        self.runner.budget.spend(work);
        if instances.is_none() {
            return Ok(false);
        }
        violated.sort_by_key(|&at| self.all[at].instance.baseline.curve.end as u64);
        let (mut answers, mut unsolved) = (Vec::new(), Vec::new());
        for batch in violated.chunks(self.runner.width()) {
            let instances = Vec::from_iter(batch.iter().map(|&at| self.all[at].instance));
            let runs = self.solve(&instances, REPAIR, |_, limit| Job {
                bundle: bundle.clone(),
                ..self.runner.plain_job(1, limit)
            })?;
            for ((&at, instance), run) in batch.iter().zip(instances).zip(runs) {
                let is_good = run.curve.keeps_up_with(&instance.baseline.curve);
                match run.verdict {
                    Verdict::Satisfiable if is_good => answers.push((at, run.answer)),
                    Verdict::Unknown => unsolved.push(at),
                    _ => return Ok(false),
                }
            }
            // A run that ends without a verdict refutes nothing, so half of them may.
            if unsolved.len() > answers.len() || answers.is_empty() {
                return Ok(false);
            }
        }
        for (at, answer) in answers {
            let is_eased = self.examples[at].is_eased;
            self.examples[at] = Example::new(&self.all[at].relations, &answer, is_eased);
        }
        unsolved.sort_unstable();
        for at in unsolved.into_iter().rev() {
            self.examples.remove(at);
            self.all.remove(at);
        }
        Ok(true)
    }
}
