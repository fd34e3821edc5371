//! clasp's text output.

use std::fmt::Display;
use std::io::{self, Write};

use super::printer::{Parts, Printer, SOLVER, Summary, Witness};

pub struct Text {
    pub input: String,
    pub verbose: bool,
}

fn row(out: &mut dyn Write, key: &str, value: impl Display) -> io::Result<()> {
    writeln!(out, "{key:<13}: {value}")
}

fn spaced(costs: &[i64]) -> String {
    costs
        .iter()
        .map(i64::to_string)
        .collect::<Vec<_>>()
        .join(" ")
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
    fn start(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if self.verbose {
            writeln!(out, "{SOLVER}\nReading from {}\nSolving...", self.input)?;
        }
        Ok(())
    }

    fn witness(
        &mut self,
        witness: &Witness,
        parts: Parts<'_>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        if let Some(outputs) = parts.atoms {
            if self.verbose {
                writeln!(out, "Answer: {}", witness.number)?;
            }
            for (position, &index) in witness.shown.iter().enumerate() {
                if position > 0 {
                    out.write_all(b" ")?;
                }
                out.write_all(outputs.get(index as usize).text.as_bytes())?;
            }
            writeln!(out)?;
        }
        if let Some((fewest, most)) = witness.consequences.filter(|_| parts.costs) {
            writeln!(out, "Consequences: [{fewest};{most}]")?;
        }
        if parts.costs && !witness.costs.is_empty() {
            writeln!(out, "Optimization: {}", spaced(&witness.costs))?;
        }
        Ok(())
    }

    fn progress(&mut self, lower: &[i64], upper: &[i64], out: &mut dyn Write) -> io::Result<()> {
        if self.verbose {
            writeln!(out, "Progression : {}", ranges(lower, upper))?;
        }
        Ok(())
    }

    fn summary(&mut self, summary: &Summary<'_>, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", summary.result)?;
        if !self.verbose && summary.statistics.is_empty() {
            return Ok(());
        }
        writeln!(out)?;
        if let Some(stop) = summary.stop {
            row(out, stop, 1)?;
        }
        models(summary, out)?;
        let [total, solving, first, proof, cpu] = summary.times;
        row(out, "Calls", 1)?;
        row(
            out,
            "Time",
            format_args!(
                "{total:.3}s (Solving: {solving:.2}s 1st Model: {first:.2}s Unsat: {proof:.2}s)"
            ),
        )?;
        row(out, "CPU Time", format_args!("{cpu:.3}s"))?;
        for group in summary.statistics.chunk_by(|one, next| one.0 == next.0) {
            writeln!(out)?;
            group
                .iter()
                .try_for_each(|(_, name, count)| row(out, name, count))?;
        }
        Ok(())
    }
}

fn models(summary: &Summary<'_>, out: &mut dyn Write) -> io::Result<()> {
    let outcome = summary.outcome;
    row(
        out,
        "Models",
        format_args!(
            "{}{}",
            outcome.models,
            if outcome.exhausted { "" } else { "+" }
        ),
    )?;
    if let Some((kind, _)) = summary.consequences {
        row(out, &format!("  {kind}"), yes_or_unknown(outcome.exhausted))?;
    }
    if !outcome.costs.is_empty() {
        row(out, "  Optimum", yes_or_unknown(summary.has_optimum))?;
    }
    if summary.optimises {
        if outcome.optimal_models > 1 {
            row(out, "  Optimal", outcome.optimal_models)?;
        }
        row(out, "Optimization", spaced(&outcome.costs))?;
    }
    if let Some(lower) = summary.open_lower_bound() {
        row(out, "Bounds", ranges(lower, &outcome.costs))?;
    }
    if let Some((_, (fewest, _))) = summary.consequences {
        row(
            out,
            "Consequences",
            format_args!("{fewest}{}", if outcome.exhausted { "" } else { "+" }),
        )?;
    }
    Ok(())
}
