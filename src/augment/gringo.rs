//! The rewrite of a whole program for gringo: markers, witnesses, and `#show` statements that reveal the names of atoms.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::edits::{Edit, Edits, on_new_lines};
use super::legend::{Legend, Marker};
use super::marking::{Marked, Marking};
use super::rule_names::rule_name;
use super::subject::{Depth, Subject, predicates_to_name};
use super::variables::Variables;
use super::witnesses::{self, Member};
use super::{overflow, statements};
use crate::source::{
    Atom, Body, BodyLiteral, Condition, Literal, Part, Position, Sign, Source, Statement,
    StatementKind, Term,
};

pub fn rewrite(subject: Subject<'_>, legend: Legend, depth: Depth) -> (Edits, Legend) {
    let source = subject.source;
    let mut edits: Edits = vec![Vec::new(); source.files.len()];
    if depth == Depth::Untouched {
        return (edits, legend);
    }
    let mut rewrite = Rewrite {
        marking: Marking::new(subject, legend),
        part: Part::BASE,
        cost_patterns: HashMap::new(),
        projections: BTreeMap::new(),
    };
    for member in source
        .statements()
        .flat_map(|(_, statement)| costs(&statement.kind))
    {
        rewrite
            .cost_patterns
            .entry(member.pattern())
            .or_default()
            .push(member);
    }
    let has_steps = source.is_incremental();
    for (file, statement, part) in source.statements_in_parts() {
        rewrite.enter(if has_steps { part } else { Part::BASE });
        if let StatementKind::ShowTerm { term, .. } = &statement.kind {
            let colon = if statement.neck.is_some() { " :" } else { "" };
            let text = format!("#show {}({term}){colon}", rewrite.marking.legend.prefix);
            edits[file].push(Edit::reprint(
                statement,
                statement.span.start..statement.neck.unwrap_or(statement.stop),
                text,
            ));
        }
        if subject.is_marked(file, depth) {
            rewrite.mark(file, statement, &mut edits[file]);
        }
    }
    let tail = rewrite.tail(source);
    if !tail.is_empty() {
        let text = &source.files[0].text;
        let line_end = if text.ends_with('\n') { "" } else { "\n" };
        edits[0].push(Edit::insert(
            text.len(),
            format!("{line_end}{}\n", tail.join("\n")),
        ));
    }
    (edits, rewrite.marking.legend)
}

struct Rewrite<'a> {
    marking: Marking<'a>,
    part: Part<'a>,
    /// The costs that have each pattern of tuples, since all costs of a program form one set.
    cost_patterns: HashMap<Vec<Term>, Vec<Member>>,
    projections: BTreeMap<(Part<'a>, (Atom, Term)), ProjectionUses>,
}

/// A pattern gets a witness if both hold.
#[derive(Default)]
struct ProjectionUses {
    /// It occurs other than as the only literal of a body. Else its atoms go by the name of what they serve.
    is_named: bool,
    /// The grounder makes atoms for it.
    is_made: bool,
}

fn costs(kind: &StatementKind) -> Vec<Member> {
    match kind {
        StatementKind::Weak { cost, body } => {
            let condition = body.iter().flat_map(statements::inner).cloned().collect();
            vec![Member {
                tuple: witnesses::cost_tuple(cost),
                condition,
            }]
        }
        StatementKind::Optimize { elements, .. } => {
            let member = |(cost, condition): &(_, Vec<Literal>)| Member {
                tuple: witnesses::cost_tuple(cost),
                condition: condition.clone(),
            };
            elements.iter().map(member).collect()
        }
        _ => Vec::new(),
    }
}

impl<'a> Rewrite<'a> {
    fn enter(&mut self, part: Part<'a>) {
        (self.part, self.marking.parameters) = (part, part.parameters);
    }

