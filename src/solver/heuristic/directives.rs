//! `#heuristic` statements. For each atom and modifier, the one of highest priority whose condition holds is in force.

use crate::program::graph::Lists;
use crate::solver::lit::{Key, Table, Var};
use crate::solver::problem::{Directive, Effect};
use crate::solver::trail::Assignment;

/// What is in force for one atom or variable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Setting {
    pub level: i16,
    pub sign: Option<bool>,
    pub factor: Option<i16>,
    pub init: i16,
}

impl Setting {
    fn of_atom(directives: &[Directive], assignment: &Assignment) -> Self {
        let mut setting = Self::default();
        for directive in directives
            .iter()
            .filter(|d| assignment.is_true(d.condition))
        {
            match directive.effect {
                Effect::Level(level) => setting.level = level,
                Effect::Sign(sign) => setting.sign = sign,
                Effect::Factor(factor) => setting.factor = Some(factor),
                Effect::Init(init) => setting.init = init,
            }
        }
        setting
    }

    /// Of two equivalent atoms, the one that would be decided first settles both.
    fn merge(self, other: Self) -> Self {
        let rank = |setting: &Self| {
            (
                setting.level,
                setting.init,
                setting.factor.unwrap_or(1),
                setting.sign.is_some(),
            )
        };
        std::cmp::max_by_key(other, self, rank)
    }
}

#[derive(Debug)]
pub struct Directives {
    /// By atom, then by rising priority.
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
        sorted.sort_by_key(|directive| (directive.atom, directive.priority));
        (!sorted.is_empty()).then(|| Self {
            by_var: Lists::build(var_count, |emit| {
                sorted.iter().for_each(|&d| emit(d.target.var().index(), d));
            }),
            by_condition: Lists::build(2 * var_count, |emit| {
                sorted
                    .iter()
                    .for_each(|d| emit(d.condition.index(), d.target.var()));
            }),
            settings: Table::new(var_count, Setting::default()),
            applied: Vec::new(),
            head: 0,
        })
    }

    pub fn setting(&self, var: Var) -> Setting {
        self.settings.get(var.index()).copied().unwrap_or_default()
    }

    /// The variables that are decided before all others under `assignment`, with the values that they are given.
    pub fn leading(directives: &[Directive], assignment: &Assignment) -> Vec<(Var, Option<bool>)> {
        let mut leading = Vec::new();
        if let Some(mut all) = Self::new(directives, assignment.var_count()) {
            all.update(assignment, |var, _, setting| {
                leading.extend((setting.level > 0).then_some((var, setting.sign)))
            });
        }
        leading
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
            let atoms = self
                .by_var
                .get(var.index())
                .chunk_by(|a, b| a.atom == b.atom);
            let settings = atoms.map(|directives| Setting::of_atom(directives, assignment));
            let setting = settings.reduce(Setting::merge).unwrap_or_default();
            let old = std::mem::replace(&mut self.settings[var], setting);
            if old != setting {
                changed(var, old, setting);
            }
        };
        while let Some((_, var)) = self.applied.pop_if(|&mut (at, _)| at >= self.head) {
            refresh(var);
        }
        for (position, lit) in assignment.trail().iter().enumerate().skip(self.head) {
            for &var in self.by_condition.find(lit.index()) {
                self.applied.push((position, var));
                refresh(var);
            }
        }
        self.head = assignment.trail().len();
    }
}
