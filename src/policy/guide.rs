//! A policy bound to the atoms of one program.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::counts::OccurrenceCounts;
use super::{AtomAdvice, Choice, Direction, Policy, PredicateAdvice, Settings, Start, rule_of};
use crate::program::{Atom, Literal, Program, Term};
use crate::solver::{self, Advisor, Insistence, Options, Preference, Tuning};

/// The work that the repair of an earlier answer has to itself: about half a second.
const REPAIR_WORK: u64 = 25_000_000;

/// The advice of a policy for one search.
#[derive(Clone, Debug)]
pub struct Guide {
    settings: Settings,
    pub(super) counts: OccurrenceCounts,
    preferences: Vec<Preference>,
    /// What does not fit between the policy and the program.
    pub warnings: Vec<String>,
}

/// What the policy says of one name.
#[derive(Default)]
struct Entry<'a> {
    levels: Vec<(&'a Choice, &'a [(u32, u32)])>,
    advice: Option<AtomAdvice>,
}

/// A priority and a place along an argument. Higher is decided earlier.
type Precedence = (u32, Option<i64>);

impl Policy {
    /// What the search of `program` starts from, before the user's flags.
    pub fn solver_options(&self, program: &Program) -> Options {
        let usual = Options {
            engine: self.settings.engine,
            ..Options::default()
        };
        // The schedule gives less time to advice that does not pay, but bad options would slow the whole search.
        if self.is_for_another_problem(program) {
            return usual;
        }
        let set = self
            .options
            .iter()
            .rfind(|set| set.fits(program.subclass.as_deref(), program.rules.len()));
        Options {
            style: self.settings.style,
            tuning: set.and_then(|set| set.tuning().ok()).unwrap_or_default(),
            neighbourhoods: self.neighbourhoods.clone(),
            ..usual
        }
    }

    fn is_for_another_problem(&self, program: &Program) -> bool {
        let encodings = self.encoding.as_ref().zip(program.encoding.as_ref());
        encodings.is_some_and(|(known, record)| known.is_unrelated_to(record))
    }

    /// Takes one pass over the program's names.
    pub fn guide(&self, program: &Program) -> Guide {
        let label = program.subclass.as_deref().unwrap_or_default();
        let mut entries: FxHashMap<&str, Entry<'_>> = FxHashMap::default();
        entries.reserve(self.atoms_for(label).len());
        for (choice, levels) in self.levels_for(label) {
            entries
                .entry(choice.name())
                .or_default()
                .levels
                .push((choice, levels));
        }
        for (name, advice) in self.atoms_for(label) {
            entries.entry(name).or_default().advice = Some(*advice);
        }
        let (mut occurrences, mut advised, mut found) = (Vec::new(), Vec::new(), 0);
        let mut predicates_apply = false;
        let advises = self.gives_advice();
        for (atom, name) in program.names.iter().take_while(|_| advises) {
            let entry = entries.get(name);
            found += usize::from(entry.is_some());
            for &(choice, levels) in entry.iter().flat_map(|entry| &entry.levels) {
                let literal = Literal::new(atom, choice.value());
                occurrences.extend(levels.iter().map(|&(level, count)| (level, literal, count)));
            }
            if let Some(advice) = entry.and_then(|entry| entry.advice) {
                advised.push((atom, advice.sign, (advice.priority, None)));
            } else if let Some(advice) = self.rule_advice(name) {
                predicates_apply = true;
                advised.push((atom, advice.sign, (advice.priority, None)));
            } else if let Some((advice, term)) = self.predicate_advice(name) {
                predicates_apply = true;
                advised.push((atom, advice.sign, (advice.priority, place(advice, &term))));
            }
        }
        let mut warnings = self.mismatches(program);
        if 2 * found < entries.len() && !predicates_apply {
            let hint = match program.encoding {
                Some(_) => "dors-policy check lists the others",
                None => "ground it with dors-ground, which names all atoms",
            };
            warnings.push(format!(
                "only {found} of the policy's {} names occur in this program; {hint}",
                entries.len()
            ));
        } else if entries.is_empty() && self.advises_by_name() && !predicates_apply {
            warnings.push("none of the policy's predicates occurs in this program".to_owned());
        }
        Guide {
            settings: self.settings,
            counts: OccurrenceCounts::new(self.settings.delta, occurrences),
            preferences: ranked(&advised),
            warnings,
        }
    }

