//! The order of decisions: by priority, and within a priority by activity in recent conflicts (VSIDS).

use crate::solver::lit::{Table, Var};
use crate::solver::trail::Assignment;

const ABSENT: u32 = u32::MAX;
const QUEUED: u32 = 1 << 31;
const RESCALE_ABOVE: f64 = 1e100;

/// The key is repeated in the heap, so that sifting reads one array.
#[derive(Clone, Copy, Debug)]
struct Entry {
    activity: f64,
    priority: i32,
    var: Var,
}

impl Entry {
    #[inline(always)]
    fn precedes(&self, other: &Self) -> bool {
        (self.priority > other.priority)
            | ((self.priority == other.priority) & (self.activity > other.activity))
    }
}

#[derive(Clone, Copy, Debug)]
struct Slot {
    activity: f64,
    priority: i32,
    /// In the heap or, with the bit `QUEUED`, in the queue.
    position: u32,
}

/// A binary heap that holds at least the open variables that have been bumped or given a priority.
///
/// In a large problem most never are. Those stay in a queue, where passing over them costs next to nothing.
#[derive(Debug)]
pub struct Order {
    heap: Vec<Entry>,
    queue: Vec<Var>,
    /// The variables of the queue before this position have a value, or have moved to the heap.
    head: usize,
    slots: Table<Var, Slot>,
    increment: f64,
}

impl Order {
    /// The activities are from 0 to 1.
    pub fn new(activities: &[f32]) -> Self {
        let mut keys: Vec<_> = activities
            .iter()
            .zip(0..)
            .map(|(activity, index)| u64::from(!activity.to_bits()) << 32 | index)
            .collect();
        keys.sort_unstable();
        let queue: Vec<_> = keys
            .iter()
            .map(|&key| Var::new(key as u32 as usize))
            .collect();
        let mut slots: Table<Var, _> = activities
            .iter()
            .map(|&activity| Slot {
                activity: activity.into(),
                priority: 0,
                position: 0,
            })
            .collect();
        queue
            .iter()
            .zip(0..)
            .for_each(|(&var, position)| slots[var].position = QUEUED | position);
        Self {
            heap: Vec::new(),
            queue,
            head: 0,
            slots,
            increment: 1.0,
        }
    }

    pub fn grow(&mut self) {
        self.slots.grow(Slot {
            activity: 0.0,
            priority: 0,
            position: QUEUED | self.queue.len() as u32,
        });
        self.queue.push(Var::new(self.slots.len() - 1));
    }

    #[inline]
    pub fn insert(&mut self, var: Var) {
        match self.slots[var].position {
            ABSENT => self.push(var),
            position @ QUEUED.. => self.head = self.head.min((position ^ QUEUED) as usize),
            _ => {}
        }
    }

    fn push(&mut self, var: Var) {
        let entry = self.entry(var);
        self.heap.push(entry);
        self.sift_up(self.heap.len() - 1, entry);
    }

    /// The first open variable.
    pub fn first(&mut self, assignment: &Assignment, work: &mut u64) -> Option<Var> {
        while let Some(top) = self
            .heap
            .first()
            .filter(|top| !assignment.is_open(top.var.lit(true)))
        {
            *work += 6;
            self.slots[top.var].position = ABSENT;
            let last = self.heap.pop()?;
            if !self.heap.is_empty() {
                self.sift_down(0, last);
            }
        }
        let top = self.heap.first().copied();
        let leads = |next: Var| top.is_some_and(|top| top.precedes(&self.entry(next)));
        if top.is_some_and(|top| top.priority >= 0 && top.activity >= 1.0) {
            return top.map(|top| top.var);
        }
        let is_waiting =
            |&var: &Var| assignment.is_open(var.lit(true)) && self.slots[var].position >= QUEUED;
        let passed = self.queue[self.head..]
            .iter()
            .take_while(|var| !is_waiting(var))
            .count();
        let next = self
            .queue
            .get(self.head + passed)
            .copied()
            .filter(|&next| !leads(next));
        self.head += passed;
        *work += passed as u64 / 4;
        next.or(top.map(|top| top.var))
    }

    pub fn precedes(&self, first: Var, second: Var) -> bool {
        self.entry(first).precedes(&self.entry(second))
    }

    /// The activity, in conflicts' worth.
    pub fn worth(&self, var: Var) -> f32 {
        (self.slots[var].activity / self.increment) as f32
    }

    pub fn priority(&self, var: Var) -> i32 {
        self.slots[var].priority
    }

    pub fn set_priority(&mut self, var: Var, priority: i32) {
        self.slots[var].priority = priority;
        self.reposition(var);
    }

    /// Adds `amount` conflicts' worth of activity.
    #[inline]
    pub fn bump(&mut self, var: Var, amount: f64) {
        self.slots[var].activity += amount * self.increment;
        let position = self.slots[var].position;
        if amount < 0.0 || (QUEUED..ABSENT).contains(&position) {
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
        let Slot {
            activity, priority, ..
        } = self.slots[var];
        Entry {
            activity,
            priority,
            var,
        }
    }

    fn reposition(&mut self, var: Var) {
        if (QUEUED..ABSENT).contains(&self.slots[var].position) {
            self.push(var);
        } else if self.slots[var].position != ABSENT {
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
