//! Running the commands and their peers from tests.

#![allow(
    dead_code,
    reason = "each test binary uses its own share of these helpers"
)]

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// A finished process.
#[derive(Debug)]
pub struct Run {
    /// `None` after a signal.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    /// The standard output of a run that must have ended with `status`.
    #[track_caller]
    pub fn expect(self, status: i32) -> String {
        assert_eq!(self.status, Some(status), "{self:#?}");
        self.stdout
    }

    /// Checks that the run failed with a message that holds `words`, and printed no result.
    #[track_caller]
    pub fn fails_with(&self, words: &str) {
        assert!(matches!(self.status, Some(1 | 2 | 65)), "{self:#?}");
        assert!(self.stderr.contains(words), "no {words:?} in {self:#?}");
        assert!(!self.stdout.contains("SATISFIABLE"), "{self:#?}");
    }
}

/// One of our commands by name, such as `dors-solve`.
pub fn dors(name: &str) -> Command {
    let test_binary = std::env::current_exe().unwrap();
    Command::new(test_binary.parent().unwrap().with_file_name(name))
}

/// Runs `command` to its end with `input` on standard input.
pub fn run(command: &mut Command, input: impl AsRef<[u8]>) -> Run {
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command
        .spawn()
        .unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
    let output = std::thread::scope(|scope| {
        // The command may rightly end before it has read everything.
        scope.spawn(move || stdin.write_all(input).is_ok());
        child.wait_with_output().unwrap()
    });
    Run {
        status: output.status.code(),
        stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
        stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
    }
}

/// Whether `program` is on PATH. If not, says that the calling test is skipped.
pub fn installed(program: &str) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let found = std::env::split_paths(&path).any(|folder| folder.join(program).is_file());
    if !found {
        skipped(&format!("{program} is not installed"));
    }
    found
}

/// The command line of the clingo package, from `DORS_TEST_CLINGO`. Without it, says that the test is skipped.
pub fn clingo() -> Option<String> {
    let line = std::env::var("DORS_TEST_CLINGO")
        .ok()
        .filter(|line| !line.is_empty());
    if line.is_none() {
        skipped("DORS_TEST_CLINGO is not set");
    }
    line
}

/// A command from a line such as `python3 -m clingo`.
pub fn command_line(line: &str) -> Command {
    let words = shlex::split(line).unwrap();
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]);
    command
}

/// Writes past the test harness, which hides the output of passing tests.
pub fn skipped(reason: &str) {
    let test = std::thread::current();
    let _ = writeln!(
        std::io::stderr(),
        "SKIPPED {}: {reason}",
        test.name().unwrap_or("a test")
    );
}

/// The answers in clasp's text output, each with its atoms sorted, in sorted order.
pub fn answers(output: &str) -> Vec<String> {
    let pairs = output.lines().zip(output.lines().skip(1));
    let sorted = |(_, line): (_, &str)| {
        let mut atoms: Vec<_> = line.split_whitespace().collect();
        atoms.sort_unstable();
        atoms.join(" ")
    };
    let mut answers: Vec<_> = pairs
        .filter(|(line, _)| line.starts_with("Answer:"))
        .map(sorted)
        .collect();
    answers.sort();
    answers
}

/// A path below the project's root.
pub fn project_path(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A folder that lasts as long as the test.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, content).unwrap();
        path
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path().join(name)).unwrap()
    }

    /// Runs a line such as `dors-solve -n 0 a.aspif` in this folder.
    pub fn run(&self, line: &str, input: impl AsRef<[u8]>) -> Run {
        let words = shlex::split(line).unwrap();
        let ours = words[0].starts_with("dors");
        let mut command = if ours {
            dors(&words[0])
        } else {
            Command::new(&words[0])
        };
        run(command.args(&words[1..]).current_dir(self.path()), input)
    }
}