    fn mark(&mut self, file: usize, statement: &Statement, edits: &mut Vec<Edit>) {
        let hand_marker = self.marking.legend.hand_marker.clone();
        let parameters = self.part.parameters;
        let name = || rule_name(statement, hand_marker.as_deref(), parameters);
        let mut marked = self.marking.mark(&statement.kind, name).unwrap_or_default();
        edits.extend(self.mark_costs(statement, name, &mut marked));
        self.note_projections(
            &statement.kind,
            marked.marker.is_some() || marked.body.is_some(),
        );

        let position = Position {
            file,
            offset: statement.span.start,
        };
        marked.added.extend(overflow::alarms(
            &mut self.marking,
            &statement.kind,
            position,
        ));

        let written = statements::body(&statement.kind).unwrap_or_default();
        if let (Some(body), Some(neck)) = (&marked.body, statement.neck) {
            edits.push(Edit::reprint(
                statement,
                neck..statement.stop,
                format!(" {}", Body(body)),
            ));
        }
        if let Some(marker) = &marked.marker {
            let joint = statements::joint(statement, marked.body.as_deref().unwrap_or(written));
            edits.push(Edit::insert(statement.stop, format!("{joint}{marker}")));
        }
        let end = statement.span.end;
        if !marked.moved.is_empty() {
            edits.push(Edit::reprint(
                statement,
                end..end,
                on_new_lines(&marked.moved),
            ));
        }
        if !marked.added.is_empty() {
            edits.push(Edit::insert(end, on_new_lines(&marked.added)));
        }
    }

    /// A tuple that several conditions can give needs a witness, and one that a single conjunction gives only a tag.
    /// Gives the edit that puts tags into the elements of a `#minimize`.
    fn mark_costs(
        &mut self,
        statement: &Statement,
        name: impl Fn() -> String,
        marked: &mut Marked,
    ) -> Option<Edit> {
        let undecided = self.marking.undecided;
        let (mut known_name, mut tag, mut tagged) = (None, None, Vec::new());
        for (index, member) in costs(&statement.kind).into_iter().enumerate() {
            let open = member
                .condition
                .iter()
                .filter(|literal| undecided.has(literal))
                .count();
            let is_plain = (statements::body(&statement.kind).into_iter().flatten())
                .all(|literal| statements::plain(literal).is_some());
            // A tuple that only one literal can give needs no atom, though its pattern has other cases.
            let mut rivals = (self.cost_patterns[&member.pattern()].iter())
                .filter(|other| !(open == 1 && is_plain && member.excludes(other, undecided)));
            let has_alternatives = rivals.nth(1).is_some()
                || member.has_alternatives(&Variables::default(), undecided);
            let scripts = &self.marking.scripts;
            let is_repeatable = match &statement.kind {
                StatementKind::Optimize { .. } => !scripts.are_called(member.terms()),
                kind => !scripts.are_called_by(kind),
            };
            if open > 0 && has_alternatives && is_repeatable {
                let body = marked
                    .body
                    .as_deref()
                    .or(statements::body(&statement.kind))
                    .map(<[_]>::to_vec);
                let body = body.unwrap_or_else(|| {
                    member
                        .condition
                        .iter()
                        .cloned()
                        .map(BodyLiteral::Literal)
                        .collect()
                });
                marked.added.push(self.marking.witness_cost(
                    known_name.get_or_insert_with(&name),
                    member.tuple,
                    &body,
                ));
            } else if open > 1 {
                tag = tag.or_else(|| {
                    Some(
                        self.marking
                            .tag_cost(known_name.get_or_insert_with(&name), marked),
                    )
                });
                tagged.push(index);
            }
        }
        let StatementKind::Optimize { maximize, elements } = &statement.kind else {
            marked.marker = marked.marker.take().or(tag);
            return None;
        };
        let (tag, mut elements) = (Literal::positive(tag?), elements.clone());
        tagged
            .into_iter()
            .for_each(|index| elements[index].1.push(tag.clone()));
        let elements: Vec<_> = elements
            .iter()
            .map(|(cost, condition)| format!("{cost}{}", Condition(condition)))
            .collect();
        let keyword = if *maximize { "#maximize" } else { "#minimize" };
        Some(Edit::reprint(
            statement,
            statement.span.clone(),
            format!("{keyword} {{ {} }}.", elements.join("; ")),
        ))
    }

