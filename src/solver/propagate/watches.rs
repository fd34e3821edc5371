//! The lists of clauses to visit when a literal becomes false. They lie in one array, which makes an engine cheap to build.

use std::ops::Range;

use super::arena::{Arena, ClauseRef};
use crate::solver::lit::{Lit, Table};

#[derive(Clone, Copy, Debug)]
pub struct Watch {
    /// Another literal of the clause. If it is true, the clause need not be read.
    pub blocker: Lit,
    pub clause: ClauseRef,
}

const UNUSED: Watch = Watch {
    blocker: Lit::TRUE,
    clause: ClauseRef::BINARY,
};

#[derive(Clone, Copy, Debug, Default)]
struct List {
    start: u32,
    end: u32,
    room_end: u32,
}

#[derive(Debug)]
pub struct Watches {
    lists: Table<Lit, List>,
    pub slots: Vec<Watch>,
}

impl Watches {
    pub fn new(var_count: usize) -> Self {
        Self {
            lists: Table::new(var_count, List::default()),
            slots: Vec::new(),
        }
    }

    pub fn grow(&mut self) {
        self.lists.grow(List::default());
    }

    /// Watches the clauses of `arena` and no others, and closes the gaps that moved lists have left.
    pub fn rebuild(&mut self, arena: &Arena) {
        self.lists.fill(List::default());
        for clause in arena.iter() {
            arena.lits(clause)[..2]
                .iter()
                .for_each(|&lit| self.lists[lit].end += 1);
        }
        let mut start = 0;
        for list in self.lists.iter_mut() {
            *list = List {
                start,
                end: start,
                room_end: start + list.end + list.end / 4,
            };
            start = list.room_end;
        }
        self.slots.resize(start as usize, UNUSED);
        arena
            .iter()
            .for_each(|clause| self.watch(arena.lits(clause), clause));
    }

    /// Watches the first two of `lits`.
    pub fn watch(&mut self, lits: &[Lit], clause: ClauseRef) {
        let clause = if lits.len() == 2 {
            ClauseRef::BINARY
        } else {
            clause
        };
        self.push(
            lits[0],
            Watch {
                blocker: lits[1],
                clause,
            },
        );
        self.push(
            lits[1],
            Watch {
                blocker: lits[0],
                clause,
            },
        );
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
    pub fn push(&mut self, lit: Lit, watch: Watch) {
        let list = &mut self.lists[lit];
        if list.end == list.room_end {
            relocate(list, &mut self.slots);
        }
        self.slots[list.end as usize] = watch;
        list.end += 1;
    }
}

#[cold]
fn relocate(list: &mut List, slots: &mut Vec<Watch>) {
    let (start, len) = (slots.len() as u32, list.end - list.start);
    slots.extend_from_within(list.start as usize..list.end as usize);
    *list = List {
        start,
        end: start + len,
        room_end: start + 2 * len + 2,
    };
    slots.resize(list.room_end as usize, UNUSED);
}
