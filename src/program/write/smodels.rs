//! The plain smodels format. What it lacks is spelled with new atoms, numbered after the program's own.

use std::collections::BTreeMap;
use std::io;

use super::numbers::Numbers;
use crate::program::{Atom, Body, ExternalValue, HeadKind, Literal, Program, Rule, Weight, notes};

pub(super) fn write(program: &Program, out: &mut Numbers<'_>) -> io::Result<()> {
    let refuse = |what: &str| {
        let message = format!("the smodels format cannot hold {what}; use --format aspif");
        Err(io::Error::new(io::ErrorKind::InvalidInput, message))
    };
    if program.projection.is_some() {
        return refuse("#project");
    }
    if !program.theory.is_empty() {
        return refuse("theory atoms");
    }
    let mut costs = program
        .minimize
        .iter()
        .flat_map(|statement| &statement.terms);
    if costs.any(|&(_, weight)| weight == Weight::MIN) {
        return refuse("a cost of -2147483648, whose opposite passes 32 bits");
    }
    let falsity = Atom::new(program.atom_count + 1);
    let mut writer = Writer {
        program,
        out,
        falsity,
        last_atom: falsity.number(),
        added: Vec::new(),
    };
    program
        .rules
        .iter()
        .try_for_each(|rule| writer.rule(rule))?;
    writer.externals()?;
    writer.minimize()?;
    let shown = writer.outputs()?;
    writer.directives(&shown)?;
    writer.out.word("0").end()?;
    writer.symbol_table(&shown)?;
    writer.compute()?;
    out.flush()
}

struct Writer<'a, 'b> {
    program: &'a Program,
    out: &'a mut Numbers<'b>,
    /// The head of every constraint.
    falsity: Atom,
    last_atom: u32,
    /// The symbols of new atoms.
    added: Vec<(Atom, String)>,
}

impl Writer<'_, '_> {
    fn new_atom(&mut self) -> Atom {
        self.last_atom += 1;
        Atom::new(self.last_atom)
    }

    fn rule(&mut self, Rule { kind, head, body }: Rule<'_>) -> io::Result<()> {
        let single = match (kind, head) {
            (HeadKind::Choice, []) => return Ok(()),
            (HeadKind::Disjunction, []) => Some(self.falsity),
            (HeadKind::Disjunction, &[atom]) => Some(atom),
            _ => None,
        };
        match (single, body.bound) {
            (Some(atom), _) => self.define(atom, body),
            (None, Some(_)) => {
                let reached = self.new_atom();
                self.define(reached, body)?;
                self.rule(Rule {
                    kind,
                    head,
                    body: Body::conjunction(&[reached.positive()]),
                })
            }
            (None, None) => {
                self.out
                    .word(if kind == HeadKind::Choice { "3" } else { "8" })
                    .atoms(head);
                self.out.sizes(body).members(body).end()
            }
        }
    }

    fn define(&mut self, head: Atom, body: Body<'_>) -> io::Result<()> {
        let (out, head) = (&mut *self.out, head.number());
        match body.bound.map(|bound| bound.max(0)) {
            None => out.word("1").number(head).sizes(body).members(body),
            Some(bound) if body.weights.iter().all(|&weight| weight == 1) => out
                .word("2")
                .number(head)
                .sizes(body)
                .number(bound)
                .members(body),
            Some(bound) => out
                .word("5")
                .number(head)
                .number(bound)
                .sizes(body)
                .members(body)
                .weights(body),
        };
        out.end()
    }

    fn externals(&mut self) -> io::Result<()> {
        let externals = self.program.externals.iter();
        let mut values: BTreeMap<_, _> = externals
            .map(|external| (external.atom, external.value))
            .collect();
        for atom in self.program.rules.iter().flat_map(|rule| rule.head) {
            values.remove(atom);
        }
        for (atom, value) in values {
            let kind = match value {
                ExternalValue::Free => HeadKind::Choice,
                ExternalValue::True => HeadKind::Disjunction,
                ExternalValue::False | ExternalValue::Release => continue,
            };
            self.rule(Rule {
                kind,
                head: &[atom],
                body: Body::conjunction(&[]),
            })?;
        }
        Ok(())
    }

