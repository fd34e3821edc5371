//! `weight` declarations. The last one that matches a literal, and does not stand below it, gives its weight.
//! `not p` has the weight of `p` unless it has one of its own.

use std::rc::Rc;

use super::weight_tables::{Declared, Table};
use crate::migrate::constants::symbol;
use crate::migrate::elements::Weight;
use crate::migrate::scope::Scope;
use crate::migrate::terms::as_atom;
use crate::migrate::{Refusal, Translator};
use crate::source::scan::line_end;
use crate::source::{Atom, Literal, LiteralKind, Relation, Sign, Signature, Term};

/// Bounds both a chain of `weight p = q.` and the cases into which one rule or element is split.
const LIMIT: usize = 256;

impl Translator<'_> {
    /// `atom` has no pool and no range.
    pub(in crate::migrate) fn declared_weight(
        &mut self,
        sign: Sign,
        atom: &Atom,
        scope: &mut Scope,
    ) -> Result<Weight, Refusal> {
        self.weights.depth += 1;
        let weight = if self.weights.depth > LIMIT {
            Err(too_tangled(atom))
        } else {
            self.look_up(sign, atom, scope)
        };
        self.weights.depth -= 1;
        weight
    }

    fn look_up(&mut self, sign: Sign, atom: &Atom, scope: &mut Scope) -> Result<Weight, Refusal> {
        let table = self.table(sign, atom.signatures().remove(0));
        let arguments = atom.function.pool.concat();
        let values = self.values(&arguments);
        if let Some(row) = values.as_ref().and_then(|values| table.rows.get(values)) {
            return self.instance(row, &arguments, scope);
        }
        let mut cases = Vec::new();
        // What says that no stronger declaration matches.
        let mut unmatched = Scope::new();
        if values.is_none() && !table.rows.is_empty() {
            let (name, is_nonnegative) = self.listing(&table)?;
            let key = self.head_atom(atom, scope)?.function.pool.concat();
            let row = |sign, weight| Literal {
                sign,
                kind: LiteralKind::Atom(Atom::new(&name, [key.clone(), vec![weight]].concat())),
            };
            let weight = Weight {
                term: self.variable(),
                is_negative: is_nonnegative.then_some(false),
            };
            cases.push((
                vec![row(Sign::Positive, weight.term.clone())],
                weight.term,
                weight.is_negative,
            ));
            unmatched.require(&row(Sign::Not, Term::Anonymous));
        }
        let default = Declared {
            place: (0, 0),
            pattern: Vec::new(),
            weight: Term::Number(1),
        };
        for declared in table.patterns.iter().chain([&default]) {
            let Some(demands) = self.demands(&declared.pattern, &arguments) else {
                continue;
            };
            let (mut actual, mut wanted) = (Vec::new(), Vec::new());
            for (argument, value) in demands {
                actual.push(self.term(argument, scope)?);
                wanted.push(self.term(value, scope)?);
            }
            let always = actual.is_empty();
            if always && cases.is_empty() {
                return self.instance(declared, &arguments, scope);
            }
            let test = |relation| {
                Literal::comparison(
                    Term::Tuple(actual.clone()),
                    relation,
                    Term::Tuple(wanted.clone()),
                )
            };
            let mut matched = Scope {
                cases: unmatched.cases.clone(),
                ..Scope::new()
            };
            if !always {
                matched.require(&test(Relation::Equal));
            }
            let weight = self.instance(declared, &arguments, &mut matched)?;
            cases.extend(
                matched
                    .cases
                    .into_iter()
                    .map(|case| (case, weight.term.clone(), weight.is_negative)),
            );
            if cases.len() * scope.cases.len() > LIMIT {
                return Err(too_tangled(atom));
            }
            if always {
                break;
            }
            unmatched.require(&test(Relation::NotEqual));
        }
        let term = cases[0].1.clone();
        let term = if values.is_none() && !table.rows.is_empty() {
            term
        } else {
            self.variable()
        };
        let is_negative = cases
            .iter()
            .all(|case| case.2 == Some(false))
            .then_some(false);
        let with = |earlier: &Vec<Literal>, (case, weight, _): &(Vec<Literal>, Term, _)| {
            let definition = (*weight != term)
                .then(|| Literal::comparison(term.clone(), Relation::Equal, weight.clone()));
            earlier
                .iter()
                .chain(case)
                .cloned()
                .chain(definition)
                .collect()
        };
        scope.cases = scope
            .cases
            .iter()
            .flat_map(|earlier| cases.iter().map(move |case| with(earlier, case)))
            .collect();
        Ok(Weight { term, is_negative })
    }

    fn values(&self, terms: &[Term]) -> Option<Vec<Term>> {
        terms
            .iter()
            .map(|term| self.constants.value(term))
            .collect()
    }

    /// The arguments that must equal a value of the pattern, unless one is known not to.
    fn demands<'a>(
        &self,
        pattern: &'a [Term],
        arguments: &'a [Term],
    ) -> Option<Vec<(&'a Term, &'a Term)>> {
        let mut demands = Vec::new();
        for (argument, wanted) in arguments
            .iter()
            .zip(pattern)
            .filter(|(_, wanted)| !matches!(wanted, Term::Variable(_)))
        {
            match (self.constants.value(argument), self.constants.value(wanted)) {
                (Some(value), Some(wanted)) => (value == wanted).then_some(())?,
                _ => demands.push((argument, wanted)),
            }
        }
        Some(demands)
    }

    /// The weight that a declaration gives to an atom that it matches.
    fn instance(
        &mut self,
        declared: &Declared,
        arguments: &[Term],
        scope: &mut Scope,
    ) -> Result<Weight, Refusal> {
        let mut weight = declared.weight.clone();
        weight.walk_mut(&mut |term| {
            let is_this = |variable: &Term| matches!(term, Term::Variable(_)) && variable == term;
            if let Some(index) = declared.pattern.iter().position(is_this) {
                *term = arguments[index].clone();
            }
        });
        let (Term::Function(other), Term::Function(_)) = (&weight, &declared.weight) else {
            return self.written_weight(&weight, scope);
        };
        if let Some(name) = symbol(&weight).filter(|name| self.constants.is_constant(name)) {
            self.warn(format!("lparse takes `= {name}` in a weight declaration for the weight of an atom `{name}`; `{name} + 0` is the number"));
        }
        self.declared_weight(Sign::Positive, &as_atom(other), scope)
    }

    fn table(&mut self, sign: Sign, signature: Signature) -> Rc<Table> {
        let text = &self.source.files[self.position.file].text;
        let holding = |sign| {
            let all = self
                .weights
                .declared
                .get(&(sign, signature.clone()))
                .map_or(&[][..], Vec::as_slice);
            let place = (self.position.file, self.position.offset);
            let place = if all.last().is_some_and(|last| last.place > place) {
                (place.0, line_end(text.as_bytes(), place.1))
            } else {
                place
            };
            &all[..all.partition_point(|declared| declared.place <= place)]
        };
        let inherits = sign == Sign::Not && !self.options.separate_weights;
        let lists = [
            holding(sign),
            if inherits {
                holding(Sign::Positive)
            } else {
                &[]
            },
        ];
        let key = (sign, signature.clone(), lists.map(<[_]>::len));
        if let Some(table) = self.weights.tables.get(&key) {
            return Rc::clone(table);
        }
        let mut table = Table::default();
        for declared in lists.iter().flat_map(|list| list.iter().rev()) {
            match self.values(&declared.pattern) {
                None => table.patterns.push(declared.clone()),
                Some(values)
                    if table
                        .patterns
                        .iter()
                        .any(|stronger| self.demands(&stronger.pattern, &values).is_some()) => {}
                Some(values) => _ = table.rows.entry(values).or_insert_with(|| declared.clone()),
            }
        }
        Rc::clone(self.weights.tables.entry(key).or_insert(Rc::new(table)))
    }

    /// The predicate whose facts are the table's rows, and whether none of their weights is negative.
    fn listing(&mut self, table: &Table) -> Result<(String, bool), Refusal> {
        if let Some(listing) = table.listing.get() {
            return Ok(listing.clone());
        }
        let (name, mut is_nonnegative) = (self.helper("weight"), true);
        let mut rows: Vec<_> = table.rows.values().collect();
        rows.sort_by_key(|row| (row.place, &row.pattern));
        for row in rows {
            let mut scope = Scope::new();
            let weight = self.instance(row, &row.pattern, &mut scope)?;
            is_nonnegative &= weight.is_negative == Some(false);
            let mut fact = self.head_atom(&Atom::new(&name, row.pattern.clone()), &mut scope)?;
            fact.function.pool[0].push(weight.term);
            self.define_helper(&fact, scope);
        }
        Ok(table.listing.get_or_init(|| (name, is_nonnegative)).clone())
    }
}

fn too_tangled(atom: &Atom) -> Refusal {
    format!(
        "the weight of `{atom}` depends on itself, or on more than {LIMIT} declarations with variables"
    )
}
