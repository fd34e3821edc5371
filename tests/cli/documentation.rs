//! What every command says about itself.

use crate::common::{Folder, project_path};

const COMMANDS: [&str; 5] = [
    "dors",
    "dors-ground",
    "dors-solve",
    "dors-learn",
    "dors-policy",
];
const ACTIONS: [&str; 5] = ["show", "merge", "check", "apply", "eval"];

#[test]
fn every_command_has_a_version_completions_and_a_manual_page() {
    for command in COMMANDS {
        let output = |flags: &str| {
            Folder::new()
                .run(&format!("{command} {flags}"), "")
                .expect(0)
        };
        let first_line = format!("{command} {}\n", env!("CARGO_PKG_VERSION"));
        assert!(output("--version").starts_with(&first_line));
        assert!(output("--man").contains(&format!(".TH {command} 1")));
        for shell in ["bash", "zsh", "fish"] {
            assert!(output(&format!("--completions {shell}")).contains(command));
        }
    }
}

#[test]
fn every_help_has_examples_and_the_manual_has_every_flag() {
    let manual = std::fs::read_to_string(project_path("docs/commands.md")).unwrap();
    let flags = regex::Regex::new(r"(?m)^ {2,6}(?:-\w, )?(--[a-z-]+)").unwrap();
    let actions = ACTIONS.map(|action| format!("dors-policy {action}"));
    for command in COMMANDS
        .into_iter()
        .chain(actions.iter().map(String::as_str))
    {
        let help = Folder::new()
            .run(&format!("{command} --help"), "")
            .expect(0);
        assert!(help.contains("Examples:"), "{help}");
        for flag in flags.captures_iter(&help) {
            assert!(
                manual.contains(&flag[1]),
                "docs/commands.md lacks {} of {command}",
                &flag[1]
            );
        }
    }
}
