//! Flat adjacency lists and their strongly connected components.
//!
//! Graph crates allocate for each node or recurse along paths; ground programs are too large for either.

/// For each key in `0..len`, a list of values.
#[derive(Clone, Debug)]
pub struct Lists<T> {
    starts: Vec<u32>,
    values: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self {
            starts: vec![0],
            values: Vec::new(),
        }
    }
}

impl<T: Copy> Lists<T> {
    /// Groups the pairs that `pairs` emits by key, in order. It is called twice: to count, and to fill.
    pub fn build(len: usize, mut pairs: impl FnMut(&mut dyn FnMut(usize, T))) -> Self {
        let mut starts = vec![0u32; len + 2];
        let mut filler = None;
        pairs(&mut |key, value| {
            starts[key + 2] += 1;
            filler = Some(value);
        });
        for key in 2..starts.len() {
            starts[key] += starts[key - 1];
        }
        let mut values =
            filler.map_or_else(Vec::new, |value| vec![value; starts[len + 1] as usize]);
        pairs(&mut |key, value| {
            values[starts[key + 1] as usize] = value;
            starts[key + 1] += 1;
        });
        starts.pop();
        Self { starts, values }
    }

    /// Adds the list of the next key.
    pub fn push(&mut self, values: impl IntoIterator<Item = T>) {
        self.values.extend(values);
        self.starts.push(self.values.len() as u32);
    }

    /// Adds the lists of `more` under the next keys.
    pub fn append(&mut self, more: Self) {
        if self.len() == 0 {
            *self = more;
        } else {
            more.iter().for_each(|list| self.push(list.iter().copied()));
        }
    }

    /// For each key, the values here and then those in `more`.
    pub fn merged(&self, more: Self) -> Self {
        if self.values.is_empty() && self.len() <= more.len() {
            return more;
        }
        let len = self.len().max(more.len());
        let mut merged = Self {
            starts: Vec::with_capacity(len + 1),
            values: Vec::with_capacity(self.total() + more.total()),
        };
        // Most keys gain nothing, and their lists are copied in runs.
        let (mut copied, mut added) = (0, 0);
        merged.starts.push(0);
        for key in 0..len {
            let (end, new) = (self.starts[self.len().min(key + 1)], more.find(key));
            if !new.is_empty() {
                merged
                    .values
                    .extend_from_slice(&self.values[copied..end as usize]);
                merged.values.extend_from_slice(new);
                (copied, added) = (end as usize, added + new.len() as u32);
            }
            merged.starts.push(end + added);
        }
        merged.values.extend_from_slice(&self.values[copied..]);
        merged
    }

    /// Drops the lists whose keys fail `test`. The others get lower keys.
    pub fn retain(&mut self, test: impl Fn(usize) -> bool) {
        let (mut start, mut kept) = (0, 0);
        for key in 0..self.len() {
            let (end, place) = (self.starts[key + 1], self.starts[kept]);
            if test(key) {
                self.values
                    .copy_within(start as usize..end as usize, place as usize);
                kept += 1;
                self.starts[kept] = place + end - start;
            }
            start = end;
        }
        self.values.truncate(self.starts[kept] as usize);
        self.starts.truncate(kept + 1);
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Where the list of `key` lies among the values of all lists. Empty for a key past the last.
    #[inline(always)]
    pub fn range(&self, key: usize) -> std::ops::Range<usize> {
        match self.starts.get(key..key + 2) {
            Some(&[start, end]) => start as usize..end as usize,
            _ => 0..0,
        }
    }

    pub fn values(&self) -> &[T] {
        &self.values
    }

    /// The number of values in all lists.
    pub fn total(&self) -> usize {
        self.values.len()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[T]> {
        (0..self.len()).map(|key| self.get(key))
    }

    /// As `get`, where a key past the last has no values.
    #[inline(always)]
    pub fn find(&self, key: usize) -> &[T] {
        &self.values[self.range(key)]
    }

    #[inline]
    pub fn get(&self, key: usize) -> &[T] {
        &self.values[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}

/// The component of each node, by Tarjan's algorithm. No edge leads to a component with a higher number.
pub fn components(successors: &Lists<u32>) -> Vec<u32> {
    const NONE: u32 = u32::MAX;
    let mut component = vec![NONE; successors.len()];
    let mut lowest = vec![NONE; successors.len()];
    let (mut visited, mut finished) = (0, 0);
    let mut open = Vec::new();
    // Each frame holds a node, its visit number and its next edge.
    let mut path: Vec<(u32, u32, u32)> = Vec::new();
    for root in 0..successors.len() as u32 {
        if lowest[root as usize] == NONE {
            path.push((root, NONE, 0));
        }
        while let Some((node, number, edge)) = path.last_mut() {
            let at = *node as usize;
            if *number == NONE {
                (*number, lowest[at]) = (visited, visited);
                visited += 1;
                open.push(at);
            }
            if let Some(&next) = successors.get(at).get(*edge as usize) {
                if lowest[next as usize] == NONE {
                    path.push((next, NONE, 0));
                    continue;
                }
                *edge += 1;
                if component[next as usize] == NONE {
                    lowest[at] = lowest[at].min(lowest[next as usize]);
                }
                continue;
            }
            if lowest[at] == *number {
                while let Some(member) = open.pop() {
                    component[member] = finished;
                    if member == at {
                        break;
                    }
                }
                finished += 1;
            }
            path.pop();
        }
    }
    component
}

#[cfg(test)]
mod tests {
    use super::*;

    fn graph(len: usize, edges: &[(usize, u32)]) -> Lists<u32> {
        Lists::build(len, |emit| {
            edges.iter().for_each(|&(from, to)| emit(from, to))
        })
    }

    #[test]
    fn components_follow_the_edges_downwards() {
        let edges = [(0, 1), (1, 2), (2, 1), (2, 3), (4, 0), (0, 4)];
        assert_eq!(components(&graph(5, &edges)), [2, 1, 1, 0, 2]);
    }

    #[test]
    fn a_long_cycle_needs_no_recursion() {
        let len = 500_000;
        let edges: Vec<_> = (0..len)
            .map(|node| (node, ((node + 1) % len) as u32))
            .collect();
        assert!(
            components(&graph(len, &edges))
                .iter()
                .all(|&component| component == 0)
        );
    }
}
