//! Reads the usual forms of rules and costs without the grammar, which takes a tenth of the time that gringo needs for
//! a small program.
//!
//! Whatever is accepted here gets the tree that the grammar would give it. Anything else, and every mistake, is left to
//! the grammar.

use super::terms::{OPERATORS, one_or};
use crate::source::facts::{identifier_end, number_end};
use crate::source::scan::{skip_comments, string_end};
use crate::source::{
    Aggregate, AggregateFunction, Atom, BinaryOperator, BodyLiteral, Conditional, Cost, Dialect,
    Element, Function, Guard, Head, Literal, LiteralKind, Relation, Rule, Sign, Statement,
    StatementKind, Term, UnaryOperator,
};

/// In one term. This keeps the recursion far from the limit of nesting.
const MOST_OPERANDS: u8 = 64;
const FUNCTIONS: [(&str, AggregateFunction); 5] = [
    ("#count", AggregateFunction::Count),
    ("#sum+", AggregateFunction::SumPlus),
    ("#sum", AggregateFunction::Sum),
    ("#min", AggregateFunction::Min),
    ("#max", AggregateFunction::Max),
];

pub fn statement(text: &str, start: usize) -> Option<Statement> {
    let mut cursor = Cursor {
        text,
        at: start,
        end: start,
        operands: 0,
    };
    let is_weak = cursor.take(":~");
    let head = if is_weak || cursor.sees(":-") {
        Head::Disjunction(Vec::new())
    } else {
        cursor.head()?
    };
    let neck = (is_weak || cursor.take(":-")).then_some(cursor.end);
    let body = match neck {
        Some(_) => cursor.list(&[",", ";"], Cursor::body_literal)?,
        None => Vec::new(),
    };
    let stop = cursor.at;
    cursor.need(".")?;
    let kind = if is_weak {
        let cost = cursor.cost()?;
        StatementKind::Weak { body, cost }
    } else {
        StatementKind::Rule(Rule { head, body })
    };
    Some(Statement {
        span: start..cursor.end,
        neck,
        stop,
        name: None,
        kind,
    })
}

struct Cursor<'a> {
    text: &'a str,
    /// The start of the next token.
    at: usize,
    /// The end of the last one.
    end: usize,
    operands: u8,
}

impl<'a> Cursor<'a> {
    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    fn sees(&self, token: &str) -> bool {
        let mut rest = self.rest().iter();
        token.bytes().all(|byte| rest.next() == Some(&byte))
    }

