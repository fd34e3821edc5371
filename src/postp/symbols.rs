//! What the grounder's output statements tell: the names of the user's atoms, the markers, and what the user shows.

use rustc_hash::FxHashSet;

use crate::augment::{Legend, Marker};
use crate::program::{Arguments, Atom, Literal, Output, Program};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol<'a> {
    Unnamed,
    /// One of lparse's auxiliary atoms, by its number. Those of one rule are numbered in the order of the source.
    Numbered(u32),
    User(&'a str),
    /// The index in the legend, and the atom's text.
    Marker(u32, &'a str),
    HandMarker,
}

/// One output statement.
pub enum Entry<'a> {
    Term(&'a str),
    Atom { name: &'a str, is_shown: bool },
    Other(Symbol<'a>),
}

pub struct Symbols<'a> {
    pub legend: &'a Legend,
    ground: &'a Program,
    unhidden: FxHashSet<(bool, &'a str, usize)>,
    /// For each atom, 1 more than the index of the output statement that names it.
    naming: Vec<u32>,
    kinds: Vec<Kind>,
    /// For each marker, 1 more than its index in the legend.
    markers: Vec<u32>,
}

/// A [`Symbol`] without its text, small enough to keep for millions of atoms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Auxiliary,
    User,
    Marker,
}

/// The predicate of an atom's text, with the `-` of strong negation.
pub fn predicate(text: &str) -> &str {
    &text[..text
        .bytes()
        .position(|byte| byte == b'(')
        .unwrap_or(text.len())]
}

/// A marker's arguments after the label.
pub fn values(text: &str) -> Arguments<'_> {
    let (_, mut arguments) = Arguments::of(text);
    arguments.next();
    arguments
}

/// The parameters of the part that a marker is in, which its label holds after the rule's name.
pub fn parameters(text: &str) -> Arguments<'_> {
    let label = Arguments::of(text).1.next();
    values(label.unwrap_or_default())
}

impl<'a> Symbols<'a> {
    pub fn of(ground: &'a Program, legend: &'a Legend) -> Self {
        let mut symbols = Self {
            legend,
            ground,
            unhidden: legend
                .unhidden
                .iter()
                .map(|signature| (signature.negated, signature.name.as_str(), signature.arity))
                .collect(),
            naming: vec![0; ground.atom_slots()],
            kinds: vec![Kind::Auxiliary; ground.atom_slots()],
            markers: vec![0; ground.atom_slots()],
        };
        for (index, output) in ground.outputs.iter().enumerate() {
            let Some(atom) = output
                .single_atom()
                .filter(|atom| symbols.naming[atom.index()] == 0)
            else {
                continue;
            };
            symbols.kinds[atom.index()] = match symbols.symbol_of(output.text) {
                Symbol::Unnamed => continue,
                Symbol::Numbered(_) => Kind::Auxiliary,
                Symbol::User(_) => Kind::User,
                Symbol::HandMarker => Kind::Marker,
                Symbol::Marker(index, _) => {
                    symbols.markers[atom.index()] = index + 1;
                    Kind::Marker
                }
            };
            symbols.naming[atom.index()] = index as u32 + 1;
        }
        symbols
    }

    pub fn kind(&self, atom: Atom) -> Kind {
        self.kinds[atom.index()]
    }

    pub fn get(&self, atom: Atom) -> Symbol<'a> {
        match self.naming[atom.index()] {
            0 => Symbol::Unnamed,
            index => self.symbol_of(self.ground.outputs.get(index as usize - 1).text),
        }
    }

    /// The atom's entry in the legend with its index, and the atom's text.
    #[inline]
    pub fn marker(&self, atom: Atom) -> Option<(usize, &'a Marker, &'a str)> {
        (self.kind(atom) == Kind::Marker).then_some(())?;
        let index = self.markers[atom.index()].checked_sub(1)? as usize;
        let output = self
            .ground
            .outputs
            .get(self.naming[atom.index()] as usize - 1);
        // That is how lparse spells a hidden atom.
        let text = output.text.strip_prefix("___").unwrap_or(output.text);
        Some((index, &self.legend.markers[index], text))
    }

    fn symbol_of(&self, text: &'a str) -> Symbol<'a> {
        let text = match text.strip_prefix('_').filter(|_| self.legend.is_lparse()) {
            None => text,
            Some(rest) => match (rest.strip_prefix("__"), rest.strip_prefix("_int")) {
                (Some(hidden), _) => hidden,
                (_, number) => {
                    return number
                        .and_then(|number| predicate(number).parse().ok())
                        .map_or(Symbol::Unnamed, Symbol::Numbered);
                }
            },
        };
        if let Some(rest) = text.strip_prefix(&self.legend.prefix) {
            let index = predicate(rest)
                .parse()
                .ok()
                .filter(|&index: &u32| (index as usize) < self.legend.markers.len());
            return index.map_or(Symbol::Unnamed, |index| Symbol::Marker(index, text));
        }
        match &self.legend.hand_marker {
            Some(marker) if predicate(text) == marker => Symbol::HandMarker,
            _ => Symbol::User(text),
        }
    }

    fn is_unhidden(&self, text: &str) -> bool {
        if self.unhidden.is_empty() {
            return false;
        }
        let (signed, arguments) = Arguments::of(text);
        let name = signed.trim_start_matches('-');
        self.unhidden
            .contains(&(name.len() < signed.len(), name, arguments.count()))
    }

    /// Every output statement with its condition.
    pub fn entries(&self) -> impl Iterator<Item = (Entry<'a>, &'a [Literal])> {
        self.ground
            .outputs
            .iter()
            .map(|Output { text, condition }| {
                let wrapped = text
                    .strip_prefix(&self.legend.prefix)
                    .and_then(|rest| rest.strip_prefix('(')?.strip_suffix(')'));
                let entry =
                    wrapped
                        .map(Entry::Term)
                        .unwrap_or_else(|| match self.symbol_of(text) {
                            Symbol::User(name) => Entry::Atom {
                                name,
                                is_shown: name.len() == text.len() && !self.is_unhidden(name),
                            },
                            other => Entry::Other(other),
                        });
                (entry, condition)
            })
    }
}
