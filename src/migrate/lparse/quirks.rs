//! Rules that lparse grounds in a way that their author cannot have meant. Each gets a warning.

use super::rules;
use crate::migrate::Translator;
use crate::migrate::items::{self, Item};
use crate::source::{Aggregate, Head, Literal, LiteralKind, Rule, Sign, Term};

impl Translator<'_> {
    /// Whether domain predicates bind the rule's variables, as lparse demands.
    pub(in crate::migrate) fn is_restricted(&self, rule: &Rule) -> bool {
        let bound = self.predicates.bound_variables(rule);
        // A domain literal in an aggregate of the body binds its variables for the whole rule.
        let lifted: Vec<_> = items::body_aggregates(rule)
            .flat_map(|aggregate| items::of_elements(&aggregate.elements))
            .filter(|item| self.predicates.is_domain(item.literal))
            .flat_map(Item::variables)
            .collect();
        let is_safe = |item: Item<'_>| {
            let local: Vec<_> = item
                .condition
                .iter()
                .flat_map(Literal::terms)
                .flat_map(Term::variables)
                .collect();
            item.variables()
                .all(|name| bound.contains(name) || local.contains(&name) || lifted.contains(&name))
        };
        rules::global_variables(rule).all(|name| bound.contains(name))
            && items::of_rule(rule)
                .into_iter()
                .all(|item| is_safe(item) && self.predicates.settle(item.condition))
    }

    pub(in crate::migrate) fn warn_of_rule(&mut self, rule: &Rule) {
        if rule.body.is_empty() && rule.head == Head::Disjunction(Vec::new()) {
            self.warn("a full stop alone is a constraint that no answer set satisfies".to_owned());
        }
        if self.is_complete && !self.is_restricted(rule) {
            self.warn(
                "lparse rejects this rule, since it binds variables only by domain predicates"
                    .to_owned(),
            );
        }
        if let Some(name) = items::body_aggregates(rule)
            .find_map(|aggregate| self.variable_of_weights_alone(aggregate))
        {
            self.warn(format!(
                "lparse confuses the instances of an aggregate that has `{name}` only in its weights; the translation keeps them apart"
            ));
        }
    }

    fn variable_of_weights_alone<'a>(&self, aggregate: &'a Aggregate) -> Option<&'a str> {
        let elements = || items::of_elements(&aggregate.elements);
        let bounds = aggregate
            .left
            .iter()
            .chain(&aggregate.right)
            .flat_map(|guard| guard.term.free_variables());
        let others: Vec<_> = elements().flat_map(Item::variables).chain(bounds).collect();
        let weights = elements()
            .filter(|_| aggregate.function.is_some())
            .filter_map(|item| item.weight);
        weights
            .flat_map(Term::free_variables)
            .find(|name| !others.contains(name))
    }

    pub(in crate::migrate) fn warn_of_range(&mut self, literal: &Literal) {
        let name = literal.atom().map_or("", |atom| &atom.function.name);
        self.warn(format!("lparse takes a range as empty in a rule with an aggregate or a disjunction, so `{name}` is left out here"));
    }

    /// In a rule without variables, lparse stops checking the body at the first positive literal that it cannot decide.
    pub(in crate::migrate) fn overlooks(&mut self, rule: &Rule, test: &Literal) -> bool {
        let LiteralKind::Comparison(_, guards) = &test.kind else {
            return false;
        };
        let holds = self
            .constants
            .holds(guards[0].relation, test.terms())
            .map(|holds| holds != (test.sign == Sign::Not));
        let is_simple = |term: &Term| {
            self.constants
                .value(term)
                .is_some_and(|value| value.children().is_empty())
        };
        let is_ground = || {
            items::of_rule(rule)
                .into_iter()
                .flat_map(Item::terms)
                .chain(items::bounds(rule))
                .all(is_simple)
        };
        if holds == Some(true) || !test.terms().into_iter().all(is_simple) || !is_ground() {
            return false;
        }
        if self.predicates.decides_tests_early(rule) {
            if items::bounds(rule).next().is_some() {
                self.warn("lparse enforces the bounds of this head even if the test fails; the translation does not".to_owned());
            }
            return false;
        }
        let is_left_out = self.is_complete || holds.is_some();
        let outcome = if is_left_out {
            "so it is left out"
        } else {
            "but the translation keeps it"
        };
        self.warn(format!(
            "lparse overlooks the test `{test}` in this rule without variables, {outcome}"
        ));
        is_left_out
    }
}
