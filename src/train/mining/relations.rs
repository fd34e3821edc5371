//! The atoms of a ground program, or of one answer, as tables.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, Hasher};
use std::sync::OnceLock;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHasher};

use super::vocabulary::{Sort, Vocabulary};
use crate::program::{Atom, Program, Term};

/// Stands for a column in a shape.
pub const HOLE: char = '?';
/// Wider relations are left out.
pub const MOST_COLUMNS: usize = 8;

/// An integer as it is, and any other term as a hash above all integers.
pub type Value = i64;
const SYMBOLS: Value = 1 << 62;

pub fn value(text: &str) -> Value {
    let hash = || SYMBOLS | (FxBuildHasher.hash_one(text) >> 3) as Value;
    text.parse::<i32>().map_or_else(|_| hash(), Value::from)
}

pub fn is_integer(value: Value) -> bool {
    i32::try_from(value).is_ok()
}

/// The rows, by a hash of some columns.
type Index = FxHashMap<u64, Vec<u32>>;

pub struct Relation {
    pub sorts: Vec<Sort>,
    values: Vec<Value>,
    /// For each row its atom, or `None` if it simply holds.
    pub atoms: Vec<Option<Atom>>,
    /// By the set of columns, as bits.
    indexes: Vec<OnceLock<Index>>,
}

impl Relation {
    fn new(sorts: Vec<Sort>) -> Self {
        Self {
            indexes: vec![OnceLock::new(); 1 << sorts.len()],
            sorts,
            values: Vec::new(),
            atoms: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.atoms.len()
    }

    pub fn row(&self, number: usize) -> &[Value] {
        &self.values[number * self.sorts.len()..][..self.sorts.len()]
    }

    pub fn rows(&self) -> impl Iterator<Item = &[Value]> {
        (0..self.len()).map(|number| self.row(number))
    }

    /// The rows that have the `known` values, and by a rare collision others.
    pub fn select(&self, known: &[Option<Value>]) -> &[u32] {
        let columns = known
            .iter()
            .fold(0, |bits, it| 2 * bits + usize::from(it.is_some()));
        let index = self.indexes[columns].get_or_init(|| {
            let mut index = Index::default();
            for (number, row) in (0..).zip(self.rows()) {
                let values = row
                    .iter()
                    .zip(known)
                    .filter_map(|(&value, it)| it.and(Some(value)));
                index.entry(hash(values)).or_default().push(number);
            }
            index
        });
        index
            .get(&hash(known.iter().flatten().copied()))
            .map_or(&[], Vec::as_slice)
    }

    /// The relation in which just these rows hold.
    pub fn holding(&self, rows: impl IntoIterator<Item = usize>) -> Self {
        let mut part = Self::new(self.sorts.clone());
        for number in rows {
            part.values.extend(self.row(number));
            part.atoms.push(None);
        }
        part
    }
}

fn hash(values: impl Iterator<Item = Value>) -> u64 {
    let mut hasher = FxHasher::default();
    values.for_each(|value| hasher.write_i64(value));
    hasher.finish()
}

/// By shape, such as `do(load(?,?),?)`. A nested term is taken apart if the encoding does so.
#[derive(Default)]
pub struct Relations(pub BTreeMap<String, Relation>);

impl Relations {
    /// The facts, which the program must show, and all atoms that can hold.
    pub fn of(program: &Program, vocabulary: &Vocabulary) -> Self {
        let facts = program.outputs.iter().filter(|it| it.condition.is_empty());
        let atoms = program
            .names
            .iter()
            .filter(|it| program.names.is_users(it.0));
        let mut relations = BTreeMap::new();
        for (atom, name) in
            (facts.map(|it| (None, it.text))).chain(atoms.map(|it| (Some(it.0), it.1)))
        {
            let (mut shape, mut columns) = (String::new(), Vec::new());
            if flatten(name, vocabulary, &mut shape, &mut columns).is_some()
                && columns.len() <= MOST_COLUMNS
            {
                let new = || Relation::new(columns.iter().map(|it| it.0).collect());
                let relation = relations.entry(shape).or_insert_with(new);
                relation.values.extend(columns.iter().map(|it| it.1));
                relation.atoms.push(atom);
            }
        }
        Self(relations)
    }

    pub fn get(&self, shape: &str) -> Option<&Relation> {
        self.0.get(shape)
    }

    /// The number of rows.
    pub fn count(&self, shape: &str) -> usize {
        self.get(shape).map_or(0, Relation::len)
    }
}

/// `None` if the encoding lacks the term's function, or it is nested too deeply.
fn flatten(
    text: &str,
    vocabulary: &Vocabulary,
    shape: &mut String,
    columns: &mut Vec<(Sort, Value)>,
) -> Option<()> {
    let Term { name, arguments } = Term::split(text);
    let sorts = vocabulary.sorts(name, arguments.len());
    let sorts = sorts.filter(|_| shape.matches('(').count() < MOST_COLUMNS)?;
    shape.push_str(name);
    for (position, (argument, &sort)) in arguments.iter().zip(sorts).enumerate() {
        shape.push(if position == 0 { '(' } else { ',' });
        if !argument.ends_with(')') || flatten(argument, vocabulary, shape, columns).is_none() {
            shape.push(HOLE);
            columns.push((sort, value(argument)));
        }
    }
    shape.extend(sorts.first().map(|_| ')'));
    Some(())
}
