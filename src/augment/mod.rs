//! Rewrites a program so that its ground form reveals which rule each auxiliary atom belongs to.

mod context;
mod edits;
mod gringo;
mod gringo3;
mod guards;
mod helpers;
mod legend;
mod lparse;
mod magnitude;
mod marking;
mod narrow;
mod overflow;
mod record;
mod rule_names;
mod scripts;
mod sites;
pub mod statements;
mod subject;
mod undecided;
pub mod variables;
mod witnesses;
mod written;

use std::collections::HashMap;

pub use edits::Stream;
pub use guards::{Guards, Streamliner};
pub use legend::{Bound, Legend, Marker, Place, Shape, Site};
pub use narrow::narrow;
pub use overflow::{has_sum, quantities};
pub use record::encoding_record;
pub use rule_names::rule_name;
pub use subject::{Depth, Subject, is_subclass_predicate};
pub use undecided::Undecided;

use crate::source::{Dialect, Position, Source, SourceError};

pub struct Augmented {
    pub stream: Stream,
    pub legend: Legend,
    /// Options that the grounder needs for this program.
    pub flags: Vec<String>,
    files: Changes,
}

enum Changes {
    Edits(edits::Edits),
    Texts(Vec<String>),
}

impl Augmented {
    /// Rewrites a program for a grounder of its own dialect.
    pub fn new(subject: Subject<'_>, depth: Depth) -> Result<Self, SourceError> {
        let Subject {
            source,
            constants,
            hand_marker,
            ..
        } = subject;
        check_hand_names(source, hand_marker)?;
        let mut legend = Legend {
            prefix: source.unused_prefix("dors_nu"),
            guards: subject.guards.names(),
            unhidden: subject.guards.predicates().collect(),
            hand_marker: hand_marker.map(str::to_owned),
            is_marked: depth == Depth::Marked,
            dialect: source.dialect,
            ..Legend::default()
        };
        if !legend.is_lparse() {
            let (edits, legend) = match source.dialect {
                Dialect::Gringo3 => gringo3::rewrite(subject, legend, depth),
                _ => gringo::rewrite(subject, legend, depth),
            };
            return Ok(Self {
                stream: Stream::of(source, &edits),
                legend,
                flags: Vec::new(),
                files: Changes::Edits(edits),
            });
        }
        let rewritten = lparse::rewrite(source, constants, &mut |statement| {
            let name = || rule_names::rule_name(statement, hand_marker, &[]);
            (depth == Depth::Marked)
                .then(|| marking::lparse_marker(&mut legend, &statement.kind, name))?
        });
        let mut marking = marking::Marking::new(subject, legend);
        let facts = (depth != Depth::Untouched).then(|| marking.subclass_facts(source));
        let tail: String = facts.iter().flatten().flat_map(|it| [it, "\n"]).collect();
        Ok(Self {
            stream: Stream::of_texts(&rewritten.texts, &tail),
            legend: marking.legend,
            flags: rewritten.flags,
            files: Changes::Texts(rewritten.texts),
        })
    }

    /// One file after the rewrite.
    pub fn file_text(&self, source: &Source, file: usize) -> String {
        match &self.files {
            Changes::Edits(edits) => edits::apply(&source.files[file].text, &edits[file]),
            Changes::Texts(texts) => texts[file].clone(),
        }
    }
}

/// Two rules under one name would give one atom name two meanings.
fn check_hand_names(source: &Source, hand_marker: Option<&str>) -> Result<(), SourceError> {
    let mut first_uses = HashMap::new();
    for (file, statement) in source.statements().filter(|_| hand_marker.is_some()) {
        let Some(name) = rule_names::given_name(statement, hand_marker) else {
            continue;
        };
        let offset = statement.span.start;
        let (first_file, first_offset) = *first_uses.entry(name.clone()).or_insert((file, offset));
        let first = &source.files[first_file];
        if first_file != file || first.line_of(first_offset) != first.line_of(offset) {
            let message = format!(
                "the name `{name}` is already given to the rule at {}:{}",
                first.name,
                first.line_of(first_offset)
            );
            return Err(source.diagnostic(Position { file, offset }, message).into());
        }
    }
    Ok(())
}
