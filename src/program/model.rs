//! One step of a ground program: all that aspif can say, and what dors adds in comments.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::{Atom, Guard, Incmode, Literal, Names, Outputs, Rules, Weight};

/// A ground program. No statement mentions an atom above `atom_count`.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub(crate) atom_count: u32,
    pub(crate) rules: Rules,
    pub(crate) minimize: Vec<Minimize>,
    pub(crate) outputs: Outputs,
    /// `None` without a projection statement, which differs from a projection on no atom.
    pub(crate) projection: Option<Vec<Atom>>,
    /// In input order: the last statement on an atom counts.
    pub(crate) externals: Vec<External>,
    /// Assumptions, and the compute statement of the smodels format.
    pub(crate) assumptions: Vec<Literal>,
    pub(crate) heuristics: Vec<Heuristic>,
    pub(crate) edges: Vec<Edge>,
    /// Theory statements as whole aspif lines. They hold atom numbers.
    pub(crate) theory: Vec<String>,
    pub(crate) names: Names,
    pub(crate) guards: Vec<Guard>,
    pub(crate) subclass: Option<String>,
    pub(crate) encoding: Option<EncodingRecord>,
    pub(crate) incmode: Option<Incmode>,
}

impl Program {
    pub(crate) fn new_atom(&mut self) -> Atom {
        self.atom_count += 1;
        Atom::new(self.atom_count)
    }

    pub(crate) fn atoms(&self) -> impl DoubleEndedIterator<Item = Atom> + use<> {
        (1..=self.atom_count).map(Atom::new)
    }

    /// Names atoms by the texts that show them, which is all that another grounder tells.
    pub(super) fn name_shown_atoms(&mut self) {
        let mut taken = FxHashSet::default();
        for output in self.outputs.iter() {
            if let Some(atom) = output.single_atom()
                && self.names.get(atom).is_none()
                && taken.insert(output.text)
            {
                self.names.set(atom, output.text);
            }
        }
    }

    /// The length of a table that [`Atom::index`] indexes.
    pub(crate) fn atom_slots(&self) -> usize {
        self.atom_count as usize + 1
    }
}

/// Costs to minimise. Statements of one priority add up, and a higher priority counts first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Minimize {
    pub priority: i32,
    pub terms: Vec<(Literal, Weight)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct External {
    pub atom: Atom,
    pub value: ExternalValue,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExternalValue {
    Free,
    True,
    False,
    Release,
}

impl ExternalValue {
    /// By aspif's number, which is also the order of declaration.
    pub const IN_ASPIF: [Self; 4] = [Self::Free, Self::True, Self::False, Self::Release];
}

/// A ground `#heuristic` statement.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Heuristic {
    pub modifier: Modifier,
    pub atom: Atom,
    pub bias: i32,
    pub priority: u32,
    pub condition: Vec<Literal>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modifier {
    Level,
    Sign,
    Factor,
    Init,
    True,
    False,
}

impl Modifier {
    /// By aspif's number, which is also the order of declaration.
    pub const IN_ASPIF: [Self; 6] = [
        Self::Level,
        Self::Sign,
        Self::Factor,
        Self::Init,
        Self::True,
        Self::False,
    ];

    /// As source text spells it.
    pub fn word(self) -> &'static str {
        ["level", "sign", "factor", "init", "true", "false"][self as usize]
    }
}

/// A ground `#edge` statement.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    pub from: i32,
    pub to: i32,
    pub condition: Vec<Literal>,
}

/// What identifies the encoding that a program was grounded from.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct EncodingRecord {
    /// The source language.
    pub dialect: String,
    /// A digest of each rule that is no fact. Comparable within one language.
    pub rules: BTreeSet<String>,
    /// The predicates that the search decides. Comparable across languages.
    pub outline: BTreeSet<String>,
}
