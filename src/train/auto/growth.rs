//! Grows a bundle of mined streamliners. The next is always the one that prunes most beyond those before it, and
//! that leaves the witnesses good answers.

use super::budget::Allotment;
use super::easing::ease;
use super::runner::Runner;
use super::survey::Surveyed;
use super::witnesses::Witnesses;
use crate::policy::Verdict;
use crate::program::Program;
use crate::train::Stopped;
use crate::train::mining::{
    Bundle, Constraint, Member, Proposal, Pruning, Relations, Templates, Vocabulary,
};
use crate::train::profile::named_guesses;

/// With fewer solved instances, easier ones are made, and each bundle is tried on the unsolved ones to get more.
const ENOUGH_EXAMPLES: usize = 4;
const MOST_EXAMPLES: usize = 8;
const MOST_PASSES: usize = 3;
/// Measuring what constraints prune takes about so many passes over a program.
const LOADS: u64 = 50;
/// Answers hold junk, so a constraint may be violated this often, relative to chance, and still leave an answer.
/// Costs remove most junk.
const MOST_DOUBT: f64 = 0.35;
const MOST_DOUBT_UNDER_COSTS: f64 = 0.0875;
const MOST_MEMBERS: usize = 16;
/// Each doubtful constraint takes solves, so a pass gives up on them after so many have failed.
const MOST_FAILURES: usize = 6;
/// So many of them are tried even past the budget of this stage, since the best streamliners are among them.
const LEAST_REPAIRS: usize = 6;
/// An instance is made easier only if it is at most this many times as large as the smallest.
const MOST_EASED_SIZE: u64 = 6;
/// The least share of the open guesses that a member decides.
const LEAST_SCORE: f64 = 0.005;

struct Candidate {
    proposal: Proposal,
    score: f64,
    /// The size of the bundle that the score is for. Scores mostly fall as it grows, so only the best is renewed.
    scored_at: usize,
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
    let growth = Growth {
        runner,
        vocabulary,
        allotment: runner.budget.allot(share),
    };
    let mut instances = instances.to_vec();
    instances.retain(|it| LOADS * it.sample.load < growth.allotment.left());
    // The quick ones first, and among those the small ones.
    let quarters = |it: &Surveyed| it.baseline.curve.end as u64 / (runner.run_work / 4 + 1);
    instances.sort_by_key(|it| (quarters(it), it.sample.load));
    instances.retain(|it| it.baseline.verdict != Verdict::Unsatisfiable);
    let is_solved = |it: &&Surveyed| it.baseline.verdict == Verdict::Satisfiable;
    let (mut solved, mut unsolved): (Vec<_>, Vec<_>) = instances.into_iter().partition(is_solved);
    solved.truncate(MOST_EXAMPLES);
    let lacking = ENOUGH_EXAMPLES.saturating_sub(solved.len());
    unsolved.truncate(lacking + lacking.min(1));
    let smallest = unsolved.iter().map(|it| it.sample.load).min().unwrap_or(0);
    unsolved.retain(|it| it.sample.load <= MOST_EASED_SIZE * smallest);
    let eased = ease(runner, vocabulary, &unsolved)?;
    let (mut witnesses, mut members) = (Witnesses::new(runner, vocabulary), Vec::new());
    witnesses.add_solved(&solved, false)?;
    witnesses.add_solved(&Vec::from_iter(&eased), true)?;
    for pass in 1..=MOST_PASSES {
        let Some(program) = witnesses.smallest()? else {
            break;
        };
        members = growth.pass(&program, &mut witnesses)?;
        if pass == MOST_PASSES || growth.allotment.left() == 0 || members.is_empty() {
            break;
        }
        // A doubtful member has replaced answers by cleaner ones, which may show more.
        let has_cleaned = pass == 1 && members.iter().any(|it| it.doubt > 0.0);
        if !witnesses.add_unsolved(&mut unsolved, &bundle(&members, false))? && !has_cleaned {
            break;
        }
    }
    Ok(members.into_iter().map(|it| it.constraint).collect())
}

fn bundle<'a>(members: impl IntoIterator<Item = &'a Proposal>, is_hard: bool) -> Bundle {
    let members = members
        .into_iter()
        .map(|it| Member::Mined(it.constraint.clone()));
    Bundle {
        members: members.collect(),
        is_hard,
    }
}

