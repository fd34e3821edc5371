//! Takes a grammar rule's match apart, in the order in which the grammar lists its parts.

use pest::RuleType;
use pest::iterators::{Pair, Pairs};

pub(super) struct Parts<'a, R>(std::iter::Peekable<Pairs<'a, R>>)
where
    R: RuleType;

impl<'a, R: RuleType> Parts<'a, R> {
    pub fn new(pairs: Pairs<'a, R>) -> Self {
        Self(pairs.peekable())
    }

    pub fn of(pair: Pair<'a, R>) -> Self {
        Self::new(pair.into_inner())
    }

    /// The next part, where the grammar requires one.
    pub fn one(&mut self) -> Pair<'a, R> {
        self.0.next().expect("the grammar requires this part")
    }

    /// The next part, if it is a match of `rule`.
    pub fn optional(&mut self, rule: R) -> Option<Pair<'a, R>> {
        self.0.next_if(|pair| pair.as_rule() == rule)
    }

    /// The next parts, as long as they are matches of `rule`.
    pub fn many(&mut self, rule: R) -> impl Iterator<Item = Pair<'a, R>> {
        std::iter::from_fn(move || self.optional(rule))
    }
}

impl<'a, R: RuleType> Iterator for Parts<'a, R> {
    type Item = Pair<'a, R>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next()
    }
}

/// Builds `operand (operator operand)*` into a tree. `binding` gives an operator's precedence, and whether it groups
/// to the right.
pub(super) fn by_precedence<T, O: Copy>(
    first: T,
    rest: Vec<(O, T)>,
    binding: impl Fn(O) -> (u8, bool),
    join: impl Fn(O, T, T) -> T,
) -> T {
    let mut waiting: Vec<(T, O)> = Vec::new();
    let mut current = first;
    for (operator, operand) in rest {
        let (precedence, to_the_right) = binding(operator);
        while let Some((left, earlier)) = waiting
            .pop_if(|(_, earlier)| binding(*earlier).0 >= precedence + u8::from(to_the_right))
        {
            current = join(earlier, left, current);
        }
        waiting.push((std::mem::replace(&mut current, operand), operator));
    }
    waiting
        .into_iter()
        .rfold(current, |right, (left, operator)| {
            join(operator, left, right)
        })
}
