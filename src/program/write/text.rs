//! A ground program in gringo's syntax, for people to read.

use std::io::{self, Write};

use crate::program::{Atom, Body, ExternalValue, HeadKind, Literal, Names, Program, Rule};

pub(super) fn write(program: &Program, names: &Names, out: &mut dyn Write) -> io::Result<()> {
    let text = Text(program, names);
    if let Some(label) = &program.subclass {
        writeln!(out, "% subclass {label}")?;
    }
    for guard in program.guards() {
        writeln!(out, "% {} guards {:?}", text.atom(guard.atom), guard.name)?;
    }
    for rule in program.rules.iter() {
        writeln!(out, "{}.", text.rule(rule))?;
    }
    text.directives(out)?;
    writeln!(out, "#show.")?;
    for output in program.outputs.iter() {
        writeln!(
            out,
            "#show {}{}.",
            output.text,
            text.condition(output.condition)
        )?;
    }
    Ok(())
}

struct Text<'a>(&'a Program, &'a Names);

impl Text<'_> {
    fn atom(&self, atom: Atom) -> String {
        self.1
            .get(atom)
            .map_or_else(|| format!("_x({})", atom.number()), str::to_owned)
    }

    fn literal(&self, literal: Literal) -> String {
        let negation = if literal.is_positive() { "" } else { "not " };
        format!("{negation}{}", self.atom(literal.atom()))
    }

    fn conjunction(&self, literals: &[Literal]) -> String {
        join(literals.iter().map(|&literal| self.literal(literal)), ", ")
    }

    fn condition(&self, literals: &[Literal]) -> String {
        if literals.is_empty() {
            String::new()
        } else {
            format!(" : {}", self.conjunction(literals))
        }
    }

    fn body(&self, body: Body<'_>) -> String {
        let Some(bound) = body.bound else {
            return self.conjunction(body.literals);
        };
        let mut distinct = body.literals.to_vec();
        distinct.sort_unstable();
        distinct.dedup();
        if distinct.len() == body.literals.len() && body.weights.iter().all(|&weight| weight == 1) {
            let literals = body.literals.iter().map(|&literal| self.literal(literal));
            return format!("{bound} {{ {} }}", join(literals, "; "));
        }
        let terms = body.terms().enumerate();
        let terms = terms
            .map(|(key, (literal, weight))| format!("{weight},{key} : {}", self.literal(literal)));
        format!("{bound} #sum {{ {} }}", join(terms, "; "))
    }

    fn rule(&self, rule: Rule<'_>) -> String {
        let mut head = join(rule.head.iter().map(|&atom| self.atom(atom)), "; ");
        if rule.kind == HeadKind::Choice {
            head = format!("{{ {head} }}");
        }
        match (head.is_empty(), self.body(rule.body)) {
            (true, body) if body.is_empty() => "#false".to_owned(),
            (true, body) => format!(":- {body}"),
            (false, body) if body.is_empty() => head,
            (false, body) => format!("{head} :- {body}"),
        }
    }

    fn directives(&self, out: &mut dyn Write) -> io::Result<()> {
        let program = self.0;
        let costs = program
            .minimize
            .iter()
            .flat_map(|level| level.terms.iter().map(|term| (level.priority, term)));
        for (key, (priority, &(literal, weight))) in costs.enumerate() {
            writeln!(
                out,
                ":~ {}. [{weight}@{priority},{key}]",
                self.literal(literal)
            )?;
        }
        for &atom in program.projection.iter().flatten() {
            writeln!(out, "#project {}.", self.atom(atom))?;
        }
        for external in &program.externals {
            let value = match external.value {
                ExternalValue::Free => "free",
                ExternalValue::True => "true",
                ExternalValue::False => "false",
                ExternalValue::Release => "release",
            };
            writeln!(out, "#external {}. [{value}]", self.atom(external.atom))?;
        }
        for &literal in &program.assumptions {
            writeln!(out, ":- {}.", self.literal(!literal))?;
        }
        for heuristic in &program.heuristics {
            let (atom, condition) = (
                self.atom(heuristic.atom),
                self.condition(&heuristic.condition),
            );
            let (bias, priority, modifier) = (
                heuristic.bias,
                heuristic.priority,
                heuristic.modifier.word(),
            );
            writeln!(
                out,
                "#heuristic {atom}{condition}. [{bias}@{priority},{modifier}]"
            )?;
        }
        for edge in &program.edges {
            writeln!(
                out,
                "#edge ({},{}){}.",
                edge.from,
                edge.to,
                self.condition(&edge.condition)
            )?;
        }
        program
            .theory
            .iter()
            .try_for_each(|line| writeln!(out, "% theory statement: {line}"))
    }
}

fn join(parts: impl Iterator<Item = String>, separator: &str) -> String {
    parts.collect::<Vec<_>>().join(separator)
}
