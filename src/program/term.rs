//! A name read as a term, one level deep.

/// `move(3,f(a,b))` has the name `move` and the arguments `3` and `f(a,b)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term<'a> {
    /// With the `-` of strong negation. Empty for a tuple.
    pub name: &'a str,
    pub arguments: Vec<&'a str>,
}

impl<'a> Term<'a> {
    /// Text that is no function term is a name without arguments.
    pub fn split(text: &'a str) -> Self {
        let parts = text.strip_suffix(')').and_then(|open| open.split_once('('));
        let Some((name, inside)) = parts.filter(|(name, _)| !name.contains('"')) else {
            return Self {
                name: text,
                arguments: Vec::new(),
            };
        };
        let mut arguments = Vec::new();
        let (mut start, mut depth, mut quoted, mut escaped) = (0, 0i64, false, false);
        for (at, byte) in inside.bytes().enumerate() {
            match byte {
                _ if escaped => escaped = false,
                b'\\' => escaped = quoted,
                b'"' => quoted = !quoted,
                _ if quoted => {}
                b'(' => depth += 1,
                b')' => depth -= 1,
                b',' if depth == 0 => {
                    arguments.push(&inside[start..at]);
                    start = at + 1;
                }
                _ => {}
            }
        }
        if start < inside.len() {
            arguments.push(&inside[start..]);
        }
        Self { name, arguments }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strings_and_nested_terms_stay_whole() {
        let term = Term::split(r#"-p(f(a,b),"x,\")",(1,),-3)"#);
        assert_eq!(term.name, "-p");
        assert_eq!(term.arguments, ["f(a,b)", r#""x,\")""#, "(1,)", "-3"]);
        assert_eq!(Term::split("go").name, "go");
    }
}
