//! What dors adds to a ground program besides names, as one-line notes.
//!
//! aspif holds a note in a comment. The smodels format holds it as the symbol of an atom that is never true.

use super::Program;

const FORMAT: u32 = 1;
/// That of a program with steps. No ground program has format 2.
const WITH_STEPS: u32 = 3;

/// Opens the note that a symbol is shown although it starts with `_`.
pub const SHOWN: &str = "shown ";

/// The notes of `program`, the format first.
pub fn of(program: &Program) -> Vec<String> {
    let mut notes = match &program.incmode {
        None => vec![format!("format {FORMAT}")],
        Some(incmode) => vec![
            format!("format {WITH_STEPS}"),
            format!("incmode {}", serde_json::json!(incmode)),
        ],
    };
    if let Some(label) = &program.subclass {
        notes.push(format!("subclass {}", label.replace(['\n', '\r'], " ")));
    }
    if let Some(record) = &program.encoding {
        notes.push(format!("encoding {}", serde_json::json!(record)));
    }
    notes
}

/// Unknown notes are skipped, so that a later release may add some within this format.
pub fn apply(note: &str, program: &mut Program) -> Result<(), String> {
    let (key, value) = note.split_once(' ').unwrap_or((note, ""));
    match (key, value.trim()) {
        ("format", version) => match version.parse() {
            Ok(FORMAT | WITH_STEPS) => {}
            Ok(later) if later > FORMAT => {
                return Err(format!(
                    "a newer release of dors wrote this program (format {later}); this one reads formats {FORMAT} and {WITH_STEPS}"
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
        _ => {}
    }
    Ok(())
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
