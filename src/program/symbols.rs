//! The text in a ground program: the names of atoms, and what an answer set shows.

use rustc_hash::FxHashMap;

use super::{Atom, Literal};

/// The name of each atom that has one.
#[derive(Clone, Debug, Default)]
pub struct Names {
    text: String,
    spans: Vec<(u32, u32)>,
}

impl Names {
    pub fn set(&mut self, atom: Atom, name: &str) {
        if self.spans.len() <= atom.index() {
            self.spans.resize(atom.index() + 1, (0, 0));
        }
        let start = self.text.len() as u32;
        self.text.push_str(name);
        self.spans[atom.index()] = (start, self.text.len() as u32);
    }

    pub(super) fn append(&mut self, more: Self) {
        if self.spans.is_empty() {
            *self = more;
        } else {
            more.iter().for_each(|(atom, name)| self.set(atom, name));
        }
    }

    /// Whether the atom has a name, and not one that marks it as auxiliary.
    pub fn is_users(&self, atom: Atom) -> bool {
        self.get(atom).is_some_and(|name| !name.starts_with('_'))
    }

    pub fn get(&self, atom: Atom) -> Option<&str> {
        let &(start, end) = self.spans.get(atom.index())?;
        (start < end).then(|| &self.text[start as usize..end as usize])
    }

    /// The named atoms, by number.
    pub fn iter(&self) -> impl Iterator<Item = (Atom, &str)> {
        let atoms = (1..self.spans.len() as u32).map(Atom::new);
        atoms.filter_map(|atom| Some((atom, self.get(atom)?)))
    }
}

/// Text that an answer set shows when every literal of the condition holds in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Output<'a> {
    pub text: &'a str,
    pub condition: &'a [Literal],
}

impl Output<'_> {
    /// As in clasp, a text that starts with `_` is shown, but a projection on what is shown leaves it out.
    pub fn is_auxiliary(self) -> bool {
        self.text.starts_with('_')
    }

    /// The atom whose truth alone shows the text.
    pub fn single_atom(self) -> Option<Atom> {
        match self.condition {
            [literal] if literal.is_positive() => Some(literal.atom()),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outputs {
    text: String,
    conditions: Vec<Literal>,
    ends: Vec<(u32, u32)>,
}

impl Outputs {
    pub fn push(&mut self, text: &str, condition: &[Literal]) {
        self.text.push_str(text);
        self.conditions.extend_from_slice(condition);
        self.ends
            .push((self.text.len() as u32, self.conditions.len() as u32));
    }

    pub(super) fn append(&mut self, more: Self) {
        if self.ends.is_empty() {
            *self = more;
        } else {
            more.iter()
                .for_each(|output| self.push(output.text, output.condition));
        }
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, index: usize) -> Output<'_> {
        let (text, condition) = index
            .checked_sub(1)
            .map_or((0, 0), |before| self.ends[before]);
        let (text_end, condition_end) = self.ends[index];
        Output {
            text: &self.text[text as usize..text_end as usize],
            condition: &self.conditions[condition as usize..condition_end as usize],
        }
    }

    /// For each output, the first one with its text.
    pub fn leaders(&self) -> Vec<u32> {
        let mut first = FxHashMap::with_capacity_and_hasher(self.len(), Default::default());
        let outputs = (0..).zip(self.iter());
        outputs
            .map(|(index, output)| *first.entry(output.text).or_insert(index))
            .collect()
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Output<'_>> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }
}
