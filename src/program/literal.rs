//! Atoms and literals, numbered as in aspif.

use std::ops::Not;

/// The weight of one literal, or a bound. Sums of weights need `i64`.
pub type Weight = i32;

/// An atom of a ground program. Numbers start at 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Atom(u32);

impl Atom {
    pub fn new(number: u32) -> Self {
        debug_assert!(number > 0 && i32::try_from(number).is_ok());
        Self(number)
    }

    pub(super) fn slice(numbers: &[i32]) -> &[Self] {
        // SAFETY: an atom is a transparent integer of the same size.
        unsafe { std::slice::from_raw_parts(numbers.as_ptr().cast(), numbers.len()) }
    }

    pub fn number(self) -> u32 {
        self.0
    }

    /// The position in a table of [`Program::atom_slots`](super::Program::atom_slots) entries.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn positive(self) -> Literal {
        Literal(self.0 as i32)
    }

    pub fn negative(self) -> Literal {
        !self.positive()
    }
}

/// An atom or its default negation: the paper's extended literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Literal(i32);

impl Literal {
    /// The literal that holds when `atom` has the truth value `value`.
    pub fn new(atom: Atom, value: bool) -> Self {
        if value {
            atom.positive()
        } else {
            atom.negative()
        }
    }

    pub(super) fn slice(numbers: &[i32]) -> &[Self] {
        // SAFETY: a literal is a transparent `i32`.
        unsafe { std::slice::from_raw_parts(numbers.as_ptr().cast(), numbers.len()) }
    }

    pub fn atom(self) -> Atom {
        Atom(self.0.unsigned_abs())
    }

    pub fn is_positive(self) -> bool {
        self.0 > 0
    }

    /// The number that aspif writes.
    pub fn signed(self) -> i32 {
        self.0
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(-self.0)
    }
}
