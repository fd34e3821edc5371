//! The aspif format, with the notes that dors-ground leaves in its comments.

use super::error::Scanned;
use super::scanner::Scanner;
use super::{Naming, Reader};
use crate::files::decode_bytes;
use crate::program::{
    Atom, Body, Edge, External, ExternalValue, HeadKind, Heuristic, Literal, Minimize, Modifier,
    Weight, theory,
};

#[derive(Default)]
struct Scratch {
    head: Vec<Atom>,
    literals: Vec<Literal>,
    weights: Vec<Weight>,
}

impl Reader<'_> {
    /// `is_at_statement` if the scanner already stands on the step's first line.
    pub(super) fn aspif_step(&mut self, mut is_at_statement: bool) -> Scanned<()> {
        let mut scratch = Scratch::default();
        loop {
            if !std::mem::take(&mut is_at_statement) {
                (self.scanner).usual_rules(&mut self.program.rules, &mut scratch.literals);
                if self.version == 1 {
                    self.scanner.usual_outputs(&mut self.program.outputs);
                }
                if !self.scanner.next_line()? {
                    return Err(self.scanner.cut_short());
                }
            }
            match self.scanner.number("a statement type", 0, 10)? {
                0 => break,
                1 => self.aspif_rule(&mut scratch)?,
                4 if self.version == 1 => self
                    .shown
                    .read_version_1(&mut self.scanner, &mut self.program)?,
                4 => self
                    .shown
                    .read_version_2(&mut self.scanner, &mut self.program)?,
                9 => self.aspif_theory()?,
                10 => self.aspif_comment()?,
                kind => self.aspif_directive(kind)?,
            }
            self.scanner.end_statement()?;
        }
        self.scanner.end_statement()?;
        self.shown
            .add_terms(&mut self.scanner, &mut self.program, self.is_incremental)?;
        if !self.is_incremental && self.scanner.next_line()? {
            return Err(match self.scanner.rest().first() {
                Some(b'0'..=b'9') => self.scanner.multi_step(),
                _ => self
                    .scanner
                    .malformed("more input follows the end of the program"),
            });
        }
        Ok(())
    }

    /// Returns whether further steps may follow. clingo says so of single-shot programs too.
    pub(super) fn aspif_header(&mut self) -> Scanned<bool> {
        let scanner = &mut self.scanner;
        scanner.accept("asp");
        if scanner
            .rest()
            .first()
            .is_some_and(|byte| !byte.is_ascii_digit())
        {
            return Err(scanner.source_text());
        }
        let version = (scanner.count()?, scanner.count()?, scanner.count()?);
        if !matches!(version, (1 | 2, 0, _)) {
            return Err(scanner.malformed("dors reads only versions 1.0 and 2.0 of aspif"));
        }
        self.version = version.0;
        let is_incremental = scanner.accept("incremental");
        match scanner.rest() {
            [] => Ok(is_incremental),
            _ => Err(scanner.malformed("unknown tag in the aspif header")),
        }
    }

    fn aspif_rule(&mut self, scratch: &mut Scratch) -> Scanned<()> {
        let Scratch {
            head,
            literals,
            weights,
        } = scratch;
        let scanner = &mut self.scanner;
        let kind = match scanner.number("a head type", 0, 1)? {
            0 => HeadKind::Disjunction,
            _ => HeadKind::Choice,
        };
        scanner.counted(head, Scanner::atom)?;
        let body = if scanner.number("a body type", 0, 1)? == 0 {
            scanner.counted(literals, Scanner::literal)?;
            Body::conjunction(literals)
        } else {
            let bound = scanner.integer("a bound")?;
            literals.clear();
            weights.clear();
            for _ in 0..scanner.count()? {
                literals.push(scanner.literal()?);
                weights.push(scanner.natural("a weight")?);
            }
            let sum = Body::sum(bound, literals, weights);
            self.check_sum(sum);
            sum
        };
        self.program.rules.push(kind, head, body);
        Ok(())
    }

    fn aspif_directive(&mut self, kind: i64) -> Scanned<()> {
        let (scanner, program) = (&mut self.scanner, &mut self.program);
        let mut condition = Vec::new();
        match kind {
            2 => {
                let (priority, mut terms) = (scanner.integer("a priority")?, Vec::new());
                scanner.counted(&mut terms, |scanner| {
                    Ok((scanner.literal()?, scanner.integer("a weight")?))
                })?;
                program.minimize.push(Minimize { priority, terms });
            }
            3 => {
                let mut atoms = Vec::new();
                scanner.counted(&mut atoms, Scanner::atom)?;
                program.projection.get_or_insert_default().extend(atoms);
            }
            5 => {
                let atom = scanner.atom()?;
                let value =
                    ExternalValue::IN_ASPIF[scanner.number("a truth value", 0, 3)? as usize];
                program.externals.push(External { atom, value });
            }
            6 => {
                scanner.counted(&mut condition, Scanner::literal)?;
                program.assumptions.extend(condition);
            }
            7 => {
                let modifier = Modifier::IN_ASPIF[scanner.number("a modifier", 0, 5)? as usize];
                let (atom, bias) = (scanner.atom()?, scanner.integer("a bias")?);
                let priority = scanner.natural("a priority")?.unsigned_abs();
                scanner.counted(&mut condition, Scanner::literal)?;
                program.heuristics.push(Heuristic {
                    modifier,
                    atom,
                    bias,
                    priority,
                    condition,
                });
            }
            _ => {
                let (from, to) = (scanner.integer("a node")?, scanner.integer("a node")?);
                scanner.counted(&mut condition, Scanner::literal)?;
                program.edges.push(Edge {
                    from,
                    to,
                    condition,
                });
            }
        }
        Ok(())
    }

    fn aspif_theory(&mut self) -> Scanned<()> {
        let line = format!("9 {}", decode_bytes(self.scanner.rest()));
        if theory::map_atoms(&line, |atom| self.scanner.mention(atom.number())).is_none() {
            return Err(self.scanner.malformed("damaged theory statement"));
        }
        self.program.theory.push(line);
        self.scanner.skip_line();
        Ok(())
    }

    fn aspif_comment(&mut self) -> Scanned<()> {
        if self.naming != Naming::Raw && self.scanner.accept("dors") {
            if !self.scanner.accept("name") {
                let note = decode_bytes(self.scanner.rest()).into_owned();
                self.apply_note(&note)?;
            } else {
                let atom = self.scanner.atom()?;
                let name = decode_bytes(self.scanner.rest().trim_ascii_end()).into_owned();
                self.set_name(atom, &name);
                self.from_dors = true;
            }
        }
        self.scanner.skip_line();
        Ok(())
    }
}
