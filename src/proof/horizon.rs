//! The two bounds over rows that stores and investments tie together.
//!
//! Terms: the *horizon* is all the rows, in order. An *operation* is what is done in one row: a policy,
//! and a *turn* of each store. A *valuation* is one row's prices, with the price lambda of a unit in
//! each store. An investment's *worth* is what a unit of it earns at the valuations.
//!
//! Operations that keep every limit bound the least cost from above. Any valid valuations bound it
//! from below, once each store is credited with the most that it could earn at them.

use rayon::prelude::*;

use super::conservation::sells_all;
use super::rents::unit_earning;
pub(crate) use super::scenario::{RunPlace, Scenario, rows_of, runs};
use super::{Market, Tariff};
use crate::model::{Address, Model, Policy, Prices, Store, StoreField};
use crate::number::{Rational, Total, ZERO};

/// Fewer rows than this are not worth another thread.
pub(crate) const ROWS_A_TASK: usize = 64;

/// What one store does in one row. The first three are rates.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Turn {
    /// From what its entity holds.
    pub taken: Rational,
    pub bought: Rational,
    pub given: Rational,
    /// After the row.
    pub level: Rational,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Operation {
    /// A row whose entities act as [one node](Tariff::of_one_node) needs none.
    pub policy: Option<Policy>,
    /// In the order of the stores.
    pub turns: Vec<Turn>,
    /// Demand that is given up, by pair, where a design allows that.
    pub unserved: Vec<(usize, Rational)>,
}

#[derive(Debug, Clone)]
pub(crate) struct Valuation {
    pub prices: Prices,
    /// Lambda, in the order of the stores.
    pub levels: Vec<Rational>,
    /// Mu, by commodity: what a unit bought pays toward the peak. It is empty if there is none.
    pub surcharges: Vec<Rational>,
}

impl Turn {
    /// The highest level that it can reach from `before`, whatever the store's size.
    pub fn reach(&self, store: &Store, before: &Rational, duration: &Rational) -> Rational {
        let gain = &store.charge_efficiency * (&self.taken + &self.bought)
            - &self.given / &store.discharge_efficiency;
        &store.retention * before + duration * gain
    }
}

impl Valuation {
    /// That of a row with no stores and no peak.
    pub fn of(prices: Prices) -> Self {
        Self {
            prices,
            levels: Vec::new(),
            surcharges: Vec::new(),
        }
    }
}

impl Operation {
    /// That of a row with no stores, in which nothing is given up.
    pub fn of(policy: Option<Policy>) -> Self {
        Self {
            policy,
            ..Self::default()
        }
    }

    /// The model that its policy must fit. The stores' net rates count as supply, which may make that negative.
    pub fn seen_model(&self, model: &Model) -> Model {
        if self.turns.is_empty() && self.unserved.is_empty() {
            return model.clone();
        }

        let (mut demand, mut supply) = (model.demands().to_vec(), model.supplies().to_vec());
        for (pair, turn) in model.stores().keys().zip(&self.turns) {
            supply[*pair] += &turn.given - &turn.taken;
        }
        for (pair, amount) in &self.unserved {
            demand[*pair] -= amount;
        }
        model.with_rates(demand, supply)
    }
}

/// Each method takes one operation or valuation for each row, with an entry for each store. No amount of
/// an operation is negative.
pub(crate) struct Horizon<'a> {
    pub rows: &'a [Scenario],
    pub market: Market<'a>,
    pub places: Vec<RunPlace>,
}

/// What a store earns in one row for each unit of its size, and of its power.
struct StoreRents {
    size: Rational,
    power: Rational,
}

impl<'a> Horizon<'a> {
    pub fn new(rows: &'a [Scenario], market: Market<'a>) -> Self {
        Self {
            rows,
            market,
            places: RunPlace::of_rows(rows, market),
        }
    }

    pub fn conserves(&self) -> bool {
        self.places.iter().any(|place| place.conserves)
    }

    /// For each store, how far its level after a row is under what it could hold, and how far it may be.
    fn level_losses(
        &self,
        at: usize,
        operations: &[Operation],
    ) -> impl Iterator<Item = (Rational, Rational)> {
        let (place, Scenario { hours, model, .. }) = (self.places[at], &self.rows[at]);
        let turns = operations[at]
            .turns
            .iter()
            .zip(&operations[place.before].turns);
        model
            .stores()
            .iter()
            .zip(turns)
            .map(move |((pair, store), (turn, earlier))| {
                let lost = turn.reach(store, place.opening(store).unwrap_or(&earlier.level), hours)
                    - &turn.level;
                let allowed = if lost.is_positive() {
                    place.shrinkage(self.rows, at, *pair)
                } else {
                    Rational::ZERO
                };
                (lost, allowed)
            })
    }

