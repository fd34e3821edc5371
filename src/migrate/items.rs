//! One view of the literals in old statements, wherever they stand.

use crate::source::{
    Aggregate, Atom, BinaryOperator, BodyLiteral, Conditional, Declaration, Element, Head, Keyword,
    Literal, LiteralKind, Rule, Source, StatementKind, Term,
};

/// A literal with its conditions and its written weight.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    pub literal: &'a Literal,
    pub condition: &'a [Literal],
    pub weight: Option<&'a Term>,
}

impl<'a> Item<'a> {
    pub fn literals(self) -> impl Iterator<Item = &'a Literal> {
        [self.literal].into_iter().chain(self.condition)
    }

    /// The terms of the literal and its conditions.
    pub fn terms(self) -> impl Iterator<Item = &'a Term> {
        self.literals().flat_map(Literal::terms)
    }

    pub fn variables(self) -> impl Iterator<Item = &'a str> {
        self.terms().flat_map(Term::free_variables)
    }

    pub fn has_range(self) -> bool {
        self.terms()
            .any(|term| matches!(term, Term::Binary(BinaryOperator::Interval, ..)))
    }
}

impl<'a> From<&'a Conditional> for Item<'a> {
    fn from(Conditional { literal, condition }: &'a Conditional) -> Self {
        Self {
            literal,
            condition,
            weight: None,
        }
    }
}

pub fn of_elements(elements: &[Element]) -> impl Iterator<Item = Item<'_>> {
    elements.iter().filter_map(|element| {
        Some(Item {
            literal: element.literal.as_ref()?,
            condition: &element.condition,
            weight: element.terms.first(),
        })
    })
}

pub fn of_head(head: &Head) -> Vec<Item<'_>> {
    match head {
        Head::Disjunction(elements) => elements.iter().map(Item::from).collect(),
        Head::Aggregate(aggregate) => of_elements(&aggregate.elements).collect(),
        Head::Verbatim(_) => Vec::new(),
    }
}

pub fn of_body_literal(literal: &BodyLiteral) -> Vec<Item<'_>> {
    match literal {
        BodyLiteral::Literal(literal) => vec![Item {
            literal,
            condition: &[],
            weight: None,
        }],
        BodyLiteral::Conditional(conditional) => vec![conditional.into()],
        BodyLiteral::Aggregate(_, aggregate) => of_elements(&aggregate.elements).collect(),
    }
}

pub fn of_rule(rule: &Rule) -> Vec<Item<'_>> {
    let mut items = of_head(&rule.head);
    items.extend(rule.body.iter().flat_map(of_body_literal));
    items
}

pub fn of_statement(kind: &StatementKind) -> Vec<Item<'_>> {
    match kind {
        StatementKind::Rule(rule) => of_rule(rule),
        StatementKind::Declaration(Declaration::List(_, elements)) => {
            of_elements(elements).collect()
        }
        _ => Vec::new(),
    }
}

/// The items of every declaration with this keyword, in order.
pub fn declared(source: &Source, wanted: Keyword) -> impl Iterator<Item = Item<'_>> {
    let lists = source
        .statements()
        .filter_map(move |(_, statement)| match &statement.kind {
            StatementKind::Declaration(Declaration::List(keyword, elements))
                if *keyword == wanted =>
            {
                Some(elements)
            }
            _ => None,
        });
    lists.flat_map(|elements| of_elements(elements))
}

pub fn body_aggregates(rule: &Rule) -> impl Iterator<Item = &Aggregate> {
    rule.body.iter().filter_map(|literal| match literal {
        BodyLiteral::Aggregate(_, aggregate) => Some(aggregate),
        _ => None,
    })
}

pub fn plain_literals(rule: &Rule) -> impl Iterator<Item = &Literal> {
    rule.body.iter().filter_map(|literal| match literal {
        BodyLiteral::Literal(literal) => Some(literal),
        _ => None,
    })
}

/// The aggregates of a rule, the head's first.
pub fn aggregates(rule: &Rule) -> impl Iterator<Item = &Aggregate> {
    let head = if let Head::Aggregate(aggregate) = &rule.head {
        Some(aggregate)
    } else {
        None
    };
    head.into_iter().chain(body_aggregates(rule))
}

pub fn bounds(rule: &Rule) -> impl Iterator<Item = &Term> {
    let guards = aggregates(rule).flat_map(|it| it.left.iter().chain(&it.right));
    guards.map(|guard| &guard.term)
}

/// Every term that stands in no other.
pub fn terms(kind: &StatementKind) -> Vec<&Term> {
    match kind {
        StatementKind::Rule(rule) => rule_terms(rule),
        StatementKind::Const { value, .. } => vec![value],
        StatementKind::Declaration(Declaration::List(_, elements)) => {
            elements.iter().flat_map(element_terms).collect()
        }
        _ => Vec::new(),
    }
}

pub fn rule_terms(rule: &Rule) -> Vec<&Term> {
    let items = of_rule(rule).into_iter();
    items
        .flat_map(|item| item.terms().chain(item.weight))
        .chain(bounds(rule))
        .collect()
}

pub fn element_terms(element: &Element) -> impl Iterator<Item = &Term> {
    let literals = element.literal.iter().chain(&element.condition);
    literals.flat_map(Literal::terms).chain(&element.terms)
}

pub fn normal_head(literal: Literal) -> Head {
    Head::Disjunction(vec![Element::from(literal).into()])
}

pub fn constraint(body: impl IntoIterator<Item = BodyLiteral>) -> Rule {
    Rule {
        head: Head::Disjunction(Vec::new()),
        body: body.into_iter().collect(),
    }
}

/// Whether the term, or one inside it, passes the test.
pub fn contains(term: &Term, test: impl Fn(&Term) -> bool) -> bool {
    let mut found = false;
    term.walk(&mut |term| found |= test(term));
    found
}

/// Whether the head is one atom, or none.
pub fn is_basic(head: &Head) -> bool {
    matches!(head, Head::Disjunction(elements) if elements.len() <= 1 && elements.iter().all(|it| it.condition.is_empty()))
}

/// Whether lparse grounds the rule only after it has computed the domain predicates.
pub fn is_extended(rule: &Rule) -> bool {
    !is_basic(&rule.head) || body_aggregates(rule).next().is_some()
}

/// A literal for each argument list of a pool.
pub fn unpool(literal: &Literal) -> Vec<Literal> {
    let Some(atom) = literal.atom().filter(|atom| atom.function.pool.len() > 1) else {
        return vec![literal.clone()];
    };
    let with = |arguments: &Vec<Term>| Atom {
        negated: atom.negated,
        ..Atom::new(&atom.function.name, arguments.clone())
    };
    let atoms = atom.function.pool.iter().map(with);
    atoms
        .map(|atom| Literal {
            sign: literal.sign,
            kind: LiteralKind::Atom(atom),
        })
        .collect()
}

/// The variables that are whole arguments of an atom, the only ones that lparse binds by it.
pub fn plain_variables(literal: &Literal) -> impl Iterator<Item = &str> {
    let arguments = literal
        .atom()
        .into_iter()
        .flat_map(|atom| atom.function.arguments());
    arguments.filter_map(|term| {
        if let Term::Variable(name) = term {
            Some(name.as_str())
        } else {
            None
        }
    })
}
