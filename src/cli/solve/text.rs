//! clasp's text output.

use std::fmt::Display;
use std::io::{self, Write};

use super::flags::SolveFlags;
use super::printer::{Heading, Parts, Printer, Witness};
use super::summary::Summary;
use super::values::{Form, Which};

pub struct Text {
    verbose: bool,
    /// Whether calls have summaries of their own, and so lines between them.
    parts_calls: bool,
    /// In the competitions' form all but answers, costs and the result is a comment.
    is_competition: bool,
    around_atoms: (String, String),
    separator: String,
}

impl Text {
    pub fn new(flags: &SolveFlags) -> Self {
        let is_competition = flags.outf == Form::Competition;
        let plain = (String::new(), if is_competition { "." } else { "" }.into());
        Self {
            parts_calls: flags.quiet.is_some_and(|quiet| quiet.calls != Which::None),
            verbose: flags.verbose != Some(0),
            is_competition,
            around_atoms: flags.out_atomf.clone().unwrap_or(plain),
            separator: flags.out_ifs.unwrap_or(' ').into(),
        }
    }

    fn comment(&self, out: &mut dyn Write, line: impl Display) -> io::Result<()> {
        let mark = if self.is_competition { "% " } else { "" };
        writeln!(out, "{mark}{line}")
    }

    fn row(&self, out: &mut dyn Write, key: &str, value: &dyn Display) -> io::Result<()> {
        let width = if self.is_competition { 15 } else { 13 };
        self.comment(out, format_args!("{key:<width$}: {value}"))
    }

    fn rows(&self, summary: &Summary, calls: Option<u64>, out: &mut dyn Write) -> io::Result<()> {
        match (self.is_competition, summary.result()) {
            (true, "SATISFIABLE") => {}
            (true, "UNSATISFIABLE") => writeln!(out, "INCONSISTENT")?,
            (true, "OPTIMUM FOUND") => writeln!(out, "OPTIMUM")?,
            (_, result) => writeln!(out, "{result}")?,
        }
        if !self.verbose && summary.statistics.is_empty() {
            return Ok(());
        }
        self.comment(out, "")?;
        if let Some(stop) = summary.interruption() {
            self.row(out, stop, &1)?;
        }
        self.models(summary, out)?;
        let [total, solving, first, proof, cpu] = summary.times.seconds();
        if let Some(calls) = calls {
            self.row(out, "Calls", &calls)?;
        }
        let parts = format!("Solving: {solving:.2}s 1st Model: {first:.2}s Unsat: {proof:.2}s");
        self.row(out, "Time", &format_args!("{total:.3}s ({parts})"))?;
        self.row(out, "CPU Time", &format_args!("{cpu:.3}s"))?;
        if summary.threads > 1 {
            self.row(out, "Threads", &summary.threads)?;
        }
        for group in summary.statistics.chunk_by(|one, next| one.0 == next.0) {
            self.comment(out, "")?;
            group
                .iter()
                .try_for_each(|(_, name, count)| self.row(out, name, count))?;
        }
        for (place, (name, fate, answers)) in summary.streamliners().enumerate() {
            if place == 0 {
                self.comment(out, "")?;
            }
            let text = format!("{name}: {fate} (Answers: {answers})");
            self.row(out, "Streamliner", &text)?;
        }
        Ok(())
    }

    fn models(&self, summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
        let outcome = &summary.outcome;
        let more = if outcome.exhausted { "" } else { "+" };
        self.row(out, "Models", &format_args!("{}{more}", outcome.models))?;
        if let Some((kind, _)) = summary.consequences {
            self.row(
                out,
                &format!("  {kind}"),
                &yes_or_unknown(outcome.exhausted),
            )?;
        }
        if !outcome.costs.is_empty() || summary.minimises_changes() {
            self.row(out, "  Optimum", &yes_or_unknown(summary.has_optimum))?;
        }
        if (summary.optimises || summary.minimises_changes()) && outcome.optimal_models > 1 {
            self.row(out, "  Optimal", &outcome.optimal_models)?;
        }
        if let Some((count, fewest)) = summary.changes {
            let count = count as i64;
            self.row(
                out,
                "Changes",
                &ranges(&[fewest.unwrap_or(count)], &[count]),
            )?;
        }
        if summary.optimises {
            for costs in joined(&outcome.costs, &self.separator).lines() {
                self.row(out, "Optimization", &costs)?;
            }
        }
        if let Some(lower) = summary.open_lower_bound() {
            self.row(out, "Bounds", &ranges(lower, &outcome.costs))?;
        }
        if let Some((_, (fewest, _))) = summary.consequences {
            self.row(out, "Consequences", &format_args!("{fewest}{more}"))?;
        }
        Ok(())
    }
}

