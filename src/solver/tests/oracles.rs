//! All answer sets of a program, by means other than our search.

use std::io::Write;
use std::process::{Command, Stdio};

use crate::program::check::Checker;
use crate::program::{self, Format, Outputs, Program};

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

/// `None` if there are too many to compare.
pub fn clasp(program: &Program) -> Option<Vec<Values>> {
    const MOST: usize = 1500;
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
    let mut command = Command::new("clasp");
    // Its equivalence preprocessing, and its own handling of weights, lose and invent answer sets of some disjunctive programs.
    command.args([
        "--verbose=0",
        "--eq=0",
        "--trans-ext=all",
        &MOST.to_string(),
    ]);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    program::write(&plain, Format::Aspif, &mut child.stdin.take().unwrap()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(
        matches!(output.status.code(), Some(10 | 20 | 30)),
        "{output:?}"
    );
    let text = String::from_utf8(output.stdout).unwrap();
    let answers = text
        .lines()
        .filter(|line| !line.ends_with("SATISFIABLE"))
        .map(|line| {
            let mut values = vec![false; program.atom_slots()];
            line.split_whitespace()
                .for_each(|atom| values[atom.parse::<usize>().unwrap()] = true);
            values
        });
    let mut answers: Vec<_> = answers.collect();
    let complete = answers.len() < MOST;
    answers.sort();
    answers.dedup();
    complete.then_some(answers)
}
