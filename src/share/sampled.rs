//! The Shapley value from random orders of joining.
//!
//! Method: the mean marginal cost over the orders. A marginal cost can be the same in nearly every
//! order and far off in a few, so a sample's variance alone gives too short an interval. Student's
//! interval is therefore widened by what a kind of order that was never drawn could move the mean.
//! Cost: the cost of as many groups as there are players, for each order.
//! Source: Castro, Gomez and Tejada, *Polynomial calculation of the Shapley value based on sampling*
//! (2009); Hanley and Lippman-Hand, *If nothing goes wrong, is everything all right?* (1983).

use std::sync::atomic::{AtomicUsize, Ordering};

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::coalitions::Coalitions;
use crate::Control;
use crate::error::Result;
use crate::number::{Rational, Total};
use crate::proof::ledger::Accounts;
use crate::statistics::student;

/// The rule of three: at 95%, what none of n samples shows has a chance under 3 / n.
const UNSEEN_ORDERS: f64 = 3.0;
/// Orders that are held at once.
const ORDERS_A_BATCH: usize = 256;

/// For each player, the least and the most that it adds to the cost of any group.
fn ranges(coalitions: &Coalitions<'_>, accounts: &Accounts) -> Vec<[f64; 2]> {
    // A player adds at most its cost alone, and takes off that at most what the whole component saves.
    let players = &coalitions.players;
    let saving: Rational = players
        .iter()
        .map(|player| &accounts.alone[*player] - &accounts.charges[*player])
        .sum();
    let in_pool = coalitions.least_marginal_costs();
    let range = |(at, player): (usize, &usize)| {
        let alone = &accounts.alone[*player];
        let least = (alone - &saving).to_f64();
        [
            in_pool.as_ref().map_or(least, |own| own[at].max(least)),
            alone.to_f64(),
        ]
    };
    players.iter().enumerate().map(range).collect()
}

fn half_width(mean: f64, variance: f64, samples: usize, [least, most]: [f64; 2]) -> f64 {
    let reach = (mean - least).max(most - mean).max(0.0);
    let seen = student(samples - 1) * (variance / samples as f64).sqrt();
    let unseen = UNSEEN_ORDERS * reach / samples as f64;
    (seen + unseen).min(reach)
}

/// Each player's mean, with half the width of its 95% interval. The means add up to the total.
pub(super) fn sampled_shapley(
    coalitions: &Coalitions<'_>,
    accounts: &Accounts,
    samples: usize,
    control: &Control,
) -> Result<Vec<(Rational, Option<f64>)>> {
    let count = coalitions.players.len();
    let done = AtomicUsize::new(0);
    let marginal_costs = |sample: usize| {
        let mut order: Vec<_> = (0..count).collect();
        order.shuffle(&mut rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(
            sample as u64,
        ));
        control.share(
            "sampling orders",
            done.fetch_add(1, Ordering::Relaxed) as f64 / samples as f64,
        );
        coalitions.marginal_costs(&order, control)
    };

    // Squares are taken about the first sample, which keeps their sum accurate.
    let first = marginal_costs(0)?;
    let mut sums = vec![Total::default(); count];
    let mut squares = vec![0.0; count];
    for start in (1..samples).step_by(ORDERS_A_BATCH) {
        let batch: Vec<_> = (start..samples.min(start + ORDERS_A_BATCH))
            .into_par_iter()
            .map(marginal_costs)
            .collect::<Result<_>>()?;
        for (player, cost) in batch
            .into_iter()
            .flat_map(|costs| costs.into_iter().enumerate())
        {
            let departure = cost - &first[player];
            squares[player] += departure.to_f64().powi(2);
            sums[player].add(&departure);
        }
    }

    let estimate = |(((first, sum), squares), range): (((Rational, Total), f64), [f64; 2])| {
        let departure = sum.value() / Rational::from(samples);
        let variance =
            (squares - samples as f64 * departure.to_f64().powi(2)).max(0.0) / (samples - 1) as f64;
        let mean = first + departure;
        let half_width = half_width(mean.to_f64(), variance, samples, range);
        (mean, Some(half_width))
    };
    Ok(first
        .into_iter()
        .zip(sums)
        .zip(squares)
        .zip(ranges(coalitions, accounts))
        .map(estimate)
        .collect())
}
