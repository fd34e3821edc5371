//! An observer in the sense of `clingo.h`, which collects the statements of the next step.

use std::sync::Mutex;

use rustc_hash::{FxHashMap, FxHashSet};

use super::clingo::{Library, Symbol};
use crate::locking::lock;
use crate::program::{
    Atom, Body, Edge, External, ExternalValue, HeadKind, Heuristic, Literal, Minimize, Modifier,
    Program, Weight,
};

/// clasp's limit too. A backend takes any number for an atom, and tables are indexed by it.
const MOST_ATOMS: u32 = (1 << 28) - 1;

pub struct Recorder {
    pub library: Library,
    step: Option<Program>,
    atom_count: u32,
    /// The first statement that cannot be solved. The program stays incomplete from then on.
    pub fault: Option<String>,
    pub facts: FxHashSet<Atom>,
    /// The atoms that clingo has told to show.
    pub shown: FxHashSet<Symbol>,
    /// Each shown term, with the conditions that show it.
    pub terms: Vec<(Symbol, Vec<Vec<Literal>>)>,
    term_places: FxHashMap<Symbol, usize>,
}

type Recorded<T = ()> = Result<T, String>;

impl Recorder {
    pub fn new(library: Library) -> Self {
        Self {
            library,
            step: None,
            atom_count: 0,
            fault: None,
            facts: FxHashSet::default(),
            shown: FxHashSet::default(),
            terms: Vec::new(),
            term_places: FxHashMap::default(),
        }
    }

    /// `None` if no statement has come since the last step was taken.
    pub fn open_step(&mut self) -> Option<&mut Program> {
        self.step.as_mut()
    }

    pub fn step(&mut self) -> &mut Program {
        self.step.get_or_insert_default()
    }

    pub fn take_step(&mut self) -> Option<Program> {
        let mut step = self.step.take()?;
        step.atom_count = self.atom_count;
        Some(step)
    }

    /// `None` for an atom that no statement has mentioned, and that is therefore false.
    pub fn known(&self, literal: i32) -> Option<Literal> {
        let number = literal.unsigned_abs();
        (1..=self.atom_count)
            .contains(&number)
            .then(|| Literal::new(Atom::new(number), literal > 0))
    }

    fn atom(&mut self, number: u32) -> Recorded<Atom> {
        if !(1..=MOST_ATOMS).contains(&number) {
            return Err(format!("{number} is not the number of an atom"));
        }
        self.atom_count = self.atom_count.max(number);
        Ok(Atom::new(number))
    }

    fn atoms(&mut self, numbers: &[u32]) -> Recorded<Vec<Atom>> {
        numbers.iter().map(|&number| self.atom(number)).collect()
    }

    fn literals(&mut self, numbers: &[i32]) -> Recorded<Vec<Literal>> {
        let literal = |&it: &i32| Ok(Literal::new(self.atom(it.unsigned_abs())?, it > 0));
        numbers.iter().map(literal).collect()
    }

    fn weighted(&mut self, pairs: &[[i32; 2]]) -> Recorded<(Vec<Literal>, Vec<Weight>)> {
        let (numbers, weights): (Vec<_>, _) = pairs.iter().map(|pair| (pair[0], pair[1])).unzip();
        Ok((self.literals(&numbers)?, weights))
    }

    fn rule(&mut self, is_choice: bool, head: &[u32], body: Body<'_>) -> Recorded {
        let head = self.atoms(head)?;
        if let (false, &[atom], 0) = (is_choice, &head[..], body.threshold()) {
            self.facts.insert(atom);
        }
        let kind = match is_choice {
            true => HeadKind::Choice,
            false => HeadKind::Disjunction,
        };
        self.step().rules.push(kind, &head, body);
        Ok(())
    }

    fn output(&mut self, symbol: Symbol, condition: &[Literal]) -> Recorded {
        let text = self.library.text(symbol).ok_or("out of memory")?;
        self.step().outputs.push(&text, condition);
        Ok(())
    }
}

/// An array of C, which is null when it is empty.
#[repr(transparent)]
struct Array<T>(*const T);

impl<T> Array<T> {
    fn with(&self, length: usize) -> &[T] {
        match length {
            0 => &[],
            // SAFETY: only clingo makes an `Array`, and passes its length next to it.
            _ => unsafe { std::slice::from_raw_parts(self.0, length) },
        }
    }
}

type Data<'a> = &'a Mutex<Recorder>;

/// A failure would have to go through clingo's own errors, so it waits for the next solve call.
fn record(data: Data<'_>, statement: impl FnOnce(&mut Recorder) -> Recorded) -> bool {
    let mut recorder = lock(data);
    if let Err(fault) = statement(&mut recorder) {
        recorder.fault.get_or_insert(fault);
    }
    true
}

