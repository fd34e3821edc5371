//! The training instances, grounded once and kept in memory.

use std::fs;
use std::path::Path;

use super::guesses::guesses;
use super::runner::Runner;
use crate::policy::{Trace, Verdict};
use crate::program::{Atom, Program};
use crate::solver;
use crate::train::Store;

/// What grounding costs, as a multiple of the work of loading its result.
const GROUNDING_LOADS: u64 = 10;
/// Charged for each instance besides: without that much work, learning could make no use of it.
const INSTANCE_WORK: u64 = 10_000_000;
const LEAST_LOADS: u64 = 3;
/// The programs in memory take about a byte for each unit of their loading work.
const MOST_LOAD: u64 = 2_000_000_000;

pub struct Sample {
    pub program: Program,
    pub digest: u128,
    pub load: u64,
    pub guesses: Vec<Atom>,
    /// The verdict, and the decisions of the search without a policy if that found an answer set.
    pub trace: Trace,
    /// The work of the search without a policy, until it ended or was given up.
    pub effort: u64,
    /// Whether that search ended.
    pub is_easy: bool,
}

/// Grounds as many instances as `share` of the budget allows, small files first. Also returns how many failed.
pub fn ground(runner: &Runner<'_>, share: f64) -> (Vec<Sample>, u32) {
    let Runner {
        training, budget, ..
    } = runner;
    let workers = training.workers;
    let mut paths: Vec<_> = training.instances.iter().collect();
    paths.sort_by_cached_key(|path| fs::metadata(path).map_or(0, |file| file.len()));
    let allotment = budget.allot(share);
    let (mut samples, mut failed, mut rest) = (Vec::<Sample>::new(), 0, &paths[..]);
    while !rest.is_empty() && !runner.is_over() {
        let largest = samples.iter().map(|sample| sample.load).max().unwrap_or(0);
        let room = MOST_LOAD.saturating_sub(samples.iter().map(|sample| sample.load).sum());
        let affordable = (allotment.left() / charge(largest)).min(room / largest.max(1)) as usize;
        // Sizes are known only afterwards, so a batch at most doubles what there is.
        let count = if samples.len() < 2 {
            2
        } else {
            affordable.min(samples.len())
        };
        if count == 0 {
            break;
        }
        let batch;
        (batch, rest) = rest.split_at(count.min(rest.len()));
        for sample in workers.map("grounding", batch, |path| Sample::new(runner, path)) {
            budget.spend(sample.as_ref().map_or(0, |sample| charge(sample.load)));
            failed += u32::from(sample.is_none() && !runner.is_over());
            samples.extend(sample);
        }
    }
    let unused = paths.len() - samples.len() - failed as usize;
    if unused > 0 && !(workers.cancel)() {
        let total = paths.len();
        workers.progress.note(&format!("the largest {unused} of {total} instances were left out: the budget or memory would not hold them"));
    }
    (samples, failed)
}

fn charge(load: u64) -> u64 {
    GROUNDING_LOADS * load + INSTANCE_WORK
}

impl Sample {
    /// A lower limit would leave no room for search after loading.
    pub fn least_limit(&self) -> u64 {
        LEAST_LOADS * self.load
    }

    pub fn guess_names(&self) -> impl Iterator<Item = &str> {
        self.guesses
            .iter()
            .filter_map(|&atom| self.program.names.get(atom))
    }

    fn new(runner: &Runner<'_>, path: &Path) -> Option<Self> {
        let program = (runner.training.ground)(path, &|| runner.is_over())?;
        if let Err(refusal) = solver::admit(&program) {
            runner.training.note_refusal(path, refusal);
            return None;
        }
        Some(Self {
            digest: Store::digest(&program),
            load: solver::load_work(&program),
            guesses: guesses(&program),
            trace: Trace::new(&program, runner.engine, Verdict::Unknown, &[]),
            effort: 0,
            is_easy: false,
            program,
        })
    }
}
