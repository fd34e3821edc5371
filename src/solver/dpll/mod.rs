//! The search of smodels: lookahead, and chronological backtracking. With an advisor it is the paper's `solve_dspec`.
//!
//! Advice needs no lookahead, so a run of advised decisions costs only their propagation. After a conflict lookahead
//! comes first, which finds a wrong decision far up the path without searching below it.

mod lookahead;

use self::lookahead::{Lookahead, Sweep};
use super::advice::Insistence;
use super::config::Config;
use super::heuristic::{Directives, Guidance, Hint, random_variable};
use super::lit::{Lit, Values, Var};
use super::options::Sign;
use super::outcome::Statistics;
use super::problem::Problem;
use super::propagate::Propagation;
use super::search::{Search, Status};
use super::trail::Level;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Step {
    Expand,
    Sweep,
}

pub struct Dpll {
    state: Propagation,
    lookahead: Lookahead,
    directives: Option<Directives>,
    guidance: Option<Guidance>,
    /// The ranked variables before this position have a value.
    ranked_start: usize,
    /// For each level, the position of its decision in the decision sequence, which counts flipped choices too.
    positions: Vec<usize>,
    sequence_len: usize,
    step: Step,
    after_conflict: bool,
    sign: Sign,
    phases: Values,
    random_decisions: f64,
    random: fastrand::Rng,
    statistics: Statistics,
}

impl Dpll {
    pub fn new(problem: &Problem, guidance: Option<Guidance>, config: &Config) -> Self {
        let (tuning, seed) = (&config.tuning, config.seed);
        let state = Propagation::new(problem, tuning, &config.halt);
        let var_count = state.assignment.var_count();
        let mut is_probed = problem.is_atom.clone();
        problem
            .directives
            .iter()
            .for_each(|directive| is_probed[directive.target.var()] = true);
        let ring = (1..var_count).map(Var::new).filter(|&var| is_probed[var]);
        Self {
            state,
            lookahead: Lookahead::new(ring.collect(), var_count, tuning.lookahead_product, seed),
            directives: Directives::new(&problem.directives, var_count),
            guidance,
            ranked_start: 0,
            positions: Vec::new(),
            sequence_len: 0,
            step: Step::Expand,
            after_conflict: false,
            sign: config.sign,
            phases: problem.phases.clone(),
            random_decisions: config.random_decisions,
            random: fastrand::Rng::with_seed(seed),
            statistics: Statistics::default(),
        }
    }

    fn advised_literal(&mut self) -> Option<Lit> {
        let (guidance, assignment) = (self.guidance.as_mut()?, &self.state.assignment);
        if let Some(lit) = guidance.choose(self.sequence_len + 1, assignment, &mut self.random) {
            return Some(lit);
        }
        while let Some(&var) = guidance.ranked.get(self.ranked_start) {
            let hint = guidance.hints[var];
            if hint.priority > 0 && assignment.is_open(var.lit(true)) {
                return Some(var.lit(hint.sign.unwrap_or(false)));
            }
            self.ranked_start += 1;
            self.state.work += 1;
        }
        None
    }

    /// The standard heuristic's choice, after a complete sweep.
    fn choose_literal(&mut self) -> Option<Lit> {
        if let Some(directives) = &mut self.directives {
            directives.update(&self.state.assignment, |_, _, _| {});
        }
        let setting = |var| {
            self.directives
                .as_ref()
                .map(|d| d.setting(var))
                .unwrap_or_default()
        };
        let best = self
            .lookahead
            .best(&mut self.state, |var| setting(var).level)?;
        let var = random_variable(
            self.random_decisions,
            &self.state.assignment,
            &mut self.random,
        )
        .unwrap_or(best.var());
        let lit = var.lit(match self.sign {
            Sign::Asp => best.is_positive(),
            Sign::Pos | Sign::Neg => self.phases[var],
            Sign::Rnd => self.random.bool(),
        });
        let advised = self.guidance.as_ref().and_then(|g| g.hints[lit.var()].sign);
        let demanded = setting(lit.var()).sign;
        self.statistics.advised_decisions += u64::from(demanded.is_none() && advised.is_some());
        let lit = demanded.or(advised).map_or(lit, |sign| lit.var().lit(sign));
        self.guidance
            .iter_mut()
            .for_each(|guidance| guidance.note_choice(lit));
        Some(lit)
    }

