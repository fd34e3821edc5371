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
        let (name, arguments) = Arguments::of(text);
        Self {
            name,
            arguments: arguments.collect(),
        }
    }
}

/// The arguments of a [`Term`], one by one.
#[derive(Clone, Debug)]
pub struct Arguments<'a>(&'a str);

impl<'a> Arguments<'a> {
    /// The term's name, and its arguments.
    pub fn of(text: &'a str) -> (&'a str, Self) {
        let open = text.bytes().position(|byte| matches!(byte, b'(' | b'"'));
        match (open, text.strip_suffix(')')) {
            (Some(open), Some(text)) if text.as_bytes()[open] == b'(' => {
                (&text[..open], Self(&text[open + 1..]))
            }
            _ => (text, Self("")),
        }
    }

    /// The text of those that are left.
    pub fn rest(&self) -> &'a str {
        self.0
    }
}

impl<'a> Iterator for Arguments<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let text = std::mem::take(&mut self.0);
        let (mut depth, mut bytes) = (0i64, text.bytes().enumerate());
        // All bytes that matter come before letters and digits.
        while let Some((at, byte)) = bytes.find(|&(_, byte)| byte <= b',') {
            match byte {
                b'"' => {
                    while let Some((_, b'\\')) = bytes.find(|(_, it)| matches!(it, b'"' | b'\\')) {
                        bytes.next();
                    }
                }
                b'(' => depth += 1,
                b')' => depth -= 1,
                b',' if depth == 0 => {
                    self.0 = &text[at + 1..];
                    return Some(&text[..at]);
                }
                _ => {}
            }
        }
        (!text.is_empty()).then_some(text)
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
