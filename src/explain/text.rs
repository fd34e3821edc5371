//! An explanation for people to read. Long lists are cut short.

use std::fmt::{self, Display, Formatter};

use super::explanation::{Blamed, Conflict, Explanation, Payments, Rule, Values};
use crate::program::Arguments;

const MOST_RULES: usize = 12;
const MOST_INSTANCES: usize = 5;
/// Of one variable, or of one predicate.
const MOST_VALUES: usize = 12;
const MOST_LETTERS: usize = 110;

impl Display for Explanation {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Conflict(conflict) => conflict.fmt(out),
            Self::Costs(all) if all.is_empty() => writeln!(out, "The answer pays nothing."),
            Self::Costs(all) => {
                writeln!(out, "The best answer pays:")?;
                all.iter().try_for_each(|payments| payments.fmt(out))
            }
        }
    }
}

impl Display for Conflict {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str(match self.elsewhere {
            true => "No constraint or bound is to blame. The conflict lies elsewhere, as in an odd loop, among these rules:\n",
            false => "There is no answer, because these cannot all hold:\n",
        })?;
        for blamed in self.rules.iter().take(MOST_RULES) {
            blamed.fmt(out)?;
        }
        if self.rules.len() > MOST_RULES {
            writeln!(out, "  and {} more rules", self.rules.len() - MOST_RULES)?;
        }
        facts(out, "Facts that they use", &self.facts)?;
        facts(out, "Facts that took away a choice", &self.blocking_facts)?;
        if !self.minimal {
            writeln!(
                out,
                "This is not minimal: the search for a smaller conflict was stopped."
            )?;
        }
        Ok(())
    }
}

impl Display for Blamed {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let instances = self.instances.as_deref().unwrap_or_default();
        let lines = match in_one_line(instances) {
            Some(line) => vec![format!("for {line}")],
            None => cut_short(instances.iter().map(Values::to_string), MOST_INSTANCES),
        };
        rule(out, &self.rule, &lines)
    }
}

impl Display for Payments {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let lines = self
            .instances
            .iter()
            .map(|it| format!("{} {}", it.weight, it.values));
        let sum = format!("costs {} at priority {}", self.total, self.priority);
        rule(out, &self.rule, &[sum])?;
        let lines = cut_short(lines, MOST_INSTANCES);
        lines
            .into_iter()
            .try_for_each(|line| writeln!(out, "      {}", line.trim_end()))
    }
}

impl Display for Values {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.0
            .iter()
            .enumerate()
            .try_for_each(|(index, (name, value))| {
                write!(
                    out,
                    "{}{name}={value}",
                    if index == 0 { "for " } else { ", " }
                )
            })
    }
}

impl Rule {
    pub(super) fn heading(&self) -> String {
        format!("{} ({}:{})", self.name, self.file, self.line)
    }
}

/// The rule's heading with `lines` beside it, and its text below.
fn rule(out: &mut Formatter<'_>, rule: &Rule, lines: &[String]) -> fmt::Result {
    let heading = format!("  {}", rule.heading());
    let margin = format!("\n{} ", " ".repeat(heading.chars().count()));
    writeln!(
        out,
        "{}",
        format!("{heading} {}", lines.join(&margin)).trim_end()
    )?;
    match rule.text.char_indices().nth(MOST_LETTERS) {
        Some((end, _)) => writeln!(out, "    {} ...", &rule.text[..end]),
        None => writeln!(out, "    {}", rule.text),
    }
}

/// Several instances that differ in one variable.
fn in_one_line(instances: &[Values]) -> Option<String> {
    let Values(first) = instances.first()?;
    let (same, other): (Vec<_>, Vec<_>) =
        (0..first.len()).partition(|&index| instances.iter().all(|it| it.0[index] == first[index]));
    let [varying] = other[..] else { return None };
    let values = instances.iter().map(|it| it.0[varying].1.clone());
    let values = cut_short(values, MOST_VALUES).join(", ");
    let same = same
        .iter()
        .map(|&index| format!("{}={}, ", first[index].0, first[index].1));
    Some(format!(
        "{}each {} of {values}",
        String::from_iter(same),
        first[varying].0
    ))
}

fn cut_short(items: impl ExactSizeIterator<Item = String>, most: usize) -> Vec<String> {
    let count = items.len();
    // Saying that there is one more takes as much room as showing it.
    let shown = if count > most + 1 { most } else { count };
    let rest = (shown < count).then(|| format!("and {} more", count - shown));
    items.take(shown).chain(rest).collect()
}

/// Each predicate is cut short by itself.
fn facts(out: &mut Formatter<'_>, heading: &str, facts: &[String]) -> fmt::Result {
    let mut lines = vec![format!("{heading}:")];
    let predicates = facts.chunk_by(|one, other| Arguments::of(one).0 == Arguments::of(other).0);
    for fact in predicates.flat_map(|facts| cut_short(facts.iter().cloned(), MOST_VALUES)) {
        match lines.last_mut() {
            Some(line) if line.len() + fact.len() < MOST_LETTERS => line.extend([" ", &fact]),
            _ => lines.push(format!("  {fact}")),
        }
    }
    let mut lines = lines.iter().filter(|_| !facts.is_empty());
    lines.try_for_each(|line| writeln!(out, "{line}"))
}
