//! The engines of a live solver between two calls, or what they have learned.

use std::collections::BTreeMap;
use std::sync::Mutex;

use super::advice::Advisor;
use super::cdcl::{Cdcl, Learned};
use super::config::Config;
use super::demands::Demands;
use super::engine::Checked;
use super::heuristic::Guidance;
use super::lit::Lit;
use super::outcome::Statistics;
use super::search::Search;
use crate::locking::lock;

enum Kept {
    Engine(Box<Checked<Cdcl>>),
    Learned(Box<Learned>),
}

impl Kept {
    fn into_learned(self) -> Option<Learned> {
        match self {
            Self::Engine(engine) => engine.search.into_learned(),
            Self::Learned(learned) => Some(*learned),
        }
    }
}

/// By the place of their search in the portfolio.
#[derive(Default)]
pub struct Engines(Mutex<BTreeMap<usize, Kept>>);

impl Engines {
    /// A general engine under the call's assumptions, and what it had counted in earlier calls.
    pub fn take(
        &self,
        place: usize,
        demands: &Demands,
        advisor: Option<Box<dyn Advisor>>,
        config: &Config,
    ) -> (Box<Checked<Cdcl>>, Statistics) {
        let Demands {
            problem,
            assumptions,
            ..
        } = demands;
        let kept = lock(&self.0).remove(&place);
        let (mut engine, before) = match kept {
            Some(Kept::Engine(engine))
                if advisor.is_none() && engine.search.suits(problem, config, assumptions) =>
            {
                let before = engine.search.statistics();
                (engine, before)
            }
            kept => {
                let learned = kept.and_then(Kept::into_learned);
                let before = learned
                    .as_ref()
                    .map(|learned| learned.statistics)
                    .unwrap_or_default();
                let guidance = advisor.map(|advisor| Guidance::new(advisor, problem));
                let mut search = Cdcl::new(problem, guidance, config);
                search.inherit(learned);
                (Checked::new(search, problem, config), before)
            }
        };
        engine.search.begin(assumptions);
        (engine, before)
    }

    pub fn put_back(&self, place: usize, engine: Box<Checked<Cdcl>>) {
        let kept = match engine.search.is_general() && !engine.config.halt.is_raised() {
            true => Some(Kept::Engine(engine)),
            false => engine
                .search
                .into_learned()
                .map(Box::new)
                .map(Kept::Learned),
        };
        lock(&self.0).extend(kept.map(|kept| (place, kept)));
    }

    /// Keeps only what they have learned, so that the problem can grow without being copied.
    pub fn dismantle(&self) {
        let mut all = lock(&self.0);
        let learned = std::mem::take(&mut *all).into_iter();
        all.extend(learned.filter_map(|(place, kept)| {
            Some((place, Kept::Learned(Box::new(kept.into_learned()?))))
        }));
    }

    /// Whether `lit` is known to follow from the problem.
    pub fn entail(&self, lit: Lit) -> bool {
        lock(&self.0).values().any(|kept| match kept {
            Kept::Engine(engine) if lit == Lit::FALSE => engine.search.is_exhausted(),
            Kept::Engine(engine) => engine.search.is_fact(lit),
            Kept::Learned(learned) => learned.has_fact(lit),
        })
    }
}
