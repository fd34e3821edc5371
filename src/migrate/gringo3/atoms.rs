//! Translates the declarations that pick atoms by a pattern: `#show`, `#hide` and `#external`.

use crate::migrate::items::{self, Item, constraint, normal_head};
use crate::migrate::scope::Scope;
use crate::migrate::terms::negative;
use crate::migrate::text::print;
use crate::migrate::{Refusal, Translator};
use crate::source::{
    Atom, BodyLiteral, Conditional, Element, Literal, Rule, Sign, StatementKind, Term,
};

fn as_term(atom: &Atom) -> Term {
    let term = Term::Function(atom.function.clone());
    if atom.negated { negative(term) } else { term }
}

fn body(literals: impl IntoIterator<Item = Literal>) -> Vec<BodyLiteral> {
    literals.into_iter().map(BodyLiteral::Literal).collect()
}

/// clasp leaves gringo 3's external atoms to the search.
const FREE: &str = "free";

impl Translator<'_> {
    /// The translated atom of each element, and its condition.
    fn patterns(&mut self, elements: &[Element]) -> Result<Vec<(Atom, Vec<Literal>)>, Refusal> {
        let mut patterns = Vec::new();
        for item in items::of_elements(elements) {
            let Conditional { literal, condition } = self.conditional(item)?;
            patterns.extend(literal.atom().map(|atom| (atom.clone(), condition)));
        }
        Ok(patterns)
    }

    fn hidden(&self, atom: &Atom) -> Literal {
        Literal::positive(Atom::new(
            format!("{}hidden", self.helper_prefix),
            vec![as_term(atom)],
        ))
    }

    /// For the predicates of which only some atoms are shown.
    pub(super) fn show_atoms(
        &mut self,
        elements: &[Element],
        shows: bool,
    ) -> Result<Vec<StatementKind>, Refusal> {
        let mut statements = Vec::new();
        for (atom, condition) in self.patterns(elements)? {
            let (signature, visibility) = (&atom.signatures()[0], &self.visibility);
            if !visibility.partial.contains(signature)
                || visibility.by_default(signature) == shows
                || !self.may_occur(signature)
            {
                continue;
            }
            let body = body(
                [Literal::positive(atom.clone())]
                    .into_iter()
                    .chain(condition),
            );
            statements.push(if shows {
                StatementKind::ShowTerm {
                    term: as_term(&atom),
                    body,
                }
            } else {
                StatementKind::Rule(Rule {
                    head: normal_head(self.hidden(&atom)),
                    body,
                })
            });
        }
        Ok(statements)
    }

    pub(in crate::migrate) fn all_but_hidden_atoms(&self) -> impl Iterator<Item = StatementKind> {
        let partial = self.visibility.partial.iter();
        partial
            .filter(|it| self.visibility.by_default(it) && self.may_occur(it))
            .map(|signature| {
                let atom = signature.pattern("X");
                let unhidden = Literal {
                    sign: Sign::Not,
                    ..self.hidden(&atom)
                };
                StatementKind::ShowTerm {
                    term: as_term(&atom),
                    body: body([Literal::positive(atom), unhidden]),
                }
            })
    }

    pub(super) fn external(
        &mut self,
        mut atom: Atom,
        mut body: Vec<BodyLiteral>,
        value: &str,
    ) -> StatementKind {
        // gringo 5.4 fails on round brackets in this atom, unless they follow a name.
        let may_have_brackets = |term: &Term| match term {
            Term::Function(_) => false,
            Term::Tuple(_) => true,
            _ => term
                .children()
                .iter()
                .any(|child| matches!(child, Term::Binary(..))),
        };
        let mut scope = Scope::new();
        for term in atom
            .function
            .arguments_mut()
            .filter(|term| items::contains(term, may_have_brackets))
        {
            *term = self.alias(term.clone(), &mut scope);
        }
        body.extend(scope.cases.concat().into_iter().map(BodyLiteral::Literal));
        StatementKind::External {
            atom,
            body,
            value: Some(Term::constant(value)),
        }
    }

    pub(super) fn externals(
        &mut self,
        elements: &[Element],
    ) -> Result<Vec<StatementKind>, Refusal> {
        let patterns = self.patterns(elements)?.into_iter();
        Ok(patterns
            .map(|(atom, condition)| self.external(atom, body(condition), FREE))
            .collect())
    }

    fn is_open(&self, literal: &Literal) -> bool {
        let open = &self.declared.open_predicates;
        !open.is_empty()
            && literal
                .atom()
                .is_some_and(|atom| atom.signatures().iter().any(|it| open.contains(it)))
    }

    pub(super) fn refuse_open<'a>(
        &self,
        mut literals: impl Iterator<Item = &'a Literal>,
    ) -> Result<(), Refusal> {
        literals.find(|literal| self.is_open(literal)).map_or(Ok(()), |literal| {
            Err(format!("`{literal}` is of an external predicate, which has no translation in this place; name its atoms, as in `#external p(X) : d(X).`"))
        })
    }

    /// After `#external p/1.` every atom of that predicate is external that a ground body has.
    pub(super) fn open_atoms(&mut self, rule: &Rule) -> Result<(), Refusal> {
        if self.declared.open_predicates.is_empty() {
            return Ok(());
        }
        let inside = || rule.body.iter().flat_map(items::of_body_literal);
        self.refuse_open(
            items::of_head(&rule.head)
                .into_iter()
                .flat_map(Item::literals),
        )?;
        self.refuse_open(inside().flat_map(|item| {
            item.literals()
                .skip(usize::from(item.literal.sign == Sign::Positive))
        }))?;
        let is_closed = |literal: &&BodyLiteral| {
            !items::of_body_literal(literal)
                .iter()
                .any(|item| self.is_open(item.literal))
        };
        let context: Vec<_> = rule.body.iter().filter(is_closed).cloned().collect();
        let open: Vec<_> = inside().filter(|item| self.is_open(item.literal)).collect();
        for item in open {
            let Conditional { literal, condition } = self.conditional(item)?;
            let context = self.simple_rule(&constraint(context.clone()))?.body;
            let body = [body(condition), context].concat();
            let external = literal
                .atom()
                .map(|atom| self.external(atom.clone(), body, FREE));
            self.helpers.extend(external.iter().map(print));
        }
        Ok(())
    }
}
