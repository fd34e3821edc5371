//! Where the two old languages give different meanings to what both can write, as far as one translation serves both.

use crate::source::Dialect;

pub struct Language {
    /// If not, `3..1` is `1..3`, and a range in a body is a conjunction.
    pub has_gringos_ranges: bool,
    /// Braces count a literal once, however often it is listed.
    pub has_sets: bool,
    /// Strings have escapes.
    pub has_escapes: bool,
    /// The divisor is added to a negative remainder.
    pub shifts_remainders: bool,
    /// Of an aggregate in a body that is given none.
    pub assumed_lower_bound: Option<i64>,
    /// See [`order`](super::order).
    pub orders_by_spelling: bool,
    /// A predicate that starts with `_` is never shown.
    pub hides_underscores: bool,
    /// `hide` and `show` take an atom for its predicate and that one's strong negation, and the first of them wins.
    pub shows_whole_predicates: bool,
}

const LPARSE: Language = Language {
    has_gringos_ranges: false,
    has_sets: false,
    has_escapes: false,
    shifts_remainders: true,
    assumed_lower_bound: Some(0),
    orders_by_spelling: true,
    hides_underscores: true,
    shows_whole_predicates: true,
};

const GRINGO3: Language = Language {
    has_gringos_ranges: true,
    has_sets: true,
    has_escapes: true,
    shifts_remainders: false,
    assumed_lower_bound: None,
    orders_by_spelling: false,
    hides_underscores: false,
    shows_whole_predicates: false,
};

impl Language {
    pub fn of(dialect: Dialect) -> &'static Self {
        if dialect == Dialect::Gringo3 {
            &GRINGO3
        } else {
            &LPARSE
        }
    }
}
