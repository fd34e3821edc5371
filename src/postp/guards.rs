//! Turns the choices that stand for guards into external atoms that are false, so that any solver sees the plain program.

use rustc_hash::{FxHashMap, FxHashSet};

use super::symbols::{Entry, Symbols};
use crate::augment::Legend;
use crate::program::{External, ExternalValue, Guard, Program};

pub fn find_guards(ground: &mut Program, legend: &Legend) {
    if legend.guards.is_empty() {
        return;
    }
    let mut atoms = FxHashMap::from_iter(legend.guards.iter().map(|it| (it.0.as_str(), None)));
    for (entry, condition) in Symbols::of(ground, legend).entries() {
        if let (Entry::Atom { name, .. }, [literal]) = (entry, condition)
            && let Some(atom) = atoms.get_mut(name)
        {
            *atom = Some(literal.atom());
        }
    }
    for (text, name) in &legend.guards {
        if let Some(atom) = atoms[text.as_str()] {
            let (name, value) = (name.clone(), ExternalValue::False);
            ground.guards.push(Guard { atom, name });
            ground.externals.push(External { atom, value });
        }
    }
    let guards = FxHashSet::from_iter(atoms.into_values().flatten());
    ground.rules.retain_heads(|atom| !guards.contains(&atom));
}
