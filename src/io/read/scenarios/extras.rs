//! Rows that a spreadsheet or a data frame adds, which are no scenarios.

use crate::error::{Error, ErrorKind, Result, quote};
use crate::model::DemandRow;

/// A sum may differ by this share of itself from the sum of the rounded cells above it.
const ROUNDING: f64 = 1e-3;
/// With no word to go by, it must be this close.
const EXACTLY: f64 = 1e-9;

const TOTALS: [&str; 22] = [
    "total",
    "totals",
    "subtotal",
    "sum",
    "sums",
    "gesamt",
    "summe",
    "gesamtergebnis",
    "somme",
    "totale",
    "suma",
    "soma",
    "summa",
    "totaal",
    "totalt",
    "razem",
    "celkem",
    "итого",
    "всего",
    "合計",
    "合计",
    "总计",
];

/// Whether a name is a word for a sum, as in `Total`, `Grand total` or `Total 2030`.
pub(crate) fn says_total(name: &str) -> bool {
    let name = name.to_lowercase();
    let mut words = name
        .split(|character: char| !character.is_alphabetic())
        .filter(|word| !word.is_empty());
    words.clone().count() <= 3 && words.any(|word| TOTALS.contains(&word))
}

/// The sums of the rows so far, for each demand and then each supply.
pub(super) struct Sums {
    all: Vec<f64>,
    /// The same when the last subtotal was met.
    at_subtotal: Vec<f64>,
    /// How many rows have added to each, up to a few.
    terms: Vec<u8>,
    pairs: usize,
    rows: usize,
}

impl Sums {
    pub fn new(pairs: usize) -> Self {
        Self {
            all: vec![0.0; 2 * pairs],
            at_subtotal: vec![0.0; 2 * pairs],
            terms: vec![0; 2 * pairs],
            pairs,
            rows: 0,
        }
    }

    fn cells(pairs: usize, row: &DemandRow) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
        let supplies = row
            .supplies
            .iter()
            .map(move |(pair, amount)| (pairs + pair, amount));
        let demands = row.demands.iter().map(|(pair, amount)| (*pair, amount));
        demands
            .chain(supplies)
            .map(|(at, amount)| (at, amount.to_f64()))
    }

    pub fn add(&mut self, row: &DemandRow) {
        self.rows += 1;
        for (at, amount) in Self::cells(self.pairs, row) {
            self.all[at] += amount;
            self.terms[at] = self.terms[at].saturating_add(u8::from(amount > 0.0));
        }
    }

    fn are_in(&self, row: &DemandRow, tolerance: f64, since: impl Fn(usize) -> f64) -> bool {
        Self::cells(self.pairs, row)
            .all(|(at, amount)| (self.all[at] - since(at) - amount).abs() <= tolerance * amount)
    }

    /// Whether a row that is labelled as a total, with `word`, is one. If its numbers do not bear
    /// that out, it is a scenario only if more words follow, as in `total outage`.
    pub fn is_total(&mut self, row: &DemandRow, word: &str) -> Result<bool> {
        let adds_up = self.are_in(row, ROUNDING, |_| 0.0)
            || self.are_in(row, ROUNDING, |at| self.at_subtotal[at]);
        if adds_up && self.rows > 0 {
            self.at_subtotal.clone_from(&self.all);
            return Ok(true);
        }
        if self.rows == 0 || word.split_whitespace().count() > 1 {
            return Ok(false);
        }
        let cause = format!("the row {} is not the sum of those above it", quote(word));
        Err(Error::new(
            ErrorKind::Ambiguous,
            cause,
            "delete it, or rename it if it is a scenario",
        ))
    }

    /// Refuses a last row that adds up the others too well for chance.
    pub fn refuse_unnamed_total(&self, last: &DemandRow) -> Result<()> {
        let summed = Self::cells(self.pairs, last)
            .filter(|(at, _)| self.terms[*at] >= 2)
            .count();
        let is_unlabelled = !last.labels.is_empty() && last.labels.iter().all(String::is_empty);
        let is_telling = summed >= 2 && self.rows >= 3 || summed >= 1 && is_unlabelled;
        if is_telling && self.are_in(last, EXACTLY, |_| 0.0) {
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
