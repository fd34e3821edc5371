//! `#heuristic` statements. For each variable and modifier, the one of highest priority whose condition holds is in force.

use super::core::Assignment;
use super::lit::{Key, Lit, Table, Var};
use crate::program::graph::Lists;
use crate::program::{Heuristic, Modifier};

#[derive(Clone, Copy, Debug)]
enum Effect {
    Level(i16),
    Sign(Option<bool>),
    Factor(i16),
    Init(i16),
}

#[derive(Clone, Copy, Debug)]
pub struct Directive {
    var: Var,
    condition: Lit,
    priority: u32,
    effect: Effect,
}

impl Directive {
    /// `target` is the literal of the statement's atom.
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
        let priority = heuristic.priority;
        effects.into_iter().flatten().map(move |effect| Self {
            var: target.var(),
            condition,
            priority,
            effect,
        })
    }
}

/// What is in force for one variable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Setting {
    pub level: i16,
    pub sign: Option<bool>,
    pub factor: Option<i16>,
    pub init: i16,
}

#[derive(Debug)]
pub struct Directives {
    /// By rising priority.
    by_var: Lists<Directive>,
    by_condition: Lists<Var>,
    settings: Table<Var, Setting>,
    /// The variables whose conditions came true, each after that position on the trail.
    applied: Vec<(usize, Var)>,
    head: usize,
}

impl Directives {
    /// `None` if there is nothing to follow.
    pub fn new(directives: &[Directive], var_count: usize) -> Option<Self> {
        let mut sorted = directives.to_vec();
        sorted.sort_by_key(|directive| directive.priority);
        (!sorted.is_empty()).then(|| Self {
            by_var: Lists::build(var_count, |emit| {
                sorted.iter().for_each(|&d| emit(d.var.index(), d));
            }),
            by_condition: Lists::build(2 * var_count, |emit| {
                sorted.iter().for_each(|d| emit(d.condition.index(), d.var));
            }),
            settings: Table::new(var_count, Setting::default()),
            applied: Vec::new(),
            head: 0,
        })
    }

    pub fn setting(&self, var: Var) -> Setting {
        self.settings[var]
    }

    pub fn backtrack(&mut self, assignment: &Assignment) {
        self.head = self.head.min(assignment.trail().len());
    }

    /// Catches up with the assignment. `changed` hears a variable's old setting and its new one.
    pub fn update(
        &mut self,
        assignment: &Assignment,
        mut changed: impl FnMut(Var, Setting, Setting),
    ) {
        let mut refresh = |var: Var| {
            let mut setting = Setting::default();
            let directives = self.by_var.get(var.index()).iter();
            for directive in directives.filter(|d| assignment.is_true(d.condition)) {
                match directive.effect {
                    Effect::Level(level) => setting.level = level,
                    Effect::Sign(sign) => setting.sign = sign,
                    Effect::Factor(factor) => setting.factor = Some(factor),
                    Effect::Init(init) => setting.init = init,
                }
            }
            let old = std::mem::replace(&mut self.settings[var], setting);
            if old != setting {
                changed(var, old, setting);
            }
        };
        while let Some((_, var)) = self.applied.pop_if(|&mut (at, _)| at >= self.head) {
            refresh(var);
        }
        for (position, lit) in assignment.trail().iter().enumerate().skip(self.head) {
            for &var in self.by_condition.get(lit.index()) {
                self.applied.push((position, var));
                refresh(var);
            }
        }
        self.head = assignment.trail().len();
    }
}
