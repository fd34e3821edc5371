//! How auxiliary atoms are spelled: `_nu(RULE,(VALUES),SITE,ROLE)`. Policies hold these names, so they are frozen.

use std::fmt::{self, Write};

use xxhash_rust::xxh3::xxh3_64;

use super::witnesses::SetKey;
use crate::augment::{Bound, Site};
use crate::source::Relation;

/// A definition with more literals is not spelled out.
const MOST_SPELLED_LITERALS: usize = 6;
pub const PREFIX: &str = "_nu(";

/// One ground instance of a site.
pub struct Scope<'a> {
    /// `None` for the atoms that a grounder shares among all rules.
    pub site: Option<&'a Site>,
    /// The values of the marker that was met first.
    pub values: Vec<&'a str>,
    pub set: SetKey,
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
    /// An atom of this pattern holds.
    Some(&'a str),
    /// No role is known: the atom is named by its definition.
    Unknown,
}

/// A definition over the names of atoms: alternatives that each have a bound, unless they are conjunctions.
pub type Spelled<'a> = Vec<(Option<i32>, Vec<(&'a str, bool, i32)>)>;

struct Tuple<I>(I);

impl<'a, I: ExactSizeIterator<Item = &'a str> + Clone> fmt::Display for Tuple<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('(')?;
        for (index, value) in self.0.clone().enumerate() {
            f.write_str(if index == 0 { "" } else { "," })?;
            f.write_str(value)?;
        }
        f.write_str(if self.0.len() == 1 { ",)" } else { ")" })
    }
}

impl<'a> Scope<'a> {
    fn value(&self, position: usize) -> &'a str {
        self.values.get(position).copied().unwrap_or_default()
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
                Role::Some(pattern) => self.name_with(&[], format_args!("some({pattern})")),
                _ => self.name_with(&[], "unknown"),
            };
        };
        let own = &site.variables;
        match role {
            Role::AtLeast(number) => self.name_with(own, format_args!("ge({number})")),
            Role::Below(number) => self.name_with(own, format_args!("lt({number})")),
            Role::Between(lower, upper) => {
                self.name_with(own, format_args!("between({lower},{upper})"))
            }
            Role::Outside(lower, upper) => {
                self.name_with(own, format_args!("outside({lower},{upper})"))
            }
            Role::Truth(truth) => {
                let bound = |&(_, bound): &(_, Bound)| match bound {
                    Bound::Number(number) => number.to_string(),
                    Bound::Value(position) => self.value(position).to_owned(),
                };
                let bounds: Vec<_> = site.bounds.iter().map(bound).collect();
                self.name_with(
                    own,
                    function(if truth { "holds" } else { "fails" }, &bounds.join(",")),
                )
            }
            Role::Body(marker) => {
                let values = super::symbols::values(marker);
                format!(
                    "{PREFIX}{},{},{},body)",
                    site.rule,
                    Tuple(values.iter().copied()),
                    site.place
                )
            }
            Role::Element(tuple) => {
                self.name_with(&site.witness_variables, function("element", tuple))
            }
            Role::Some(_) | Role::Unknown => self.name_with(own, "unknown"),
        }
    }

    /// A definition says all there is to say, so the instances of a rule share the atom, as they did in the grounder.
    pub fn name_by_definition(&self, definition: Spelled<'_>) -> String {
        self.name_with(&[], spell(definition))
    }

    pub fn name_by_digest(&self, digest: u64) -> String {
        self.name_with(
            self.site.map_or(&[], |site| &site.variables),
            format_args!("def(\"{digest:016x}\")"),
        )
    }

    fn name_with(&self, positions: &[usize], role: impl fmt::Display) -> String {
        let values = Tuple(positions.iter().map(|&position| self.value(position)));
        let mut name = String::with_capacity(64);
        let _ = match self.site {
            Some(site) => write!(
                name,
                "{PREFIX}{},{values},{},{role})",
                site.rule, site.place
            ),
            None => write!(name, "{PREFIX}_shared,(),none,{role})"),
        };
        name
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

fn function(name: &str, arguments: &str) -> String {
    if arguments.is_empty() {
        name.to_owned()
    } else {
        format!("{name}({arguments})")
    }
}

fn spell(mut definition: Spelled<'_>) -> String {
    definition
        .iter_mut()
        .for_each(|(_, terms)| terms.sort_unstable());
    definition.sort_unstable();
    let terms = || definition.iter().flat_map(|(_, terms)| terms);
    let is_readable = terms().count() <= MOST_SPELLED_LITERALS
        && definition.iter().all(|(bound, _)| bound.is_none())
        && !terms().any(|(name, ..)| name.starts_with(PREFIX));
    let alternatives = definition.iter().map(|(bound, terms)| {
        let literals = terms.iter().map(|&(name, is_positive, weight)| {
            let literal = if is_positive {
                name.to_owned()
            } else {
                function("naf", name)
            };
            if bound.is_some() {
                format!("{literal}={weight}")
            } else {
                literal
            }
        });
        let literals = literals.collect::<Vec<_>>().join(",");
        match bound {
            Some(bound) => format!("{bound}[{literals}]"),
            None if terms.len() == 1 => literals,
            None => function("all", &literals),
        }
    });
    let alternatives = alternatives.collect::<Vec<_>>().join(",");
    match definition.len() {
        _ if !is_readable => format!("def(\"{:016x}\")", xxh3_64(alternatives.as_bytes())),
        1 => alternatives,
        _ => function("any", &alternatives),
    }
}
