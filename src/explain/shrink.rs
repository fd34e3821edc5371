//! From a set that conflicts to a minimal one, by trying to do without its members (Marques-Silva and Lynce, SAT 2011).

use std::ops::ControlFlow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::base::Base;
use crate::grounder::Cancel;
use crate::program::{Atom, Body, External, ExternalValue, HeadKind, Literal, Program, Rules};
use crate::solver::{Answer, Live, Options, Outcome};

/// The work that a test gets at first, for each literal of its program and beyond that.
const WORK_FOR_A_LITERAL: u64 = 60;
const LEAST_WORK: u64 = 200_000;

pub enum Verdict {
    Satisfiable,
    /// These of the members conflict.
    Core(Vec<usize>),
    Unknown,
}

/// The members that are left of `0..count`, and whether they are minimal. `test` gets some, and a factor on its work.
/// A test that is too hard waits for the next round, when the set is smaller and the factor larger.
pub fn shrink(
    count: usize,
    cancel: Cancel<'_>,
    mut test: impl FnMut(&[usize], u64) -> Verdict,
) -> (Vec<usize>, bool) {
    let (mut members, mut needed) = (Vec::from_iter(0..count), FxHashSet::default());
    let mut effort = 1_u64;
    while members.len() > needed.len() {
        let mut open = members.clone();
        open.retain(|member| !needed.contains(member));
        // The first test leaves out nothing, for the sake of its core. Where cores do not help, ever more go at once.
        let mut step = 0;
        while !open.is_empty() {
            if cancel() {
                return (members, false);
            }
            step = step.min(open.len());
            let mut rest = members.clone();
            rest.retain(|member| open[..step].binary_search(member).is_err());
            match (test(&rest, effort), step) {
                (Verdict::Core(core), _) => {
                    open.retain(|member| core.binary_search(member).is_ok());
                    (members, step) = (core, (2 * step).max(1));
                }
                (_, 0) => step = 1,
                (Verdict::Satisfiable, 1) => drop(needed.insert(open.remove(0))),
                (Verdict::Unknown, 1) => drop(open.remove(0)),
                _ => step /= 2,
            }
        }
        effort = effort.saturating_mul(4);
    }
    (members, true)
}

/// Tests groups of constraints. One solver has a guard on each group, and gives cores. Where that is not enough, another
/// gets the constraints as they are, and can then count and simplify.
pub struct Tester<'a> {
    base: &'a Base,
    groups: &'a [Vec<&'a [Literal]>],
    cancel: Cancel<'a>,
    guarded: Option<Guarded>,
}

struct Guarded {
    live: Live,
    /// For each group that the solver has.
    guards: FxHashMap<usize, Atom>,
    work: u64,
}

impl<'a> Tester<'a> {
    pub fn new(base: &'a Base, groups: &'a [Vec<&'a [Literal]>], cancel: Cancel<'a>) -> Self {
        Self {
            base,
            groups,
            cancel,
            guarded: None,
        }
    }

    fn program(&self, members: &[usize]) -> Program {
        let constraints = members.iter().flat_map(|&it| &self.groups[it]).copied();
        self.base.part(self.base.knots.iter(), constraints)
    }

    fn guard(&self, members: &[usize]) -> Guarded {
        let mut program = self.program(members);
        let guards = FxHashMap::from_iter(members.iter().map(|&it| (it, program.new_atom())));
        let owners = (members.iter()).flat_map(|it| self.groups[*it].iter().map(|_| guards[it]));
        let (owners, mut rules) = (Vec::from_iter(owners), Rules::default());
        let first = program.rules.len() - owners.len();
        for (index, rule) in program.rules.iter().enumerate() {
            match index.checked_sub(first) {
                None => rules.push(rule.kind, rule.head, rule.body),
                Some(place) => {
                    let body = [rule.body.literals, &[owners[place].positive()]].concat();
                    rules.push(HeadKind::Disjunction, &[], Body::conjunction(&body));
                }
            }
        }
        program.rules = rules;
        let value = ExternalValue::False;
        let externals = guards.values().map(|&atom| External { atom, value });
        program.externals.extend(externals);
        let (mut live, work) = (Live::default(), work_for(&program));
        live.add(program).expect("the whole program was admitted");
        Guarded { live, guards, work }
    }

    pub fn test(&mut self, members: &[usize], effort: u64) -> Verdict {
        // A smaller set has a smaller program.
        let fits = |it: &Guarded| {
            it.guards.len() <= 2 * members.len() + 2
                && members.iter().all(|member| it.guards.contains_key(member))
        };
        let guarded = self.guarded.take().filter(fits);
        let guarded = guarded.unwrap_or_else(|| self.guard(members));
        let Guarded { live, guards, work } = self.guarded.insert(guarded);
        for (member, &guard) in &*guards {
            let is_on = members.binary_search(member).is_ok();
            let values = [ExternalValue::False, ExternalValue::True];
            live.assign_external(guard, values[usize::from(is_on)]);
        }
        let outcome = solve(live, work.saturating_mul(effort), self.cancel);
        let core = FxHashSet::from_iter(&outcome.core_externals);
        let blamed = members
            .iter()
            .filter(|it| core.contains(&guards[it].positive()));
        match verdict(&outcome, blamed.copied().collect()) {
            Verdict::Unknown if !(self.cancel)() => {
                test_alone(self.program(members), members, effort, self.cancel)
            }
            verdict => verdict,
        }
    }
}

/// Tests a program that stands for all of `members`.
pub fn test_alone(program: Program, members: &[usize], effort: u64, cancel: Cancel<'_>) -> Verdict {
    let (mut live, work) = (Live::single_shot(), work_for(&program));
    live.add(program).expect("the whole program was admitted");
    let outcome = solve(&mut live, work.saturating_mul(effort), cancel);
    verdict(&outcome, members.to_vec())
}

fn work_for(program: &Program) -> u64 {
    LEAST_WORK + WORK_FOR_A_LITERAL * program.rules.size() as u64
}

fn solve(live: &mut Live, work: u64, cancel: Cancel<'_>) -> Outcome {
    let options = Options {
        work_limit: Some(work),
        ..Options::default()
    };
    let mut nobody = |_: &Answer<'_>| ControlFlow::Break(());
    live.solve(&options, None, cancel, &mut nobody)
}

fn verdict(outcome: &Outcome, core: Vec<usize>) -> Verdict {
    match (outcome.models, outcome.exhausted) {
        (0, true) => Verdict::Core(core),
        (0, false) => Verdict::Unknown,
        _ => Verdict::Satisfiable,
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;

    /// Members 3, 40 and 41 conflict. It gives no cores, and settles nothing without 40 at the first effort.
    fn test(members: &[usize], effort: u64) -> Verdict {
        match [3, 40, 41].map(|member| members.contains(&member)) {
            [_, false, _] if effort == 1 => Verdict::Unknown,
            [true, true, true] => Verdict::Core(members.to_vec()),
            _ => Verdict::Satisfiable,
        }
    }

    #[test]
    fn a_stop_at_any_point_leaves_a_set_that_conflicts() {
        for allowed in 0..200 {
            let calls = AtomicUsize::new(0);
            let cancel = || calls.fetch_add(1, Ordering::Relaxed) >= allowed;
            let (members, is_minimal) = shrink(1000, &cancel, test);
            assert!(matches!(test(&members, 2), Verdict::Core(_)));
            if is_minimal {
                return assert_eq!(members, [3, 40, 41]);
            }
        }
        panic!("200 tests were not enough");
    }
}
