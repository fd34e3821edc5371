//! Draws a neighbourhood: the guesses that may change.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::chain::Chain;
use crate::program::graph::Lists;
use crate::program::groups::Grouping;
use crate::solver::lit::{Key, Lit, Table, Values, Var};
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
    /// For each grouping, the positions of the guesses in each group.
    members: Vec<Lists<u32>>,
    /// A grouping whose groups are single things, such as the steps of one patient's visit.
    key: Option<usize>,
    /// How many guesses held when it was last looked for.
    keyed_at: usize,
    /// The positions of the guesses that hold, and the costly literals that do.
    pub chosen: Vec<usize>,
    paid: Vec<Lit>,
    /// Of each literal among the guesses.
    positions: Table<Lit, Option<u32>>,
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
            members: groupings.iter().map(Grouping::members).collect(),
            groupings,
            key: None,
            keyed_at: 0,
            chosen: Vec::new(),
            paid: Vec::new(),
            positions: Table::new(problem.var_count(), None),
            chain: tuning.lns_constraints.then(|| Chain::new(problem)),
            random: fastrand::Rng::with_seed(seed),
            problem: Arc::clone(problem),
        };
        for (position, &guess) in (0..).zip(&shapes.guesses) {
            shapes.positions[guess] = Some(position);
        }
        shapes.centre_on(values);
        shapes
    }

    fn find_key(&mut self) {
        self.keyed_at = self.chosen.len();
        let spread = |grouping: &Grouping| {
            let mut groups: Vec<_> = self
                .chosen
                .iter()
                .filter_map(|&guess| grouping.group(guess))
                .collect();
            let members = groups.len();
            groups.sort_unstable();
            groups.dedup();
            (members, groups.len())
        };
        let keys = self
            .groupings
            .iter()
            .map(spread)
            .enumerate()
            .max_by_key(|&(_, spread)| spread);
        let is_key = |&(_, (members, groups)): &(usize, (usize, usize))| {
            (groups + groups / 2 + 1..=KEY_GROUP * groups).contains(&members)
        };
        self.key = keys.filter(is_key).map(|(index, _)| index);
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
        let holds =
            |&guess: &usize| values.holds(self.guesses[guess]) && self.guesses[guess] != Lit::TRUE;
        self.chosen = (0..self.guesses.len()).filter(holds).collect();
        // The first answers may be all but empty.
        if self.chosen.len() > 2 * self.keyed_at {
            self.find_key();
        }
        self.chain
            .iter_mut()
            .for_each(|chain| chain.centre_on(values));
        self.paid = self
            .problem
            .objective
            .costs()
            .map(|cost| cost.lit)
            .filter(|&lit| values.holds(lit))
            .collect();
        self.work += (self.guesses.len() + self.problem.objective.levels.total()) as u64 / 2;
    }

    /// The guesses that are free: about `size` of those that hold and, if `keeps_false`, the others around them.
    /// If it `widens`, whole groups of the key are.
    pub fn draw(
        &mut self,
        shape: Shape,
        widens: bool,
        size: usize,
        keeps_false: bool,
        values: &Values,
        pool: &Pool,
    ) -> Vec<Var> {
        let mut free = self.pick(shape, size, keeps_false, pool);
        if let Some(index) = self.key.filter(|_| widens) {
            // A chain gives the negation of a guess that it has made true.
            let held = free.iter().filter(|&&lit| values.holds(lit));
            let held = held.filter_map(|&lit| self.positions[lit].or(self.positions[!lit]));
            let mut groups = Vec::from_iter(
                held.filter_map(|guess| self.groupings[index].group(guess as usize)),
            );
            groups.sort_unstable();
            groups.dedup();
            let members = groups
                .iter()
                .flat_map(|&group| self.members[index].get(group));
            free.extend(members.map(|&guess| self.guesses[guess as usize]));
        }
        self.free_dependents(values, &mut free);
        self.work += 2 * free.len() as u64;
        free.into_iter().map(Lit::var).collect()
    }

    fn pick(&mut self, shape: Shape, size: usize, keeps_false: bool, pool: &Pool) -> Vec<Lit> {
        let anchor = self.random.choice(&self.chosen).copied().unwrap_or(0);
        let sides = match shape {
            Shape::FromCost => return self.grow(Vec::new(), size),
            Shape::FromCore => {
                let core = self.random.choice(&pool.bounds().cores).cloned();
                return self.grow(core.unwrap_or_default(), size);
            }
            _ if size >= self.chosen.len() => return self.guesses.clone(),
            Shape::Random if keeps_false => {
                let count = size * self.guesses.len() / self.chosen.len();
                return (0..count)
                    .map(|_| self.guesses[self.random.usize(..self.guesses.len())])
                    .collect();
            }
            Shape::Random => return self.at_random(size).collect(),
            Shape::Groups(index) => vec![(index, self.rank(index, false, anchor))],
            Shape::Window(index) => vec![(index, self.rank(index, true, anchor))],
            Shape::Block(first, second) => [first, second]
                .map(|index| {
                    let is_window = self.groupings[index].is_ordered && self.random.bool();
                    (index, self.rank(index, is_window, anchor))
                })
                .to_vec(),
        };
        let salt = self.random.u64(..) | 1;
        let score = |guess: usize| {
            let ranks = sides.iter().map(|(index, ranks)| {
                self.groupings[*index]
                    .group(guess)
                    .map_or(u32::MAX, |group| ranks[group])
            });
            u64::from(ranks.max().unwrap_or(0)) << 32 | salt.wrapping_mul(guess as u64) >> 32
        };
        let mut own: Vec<_> = self
            .chosen
            .iter()
            .map(|&guess| (score(guess), guess))
            .collect();
        let (free, &mut (threshold, _), _) = own.select_nth_unstable(size);
        let mut free = Vec::from_iter(free.iter().map(|it| self.guesses[it.1]));
        let (index, ranks) = &sides[0];
        self.work += (2 * self.chosen.len() + ranks.len()) as u64;
        for (members, &rank) in self.members[*index].iter().zip(ranks) {
            if keeps_false && u64::from(rank) << 32 < threshold {
                self.work += members.len() as u64;
                let within = members
                    .iter()
                    .filter(|&&guess| score(guess as usize) < threshold);
                free.extend(within.map(|&guess| self.guesses[guess as usize]));
            }
        }
        free
    }

    /// Some of the guesses that hold.
    fn at_random(&mut self, count: usize) -> impl Iterator<Item = Lit> {
        (0..count).filter_map(|_| Some(self.guesses[*self.random.choice(&self.chosen)?]))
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
    fn grow(&mut self, costs: Vec<Lit>, size: usize) -> Vec<Lit> {
        let Some(chain) = &mut self.chain else {
            return Vec::new();
        };
        chain.restart();
        costs.iter().take(size).for_each(|&cost| chain.flip(!cost));
        let (mut freed, work_limit) = (
            0,
            chain.work
                + (CHAIN_WORK * size as u64).min(10 * self.problem.var_count() as u64 + CHAIN_WORK),
        );
        while freed < size && chain.work < work_limit {
            match chain.follow(&self.problem, &mut self.random) {
                Some(lit) => freed += usize::from(self.positions[!lit].is_some()),
                None => {
                    chain.work += 100;
                    self.random
                        .choice(&self.paid)
                        .into_iter()
                        .for_each(|&cost| chain.flip(!cost));
                }
            }
        }
        self.work += std::mem::take(&mut chain.work) + chain.flipped.len() as u64;
        let undone = chain.flipped.iter().map(|&lit| !lit);
        let (mut own, others): (Vec<_>, Vec<_>) =
            undone.partition(|&lit| self.positions[lit].is_some());
        // Flips that still wait to be followed are free too, and can be far too many.
        self.random.shuffle(&mut own);
        own.truncate(2 * size);
        own.extend(self.at_random(size.saturating_sub(own.len())));
        [own, others].concat()
    }

    /// Frees the guesses that would keep a free one true, as a lecture's room does its hour.
    fn free_dependents(&mut self, values: &Values, free: &mut Vec<Lit>) {
        let held = free
            .iter()
            .filter(|&&lit| values.holds(lit) && self.positions[lit].is_some());
        let (mut queue, mut reached) =
            (Vec::from_iter(held.map(|&lit| !lit)), FxHashSet::default());
        while let Some(lit) = queue.pop() {
            let implied = self.problem.constraints.implications.find(lit.index());
            self.work += 4 + implied.len() as u64 / 4;
            for &other in implied {
                if !values.holds(other) && reached.insert(other) {
                    queue.push(other);
                    free.extend(self.positions[!other].map(|_| !other));
                }
            }
        }
    }
}
