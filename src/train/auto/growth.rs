//! Grows a bundle of mined streamliners. The next is always the one that prunes most beyond those before it, and
//! that leaves every example a good answer.

use super::budget::Allotment;
use super::easing::ease;
use super::runner::Runner;
use super::survey::Surveyed;
use crate::policy::{AtomAdvice, Policy, Verdict};
use crate::program::Program;
use crate::train::Stopped;
use crate::train::job::{Job, Run};
use crate::train::mining::{
    Bundle, Constraint, Example, Member, Proposal, Pruning, Relations, Templates, Vocabulary,
};
use crate::train::profile::named_guesses;

/// With fewer solved instances, easier ones are made, and each bundle is tried on the unsolved ones to get more.
const ENOUGH_EXAMPLES: usize = 4;
const MOST_EXAMPLES: usize = 8;
const MOST_PASSES: usize = 3;
/// The support at which a constraint is half believed.
const HALF_BELIEF: f64 = 10.0;
/// Answers hold junk, so a constraint may be violated this often, relative to chance, and still leave an answer.
const MOST_DOUBT: f64 = 0.35;
const MOST_MEMBERS: usize = 16;
/// Each doubtful constraint takes solves, so a pass gives up on them after so many have failed.
const MOST_FAILURES: usize = 6;
/// The least share of the open guesses that a member decides.
const LEAST_SCORE: f64 = 0.005;
/// The factor on a score for each atom of a constraint, since short ones carry over best.
const BREVITY: f64 = 0.7;

/// A solved instance.
struct Witness<'a> {
    instance: &'a Surveyed,
    relations: Relations,
    /// The size of its rules.
    size: usize,
}

struct Candidate {
    proposal: Proposal,
    score: f64,
    /// The size of the bundle that the score is for. A score only falls as the bundle grows.
    scored_at: usize,
}

/// How likely it is to hold in other instances.
fn belief(
    Proposal {
        constraint,
        doubt,
        support,
    }: &Proposal,
) -> f64 {
    let (fit, support) = (
        if *doubt == 0.0 {
            1.0
        } else {
            (1.0 - doubt) / 2.0
        },
        f64::from(*support),
    );
    fit * support / (support + HALF_BELIEF) * BREVITY.powi(constraint.present.len() as i32)
}

impl Candidate {
    fn priority(&self) -> f64 {
        self.score * belief(&self.proposal)
    }
}

/// The most trusted first.
pub fn grow(
    runner: &Runner<'_>,
    instances: &[&Surveyed],
    share: f64,
) -> Result<Vec<Constraint>, Stopped> {
    let Some(vocabulary) = &runner.vocabulary else {
        return Ok(Vec::new());
    };
    let allotment = runner.budget.allot(share);
    // Measuring what constraints prune takes many passes over a program.
    let mut instances = Vec::from_iter(
        instances
            .iter()
            .copied()
            .filter(|it| 50 * it.sample.load < allotment.left()),
    );
    instances.sort_by_key(|it| {
        (
            it.baseline.curve.end as u64 / (runner.run_work / 4 + 1),
            it.sample.load,
        )
    });
    let with = |verdict, most| {
        Vec::from_iter(
            instances
                .iter()
                .copied()
                .filter(|it| it.baseline.verdict == verdict)
                .take(most),
        )
    };
    let solved = with(Verdict::Satisfiable, MOST_EXAMPLES);
    let mut unsolved = with(
        Verdict::Unknown,
        if solved.len() < ENOUGH_EXAMPLES {
            ENOUGH_EXAMPLES + 1 - solved.len()
        } else {
            0
        },
    );
    let eased = ease(runner, vocabulary, &unsolved)?;
    let mut growth = Growth {
        runner,
        vocabulary,
        allotment,
        witnesses: Vec::new(),
        examples: Vec::new(),
        bundle: Vec::new(),
    };
    growth.add_solved(&solved, false)?;
    growth.add_solved(&Vec::from_iter(&eased), true)?;
    for pass in 1..=MOST_PASSES {
        let Some(smallest) = growth.witnesses.iter().min_by_key(|it| it.size) else {
            break;
        };
        growth.grow_anew(runner.read(&smallest.instance.sample)?.steps.swap_remove(0))?;
        // A doubtful member has replaced answers by cleaner ones, which may show more.
        let has_cleaned = pass == 1 && growth.bundle.iter().any(|it| it.doubt > 0.0);
        if pass == MOST_PASSES
            || growth.allotment.left() == 0
            || !(growth.add_unsolved(&mut unsolved)? || has_cleaned)
        {
            break;
        }
    }
    Ok(growth.bundle.into_iter().map(|it| it.constraint).collect())
}

struct Growth<'a> {
    runner: &'a Runner<'a>,
    vocabulary: &'a Vocabulary,
    allotment: Allotment<'a>,
    witnesses: Vec<Witness<'a>>,
    /// For each witness, an answer that satisfies the bundle.
    examples: Vec<Example>,
    bundle: Vec<Proposal>,
}

