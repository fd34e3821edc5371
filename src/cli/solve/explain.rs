//! `--explain`, once the search has ended.

use super::report::Report;
use crate::cli::signals::is_stopped;
use crate::cli::{frame, status};
use crate::explain::{Case, Costs, Explanation};

/// `is_bounded` if flags rule out answers too. The result of the search stands, whatever goes wrong here.
pub fn explain(case: &Case, costs: &Costs, is_bounded: bool, report: &mut Report) {
    status::set_phase("explaining");
    let explanation = match (report.best_answer(), report.is_unsatisfiable()) {
        (Some(truths), _) => Ok(Explanation::Costs(case.payments(costs, truths))),
        (None, true) if is_bounded => Err(
            "the flags may rule out answers that the program has; try without their bounds"
                .to_owned(),
        ),
        (None, true) => (case.conflict(&is_stopped).map(Explanation::Conflict))
            .map_err(|error| error.to_string()),
        (None, false) if report.is_satisfiable() => {
            Err("there is an answer, and it has no costs".to_owned())
        }
        (None, false) => Err("the search ended without a result".to_owned()),
    };
    match explanation {
        Ok(explanation) => report.explain(explanation),
        Err(reason) => frame::warn(format_args!("nothing is explained: {reason}")),
    }
}
