//! Adds markers to one statement of a gringo program, without changing which atoms the grounder finds to be facts.
//!
//! The paper's marker, a free choice in the body, is used where the rule can derive no fact: for the head of a choice rule
//! and the one aggregate of a constraint. Every other site moves to a rule of its own with a marker as its head. That
//! marker is a fact whenever the site and the body are, and tells several sites of one rule apart.

use super::context::{Context, assigned, is_repeatable};
use super::legend::{Bound, Legend, Marker, Place, Shape, Site};
use super::scripts::Scripts;
use super::sites::{self, Construct};
use super::subject::Subject;
use super::undecided::Undecided;
use super::variables::{Variables, name_anonymous};
use super::{statements, witnesses};
use crate::source::{
    Atom, Body, BodyLiteral, Function, Literal, Signature, Source, StatementKind, Term,
};

/// The changes to one statement.
#[derive(Default)]
pub struct Marked {
    /// The new body, if sites were moved out of it.
    pub body: Option<Vec<BodyLiteral>>,
    /// The marker to add to the body.
    pub marker: Option<Atom>,
    /// The rules that now hold the moved sites.
    pub moved: Vec<String>,
    /// Rules that repeat what the statement says.
    pub added: Vec<String>,
}

/// Hands out markers, and remembers their predicates.
pub struct Marking<'a> {
    pub legend: Legend,
    pub predicates: Vec<Signature>,
    pub undecided: &'a Undecided,
    pub names_facts: bool,
    pub scripts: Scripts,
    /// Those of the part that is being marked. They keep the markers of one step apart from those of the next.
    pub parameters: &'a [String],
}

pub fn marker_atom(
    predicate: String,
    label: &str,
    parameters: &[String],
    arguments: impl IntoIterator<Item = Term>,
) -> Atom {
    // A string, because a constant could be a keyword or be replaced by `#const`.
    let mut label = Term::String(label.replace(['"', '\\'], ""));
    if !parameters.is_empty() {
        let parts = [label]
            .into_iter()
            .chain(parameters.iter().map(Term::constant));
        label = Term::Function(Function::new("in", parts.collect()));
    }
    Atom::new(predicate, [label].into_iter().chain(arguments).collect())
}

pub fn positive(atom: &Atom) -> BodyLiteral {
    BodyLiteral::Literal(Literal::positive(atom.clone()))
}

fn rule_text(head: impl std::fmt::Display, body: &[BodyLiteral]) -> String {
    if body.is_empty() {
        format!("{head}.")
    } else {
        format!("{head} :- {}.", Body(body))
    }
}

impl<'s> Marking<'s> {
    pub fn new(subject: Subject<'s>, legend: Legend) -> Self {
        Self {
            legend,
            predicates: Vec::new(),
            undecided: subject.undecided,
            names_facts: subject.names_facts,
            scripts: Scripts::of(subject.source, subject.constants),
            parameters: &[],
        }
    }

    /// A fact with the value of each item of `%@subclass` that may be a constant.
    pub fn subclass_facts(&mut self, source: &Source) -> Vec<String> {
        let fact = |name: &String| {
            let (marker, value) = (Marker::Constant(name.clone()), Term::constant(name));
            format!("{}.", self.marker(marker, "subclass", [value]))
        };
        let constants = source.subclass.iter().filter(|item| item.arity.is_none());
        constants.map(|item| &item.name).map(fact).collect()
    }

    pub fn marker(
        &mut self,
        marker: Marker,
        label: &str,
        arguments: impl IntoIterator<Item = Term>,
    ) -> Atom {
        let atom = marker_atom(self.legend.add(marker), label, self.parameters, arguments);
        self.predicates.extend(atom.signatures());
        atom
    }

