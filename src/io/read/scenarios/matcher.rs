//! Which number of the model a column names.

use crate::io::read::table::Cell;
use crate::model::{AddressBook, Rate, Target};
use std::collections::HashSet;

pub(super) struct Matcher<'m> {
    pub book: &'m AddressBook<'m>,
    /// What a column sets if it names only a pair.
    pub usual: Rate,
    pub labels: &'m [String],
    pub weight: Option<&'m str>,
    pub hours: Option<&'m str>,
    pub restart: Option<&'m str>,
}

pub(super) fn same_name(one: &str, other: &str) -> bool {
    one == other || one.trim().to_lowercase() == other.trim().to_lowercase()
}

impl Matcher<'_> {
    /// Whether the user has said that the column sets nothing.
    pub fn is_declared(&self, name: &str) -> bool {
        let mut declared = [self.weight, self.hours, self.restart]
            .into_iter()
            .flatten()
            .chain(self.labels.iter().map(String::as_str));
        declared.any(|label| same_name(label, name))
    }

    pub fn target(&self, name: &str) -> Option<Target> {
        if self.is_declared(name) {
            None
        } else {
            self.book.column(name, self.usual)
        }
    }

    /// How good a header a row would make. `mill.supply` says more than `mill`, so it counts more.
    pub fn score(&self, cells: &[Cell<'_>]) -> usize {
        let names: HashSet<_> = cells
            .iter()
            .map(Cell::name)
            .filter(|name| self.target(name).is_some())
            .collect();
        names.into_iter().map(|name| name.split('.').count()).sum()
    }
}