    fn rule_advice(&self, name: &str) -> Option<&AtomAdvice> {
        self.rules.first_key_value()?;
        self.rules.get(rule_of(name)?)
    }

    fn predicate_advice<'a>(&self, name: &'a str) -> Option<(PredicateAdvice, Term<'a>)> {
        let mut candidates = self
            .predicates
            .iter()
            .filter(|(predicate, _)| name.starts_with(&predicate.name))
            .peekable();
        candidates.peek()?;
        let term = Term::split(name);
        let (_, advice) = candidates.find(|(predicate, _)| {
            predicate.name == term.name && predicate.arity == term.arguments.len()
        })?;
        Some((*advice, term))
    }

    /// Warnings of the options and the kinds of neighbourhood that this release lacks.
    pub fn unknown_names(&self) -> Vec<String> {
        let options = BTreeSet::from_iter(self.options.iter().flat_map(|set| set.values.keys()));
        let options = options.into_iter().filter(|name| !Tuning::has(name));
        let kinds = (self.neighbourhoods.keys()).filter(|name| !solver::is_neighbourhood(name));
        let options = options.map(|name| ("option", name));
        let unknown = options.chain(kinds.map(|name| ("kind of neighbourhood", name)));
        let warning = |(what, name)| {
            format!("this release of dors has no {what} `{name}`; the rest of the policy is used")
        };
        unknown.map(warning).collect()
    }

    /// Those, and warnings of another encoding and of an unseen subclass.
    pub fn mismatches(&self, program: &Program) -> Vec<String> {
        let mut warnings = self.unknown_names();
        warnings.extend(self.lack_of_streamliners(program));
        let encodings = self.encoding.as_ref().zip(program.encoding.as_ref());
        if let Some(difference) = encodings.and_then(|(known, record)| known.difference(record)) {
            let effect = match self.is_for_another_problem(program) && !self.options.is_empty() {
                true => "; its options are not used",
                false => "",
            };
            warnings.push(format!(
                "the policy was learned on a different encoding ({difference}){effect}"
            ));
        }
        let label = program.subclass.as_deref().unwrap_or_default();
        if self.gives_advice()
            && !self.subclasses.is_empty()
            && !self.subclasses.contains_key(label)
        {
            let unseen = match label {
                "" => "an instance without a subclass".to_owned(),
                label => format!("the subclass `{label}`"),
            };
            let general = !self.pooled.is_empty() || self.advises_by_name();
            let effect = if general {
                "its general advice is used"
            } else {
                "it gives no advice here"
            };
            warnings.push(format!("the policy has not seen {unseen}; {effect}"));
        }
        warnings
    }
}

fn place(advice: PredicateAdvice, term: &Term<'_>) -> Option<i64> {
    let order = advice.order?;
    let value: i32 = term
        .arguments
        .get(order.argument.checked_sub(1)?)?
        .parse()
        .ok()?;
    Some(match order.direction {
        Direction::Ascending => -i64::from(value),
        Direction::Descending => i64::from(value),
    })
}

/// Numbers the distinct precedences from 1; 0 stays "no advice on the order".
fn ranked(advised: &[(Atom, Option<bool>, Precedence)]) -> Vec<Preference> {
    let mut distinct: Vec<_> = advised
        .iter()
        .map(|&(.., precedence)| precedence)
        .chain([(0, None)])
        .collect();
    distinct.sort_unstable();
    distinct.dedup();
    let preferences = advised.iter().map(|&(atom, sign, precedence)| {
        let priority = distinct.partition_point(|lower| *lower < precedence) as u32;
        Preference {
            atom,
            sign,
            priority,
        }
    });
    preferences
        .filter(|preference| preference.sign.is_some() || preference.priority > 0)
        .collect()
}

impl Guide {
    /// Decides the atoms of an earlier answer before all else, the true ones first.
    pub fn start_from(&mut self, start: &Start, program: &Program) {
        let (literals, missing) = start.literals(program);
        if missing > 0 {
            let all = start.len();
            self.warnings.push(format!("{missing} of the {all} atoms to start from do not occur in this program, and are passed over"));
        }
        let above = self
            .preferences
            .iter()
            .map(|it| it.priority)
            .max()
            .unwrap_or(0)
            + 1;
        self.preferences
            .extend(literals.into_iter().map(|(literal, holds)| Preference {
                atom: literal.atom(),
                sign: Some(literal.is_positive() == holds),
                priority: above + u32::from(holds),
            }));
        self.counts = OccurrenceCounts::new(self.settings.delta, Vec::new());
        (self.settings.insistence, self.settings.hedged) = (Insistence::Firm, true);
        self.settings.lead = self.settings.lead.max(Some(REPAIR_WORK));
    }

