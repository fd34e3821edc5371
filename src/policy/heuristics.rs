//! A policy as the heuristic statements of clasp and clingo, as far as they can say it.

use std::collections::{BTreeMap, BTreeSet};

use super::{AUXILIARY, Direction, Guide, Policy, Predicate, PredicateAdvice};
use crate::program::{Atom, Heuristic, Modifier};
use crate::solver::{Advisor, Engine, Insistence, Style, Tuning};

/// clasp keeps a bias in 16 bits.
const HIGHEST_BIAS: u64 = i16::MAX as u64;

fn sign_bias(sign: bool) -> i32 {
    if sign { 1 } else { -1 }
}

/// A `level` always holds, while `init` only sets the first activity, which conflicts then change.
fn order_modifier(insistence: Insistence) -> Modifier {
    if insistence == Insistence::Firm {
        Modifier::Level
    } else {
        Modifier::Init
    }
}

impl Guide {
    /// The statements have the lowest priority, so that the program's own statements outrank them.
    pub fn heuristics(&self) -> Vec<Heuristic> {
        let mut advice: BTreeMap<_, _> = self
            .preferences()
            .iter()
            .map(|it| (it.atom, (it.sign, u64::from(it.priority))))
            .collect();
        let above = advice
            .values()
            .map(|&(_, priority)| priority + 1)
            .max()
            .unwrap_or(1);
        advice.extend(
            self.counted_atoms()
                .into_iter()
                .zip(above..)
                .map(|((atom, sign), priority)| (atom, (sign, priority))),
        );
        let highest = advice
            .values()
            .map(|&(_, priority)| priority)
            .fold(HIGHEST_BIAS, u64::max);
        let statements = advice.into_iter().flat_map(|(atom, (sign, priority))| {
            let order = (priority > 0).then(|| {
                (
                    order_modifier(self.insistence()),
                    (priority * HIGHEST_BIAS).div_ceil(highest) as i32,
                )
            });
            let biases = order
                .into_iter()
                .chain(sign.map(|sign| (Modifier::Sign, sign_bias(sign))));
            biases.map(move |(modifier, bias)| Heuristic {
                modifier,
                atom,
                bias,
                priority: 0,
                condition: Vec::new(),
            })
        });
        statements.collect()
    }

    /// The atoms of the occurrence counts with their commoner sign, the latest on average first.
    fn counted_atoms(&self) -> Vec<(Atom, Option<bool>)> {
        #[derive(Default)]
        struct Sums {
            count: f64,
            levels: f64,
            votes: i64,
        }
        let mut sums: BTreeMap<Atom, Sums> = BTreeMap::new();
        for (level, literal, count) in self.counts.iter() {
            let sums = sums.entry(literal.atom()).or_default();
            sums.count += f64::from(count);
            sums.levels += f64::from(count) * level as f64;
            sums.votes += i64::from(count) * i64::from(sign_bias(literal.is_positive()));
        }
        let mut atoms: Vec<_> = sums.into_iter().collect();
        atoms.sort_by(|(_, one), (_, other)| {
            (other.levels / other.count).total_cmp(&(one.levels / one.count))
        });
        atoms
            .into_iter()
            .map(|(atom, sums)| (atom, (sums.votes != 0).then_some(sums.votes > 0)))
            .collect()
    }
}

impl Policy {
    /// The advice on predicates as `#heuristic` statements in gringo's language.
    pub fn heuristic_source(&self) -> Vec<String> {
        let priorities: BTreeSet<_> = self
            .predicates
            .values()
            .map(|advice| advice.priority)
            .collect();
        // Each priority gets a band of biases, within which its argument orders the atoms.
        let reach = (HIGHEST_BIAS as usize / priorities.len().max(1) / 2).max(1);
        let mut lines = Vec::new();
        for (predicate, advice) in self
            .predicates
            .iter()
            .filter(|(predicate, _)| predicate.name != AUXILIARY)
        {
            let middle = (2 * priorities.range(..advice.priority).count() + 1) * reach;
            lines.extend(self.statements(predicate, advice, middle, reach));
        }
        lines
    }

