//! The user's files with changes spliced in: as one text for the grounder, with a way back to the user's lines.

use std::ops::Range;

use crate::source::{Position, Source, Statement, StatementKind};

/// New text in the place of `range`, which may be empty.
#[derive(Clone, Debug)]
pub struct Edit {
    pub range: Range<usize>,
    pub text: String,
    /// The statement, if the new text is now the only place where parts of it stand.
    pub reprints: Option<Range<usize>>,
}

impl Edit {
    pub fn insert(offset: usize, text: String) -> Self {
        Self {
            range: offset..offset,
            text,
            reprints: None,
        }
    }

    pub fn reprint(statement: &Statement, range: Range<usize>, text: String) -> Self {
        Self {
            range,
            text,
            reprints: Some(statement.span.clone()),
        }
    }
}

pub fn on_new_lines(rules: &[String]) -> String {
    rules.iter().flat_map(|rule| ["\n", rule]).collect()
}

/// For each of a source's files, its edits from first to last.
pub type Edits = Vec<Vec<Edit>>;

#[derive(Clone, Debug)]
enum Origin {
    Copied(Position),
    Reprinted {
        file: usize,
        statement: Range<usize>,
    },
    Generated,
}

/// All files as one program, with includes in their places.
#[derive(Debug, Default)]
pub struct Stream {
    pub text: String,
    /// Where each piece starts in `text`.
    pieces: Vec<(usize, Origin)>,
}

impl Stream {
    pub fn of(source: &Source, edits: &Edits) -> Self {
        let has_parts = source
            .statements()
            .any(|(_, statement)| matches!(statement.kind, StatementKind::Program { .. }));
        let mut stream = Self::default();
        for file in (0..source.files.len()).filter(|&file| !source.files[file].included) {
            stream.push_file(
                source,
                edits,
                file,
                if has_parts { "#program base.\n" } else { "" },
            );
        }
        stream
    }

    /// Texts that replace the files line by line.
    pub fn of_texts(texts: &[String], tail: &str) -> Self {
        let mut stream = Self::default();
        for (file, text) in texts.iter().enumerate() {
            stream.push(text, Origin::Copied(Position { file, offset: 0 }));
            stream.end_line();
        }
        stream.push(tail, Origin::Generated);
        stream
    }

    /// Puts `text` before all else. Messages about it are told at the user's statement.
    pub fn prepend(&mut self, text: &str, file: usize, statement: &Statement) {
        self.text.insert_str(0, text);
        self.pieces
            .iter_mut()
            .for_each(|(start, _)| *start += text.len());
        let statement = statement.span.clone();
        self.pieces
            .insert(0, (0, Origin::Reprinted { file, statement }));
    }

    pub fn append(&mut self, text: &str) {
        self.push(text, Origin::Generated);
    }

    fn push(&mut self, text: &str, origin: Origin) {
        self.pieces.push((self.text.len(), origin));
        self.text.push_str(text);
    }

    fn end_line(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with('\n') {
            self.text.push('\n');
        }
    }

    /// gringo is back in the base part at the end of every file, which `reset` restores.
    fn push_file(&mut self, source: &Source, edits: &Edits, file: usize, reset: &str) {
        let text = &source.files[file].text;
        let includes = source.files[file]
            .statements
            .iter()
            .filter_map(|statement| match statement.kind {
                StatementKind::Include { file, .. } => Some((&statement.span, Err(file))),
                _ => None,
            });
        let mut changes: Vec<_> = edits[file]
            .iter()
            .map(|edit| (&edit.range, Ok(edit)))
            .chain(includes)
            .collect();
        changes.sort_by_key(|(range, _)| range.start);
        let mut offset = 0;
        for (range, change) in changes {
            self.push(
                &text[offset..range.start],
                Origin::Copied(Position { file, offset }),
            );
            offset = range.end;
            match change {
                Ok(edit) => {
                    let origin = edit
                        .reprints
                        .clone()
                        .map_or(Origin::Generated, |statement| Origin::Reprinted {
                            file,
                            statement,
                        });
                    self.push(&edit.text, origin);
                }
                Err(Some(included)) => self.push_file(source, edits, included, reset),
                Err(None) => {}
            }
        }
        self.push(&text[offset..], Origin::Copied(Position { file, offset }));
        self.end_line();
        self.push(reset, Origin::Generated);
    }

    /// For texts that replace whole files: the file that `offset` lies in, and where that starts.
    pub fn file_start(&self, offset: usize) -> Option<(usize, usize)> {
        let mut pieces = self
            .pieces
            .iter()
            .rev()
            .filter(|(start, _)| *start <= offset);
        pieces.find_map(|(start, origin)| match origin {
            Origin::Copied(position) => Some((position.file, *start)),
            _ => None,
        })
    }

    /// The file and offsets that a range of the text came from. `None` where it only repeats what stands elsewhere.
    pub fn locate(&self, source: &Source, range: Range<usize>) -> Option<(usize, Range<usize>)> {
        let piece = self
            .pieces
            .partition_point(|(start, _)| *start <= range.start)
            .checked_sub(1)?;
        match &self.pieces[piece] {
            (start, Origin::Copied(Position { file, offset })) => Some((
                *file,
                range.start - start + offset..range.end - start + offset,
            )),
            (_, Origin::Reprinted { file, statement }) => {
                let written = &source.files[*file].text[statement.clone()];
                let found = self
                    .text
                    .get(range)
                    .and_then(|printed| find_ignoring_layout(written, printed));
                Some((
                    *file,
                    found.map_or(statement.clone(), |found| {
                        statement.start + found.start..statement.start + found.end
                    }),
                ))
            }
            (_, Origin::Generated) => None,
        }
    }
}

fn find_ignoring_layout(text: &str, wanted: &str) -> Option<Range<usize>> {
    let (offsets, packed): (Vec<usize>, Vec<u8>) = text
        .bytes()
        .enumerate()
        .filter(|(_, byte)| !byte.is_ascii_whitespace())
        .unzip();
    let wanted: Vec<u8> = wanted
        .bytes()
        .filter(|byte| !byte.is_ascii_whitespace())
        .collect();
    let starts_word = |start: &usize| {
        !text[..offsets[*start]].ends_with(|c: char| c.is_alphanumeric() || c == '_')
    };
    let last = wanted.len().checked_sub(1)?;
    let start = memchr::memmem::find_iter(&packed, &wanted).find(starts_word)?;
    Some(offsets[start]..offsets[start + last] + 1)
}

/// One file after its edits.
pub fn apply(text: &str, edits: &[Edit]) -> String {
    let mut result = String::new();
    let mut offset = 0;
    for edit in edits {
        result.extend([&text[offset..edit.range.start], &edit.text]);
        offset = edit.range.end;
    }
    result + &text[offset..]
}
