//! All answer sets of a program, to hold our search against.

use std::collections::BTreeSet;
use std::io::Write;
use std::ops::ControlFlow;
use std::process::{Command, Stdio};

use super::solve;
use crate::program::check::Checker;
use crate::program::{self, Format, Outputs, Program};
use crate::solver::{Answer, OptMode, Options};

/// The truth of each atom, by `Atom::index`.
pub type Values = Vec<bool>;

pub fn brute_force(program: &Program) -> Option<Vec<Values>> {
    let checker = Checker::new(program);
    let subset = |bits: u32| {
        (0..program.atom_slots())
            .map(|at| (bits << 1) >> at & 1 == 1)
            .collect::<Values>()
    };
    let subsets = (0..1 << program.atom_count).map(subset);
    Some(
        subsets
            .filter(|values| checker.answer_set(values).is_ok())
            .collect(),
    )
}

pub fn has_clasp() -> bool {
    let found = Command::new("clasp").arg("--version").output().is_ok();
    if !found {
        // Past the test harness, which hides what passing tests print.
        writeln!(
            std::io::stderr(),
            "SKIPPED the comparison with clasp: it is not installed"
        )
        .unwrap();
    }
    found
}

/// Programs with so many answer sets are not compared.
const MOST: usize = 1500;

/// clasp loses or invents answer sets of a few programs, so the definition judges what only one of the solvers finds.
pub fn clasp(program: &Program) -> Option<Vec<Values>> {
    let theirs = BTreeSet::from_iter(clasp_alone(program)?);
    let mut ours = BTreeSet::new();
    let options = Options {
        models: Some(MOST as u64),
        opt_mode: OptMode::Ignore,
        ..Options::default()
    };
    let outcome = solve(
        program,
        &options,
        None,
        &|| false,
        &mut |answer: &Answer<'_>| {
            ours.insert(answer.values.to_vec());
            ControlFlow::Continue(())
        },
    );
    outcome.unwrap().exhausted.then_some(())?;
    let checker = Checker::new(program);
    let disputed = ours
        .symmetric_difference(&theirs)
        .filter(|values| checker.answer_set(values).is_ok());
    Some(
        ours.intersection(&theirs)
            .chain(disputed)
            .cloned()
            .collect(),
    )
}

fn clasp_alone(program: &Program) -> Option<Vec<Values>> {
    let mut plain = Program {
        outputs: Outputs::default(),
        minimize: Vec::new(),
        projection: None,
        heuristics: Vec::new(),
        ..program.clone()
    };
    for atom in program.atoms() {
        plain
            .outputs
            .push(&atom.number().to_string(), &[atom.positive()]);
    }
    let text = run_clasp(&plain, &[&MOST.to_string()])?;
    let answers = text
        .lines()
        .filter(|line| !line.ends_with("SATISFIABLE"))
        .map(|line| {
            let mut values = vec![false; program.atom_slots()];
            line.split_whitespace()
                .for_each(|atom| values[atom.parse::<usize>().unwrap()] = true);
            values
        });
    Some(answers.collect())
}

/// Empty if there is no answer set.
pub fn clasp_optimum(program: &Program) -> Option<Vec<i64>> {
    let text = run_clasp(program, &["--opt-strategy=usc", "--quiet=2,1"])?;
    let costs = text
        .lines()
        .find_map(|line| line.strip_prefix("Optimization:"))
        .unwrap_or_default();
    Some(
        costs
            .split_whitespace()
            .map(|cost| cost.parse().unwrap())
            .collect(),
    )
}

/// `None` unless the search was complete: there were too many answer sets, or clasp hung or crashed.
fn run_clasp(program: &Program, flags: &[&str]) -> Option<String> {
    let mut command = Command::new("clasp");
    command
        .args(["--verbose=0", "--eq=0", "--time-limit=5"])
        .args(flags);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    program::write(program, Format::Aspif, &mut child.stdin.take().unwrap()).unwrap();
    let output = child.wait_with_output().unwrap();
    matches!(output.status.code(), Some(20 | 30)).then(|| String::from_utf8(output.stdout).unwrap())
}
