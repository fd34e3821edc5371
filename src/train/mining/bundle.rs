//! The streamliners of one run of the learner.

use serde::{Deserialize, Serialize};

use super::constraint::Constraint;
use super::relations::Relations;
use crate::program::{Body, External, ExternalValue, Guard, HeadKind, Program};

/// A mined constraint is left out of a program that it would make so many times larger.
const MOST_GROWTH: usize = 4;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Member {
    /// The name of a guard that the program has.
    Grounded(String),
    Mined(Constraint),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Bundle {
    /// Most trusted first.
    pub members: Vec<Member>,
    /// Whether the mined ones have no guards, so that the search cannot give them up.
    pub is_hard: bool,
}

impl Bundle {
    /// Leaves `program` with the members as its only streamliners.
    pub fn apply<'a>(&self, program: &mut Program, relations: impl Fn() -> &'a Relations) {
        let (grounded, most) = (
            std::mem::take(&mut program.guards),
            MOST_GROWTH * program.rules.size() + 1000,
        );
        for member in &self.members {
            match member {
                Member::Grounded(name) => program
                    .guards
                    .extend(grounded.iter().filter(|it| it.name == *name).cloned()),
                Member::Mined(constraint) => {
                    let rules = constraint
                        .instances(relations(), most, &mut 0)
                        .unwrap_or_default();
                    if self.is_hard {
                        program.rules.append(rules);
                        continue;
                    }
                    let (atom, name) = (program.new_atom(), constraint.to_string());
                    program.guards.push(Guard { atom, name });
                    program.externals.push(External {
                        atom,
                        value: ExternalValue::False,
                    });
                    for rule in rules.iter() {
                        let mut literals = vec![atom.positive()];
                        if rule.body.bound.is_some() {
                            let sum = program.new_atom();
                            program.rules.push(HeadKind::Disjunction, &[sum], rule.body);
                            literals.push(sum.positive());
                        } else {
                            literals.extend(rule.body.literals);
                        }
                        program.rules.push(
                            HeadKind::Disjunction,
                            &[],
                            Body::conjunction(&literals),
                        );
                    }
                }
            }
        }
    }
}
