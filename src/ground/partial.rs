//! Grounding as far as it gets, for a look at what the grounder writes.

use super::{GroundError, Job};
use crate::augment::Depth;
use crate::grounder::{Cancel, Grounder};
use crate::postp::{Symbol, Symbols};
use crate::program::{self, Naming, Program};

pub struct Partial {
    /// The grounder's own rules, of all steps.
    pub ground: Program,
    /// By atom. A grounder names atoms at the end of a step, so in a step that it did not finish all count as the user's.
    pub is_users: Vec<bool>,
    pub failure: Option<GroundError>,
}

impl Job {
    /// The job must be adapted to the grounder.
    pub fn ground_partly(
        &self,
        grounder: &Grounder,
        cancel: Cancel<'_>,
    ) -> Result<Partial, GroundError> {
        let (mut ground, mut finished) = (Program::default(), 0);
        let augmented = self.augment(Depth::Unhidden)?;
        let legend = augmented.legend.clone();
        let attempt = self.attempt(grounder, augmented, cancel, |output, _, _| {
            let mut steps = program::Steps::new(output, "its output", Naming::Raw)?;
            while let Some(step) = steps
                .next_step()
                .inspect_err(|_| ground.append(steps.unfinished()))?
            {
                ground.append(step);
                finished = ground.atom_count;
            }
            Ok(())
        });
        let failure = match attempt {
            Ok(attempt) => (!attempt.is_good()).then(|| self.failure(grounder, &attempt)),
            Err(error) => Some(error),
        };
        let symbols = Symbols::of(&ground, &legend);
        let atoms = ground
            .atoms()
            .map(|it| it.number() > finished || symbols.get(it) != Symbol::Unnamed);
        Ok(Partial {
            is_users: [false].into_iter().chain(atoms).collect(),
            ground,
            failure,
        })
    }
}
