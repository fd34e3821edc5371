//! Translates aggregates. The old languages' elements form a list and gringo's a set, so each needs its own tuple.

use rustc_hash::{FxHashMap, FxHashSet};

use super::constants::symbol;
use super::items::{self, Item};
use super::scope::Scope;
use super::terms::negative;
use super::{Refusal, Translator};
use crate::source::{
    Aggregate, AggregateFunction, Atom, BinaryOperator, BodyLiteral, Conditional, Element, Guard,
    Head, Literal, LiteralKind, Relation, Rule, Sign, StatementKind, Term,
};

pub struct Weight {
    pub term: Term,
    /// `None` if only grounding can tell.
    pub is_negative: Option<bool>,
}

/// An element without pools and ranges, in gringo's terms.
pub struct Member {
    pub literal: Literal,
    pub condition: Vec<Literal>,
    pub weight: Term,
    /// `None` if only grounding can tell.
    pub is_negative: Option<bool>,
    /// The local variables, whose values tell the element's instances apart.
    locals: Vec<Term>,
}

impl Member {
    pub fn conditional(self) -> Conditional {
        Conditional {
            literal: self.literal,
            condition: self.condition,
        }
    }

    /// A test counts for each instance, where gringo would count it once for each value of its own variables.
    fn in_braces(mut self) -> Element {
        if self.literal.atom().is_none() {
            let locals = Term::Tuple(self.locals);
            let always = Literal::comparison(locals.clone(), Relation::Equal, locals);
            self.condition
                .push(std::mem::replace(&mut self.literal, always));
        }
        Element {
            condition: self.condition,
            ..self.literal.into()
        }
    }

    pub fn tuple(&self, number: Option<usize>, weighted: bool) -> Vec<Term> {
        let locals = self
            .locals
            .iter()
            .filter(|&local| !(weighted && *local == self.weight))
            .cloned();
        let number = number.or((!weighted && self.locals.is_empty()).then_some(1));
        number
            .map(|number| Term::Number(number as i64))
            .into_iter()
            .chain(locals)
            .collect()
    }

    /// The literal and its conditions as one condition.
    pub fn joined(self) -> Vec<Literal> {
        [self.literal].into_iter().chain(self.condition).collect()
    }

    /// Parts a member whose weight may have either sign into one that is not negative and one that is.
    pub fn by_sign(self) -> Vec<Self> {
        let part = |relation, is_negative| {
            let test = Literal::comparison(self.weight.clone(), relation, Term::Number(0));
            let condition = self.condition.iter().cloned().chain([test]).collect();
            Self {
                literal: self.literal.clone(),
                condition,
                weight: self.weight.clone(),
                is_negative,
                locals: self.locals.clone(),
            }
        };
        match self.is_negative {
            Some(_) => vec![self],
            None => vec![
                part(Relation::GreaterEqual, Some(false)),
                part(Relation::Less, Some(true)),
            ],
        }
    }

    /// The old grounders count a negative weight as a positive one of the opposite literal.
    pub fn flipped(mut self) -> Self {
        self.literal.sign = if self.literal.sign == Sign::Not {
            Sign::Positive
        } else {
            Sign::Not
        };
        Self {
            weight: negative(self.weight),
            is_negative: Some(false),
            ..self
        }
    }
}

/// The variables whose values can be told from the term's.
fn recoverable(term: &Term) -> Vec<&str> {
    match term {
        Term::Variable(name) => vec![name],
        Term::Function(function) => function.arguments().flat_map(recoverable).collect(),
        Term::Binary(BinaryOperator::Plus | BinaryOperator::Minus, left, right)
            if term.variables().len() == 1 =>
        {
            [recoverable(left), recoverable(right)].concat()
        }
        _ => Vec::new(),
    }
}

