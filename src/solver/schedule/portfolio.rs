//! Which strategies take part in a search, and with what shares.

use super::turns::Task;
use crate::program::Program;
use crate::program::groups::groupings;
use crate::solver::advice::Advisor;
use crate::solver::cdcl::Cdcl;
use crate::solver::config::Config;
use crate::solver::demands::Demands;
use crate::solver::engine::Checked;
use crate::solver::engines::Engines;
use crate::solver::halt::Halt;
use crate::solver::heuristic::Guidance;
use crate::solver::options::{Engine, OptStrategy, Options, Style};
use crate::solver::outcome::Statistics;
use crate::solver::strategy::{BranchAndBound, Cores, Goal, LookaheadSearch, Neighbourhoods};

/// The share of the search that finds a first answer and proves the last, beside a strategy that was asked for.
const BACKUP_SHARE: f64 = 0.03;

#[derive(Clone, Copy)]
pub struct Portfolio<'a> {
    pub program: &'a Program,
    pub demands: &'a Demands,
    /// Where searches take their engines from, if they are to last beyond the call.
    pub engines: Option<&'a Engines>,
    pub options: &'a Options,
    pub halt: &'a Halt,
    pub load: u64,
    /// Whether the engine that finds a model goes on to find the others.
    pub enumerates: bool,
}

impl<'a> Portfolio<'a> {
    /// A search's place in the list is also that of its engine in `engines`.
    pub fn tasks(&self, goal: Goal, advisor: Option<Box<dyn Advisor>>) -> Vec<Task<'a>> {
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
        let is_alone = strategy == OptStrategy::Bb && !is_hedged && options.threads <= 1;
        let style = if strategy == OptStrategy::Bb
            && options.threads > 1
            && options.style == Style::Mixed
        {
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
        for number in tasks.len()..options.threads {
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
            seed,
            sign,
            random_decisions,
            ..
        } = *self.options;
        Config {
            tuning,
            style,
            seed: seed ^ (number as u64) << 32,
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
        } = *self;
        Task::new(
            "bb",
            share,
            Box::new(move |_| {
                let (engine, before) = match engines.filter(|_| options.engine == Engine::Cdcl) {
                    Some(engines) => engines.take(place, demands, advisor, &config),
                    None => {
                        let problem = demands.restricted();
                        let guidance = advisor.map(|advisor| Guidance::new(advisor, problem));
                        if options.engine == Engine::Dpll {
                            return Some(Box::new(LookaheadSearch::new(
                                problem, guidance, &config,
                            )));
                        }
                        (
                            Checked::new(Cdcl::new(problem, guidance, &config), problem, &config),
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
        let (demands, config) = (self.demands, self.config(number));
        let opening = config.tuning.usc_opening;
        Task::new(
            "usc",
            share,
            Box::new(move |_| {
                Some(Box::new(Cores::new(
                    demands.restricted(),
                    &config,
                    is_exact,
                )))
            }),
        )
        .with_opening(opening)
    }

    fn neighbourhoods(&self, number: usize) -> Task<'a> {
        let (program, demands, config) = (self.program, self.demands, self.config(number));
        let known = &self.options.neighbourhoods;
        let task = Task::new(
            "lns",
            config.tuning.lns_share,
            Box::new(move |pool| {
                let problem = demands.restricted();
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
