//! Statements that are added to a program with steps, to learn what only the grounder knows. `postp` drops their output.

use rustc_hash::FxHashSet;

use crate::augment::{Legend, Undecided};
use crate::program::{Incmode, Outputs, Program};

/// Each step shows a string of this length. It pushes the step before out of the buffer of a grounder that does not
/// flush, and fills the pipe within a few steps, however small they are.
const PADDING_BYTES: usize = 1 << 15;

/// They show the constants of incmode, and the padding.
pub fn usual(Legend { prefix, .. }: &Legend) -> String {
    let constants = ["imin", "imax", "istop"].map(|name| format!("#show {prefix}_{name}({name})."));
    let padding = "-".repeat(PADDING_BYTES);
    format!(
        "#program base. {}\n#program check(t). #show {prefix}_padding(\"{padding}\").\n",
        constants.join(" ")
    )
}

/// As in clingo, a value of the wrong type counts as none.
pub fn settings(first: &Program, Legend { prefix, .. }: &Legend) -> Incmode {
    let value = |name: &str| {
        let opening = format!("{prefix}_{name}(");
        let mut texts = first.outputs.iter().map(|output| output.text);
        texts.find_map(|text| {
            text.strip_prefix(&opening)?
                .strip_suffix(')')
                .filter(|&value| value != name)
        })
    };
    let number = |name| value(name)?.parse().ok();
    let is_word = |value: &&str| {
        value.starts_with('"') || value.parse::<i32>().is_err() && !value.contains(['(', '#'])
    };
    Incmode {
        imin: number("imin").unwrap_or(0),
        imax: number("imax"),
        istop: value("istop")
            .filter(is_word)
            .map_or("SAT", |word| word.trim_matches('"'))
            .to_owned(),
    }
}

/// Shows every atom in every step. A grounder never names an atom that it has met under `not` in a step before the one
/// that defines it. This costs time, so it is used only once that has happened.
#[derive(Default)]
pub struct RollCall {
    named: FxHashSet<String>,
}

impl RollCall {
    pub fn statements(undecided: &Undecided, Legend { prefix, .. }: &Legend) -> String {
        let atoms = undecided
            .predicates()
            .map(|signature| signature.pattern("X"));
        let shows = atoms.map(|atom| format!("#show {prefix}_atom({atom}) : {atom}.\n"));
        format!(
            "#program check({prefix}_step).\n{}",
            String::from_iter(shows)
        )
    }

    /// Adds the output statements that the grounder has left out.
    pub fn complete(&mut self, outputs: &mut Outputs, Legend { prefix, .. }: &Legend) {
        let opening = format!("{prefix}_atom(");
        self.named
            .extend(outputs.iter().map(|output| output.text.to_owned()));
        for output in outputs.clone().iter() {
            if let Some(name) = output
                .text
                .strip_prefix(&opening)
                .and_then(|it| it.strip_suffix(')'))
                && self.named.insert(name.to_owned())
            {
                outputs.push(name, output.condition);
            }
        }
    }
}