    fn decide(&mut self, lit: Lit) {
        self.statistics.decisions += 1;
        self.positions
            .truncate(self.state.assignment.level().depth());
        self.sequence_len += 1;
        self.positions.push(self.sequence_len);
        self.state.assignment.decide(lit);
        self.after_conflict = false;
        self.step = Step::Expand;
    }

    fn try_advice(&mut self) -> bool {
        let advised = self.advised_literal();
        self.statistics.advised_decisions += u64::from(advised.is_some());
        advised.map(|lit| self.decide(lit)).is_some()
    }

    fn on_conflict(&mut self) {
        self.statistics.conflicts += 1;
        let level = self.state.assignment.level();
        if let Some(guidance) = self.guidance.as_mut().filter(|_| level > Level::ROOT) {
            let hint = &mut guidance.hints[self.state.assignment.decision(level).var()];
            match guidance.insistence {
                Insistence::Firm => {}
                Insistence::Signs => hint.priority = 0,
                Insistence::Fading => *hint = Hint::default(),
            }
        }
        self.flip();
        self.after_conflict = true;
    }
}

impl Search for Dpll {
    fn search(&mut self, work_limit: u64) -> Status {
        while !self.state.exhausted {
            if self.state.must_pause(work_limit) {
                return Status::Paused;
            }
            if self.step == Step::Expand {
                if self.state.expand().is_err() {
                    self.on_conflict();
                } else if self.state.assignment.is_total() {
                    return Status::of_total(&self.state);
                } else if self.after_conflict || !self.try_advice() {
                    self.lookahead.invalidate();
                    self.step = Step::Sweep;
                }
                continue;
            }
            match self.lookahead.sweep(&mut self.state, work_limit) {
                Sweep::Paused => return Status::Paused,
                Sweep::Conflict => self.on_conflict(),
                Sweep::Complete if self.after_conflict && self.try_advice() => {}
                Sweep::Complete => match self.choose_literal() {
                    Some(lit) => self.decide(lit),
                    None => return Status::of_total(&self.state),
                },
            }
        }
        Status::Exhausted
    }

    fn state(&self) -> &Propagation {
        &self.state
    }

    fn state_mut(&mut self) -> &mut Propagation {
        self.step = Step::Expand;
        &mut self.state
    }

    fn backtrack(&mut self, level: Level) {
        self.state.backtrack(level);
        // What follows is a flip, which takes the place of the decision that was undone.
        self.sequence_len = self
            .positions
            .get(level.depth())
            .copied()
            .unwrap_or(self.sequence_len);
        self.ranked_start = 0;
        self.step = Step::Expand;
        if let Some(directives) = &mut self.directives {
            directives.backtrack(&self.state.assignment);
        }
    }

    fn refute(&mut self, clause: &[Lit]) {
        let levels = clause
            .iter()
            .map(|&lit| self.state.assignment.level_of(lit));
        self.backtrack(levels.max().unwrap_or_default());
        self.on_conflict();
    }

    fn values(&self) -> Values {
        self.state
            .assignment
            .values(self.state.assignment.var_count())
    }

    fn go_alone(&mut self) {
        self.guidance.take_if(|guidance| guidance.is_hedged);
    }

    fn statistics(&self) -> Statistics {
        Statistics {
            propagations: self.state.clauses.propagations,
            probes: self.lookahead.probes,
            work: self.state.work,
            ..self.statistics
        }
    }
}
