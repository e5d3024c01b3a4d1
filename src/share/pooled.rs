//! The cost of every group in a pool, with no linear program.
//!
//! Terms: a *level* is a clearing price at which some group's cost may have a corner.
//! Method: by duality, a group's cost in a row is the largest, over the levels, of the sum of its
//! members' charges. A level that no player is charged more at than at another is dropped. The
//! sums of all groups come from two small tables, one for each half of the players.
//! Cost: an addition and a comparison for each group, row and level that is left.

use std::ops::Add;
use std::sync::atomic::{AtomicUsize, Ordering};

use dashu_base::BitTest;
use rayon::prelude::*;

use super::settle::Row;
use super::table::subset_sums;
use crate::Control;
use crate::cost::MeritOrder;
use crate::error::{Error, Result};
use crate::flow::integer::{Integer, denominator, sum_bound};
use crate::model::Players;
use crate::number::Rational;
use crate::proof::Tariff;

/// The players whose sums one inner loop runs over, and the rows whose sums stay in the cache.
const LOW_PLAYERS: usize = 8;
const ROWS_A_BATCH: usize = 16;

/// An amount that adds exactly: a rational, or a float that holds a whole number under 2^53.
trait Exact: Clone + Default + PartialOrd + Add<Output = Self> + Send + Sync {
    #[inline]
    fn larger(self, other: Self) -> Self {
        if self > other { self } else { other }
    }
}

impl Exact for f64 {}
impl Exact for Rational {}

/// For each row, its levels end to end, with a weighted charge for each player.
enum Charges {
    /// In multiples of a unit.
    Whole(Vec<Vec<f64>>, Rational),
    Any(Vec<Vec<Rational>>),
}

pub(super) struct PooledCosts {
    players: usize,
    charges: Charges,
}

impl PooledCosts {
    pub fn new(merit: &MeritOrder, players: &Players, rows: &[&Row]) -> Self {
        let levels = merit.levels();
        let charges = |row: &&Row| {
            let mut kept: Vec<Vec<Rational>> = Vec::new();
            for level in &levels {
                let own = players.sums(
                    (0..players.of.len())
                        .map(|entity| merit.charge(&row.model, entity, level) * &row.weight),
                );
                let is_under = |low: &[Rational], high: &[Rational]| {
                    low.iter().zip(high).all(|(low, high)| low <= high)
                };
                if !kept.last().is_some_and(|last| is_under(&own, last)) {
                    kept.retain(|other| !is_under(other, &own));
                    kept.push(own);
                }
            }
            kept.concat()
        };

        // Rows with one level are additive, so they can be one row.
        let count = players.count();
        let (additive, mut rows): (Vec<_>, Vec<_>) = rows
            .par_iter()
            .map(charges)
            .partition(|row| row.len() == count);
        rows.push(
            (0..count)
                .map(|player| additive.iter().map(|row| &row[player]).sum())
                .collect(),
        );

        let common = denominator(rows.iter().flatten());
        let largest: dashu_int::IBig = rows.iter().map(|row| sum_bound(row, &common)).sum();
        let scale = Rational::from_parts(common.into(), 1_u8.into());
        let charges = match largest.bit_len() < f64::MANTISSA_DIGITS as usize {
            true => Charges::Whole(
                rows.par_iter()
                    .map(|row| {
                        row.iter()
                            .map(|charge| (charge * &scale).to_f64())
                            .collect()
                    })
                    .collect(),
                Rational::ONE / scale,
            ),
            false => Charges::Any(rows),
        };

        Self {
            players: count,
            charges,
        }
    }

    /// The levels are the tariff's two prices. `None` if floats cannot hold the sums.
    pub fn at_tariff(tariff: &Tariff, players: usize, rows: &[&Row]) -> Option<Self> {
        let nets: Vec<_> = rows
            .par_iter()
            .flat_map_iter(|row| Tariff::nets(&row.model).map(|net| net * &row.weight))
            .collect();
        let prices = [tariff.selling.clone(), tariff.buying.clone()];
        let net_scale = denominator(&nets);
        let price_scale = denominator(&prices);
        let largest =
            (sum_bound(&nets, &net_scale) + 1_u8) * (sum_bound(&prices, &price_scale) + 1_u8);
        if largest.bit_len() >= f64::MANTISSA_DIGITS as usize {
            return None;
        }

        // Where all nets have one sign, one level serves every group, so those rows can be one.
        let prices = i64::scaled(&prices, &price_scale);
        let mut additive = vec![0.0; players];
        let mut mixed = Vec::new();
        for nets in i64::scaled(&nets, &net_scale).chunks(players) {
            let charges = |level: usize| {
                let price = prices[level];
                nets.iter().map(move |net| (net * price) as f64)
            };
            let buys = nets.iter().any(|net| *net > 0);
            if buys && nets.iter().any(|net| *net < 0) {
                mixed.push(charges(0).chain(charges(1)).collect());
            } else {
                additive
                    .iter_mut()
                    .zip(charges(buys.into()))
                    .for_each(|(sum, charge)| *sum += charge);
            }
        }

        mixed.push(additive);
        let unit = Rational::from_parts(1.into(), net_scale * price_scale);
        Some(Self {
            players,
            charges: Charges::Whole(mixed, unit),
        })
    }

