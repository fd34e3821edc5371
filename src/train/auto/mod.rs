//! Learning several kinds of advice, and keeping what wins a race.

use super::{Interrupted, Training};
use crate::policy::Policy;

pub fn learn(training: &Training<'_>) -> Result<Policy, Interrupted> {
    super::paper::learn(training)
}
