//! Siblings are atoms whose names differ in one place, such as all positions of one robot at one time.

use std::hash::{BuildHasher, Hasher};
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHasher};

use super::literal::Atom;
use super::model::Program;

/// An atom, after a hash of what it has in common with its siblings.
pub type Keyed = (u64, Atom);

/// The atoms whose names differ only in their constants, such as all of the form `holds(at(_,_),_)`.
#[derive(Debug, Default)]
pub struct Pattern {
    /// A hash of what the names have in common.
    pub form: u64,
    pub atoms: Vec<Atom>,
    /// The number of constants in each name.
    pub width: usize,
    constants: Vec<u64>,
}

impl Pattern {
    /// The places in which siblings may differ: two constants side by side, as coordinates are, or one.
    pub fn places(&self) -> impl Iterator<Item = Range<usize>> {
        let of_len = |len| (len..=self.width).map(move |end| end - len..end);
        of_len(2).chain(of_len(1))
    }

    /// Keys are comparable among patterns.
    pub fn keyed(&self, place: Range<usize>) -> impl Iterator<Item = Keyed> {
        let keys = self.constants.chunks(self.width).map(move |constants| {
            let mut key = FxHasher::default();
            let kept = constants[..place.start]
                .iter()
                .chain(&constants[place.end..]);
            kept.for_each(|&constant| key.write_u64(constant));
            key.finish()
        });
        keys.zip(self.atoms.iter().copied())
    }
}

/// For each of the user's atoms from `first` on a number above 0, which the atoms of one predicate and shape share.
pub fn predicates(program: &Program, first: Atom) -> Vec<u32> {
    let (mut predicates, mut numbers) = (vec![0; program.atom_slots()], FxHashMap::default());
    let mut last = (("", 0), 0);
    for atom in (first.number()..=program.atom_count).map(Atom::new) {
        let Some(name) = program
            .names
            .get(atom)
            .filter(|_| program.names.is_users(atom))
        else {
            continue;
        };
        let commas = name.bytes().filter(|&byte| byte == b',').count();
        let predicate = (name.split_once('(').map_or("", |parts| parts.0), commas);
        if predicate != last.0 {
            let next = numbers.len() as u32 + 1;
            last = (predicate, *numbers.entry(predicate).or_insert(next));
        }
        predicates[atom.index()] = last.1;
    }
    predicates
}

/// The patterns of those of `atoms` that have a name with arguments.
pub fn patterns(program: &Program, atoms: impl Iterator<Item = Atom>) -> Vec<Pattern> {
    let (mut patterns, mut numbers) = (Vec::<Pattern>::new(), FxHashMap::default());
    let mut constants = Vec::new();
    for (atom, name) in atoms.filter_map(|atom| Some((atom, program.names.get(atom)?))) {
        let mut form = FxHasher::default();
        constants.clear();
        for token in name
            .as_bytes()
            .split_inclusive(|byte| b"(,)".contains(byte))
        {
            match token.split_last() {
                Some((&end @ (b',' | b')'), constant)) if !constant.is_empty() => {
                    constants.push(FxBuildHasher.hash_one(constant));
                    form.write_u8(end);
                }
                _ => form.write(token),
            }
        }
        if constants.is_empty() {
            continue;
        }
        let width = constants.len();
        let number = *numbers.entry((form.finish(), width)).or_insert_with(|| {
            patterns.push(Pattern {
                form: form.finish(),
                width,
                ..Pattern::default()
            });
            patterns.len() - 1
        });
        patterns[number].atoms.push(atom);
        patterns[number].constants.extend(&constants);
    }
    patterns
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn siblings_share_a_key_across_patterns() {
        let names = [
            "at(p,(1,2),5)",
            "at(p,(3,1),5)",
            "at(p,(1,2),6)",
            "out(p,5)",
            "idle",
        ];
        let mut program = Program::default();
        for name in names {
            let atom = program.new_atom();
            program.names.set(atom, name);
        }
        let [at, out] = &patterns(&program, program.atoms())[..] else {
            panic!("there are two patterns");
        };
        assert_eq!(Vec::from_iter(out.places()), [0..2, 0..1, 1..2]);
        let keys = Vec::from_iter(at.keyed(1..3).chain(out.keyed(0..0)).map(|it| it.0));
        assert!(keys[0] == keys[1] && keys[0] != keys[2] && keys[0] == keys[3]);
    }
}
