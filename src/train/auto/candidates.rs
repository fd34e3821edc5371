//! What the race chooses among: groups of alternatives, of which a policy takes one at most from each.

use std::num::NonZeroU32;

use super::observed::Observed;
use super::recipe::{Recipe, Votes};
use crate::policy::{AtomAdvice, Direction, Order, Predicate, PredicateAdvice};
use crate::solver::{Engine, Insistence, Tuning};
use crate::train::profile::Profile;

const DELTAS: [u32; 3] = [1, 4, 16];
/// How many guessed predicates get candidates, along how many of their arguments, and how many other predicates or rules.
const MOST_GUESSED: usize = 4;
const MOST_ORDERS: usize = 3;
const MOST_OTHERS: usize = 3;

/// A strategy that gained nothing keeps this part of its share, since other instances and proofs may need it.
const LEAST_CREDIT: f64 = 0.08;

const FOR_COSTS: &[(&str, f64)] = &[("stratum-ratio", 1e9)];
const FOR_DECISION: &[(&str, f64)] = &[("stable-decay", 0.85), ("focused-decay", 0.8)];
const FOR_DPLL: &[(&str, f64)] = &[("lookahead-product", 0.0)];

/// A candidate that is no advice on decisions.
pub struct Setting {
    pub recipe: Recipe,
    /// Whether the runs so far speak for it. Otherwise it is only worth a try.
    pub is_suggested: bool,
}

fn with_options(values: &[(&str, f64)]) -> Recipe {
    Recipe {
        options: values
            .iter()
            .map(|&(name, value)| (name.to_owned(), value))
            .collect(),
        ..Recipe::default()
    }
}

/// The groups of settings.
pub fn settings(observed: &Observed, engine: Engine, has_costs: bool) -> Vec<Vec<Setting>> {
    let untested = |recipe| Setting {
        recipe,
        is_suggested: false,
    };
    let suggested = |recipe| Setting {
        recipe,
        is_suggested: true,
    };
    let values = match (engine, has_costs) {
        (Engine::Dpll, _) => FOR_DPLL,
        (Engine::Cdcl, true) => FOR_COSTS,
        (Engine::Cdcl, false) => FOR_DECISION,
    };
    let mut groups = vec![vec![untested(with_options(values))]];
    if engine == Engine::Cdcl && has_costs {
        let one_sided = ["bb", "usc", "lns"]
            .map(|favourite| shares(|strategy| Some(f64::from(u8::from(strategy == favourite)))));
        let by_credit = shares(|strategy| observed.credit(strategy)).map(suggested);
        groups.push(
            by_credit
                .into_iter()
                .chain(one_sided.into_iter().flatten().map(untested))
                .collect(),
        );
        let kinds = (!observed.neighbourhoods().is_empty()).then(|| {
            suggested(Recipe {
                knows_neighbourhoods: true,
                ..Recipe::default()
            })
        });
        groups.push(Vec::from_iter(kinds));
    }
    groups
}

/// Cuts each strategy's share by its credit, which is from 0 to 1.
fn shares(credit: impl Fn(&str) -> Option<f64>) -> Option<Recipe> {
    let (usual, mut recipe) = (Tuning::default(), Recipe::default());
    for (strategy, share) in [
        ("bb", usual.bb_share),
        ("usc", usual.usc_share),
        ("lns", usual.lns_share),
    ] {
        let share = share * credit(strategy)?.max(LEAST_CREDIT);
        recipe
            .options
            .insert(format!("{strategy}-share"), (100.0 * share).round() / 100.0);
    }
    Some(recipe)
}

