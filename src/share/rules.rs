//! The four rules, a component at a time.
//!
//! A group's cost is the sum of its costs in each component. The Shapley value is additive, and so
//! is the nucleolus of games whose cores are not empty, as these never are.

use super::coalitions::Coalitions;
use super::coalitions::is_few;
use super::sampled::sampled_shapley;
use super::settle::Case;
use super::{CostTable, Leavers, ShareOptions};
use crate::proof::settling::{self, first_whole, ties_rows};

use crate::error::{Error, ErrorKind, Result, Setting};
use crate::model::{Model, Players};
use crate::number::Rational;
use crate::proof::Rule;
use crate::proof::ledger::Accounts;

pub(super) struct Split {
    pub pays: Vec<Rational>,
    pub half_widths: Vec<Option<f64>>,
    pub leavers: Option<Leavers>,
    pub knows_all_groups: bool,
}

/// The players, if the rule can take so many. This is decided before any row is read.
pub(super) fn admit(model: &Model, options: &ShareOptions) -> Result<Players> {
    model.validate()?;
    if !model.schedules().is_empty() {
        let cause =
            "the model has schedules, and a group that leaves cannot take its share of one with it";
        return Err(Error::invalid(
            cause,
            "give those links plain capacities, or ask nash for a bargain",
        ));
    }
    if options.by.is_some() && options.rule != Rule::Prices {
        let cause = "only the bill of the price rule is a sum over the rows";
        return Err(Error::needing(
            ErrorKind::Invalid,
            cause,
            "leave out {}, or use {}",
            &[Setting::named("by"), Setting::to("rule", "prices")],
        ));
    }

    if options.build && model.built().is_some() {
        return Err(Error::needing(
            ErrorKind::Invalid,
            "a bill that builds starts from the model as it is",
            "leave out {} or {}",
            &["built", "build"].map(Setting::named),
        ));
    }
    if let Some(whole) = first_whole(model, options.build).filter(|_| options.rule == Rule::Prices)
    {
        let cause = format!(
            "investment {} comes in whole amounts, so there may be no prices that every group accepts",
            crate::error::quote(whole.name())
        );
        return Err(Error::needing(
            ErrorKind::Invalid,
            cause,
            "leave out its `whole`, or use {}",
            &[Setting::to("rule", "nucleolus")],
        ));
    }

    let players = settling::players(model, options.build, options.rule);
    let largest = players
        .components(model)
        .iter()
        .map(Vec::len)
        .max()
        .unwrap_or(0);
    let too_many = |what: &str, remedy, settings: &[Setting]| {
        let cause = format!(
            "{largest} players are linked, and {what} needs the cost of every group, up to {} \
             players",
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

pub(super) fn split(case: Case<'_>, accounts: &Accounts) -> Result<Split> {
    let Case {
        model,
        players,
        options,
        ..
    } = case;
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

    let is_wanted = |count: usize| is_few(count) || options.samples.is_some();
    split.knows_all_groups = players
        .components(model)
        .iter()
        .all(|members| is_wanted(members.len()));

    for coalitions in Coalitions::of_components(case, &accounts.charges, is_wanted) {
        let needs_table = options.rule != Rule::Nash && options.samples.is_none();
        let table = (needs_table || coalitions.is_quick())
            .then(|| coalitions.table(control))
            .transpose()?;

        let pays = match (&table, options.rule, options.samples) {
            (_, _, Some(samples)) => sampled_shapley(&coalitions, accounts, samples, control)?,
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
            Some(table) => add_leavers(&mut split.leavers, &coalitions, table, &split.pays, |_| {
                true
            }),
            None => split.knows_all_groups = false,
        }
    }

    // With stores a group's cost is known only from below, so a tiny saving may be none.
    let is_exact = accounts.charges.iter().sum::<Rational>() == accounts.outlays.iter().sum();
    let turnover: Rational = accounts.alone.iter().map(Rational::abs).sum();
    if !is_exact
        && case.is_tied()
        && split
            .leavers
            .take_if(|leavers| &leavers.saving * Rational::from(1_000_000) <= turnover)
            .is_some()
    {
        split.knows_all_groups = false;
    }
    Ok(split)
}

/// Joins the component's best leavers, among the players that `may_leave`, to those of the others.
pub(super) fn add_leavers(
    all: &mut Option<Leavers>,
    coalitions: &Coalitions<'_>,
    table: &CostTable,
    pays: &[Rational],
    may_leave: impl Fn(usize) -> bool,
) {
    let free = coalitions
        .players
        .iter()
        .enumerate()
        .filter(|(_, player)| may_leave(**player));
    let among = free.map(|(at, _)| 1 << at).sum();
    let own: Vec<_> = coalitions
        .players
        .iter()
        .map(|player| pays[*player].clone())
        .collect();
    if let Some(Leavers { members, saving }) = table.leavers_among(&own, among) {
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

/// How many groups the rule must solve over all rows, where stores make each such solve long.
pub fn groups_to_solve(model: &Model, options: &ShareOptions) -> Option<usize> {
    let sizes = settling::players(model, options.build, options.rule)
        .components(model)
        .into_iter()
        .map(|members| members.len())
        .filter(|size| *size > 1);
    let count = match (options.rule, options.samples) {
        (Rule::Shapley, Some(samples)) => sizes.map(|size| samples.saturating_mul(size - 1)).sum(),
        (Rule::Shapley | Rule::Nucleolus, _) => sizes
            .filter(|size| is_few(*size))
            .map(|size| (1 << size) - 2)
            .sum(),
        _ => 0,
    };
    (count > 0 && ties_rows(model, options.build)).then_some(count)
}
