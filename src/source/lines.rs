//! From offsets to lines and back, for many places in one text.

/// Lines and columns count from 1, and columns count bytes, as gringo's do.
#[derive(Clone)]
pub struct LineStarts(Vec<usize>);

impl LineStarts {
    pub fn of(text: &str) -> Self {
        let later = memchr::memchr_iter(b'\n', text.as_bytes()).map(|end| end + 1);
        Self([0].into_iter().chain(later).collect())
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn offset(&self, line: usize, column: usize) -> usize {
        self.0[line.clamp(1, self.0.len()) - 1].saturating_add(column.saturating_sub(1))
    }

    pub fn place(&self, offset: usize) -> (usize, usize) {
        let line = self.0.partition_point(|&start| start <= offset);
        (line, offset - self.0[line - 1] + 1)
    }
}
