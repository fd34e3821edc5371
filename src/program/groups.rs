//! Groups atoms by the arguments of their names: those of one nurse, of one day, of one room.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::Lists;
use super::literal::Atom;
use super::model::Program;
use super::term::Term;

const MOST_GROUPINGS: usize = 6;
/// With fewer numbers than this, neighbours are no closer than any others.
const LEAST_ORDERED: usize = 4;
const NO_GROUP: u32 = u32::MAX;

/// One way to divide a list of atoms.
#[derive(Debug)]
pub struct Grouping {
    /// Such as `assign/3#2` for the second argument: the same in every instance.
    pub name: String,
    groups: Vec<u32>,
    pub count: usize,
    /// Whether the groups stand for numbers, in rising order.
    pub is_ordered: bool,
}

impl Grouping {
    /// For each group, the positions of its atoms.
    pub fn members(&self) -> Lists<u32> {
        Lists::build(self.count, |emit| {
            for position in 0..self.groups.len() {
                self.group(position)
                    .into_iter()
                    .for_each(|group| emit(group, position as u32));
            }
        })
    }

    /// The group of the atom at `position` in the list.
    pub fn group(&self, position: usize) -> Option<usize> {
        self.groups
            .get(position)
            .filter(|&&group| group != NO_GROUP)
            .map(|&group| group as usize)
    }
}

/// One argument of one or more predicates.
#[derive(Default)]
struct Column<'a> {
    /// The argument's position, and the predicate. Of merged columns, the least by its text counts.
    name: (String, String),
    predicates: Vec<usize>,
    values: FxHashSet<&'a str>,
    cells: Vec<(u32, &'a str)>,
}

impl Column<'_> {
    /// The share of their values that both have. Arguments that share most are taken to mean the same.
    fn likeness(&self, other: &Self) -> f64 {
        let common = self.values.intersection(&other.values).count();
        let is_apart = self
            .predicates
            .iter()
            .all(|predicate| !other.predicates.contains(predicate));
        f64::from(u8::from(is_apart)) * common as f64
            / (self.values.len() + other.values.len() - common) as f64
    }

    fn into_grouping(self, len: usize) -> Grouping {
        let mut values: Vec<_> = self
            .values
            .into_iter()
            .map(|text| (text.parse::<i64>().ok(), text))
            .collect();
        values.sort_unstable();
        let numbers: FxHashMap<_, _> = values.iter().map(|value| value.1).zip(0..).collect();
        let mut groups = vec![NO_GROUP; len];
        self.cells
            .iter()
            .for_each(|(position, value)| groups[*position as usize] = numbers[value]);
        let is_ordered =
            values.len() >= LEAST_ORDERED && values.iter().all(|value| value.0.is_some());
        Grouping {
            name: format!("{}#{}", self.name.1, self.name.0),
            groups,
            count: values.len(),
            is_ordered,
        }
    }
}

/// The groupings of `atoms`, those that cover most and divide most finely first.
pub fn groupings(program: &Program, atoms: &[Atom]) -> Vec<Grouping> {
    let mut merged: Vec<Column<'_>> = Vec::new();
    for column in columns(program, atoms)
        .into_iter()
        .filter(|column| column.values.len() > 1)
    {
        let alike = merged
            .iter_mut()
            .map(|other| (other.likeness(&column), other))
            .filter(|pair| pair.0 > 0.5);
        match alike.min_by(|a, b| b.0.total_cmp(&a.0)) {
            Some((_, other)) => {
                other.name = column.name.min(std::mem::take(&mut other.name));
                other.predicates.extend(column.predicates);
                other.values.extend(column.values);
                other.cells.extend(column.cells);
            }
            None => merged.push(column),
        }
    }
    merged.sort_by_key(|column| Reverse((column.cells.len(), column.values.len())));
    merged
        .into_iter()
        .take(MOST_GROUPINGS)
        .map(|column| column.into_grouping(atoms.len()))
        .collect()
}

fn columns<'a>(program: &'a Program, atoms: &[Atom]) -> Vec<Column<'a>> {
    let (mut columns, mut firsts) = (Vec::<Column<'_>>::new(), FxHashMap::default());
    for (position, name) in (0..)
        .zip(atoms)
        .filter_map(|(position, &atom)| Some((position, program.names.get(atom)?)))
    {
        let term = Term::split(name);
        let arguments: Vec<_> = term.arguments.iter().copied().flat_map(flatten).collect();
        let first = *firsts
            .entry((term.name, arguments.len()))
            .or_insert_with(|| {
                let first = columns.len();
                columns.extend((1..=arguments.len()).map(|position| Column {
                    name: (
                        position.to_string(),
                        format!("{}/{}", term.name, term.arguments.len()),
                    ),
                    predicates: vec![first],
                    ..Column::default()
                }));
                first
            });
        for (column, argument) in columns[first..].iter_mut().zip(arguments) {
            column.values.insert(argument);
            column.cells.push((position, argument));
        }
    }
    columns
}

/// A tuple such as `(X,Y)` stands for its parts.
fn flatten(argument: &str) -> impl Iterator<Item = &str> {
    let parts = if argument.starts_with('(') {
        Term::split(argument).arguments
    } else {
        Vec::new()
    };
    parts
        .is_empty()
        .then_some(argument)
        .into_iter()
        .chain(parts)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arguments_with_the_same_values_make_one_grouping() {
        let names = [
            "on(ann,10)",
            "on(bob,9)",
            "on(ann,2)",
            "on(bob,3)",
            "lead(x,bob)",
            "lead(x,ann)",
            "idle",
        ];
        let mut program = Program::default();
        let atoms = names.map(|_| program.new_atom());
        atoms
            .iter()
            .zip(names)
            .for_each(|(&atom, name)| program.names.set(atom, name));
        let found = groupings(&program, &atoms);
        let groups = |grouping: &Grouping| {
            Vec::from_iter((0..7).map(|at| grouping.group(at).map_or(-1, |group| group as i32)))
        };
        let found: Vec<_> = found
            .iter()
            .map(|grouping| (groups(grouping), grouping.is_ordered))
            .collect();
        assert_eq!(
            found,
            [
                (vec![0, 1, 0, 1, 1, 0, -1], false),
                (vec![3, 2, 0, 1, -1, -1, -1], true)
            ]
        );
    }
}