    /// A later statement counts first. A negative weight moves to the complement, which shifts all costs alike.
    fn minimize(&mut self) -> io::Result<()> {
        let mut levels: BTreeMap<_, (Vec<_>, Vec<_>)> = BTreeMap::new();
        for statement in &self.program.minimize {
            let terms = statement.terms.iter().map(|&(literal, weight)| {
                (if weight < 0 { !literal } else { literal }, weight.abs())
            });
            levels.entry(statement.priority).or_default().extend(terms);
        }
        levels.values().try_for_each(|(literals, weights)| {
            let body = Body::sum(0, literals, weights);
            self.out
                .word("6 0")
                .sizes(body)
                .members(body)
                .weights(body)
                .end()
        })
    }

    /// Defines an atom for each output that is no atom under its own name, and returns which atoms are.
    fn outputs(&mut self) -> io::Result<Vec<bool>> {
        let program = self.program;
        let mut shown = vec![false; program.atom_slots()];
        for output in program.outputs.iter() {
            let is_own = |atom: &Atom| program.names.get(*atom) == Some(output.text);
            let atom = match output.single_atom().filter(is_own) {
                Some(atom) => {
                    shown[atom.index()] = true;
                    atom
                }
                None => self.add_symbol(output.text.to_owned(), output.condition)?,
            };
            if output.text.starts_with('_') {
                self.add_note(&format!("{}{}", notes::SHOWN, atom.number()));
            }
        }
        Ok(shown)
    }

    fn directives(&mut self, shown: &[bool]) -> io::Result<()> {
        let program = self.program;
        for heuristic in &program.heuristics {
            let Some(target) = self.symbol(heuristic.atom, shown) else {
                continue;
            };
            let (modifier, bias, priority) = (
                heuristic.modifier.word(),
                heuristic.bias,
                heuristic.priority,
            );
            self.add_symbol(
                format!("_heuristic({target},{modifier},{bias},{priority})"),
                &heuristic.condition,
            )?;
        }
        for edge in &program.edges {
            self.add_symbol(format!("_edge({},{})", edge.from, edge.to), &edge.condition)?;
        }
        for note in notes::of(program)
            .into_iter()
            .chain(notes::of_guards(program))
        {
            self.add_note(&note);
        }
        Ok(())
    }

    fn add_symbol(&mut self, symbol: String, condition: &[Literal]) -> io::Result<Atom> {
        let atom = self.new_atom();
        self.added.push((atom, symbol));
        self.define(atom, Body::conjunction(condition))
            .map(|()| atom)
    }

    fn add_note(&mut self, note: &str) {
        let atom = self.new_atom();
        self.added.push((atom, notes::to_symbol(note)));
    }

    fn symbol(&self, atom: Atom, shown: &[bool]) -> Option<String> {
        let name = self.program.names.get(atom)?;
        Some(
            [
                if shown[atom.index()] {
                    ""
                } else {
                    notes::hiding_prefix(name)
                },
                name,
            ]
            .concat(),
        )
    }

    fn symbol_table(&mut self, shown: &[bool]) -> io::Result<()> {
        for atom in self.program.atoms() {
            if let Some(symbol) = self.symbol(atom, shown) {
                self.out.number(atom.number()).word(&symbol).end()?;
            }
        }
        for (atom, symbol) in &self.added {
            self.out.number(atom.number()).word(symbol).end()?;
        }
        self.out.word("0").end()
    }

    fn compute(&mut self) -> io::Result<()> {
        for (section, value) in [("B+", true), ("B-", false)] {
            self.out.word(section).end()?;
            let assumed = self
                .program
                .assumptions
                .iter()
                .copied()
                .chain([self.falsity.negative()]);
            for literal in assumed.filter(|literal| literal.is_positive() == value) {
                self.out.number(literal.atom().number()).end()?;
            }
            self.out.word("0").end()?;
        }
        self.out.word("1").end()
    }
}

impl Numbers<'_> {
    fn sizes(&mut self, body: Body<'_>) -> &mut Self {
        let negatives = body
            .literals
            .iter()
            .filter(|literal| !literal.is_positive());
        self.number(body.literals.len()).number(negatives.count())
    }

    fn members(&mut self, body: Body<'_>) -> &mut Self {
        self.each(negatives_first(body).map(|(literal, _)| literal.atom().number()))
    }

    fn weights(&mut self, body: Body<'_>) -> &mut Self {
        self.each(negatives_first(body).map(|(_, weight)| weight))
    }
}

fn negatives_first(body: Body<'_>) -> impl Iterator<Item = (Literal, i32)> {
    let with_sign = move |positive| {
        body.terms()
            .filter(move |(literal, _)| literal.is_positive() == positive)
    };
    with_sign(false).chain(with_sign(true))
}