    fn up_to(&mut self, end: usize) -> &'a str {
        let token = &self.text[self.at..end];
        self.end = end;
        // No token starts at a comment that is never closed.
        self.at = skip_comments(self.text.as_bytes(), end, Dialect::Gringo).unwrap_or(end);
        token
    }

    fn take(&mut self, token: &str) -> bool {
        self.sees(token) && !self.up_to(self.at + token.len()).is_empty()
    }

    fn need(&mut self, token: &str) -> Option<()> {
        self.take(token).then_some(())
    }

    fn word_end(&self) -> usize {
        let is_part = |byte: &&u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'');
        self.at + self.rest().iter().take_while(is_part).count()
    }

    fn list<T>(
        &mut self,
        separators: &[&str],
        item: impl Fn(&mut Self) -> Option<T>,
    ) -> Option<Vec<T>> {
        let mut items = vec![item(self)?];
        while separators.iter().any(|separator| self.take(separator)) {
            items.push(item(self)?);
        }
        Some(items)
    }

    /// Goes back unless one of the tokens follows the item.
    fn before<T>(&mut self, tokens: &[&str], item: impl Fn(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.at;
        let found = item(self).filter(|_| tokens.iter().any(|token| self.sees(token)));
        self.at = if found.is_some() { self.at } else { start };
        found
    }

    fn head(&mut self) -> Option<Head> {
        let disjunction = |cursor: &mut Self| cursor.list(&[";", "|", ","], Self::conditional);
        if let Some(elements) = self.before(&[":-", "."], disjunction) {
            return Some(Head::Disjunction(elements));
        }
        let choice = self.aggregate().filter(|it| it.function.is_none());
        choice.map(Head::Aggregate)
    }

    fn body_literal(&mut self) -> Option<BodyLiteral> {
        match self.before(&[",", ";", "."], Self::conditional) {
            Some(conditional) => Some(conditional.into()),
            None => Some(BodyLiteral::Aggregate(self.sign(), self.aggregate()?)),
        }
    }

    fn cost(&mut self) -> Option<Cost> {
        self.need("[")?;
        let mut cost = Cost {
            weight: self.term()?,
            priority: None,
            terms: Vec::new(),
        };
        if self.take("@") {
            cost.priority = Some(self.term()?);
        }
        if self.take(",") {
            cost.terms = self.list(&[","], Self::term)?;
        }
        self.take("]").then_some(cost)
    }

    fn aggregate(&mut self) -> Option<Aggregate> {
        let (mut left, mut right) = (None, None);
        if !self.sees("{") && !self.sees("#") {
            let term = self.term()?;
            let relation = self.relation().unwrap_or(Relation::LessEqual);
            left = Some(Guard { relation, term });
        }
        let function = FUNCTIONS.into_iter().find(|(word, _)| self.take(word));
        self.need("{")?;
        let elements = self.list(&[";"], |cursor| {
            let (terms, literal) = match function {
                Some(_) => (cursor.list(&[","], Self::term)?, None),
                None => (Vec::new(), Some(cursor.literal()?)),
            };
            Some(Element {
                terms,
                literal,
                condition: cursor.condition()?,
            })
        })?;
        self.need("}")?;
        if !b",;.:".contains(self.rest().first()?) {
            let relation = self.relation().unwrap_or(Relation::LessEqual);
            let term = self.term()?;
            right = Some(Guard { relation, term });
        }
        Some(Aggregate {
            left,
            function: function.map(|(_, function)| function),
            elements,
            right,
        })
    }

    fn conditional(&mut self) -> Option<Conditional> {
        Some(Conditional {
            literal: self.literal()?,
            condition: self.condition()?,
        })
    }

    fn condition(&mut self) -> Option<Vec<Literal>> {
        if self.sees(":-") || self.sees(":~") || !self.take(":") {
            return Some(Vec::new());
        }
        self.list(&[","], Self::literal)
    }

    fn sign(&mut self) -> Sign {
        if self.word_end() == self.at + "not".len() && self.take("not") {
            Sign::Not
        } else {
            Sign::Positive
        }
    }

    fn literal(&mut self) -> Option<Literal> {
        let sign = self.sign();
        // `(a)` is the term `a`, but no atom.
        let is_bare = matches!(self.rest(), [b'-', b'a'..=b'z', ..] | [b'a'..=b'z', ..]);
        let (left, mut guards) = (self.term()?, Vec::new());
        while let Some(relation) = self.relation() {
            let term = self.term()?;
            guards.push(Guard { relation, term });
        }
        let (negated, atom) = match left {
            _ if !guards.is_empty() => {
                let kind = LiteralKind::Comparison(left, guards);
                return Some(Literal { sign, kind });
            }
            Term::Unary(UnaryOperator::Minus, atom) => (true, *atom),
            atom => (false, atom),
        };
        let (Term::Function(function), true) = (atom, is_bare) else {
            return None;
        };
        let kind = LiteralKind::Atom(Atom { negated, function });
        Some(Literal { sign, kind })
    }

    fn relation(&mut self) -> Option<Relation> {
        let symbols = ["<=", ">=", "==", "!=", "<>", "<", ">", "="];
        Relation::from_symbol(symbols.into_iter().find(|symbol| self.take(symbol))?)
    }

    fn term(&mut self) -> Option<Term> {
        self.operands = 0;
        self.operation(0)
    }

    /// Takes the operators of at least this precedence.
    fn operation(&mut self, least: u8) -> Option<Term> {
        let mut term = self.operand()?;
        while let Some(operator) = OPERATORS.into_iter().find(|it| self.sees(it.notation().0))
            && let (symbol, precedence) = operator.notation()
            && precedence >= least
        {
            self.need(symbol)?;
            let right = self.operation(precedence + u8::from(operator != BinaryOperator::Power))?;
            term = Term::binary(operator, term, right);
        }
        Some(term)
    }

    fn operand(&mut self) -> Option<Term> {
        self.operands += 1;
        (self.operands <= MOST_OPERANDS).then_some(())?;
        let bytes = self.text.as_bytes();
        Some(match self.rest().first()? {
            b'A'..=b'Z' => Term::Variable(self.up_to(self.word_end()).to_owned()),
            b'_' => (self.up_to(self.word_end()) == "_").then_some(Term::Anonymous)?,
            b'0'..=b'9' => Term::Number(self.up_to(number_end(bytes, self.at)?).parse().ok()?),
            b'"' => {
                let quoted = self.up_to(string_end(bytes, self.at, Dialect::Gringo)?);
                Term::String(quoted[1..quoted.len() - 1].to_owned())
            }
            b'(' => {
                let tuples = self.pool()?.into_iter();
                let tuples = tuples.map(|terms| one_or(terms, Term::Tuple));
                one_or(tuples.collect(), Term::Pool)
            }
            _ if self.take("-") => Term::unary(UnaryOperator::Minus, self.operand()?),
            _ if self.take("|") => {
                let term = self.operation(0).filter(|_| self.take("|"))?;
                Term::unary(UnaryOperator::Absolute, term)
            }
            _ => Term::Function(Function {
                name: (self.up_to(identifier_end(self.text, self.at, Dialect::Gringo)?)).to_owned(),
                pool: self.pool()?,
            }),
        })
    }

    /// The lists in the brackets that come next, if any do.
    fn pool(&mut self) -> Option<Vec<Vec<Term>>> {
        if !self.take("(") {
            return Some(Vec::new());
        }
        let terms = |cursor: &mut Self| cursor.list(&[","], |cursor| cursor.operation(0));
        self.list(&[";"], terms).filter(|_| self.take(")"))
    }
}