impl<'a> Growth<'a> {
    fn add(&mut self, instance: &'a Surveyed, run: &Run, is_eased: bool) -> Result<(), Stopped> {
        let program = self.runner.read(&instance.sample)?.steps.swap_remove(0);
        let (relations, size) = (
            Relations::of(&program, self.vocabulary),
            program.rules.size(),
        );
        self.examples
            .push(Example::new(&relations, &run.answer, is_eased));
        self.witnesses.push(Witness {
            instance,
            relations,
            size,
        });
        Ok(())
    }

    /// Without costs, an answer is first made frugal, which removes steps that undo each other.
    fn add_solved(&mut self, solved: &[&'a Surveyed], is_eased: bool) -> Result<(), Stopped> {
        let jobs = solved.iter().filter(|it| !it.sample.has_costs).map(|it| {
            let first = AtomAdvice {
                sign: Some(true),
                priority: 1,
            };
            let mut from_answer = Policy::default();
            from_answer
                .pooled
                .extend(it.baseline.chosen.iter().map(|name| (name.clone(), first)));
            let job = self
                .runner
                .job(from_answer, 0, self.runner.limit(&it.sample, 0.1));
            (
                &it.sample,
                Job {
                    is_frugal: true,
                    observes: true,
                    ..job
                },
            )
        });
        let mut runs = self
            .runner
            .run_all("mining", &Vec::from_iter(jobs))?
            .into_iter()
            .flatten();
        for &instance in solved {
            let frugal = (!instance.sample.has_costs).then(|| runs.next()).flatten();
            let frugal = frugal.filter(|run| run.verdict == Verdict::Satisfiable);
            self.add(
                instance,
                frugal.as_ref().unwrap_or(&instance.baseline),
                is_eased,
            )?;
        }
        Ok(())
    }

    fn members(&self) -> impl Iterator<Item = Member> {
        self.bundle
            .iter()
            .map(|it| Member::Mined(it.constraint.clone()))
    }

    /// Takes those that the bundle helps to solve. Returns whether there is any.
    fn add_unsolved(&mut self, unsolved: &mut Vec<&'a Surveyed>) -> Result<bool, Stopped> {
        let bundle = Bundle {
            members: self.members().collect(),
            is_hard: false,
        };
        let jobs = unsolved
            .iter()
            .filter(|_| !self.bundle.is_empty())
            .map(|it| {
                let job = self.runner.plain_job(1, self.runner.limit(&it.sample, 1.0));
                (
                    &it.sample,
                    Job {
                        bundle: bundle.clone(),
                        observes: true,
                        ends_at_first_answer: true,
                        ..job
                    },
                )
            });
        let (runs, known) = (
            self.runner.run_all("mining", &Vec::from_iter(jobs))?,
            self.witnesses.len(),
        );
        for (instance, run) in std::mem::take(unsolved)
            .into_iter()
            .zip(runs.into_iter().flatten())
        {
            match run.verdict {
                Verdict::Satisfiable => self.add(instance, &run, false)?,
                Verdict::Unknown => unsolved.push(instance),
                Verdict::Unsatisfiable => {}
            }
        }
        Ok(self.witnesses.len() > known)
    }

    /// Measures pruning on `program`.
    fn grow_anew(&mut self, program: Program) -> Result<(), Stopped> {
        let vocabulary = self.vocabulary;
        self.bundle.clear();
        let (guesses, relations) = (named_guesses(&program), Relations::of(&program, vocabulary));
        let most_doubt = if program.minimize.is_empty() {
            MOST_DOUBT
        } else {
            MOST_DOUBT / 4.0
        };
        let proposals = self.propose(&Templates::new(
            &relations,
            &guesses,
            vocabulary,
            &self.examples,
            most_doubt,
        ));
        let pruning = || Pruning::new(program.clone(), &relations, &guesses);
        let mut candidates = self.score(proposals, &pruning);
        let (mut pruning, mut failures) = (pruning(), 0);
        while self.bundle.len() < MOST_MEMBERS && !self.runner.is_over() {
            self.runner.budget.spend(std::mem::take(&mut pruning.work));
            if failures >= MOST_FAILURES || self.allotment.left() == 0 {
                candidates.retain(|it| it.proposal.doubt == 0.0);
            }
            let best = candidates
                .iter()
                .enumerate()
                .rev()
                .max_by(|a, b| a.1.priority().total_cmp(&b.1.priority()));
            let Some((place, _)) = best.filter(|_| failures < 3 * MOST_FAILURES) else {
                break;
            };
            let mut best = candidates.remove(place);
            if best.scored_at < self.bundle.len() {
                (best.score, best.scored_at) =
                    (pruning.score(&best.proposal.constraint), self.bundle.len());
                if best.score >= LEAST_SCORE {
                    candidates.insert(place, best);
                }
            } else if self.admits(&best.proposal.constraint)? {
                pruning.adopt(&best.proposal.constraint);
                self.bundle.push(best.proposal);
            } else {
                failures += 1;
            }
        }
        self.bundle.sort_by(|a, b| belief(b).total_cmp(&belief(a)));
        Ok(())
    }

    /// The certain and the short ones first, in case the budget does not reach all.
    fn propose(&self, templates: &Templates<'_>) -> Vec<Proposal> {
        let subjects = Vec::from_iter(0..templates.subjects());
        let work_limit =
            self.allotment.left().max(self.runner.run_work) / (8 + subjects.len() as u64);
        let proposals = self
            .runner
            .training
            .workers
            .map("mining", &subjects, |&subject| {
                let (proposals, work) =
                    templates.propose(subject, if self.runner.is_over() { 0 } else { work_limit });
                self.runner.budget.spend(work);
                proposals
            });
        let mut proposals = Vec::from_iter(proposals.into_iter().flatten());
        proposals.sort_by_key(|it| {
            (
                it.constraint.present.len() + usize::from(it.doubt > 0.0),
                (100.0 * it.doubt) as u32,
            )
        });
        proposals
    }

    /// Those that prune enough.
    fn score<'p>(
        &self,
        proposals: Vec<Proposal>,
        pruning: &(dyn Fn() -> Pruning<'p> + Sync),
    ) -> Vec<Candidate> {
        let (runner, width) = (self.runner, self.runner.width());
        let work_limit = (self.allotment.left() / 3).max(runner.run_work / 2) / width as u64;
        let scores = runner
            .training
            .workers
            .map("mining", &Vec::from_iter(0..width), |&part| {
                let mut pruning = pruning();
                let own = proposals.iter().skip(part).step_by(width);
                let scores = own.map_while(|it| {
                    (pruning.work < work_limit && !runner.is_over())
                        .then(|| pruning.score(&it.constraint))
                });
                let scores = Vec::from_iter(scores);
                runner.budget.spend(pruning.work);
                scores
            });
        let candidates = proposals
            .into_iter()
            .enumerate()
            .filter_map(|(place, proposal)| {
                let score = *scores[place % width].get(place / width)?;
                (score >= LEAST_SCORE).then_some(Candidate {
                    proposal,
                    score,
                    scored_at: 0,
                })
            });
        let candidates = Vec::from_iter(candidates);
        candidates
    }

    /// Whether it stays small on the largest witness, and the witnesses have good answers with it. Those become the examples.
    fn admits(&mut self, constraint: &Constraint) -> Result<bool, Stopped> {
        let (largest, mut work) = (self.witnesses.iter().max_by_key(|it| it.size), 0);
        let is_small = largest.is_some_and(|it| {
            constraint
                .instances(&it.relations, Pruning::most_size(it.size), &mut work)
                .is_some()
        });
        let mut violated = Vec::from_iter(
            (0..self.examples.len())
                .filter(|&at| self.examples[at].violates(constraint, &mut work)),
        );
        self.runner.budget.spend(work);
        if !is_small {
            return Ok(false);
        }
        violated.sort_by_key(|&at| self.witnesses[at].instance.baseline.curve.end as u64);
        let bundle = Bundle {
            members: self
                .members()
                .chain([Member::Mined(constraint.clone())])
                .collect(),
            is_hard: true,
        };
        let (mut answers, mut unsolved) = (Vec::new(), Vec::new());
        for batch in violated.chunks(self.runner.width()) {
            let jobs = batch.iter().map(|&at| {
                let sample = &self.witnesses[at].instance.sample;
                let job = self.runner.plain_job(1, self.runner.limit(sample, 0.4));
                (
                    sample,
                    Job {
                        bundle: bundle.clone(),
                        observes: true,
                        ..job
                    },
                )
            });
            let Some(runs) = self.runner.run_all("mining", &Vec::from_iter(jobs))? else {
                return Ok(false);
            };
            for (&at, run) in batch.iter().zip(runs) {
                let baseline = &self.witnesses[at].instance.baseline.curve;
                match run.verdict {
                    Verdict::Satisfiable if run.curve.keeps_up_with(baseline) => {
                        answers.push((at, run.answer))
                    }
                    Verdict::Unknown => unsolved.push(at),
                    _ => return Ok(false),
                }
            }
            // A run that ends without a verdict refutes nothing, so half of them may.
            if unsolved.len() > answers.len() {
                return Ok(false);
            }
        }
        for (at, answer) in answers {
            self.examples[at] = Example::new(
                &self.witnesses[at].relations,
                &answer,
                self.examples[at].is_eased,
            );
        }
        unsolved.sort_unstable();
        for at in unsolved.into_iter().rev() {
            self.examples.remove(at);
            self.witnesses.remove(at);
        }
        Ok(true)
    }
}