    fn note_projections(&mut self, kind: &StatementKind, is_marked: bool) {
        let body = statements::body(kind).unwrap_or_default();
        let is_single = !is_marked
            && matches!(body, [BodyLiteral::Literal(only)] if only.sign == Sign::Positive);
        let mut note = |literal: &Literal, is_named: bool, is_made: bool| {
            let Marking {
                undecided, scripts, ..
            } = &self.marking;
            if let Some(projection) = undecided
                .has(literal)
                .then(|| witnesses::projection(literal, scripts))
                .flatten()
            {
                let uses = self.projections.entry((self.part, projection)).or_default();
                uses.is_named |= is_named;
                uses.is_made |= is_made || literal.sign != Sign::Positive;
            }
        };
        let derives_an_atom = statements::head(kind).is_some_and(statements::is_normal);
        for outer in body {
            // gringo projects no positive literal in a body's aggregate, nor the only one of a normal rule.
            let is_spared =
                matches!(outer, BodyLiteral::Aggregate(..)) || is_single && derives_an_atom;
            for literal in statements::inner(outer) {
                note(literal, !is_single, !is_spared);
            }
        }
        let in_head = statements::head(kind)
            .into_iter()
            .flat_map(statements::head_elements);
        for literal in in_head.flat_map(|(_, condition)| condition) {
            note(literal, true, true);
        }
        if let StatementKind::Optimize { .. } = kind {
            statements::literals(kind)
                .into_iter()
                .for_each(|literal| note(literal, true, true));
        }
    }

    /// The statements that belong to no single rule.
    fn tail(&mut self, source: &Source) -> Vec<String> {
        let mut tail = Vec::new();
        let projections = std::mem::take(&mut self.projections).into_iter();
        self.enter(Part::BASE);
        for ((part, (atom, pattern)), _) in
            projections.filter(|(_, uses)| uses.is_named && uses.is_made)
        {
            if part != self.part {
                tail.push(format!(
                    "#program {}({}).",
                    part.name,
                    part.parameters.join(",")
                ));
                self.enter(part);
            }
            tail.push(format!(
                "{} :- {atom}, not {atom}.",
                self.marking.marker(Marker::Projection, "some", [pattern])
            ));
        }
        if self.part != Part::BASE {
            tail.push("#program base.".to_owned());
            self.enter(Part::BASE);
        }
        tail.extend(self.marking.subclass_facts(source));
        let kinds = || source.statements().map(|(_, statement)| &statement.kind);
        if kinds().any(hides_the_rest) {
            let mut wanted =
                predicates_to_name(source, self.marking.undecided, self.marking.names_facts);
            for kind in kinds() {
                if let StatementKind::ShowSignature(Some(shown)) = kind {
                    wanted.remove(shown);
                }
            }
            let markers: BTreeSet<_> = self.marking.predicates.iter().collect();
            let has_steps = source.is_incremental();
            tail.extend(
                wanted
                    .iter()
                    .chain(markers)
                    .map(|signature| match has_steps {
                        // Else the grounder would spend its 20 messages on those that the first step lacks.
                        true => format!("#show {signature}. #defined {signature}."),
                        false => format!("#show {signature}."),
                    }),
            );
            self.marking.legend.unhidden.extend(wanted);
        }
        if !tail.is_empty() && kinds().any(|kind| matches!(kind, StatementKind::Program { .. })) {
            tail.insert(0, "#program base.".to_owned());
        }
        tail
    }
}

fn hides_the_rest(kind: &StatementKind) -> bool {
    match kind {
        StatementKind::ShowSignature(_) => true,
        // gringo 5.4's `#show $x/1.`
        StatementKind::Verbatim(text) => {
            text.starts_with("#show") && text.contains('/') && !text.contains([':', '('])
        }
        _ => false,
    }
}
