//! The facts behind some rule instances. The grounder finds them, from rules that follow the program's own backwards.
//!
//! A fact is *used* if an instance has it in its body, or derives such an atom. An atom is *wanted* if an instance speaks
//! of it, or a rule for a wanted atom does. A fact under `not` in such a rule *blocks*. Wanted atoms may not exist, so they
//! are patterns with some arguments known, as in magic sets (Bancilhon, Maier, Sagiv and Ullman, PODS 1986).

use std::collections::BTreeSet;

use super::case::{Case, NOTHING, Place};
use super::explanation::Values;
use crate::augment::variables::{Variables, any_term};
use crate::augment::{Depth, statements};
use crate::ground::GroundError;
use crate::grounder::Cancel;
use crate::program::Arguments;
use crate::source::{
    Atom, Body, BodyLiteral, Joined, Literal, Relation, Rule, Sign, Signature, StatementKind, Term,
};

/// Patterns have no end where a rule counts down, and facts further away explain little.
const MOST_RULES_BETWEEN: usize = 4;

/// A predicate, which of its arguments are known, and how many rules lie between it and an instance.
type Pattern = (Signature, Vec<bool>, usize);

struct Writer<'a> {
    case: &'a Case,
    rules: Vec<&'a Rule>,
    patterns: Vec<Pattern>,
    text: String,
}

impl Case {
    /// The given facts that are used, and the facts that block.
    pub(super) fn facts(
        &self,
        blamed: &[(Place, Vec<Values>)],
        cancel: Cancel<'_>,
    ) -> Result<(Vec<String>, Vec<String>), GroundError> {
        let (mut changes, mut given, prefix) = (Vec::new(), BTreeSet::new(), &self.prefix);
        let mut writer = Writer {
            case: self,
            rules: Vec::new(),
            patterns: Vec::new(),
            text: format!(
                "#show. #show used(X) : {prefix}_used(X). #show blocks(X) : {prefix}_blocks(X).\n"
            ),
        };
        for (place, statement) in self.statements() {
            let kind = &statement.kind;
            match kind {
                StatementKind::Facts(predicates) => given.extend(predicates.iter().cloned()),
                StatementKind::Rule(rule) => {
                    writer.rules.push(rule);
                    let is_open = |it: &BodyLiteral| self.plain.undecided.has_inside(it);
                    let is_normal = statements::is_normal(&rule.head);
                    if !is_normal || rule.body.iter().any(is_open) {
                        changes.push((place, NOTHING.to_owned()));
                    } else if rule.body.is_empty() {
                        given.extend(statements::defined(kind));
                    } else {
                        writer.support(rule);
                    }
                }
                _ if statements::body(kind).is_some() => changes.push((place, NOTHING.to_owned())),
                StatementKind::Optimize { .. } => changes.push((place, NOTHING.to_owned())),
                _ => {}
            }
        }
        for (number, (place, instances)) in blamed.iter().enumerate() {
            if let StatementKind::Rule(rule) = &self.statement(*place).kind {
                writer.instances(&format!("{prefix}_instance{number}"), rule, instances);
            }
        }
        let mut next = 0;
        while let Some(pattern) = writer.patterns.get(next).cloned() {
            writer.follow(next, &pattern);
            next += 1;
        }
        let ground = self.ground_rewritten(changes, writer.text, Depth::Unhidden, cancel)?;
        let shown = |tag: &str| {
            let terms = ground
                .outputs
                .iter()
                .filter(|output| output.condition.is_empty())
                .map(|output| Arguments::of(output.text));
            let mut facts = Vec::from_iter(
                terms
                    .filter(|it| it.0 == tag)
                    .map(|it| it.1.rest().to_owned()),
            );
            facts.sort_by_cached_key(|fact| {
                let (name, arguments) = Arguments::of(fact);
                let key = |it: &str| it.parse::<i64>().map_err(|_| it.to_owned());
                (name.to_owned(), Vec::from_iter(arguments.map(key)))
            });
            facts
        };
        let (mut used, blocking) = (shown("used"), shown("blocks"));
        let blocks = BTreeSet::from_iter(&blocking);
        used.retain(|fact| given.contains(&Signature::of(fact)) && !blocks.contains(fact));
        Ok((used, blocking))
    }
}

