//! clingo 6 as a grounder, by what it wrote for the corpus. `DORS_TEST_RECORD=1` renews that from `clingo6` on PATH.

use std::collections::BTreeSet;

use crate::common::{Folder, project_path};
use crate::corpus::corpus;
use crate::grounders::mock;
use crate::named::{Named, has_oracle};

/// Names that spell or digest a definition, which is the grounder's own choice, are left out.
fn role_names(named: &Named) -> BTreeSet<&str> {
    let has_role = |name: &&str| {
        !["def(\"", ",all(", ",any(", ",naf("]
            .iter()
            .any(|role| name.contains(role))
    };
    named.names().into_iter().filter(has_role).collect()
}

#[test]
fn the_corpus_has_the_answers_and_roles_that_gringo_5_gives() {
    let folder = Folder::new();
    for (name, source, _) in corpus().into_iter().filter(|_| has_oracle()) {
        let recording = project_path("tests/fixtures/clingo-6")
            .join(&name)
            .with_extension("aspif");
        let recording = shlex::try_quote(recording.to_str().unwrap()).unwrap();
        let renew =
            std::env::var_os("DORS_TEST_RECORD").map(|_| format!("clingo6 \"$@\" > {recording}"));
        let script = format!(
            "[ \"$*\" = '--convert=aspif --project-anonymous --projection-mode=anonymous -' ] || exit 65\n{}\ncat {recording}\nexit 30",
            renew.unwrap_or_default()
        );
        mock(&folder, "clingo", "clingo version 6.0.0", &script);
        let new = Named::ground(folder.path().join("clingo").to_str().unwrap(), &source);
        let old = Named::ground("gringo", &source);
        new.check_transparent("gringo");
        new.check_total();
        new.check_one_meaning(&old);
        assert_eq!(role_names(&new), role_names(&old), "{name}");
    }
}
