//! From a command line as clasp and clingo read it to one that clap reads.

use std::collections::VecDeque;
use std::ffi::OsString;

use super::clasp::{self, Flag, Treatment, Value};
use super::values;

#[derive(Clone, Default)]
pub struct Respelled {
    /// With each flag of clasp's as `--name=value`. All other words are as they were.
    pub words: Vec<OsString>,
    pub for_grounder: Vec<String>,
    pub ignored: Vec<String>,
    /// Each flag of clasp's, with its value.
    #[cfg(feature = "python")]
    pub met: Vec<(&'static str, Option<String>)>,
}

/// `grounds` allows clingo's flags too.
pub fn respell(words: Vec<OsString>, grounds: bool) -> Result<Respelled, String> {
    let (flags, mut words) = (clasp::flags(grounds), VecDeque::from(words));
    let mut line = Respelled::default();
    line.words.extend(words.pop_front());
    while let Some(word) = words.pop_front() {
        let word = joined(word);
        let text = word.to_str().unwrap_or_default();
        let found = match (text.strip_prefix("--"), text.strip_prefix('-')) {
            (Some(""), _) => {
                words.push_front(word);
                break;
            }
            (Some(name), _) => long(name, &flags)?,
            // Alone, this has always asked dors-solve for its version.
            (_, Some("V")) if !grounds && !words.front().is_some_and(is_number) => None,
            (_, Some(letters)) => short(letters, &flags, &mut words),
            _ => None,
        };
        let Some((flag, mut value)) = found else {
            line.words.push(word);
            continue;
        };
        let takes_next = match flag.name {
            "verbose" => text == "-V" && !grounds,
            // Before clasp 3.3 its value was optional, and scripts still leave it out.
            "opt-heuristic" => words.front().is_some_and(is_opt_heuristic),
            _ => flag.value == Value::Required,
        };
        if value.is_none() && takes_next {
            let missing = || format!("--{} needs a value", flag.name);
            value = Some(words.pop_front().ok_or_else(missing)?);
        }
        line.take(flag, value)?;
    }
    line.words.extend(words);
    Ok(line)
}

fn is_number(word: &OsString) -> bool {
    word.to_str().is_some_and(|word| word.parse::<u8>().is_ok())
}

fn is_opt_heuristic(word: &OsString) -> bool {
    let text = word.to_string_lossy().to_lowercase();
    let is_known =
        |part| matches!(part, "sign" | "model" | "1" | "2" | "3") || values::is_off(part);
    text.split(',').all(is_known)
}

/// Programs that start clingo without a shell pass `--name value` as one word.
fn joined(word: OsString) -> OsString {
    let parts = word.to_str().and_then(|text| text.split_once(' '));
    match parts.filter(|(name, _)| name.starts_with("--") && !name.contains('=')) {
        Some((name, value)) => format!("{name}={}", value.trim()).into(),
        None => word,
    }
}

type Found = Option<(Flag, Option<OsString>)>;

/// The flag that `word` names or begins to. Our own flags are not looked at, so they make no prefix ambiguous.
fn long(word: &str, flags: &[Flag]) -> Result<Found, String> {
    let (name, value) = match word.split_once('=') {
        Some((name, value)) => (name, (!value.is_empty()).then(|| value.into())),
        None => (word, None),
    };
    let fitting = |name: &str| -> Vec<Flag> {
        match flags.iter().find(|flag| flag.name == name) {
            Some(&exact) => vec![exact],
            None => Vec::from_iter(flags.iter().filter(|it| it.name.starts_with(name)).copied()),
        }
    };
    match (&fitting(name)[..], name.strip_prefix("no-").map(fitting)) {
        (&[flag], _) => Ok(Some((flag, value))),
        ([], Some(negated)) => Ok(match negated[..] {
            [flag] if flag.treatment == Treatment::Ignored => Some((flag, Some("no".into()))),
            _ => None,
        }),
        ([], None) => Ok(None),
        (several, _) => {
            let names: Vec<_> = several.iter().map(|flag| flag.name).collect();
            Err(format!("--{name} could be --{}", names.join(" or --")))
        }
    }
}

/// Letters that are no value go back to `words`.
fn short(letters: &str, flags: &[Flag], words: &mut VecDeque<OsString>) -> Found {
    let mut letters = letters.chars();
    let letter = letters.next()?;
    let flag = *flags.iter().find(|flag| flag.letter == Some(letter))?;
    let rest = letters.as_str();
    let may_be_letters = flag.value != Value::Required && !values::is_off(rest);
    if may_be_letters && rest.starts_with(char::is_alphabetic) {
        words.push_front(format!("-{rest}").into());
        return Some((flag, None));
    }
    let rest = rest.trim();
    let value = (!rest.is_empty()).then(|| rest.strip_prefix('=').unwrap_or(rest).into());
    Some((flag, value))
}

impl Respelled {
    fn take(&mut self, flag: Flag, mut value: Option<OsString>) -> Result<(), String> {
        #[cfg(feature = "python")]
        (self.met).push((
            flag.name,
            value.as_ref().map(|it| it.to_string_lossy().into()),
        ));
        // The configuration of a `Control` gives truth values to flags that take none on a command line.
        let truth = value.as_ref().and_then(|value| value.to_str());
        let truth =
            truth.filter(|_| flag.value == Value::None && flag.treatment != Treatment::Ignored);
        let is_turned_off = truth.is_some_and(values::is_off);
        if matches!(truth, Some("1" | "yes" | "on" | "true")) {
            value = None;
        }
        let spelled = |name: &str| {
            let mut word = OsString::from(format!("--{name}"));
            // Our help has one level.
            if let Some(value) = value.as_ref().filter(|_| name != "help") {
                word.push("=");
                word.push(value);
            }
            word
        };
        let text = spelled(flag.name).to_string_lossy().into_owned();
        match flag.treatment {
            _ if is_turned_off => {}
            Treatment::Own => self.words.push(spelled(flag.name)),
            Treatment::Becomes(name) => self.words.push(spelled(name)),
            Treatment::Needless => {}
            Treatment::Ignored => self.ignored.push(text),
            Treatment::Grounder => self.for_grounder.push(text),
            Treatment::Refused(reason) => {
                return Err(format!("--{} is not supported: {reason}", flag.name));
            }
        }
        Ok(())
    }
}
