//! aspif's output statements. Version 1 gives a text with its condition. Version 2 names an atom, declares a term, or
//! gives one of the conditions under which a term is shown.

use std::collections::BTreeMap;

use super::error::Scanned;
use super::scanner::Scanner;
use crate::files::decode_bytes;
use crate::program::{Body, HeadKind, Literal, Program};

#[derive(Default)]
pub(super) struct Shown {
    text: String,
    condition: Vec<Literal>,
    /// By number: the text and its conditions.
    terms: BTreeMap<i32, (String, Vec<Vec<Literal>>)>,
}

impl Shown {
    pub fn read_version_1(
        &mut self,
        scanner: &mut Scanner<'_>,
        program: &mut Program,
    ) -> Scanned<()> {
        self.read_text(scanner, true)?;
        scanner.counted(&mut self.condition, Scanner::literal)?;
        program.outputs.push(&self.text, &self.condition);
        Ok(())
    }

    pub fn read_version_2(
        &mut self,
        scanner: &mut Scanner<'_>,
        program: &mut Program,
    ) -> Scanned<()> {
        match scanner.number("an output type", 0, 2)? {
            0 => {
                let atom = scanner.atom()?;
                self.read_text(scanner, false)?;
                program.outputs.push(&self.text, &[atom.positive()]);
            }
            1 => {
                let number = scanner.natural("the number of a term")?;
                self.read_text(scanner, false)?;
                let (text, _) =
                    (self.terms.entry(number)).or_insert_with(|| (self.text.clone(), Vec::new()));
                if *text != self.text {
                    return Err(
                        scanner.malformed(format!("term {number} has another text already"))
                    );
                }
            }
            _ => {
                let number = scanner.natural("the number of a term")?;
                scanner.counted(&mut self.condition, Scanner::literal)?;
                let Some((_, conditions)) = self.terms.get_mut(&number) else {
                    return Err(scanner.malformed(format!("term {number} is not declared")));
                };
                conditions.push(self.condition.clone());
            }
        }
        Ok(())
    }

    /// A term is shown once however many of its conditions hold, so a new atom stands for several. That takes a number,
    /// which must be left to the input if it `may_go_on`.
    pub fn add_terms(
        &mut self,
        scanner: &mut Scanner<'_>,
        program: &mut Program,
        may_go_on: bool,
    ) -> Scanned<()> {
        for (text, conditions) in self.terms.values_mut() {
            match &std::mem::take(conditions)[..] {
                few if few.len() < 2 || may_go_on => few
                    .iter()
                    .for_each(|condition| program.outputs.push(text, condition)),
                several => {
                    let any = scanner.new_atom()?;
                    for condition in several {
                        let body = Body::conjunction(condition);
                        program.rules.push(HeadKind::Disjunction, &[any], body);
                    }
                    program.outputs.push(text, &[any.positive()]);
                }
            }
        }
        Ok(())
    }

    fn read_text(&mut self, scanner: &mut Scanner<'_>, is_followed: bool) -> Scanned<()> {
        let length = scanner.count()?;
        let line = scanner.unread().get(1..).unwrap_or_default();
        let Some(end) = text_end(line, length).filter(|&end| end < line.len() || !is_followed)
        else {
            let rest = if is_followed {
                " and its condition"
            } else {
                ""
            };
            return Err(scanner.ends_early(&format!("a text of {length} bytes{rest}")));
        };
        self.text.clear();
        self.text.push_str(&decode_bytes(&line[..end]));
        scanner.skip(scanner.unread().len() - line.len() + end);
        Ok(())
    }
}

/// Where a text of `length` bytes ends. A file saved again in Latin-1 still has the lengths of UTF-8.
fn text_end(line: &[u8], length: usize) -> Option<usize> {
    let can_end = |end: usize| {
        line.get(end)
            .map_or(end == line.len(), u8::is_ascii_whitespace)
    };
    if line.is_ascii() || str::from_utf8(line).is_ok() {
        return can_end(length).then_some(length);
    }
    let mut decoded = 0;
    let last_if_resaved = line.iter().position(|byte| {
        decoded += decode_bytes(&[*byte]).len();
        decoded == length
    });
    let ends = [last_if_resaved.map(|last| last + 1), Some(length)];
    ends.into_iter()
        .flatten()
        .find(|&end| can_end(end) && line[end..].is_ascii())
}
