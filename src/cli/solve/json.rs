//! clasp's JSON output, streamed so that enumeration needs no memory for past answers.

use std::io::{self, Write};

use serde_json::{Map, Value, json};

use super::printer::{Heading, Parts, Printer, Witness};
use super::summary::Summary;

#[derive(Default)]
pub struct Json {
    calls: u64,
    /// What the object of the last call holds so far.
    call: Written,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Written {
    #[default]
    Nothing,
    Witnesses,
    Summary,
}

impl Json {
    fn close_witnesses(&self, out: &mut dyn Write) -> io::Result<()> {
        match self.call {
            Written::Witnesses => write!(out, "\n      ]"),
            _ => Ok(()),
        }
    }
}

fn consequences((fewest, most): (usize, usize)) -> Value {
    json!({"True": fewest, "Open": most.saturating_sub(fewest)})
}

impl Printer for Json {
    fn heading(&mut self, heading: &Heading, out: &mut dyn Write) -> io::Result<()> {
        let (solver, inputs) = (&heading.solver, json!(heading.inputs));
        write!(
            out,
            "{{\n  \"Solver\": \"{solver}\",\n  \"Input\": {inputs},\n  \"Call\": ["
        )
    }

    fn begin_call(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.close_witnesses(out)?;
        let before = if self.calls > 0 { "\n    }," } else { "" };
        (self.calls, self.call) = (self.calls + 1, Written::Nothing);
        write!(out, "{before}\n    {{")
    }

    fn witness(&mut self, witness: &Witness, parts: Parts, out: &mut dyn Write) -> io::Result<()> {
        let before = match std::mem::replace(&mut self.call, Written::Witnesses) {
            Written::Witnesses => ",",
            _ => "\n      \"Witnesses\": [",
        };
        let mut members = Vec::new();
        if parts.atoms {
            let texts = serde_json::to_string(&Vec::from_iter(witness.atoms()))?;
            members.push(format!("\"Value\": {texts}"));
        }
        if let Some(changes) = witness.changes.as_ref().filter(|_| parts.atoms) {
            members.push(format!("\"Removed\": {}", json!(changes.removed)));
            members.push(format!("\"Added\": {}", json!(changes.added)));
        }
        if let Some(changes) = witness.changes.as_ref().filter(|_| parts.costs) {
            members.push(format!("\"Changes\": {}", changes.count()));
        }
        if let Some(bounds) = witness.consequences.filter(|_| parts.costs) {
            members.push(format!("\"Consequences\": {}", consequences(bounds)));
        }
        if parts.costs && !witness.costs.is_empty() {
            members.push(format!("\"Costs\": {}", json!(witness.costs)));
        }
        write!(out, "{before}\n        {{{}}}", members.join(", "))
    }

    fn call_summary(&mut self, summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
        self.close_witnesses(out)?;
        let is_first = std::mem::replace(&mut self.call, Written::Summary) == Written::Nothing;
        let comma = if is_first { "" } else { "," };
        write!(out, "{comma}{}", members(summary, None, "\n      "))
    }

    fn summary(&mut self, summary: &Summary, calls: u64, out: &mut dyn Write) -> io::Result<()> {
        while self.calls < calls {
            self.begin_call(out)?;
        }
        self.close_witnesses(out)?;
        let members = members(summary, Some(calls), "\n  ");
        writeln!(out, "\n    }}\n  ],{members}\n}}")
    }
}

/// The members of an object, in clasp's order, with `margin` before each line.
fn members(summary: &Summary, calls: Option<u64>, margin: &str) -> String {
    let mut members = vec![("Result", json!(summary.result()))];
    members.extend(summary.interruption().map(|stop| (stop, json!(1))));
    members.push(("Models", models(summary)));
    if let Some(lower) = summary.open_lower_bound() {
        let bounds = json!({"Lower": lower, "Upper": summary.outcome.costs});
        members.push(("Bounds", bounds));
    }
    members.extend(calls.map(|calls| ("Calls", json!(calls))));
    let [total, solve, model, unsat, cpu] =
        (summary.times.seconds()).map(|time| (time * 1000.0).round() / 1000.0);
    members.push((
        "Time",
        json!({"Total": total, "Solve": solve, "Model": model, "Unsat": unsat, "CPU": cpu}),
    ));
    members.extend((summary.threads > 1).then(|| ("Threads", json!(summary.threads))));
    let mut statistics = Value::Null;
    for (group, name, count) in &summary.statistics {
        statistics[group][camel_case(name)] = json!(count);
    }
    let streamliners = summary.streamliners();
    let streamliners = Vec::from_iter(
        streamliners
            .map(|(name, fate, answers)| json!({"Name": name, "Fate": fate, "Answers": answers})),
    );
    if !streamliners.is_empty() {
        statistics["Streamliners"] = streamliners.into();
    }
    members.extend((!statistics.is_null()).then_some(("Stats", statistics)));
    members.extend(
        summary
            .explanation
            .as_ref()
            .map(|it| ("Explanation", json!(it))),
    );
    let lines = (members.iter()).map(|(key, value)| format!("\n\"{key}\": {value:#}"));
    Vec::from_iter(lines).join(",").replace('\n', margin)
}

fn camel_case(name: &str) -> String {
    name.split(' ')
        .map(|word| word[..1].to_uppercase() + &word[1..])
        .collect()
}

fn models(summary: &Summary) -> Value {
    let outcome = &summary.outcome;
    let known = |known| json!(if known { "yes" } else { "unknown" });
    let mut models = Map::new();
    let mut add = |key: &str, value| models.insert(key.to_owned(), value);
    add("Number", json!(outcome.models));
    add("More", json!(if outcome.exhausted { "no" } else { "yes" }));
    if let Some((kind, bounds)) = summary.consequences {
        add(kind, known(outcome.exhausted));
        add("Consequences", consequences(bounds));
    }
    if let Some((count, fewest)) = summary.changes {
        add("Changes", json!(count));
        fewest.map(|fewest| add("LeastChanges", json!(fewest)));
    }
    if summary.optimises || summary.minimises_changes() {
        add("Optimum", known(summary.has_optimum));
        add("Optimal", json!(outcome.optimal_models));
        add("Costs", json!(outcome.costs));
    }
    Value::Object(models)
}