struct Growth<'a> {
    runner: &'a Runner<'a>,
    vocabulary: &'a Vocabulary,
    allotment: Allotment<'a>,
}

impl Growth<'_> {
    /// Grows a bundle from nothing. Pruning is measured on `program`.
    fn pass(
        &self,
        program: &Program,
        witnesses: &mut Witnesses<'_>,
    ) -> Result<Vec<Proposal>, Stopped> {
        let (guesses, relations) = (
            named_guesses(program),
            Relations::of(program, self.vocabulary),
        );
        let most_doubt = if program.minimize.is_empty() {
            MOST_DOUBT
        } else {
            MOST_DOUBT_UNDER_COSTS
        };
        let templates = Templates::new(
            &relations,
            &guesses,
            self.vocabulary,
            &witnesses.examples,
            most_doubt,
        );
        let pruning = || Pruning::new(program.clone(), &relations, &guesses);
        let mut candidates = self.score(self.propose(&templates), &pruning);
        let (mut pruning, mut members, mut failures) = (pruning(), Vec::new(), 0);
        let mut repairs = 0;
        while members.len() < MOST_MEMBERS && failures < 3 * MOST_FAILURES && !self.runner.is_over()
        {
            self.runner.budget.spend(std::mem::take(&mut pruning.work));
            if failures >= MOST_FAILURES || repairs >= LEAST_REPAIRS && self.allotment.left() == 0 {
                candidates.retain(|it| it.proposal.doubt == 0.0);
            }
            let promise =
                |&place: &usize| candidates[place].score * candidates[place].proposal.belief();
            let places = (0..candidates.len()).rev();
            let Some(place) = places.max_by(|a, b| promise(a).total_cmp(&promise(b))) else {
                break;
            };
            let mut best = candidates.remove(place);
            let constraint = &best.proposal.constraint;
            if best.scored_at < members.len() {
                (best.score, best.scored_at) = (pruning.score(constraint), members.len());
                if best.score >= LEAST_SCORE {
                    candidates.insert(place, best);
                }
                continue;
            }
            repairs += usize::from(best.proposal.doubt > 0.0);
            if witnesses.admit(
                constraint,
                &bundle(members.iter().chain([&best.proposal]), true),
            )? {
                pruning.adopt(constraint);
                members.push(best.proposal);
            } else {
                failures += 1;
            }
        }
        members.sort_by(|a, b| b.belief().total_cmp(&a.belief()));
        Ok(members)
    }

    /// The certain and the short ones first, in case the budget does not reach all.
    fn propose(&self, templates: &Templates<'_>) -> Vec<Proposal> {
        let (runner, subjects) = (self.runner, Vec::from_iter(0..templates.subjects()));
        let work_limit =
            self.allotment.left().max(runner.run_work) / (8 + 3 * subjects.len() as u64);
        let proposals = runner
            .training
            .workers
            .map("mining", &subjects, |&subject| {
                let (proposals, work) =
                    templates.propose(subject, if runner.is_over() { 0 } else { work_limit });
                runner.budget.spend(work);
                proposals
            });
        let mut proposals = Vec::from_iter(proposals.into_iter().flatten());
        let rank = |it: &Proposal| it.constraint.present.len() + usize::from(it.doubt > 0.0);
        proposals.sort_by_key(|it| (rank(it), (100.0 * it.doubt) as u32));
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
        let parts = Vec::from_iter(0..width.min(proposals.len()));
        let scores = runner.training.workers.map("mining", &parts, |&part| {
            let (mut pruning, mut scores) = (pruning(), Vec::new());
            for proposal in proposals.iter().skip(part).step_by(width) {
                if pruning.work >= work_limit || runner.is_over() {
                    break;
                }
                scores.push(pruning.score(&proposal.constraint));
            }
            runner.budget.spend(pruning.work);
            scores
        });
        let scored = |(place, proposal): (usize, _)| {
            let score = *scores[place % width].get(place / width)?;
            (score >= LEAST_SCORE).then_some(Candidate {
                proposal,
                score,
                scored_at: 0,
            })
        };
        proposals
            .into_iter()
            .enumerate()
            .filter_map(scored)
            .collect()
    }
}
