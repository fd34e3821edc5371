//! Why a program has no answer: a minimal set of rules, and then a minimal set of their instances.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::base::{Base, Knot};
use super::blame::prohibition;
use super::case::{Case, NOTHING, Place, values};
use super::explanation::{Blamed, Conflict, Values};
use super::shrink::{Tester, shrink, test_alone};
use crate::augment::{Depth, statements};
use crate::ground::GroundError;
use crate::grounder::Cancel;
use crate::program::Literal;
use crate::source::{Atom, Signature, StatementKind};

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
        let left = Vec::from_iter(rules.iter().flat_map(|&number| &instances[number]));
        let groups = Vec::from_iter(left.iter().map(|instance| instance.1.clone()));
        let (kept, is_minimal) = match is_minimal {
            true => minimal(&base, &groups, cancel),
            false => return Ok(whole_rules(&rules)),
        };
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

    fn wholly(&self, places: impl Iterator<Item = Place>) -> Vec<Blamed> {
        let blamed = |place| Blamed {
            rule: self.rule(place),
            instances: None,
        };
        places.map(blamed).collect()
    }

    /// The rules behind a minimal set of knots.
    fn elsewhere(&self, base: &Base, cancel: Cancel<'_>) -> Conflict {
        let (knots, minimal) = shrink(base.knots.len(), cancel, |members, effort| {
            let knots = members.iter().map(|&member| &base.knots[member]);
            test_alone(base.part(knots, [].into_iter()), members, effort, cancel)
        });
        let predicate = |atom| base.program.names.get(atom).map(Signature::of);
        let (mut cyclic, mut clashing, mut has_edges) = (BTreeSet::new(), BTreeSet::new(), false);
        for knot in knots.into_iter().map(|member| &base.knots[member]) {
            match knot {
                Knot::Cycle(atoms) => cyclic.extend(atoms.iter().copied().filter_map(predicate)),
                Knot::Edges => has_edges = true,
                Knot::Constraint(index) => {
                    let literals = base.program.rules.get(*index as usize).body.literals;
                    let mut named = literals
                        .iter()
                        .filter_map(|it| predicate(it.atom()))
                        .peekable();
                    // Of two facts, the grounder leaves no trace.
                    match named.peek() {
                        Some(_) => clashing.extend(named),
                        None => clashing.extend(self.defined_in_both_signs()),
                    }
                }
            }
        }
        let clashes = |it: &Signature| clashing.contains(it) || clashing.contains(&it.opposite());
        let takes_part = |kind: &StatementKind| {
            let atoms = statements::body(kind)
                .into_iter()
                .flatten()
                .flat_map(statements::inner);
            let mut premises = atoms.filter_map(|it| it.atom()).flat_map(Atom::signatures);
            let defined = statements::defined(kind);
            let is_normal = statements::head(kind).is_some_and(statements::is_normal);
            defined.iter().any(clashes)
                || defined.iter().any(|it| cyclic.contains(it))
                    && (!is_normal || premises.any(|it| cyclic.contains(&it)))
                || has_edges && matches!(kind, StatementKind::Edge { .. })
        };
        let (facts, rules): (Vec<_>, Vec<_>) = (self.statements())
            .filter(|(_, statement)| takes_part(&statement.kind))
            .partition(|(_, statement)| matches!(statement.kind, StatementKind::Facts(_)));
        let files = &self.plain.source.files;
        let facts = facts
            .into_iter()
            .flat_map(|(place, run)| files[place.0].facts(run));

        Conflict {
            minimal,
            elsewhere: true,
            rules: self.wholly(rules.into_iter().map(|(place, _)| place)),
            facts: facts
                .filter(|fact| clashes(&Signature::of(fact)))
                .map(str::to_owned)
                .collect(),
            blocking_facts: Vec::new(),
        }
    }

    fn defined_in_both_signs(&self) -> Vec<Signature> {
        let all = self
            .statements()
            .flat_map(|(_, it)| statements::defined(&it.kind));
        let all = BTreeSet::from_iter(all);
        Vec::from_iter(
            all.iter()
                .filter(|it| all.contains(&it.opposite()))
                .cloned(),
        )
    }
}

fn minimal(base: &Base, groups: &[Vec<&[Literal]>], cancel: Cancel<'_>) -> (Vec<usize>, bool) {
    let mut tester = Tester::new(base, groups, cancel);
    shrink(groups.len(), cancel, |members, effort| {
        tester.test(members, effort)
    })
}
