//! The symbol table of the smodels format: shown atoms, dors's hidden names and notes, and gringo's directives.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Reader;
use super::error::Scanned;
use crate::files::decode_bytes;
use crate::program::{Atom, Edge, Heuristic, Modifier, Outputs, Term, notes};

impl Reader<'_> {
    pub(super) fn symbol_table(&mut self) -> Scanned<Outputs> {
        let mut table = Outputs::default();
        while let Some(atom) = self.scanner.listed_atom()? {
            let text = decode_bytes(self.scanner.rest().trim_ascii_end()).into_owned();
            if text.is_empty() {
                return Err(self.scanner.ends_early("a name"));
            }
            table.push(&text, &[atom.positive()]);
            self.scanner.skip_line();
        }
        Ok(table)
    }

    /// Makes outputs, names, notes and directives of the symbols, and returns the atoms that have one.
    ///
    /// A user's atom may be spelled like a note or a directive, and a hidden `edge(1,2)` always is. So dors numbers the
    /// program's own atoms below the head of its constraints, which closes the compute statement, and its additions above.
    pub(super) fn interpret(&mut self, symbols: &Outputs) -> Scanned<FxHashSet<Atom>> {
        let falsity = self.program.assumptions.last().map(|last| last.atom());
        let is_added = |atom: Atom| falsity.is_some_and(|falsity| atom.number() > falsity.number());
        let candidates = symbols
            .iter()
            .map(|entry| (entry.condition[0].atom(), entry.text));
        let mut found: FxHashMap<_, _> = candidates
            .filter_map(|(atom, text)| {
                Some((atom, notes::from_symbol(text).filter(|_| is_added(atom))?))
            })
            .collect();
        for atom in self.program.rules.iter().flat_map(|rule| rule.head) {
            found.remove(atom);
        }
        let (mut table, mut shown_anyway) = (Vec::new(), FxHashSet::default());
        for (text, atom) in symbols
            .iter()
            .map(|entry| (entry.text, entry.condition[0].atom()))
        {
            match found
                .get(&atom)
                .map(|note| (note, note.strip_prefix(notes::SHOWN)))
            {
                Some((_, Some(number))) => shown_anyway.extend(number.trim().parse::<u32>()),
                Some((note, None)) => self.apply_note(note)?,
                None => table.push((text, atom)),
            }
        }
        let entries = table.iter().copied();
        let has_heuristics = entries
            .clone()
            .any(|(text, _)| text.starts_with("_heuristic("));
        let atoms: FxHashMap<_, _> = entries.clone().filter(|_| has_heuristics).collect();
        let mut taken = FxHashSet::default();
        for (text, atom) in entries.clone() {
            let is_users =
                self.from_dors && (!is_added(atom) || shown_anyway.contains(&atom.number()));
            if text.starts_with('_')
                && !is_users
                && self.convert_directive(text, atom, &atoms).is_some()
            {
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
