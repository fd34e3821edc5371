//! Rules that repeat an element or a projection, so that `postp` can tell which auxiliary atom stands for it.
//!
//! Nothing depends on a witness, so it cannot change what the grounder makes of the user's rules.

use std::collections::HashSet;

use super::legend::Shape;
use super::scripts::Scripts;
use super::sites::Construct;
use super::undecided::Undecided;
use super::variables::{Variables, any_term, is_ambiguous};
use crate::source::{Atom, Cost, Element, Function, Literal, Relation, Sign, Term, UnaryOperator};

/// A tuple and the literals that put it into its set.
pub struct Member {
    pub tuple: Vec<Term>,
    pub condition: Vec<Literal>,
}

/// The elements of one aggregate that get a witness.
pub struct Witnessed<'a> {
    pub groups: Vec<Group<'a>>,
    /// The global variables that bear on the condition of a tuple.
    pub variables: Variables<'a>,
    pub is_complete: bool,
}

/// Elements with the same global variables. Their witnesses are grounded once for each binding of these, however many
/// instances of the rule share it.
pub struct Group<'a> {
    pub variables: Variables<'a>,
    pub members: Vec<Member>,
}

/// All elements, if the ground form would leave their tuples in doubt. Else those of negative weight, if they would
/// leave in doubt which bound is which: gringo negates a sum that has only such.
pub fn witnessed<'a>(
    construct: &Construct<'a>,
    undecided: &Undecided,
    scripts: &Scripts,
) -> Option<Witnessed<'a>> {
    let (shape, _) = construct.shape();
    let mut members: Vec<_> = construct
        .aggregate?
        .elements
        .iter()
        .map(member)
        .collect::<Option<_>>()?;
    let needs_no_atom = |member: &Member| member.is_its_own_condition(undecided);
    if shape == Shape::Unbounded || members.iter().all(needs_no_atom) {
        return None;
    }
    let mut variables = construct.element_variables.clone();
    let needs_direction = shape == Shape::Between && !construct.is_nonnegative();
    let patterns: HashSet<_> = members.iter().map(Member::pattern).collect();
    let is_complete = patterns.len() < members.len()
        || members
            .iter()
            .any(|member| member.has_alternatives(&variables, undecided));
    if !is_complete {
        members.retain(|member| {
            needs_direction && !matches!(member.tuple.first(), None | Some(Term::Number(0..)))
        });
        for member in &mut members {
            member.condition.push(Literal::comparison(
                member.tuple[0].clone(),
                Relation::Less,
                Term::Number(0),
            ));
        }
    } else if let [only] = &members[..]
        && !needs_direction
    {
        variables = only.bearing(&variables, undecided);
    }
    if members.is_empty() || scripts.are_called(members.iter().flat_map(Member::terms)) {
        return None;
    }
    Some(Witnessed {
        groups: group(members, &construct.element_variables),
        variables,
        is_complete,
    })
}

fn group<'a>(members: Vec<Member>, global: &Variables<'a>) -> Vec<Group<'a>> {
    let mut groups: Vec<Group<'a>> = Vec::new();
    for member in members {
        let used = Variables::of(member.terms());
        let variables: Variables<'a> = global.iter().filter(|name| used.has(name)).collect();
        match groups.iter_mut().find(|group| group.variables == variables) {
            Some(group) => group.members.push(member),
            None => groups.push(Group {
                variables,
                members: vec![member],
            }),
        }
    }
    groups
}

fn member(element: &Element) -> Option<Member> {
    let tuple = match &element.literal {
        Some(literal) if element.terms.is_empty() => vec![literal_as_term(literal)?],
        _ => element.terms.clone(),
    };
    Some(Member {
        tuple,
        condition: element
            .literal
            .iter()
            .chain(&element.condition)
            .cloned()
            .collect(),
    })
}

/// In plain braces a literal is its own tuple.
fn literal_as_term(literal: &Literal) -> Option<Term> {
    let atom = literal.atom().filter(|_| !is_ambiguous(literal))?;
    let negations = match literal.sign {
        Sign::Positive => 0,
        Sign::Not => 1,
        Sign::NotNot => 2,
    };
    Some((0..negations).fold(atom_as_term(atom), |term, _| {
        Term::Function(Function::new("naf", vec![term]))
    }))
}

fn atom_as_term(atom: &Atom) -> Term {
    let term = Term::Function(atom.function.clone());
    if atom.negated {
        Term::unary(UnaryOperator::Minus, term)
    } else {
        term
    }
}

