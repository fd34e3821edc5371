//! The commands in the manual, run in a copy of the examples.
//!
//! A page's `sh` blocks run in order. A `text` block after one lists lines of its output, with `...` for any text.

use std::process::Command;
use std::time::{Duration, SystemTime};

use regex::Regex;

use crate::common::{Folder, Run, dors, installed, project_path, run};

struct Examples(Folder);

impl Examples {
    fn copy() -> Option<Self> {
        (installed("gringo") && installed("python3")).then_some(())?;
        let examples = Self(Folder::new());
        let files = "Makefile generate.py traces.sbatch cables channels puzzle ward";
        let copy = format!(
            "cd '{}' && cp -R {files} \"$OLDPWD\"",
            project_path("examples").display()
        );
        examples.shell(&copy).expect(0);
        Some(examples)
    }

    fn shell(&self, script: &str) -> Run {
        let solver = dors("dors-solve");
        let commands = std::path::Path::new(solver.get_program()).parent().unwrap();
        let path = format!("{}:{}", commands.display(), std::env::var("PATH").unwrap());
        let mut bash = Command::new("bash");
        bash.args(["-euo", "pipefail", "-c", script])
            .env("PATH", path)
            .env_remove("MAKEFLAGS")
            .env_remove("MAKELEVEL");
        run(bash.current_dir(self.0.path()), "")
    }
}

fn follow(page: &str, prelude: &str) -> Option<Examples> {
    let (examples, text) = (
        Examples::copy()?,
        std::fs::read_to_string(project_path(page)).unwrap(),
    );
    examples.shell(prelude).expect(0);
    let mut output = None;
    for block in Regex::new(r"(?ms)^```(\w*)\n(.*?)^```$")
        .unwrap()
        .captures_iter(&text)
    {
        match &block[1] {
            "sh" => output = Some(examples.shell(&block[2]).expect(0)),
            "text" => {
                let output = output.as_ref().expect("output follows a command");
                for line in block[2].lines() {
                    let pattern = format!("(?m)^{}$", regex::escape(line).replace(r"\.\.\.", ".*"));
                    assert!(
                        Regex::new(&pattern).unwrap().is_match(output),
                        "{page}: no `{line}` in\n{output}"
                    );
                }
            }
            _ => {}
        }
    }
    assert!(output.is_some(), "{page} has no commands");
    Some(examples)
}

#[test]
fn the_readme_holds() {
    follow("README.md", "ln -s . examples");
}

#[test]
fn the_tutorial_holds() {
    follow("docs/tutorial.md", "");
}

#[test]
fn the_migration_holds() {
    follow("docs/migration.md", "");
}

#[test]
fn make_parallel_and_the_tasks_of_a_job_array_give_one_policy() {
    let Some(examples) = (installed("make") && installed("parallel"))
        .then(|| follow("docs/builds.md", ""))
        .flatten()
    else {
        return;
    };
    let array = "ls train/*.lp > list
        for task in 6 5 4 3 2 1 1; do SLURM_ARRAY_TASK_ID=$task bash traces.sbatch puzzle/encoding.lp list array; done
        dors-learn -o - --method auto --traces array";
    assert_eq!(
        examples.shell(array).expect(0),
        examples.0.read("spread.json")
    );
}

#[test]
fn make_redoes_only_what_has_changed() {
    let Some(examples) = installed("make").then(Examples::copy).flatten() else {
        return;
    };
    let setup = "./generate.py puzzle train 1 3 6; ./generate.py puzzle new 9 1 6
        echo 'note(1).' > extra.lp; echo '#include \"../extra.lp\".' >> train/0002.lp";
    examples.shell(setup).expect(0);
    let steps = |change: &str| {
        // File systems with coarse time stamps would hide a change within the same moment.
        let past = SystemTime::now() - Duration::from_secs(100);
        for path in examples.shell("find . -type f").expect(0).lines() {
            std::fs::File::open(examples.0.path().join(path))
                .unwrap()
                .set_modified(past)
                .unwrap();
        }
        let log = examples.shell(&format!("{change}; make -j 4")).expect(0);
        ["dors-ground", "dors-solve", "dors-learn"].map(|command| log.matches(command).count())
    };
    assert_eq!(steps("true"), [4, 4, 1]);
    assert_eq!(steps("true"), [0, 0, 0]);
    assert_eq!(steps("touch new/0009.lp"), [1, 1, 0]);
    assert_eq!(steps("touch extra.lp"), [1, 2, 1]);
    assert_eq!(steps("rm train/0001.lp"), [0, 1, 1]);
    assert!(
        examples
            .0
            .read("build/new/0009.solution")
            .contains("\nSATISFIABLE")
    );
}

#[test]
fn every_link_in_the_manual_leads_somewhere() {
    let pages = std::fs::read_dir(project_path("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let links = Regex::new(r"\]\(([^):#]*)(?:#([^)]*))?\)").unwrap();
    for page in pages.chain([project_path("README.md")]) {
        for link in links.captures_iter(&std::fs::read_to_string(&page).unwrap()) {
            let target = if link[1].is_empty() {
                page.clone()
            } else {
                page.with_file_name(&link[1])
            };
            assert!(target.exists(), "{} links to {}", page.display(), &link[0]);
            if let Some(anchor) = link.get(2) {
                let heading = format!("# {}\n", anchor.as_str().replace('-', " "));
                let text = std::fs::read_to_string(target).unwrap().to_lowercase();
                assert!(
                    text.replace('-', " ").contains(&heading),
                    "{} links to {}",
                    page.display(),
                    &link[0]
                );
            }
        }
    }
}
