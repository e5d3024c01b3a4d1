//! Checks the rows that are labelled as summaries, and a last row that may be an unlabelled total.

use crate::error::{Error, ErrorKind, Result, quote};
use crate::io::read::table::{ColumnSums, Summary};

/// With no word to go by, a total must be this close.
const EXACTLY: f64 = 1e-9;
/// Rows with a summary's name past this many are surely scenarios.
const MOST_SUSPECTS: usize = 20;

/// A row's numbers, each with its column.
pub(super) type RowNumbers = Vec<(usize, f64)>;

pub(super) struct Totals {
    columns: Vec<ColumnSums>,
    /// The sums when the last subtotal was met.
    at_subtotal: Vec<f64>,
    rows: usize,
    /// Rows that were taken as scenarios though they have a summary's name. They are in no sum.
    suspects: Vec<(Summary, String, RowNumbers)>,
}

fn doubt(cause: String) -> Error {
    Error::new(
        ErrorKind::Ambiguous,
        cause,
        "delete it, or rename it if it is a scenario",
    )
}

impl Totals {
    pub fn new(width: usize) -> Self {
        Self {
            columns: vec![ColumnSums::EMPTY; width],
            at_subtotal: vec![0.0; width],
            rows: 0,
            suspects: Vec::new(),
        }
    }

    #[inline]
    pub fn add(&mut self, numbers: &RowNumbers) {
        self.rows += 1;
        for (column, number) in numbers {
            self.columns[*column].add(*number);
        }
    }

    fn describes(&self, kind: Summary, numbers: &RowNumbers) -> bool {
        !numbers.is_empty()
            && numbers
                .iter()
                .all(|(column, number)| kind.describes(*number, &self.columns[*column]))
    }

    /// Whether a row that is labelled as a summary is to be skipped. If not, it is a scenario.
    pub fn skips(
        &mut self,
        kind: Summary,
        label: &str,
        is_certain: bool,
        numbers: &RowNumbers,
    ) -> Result<bool> {
        if kind == Summary::Total && self.rows > 0 {
            let with_earlier: RowNumbers = numbers
                .iter()
                .map(|(column, number)| (*column, number + self.at_subtotal[*column]))
                .collect();
            if self.describes(kind, numbers) || self.describes(kind, &with_earlier) {
                self.at_subtotal = self.columns.iter().map(|column| column.sum).collect();
                return Ok(true);
            }

            // More words make it a name, as in `total outage`.
            if is_certain || label.split_whitespace().count() == 1 {
                return Err(doubt(format!(
                    "the row {} is not the sum of those above it",
                    quote(label)
                )));
            }
        }

        if !is_certain && self.suspects.len() < MOST_SUSPECTS {
            self.suspects.push((kind, label.into(), numbers.clone()));
        }
        Ok(is_certain)
    }

    /// Refuses a scenario that sums up the others too well for chance. `last` is the last row that
    /// was added.
    pub fn finish(&self, last: &RowNumbers, is_unlabelled: bool) -> Result<()> {
        let confirmed = self
            .suspects
            .iter()
            .find(|(kind, _, numbers)| self.rows > 1 && self.describes(*kind, numbers));
        if let Some((_, label, _)) = confirmed {
            return Err(doubt(format!(
                "the row {} is a total, an average or an extreme of the others",
                quote(label)
            )));
        }

        // The sums hold the last row too, so a total is half of them.
        let is_half = |(column, number): &(usize, f64)| {
            (self.columns[*column].sum - 2.0 * number).abs() <= EXACTLY * number
        };
        let summed = last
            .iter()
            .filter(|(column, _)| self.columns[*column].nonzeros > 2)
            .count();
        let is_telling = summed >= 2 && self.rows > 3 || summed >= 1 && is_unlabelled;
        if is_telling && last.iter().all(is_half) {
            let remedy = "delete it if it is a total, or move it up if it is a scenario";
            return Err(Error::new(
                ErrorKind::Ambiguous,
                "the last row adds up the others",
                remedy,
            ));
        }
        Ok(())
    }
}
