//! The solver's variables and literals. A variable stands for a class of equivalent atoms and bodies.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Index, IndexMut, Not};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(u32);

impl Var {
    #[inline]
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline]
    pub fn lit(self, value: bool) -> Lit {
        Lit(self.0 << 1 | u32::from(!value))
    }
}

/// Sorting puts the two literals of a variable side by side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(u32);

impl Lit {
    /// Variable 0 is the constant.
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    /// Both literals of each of `var_count` variables.
    pub fn all(var_count: usize) -> impl Iterator<Item = Self> {
        (0..2 * var_count as u32).map(Self)
    }

    #[inline]
    pub fn from_code(code: u32) -> Self {
        Self(code)
    }

    #[inline]
    pub fn code(self) -> u32 {
        self.0
    }

    #[inline]
    pub fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    #[inline]
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// This literal if `value`, else its complement.
    #[inline]
    pub fn with_value(self, value: bool) -> Self {
        Self(self.0 ^ u32::from(!value))
    }
}

impl Not for Lit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

pub trait Key: Copy {
    const PER_VARIABLE: usize;
    fn index(self) -> usize;
}

impl Key for Var {
    const PER_VARIABLE: usize = 1;

    #[inline]
    fn index(self) -> usize {
        self.0 as usize
    }
}

impl Key for Lit {
    const PER_VARIABLE: usize = 2;

    #[inline]
    fn index(self) -> usize {
        self.0 as usize
    }
}

/// One value for each variable, or for each literal.
#[derive(Clone, Debug)]
pub struct Table<K, T>(Vec<T>, PhantomData<K>);

impl<K: Key, T: Clone> Table<K, T> {
    pub fn new(var_count: usize, value: T) -> Self {
        Self(vec![value; var_count * K::PER_VARIABLE], PhantomData)
    }

    /// Makes room for one more variable.
    pub fn grow(&mut self, value: T) {
        self.0.extend(std::iter::repeat_n(value, K::PER_VARIABLE));
    }
}

impl<K, T> Default for Table<K, T> {
    fn default() -> Self {
        Self(Vec::new(), PhantomData)
    }
}

impl<T> FromIterator<T> for Table<Var, T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        Self(values.into_iter().collect(), PhantomData)
    }
}

/// A total assignment.
pub type Values = Table<Var, bool>;

impl Values {
    #[inline(always)]
    pub fn holds(&self, lit: Lit) -> bool {
        self[lit.var()] == lit.is_positive()
    }

    #[inline(always)]
    pub fn set(&mut self, lit: Lit) {
        self[lit.var()] = lit.is_positive();
    }
}

impl<K: Key, T> Index<K> for Table<K, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, key: K) -> &T {
        &self.0[key.index()]
    }
}

impl<K: Key, T> IndexMut<K> for Table<K, T> {
    #[inline(always)]
    fn index_mut(&mut self, key: K) -> &mut T {
        &mut self.0[key.index()]
    }
}

impl<K, T> Deref for Table<K, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<K, T> DerefMut for Table<K, T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}
