//! Prints trees in gringo's language, on one line, so that parsing the text gives the same tree.

use std::fmt::{self, Display, Formatter};

use super::term::{Atom, BinaryOperator, Function, Term, UnaryOperator};
use super::tree::{
    Aggregate, AggregateFunction, BodyLiteral, Conditional, Cost, Element, Head, Literal,
    LiteralKind, Relation, Rule, Sign,
};

/// Items with a separator between them.
pub struct Joined<'a, T>(pub &'a [T], pub &'a str);

impl<T: Display> Display for Joined<'_, T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (index, item) in self.0.iter().enumerate() {
            write!(f, "{}{item}", if index == 0 { "" } else { self.1 })?;
        }
        Ok(())
    }
}

/// A rule's body, with a semicolon wherever a comma would continue a condition.
pub struct Body<'a>(pub &'a [BodyLiteral]);

impl Display for Body<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut separator = "";
        for literal in self.0 {
            write!(f, "{separator}{literal}")?;
            separator = if matches!(literal, BodyLiteral::Conditional(_)) {
                "; "
            } else {
                ", "
            };
        }
        Ok(())
    }
}

const UNARY_PRECEDENCE: u8 = 8;

impl BinaryOperator {
    /// gringo's symbol and precedence.
    pub(super) fn notation(self) -> (&'static str, u8) {
        match self {
            Self::Interval => ("..", 1),
            Self::Xor => ("^", 2),
            Self::Or => ("?", 3),
            Self::And => ("&", 4),
            Self::Plus => ("+", 5),
            Self::Minus => ("-", 5),
            Self::Times => ("*", 6),
            Self::Divide => ("/", 6),
            Self::Modulo => ("\\", 6),
            Self::Power => ("**", 7),
        }
    }
}

/// A term in brackets if it binds less tightly than its place needs.
struct Operand<'a>(&'a Term, u8);

impl Display for Operand<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0 {
            Term::Binary(operator, ..) if operator.notation().1 < self.1 => {
                write!(f, "({})", self.0)
            }
            term => term.fmt(f),
        }
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "{number}"),
            Self::String(text) => write!(f, "\"{text}\""),
            Self::Variable(name) => f.write_str(name),
            Self::Anonymous => f.write_str("_"),
            Self::Infimum => f.write_str("#inf"),
            Self::Supremum => f.write_str("#sup"),
            Self::Function(function) => function.fmt(f),
            Self::Call(function) => write!(f, "@{function}"),
            Self::Tuple(terms) if terms.len() == 1 => write!(f, "({},)", terms[0]),
            Self::Tuple(terms) => write!(f, "({})", Joined(terms, ",")),
            Self::Pool(terms) => write!(f, "({})", Joined(terms, ";")),
            Self::Unary(UnaryOperator::Absolute, operand) => write!(f, "|{operand}|"),
            Self::Unary(UnaryOperator::Minus, operand) => {
                write!(f, "-{}", Operand(operand, UNARY_PRECEDENCE))
            }
            Self::Unary(UnaryOperator::Complement, operand) => {
                write!(f, "~{}", Operand(operand, UNARY_PRECEDENCE))
            }
            Self::Binary(operator, left, right) => {
                let (symbol, precedence) = operator.notation();
                let to_the_right = u8::from(*operator == BinaryOperator::Power);
                write!(
                    f,
                    "{}{symbol}{}",
                    Operand(left, precedence + to_the_right),
                    Operand(right, precedence + 1 - to_the_right)
                )
            }
        }
    }
}

impl Display for Function {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)?;
        for (index, arguments) in self.pool.iter().enumerate() {
            write!(
                f,
                "{}{}",
                if index == 0 { "(" } else { ";" },
                Joined(arguments, ",")
            )?;
        }
        f.write_str(if self.pool.is_empty() { "" } else { ")" })
    }
}

impl Display for Atom {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}{}",
            if self.negated { "-" } else { "" },
            self.function
        )
    }
}