/// By the fields of `clingo_ground_program_observer_t`. The data of each is a `Mutex<Recorder>`.
pub fn callbacks() -> [(&'static str, usize); 10] {
    [
        ("rule", rule as *const ()),
        ("weight_rule", weight_rule as _),
        ("minimize", minimize as _),
        ("project", project as _),
        ("output_atom", output_atom as _),
        ("output_term", output_term as _),
        ("external", external as _),
        ("assume", assume as _),
        ("heuristic", heuristic as _),
        ("acyc_edge", edge as _),
    ]
    .map(|(name, function)| (name, function as usize))
}

extern "C" fn rule(
    is_choice: bool,
    head: Array<u32>,
    heads: usize,
    body: Array<i32>,
    size: usize,
    data: Data<'_>,
) -> bool {
    record(data, |recorder| {
        let body = recorder.literals(body.with(size))?;
        recorder.rule(is_choice, head.with(heads), Body::conjunction(&body))
    })
}

extern "C" fn weight_rule(
    is_choice: bool,
    head: Array<u32>,
    heads: usize,
    bound: Weight,
    body: Array<[i32; 2]>,
    size: usize,
    data: Data<'_>,
) -> bool {
    record(data, |recorder| {
        let (literals, weights) = recorder.weighted(body.with(size))?;
        let body = Body::sum(bound, &literals, &weights);
        if weights.iter().any(|&weight| weight < 0) {
            return Err("a weight rule has a negative weight".into());
        }
        if body.has_wrapped_bound() {
            return Err("the weights of a sum are too large for the grounder's 32 bits".into());
        }
        recorder.rule(is_choice, head.with(heads), body)
    })
}

extern "C" fn minimize(priority: i32, terms: Array<[i32; 2]>, size: usize, data: Data<'_>) -> bool {
    record(data, |recorder| {
        let (literals, weights) = recorder.weighted(terms.with(size))?;
        let terms = literals.into_iter().zip(weights).collect();
        recorder.step().minimize.push(Minimize { priority, terms });
        Ok(())
    })
}

extern "C" fn project(atoms: Array<u32>, size: usize, data: Data<'_>) -> bool {
    record(data, |recorder| {
        // `Control.add_project` passes 0 for a symbol that is no atom.
        let numbers = atoms.with(size).iter().copied().filter(|&it| it > 0);
        let atoms = recorder.atoms(&Vec::from_iter(numbers))?;
        let projection = recorder.step().projection.get_or_insert_default();
        projection.extend(atoms);
        Ok(())
    })
}

/// A fact has the number 0.
extern "C" fn output_atom(symbol: Symbol, atom: u32, data: Data<'_>) -> bool {
    record(data, |recorder| {
        recorder.shown.insert(symbol);
        let atom = (atom > 0).then(|| recorder.atom(atom)).transpose()?;
        recorder.output(symbol, atom.map(Atom::positive).as_slice())
    })
}

extern "C" fn output_term(
    symbol: Symbol,
    condition: Array<i32>,
    size: usize,
    data: Data<'_>,
) -> bool {
    record(data, |recorder| {
        let condition = recorder.literals(condition.with(size))?;
        recorder.output(symbol, &condition)?;
        let terms = &mut recorder.terms;
        let place = recorder.term_places.entry(symbol).or_insert_with(|| {
            terms.push((symbol, Vec::new()));
            terms.len() - 1
        });
        terms[*place].1.push(condition);
        Ok(())
    })
}

extern "C" fn external(atom: u32, value: u32, data: Data<'_>) -> bool {
    record(data, |recorder| {
        let value = ExternalValue::IN_ASPIF.get(value as usize);
        let value = *value.ok_or("an external has an unknown value")?;
        // `Control.assign_external` passes 0 for a symbol that is no atom.
        if atom > 0 {
            let atom = recorder.atom(atom)?;
            recorder.step().externals.push(External { atom, value });
        }
        Ok(())
    })
}

extern "C" fn assume(literals: Array<i32>, size: usize, data: Data<'_>) -> bool {
    record(data, |recorder| {
        let literals = recorder.literals(literals.with(size))?;
        recorder.step().assumptions.extend(literals);
        Ok(())
    })
}

extern "C" fn heuristic(
    atom: u32,
    modifier: u32,
    bias: i32,
    priority: u32,
    condition: Array<i32>,
    size: usize,
    data: Data<'_>,
) -> bool {
    record(data, |recorder| {
        let modifier = Modifier::IN_ASPIF.get(modifier as usize);
        let heuristic = Heuristic {
            modifier: *modifier.ok_or("a heuristic has an unknown modifier")?,
            atom: recorder.atom(atom)?,
            bias,
            priority,
            condition: recorder.literals(condition.with(size))?,
        };
        recorder.step().heuristics.push(heuristic);
        Ok(())
    })
}

extern "C" fn edge(from: i32, to: i32, condition: Array<i32>, size: usize, data: Data<'_>) -> bool {
    record(data, |recorder| {
        let condition = recorder.literals(condition.with(size))?;
        recorder.step().edges.push(Edge {
            from,
            to,
            condition,
        });
        Ok(())
    })
}
