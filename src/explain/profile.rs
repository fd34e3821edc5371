//! What each rule grounds to.
//!
//! Each statement gets a *tag* in its body: an atom that is chosen before all else, so its number is known even where the
//! grounder is stopped before it has named an atom. A tag would keep a normal rule from deriving facts, and so change all
//! that follows. Such a rule stays as it is, and a copy with another head gets the tag.

use std::cmp::Reverse;
use std::fmt::{self, Display, Formatter};

use rustc_hash::FxHashMap;

use super::case::{Case, Place};
use super::explanation::Rule;
use crate::augment::statements;
use crate::augment::variables::name_anonymous;
use crate::ground::{GroundError, Partial};
use crate::grounder::Cancel;
use crate::program::HeadKind;
use crate::program::graph::Lists;
use crate::source::{Body, BodyLiteral, Condition, Statement, StatementKind};

pub struct Profile {
    /// The largest first. A statement that gives nothing is left out.
    pub(super) rows: Vec<(Rule, Size)>,
    /// Why the grounder did not get to the end.
    pub failure: Option<GroundError>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Size {
    /// In heads and bodies.
    pub literals: usize,
    pub rules: usize,
}

impl Case {
    pub fn profile(&self, cancel: Cancel<'_>) -> Result<Profile, GroundError> {
        let (mut places, mut changes) = (Vec::new(), Vec::new());
        for (place, statement) in self.statements() {
            if let Some(text) = self.tagged(place, statement, places.len()) {
                places.push(place);
                changes.push((place, text));
            }
        }
        let tags = format!("{{ {}(X) }} :- X = 0..{}.", self.prefix, places.len());
        let mut partial = self
            .rewritten(changes, &tags)?
            .ground_partly(&self.grounder, cancel)?;
        let is_error = |it: &mut GroundError| it.exhausted().is_none() && !cancel();
        if let Some(error) = partial.failure.take_if(is_error) {
            // The grounder's words about the user's own text are the ones to show.
            let own = self.plain.ground_partly(&self.grounder, cancel)?.failure;
            return Err(own.unwrap_or(error));
        }
        let sizes = sizes(&partial, places.len());
        let sizes = places.into_iter().zip(sizes);
        let mut sizes = Vec::from_iter(sizes.filter(|(_, size)| size.rules > 0));
        sizes.sort_by_key(|&(_, size)| Reverse(size));
        Ok(Profile {
            rows: sizes
                .into_iter()
                .map(|(place, size)| (self.rule(place), size))
                .collect(),
            failure: partial.failure,
        })
    }

