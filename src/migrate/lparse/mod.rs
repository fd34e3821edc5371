//! What only lparse's language has, or means in a way of its own.

mod costs;
pub mod options;
mod quirks;
mod rules;
pub mod weight_tables;
mod weights;

use super::{Refusal, Translator, c_function};
use crate::source::{Declaration, Keyword, StatementKind};

impl Translator<'_> {
    pub(super) fn lparse_statement(
        &mut self,
        kind: &StatementKind,
    ) -> Result<Vec<StatementKind>, Refusal> {
        match kind {
            StatementKind::Rule(rule) => self.lparse_rule(rule),
            StatementKind::Const { name, value, .. } => self.constant(name, value),
            StatementKind::Declaration(Declaration::Function(name)) => Err(c_function(name)),
            StatementKind::Declaration(Declaration::List(Keyword::Compute, elements)) => {
                self.compute(elements)
            }
            StatementKind::Declaration(Declaration::List(
                Keyword::Optimize { maximize, weighted },
                elements,
            )) => Ok(vec![self.lparse_costs(elements, *maximize, *weighted)?]),
            _ => Ok(self.show(kind)),
        }
    }
}