/// The one group of advice. A small budget reaches only the first ones, so those most likely to gain come first.
pub fn advice(observed: &Observed, delta: Option<NonZeroU32>) -> Vec<Recipe> {
    let mut kinds: Vec<Vec<Recipe>> = Vec::new();
    if !observed.pooled.is_empty() {
        let votes = [
            (Votes::All, Insistence::Firm),
            (Votes::Signs, Insistence::Firm),
            (Votes::All, Insistence::Fading),
            (Votes::True, Insistence::Firm),
        ];
        kinds.push(
            votes
                .map(|(votes, insistence)| Recipe {
                    votes: Some(votes),
                    insistence,
                    ..Recipe::default()
                })
                .to_vec(),
        );
    }
    let (guessed, others): (Vec<_>, Vec<_>) = observed
        .owners()
        .into_iter()
        .partition(|(_, profile)| profile.is_guessed);
    for (owner, profile) in guessed.iter().take(MOST_GUESSED) {
        let mut advice: Vec<_> = orders(profile, Direction::Ascending)
            .take(MOST_ORDERS)
            .map(|order| (true, Some(order)))
            .collect();
        let at = advice.len().min(1);
        advice.splice(at..at, [(true, None), (false, None)]);
        advice.extend(
            orders(profile, Direction::Descending)
                .take(1)
                .map(|order| (true, Some(order))),
        );
        kinds.push(
            advice
                .into_iter()
                .map(|(sign, order)| first(owner, Some(sign), order))
                .collect(),
        );
    }
    let others = &others[..others.len().min(MOST_OTHERS)];
    let signed = others
        .iter()
        .map(|(owner, profile)| first(owner, Some(profile.usual_sign()), None));
    let ordered = others
        .iter()
        .map(|(owner, profile)| first(owner, None, orders(profile, Direction::Ascending).next()));
    kinds.push(signed.chain(ordered).collect());
    if guessed.len() > 1 {
        // All guesses at once, step by step along their last numbers.
        let steps = guessed.iter().flat_map(|(owner, profile)| {
            first(
                owner,
                Some(true),
                orders(profile, Direction::Ascending).next(),
            )
            .predicates
        });
        kinds.push(vec![Recipe {
            predicates: steps.collect(),
            ..Recipe::default()
        }]);
    }
    if observed
        .traces
        .iter()
        .any(|trace| !trace.decisions.is_empty())
    {
        let deltas = delta.map_or_else(
            || DELTAS.map(NonZeroU32::new).to_vec(),
            |delta| vec![Some(delta)],
        );
        kinds.push(
            deltas
                .into_iter()
                .map(|levels| Recipe {
                    levels,
                    ..Recipe::default()
                })
                .collect(),
        );
    }
    let longest = kinds.iter().map(Vec::len).max().unwrap_or(0);
    (0..longest)
        .flat_map(|rank| kinds.iter().filter_map(move |kind| kind.get(rank).cloned()))
        .collect()
}

/// The same advice with each insistence, and combined with that of the second best.
pub fn variants(leader: &Recipe, second: Option<&Recipe>) -> Vec<Recipe> {
    let insistences = [Insistence::Fading, Insistence::Signs, Insistence::Firm]
        .into_iter()
        .filter(|_| leader.levels.is_none());
    let variants = insistences.map(|insistence| Recipe {
        insistence,
        ..leader.clone()
    });
    variants
        .chain(second.map(|second| leader.backed_by(second)))
        .collect()
}

fn orders(profile: &Profile, direction: Direction) -> impl Iterator<Item = Order> {
    profile.ordered_arguments().map(move |argument| Order {
        argument,
        direction,
    })
}

/// Decides the atoms of a predicate or a rule before others.
fn first(owner: &str, sign: Option<bool>, order: Option<Order>) -> Recipe {
    let mut recipe = Recipe::default();
    match owner.strip_prefix("rule ") {
        Some(rule) => recipe
            .rules
            .extend([(rule.to_owned(), AtomAdvice { sign, priority: 1 })]),
        None => {
            let predicate = Predicate::try_from(owner.to_owned());
            recipe.predicates.extend(predicate.map(|predicate| {
                (
                    predicate,
                    PredicateAdvice {
                        sign,
                        priority: 1,
                        order,
                    },
                )
            }));
        }
    }
    recipe
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_raced_option_is_in_the_solvers_table() {
        for (engine, has_costs) in [
            (Engine::Dpll, false),
            (Engine::Cdcl, false),
            (Engine::Cdcl, true),
        ] {
            for Setting { recipe, .. } in settings(&Observed::default(), engine, has_costs)
                .into_iter()
                .flatten()
            {
                let policy = recipe.policy(&Observed::default(), engine, None);
                assert!(!policy.changes_nothing());
                assert!(
                    policy.options.iter().all(|set| set
                        .tuning()
                        .is_ok_and(|tuning| tuning != Default::default())),
                    "{recipe}"
                );
            }
        }
    }
}