    /// `None` leaves the statement as it is: it needs no marker, or none can be given safely.
    pub fn mark(&mut self, kind: &StatementKind, name: impl FnOnce() -> String) -> Option<Marked> {
        let body = statements::body(kind)?;
        let constructs = sites::constructs(kind)?;
        let (head, in_body): (Vec<_>, Vec<_>) = constructs
            .iter()
            .partition(|construct| construct.place == Place::Head);
        let head = head
            .into_iter()
            .find(|head| self.head_has_atoms(head, kind));
        let body_has_atoms = in_body
            .iter()
            .filter_map(|site| site.literal)
            .any(|site| self.undecided.has_inside(site));
        if head.is_none() && !body_has_atoms || !self.scripts.allow_markers(kind, &constructs) {
            return None;
        }
        let name = name();
        let mut marked = Marked::default();
        let mut domain: Vec<_> = body
            .iter()
            .filter(|literal| statements::plain(literal).is_none_or(is_repeatable))
            .cloned()
            .collect();
        let mut in_place = head;
        match in_body[..] {
            [] => {}
            [only] if statements::is_constraint(kind) && assigned(only).is_none() => {
                in_place = Some(only);
                domain.retain(|literal| statements::plain(literal).is_some());
            }
            _ => {
                let mut markers = self
                    .move_out(&in_body, kind, &name, &mut marked)?
                    .into_iter();
                let replace = |literal: &BodyLiteral| {
                    statements::plain(literal)
                        .map_or_else(|| markers.next(), |_| Some(literal.clone()))
                };
                let body: Vec<_> = body.iter().filter_map(replace).collect();
                domain = body
                    .iter()
                    .filter(|literal| statements::plain(literal).is_some_and(is_repeatable))
                    .cloned()
                    .collect();
                marked.body = Some(body);
            }
        }
        if let Some(construct) = in_place {
            let marker = self.mark_site(
                construct,
                construct.variables.terms().collect(),
                kind,
                &name,
                &mut marked,
                |site| Marker::InBody(vec![site]),
            );
            marked
                .added
                .insert(0, rule_text(format_args!("{{ {marker} }}"), &domain));
            marked.marker = Some(marker);
        }
        Some(marked)
    }

    /// gringo splits a choice of one element into plain choice rules, and a conjunction needs no owner.
    fn head_has_atoms(&self, head: &Construct<'_>, kind: &StatementKind) -> bool {
        let is_free_choice = head.shape().0 == Shape::Unbounded && head.aggregate.is_some();
        let has_body = statements::body(kind)
            .into_iter()
            .flatten()
            .any(|literal| self.undecided.has_inside(literal));
        !is_free_choice
            || (has_body
                && head
                    .aggregate
                    .is_some_and(|choice| choice.elements.len() > 1))
    }

