//! The rewrite for gringo 3: markers in the places that [`marking`](super::marking) gives them, around the author's text.
//!
//! A rule's name, sites and variables come from its translation, so they are the same whichever grounder takes it.

use super::context::assigned;
use super::edits::{Edit, Edits, on_new_lines};
use super::legend::{Legend, Marker, Place, Shape, Site};
use super::marking::Marking;
use super::rule_names::rule_name;
use super::sites::{self, Construct};
use super::statements;
use super::subject::{Depth, Subject, defined_predicates, predicates_to_name};
use super::variables::Variables;
use super::written::{self, Written};
use crate::migrate::{self, Translator, Visibility};
use crate::source::{
    AggregateFunction, Declaration, Dialect, Joined, Keyword, Literal, Relation, Signature, Source,
    SourceFile, Statement, StatementKind, Term,
};

pub fn rewrite(subject: Subject<'_>, legend: Legend, depth: Depth) -> (Edits, Legend) {
    let source = subject.source;
    let mut edits: Edits = vec![Vec::new(); source.files.len()];
    if depth == Depth::Untouched {
        return (edits, legend);
    }
    let mut marking = Marking::new(subject, legend);
    let mut translator = Translator::new(source, subject.constants);
    let visibility = Visibility::of(source);
    for (index, statement) in source.statements() {
        let file = &source.files[index];
        let edit = match &statement.kind {
            StatementKind::Const { .. }
            | StatementKind::Declaration(Declaration::List(Keyword::Domain, _)) => {
                translator.counterpart(index, statement);
                None
            }
            kind if subject.is_marked(index, depth)
                && statements::aggregates(kind).next().is_some() =>
            {
                let translated = translator.counterpart(index, statement);
                translated.and_then(|it| mark(&mut marking, file, statement, &it))
            }
            _ => redirect(&marking.legend, &visibility, file, statement),
        };
        edits[index].extend(edit);
    }
    // Only there are all constants declared.
    if let Some(last) = source.files.iter().rposition(|file| !file.included) {
        let tail = on_new_lines(&tail(&mut marking, &visibility, source));
        edits[last].push(Edit::insert(source.files[last].text.len(), tail + "\n"));
    }
    (edits, marking.legend)
}

/// The rule with its markers, and their rules. `None` if it needs none, or its aggregates are not its translation's.
fn mark(
    marking: &mut Marking<'_>,
    file: &SourceFile,
    statement: &Statement,
    translated: &Statement,
) -> Option<Edit> {
    use AggregateFunction::{Average, Even, Odd};
    let (kind, body) = (&translated.kind, statements::body(&statement.kind)?);
    let own: Vec<_> = statements::aggregates(&statement.kind).collect();
    let constructs = sites::constructs(kind)?;
    let aggregates = || constructs.iter().filter(|site| site.aggregate.is_some());
    let is_rewritten = |function| matches!(function, Some(Average | Even | Odd));
    if aggregates().count() != own.len() || own.iter().any(|it| is_rewritten(it.function)) {
        return None;
    }
    let Written {
        head,
        body: mut literals,
    } = Written::of(file, statement, Dialect::Gringo3);
    let texts = [&head].into_iter().chain(&literals).enumerate();
    let places = texts.filter_map(|(place, text)| {
        let bounds = written::bounds(text, Dialect::Gringo3)?.map(str::to_owned);
        Some((place.checked_sub(1), bounds))
    });
    let has_atoms = |site: &Construct<'_>| {
        site.literal
            .is_none_or(|literal| marking.undecided.has_inside(literal))
    };
    let (mut sites, mut decided): (Vec<_>, Vec<_>) = aggregates()
        .zip(places)
        .filter(|(_, (_, bounds))| bounds.iter().any(|it| !it.is_empty()))
        .partition(|(site, _)| has_atoms(site));
    decided.retain(|(site, _)| assigned(site).is_some());
    // An assignment goes first, since the others may need its value. Two could each need a test on the other's.
    sites.sort_by_key(|(site, _)| (site.place == Place::Head, assigned(site).is_none()));
    if sites.is_empty() || sites[1..].iter().any(|(site, _)| assigned(site).is_some()) {
        return None;
    }

    let name = rule_name(translated, marking.legend.hand_marker.as_deref(), &[]);
    let plain = body.iter().filter_map(statements::plain);
    let guards = own.iter().copied().flat_map(statements::guard_terms);
    let global = Variables::of(plain.flat_map(Literal::terms).chain(guards));
    let others = (0..).zip(&literals).filter(|(index, _)| {
        let is_there = |(_, (place, _)): &(_, (Option<usize>, _))| *place == Some(*index);
        !sites.iter().any(is_there)
    });
    let mut context: Vec<_> = others.map(|(_, text)| text.clone()).collect();
    let mut rules = Vec::new();
    for (site, (place, bounds)) in sites {
        let stays = statements::is_constraint(kind) && constructs.len() == 1;
        let moved = place.filter(|_| !stays || assigned(site).is_some());
        let mut variables = site.variables.clone();
        if moved.is_some() || !decided.is_empty() {
            variables.add(global.iter());
        }
        let (described, values) = describe(site, &name, kind, &variables, &bounds);
        if let Some(index) = moved {
            let marker = marking.marker(Marker::InHead(described), &name, values);
            let literal = std::mem::replace(&mut literals[index], marker.to_string());
            rules.push(rule(&literals[index], &[&context, &[literal][..]].concat()));
            if assigned(site).is_some() {
                context = vec![marker.to_string()];
            }
        } else {
            let marker = marking.marker(Marker::InBody(vec![described]), &name, values);
            let domain = if place.is_some() { &context } else { &literals };
            rules.push(rule(&format!("{{ {marker} }}"), domain));
            literals.push(marker.to_string());
        }
        // The marker has their values now, and gringo 3 gets `#min` wrong where an atom binds its variable.
        for index in decided.iter().filter_map(|(_, (place, _))| *place) {
            literals[index].clear();
        }
    }
    let text = rule(&head, &literals) + &on_new_lines(&rules);
    Some(Edit::reprint(statement, statement.span.clone(), text))
}

