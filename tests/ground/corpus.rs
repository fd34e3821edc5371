//! The four promises on small programs that each break a naive `postp`.

use std::fs;

use crate::common::{dors, project_path, run};
use crate::named::{Named, Share, ground_alone, has_oracle, other_gringos, solve};

/// Each program's name and text, and its number of answer sets.
pub fn corpus() -> Vec<(String, String, usize)> {
    let read =
        |name: &str| fs::read_to_string(project_path("tests/ground/corpus").join(name)).unwrap();
    let row = |line: &str| {
        let cells: Vec<_> = line.split('\t').collect();
        (
            cells[0].to_owned(),
            read(cells[0]),
            cells[1].parse().unwrap(),
        )
    };
    read("expected.tsv").lines().skip(1).map(row).collect()
}

#[test]
fn every_grounder_keeps_the_promises() {
    if !has_oracle() {
        return;
    }
    let others = other_gringos();
    let mut shares: Vec<_> = others.iter().map(|_| Share::default()).collect();
    for (name, source, count) in corpus() {
        let named = Named::ground("gringo", &source);
        assert_eq!(named.answers().len(), count, "{name}");
        named.check_transparent("gringo");
        named.check_total();
        for (grounder, share) in others.iter().zip(&mut shares) {
            let other = Named::ground(grounder, &source);
            assert_eq!(other.answers().len(), count, "{name} with {grounder}");
            other.check_total();
            named.check_one_meaning(&other);
            share.add(&named, &other);
        }
    }
    others
        .iter()
        .zip(shares)
        .for_each(|(grounder, share)| share.check(grounder));
}

#[test]
fn the_smodels_format_has_the_same_answers() {
    for (name, source, _) in corpus().into_iter().filter(|_| has_oracle()) {
        let written = run(
            dors("dors-ground").args(["--grounder", "gringo", "--format", "smodels"]),
            &source,
        )
        .expect(0);
        let shown = |ground: &str| {
            let mut answers: Vec<_> = solve(ground).into_iter().map(|(atoms, _)| atoms).collect();
            answers
                .iter_mut()
                .for_each(|atoms| atoms.retain(|atom| !atom.starts_with('_')));
            answers.sort();
            answers
        };
        assert_eq!(
            shown(&written),
            shown(&ground_alone("gringo", &source)),
            "{name}"
        );
    }
}

#[test]
fn facts_stay_facts() {
    for (_, source, _) in corpus()
        .into_iter()
        .filter(|(name, ..)| name == "stays_fact.lp" && has_oracle())
    {
        let named = Named::ground("gringo", &source);
        let open: Vec<_> = (&named.names() - &named.auxiliary_names())
            .into_iter()
            .collect();
        assert_eq!(
            open,
            [
                "put(2,1)", "put(2,2)", "put(2,3)", "put(3,1)", "put(3,2)", "put(3,3)"
            ]
        );
    }
}

#[test]
fn the_rewrite_is_as_it_was_reviewed() {
    let diff = |(name, source, _): (String, String, _)| {
        let diff = run(dors("dors-ground").args(["--emit", "diff"]), source).expect(0);
        format!("% {name}\n{diff}\n")
    };
    let rewritten: String = corpus().into_iter().map(diff).collect();
    insta::with_settings!({ snapshot_path => "../../snapshots", omit_expression => true }, {
        insta::assert_snapshot!("rewrites", rewritten);
    });
}
