//! The four rules, a component at a time.
//!
//! A group's cost is the sum of its costs in each component. The Shapley value is additive, and so
//! is the nucleolus of games whose cores are not empty, as these never are.

use std::sync::atomic::{AtomicUsize, Ordering};

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::coalitions::Coalitions;
use super::settle::Row;
use super::{CostTable, Leavers, ShareOptions};
use crate::Control;
use crate::error::{Error, ErrorKind, Result, Setting};
use crate::model::{Model, Players};
use crate::number::{Rational, Total};
use crate::proof::ledger::Accounts;
use crate::proof::{Market, Rule};

/// The 97.5% point of the normal distribution.
const NORMAL_POINT: f64 = 1.96;
/// Orders that are held at once.
const ORDERS_A_BATCH: usize = 256;

pub(super) struct Split {
    pub pays: Vec<Rational>,
    pub half_widths: Vec<Option<f64>>,
    pub leavers: Option<Leavers>,
    pub knows_all_groups: bool,
}

pub(super) fn is_few(players: usize) -> bool {
    players <= CostTable::MOST_PLAYERS
}

/// The players, if the rule can take so many. This is decided before any row is read.
pub(super) fn admit(model: &Model, options: &ShareOptions) -> Result<Players> {
    model.validate()?;
    let players = Players::new(model);
    let largest = players
        .components(model)
        .iter()
        .map(Vec::len)
        .max()
        .unwrap_or(0);
    let too_many = |what: &str, remedy, settings: &[Setting]| {
        let cause = format!(
            "{largest} players are linked, and {what} needs the cost of every group, up to {} players",
            CostTable::MOST_PLAYERS
        );
        Err(Error::needing(ErrorKind::Limit, cause, remedy, settings))
    };
    let by_prices = Setting::to("rule", "prices");

    match (options.rule, options.samples) {
        (Rule::Shapley, Some(0 | 1)) => Err(Error::needing(
            ErrorKind::Invalid,
            "an interval needs two samples",
            "raise {}",
            &[Setting::named("samples")],
        )),
        (Rule::Shapley, Some(_)) if options.exact => Err(Error::needing(
            ErrorKind::Invalid,
            "a sampled value is not exact",
            "leave out {} or {}",
            &["samples", "exact"].map(Setting::named),
        )),
        (Rule::Shapley, Some(_)) => Ok(players),
        (_, Some(_)) => Err(Error::needing(
            ErrorKind::Invalid,
            "only the Shapley value is sampled",
            "add {}",
            &[Setting::to("rule", "shapley")],
        )),
        (Rule::Shapley, None) if !is_few(largest) => too_many(
            "the exact Shapley value",
            "estimate it with {}, or use {}",
            &[Setting::to("samples", "1000"), by_prices],
        ),
        (Rule::Nucleolus, None) if !is_few(largest) => too_many(
            "the nucleolus",
            "use {}, which is stable at any size, or give entities an owner in common",
            &[by_prices],
        ),
        _ => Ok(players),
    }
}

pub(super) fn split(
    model: &Model,
    players: &Players,
    rows: &[Row],
    accounts: &Accounts,
    options: &ShareOptions,
) -> Result<Split> {
    let mut split = Split {
        pays: accounts.charges.clone(),
        half_widths: vec![None; players.count()],
        leavers: None,
        knows_all_groups: true,
    };
    match options.rule {
        Rule::Prices => return Ok(split),
        Rule::Nash => split.pays = accounts.split_by_weight(model, players),
        Rule::Shapley | Rule::Nucleolus => {}
    }

    let control = &options.control;
    let market = Market::Open(options.shortage_price.as_ref());
    let is_wanted = |count: usize| is_few(count) || options.samples.is_some();
    split.knows_all_groups = players
        .components(model)
        .iter()
        .all(|members| is_wanted(members.len()));

    for coalitions in Coalitions::of_components(model, players, rows, market, is_wanted) {
        let needs_table = options.rule != Rule::Nash && options.samples.is_none();
        let table = (needs_table || coalitions.is_quick())
            .then(|| coalitions.table(control))
            .transpose()?;

        let pays = match (&table, options.rule, options.samples) {
            (_, _, Some(samples)) => sampled_shapley(&coalitions, samples, control)?,
            (Some(table), Rule::Shapley, _) => table
                .shapley()
                .into_iter()
                .map(|pays| (pays, None))
                .collect(),
            (Some(table), Rule::Nucleolus, _) => table
                .nucleolus(control)?
                .into_iter()
                .map(|pays| (pays, None))
                .collect(),
            _ => Vec::new(),
        };

        for (player, (pays, half_width)) in coalitions.players.iter().zip(pays) {
            split.pays[*player] = pays;
            split.half_widths[*player] = half_width;
        }

        match &table {
            Some(table) => add_leavers(&mut split.leavers, &coalitions, table, &split.pays),
            None => split.knows_all_groups = false,
        }
    }
    Ok(split)
}

/// Joins the component's best leavers to those of the others.
pub(super) fn add_leavers(
    all: &mut Option<Leavers>,
    coalitions: &Coalitions<'_>,
    table: &CostTable,
    pays: &[Rational],
) {
    let own: Vec<_> = coalitions
        .players
        .iter()
        .map(|player| pays[*player].clone())
        .collect();
    if let Some(Leavers { members, saving }) = table.leavers(&own) {
        let all = all.get_or_insert(Leavers {
            members: Vec::new(),
            saving: Rational::ZERO,
        });
        all.members
            .extend(members.into_iter().map(|member| coalitions.players[member]));
        all.members.sort_unstable();
        all.saving += saving;
    }
}

/// The mean marginal cost over random orders, with its interval. The means add up to the total.
/// Source: Castro, Gomez and Tejada, *Polynomial calculation of the Shapley value based on sampling* (2009).
fn sampled_shapley(
    coalitions: &Coalitions<'_>,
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

    let estimate = |((first, sum), squares): ((Rational, Total), f64)| {
        let departure = sum.value() / Rational::from(samples);
        let variance =
            (squares - samples as f64 * departure.to_f64().powi(2)).max(0.0) / (samples - 1) as f64;
        (
            first + departure,
            Some(NORMAL_POINT * (variance / samples as f64).sqrt()),
        )
    };
    Ok(first
        .into_iter()
        .zip(sums)
        .zip(squares)
        .map(estimate)
        .collect())
}