    /// The goods that valid operations throw away in a row.
    pub fn waste(&self, at: usize, operations: &[Operation]) -> Rational {
        let (Scenario { hours, model, .. }, operation) = (&self.rows[at], &operations[at]);
        let seen = operation.seen_model(model);
        let rate = match &operation.policy {
            Some(policy) => self.market.waste(model, &seen, policy),
            None if sells_all(model) => Rational::ZERO,
            None => (-Tariff::nets(&seen).sum::<Rational>()
                - model.supplies().iter().sum::<Rational>())
            .positive_part(),
        };
        let lost = self
            .level_losses(at, operations)
            .map(|(lost, allowed)| (lost - allowed).positive_part());
        hours * rate + lost.sum::<Rational>()
    }

    /// For each row and entity, the weighted outlay. The error is a row that breaks a limit.
    pub fn outlays(&self, operations: &[Operation]) -> Result<Vec<Vec<Rational>>, usize> {
        let rows = (0..self.rows.len())
            .into_par_iter()
            .with_min_len(ROWS_A_TASK);
        let found: Vec<_> = rows
            .map(|at| self.outlays_of(at, operations).ok_or(at))
            .collect();
        let mut outlays = found.into_iter().collect::<Result<Vec<_>, _>>()?;
        self.add_peak_costs(operations, &mut outlays);
        Ok(outlays)
    }

    fn outlays_of(&self, at: usize, operations: &[Operation]) -> Option<Vec<Rational>> {
        let Scenario { weight, model, .. } = &self.rows[at];
        let (operation, conserves) = (&operations[at], self.places[at].conserves);
        let mut outlays = vec![Rational::ZERO; model.entity_count()];

        let turns = operation
            .turns
            .iter()
            .zip(self.level_losses(at, operations));
        for ((pair, store), (turn, (lost, allowed))) in model.stores().iter().zip(turns) {
            let is_within_power =
                &turn.taken + &turn.bought <= store.power && turn.given <= store.power;
            if !is_within_power
                || turn.level > store.size
                || lost.is_negative()
                || conserves && lost > allowed
            {
                return None;
            }
            if turn.bought.is_positive() {
                outlays[model.split(*pair).0] +=
                    self.market.outside_price(model, *pair)? * &turn.bought;
            }
        }
        if weight.is_zero() {
            return Some(vec![Rational::ZERO; outlays.len()]);
        }

        let seen = operation.seen_model(model);
        if seen.demands().iter().any(Rational::is_negative) {
            return None;
        }
        match &operation.policy {
            Some(policy) => {
                let of_policy = match conserves {
                    true => self.market.conserving_outlays(model, &seen, policy),
                    false => self.market.outlays(&seen, policy),
                };
                for (sum, own) in outlays.iter_mut().zip(of_policy?) {
                    *sum += own;
                }
            }
            None if conserves && !sells_all(model) => return None,
            None => {
                let nets: Vec<_> = Tariff::nets(&seen).collect();
                let total = nets.iter().sum();
                let price = Tariff::of_one_node(model, self.market)?.price(&total);
                Tariff::each_trade(&nets, total, |entity, traded| {
                    outlays[entity] += &price * traded
                });
            }
        }
        Some(outlays.into_iter().map(|outlay| outlay * weight).collect())
    }

    fn store_rents(&self, at: usize, valuations: &[Valuation]) -> impl Iterator<Item = StoreRents> {
        let Scenario {
            weight,
            hours,
            model,
            ..
        } = &self.rows[at];
        let RunPlace {
            after: next,
            is_last,
            ..
        } = self.places[at];
        let later = self.rows[next]
            .model
            .stores()
            .values()
            .zip(&valuations[next].levels);

        let stores = model.stores().iter().zip(&valuations[at].levels).zip(later);
        stores.map(move |(((pair, store), lambda), (later, later_lambda))| {
            // What is left after a run is worth nothing, unless it is that run's start.
            let is_carried = !is_last || later.initial.is_none();
            let carried = if is_carried {
                &later.retention * later_lambda
            } else {
                Rational::ZERO
            };

            let held = &valuations[at].prices.stock[*pair];
            let surcharge = valuations[at]
                .surcharges
                .get(model.split(*pair).1)
                .unwrap_or(&ZERO);
            let cheapest = self
                .market
                .outside_price(model, *pair)
                .map_or(held.clone(), |outside| {
                    (outside + surcharge).min(held.clone())
                });
            let by_charging =
                (hours * &store.charge_efficiency * lambda - weight * cheapest).positive_part();
            let by_giving =
                (weight * held - hours * lambda / &store.discharge_efficiency).positive_part();
            StoreRents {
                size: (carried - lambda).positive_part(),
                power: by_charging + by_giving,
            }
        })
    }

