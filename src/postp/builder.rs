//! Brings auxiliary atoms to one form, whichever grounder made them, and makes one atom for each name.
//!
//! In that form a constant or an alias is gone, a conjunction that is used positively is unfolded, and a bound says
//! "at least". An atom that the grounder shared among rules is copied for each, so that no name depends on another rule.

use std::collections::hash_map::Entry;
use std::ops::Not;

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::definitions::{Definitions, Status};
use super::names::{self, Role};
use super::ownership::{Ownership, ScopeId};
use super::pinned;
use super::symbols::Symbol;
use super::witnesses::Witnesses;
use crate::program::{Atom, Body, HeadKind, Literal, Program, Weight};

/// A longer conjunction of unknown role is kept, since unfolding copies it for each use.
const MOST_UNFOLDED_LITERALS: usize = 16;

/// What a literal of the grounder's program has become.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    Constant(bool),
    Literal(Literal),
}

/// Whether a body can derive an atom. If not, `not not a` is as good as `a`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Use {
    Deriving,
    Testing,
}

/// One body of a definition, in the new program's atoms.
#[derive(Clone, Debug, Default)]
pub struct Alternative {
    literals: Vec<Literal>,
    weights: Vec<Weight>,
    bound: Option<Weight>,
}

pub struct Builder<'a> {
    pub definitions: &'a Definitions<'a>,
    pub ownership: &'a Ownership<'a>,
    pub witnesses: &'a Witnesses<'a>,
    pub program: Program,
    pub pinned: FxHashMap<Atom, (ScopeId, String)>,
    pub user_images: Vec<Option<Atom>>,
    /// What each of the grounder's other atoms became, and the scope in which it was last met.
    images: Vec<Option<(ScopeId, Value)>>,
    pub register: Register,
    /// The memory of definitions that have been built, for the next ones.
    spare: Vec<Vec<Alternative>>,
}

/// The auxiliary atoms that have been made, in all steps.
#[derive(Default)]
pub struct Register {
    /// By the hash of its name: each atom, and the fingerprint of its definition if it has one.
    named: FxHashMap<u64, (Atom, Option<u64>)>,
    /// The number of the latest variant of a name.
    variants: FxHashMap<u64, u32>,
    never: Option<Atom>,
}

impl Not for Value {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Constant(truth) => Self::Constant(!truth),
            Self::Literal(literal) => Self::Literal(!literal),
        }
    }
}

impl Alternative {
    pub fn body(&self) -> Body<'_> {
        Body {
            literals: &self.literals,
            weights: &self.weights,
            bound: self.bound,
        }
    }

    /// The same for any order of the literals.
    fn fingerprint(&self) -> u64 {
        let mix = |first: i32, second: i32| {
            xxh3_64(&(i64::from(first) << 32 ^ i64::from(second as u32)).to_le_bytes())
        };
        let terms = self
            .body()
            .terms()
            .map(|(literal, weight)| mix(literal.signed(), weight));
        xxh3_64(
            &terms
                .fold(mix(0, self.bound.unwrap_or(-1)), u64::wrapping_add)
                .to_le_bytes(),
        )
    }

    /// The sum that holds exactly when this one does not.
    fn complement(&self) -> Option<Self> {
        let bound = Weight::try_from(self.body().total() - i64::from(self.bound?) + 1).ok()?;
        Some(Self {
            literals: self.literals.iter().map(|&literal| !literal).collect(),
            weights: self.weights.clone(),
            bound: Some(bound),
        })
    }
}

/// Sorts the alternatives, and moves repeated ones out of the part that is returned.
fn distinct(alternatives: &mut [Alternative]) -> &[Alternative] {
    alternatives.sort_by(|first, second| first.literals.cmp(&second.literals));
    let mut count = alternatives.len().min(1);
    for next in 1..alternatives.len() {
        if alternatives[next].body() != alternatives[count - 1].body() {
            alternatives.swap(count, next);
            count += 1;
        }
    }
    &alternatives[..count]
}

impl<'a> Builder<'a> {
    /// `program` has the atoms of earlier steps, and no statement.
    pub fn new(
        definitions: &'a Definitions<'a>,
        ownership: &'a Ownership<'a>,
        witnesses: &'a Witnesses<'a>,
        program: Program,
        register: Register,
    ) -> Self {
        let mut builder = Self {
            definitions,
            ownership,
            witnesses,
            program,
            pinned: pinned::name_all(definitions, ownership),
            user_images: vec![None; definitions.ground.atom_slots()],
            images: vec![None; definitions.ground.atom_slots()],
            register,
            spare: Vec::new(),
        };
        // Solvers break ties by atom number, so the user's atoms keep the grounder's order.
        for atom in definitions
            .ground
            .atoms()
            .filter(|&atom| definitions.status(atom) == Status::User)
        {
            if let Some(inherited) = definitions.inherited(atom) {
                builder.user_images[atom.index()] = Some(inherited.image);
                continue;
            }
            let image = builder.program.new_atom();
            builder.user_images[atom.index()] = Some(image);
            if let Symbol::User(name) = definitions.symbols.get(atom) {
                builder.program.names.set(image, name);
                if name.starts_with(names::PREFIX) {
                    builder
                        .register
                        .named
                        .insert(xxh3_64(name.as_bytes()), (image, None));
                }
            }
        }
        builder
    }

