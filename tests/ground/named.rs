//! Named ground programs as an outside reader sees them, and the four promises as checks.

use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;

use crate::common::{Run, clingo, command_line, dors, installed, run};

pub struct Named {
    pub source: String,
    aspif: String,
    names: BTreeMap<i64, String>,
}

/// Whether gringo and clasp are there. If not, the calling test says that it is skipped.
pub fn has_oracle() -> bool {
    installed("gringo") && installed("clasp")
}

/// The installed grounders of gringo's language, besides `gringo` itself.
pub fn other_gringos() -> Vec<String> {
    clingo()
        .into_iter()
        .chain(installed("gringo4").then(|| "gringo4".to_owned()))
        .collect()
}

/// The shown atoms and costs of every answer set, in sorted order.
pub fn solve(ground: &str) -> Vec<(Vec<String>, String)> {
    let solved = run(
        Command::new("clasp").args(["0", "--opt-mode=enum", "--outf=2", "--eq=0"]),
        ground,
    );
    witnesses(&solved)
}

/// As [`solve`], from a solver's JSON. The answers of each call follow those of the one before.
pub fn witnesses(solved: &Run) -> Vec<(Vec<String>, String)> {
    let report: serde_json::Value =
        serde_json::from_str(&solved.stdout).unwrap_or_else(|_| panic!("{solved:#?}"));
    assert_ne!(report["Result"], "UNKNOWN", "{solved:#?}");
    let answer = |witness: &serde_json::Value| {
        let mut atoms: Vec<String> = serde_json::from_value(witness["Value"].clone()).unwrap();
        atoms.sort();
        (atoms, witness["Costs"].to_string())
    };
    let of_call = |(number, call): (usize, &serde_json::Value)| {
        let mut answers = Vec::from_iter(
            call["Witnesses"]
                .as_array()
                .into_iter()
                .flatten()
                .map(answer),
        );
        answers.sort();
        let heading = (number > 0).then(|| (vec![format!("call {number}")], String::new()));
        heading.into_iter().chain(answers)
    };
    let calls = report["Call"].as_array().into_iter().flatten();
    calls.enumerate().flat_map(of_call).collect()
}

/// What the grounder makes of `source` without dors.
pub fn ground_alone(grounder: &str, source: &str) -> String {
    let mode = grounder.contains("clingo").then_some("--mode=gringo");
    run(command_line(grounder).args(mode), source).expect(0)
}

impl Named {
    pub fn ground(grounder: &str, source: &str) -> Self {
        Self::ground_with(&["--grounder", grounder], source)
    }

    pub fn ground_with(arguments: &[&str], source: &str) -> Self {
        let run = run(dors("dors-ground").args(arguments), source);
        assert!(
            run.status == Some(0)
                && !run.stderr.contains("marker")
                && !run.stderr.contains("dors_nu"),
            "{source}\n{}",
            run.stderr
        );
        let mut names = BTreeMap::new();
        for (atom, name) in run
            .stdout
            .lines()
            .filter_map(|line| line.strip_prefix("10 dors name ")?.split_once(' '))
        {
            assert_eq!(
                names.insert(atom.parse().unwrap(), name.to_owned()),
                None,
                "two names for one atom:\n{source}"
            );
        }
        Self {
            source: source.to_owned(),
            aspif: run.stdout,
            names,
        }
    }

    pub fn answers(&self) -> Vec<(Vec<String>, String)> {
        solve(&self.aspif)
    }

    pub fn names(&self) -> BTreeSet<&str> {
        self.names.values().map(String::as_str).collect()
    }

    pub fn auxiliary_names(&self) -> BTreeSet<&str> {
        self.names()
            .into_iter()
            .filter(|name| name.starts_with("_nu("))
            .collect()
    }

    pub fn check_transparent(&self, grounder: &str) {
        assert!(
            self.answers() == solve(&ground_alone(grounder, &self.source)),
            "other answers than {grounder}'s:\n{}",
            self.source
        );
    }

    pub fn check_total(&self) {
        assert_eq!(
            self.names().len(),
            self.names.len(),
            "two atoms share a name:\n{}",
            self.source
        );
        assert!(
            !self.aspif.contains("dors_nu"),
            "a marker is left:\n{}",
            self.source
        );
        for rule in self
            .aspif
            .lines()
            .filter_map(|line| line.strip_prefix("1 "))
        {
            let numbers: Vec<i64> = rule.split(' ').map(|word| word.parse().unwrap()).collect();
            let head = &numbers[2..2 + numbers[1] as usize];
            assert!(
                head.iter().all(|atom| self.names.contains_key(atom)),
                "an atom in `{rule}` has no name:\n{}",
                self.source
            );
        }
    }

    /// Checks that the names that both programs have are true in the same answer sets.
    pub fn check_one_meaning(&self, other: &Self) {
        let shared = &self.names() & &other.names();
        let (ours, theirs) = (self.truth_table(&shared), other.truth_table(&shared));
        let differs = ours
            .iter()
            .zip(&theirs)
            .find(|(ours, theirs)| ours != theirs);
        assert!(
            ours == theirs,
            "a name has two meanings: {differs:#?}\n{}\n{}",
            self.source,
            other.source
        );
    }

    fn truth_table(&self, names: &BTreeSet<&str>) -> Vec<Vec<String>> {
        let show_names = |line: &str| match line.splitn(5, ' ').collect::<Vec<_>>()[..] {
            // clasp hides what starts with `_`.
            ["10", "dors", "name", atom, name] if names.contains(name) => {
                format!("4 {} n{name} 1 {atom}\n", name.len() + 1)
            }
            ["2" | "3" | "4", ..] => String::new(),
            _ => format!("{line}\n"),
        };
        solve(&String::from_iter(self.aspif.lines().map(show_names)))
            .into_iter()
            .map(|(atoms, _)| atoms)
            .collect()
    }
}

/// Counts the auxiliary names that two grounders share, out of those of the one that has more.
#[derive(Debug, Default)]
pub struct Share {
    shared: usize,
    all: usize,
}

impl Share {
    pub fn add(&mut self, first: &Named, second: &Named) {
        let (ours, theirs) = (first.auxiliary_names(), second.auxiliary_names());
        self.shared += ours.intersection(&theirs).count();
        self.all += ours.len().max(theirs.len());
        if ours != theirs {
            println!(
                "{}only here: {:#?}\nonly there: {:#?}",
                first.source,
                &ours - &theirs,
                &theirs - &ours
            );
        }
    }

    pub fn check(&self, what: &str) {
        println!("{what}: {self:?}");
        assert!(
            self.all > 0 && self.shared * 10 >= self.all * 9,
            "{what}: {self:?}"
        );
    }
}
