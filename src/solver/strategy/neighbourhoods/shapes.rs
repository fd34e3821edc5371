//! Draws a neighbourhood: the guesses that may change.

use std::sync::Arc;

use super::chain::Chain;
use crate::program::groups::Grouping;
use crate::solver::lit::{Key, Lit, Table, Values};
use crate::solver::options::Tuning;
use crate::solver::problem::Problem;
use crate::solver::strategy::pool::Pool;

/// Groupings whose pairs are tried as blocks.
const BLOCK_SIDES: usize = 3;
/// A grouping is a key if no more guesses than this hold in its average group.
const KEY_GROUP: usize = 10;
/// The work that a chain may take for each guess that it is to free.
const CHAIN_WORK: u64 = 20_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Random,
    /// Through the constraints, from costs that are paid.
    FromCost,
    /// The same from the costs of a core.
    FromCore,
    /// Some groups of one grouping, such as a few nurses.
    Groups(usize),
    /// Groups that follow each other, such as three days.
    Window(usize),
    /// What groups of two groupings have in common.
    Block(usize, usize),
}

// The identifiers of shapes in policies. The last three go on with the names of groupings.
const RANDOM: &str = "random";
const FROM_COST: &str = "from-cost";
const FROM_CORE: &str = "from-core";
const GROUPS: &str = "groups:";
const WINDOW: &str = "window:";
const BLOCK: &str = "block:";

pub fn is_shape(id: &str) -> bool {
    [RANDOM, FROM_COST, FROM_CORE].contains(&id)
        || [GROUPS, WINDOW, BLOCK]
            .iter()
            .any(|start| id.starts_with(start))
}

pub struct Shapes {
    problem: Arc<Problem>,
    /// The literals of `Problem::guesses`.
    pub guesses: Vec<Lit>,
    groupings: Vec<Grouping>,
    /// A grouping whose groups are single things, such as the steps of one patient's visit.
    pub key: Option<usize>,
    /// The positions of the guesses that hold, and the costly literals that do.
    pub chosen: Vec<usize>,
    paid: Vec<Lit>,
    is_chosen: Table<Lit, bool>,
    chain: Option<Chain>,
    random: fastrand::Rng,
    pub work: u64,
}

impl Shapes {
    pub fn new(
        problem: &Arc<Problem>,
        groupings: Vec<Grouping>,
        values: &Values,
        tuning: &Tuning,
        seed: u64,
    ) -> Self {
        let mut shapes = Self {
            guesses: problem
                .guesses
                .iter()
                .map(|atom| problem.lit(atom.positive()))
                .collect(),
            work: 50 * (problem.guesses.len() * groupings.len()) as u64,
            groupings,
            key: None,
            chosen: Vec::new(),
            paid: Vec::new(),
            is_chosen: Table::new(problem.var_count(), false),
            chain: tuning.lns_constraints.then(|| Chain::new(problem)),
            random: fastrand::Rng::with_seed(seed),
            problem: Arc::clone(problem),
        };
        shapes.centre_on(values);
        let spread = |grouping: &Grouping| {
            let mut groups: Vec<_> = shapes
                .chosen
                .iter()
                .filter_map(|&guess| grouping.group(guess))
                .collect();
            let members = groups.len();
            groups.sort_unstable();
            groups.dedup();
            (members, groups.len())
        };
        let keys = shapes
            .groupings
            .iter()
            .map(spread)
            .enumerate()
            .max_by_key(|&(_, spread)| spread);
        let is_key = |&(_, (members, groups)): &(usize, (usize, usize))| {
            (groups + groups / 2 + 1..=KEY_GROUP * groups).contains(&members)
        };
        shapes.key = keys.filter(is_key).map(|(index, _)| index);
        shapes
    }

    /// Each with its identifier.
    pub fn all(&self) -> Vec<(Shape, String)> {
        let mut shapes = vec![(Shape::Random, RANDOM.to_owned())];
        if self.chain.is_some() {
            shapes.push((Shape::FromCost, FROM_COST.to_owned()));
            shapes.push((Shape::FromCore, FROM_CORE.to_owned()));
        }
        for (
            index,
            Grouping {
                name, is_ordered, ..
            },
        ) in self.groupings.iter().enumerate()
        {
            shapes.push((Shape::Groups(index), format!("{GROUPS}{name}")));
            shapes.extend(is_ordered.then(|| (Shape::Window(index), format!("{WINDOW}{name}"))));
            for other in (0..index).filter(|_| index < BLOCK_SIDES) {
                let side = &self.groupings[other].name;
                shapes.push((
                    Shape::Block(other, index),
                    format!("{BLOCK}{}+{}", name.min(side), name.max(side)),
                ));
            }
        }
        shapes
    }

    /// Neighbourhoods are now those of `values`.
    pub fn centre_on(&mut self, values: &Values) {
        self.chosen
            .iter()
            .for_each(|&guess| self.is_chosen[self.guesses[guess]] = false);
        let holds =
            |&guess: &usize| values.holds(self.guesses[guess]) && self.guesses[guess] != Lit::TRUE;
        self.chosen = (0..self.guesses.len()).filter(holds).collect();
        self.chosen
            .iter()
            .for_each(|&guess| self.is_chosen[self.guesses[guess]] = true);
        self.paid = self
            .problem
            .objective
            .costs()
            .map(|cost| cost.lit)
            .filter(|&lit| values.holds(lit))
            .collect();
        self.work += (self.guesses.len() + self.problem.objective.levels.total()) as u64 / 2;
    }

