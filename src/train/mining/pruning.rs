//! What a constraint adds to propagation: the share of the open guesses that it decides, in states that a search could reach.
//!
//! This is 0 for what propagation sees anyway, and has little of the noise of a run.

use super::constraint::Constraint;
use super::relations::Relations;
use crate::program::{Atom, Body, Literal, Program, Rules};
use crate::solver::{Probe, load_work};

/// How far each of the random dives goes, as a share of the guesses.
const DEPTHS: [f64; 10] = [0.0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.75];
/// Of more guesses than this, a dive decides and counts only a sample.
const MOST_WATCHED: usize = 5000;
/// What a conflict counts as. The state may have been near its end anyway.
const CONFLICT: f64 = 0.3;
/// How often the constraint and the program's own propagation take turns.
const TURNS: usize = 3;
/// The size of a constraint's instances, relative to the program, at most, and where its score is halved.
const MOST_SIZE: f64 = 0.5;
const COSTLY_SIZE: f64 = 0.15;

struct State {
    probe: Probe,
    open: Vec<Atom>,
}

pub struct Pruning<'a> {
    /// With the constraints that have been adopted.
    program: Program,
    size: usize,
    relations: &'a Relations,
    guesses: &'a [Atom],
    states: Vec<State>,
    random: fastrand::Rng,
    /// Counts up, and may be reset.
    pub work: u64,
}

impl<'a> Pruning<'a> {
    pub fn new(program: Program, relations: &'a Relations, guesses: &'a [Atom]) -> Self {
        let mut pruning = Self {
            size: program.rules.size(),
            program,
            relations,
            guesses,
            states: Vec::new(),
            random: fastrand::Rng::with_seed(0),
            work: 0,
        };
        pruning.dive();
        pruning
    }

    /// The most that one constraint may add to a program of this size.
    pub fn most_size(size: usize) -> usize {
        (size as f64 * MOST_SIZE) as usize + 1000
    }

    /// From now on it is part of the program, so that others are measured by what they add to it.
    pub fn adopt(&mut self, constraint: &Constraint) {
        let rules = constraint.instances(self.relations, usize::MAX, &mut self.work);
        self.program.rules.append(rules.unwrap_or_default());
        self.dive();
    }

    fn dive(&mut self) {
        let root = Probe::new(&self.program);
        self.work += 2 * load_work(&self.program);
        self.states.clear();
        for depth in DEPTHS {
            let Some(mut probe) = root.at_root() else {
                return;
            };
            let is_open = |probe: &Probe, atom: &Atom| probe.value(atom.positive()).is_none();
            let mut open = Vec::from_iter(
                self.guesses
                    .iter()
                    .copied()
                    .filter(|it| is_open(&probe, it)),
            );
            self.random.shuffle(&mut open);
            open.truncate(MOST_WATCHED);
            let least = ((1.0 - depth) * open.len() as f64) as usize;
            while open.len() > least.max(1)
                && (probe.assume(open[0].positive()) || probe.assume(open[0].negative()))
            {
                self.work += open.len() as u64 / 4;
                open.retain(|it| is_open(&probe, it));
            }
            self.work += probe.take_work();
            self.states.push(State { probe, open });
        }
    }

    /// The mean share of guesses that it decides, lessened for its size. It is 0 if it contradicts the program outright.
    pub fn score(&mut self, constraint: &Constraint) -> f64 {
        let Some(rules) =
            constraint.instances(self.relations, Self::most_size(self.size), &mut self.work)
        else {
            return 0.0;
        };
        let mut sum = 0.0;
        for (state, depth) in self.states.iter_mut().zip(DEPTHS) {
            let level = state.probe.level();
            let share = state.decided_by(&rules, &mut self.work);
            state.probe.backtrack(level);
            self.work += state.probe.take_work();
            if share.is_none() && depth == 0.0 {
                return 0.0;
            }
            sum += share.unwrap_or(CONFLICT);
        }
        sum / DEPTHS.len() as f64
            / (1.0 + rules.size() as f64 / self.size.max(1) as f64 / COSTLY_SIZE)
    }
}

impl State {
    /// `None` after a conflict.
    fn decided_by(&mut self, rules: &Rules, work: &mut u64) -> Option<f64> {
        let start = self.probe.level();
        for _ in 0..TURNS {
            let level = self.probe.level();
            *work += 2 * rules.len() as u64;
            rules.iter().try_for_each(|rule| self.forbid(rule.body))?;
            if self.probe.level() == level {
                break;
            }
        }
        if self.probe.level() == start {
            return Some(0.0);
        }
        *work += self.open.len() as u64 / 4;
        let decided = self
            .open
            .iter()
            .filter(|it| self.probe.value(it.positive()).is_some());
        Some(decided.count() as f64 / self.open.len().max(1) as f64)
    }

    /// Makes false each literal that would make `body` true. All weights are 1.
    fn forbid(&mut self, body: Body<'_>) -> Option<()> {
        let (mut lacking, mut spare) = (
            body.threshold(),
            body.literals.len() as i64 - body.threshold(),
        );
        for &literal in body.literals {
            match self.probe.value(literal) {
                Some(true) => lacking -= 1,
                Some(false) if spare == 0 => return Some(()),
                Some(false) => spare -= 1,
                None => {}
            }
        }
        if lacking != 1 {
            return (lacking > 1).then_some(());
        }
        let open: Vec<Literal> = body
            .literals
            .iter()
            .copied()
            .filter(|&it| self.probe.value(it).is_none())
            .collect();
        open.into_iter()
            .all(|literal| self.probe.assume(!literal))
            .then_some(())
    }
}
