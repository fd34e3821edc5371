//! Reads variable-free normal rules, constraints and simple choices without the grammar: an instance may hold millions.
//!
//! Whatever is accepted here gets the tree that the grammar would give it. Anything else is left to the grammar.

use super::facts::{identifier_end, number_end, quoted_end};
use super::scan::skip_blanks;
use super::{
    Aggregate, Atom, BodyLiteral, Conditional, Dialect, Function, Head, Literal, LiteralKind, Rule,
    Sign, Statement, StatementKind, Term, UnaryOperator,
};

const MAX_NESTING: usize = 32;

pub fn rule(text: &str, start: usize, dialect: Dialect) -> Option<Statement> {
    let mut cursor = Cursor {
        text,
        at: start,
        dialect,
    };
    let head = cursor.head()?;
    let neck = cursor.take(":-").then_some(cursor.at);
    let body = match neck {
        Some(_) => cursor.list(",", |cursor| cursor.body_literal())?,
        None => Vec::new(),
    };
    (cursor.take(".") && !cursor.rest().starts_with('.')).then(|| Statement {
        span: start..cursor.at,
        neck,
        stop: cursor.at - 1,
        name: None,
        kind: StatementKind::Rule(Rule { head, body }),
    })
}

struct Cursor<'a> {
    text: &'a str,
    at: usize,
    dialect: Dialect,
}

impl<'a> Cursor<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// Skips blanks, and then `token` if it comes next.
    fn take(&mut self, token: &str) -> bool {
        self.at = skip_blanks(self.text.as_bytes(), self.at);
        let found = self.rest().starts_with(token);
        self.at += if found { token.len() } else { 0 };
        found
    }

    fn up_to(&mut self, end: usize) -> &'a str {
        &self.text[std::mem::replace(&mut self.at, end)..end]
    }

    fn list<T>(
        &mut self,
        separator: &str,
        item: impl Fn(&mut Self) -> Option<T>,
    ) -> Option<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.take(separator) {
            items.push(item(self)?);
        }
        items.shrink_to_fit();
        Some(items)
    }

    fn head(&mut self) -> Option<Head> {
        if self.rest().starts_with(":-") {
            return Some(Head::Disjunction(Vec::new()));
        }
        if !self.take("{") {
            let literal = Literal::positive(self.atom()?);
            return Some(Head::Disjunction(vec![Conditional {
                literal,
                condition: Vec::new(),
            }]));
        }
        let separator = if self.dialect == Dialect::Gringo {
            ";"
        } else {
            ","
        };
        let elements = self.list(separator, |cursor| {
            Some(Literal::positive(cursor.atom()?).into())
        })?;
        self.take("}").then_some(Head::Aggregate(Aggregate {
            left: None,
            function: None,
            elements,
            right: None,
        }))
    }

    fn body_literal(&mut self) -> Option<BodyLiteral> {
        let sign = if self.take("not ") {
            Sign::Not
        } else {
            Sign::Positive
        };
        Some(BodyLiteral::Literal(Literal {
            sign,
            kind: LiteralKind::Atom(self.atom()?),
        }))
    }

    fn atom(&mut self) -> Option<Atom> {
        Some(Atom {
            negated: self.take("-"),
            function: self.function(0)?,
        })
    }

    fn function(&mut self, depth: usize) -> Option<Function> {
        let name = self.up_to(identifier_end(self.text, self.at, self.dialect)?);
        if !self.take("(") {
            return Some(Function::new(name, Vec::new()));
        }
        (depth < MAX_NESTING).then_some(())?;
        let arguments = self.list(",", |cursor| cursor.term(depth + 1))?;
        self.take(")").then(|| Function::new(name, arguments))
    }

    fn term(&mut self, depth: usize) -> Option<Term> {
        if self.take("-") {
            return Some(Term::unary(UnaryOperator::Minus, self.number()?));
        }
        match self.rest().bytes().next()? {
            b'"' => {
                let quoted = self.up_to(quoted_end(self.text.as_bytes(), self.at, self.dialect)?);
                Some(Term::String(quoted[1..quoted.len() - 1].to_owned()))
            }
            b'0'..=b'9' => self.number(),
            _ => self.function(depth).map(Term::Function),
        }
    }

    fn number(&mut self) -> Option<Term> {
        self.up_to(number_end(self.text.as_bytes(), self.at)?)
            .parse()
            .ok()
            .map(Term::Number)
    }
}
