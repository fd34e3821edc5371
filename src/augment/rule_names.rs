//! The paper's `ρ`: a rule's given name, or one made from its text.
//!
//! The text is normalised first, so that layout, the spelling of variables, the order of plain body literals and the side
//! on which a bound or comparison is written make no difference. Policies hold these names: the normal form is frozen.

use xxhash_rust::xxh3::xxh3_64;

use super::statements;
use crate::source::{
    Aggregate, BodyLiteral, Cost, Declaration, Element, Guard, Head, Literal, LiteralKind,
    Relation, Statement, StatementKind, Term,
};

/// The spelling of `parameters`, those of the rule's part, makes no difference either.
pub fn rule_name(
    statement: &Statement,
    hand_marker: Option<&str>,
    parameters: &[String],
) -> String {
    given_name(statement, hand_marker).unwrap_or_else(|| {
        let subject = match &statement.kind {
            kind if statements::is_constraint(kind) => "constraint",
            StatementKind::Rule(rule) => statements::derived(&rule.head)
                .next()
                .map_or("rule", |atom| &atom.function.name),
            StatementKind::Weak { .. } | StatementKind::Optimize { .. } => "cost",
            _ => "directive",
        };
        format!("{subject}_{}", digest(&statement.kind, parameters))
    })
}

/// The name from `%@rule`, or the first argument of a marker that the user wrote.
pub fn given_name(statement: &Statement, hand_marker: Option<&str>) -> Option<String> {
    statement.name.clone().or_else(|| {
        let atoms = statements::body(&statement.kind)?
            .iter()
            .filter_map(statements::plain)
            .filter_map(Literal::atom);
        let mut markers = atoms.filter(|atom| Some(atom.function.name.as_str()) == hand_marker);
        let name = markers.next()?.function.arguments().next()?;
        name.variables().is_empty().then(|| name.to_string())
    })
}

/// Ten hexadecimal digits that stand for the statement's normal form.
pub fn digest(kind: &StatementKind, parameters: &[String]) -> String {
    format!(
        "{:010x}",
        xxh3_64(normal_form(kind, parameters).as_bytes()) >> 24
    )
}

fn normal_form(kind: &StatementKind, parameters: &[String]) -> String {
    let mut body = statements::body(kind).unwrap_or_default().to_vec();
    for literal in &mut body {
        if let BodyLiteral::Literal(literal) = literal {
            orient(literal);
        }
    }
    // Sites keep their order, which their names count by.
    body.sort_by_cached_key(|literal| match literal {
        BodyLiteral::Aggregate(..) => (0, String::new()),
        BodyLiteral::Conditional(_) => (1, String::new()),
        BodyLiteral::Literal(literal) => (2, blind(literal, parameters)),
    });
    let plain = body
        .iter()
        .filter_map(statements::plain)
        .flat_map(Literal::terms);
    let aggregates = body.iter().filter_map(|literal| match literal {
        BodyLiteral::Aggregate(_, aggregate) => Some(aggregate),
        _ => None,
    });
    let outside = plain.chain(aggregates.flat_map(statements::guard_terms));
    let mut writer = Writer {
        global: outside
            .flat_map(Term::variables)
            .map(str::to_owned)
            .collect(),
        parameters: parameters.to_vec(),
        ..Writer::default()
    };

    writer.subject(kind);
    for literal in &body {
        writer.text.push_str(" & ");
        match literal {
            BodyLiteral::Literal(literal) => writer.literal(literal),
            BodyLiteral::Conditional(conditional) => {
                writer.element(&[], Some(&conditional.literal), &conditional.condition)
            }
            BodyLiteral::Aggregate(sign, aggregate) => {
                writer.text.push_str(&sign.to_string());
                writer.aggregate(aggregate);
            }
        }
    }
    writer.text
}

/// Turns `X > Y` into `Y < X`.
fn orient(literal: &mut Literal) {
    if let LiteralKind::Comparison(left, guards) = &mut literal.kind
        && let [
            Guard {
                relation: relation @ (Relation::Greater | Relation::GreaterEqual),
                term,
            },
        ] = &mut guards[..]
    {
        *relation = relation.mirrored();
        std::mem::swap(left, term);
    }
}

fn number_parameter(term: &mut Term, parameters: &[String]) {
    if let Some(position) = parameters
        .iter()
        .position(|name| *term == Term::constant(name))
    {
        *term = Term::constant(format!("#{position}"));
    }
}

/// The literal's text with every variable spelled alike.
fn blind(literal: &Literal, parameters: &[String]) -> String {
    let mut literal = literal.clone();
    for term in literal.terms_mut() {
        term.walk_mut(&mut |term| {
            number_parameter(term, parameters);
            if matches!(term, Term::Variable(_)) {
                *term = Term::Anonymous;
            }
        });
    }
    literal.to_string()
}

/// Writes the normal form, numbering variables as they come: global ones through the rule, local ones within an element.
#[derive(Default)]
struct Writer {
    text: String,
    parameters: Vec<String>,
    global: Vec<String>,
    seen_global: Vec<String>,
    seen_local: Vec<String>,
}

