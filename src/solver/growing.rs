//! For each literal, a list that can grow. All lie in one array, which makes them cheap to build, and to free.

use std::ops::Range;

use super::lit::{Lit, Table};

#[derive(Clone, Copy, Debug, Default)]
struct List {
    start: u32,
    end: u32,
    room_end: u32,
}

#[derive(Debug)]
pub struct GrowingLists<T> {
    lists: Table<Lit, List>,
    pub slots: Vec<T>,
}

impl<T: Copy> GrowingLists<T> {
    pub fn new(var_count: usize) -> Self {
        Self {
            lists: Table::new(var_count, List::default()),
            slots: Vec::new(),
        }
    }

    /// Adds the lists of one more variable.
    pub fn grow(&mut self) {
        self.lists.grow(List::default());
    }

    /// Empties the lists, and gives each room for as many items as `keys` names it, and a few more.
    pub fn lay_out(&mut self, keys: impl Iterator<Item = Lit>, filler: T) {
        self.lists.fill(List::default());
        keys.for_each(|lit| self.lists[lit].end += 1);
        let mut start = 0;
        for list in self.lists.iter_mut() {
            *list = List {
                start,
                end: start,
                room_end: start + list.end + list.end / 4,
            };
            start = list.room_end;
        }
        self.slots.resize(start as usize, filler);
    }

    /// Where the list of `lit` lies in `slots`. A push to another list does not move it.
    #[inline(always)]
    pub fn range(&self, lit: Lit) -> Range<usize> {
        let list = &self.lists[lit];
        list.start as usize..list.end as usize
    }

    #[inline(always)]
    pub fn set_end(&mut self, lit: Lit, end: usize) {
        self.lists[lit].end = end as u32;
    }

    #[inline(always)]
    pub fn push(&mut self, lit: Lit, item: T) {
        let list = &mut self.lists[lit];
        if list.end == list.room_end {
            relocate(list, &mut self.slots, item);
        }
        self.slots[list.end as usize] = item;
        list.end += 1;
    }
}

#[cold]
fn relocate<T: Copy>(list: &mut List, slots: &mut Vec<T>, filler: T) {
    let (start, len) = (slots.len() as u32, list.end - list.start);
    slots.extend_from_within(list.start as usize..list.end as usize);
    *list = List {
        start,
        end: start + len,
        room_end: start + 2 * len + 2,
    };
    slots.resize(list.room_end as usize, filler);
}
