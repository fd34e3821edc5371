//! Translates `#minimize` and `#maximize`, with gringo 3's costs.
//!
//! gringo 3 has no negative costs: it charges for a gain that is missed. That is gringo's cost and a constant, the sum
//! of all gains that grounding leaves possible. Only an `#external` can list those without asking whether they hold.

use rustc_hash::FxHashMap;

use crate::migrate::elements::Member;
use crate::migrate::scope::Scope;
use crate::migrate::terms::negative;
use crate::migrate::text::print;
use crate::migrate::{Refusal, Translator, items};
use crate::source::{
    AggregateFunction, Atom, BodyLiteral, Cost, Element, Function, Literal, Relation,
    StatementKind, Term,
};

impl Translator<'_> {
    pub(super) fn gringo3_costs(
        &mut self,
        elements: &[Element],
        maximize: bool,
        weighted: bool,
    ) -> Result<Vec<StatementKind>, Refusal> {
        self.levels += 1;
        // gringo's tuples form one set over all statements, so each starts with a number of its own.
        let mut numbers = FxHashMap::default();
        let mut costs = Vec::new();
        for (item, element) in items::of_elements(elements).zip(elements) {
            self.refuse_open(item.literals())?;
            let level = match element.terms.get(1) {
                Some(level) => self.operand(level, &mut Scope::new())?,
                None => Term::Number(self.levels),
            };
            for member in self.members(item, Some(AggregateFunction::Sum))? {
                let mut next = || {
                    self.declared.tuples += 1;
                    self.declared.tuples
                };
                let terms = match member.literal.atom().filter(|_| !weighted) {
                    Some(atom) => {
                        let number = *numbers
                            .entry((member.literal.sign, atom.signatures()))
                            .or_insert_with(next);
                        [Term::Number(number as i64)]
                            .iter()
                            .chain(atom.function.arguments())
                            .cloned()
                            .collect()
                    }
                    None => member.tuple(Some(next()), true),
                };
                self.offset(&member, maximize, &level, &terms);
                let cost = Cost {
                    weight: member.weight.clone(),
                    priority: Some(level.clone()),
                    terms,
                };
                costs.push((cost, member.joined()));
            }
        }
        Ok(vec![StatementKind::Optimize {
            maximize,
            elements: costs,
        }])
    }

    fn offset(&mut self, member: &Member, maximize: bool, level: &Term, tuple: &[Term]) {
        if member.is_negative == Some(maximize) {
            return;
        }
        let gain = if maximize {
            member.weight.clone()
        } else {
            negative(member.weight.clone())
        };
        let test = Literal::comparison(gain.clone(), Relation::Greater, Term::Number(0));
        let literals = [&member.literal].into_iter().chain(&member.condition);
        let body = literals
            .chain(member.is_negative.is_none().then_some(&test))
            .cloned();
        let name = self.declared.offsets.clone().unwrap_or_else(|| {
            let name = self.helper("offset");
            self.helpers
                .push(format!("#minimize {{ W@L,0,T : {name}(W,L,T) }}."));
            name
        });
        let tuple = Term::Function(Function::new("t", tuple.to_vec()));
        let atom = Atom::new(&name, vec![gain, level.clone(), tuple]);
        let external = self.external(atom, body.map(BodyLiteral::Literal).collect(), "true");
        self.helpers.push(print(&external));
        self.declared.offsets = Some(name);
    }
}
