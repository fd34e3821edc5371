//! What only gringo 3's language has, or means in a way of its own.
//!
//! Pools, `#domain` and the aggregates that gringo lacks are first resolved within the old language. What is left takes
//! the same way as lparse's statements.

mod aggregates;
mod atoms;
mod costs;
pub mod declared;
mod pools;
mod rules;

use super::items::{self, contains, element_terms};
use super::{Refusal, Translator};
use crate::source::load::Failure;
use crate::source::{Declaration, Keyword, Position, Source, StatementKind, Term};

/// The first statement that dors runs on no grounder.
pub fn refused(source: &Source) -> Option<Failure> {
    source.statements().find_map(|(file, statement)| {
        let is_call = |term: &Term| contains(term, |term| matches!(term, Term::Call(_)));
        let message = match &statement.kind {
            StatementKind::Program { .. } => "this part belongs to iclingo's incremental solving, and dors grounds and solves one step only",
            StatementKind::Script { .. } => "dors does not run gringo 3's Lua scripts; move this one to `#script (lua)` in gringo's language",
            kind if items::terms(kind).into_iter().any(is_call) => "this calls a function of a Lua script, and dors does not run gringo 3's",
            _ => return None,
        };
        let position = Position { file, offset: statement.span.start };
        Some(Failure { position, message: message.to_owned() })
    })
}

impl Translator<'_> {
    pub(super) fn gringo3_statement(
        &mut self,
        kind: &StatementKind,
    ) -> Result<Vec<StatementKind>, Refusal> {
        let (keyword, elements) = match kind {
            StatementKind::Rule(rule) => return self.gringo3_rule(rule),
            StatementKind::Const { name, value, .. } => return self.constant_or_macro(name, value),
            StatementKind::Declaration(Declaration::List(keyword, elements)) => {
                (*keyword, elements)
            }
            _ => return Ok(self.show(kind)),
        };
        if keyword == Keyword::Domain {
            let literals =
                items::of_elements(elements).flat_map(|item| items::unpool(item.literal));
            self.declared.domains.extend(literals);
            return Ok(Vec::new());
        }
        let mut elements = self.simple_elements(elements, true);
        for element in &mut elements {
            let mut domains = self.declared.domains_of(element_terms(element));
            domains.retain(|domain| !element.condition.contains(domain));
            element.condition.extend(domains);
        }
        match keyword {
            Keyword::Optimize { maximize, weighted } => {
                self.gringo3_costs(&elements, maximize, weighted)
            }
            Keyword::External => self.externals(&elements),
            Keyword::Compute => {
                if elements
                    .iter()
                    .flat_map(element_terms)
                    .any(|term| !term.variables().is_empty())
                {
                    self.warn("gringo 3 computes only one instance of a literal with variables or a range; the translation demands all".to_owned());
                }
                self.compute(&elements)
            }
            _ => Ok([
                self.show(kind),
                self.show_atoms(&elements, keyword == Keyword::Show)?,
            ]
            .concat()),
        }
    }

    fn constant_or_macro(
        &mut self,
        name: &str,
        written: &Term,
    ) -> Result<Vec<StatementKind>, Refusal> {
        let value = self.expanded(written);
        if contains(&value, |term| {
            matches!(term, Term::Variable(_) | Term::Anonymous)
        }) {
            return Err(
                "a constant whose value has a variable has no translation to gringo's language"
                    .to_owned(),
            );
        }
        if self.declared.macros.contains_key(name) {
            return Ok(Vec::new());
        }
        if !contains(&value, |term| pools::is_pool(term) || pools::is_range(term)) {
            return self.constant(name, &value);
        }
        if !self.constants.has_value(name) {
            self.declared.macros.insert(name.to_owned(), value);
        }
        Ok(Vec::new())
    }
}
