//! Finds atoms by their names.

use rustc_hash::{FxHashMap, FxHashSet};

use super::error::Error;
use super::inputs::Program;
use crate::program::{Arguments, Atom};

#[derive(Clone, Copy, Debug)]
pub enum Meaning {
    Atom(Atom),
    /// The grounder has decided it.
    Constant(bool),
}

#[derive(Debug, Default)]
pub struct Atoms {
    meanings: FxHashMap<String, Meaning>,
    /// Those whose facts are all known, so that any other atom of theirs is false.
    closed: FxHashSet<(String, usize)>,
}

fn predicate(atom: &str) -> (String, usize) {
    let (name, arguments) = Arguments::of(atom);
    (name.to_owned(), arguments.count())
}

impl Atoms {
    pub fn add(&mut self, Program { ground, facts, .. }: &Program) {
        let shown = ground
            .outputs
            .iter()
            .filter(|it| facts.is_none() && it.condition.is_empty());
        let known = facts
            .iter()
            .flatten()
            .map(String::as_str)
            .chain(shown.map(|it| it.text));
        let named = ground
            .names
            .iter()
            .map(|(atom, name)| (name, Meaning::Atom(atom)));
        for (name, meaning) in known
            .map(|fact| (fact, Meaning::Constant(true)))
            .chain(named)
        {
            self.meanings.insert(name.to_owned(), meaning);
            self.closed.extend(facts.is_some().then(|| predicate(name)));
        }
    }

    pub fn get(&self, atom: &str) -> Option<Meaning> {
        let absent = || {
            self.closed
                .contains(&predicate(atom))
                .then_some(Meaning::Constant(false))
        };
        self.meanings.get(atom).copied().or_else(absent)
    }

    pub fn assumed(&self, atom: &str) -> Result<Meaning, Error> {
        self.get(atom).ok_or_else(|| Error::new(format!(
            "cannot assume `{atom}`: the ground program does not tell whether it is a hidden fact or false"
        )))
    }
}
