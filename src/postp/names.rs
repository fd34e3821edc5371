//! How auxiliary atoms are spelled: `_nu(RULE,(VALUES),SITE,ROLE)`. Policies hold these names, so they are frozen.

use xxhash_rust::xxh3::xxh3_64;

use super::symbols::{parameters, values};
use crate::augment::{Bound, Place, Site};
use crate::program::{Body, Names};
use crate::source::Relation;

/// A definition with more literals is not spelled out.
const MOST_SPELLED_LITERALS: usize = 6;
pub const PREFIX: &str = "_nu(";

/// One ground instance of a site.
pub struct Scope<'a> {
    /// `None` for the atoms that a grounder shares among all rules.
    pub site: Option<&'a Site>,
    /// Those of the rule's `#program` part, in a program with steps.
    pub parameters: Vec<&'a str>,
    /// The values of the marker that was met first.
    pub values: Vec<&'a str>,
    /// That marker's index in the legend.
    pub marker: usize,
}

/// What an atom says within its scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role<'a> {
    /// The aggregate's value is at least this.
    AtLeast(i64),
    Below(i64),
    /// The aggregate's value lies in this closed interval.
    Between(i64, i64),
    Outside(i64, i64),
    /// The site is true, or false.
    Truth(bool),
    /// The rule's body holds, under the values of this marker.
    Body(&'a str),
    /// The tuple is in the set.
    Element(&'a str),
    /// An atom holds that fits the pattern of this witness.
    Some(&'a str),
    /// No role is known: the atom is named by its definition.
    Unknown,
}

impl<'a> Scope<'a> {
    fn value(&self, position: usize) -> &'a str {
        self.values.get(position).copied().unwrap_or_default()
    }

    pub fn values_at(&self, positions: &[usize]) -> impl ExactSizeIterator<Item = &'a str> + Clone {
        positions.iter().map(|&position| self.value(position))
    }

    fn in_part<'b>(
        &'b self,
        values: impl Iterator<Item = &'b str>,
    ) -> impl Iterator<Item = &'b str> {
        self.parameters.iter().copied().chain(values)
    }

    /// The least value that satisfies the lower bound, and the least that exceeds the upper bound.
    pub fn thresholds(&self) -> (Option<i64>, Option<i64>) {
        let (mut lower, mut excess) = (None, None);
        for &(relation, bound) in self.site.iter().flat_map(|site| &site.bounds) {
            let number = match bound {
                Bound::Number(number) => Some(number),
                Bound::Value(position) => self.value(position).parse().ok(),
            };
            let next = number.map(|number| number.saturating_add(1));
            match relation {
                Relation::Greater => lower = next,
                Relation::GreaterEqual => lower = number,
                Relation::Less => excess = number,
                Relation::LessEqual => excess = next,
                Relation::Equal | Relation::NotEqual => (lower, excess) = (number, next),
            }
        }
        (lower, excess)
    }

    /// The name of the atom that has `role` here.
    pub fn name(&self, role: Role<'_>) -> String {
        let Some(site) = self.site else {
            return match role {
                Role::Some(witness) => {
                    self.name_with(parameters(witness), "some", values(witness).rest())
                }
                _ => self.name_with([], "unknown", ""),
            };
        };
        let own = self.in_part(self.values_at(&site.variables));
        let mut number = itoa::Buffer::new();
        match role {
            Role::AtLeast(least) => self.name_with(own, "ge", number.format(least)),
            Role::Below(excess) => self.name_with(own, "lt", number.format(excess)),
            Role::Between(lower, upper) => {
                self.name_with(own, "between", &format!("{lower},{upper}"))
            }
            Role::Outside(lower, upper) => {
                self.name_with(own, "outside", &format!("{lower},{upper}"))
            }
            Role::Truth(truth) => {
                let bound = |&(_, bound): &(_, Bound)| match bound {
                    Bound::Number(number) => number.to_string(),
                    Bound::Value(position) => self.value(position).to_owned(),
                };
                let bounds: Vec<_> = site.bounds.iter().map(bound).collect();
                let word = if truth { "holds" } else { "fails" };
                self.name_with(own, word, &bounds.join(","))
            }
            Role::Body(marker) => self.name_with(self.in_part(values(marker)), "body", ""),
            Role::Element(tuple) => self.name_with(
                self.in_part(self.values_at(&site.witness_variables)),
                "element",
                tuple,
            ),
            Role::Some(_) | Role::Unknown => self.name_with(own, "unknown", ""),
        }
    }

    /// A definition says all there is to say, so the instances of a rule share the atom, as they did in the grounder.
    pub fn name_by_definition<'b>(
        &self,
        bodies: impl Iterator<Item = Body<'b>>,
        names: &Names,
    ) -> String {
        self.name_with([], &spell(bodies, names), "")
    }

    pub fn name_by_digest(&self, digest: u64) -> String {
        let own = self.values_at(self.site.map_or(&[], |site| &site.variables));
        self.name_with(self.in_part(own), "def", &format!("\"{digest:016x}\""))
    }

    fn name_with<'b>(
        &self,
        values: impl IntoIterator<Item = &'b str>,
        role: &str,
        arguments: &str,
    ) -> String {
        let mut name = String::with_capacity(128);
        name += PREFIX;
        name += self.site.map_or("_shared", |site| &site.rule);
        name += ",(";
        let mut count = 0;
        for value in values {
            name += value;
            name += ",";
            count += 1;
        }
        // Only a tuple of one keeps its last comma.
        name.truncate(name.len() - usize::from(count > 1));
        let mut number = itoa::Buffer::new();
        let (place, number) = match self.site.map(|site| site.place) {
            None => ("none", ""),
            Some(Place::Head) => ("head", ""),
            Some(Place::Cost) => ("cost", ""),
            Some(Place::Aggregate(nth)) => ("agg", number.format(nth)),
            Some(Place::Conditional(nth)) => ("cond", number.format(nth)),
        };
        name += "),";
        push_function(&mut name, place, number);
        name += ",";
        push_function(&mut name, role, arguments);
        name + ")"
    }
}

