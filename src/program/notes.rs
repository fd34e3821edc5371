//! What dors adds to a ground program besides names, as one-line notes.
//!
//! aspif holds a note in a comment. The smodels format holds it as the symbol of an atom that is never true.

use super::{Atom, Guard, Program};

const FORMAT: u32 = 1;
/// That of a program with steps or guards. No ground program has format 2.
const LATER_FORMAT: u32 = 3;

/// Opens the note that a symbol is shown although it starts with `_`.
pub const SHOWN: &str = "shown ";

/// The notes of `program` that need no atom numbers, the format first.
pub fn of(program: &Program) -> Vec<String> {
    let is_later = program.incmode.is_some() || !program.guards.is_empty();
    let mut notes = vec![format!(
        "format {}",
        if is_later { LATER_FORMAT } else { FORMAT }
    )];
    if let Some(incmode) = &program.incmode {
        notes.push(format!("incmode {}", serde_json::json!(incmode)));
    }
    if let Some(label) = &program.subclass {
        notes.push(format!("subclass {}", label.replace(['\n', '\r'], " ")));
    }
    if let Some(record) = &program.encoding {
        notes.push(format!("encoding {}", serde_json::json!(record)));
    }
    notes
}

pub fn of_guards(program: &Program) -> impl Iterator<Item = String> {
    let note = |Guard { atom, name }: &Guard| {
        format!("guard {} {}", atom.number(), serde_json::json!(name))
    };
    program.guards().iter().map(note)
}

/// Unknown notes are skipped, so that a later release may add some within this format.
pub fn apply(note: &str, program: &mut Program) -> Result<(), String> {
    let (key, value) = note.split_once(' ').unwrap_or((note, ""));
    match (key, value.trim()) {
        ("format", version) => match version.parse() {
            Ok(FORMAT | LATER_FORMAT) => {}
            Ok(later) if later > FORMAT => {
                return Err(format!(
                    "a newer release of dors wrote this program (format {later}); this one reads formats {FORMAT} and {LATER_FORMAT}"
                ));
            }
            _ => return Err("damaged format version".to_owned()),
        },
        ("subclass", label) => {
            program.subclass = Some(label.to_owned()).filter(|label| !label.is_empty())
        }
        ("encoding", json) => {
            let record = serde_json::from_str(json)
                .map_err(|error| format!("damaged record of the encoding: {error}"))?;
            program.encoding = Some(record);
        }
        ("incmode", json) => {
            let incmode = serde_json::from_str(json)
                .map_err(|error| format!("damaged note on when to stop: {error}"))?;
            program.incmode = Some(incmode);
        }
        ("guard", text) => program
            .guards
            .push(guard(text).ok_or("damaged note on a guard")?),
        _ => {}
    }
    Ok(())
}

fn guard(text: &str) -> Option<Guard> {
    let (number, name) = text.split_once(' ')?;
    let number: i32 = number.parse().ok().filter(|&number| number > 0)?;
    Some(Guard {
        atom: Atom::new(number.unsigned_abs()),
        name: serde_json::from_str(name).ok()?,
    })
}

pub fn to_symbol(note: &str) -> String {
    format!("_dors({})", serde_json::json!(note))
}

pub fn from_symbol(symbol: &str) -> Option<String> {
    serde_json::from_str(symbol.strip_prefix("_dors(")?.strip_suffix(')')?).ok()
}

/// What goes before a name that a symbol table must not show. Auxiliary names bring their own `_`.
pub fn hiding_prefix(name: &str) -> &'static str {
    if name.starts_with("_nu(") { "" } else { "_" }
}

/// The name behind a hidden symbol.
pub fn reveal(symbol: &str) -> &str {
    if hiding_prefix(symbol).is_empty() {
        symbol
    } else {
        &symbol[1..]
    }
}
