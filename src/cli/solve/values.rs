//! The values of clasp's flags.

use std::time::Duration;

use clap::ValueEnum;

use crate::cli::frame;
use crate::solver::{DomainDefault, OptMode, OptStrategy, Reasoning, Tuning};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Projection {
    Auto,
    Show,
    Project,
    No,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Form {
    /// Text
    #[value(name = "0")]
    Text,
    /// That of the ASP competitions
    #[value(name = "1")]
    Competition,
    /// JSON
    #[value(name = "2")]
    Json,
    /// Nothing
    #[value(name = "3")]
    Nothing,
}

/// Which answers are printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Which {
    All,
    Best,
    None,
}

#[derive(Clone, Copy, Debug)]
pub struct Quiet {
    pub atoms: Which,
    pub costs: Which,
    pub calls: Which,
}

pub fn quiet(text: &str) -> Result<Quiet, &'static str> {
    let level = |word: &str| match word.trim().parse().ok()? {
        0_u32 => Some(Which::All),
        1 => Some(Which::Best),
        _ => Some(Which::None),
    };
    let levels: Option<Vec<_>> = text.split(',').map(level).collect();
    let (atoms, costs, calls) = match levels.as_deref() {
        Some(&[atoms @ costs] | &[atoms, costs]) => (atoms, costs, Which::None),
        Some(&[atoms, costs, calls]) => (atoms, costs, calls),
        _ => return Err("expected 0, 1 or 2, or up to three of them with commas"),
    };
    Ok(Quiet {
        atoms,
        costs,
        calls,
    })
}

/// Whether it is one of the words by which clasp turns a flag off.
pub fn is_off(text: &str) -> bool {
    matches!(text, "no" | "off" | "false" | "0")
}

/// What stands before the first comma. The rest tunes clasp, and may hold only numbers and `tactics`.
fn head<'a>(text: &'a str, tactics: &str) -> Result<&'a str, String> {
    let mut parts = text.split(',').map(str::trim);
    let head = parts.next().unwrap_or(text);
    let is_known = |part: &&str| {
        let mut tactics = tactics.split_whitespace();
        part.parse::<u32>().is_ok() || tactics.any(|known| known.eq_ignore_ascii_case(part))
    };
    match parts.find(|part| !is_known(part)) {
        Some(part) => Err(format!("'{part}' is unknown")),
        None => Ok(head),
    }
}

pub fn opt_strategy(text: &str) -> Result<OptStrategy, String> {
    let tactics = "lin hier inc dec oll one k pmres disjoint succinct stratify no";
    let name = head(text, tactics)?;
    // Before 3.3, clasp numbered its strategies.
    match name.parse() {
        Ok(0..=3) => Ok(OptStrategy::Bb),
        Ok(4..=19_u8) => Ok(OptStrategy::Usc),
        _ => OptStrategy::from_str(name, true).map_err(|_| "expected auto, bb, usc or lns".into()),
    }
}

pub fn threads(text: &str) -> Result<usize, String> {
    let count = head(text, "compete split")?.parse().ok();
    let count = count.filter(|count| (1..=64).contains(count));
    count.ok_or_else(|| "expected a number from 1 to 64".into())
}

pub fn projection(text: &str) -> Result<Projection, String> {
    match head(text, "")? {
        name if is_off(name) => Ok(Projection::No),
        name if name.parse::<u8>().is_ok() => Ok(Projection::Auto),
        name => Projection::from_str(name, true)
            .map_err(|_| "expected auto, show, project or no".into()),
    }
}

pub fn stats(text: &str) -> Result<u8, String> {
    let level = if is_off(text) {
        Ok(0)
    } else {
        head(text, "")?.parse()
    };
    level.map_err(|_| "expected 0, 1 or 2".into())
}

pub fn reasoning(text: &str) -> Result<Reasoning, &'static str> {
    match text.to_lowercase().as_str() {
        "auto" | "bt" | "record" | "user" => Ok(Reasoning::AnswerSets),
        "brave" => Ok(Reasoning::Brave),
        "cautious" | "query" => Ok(Reasoning::Cautious),
        "domrec" => Ok(Reasoning::Minimal),
        _ => Err("expected auto, brave, cautious or domRec"),
    }
}

