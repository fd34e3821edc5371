//! Translates `minimize` and `maximize`.

use crate::migrate::elements::Member;
use crate::migrate::terms::negative;
use crate::migrate::{Refusal, Translator};
use crate::source::{AggregateFunction, Cost, Element, Sign, StatementKind, Term};

impl Translator<'_> {
    /// The costs are lparse's too: it maximises by minimising the opposite literals. A later statement ranks higher.
    pub(in crate::migrate) fn lparse_costs(
        &mut self,
        elements: &[Element],
        maximize: bool,
        weighted: bool,
    ) -> Result<StatementKind, Refusal> {
        let priority = (self.levels > 0).then_some(Term::Number(self.levels));
        self.levels += 1;
        let mut members = Vec::new();
        for whole in self.all_members(elements, weighted.then_some(AggregateFunction::Sum))? {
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
