//! From the prices of the horizon's program to valuations that are valid for the model.

use super::operations::Grid;
use super::problem::Priced;
use super::separate::at_one_price;
use super::statement::Stages;
use crate::error::Result;
use crate::formulation::Rounding;
use crate::lp::{Estimate, Scaled};
use crate::model::Prices;
use crate::number::Rational;
use crate::number::ZERO;
use crate::proof::horizon::Valuation;
use crate::proof::investment::Goal;

/// The grid of prices has this many digits below the highest.
const DIGITS: i32 = 14;

impl Stages<'_> {
    pub fn exact_valuations(&self, prices: &[Rational]) -> Result<Option<Priced>> {
        self.valuations(|row, weight| &prices[row] / weight, Rounding::None)
    }

    /// With `is_clean`, a row that the estimate takes for loose has no price.
    pub fn rounded_valuations(
        &self,
        scaled: &Scaled<'_>,
        estimate: &Estimate,
        is_clean: bool,
    ) -> Result<Option<Priced>> {
        let float = |row: usize| {
            scaled.float_price(
                row,
                if is_clean {
                    estimate.tight_price(row)
                } else {
                    estimate.prices[row]
                },
            )
        };

        // The first row of a block is a node, so it shows how high its prices go.
        let of_block = |(block, row): (
            &super::statement::RowBlock,
            &crate::proof::horizon::Scenario,
        )| {
            let own = row
                .weight
                .is_positive()
                .then_some(block.first_row)
                .filter(|row| *row < estimate.prices.len());
            own.map_or(0.0, |first| float(first) / row.weight.to_f64())
        };
        let highest = self
            .blocks
            .iter()
            .zip(self.problem.rows)
            .map(of_block)
            .fold(0.0, f64::max);
        let highest = if self.problem.goal.market().cost_weight().is_zero() || highest <= 0.0 {
            1.0
        } else {
            highest
        };

        let grid = Grid::below(highest, DIGITS);
        self.valuations(
            |row, weight| grid.near(float(row) / weight.to_f64()),
            Rounding::Up,
        )
    }

    /// By row and commodity. Where rounding makes a period's pass the peak price, they are cut to it.
    fn surcharges(&self, price: impl Fn(usize, &Rational) -> Rational) -> Vec<Vec<Rational>> {
        let rows = self.problem.rows;
        let mut surcharges = vec![Vec::new(); rows.len()];
        let mut sums = std::collections::BTreeMap::<_, Rational>::new();
        for ((row, block), own) in rows.iter().zip(&self.blocks).zip(&mut surcharges) {
            for (commodity, limit) in &block.peaks {
                own.resize(row.model.commodity_count(), Rational::ZERO);
                own[*commodity] = price(*limit, &row.weight);
                *sums.entry((row.period, *commodity)).or_default() +=
                    &row.weight * &own[*commodity];
            }
        }

        for (row, own) in rows.iter().zip(&mut surcharges) {
            for (commodity, surcharge) in own
                .iter_mut()
                .enumerate()
                .filter(|(_, own)| own.is_positive())
            {
                let (sum, most) = (
                    &sums[&(row.period, commodity)],
                    row.model.peak_price(commodity),
                );
                if sum > most {
                    *surcharge = (&*surcharge * most / sum).decimal_below(DIGITS);
                }
            }
        }
        surcharges
    }

    /// `price` gives that of a row, over a weight.
    fn valuations(
        &self,
        price: impl Fn(usize, &Rational) -> Rational,
        rounding: Rounding,
    ) -> Result<Option<Priced>> {
        let limit_price = self
            .limit_row
            .map(|row| price(row, &Rational::ONE))
            .unwrap_or_default();
        let mut valuations = Vec::with_capacity(self.blocks.len());
        let mut surcharges = self.surcharges(&price).into_iter();
        // A unit is then worth at most 1 in every row, and so in every store.
        let counts_hours = self.problem.rows.iter().all(|row| row.hours == row.weight);

        self.each_statement(|at, own| {
            let (block, model, weight) = (
                &self.blocks[at],
                self.roomy_model(at),
                &self.problem.rows[at].weight,
            );
            let surcharges = surcharges.next().unwrap_or_default();
            let raised = &model.surcharged(&surcharges, |pair| {
                self.problem.goal.market().outside_price(model, pair)
            });
            let mut prices = match (own, self.tariff(at)) {
                (Some(own), _) if self.places[at].conserves => own
                    .formulation
                    .own_prices(model, |row| price(block.first_row + row, weight)),
                (Some(own), _) => {
                    own.prices(raised, |row| price(block.first_row + row, weight), rounding)
                }
                (None, Some(tariff))
                    if weight.is_positive()
                        && !counts_hours
                        && matches!(self.problem.goal, Goal::Unserved(_)) =>
                {
                    let held = price(block.first_row, weight);
                    Prices {
                        demand: vec![(&held).min(tariff.buying).clone(); model.pair_count()],
                        ..at_one_price(model, &held)
                    }
                }
                (None, Some(tariff)) if weight.is_positive() => at_one_price(
                    model,
                    &price(block.first_row, weight).clamp(
                        tariff.selling.clone(),
                        tariff.buying + surcharges.first().unwrap_or(&ZERO),
                    ),
                ),
                (None, _) => Prices::zero(model),
            };
            if self.problem.goal.allowance().is_some() && !self.problem.rows[at].is_firm {
                for price in prices
                    .demand
                    .iter_mut()
                    .filter(|price| **price > limit_price)
                {
                    price.clone_from(&limit_price);
                }
            }
            // Where all of a node's demand is short its price is open above 1, and lambda falls with it.
            let is_capped = counts_hours
                && self.tariff(at).is_some()
                && matches!(self.problem.goal, Goal::Unserved(_));
            let levels = block
                .stores
                .iter()
                .map(|store| price(store.balance, &Rational::ONE));
            let levels = levels.map(|lambda| {
                if is_capped {
                    lambda.min(Rational::ONE)
                } else {
                    lambda
                }
            });
            valuations.push(Valuation {
                prices,
                levels: levels.collect(),
                surcharges,
            });
        })?;
        Ok(self.problem.priced(valuations, limit_price))
    }
}
