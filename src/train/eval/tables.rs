//! The tables of a report, which the terminal and the web page share.

use std::io::{self, Write};

use super::measure::{Ending, Run};
use super::summary::{Group, NOTICEABLE_FACTOR, NOTICEABLE_SECONDS, speedup};
use super::{Instance, Report, Role};
use crate::train::Table;
use crate::train::curve::LEAST_SECONDS;

impl Report {
    pub fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(
            out,
            "CPU seconds for each instance\n{}",
            self.instance_table()
        )?;
        for group in &self.groups {
            writeln!(out, "{}\n{}", self.title(group), group.table())?;
        }
        self.method()
            .iter()
            .try_for_each(|line| writeln!(out, "{line}"))
    }

    /// The paper's table: the times without and with each policy, and the speedup.
    pub(super) fn instance_table(&self) -> Table {
        let mut headings = vec!["instance".to_owned(), "kind".to_owned()];
        for solver in &self.plan.solvers {
            headings.push(format!(">{}", solver.name));
            headings.extend((solver.role == Role::Policy).then(|| ">speedup".to_owned()));
        }
        let row = |instance: &Instance| {
            let kinds = [
                (instance.hard, "hard"),
                (instance.any(Ending::Unsatisfiable), "unsat"),
            ];
            let kinds: Vec<_> = kinds
                .into_iter()
                .filter_map(|(applies, kind)| applies.then_some(kind))
                .collect();
            let mut cells = vec![instance.name.clone(), kinds.join(", ")];
            for (solver, run) in self.plan.solvers.iter().zip(&instance.runs) {
                cells.push(time_cell(run));
                cells.extend(
                    (solver.role == Role::Policy)
                        .then(|| speedup_cell(&instance.runs[0], run, self.plan.time_limit)),
                );
            }
            cells
        };
        Table::new(&headings, self.instances.iter().map(row))
    }

    pub(super) fn title(&self, group: &Group) -> String {
        format!(
            "Instances: {} ({} of {})",
            group.name,
            group.instances,
            self.instances.len()
        )
    }

    pub(super) fn method(&self) -> Vec<String> {
        let plan = &self.plan;
        let none = if self.instances.iter().any(|instance| instance.hard) {
            ""
        } else {
            "; none is"
        };
        let mut lines = vec![
            format!(
                "Engine {}, seed {}, limit {} s. Times are CPU seconds, with reading and without grounding.",
                plan.engine, plan.seed, plan.time_limit
            ),
            format!(
                "An instance is hard if it takes over {} s without a policy{none}.",
                plan.hard_above
            ),
            "A time-out counts as the limit, and as twice that in PAR2, the mean time.".to_owned(),
            format!(
                "The speedup is the geometric mean against no policy, with times of {LEAST_SECONDS} s at least; the paper reports the arithmetic mean."
            ),
            format!(
                "Slower: over {NOTICEABLE_FACTOR} times as long and {NOTICEABLE_SECONDS} s more. Rescued, lost: only one of the two finished."
            ),
        ];
        lines.extend(
            (!plan.options.is_empty()).then(|| format!("Options: {}.", plan.options.join(" "))),
        );
        if self.instances.iter().any(Instance::has_costs) {
            lines.push("Best costs stand in brackets, with * if proven. The speedup is how many times sooner a result within 1% came, over ten results along both runs.".to_owned());
        }
        if plan
            .solvers
            .iter()
            .any(|solver| solver.role == Role::Control)
        {
            lines.push(
                "The control has no policy and another seed: a gain that it shares is luck."
                    .to_owned(),
            );
        }
        lines
    }
}

fn time_cell(run: &Run) -> String {
    let spaced = |costs: &[i64]| Vec::from_iter(costs.iter().map(i64::to_string)).join(" ");
    match (run.result, run.costs.last()) {
        (Ending::Failed, _) => "failed".to_owned(),
        (Ending::TimedOut, None) => "time-out".to_owned(),
        (Ending::TimedOut, Some((seconds, costs))) => format!("[{}] {seconds:.3}", spaced(costs)),
        (_, Some((_, costs))) => format!("[{}]* {:.3}", spaced(costs), run.seconds),
        (_, None) => format!("{:.3}", run.seconds),
    }
}

fn speedup_cell(baseline: &Run, run: &Run, limit: f64) -> String {
    let bound = match (baseline.is_solved(), run.is_solved()) {
        _ if !(baseline.costs.is_empty() && run.costs.is_empty()) => "",
        (false, false) => return "-".to_owned(),
        (false, true) => ">",
        (true, false) => "<",
        (true, true) => "",
    };
    format!("{bound}{:.2}", speedup(baseline, run, limit))
}

impl Group {
    pub(super) fn table(&self) -> Table {
        let headings = [
            "solver",
            ">solved",
            ">time-outs",
            ">total",
            ">PAR2",
            ">speedup",
            ">arithmetic",
            ">slower",
            ">rescued",
            ">lost",
            ">peak MiB",
        ];
        let rows = self.scores.iter().map(|score| {
            vec![
                score.solver.clone(),
                score.solved.to_string(),
                score.timed_out.to_string(),
                format!("{:.2}", score.total_seconds),
                format!("{:.3}", score.par2),
                format!("{:.2}", score.speedup),
                format!("{:.2}", score.mean_speedup),
                score.slowdowns.to_string(),
                score.rescued.to_string(),
                score.lost.to_string(),
                format!("{:.0}", score.peak_mib),
            ]
        });
        Table::new(&headings, rows)
    }
}
