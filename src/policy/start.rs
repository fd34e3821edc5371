//! An earlier answer to start from: as a solver printed it, in text or JSON, or as facts.

use std::collections::BTreeSet;
use std::path::Path;

use rustc_hash::FxHashSet;
use serde_json::Value;

use super::choice::Predicate;
use crate::files;
use crate::program::{Literal, Program, Term};

#[derive(Debug, thiserror::Error)]
pub enum StartError {
    #[error(transparent)]
    File(#[from] files::Error),
    #[error("{name} holds no answer to start from: {problem}")]
    Unusable { name: String, problem: String },
}

/// The texts of the atoms that held.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Start(BTreeSet<String>);

impl FromIterator<String> for Start {
    fn from_iter<I: IntoIterator<Item = String>>(atoms: I) -> Self {
        Self(atoms.into_iter().collect())
    }
}

impl Start {
    /// Of several answers in the file it takes the last, which is the best.
    pub fn load(path: &Path) -> Result<Self, StartError> {
        Self::parse(&files::read_text(path)?).map_err(|problem| StartError::Unusable {
            name: files::display_name(path),
            problem,
        })
    }

    fn parse(text: &str) -> Result<Self, String> {
        if text.trim().is_empty() {
            return Err("it is empty".to_owned());
        }
        if text.trim_start().starts_with('{') {
            return from_json(text);
        }
        let lines: Vec<_> = text.lines().map(str::trim).collect();
        if let Some(at) = lines.iter().rposition(|line| line.starts_with("Answer:")) {
            return atoms(
                lines.get(at + 1).ok_or("it ends before its last answer")?,
                at + 2,
                false,
            );
        }
        // With -V0, answers are the lines that say nothing else.
        let Some(end) = lines.iter().position(|line| {
            ["SATISFIABLE", "OPTIMUM FOUND", "UNSATISFIABLE", "UNKNOWN"].contains(line)
        }) else {
            return atoms(text, 1, true);
        };
        let at = lines[..end]
            .iter()
            .rposition(|line| !line.starts_with(char::is_uppercase));
        let at = at.filter(|_| !lines[end].starts_with("UN") && !lines.contains(&"Solving..."));
        let at = at.ok_or("the solver printed none")?;
        atoms(lines[at], at + 1, false)
    }