/// One atom for each argument list of a pool.
fn alternatives(atom: &Atom) -> Vec<(Signature, Vec<Term>)> {
    let mut lists = atom.function.pool.clone();
    lists.extend(lists.is_empty().then(Vec::new));
    let predicate = |arity| Signature {
        negated: atom.negated,
        name: atom.function.name.clone(),
        arity,
    };
    Vec::from_iter(lists.into_iter().map(|list| (predicate(list.len()), list)))
}

/// An equation for each variable and its term, unless that is `_`.
fn equations<'a, 'b>(pairs: impl Iterator<Item = (&'a Term, &'b Term)>) -> Vec<Literal> {
    let pairs = pairs.filter(|(_, term)| **term != Term::Anonymous);
    let equation = |(left, right): (&Term, &Term)| {
        Literal::comparison(left.clone(), Relation::Equal, right.clone())
    };
    pairs.map(equation).collect()
}

/// As many of the literals as are safe together, and the variables that they bind.
fn safe_part(literals: &[Literal]) -> (Vec<&Literal>, Variables<'_>) {
    let (mut waiting, mut safe, mut bound) =
        (Vec::from_iter(literals), Vec::new(), Variables::default());
    while let Some(index) = waiting.iter().position(|literal| bound.bind(literal)) {
        safe.push(waiting.remove(index));
    }
    (safe, bound)
}

