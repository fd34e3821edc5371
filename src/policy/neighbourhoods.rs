//! Format 2 named the kinds of neighbourhood in English. This gives the identifiers that format 3 has in their place.

const PHRASES: [(&str, &str); 13] = [
    ("at random", "random"),
    ("from a cost", "from-cost"),
    ("from a core", "from-core"),
    ("widened to whole groups", "widen:groups"),
    ("not widened", "widen:none"),
    ("keeping what is false too", "keep:all"),
    ("keeping only what is true", "keep:true"),
    ("solved by branch and bound", "solve:bb"),
    ("solved by cores", "solve:usc"),
    ("branching on the best answer", "branch:best"),
    ("branching towards lower costs", "branch:costs"),
    ("branching with the best answer's signs", "branch:signs"),
    ("branching afresh", "branch:fresh"),
];

/// `None` if format 2 had no such phrase.
pub fn identifier(phrase: &str) -> Option<String> {
    if let Some((_, identifier)) = PHRASES.iter().find(|known| known.0 == phrase) {
        return Some((*identifier).to_owned());
    }
    if let Some(ordered) = phrase.strip_prefix("along ") {
        return Some(format!("window:{}", column(ordered)?));
    }
    let columns = phrase.strip_prefix("by ")?;
    let Some((one, other)) = columns.split_once(" and argument ") else {
        return Some(format!("groups:{}", column(columns)?));
    };
    let mut sides = [column(one)?, column(&format!("argument {other}"))?];
    sides.sort();
    Some(format!("block:{}", sides.join("+")))
}

/// From `argument 2 of work/3` to `work/3#2`.
fn column(phrase: &str) -> Option<String> {
    let (position, predicate) = phrase.strip_prefix("argument ")?.split_once(" of ")?;
    Some(format!("{predicate}#{position}"))
}
