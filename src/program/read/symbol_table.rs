//! The symbol table of the smodels format: shown atoms, dors's hidden names and notes, and gringo's directives.

use rustc_hash::{FxHashMap, FxHashSet};

use super::error::Scanned;
use super::{Naming, Reader};
use crate::files::decode_bytes;
use crate::program::{Atom, Edge, Heuristic, Modifier, Outputs, Term, notes};

impl Reader<'_> {
    /// Reads the table, and returns the atoms in it.
    pub(super) fn symbol_table(&mut self) -> Scanned<FxHashSet<Atom>> {
        let mut table = Outputs::default();
        let mut shown_anyway = FxHashSet::default();
        while let Some(atom) = self.scanner.listed_atom()? {
            let text = decode_bytes(self.scanner.rest().trim_ascii_end()).into_owned();
            if text.is_empty() {
                return Err(self.scanner.ends_early("a name"));
            }
            match notes::from_symbol(&text).filter(|_| self.naming != Naming::Raw) {
                Some(note) => match note.strip_prefix(notes::SHOWN) {
                    Some(number) => shown_anyway.extend(number.trim().parse::<u32>()),
                    None => self.apply_note(&note)?,
                },
                None => table.push(&text, &[atom.positive()]),
            }
            self.scanner.skip_line();
        }
        if self.naming == Naming::Raw {
            self.program.outputs = table;
            return Ok(FxHashSet::default());
        }
        let entries = table
            .iter()
            .map(|entry| (entry.text, entry.condition[0].atom()));
        let has_heuristics = entries
            .clone()
            .any(|(text, _)| text.starts_with("_heuristic("));
        let atoms: FxHashMap<_, _> = entries.clone().filter(|_| has_heuristics).collect();
        let mut taken = FxHashSet::default();
        for (text, atom) in entries.clone() {
            if text.starts_with('_') && self.convert_directive(text, atom, &atoms).is_some() {
                continue;
            }
            let hidden =
                self.from_dors && text.starts_with('_') && !shown_anyway.contains(&atom.number());
            if !hidden {
                self.program.outputs.push(text, &[atom.positive()]);
            }
            let name = if hidden { notes::reveal(text) } else { text };
            if self.from_dors && taken.insert(name) {
                self.set_name(atom, name);
            }
        }
        Ok(entries.map(|(_, atom)| atom).collect())
    }

    /// gringo spells `#heuristic` and `#edge` as symbols, whose atom is the condition.
    fn convert_directive(
        &mut self,
        text: &str,
        atom: Atom,
        atoms: &FxHashMap<&str, Atom>,
    ) -> Option<()> {
        let term = Term::split(text);
        let condition = vec![atom.positive()];
        match (term.name, &term.arguments[..]) {
            ("_edge", [from, to]) => {
                let (from, to) = (from.parse().ok()?, to.parse().ok()?);
                self.program.edges.push(Edge {
                    from,
                    to,
                    condition,
                });
            }
            ("_heuristic", [target, modifier, bias, priority @ ..]) => {
                let bias: i32 = bias.parse().ok()?;
                let priority = priority
                    .first()
                    .map_or(Some(bias.unsigned_abs()), |text| text.parse().ok())?;
                let modifier = Modifier::IN_ASPIF
                    .into_iter()
                    .find(|known| known.word() == *modifier)?;
                let atom = *atoms.get(target)?;
                self.program.heuristics.push(Heuristic {
                    modifier,
                    atom,
                    bias,
                    priority,
                    condition,
                });
            }
            ("_atom", [number]) if !atoms.is_empty() => drop(number.parse::<u32>().ok()?),
            _ => return None,
        }
        Some(())
    }
}