    /// For each guess, whether it is free. About `size` of those that hold are.
    pub fn draw(&mut self, shape: Shape, size: usize, values: &Values, pool: &Pool) -> Vec<bool> {
        self.work += self.guesses.len() as u64;
        let anchor = self.random.choice(&self.chosen).copied().unwrap_or(0);
        let sides = match shape {
            Shape::Random => Vec::new(),
            Shape::FromCost => return self.grow(Vec::new(), size, values),
            Shape::FromCore => {
                let bounds = pool.bounds();
                let core = self
                    .random
                    .choice(&bounds.cores)
                    .cloned()
                    .unwrap_or_default();
                drop(bounds);
                return self.grow(core, size, values);
            }
            Shape::Groups(index) => vec![(index, self.rank(index, false, anchor))],
            Shape::Window(index) => vec![(index, self.rank(index, true, anchor))],
            Shape::Block(first, second) => [first, second]
                .map(|index| {
                    let is_window = self.groupings[index].is_ordered && self.random.bool();
                    (index, self.rank(index, is_window, anchor))
                })
                .to_vec(),
        };
        let scores = (0..self.guesses.len()).map(|guess| {
            let ranks = sides.iter().map(|(index, ranks)| {
                self.groupings[*index]
                    .group(guess)
                    .map_or(u32::MAX, |group| ranks[group])
            });
            u64::from(ranks.max().unwrap_or(0)) << 32 | u64::from(self.random.u32(..))
        });
        let scores: Vec<_> = scores.collect();
        let mut own: Vec<_> = self.chosen.iter().map(|&guess| scores[guess]).collect();
        let threshold = if size < own.len() {
            *own.select_nth_unstable(size).1
        } else {
            u64::MAX
        };
        scores.iter().map(|&score| score < threshold).collect()
    }

    /// For each group how late it is freed, on one scale for all groupings. That of the guess `anchor` is first.
    fn rank(&mut self, index: usize, is_window: bool, anchor: usize) -> Vec<u32> {
        let grouping = &self.groupings[index];
        let (count, unit) = (grouping.count, u32::MAX / (2 * grouping.count as u32 + 1));
        let centre = grouping
            .group(anchor)
            .unwrap_or_else(|| self.random.usize(..count));
        let is_later_first = self.random.bool();
        let rank = |group: usize| match is_window {
            _ if group == centre => 0,
            true => {
                (2 * group.abs_diff(centre) as u32 - u32::from((group > centre) == is_later_first))
                    * unit
            }
            false => self.random.u32(1..u32::MAX / 2),
        };
        (0..count).map(rank).collect()
    }

    /// Starts a chain by undoing each of `costs`, and then others, until it is large enough.
    fn grow(&mut self, costs: Vec<Lit>, size: usize, values: &Values) -> Vec<bool> {
        let Some(chain) = &mut self.chain else {
            return vec![true; self.guesses.len()];
        };
        chain.start(values);
        costs.iter().take(size).for_each(|&cost| chain.flip(!cost));
        let (mut freed, work_limit) = (
            0,
            chain.work + (CHAIN_WORK * size as u64).min(10 * values.len() as u64 + CHAIN_WORK),
        );
        while freed < size && chain.work < work_limit {
            match chain.follow(&self.problem, &mut self.random) {
                Some(lit) => freed += usize::from(self.is_chosen[!lit]),
                None => {
                    chain.work += 100;
                    self.random
                        .choice(&self.paid)
                        .into_iter()
                        .for_each(|&cost| chain.flip(!cost));
                }
            }
        }
        self.work += std::mem::take(&mut chain.work) + values.len() as u64 / 16;
        let mut is_free: Vec<_> = self
            .guesses
            .iter()
            .map(|lit| chain.is_flipped[lit.var()])
            .collect();
        // Flips that still wait to be followed are free too, and can be far too many.
        let mut own: Vec<_> = self
            .chosen
            .iter()
            .copied()
            .filter(|&guess| is_free[guess])
            .collect();
        self.random.shuffle(&mut own);
        own.iter()
            .skip(2 * size)
            .for_each(|&guess| is_free[guess] = false);
        for _ in own.len()..size {
            self.random
                .choice(&self.chosen)
                .into_iter()
                .for_each(|&guess| is_free[guess] = true);
        }
        is_free
    }

    /// Frees the whole group of each free guess that holds.
    pub fn widen(&self, grouping: usize, is_free: &mut [bool]) {
        let grouping = &self.groupings[grouping];
        let mut is_touched = vec![false; grouping.count];
        let free = self.chosen.iter().filter(|&&guess| is_free[guess]);
        free.filter_map(|&guess| grouping.group(guess))
            .for_each(|group| is_touched[group] = true);
        for (guess, is_free) in is_free.iter_mut().enumerate() {
            *is_free |= grouping.group(guess).is_some_and(|group| is_touched[group]);
        }
    }

    /// Frees the guesses that would keep a free one true, as a lecture's room does its hour.
    pub fn free_dependents(&mut self, values: &Values, is_free: &mut [bool]) {
        let mut is_reached = vec![false; values.len()];
        let mut queue: Vec<_> = self
            .chosen
            .iter()
            .filter(|&&guess| is_free[guess])
            .map(|&guess| !self.guesses[guess])
            .collect();
        while let Some(lit) = queue.pop() {
            let implied = self.problem.constraints.implications.find(lit.index());
            self.work += 1 + implied.len() as u64 / 4;
            for &other in implied.iter().filter(|&&other| !values.holds(other)) {
                queue.extend(
                    (!std::mem::replace(&mut is_reached[other.var().index()], true))
                        .then_some(other),
                );
            }
        }
        self.chosen
            .iter()
            .for_each(|&guess| is_free[guess] |= is_reached[self.guesses[guess].var().index()]);
    }
}
