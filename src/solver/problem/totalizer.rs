//! A totalizer: a tree of unary counters over some literals, built only as high as it is asked about.

use crate::solver::lit::Lit;

pub trait ClauseSink {
    fn new_lit(&mut self) -> Lit;
    fn add_clause(&mut self, lits: &[Lit]);
}

#[derive(Debug)]
pub struct Totalizer {
    size: usize,
    /// The literal at position `k` says that more than `k` inputs hold.
    outputs: Vec<Lit>,
    halves: Option<Box<[Totalizer; 2]>>,
    /// Otherwise an output may also hold without cause, which is enough for an upper bound on the count.
    is_exact: bool,
}

impl Totalizer {
    pub fn new(inputs: &[Lit], is_exact: bool) -> Self {
        let (left, right) = inputs.split_at(inputs.len() / 2);
        let halves = (!left.is_empty())
            .then(|| Box::new([left, right].map(|half| Self::new(half, is_exact))));
        let outputs = if halves.is_none() {
            inputs.to_vec()
        } else {
            Vec::new()
        };
        Self {
            size: inputs.len(),
            outputs,
            halves,
            is_exact,
        }
    }

    /// The literal that says that `count` inputs hold, or more.
    pub fn at_least(&mut self, count: usize, sink: &mut impl ClauseSink) -> Lit {
        if count == 0 || count > self.size {
            return Lit::TRUE.with_value(count == 0);
        }
        while let Some([left, right]) = self
            .halves
            .as_deref_mut()
            .filter(|_| self.outputs.len() < count)
        {
            let (output, total) = (sink.new_lit(), self.outputs.len() + 1);
            for part in total.saturating_sub(right.size)..=total.min(left.size) {
                let causes = [
                    left.at_least(part, sink),
                    right.at_least(total - part, sink),
                ];
                sink.add_clause(&[!causes[0], !causes[1], output]);
            }
            if self.is_exact {
                for part in (total - 1).saturating_sub(right.size)..=(total - 1).min(left.size) {
                    let needs = [
                        left.at_least(part + 1, sink),
                        right.at_least(total - part, sink),
                    ];
                    sink.add_clause(&[needs[0], needs[1], !output]);
                }
            }
            self.outputs.push(output);
        }
        self.outputs[count - 1]
    }
}