#[cfg(test)]
mod tests {
    use crate::source::{Dialect, gringo};

    const SAMPLES: [&str; 7] = [
        "p ( X , - 1 ; \"a\" ) : q , not -r | s :- t ( _ ) ; X = 1 .. | Y | < 3 , u : v .",
        "1 { a ( X ) : b ( X ) , X != 2 ; not c } = n :- d .",
        ":- not 2 <= #sum { W , ( X , Y ) : e ( X ) ; 1 } N , { a } .",
        "a ( 1 + 2 * 3 ** - X ** 2 - 4 \\ ( 5 ; 6 ) & 7 ^ 8 ? 9 / 2 ) .",
        ":~ a , N = #min { X : b } . [ N @ 1 , f ( x ) ]",
        "a :- b .",
        "{ a } .",
    ];
    const OTHERS: &str = "( ) ~ $ @ # _x X' nota 0x1 007 0 <> == >= #sum+ #count #true %\n %**% %*";

    #[test]
    fn the_grammar_gives_the_same_trees() {
        let mut random = fastrand::Rng::with_seed(1);
        let words = SAMPLES.iter().chain([&OTHERS]);
        let words: Vec<_> = words.flat_map(|text| text.split(' ')).collect();
        assert!(SAMPLES.iter().all(|it| super::statement(it, 0).is_some()));
        for sample in SAMPLES.iter().cycle().take(30_000) {
            let mut tokens: Vec<_> = sample.split(' ').collect();
            for _ in 0..random.usize(..3) {
                let at = random.usize(..=tokens.len());
                let end = tokens.len().min(at + random.usize(..3));
                let new = (0..random.usize(..3)).map(|_| words[random.usize(..words.len())]);
                tokens.splice(at..end, new);
            }
            let spaced = tokens
                .iter()
                .flat_map(|&it| [it, &" "[random.usize(..2)..]]);
            let text = String::from_iter(spaced);
            if let Some(statement) = super::statement(&text, 0) {
                let expected = gringo::statement(&text, 0, Dialect::Gringo);
                assert_eq!(Some(statement), expected.ok(), "{text}");
            }
        }
    }
}