    /// `None` if there is no advice for this program, so that the search is exactly the one without a policy.
    pub fn into_advisor(self) -> Option<Box<dyn Advisor>> {
        if self.counts.is_empty() && self.preferences.is_empty() {
            None
        } else {
            Some(Box::new(self))
        }
    }
}

impl Advisor for Guide {
    fn choose_literal(
        &mut self,
        level: usize,
        undecided: &dyn Fn(Literal) -> bool,
        random: &mut fastrand::Rng,
    ) -> Option<Literal> {
        self.counts.choose_literal(level, undecided, random)
    }

    fn note_choice(&mut self, literal: Literal) {
        self.counts.mark_tried(literal);
    }

    fn preferences(&self) -> &[Preference] {
        &self.preferences
    }

    fn insistence(&self) -> Insistence {
        self.settings.insistence
    }

    fn hedged(&self) -> bool {
        self.settings.hedged
    }

    fn lead(&self) -> u64 {
        self.settings.lead.unwrap_or(0)
    }
}

#[cfg(test)]
mod tests {
    use super::super::{OptionSet, Order, Predicate};
    use super::*;
    use crate::program::EncodingRecord;
    use crate::solver::Style;

    #[test]
    fn options_outlast_an_edit_of_the_encoding_but_not_a_change_of_problem() {
        let record = |rules: &str, outline: &str| EncodingRecord {
            dialect: "gringo".to_owned(),
            rules: rules.split(' ').map(str::to_owned).collect(),
            outline: outline.split(' ').map(str::to_owned).collect(),
        };
        let mut policy = Policy {
            encoding: Some((&record("1 2 3", "at/2 go/1 free/1")).into()),
            options: vec![OptionSet {
                values: [("lns-share".to_owned(), 7.0)].into(),
                ..OptionSet::default()
            }],
            ..Policy::default()
        };
        policy.settings.style = Style::Stable;
        for (encoding, applies) in [
            (None, true),
            (Some(record("1 4 5", "at/2 go/1 late/1")), true),
            (Some(record("1 2 6", "pos/2 go/1")), true),
            (Some(record("7 8", "at/2 shift/3")), false),
        ] {
            let program = Program {
                encoding,
                ..Program::default()
            };
            let options = policy.solver_options(&program);
            assert_eq!(options.tuning.lns_share == 7.0, applies);
            assert_eq!(options.style == Style::Stable, applies);
            let warnings = policy.mismatches(&program).concat();
            assert_eq!(warnings.contains("its options are not used"), !applies);
        }
    }

    #[test]
    fn atoms_outrank_their_predicate_and_predicates_interleave_along_time() {
        let mut program = Program::default();
        for name in [
            "go(a,10)",
            "go(b,9)",
            "wait(9)",
            "wait(2)",
            "go(c,end)",
            "going(1,1)",
            "go(1)",
            "go(d,1)",
        ] {
            let atom = program.new_atom();
            program.names.set(atom, name);
        }
        let mut policy = Policy::default();
        for (name, arity) in [("go", 2), ("wait", 1)] {
            let order = Some(Order {
                argument: arity,
                direction: Direction::Ascending,
            });
            let advice = PredicateAdvice {
                sign: Some(true),
                priority: 1,
                order,
            };
            policy.predicates.insert(
                Predicate {
                    name: name.to_owned(),
                    arity,
                },
                advice,
            );
        }
        policy.pooled.insert(
            "go(d,1)".to_owned(),
            AtomAdvice {
                sign: Some(false),
                priority: 0,
            },
        );
        let guide = policy.guide(&program);
        let found: Vec<_> = guide
            .preferences
            .iter()
            .map(|it| (it.atom.number(), it.sign.unwrap(), it.priority))
            .collect();
        assert_eq!(
            found,
            [
                (1, true, 2),
                (2, true, 3),
                (3, true, 3),
                (4, true, 4),
                (5, true, 1),
                (8, false, 0)
            ]
        );
    }
}
