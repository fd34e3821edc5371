//! Alarms for sums and bounds that pass 32 bits. gringo wraps or clips them without a word, and often leaves no trace.
//!
//! An alarm is an `#external` atom, which is written without its body, and only if that body can hold. It repeats the
//! rule's joins, so it waits for another such atom that says that a large number is about.

use super::context::{Context, is_repeatable};
use super::legend::Marker;
use super::magnitude::{Magnitude, negative_size};
use super::marking::{Marking, positive};
use super::sites::{self, Construct};
use super::statements;
use super::variables::{Variables, any_term, is_plural, name_anonymous};
use crate::source::{
    Aggregate, AggregateFunction, Atom, BinaryOperator, Body, BodyLiteral, Element, Function,
    Guard, Literal, Position, Relation, Sign, StatementKind, Term,
};

const LIMIT: i64 = 1 << 31;
/// It takes half a million smaller weights to pass the limit.
const LARGE_WEIGHT: i64 = 1 << 12;

fn is_sum(aggregate: &Aggregate) -> bool {
    matches!(
        aggregate.function,
        Some(AggregateFunction::Sum | AggregateFunction::SumPlus)
    )
}

pub fn has_sum(kind: &StatementKind) -> bool {
    statements::aggregates(kind).any(is_sum)
}

fn weights(aggregate: &Aggregate) -> impl Iterator<Item = (&Term, &Element)> {
    let elements = aggregate.elements.iter().filter(|_| is_sum(aggregate));
    elements.filter_map(|element| Some((element.terms.first()?, element)))
}

/// The statement's weights, bounds and costs.
pub fn quantities(kind: &StatementKind) -> Vec<&Term> {
    let mut numbers = Vec::new();
    for aggregate in statements::aggregates(kind) {
        numbers.extend(
            statements::guard_terms(aggregate).chain(weights(aggregate).map(|(weight, _)| weight)),
        );
    }
    match kind {
        StatementKind::Weak { cost, .. } => numbers.push(&cost.weight),
        StatementKind::Optimize { elements, .. } => {
            numbers.extend(elements.iter().map(|(cost, _)| &cost.weight))
        }
        _ => {}
    }
    numbers
}

/// The statements that raise the alarms of one statement.
pub fn alarms(marking: &mut Marking<'_>, kind: &StatementKind, position: Position) -> Vec<String> {
    let mut alarms = Alarms {
        marking,
        position,
        statements: Vec::new(),
    };
    if !has_sum(kind)
        && quantities(kind)
            .iter()
            .all(|term| matches!(term, Term::Number(_)))
    {
        return alarms.statements;
    }
    let constructs =
        sites::constructs(kind).filter(|_| !alarms.marking.scripts.are_called_by(kind));
    let mut is_watched = constructs.is_some();
    for site in constructs.iter().flatten() {
        match (
            site.aggregate,
            context_of(site, constructs.iter().flatten(), kind),
        ) {
            (Some(aggregate), Some(context)) => {
                alarms.watch_total(aggregate, &site.element_variables, &context);
                alarms.watch_arithmetic(aggregate, &context);
            }
            (aggregate, _) => is_watched &= aggregate.is_none(),
        }
    }
    if !is_watched && has_sum(kind) {
        alarms.marking.legend.unwatched_sums.push(position);
    }
    alarms.statements
}

/// All of the body that can be grounded without the site. `None` if that does not bind the variables of its elements.
fn context_of<'a: 'b, 'b>(
    site: &Construct<'a>,
    sites: impl Iterator<Item = &'b Construct<'a>> + Clone,
    kind: &'a StatementKind,
) -> Option<Context<'a>> {
    let plain = statements::body(kind)?.iter().filter_map(statements::plain);
    let mut waiting: Vec<_> = plain.filter(|literal| is_repeatable(literal)).collect();
    let mut context = Context::default();
    context.absorb(&mut waiting);
    let others = sites.filter(|other| other.place != site.place);
    while let Some(other) = others
        .clone()
        .find(|other| !context.bound.has_all(&site.variables) && context.can_assign(other))
    {
        context.bound.add(other.variables.iter());
        context.literals.extend(other.literal.cloned());
        context.absorb(&mut waiting);
    }
    context
        .bound
        .has_all(&site.element_variables)
        .then_some(context)
}