    fn tagged(&self, place: Place, statement: &Statement, number: usize) -> Option<String> {
        let (file, prefix) = (&self.plain.source.files[place.0], &self.prefix);
        let tag = format!("{prefix}({number})");
        if let StatementKind::Optimize { elements, .. } = &statement.kind {
            let elements = elements.iter().map(|(cost, condition)| {
                let joint = if condition.is_empty() { " :" } else { "," };
                format!("{cost}{}{joint} {tag}", Condition(condition))
            });
            return Some(format!(
                "#minimize {{ {} }}.",
                Vec::from_iter(elements).join("; ")
            ));
        }
        let body = statements::body(&statement.kind)?;
        let start = file.one_line(statement.span.start..statement.stop);
        let end = file.one_line(statement.stop..statement.span.end);
        let head = statements::head(&statement.kind).filter(|head| statements::is_normal(head));
        let Some(atom) = head.and_then(|head| statements::derived(head).next()) else {
            let joint = match (statements::head(&statement.kind), statement.neck) {
                (None, None) => " : ",
                _ => statements::joint(statement, body),
            };
            return Some(format!("{start}{joint}{tag}{end}"));
        };
        let mut body = body.to_vec();
        if let [BodyLiteral::Literal(only)] = &mut body[..] {
            // gringo projects no `_` of a body's only literal, and must not do so beside the tag.
            name_anonymous(only, prefix);
        }
        // The last rule never applies. It has the grounder take the copy in turn with a rule that is recursive.
        let (copy, body) = (format!("{prefix}_copy{number}"), Body(&body));
        let body = if body.0.is_empty() {
            String::new()
        } else {
            format!("; {body}")
        };
        Some(format!(
            "{start}{end} {copy}(0,{atom}) :- {tag}{body}. {atom} :- {copy}(N{prefix},_), N{prefix} > 0{body}."
        ))
    }
}

/// By tag. The rules of an auxiliary atom count for the first statement that uses it.
fn sizes(partial: &Partial, count: usize) -> Vec<Size> {
    let (ground, is_users) = (&partial.ground, &partial.is_users);
    let (mut tags, mut owners) = (FxHashMap::default(), vec![None; ground.rules.len()]);
    // The atom that stands for a tagged body, as that of a head's bounds does, passes the tag on.
    let mut bodies = FxHashMap::default();
    let mut sizes = vec![Size::default(); count];
    let mut waiting = Vec::new();
    let mut claim = |index: usize, owner: usize, owners: &mut [Option<usize>], tags: usize| {
        let rule = ground.rules.get(index);
        owners[index] = Some(owner);
        sizes[owner].rules += 1;
        sizes[owner].literals += rule.head.len() + rule.body.literals.len() - tags;
    };
    for (index, rule) in ground.rules.iter().enumerate() {
        let find = |among: &FxHashMap<_, usize>| {
            rule.body
                .literals
                .iter()
                .find_map(|it| among.get(&it.atom()).copied())
        };
        if rule.kind == HeadKind::Choice && tags.len() <= count {
            tags.extend(rule.head.iter().copied().zip(tags.len()..));
        } else if let Some(owner) = find(&tags) {
            claim(index, owner, &mut owners, 1);
            waiting.push(index);
            let auxiliary = rule.head.iter().filter(|it| !is_users[it.index()]);
            bodies.extend(
                auxiliary
                    .filter(|_| rule.kind == HeadKind::Disjunction)
                    .map(|&it| (it, owner)),
            );
        } else if let Some(owner) = find(&bodies) {
            claim(index, owner, &mut owners, 0);
            waiting.push(index);
        }
    }
    let definitions = Lists::build(ground.atom_slots(), |emit| {
        for (index, rule) in ground
            .rules
            .iter()
            .enumerate()
            .filter(|it| owners[it.0].is_none())
        {
            let auxiliary = rule
                .head
                .iter()
                .filter(|it| !is_users[it.index()] && !tags.contains_key(it));
            auxiliary.for_each(|atom| emit(atom.index(), index));
        }
    });
    let mut is_seen = vec![false; ground.atom_slots()];
    waiting.reverse();
    while let Some(index) = waiting.pop() {
        let atoms = ground
            .rules
            .get(index)
            .body
            .literals
            .iter()
            .map(|it| it.atom().index());
        for atom in atoms.filter(|&atom| !std::mem::replace(&mut is_seen[atom], true)) {
            for &definition in definitions.get(atom) {
                if let (None, Some(owner)) = (owners[definition], owners[index]) {
                    claim(definition, owner, &mut owners, 0);
                    waiting.push(definition);
                }
            }
        }
    }
    sizes
}

impl Display for Profile {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let total: usize = self.rows.iter().map(|(_, size)| size.literals).sum();
        writeln!(
            out,
            "{:>11} {:>6} {:>11}  Rule",
            "Literals", "Share", "Rules"
        )?;
        for (rule, Size { literals, rules }) in &self.rows {
            let share = 100.0 * *literals as f64 / total.max(1) as f64;
            writeln!(
                out,
                "{literals:>11} {share:>5.1}% {rules:>11}  {}",
                rule.heading()
            )?;
        }
        Ok(())
    }
}
