//! The smaller program that streamliners on facts leave. Its answers are answers of the whole one, and come far sooner.

use std::collections::BTreeSet;

use super::worker::cancellable;
use super::{GroundOptions, Grounded, Job, Names, Start, start};
use crate::augment::narrow;
use crate::grounder::Cancel;
use crate::source::{Dialect, Source, StatementKind, Term};

pub struct Narrowed {
    source: Source,
    /// The most levels of costs that the whole program can have.
    pub levels: usize,
}

impl Narrowed {
    /// `source` is not parsed yet. Whatever is wrong with it, the whole program is left to tell.
    pub fn of(source: &Source, options: &GroundOptions, cancel: Cancel<'_>) -> Option<Self> {
        let (source, options) = options
            .has_streamliners()
            .then(|| (source.clone(), options.clone()))?;
        let narrowed = cancellable(cancel, move |_| {
            let (mut job, grounder) = Job::with_grounder(source, &options)?;
            // A script may count its calls, and what is ground already cannot be narrowed.
            let is_fixed = job
                .source
                .has(|kind| matches!(kind, StatementKind::Script { .. }))
                || !job.source.ground.is_empty();
            if is_fixed || job.source.is_incremental() || job.source.dialect != Dialect::Gringo {
                return Ok(None);
            }
            job.adapt(&grounder)?;
            let narrowed = job
                .guards
                .as_ref()
                .and_then(|guards| narrow(&job.source, guards, &job.undecided));
            Ok(narrowed
                .zip(levels(&job.source))
                .map(|(source, levels)| Self { source, levels }))
        });
        narrowed.ok()?
    }

    /// `None` if it fails, or lacks a level, so that its costs would not line up with those of the whole program.
    pub fn ground(
        self,
        options: &GroundOptions,
        names: Names,
        cancel: Cancel<'_>,
    ) -> Option<Grounded> {
        let Start::Whole(grounded) = start(self.source, options, names, cancel).ok()? else {
            return None;
        };
        let priorities =
            BTreeSet::from_iter(grounded.program.minimize.iter().map(|it| it.priority));
        (priorities.len() == self.levels).then_some(*grounded)
    }
}

/// `None` if a priority is not written out.
fn levels(source: &Source) -> Option<usize> {
    let costs = source
        .statements()
        .flat_map(|(_, statement)| match &statement.kind {
            StatementKind::Weak { cost, .. } => vec![cost],
            StatementKind::Optimize { elements, .. } => elements.iter().map(|it| &it.0).collect(),
            _ => Vec::new(),
        });
    let priorities =
        BTreeSet::from_iter(costs.map(|cost| cost.priority.clone().unwrap_or(Term::Number(0))));
    let is_written = |term: &Term| match term {
        Term::Unary(_, operand) => matches!(**operand, Term::Number(_)),
        Term::Function(constant) => constant.pool.is_empty(),
        _ => matches!(term, Term::Number(_)),
    };
    priorities
        .iter()
        .all(is_written)
        .then_some(priorities.len())
}
