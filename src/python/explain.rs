//! `dors.explain`. The assumptions become constraints, so they are blamed as rules are.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use pyo3::prelude::*;

use super::error::raised;
use super::inputs::Program;
use super::origin::Origin;
use super::waiting::interruptibly;
use crate::explain::{Case, Explanation};
use crate::ground::{GroundError, Names};
use crate::solver::{Answer, Live, Options, Outcome};

/// The name of a `Status`, and the explanation as JSON and as text.
#[pyfunction]
pub fn explain(
    py: Python<'_>,
    program: &Program,
    grounder: String,
    assumptions: (String, String),
    time_limit: Option<Duration>,
) -> PyResult<(&'static str, String, String)> {
    let origin = program.origin.as_ref().map(Arc::clone);
    let origin = origin
        .ok_or_else(|| raised("this pickle of a program lacks its source; ground it again"))?;
    interruptibly(py, move |cancel| {
        let mut origin = Origin::clone(&origin);
        origin.files.push((assumptions.0, None, assumptions.1));
        let (source, options) = origin.open(grounder);
        let started = Instant::now();
        let is_over = || cancel() || time_limit.is_some_and(|limit| started.elapsed() >= limit);
        let case = Case::open(source, &options, &is_over);
        let grounded =
            case.and_then(|case| Ok((case.ground(Names::UsersIfUseful, &is_over)?, case)));
        let ((grounded, costs), case) = match grounded {
            Err(GroundError::Cancelled) => return Ok(("TIMED_OUT", "null".into(), String::new())),
            result => result.map_err(raised)?,
        };
        let (mut live, mut best) = (Live::single_shot(), None);
        live.add(grounded.program).map_err(raised)?;
        let outcome = live.solve(
            &Options::default(),
            None,
            &is_over,
            &mut |answer: &Answer<'_>| {
                best = (!answer.costs.is_empty()).then(|| answer.values.to_vec());
                ControlFlow::Continue(())
            },
        );
        let explanation = match (best, status(&outcome)) {
            (Some(truths), _) => Some(Explanation::Costs(case.payments(&costs, &truths))),
            (_, "UNSATISFIABLE") => Some(Explanation::Conflict(
                case.conflict(&is_over).map_err(raised)?,
            )),
            _ => None,
        };
        let text = explanation.as_ref().map(Explanation::to_string);
        let json = serde_json::to_string(&explanation).map_err(raised)?;
        Ok((status(&outcome), json, text.unwrap_or_default()))
    })
}

fn status(outcome: &Outcome) -> &'static str {
    match outcome.models {
        _ if outcome.optimum_proven => "OPTIMAL",
        0 if outcome.exhausted => "UNSATISFIABLE",
        _ if outcome.exhausted => "EXHAUSTED",
        _ if outcome.interrupted => "TIMED_OUT",
        _ => "STOPPED",
    }
}