/// The modifier is 0 if it is turned off.
pub fn dom_mod(text: &str) -> Result<DomainDefault, &'static str> {
    const MODIFIERS: [&str; 8] = [
        "no", "level", "pos", "true", "neg", "false", "init", "factor",
    ];
    let text = text.to_lowercase();
    let mut parts = text.split(',').map(str::trim);
    let first = parts.next().unwrap_or_default();
    let named = MODIFIERS.iter().position(|&name| name == first);
    let modifier = named.or(first.parse().ok()).or(is_off(first).then_some(0));
    let modifier = modifier.filter(|&number| number < MODIFIERS.len());
    let class = |part| match part {
        "all" => Some(0),
        "scc" => Some(DomainDefault::ON_LOOPS),
        "hcc" => Some(DomainDefault::ON_HEAD_CYCLES),
        "disj" => Some(DomainDefault::IN_DISJUNCTIONS),
        "opt" => Some(DomainDefault::IN_COSTS),
        "show" => Some(DomainDefault::SHOWN),
        _ => part
            .parse()
            .ok()
            .filter(|&sum| sum < 2 * DomainDefault::SHOWN),
    };
    Ok(DomainDefault {
        modifier: modifier.ok_or("expected level, pos, true, neg, false, init or factor")? as u8,
        scope: (parts.try_fold(0, |scope, part| Some(scope | class(part)?)))
            .ok_or("the atoms are all, or some of scc, hcc, disj, opt and show")?,
    })
}

pub fn probability(text: &str) -> Result<f64, &'static str> {
    let number = text.trim().parse().ok().or(is_off(text).then_some(0.0));
    (number.filter(|number| (0.0..=1.0).contains(number))).ok_or("expected a number from 0 to 1")
}

/// A cost for each level, the highest first.
#[derive(Clone, Debug, Default)]
pub struct Bound(pub Vec<i64>);

fn bound(text: &str) -> Result<Bound, String> {
    let levels = text
        .trim_matches(['[', ']'])
        .split(',')
        .map(str::trim)
        .map(|part| {
            part.parse()
                .map_err(|_| format!("the bound '{part}' is not a whole number"))
        });
    levels.collect::<Result<_, _>>().map(Bound)
}

/// Empty if it is turned off.
pub fn opt_stop(text: &str) -> Result<Bound, String> {
    bound(text).or_else(|error| is_off(text).then(Bound::default).ok_or(error))
}

pub fn opt_mode(text: &str) -> Result<(OptMode, Bound), String> {
    let (mode, costs) = match text.split_once(',') {
        Some((mode, costs)) => (mode, bound(costs)?),
        None => (text, Bound::default()),
    };
    let mode = OptMode::from_str(mode.trim(), true);
    let mode = mode.map_err(|_| "expected opt, optN, enum or ignore, and then any bounds")?;
    Ok((mode, costs))
}

pub fn unsigned(text: &str) -> Result<u64, &'static str> {
    match text.trim() {
        "umax" | "imax" | "-1" | "no" | "off" | "false" => Ok(u64::MAX),
        number => number.parse().map_err(|_| "expected a whole number"),
    }
}

pub fn time_limit(text: &str) -> Result<Duration, String> {
    frame::limit(if unsigned(text) == Ok(u64::MAX) {
        "0"
    } else {
        text
    })
}

/// clasp's -1 asks for the default.
#[derive(Clone, Copy, Debug)]
pub struct Models(pub Option<u64>);

pub fn models(text: &str) -> Result<Models, &'static str> {
    match text {
        "-1" => Ok(Models(None)),
        "imax" => Ok(Models(Some(0))),
        _ => {
            (text.parse().map(|number| Models(Some(number)))).map_err(|_| "expected a whole number")
        }
    }
}

/// Conflicts and restarts.
pub fn solve_limit(text: &str) -> Result<(u64, u64), &'static str> {
    let (conflicts, restarts) = text.split_once(',').unwrap_or((text, "umax"));
    Ok((unsigned(conflicts)?, unsigned(restarts)?))
}

/// What goes before and after each atom.
pub fn atom_format(text: &str) -> Result<(String, String), &'static str> {
    let (mut parts, mut letters) = (vec![String::new()], text.chars());
    while let Some(letter) = letters.next() {
        let last = parts.len() - 1;
        match (letter, (letter == '%').then(|| letters.next()).flatten()) {
            ('%', Some('0' | 's')) => parts.push(String::new()),
            ('%', Some('%')) => parts[last].push('%'),
            ('%', _) => return Err("expected %0, %s or %% after a percent sign"),
            _ => parts[last].push(letter),
        }
    }
    let parts = <[String; 2]>::try_from(parts).map_err(|_| "expected one %0 or %s, for the atom");
    parts.map(Into::into)
}

pub fn separator(text: &str) -> Result<char, &'static str> {
    match text {
        r"\n" => Ok('\n'),
        r"\t" => Ok('\t'),
        r"\v" => Ok('\x0b'),
        r"\\" => Ok('\\'),
        _ => text
            .parse()
            .map_err(|_| r"expected one character, or \n or \t"),
    }
}

pub fn option(text: &str) -> Result<String, String> {
    Tuning::default().set(text).map(|()| text.to_owned())
}
