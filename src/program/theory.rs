//! The atom numbers in theory statements, which dors otherwise passes on unread.

use super::Atom;

/// The aspif line with each atom replaced by its image; `None` if the line is damaged.
pub fn map_atoms(line: &str, mut image: impl FnMut(Atom) -> Atom) -> Option<String> {
    let words = line.split_ascii_whitespace();
    if !matches!(words.clone().nth(1)?, "4" | "5" | "6") {
        return Some(line.to_owned());
    }
    let mut numbers: Vec<i32> = words.map(|word| word.parse().ok()).collect::<Option<_>>()?;
    let literals = match numbers[1] {
        // An element: its number, its counted terms, and its counted condition.
        4 => 5 + usize::try_from(*numbers.get(3)?).ok()?..numbers.len(),
        _ => 2..3,
    };
    for literal in numbers
        .get_mut(literals)?
        .iter_mut()
        .filter(|literal| **literal != 0)
    {
        let atom = Atom::new(literal.checked_abs()?.unsigned_abs());
        *literal = literal.signum() * image(atom).positive().signed();
    }
    let words: Vec<_> = numbers.iter().map(i32::to_string).collect();
    Some(words.join(" "))
}
