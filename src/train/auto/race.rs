//! Races candidates against no policy, on instances that they were not learned from.
//!
//! Heats drop the worse ones. The best of many is partly the luckiest, so the last one left must win again, on new runs.

use super::budget::Allotment;
use super::lessons::Lessons;
use super::recipe::{Recipe, plain};
use super::runner::{Job, Plan, Runner};
use super::sample::Sample;
use super::standing::{Cost, Standing};
use crate::policy::{Candidate, Verdict};

/// For each heat: its share of what is left, the most trials that it adds, and how many candidates go on.
const HEATS: [(f64, usize, usize); 4] = [(0.35, 4, 8), (0.25, 6, 3), (0.4, 4, 3), (0.35, 12, 1)];
/// Before this heat the leaders' variants join.
const HEAT_OF_VARIANTS: usize = 2;
const MOST_FINAL_TRIALS: usize = 48;
/// The final grows by this many trials until the result is clear.
const FINAL_STEP: usize = 8;
/// No run takes more than one part in so many of the race.
const LEAST_RUNS: u64 = 60;

/// An instance with a seed, and its cost without a policy.
struct Trial<'a> {
    sample: &'a Sample,
    seed: u64,
    plain: Cost,
}

struct Entrant {
    recipe: Recipe,
    plan: Plan,
    /// Over the first trials, in their order.
    standing: Standing,
}

pub struct Race<'a> {
    runner: &'a Runner<'a>,
    lessons: &'a Lessons,
    judges: Vec<&'a Sample>,
    work_limit: u64,
    trials: Vec<Trial<'a>>,
    /// How many trials have been drawn, those of the heats included.
    drawn: usize,
    /// After a heat, the best first.
    field: Vec<Entrant>,
    dropped: Vec<Entrant>,
}

impl<'a> Race<'a> {
    pub fn new(runner: &'a Runner<'a>, lessons: &'a Lessons, judges: &'a [Sample]) -> Self {
        Self {
            runner,
            lessons,
            judges: telling_order(judges),
            work_limit: (runner.budget.left() / LEAST_RUNS).min(runner.most_work),
            trials: Vec::new(),
            drawn: 0,
            field: Vec::new(),
            dropped: Vec::new(),
        }
    }

    /// The winner, if there is a clear one, and the evidence on all candidates.
    pub fn run(mut self, share: f64) -> (Option<Recipe>, Vec<Candidate>) {
        let allotment = self.runner.budget.allot(share);
        let has_won = self.hold_heats(&allotment).is_some() && self.hold_final(&allotment);
        let winner = self
            .field
            .first()
            .filter(|_| has_won)
            .map(|entrant| entrant.recipe.clone());
        let entrants = self.field.iter().chain(self.dropped.iter().rev());
        let evidence = entrants.map(|entrant| {
            entrant.standing.evidence(
                entrant.recipe.to_string(),
                winner.as_ref() == Some(&entrant.recipe),
            )
        });
        let evidence = evidence.filter(|candidate| candidate.runs > 0).collect();
        (winner, evidence)
    }

    /// `None` if time runs out, or no candidate is ahead of no policy.
    fn hold_heats(&mut self, allotment: &Allotment<'_>) -> Option<()> {
        let engine = self.runner.engine;
        for (heat, (share, most_trials, survivors)) in HEATS.into_iter().enumerate() {
            let part = allotment.allot(share);
            let (recipes, cost_of_entry) = match heat {
                0 => (
                    Recipe::candidates(self.lessons, engine, self.runner.training.delta),
                    self.expected_work(0) + self.expected_work(1),
                ),
                HEAT_OF_VARIANTS => (self.variants(), self.field[0].standing.guided_work()),
                _ => (Vec::new(), 0),
            };
            self.enter(
                recipes,
                (part.left() / cost_of_entry.max(1)).max(2) as usize,
            );
            self.catch_up()?;
            let full = self.trials.len() + most_trials;
            self.add_trials(most_trials, &part)?;
            // Good candidates cost less than expected, which leaves room for more.
            while self.trials.len() < full && self.cost_of_trial(self.drawn) <= part.left() {
                self.add_trials(full - self.trials.len(), &part)?;
            }
            self.field
                .sort_by(|a, b| b.standing.gain().total_cmp(&a.standing.gain()));
            self.dropped
                .extend(self.field.drain(survivors.min(self.field.len())..).rev());
            self.field.first()?;
        }
        (self.field[0].standing.gain() > 0.0).then_some(())
    }

    fn hold_final(&mut self, allotment: &Allotment<'_>) -> bool {
        self.trials.clear();
        self.field[0].standing = Standing::default();
        // Every judge has its say before an early end.
        let enough = self.judges.len().clamp(FINAL_STEP, MOST_FINAL_TRIALS / 2);
        while self.trials.len() < MOST_FINAL_TRIALS
            && allotment.left() > 0
            && self.add_trials(FINAL_STEP, allotment).is_some()
        {
            if self.trials.len() >= enough && self.field[0].standing.is_beyond_doubt() {
                break;
            }
        }
        self.field[0].standing.is_clear_win()
    }

