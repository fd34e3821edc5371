//! `%@rule` and `%@subclass`: comments that dors reads and grounders do not.

use super::error::Mistake;

#[derive(Debug, PartialEq)]
pub(super) enum Annotation<'a> {
    Rule(&'a str),
    /// Names, each with its arity if one is given.
    Subclass(Vec<(&'a str, Option<usize>)>),
    /// A comment that looks like an annotation but may be meant for another tool, with the warning to give.
    Doubtful(String),
}

const KEYWORDS: [&str; 2] = ["rule", "subclass"];

/// Reads the comment at `offset`.
pub(super) fn annotation(comment: &str, offset: usize) -> Result<Option<Annotation<'_>>, Mistake> {
    let Some(tagged) = comment
        .trim_start_matches(['%', ' ', '\t'])
        .strip_prefix('@')
    else {
        return Ok(None);
    };
    let spaced = tagged.trim_start();
    let (word, rest) = spaced.split_at(
        spaced
            .find(|c: char| !c.is_ascii_alphabetic())
            .unwrap_or(spaced.len()),
    );
    let meant = KEYWORDS
        .into_iter()
        .find(|keyword| resembles(word, keyword));
    if !comment.starts_with("%@") {
        // `%%@rule` and `% %@rule` are annotations that were commented out.
        let switched_off = comment[1..comment.len() - tagged.len()].contains('%');
        let warning = |keyword| {
            Annotation::Doubtful(format!(
                "this is a plain comment; an annotation starts with `%@{keyword}`"
            ))
        };
        return Ok(meant.filter(|_| !switched_off).map(warning));
    }
    let Some(keyword) = meant else {
        let warning = format!(
            "unknown annotation `%@{word}` is ignored; dors knows `%@rule` and `%@subclass`"
        );
        return Ok((!word.is_empty() && spaced.len() == tagged.len())
            .then_some(Annotation::Doubtful(warning)));
    };
    if !tagged.starts_with(keyword)
        || word != keyword
        || rest.starts_with(|c: char| !c.is_whitespace())
    {
        let written =
            &comment[..comment.len() - rest.trim_start_matches(|c: char| !c.is_whitespace()).len()];
        return Err(Mistake::new(
            offset,
            format!("unknown annotation `{written}`; did you mean `%@{keyword}`?"),
        ));
    }
    let arguments = rest.split('%').next().unwrap_or_default().trim();
    let annotation = if keyword == "rule" {
        rule(arguments)
    } else {
        subclass(arguments)
    };
    annotation
        .map(Some)
        .map_err(|message| Mistake::new(offset, message.to_owned()))
}

fn rule(name: &str) -> Result<Annotation<'_>, &'static str> {
    if is_name(name) {
        Ok(Annotation::Rule(name))
    } else {
        Err("`%@rule` takes one name that starts with a lower-case letter, as in `%@rule one_move`")
    }
}

fn subclass(list: &str) -> Result<Annotation<'_>, &'static str> {
    let items = list
        .split([' ', '\t', ','])
        .filter(|item| !item.is_empty())
        .map(|item| match item.split_once('/') {
            Some((name, arity)) => {
                Some((name, Some(arity.parse().ok()?))).filter(|_| is_name(name))
            }
            None => is_name(item).then_some((item, None)),
        });
    items
        .collect::<Option<Vec<_>>>()
        .filter(|items| !items.is_empty())
        .map(Annotation::Subclass)
        .ok_or("`%@subclass` takes predicates and constants, as in `%@subclass maxtime/1 size`")
}

fn is_name(name: &str) -> bool {
    name != "not"
        && name
            .trim_start_matches('_')
            .starts_with(|c: char| c.is_ascii_lowercase())
        && name
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "_'".contains(c))
}

/// Whether `word` is the keyword but for case and a slip or two of the fingers.
fn resembles(word: &str, keyword: &str) -> bool {
    word.len() <= keyword.len() + 2
        && strsim::damerau_levenshtein(&word.to_ascii_lowercase(), keyword) <= keyword.len() / 4
}