/// Tells apart atoms that would have the same name, though their definitions differ.
pub fn variant(name: &str, number: u32) -> String {
    let term = crate::program::Term::split(name);
    let role = term.arguments.last().copied().unwrap_or_default();
    format!(
        "{}copy({role},{number}))",
        &name[..name.len() - role.len() - 1]
    )
}

fn push_function(text: &mut String, name: &str, arguments: &str) {
    text.push_str(name);
    if !arguments.is_empty() {
        text.push('(');
        text.push_str(arguments);
        text.push(')');
    }
}

/// Orders names as their first bytes do, which mostly spares a comparison of the whole.
fn initials(name: &str) -> u128 {
    let (mut bytes, length) = ([0; 16], name.len().min(16));
    bytes[..length].copy_from_slice(&name.as_bytes()[..length]);
    u128::from_be_bytes(bytes)
}

/// The disjunction of the bodies over the names of their atoms, or a digest of that text.
fn spell<'a>(bodies: impl Iterator<Item = Body<'a>>, names: &Names) -> String {
    let (mut terms, mut alternatives) = (Vec::with_capacity(16), Vec::new());
    for body in bodies {
        let start = terms.len();
        terms.extend(body.terms().map(|(literal, weight)| {
            (
                names.get(literal.atom()).unwrap_or(PREFIX),
                literal.is_positive(),
                weight,
            )
        }));
        terms[start..].sort_unstable();
        let first = terms.get(start).map_or(0, |(name, ..)| initials(name));
        alternatives.push(((body.bound, first), start..terms.len()));
    }
    alternatives.sort_unstable_by(|(key, range), (other_key, other)| {
        (key.cmp(other_key)).then_with(|| terms[range.clone()].cmp(&terms[other.clone()]))
    });
    let mut text = String::with_capacity(terms.iter().map(|(name, ..)| name.len() + 12).sum());
    for ((bound, _), range) in &alternatives {
        let (opening, closing) = match bound {
            Some(_) => ("[", "],"),
            None if range.len() == 1 => ("", ","),
            None => ("all(", "),"),
        };
        if let Some(bound) = bound {
            text.push_str(itoa::Buffer::new().format(*bound));
        }
        text.push_str(opening);
        for &(name, is_positive, weight) in &terms[range.clone()] {
            if is_positive {
                text.push_str(name);
            } else {
                text.extend(["naf(", name, ")"]);
            }
            if bound.is_some() {
                text.extend(["=", itoa::Buffer::new().format(weight)]);
            }
            text.push(',');
        }
        text.pop();
        text.push_str(closing);
    }
    text.pop();
    let is_readable = terms.len() <= MOST_SPELLED_LITERALS
        && alternatives.iter().all(|((bound, _), _)| bound.is_none())
        && !terms.iter().any(|(name, ..)| name.starts_with(PREFIX));
    match alternatives.len() {
        _ if !is_readable => format!("def(\"{:016x}\")", xxh3_64(text.as_bytes())),
        1 => text,
        _ => format!("any({text})"),
    }
}