    pub fn atoms(&self) -> &BTreeSet<String> {
        &self.0
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// What it says of `program`, and how many of its atoms are not there. An atom that it lacks was false, if the atom
    /// is shown or others of its predicate are here.
    pub(super) fn literals(&self, program: &Program) -> (Vec<(Literal, bool)>, usize) {
        let (mut literals, mut found) = (Vec::new(), FxHashSet::default());
        let mut holds = |text: &str| self.0.get(text).map(|text| found.insert(text)).is_some();
        for output in program.outputs.iter() {
            match (holds(output.text), output.condition) {
                (true, condition) => {
                    literals.extend(condition.iter().map(|&literal| (literal, true)))
                }
                (false, &[literal]) => literals.push((literal, false)),
                _ => {}
            }
        }
        let predicate = |text: &str| Predicate::of(&Term::split(text));
        let predicates: FxHashSet<_> = self.0.iter().map(|text| predicate(text)).collect();
        for (atom, name) in program.names.iter() {
            if predicates.iter().any(|known| name.starts_with(&known.name))
                && predicates.contains(&predicate(name))
            {
                literals.push((atom.positive(), holds(name)));
            }
        }
        (literals, self.len() - found.len())
    }
}

fn from_json(text: &str) -> Result<Start, String> {
    let output: Value = serde_json::from_str(text).map_err(|error| error.to_string())?;
    let calls = output["Call"].as_array().into_iter().flatten();
    let witnesses = calls.flat_map(|call| call["Witnesses"].as_array().into_iter().flatten());
    let last = witnesses
        .filter_map(|witness| witness["Value"].as_array())
        .next_back();
    let texts = last
        .ok_or("it has no witness")?
        .iter()
        .map(|text| text.as_str().map(str::to_owned));
    texts
        .collect::<Option<_>>()
        .ok_or_else(|| "an atom of the witness is no string".to_owned())
}

/// Splits at the blanks and full stops outside of terms. `is_source` allows comments and directives, and no rules.
fn atoms(text: &str, first_line: usize, is_source: bool) -> Result<Start, String> {
    let (mut found, mut atom, mut depth) = (BTreeSet::new(), String::new(), 0);
    let mut rest = text;
    let place = |rest: &str| first_line + text[..text.len() - rest.len()].matches('\n').count();
    while let Some(next) = rest.chars().next() {
        let through = |end: &str| rest.find(end).map_or(rest.len(), |at| at + end.len());
        let mut len = next.len_utf8();
        match next {
            '"' => {
                len = string_len(rest)
                    .ok_or_else(|| format!("the string in line {} has no end", place(rest)))?;
                atom += &rest[..len];
            }
            '%' if is_source => {
                len = if rest.starts_with("%*") {
                    through("*%")
                } else {
                    through("\n") - usize::from(rest.contains('\n'))
                }
            }
            '#' if is_source && rest.starts_with("#show") => len = through("."),
            _ if next.is_whitespace()
                && (depth > 0 || is_source && rest.trim_start().starts_with('(')) => {}
            _ if depth == 0 && (next.is_whitespace() || next == '.') => {
                found.extend((!atom.is_empty()).then(|| std::mem::take(&mut atom)))
            }
            _ if is_source && !(next.is_alphanumeric() || "_'(),-#".contains(next))
                || next == ')' && depth == 0 =>
            {
                return Err(format!(
                    "line {} has `{next}`, where only ground facts may stand",
                    place(rest)
                ));
            }
            _ if is_source
                && next.is_uppercase()
                && !atom.ends_with(|last: char| last.is_alphanumeric() || last == '_') =>
            {
                return Err(format!(
                    "line {} has a variable, where only ground facts may stand",
                    place(rest)
                ));
            }
            _ => {
                depth += i32::from(next == '(') - i32::from(next == ')');
                atom.push(next);
            }
        }
        rest = &rest[len..];
    }
    if depth > 0 {
        return Err(format!("it is cut short in line {}", place(rest)));
    }
    found.extend((!atom.is_empty()).then_some(atom));
    Ok(Start(found))
}

/// Of the string that `text` starts with, quotes included.
fn string_len(text: &str) -> Option<usize> {
    let mut is_escaped = false;
    let end = text.bytes().skip(1).position(|byte| {
        let is_end = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        is_end
    });
    Some(end? + 2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_gives_the_last_answer() {
        let expected: Start = [r#"on("a. \" %",1)"#, "-p", "q(f(x,-2))"]
            .map(str::to_owned)
            .into_iter()
            .collect();
        let line = r#"on("a. \" %",1) -p q(f(x,-2))"#;
        let forms = [
            format!("Solving...\nAnswer: 1\nold\nOptimization: 4\nAnswer: 2 (Time: 0.1s)\n{line}\nOptimization: 3\nOPTIMUM FOUND\n"),
            format!("old\nOptimization: 4\n{line}\nOptimization: 3\nSATISFIABLE\n"),
            line.to_owned(),
            "% May\non(\"a. \\\" %\", 1). -p.\n%* old. *% q( f(x, -2)\n). #show q/1.".to_owned(),
            r#"{"Call": [{"Witnesses": [{"Value": ["old"]}, {"Value": ["on(\"a. \\\" %\",1)", "-p", "q(f(x,-2))"]}]}]}"#.to_owned(),
        ];
        for form in forms {
            assert_eq!(Start::parse(&form).as_ref(), Ok(&expected), "{form}");
        }
    }

    #[test]
    fn what_is_no_answer_is_refused_with_its_place() {
        let cases = [
            ("a.\nb :- a.", "line 2 has `:`"),
            ("a.\n\np(X).", "line 3 has a variable"),
            ("p(1..3).", "line 1 has `.`"),
            ("p(1,", "cut short"),
            (
                "dors-solve version 1\nSolving...\nSATISFIABLE\n",
                "printed none",
            ),
            ("UNSATISFIABLE\n", "printed none"),
            ("{\"Call\": [{}]}", "no witness"),
            (" \n", "empty"),
        ];
        for (text, problem) in cases {
            assert!(Start::parse(text).unwrap_err().contains(problem), "{text}");
        }
    }
}
