//! A grounder's messages, moved from the text that it read to the user's own files and lines.

use std::ops::Range;

use regex::{Captures, Regex};
use rustc_hash::FxHashSet;

use crate::augment::Augmented;
use crate::source::{LineStarts, Source};

/// gringo's `-:LINE:COLUMN-[LINE:]COLUMN:` and lparse's `LINE:`, at the start of a line, and the name that
/// gringo gives a script in a traceback.
const PLACE: &str = r#"(?m)(^\t?|"<|string ")(?:-|<stdin>):([0-9]+):([0-9]+)(?:-(?:([0-9]+):)?([0-9]+))?|^([0-9]+):"#;

/// Each message once. Those about text that the rewrite added are left out: they repeat others.
pub fn relocate(messages: &str, source: &Source, augmented: &Augmented) -> Vec<String> {
    if messages.trim().is_empty() {
        return Vec::new();
    }
    let pattern = Regex::new(PLACE).expect("a valid pattern");
    let places = Places {
        source,
        augmented,
        read: LineStarts::of(&augmented.stream.text),
        written: source
            .files
            .iter()
            .map(|file| LineStarts::of(&file.text))
            .collect(),
    };
    let mut seen = FxHashSet::default();
    let moved = split(messages, augmented.legend.is_lparse())
        .into_iter()
        .filter_map(|message| {
            let mut is_ours = message.contains(&augmented.legend.prefix);
            let moved = pattern.replace_all(&message, |found: &Captures<'_>| {
                let place = places.describe(found);
                is_ours |= place.is_none();
                place.unwrap_or_default()
            });
            (!is_ours).then(|| moved.into_owned())
        });
    moved
        .filter(|message| seen.insert(message.clone()))
        .collect()
}

/// gringo ends a message with an empty line, and clingo 6 and gringo 3 just start the next. lparse indents all lines
/// but the first.
fn split(text: &str, is_lparse: bool) -> Vec<String> {
    let mut messages: Vec<String> = Vec::new();
    let mut is_open = false;
    for line in text.lines().map(str::trim_end) {
        let has_heading = matches!(line.split(": ").nth(1), Some("info" | "warning" | "error"))
            || line.starts_with("% warning");
        let continues = line.starts_with([' ', '\t']) || !(is_lparse || has_heading);
        match messages.last_mut() {
            _ if line.is_empty() => {}
            Some(message) if is_open && continues => message.extend(["\n", line]),
            _ => messages.push(line.to_owned()),
        }
        is_open = !line.is_empty();
    }
    messages
}

struct Places<'a> {
    source: &'a Source,
    augmented: &'a Augmented,
    read: LineStarts,
    written: Vec<LineStarts>,
}

impl Places<'_> {
    /// The place in the grounder's own notation, or `None` if the user wrote nothing there.
    fn describe(&self, found: &Captures<'_>) -> Option<String> {
        let number = |group| {
            found
                .get(group)
                .and_then(|digits| digits.as_str().parse::<usize>().ok())
        };
        let stream = &self.augmented.stream;
        if let Some(line) = number(6) {
            if !self.augmented.legend.is_lparse() {
                return Some(found[0].to_owned());
            }
            let (file, first) = stream.file_start(self.read.offset(line, 1))?;
            let line = (line + 1)
                .saturating_sub(self.read.place(first).0)
                .min(self.written[file].count());
            return Some(format!("{}:{line}:", self.source.files[file].name));
        }
        let start = self.read.offset(number(2)?, number(3)?);
        let end = number(5).map_or(start, |column| {
            self.read
                .offset(number(4).or(number(2)).unwrap_or(1), column)
        });
        let (file, Range { start, end }) = stream.locate(self.source, start..end.max(start))?;
        (!self.source.files[file].is_generated()).then_some(())?;
        let ((line, column), (end_line, end_column)) = (
            self.written[file].place(start),
            self.written[file].place(end),
        );
        let name = format!("{}{}", &found[1], self.source.files[file].name);
        Some(match (end_line == line, end_column == column) {
            (true, true) => format!("{name}:{line}:{column}"),
            (true, false) => format!("{name}:{line}:{column}-{end_column}"),
            (false, _) => format!("{name}:{line}:{column}-{end_line}:{end_column}"),
        })
    }
}
