//! The `weight` declarations of a program, by predicate.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::migrate::items;
use crate::source::{Declaration, Keyword, Sign, Signature, Source, StatementKind, Term};

#[derive(Clone)]
pub struct Declared {
    /// The file and the offset.
    pub place: (usize, usize),
    pub pattern: Vec<Term>,
    pub weight: Term,
}

/// The declarations that hold at some place, for one predicate and sign.
#[derive(Default)]
pub struct Table {
    /// The variable-free ones that no other overrides, by their arguments' values.
    pub rows: FxHashMap<Vec<Term>, Declared>,
    /// The others, from the strongest to the weakest.
    pub patterns: Vec<Declared>,
    /// The helper predicate that lists the rows, once it is needed.
    pub listing: std::cell::OnceCell<(String, bool)>,
}

#[derive(Default)]
pub struct Weights {
    pub declared: FxHashMap<(Sign, Signature), Vec<Declared>>,
    /// By how many declarations hold for the literal and for its atom.
    pub tables: FxHashMap<(Sign, Signature, [usize; 2]), Rc<Table>>,
    pub depth: usize,
}

impl Weights {
    pub fn of(source: &Source) -> Self {
        let mut weights = Self::default();
        for (file, statement) in source.statements() {
            let StatementKind::Declaration(Declaration::List(Keyword::Weight, elements)) =
                &statement.kind
            else {
                continue;
            };
            for item in items::of_elements(elements) {
                for literal in items::unpool(item.literal) {
                    let (Some(atom), Some(weight)) = (literal.atom(), item.weight) else {
                        continue;
                    };
                    let declared = Declared {
                        place: (file, statement.span.start),
                        pattern: atom.function.pool.concat(),
                        weight: weight.clone(),
                    };
                    weights
                        .declared
                        .entry((literal.sign, atom.signatures().remove(0)))
                        .or_default()
                        .push(declared);
                }
            }
        }
        weights
    }
}
