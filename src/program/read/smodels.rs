//! The smodels format, with lparse's disjunction and `E` section and clasp's externals. No atom is reserved.

use rustc_hash::FxHashSet;

use super::Reader;
use super::error::Scanned;
use super::scanner::Scanner;
use crate::program::{Atom, Body, External, ExternalValue, HeadKind, Literal, Minimize, Weight};

const BASIC: usize = 1;
const CARDINALITY: usize = 2;
const CHOICE: usize = 3;
const WEIGHT: usize = 5;
const MINIMIZE: usize = 6;
const DISJUNCTIVE: usize = 8;
const INCREMENT: usize = 90;
const ASSIGN_EXTERNAL: usize = 91;
const RELEASE_EXTERNAL: usize = 92;

impl Reader<'_> {
    pub(super) fn read_smodels(&mut self) -> Scanned<()> {
        self.scanner.spans_lines = true;
        self.smodels_rules()?;
        let symbols = self.symbol_table()?;
        for (section, value) in [("B+", true), ("B-", false)] {
            self.scanner.need_more()?;
            if !self.scanner.accept(section) {
                return Err(self.scanner.ends_early(&format!("`{section}`")));
            }
            while let Some(atom) = self.scanner.listed_atom()? {
                self.program.assumptions.push(Literal::new(atom, value));
            }
        }
        self.scanner.need_more()?;
        if self.scanner.accept("E") {
            while let Some(atom) = self.scanner.listed_atom()? {
                self.program.externals.push(External {
                    atom,
                    value: ExternalValue::Free,
                });
            }
        }
        // The number of models to find, which the command line decides, as in clasp.
        self.scanner.count()?;
        self.scanner.end_statement()?;
        if self.scanner.next_line()? {
            return Err(match self.scanner.accept("90") {
                true => self.scanner.multi_step(),
                false => self
                    .scanner
                    .malformed("more input follows the end of the program"),
            });
        }
        if self.naming == super::Naming::Raw {
            self.program.outputs = symbols;
        } else {
            let named = self.interpret(&symbols)?;
            self.restore_constraints(&named);
            // The writer spells an external that is false as an atom without rules.
            let (program, value) = (&mut self.program, ExternalValue::False);
            let guards = program.guards.iter().map(|guard| External {
                atom: guard.atom,
                value,
            });
            program.externals.extend(guards);
        }
        Ok(())
    }

    fn smodels_rules(&mut self) -> Scanned<()> {
        let (mut head, mut body) = (Vec::new(), RuleBody::default());
        loop {
            let (scanner, program) = (&mut self.scanner, &mut self.program);
            let rule_type = scanner.natural("a rule type")? as usize;
            match rule_type {
                0 => return Ok(()),
                BASIC | CARDINALITY | WEIGHT => {
                    let (head, body) = ([scanner.atom()?], body.read(scanner, rule_type)?);
                    program.rules.push(HeadKind::Disjunction, &head, body);
                    self.check_sum(body);
                }
                CHOICE | DISJUNCTIVE => {
                    scanner.counted(&mut head, Scanner::atom)?;
                    let kind = if rule_type == CHOICE {
                        HeadKind::Choice
                    } else {
                        HeadKind::Disjunction
                    };
                    program.rules.push(kind, &head, body.read(scanner, BASIC)?);
                }
                MINIMIZE => {
                    let terms = body.read(scanner, WEIGHT)?.terms().collect();
                    let priority = program.minimize.len() as i32;
                    program.minimize.push(Minimize { priority, terms });
                }
                INCREMENT => drop(scanner.number("a step", 0, 0)?),
                ASSIGN_EXTERNAL | RELEASE_EXTERNAL => {
                    use ExternalValue::{False, Free, Release, True};
                    let atom = scanner.atom()?;
                    let value = match rule_type {
                        ASSIGN_EXTERNAL => {
                            [False, True, Free][scanner.number("a truth value", 0, 2)? as usize]
                        }
                        _ => Release,
                    };
                    program.externals.push(External { atom, value });
                }
                _ => {
                    return Err(scanner
                        .malformed(format!("the smodels format has no rule type {rule_type}")));
                }
            }
        }
    }

    /// The format spells a constraint as a rule for an atom that must be false.
    fn restore_constraints(&mut self, named: &FxHashSet<Atom>) {
        let assumed = self.program.assumptions.iter();
        let mut false_atoms: FxHashSet<Atom> = assumed
            .filter(|literal| !literal.is_positive() && !named.contains(&literal.atom()))
            .map(|literal| literal.atom())
            .collect();
        // An external that loses its rules would become free to be true.
        for external in &self.program.externals {
            false_atoms.remove(&external.atom);
        }
        self.program
            .rules
            .retain_heads(|atom| !false_atoms.contains(&atom));
    }
}

#[derive(Default)]
struct RuleBody {
    literals: Vec<Literal>,
    weights: Vec<Weight>,
}

impl RuleBody {
    fn read(&mut self, scanner: &mut Scanner<'_>, rule_type: usize) -> Scanned<Body<'_>> {
        let mut bound = 0;
        if rule_type == WEIGHT {
            bound = scanner.integer("a bound")?;
        }
        let length = scanner.count()?;
        let negatives = scanner.number("a count of negative literals", 0, length as i64)? as usize;
        if rule_type == CARDINALITY {
            bound = scanner.integer("a bound")?;
        }
        self.literals.clear();
        for position in 0..length {
            self.literals
                .push(Literal::new(scanner.atom()?, position >= negatives));
        }
        if rule_type == BASIC {
            return Ok(Body::conjunction(&self.literals));
        }
        self.weights.clear();
        for _ in 0..length {
            self.weights.push(if rule_type == WEIGHT {
                scanner.natural("a weight")?
            } else {
                1
            });
        }
        Ok(Body::sum(bound, &self.literals, &self.weights))
    }
}
