//! The lines that were left out of a table, for one note.

use super::Cell;
use crate::error::quote;

#[derive(Default)]
pub(crate) struct Skipped {
    count: usize,
    first: Option<(usize, String)>,
}

impl Skipped {
    pub fn add(&mut self, line: usize, cells: &[Cell<'_>]) {
        self.count += 1;
        let words = cells.iter().map(Cell::name).filter(|word| !word.is_empty());
        self.first
            .get_or_insert_with(|| (line, words.take(3).collect::<Vec<_>>().join(", ")));
    }

    /// `why` completes "skipped line 3, `kW`, as".
    pub fn remark(&mut self, why: &str) -> Option<String> {
        let Self { count, first } = std::mem::take(self);
        let (line, words) = first?;
        let more = if count > 1 {
            format!(", and {} more", count - 1)
        } else {
            String::new()
        };
        Some(format!(
            "skipped line {line} ({}){more}, as {why}",
            quote(&words)
        ))
    }
}
