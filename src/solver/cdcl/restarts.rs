//! When to restart. Focused search does so when recent clauses are worse than usual, stable search on Luby's schedule.

use crate::solver::options::{Style, Tuning};

/// The fewest conflicts between two restarts.
const RESTART_GAP: u64 = 2;
/// How often refutations can halve a turn of stable mode.
const MOST_HALVINGS: u32 = 4;
/// The conflicts over which recent and usual glue are averaged.
const RECENT_WINDOW: f64 = 33.0;
const USUAL_WINDOW: f64 = 10_000.0;

/// An exponential moving average that starts as a plain one.
#[derive(Clone, Copy, Debug, Default)]
struct Average {
    value: f64,
    samples: f64,
}

impl Average {
    fn add(&mut self, sample: f64, window: f64) {
        self.samples = window.min(self.samples + 1.0);
        self.value += (sample - self.value) / self.samples;
    }
}

#[derive(Clone, Debug)]
pub struct Restarts {
    style: Style,
    pub stable: bool,
    conflicts: u64,
    recent_glue: Average,
    usual_glue: Average,
    /// Knuth's reluctant doubling: the second number runs through Luby's sequence.
    luby: (u64, u64),
    switches: u64,
    next_switch: u64,
    /// The calls in a row that have ended without a model.
    pub refutations: u32,
}

impl Restarts {
    pub fn new(style: Style, tuning: &Tuning) -> Self {
        Self {
            style,
            stable: style == Style::Stable,
            conflicts: 0,
            recent_glue: Average::default(),
            usual_glue: Average::default(),
            luby: (1, 1),
            switches: 0,
            next_switch: tuning.mode_turn,
            refutations: 0,
        }
    }

    pub fn in_style(self, style: Style) -> Self {
        let stable = style == Style::Stable || style == Style::Mixed && self.stable;
        Self {
            style,
            stable,
            ..self
        }
    }

    pub fn on_conflict(&mut self, glue: u16) {
        self.conflicts += 1;
        if !self.stable {
            self.recent_glue.add(glue.into(), RECENT_WINDOW);
            self.usual_glue.add(glue.into(), USUAL_WINDOW);
        }
    }

    /// Returns whether to restart now, and if so begins the next period.
    pub fn take(&mut self, work: u64, tuning: &Tuning) -> bool {
        if self.style == Style::Mixed && work >= self.next_switch {
            self.switches += 1;
            self.stable = !self.stable;
            // Where call after call is refuted, as under a growing horizon, the next is most likely a proof too.
            let halvings = if self.stable {
                self.refutations.min(MOST_HALVINGS)
            } else {
                0
            };
            self.next_switch = work + ((tuning.mode_turn * (self.switches / 2 + 1)) >> halvings);
            self.luby = (1, 1);
        } else if self.stable {
            let (u, v) = self.luby;
            if self.conflicts < v * tuning.luby_unit {
                return false;
            }
            self.luby = if u & u.wrapping_neg() == v {
                (u + 1, 1)
            } else {
                (u, 2 * v)
            };
        } else if self.conflicts < RESTART_GAP
            || self.recent_glue.value < tuning.restart_margin * self.usual_glue.value
        {
            return false;
        }
        self.conflicts = 0;
        true
    }
}