struct Alarms<'a, 'b> {
    marking: &'a mut Marking<'b>,
    position: Position,
    statements: Vec<String>,
}

impl Alarms<'_, '_> {
    /// The sizes of the weights must add up to less than the limit: a grounder adds the negative ones to the bound.
    fn watch_total(
        &mut self,
        aggregate: &Aggregate,
        global: &Variables<'_>,
        context: &Context<'_>,
    ) {
        let (mut doubts, mut members) = (Some(Vec::new()), Vec::new());
        let [value, rest] = [0, 1].map(|number| self.variable(number));
        for (weight, element) in weights(aggregate) {
            let is_one_tuple = !any_term(&element.terms, |term| {
                is_plural(term) || matches!(term, Term::Variable(_))
            });
            let share = LIMIT / 2 / aggregate.elements.len() as i64;
            let mut magnitude = self.magnitude(context, &element.condition);
            magnitude.keep_below(weight, if is_one_tuple { share } else { LARGE_WEIGHT });
            doubts = doubts
                .zip(magnitude.doubts)
                .map(|(all, own)| [all, own].concat());

            let mut condition = element.condition.clone();
            condition.push(Literal::comparison(
                value.clone(),
                Relation::Equal,
                weight.clone(),
            ));
            if aggregate.function == Some(AggregateFunction::SumPlus) {
                condition.push(Literal::comparison(
                    value.clone(),
                    Relation::Greater,
                    Term::Number(0),
                ));
            }
            members.push((
                Term::Function(Function::new("rest", element.terms[1..].to_vec())),
                condition,
            ));
        }
        let Some(opening) = self.opening(doubts, context) else {
            return;
        };
        // gringo counts an undecided tuple once for each way to derive it. So this only says that it is worth listing them.
        let suspect = self
            .marking
            .marker(Marker::Large(self.position), "large", []);
        self.declare(
            &suspect,
            &[&opening[..], &[too_heavy(&value, members.clone())]].concat(),
        );
        let opening = [&[positive(&suspect)], &context.literals[..]].concat();
        let instance = self.marking.marker(Marker::Domain, "sum", global.terms());
        self.declare(&instance, &opening);
        let listed = self.marking.marker(
            Marker::Domain,
            "tuple",
            global.terms().chain([value.clone(), rest.clone()]),
        );
        for (tuple, mut condition) in members {
            condition.push(Literal::comparison(rest.clone(), Relation::Equal, tuple));
            let condition = self.unprojected(condition);
            self.declare(
                &listed,
                &Vec::from_iter(opening.iter().cloned().chain(condition)),
            );
        }
        let total = too_heavy(&value, vec![(rest, vec![Literal::positive(listed)])]);
        self.raise(&[positive(&instance)], vec![vec![total]]);
    }

    fn watch_arithmetic(&mut self, aggregate: &Aggregate, context: &Context<'_>) {
        let is_bound = |term: &&Term| term.variables().iter().all(|name| context.bound.has(name));
        let bounds = statements::guard_terms(aggregate)
            .filter(is_bound)
            .map(|bound| (bound, &[][..]));
        let weights = weights(aggregate).map(|(weight, element)| (weight, &element.condition[..]));
        for (term, condition) in bounds.chain(weights) {
            let mut magnitude = self.magnitude(context, condition);
            magnitude.keep_below(term, LIMIT);
            let body = |&(operator, left, right): &(_, &Term, &Term)| {
                let test = self.wraps(operator, left, right)?;
                Some(self.unprojected([condition, &test].concat()))
            };
            let bodies: Vec<_> = magnitude.operations.iter().filter_map(body).collect();
            if !bodies.is_empty()
                && let Some(opening) = self.opening(magnitude.doubts, context)
            {
                self.raise(&opening, bodies);
            }
        }
    }

