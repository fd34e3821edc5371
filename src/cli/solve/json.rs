//! clasp's JSON output, streamed so that enumeration needs no memory for past answers.

use std::io::{self, Write};

use serde_json::{Map, Value, json};

use super::printer::{Heading, Parts, Printer, Summary, Witness};

pub struct Json {
    pub heading: Heading,
    pub witnesses: u64,
}

impl Json {
    fn open(&self, out: &mut dyn Write) -> io::Result<()> {
        write!(
            out,
            "{{\n  \"Solver\": \"{}\",\n  \"Input\": {},\n  \"Call\": [\n    {{",
            self.heading.solver,
            json!(self.heading.inputs)
        )
    }
}

fn consequences((fewest, most): (usize, usize)) -> Value {
    json!({"True": fewest, "Open": most.saturating_sub(fewest)})
}

/// Writes a member of the outermost object, after another.
fn member(out: &mut dyn Write, key: &str, value: &Value) -> io::Result<()> {
    write!(
        out,
        ",\n  \"{key}\": {}",
        format!("{value:#}").replace('\n', "\n  ")
    )
}

impl Printer for Json {
    /// Prints nothing yet, so that a refused program leaves no half of a document.
    fn start(&mut self, _: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }

    fn witness(
        &mut self,
        witness: &Witness,
        parts: Parts<'_>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        if self.witnesses == 0 {
            self.open(out)?;
        }
        let before = if self.witnesses == 0 {
            "\n      \"Witnesses\": ["
        } else {
            ","
        };
        self.witnesses += 1;
        let mut members = Vec::new();
        if let Some(outputs) = parts.atoms {
            let texts: Vec<_> = witness
                .shown
                .iter()
                .map(|&index| outputs.get(index as usize).text)
                .collect();
            members.push(format!("\"Value\": {}", serde_json::to_string(&texts)?));
        }
        if let Some(bounds) = witness.consequences.filter(|_| parts.costs) {
            members.push(format!("\"Consequences\": {}", consequences(bounds)));
        }
        if parts.costs && !witness.costs.is_empty() {
            members.push(format!("\"Costs\": {}", json!(witness.costs)));
        }
        write!(out, "{before}\n        {{{}}}", members.join(", "))
    }

    fn summary(&mut self, summary: &Summary<'_>, out: &mut dyn Write) -> io::Result<()> {
        if self.witnesses == 0 {
            self.open(out)?;
        } else {
            write!(out, "\n      ]")?;
        }
        write!(out, "\n    }}\n  ]")?;
        member(out, "Result", &json!(summary.result))?;
        if let Some(stop) = summary.stop {
            member(out, stop, &json!(1))?;
        }
        member(out, "Models", &models(summary))?;
        if let Some(lower) = summary.open_lower_bound() {
            member(
                out,
                "Bounds",
                &json!({"Lower": lower, "Upper": summary.outcome.costs}),
            )?;
        }
        member(out, "Calls", &json!(1))?;
        let [total, solve, model, unsat, cpu] =
            summary.times.map(|time| (time * 1000.0).round() / 1000.0);
        member(
            out,
            "Time",
            &json!({"Total": total, "Solve": solve, "Model": model, "Unsat": unsat, "CPU": cpu}),
        )?;
        let mut statistics = Value::Null;
        for (group, name, count) in &summary.statistics {
            statistics[group][camel_case(name)] = json!(count);
        }
        if !statistics.is_null() {
            member(out, "Stats", &statistics)?;
        }
        writeln!(out, "\n}}")
    }
}

fn camel_case(name: &str) -> String {
    name.split(' ')
        .map(|word| word[..1].to_uppercase() + &word[1..])
        .collect()
}

fn models(summary: &Summary<'_>) -> Value {
    let outcome = summary.outcome;
    let known = |known| json!(if known { "yes" } else { "unknown" });
    let mut models = Map::new();
    let mut add = |key: &str, value| models.insert(key.to_owned(), value);
    add("Number", json!(outcome.models));
    add("More", json!(if outcome.exhausted { "no" } else { "yes" }));
    if let Some((kind, bounds)) = summary.consequences {
        add(kind, known(outcome.exhausted));
        add("Consequences", consequences(bounds));
    }
    if summary.optimises {
        add("Optimum", known(summary.has_optimum));
        add(
            "Optimal",
            json!(outcome.optimal_models.max(outcome.optimum_proven.into())),
        );
        add("Costs", json!(outcome.costs));
    }
    Value::Object(models)
}