    fn variants(&self) -> Vec<Recipe> {
        let (leader, engine) = (&self.field[0].recipe, self.runner.engine);
        let mut variants = leader.variants(engine);
        for rival in self.field[1..].iter().map(|entrant| &entrant.recipe) {
            variants.push(leader.backed_by(rival));
            variants.extend(rival.variants(engine).into_iter().take(1));
        }
        variants
    }

    fn enter(&mut self, recipes: Vec<Recipe>, most: usize) {
        let full = self.field.len().saturating_add(most);
        for recipe in recipes {
            let is_new = self
                .field
                .iter()
                .chain(&self.dropped)
                .all(|entrant| entrant.recipe != recipe);
            if is_new && self.field.len() < full {
                let plan = Plan::new(recipe.policy(self.lessons, self.runner.engine));
                self.field.push(Entrant {
                    recipe,
                    plan,
                    standing: Standing::default(),
                });
            }
        }
    }

    fn judge(&self, draw: usize) -> &'a Sample {
        self.judges[draw % self.judges.len()]
    }

    fn limit_for(&self, sample: &Sample) -> u64 {
        self.work_limit.max(sample.least_limit())
    }

    fn expected_work(&self, draw: usize) -> u64 {
        let sample = self.judge(draw);
        if sample.is_easy {
            sample.effort.min(self.limit_for(sample))
        } else {
            self.limit_for(sample)
        }
    }

    fn cost_of_trial(&self, draw: usize) -> u64 {
        self.expected_work(draw) * (self.field.len() as u64 + 1)
    }

    /// Runs the field on as many new trials as `part` affords, and on one at least.
    fn add_trials(&mut self, most: usize, part: &Allotment<'_>) -> Option<()> {
        let mut left = Some(part.left());
        let affordable = (self.drawn..self.drawn + most).take_while(|&draw| {
            left = left.and_then(|left| left.checked_sub(self.cost_of_trial(draw)));
            left.is_some()
        });
        let draws = self.drawn..self.drawn + affordable.count().max(1);
        self.drawn = draws.end;
        let plan = Plan::new(plain(self.runner.engine));
        let jobs = draws.map(|draw| Job {
            sample: self.judge(draw),
            plan: &plan,
            // The survey picked and ordered the judges by their luck with the user's seed.
            seed: 1 + draw as u64,
            work_limit: self.limit_for(self.judge(draw)),
            teaches: false,
        });
        let jobs: Vec<_> = jobs.collect();
        let runs = self.runner.run_all("racing", &jobs)?;
        for ((job, run), draw) in jobs.iter().zip(runs).zip(self.drawn - jobs.len()..) {
            self.trials.push(Trial {
                sample: self.judge(draw),
                seed: job.seed,
                plain: Cost::of(&run),
            });
        }
        self.catch_up()
    }

    /// Runs each entrant on the trials that it has missed.
    fn catch_up(&mut self) -> Option<()> {
        let mut jobs = Vec::new();
        for Entrant {
            recipe,
            plan,
            standing,
        } in &self.field
        {
            jobs.extend(self.trials[standing.len()..].iter().map(|trial| Job {
                sample: trial.sample,
                plan,
                seed: trial.seed,
                // Past the work of the unguided search, the hedge would end the run anyway.
                work_limit: if recipe.gives_advice() {
                    trial.plain.work
                } else {
                    self.limit_for(trial.sample).min(3 * trial.plain.work)
                },
                teaches: false,
            }));
        }
        let mut runs = self.runner.run_all("racing", &jobs)?.into_iter();
        for Entrant {
            recipe, standing, ..
        } in &mut self.field
        {
            for (trial, run) in self.trials[standing.len()..].iter().zip(&mut runs) {
                standing.add(
                    trial.sample.load,
                    trial.plain,
                    Cost::of(&run),
                    recipe.gives_advice(),
                );
            }
        }
        Some(())
    }
}

/// The instances that can tell candidates apart, with the cheap and the costly ones interleaved.
fn telling_order(samples: &[Sample]) -> Vec<&Sample> {
    const ENOUGH: usize = 4;
    let mut sorted: Vec<_> = samples.iter().collect();
    sorted.sort_by_key(|sample| (!sample.is_easy, sample.effort));
    // Where loading is most of the work there is little to gain.
    let is_trivial = |sample: &Sample| sample.is_easy && sample.effort < 2 * sample.load;
    let mut spare = sorted.len().saturating_sub(ENOUGH);
    sorted.retain(|sample| {
        let goes = is_trivial(sample) && spare > 0;
        spare -= usize::from(goes);
        !goes
    });
    // Runs that nobody finishes cost most and tell nothing.
    let easy = sorted.iter().filter(|sample| sample.is_easy).count();
    sorted.truncate((easy + easy.max(ENOUGH)).min(sorted.len()));
    // Advice comes from answer sets, so the first heat is not left to an instance without any.
    let mut ranked: Vec<_> = sorted.into_iter().enumerate().collect();
    ranked.sort_by_key(|&(rank, _)| (rank as u16).reverse_bits());
    let first_solvable = ranked
        .iter()
        .position(|(_, sample)| sample.trace.result == Verdict::Satisfiable);
    ranked[..=first_solvable.unwrap_or(0)].rotate_right(1);
    ranked.into_iter().map(|(_, sample)| sample).collect()
}
