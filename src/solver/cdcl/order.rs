//! The order of decisions: by tier, and within a tier by activity in recent conflicts (VSIDS).

use crate::solver::core::Assignment;
use crate::solver::lit::{Table, Var};

const ABSENT: u32 = u32::MAX;
const RESCALE_ABOVE: f64 = 1e100;

/// The key is repeated in the heap, so that sifting reads one array.
#[derive(Clone, Copy, Debug)]
struct Entry {
    activity: f64,
    tier: i32,
    var: Var,
}

impl Entry {
    #[inline(always)]
    fn precedes(&self, other: &Self) -> bool {
        (self.tier > other.tier) | ((self.tier == other.tier) & (self.activity > other.activity))
    }
}

#[derive(Clone, Copy, Debug)]
struct Slot {
    activity: f64,
    tier: i32,
    position: u32,
}

/// A binary heap that holds at least the open variables.
#[derive(Debug)]
pub struct Order {
    heap: Vec<Entry>,
    slots: Table<Var, Slot>,
    increment: f64,
}

impl Order {
    pub fn new(activities: &[f64]) -> Self {
        let slot = Slot {
            activity: 0.0,
            tier: 0,
            position: ABSENT,
        };
        let mut order = Self {
            heap: Vec::with_capacity(activities.len()),
            slots: Table::new(activities.len(), slot),
            increment: 1.0,
        };
        for (index, &activity) in activities.iter().enumerate() {
            order.slots[Var::new(index)].activity = activity;
            order.insert(Var::new(index));
        }
        order
    }

    #[inline]
    pub fn insert(&mut self, var: Var) {
        if self.slots[var].position == ABSENT {
            let entry = self.entry(var);
            self.heap.push(entry);
            self.sift_up(self.heap.len() - 1, entry);
        }
    }

    /// The first open variable.
    pub fn first(&mut self, assignment: &Assignment, work: &mut u64) -> Option<Var> {
        loop {
            let var = self.heap.first()?.var;
            if assignment.is_open(var.lit(true)) {
                return Some(var);
            }
            *work += 6;
            self.slots[var].position = ABSENT;
            let last = self.heap.pop()?;
            if !self.heap.is_empty() {
                self.sift_down(0, last);
            }
        }
    }

    pub fn precedes(&self, first: Var, second: Var) -> bool {
        self.entry(first).precedes(&self.entry(second))
    }

    pub fn tier(&self, var: Var) -> i32 {
        self.slots[var].tier
    }

    pub fn set_tier(&mut self, var: Var, tier: i32) {
        self.slots[var].tier = tier;
        self.reposition(var);
    }

    /// Adds `amount` conflicts' worth of activity.
    #[inline]
    pub fn bump(&mut self, var: Var, amount: f64) {
        self.slots[var].activity += amount * self.increment;
        let position = self.slots[var].position;
        if amount < 0.0 {
            self.reposition(var);
        } else if position != ABSENT {
            self.sift_up(position as usize, self.entry(var));
        }
    }

    /// Makes later bumps count for more.
    pub fn decay(&mut self, factor: f64) {
        self.increment /= factor;
        if self.increment > RESCALE_ABOVE {
            let slots = self.slots.iter_mut().map(|slot| &mut slot.activity);
            let entries = self.heap.iter_mut().map(|entry| &mut entry.activity);
            slots.chain(entries).for_each(|a| *a /= RESCALE_ABOVE);
            self.increment /= RESCALE_ABOVE;
        }
    }

    #[inline(always)]
    fn entry(&self, var: Var) -> Entry {
        let Slot { activity, tier, .. } = self.slots[var];
        Entry {
            activity,
            tier,
            var,
        }
    }

    fn reposition(&mut self, var: Var) {
        if self.slots[var].position != ABSENT {
            self.sift_up(self.slots[var].position as usize, self.entry(var));
            self.sift_down(self.slots[var].position as usize, self.entry(var));
        }
    }

    #[inline(always)]
    fn place(&mut self, position: usize, entry: Entry) {
        self.heap[position] = entry;
        self.slots[entry.var].position = position as u32;
    }

    #[inline]
    fn sift_up(&mut self, mut position: usize, entry: Entry) {
        while position > 0 && entry.precedes(&self.heap[(position - 1) / 2]) {
            self.place(position, self.heap[(position - 1) / 2]);
            position = (position - 1) / 2;
        }
        self.place(position, entry);
    }

    fn sift_down(&mut self, mut position: usize, entry: Entry) {
        while 2 * position + 1 < self.heap.len() {
            let left = 2 * position + 1;
            let right = self.heap.get(left + 1);
            let child = left + usize::from(right.is_some_and(|r| r.precedes(&self.heap[left])));
            if !self.heap[child].precedes(&entry) {
                break;
            }
            self.place(position, self.heap[child]);
            position = child;
        }
        self.place(position, entry);
    }
}