    /// The image of one of the user's atoms or of a pinned one, if it has one yet.
    pub fn image(&self, atom: Atom) -> Option<Atom> {
        self.user_images[atom.index()].or(match self.images[atom.index()] {
            Some((_, Value::Literal(image))) => Some(image.atom()),
            _ => None,
        })
    }

    /// As [`image`](Self::image), but makes it if need be.
    pub fn kept(&mut self, atom: Atom) -> Atom {
        if let Some(image) = self.image(atom) {
            return image;
        }
        let image = match self
            .pinned
            .get_mut(&atom)
            .map(|(_, name)| std::mem::take(name))
        {
            Some(name) => self.atom_named(&name, None).0,
            None => self.program.new_atom(),
        };
        self.images[atom.index()] = Some((ScopeId::SHARED, Value::Literal(image.positive())));
        image
    }

    /// A literal for the value, where a constant will not do.
    pub fn as_literal(&mut self, value: Value) -> Literal {
        match value {
            Value::Literal(literal) => literal,
            Value::Constant(truth) => Literal::new(
                *self
                    .register
                    .never
                    .get_or_insert_with(|| self.program.new_atom()),
                !truth,
            ),
        }
    }

    /// Puts the image of a body into `image`. Gives false if it cannot hold.
    pub fn body(
        &mut self,
        body: Body<'_>,
        scope: ScopeId,
        usage: Use,
        image: &mut Alternative,
    ) -> bool {
        image.literals.clear();
        image.weights.clear();
        image.bound = None;
        let Some(bound) = body.bound else {
            let can_hold = self.conjoin(body.literals, scope, usage, &mut image.literals);
            if body
                .literals
                .iter()
                .any(|literal| self.definitions.status(literal.atom()) == Status::Defined)
            {
                image.literals.sort_unstable();
                image.literals.dedup();
            }
            return can_hold;
        };
        let (mut missing, mut available) = (i64::from(bound), 0);
        for (literal, weight) in body.terms().filter(|&(_, weight)| weight > 0) {
            match self.value(literal, scope, usage) {
                Value::Constant(truth) => missing -= if truth { i64::from(weight) } else { 0 },
                Value::Literal(literal) => {
                    image.literals.push(literal);
                    image.weights.push(weight);
                    available += i64::from(weight);
                }
            }
        }
        if missing <= 0 {
            image.literals.clear();
        }
        if image.literals.len() > 1 {
            image.bound = Some(missing as Weight);
        } else {
            image.weights.clear();
        }
        available >= missing
    }

    fn conjoin(
        &mut self,
        literals: &[Literal],
        scope: ScopeId,
        usage: Use,
        image: &mut Vec<Literal>,
    ) -> bool {
        literals.iter().all(|&literal| {
            if let Some(atom) = self.user_images[literal.atom().index()] {
                image.push(Literal::new(atom, literal.is_positive()));
                return true;
            }
            if let Some((scope, inner)) = self.unfolded(literal, scope) {
                return self.conjoin(inner, scope, usage, image);
            }
            match self.value(literal, scope, usage) {
                Value::Constant(truth) => truth,
                Value::Literal(literal) => {
                    image.push(literal);
                    true
                }
            }
        })
    }

    fn unfolded(&self, literal: Literal, scope: ScopeId) -> Option<(ScopeId, &'a [Literal])> {
        let inner = literal
            .is_positive()
            .then(|| self.definitions.conjunction(literal.atom()))??;
        let (scope, role) = self.ownership.role(literal.atom(), scope);
        let is_short =
            inner.len() <= MOST_UNFOLDED_LITERALS || self.ownership.owner(literal.atom()).is_some();
        (is_short && matches!(role, Role::Between(..) | Role::Unknown)).then_some((scope, inner))
    }