    /// Literals that hold if the operation does not give what it would with unlimited numbers.
    fn wraps(&self, operator: BinaryOperator, left: &Term, right: &Term) -> Option<Vec<Literal>> {
        use BinaryOperator::{And, Divide, Interval, Minus, Plus, Power, Times, Xor};
        let [a, b, step] = [0, 1, 2].map(|number| self.variable(number));
        let of = |operator, left: &Term, right: &Term| {
            Term::binary(operator, left.clone(), right.clone())
        };
        let test = |left: &Term, relation, right: &Term| {
            Literal::comparison(left.clone(), relation, right.clone())
        };
        let (result, zero, one) = (of(operator, &a, &b), Term::Number(0), Term::Number(1));
        let mut literals = vec![
            test(&a, Relation::Equal, left),
            test(&b, Relation::Equal, right),
        ];
        match operator {
            Plus | Minus => {
                let second = of(Xor, if operator == Plus { &result } else { &a }, &b);
                let wrong_sign = of(And, &of(Xor, &result, &a), &second);
                literals.push(test(&wrong_sign, Relation::Less, &zero));
            }
            Times => literals.push(test(&of(Divide, &result, &b), Relation::NotEqual, &a)),
            Power => {
                let undone = of(Divide, &of(Power, &a, &step), &a);
                literals.extend([
                    test(
                        &step,
                        Relation::Equal,
                        &of(Interval, &one, &Term::Number(32)),
                    ),
                    test(&step, Relation::LessEqual, &b),
                    test(
                        &undone,
                        Relation::NotEqual,
                        &of(Power, &a, &of(Minus, &step, &one)),
                    ),
                ]);
            }
            _ => return None,
        }
        Some(literals)
    }

    /// The literals as a body without `_`. gringo would ground its projections even where no alarm is due.
    fn unprojected(&self, mut literals: Vec<Literal>) -> Vec<BodyLiteral> {
        for (index, literal) in literals.iter_mut().enumerate() {
            name_anonymous(literal, &format!("{}{index}_", self.marking.legend.prefix));
        }
        literals.into_iter().map(BodyLiteral::Literal).collect()
    }

    /// One that the user's rules do not have.
    fn variable(&self, number: usize) -> Term {
        Term::Variable(format!("V{}{number}", self.marking.legend.prefix))
    }

    fn magnitude<'c>(&self, context: &'c Context<'_>, condition: &'c [Literal]) -> Magnitude<'c> {
        let outside = context.literals.iter().filter_map(statements::plain);
        let mut literals: Vec<_> = condition.iter().chain(outside).collect();
        literals.sort_by_key(|literal| self.marking.undecided.has(literal));
        Magnitude::under(literals)
    }

    /// The context, behind an atom that exists only if there is a doubt. `None` if there can be none.
    fn opening(
        &mut self,
        doubts: Option<Vec<Vec<Literal>>>,
        context: &Context<'_>,
    ) -> Option<Vec<BodyLiteral>> {
        let Some(doubts) = doubts else {
            return Some(context.literals.clone());
        };
        if doubts.is_empty() {
            return None;
        }
        let large = self.marking.marker(Marker::Domain, "doubt", []);
        for doubt in doubts {
            self.declare(&large, &self.unprojected(doubt));
        }
        Some([&[positive(&large)], &context.literals[..]].concat())
    }

    /// Raises the alarm if one of `bodies` can hold after the opening.
    fn raise(&mut self, opening: &[BodyLiteral], bodies: Vec<Vec<BodyLiteral>>) {
        let alarm = self
            .marking
            .marker(Marker::Overflow(self.position), "overflow", []);
        for body in bodies {
            self.declare(&alarm, &[opening, &body].concat());
        }
    }

    fn declare(&mut self, atom: &Atom, body: &[BodyLiteral]) {
        self.statements
            .push(format!("#external {atom} : {}.", Body(body)));
    }
}

/// Says that the sizes of the weights reach the limit. Each condition binds `weight`, and comes with the rest of its tuple.
fn too_heavy(weight: &Term, members: Vec<(Term, Vec<Literal>)>) -> BodyLiteral {
    let element = |(rest, condition)| Element {
        terms: vec![negative_size(weight.clone()), weight.clone(), rest],
        literal: None,
        condition,
    };
    let total = Aggregate {
        left: None,
        function: Some(AggregateFunction::Sum),
        elements: members.into_iter().map(element).collect(),
        right: Some(Guard {
            relation: Relation::Less,
            term: Term::Number(1 - LIMIT),
        }),
    };
    BodyLiteral::Aggregate(Sign::Positive, total)
}
