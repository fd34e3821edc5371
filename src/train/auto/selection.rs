//! Races bundles of streamliners, as the search will use them: under guards that it can give up.
//!
//! Streamliners that gain little alone often gain much together, so each run tries a bundle that is drawn from the
//! estimates so far, and a regression tells the members apart.

use xxhash_rust::xxh3::xxh3_64;

use super::comparison::{capped_job, percent, record};
use super::effects::{Estimate, Trial, fit};
use super::runner::Runner;
use super::survey::Surveyed;
use crate::policy::{Candidate, Policy, Streamliner, Verdict};
use crate::train::Stopped;
use crate::train::job::Job;
use crate::train::mining::{Bundle, Constraint, Member};

const PRIOR: Estimate = Estimate {
    mean: 0.1,
    deviation: 0.5,
};
/// What any bundle gains. Without this term, a member that is nearly always drawn would get that credit.
const COMMON_PRIOR: Estimate = Estimate {
    mean: 0.0,
    deviation: 2.0,
};
/// How often a member is left out, or taken, against its estimate.
const EXPLORATION: f64 = 0.12;
/// A smaller gain of a whole bundle is luck too often.
const LEAST_GAIN: f64 = 0.35;
/// The finalists have the members whose estimates are above each of these.
const BARS: [f64; 3] = [0.3, 0.05, -0.15];
/// A larger finalist must gain this much more.
const MARGIN: f64 = 0.1;
const MOST_GENERATIONS: usize = 40;
const FINAL_ROUNDS: usize = 3;

#[derive(Default)]
pub struct Selection {
    pub streamliners: Vec<Streamliner>,
    pub gain: f64,
    pub evidence: Vec<Candidate>,
}

struct Entrant {
    member: Member,
    streamliner: Streamliner,
    evidence: Candidate,
}

struct Selector<'a> {
    runner: &'a Runner<'a>,
    instances: Vec<&'a Surveyed>,
    entrants: Vec<Entrant>,
    trials: Vec<Trial>,
    estimates: Vec<Estimate>,
}

/// Among the user's streamliners and the `mined` ones. It selects none unless the gain is clear.
pub fn select(
    runner: &Runner<'_>,
    mined: Vec<Constraint>,
    instances: &[&Surveyed],
    share: f64,
) -> Result<Selection, Stopped> {
    let given = runner.loader.options.streamliners.iter();
    let given = given.map(|it| {
        (
            Member::Grounded(it.name.clone()),
            it.name.clone(),
            it.text.clone(),
        )
    });
    let mined = mined.into_iter().map(|constraint| {
        let text = constraint.to_string();
        let name = format!(
            "{}-{:04x}",
            constraint.subject(),
            xxh3_64(text.as_bytes()) as u16
        );
        (Member::Mined(constraint), name, text)
    });
    let entrants = Vec::from_iter(given.chain(mined).map(|(member, name, text)| Entrant {
        member,
        evidence: Candidate {
            description: format!("streamliner {name}"),
            ..Candidate::default()
        },
        streamliner: Streamliner {
            name,
            text,
            gain: None,
        },
    }));
    // A streamliner cannot help to refute.
    let instances = Vec::from_iter(
        instances
            .iter()
            .copied()
            .filter(|it| it.baseline.verdict != Verdict::Unsatisfiable),
    );
    if entrants.is_empty() || instances.is_empty() {
        return Ok(Selection::default());
    }
    let mut selector = Selector {
        runner,
        instances,
        estimates: vec![PRIOR; entrants.len()],
        entrants,
        trials: Vec::new(),
    };
    let allotment = runner.budget.allot(share);
    let (whole, mut random) = (
        allotment.left(),
        fastrand::Rng::with_seed(runner.training.seed),
    );
    let mut useful = selector.open()?;
    for generation in 0..MOST_GENERATIONS {
        let is_hopeless = allotment.left() < whole * 2 / 3
            && selector.trials.iter().all(|it| it.gain < 2.0 * LEAST_GAIN);
        let is_clear = |it: &Estimate| it.mean.abs() > 2.5 * it.deviation || it.deviation < 0.08;
        let is_settled = generation > 1 && selector.estimates.iter().all(is_clear);
        if allotment.left() < whole * 3 / 10 || is_settled || is_hopeless || useful.is_empty() {
            break;
        }
        let draws = (0..3 * runner.width()).map(|draw| {
            let members = (0..selector.entrants.len()).filter(|&it| {
                (selector.estimates[it].draw(&mut random) > 0.0) != (random.f64() < EXPLORATION)
            });
            (
                useful[(generation * 3 * runner.width() + draw) % useful.len()],
                Vec::from_iter(members),
            )
        });
        if selector.try_bundles(Vec::from_iter(draws))?.is_empty() {
            useful.clear();
        }
    }
    let mut finalists = Vec::from(BARS.map(|bar| {
        Vec::from_iter((0..selector.entrants.len()).filter(|&it| selector.estimates[it].mean > bar))
    }));
    finalists.retain(|members| !members.is_empty());
    finalists.dedup();
    let mut gains = vec![Vec::new(); finalists.len()];
    for round in 0..FINAL_ROUNDS {
        if round > 0
            && (allotment.left() == 0 || gains.iter().all(|it| Estimate::of(it).mean < 0.0))
        {
            break;
        }
        for (members, gains) in finalists.iter().zip(&mut gains) {
            gains.extend(
                selector.try_bundles(useful.iter().map(|&it| (it, members.clone())).collect())?,
            );
        }
    }
    let mut best = (Vec::new(), LEAST_GAIN - MARGIN);
    for (members, gains) in finalists.into_iter().zip(gains) {
        if Estimate::of(&gains).mean > best.1 + MARGIN {
            best = (members, Estimate::of(&gains).mean);
        }
    }
    Ok(selector.into_selection(&best.0, best.1))
}

