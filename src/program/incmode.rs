//! When to stop solving the steps of a program with `#include <incmode>`.

use serde::{Deserialize, Serialize};

/// The constants of the same names.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Incmode {
    /// The least number of steps.
    pub imin: i32,
    /// The most, which outranks the least.
    pub imax: Option<i32>,
    /// The result after which to stop: `SAT`, `UNSAT` or `UNKNOWN`. After any other word only `imax` stops.
    pub istop: String,
}

impl Incmode {
    /// Whether another step follows so many, if the last had this result.
    pub fn goes_on(&self, steps_solved: usize, satisfiable: Option<bool>) -> bool {
        let result = match satisfiable {
            Some(true) => "SAT",
            Some(false) => "UNSAT",
            None => "UNKNOWN",
        };
        let is_below = |limit: i32| (steps_solved as i64) < limit.into();
        self.imax.is_none_or(is_below) && (is_below(self.imin.max(1)) || self.istop != result)
    }
}
