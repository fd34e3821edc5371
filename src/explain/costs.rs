//! What an answer pays, by statement and instance. The program is grounded with a witness for each cost.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::case::{Case, Place, as_body, values};
use super::explanation::{Payment, Payments};
use crate::ground::{GroundError, Grounded, Names, cancellable};
use crate::grounder::Cancel;
use crate::program::Outputs;
use crate::source::{SourceFile, StatementKind, Term, UnaryOperator};

pub struct Costs {
    /// The statement and the variables of each weak constraint and each element of a `#minimize`.
    sites: Vec<(Place, Vec<String>)>,
    witnesses: Outputs,
}

impl Case {
    /// The program to solve, which has no witness left.
    pub fn ground(
        &self,
        names: Names,
        cancel: Cancel<'_>,
    ) -> Result<(Grounded, Costs), GroundError> {
        let refusal = "a program with steps cannot be explained; give it a fixed horizon";
        self.refuse(StatementKind::is_incmode, refusal)?;
        let (sites, text) = self.witnesses();
        let (mut job, grounder) = (self.written.clone(), self.grounder.clone());
        let mut grounded = cancellable(cancel, move |cancel| {
            job.adapt(&grounder)?;
            let depth = names.depth(&job);
            job.source.append(vec![SourceFile::generated(&text)])?;
            Ok(job.ground(grounder, depth, cancel)?.into_grounded(depth))
        })?;
        let (shown, mut witnesses) = (&mut grounded.program.outputs, Outputs::default());
        for output in std::mem::take(shown).iter() {
            match self.witnessed(output.text) {
                Some(_) => witnesses.push(output.text, output.condition),
                None => shown.push(output.text, output.condition),
            }
        }
        Ok((grounded, Costs { sites, witnesses }))
    }

    fn witnesses(&self) -> (Vec<(Place, Vec<String>)>, String) {
        let (mut sites, mut text) = (Vec::new(), String::new());
        for (place, statement) in self.statements() {
            let (costs, is_gain) = match &statement.kind {
                StatementKind::Weak { body, cost } => (vec![(cost, body.clone())], false),
                StatementKind::Optimize { maximize, elements } => {
                    let elements = elements.iter().map(|(cost, it)| (cost, as_body(it)));
                    (elements.collect(), *maximize)
                }
                _ => continue,
            };
            for (cost, body) in costs {
                let weight = match is_gain {
                    true => Term::unary(UnaryOperator::Minus, cost.weight.clone()),
                    false => cost.weight.clone(),
                };
                let priority = cost.priority.clone().unwrap_or(Term::Number(0));
                let variables = self.variables(place, &body);
                let tuple = [weight, priority]
                    .into_iter()
                    .chain(cost.terms.iter().cloned());
                let terms = variables
                    .iter()
                    .cloned()
                    .chain(tuple.map(|it| it.to_string()));
                text += &self.witness(sites.len(), &Vec::from_iter(terms), &body);
                text.push('\n');
                sites.push((place, variables));
            }
        }
        (sites, text)
    }

    /// `truths` are those of an answer's atoms. A tuple is paid once, so it goes to the first instance that gives it.
    pub fn payments(&self, costs: &Costs, truths: &[bool]) -> Vec<Payments> {
        let holding = costs.witnesses.iter().filter(|witness| {
            (witness.condition.iter()).all(|it| truths[it.atom().index()] == it.is_positive())
        });
        let instance = |text| {
            let (number, mut terms) = self.witnessed(text)?;
            let variables = &costs.sites[number].1;
            let values = values(variables, terms.by_ref().take(variables.len()));
            Some((number, values, terms))
        };
        let mut instances = Vec::from_iter(holding.filter_map(|witness| instance(witness.text)));
        instances.sort_by_cached_key(|(number, values, _)| (*number, values.order()));
        let (mut paid, mut groups) = (FxHashSet::default(), BTreeMap::<_, Vec<_>>::new());
        for (number, values, mut tuple) in instances {
            let is_new = paid.insert(tuple.rest());
            // The grounder ignores a cost whose weight or priority is no number.
            let mut next = || tuple.next()?.parse::<i32>().ok();
            if let (Some(weight), Some(priority)) = (next(), next())
                && is_new
                && weight != 0
            {
                let (key, weight) = ((costs.sites[number].0, priority), weight.into());
                groups
                    .entry(key)
                    .or_default()
                    .push(Payment { weight, values });
            }
        }
        let mut all = Vec::new();
        for ((place, priority), mut instances) in groups {
            instances.sort_by_key(|it| Reverse(it.weight));
            all.push(Payments {
                rule: self.rule(place),
                priority,
                total: instances.iter().map(|it| it.weight).sum(),
                instances,
            });
        }
        all.sort_by_key(|it| Reverse((it.priority, it.total)));
        all
    }
}
