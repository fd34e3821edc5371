//! How auxiliary atoms are spelled: `_nu(RULE,(VALUES),SITE,ROLE)`. Policies hold these names, so they are frozen.

use std::fmt::{self, Write};

use xxhash_rust::xxh3::xxh3_64;

use crate::augment::{Bound, Site};
use crate::program::{Body, Names};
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
    /// An atom of this pattern holds.
    Some(&'a str),
    /// No role is known: the atom is named by its definition.
    Unknown,
}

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

    pub fn values_at(&self, positions: &[usize]) -> impl ExactSizeIterator<Item = &'a str> + Clone {
        positions.iter().map(|&position| self.value(position))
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
                let values: Vec<_> = super::symbols::values(marker).collect();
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
    pub fn name_by_definition<'b>(
        &self,
        bodies: impl Iterator<Item = Body<'b>>,
        names: &Names,
    ) -> String {
        self.name_with(&[], spell(bodies, names))
    }

    pub fn name_by_digest(&self, digest: u64) -> String {
        self.name_with(
            self.site.map_or(&[], |site| &site.variables),
            format_args!("def(\"{digest:016x}\")"),
        )
    }

    fn name_with(&self, positions: &[usize], role: impl fmt::Display) -> String {
        let values = Tuple(self.values_at(positions));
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
        alternatives.push((body.bound, start..terms.len()));
    }
    alternatives.sort_unstable_by_key(|(bound, range)| (*bound, &terms[range.clone()]));
    let mut text = String::with_capacity(terms.iter().map(|(name, ..)| name.len() + 12).sum());
    for (bound, range) in &alternatives {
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
        && alternatives.iter().all(|(bound, _)| bound.is_none())
        && !terms.iter().any(|(name, ..)| name.starts_with(PREFIX));
    match alternatives.len() {
        _ if !is_readable => format!("def(\"{:016x}\")", xxh3_64(text.as_bytes())),
        1 => text,
        _ => function("any", &text),
    }
}
