//! `postp` for a program of several steps.
//!
//! Each step is made a program of its own, with small atom numbers and with just what it needs of the steps before. An
//! earlier fact is stated again, and an earlier definition is repeated. Every other earlier atom is inherited: it is kept
//! under the number that it already has.

use std::convert::Infallible;
use std::mem::take;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use xxhash_rust::xxh3::xxh3_64;

use super::builder::{Builder, Register};
use super::definitions::{Definitions, Inherited, Status, is_normal};
use super::ownership::Ownership;
use super::symbols::Symbols;
use super::witnesses::Witnesses;
use crate::program::{Atom, Body, ExternalValue, HeadKind, Literal, Program, Rule, Rules};

/// In a stored definition, it stands for every atom that was false.
const FALSE: u32 = i32::MAX as u32;

/// What has become of one of the grounder's atoms.
#[derive(Clone, Default)]
enum Fate {
    /// If a later step defines it, it is a new atom. So it is in clingo, which forgets false atoms between steps.
    #[default]
    False,
    True,
    Kept(Atom),
    /// By these of the stored rules.
    Defined(Range<u32>),
}

#[derive(Default)]
pub struct History {
    /// By the grounder's numbers, less 1.
    fates: Vec<Fate>,
    definitions: Rules,
    register: Register,
    /// The names and the number of all atoms that have been written.
    written: Program,
}

/// One step of the grounder's output, made to stand alone.
pub struct Step {
    pub ground: Program,
    /// The grounder's number of each atom. Those that the step brings come first, in the grounder's order.
    originals: Vec<Atom>,
    earlier: FxHashMap<Atom, Atom>,
    new: Range<u32>,
}

impl Step {
    fn own(&mut self, original: Atom) -> Atom {
        if self.new.contains(&original.number()) {
            return Atom::new(original.number() - self.new.start + 1);
        }
        *self.earlier.entry(original).or_insert_with(|| {
            self.originals.push(original);
            Atom::new(self.originals.len() as u32)
        })
    }
}

/// Adds a rule for `head` with the image of `body`.
fn define(rules: &mut Rules, head: Atom, body: Body<'_>, mut image: impl FnMut(Atom) -> Atom) {
    let map = |literal: &Literal| Literal::new(image(literal.atom()), literal.is_positive());
    let literals = &body.literals.iter().map(map).collect::<Vec<_>>();
    rules.push(HeadKind::Disjunction, &[head], Body { literals, ..body });
}

impl History {
    fn fate(&self, atom: Atom) -> Fate {
        self.fates
            .get(atom.index() - 1)
            .cloned()
            .unwrap_or_default()
    }