impl Writer {
    fn rename(&mut self, term: &mut Term) {
        term.walk_mut(&mut |term| {
            number_parameter(term, &self.parameters);
            if let Term::Variable(name) = term {
                let (letter, seen) = if self.global.contains(name) {
                    ('G', &mut self.seen_global)
                } else {
                    ('L', &mut self.seen_local)
                };
                let number = seen
                    .iter()
                    .position(|known| known == name)
                    .unwrap_or_else(|| {
                        seen.push(name.clone());
                        seen.len() - 1
                    });
                *name = format!("{letter}{number}");
            }
        });
    }

    fn terms<'a>(&mut self, terms: impl IntoIterator<Item = &'a Term>) {
        for term in terms {
            let mut term = term.clone();
            self.rename(&mut term);
            self.text.push_str(&format!("{term},"));
        }
    }

    fn literal(&mut self, literal: &Literal) {
        let mut literal = literal.clone();
        orient(&mut literal);
        literal
            .terms_mut()
            .into_iter()
            .for_each(|term| self.rename(term));
        self.text.push_str(&format!("{literal},"));
    }

    fn element(&mut self, terms: &[Term], literal: Option<&Literal>, condition: &[Literal]) {
        self.seen_local.clear();
        literal
            .into_iter()
            .for_each(|literal| self.literal(literal));
        self.text.push(':');
        condition.iter().for_each(|literal| self.literal(literal));
        self.text.push(':');
        self.terms(terms);
        self.text.push(';');
    }

    fn elements(&mut self, elements: &[Element]) {
        for element in elements {
            self.element(&element.terms, element.literal.as_ref(), &element.condition);
        }
    }

    fn aggregate(&mut self, aggregate: &Aggregate) {
        aggregate
            .function
            .iter()
            .for_each(|function| self.text.push_str(&function.to_string()));
        self.text.push('{');
        self.elements(&aggregate.elements);
        self.text.push('}');
        let left = aggregate
            .left
            .iter()
            .map(|guard| (guard.relation.mirrored(), &guard.term));
        for (relation, term) in left.chain(
            aggregate
                .right
                .iter()
                .map(|guard| (guard.relation, &guard.term)),
        ) {
            self.text.push_str(&relation.to_string());
            self.terms([term]);
        }
    }

    fn cost(&mut self, cost: &Cost, condition: &[Literal]) {
        self.element(&super::witnesses::cost_tuple(cost), None, condition);
    }

    /// All of the statement but its body.
    fn subject(&mut self, kind: &StatementKind) {
        match kind {
            StatementKind::Rule(rule) => match &rule.head {
                Head::Disjunction(elements) => {
                    elements.iter().for_each(|element| {
                        self.element(&[], Some(&element.literal), &element.condition)
                    });
                }
                Head::Aggregate(aggregate) => self.aggregate(aggregate),
                Head::Verbatim(text) => self.text.extend(text.split_whitespace()),
            },
            StatementKind::Weak { cost, .. } => {
                self.text.push_str(":~");
                self.cost(cost, &[]);
            }
            StatementKind::Optimize { maximize, elements } => {
                self.text
                    .push_str(if *maximize { "#maximize" } else { "#minimize" });
                elements
                    .iter()
                    .for_each(|(cost, condition)| self.cost(cost, condition));
            }
            StatementKind::ShowTerm { term, .. } => {
                self.text.push_str("#show");
                self.terms([term]);
            }
            StatementKind::Edge { pairs, .. } => {
                self.text.push_str("#edge");
                self.terms(pairs.iter().flat_map(|(from, to)| [from, to]));
            }
            StatementKind::Heuristic {
                atom,
                weight,
                priority,
                modifier,
                ..
            } => {
                self.text.push_str("#heuristic");
                self.literal(&Literal::positive(atom.clone()));
                self.terms([weight, modifier].into_iter().chain(priority));
            }
            StatementKind::Declaration(Declaration::List(keyword, elements)) => {
                self.text.push_str(&format!("{keyword:?}"));
                self.elements(elements);
            }
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::{Dialect, DialectChoice, Source};

    fn name(text: &str) -> String {
        let source =
            Source::from_text("test.lp", text, DialectChoice::Given(Dialect::Gringo)).unwrap();
        rule_name(source.statements().next().unwrap().1, Some("nu"), &[])
    }

    #[test]
    fn spelling_layout_and_body_order_do_not_count() {
        let first = name("h(X) :- p(X), q(X,Y), X > Y, 2 { a(Z) : r(Z,X) }, { b(Z) } 1.");
        let second = name("h(A) :- {a(U):r(U,A)} >= 2, % why\n {b(V)} 1, B < A, q(A,B), p(A).");
        assert_eq!(first, second);
        assert!(first.starts_with("h_"), "{first}");
    }

    #[test]
    fn another_meaning_is_another_name() {
        let rules = [
            ":- q(X,Y), 2 { a(X) }.",
            ":- q(X,Y), 2 { a(Y) }.",
            ":- q(X,Y), 2 { a(Z) }.",
            ":- q(X,Y), { a(X) } 2.",
            ":- q(X,Y), not 2 { a(X) }.",
            ":- 1 { a }, 1 { b }.",
            ":- 1 { b }, 1 { a }.",
        ];
        let names: std::collections::HashSet<_> = rules.into_iter().map(name).collect();
        assert_eq!(names.len(), rules.len());
    }

    #[test]
    fn a_given_name_wins() {
        assert_eq!(name("%@rule pick\n1 { a; b } 1."), "pick");
        assert_eq!(name("1 { a(X); b } 1 :- nu(r1,X)."), "r1");
    }
}
