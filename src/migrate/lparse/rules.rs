//! Translates rules. Aggregates keep their order and number, since the names of auxiliary atoms count by them.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::migrate::elements::Member;
use crate::migrate::items::{self, Item, normal_head};
use crate::migrate::scope::Scope;
use crate::migrate::{Refusal, Translator};
use crate::source::{
    Aggregate, AggregateFunction, Atom, BodyLiteral, Conditional, Element, Guard, Head, Literal,
    Relation, Rule, Sign, StatementKind, Term,
};

/// For a disjunction whose atoms all have conditions, the test that one holds. Without one, lparse leaves the rule out.
fn unless_empty(head: &Head) -> Option<BodyLiteral> {
    let Head::Disjunction(atoms) = head else {
        return None;
    };
    let element = |atom: &Conditional| Element {
        terms: vec![Term::Number(1)],
        literal: None,
        condition: atom.condition.clone(),
    };
    (!atoms.is_empty() && atoms.iter().all(|atom| !atom.condition.is_empty())).then(|| {
        let left = Some(Guard {
            relation: Relation::LessEqual,
            term: Term::Number(1),
        });
        let (function, elements) = (
            Some(AggregateFunction::Count),
            atoms.iter().map(element).collect(),
        );
        BodyLiteral::Aggregate(
            Sign::Positive,
            Aggregate {
                left,
                function,
                elements,
                right: None,
            },
        )
    })
}

/// lparse treats conditions that are all tests as literals of the body.
fn is_flat(item: Item<'_>) -> bool {
    item.condition
        .iter()
        .all(|literal| literal.atom().is_none())
}

/// The variables that stand outside all elements and conditions.
pub fn global_variables(rule: &Rule) -> impl Iterator<Item = &str> {
    let head = items::of_head(&rule.head)
        .into_iter()
        .filter(|item| item.condition.is_empty());
    let outside = rule
        .body
        .iter()
        .filter(|literal| !matches!(literal, BodyLiteral::Aggregate(..)));
    let body = outside
        .flat_map(items::of_body_literal)
        .filter(|&item| is_flat(item));
    let is_choice = matches!(rule.head, Head::Aggregate(_));
    let items = head.filter(move |_| !is_choice).chain(body);
    items
        .flat_map(Item::variables)
        .chain(items::bounds(rule).flat_map(Term::free_variables))
}

