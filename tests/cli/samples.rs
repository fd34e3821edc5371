//! Small inputs that several tests use.

use std::os::unix::process::CommandExt;
use std::process::Child;

use serde_json::{Value, json};

use crate::common::{Folder, project_path};

/// aspif from statements with `; ` between them.
pub fn aspif(statements: &str) -> String {
    format!("asp 1 0 0\n{}\n0\n", statements.replace("; ", "\n"))
}

/// `{a; b; c}.` and further statements.
pub fn three_choices(more: &str) -> String {
    aspif(&format!(
        "1 1 3 1 2 3 0 0; 4 1 a 1 1; 4 1 b 1 2; 4 1 c 1 3; {more}"
    ))
}

/// Seats 16 pigeons in 15 holes, which no test lives to see refuted. If `optional`, as many as possible.
pub fn pigeonhole(optional: bool) -> String {
    let (pigeons, holes) = (16, 15);
    let seat = |pigeon: i32, hole: i32| pigeon * holes + hole + 1;
    // Each clash is stated for both values of a free atom, which hides it from the linear relaxation.
    let free = seat(pigeons, pigeons);
    let mut statements = vec![format!("1 1 1 {free} 0 0")];
    for pigeon in 0..pigeons {
        let seated = seat(pigeons, pigeon);
        for hole in 0..holes {
            let own = seat(pigeon, hole);
            statements.push(format!("1 1 1 {own} 0 0; 1 0 1 {seated} 0 1 {own}"));
            for other in (0..pigeon).map(|other| seat(other, hole)) {
                statements.extend(
                    [free, -free].map(|either| format!("1 0 0 0 3 {own} {other} {either}")),
                );
            }
        }
        statements.push(if optional {
            format!("2 0 1 -{seated} 1")
        } else {
            format!("1 0 0 0 1 -{seated}")
        });
    }
    aspif(&statements.join("; "))
}

pub fn trace(subclass: Option<&str>, decisions: &[&str]) -> String {
    let trace = json!({"engine": "dpll", "result": "satisfiable", "subclass": subclass, "decisions": decisions});
    json!({"format": 1, "trace": trace}).to_string()
}

/// A folder with the pinned files of format 1.
pub fn fixtures() -> Folder {
    let folder = Folder::new();
    for entry in std::fs::read_dir(project_path("tests/fixtures/format-1"))
        .unwrap()
        .flatten()
    {
        std::fs::copy(entry.path(), folder.path().join(entry.file_name())).unwrap();
    }
    folder
}

pub fn parse(text: &str) -> Value {
    serde_json::from_str(text).unwrap_or_else(|error| panic!("{error} in {text}"))
}

/// `text` as editors save it: with a byte-order mark, CRLF, CR, no final line end, Latin-1 and UTF-16.
pub fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    vec![
        format!("\u{feff}{text}").into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
        text.chars().map(|letter| letter as u8).collect(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        windows.into(),
    ]
}

/// A command that hears signals, even if the tests run under `nohup` or in the background.
pub fn interruptible(name: &str) -> std::process::Command {
    let mut command = crate::common::dors(name);
    // SAFETY: `signal` may be called after a fork.
    unsafe {
        command.pre_exec(|| {
            for signal in [libc::SIGHUP, libc::SIGINT, libc::SIGQUIT] {
                libc::signal(signal, libc::SIG_DFL);
            }
            Ok(())
        })
    };
    command
}

pub fn press_ctrl_c(child: &Child) {
    // SAFETY: the child has not been waited for, so the number is still its own.
    assert_eq!(
        unsafe { libc::kill(child.id() as libc::pid_t, libc::SIGINT) },
        0
    );
}