pub fn joined(costs: &[i64], separator: &str) -> String {
    Vec::from_iter(costs.iter().map(i64::to_string)).join(separator)
}

/// As clasp has it: a level that is settled is one number, and the others are `[lower;upper]`.
fn ranges(lower: &[i64], upper: &[i64]) -> String {
    let settled = lower
        .iter()
        .zip(upper)
        .take_while(|(lower, upper)| lower == upper)
        .count();
    let levels = lower
        .iter()
        .enumerate()
        .map(|(level, lower)| match upper.get(level) {
            Some(_) if level < settled => lower.to_string(),
            Some(upper) => format!("[{lower};{upper}]"),
            None => format!("[{lower};inf]"),
        });
    levels.collect::<Vec<_>>().join(" ")
}

fn yes_or_unknown(known: bool) -> &'static str {
    if known { "yes" } else { "unknown" }
}

impl Printer for Text {
    fn heading(&mut self, heading: &Heading, out: &mut dyn Write) -> io::Result<()> {
        if self.verbose {
            let Heading { solver, inputs } = heading;
            let more = if inputs.len() > 1 { " ..." } else { "" };
            self.comment(out, solver)?;
            self.comment(out, format_args!("Reading from {}{more}", inputs[0]))?;
        }
        Ok(())
    }

    fn begin_call(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if self.verbose && self.parts_calls {
            self.comment(out, format_args!("{:-<76}|", ""))?;
        }
        if self.verbose {
            self.comment(out, "Solving...")?;
        }
        Ok(())
    }

    fn witness(&mut self, witness: &Witness, parts: Parts, out: &mut dyn Write) -> io::Result<()> {
        if parts.atoms {
            if self.verbose {
                self.comment(out, format_args!("Answer: {}", witness.number))?;
            }
            let mut line = String::from(if self.is_competition { "ANSWER\n" } else { "" });
            let (before, after) = &self.around_atoms;
            for (position, atom) in witness.atoms().enumerate() {
                let separator = if position > 0 { &self.separator } else { "" };
                line.extend([separator, before, atom, after]);
            }
            writeln!(out, "{line}")?;
        }
        if let Some(changes) = &witness.changes {
            let lists = [("Removed:", &changes.removed), ("Added:", &changes.added)];
            for (label, atoms) in lists.into_iter().filter(|_| parts.atoms) {
                self.comment(out, format!("{label} {}", atoms.join(" ")).trim_end())?;
            }
            if parts.costs {
                self.comment(out, format_args!("Changes: {}", changes.count()))?;
            }
        }
        if let Some((fewest, most)) = witness.consequences.filter(|_| parts.costs) {
            self.comment(out, format_args!("Consequences: [{fewest};{most}]"))?;
        }
        if parts.costs {
            let label = if self.is_competition {
                "COST"
            } else {
                "Optimization:"
            };
            for costs in joined(&witness.costs, &self.separator).lines() {
                writeln!(out, "{label} {costs}")?;
            }
        }
        Ok(())
    }

    fn progress(&mut self, lower: &[i64], upper: &[i64], out: &mut dyn Write) -> io::Result<()> {
        if self.verbose {
            self.comment(out, format_args!("Progression : {}", ranges(lower, upper)))?;
        }
        Ok(())
    }

    fn call_summary(&mut self, summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
        self.rows(summary, None, out)
    }

    fn summary(&mut self, summary: &Summary, calls: u64, out: &mut dyn Write) -> io::Result<()> {
        if self.verbose && self.parts_calls {
            self.comment(out, format_args!("{:=^76}|", " Accumulation "))?;
        }
        self.rows(summary, Some(calls), out)?;
        let explanation = summary.explanation.as_ref().map(|it| format!("\n{it}"));
        let mut lines = explanation.iter().flat_map(|text| text.lines());
        lines.try_for_each(|line| self.comment(out, line))
    }
}
