//! dors, dors-solve, dors-learn and dors-policy, run as a user runs them.

mod auto;
mod clingo;
#[path = "../common/mod.rs"]
mod common;
mod documentation;
mod fixtures;
mod learn;
mod library;
mod manual;
mod policy;
mod reading;
mod replanning;
mod samples;
mod second_release_api;
mod solve;
mod steps;
mod streamliners;

/// Compares `text` with `snapshots/cli_NAME.snap`.
fn snapshot(name: &str, text: &str) {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(common::project_path("snapshots"));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(format!("cli_{name}"), text));
}