impl Translator<'_> {
    pub(super) fn written_weight(
        &mut self,
        weight: &Term,
        scope: &mut Scope,
    ) -> Result<Weight, Refusal> {
        let is_negative = if self.is_nonnegative(weight) {
            Some(false)
        } else {
            self.constants.number(weight).map(|_| true)
        };
        Ok(Weight {
            term: self.operand(weight, scope)?,
            is_negative,
        })
    }

    /// `function` is given where weights count.
    pub(super) fn members(
        &mut self,
        item: Item<'_>,
        function: Option<AggregateFunction>,
    ) -> Result<Vec<Member>, Refusal> {
        if self.is_extended && item.has_range() {
            self.warn_of_range(item.literal);
            return Ok(Vec::new());
        }
        let mut members = Vec::new();
        for mut written in items::unpool(item.literal) {
            if written.atom().is_none() {
                // lparse overlooks a `not` before a test that is an element.
                written.sign = Sign::Positive;
            }
            let mut scope = Scope::new();
            let literal = self.literal(&written, &mut scope)?;
            for (term, translated) in written.terms_mut().into_iter().zip(literal.terms()) {
                if scope.ranges.contains(translated) {
                    term.clone_from(translated);
                }
            }
            let mut condition = Vec::new();
            for literal in item.condition.iter().flat_map(items::unpool) {
                self.check_closed(&literal)?;
                condition.extend(self.literals(&literal, &mut scope)?);
            }
            let weight = match (function, item.weight, written.atom()) {
                // The least or greatest of any terms can be taken, and no sign turns a literal round.
                (Some(AggregateFunction::Min | AggregateFunction::Max), Some(weight), _) => {
                    Weight {
                        term: self.term(weight, &mut scope)?,
                        is_negative: Some(false),
                    }
                }
                (Some(_), Some(weight), _) => self.written_weight(weight, &mut scope)?,
                (Some(_), None, Some(atom)) => {
                    self.declared_weight(written.sign, atom, &mut scope)?
                }
                _ => Weight {
                    term: Term::Number(1),
                    is_negative: Some(false),
                },
            };
            // gringo remarks on a global variable in a tuple.
            let weight = if weight
                .term
                .variables()
                .iter()
                .any(|&name| self.globals.contains(name))
            {
                Weight {
                    term: self.alias(weight.term, &mut scope),
                    ..weight
                }
            } else {
                weight
            };
            let mut seen = FxHashSet::default();
            let locals = item
                .variables()
                .filter(|name| !self.globals.contains(*name) && seen.insert(*name));
            let locals: Vec<_> = locals
                .map(|name| Term::Variable(name.to_owned()))
                .chain(scope.ranges)
                .collect();
            members.extend(scope.cases.into_iter().map(|case| Member {
                literal: literal.clone(),
                condition: [condition.clone(), case].concat(),
                weight: weight.term.clone(),
                is_negative: weight.is_negative,
                locals: locals.clone(),
            }));
        }
        Ok(members)
    }

    pub(super) fn all_members(
        &mut self,
        elements: &[Element],
        function: Option<AggregateFunction>,
    ) -> Result<Vec<Member>, Refusal> {
        let mut members = Vec::new();
        for item in items::of_elements(elements) {
            members.extend(self.members(item, function)?);
        }
        Ok(members)
    }

    /// `head` is given for an aggregate in the body of its rule.
    pub(super) fn aggregate(
        &mut self,
        aggregate: &Aggregate,
        head: Option<&Head>,
        scope: &mut Scope,
    ) -> Result<Aggregate, Refusal> {
        let is_extreme = matches!(
            aggregate.function,
            Some(AggregateFunction::Min | AggregateFunction::Max)
        );
        let value = if is_extreme {
            Self::term
        } else {
            Self::operand
        };
        let mut bound = |guard: &Option<Guard>| {
            let translate = |guard: &Guard| {
                Ok::<_, Refusal>(Guard {
                    relation: guard.relation,
                    term: value(self, &guard.term, scope)?,
                })
            };
            guard.as_ref().map(translate).transpose()
        };
        let (left, right) = (bound(&aggregate.left)?, bound(&aggregate.right)?);
        let is_bounded = left.is_some() || right.is_some();
        let at_least = |bound| Guard {
            relation: Relation::LessEqual,
            term: Term::Number(bound),
        };
        let weighted = is_bounded && aggregate.function.is_some();
        let mut members =
            self.all_members(&aggregate.elements, aggregate.function.filter(|_| weighted))?;
        if !is_bounded || (!weighted && (self.language.has_sets || self.are_distinct(&members))) {
            return Ok(Aggregate {
                // gringo 5.4 overlooks a `not` before an aggregate without bounds.
                left: left.or((head.is_some() && !is_bounded).then(|| at_least(0))),
                function: None,
                elements: members.into_iter().map(Member::in_braces).collect(),
                right,
            });
        }
        let may_be_negative = members
            .iter()
            .any(|member| member.is_negative != Some(false));
        let assumed = self
            .language
            .assumed_lower_bound
            .filter(|_| head.is_some() && may_be_negative);
        let left = left.or(assumed.map(at_least));
        if let Some(head) = head {
            members = members
                .into_iter()
                .flat_map(|member| self.monotone(member, head))
                .collect();
        }
        let several = members.len() > 1;
        let element = |(index, member): (usize, Member)| {
            let weight = weighted.then(|| member.weight.clone());
            let mut terms = Vec::from_iter(weight);
            if !is_extreme {
                terms.extend(member.tuple(several.then_some(index + 1), weighted));
            }
            match head {
                Some(_) => Element {
                    terms,
                    literal: None,
                    condition: member.joined(),
                },
                None => Element {
                    terms,
                    literal: Some(member.literal),
                    condition: member.condition,
                },
            }
        };
        let function = aggregate.function.or(Some(AggregateFunction::Count));
        Ok(Aggregate {
            left,
            function,
            elements: members.into_iter().enumerate().map(element).collect(),
            right,
        })
    }

    /// Where the head can support a literal, it matters that it is flipped for a negative weight. The sum stays.
    fn monotone(&self, member: Member, head: &Head) -> Vec<Member> {
        if !self.predicates.is_recursive(&member.literal, head) {
            return vec![member];
        }
        let mut members = Vec::new();
        for part in member.by_sign() {
            if part.is_negative == Some(true) {
                let literal = Literal {
                    sign: Sign::Positive,
                    kind: LiteralKind::Boolean(true),
                };
                members.push(Member {
                    literal,
                    condition: part.condition.clone(),
                    weight: part.weight.clone(),
                    locals: part.locals.clone(),
                    ..part
                });
                members.push(part.flipped());
            } else {
                members.push(part);
            }
        }
        members
    }

    /// Whether no ground literal can come from two instances, so that plain braces count as lparse does.
    fn are_distinct(&self, members: &[Member]) -> bool {
        let mut by_predicate = FxHashMap::<_, Vec<Vec<Option<Term>>>>::default();
        for member in members {
            let (Some(atom), terms) = (member.literal.atom(), member.literal.terms()) else {
                return false;
            };
            let known: Vec<_> = terms.iter().flat_map(|term| recoverable(term)).collect();
            if !member
                .locals
                .iter()
                .flat_map(Term::variables)
                .all(|local| known.contains(&local))
            {
                return false;
            }
            let values = terms
                .into_iter()
                .map(|term| self.fixed_value(term))
                .collect();
            by_predicate
                .entry((member.literal.sign, atom.signatures()))
                .or_default()
                .push(values);
        }
        by_predicate.values().all(|atoms| {
            let differ = |one: &[Option<Term>], other: &[Option<Term>]| {
                one.iter()
                    .zip(other)
                    .any(|(a, b)| a.is_some() && b.is_some() && a != b)
            };
            let mut ground = FxHashSet::default();
            atoms.iter().enumerate().all(|(index, atom)| {
                if atom.iter().all(Option::is_some) {
                    return ground.insert(atom);
                }
                atoms
                    .iter()
                    .enumerate()
                    .all(|(other_index, other)| other_index == index || differ(atom, other))
            })
        })
    }

    /// The value of a translated term, if no variable or constant bears on it.
    fn fixed_value(&self, term: &Term) -> Option<Term> {
        let mut is_fixed = true;
        term.walk(&mut |term| {
            is_fixed &= !matches!(term, Term::Binary(..))
                && symbol(term).is_none_or(|name| !self.constants.is_constant(name));
        });
        self.constants.value(term).filter(|_| is_fixed)
    }

    /// A constraint against each literal.
    pub(super) fn compute(&mut self, elements: &[Element]) -> Result<Vec<StatementKind>, Refusal> {
        let mut constraints = Vec::new();
        for item in items::of_elements(elements) {
            for Member {
                mut literal,
                condition,
                ..
            } in self.members(item, None)?
            {
                literal.sign = if literal.sign == Sign::Not {
                    Sign::Positive
                } else {
                    Sign::Not
                };
                let body = [literal]
                    .into_iter()
                    .chain(condition)
                    .map(BodyLiteral::Literal);
                constraints.push(StatementKind::Rule(items::constraint(body)));
            }
        }
        Ok(constraints)
    }

    pub(super) fn define_helper(&mut self, atom: &Atom, scope: Scope) {
        for case in scope.cases {
            let body = case.into_iter().map(BodyLiteral::Literal).collect();
            self.helpers.push(
                Rule {
                    head: items::normal_head(Literal::positive(atom.clone())),
                    body,
                }
                .to_string(),
            );
        }
    }
}