    pub fn value(&mut self, literal: Literal, scope: ScopeId, usage: Use) -> Value {
        let atom = literal.atom();
        let value = match self.definitions.status(atom) {
            Status::True => Value::Constant(true),
            Status::False => Value::Constant(false),
            Status::User | Status::Pinned => Value::Literal(self.kept(atom).positive()),
            Status::Defined => self.defined(atom, scope),
        };
        match value {
            _ if literal.is_positive() => value,
            Value::Literal(inner) if !inner.is_positive() && usage == Use::Deriving => {
                let negation = [Alternative {
                    literals: vec![inner],
                    ..Alternative::default()
                }];
                Value::Literal(
                    self.define(&negation, ScopeId::SHARED, Role::Unknown)
                        .negative(),
                )
            }
            _ => !value,
        }
    }

    fn defined(&mut self, atom: Atom, scope: ScopeId) -> Value {
        let (scope, mut role) = self.ownership.role(atom, scope);
        if let Some((_, value)) = self.images[atom.index()].filter(|(last, _)| *last == scope) {
            return value;
        }
        if matches!(role, Role::Unknown | Role::Truth(_)) && self.ownership.owner(atom).is_none() {
            role = self
                .witnesses
                .element(self.ownership.scope(scope), atom)
                .map_or(role, Role::Element);
        }
        let value = self.build(atom, scope, role);
        self.images[atom.index()] = Some((scope, value));
        value
    }

    /// The image of a defined atom in the given role.
    pub fn build(&mut self, atom: Atom, scope: ScopeId, role: Role<'_>) -> Value {
        let (mut room, mut count) = (self.spare.pop().unwrap_or_default(), 0);
        for body in self.definitions.bodies(atom) {
            if count == room.len() {
                room.push(Alternative::default());
            }
            let image = &mut room[count];
            if self.body(body, scope, Use::Deriving, image) {
                if image.bound.is_none() {
                    image.literals.sort_unstable();
                    image.literals.dedup();
                }
                count += 1;
            }
        }
        let value = self.disjunction(distinct(&mut room[..count]), scope, role);
        self.spare.push(room);
        value
    }

    fn disjunction(
        &mut self,
        alternatives: &[Alternative],
        scope: ScopeId,
        role: Role<'_>,
    ) -> Value {
        if alternatives
            .iter()
            .any(|alternative| alternative.literals.is_empty())
        {
            return Value::Constant(true);
        }
        let is_classical = self
            .ownership
            .scope(scope)
            .site
            .is_some_and(|site| site.classical);
        match (alternatives, role) {
            ([], _) => return Value::Constant(false),
            ([only], _) if only.literals.len() == 1 => return Value::Literal(only.literals[0]),
            ([only], Role::Below(threshold)) if is_classical => {
                if let Some(complement) = only.complement() {
                    return Value::Literal(
                        self.define(&[complement], scope, Role::AtLeast(threshold))
                            .negative(),
                    );
                }
            }
            _ => {}
        }
        Value::Literal(self.define(alternatives, scope, role).positive())
    }

    fn define(&mut self, alternatives: &[Alternative], scope: ScopeId, role: Role<'_>) -> Atom {
        let scope = self.ownership.scope(scope);
        let name = if role == Role::Unknown {
            scope.name_by_definition(
                alternatives.iter().map(Alternative::body),
                &self.program.names,
            )
        } else {
            scope.name(role)
        };
        let fingerprint = alternatives
            .iter()
            .map(Alternative::fingerprint)
            .fold(0, u64::wrapping_add);
        let (atom, is_new) = self.atom_named(&name, Some(fingerprint));
        for alternative in alternatives.iter().filter(|_| is_new) {
            self.program
                .rules
                .push(HeadKind::Disjunction, &[atom], alternative.body());
        }
        atom
    }

    /// The atom of this name and definition, and whether it is new.
    fn atom_named(&mut self, name: &str, fingerprint: Option<u64>) -> (Atom, bool) {
        let key = xxh3_64(name.as_bytes());
        let (entry, variant) = match self.register.named.get(&key) {
            Some(&(atom, known)) if known.is_some() && known == fingerprint => {
                return (atom, false);
            }
            Some(_) => (
                fingerprint.map_or(key, |fingerprint| key ^ fingerprint),
                true,
            ),
            None => (key, false),
        };
        let atom = match self.register.named.entry(entry) {
            Entry::Occupied(known) if fingerprint.is_some() && known.get().1 == fingerprint => {
                return (known.get().0, false);
            }
            Entry::Occupied(_) => self.program.new_atom(),
            Entry::Vacant(free) => free.insert((self.program.new_atom(), fingerprint)).0,
        };
        if variant {
            let number = self
                .register
                .variants
                .entry(key)
                .and_modify(|number| *number += 1)
                .or_insert(2);
            self.program.names.set(atom, &names::variant(name, *number));
        } else {
            self.program.names.set(atom, name);
        }
        (atom, true)
    }
}
