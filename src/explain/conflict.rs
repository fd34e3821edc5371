//! Why a program has no answer: a minimal set of rules, and then a minimal set of their instances.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::base::Base;
use super::blame::prohibition;
use super::case::{Case, NOTHING, Place, values};
use super::explanation::{Blamed, Conflict, Values};
use super::shrink::{Tester, shrink};
use crate::augment::Depth;
use crate::ground::GroundError;
use crate::grounder::Cancel;
use crate::program::Literal;
use crate::source::StatementKind;

/// A rule that can be blamed.
struct Suspect {
    place: Place,
    variables: Vec<String>,
}

/// The text of its witness, and the conjunctions that it forbids.
type Instance<'a> = (&'a str, Vec<&'a [Literal]>);

impl Case {
    /// The program must be known to have no answer. After `cancel` the result is true, but not minimal.
    pub fn conflict(&self, cancel: Cancel<'_>) -> Result<Conflict, GroundError> {
        let (suspects, changes) = self.suspects();
        let whole_rules = |numbers: &[usize]| Conflict {
            rules: self.wholly(numbers.iter().map(|&number| suspects[number].place)),
            ..Conflict::default()
        };
        let base = match self.ground_rewritten(changes, String::new(), Depth::Unhidden, cancel) {
            Err(GroundError::Cancelled) => {
                return Ok(whole_rules(&Vec::from_iter(0..suspects.len())));
            }
            ground => Base::of(ground?),
        };
        let instances = self.instances(&base, suspects.len());
        let groups = instances
            .iter()
            .map(|all| all.iter().flat_map(|it| &it.1).copied().collect());
        let (rules, is_minimal) = minimal(&base, &Vec::from_iter(groups), cancel);
        if rules.is_empty() {
            return Ok(self.elsewhere(&base, cancel));
        }
        if !is_minimal {
            return Ok(whole_rules(&rules));
        }
        let left = Vec::from_iter(rules.iter().flat_map(|&number| &instances[number]));
        let groups = Vec::from_iter(left.iter().map(|instance| instance.1.clone()));
        let (kept, is_minimal) = minimal(&base, &groups, cancel);
        if !is_minimal && kept.len() == left.len() {
            return Ok(whole_rules(&rules));
        }
        let mut blamed: BTreeMap<usize, Vec<Values>> = BTreeMap::new();
        for (number, terms) in kept.iter().filter_map(|&it| self.witnessed(left[it].0)) {
            let values = values(&suspects[number].variables, terms);
            blamed.entry(number).or_default().push(values);
        }
        blamed
            .values_mut()
            .for_each(|all| all.sort_by_cached_key(Values::order));
        let blamed = blamed
            .into_iter()
            .map(|(it, all)| (suspects[it].place, all));
        let blamed = Vec::from_iter(blamed);
        let (facts, blocking_facts) = match self.facts(&blamed, cancel) {
            Err(GroundError::Cancelled) => Default::default(),
            facts => facts?,
        };
        let rules = blamed.into_iter().map(|(place, instances)| Blamed {
            rule: self.rule(place),
            instances: Some(instances),
        });
        Ok(Conflict {
            minimal: is_minimal,
            elsewhere: false,
            rules: rules.collect(),
            facts,
            blocking_facts,
        })
    }

    /// With the rewrite in which each forbids nothing, and shows its violations. Costs and other directives go.
    fn suspects(&self) -> (Vec<Suspect>, Vec<(Place, String)>) {
        use StatementKind as Kind;
        let (mut suspects, mut changes) = (Vec::new(), Vec::new());
        for (place, statement) in self.statements() {
            if let Some(prohibition) = prohibition(&statement.kind) {
                let variables = self.variables(place, &prohibition.body);
                let witness = self.witness(suspects.len(), &variables, &prohibition.body);
                let rest = prohibition.rest.map(|rule| rule.to_string());
                changes.push((place, rest.unwrap_or_default() + &witness));
                suspects.push(Suspect { place, variables });
            } else if let Kind::Weak { .. }
            | Kind::Optimize { .. }
            | Kind::ShowTerm { .. }
            | Kind::Heuristic { .. } = statement.kind
            {
                changes.push((place, NOTHING.to_owned()));
            }
        }
        (suspects, changes)
    }

    /// Those of each suspect.
    fn instances<'a>(&self, base: &'a Base, suspects: usize) -> Vec<Vec<Instance<'a>>> {
        let (mut instances, mut places) = (vec![Vec::new(); suspects], FxHashMap::default());
        for output in base.program.outputs.iter() {
            if let Some((number, _)) = self.witnessed(output.text) {
                let own: &mut Vec<Instance<'_>> = &mut instances[number];
                let place = *places.entry(output.text).or_insert(own.len());
                own.extend((place == own.len()).then(|| (output.text, Vec::new())));
                own[place].1.push(output.condition);
            }
        }
        instances
    }

    pub(super) fn wholly(&self, places: impl Iterator<Item = Place>) -> Vec<Blamed> {
        let blamed = |place| Blamed {
            rule: self.rule(place),
            instances: None,
        };
        places.map(blamed).collect()
    }
}

fn minimal(base: &Base, groups: &[Vec<&[Literal]>], cancel: Cancel<'_>) -> (Vec<usize>, bool) {
    let mut tester = Tester::new(base, groups, cancel);
    shrink(groups.len(), cancel, |members, effort| {
        tester.test(members, effort)
    })
}