impl Display for Sign {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Positive => "",
            Self::Not => "not ",
            Self::NotNot => "not not ",
        })
    }
}

impl Display for Relation {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Less => "<",
            Self::LessEqual => "<=",
            Self::Greater => ">",
            Self::GreaterEqual => ">=",
            Self::Equal => "=",
            Self::NotEqual => "!=",
        })
    }
}

impl Display for Literal {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.sign.fmt(f)?;
        match &self.kind {
            LiteralKind::Atom(atom) => atom.fmt(f),
            LiteralKind::Boolean(value) => write!(f, "#{value}"),
            LiteralKind::Comparison(left, guards) => {
                left.fmt(f)?;
                guards
                    .iter()
                    .try_for_each(|guard| write!(f, " {} {}", guard.relation, guard.term))
            }
            LiteralKind::Verbatim(text) => f.write_str(text),
        }
    }
}

/// ` : literals`, or nothing if there are none.
pub struct Condition<'a>(pub &'a [Literal]);

impl Display for Condition<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}{}",
            if self.0.is_empty() { "" } else { " : " },
            Joined(self.0, ", ")
        )
    }
}

impl Display for Conditional {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.literal, Condition(&self.condition))
    }
}

impl Display for AggregateFunction {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Count => "#count",
            Self::Sum => "#sum",
            Self::SumPlus => "#sum+",
            Self::Min => "#min",
            Self::Max => "#max",
            Self::Average => "#avg",
            Self::Even => "#even",
            Self::Odd => "#odd",
        })
    }
}

impl Aggregate {
    fn write_element(&self, element: &Element, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}", Joined(&element.terms, ","))?;
        match &element.literal {
            Some(literal) if self.function.is_some() => write!(f, " : {literal}")?,
            Some(literal) => literal.fmt(f)?,
            None if element.terms.is_empty() && element.condition.is_empty() => f.write_str(":")?,
            None => {}
        }
        Condition(&element.condition).fmt(f)
    }
}

impl Display for Aggregate {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let bare = |relation| relation == Relation::LessEqual && self.function.is_none();
        match &self.left {
            Some(guard) if bare(guard.relation) => write!(f, "{} ", guard.term)?,
            Some(guard) => write!(f, "{} {} ", guard.term, guard.relation)?,
            None => {}
        }
        if let Some(function) = self.function {
            write!(f, "{function} ")?;
        }
        f.write_str("{")?;
        for (index, element) in self.elements.iter().enumerate() {
            f.write_str(if index == 0 { " " } else { "; " })?;
            self.write_element(element, f)?;
        }
        f.write_str(" }")?;
        match &self.right {
            Some(guard) if bare(guard.relation) => write!(f, " {}", guard.term),
            Some(guard) => write!(f, " {} {}", guard.relation, guard.term),
            None => Ok(()),
        }
    }
}

impl Display for BodyLiteral {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Literal(literal) => literal.fmt(f),
            Self::Conditional(conditional) if conditional.condition.is_empty() => {
                write!(f, "{} : ", conditional.literal)
            }
            Self::Conditional(conditional) => conditional.fmt(f),
            Self::Aggregate(sign, aggregate) => write!(f, "{sign}{aggregate}"),
        }
    }
}

impl Display for Head {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Disjunction(elements) => Joined(elements, " | ").fmt(f),
            Self::Aggregate(aggregate) => aggregate.fmt(f),
            Self::Verbatim(text) => f.write_str(text),
        }
    }
}

impl Display for Rule {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.head {
            Head::Disjunction(elements) if elements.is_empty() => {
                write!(f, ":- {}.", Body(&self.body))
            }
            head if self.body.is_empty() => write!(f, "{head}."),
            head => write!(f, "{head} :- {}.", Body(&self.body)),
        }
    }
}

impl Display for Cost {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.weight.fmt(f)?;
        if let Some(priority) = &self.priority {
            write!(f, "@{priority}")?;
        }
        self.terms.iter().try_for_each(|term| write!(f, ",{term}"))
    }
}