pub fn cost_tuple(cost: &Cost) -> Vec<Term> {
    let priority = cost.priority.clone().unwrap_or(Term::Number(0));
    [cost.weight.clone(), priority]
        .into_iter()
        .chain(cost.terms.iter().cloned())
        .collect()
}

impl Member {
    /// The tuple without its variables. Members with one pattern are taken to share tuples.
    pub fn pattern(&self) -> Vec<Term> {
        let mut tuple = self.tuple.clone();
        for term in &mut tuple {
            term.walk_mut(&mut |term| {
                if matches!(term, Term::Variable(_) | Term::Binary(..)) {
                    *term = Term::Anonymous;
                }
            });
        }
        tuple
    }

    /// Whether several ground conditions can give one tuple.
    pub fn has_alternatives(&self, global: &Variables<'_>, undecided: &Undecided) -> bool {
        let mut known = Variables::matched_by(&self.tuple);
        known.add(global.iter());
        let mut open = self
            .condition
            .iter()
            .filter(|literal| undecided.has(literal));
        open.any(|literal| {
            let is_in_tuple =
                literal_as_term(literal).is_some_and(|term| self.tuple.contains(&term));
            !is_in_tuple
                && (is_ambiguous(literal) || !known.has_all(&Variables::of(literal.terms())))
        })
    }

    /// Whether no tuple can come from both: a fact about the tuple holds in the one, and not in the other.
    pub fn excludes(&self, other: &Self, undecided: &Undecided) -> bool {
        let known = Variables::matched_by(&self.tuple);
        let is_opposed = |literal: &Literal| {
            let opposes = |it: &Literal| {
                it.kind == literal.kind && (it.sign == Sign::Not) != (literal.sign == Sign::Not)
            };
            other.condition.iter().any(opposes)
                && !undecided.has(literal)
                && !is_ambiguous(literal)
                && known.has_all(&Variables::of(literal.terms()))
        };
        self.tuple == other.tuple && self.condition.iter().any(is_opposed)
    }

    /// The global variables, less those that only decide which tuples there are. The grounder shares a tuple's
    /// condition among the values of those.
    fn bearing<'a>(&self, global: &Variables<'a>, undecided: &Undecided) -> Variables<'a> {
        let mut known = Variables::matched_by(&self.tuple);
        known.add(global.iter());
        let is_filter = |literal: &Literal| {
            !undecided.has(literal) && known.has_all(&Variables::of(literal.terms()))
        };
        let others = self.condition.iter().filter(|literal| !is_filter(literal));
        let used = Variables::of(others.flat_map(Literal::terms).chain(&self.tuple));
        global.iter().filter(|name| used.has(name)).collect()
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        (self.condition.iter().flat_map(Literal::terms)).chain(&self.tuple)
    }

    /// Whether the tuple is its only open literal, so that the grounder needs no atom for it.
    fn is_its_own_condition(&self, undecided: &Undecided) -> bool {
        let mut open = self
            .condition
            .iter()
            .filter(|literal| undecided.has(literal));
        open.all(|literal| literal_as_term(literal).is_some_and(|term| self.tuple == [term]))
    }
}

/// The most general atom that gringo projects as it does this literal, and the same as a term with `_any` for `_`.
pub fn projection(literal: &Literal, scripts: &Scripts) -> Option<(Atom, Term)> {
    let mut atom = literal
        .atom()
        .filter(|atom| atom.function.pool.len() == 1)?
        .clone();
    let mut variables = 0;
    atom.function
        .arguments_mut()
        .for_each(|term| generalise(term, scripts, &mut variables));
    let mut pattern = atom_as_term(&atom);
    let mut is_projected = false;
    pattern.walk_mut(&mut |term| {
        if *term == Term::Anonymous {
            *term = Term::constant("_any");
            is_projected = true;
        }
    });
    is_projected.then_some((atom, pattern))
}

fn generalise(term: &mut Term, scripts: &Scripts, variables: &mut usize) {
    let is_open = any_term([&*term], |term| {
        matches!(term, Term::Variable(_) | Term::Anonymous)
    }) || scripts.are_called([&*term]);
    let is_compound = matches!(term, Term::Tuple(_))
        || matches!(term, Term::Function(function) if function.pool.len() == 1);
    if is_compound {
        term.children_mut()
            .into_iter()
            .for_each(|child| generalise(child, scripts, variables));
    } else if is_open && *term != Term::Anonymous {
        *variables += 1;
        *term = Term::Variable(format!("X{variables}"));
    }
}
