//! The lists of clauses to visit when a literal becomes false.

use crate::solver::growing::GrowingLists;
use crate::solver::lit::Lit;
use crate::solver::trail::{Arena, ClauseRef};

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

pub type Watches = GrowingLists<Watch>;

impl Watches {
    /// Watches the clauses of `arena` and no others, and closes the gaps that moved lists have left.
    pub fn rebuild(&mut self, arena: &Arena) {
        let watched = arena.iter().flat_map(|clause| &arena.lits(clause)[..2]);
        self.lay_out(watched.copied(), UNUSED);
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
}
