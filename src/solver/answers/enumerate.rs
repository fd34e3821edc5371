//! From one answer to the next. One engine goes on alone, as only it knows which models it has passed.

use super::report::Report;
use crate::solver::lit::{Lit, Var};
use crate::solver::options::Reasoning;
use crate::solver::search::Status;
use crate::solver::strategy::AnyEngine;

/// What the next answer must differ in.
enum Difference {
    Anything,
    Projection(Vec<Lit>),
    /// One of these variables takes its preferred value where it did not or, without one, another value.
    Preferences(Vec<(Var, Option<bool>)>),
}

/// `is_at_model` if the engine holds a model that has been reported.
pub fn enumerate(engine: &mut AnyEngine, mut is_at_model: bool, report: &mut Report<'_>) {
    if report.wanted == 0 && !engine.search.can_skip_models() {
        report.outcome.exhausted = engine.search.is_only_model();
        return;
    }
    let before = engine.search.statistics();
    engine.search.go_alone();
    let (difference, mut required) = (difference(engine, report), Vec::new());
    loop {
        required.append(&mut report.clauses);
        if is_at_model && engine.search.keeps_all_models() {
            move_on(engine, &difference, report);
        }
        report.outcome.exhausted = engine.search.is_exhausted();
        if report.wanted == 0 || report.outcome.exhausted {
            break;
        }
        let more = engine.search.statistics().since(before);
        if report.is_out_of_time(more) {
            report.outcome.interrupted = true;
            break;
        }
        is_at_model = engine.solve(engine.work() + report.options.tuning.slice) == Status::Model;
        if is_at_model {
            let model = engine.model(false);
            // To add a clause would take a restart, which loses the place in the enumeration.
            match required
                .iter()
                .find(|clause| !clause.iter().any(|&lit| model.values.holds(lit)))
            {
                Some(clause) => {
                    engine.search.refute(&[clause, &[Lit::FALSE][..]].concat());
                    is_at_model = false;
                }
                None => drop(report.answer(&model, false, more.work)),
            }
        }
    }
    report.outcome.statistics += engine.search.statistics().since(before);
}

fn difference(engine: &AnyEngine, report: &mut Report<'_>) -> Difference {
    let Report {
        program,
        problem,
        options,
        ..
    } = *report;
    if options.reasoning == Reasoning::Minimal {
        let leading = engine.search.leading(&problem.directives);
        if !leading.is_empty() {
            return Difference::Preferences(leading);
        }
        report.outcome.lacks_domain_atoms = true;
    }
    match options.project.map(|_| options.projected(program)) {
        None => Difference::Anything,
        Some(Some(atoms)) => Difference::Projection(
            atoms
                .iter()
                .map(|atom| problem.lit(atom.positive()))
                .collect(),
        ),
        Some(None) => {
            let texts = program.outputs.iter().zip(&problem.outputs);
            Difference::Projection(
                texts
                    .filter(|it| !it.0.is_auxiliary())
                    .map(|it| *it.1)
                    .collect(),
            )
        }
    }
}

fn move_on(engine: &mut AnyEngine, difference: &Difference, report: &Report<'_>) {
    let search = &mut engine.search;
    match (&report.consequences, difference) {
        (Some(consequences), _) => search.tighten(&consequences.change()),
        (None, Difference::Anything) => search.skip_model(),
        (None, Difference::Projection(lits)) => search.skip_projection(lits),
        (None, Difference::Preferences(preferences)) => {
            let values = search.values();
            let wanted = preferences
                .iter()
                .map(|&(var, sign)| var.lit(sign.unwrap_or(!values[var])));
            search.require(&Vec::from_iter(wanted.filter(|&lit| !values.holds(lit))));
        }
    }
    search.redraw_signs();
}