/// The site, and the values of its marker.
fn describe(
    construct: &Construct<'_>,
    name: &str,
    kind: &StatementKind,
    variables: &Variables<'_>,
    written_bounds: &[String; 2],
) -> (Site, Vec<Term>) {
    let mut values: Vec<_> = variables.terms().collect();
    let computed = values.len();
    let mut site = construct.site(name, kind, &mut values);
    let texts = written_bounds.iter().filter(|text| !text.is_empty());
    let texts: Vec<_> = construct.bounds().zip(texts).collect();
    for value in &mut values[computed..] {
        if let Some((_, text)) = texts.iter().find(|((_, bound), _)| *bound == value) {
            // A name is printed as it is.
            *value = Term::constant(*text);
        }
    }
    // gringo 3 tests each bound of a `#min` or `#max` apart, so no atom is sure to stand for both.
    if site.shape == Shape::Whole && matches!(site.bounds[..], [_, _] | [(Relation::Equal, _)]) {
        site.shape = Shape::Unbounded;
    }
    (site, values)
}

fn rule(head: &str, body: &[String]) -> String {
    let body = Vec::from_iter(body.iter().filter(|literal| !literal.is_empty()));
    let neck = if body.is_empty() { "" } else { " :- " };
    format!("{head}{neck}{}.", Joined(&body, ", "))
        .trim()
        .to_owned()
}

/// Takes a `#hide` or `#show` out, so that every atom can be named. One that picks atoms picks those of a copy instead.
fn redirect(
    legend: &Legend,
    visibility: &Visibility,
    file: &SourceFile,
    statement: &Statement,
) -> Option<Edit> {
    let (_, signatures) = migrate::display(&statement.kind)?;
    let picks = matches!(
        statement.kind,
        StatementKind::Declaration(Declaration::List(..))
    );
    let picked = signatures
        .iter()
        .find(|it| picks && visibility.partial.contains(it));
    let text = picked.map_or_else(String::new, |predicate| {
        let line = file.one_line(statement.span.clone());
        let (keyword, rest) = line.split_at("#show".len());
        keyword.to_owned() + &rest.replacen(&predicate.name, &legend.copy_of(&predicate.name), 1)
    });
    Some(Edit::reprint(statement, statement.span.clone(), text))
}

/// The statements that belong to no single rule.
fn tail(marking: &mut Marking<'_>, visibility: &Visibility, source: &Source) -> Vec<String> {
    let mut tail = marking.subclass_facts(source);
    let mut shown = predicates_to_name(source, marking.undecided, marking.names_facts);
    let unhidden = shown.iter().filter(|it| !visibility.shows_all_of(it));
    marking.legend.unhidden.extend(unhidden.cloned());
    let defined = defined_predicates(source);
    let occurs = |it: &&Signature| defined.contains(it) || marking.undecided.contains(it);
    for predicate in visibility.partial.iter().filter(occurs) {
        let copy = Signature {
            name: marking.legend.copy_of(&predicate.name),
            ..predicate.clone()
        };
        // No `#domain` has these variables.
        let stem = format!("X{}", marking.legend.prefix);
        tail.push(format!(
            "{} :- {}.",
            copy.pattern(&stem),
            predicate.pattern(&stem)
        ));
        shown.extend(visibility.by_default(predicate).then_some(copy));
    }
    shown.extend(defined.into_iter().filter(|it| visibility.shows_all_of(it)));
    let shows = shown.iter().chain(&marking.predicates);
    tail.push("#hide.".to_owned());
    tail.extend(shows.map(|signature| format!("#show {signature}.")));
    tail
}
