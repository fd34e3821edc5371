//! What the two engines have in common, as strategies and the enumeration see them.

use super::heuristic::Directives;
use super::lit::{Lit, Values, Var};
use super::outcome::Statistics;
use super::problem::Directive;
use super::propagate::Propagation;
use super::trail::{Level, Reason, Retention};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Status {
    /// The assignment is total, and `expand` has nothing against it.
    Model,
    Exhausted,
    /// These assumptions cannot all hold.
    Core(Vec<Lit>),
    /// The work is used up. Where a search pauses has no effect on how it goes on.
    Paused,
}

impl Status {
    /// A total assignment is a model only if propagation has had its say.
    pub fn of_total(state: &Propagation) -> Self {
        if state.halt.is_raised() {
            Self::Paused
        } else {
            Self::Model
        }
    }
}

pub trait Search: Send {
    /// Goes on until its work reaches `work_limit`.
    fn search(&mut self, work_limit: u64) -> Status;

    fn state(&self) -> &Propagation;

    /// For the methods here and the check of minimality. A strategy has no business with it.
    fn state_mut(&mut self) -> &mut Propagation;

    fn backtrack(&mut self, level: Level);

    /// Takes in a clause that the model falsifies, and that holds for all models which are still wanted.
    fn refute(&mut self, clause: &[Lit]);

    /// After `Status::Model`: the values of the problem's variables, eliminated ones included.
    fn values(&self) -> Values;

    /// Prepares to enumerate. No other search is left to share clauses with, or to bound the cost of hedged advice,
    /// so that advice goes. If it is at a model, it stays there.
    fn go_alone(&mut self);

    fn statistics(&self) -> Statistics;

    /// After `Status::Model`: whether it is known without more search that there is no other.
    fn is_only_model(&self) -> bool {
        self.state().assignment.level() == Level::ROOT
    }

    /// Whether it can move past a model at no loss. Otherwise that is only worth it if more answers are wanted.
    fn can_skip_models(&self) -> bool {
        true
    }

    /// The variables that `directives` have it decide first whatever else it decides, with their values.
    fn leading(&self, directives: &[Directive]) -> Vec<(Var, Option<bool>)> {
        let assignment = &self.state().assignment;
        let lasting: Vec<_> = directives
            .iter()
            .copied()
            .filter(|it| assignment.is_fact(it.condition))
            .collect();
        Directives::leading(&lasting, assignment)
    }

    /// Whether every model is left that has not been excluded on purpose.
    fn keeps_all_models(&self) -> bool {
        true
    }

    /// Call between two answers, so that the signs which the user has chosen count for the next one too.
    fn redraw_signs(&mut self) {}

    fn work(&self) -> u64 {
        self.state().work
    }

    /// Counts work that a strategy did beside the search.
    fn charge(&mut self, work: u64) {
        self.state_mut().work += work;
    }

    fn is_exhausted(&self) -> bool {
        self.state().exhausted
    }

    /// The fewest variables that have been open at a decision.
    fn fewest_open(&self) -> usize {
        self.state().fewest_open
    }

    /// From now on only models that cost at most `bound` count.
    fn set_bound(&mut self, bound: &[i64]) {
        self.state_mut().set_bound(bound);
    }

    /// Starts again, and from now on only models that satisfy `clause` count. Call before any model is skipped.
    fn require(&mut self, clause: &[Lit]) {
        self.backtrack(Level::ROOT);
        self.state_mut().add_clause(clause, Retention::default());
    }

    /// As `require`, for a clause that is a part of the one before.
    fn tighten(&mut self, clause: &[Lit]) {
        self.require(clause);
        self.state_mut().drop_weaker(clause);
    }

    /// Leaves the last decision for its opposite.
    fn flip(&mut self) {
        let level = self.state().assignment.level();
        if level == Level::ROOT {
            self.state_mut().exhausted = true;
            return;
        }
        let decision = self.state().assignment.decision(level);
        self.backtrack(level.below());
        let state = self.state_mut();
        if level.below() == Level::ROOT {
            state.proof.assume(&[!decision]);
        }
        state.assignment.assign(!decision, Reason::Flipped);
    }

    /// Moves past the model. Nothing is recorded: the decisions that stay in force keep it out.
    fn skip_model(&mut self) {
        self.state_mut().backtrack_level = self.state().assignment.level();
        self.flip();
    }

    /// Moves past all models that agree with this one on `projection`, by deciding those literals first.
    fn skip_projection(&mut self, projection: &[Lit]) {
        let assignment = &self.state().assignment;
        let values = projection
            .iter()
            .map(|&l| l.with_value(assignment.is_true(l)));
        let mut values: Vec<_> = values.collect();
        values.sort_by_key(|&lit| assignment.level_of(lit));
        self.backtrack(self.state().backtrack_level);
        self.state_mut().retrace(values);
        self.skip_model();
    }
}
