//! The rows of a horizon, and how they follow each other.
//!
//! Terms: a *run* is a stretch of rows through which the stores carry goods. It *conserves* if some
//! price in it is negative, since only then could it pay to throw goods away, or
//! to buy less than the whole demand for the sake of a peak.

use super::Market;
use crate::model::{Address, DemandRow, Model, Part, Store, StoreField};
use crate::number::Rational;

/// A network under one row's numbers.
#[derive(Clone)]
pub(crate) struct Scenario {
    /// What its costs and shortages count.
    pub weight: Rational,
    /// How long it lasts, for the stores.
    pub hours: Rational,
    /// The first row starts a run whatever this says.
    pub starts_run: bool,
    /// The rows of one period share a peak.
    pub period: usize,
    /// Whether it stands for a row of weight 0, all of whose demand must be met. See [`Self::made_firm`].
    pub is_firm: bool,
    /// Whether it is from a result that was saved before goods had to be conserved.
    pub may_waste: bool,
    pub model: Model,
}

impl Scenario {
    /// A row that lasts as long as it counts.
    pub fn new(weight: Rational, model: Model) -> Self {
        Self {
            hours: weight.clone(),
            weight,
            starts_run: false,
            period: 0,
            is_firm: false,
            may_waste: false,
            model,
        }
    }

    /// `model` has the row's numbers.
    pub fn of_row(row: &DemandRow, model: Model) -> Self {
        let hours = row.hours.as_ref().unwrap_or(&row.weight).clone();
        Self {
            hours,
            starts_run: row.starts_run,
            ..Self::new(row.weight.clone(), model)
        }
    }

    pub fn with_model(&self, model: Model) -> Self {
        Self {
            model,
            weight: self.weight.clone(),
            hours: self.hours.clone(),
            ..*self
        }
    }

    /// A row of weight 0 costs nothing, but its demand must be met or bought all the same, and its
    /// stores may work. That is a row of weight 1 in which everything is free, and the bounds need no
    /// other rule for it.
    pub fn made_firm(self, market: Market<'_>) -> Self {
        let moves_stores = self.hours.is_positive() && self.model.has_storage();
        if self.weight.is_positive() || market.covers(&self.model) && !moves_stores {
            return self;
        }
        let model = match market {
            // To leave demand unserved is then free too.
            Market::Unserved => self.model.with_rates(
                vec![Rational::ZERO; self.model.pair_count()],
                self.model.supplies().to_vec(),
            ),
            _ => self
                .model
                .free_of_charge(|pair| market.outside_price(&self.model, pair).is_some()),
        };
        Self {
            weight: Rational::ONE,
            is_firm: true,
            model,
            ..self
        }
    }

    /// Whether what is bought in it counts toward a peak. A row of weight 0 costs nothing, so it does not.
    pub fn has_peak(&self, market: Market<'_>) -> bool {
        self.model.has_peak_price()
            && matches!(market, Market::Open(_))
            && self.weight.is_positive()
            && !self.is_firm
    }

    /// The model in which buying outside costs these surcharges more.
    pub fn surcharged(&self, market: Market<'_>, surcharges: &[Rational]) -> Model {
        self.model
            .surcharged(surcharges, |pair| market.outside_price(&self.model, pair))
    }

    pub fn has_negative_price(&self, market: Market<'_>) -> bool {
        (0..self.model.pair_count()).any(|pair| {
            market
                .outside_price(&self.model, pair)
                .is_some_and(Rational::is_negative)
        })
    }
}

pub(crate) fn runs(rows: &[Scenario]) -> impl Iterator<Item = &[Scenario]> {
    rows.chunk_by(|_, later| !later.starts_run)
}

/// Where a row stands in its run. A run is a ring: its last row comes before its first.
#[derive(Clone, Copy)]
pub(crate) struct RunPlace {
    pub before: usize,
    pub after: usize,
    pub is_first: bool,
    pub is_last: bool,
    pub conserves: bool,
}

impl RunPlace {
    pub fn of_rows(rows: &[Scenario], market: Market<'_>) -> Vec<Self> {
        let mut places = Vec::with_capacity(rows.len());
        for run in runs(rows) {
            let (first, last) = (places.len(), places.len() + run.len() - 1);
            let conserves = (run[0].model.has_storage() && !run[0].may_waste
                || run[0].model.has_peak_price())
                && run.iter().any(|row| row.has_negative_price(market));
            places.extend((first..=last).map(|at| Self {
                before: if at == first { last } else { at - 1 },
                after: if at == last { first } else { at + 1 },
                is_first: at == first,
                is_last: at == last,
                conserves,
            }));
        }
        places
    }

    /// The level before the row, if that is stated and not carried in.
    pub fn opening(self, store: &Store) -> Option<&Rational> {
        store.initial.as_ref().filter(|_| self.is_first)
    }

    /// What a store may lose in row `at`, because that row lowers its size. Investments do not change it.
    pub fn shrinkage(self, rows: &[Scenario], at: usize, pair: usize) -> Rational {
        let model = &rows[at].model;
        let store = &model.stores()[&pair];
        let before = match self.opening(store) {
            Some(initial) => {
                initial + model.built_part(Address::Store(pair as u32, StoreField::Size))
            }
            None => rows[self.before].model.stores()[&pair].size.clone(),
        };
        (before - &store.size).positive_part()
    }
}

/// The rows of a part, from those of its whole.
pub(crate) fn rows_of(part: &Part, rows: &[Scenario]) -> Vec<Scenario> {
    rows.iter()
        .map(|row| row.with_model(part.under(&row.model)))
        .collect()
}
