//! What each column of a table of scenarios sets.

pub(super) use super::matcher::{Matcher, same_name};
use std::collections::HashSet;

use super::slips;
use crate::error::{Error, Result};
use crate::io::read::table::Cell;
use crate::model::{Address, Target};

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
    pub hours: Option<usize>,
}

impl Header {
    /// The columns that must hold numbers.
    pub fn amounts(&self) -> Vec<usize> {
        self.numeric
            .iter()
            .copied()
            .chain(self.weight)
            .chain(self.hours)
            .collect()
    }
}

impl Matcher<'_> {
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
                let if_named = |wanted: Option<&str>| {
                    wanted
                        .filter(|wanted| same_name(wanted, name))
                        .map(|_| column)
                };
                header.weight = header.weight.or(if_named(self.weight));
                header.hours = header.hours.or(if_named(self.hours));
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
