//! The miner's own instances of a constraint must be those that the grounder makes of its text.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use super::constraint::Test;
use super::*;
use crate::ground::{self, GroundOptions, Job, Names, Start, Streamliner};
use crate::grounder::{Grounder, GrounderError};
use crate::program::{External, ExternalValue, Program};
use crate::solver::{Answer, Live, OptMode, Options};
use crate::source::Source;
use crate::train::profile::named_guesses;

/// A walk of three steps, with nested terms, constants and costs.
const WALK: &str = r#"
step(1..3). at(a,0). door(a,b,1). door(b,c,2). door(c,d,7). door(a,c,9). door(b,d,3). goal(d).
door(Y,X,W) :- door(X,Y,W).
room(X) :- door(X,_,_).
1 { do(go(X,Y),T) : door(X,Y,_); do(idle(X,"rest"),T) : room(X) } 1 :- step(T).
at(Y,T) :- do(go(_,Y),T).
at(X,T) :- do(idle(X,_),T).
:- do(go(X,_),T), not at(X,T-1).
:- do(idle(X,_),T), not at(X,T-1).
reached :- at(X,3), goal(X).
:~ do(go(X,Y),T), door(X,Y,W). [W,T]
#show reached/0.
"#;

fn answers(mut program: Program) -> Vec<Vec<u32>> {
    let (mut live, mut found) = (Live::single_shot(), Vec::new());
    program.guards.clear();
    live.add(program).unwrap();
    let options = Options {
        models: Some(0),
        opt_mode: OptMode::Ignore,
        ..Options::default()
    };
    live.solve(&options, None, &|| false, &mut |answer: &Answer<'_>| {
        found.push(
            (0..)
                .zip(answer.values)
                .filter(|it| *it.1)
                .map(|it| it.0)
                .collect(),
        );
        ControlFlow::Continue(())
    });
    found
}

fn grounded(source: Source, streamliners: Vec<Streamliner>) -> Program {
    let options = GroundOptions {
        streamliners,
        shows_facts: true,
        ..GroundOptions::default()
    };
    match ground::start(source, &options, Names::All, &|| false).unwrap() {
        Start::Whole(grounded) => grounded.program,
        _ => panic!("the program has one step"),
    }
}

#[test]
fn every_template_forbids_the_same_answers_as_its_text() {
    if matches!(Grounder::find(None), Err(GrounderError::NoneFound)) {
        return eprintln!("SKIPPED: no grounder is installed");
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, WALK).unwrap();
    let source = || Source::open(&[file.path().to_owned()]).unwrap();
    let vocabulary = Vocabulary::of(
        &Job::with_grounder(source(), &GroundOptions::default())
            .unwrap()
            .0
            .source,
    );
    let program = grounded(source(), Vec::new());
    let (relations, all) = (
        Relations::of(&program, &vocabulary),
        answers(program.clone()),
    );
    let holds = |answer: &[u32], name| {
        program
            .names
            .iter()
            .any(|it| it.1 == name && answer.contains(&it.0.number()))
    };
    let good = all
        .iter()
        .filter(|it| holds(it, "reached") && holds(it, "do(go(b,d),3)") && !holds(it, "at(c,1)"));
    let examples = Vec::from_iter(
        good.cycle()
            .take(6)
            .map(|it| Example::new(&relations, it, false)),
    );
    let templates = Templates::new(
        &relations,
        &named_guesses(&program),
        &vocabulary,
        &examples,
        0.35,
    );
    let mut kinds = BTreeMap::<_, Vec<_>>::new();
    for Proposal { constraint, .. } in
        (0..templates.subjects()).flat_map(|it| templates.propose(it, u64::MAX).0)
    {
        let kind = match &constraint.test {
            Test::Nothing | Test::Less(..) => "excludes",
            Test::Absent(_, None) => "needs",
            Test::Absent(_, Some(_)) => "needs a neighbour",
            Test::Many(..) => "count",
            Test::Above(..) => "limit",
        };
        kinds.entry(kind).or_default().push(constraint);
    }
    assert_eq!(kinds.len(), 5, "{:?}", kinds.keys());
    let tried = Vec::from_iter(
        kinds
            .values()
            .flat_map(|all| all.iter().step_by(all.len().div_ceil(12))),
    );
    let named = |(number, it): (usize, &&Constraint)| Streamliner {
        name: number.to_string(),
        text: it.to_string(),
    };
    let guarded = grounded(source(), tried.iter().enumerate().map(named).collect());
    let mut restricting = 0;
    for (constraint, guard) in tried.iter().zip(guarded.guards()) {
        let (mut theirs, mut ours) = (guarded.clone(), program.clone());
        theirs.externals.push(External {
            atom: guard.atom,
            value: ExternalValue::True,
        });
        let members = vec![Member::Mined((*constraint).clone())];
        Bundle {
            members,
            is_hard: true,
        }
        .apply(&mut ours, || &relations);
        let keeps = |answer: &&Vec<u32>| {
            !Example::new(&relations, answer, false).violates(constraint, &mut 0)
        };
        let left = answers(theirs).len();
        assert_eq!(
            [answers(ours).len(), all.iter().filter(keeps).count()],
            [left; 2],
            "{constraint}"
        );
        restricting += usize::from(left < all.len());
    }
    assert!(restricting > 15, "only {restricting} forbid anything");
}