impl Selector<'_> {
    fn bundle(&self, members: &[usize]) -> Bundle {
        Bundle {
            members: members
                .iter()
                .map(|&it| self.entrants[it].member.clone())
                .collect(),
            is_hard: false,
        }
    }

    /// Tries all streamliners together on each instance. Returns those instances on which any run has had a result.
    fn open(&mut self) -> Result<Vec<usize>, Stopped> {
        let all = Vec::from_iter(0..self.entrants.len());
        let gains = self.try_bundles(
            (0..self.instances.len())
                .map(|it| (it, all.clone()))
                .collect(),
        )?;
        let is_useful =
            |&at: &usize| gains[at] > 0.0 || self.instances[at].baseline.curve.has_result();
        Ok((0..gains.len()).filter(is_useful).collect())
    }

    /// Runs each bundle on its instance, and renews the estimates. Returns the gains, or none if the clock ran out.
    fn try_bundles(&mut self, draws: Vec<(usize, Vec<usize>)>) -> Result<Vec<f64>, Stopped> {
        let runner = self.runner;
        let jobs = draws
            .iter()
            .enumerate()
            .map(|(number, (instance, members))| {
                let (Surveyed { sample, baseline }, seed) =
                    (self.instances[*instance], 2 + self.trials.len() + number);
                // Streamliners gain early or never, so under costs half a run is enough.
                let limit = runner.limit(sample, if sample.has_costs { 0.5 } else { 1.0 });
                let job = capped_job(
                    runner,
                    Policy::plain(runner.engine),
                    seed as u64,
                    &baseline.curve,
                    limit,
                );
                (
                    sample,
                    Job {
                        bundle: self.bundle(members),
                        ..job
                    },
                )
            });
        let jobs = Vec::from_iter(jobs);
        let runs = runner
            .run_all("racing streamliners", &jobs)?
            .unwrap_or_default();
        let mut gains = Vec::new();
        for (((instance, mut candidates), run), (sample, job)) in
            draws.into_iter().zip(runs).zip(&jobs)
        {
            let baseline = &self.instances[instance].baseline.curve;
            candidates
                .iter()
                .for_each(|&it| record(&mut self.entrants[it].evidence, &run.curve, baseline));
            let gain = sample.gain(&run.curve, baseline, job.work_limit.unwrap_or(u64::MAX));
            candidates.push(self.entrants.len());
            self.trials.push(Trial {
                instance,
                candidates,
                gain,
            });
            gains.push(gain);
        }
        let priors = [vec![PRIOR; self.entrants.len()], vec![COMMON_PRIOR]].concat();
        self.estimates = fit(&self.trials, &priors);
        self.estimates.pop();
        Ok(gains)
    }

    fn into_selection(self, members: &[usize], gain: f64) -> Selection {
        let mut selection = Selection {
            gain: if members.is_empty() { 0.0 } else { gain },
            ..Selection::default()
        };
        for (index, (entrant, estimate)) in
            self.entrants.into_iter().zip(self.estimates).enumerate()
        {
            let (kept, gain_percent) = (members.contains(&index), percent(estimate.mean));
            let gain = gain_percent.map(|it| f64::from(it) / 100.0);
            selection.streamliners.extend(kept.then_some(Streamliner {
                gain,
                ..entrant.streamliner
            }));
            selection.evidence.push(Candidate {
                kept,
                gain_percent,
                ..entrant.evidence
            });
        }
        selection
    }
}
