//! The four promises, on random programs.

use crate::common::installed;
use crate::named::{Named, Share, has_oracle, other_gringos};
use crate::random_programs::{
    LARGE_INSTANCE, SMALL_INSTANCE, gringo_program, lparse_program, seeds,
};

fn with_instance(statements: &[String], instance: &str) -> String {
    format!("{instance}\n{}\n", statements.join("\n"))
}

#[test]
fn transparent_and_total() {
    if !has_oracle() {
        return;
    }
    let mut auxiliary = 0;
    for seed in seeds(120) {
        let named = Named::ground(
            "gringo",
            &with_instance(&gringo_program(seed), SMALL_INSTANCE),
        );
        named.check_transparent("gringo");
        named.check_total();
        auxiliary += named.auxiliary_names().len();
    }
    assert!(
        auxiliary > 3 * seeds(120).count(),
        "the programs are too plain to test anything"
    );
}

#[test]
fn stable_under_order_spelling_and_unrelated_rules() {
    if !has_oracle() {
        return;
    }
    for seed in seeds(60) {
        let mut statements = gringo_program(seed);
        let named = Named::ground("gringo", &with_instance(&statements, SMALL_INSTANCE));
        fastrand::Rng::with_seed(seed).shuffle(&mut statements);
        // These have conditions in common with the other rules, so gringo shares atoms with them.
        statements.insert(
            0,
            "%@rule a_first\nother :- 2 #count { U : a(U), b(U); U,t : e(U,V), b(V) }, not e(1,_)."
                .to_owned(),
        );
        let respelled = with_instance(&statements, SMALL_INSTANCE)
            .replace('X', "Zed")
            .replace('U', "A")
            .replace('Y', "B'");
        let other = Named::ground("gringo", &respelled);
        let lost = &named.names() - &other.names();
        assert!(lost.is_empty(), "{lost:#?}\n{}\n{respelled}", named.source);
        named.check_one_meaning(&other);
    }
}

#[test]
fn stable_in_an_instance_with_more_elements() {
    if !has_oracle() {
        return;
    }
    for seed in seeds(60) {
        let [small, large] = [SMALL_INSTANCE, LARGE_INSTANCE].map(|instance| {
            Named::ground("gringo", &with_instance(&gringo_program(seed), instance))
        });
        let has_role = |name: &&str| {
            [",ge(", ",element(", ",some("]
                .iter()
                .any(|role| name.contains(role))
        };
        let lost: Vec<_> = (&small.names() - &large.names())
            .into_iter()
            .filter(has_role)
            .collect();
        assert!(lost.is_empty(), "{lost:#?}\n{}", small.source);
        small.check_one_meaning(&large);
    }
}

#[test]
fn one_meaning_across_gringo_versions() {
    for grounder in other_gringos().into_iter().filter(|_| has_oracle()) {
        let mut share = Share::default();
        for seed in seeds(25) {
            let source = with_instance(&gringo_program(seed), SMALL_INSTANCE);
            let (ours, theirs) = (
                Named::ground("gringo", &source),
                Named::ground(&grounder, &source),
            );
            theirs.check_transparent(&grounder);
            theirs.check_total();
            ours.check_one_meaning(&theirs);
            share.add(&ours, &theirs);
        }
        share.check(&grounder);
    }
}

#[test]
fn one_meaning_across_lparse_and_gringo() {
    check_old_grounder("lparse");
}

#[test]
fn one_meaning_across_gringo_3_and_gringo() {
    check_old_grounder("gringo3");
}

fn check_old_grounder(old: &str) {
    if !has_oracle() || !installed(old) {
        return;
    }
    let mut share = Share::default();
    for seed in seeds(60) {
        let is_odd = seed % 2 == 1;
        let source = lparse_program(seed, is_odd);
        let [ours, theirs] = ["gringo", old].map(|grounder| {
            Named::ground_with(&["--dialect", old, "--grounder", grounder], &source)
        });
        theirs.check_transparent(old);
        theirs.check_total();
        ours.check_one_meaning(&theirs);
        if !is_odd {
            share.add(&ours, &theirs);
        }
    }
    share.check(old);
}
