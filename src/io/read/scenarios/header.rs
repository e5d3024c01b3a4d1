//! What each column of a table of scenarios sets.

use std::collections::HashSet;

use super::slips;
use crate::error::{Error, Result};
use crate::io::read::table::Cell;
use crate::model::{Address, AddressBook, Rate, Target};

/// One number that a column sets. A column such as `*.demand` has many.
pub(super) struct Assignment {
    pub column: usize,
    pub address: Address,
    /// Where two columns set one address, that of higher rank wins.
    pub rank: u8,
}

#[derive(Default)]
pub(super) struct Header {
    /// In rising rank.
    pub settings: Vec<Assignment>,
    /// The columns that have settings.
    pub numeric: Vec<usize>,
    pub labels: Vec<usize>,
    pub weight: Option<usize>,
}

pub(super) struct Matcher<'m> {
    pub book: &'m AddressBook<'m>,
    /// What a column sets if it names only a pair.
    pub usual: Rate,
    pub labels: &'m [String],
    pub weight: Option<&'m str>,
}

pub(super) fn same_name(one: &str, other: &str) -> bool {
    one == other || one.trim().to_lowercase() == other.trim().to_lowercase()
}

impl Matcher<'_> {
    pub fn is_weight(&self, name: &str) -> bool {
        self.weight.is_some_and(|weight| same_name(weight, name))
    }

    /// Whether the user has said that the column sets nothing.
    pub fn is_declared(&self, name: &str) -> bool {
        self.is_weight(name) || self.labels.iter().any(|label| same_name(label, name))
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

    pub fn classify(&self, cells: &[Cell<'_>]) -> Result<Header> {
        let mut header = Header::default();
        let mut taken = HashSet::new();
        let mut labels = HashSet::new();

        for (column, name) in cells
            .iter()
            .map(Cell::name)
            .enumerate()
            .filter(|(_, name)| !name.is_empty())
        {
            let Some(Target { addresses, rank }) = self.target(name) else {
                if !labels.insert(name) {
                    return Err(Error::repeated("column", name));
                }
                header.weight = header.weight.or(self.is_weight(name).then_some(column));
                header.labels.push(column);
                continue;
            };

            header.numeric.push(column);
            for address in addresses {
                address
                    .check(self.book.model)
                    .map_err(|error| error.at(format!("column {}", crate::error::quote(name))))?;
                if !taken.insert((address, rank)) {
                    return Err(Error::repeated("column", name));
                }
                header.settings.push(Assignment {
                    column,
                    address,
                    rank,
                });
            }
        }

        header.settings.sort_by_key(|setting| setting.rank);
        let taken = taken.into_iter().map(|(address, _)| address).collect();
        slips::refuse(
            self,
            header.labels.iter().map(|column| cells[*column].name()),
            &taken,
        )?;
        Ok(header)
    }
}