    /// By group, with player p at bit p.
    pub fn table(&self, control: &Control) -> Result<Vec<Rational>> {
        let costs = match &self.charges {
            Charges::Whole(rows, unit) => in_units(table(rows, self.players, control), unit),
            Charges::Any(rows) => table(rows, self.players, control),
        };
        if control.expired() {
            Err(Error::interrupted(
                "the costs of the groups were not all found in time",
            ))
        } else {
            Ok(costs)
        }
    }

    /// For each player, the least that it can add to a group's cost: in each row, its lowest charge.
    pub fn least_marginal_costs(&self) -> Vec<f64> {
        let least = |player: usize| match &self.charges {
            Charges::Whole(rows, unit) => {
                Rational::from(sum_of_lowest(rows, player, self.players) as i64) * unit
            }
            Charges::Any(rows) => sum_of_lowest(rows, player, self.players),
        };
        (0..self.players)
            .map(|player| least(player).to_f64())
            .collect()
    }

    /// The cost of the first player of `order`, of the first two, and so on.
    pub fn along(&self, order: &[usize]) -> Vec<Rational> {
        match &self.charges {
            Charges::Whole(rows, unit) => in_units(along(rows, order), unit),
            Charges::Any(rows) => along(rows, order),
        }
    }
}

fn sum_of_lowest<T: Exact>(rows: &[Vec<T>], player: usize, players: usize) -> T {
    let lowest = |row: &Vec<T>| {
        let charges = row.iter().skip(player).step_by(players);
        charges
            .reduce(|one, other| if one < other { one } else { other })
            .cloned()
    };
    rows.iter().filter_map(lowest).fold(T::default(), Add::add)
}

fn in_units(amounts: Vec<f64>, unit: &Rational) -> Vec<Rational> {
    amounts
        .into_iter()
        .map(|amount| Rational::from(amount as i64) * unit)
        .collect()
}

fn table<T: Exact>(rows: &[Vec<T>], players: usize, control: &Control) -> Vec<T> {
    let low = players.min(LOW_PLAYERS);
    let done = AtomicUsize::new(0);
    let add_batch = |mut costs: Vec<T>, batch: &[Vec<T>]| {
        let halves = |level: &[T]| [subset_sums(&level[..low]), subset_sums(&level[low..])];
        let batch: Vec<Vec<_>> = batch
            .iter()
            .filter(|_| !control.expired())
            .map(|row| row.chunks(players).map(halves).collect())
            .collect();
        let mut best = vec![T::default(); 1 << low];
        for (high, costs) in costs.chunks_mut(1 << low).enumerate() {
            batch
                .iter()
                .for_each(|levels| add_row(levels, high, &mut best, costs));
        }

        control.share(
            "costs of the groups",
            done.fetch_add(ROWS_A_BATCH, Ordering::Relaxed) as f64 / rows.len() as f64,
        );
        costs
    };

    let batches = rows.par_chunks(ROWS_A_BATCH);
    let least = batches.len().div_ceil(rayon::current_num_threads());
    let sums = batches
        .with_min_len(least / 2)
        .fold(|| vec![T::default(); 1 << players], add_batch);
    sums.reduce_with(|one, other| {
        one.into_iter()
            .zip(other)
            .map(|(one, other)| one + other)
            .collect()
    })
    .unwrap_or_default()
}

/// Adds one row to the costs of the groups whose upper players are `high`.
fn add_row<T: Exact>(levels: &[[Vec<T>; 2]], high: usize, best: &mut [T], costs: &mut [T]) {
    // Two levels are the usual case, and need only one pass.
    if let [[lows, highs], [other_lows, other_highs]] = levels {
        let offset = highs[high].clone();
        let other_offset = other_highs[high].clone();
        for ((cost, low), other_low) in costs.iter_mut().zip(lows).zip(other_lows) {
            *cost = cost.clone()
                + (low.clone() + offset.clone()).larger(other_low.clone() + other_offset.clone());
        }
        return;
    }

    for (at, [lows, highs]) in levels.iter().enumerate() {
        let offset = highs[high].clone();
        let sums = best
            .iter_mut()
            .zip(lows)
            .map(|(best, low)| (best, low.clone() + offset.clone()));
        match at {
            0 => sums.for_each(|(best, sum)| *best = sum),
            _ => sums.for_each(|(best, sum)| *best = sum.larger(best.clone())),
        }
    }
    for (cost, best) in costs.iter_mut().zip(best) {
        *cost = cost.clone() + best.clone();
    }
}

fn along<T: Exact>(rows: &[Vec<T>], order: &[usize]) -> Vec<T> {
    let mut costs = vec![T::default(); order.len()];
    let mut best = costs.clone();
    for row in rows {
        for (at, level) in row.chunks(order.len()).enumerate() {
            let mut sum = T::default();
            for (best, player) in best.iter_mut().zip(order) {
                sum = sum + level[*player].clone();
                *best = if at == 0 {
                    sum.clone()
                } else {
                    sum.clone().larger(best.clone())
                };
            }
        }
        costs
            .iter_mut()
            .zip(&best)
            .for_each(|(cost, best)| *cost = cost.clone() + best.clone());
    }
    costs
}