    /// Gives the markers that take the sites' places. Aggregates that bind variables go first, as gringo grounds them.
    fn move_out<'a>(
        &mut self,
        sites: &[&Construct<'a>],
        kind: &'a StatementKind,
        name: &str,
        marked: &mut Marked,
    ) -> Option<Vec<BodyLiteral>> {
        let plain = statements::body(kind)?.iter().filter_map(statements::plain);
        let mut waiting: Vec<_> = plain.filter(|literal| is_repeatable(literal)).collect();
        let mut context = Context::default();
        let mut markers = vec![None; sites.len()];
        if sites.iter().all(|site| assigned(site).is_none()) {
            waiting.drain(..).for_each(|literal| context.add(literal));
        }
        context.absorb(&mut waiting);
        let undecided = self.undecided;
        let is_open =
            |site: &Construct<'_>| site.literal.is_some_and(|site| undecided.has_inside(site));
        while let Some(index) = sites.iter().position(|site| context.can_assign(site)) {
            let before = context.bound.clone();
            context.bound.add(sites[index].variables.iter());
            let mut narrowed = context.clone();
            if is_open(sites[index]) {
                let is_test = |site: &&&Construct<'_>| {
                    !is_open(site)
                        && context.bound.has_all(&site.variables)
                        && !before.has_all(&site.variables)
                };
                narrowed.literals.extend(context.tests(&waiting, undecided));
                narrowed.literals.extend(
                    sites
                        .iter()
                        .filter(is_test)
                        .filter_map(|site| site.literal)
                        .cloned(),
                );
            }
            let marker = self.move_one(sites[index], &narrowed, kind, name, marked);
            context.literals.push(marker.clone());
            context.absorb(&mut waiting);
            markers[index] = Some(marker);
        }
        // Sites that grounding decides go before the others, and spare them the instances that they rule out.
        let mut rest: Vec<_> = (0..sites.len())
            .filter(|&index| markers[index].is_none())
            .collect();
        rest.sort_by_key(|&index| is_open(sites[index]));
        for index in rest {
            if !context.bound.has_all(&sites[index].variables) {
                return None;
            }
            let marker = self.move_one(sites[index], &context, kind, name, marked);
            if !is_open(sites[index]) {
                context.literals.push(marker.clone());
            }
            markers[index] = Some(marker);
        }
        markers.into_iter().collect()
    }

    fn move_one(
        &mut self,
        construct: &Construct<'_>,
        context: &Context<'_>,
        kind: &StatementKind,
        name: &str,
        marked: &mut Marked,
    ) -> BodyLiteral {
        let mut arguments = construct.variables.clone();
        arguments.add(context.bound.iter());
        let marker = self.mark_site(
            construct,
            arguments.terms().collect(),
            kind,
            name,
            marked,
            Marker::InHead,
        );
        let body: Vec<_> = context
            .literals
            .iter()
            .chain(construct.literal)
            .cloned()
            .collect();
        marked.moved.push(rule_text(&marker, &body));
        positive(&marker)
    }

    /// Gives the site's marker, and adds the witnesses of its elements.
    fn mark_site(
        &mut self,
        construct: &Construct<'_>,
        mut values: Vec<Term>,
        kind: &StatementKind,
        name: &str,
        marked: &mut Marked,
        marker: fn(Site) -> Marker,
    ) -> Atom {
        let mut site = construct.site(name, kind, &mut values);
        let Some(witnessed) = witnesses::witnessed(construct, self.undecided, &self.scripts) else {
            return self.marker(marker(site), name, values);
        };
        let positions = |variables: &Variables<'_>| -> Vec<_> {
            let position = |variable| values.iter().position(|value| *value == variable);
            variables.terms().filter_map(position).collect()
        };
        site.witness_variables = positions(&witnessed.variables);
        let (owner, owner_atom) = (
            self.legend.markers.len(),
            self.marker(marker(site), name, values.clone()),
        );
        for group in witnessed.groups {
            let domain = self.marker(Marker::Domain, name, group.variables.terms());
            marked
                .added
                .push(rule_text(&domain, &[positive(&owner_atom)]));
            let own: Variables<'_> = group
                .variables
                .iter()
                .filter(|name| witnessed.variables.has(name))
                .collect();
            let predicate = self.legend.add(Marker::Element {
                owner,
                variables: positions(&own),
                is_complete: witnessed.is_complete,
            });
            for mut member in group.members {
                if let [only] = &mut member.condition[..] {
                    name_anonymous(only, &self.legend.prefix);
                }
                let witness = marker_atom(
                    predicate.clone(),
                    name,
                    self.parameters,
                    own.terms().chain(member.tuple),
                );
                self.predicates.extend(witness.signatures());
                let condition = member.condition.into_iter().map(BodyLiteral::Literal);
                let body: Vec<_> = [positive(&domain)].into_iter().chain(condition).collect();
                marked.added.push(rule_text(witness, &body));
            }
        }
        owner_atom
    }

    /// A marker without variables, which tells only whose cost a conjunction is.
    pub fn tag_cost(&mut self, name: &str, marked: &mut Marked) -> Atom {
        let tag = self.marker(Marker::InBody(vec![Site::cost(name)]), name, []);
        marked.added.push(format!("{{ {tag} }}."));
        tag
    }

    /// The witness of one cost, whose tuple holds under `body`.
    pub fn witness_cost(&mut self, name: &str, tuple: Vec<Term>, body: &[BodyLiteral]) -> String {
        rule_text(
            self.marker(Marker::Cost(Site::cost(name)), name, tuple),
            body,
        )
    }
}

/// The marker of a rule that lparse grounds. lparse numbers its auxiliary atoms in the order of the source, so one
/// marker serves all sites, and it derives no fact from an aggregate that a marker could spoil.
pub fn lparse_marker(
    legend: &mut Legend,
    kind: &StatementKind,
    name: impl FnOnce() -> String,
) -> Option<Atom> {
    let mut constructs = sites::constructs(kind)?;
    constructs.retain(|site| {
        site.aggregate.is_some()
            && (site.place != Place::Head || site.shape().0 != Shape::Unbounded)
    });
    if constructs.is_empty() {
        return None;
    }
    let name = &name();
    let arguments: Variables<'_> = constructs
        .iter()
        .flat_map(|construct| construct.variables.iter())
        .collect();
    let variables: Vec<_> = arguments.terms().collect();
    let mut sites: Vec<_> = constructs
        .iter()
        .map(|construct| construct.site(name, kind, &mut variables.clone()))
        .collect();
    // The rewrite for lparse appends the value of every bound.
    let mut position = variables.len();
    for site in &mut sites {
        for (_, bound) in &mut site.bounds {
            *bound = Bound::Value(position);
            position += 1;
        }
    }
    Some(marker_atom(
        legend.add(Marker::InBody(sites)),
        name,
        &[],
        variables,
    ))
}
