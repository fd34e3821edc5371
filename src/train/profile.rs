//! What searches have shown of each predicate and rule, summed by name.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::policy::owner;
use crate::postp::AUXILIARY_PREFIX;
use crate::program::{self, Atom, Literal, Program, Term};

/// The activity of one run adds up to this, half from conflicts and half from decisions.
const RUN_ACTIVITY: u64 = 1_000_000;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Profile {
    pub is_guessed: bool,
    /// How much its atoms took part in search, while false and while true at the end.
    activity: [u64; 2],
    /// The first integer that was seen in each argument, and whether there was another.
    integers: BTreeMap<usize, (i32, bool)>,
}

/// By [`owner`].
pub type Profiles = BTreeMap<String, Profile>;

/// Those of the program's guesses that are the user's atoms.
pub fn named_guesses(program: &Program) -> Vec<Atom> {
    let is_users = |name: &str| !name.starts_with(AUXILIARY_PREFIX);
    let mut guesses = program::guesses(program);
    guesses.retain(|&atom| program.names.get(atom).is_some_and(is_users));
    guesses
}

/// `activity` and `values` are by `Atom::index`, or empty.
pub fn profiles(
    program: &Program,
    guesses: &[Atom],
    decisions: &[Literal],
    activity: &[u32],
    values: &[bool],
) -> Profiles {
    let mut profiles = Profiles::new();
    let mut note = |atom: Atom, is_guessed: bool, activity: u64| {
        let Some(name) = program.names.get(atom) else {
            return;
        };
        let profile = profiles.entry(owner(name)).or_default();
        profile.is_guessed |= is_guessed;
        profile.activity[usize::from(values.get(atom.index()) == Some(&true))] += activity;
        for (position, argument) in (1..).zip(Term::split(name).arguments) {
            argument
                .parse()
                .into_iter()
                .for_each(|value| profile.note_integer(position, (value, false)));
        }
    };
    guesses.iter().for_each(|&atom| note(atom, true, 0));
    decisions.iter().for_each(|literal| {
        note(
            literal.atom(),
            false,
            RUN_ACTIVITY / 2 / decisions.len() as u64,
        )
    });
    let total: u64 = activity.iter().copied().map(u64::from).sum();
    for (atom, &count) in program
        .atoms()
        .zip(activity.iter().skip(1))
        .filter(|(_, count)| **count > 0)
    {
        note(
            atom,
            false,
            (RUN_ACTIVITY / 2 * u64::from(count)).div_ceil(total),
        );
    }
    profiles
}

impl Profile {
    fn note_integer(&mut self, position: usize, (value, varies): (i32, bool)) {
        let known = self.integers.entry(position).or_insert((value, varies));
        known.1 |= varies || known.0 != value;
    }

    pub fn add(&mut self, other: &Self) {
        self.is_guessed |= other.is_guessed;
        self.activity = [0, 1].map(|sign| self.activity[sign] + other.activity[sign]);
        other
            .integers
            .iter()
            .for_each(|(&position, &seen)| self.note_integer(position, seen));
    }

    pub fn activity(&self) -> u64 {
        self.activity[0] + self.activity[1]
    }

    /// The value that most of its active atoms end with.
    pub fn usual_sign(&self) -> bool {
        self.activity[1] > self.activity[0]
    }

    /// The arguments along which atoms can be ordered, from the last, where time usually stands.
    pub fn ordered_arguments(&self) -> impl Iterator<Item = usize> {
        let varying = self
            .integers
            .iter()
            .rev()
            .filter(|(_, (_, varies))| *varies);
        varying.map(|(&position, _)| position)
    }
}
