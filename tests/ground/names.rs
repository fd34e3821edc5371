//! What particular constructs are called.

use crate::common::installed;
use crate::named::{Named, has_oracle};

#[track_caller]
fn check(rule: &str, expected: &[&str]) {
    if has_oracle() {
        let named = Named::ground(
            "gringo",
            &format!("d(1..2). {{ a(1..3); b(1..3); e(1..2,1..2) }}.\n%@rule r\n{rule}"),
        );
        assert_eq!(Vec::from_iter(named.auxiliary_names()), expected);
        named.check_transparent("gringo");
    }
}

#[test]
fn a_bound_is_named_by_its_value_in_the_source() {
    check(
        "h(X) :- d(X), X < { a(U); d(X) }.",
        &["_nu(r,(1,),agg(1),ge(2))", "_nu(r,(2,),agg(1),ge(3))"],
    );
    check(
        "h :- not 1 { a(U) } 2.",
        &[
            "_nu(r,(),agg(1),between(1,2))",
            "_nu(r,(),agg(1),ge(1))",
            "_nu(r,(),agg(1),ge(3))",
        ],
    );
}

#[test]
fn a_negated_sum_is_turned_back() {
    check(
        ":- not -4 #sum { -U : a(U) } -2.",
        &["_nu(r,(),agg(1),ge(-1))", "_nu(r,(),agg(1),ge(-4))"],
    );
    check(
        "h :- -4 #sum { -U : a(U) } -2.",
        &["_nu(r,(),agg(1),lt(-1))", "_nu(r,(),agg(1),lt(-4))"],
    );
}

#[test]
fn other_sites_are_named_by_their_truth() {
    check(
        "h :- #max { U : a(U) } >= 2.",
        &["_nu(r,(),agg(1),holds(2))"],
    );
    check(
        "h(X) :- d(X), e(X,U) : d(U).",
        &["_nu(r,(1,),cond(1),holds)", "_nu(r,(2,),cond(1),holds)"],
    );
}

#[test]
fn costs_and_projections_have_names() {
    check(
        ":~ e(X,Y). [X@2,t]",
        &[
            "_nu(r,(),cost,element(1,2,t))",
            "_nu(r,(),cost,element(2,2,t))",
        ],
    );
    check(
        ":~ a(1), not b(1). [1]",
        &["_nu(r,(),cost,all(a(1),naf(b(1))))"],
    );
    check(
        "h :- not e(1,_).",
        &["_nu(_shared,(),none,some(e(1,_any)))"],
    );
}

#[test]
fn an_element_that_gringo_shares_is_not_copied() {
    let rule = "h(X) :- d(X), 2 #count { U : e(U,V), U <= X+1 }.";
    check(
        rule,
        &[
            "_nu(r,(),agg(1),element(1))",
            "_nu(r,(),agg(1),element(2))",
            "_nu(r,(1,),agg(1),ge(2))",
            "_nu(r,(2,),agg(1),ge(2))",
        ],
    );
}

#[test]
fn names_are_terms() {
    if has_oracle() {
        let named = Named::ground(
            "gringo",
            "d(\"a,b\";-1;(1,);f(x)). { -a(X,1..2); b(X) } 1 :- d(X). c(X) : -a(X,1), d(X) :- not b(_). h :- b(X) : -a(X,2).",
        );
        let facts: String = named
            .auxiliary_names()
            .iter()
            .map(|name| format!("name({name})."))
            .collect();
        let read_back = &Named::ground("gringo", &facts).answers()[0].0;
        assert_eq!(read_back.concat(), facts.replace(").", ")"));
    }
}

#[test]
fn a_hand_marker_names_its_rule_and_is_stripped() {
    if has_oracle() {
        let by_hand = Named::ground_with(
            &["--marker", "nu"],
            "p(1..3). { nu(r1,Y) } :- p(Y).\n1 { a(X,Y) : p(X) } 2 :- nu(r1,Y), Y < 3.",
        );
        let annotated = Named::ground(
            "gringo",
            "p(1..3).\n%@rule r1\n1 { a(X,Y) : p(X) } 2 :- p(Y), Y < 3.",
        );
        assert_eq!(by_hand.names(), annotated.names());
        assert_eq!(by_hand.answers(), annotated.answers());
    }
}

#[test]
fn versions_in_the_two_languages_share_their_names() {
    if !has_oracle() || !installed("lparse") {
        return;
    }
    let gringo = "d(1..3).\n%@rule pick\n{ a(T,X) : d(X) } = 1 :- d(T).\n%@rule few\n:- d(X), #count { T : a(T,X) } > 2.\n\
        %@rule heavy\nh :- #sum { X,T : a(T,X) } >= 5.\n%@rule some\n:- not 1 { a(T,1) }.\ng :- d(X), X != 2, 2 { a(T,X) : d(T) }.";
    let lparse = "d(1..3).\n%@rule pick\n1 { a(S,Y) : d(Y) } 1 :- d(S).\n%@rule few\n:- 3 { a(S,Y) : d(S) }, d(Y).\n\
        %@rule heavy\nh :- 5 [ a(S,Y) : d(S) : d(Y) = Y ].\n%@rule some\n:- { a(S,1) : d(S) } 0.\ng :- 2 { a(S,Y) : d(S) }, d(Y), neq(Y,2).";
    let (gringo, lparse) = (
        Named::ground("gringo", gringo),
        Named::ground_with(&["--grounder", "lparse", "--dialect", "lparse"], lparse),
    );
    assert_eq!(gringo.auxiliary_names(), lparse.auxiliary_names());
    gringo.check_one_meaning(&lparse);
    assert_eq!(gringo.auxiliary_names().len(), 13);
}