impl Translator<'_> {
    pub(in crate::migrate) fn lparse_rule(
        &mut self,
        rule: &Rule,
    ) -> Result<Vec<StatementKind>, Refusal> {
        let head = items::of_head(&rule.head);
        let domains: Vec<_> = self
            .predicates
            .implied_domains(rule)
            .into_iter()
            .cloned()
            .collect();
        let is_basic = items::is_basic(&rule.head);
        if let [only] = head[..]
            && is_basic
            && only
                .literal
                .atom()
                .is_some_and(|atom| atom.function.pool.len() > 1)
            && (!domains.is_empty()
                || only.has_range() && items::is_extended(rule)
                || !self.predicates.external.is_empty())
        {
            // Each atom of the pool heads a rule of its own, which has only its own variables.
            let rules = items::unpool(only.literal).into_iter().map(|literal| Rule {
                head: normal_head(literal),
                body: rule.body.clone(),
            });
            return Ok(rules
                .map(|rule| self.lparse_rule(&rule))
                .collect::<Result<Vec<_>, _>>()?
                .concat());
        }
        self.is_extended = items::is_extended(rule);
        if let Some(item) = head
            .iter()
            .find(|item| is_basic && self.is_extended && item.has_range())
        {
            self.warn_of_range(item.literal);
            return Ok(Vec::new());
        }
        self.warn_of_rule(rule);
        let globals = global_variables(rule).chain(domains.iter().flat_map(items::plain_variables));
        self.globals = globals.map(str::to_owned).collect();
        let mut scope = Scope::new();
        self.bind_lifted_variables(rule, &mut scope)?;

        let head = self.head(&rule.head, &mut scope)?;
        let mut body = self.body(rule, &mut scope)?;
        for domain in domains
            .iter()
            .filter(|&domain| !items::plain_literals(rule).any(|written| written == domain))
        {
            body.push(BodyLiteral::Literal(self.literal(domain, &mut scope)?));
        }
        let Some(head) = head else {
            return Ok(Vec::new());
        };
        body.extend(unless_empty(&head));
        let external = self.external_atom(rule, &head)?;
        let statement = |case: Vec<Literal>| {
            let body = body
                .iter()
                .cloned()
                .chain(case.into_iter().map(BodyLiteral::Literal))
                .collect();
            match external.clone() {
                Some(atom) => StatementKind::External {
                    atom,
                    body,
                    value: None,
                },
                None => StatementKind::Rule(Rule {
                    head: head.clone(),
                    body,
                }),
            }
        };
        Ok(scope.cases.into_iter().map(statement).collect())
    }

    /// `None` for a disjunction of nothing, which lparse leaves out.
    fn head(&mut self, head: &Head, scope: &mut Scope) -> Result<Option<Head>, Refusal> {
        let written = items::of_head(head);
        Ok(Some(match head {
            Head::Verbatim(_) => {
                return Err(
                    "an ordered disjunction has no translation to gringo's language".to_owned(),
                );
            }
            Head::Aggregate(aggregate) => Head::Aggregate(self.aggregate(aggregate, None, scope)?),
            Head::Disjunction(_) if items::is_basic(head) => {
                match written.first().and_then(|item| item.literal.atom()) {
                    Some(atom) => normal_head(Literal::positive(self.head_atom(atom, scope)?)),
                    None => head.clone(),
                }
            }
            Head::Disjunction(_) => {
                let mut members = Vec::new();
                for item in written {
                    members.extend(self.members(item, None)?);
                }
                if members.is_empty() {
                    return Ok(None);
                }
                Head::Disjunction(members.into_iter().map(Member::conditional).collect())
            }
        }))
    }

    fn body(&mut self, rule: &Rule, scope: &mut Scope) -> Result<Vec<BodyLiteral>, Refusal> {
        let mut body = Vec::new();
        for literal in &rule.body {
            if let BodyLiteral::Aggregate(sign, aggregate) = literal {
                body.push(BodyLiteral::Aggregate(
                    *sign,
                    self.aggregate(aggregate, Some(&rule.head), scope)?,
                ));
                continue;
            }
            let whole = items::of_body_literal(literal)[0];
            for literal in &items::unpool(whole.literal) {
                let item = Item { literal, ..whole };
                if self.overlooks(rule, literal) {
                    continue;
                }
                if literal.sign == Sign::Not {
                    self.check_closed(literal)?;
                }
                if item.has_range() || !is_flat(item) {
                    body.extend(
                        self.members(item, None)?
                            .into_iter()
                            .map(|member| BodyLiteral::Conditional(member.conditional())),
                    );
                    continue;
                }
                for literal in item.literals() {
                    body.extend(
                        self.literals(literal, scope)?
                            .into_iter()
                            .map(BodyLiteral::Literal),
                    );
                }
            }
        }
        Ok(body)
    }

    /// A variable of a domain literal in an aggregate, unless that element's condition alone has it, is global for
    /// lparse. It runs through its values in all such literals.
    fn bind_lifted_variables(&mut self, rule: &Rule, scope: &mut Scope) -> Result<(), Refusal> {
        let elements: Vec<_> = items::body_aggregates(rule)
            .flat_map(|it| items::of_elements(&it.elements))
            .collect();
        let domains: Vec<_> = elements
            .iter()
            .filter(|item| self.predicates.is_domain(item.literal))
            .collect();
        let (mut lifted, mut seen) = (BTreeSet::new(), FxHashSet::default());
        for item in &elements {
            let conditioned: FxHashSet<_> = item
                .condition
                .iter()
                .flat_map(Literal::terms)
                .flat_map(Term::variables)
                .collect();
            if item.literal.sign == Sign::Positive && self.predicates.is_domain(item.literal) {
                let names: BTreeSet<_> = items::plain_variables(item.literal)
                    .filter(|name| !self.globals.contains(*name))
                    .collect();
                lifted.extend(
                    names
                        .into_iter()
                        .filter(|name| !conditioned.contains(name) || !seen.insert(*name)),
                );
            }
        }
        for name in lifted {
            let helper = Atom::new(self.helper("domain"), vec![Term::Variable(name.to_owned())]);
            for mut literal in domains.iter().flat_map(|item| items::unpool(item.literal)) {
                if items::plain_variables(&literal).any(|other| other == name) {
                    literal.sign = Sign::Positive;
                    let computed = literal
                        .terms_mut()
                        .into_iter()
                        .filter(|term| !term.children().is_empty() && !term.variables().is_empty());
                    computed.for_each(|term| *term = Term::Anonymous);
                    let mut inner = Scope::new();
                    let literal = self.literal(&literal, &mut inner)?;
                    inner.require(&literal);
                    self.define_helper(&helper, inner);
                }
            }
            scope.require(&Literal::positive(helper));
            self.globals.insert(name.to_owned());
        }
        Ok(())
    }

    /// The rules of an external predicate only say which of its atoms there may be.
    fn external_atom(&self, rule: &Rule, head: &Head) -> Result<Option<Atom>, Refusal> {
        let written = items::of_head(&rule.head);
        let mut signatures = written
            .iter()
            .filter_map(|item| item.literal.atom())
            .flat_map(Atom::signatures);
        match signatures.find(|signature| self.predicates.external.contains(signature)) {
            None => Ok(None),
            Some(signature) if self.predicates.is_domain_predicate(&signature) => {
                Ok(items::of_head(head)[0].literal.atom().cloned())
            }
            Some(signature) => Err(format!(
                "the external predicate {signature} is no domain predicate, which has no translation"
            )),
        }
    }

    /// lparse settles a condition or a negative domain literal by the atoms that an external predicate may have.
    pub(in crate::migrate) fn check_closed(&self, literal: &Literal) -> Result<(), Refusal> {
        if self.predicates.is_open(literal) && self.predicates.is_domain(literal) {
            return Err(format!(
                "`{literal}` depends on an external predicate; as a condition or under `not`, that has no translation"
            ));
        }
        Ok(())
    }
}