impl Writer<'_> {
    /// An atom of the predicate whose arguments are new variables, and the literals that make it hold and equal `terms`.
    /// A range in `terms` could not be written twice, since each would take its own values.
    fn matching(&self, predicate: &Signature, terms: &[Term]) -> (Atom, Vec<Literal>) {
        let atom = predicate.pattern(&format!("A{}", self.case.prefix));
        let mut literals = equations(atom.function.arguments().zip(terms));
        literals.push(Literal::positive(atom.clone()));
        (atom, literals)
    }

    /// A derived fact that is used or blocks uses the facts of its rule's body.
    fn support(&mut self, rule: &Rule) {
        let prefix = &self.case.prefix;
        let premises = rule.body.iter().filter_map(statements::plain);
        // A variable that only one alternative of a pool has would be unsafe in the others.
        let premises =
            premises.filter(|it| Variables::always_in(it).has_all(&Variables::of(it.terms())));
        let premises = premises
            .filter(|it| it.sign == Sign::Positive)
            .filter_map(Literal::atom);
        for (predicate, terms) in premises.flat_map(alternatives) {
            let (atom, literals) = self.matching(&predicate, &terms);
            let (literals, body) = (Joined(&literals, ", "), Body(&rule.body));
            for head in statements::derived(&rule.head) {
                for tag in ["used", "blocks"] {
                    self.text += &format!(
                        "{prefix}_used({atom}) :- {prefix}_{tag}({head}), {literals}, {body}.\n"
                    );
                }
            }
        }
    }

    fn instances(&mut self, predicate: &str, rule: &Rule, instances: &[Values]) {
        let atom = |terms: Vec<Term>| Atom::new(predicate, terms);
        for Values(values) in instances {
            let values = values.iter().map(|(_, value)| Term::constant(value));
            self.text += &format!("{}.\n", atom(values.collect()));
        }
        let variables = instances.iter().take(1).flat_map(|first| &first.0);
        let variables = variables.map(|(name, _)| Term::Variable(name.clone()));
        let mut context = vec![Literal::positive(atom(variables.collect()))];
        self.body(&context, rule, 0);
        context.extend(rule.body.iter().filter_map(statements::plain).cloned());
        for (literal, condition) in statements::head_elements(&rule.head) {
            self.conjunction(
                &context,
                &Vec::from_iter(condition.iter().chain([literal])),
                0,
            );
        }
    }

    /// Goes on from a pattern to the rules for its atoms.
    fn follow(&mut self, number: usize, (predicate, is_known, depth): &Pattern) {
        let all = predicate.pattern(&format!("W{}", self.case.prefix));
        let known = || {
            all.function
                .arguments()
                .zip(is_known)
                .filter(|it| *it.1)
                .map(|it| it.0)
        };
        let wanted = Atom::new(
            format!("{}_wanted{number}", self.case.prefix),
            known().cloned().collect(),
        );
        for rule in self
            .rules
            .clone()
            .into_iter()
            .filter(|rule| !rule.body.is_empty() || !statements::is_normal(&rule.head))
        {
            for (literal, condition) in statements::head_elements(&rule.head) {
                let heads = literal.atom().filter(|_| literal.sign == Sign::Positive);
                for (_, terms) in heads
                    .into_iter()
                    .flat_map(alternatives)
                    .filter(|it| it.0 == *predicate)
                {
                    let terms = terms.iter().zip(is_known).filter(|it| *it.1).map(|it| it.0);
                    let mut context = vec![Literal::positive(wanted.clone())];
                    context.extend(equations(known().zip(terms)));
                    let mut rule = rule.clone();
                    rule.body
                        .extend(condition.iter().cloned().map(BodyLiteral::Literal));
                    self.body(&context, &rule, *depth);
                }
            }
        }
    }

    fn body(&mut self, context: &[Literal], rule: &Rule, depth: usize) {
        let plain = Vec::from_iter(rule.body.iter().filter_map(statements::plain));
        self.conjunction(context, &plain, depth);
        let context = Vec::from_iter(context.iter().chain(plain).cloned());
        for literal in &rule.body {
            match literal {
                BodyLiteral::Literal(_) => {}
                BodyLiteral::Conditional(_) => {
                    self.conjunction(&context, &statements::inner(literal), depth)
                }
                BodyLiteral::Aggregate(_, aggregate) => {
                    for element in &aggregate.elements {
                        let literals =
                            Vec::from_iter(element.literal.iter().chain(&element.condition));
                        self.conjunction(&context, &literals, depth);
                    }
                }
            }
        }
    }

    /// The rules for each atom among `literals`, under the others and `context` as far as facts decide them.
    fn conjunction(&mut self, context: &[Literal], literals: &[&Literal], depth: usize) {
        let Case { prefix, plain, .. } = self.case;
        for (index, literal) in literals.iter().enumerate() {
            let others = literals.iter().enumerate().filter(|it| it.0 != index);
            let others = context.iter().chain(others.map(|it| *it.1));
            let others = others.filter(|it| {
                !plain.undecided.has(it) && (it.sign == Sign::Positive || it.atom().is_none())
            });
            let others = Vec::from_iter(others.cloned());
            for (predicate, terms) in literal.atom().into_iter().flat_map(alternatives) {
                let tag = match literal.sign {
                    Sign::Not => Some("blocks"),
                    _ => (depth == 0 || plain.undecided.contains(&predicate)).then_some("used"),
                };
                if let Some(tag) = tag {
                    let (atom, matching) = self.matching(&predicate, &terms);
                    let all = [&others[..], &matching].concat();
                    self.text += &format!(
                        "{prefix}_{tag}({atom}) :- {}.\n",
                        Joined(&safe_part(&all).0, ", ")
                    );
                }
                if depth < MOST_RULES_BETWEEN
                    && (literal.sign != Sign::Not
                        || depth == 0
                        || plain.undecided.contains(&predicate))
                {
                    self.want(predicate, &terms, &others, depth + 1);
                }
            }
        }
    }

    fn want(&mut self, predicate: Signature, terms: &[Term], context: &[Literal], depth: usize) {
        let (safe, bound) = safe_part(context);
        let is_known = |term: &Term| {
            bound.has_all(&Variables::of([term])) && !any_term([term], |it| *it == Term::Anonymous)
        };
        let pattern = (predicate, terms.iter().map(is_known).collect(), depth);
        let number = self.patterns.iter().position(|other| *other == pattern);
        let number = number.unwrap_or_else(|| {
            self.patterns.push(pattern);
            self.patterns.len() - 1
        });
        let known = terms
            .iter()
            .filter(|term| is_known(term))
            .cloned()
            .collect();
        let head = Atom::new(format!("{}_wanted{number}", self.case.prefix), known);
        self.text += &format!("{head} :- {}.\n", Joined(&safe, ", "));
    }
}
