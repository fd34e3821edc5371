//! What the markers add to the grounder's output grows no faster than the program.

use crate::common::{dors, installed, run};
use crate::named::ground_alone;

#[test]
fn markers_do_not_outgrow_the_program() {
    let rules = [
        "h(S,N) :- d(S), N = #min { K : a(D), K = |S-D| }, N < #sup.",
        "h(S,N) :- d(S), N = #max { K : a(D), K = |S-D| }.",
        "h(S,N) :- d(S), N = #count { K : a(D), K = |S-D| }.",
        "h(N) :- N = #sum { 1-2*(D\\2),D : a(D) }.",
        "h(N) :- N = #sum+ { D\\2,D/2 : a(D) }.",
        "h(S,N) :- d(S), N = { a(D) : D != S }, M = N+1, M < 3.",
        "h(S) :- d(S), N = { a(D) : D != S }, N = #count { D : d(D) }.",
        "h(S,T) :- d(S), d(T), #sum { W,D : e(S,D), W = D; W,D : e(T,D), W = -D } <= 0.",
        "h(S,T) :- d(S), d(T), S < U : d(U), U = T-20; 2 { a(D) : D != S, D != T }.",
    ];
    for rule in rules.into_iter().filter(|_| installed("gringo")) {
        let source = format!("d(1..24). {{ a(D) }} :- d(D). {{ e(S,D) }} :- d(S), d(D).\n{rule}");
        let augmented = run(dors("dors-ground").args(["--emit", "augmented"]), &source).expect(0);
        let [alone, marked] = [source, augmented]
            .map(|text| ground_alone("gringo", &text).split_whitespace().count());
        assert!(marked < 2 * alone, "{marked} numbers for {alone}: {rule}");
    }
}

#[test]
fn no_rule_is_added_for_each_ground_element_that_needs_no_name() {
    let rules = [
        ":~ e(S,D), near(S,D), W = S. [W,S,D]\n:~ e(S,D), not near(S,D), W = D. [W,S,D]",
        ":- #sum { S*D,S,D : e(S,D), near(S,_), w(S,_,D) } > 9.",
    ];
    for rule in rules.into_iter().filter(|_| installed("gringo")) {
        let source = format!(
            "d(1..24). near(1..12,1..24). w(1..24,0,1..24). {{ e(S,D) }} :- d(S), d(D).\n{rule}"
        );
        let augmented = run(dors("dors-ground").args(["--emit", "augmented"]), &source).expect(0);
        let [alone, marked] =
            [source, augmented].map(|text| ground_alone("gringo", &text).lines().count());
        assert!(marked < alone + 24, "{marked} lines for {alone}: {rule}");
    }
}
