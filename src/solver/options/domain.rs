//! clasp's `--dom-mod`: one `#heuristic` statement for a whole class of atoms, in clasp's numbers.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DomainDefault {
    /// 1 level, 2 pos, 3 true, 4 neg, 5 false, 6 init, 7 factor.
    pub modifier: u8,
    /// A sum of the classes below, or 0 for all atoms.
    pub scope: u8,
}

impl DomainDefault {
    pub const ON_LOOPS: u8 = 1;
    pub const ON_HEAD_CYCLES: u8 = 2;
    pub const IN_DISJUNCTIONS: u8 = 4;
    pub const IN_COSTS: u8 = 8;
    pub const SHOWN: u8 = 16;
}