    /// For each row and entity, the weighted charge. The error is a row whose prices are not valid.
    pub fn charges(&self, valuations: &[Valuation]) -> Result<Vec<Vec<Rational>>, usize> {
        self.check_surcharges(valuations)?;
        let rows = (0..self.rows.len())
            .into_par_iter()
            .with_min_len(ROWS_A_TASK);
        let found: Vec<_> = rows
            .map(|at| self.charges_of(at, valuations).ok_or(at))
            .collect();
        found.into_iter().collect()
    }

    fn charges_of(&self, at: usize, valuations: &[Valuation]) -> Option<Vec<Rational>> {
        let Scenario { weight, model, .. } = &self.rows[at];
        let (
            Valuation {
                prices,
                levels,
                surcharges,
            },
            place,
        ) = (&valuations[at], self.places[at]);
        let raised = &self.rows[at].surcharged(self.market, surcharges);
        // Where goods may be thrown away, a negative price would let that earn without limit.
        if !place.conserves
            && [&prices.demand, &prices.stock, levels]
                .into_iter()
                .flatten()
                .any(Rational::is_negative)
        {
            return None;
        }

        let mut charges = match place.conserves {
            _ if weight.is_zero() => vec![Rational::ZERO; model.entity_count()],
            true => self.market.conserving_charges(raised, prices)?,
            false => self.market.charges(raised, prices)?,
        };
        charges
            .iter_mut()
            .for_each(|charge| *charge = &*charge * weight);

        for (((pair, store), lambda), rents) in model
            .stores()
            .iter()
            .zip(levels)
            .zip(self.store_rents(at, valuations))
        {
            let start = place.opening(store).unwrap_or(&ZERO);
            let charge = &mut charges[model.split(*pair).0];
            *charge -= rents.size * &store.size
                + rents.power * &store.power
                + start * &store.retention * lambda;
            if lambda.is_negative() {
                *charge += lambda * place.shrinkage(self.rows, at, *pair);
            }
        }
        Some(charges)
    }

    /// The worth of each investment.
    pub fn worths(&self, valuations: &[Valuation]) -> Vec<Rational> {
        let count = self.rows[0].model.investments().len();
        let add_row = |mut worths: Vec<Total>, at: usize| {
            let Scenario { weight, model, .. } = &self.rows[at];
            let prices = &valuations[at].prices;
            let rents: Vec<_> = self.store_rents(at, valuations).collect();
            if rents.is_empty() && prices.stock.iter().all(Rational::is_zero) {
                return worths;
            }

            for (investment, worth) in worths.iter_mut().enumerate() {
                for (address, amount) in model.additions(investment) {
                    let unit = match address {
                        Address::Supply(pair) => weight * (&prices.stock[pair as usize]).max(&ZERO),
                        Address::Link(link, _, commodity) => {
                            weight * self.link_rent(model, prices, link as usize, commodity)
                        }
                        Address::Store(pair, field) => {
                            let own = &rents[model.stores().range(..pair as usize).count()];
                            if field == StoreField::Size {
                                own.size.clone()
                            } else {
                                own.power.clone()
                            }
                        }
                        _ => unreachable!("an investment adds to nothing else"),
                    };
                    worth.add_product(&amount, &unit);
                }
            }
            worths
        };

        let rows = (0..self.rows.len())
            .into_par_iter()
            .with_min_len(ROWS_A_TASK);
        let parts: Vec<_> = rows
            .fold(|| vec![Total::default(); count], add_row)
            .collect();
        (0..count)
            .map(|investment| parts.iter().map(|part| part[investment].value()).sum())
            .collect()
    }

    /// What a unit of a link's capacity earns, in all its directions.
    fn link_rent(
        &self,
        model: &Model,
        prices: &Prices,
        link: usize,
        only: Option<u32>,
    ) -> Rational {
        let rent = |arc| {
            let commodities = (0..model.commodity_count())
                .filter(|commodity| only.is_none_or(|only| only as usize == *commodity));
            commodities
                .filter_map(|commodity| {
                    unit_earning(model, prices, arc, commodity, self.market.cost_weight())
                })
                .max()
        };
        model.network().arcs_of(link).filter_map(rent).sum()
    }
}

/// The sum of amounts by row and entity.
pub(crate) fn total(amounts: &[Vec<Rational>]) -> Rational {
    let mut total = Total::default();
    for amount in amounts.iter().flatten() {
        total.add(amount);
    }
    total.value()
}

/// Whether bounds on a cost over many rows are within 1e-7 of all that changes hands in `outlays`.
/// Purchases and sales can cancel, so the cost itself is no yardstick.
pub(crate) fn is_settled(lower: &Rational, upper: &Rational, outlays: &[Vec<Rational>]) -> bool {
    let turnover: f64 = outlays
        .iter()
        .flatten()
        .map(|outlay| outlay.to_f64().abs())
        .sum();
    lower == upper
        || turnover.is_finite()
            && (upper - lower) * Rational::from(10_000_000) <= Rational::from_f64(turnover)
}
