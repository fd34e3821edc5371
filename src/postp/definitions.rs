//! The rules of each atom that is not the user's, and which of these atoms may be replaced by their definitions.

use super::symbols::{Kind, Symbols};
use crate::program::graph::Lists;
use crate::program::{Atom, Body, HeadKind, Literal, Program, Rule, theory};

/// Definitions nest no deeper than this, so code may recurse over them. A grounder's own stay well below.
const MAX_HEIGHT: u8 = 14;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// A fact, or a marker that is only there to be stripped.
    True,
    /// No rule defines it.
    False,
    /// One of the user's atoms, or any that is inherited.
    User,
    /// It has only normal rules, and no cycle of such atoms passes through it. It stands for the disjunction of its
    /// bodies, and can be copied, merged or unfolded.
    Defined,
    /// Any other auxiliary atom. It stays, with all its rules.
    Pinned,
}

/// An atom that an earlier step has kept.
#[derive(Clone, Copy)]
pub struct Inherited {
    pub image: Atom,
    /// Of its name.
    pub digest: u64,
}

pub struct Definitions<'a> {
    pub ground: &'a Program,
    pub symbols: &'a Symbols<'a>,
    /// By atom, less 1.
    inherited: &'a [Option<Inherited>],
    status: Vec<Status>,
    rules: Lists<u32>,
}

pub fn is_normal(rule: Rule<'_>) -> bool {
    rule.kind == HeadKind::Disjunction && rule.head.len() == 1
}

impl<'a> Definitions<'a> {
    pub fn of(
        ground: &'a Program,
        symbols: &'a Symbols<'a>,
        inherited: &'a [Option<Inherited>],
    ) -> Self {
        let mut status = statuses(ground, symbols);
        for (status, _) in status[1..]
            .iter_mut()
            .zip(inherited)
            .filter(|(_, it)| it.is_some())
        {
            *status = Status::User;
        }
        let rules = Lists::build(ground.atom_slots(), |emit| {
            for (index, rule) in ground.rules.iter().enumerate() {
                let auxiliary = rule.head.iter().filter(|atom| {
                    matches!(status[atom.index()], Status::Defined | Status::Pinned)
                });
                auxiliary.for_each(|atom| emit(atom.index(), index as u32));
            }
        });
        let mut definitions = Self {
            ground,
            symbols,
            inherited,
            status,
            rules,
        };
        let mut heights = vec![None; ground.atom_slots()];
        for atom in ground.atoms() {
            definitions.measure(atom, 0, &mut heights);
        }
        definitions
    }

    /// Pins the atoms that close a cycle or nest too deep, and gives the height of the definition that is left.
    fn measure(&mut self, atom: Atom, depth: u8, heights: &mut [Option<u8>]) -> u8 {
        if self.status(atom) != Status::Defined {
            return 0;
        }
        let height = heights[atom.index()].unwrap_or_else(|| {
            heights[atom.index()] = Some(u8::MAX);
            let (ground, mut height) = (self.ground, 0);
            for position in 0..self.rules.get(atom.index()).len() {
                let rule = ground
                    .rules
                    .get(self.rules.get(atom.index())[position] as usize);
                for literal in rule.body.literals {
                    let below = if depth < MAX_HEIGHT {
                        self.measure(literal.atom(), depth + 1, heights)
                    } else {
                        MAX_HEIGHT
                    };
                    height = height.max(below + 1);
                }
            }
            heights[atom.index()] = Some(height);
            height
        });
        if height > MAX_HEIGHT {
            self.status[atom.index()] = Status::Pinned;
        }
        if self.status(atom) == Status::Defined {
            height
        } else {
            0
        }
    }

    pub fn status(&self, atom: Atom) -> Status {
        self.status[atom.index()]
    }

    pub fn inherited(&self, atom: Atom) -> Option<Inherited> {
        *self.inherited.get(atom.index() - 1)?
    }

    pub fn truth(&self, literal: Literal) -> Option<bool> {
        match self.status(literal.atom()) {
            Status::True => Some(literal.is_positive()),
            Status::False => Some(!literal.is_positive()),
            _ => None,
        }
    }

