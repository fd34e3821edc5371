//! Runs a search until it has a stable model. With hedged advice there are two searches, which take turns.
//!
//! They share nothing, so the unguided one does exactly what it would do without advice. Each turn of the guided one is
//! matched by one of the unguided one, so advice at worst doubles the work, after a first turn of its own.

use super::advice::Advisor;
use super::cdcl::Cdcl;
use super::core::Core;
use super::dpll::Dpll;
use super::guidance::Guidance;
use super::head_cycles::Minimality;
use super::options::{Engine, Options, Style};
use super::outcome::Statistics;
use super::search::{Search, Status};
use super::translate::Problem;
use super::tuning::SLICE;

fn turn_len(load: u64) -> u64 {
    load.max(SLICE)
}

/// The work of a hedged search, from that of the two searches on their own. All three include the `load`.
pub fn hedged_work(load: u64, guided: u64, unguided: u64) -> u64 {
    let turn = turn_len(load);
    let (guided, unguided) = (guided.saturating_sub(load), unguided.saturating_sub(load));
    let if_guided_ends = guided.saturating_add(guided / turn * turn);
    load + if_guided_ends.min(unguided + (unguided / turn + 1) * turn)
}

pub struct Hedge<'a> {
    problem: &'a Problem,
    /// The one whose turn it is comes first.
    pub searches: Vec<Box<dyn Search + 'a>>,
    turn_len: u64,
    turn_left: u64,
    /// The searches that were given up, and the work before the first turn.
    retired: Statistics,
    start_work: u64,
}

impl<'a> Hedge<'a> {
    pub fn new(
        core: Core,
        problem: &'a Problem,
        options: &Options,
        advisor: Option<&'a mut dyn Advisor>,
    ) -> Self {
        let engine = |core, guidance, style| -> Box<dyn Search + 'a> {
            match options.engine {
                Engine::Dpll => Box::new(Dpll::new(core, problem, guidance, options.seed)),
                Engine::Cdcl => Box::new(Cdcl::new(
                    core,
                    problem,
                    guidance,
                    &Options {
                        style,
                        ..options.clone()
                    },
                )),
            }
        };
        let start_work = core.work;
        let hedged = advisor.as_ref().is_some_and(|advisor| advisor.hedged());
        let unguided = hedged.then(|| engine(core.clone(), None, Style::default()));
        let guidance = advisor.map(|a| Guidance::new(a, problem, core.assignment.var_count()));
        let first = engine(core, guidance, options.style);
        let turn_len = turn_len(start_work);
        Self {
            problem,
            searches: [first].into_iter().chain(unguided).collect(),
            turn_len,
            turn_left: turn_len,
            retired: Statistics {
                work: start_work,
                ..Statistics::default()
            },
            start_work,
        }
    }

    /// After `Status::Model` the first search holds an answer set. `should_stop` is told the work so far.
    pub fn next(&mut self, should_stop: &dyn Fn(u64) -> bool) -> Status {
        loop {
            let work = self.statistics().work;
            if should_stop(work) {
                return Status::Paused;
            }
            let before = self.searches[0].core().work;
            match self.searches[0].search(before + SLICE) {
                Status::Exhausted => return Status::Exhausted,
                Status::Paused => {}
                Status::Model => match self.check_minimality(work, should_stop) {
                    Minimality::Minimal => return Status::Model,
                    Minimality::Refuted(clause) => self.searches[0].refute(&clause),
                    Minimality::Interrupted => return Status::Paused,
                },
            }
            let spent = self.searches[0].core().work - before;
            self.turn_left = self.turn_left.saturating_sub(spent);
            if self.turn_left == 0 {
                self.searches.rotate_left(1);
                self.turn_left = self.turn_len;
            }
        }
    }

    fn check_minimality(&mut self, work: u64, should_stop: &dyn Fn(u64) -> bool) -> Minimality {
        let mut spent = 0;
        let model = &self.searches[0].core().assignment;
        let mut checks = (self.problem.head_cycles.iter())
            .map(|cycle| cycle.check(model, &mut spent, &|spent| should_stop(work + spent)));
        let failure = checks.find(|result| !matches!(result, Minimality::Minimal));
        self.searches[0].core_mut().work += spent;
        failure.unwrap_or(Minimality::Minimal)
    }

    /// The search that found the answer set goes on alone, as only it knows which ones it has passed.
    /// Without a rival to bound their cost, it drops hedged advice.
    pub fn settle(&mut self) {
        for loser in self.searches.split_off(1) {
            self.retired += self.statistics_of(&*loser);
            self.searches[0].drop_advice();
        }
    }

    fn statistics_of(&self, search: &dyn Search) -> Statistics {
        Statistics {
            work: search.core().work - self.start_work,
            ..search.statistics()
        }
    }

    pub fn statistics(&self) -> Statistics {
        let mut total = self.retired;
        for search in &self.searches {
            total += self.statistics_of(&**search);
        }
        total
    }
}