    fn statements(
        &self,
        predicate: &Predicate,
        advice: &PredicateAdvice,
        middle: usize,
        reach: usize,
    ) -> Vec<String> {
        let variables: Vec<_> = (1..=predicate.arity)
            .map(|argument| format!("X{argument}"))
            .collect();
        let atom = match predicate.arity {
            0 => predicate.name.clone(),
            _ => format!("{}({})", predicate.name, variables.join(",")),
        };
        let modifier = order_modifier(self.settings.insistence).word();
        let order = match advice.order {
            Some(order) => {
                let (key, operator) = (
                    format!("X{}", order.argument),
                    if order.direction == Direction::Ascending {
                        '-'
                    } else {
                        '+'
                    },
                );
                Some(format!(
                    "#heuristic {atom} : -{reach} < {key}, {key} < {reach}. [{middle}{operator}{key},{modifier}]"
                ))
            }
            None => {
                (advice.priority > 0).then(|| format!("#heuristic {atom}. [{middle},{modifier}]"))
            }
        };
        let sign = advice
            .sign
            .map(|sign| format!("#heuristic {atom}. [{},sign]", sign_bias(sign)));
        order.into_iter().chain(sign).collect()
    }

    /// The flags that bring clasp's search nearest to this policy's.
    pub fn clasp_flags(&self) -> Vec<&'static str> {
        let tuning = self
            .options
            .last()
            .and_then(|set| set.tuning().ok())
            .unwrap_or_default();
        let (usual, style) = (Tuning::default(), self.settings.style);
        let prefers_cores = tuning.usc_opening > 0
            || tuning.usc_share > 2.0 * tuning.bb_share.max(tuning.lns_share);
        let flags = [
            (self.gives_advice(), "--heuristic=domain"),
            (
                self.settings.engine == Engine::Dpll,
                "--no-lookback --lookahead=atom",
            ),
            (prefers_cores, "--opt-strategy=usc"),
            (
                prefers_cores && tuning.shrink_effort > 0.0,
                "--opt-usc-shrink=rgs",
            ),
            (
                tuning.lns_share > tuning.usc_share.max(tuning.bb_share),
                "--opt-heuristic=sign,model",
            ),
            (style == Style::Focused, "--restarts=D,100,0.7"),
            (style == Style::Stable, "--restarts=L,512 --save-progress=1"),
            (
                tuning.totalizer_bounds < usual.totalizer_bounds,
                "--trans-ext=dynamic",
            ),
        ];
        flags
            .into_iter()
            .filter_map(|(applies, flag)| applies.then_some(flag))
            .collect()
    }

    /// What heuristic statements leave out of this policy: those of a ground program, or those `in_source`.
    pub fn inexpressible(&self, in_source: bool) -> Vec<&'static str> {
        let settings = &self.settings;
        let (counts, atoms) = (self.counts_levels(), self.advises_atoms());
        let auxiliary = self
            .predicates
            .keys()
            .any(|predicate| predicate.name == AUXILIARY)
            || !self.rules.is_empty();
        let advises = self.gives_advice();
        let losses = [
            (
                counts && !in_source,
                "counts by level; each atom gets its commoner sign, and a rank by its mean level",
            ),
            (
                counts && in_source,
                "counts by level; apply the policy to a ground program for those",
            ),
            (
                atoms && in_source,
                "advice on ground atoms; apply the policy to a ground program for that",
            ),
            (
                auxiliary && in_source,
                "advice on auxiliary atoms, which source text cannot name",
            ),
            (
                advises && settings.hedged,
                "the hedge; clasp follows advice even where it does not pay",
            ),
            (
                advises && settings.insistence == Insistence::Fading,
                "signs that fade; clasp keeps them for good",
            ),
            (
                !self.options.is_empty() || settings.style != Style::default(),
                "the options and the style of restarts, but for the nearest flags",
            ),
            (
                !self.neighbourhoods.is_empty(),
                "neighbourhoods, which clasp does not have",
            ),
        ];
        losses
            .into_iter()
            .filter_map(|(applies, loss)| applies.then_some(loss))
            .collect()
    }
}