    fn bodies(&self, stored: Range<u32>) -> impl Iterator<Item = Body<'_>> {
        stored.map(|index| self.definitions.get(index as usize).body)
    }

    /// Whether the next step defines an atom that was false so far.
    pub fn is_revived_by(&self, ground: &Program) -> bool {
        let heads = ground
            .rules
            .iter()
            .flat_map(|rule| rule.head.iter().copied());
        let declared = ground
            .externals
            .iter()
            .filter(|it| it.value != ExternalValue::Release);
        let mut defined = heads.chain(declared.map(|external| external.atom));
        defined.any(|atom| matches!(self.fates.get(atom.index() - 1), Some(Fate::False)))
    }

    pub fn isolate(&self, mut ground: Program) -> Step {
        self.unfold_aliases(&mut ground.rules);
        let new = self.fates.len() as u32 + 1..ground.atom_count + 1;
        let mut step = Step {
            ground: Program::default(),
            originals: new.clone().map(Atom::new).collect(),
            earlier: FxHashMap::default(),
            new,
        };
        ground.map_atoms(&mut |atom| step.own(atom));
        // A repeated definition can bring further atoms.
        let mut next = step.new.len();
        while let Some(&original) = step.originals.get(next) {
            next += 1;
            let (rules, head) = (&mut ground.rules, Atom::new(next as u32));
            match self.fate(original) {
                Fate::True => rules.push(HeadKind::Disjunction, &[head], Body::conjunction(&[])),
                Fate::Defined(stored) => (self.bodies(stored))
                    .for_each(|body| define(rules, head, body, |atom| step.own(atom))),
                Fate::False | Fate::Kept(_) => {}
            }
        }
        ground.atom_count = step.originals.len() as u32;
        Step { ground, ..step }
    }

    /// In each step gringo gives a projection a new atom, which the last step's implies. That chain would grow forever.
    fn unfold_aliases(&self, rules: &mut Rules) {
        let aliased = |rule: Rule<'_>| match (rule.body.literals, rule.body.bound) {
            ([only], None) if only.is_positive() && is_normal(rule) => match self.fate(only.atom())
            {
                Fate::Defined(stored) => Some(stored),
                _ => None,
            },
            _ => None,
        };
        if rules.iter().any(|rule| aliased(rule).is_some()) {
            for rule in take(rules).iter() {
                match aliased(rule) {
                    Some(stored) => (self.bodies(stored))
                        .for_each(|body| rules.push(rule.kind, rule.head, body)),
                    None => rules.push(rule.kind, rule.head, rule.body),
                }
            }
        }
    }

    /// The step's statements, over atoms that go on from those of the steps before, and the names of the new atoms.
    pub fn name(&mut self, step: &Step, symbols: &Symbols<'_>) -> Program {
        let inherit = |&original: &Atom| match self.fate(original) {
            Fate::Kept(image) => Some(Inherited {
                image,
                digest: xxh3_64(self.written.names.get(image).unwrap_or_default().as_bytes()),
            }),
            _ => None,
        };
        let inherited: Vec<_> = step.originals.iter().map(inherit).collect();
        let definitions = Definitions::of(&step.ground, symbols, &inherited);
        let witnesses = Witnesses::of(&definitions);
        let ownership = Ownership::of(&definitions, &witnesses);
        let first_new = self.written.atom_count + 1;
        let (written, register) = (take(&mut self.written), take(&mut self.register));
        let mut builder = Builder::new(&definitions, &ownership, &witnesses, written, register);
        let Ok(()) = builder.rebuild::<Infallible>(&mut |_| Ok(()));
        self.remember(step, &builder);
        let mut program = builder.program;
        self.register = builder.register;
        self.written.atom_count = program.atom_count;
        self.written.names = take(&mut program.names);
        for atom in (first_new..=program.atom_count).map(Atom::new) {
            if let Some(name) = self.written.names.get(atom) {
                program.names.set(atom, name);
            }
        }
        program
    }

    fn remember(&mut self, step: &Step, builder: &Builder<'_>) {
        let definitions = builder.definitions;
        let original = |atom: Atom| step.originals[atom.index() - 1];
        let lasting = |atom: Atom| match definitions.status(atom) {
            Status::True | Status::Defined => original(atom),
            _ => builder
                .image(atom)
                .map_or(Atom::new(FALSE), |_| original(atom)),
        };
        self.fates.resize(step.new.end as usize - 1, Fate::False);
        for atom in step.ground.atoms() {
            let fate = match definitions.status(atom) {
                Status::False => continue,
                Status::Defined if matches!(self.fate(original(atom)), Fate::Defined(_)) => {
                    continue;
                }
                Status::Defined => {
                    let (start, mut seen) = (self.definitions.len() as u32, FxHashSet::default());
                    for body in definitions.bodies(atom).filter(|&body| seen.insert(body)) {
                        define(&mut self.definitions, original(atom), body, lasting);
                    }
                    Fate::Defined(start..self.definitions.len() as u32)
                }
                Status::True => Fate::True,
                Status::User | Status::Pinned => {
                    builder.image(atom).map_or(Fate::False, Fate::Kept)
                }
            };
            self.fates[original(atom).index() - 1] = fate;
        }
    }
}
