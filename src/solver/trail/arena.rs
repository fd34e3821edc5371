//! The arena of clauses, but for the problem's own binary ones.
//!
//! The first two literals are the watched ones. While a clause is a reason, the literal that it implied comes first.

use crate::solver::lit::Lit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClauseRef(u32);

impl ClauseRef {
    /// Stands in a watch for a binary clause, which is never looked up.
    pub const BINARY: Self = Self(u32::MAX);
}

/// What decides how long a clause is kept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Retention {
    /// The number of levels among its literals; 0 for a clause that is never forgotten.
    pub glue: u16,
    /// The number of reductions that it survives without being used again.
    pub grace: u8,
    pub deleted: bool,
    pub vivified: bool,
}

impl Retention {
    fn pack(self) -> Lit {
        Lit::from_code(
            u32::from(self.glue)
                | u32::from(self.grace) << 16
                | u32::from(self.deleted) << 24
                | u32::from(self.vivified) << 25,
        )
    }

    #[inline]
    fn unpack(word: Lit) -> Self {
        let word = word.code();
        Self {
            glue: word as u16,
            grace: (word >> 16) as u8,
            deleted: word >> 24 & 1 != 0,
            vivified: word >> 25 != 0,
        }
    }
}

// The words before a clause's literals. They lie in the same array so that one cache line holds both.
const RETENTION: usize = 0;
const LEN: usize = 1;
const RESUME: usize = 2;
const HEADER: usize = 3;

#[derive(Debug, Default)]
pub struct Arena {
    words: Vec<Lit>,
}

impl Arena {
    pub fn with_capacity(clauses: usize, lits: usize) -> Self {
        Self {
            words: Vec::with_capacity(HEADER * clauses + lits),
        }
    }

    pub fn push(&mut self, lits: &[Lit], retention: Retention) -> ClauseRef {
        let clause = ClauseRef(self.words.len() as u32);
        let len = Lit::from_code(lits.len() as u32);
        self.words
            .extend([retention.pack(), len, Lit::from_code(2)]);
        self.words.extend_from_slice(lits);
        clause
    }

    #[inline(always)]
    pub fn lits(&self, clause: ClauseRef) -> &[Lit] {
        let start = clause.0 as usize;
        &self.words[start + HEADER..][..self.words[start + LEN].code() as usize]
    }

    /// The literals, and the position at which the last search for a new watch ended.
    #[inline(always)]
    pub fn open(&mut self, clause: ClauseRef) -> (&mut [Lit], &mut Lit) {
        let (header, rest) = self.words[clause.0 as usize..].split_at_mut(HEADER);
        (
            &mut rest[..header[LEN].code() as usize],
            &mut header[RESUME],
        )
    }

    #[inline]
    pub fn retention(&self, clause: ClauseRef) -> Retention {
        Retention::unpack(self.words[clause.0 as usize + RETENTION])
    }

    pub fn update(&mut self, clause: ClauseRef, change: impl FnOnce(&mut Retention)) {
        let mut retention = self.retention(clause);
        change(&mut retention);
        self.words[clause.0 as usize + RETENTION] = retention.pack();
    }

    /// In words.
    pub fn size(&self) -> usize {
        self.words.len()
    }

    /// Oldest first.
    pub fn iter(&self) -> impl Iterator<Item = ClauseRef> {
        let at = |start: usize| (start < self.words.len()).then_some(ClauseRef(start as u32));
        std::iter::successors(at(0), move |&clause| {
            at(clause.0 as usize + HEADER + self.lits(clause).len())
        })
    }

    /// Closes the gaps that deleted clauses leave. `moved` hears each survivor's old place, new place and literals.
    pub fn compact(&mut self, mut moved: impl FnMut(ClauseRef, ClauseRef, &[Lit])) {
        let (mut read, mut write) = (0, 0);
        while read < self.words.len() {
            let (old, new) = (ClauseRef(read as u32), ClauseRef(write as u32));
            let size = HEADER + self.lits(old).len();
            if !self.retention(old).deleted {
                self.words.copy_within(read..read + size, write);
                moved(old, new, self.lits(new));
                write += size;
            }
            read += size;
        }
        self.words.truncate(write);
    }
}
