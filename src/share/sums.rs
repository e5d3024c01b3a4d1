//! The sums behind the costs of a pool's groups, in any kind of number that adds exactly.
//!
//! A row is its levels end to end, with a charge for each player, beside a first level of all 0. The sums of all groups come from
//! two small tables, one for each half of the players.

use std::ops::Add;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::group_sums::subset_sums;
use crate::Control;
use crate::number::Rational;

/// The players whose sums one inner loop runs over, and the rows whose sums stay in the cache.
const LOW_PLAYERS: usize = 8;
const ROWS_A_BATCH: usize = 16;

/// A rational, an integer, or a float that holds a whole number under 2^53.
pub(super) trait Exact:
    Clone + Default + PartialOrd + Add<Output = Self> + Send + Sync
{
    #[inline]
    fn larger(self, other: Self) -> Self {
        if self > other { self } else { other }
    }
}

impl Exact for f64 {}
impl Exact for i128 {}
impl Exact for Rational {}

pub(super) fn sum_of_lowest<T: Exact>(rows: &[Vec<T>], player: usize, players: usize) -> T {
    let lowest = |row: &Vec<T>| {
        let charges = row.iter().skip(player).step_by(players);
        charges.cloned().fold(
            T::default(),
            |one, other| if one < other { one } else { other },
        )
    };
    rows.iter().map(lowest).fold(T::default(), Add::add)
}

pub(super) fn table<T: Exact>(rows: &[Vec<T>], players: usize, control: &Control) -> Vec<T> {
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
            for levels in &batch {
                add_row(levels, high, &mut best, costs);
            }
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

pub(super) fn along<T: Exact>(rows: &[Vec<T>], order: &[usize]) -> Vec<T> {
    let mut costs = vec![T::default(); order.len()];
    let mut best = costs.clone();
    for row in rows {
        best.fill(T::default());
        for level in row.chunks(order.len()) {
            let mut sum = T::default();
            for (best, player) in best.iter_mut().zip(order) {
                sum = sum + level[*player].clone();
                *best = sum.clone().larger(best.clone());
            }
        }
        for (cost, best) in costs.iter_mut().zip(&best) {
            *cost = cost.clone() + best.clone();
        }
    }
    costs
}

/// Adds one row to the costs of the groups whose upper players are `high`.
fn add_row<T: Exact>(levels: &[[Vec<T>; 2]], high: usize, best: &mut [T], costs: &mut [T]) {
    // One level beside the first is the usual case, and needs only one pass.
    if let [[lows, highs]] = levels {
        let offset = highs[high].clone();
        for (cost, low) in costs.iter_mut().zip(lows) {
            *cost = cost.clone() + (low.clone() + offset.clone()).larger(T::default());
        }
        return;
    }

    best.fill(T::default());
    for [lows, highs] in levels {
        let offset = highs[high].clone();
        for (best, low) in best.iter_mut().zip(lows) {
            *best = (low.clone() + offset.clone()).larger(best.clone());
        }
    }
    for (cost, best) in costs.iter_mut().zip(best) {
        *cost = cost.clone() + best.clone();
    }
}
