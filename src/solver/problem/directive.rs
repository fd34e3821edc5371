//! A `#heuristic` statement, as its effects on a variable.

use crate::program::{Atom, Heuristic, Modifier};
use crate::solver::lit::Lit;

#[derive(Clone, Copy, Debug)]
pub enum Effect {
    Level(i16),
    Sign(Option<bool>),
    Factor(i16),
    Init(i16),
}

#[derive(Clone, Copy, Debug)]
pub struct Directive {
    /// `None` if it comes from a default for a class of atoms.
    pub atom: Option<Atom>,
    /// The atom's literal, which equivalent atoms share.
    pub target: Lit,
    pub condition: Lit,
    pub priority: u32,
    pub effect: Effect,
}

impl Directive {
    pub fn expand(
        heuristic: &Heuristic,
        target: Lit,
        condition: Lit,
    ) -> impl Iterator<Item = Self> + use<> {
        let bias = heuristic.bias.clamp(i16::MIN.into(), i16::MAX.into()) as i16;
        let sign = |value: bool| Some(value == target.is_positive());
        let effects = match heuristic.modifier {
            Modifier::Level => [Some(Effect::Level(bias)), None],
            Modifier::Sign => [
                Some(Effect::Sign(sign(bias > 0).filter(|_| bias != 0))),
                None,
            ],
            Modifier::Factor => [Some(Effect::Factor(bias)), None],
            Modifier::Init => [Some(Effect::Init(bias)), None],
            Modifier::True => [Effect::Level(bias), Effect::Sign(sign(true))].map(Some),
            Modifier::False => [Effect::Level(bias), Effect::Sign(sign(false))].map(Some),
        };
        let (atom, priority) = (Some(heuristic.atom), heuristic.priority);
        effects.into_iter().flatten().map(move |effect| Self {
            atom,
            target,
            condition,
            priority,
            effect,
        })
    }
}
