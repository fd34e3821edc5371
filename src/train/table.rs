//! Tables for people to read.

use std::fmt;

/// A column is aligned on the right if its heading starts with `>`.
pub struct Table {
    pub headings: Vec<String>,
    pub right_aligned: Vec<bool>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(headings: &[impl AsRef<str>], rows: impl IntoIterator<Item = Vec<String>>) -> Self {
        let headings = headings.iter().map(AsRef::as_ref);
        Self {
            right_aligned: headings
                .clone()
                .map(|heading| heading.starts_with('>'))
                .collect(),
            headings: headings
                .map(|heading| heading.strip_prefix('>').unwrap_or(heading).to_owned())
                .collect(),
            rows: rows.into_iter().collect(),
        }
    }
}

impl fmt::Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines = || std::iter::once(&self.headings).chain(&self.rows);
        let width = |column: usize| {
            lines()
                .map(|cells| cells[column].chars().count())
                .max()
                .unwrap_or(0)
        };
        let widths: Vec<_> = (0..self.headings.len()).map(width).collect();
        for cells in lines() {
            let padded = cells.iter().zip(&widths).zip(&self.right_aligned).map(
                |((cell, width), &right)| {
                    let padding = " ".repeat(width - cell.chars().count());
                    if right {
                        padding + cell
                    } else {
                        format!("{cell}{padding}")
                    }
                },
            );
            writeln!(
                out,
                "{}",
                format!("  {}", padded.collect::<Vec<_>>().join("  ")).trim_end()
            )?;
        }
        Ok(())
    }
}
