//! What the marker predicates of a rewritten program stand for: all that `postp` knows of the source.

use crate::source::{Dialect, Position, Relation, Signature};

#[derive(Clone, Debug, Default)]
pub struct Legend {
    /// Marker `i` is the predicate `{prefix}{i}`, and the prefix alone wraps each shown term.
    pub prefix: String,
    pub markers: Vec<Marker>,
    /// The marker predicate of a program that was augmented by hand.
    pub hand_marker: Option<String>,
    /// The text of each guard's atom, and the name of its streamliner.
    pub guards: Vec<(String, String)>,
    /// Predicates that the grounder shows only so that `postp` learns their atoms' names.
    pub unhidden: Vec<Signature>,
    /// The statements with a sum that no [`Marker::Overflow`] watches.
    pub unwatched_sums: Vec<Position>,
    /// Whether rules got markers, and `%@subclass` counts.
    pub is_marked: bool,
    /// The language that the grounder gets.
    pub dialect: Dialect,
}

/// A marker's first argument is its label: the rule's name, for the reader of the rewritten source, and in a program with
/// steps also the parameters of the part. Its values are the other arguments.
#[derive(Clone, Debug)]
pub enum Marker {
    /// The paper's `ν(ρ,X)`: chosen freely, and added to the body of the rule that has these sites.
    InBody(Vec<Site>),
    /// The head of a rule that holds one site, which was moved out of its body.
    InHead(Site),
    /// Derived by some elements of the site of marker `owner`. Together such witnesses cover all elements, or only
    /// those of negative weight. The values are the owner's at the positions `variables`, and then the tuple.
    Element {
        owner: usize,
        variables: Vec<usize>,
        is_complete: bool,
    },
    /// Only serves to ground other markers.
    Domain,
    /// Derived by each instance of a cost. The values are the tuple.
    Cost(Site),
    /// Derived from the atom that projects away anonymous variables. The value is the pattern.
    Projection,
    /// Exists if the grounder estimates that a sum of this statement passes 32 bits.
    Large(Position),
    /// Exists if a sum or a bound of this statement passes 32 bits.
    Overflow(Position),
    /// A fact that holds the value of that constant.
    Constant(String),
}

/// A part of a rule for which a grounder makes auxiliary atoms.
#[derive(Clone, Debug)]
pub struct Site {
    pub rule: String,
    pub place: Place,
    pub shape: Shape,
    /// Whether a ground rule mentions the opposite of what `shape` describes.
    pub negated: bool,
    /// Whether nothing is derived from the site, so that only its truth matters and not its support.
    pub classical: bool,
    /// Whether a pool makes several rules of the statement, which one marker then serves.
    pub pooled: bool,
    /// The global variables of the elements, as positions among the marker's values.
    pub variables: Vec<usize>,
    /// Those of `variables` that bear on the condition of a tuple.
    pub witness_variables: Vec<usize>,
    /// How the aggregate's value must relate to each bound.
    pub bounds: Vec<(Relation, Bound)>,
}

#[derive(Clone, Copy, Debug)]
pub enum Bound {
    Number(i64),
    /// A position among the marker's values.
    Value(usize),
}

/// Where a site stands in its rule. Aggregates and conditional literals are counted apart, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Head,
    Aggregate(usize),
    Conditional(usize),
    Cost,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// A sum or count with a lower bound only.
    Lower,
    Upper,
    Between,
    /// A conditional literal, a minimum, a maximum, or a sum with unusual bounds: only its truth has a role.
    Whole,
    /// A head without bounds, or a cost.
    Unbounded,
}

impl Site {
    pub(super) fn cost(rule: &str) -> Self {
        Self {
            rule: rule.to_owned(),
            place: Place::Cost,
            shape: Shape::Unbounded,
            negated: false,
            classical: true,
            pooled: false,
            variables: Vec::new(),
            witness_variables: Vec::new(),
            bounds: Vec::new(),
        }
    }
}

impl Marker {
    /// Whether the marker counts as true, so that its rules go.
    pub fn is_stripped(&self) -> bool {
        matches!(self, Self::InBody(_) | Self::Domain | Self::Large(_))
    }

    pub fn sites(&self) -> &[Site] {
        match self {
            Self::InBody(sites) => sites,
            Self::InHead(site) | Self::Cost(site) => std::slice::from_ref(site),
            _ => &[],
        }
    }
}

impl Legend {
    /// lparse names every atom, and tells by the name whether it is hidden or auxiliary.
    pub fn is_lparse(&self) -> bool {
        self.dialect == Dialect::Lparse
    }

    /// The predicate that gringo 3 shows in the place of one that is shown in part.
    pub fn copy_of(&self, name: &str) -> String {
        format!("{}_{name}", self.prefix)
    }

    /// Adds a marker and gives its predicate.
    pub(super) fn add(&mut self, marker: Marker) -> String {
        self.markers.push(marker);
        format!("{}{}", self.prefix, self.markers.len() - 1)
    }
}
