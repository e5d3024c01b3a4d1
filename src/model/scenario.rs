//! One row of a table of scenarios: the demands and supplies of an hour, or of a draw.

use super::{Model, checked_amount};
use crate::error::Result;
use crate::number::Rational;

/// One scenario. A [`DemandTable`](crate::io::DemandTable) reads them, or they can be made in code:
///
/// ```
/// let model = coopnet::io::parse_model("entities: [{name: a, demand: 1, supply: 2}]")?;
/// let storm = coopnet::io::DemandRow::new(1).demand(&model, 0, 0, 5).supply(&model, 0, 0, 1);
/// assert_eq!(*storm.apply(&model)?.demand(0, 0), 5.into());
/// # Ok::<(), coopnet::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct DemandRow {
    /// The row's number, from 1.
    pub row: usize,
    /// Its cells under [`label_names`](crate::io::DemandTable::label_names).
    pub labels: Vec<String>,
    /// Its hours or its probability. The default is 1.
    pub weight: Rational,
    /// The pairs whose demand it sets, with their amounts.
    pub(crate) demands: Vec<(usize, Rational)>,
    pub(crate) supplies: Vec<(usize, Rational)>,
}

impl DemandRow {
    /// A row that keeps the model's own demands and supplies.
    pub fn new(row: usize) -> Self {
        Self {
            row,
            labels: Vec::new(),
            weight: Rational::ONE,
            demands: Vec::new(),
            supplies: Vec::new(),
        }
    }

    /// Sets one demand.
    #[must_use]
    #[inline]
    pub fn demand(
        mut self,
        model: &Model,
        entity: usize,
        commodity: usize,
        amount: impl Into<Rational>,
    ) -> Self {
        self.demands
            .push((model.pair(entity, commodity), amount.into()));
        self
    }

    /// Sets one supply.
    #[must_use]
    #[inline]
    pub fn supply(
        mut self,
        model: &Model,
        entity: usize,
        commodity: usize,
        amount: impl Into<Rational>,
    ) -> Self {
        self.supplies
            .push((model.pair(entity, commodity), amount.into()));
        self
    }

    /// The model with this row's demands and supplies. An empty cell keeps the model's own.
    ///
    /// # Errors
    /// If a number is negative, or the row's common denominator passes the limit.
    pub fn apply(&self, model: &Model) -> Result<Model> {
        let replaced = |own: &[Rational], changes: &[(usize, Rational)]| {
            if changes.iter().map(|(pair, _)| *pair).eq(0..own.len()) {
                return changes.iter().map(|(_, amount)| amount.clone()).collect();
            }

            let mut rates = own.to_vec();
            for (pair, amount) in changes {
                rates[*pair] = amount.clone();
            }
            rates
        };
        let apply = || {
            checked_amount(self.weight.clone())?;
            let varied = model.with_demand(replaced(model.demands(), &self.demands))?;
            if self.supplies.is_empty() {
                return Ok(varied);
            }
            varied.into_supplied(replaced(model.supplies(), &self.supplies))
        };
        apply().map_err(|error| error.at(format!("row {}", self.row)))
    }
}
