//! Finds comparisons on which an old grounder and gringo would disagree.
//!
//! All order numbers by value and plain symbols by spelling. lparse orders strings and compound terms by their spelling
//! too, and it stops at a comparison of a number with anything else. gringo 3 puts more arguments before fewer, and
//! strings last, where gringo does the opposite.

use super::constants::symbol;
use super::items::{self, Item};
use super::sorts::{COMPOUNDS, INSIDE, NUMBER, STRING, SYMBOL, Sort, Sorts, VariableSorts};
use super::terms::undefined;
use super::{Refusal, Translator};
use crate::source::{Literal, LiteralKind, Relation, Sign, StatementKind, Term, plain};

fn is_ordering(term: &Term) -> bool {
    matches!(term, Term::Call(call) if matches!(call.name.as_str(), "lt" | "le" | "gt" | "ge"))
}

fn orders(kind: &StatementKind) -> bool {
    let is_order = |relation| !matches!(relation, Relation::Equal | Relation::NotEqual);
    let mut literals = items::of_statement(kind)
        .into_iter()
        .flat_map(Item::literals);
    let mut found = literals.any(|literal| matches!(&literal.kind, LiteralKind::Comparison(_, guards) if is_order(guards[0].relation)));
    items::terms(kind)
        .into_iter()
        .for_each(|term| term.walk(&mut |term| found |= is_ordering(term)));
    found
}

/// Each argument of the literal, with its key in [`Sorts`].
fn arguments(literal: &Literal) -> impl Iterator<Item = ((String, usize, usize), &Term)> {
    let lists = literal.atom().into_iter().flat_map(|atom| {
        atom.function
            .pool
            .iter()
            .map(|list| (&atom.function.name, list))
    });
    lists.flat_map(|(name, list)| {
        list.iter()
            .enumerate()
            .map(|(index, term)| ((name.clone(), list.len(), index), term))
    })
}

impl Translator<'_> {
    fn sort(&self, term: &Term, variables: &VariableSorts) -> Sort {
        let compound = |arguments: &[Term]| {
            let inside = arguments.iter().map(|term| self.sort(term, variables));
            inside.fold(8 << arguments.len().min(12), |all, sort| {
                all | (sort | sort >> INSIDE) << INSIDE
            })
        };
        match term {
            Term::Variable(name) => variables.get(name).copied().unwrap_or_default(),
            Term::String(_) => STRING,
            Term::Pool(terms) => terms
                .iter()
                .fold(0, |all, term| all | self.sort(term, variables)),
            Term::Tuple(terms) => compound(terms),
            Term::Function(function) if function.name.starts_with('-') => compound(&[]),
            Term::Function(function) if !function.pool.is_empty() => function
                .pool
                .iter()
                .fold(0, |all, list| all | compound(list)),
            Term::Function(function) if !self.constants.is_constant(&function.name) => SYMBOL,
            Term::Function(_) if self.constants.number(term).is_none() => 0,
            _ => NUMBER,
        }
    }

    /// A variable has the sorts that all its positive literals allow.
    fn variable_sorts(&self, kind: &StatementKind, sorts: &Sorts) -> VariableSorts {
        let mut binders: Vec<_> = items::of_statement(kind)
            .into_iter()
            .flat_map(|item| item.condition)
            .collect();
        if let StatementKind::Rule(rule) = kind {
            binders
                .extend(items::plain_literals(rule).chain(self.predicates.implied_domains(rule)));
        }
        binders.retain(|literal| literal.sign == Sign::Positive);
        let mut variables = VariableSorts::default();
        for (key, term) in binders.iter().flat_map(|literal| arguments(literal)) {
            if let Term::Variable(name) = term {
                *variables.entry(name.clone()).or_insert(Sort::MAX) &=
                    sorts.0.get(&key).copied().unwrap_or_default();
            }
        }
        for literal in binders {
            if let LiteralKind::Comparison(Term::Variable(name), guards) = &literal.kind
                && guards[0].relation == Relation::Equal
            {
                let sort = self.sort(&guards[0].term, &variables);
                variables.entry(name.clone()).or_insert(sort);
            }
        }
        variables
    }

    /// Gives whether anything was new.
    fn add_heads(&self, kind: &StatementKind, sorts: &mut Sorts) -> bool {
        let StatementKind::Rule(rule) = kind else {
            return false;
        };
        let (variables, mut grew) = (self.variable_sorts(kind, sorts), false);
        for (key, term) in items::of_head(&rule.head)
            .into_iter()
            .flat_map(|item| arguments(item.literal))
        {
            let (known, sort) = (sorts.0.entry(key).or_default(), self.sort(term, &variables));
            grew |= sort & !*known != 0;
            *known |= sort;
        }
        grew
    }

    fn infer_sorts(&self) -> Sorts {
        // Sorts that take more rounds to spread only cost a warning.
        const ROUNDS: usize = 20;
        let (mut sorts, mut rules) = (Sorts::default(), Vec::new());
        for (file, statement) in self.source.statements() {
            if matches!(statement.kind, StatementKind::Facts(_)) {
                let file = &self.source.files[file];
                for fact in file
                    .fact_spans(statement)
                    .filter_map(|span| plain::rule(&file.text, span.start, self.source.dialect))
                {
                    self.add_heads(&fact.kind, &mut sorts);
                }
            } else if self.add_heads(&statement.kind, &mut sorts)
                || items::terms(&statement.kind)
                    .iter()
                    .any(|term| !term.variables().is_empty())
            {
                rules.push(&statement.kind);
            }
        }
        for _ in 0..ROUNDS {
            if rules
                .iter()
                .filter(|kind| self.add_heads(kind, &mut sorts))
                .count()
                == 0
            {
                break;
            }
        }
        sorts
    }

    /// Prepares [`Self::check_order`] for this statement.
    pub(super) fn note_sorts(&mut self, kind: &StatementKind) {
        if self.is_complete && orders(kind) {
            self.variable_sorts =
                self.variable_sorts(kind, self.sorts.get_or_init(|| self.infer_sorts()));
        }
    }

    pub(super) fn check_order(&mut self, left: &Term, right: &Term) -> Result<(), Refusal> {
        if !self.is_complete {
            return Ok(());
        }
        let (left_sort, right_sort) = (
            self.sort(left, &self.variable_sorts),
            self.sort(right, &self.variable_sorts),
        );
        let differ = |grounder: &str, how: &str| {
            format!(
                "{grounder} orders strings and compound terms {how}, so the comparison of `{left}` and `{right}` may come out differently"
            )
        };
        if !self.language.orders_by_spelling {
            let clash = |mask: Sort| {
                let (left, right) = (left_sort & mask, right_sort & mask);
                left != 0 && right != 0 && (left | right).count_ones() > 1
            };
            if clash(STRING | COMPOUNDS) || clash((STRING | COMPOUNDS) << INSIDE) {
                self.warn(differ(
                    "gringo 3",
                    "of different lengths the other way round",
                ));
            }
            return Ok(());
        }
        for (term, sort, other) in [
            (left, left_sort, right_sort),
            (right, right_sort, left_sort),
        ] {
            if let (Some(name), SYMBOL, NUMBER) = (symbol(term), sort, other) {
                return Err(undefined(name));
            }
        }
        let (both, can_meet) = (
            left_sort | right_sort,
            left_sort & !NUMBER != 0 && right_sort & !NUMBER != 0,
        );
        if can_meet && (both & COMPOUNDS != 0 || both & (STRING | SYMBOL) == STRING | SYMBOL) {
            self.warn(differ("lparse", "by their spelling, and gringo does not"));
        }
        Ok(())
    }
}
