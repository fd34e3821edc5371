//! How a call of the solver ended, or several calls together. The rules are clasp's.

use std::time::Duration;

use crate::cli::signals::Stop;
use crate::explain::Explanation;
use crate::solver::{Fate, Outcome};

/// clasp's exit statuses, which add up.
const STOPPED: u8 = 1;
const SATISFIABLE: u8 = 10;
const EXHAUSTED: u8 = 20;

/// The default is a call that never came to search.
#[derive(Clone, Default)]
pub struct Summary {
    pub is_satisfiable: bool,
    pub outcome: Outcome,
    pub stop: Option<Stop>,
    /// Whether the costs of the outcome are the best found.
    pub optimises: bool,
    pub has_optimum: bool,
    /// `Brave` or `Cautious`, and the bounds on their number.
    pub consequences: Option<(&'static str, (usize, usize))>,
    /// Under `--stay-near`: the changes of the last answer, and the fewest there can be if they are minimised.
    pub changes: Option<(usize, Option<i64>)>,
    pub threads: usize,
    pub times: Times,
    /// Rows of a group, a name and a number; empty without `--stats`.
    pub statistics: Vec<(&'static str, &'static str, u64)>,
    pub explanation: Option<Explanation>,
}

#[derive(Clone, Copy, Default)]
pub struct Times {
    pub total: Duration,
    pub cpu: Duration,
    pub solving: Duration,
    pub to_first_answer: Duration,
    /// What it took to prove that no further answer exists.
    pub after_last_answer: Duration,
}

impl Times {
    /// In seconds, and in clasp's order.
    pub fn seconds(self) -> [f64; 5] {
        let (first, proof) = (self.to_first_answer, self.after_last_answer);
        [self.total, self.solving, first, proof, self.cpu].map(|time| time.as_secs_f64())
    }
}

impl Summary {
    /// Counts and times add up, and the result is that of the later call.
    pub fn followed_by(&self, mut next: Self) -> Self {
        next.outcome.models += self.outcome.models;
        next.outcome.optimal_models += self.outcome.optimal_models;
        next.outcome.statistics += self.outcome.statistics;
        next.threads = next.threads.max(self.threads);
        next.times.solving += self.times.solving;
        next.times.to_first_answer += self.times.to_first_answer;
        next.times.after_last_answer += self.times.after_last_answer;
        next
    }

    pub fn result(&self) -> &'static str {
        match self.is_satisfiable {
            true if self.has_optimum => "OPTIMUM FOUND",
            true => "SATISFIABLE",
            false if self.outcome.exhausted => "UNSATISFIABLE",
            false => "UNKNOWN",
        }
    }

    /// The row that tells why the search was cut short.
    pub fn interruption(&self) -> Option<&'static str> {
        self.stop.map(|stop| match stop {
            Stop::TimeLimit => "TIME LIMIT",
            Stop::CpuLimit | Stop::Interrupt => "INTERRUPTED",
        })
    }

    /// The lower bound, if the search for the optimum was cut short.
    pub fn open_lower_bound(&self) -> Option<&[i64]> {
        let outcome = &self.outcome;
        (!outcome.lower_bound.is_empty() && !outcome.optimum_proven && !outcome.exhausted)
            .then_some(&outcome.lower_bound)
    }

    /// For `--stats`: the name of each, what became of it and why, and the answers found under it.
    pub fn streamliners(&self) -> impl Iterator<Item = (&str, &'static str, u64)> {
        let all = self.outcome.streamliners.iter();
        all.filter(|_| !self.statistics.is_empty()).map(|it| {
            let fate = match it.fate {
                Fate::Untried => "untried",
                Fate::Kept => "held",
                Fate::Refuted => "given up, no answer",
                Fate::Widened => "given up, no progress",
            };
            (it.name.as_str(), fate, it.answers)
        })
    }

    pub fn minimises_changes(&self) -> bool {
        matches!(self.changes, Some((_, Some(_))))
    }

    pub fn exit_status(&self) -> u8 {
        STOPPED * u8::from(self.stop.is_some())
            + SATISFIABLE * u8::from(self.is_satisfiable)
            + EXHAUSTED * u8::from(self.outcome.exhausted)
    }
}
