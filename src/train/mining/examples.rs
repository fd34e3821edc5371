//! What answers say of a constraint: how often they violate it, compared with chance.

use rustc_hash::FxHashSet;

use super::constraint::Constraint;
use super::relations::Relations;

/// The rows of a constraint's first atom that are looked at in each answer.
const SAMPLED_ROWS: usize = 48;
/// With fewer violations by chance, that the answers have none says nothing.
const LEAST_BY_CHANCE: u32 = 3;
const MOST_COUNTED: u32 = 200;
/// The support at which a constraint is half believed.
const HALF_BELIEF: f64 = 10.0;
/// The factor on that belief for each atom of a constraint, since short ones carry over best.
const BREVITY: f64 = 0.7;

pub struct Example {
    pub answer: Relations,
    /// The same facts, and of each shape as many other atoms, drawn at random.
    shuffled: Relations,
    /// The instance lacks some goals, so its answer says nothing of how much is needed.
    pub is_eased: bool,
}

impl Example {
    /// `answer` has the numbers of the true atoms of `program`.
    pub fn new(program: &Relations, answer: &[u32], is_eased: bool) -> Self {
        let (answer, mut random) = (FxHashSet::from_iter(answer), fastrand::Rng::with_seed(0));
        let mut example = Self {
            answer: Relations::default(),
            shuffled: Relations::default(),
            is_eased,
        };
        for (shape, relation) in &program.0 {
            let (facts, mut open): (Vec<_>, Vec<_>) =
                (0..relation.len()).partition(|&row| relation.atoms[row].is_none());
            let holds = |&&row: &&usize| {
                relation.atoms[row].is_some_and(|it| answer.contains(&it.number()))
            };
            let own = relation.holding(facts.iter().chain(open.iter().filter(holds)).copied());
            random.shuffle(&mut open);
            let drawn = relation.holding(facts.into_iter().chain(open).take(own.len()));
            example.answer.0.insert(shape.clone(), own);
            example.shuffled.0.insert(shape.clone(), drawn);
        }
        example
    }

    pub fn violates(&self, constraint: &Constraint, work: &mut u64) -> bool {
        constraint.violations(&self.answer, usize::MAX, 1, work) > 0
    }
}

/// A constraint, and what the answers say of it.
pub struct Proposal {
    pub constraint: Constraint,
    /// Its violations in the answers, as a share of those by chance. It is 0 only if there is none.
    pub doubt: f64,
    /// The violations by chance: the evidence that the answers give.
    pub support: u32,
}

impl Proposal {
    /// How likely it is to hold in other instances, from 0 to 1.
    pub fn belief(&self) -> f64 {
        let fit = if self.doubt == 0.0 {
            1.0
        } else {
            (1.0 - self.doubt) / 2.0
        };
        let support = f64::from(self.support);
        fit * support / (support + HALF_BELIEF) * BREVITY.powi(self.constraint.present.len() as i32)
    }
}

/// `None` if chance has too few violations, or the doubt is above `most`.
pub fn test(
    constraint: Constraint,
    examples: &[Example],
    most: f64,
    work: &mut u64,
) -> Option<Proposal> {
    let (mut seen, mut by_chance) = (0, 0);
    for example in examples {
        seen += constraint.violations(&example.answer, SAMPLED_ROWS, MOST_COUNTED, work);
        by_chance += constraint.violations(&example.shuffled, SAMPLED_ROWS, MOST_COUNTED, work);
        if f64::from(seen) > most * f64::from(by_chance + 2 * LEAST_BY_CHANCE) {
            return None;
        }
    }
    if by_chance < LEAST_BY_CHANCE {
        return None;
    }
    let seen =
        seen.max((seen == 0 && examples.iter().any(|it| it.violates(&constraint, work))).into());
    let doubt = f64::from(seen) / f64::from(by_chance);
    (doubt <= most).then_some(Proposal {
        constraint,
        doubt,
        support: by_chance,
    })
}
