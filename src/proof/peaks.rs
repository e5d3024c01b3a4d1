//! What a horizon's peaks cost, and the surcharges that prove it.
//!
//! Terms: a *period* is the rows that share a peak. A *surcharge* mu is added to every shortage price of
//! a row. No purchase passes the peak, so the peak costs at least what the surcharges bring in, as long as
//! their weighted sum over a period is at most the peak price.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::Tariff;
use super::bounds::lacks;
use super::horizon::{Horizon, Operation, ROWS_A_TASK, Valuation};
use crate::number::{Rational, Total};

/// The highest total rate at which a commodity is bought in one period.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Peak {
    /// The label of the period's rows. `None` if the whole table is one period.
    pub label: Option<String>,
    /// The commodity.
    pub commodity: usize,
    /// The rate.
    pub rate: Rational,
    /// What it costs.
    pub cost: Rational,
}

/// A period and a commodity.
pub(crate) type PeakKey = (usize, usize);

impl Horizon<'_> {
    /// The rate at which each pair buys outside under a valid operation.
    fn purchases(&self, at: usize, operation: &Operation) -> Vec<Rational> {
        let model = &self.rows[at].model;
        let seen = operation.seen_model(model);
        let mut bought = vec![Rational::ZERO; model.pair_count()];
        match &operation.policy {
            Some(policy) => bought = lacks(&seen, policy),
            None => {
                let nets: Vec<_> = Tariff::nets(&seen).collect();
                let total = nets.iter().sum::<Rational>().positive_part();
                Tariff::each_trade(&nets, total, |entity, traded| {
                    bought[entity] = traded.clone()
                });
            }
        }
        for (pair, turn) in model.stores().keys().zip(&operation.turns) {
            bought[*pair] += &turn.bought;
        }
        bought
    }

    /// Each peak's rate, and the first row that reaches it.
    pub(super) fn highest_purchases(
        &self,
        operations: &[Operation],
    ) -> BTreeMap<PeakKey, (Rational, usize)> {
        let model = &self.rows[0].model;
        let each = model.commodity_count();
        let totals = |at: usize| {
            let bought = self.purchases(at, &operations[at]);
            let total = |commodity| bought.iter().skip(commodity).step_by(each).sum();
            (at, (0..each).map(total).collect::<Vec<Rational>>())
        };
        let rows = (0..self.rows.len())
            .into_par_iter()
            .with_min_len(ROWS_A_TASK);
        let rows: Vec<_> = rows
            .filter(|at| self.rows[*at].has_peak(self.market))
            .map(totals)
            .collect();

        let mut highest = BTreeMap::new();
        for (at, totals) in rows {
            for (commodity, total) in totals
                .into_iter()
                .enumerate()
                .filter(|(commodity, _)| model.peak_price(*commodity).is_positive())
            {
                let peak = highest
                    .entry((self.rows[at].period, commodity))
                    .or_insert((Rational::ZERO, at));
                if total > peak.0 {
                    *peak = (total, at);
                }
            }
        }
        highest
    }

    /// Those who buy in the row of a peak lay out its cost.
    pub(super) fn add_peak_costs(&self, operations: &[Operation], outlays: &mut [Vec<Rational>]) {
        let model = &self.rows[0].model;
        if !model.has_peak_price() {
            return;
        }
        for ((_, commodity), (_, at)) in self.highest_purchases(operations) {
            let bought = self.purchases(at, &operations[at]);
            for (entity, outlay) in outlays[at].iter_mut().enumerate() {
                *outlay += model.peak_price(commodity) * &bought[model.pair(entity, commodity)];
            }
        }
    }

    /// The peaks of valid operations. `labels` names the periods, unless there is only one.
    pub fn peaks(&self, operations: &[Operation], labels: &[String]) -> Vec<Peak> {
        let peak = |((period, commodity), (rate, _)): (PeakKey, (Rational, usize))| Peak {
            label: labels.get(period).cloned(),
            commodity,
            cost: &rate * self.rows[0].model.peak_price(commodity),
            rate,
        };
        self.highest_purchases(operations)
            .into_iter()
            .map(peak)
            .collect()
    }

    /// The error is a row whose surcharges are not valid, or are the last of too many.
    pub(super) fn check_surcharges(&self, valuations: &[Valuation]) -> Result<(), usize> {
        let mut sums = BTreeMap::<PeakKey, (Total, usize)>::new();
        for (at, (row, own)) in self.rows.iter().zip(valuations).enumerate() {
            for (commodity, surcharge) in own
                .surcharges
                .iter()
                .enumerate()
                .filter(|(_, own)| !own.is_zero())
            {
                if surcharge.is_negative() || !row.has_peak(self.market) {
                    return Err(at);
                }
                let (sum, last) = sums.entry((row.period, commodity)).or_default();
                sum.add_product(&row.weight, surcharge);
                *last = at;
            }
        }
        let excess = sums.into_iter().find(|((_, commodity), (sum, _))| {
            sum.value() > *self.rows[0].model.peak_price(*commodity)
        });
        excess.map_or(Ok(()), |(_, (_, last))| Err(last))
    }
}
