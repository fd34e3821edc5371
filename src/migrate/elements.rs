//! Translates aggregates and `minimize`. lparse's elements form a list and gringo's a set, so each needs its own tuple.

use rustc_hash::{FxHashMap, FxHashSet};

use super::constants::symbol;
use super::items::{self, Item};
use super::terms::{Scope, negative};
use super::weights::Weight;
use super::{Refusal, Translator};
use crate::source::{
    Aggregate, AggregateFunction, BinaryOperator, Conditional, Cost, Element, Guard, Head, Literal,
    LiteralKind, Relation, Sign, StatementKind, Term,
};

/// An element without pools and ranges, in gringo's terms.
pub struct Member {
    pub literal: Literal,
    pub condition: Vec<Literal>,
    weight: Term,
    /// `None` if only grounding can tell.
    is_negative: Option<bool>,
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

    fn tuple(&self, number: Option<usize>, weighted: bool) -> Vec<Term> {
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
    fn joined(self) -> Vec<Literal> {
        [self.literal].into_iter().chain(self.condition).collect()
    }

    /// Parts a member whose weight may have either sign into one that is not negative and one that is.
    fn by_sign(self) -> Vec<Self> {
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

    /// lparse counts a negative weight as a positive one of the opposite literal.
    fn flipped(mut self) -> Self {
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
    pub(super) fn members(
        &mut self,
        item: Item<'_>,
        weighted: bool,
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
            let weight = match (written.atom().filter(|_| weighted), item.weight) {
                (Some(_), Some(weight)) => self.written_weight(weight, &mut scope)?,
                (Some(atom), None) => self.declared_weight(written.sign, atom, &mut scope)?,
                (None, _) => Weight {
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

    fn all_members(
        &mut self,
        elements: &[Element],
        weighted: bool,
    ) -> Result<Vec<Member>, Refusal> {
        let mut members = Vec::new();
        for item in items::of_elements(elements) {
            members.extend(self.members(item, weighted)?);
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
        let mut bound = |guard: &Option<Guard>| {
            let translate = |guard: &Guard| {
                Ok::<_, Refusal>(Guard {
                    relation: guard.relation,
                    term: self.operand(&guard.term, scope)?,
                })
            };
            guard.as_ref().map(translate).transpose()
        };
        let (left, right) = (bound(&aggregate.left)?, bound(&aggregate.right)?);
        let is_bounded = left.is_some() || right.is_some();
        let weighted = is_bounded && aggregate.function.is_some();
        let mut members = self.all_members(&aggregate.elements, weighted)?;
        if !is_bounded || (!weighted && self.are_distinct(&members)) {
            let element = |member: Member| Element {
                terms: Vec::new(),
                literal: Some(member.literal),
                condition: member.condition,
            };
            return Ok(Aggregate {
                left,
                function: None,
                elements: members.into_iter().map(element).collect(),
                right,
            });
        }
        // In a body, a lower bound that is left out is 0.
        let may_be_negative = members
            .iter()
            .any(|member| member.is_negative != Some(false));
        let left = left.or((head.is_some() && may_be_negative).then_some(Guard {
            relation: Relation::LessEqual,
            term: Term::Number(0),
        }));
        if let Some(head) = head {
            members = members
                .into_iter()
                .flat_map(|member| self.monotone(member, head))
                .collect();
        }
        let several = members.len() > 1;
        let element = |(index, member): (usize, Member)| {
            let weight = weighted.then(|| member.weight.clone());
            let terms = weight
                .into_iter()
                .chain(member.tuple(several.then_some(index + 1), weighted))
                .collect();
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
        let function = Some(if weighted {
            AggregateFunction::Sum
        } else {
            AggregateFunction::Count
        });
        Ok(Aggregate {
            left,
            function,
            elements: members.into_iter().enumerate().map(element).collect(),
            right,
        })
    }

    /// Where the head can support a literal, it matters that lparse flips it for a negative weight. The sum stays.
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

    /// The costs are lparse's too: it maximises by minimising the opposite literals. A later statement ranks higher.
    pub(super) fn optimize(
        &mut self,
        elements: &[Element],
        maximize: bool,
        weighted: bool,
    ) -> Result<StatementKind, Refusal> {
        let priority = (self.levels > 0).then_some(Term::Number(self.levels));
        self.levels += 1;
        let mut members = Vec::new();
        for whole in self.all_members(elements, weighted)? {
            let is_certain = whole.is_negative.is_some();
            for mut member in whole.by_sign() {
                let is_flipped = (member.is_negative == Some(true)) != maximize;
                if is_flipped && member.literal.sign == Sign::Not {
                    if is_certain || maximize {
                        self.warn(format!("lparse loses a negative literal that is to be maximised, so `{}` is left out", member.literal));
                    }
                    continue;
                }
                if maximize {
                    member.weight = negative(member.weight);
                }
                members.push(if is_flipped { member.flipped() } else { member });
            }
        }
        let several = members.len() > 1;
        let element = |(index, member): (usize, Member)| {
            let terms = member.tuple(several.then_some(index + 1), true);
            (
                Cost {
                    weight: member.weight.clone(),
                    priority: priority.clone(),
                    terms,
                },
                member.joined(),
            )
        };
        let mut elements: Vec<_> = members.into_iter().enumerate().map(element).collect();
        if elements.is_empty() {
            elements.push((
                Cost {
                    weight: Term::Number(0),
                    priority,
                    terms: Vec::new(),
                },
                Vec::new(),
            ));
        }
        Ok(StatementKind::Optimize {
            maximize: false,
            elements,
        })
    }
}
