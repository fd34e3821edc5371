//! Which strategies take part in a search, and with what shares.

use std::sync::Arc;

use super::turns::{Schedule, Task};
use crate::program::Program;
use crate::program::groups::groupings;
use crate::solver::advice::Advisor;
use crate::solver::config::Config;
use crate::solver::demands::Demands;
use crate::solver::engine::Checked;
use crate::solver::engines::Engines;
use crate::solver::halt::Halt;
use crate::solver::heuristic::Guidance;
use crate::solver::options::{Engine, OptStrategy, Options, Reasoning, Style};
use crate::solver::outcome::Statistics;
use crate::solver::strategy::{
    BranchAndBound, Cores, Goal, LookaheadSearch, Neighbourhoods, Pruned, Relaxation, Solver,
    Streamlined,
};

/// The share of the search that finds a first answer and proves the last, beside a strategy that was asked for.
const BACKUP_SHARE: f64 = 0.03;

#[derive(Clone)]
pub struct Portfolio<'a> {
    pub program: &'a Program,
    pub demands: Arc<Demands>,
    /// Where searches take their engines from, if they are to last beyond the call.
    pub engines: Option<&'a Engines>,
    pub options: &'a Options,
    pub halt: &'a Halt,
    pub seed: u64,
    pub load: u64,
    /// Whether the engine that finds a model goes on to find the others.
    pub enumerates: bool,
}

