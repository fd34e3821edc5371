//! Translates rules. Aggregates keep their order and number where they can, since the names of auxiliary atoms count by them.

use crate::migrate::items::{self, normal_head};
use crate::migrate::scope::Scope;
use crate::migrate::{Refusal, Translator};
use crate::source::{
    Aggregate, AggregateFunction, Body, BodyLiteral, Conditional, Guard, Head, Joined, Literal,
    Rule, StatementKind, Term,
};

impl Translator<'_> {
    pub(super) fn gringo3_rule(&mut self, rule: &Rule) -> Result<Vec<StatementKind>, Refusal> {
        let body = self.simple_body(&rule.body);
        let mut translated = Vec::new();
        for (head, definitions) in self.simple_heads(&rule.head) {
            let mut rule = Rule {
                head,
                body: body.clone(),
            };
            rule.body
                .extend(definitions.into_iter().map(BodyLiteral::Literal));
            let mut domains = self.declared.domains_of(items::rule_terms(&rule));
            domains.retain(|domain| !items::plain_literals(&rule).any(|written| written == domain));
            rule.body
                .extend(domains.into_iter().map(BodyLiteral::Literal));
            for rule in self.with_gringos_aggregates(rule) {
                self.open_atoms(&rule)?;
                let rule = self.simple_rule(&rule)?;
                self.helpers.extend(self.dependencies(&rule));
                translated.push(StatementKind::Rule(rule));
            }
        }
        Ok(translated)
    }

    /// gringo 5 loses rules on a cycle through an aggregate and a disjunction with conditions. A choice that never applies
    /// shows it the cycle.
    fn dependencies(&self, rule: &Rule) -> Option<String> {
        let mut body = rule.body.iter().flat_map(items::of_body_literal);
        match &rule.head {
            Head::Disjunction(atoms)
                if atoms.iter().any(|atom| !atom.condition.is_empty())
                    && body.any(|item| self.predicates.is_recursive(item.literal, &rule.head)) =>
            {
                let (atoms, body) = (Joined(atoms, "; "), Body(&rule.body));
                Some(format!("{{ {atoms} }} :- #false, {body}."))
            }
            _ => None,
        }
    }

    /// Each head that the pools make, with the definitions of its ranges, each value of which makes a rule.
    fn simple_heads(&mut self, head: &Head) -> Vec<(Head, Vec<Literal>)> {
        let atoms = match head {
            Head::Aggregate(aggregate) => {
                let heads = self.simple_aggregates(aggregate).into_iter();
                return heads.map(|it| (Head::Aggregate(it), Vec::new())).collect();
            }
            Head::Disjunction(atoms) => &atoms[..],
            Head::Verbatim(_) => &[],
        };
        if let ([only], true) = (atoms, items::is_basic(head)) {
            // Only a `#domain` tells the rules of a pool apart.
            let literals = if self.declared.domains_of(only.literal.terms()).is_empty() {
                vec![self.expanded_literal(&only.literal)]
            } else {
                self.unpool_literal(&only.literal, None)
            };
            return literals
                .into_iter()
                .map(|it| (normal_head(it), Vec::new()))
                .collect();
        }
        let mut heads = vec![(Vec::new(), Vec::new())];
        for atom in atoms {
            let condition = self.conjunction(&atom.condition);
            let mut longer = Vec::new();
            for mut literal in self.unpool_literal(&atom.literal, None) {
                let mut own = Vec::new();
                self.name_ranges(literal.terms_mut(), &mut own);
                let atom = [Conditional {
                    literal,
                    condition: condition.clone(),
                }];
                let extend = |(atoms, definitions): &(Vec<_>, Vec<_>)| {
                    (
                        [atoms, &atom[..]].concat(),
                        [definitions, &own[..]].concat(),
                    )
                };
                longer.extend(heads.iter().map(extend));
            }
            heads = longer;
        }
        heads
            .into_iter()
            .map(|(atoms, definitions)| (Head::Disjunction(atoms), definitions))
            .collect()
    }

    fn simple_body(&mut self, body: &[BodyLiteral]) -> Vec<BodyLiteral> {
        let (mut simple, mut definitions) = (Vec::new(), Vec::new());
        for literal in body {
            if let BodyLiteral::Aggregate(sign, aggregate) = literal {
                let all = self.simple_aggregates(aggregate).into_iter();
                simple.extend(all.map(|it| BodyLiteral::Aggregate(*sign, it)));
                continue;
            }
            let item = items::of_body_literal(literal)[0];
            let condition = self.conjunction(item.condition);
            for mut literal in self.unpool_literal(item.literal, Some(&mut definitions)) {
                if !condition.is_empty() {
                    self.name_ranges(literal.terms_mut(), &mut definitions);
                }
                simple.push(
                    Conditional {
                        literal,
                        condition: condition.clone(),
                    }
                    .into(),
                );
            }
        }
        simple.extend(definitions.into_iter().map(BodyLiteral::Literal));
        simple
    }

    /// An aggregate for each alternative of the pools in its bounds.
    fn simple_aggregates(&mut self, aggregate: &Aggregate) -> Vec<Aggregate> {
        let is_multiset = match aggregate.function {
            Some(AggregateFunction::Even | AggregateFunction::Odd) => {
                super::aggregates::has_weights(aggregate)
            }
            function => function.is_some(),
        };
        let elements = self.simple_elements(&aggregate.elements, is_multiset);
        let mut each = |guard: &Option<Guard>| match guard {
            Some(Guard { relation, term }) => {
                let terms = self.unpool(self.expanded(term), None).into_iter();
                terms
                    .map(|term| {
                        Some(Guard {
                            relation: *relation,
                            term,
                        })
                    })
                    .collect()
            }
            None => vec![None],
        };
        let (lefts, rights) = (each(&aggregate.left), each(&aggregate.right));
        let pairs = lefts
            .iter()
            .flat_map(|left| rights.iter().map(move |right| (left, right)));
        pairs
            .map(|(left, right)| Aggregate {
                left: left.clone(),
                function: aggregate.function,
                elements: elements.clone(),
                right: right.clone(),
            })
            .collect()
    }

    /// Translates a rule in which only the terms and the elements still differ from gringo's.
    pub(super) fn simple_rule(&mut self, rule: &Rule) -> Result<Rule, Refusal> {
        let outside = items::plain_literals(rule)
            .flat_map(Literal::terms)
            .chain(items::bounds(rule));
        self.globals = outside
            .flat_map(Term::variables)
            .map(str::to_owned)
            .collect();
        let scope = &mut Scope::new();
        let head = match &rule.head {
            Head::Aggregate(aggregate) => Head::Aggregate(self.aggregate(aggregate, None, scope)?),
            head => {
                let atoms = items::of_head(head)
                    .into_iter()
                    .map(|item| self.conditional(item));
                Head::Disjunction(atoms.collect::<Result<_, _>>()?)
            }
        };
        let body = rule.body.iter().map(|literal| match literal {
            BodyLiteral::Aggregate(sign, aggregate) => Ok(BodyLiteral::Aggregate(
                *sign,
                self.aggregate(aggregate, Some(&rule.head), scope)?,
            )),
            _ => self
                .conditional(items::of_body_literal(literal)[0])
                .map(BodyLiteral::from),
        });
        Ok(Rule {
            head,
            body: body.collect::<Result<_, _>>()?,
        })
    }

    /// No term of gringo 3 needs further literals.
    pub(super) fn conditional(&mut self, item: items::Item<'_>) -> Result<Conditional, Refusal> {
        let literals = item
            .literals()
            .map(|literal| self.literal(literal, &mut Scope::new()));
        let mut condition: Vec<_> = literals.collect::<Result<_, _>>()?;
        Ok(Conditional {
            literal: condition.remove(0),
            condition,
        })
    }
}