    /// Whether the grounder made the atom, and left its truth open.
    pub fn is_auxiliary(&self, atom: Atom) -> bool {
        matches!(self.status(atom), Status::Defined | Status::Pinned)
            && self.symbols.kind(atom) == Kind::Auxiliary
    }

    /// The rules with an auxiliary atom or a marker in their head.
    pub fn rules(
        &self,
        atom: Atom,
    ) -> impl ExactSizeIterator<Item = Rule<'a>> + Clone + use<'a, '_> {
        self.rules.get(atom.index()).iter().map(
            #[inline(always)]
            |&index| self.ground.rules.get(index as usize),
        )
    }

    /// The bodies that derive the atom alone.
    pub fn bodies(&self, atom: Atom) -> impl Iterator<Item = Body<'a>> + Clone + use<'a, '_> {
        self.rules(atom)
            .filter(|rule| is_normal(*rule))
            .map(|rule| rule.body)
    }

    fn only_body(&self, atom: Atom) -> Option<Body<'a>> {
        let mut rules = self.rules(atom);
        (self.status(atom) == Status::Defined && rules.len() == 1)
            .then(|| rules.next())?
            .map(|rule| rule.body)
    }

    /// The literals whose conjunction is the atom's whole definition.
    pub fn conjunction(&self, atom: Atom) -> Option<&'a [Literal]> {
        self.only_body(atom)
            .filter(|body| body.bound.is_none())
            .map(|body| body.literals)
    }

    /// The weight constraint that is the atom's whole definition.
    pub fn sum(&self, atom: Atom) -> Option<Body<'a>> {
        self.only_body(atom).filter(|body| body.bound.is_some())
    }

    /// A literal of the same truth that is no mere alias of another.
    pub fn resolve(&self, mut literal: Literal) -> Literal {
        while self.is_auxiliary(literal.atom())
            && let Some(&[other]) = self.conjunction(literal.atom())
        {
            literal = if literal.is_positive() { other } else { !other };
        }
        literal
    }
}

fn statuses(ground: &Program, symbols: &Symbols<'_>) -> Vec<Status> {
    let mut status = vec![Status::False; ground.atom_slots()];
    let open = |atom: Atom, otherwise| {
        if symbols.kind(atom) == Kind::User {
            Status::User
        } else {
            otherwise
        }
    };
    for rule in ground.rules.iter() {
        let is_fact = is_normal(rule) && rule.body.threshold() <= 0;
        for &atom in rule.head {
            status[atom.index()] = match status[atom.index()] {
                _ if is_fact => Status::True,
                Status::False | Status::Defined => open(
                    atom,
                    if is_normal(rule) {
                        Status::Defined
                    } else {
                        Status::Pinned
                    },
                ),
                settled => settled,
            };
        }
    }
    for atom in ground.externals.iter().map(|external| external.atom) {
        if status[atom.index()] != Status::True {
            status[atom.index()] = open(atom, Status::Pinned);
        }
    }
    for line in &ground.theory {
        theory::map_atoms(line, |atom| {
            status[atom.index()] = open(atom, Status::Pinned);
            atom
        });
    }
    for atom in ground
        .atoms()
        .filter(|&atom| symbols.kind(atom) == Kind::Marker)
    {
        let is_stripped = symbols
            .marker(atom)
            .is_none_or(|(_, marker, _)| marker.is_stripped());
        if is_stripped && status[atom.index()] != Status::False {
            status[atom.index()] = Status::True;
        }
    }
    status
}

/// The smodels format spells a constraint as a rule for an atom that must be false.
pub fn restore_constraints(ground: &mut Program) {
    let mut is_false = vec![false; ground.atom_slots()];
    for literal in ground
        .assumptions
        .iter()
        .filter(|literal| !literal.is_positive())
    {
        is_false[literal.atom().index()] = true;
    }
    // An external that lost its rules would become free to be true.
    for external in &ground.externals {
        is_false[external.atom.index()] = false;
    }
    if is_false.contains(&true) {
        ground.rules.retain_heads(|atom| !is_false[atom.index()]);
    }
}
