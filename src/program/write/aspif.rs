//! aspif that any reader accepts, with names and notes in comments.

use std::io::{self, Write};

use super::numbers::Numbers;
use crate::program::{HeadKind, Literal, Program, Rules, Weight, notes};

impl Numbers<'_> {
    #[inline(always)]
    fn literals(&mut self, literals: &[Literal]) -> &mut Self {
        self.number(literals.len())
            .each(literals.iter().map(|literal| literal.signed()))
    }

    fn weighted(&mut self, terms: impl Iterator<Item = (Literal, Weight)>) -> &mut Self {
        self.each(terms.flat_map(|(literal, weight)| [literal.signed(), weight]))
    }
}

/// Takes a program's rules in portions, so that they need not all be in memory.
pub struct AspifWriter<'a>(Numbers<'a>);

impl<'a> AspifWriter<'a> {
    /// Writes the header and the notes of `program`.
    pub fn start(program: &Program, out: &'a mut dyn Write) -> io::Result<Self> {
        Self::after(Some("asp 1 0 0"), program, out)
    }

    /// Only the first step has a header.
    pub(super) fn after(
        header: Option<&str>,
        program: &Program,
        out: &'a mut dyn Write,
    ) -> io::Result<Self> {
        let mut out = Numbers::new(out);
        if let Some(header) = header {
            out.word(header).end()?;
        }
        for note in notes::of(program) {
            out.word("10 dors").word(&note).end()?;
        }
        Ok(Self(out))
    }

    pub fn rules(&mut self, rules: &Rules) -> io::Result<()> {
        let out = &mut self.0;
        for rule in rules.iter() {
            let is_choice = rule.kind == HeadKind::Choice;
            match rule.head {
                [] if !is_choice => out.word("1 0 0"),
                [atom] if !is_choice => out.word("1 0 1").number(atom.number()),
                head => out.word("1").number(u8::from(is_choice)).atoms(head),
            };
            match rule.body.bound {
                None => out.word("0").literals(rule.body.literals),
                Some(bound) => out
                    .word("1")
                    .number(bound)
                    .number(rule.body.literals.len())
                    .weighted(rule.body.terms()),
            };
            out.end()?;
        }
        Ok(())
    }

    /// Writes all statements of `program`.
    pub fn finish(mut self, program: &Program) -> io::Result<()> {
        self.rules(&program.rules)?;
        let out = &mut self.0;
        write_directives(program, out)?;
        for output in program.outputs.iter() {
            out.word("4")
                .number(output.text.len())
                .word(output.text)
                .literals(output.condition)
                .end()?;
        }
        for note in notes::of_guards(program) {
            out.word("10 dors").word(&note).end()?;
        }
        for (atom, name) in program.names.iter() {
            out.word("10 dors name")
                .number(atom.number())
                .word(name)
                .end()?;
        }
        out.word("0").end()?;
        out.flush()
    }
}

fn write_directives(program: &Program, out: &mut Numbers<'_>) -> io::Result<()> {
    for statement in &program.minimize {
        out.word("2")
            .number(statement.priority)
            .number(statement.terms.len());
        out.weighted(statement.terms.iter().copied()).end()?;
    }
    if let Some(atoms) = &program.projection {
        out.word("3").atoms(atoms).end()?;
    }
    for external in &program.externals {
        out.word("5")
            .number(external.atom.number())
            .number(external.value as u8)
            .end()?;
    }
    if !program.assumptions.is_empty() {
        out.word("6").literals(&program.assumptions).end()?;
    }
    for heuristic in &program.heuristics {
        out.word("7")
            .number(heuristic.modifier as u8)
            .number(heuristic.atom.number());
        out.number(heuristic.bias)
            .number(heuristic.priority)
            .literals(&heuristic.condition)
            .end()?;
    }
    for edge in &program.edges {
        out.word("8")
            .number(edge.from)
            .number(edge.to)
            .literals(&edge.condition)
            .end()?;
    }
    program
        .theory
        .iter()
        .try_for_each(|line| out.word(line).end())
}
