//! Random amounts with given means: arrivals, and supply.

use std::collections::HashMap;
use std::sync::Arc;

use rand::{Rng, RngExt};
use rand_distr::{Distribution, Poisson};

use super::Generator;
use super::alias::{AliasTable, AliasTables};
use crate::error::{Error, Result, quote};
use crate::model::Address;
use crate::model::{DemandRow, Model};
use crate::number::Rational;

/// Poisson rates up to this get a table, until the tables hold this many cells.
const MOST_TABLED_RATE: f64 = 200.0;
const MOST_CELLS: usize = 1 << 22;

/// How the amounts of each slot vary around the model's rates. Slots and pairs are independent.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Process {
    /// Poisson counts.
    Poisson,
    /// Exactly the rate.
    Constant,
    /// A batch of this size, or nothing. `None` means the least whole number above each rate.
    Bernoulli(Option<f64>),
    /// Recorded amounts. For arrivals only.
    Recorded(Recording),
}

/// Recorded arrivals, one row for each slot. A run that is longer starts them again.
#[derive(Debug, Clone, PartialEq)]
pub struct Recording {
    /// The pairs that some row sets, and each row's amounts for them.
    pairs: Vec<usize>,
    rows: Arc<Vec<Vec<f64>>>,
    /// One for each pair.
    pub(super) means: Vec<Rational>,
}

impl Recording {
    /// Reads the rows of a [`DemandTable`](crate::io::DemandTable). Where a row says nothing, the
    /// model's own demand arrives.
    ///
    /// # Errors
    /// The first error of a row, or if there is no row.
    pub fn new(model: &Model, table: impl IntoIterator<Item = Result<DemandRow>>) -> Result<Self> {
        let mut pairs = Vec::new();
        let mut rows = Vec::new();
        let mut columns = HashMap::new();
        let mut departures = vec![Rational::ZERO; model.pair_count()];
        let own = |pair: &usize| model.demands()[*pair].to_f64();

        for row in table {
            let row = row?;
            if row
                .values
                .iter()
                .any(|(address, _)| !matches!(address, Address::Demand(_)))
            {
                return Err(Error::invalid(
                    "recorded arrivals cannot set a supply, or anything but demand",
                    "remove those columns",
                )
                .at(format!("row {}", row.row)));
            }

            let mut amounts: Vec<f64> = pairs.iter().map(own).collect();
            for (address, amount) in row.values {
                let Address::Demand(pair) = address else {
                    continue;
                };
                let pair = pair as usize;
                let amount = model.loaded(&amount);
                let column = *columns.entry(pair).or_insert(pairs.len());
                if column == pairs.len() {
                    pairs.push(pair);
                    amounts.push(0.0);
                }
                amounts[column] = amount.to_f64();
                departures[pair] += amount - &model.demands()[pair];
            }
            rows.push(amounts);
        }

        if rows.is_empty() {
            return Err(Error::invalid(
                "the recorded arrivals have no rows",
                "give one row for each slot",
            ));
        }

        rows.iter_mut()
            .for_each(|row| row.extend(pairs[row.len()..].iter().map(own)));
        let mean = |(departure, own)| departure / Rational::from(rows.len()) + own;
        Ok(Self {
            pairs,
            means: departures
                .into_iter()
                .zip(model.demands())
                .map(mean)
                .collect(),
            rows: Arc::new(rows),
        })
    }

    /// The number of slots recorded.
    pub fn slots(&self) -> u64 {
        self.rows.len() as u64
    }
}

/// A [`Process`] made ready for one vector of rates.
#[derive(Default)]
pub(super) struct RateSource {
    constant: Vec<(usize, f64)>,
    tables: AliasTables,
    tabled: Vec<(u32, AliasTable)>,
    computed: Vec<(usize, Poisson<f64>)>,
    /// Each with its probability and its size.
    batches: Vec<(usize, f64, f64)>,
    recording: Option<Recording>,
    /// One for each pair.
    pub variances: Vec<f64>,
}

/// Weights of the counts that have a probability above about 1e-18.
fn poisson_weights(rate: f64) -> impl Iterator<Item = (u32, f64)> {
    let weights = std::iter::successors(Some((0, (-rate).exp())), move |(count, weight)| {
        Some((count + 1, weight * rate / f64::from(count + 1)))
    });
    weights
        .skip_while(|(_, weight)| *weight < 1e-18)
        .take_while(|(_, weight)| *weight >= 1e-18)
}

impl RateSource {
    pub fn new(model: &Model, process: &Process, rates: &[Rational]) -> Result<Self> {
        let mut source = Self {
            variances: vec![0.0; rates.len()],
            ..Self::default()
        };
        let mut tables = HashMap::new();
        let mut recorded = vec![false; rates.len()];
        if let Process::Recorded(recording) = process {
            recording
                .pairs
                .iter()
                .for_each(|pair| recorded[*pair] = true);
            source.recording = Some(recording.clone());
        }

        for (pair, rate) in rates
            .iter()
            .map(Rational::to_f64)
            .enumerate()
            .filter(|(pair, rate)| *rate > 0.0 && !recorded[*pair])
        {
            let refuse = |why: &str, remedy| {
                Error::invalid(
                    format!(
                        "the rate of {}, {rate:?}, is {why}",
                        quote(&model.pair_name(pair))
                    ),
                    remedy,
                )
            };

            match process {
                Process::Constant | Process::Recorded(_) => source.constant.push((pair, rate)),
                Process::Poisson => {
                    source.variances[pair] = rate;
                    if rate <= MOST_TABLED_RATE && source.tables.cell_count() < MOST_CELLS {
                        let table = *tables
                            .entry(rate.to_bits())
                            .or_insert_with(|| source.tables.add(poisson_weights(rate)));
                        source.tabled.push((pair as u32, table));
                    } else {
                        let law = Poisson::new(rate).map_err(|_| {
                            refuse("too large for Poisson counts", "use a larger unit")
                        })?;
                        source.computed.push((pair, law));
                    }
                }
                Process::Bernoulli(size) => {
                    let size = size.unwrap_or(rate.floor() + 1.0);
                    if !(rate..1e100).contains(&size) {
                        return Err(refuse("more than one batch a slot", "use a larger batch"));
                    }
                    source.variances[pair] = rate * (size - rate);
                    source.batches.push((pair, rate / size, size));
                }
            }
        }
        Ok(source)
    }

    /// Adds one slot's amounts to `totals`.
    #[inline]
    pub fn add(&self, slot: u64, rng: &mut Generator, totals: &mut [f64]) {
        self.constant
            .iter()
            .for_each(|(pair, rate)| totals[*pair] += rate);
        self.tabled.iter().for_each(|(pair, table)| {
            totals[*pair as usize] += f64::from(self.tables.draw(*table, rng.next_u64()))
        });
        self.computed
            .iter()
            .for_each(|(pair, law)| totals[*pair] += law.sample(rng));
        self.batches.iter().for_each(|(pair, chance, size)| {
            totals[*pair] += size * f64::from(rng.random::<f64>() < *chance)
        });

        if let Some(recording) = &self.recording {
            let row = &recording.rows[(slot % recording.slots()) as usize];
            recording
                .pairs
                .iter()
                .zip(row)
                .for_each(|(pair, amount)| totals[*pair] += amount);
        }
    }
}
