//! Staying near an earlier answer: its changes become the highest level of costs, or are capped by a constraint.

use std::collections::{BTreeMap, BTreeSet};

use crate::policy::{Guide, Predicate, Start};
use crate::program::{Body, HeadKind, Literal, Minimize, Program, Term, Weight};
use crate::solver::{OptMode, Options, Outcome};

#[derive(Clone, Debug)]
pub struct Near {
    pub earlier: Start,
    /// Without it, the changes are minimised.
    pub max_changes: Option<u64>,
}

/// How what an answer shows differs from the earlier one. Both lists are sorted.
#[derive(Clone, Debug, Default)]
pub struct Changes {
    pub removed: Vec<String>,
    pub added: Vec<String>,
}

impl Changes {
    pub fn count(&self) -> usize {
        self.removed.len() + self.added.len()
    }
}

impl Near {
    /// Extends a whole program, which is then searched under [`opt_mode`](Self::opt_mode).
    pub fn impose(&self, program: &mut Program, options: &Options) -> Result<(), &'static str> {
        let is_bounded = !options.cost_bound.is_empty() || !options.opt_stop.is_empty();
        if is_bounded && self.max_changes.is_none() {
            return Err(
                "a bound on the costs needs a cap on the changes, which otherwise come before all costs",
            );
        }
        let terms = self.terms(program);
        if let Some(most) = self.max_changes {
            let (literals, weights): (Vec<_>, Vec<_>) = terms.into_iter().unzip();
            let too_many = Weight::try_from(most.saturating_add(1)).unwrap_or(Weight::MAX);
            let body = Body::sum(too_many, &literals, &weights);
            program.rules.push(HeadKind::Disjunction, &[], body);
        } else {
            if options.opt_mode == OptMode::Ignore {
                program.minimize.clear();
            }
            // The program may use the highest priority there is, so its levels are numbered anew.
            let levels = BTreeSet::from_iter(program.minimize.iter().map(|it| it.priority));
            let levels = Vec::from_iter(levels);
            for statement in &mut program.minimize {
                statement.priority = levels.partition_point(|&it| it < statement.priority) as i32;
            }
            let priority = levels.len() as i32;
            program.minimize.push(Minimize { priority, terms });
        }
        Ok(())
    }

    /// To ignore the program's costs is not to ignore the changes.
    pub fn opt_mode(&self, asked: OptMode) -> OptMode {
        match (asked, self.max_changes) {
            (OptMode::Ignore, None) => OptMode::Opt,
            _ => asked,
        }
    }

    /// A sum that counts the changes.
    fn terms(&self, program: &mut Program) -> Vec<(Literal, Weight)> {
        let outputs = std::mem::take(&mut program.outputs);
        let mut conditions = BTreeMap::<_, Vec<_>>::new();
        for output in outputs.iter() {
            (conditions.entry(output.text).or_default()).push(output.condition);
        }
        let gone = self.earlier.atoms().iter();
        let gone = gone.filter(|text| !conditions.contains_key(text.as_str()));
        let mut terms = vec![(any_of(&[&[]], program), gone.count() as Weight)];
        for (text, conditions) in conditions {
            let is_shown = any_of(&conditions, program);
            let was_shown = self.earlier.atoms().contains(text);
            terms.push((if was_shown { !is_shown } else { is_shown }, 1));
        }
        program.outputs = outputs;
        terms
    }

    fn foreign_atom(&self, program: &Program) -> Option<&String> {
        let predicate = |text| Predicate::of(&Term::split(text));
        let shown = BTreeSet::from_iter(program.outputs.iter().map(|it| predicate(it.text)));
        let mut atoms = self.earlier.atoms().iter();
        atoms.find(|text| text.starts_with(char::is_lowercase) && !shown.contains(&predicate(text)))
    }

    /// Lets the search begin at the earlier answer. Atoms that are gone are expected, so only a foreign predicate warns.
    pub fn guide(&self, guide: &mut Guide, program: &Program) {
        let warnings = guide.warnings.len();
        guide.start_from(&self.earlier, program);
        guide.warnings.truncate(warnings);
        guide.warnings.extend(self.foreign_atom(program).map(|atom| {
            format!("the program shows no atom like {atom}, so all such atoms of the earlier answer count as removed")
        }));
    }

    pub fn changes<'a>(&self, shown: impl Iterator<Item = &'a str>) -> Changes {
        let earlier = BTreeSet::from_iter(self.earlier.atoms().iter().map(String::as_str));
        let shown = BTreeSet::from_iter(shown);
        let lacking = |one: &BTreeSet<&str>, other: &BTreeSet<&str>| {
            Vec::from_iter(one.difference(other).map(|&text| text.to_owned()))
        };
        Changes {
            removed: lacking(&earlier, &shown),
            added: lacking(&shown, &earlier),
        }
    }

    /// The program's own levels of an answer's `costs`.
    pub fn own_costs<'a>(&self, costs: &'a [i64]) -> &'a [i64] {
        let added = usize::from(self.max_changes.is_none());
        costs.get(added..).unwrap_or_default()
    }

    /// What a `lower` bound says of the program's own costs: nothing, until the `best` answer has the fewest changes.
    pub fn own_bound<'a>(&self, lower: &'a [i64], best: &[i64]) -> &'a [i64] {
        match self.max_changes.is_some() || lower.first() == best.first() {
            true => self.own_costs(lower),
            false => &[],
        }
    }

    /// The level of `costs`, or of a bound, that counts the changes. There is none under a cap.
    pub fn minimised_changes(&self, costs: &[i64]) -> Option<i64> {
        costs
            .first()
            .copied()
            .filter(|_| self.max_changes.is_none())
    }

    /// Leaves the program's own costs and bound.
    pub fn restore(&self, outcome: &mut Outcome) {
        outcome.lower_bound = self.own_bound(&outcome.lower_bound, &outcome.costs).into();
        outcome.costs = self.own_costs(&outcome.costs).into();
    }
}

/// A literal that holds when one of the conditions does.
fn any_of(conditions: &[&[Literal]], program: &mut Program) -> Literal {
    if let [&[literal]] = *conditions {
        return literal;
    }
    let atom = program.new_atom();
    for condition in conditions {
        let body = Body::conjunction(condition);
        program.rules.push(HeadKind::Disjunction, &[atom], body);
    }
    atom.positive()
}