impl<'a> Portfolio<'a> {
    /// A search's place in the list is also that of its engine in `engines`.
    pub fn tasks(&self, goal: Goal, advisor: Option<Box<dyn Advisor>>) -> Vec<Task<'a>> {
        let options = self.options;
        let is_auto = (options.engine, options.opt_strategy) == (Engine::Cdcl, OptStrategy::Auto);
        let mut tasks = self.unrestricted(goal, advisor, options.threads);
        // The relaxation starts afresh in each call, and gives no core.
        let is_query = goal == Goal::Model && self.engines.is_some();
        if is_auto
            && !is_query
            && goal != Goal::LowerBound
            && options.tuning.lp_share > 0.0
            && Relaxation::can_prove(&self.demands.problem, goal)
        {
            tasks.push(self.relaxation());
        }
        // A restricted search has no engine that could go on to the other answers.
        if self.enumerates || options.reasoning == Reasoning::Minimal {
            return tasks;
        }
        if !self.demands.guards.is_empty() && options.tuning.restrict {
            tasks.push(self.streamlined(goal));
        }
        if goal == Goal::Optimum
            && is_auto
            && options.tuning.prune_share > 0.0
            && !self.demands.problem.objective.choices.is_empty()
        {
            tasks.push(self.pruned());
        }
        tasks
    }

    fn unrestricted(
        &self,
        goal: Goal,
        advisor: Option<Box<dyn Advisor>>,
        threads: usize,
    ) -> Vec<Task<'a>> {
        let (options, tuning) = (self.options, &self.options.tuning);
        if goal == Goal::LowerBound {
            return vec![self.cores(1.0, 0, true)];
        }
        let strategy = if goal == Goal::Optimum && options.engine == Engine::Cdcl {
            options.opt_strategy
        } else {
            OptStrategy::Bb
        };
        let share = match strategy {
            OptStrategy::Auto => tuning.bb_share,
            OptStrategy::Bb => 1.0,
            OptStrategy::Usc | OptStrategy::Lns => BACKUP_SHARE,
        };
        let is_hedged = advisor.as_ref().is_some_and(|advisor| advisor.hedged());
        let is_alone = strategy == OptStrategy::Bb && !is_hedged && threads <= 1;
        let style = if strategy == OptStrategy::Bb && threads > 1 && options.style == Style::Mixed {
            Style::Focused
        } else {
            options.style
        };
        let config = Config {
            shares: !is_alone,
            style,
            ..self.config(0)
        };
        let mut tasks = match advisor {
            Some(advisor) if is_hedged => {
                let lead = advisor.lead().max(self.load).max(tuning.slice);
                let advised = self.search(
                    0,
                    share * tuning.advice_share,
                    config.clone(),
                    Some(advisor),
                );
                vec![
                    advised.with_opening(lead),
                    self.search(1, share, config, None),
                ]
            }
            advisor => vec![self.search(0, share, config, advisor)],
        };
        if matches!(strategy, OptStrategy::Auto | OptStrategy::Usc) {
            tasks.push(
                self.cores(tuning.usc_share, 0, false)
                    .after_answer_or(self.load / 2),
            );
        }
        if matches!(strategy, OptStrategy::Auto | OptStrategy::Lns) {
            tasks.push(self.neighbourhoods(0));
        }
        for number in tasks.len()..threads {
            let style = [Style::Focused, Style::Stable, Style::Mixed][number % 3];
            tasks.push(match strategy {
                OptStrategy::Usc => self.cores(tuning.usc_share, number, false),
                OptStrategy::Lns => self.neighbourhoods(number),
                OptStrategy::Auto if number % 2 == 1 => self.neighbourhoods(number),
                _ => self.search(
                    number,
                    share,
                    Config {
                        style,
                        ..self.config(number)
                    },
                    None,
                ),
            });
        }
        tasks
    }

    /// Strategies of one kind differ by their `number`.
    fn config(&self, number: usize) -> Config {
        let Options {
            tuning,
            style,
            sign,
            random_decisions,
            ..
        } = *self.options;
        Config {
            tuning,
            style,
            seed: self.seed ^ (number as u64) << 32,
            sign,
            random_decisions,
            halt: self.halt.clone(),
            eliminates: !self.enumerates,
            shares: true,
        }
    }

    fn search(
        &self,
        place: usize,
        share: f64,
        config: Config,
        advisor: Option<Box<dyn Advisor>>,
    ) -> Task<'a> {
        let Self {
            demands,
            engines,
            options,
            ..
        } = self.clone();
        Task::new(
            "bb",
            share,
            Box::new(move |_| {
                let (engine, before) = match engines.filter(|_| options.engine == Engine::Cdcl) {
                    Some(engines) => engines.take(place, &demands, advisor, &config),
                    None => {
                        let problem = demands.imposed();
                        let guidance = advisor.map(|advisor| Guidance::new(advisor, problem));
                        if options.engine == Engine::Dpll {
                            return Some(Box::new(LookaheadSearch::new(
                                problem, guidance, &config,
                            )));
                        }
                        (
                            Checked::cdcl(problem, guidance, &config),
                            Statistics::default(),
                        )
                    }
                };
                Some(Box::new(BranchAndBound::new(
                    engine,
                    before,
                    &options.neighbourhoods,
                )))
            }),
        )
    }

    fn cores(&self, share: f64, number: usize, is_exact: bool) -> Task<'a> {
        let (demands, config) = (Arc::clone(&self.demands), self.config(number));
        let opening = config.tuning.usc_opening;
        Task::new(
            "usc",
            share,
            Box::new(move |_| Some(Box::new(Cores::new(demands.imposed(), &config, is_exact)))),
        )
        .with_opening(opening)
    }

    /// Searches a smaller problem with the same strategies as the whole one.
    fn solver(&self, goal: Goal) -> Solver<'a> {
        let whole = self.clone();
        Box::new(move |problem, seed| {
            let part = Self {
                demands: Arc::new(Demands::new(problem, Vec::new(), &[])),
                engines: None,
                seed: whole.seed.wrapping_add(seed),
                ..whole
            };
            Box::new(Schedule::new(
                part.unrestricted(goal, None, 1),
                &part.options.tuning,
            ))
        })
    }

    fn streamlined(&self, goal: Goal) -> Task<'a> {
        let (demands, solver, config) =
            (Arc::clone(&self.demands), self.solver(goal), self.config(0));
        let (share, lead) = (
            config.tuning.restrict_share,
            self.load.max(config.tuning.stall_work),
        );
        let task = Task::new(
            "restrict",
            share,
            Box::new(move |_| {
                Some(Box::new(Streamlined::new(
                    demands.with_open_guards(),
                    demands.guards.clone(),
                    solver,
                    &config,
                )))
            }),
        );
        task.with_head_start(lead)
    }

    fn relaxation(&self) -> Task<'a> {
        let (demands, config) = (Arc::clone(&self.demands), self.config(0));
        let setup = Relaxation::setup_work(&demands.problem);
        let task = Task::new(
            "lp",
            config.tuning.lp_share,
            Box::new(move |_| Some(Box::new(Relaxation::new(demands.imposed(), &config)))),
        );
        task.after_paying(setup)
    }

    fn pruned(&self) -> Task<'a> {
        let (demands, solver, config) = (
            Arc::clone(&self.demands),
            self.solver(Goal::Optimum),
            self.config(0),
        );
        let task = Task::new(
            "prune",
            config.tuning.prune_share,
            Box::new(move |_| Some(Box::new(Pruned::new(demands.imposed(), solver, &config)))),
        );
        task.after_answer_or(u64::MAX)
    }

    fn neighbourhoods(&self, number: usize) -> Task<'a> {
        let (program, demands, config) =
            (self.program, Arc::clone(&self.demands), self.config(number));
        let known = &self.options.neighbourhoods;
        let task = Task::new(
            "lns",
            config.tuning.lns_share,
            Box::new(move |pool| {
                let problem = demands.imposed();
                let groupings = if config.tuning.lns_names {
                    groupings(program, &problem.guesses)
                } else {
                    Vec::new()
                };
                Some(Box::new(Neighbourhoods::new(
                    problem,
                    groupings,
                    known,
                    pool.best()?,
                    &config,
                )))
            }),
        );
        task.after_answer_or(u64::MAX)
    }
}
