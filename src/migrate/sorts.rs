//! What kinds of value a term may have.

use rustc_hash::FxHashMap;

/// The sorts that a value may have, one bit for each.
pub type Sort = u32;
pub const NUMBER: Sort = 1;
pub const SYMBOL: Sort = 2;
pub const STRING: Sort = 4;
/// One for each arity, the last for all that are larger.
pub const COMPOUNDS: Sort = 0xfff8;
/// The sorts inside a compound term are kept this many bits higher.
pub const INSIDE: u32 = 16;

/// The sorts of each argument of each predicate, by its name, arity and position.
#[derive(Default)]
pub struct Sorts(pub FxHashMap<(String, usize, usize), Sort>);

pub type VariableSorts = FxHashMap<String, Sort>;
