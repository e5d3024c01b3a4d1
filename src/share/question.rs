//! The calls: settle the rows, then split by the rule.

use super::coalitions::Coalitions;
use super::gather::Gathered;
use super::settle::Case;
use super::{Bill, BillPart, Leavers, LocalPrice, Payment, Player, ShareOptions, rules};
use crate::error::{ErrorKind, Result};
use crate::model::{DemandRow, Model, Players, checked_amount};
use crate::number::Rational;
use crate::proof::Bounds;
use crate::proof::horizon::Scenario;
use crate::proof::ledger::Accounts;
use crate::{Bargain, Control};

/// A saving under one part in this many of the payments may be the rounding of a bargain.
const ROUNDING: i64 = 1_000_000;

/// Splits the least cost of the model as it is.
///
/// ```
/// let model = coopnet::io::parse_model(
///     "entities: [{name: a, demand: 3, supply: 2, shortage_price: 5}]",
/// )?;
/// let bill = coopnet::share::share(&model, &Default::default())?;
/// assert_eq!(bill.players[0].pays, 5.into());
/// # Ok::<(), coopnet::Error>(())
/// ```
///
/// # Errors
/// If a player cannot stand alone, the rule cannot take so many players, the time limit ends the
/// work, or a solve would not fit in memory.
pub fn share(model: &Model, options: &ShareOptions) -> Result<Bill> {
    split(model, [Ok(DemandRow::new(1))], false, options)
}

/// Splits the weighted sum of the least costs of the rows. With stores, those of a run are consecutive.
///
/// ```
/// let model = coopnet::io::parse_model(
///     "entities: [{name: a, demand: 3, supply: 2, shortage_price: 5}]",
/// )?;
/// let rows = (1..=3).map(|row| Ok(coopnet::io::DemandRow::new(row)));
/// let bill = coopnet::share::share_over(&model, rows, &Default::default())?;
/// assert_eq!(bill.players[0].pays, 15.into());
/// # Ok::<(), coopnet::Error>(())
/// ```
///
/// # Errors
/// As for [`share`], or the first error of a row.
pub fn share_over(
    model: &Model,
    rows: impl IntoIterator<Item = Result<DemandRow>>,
    options: &ShareOptions,
) -> Result<Bill> {
    split(model, rows, true, options)
}

fn split(
    model: &Model,
    rows: impl IntoIterator<Item = Result<DemandRow>>,
    has_table: bool,
    options: &ShareOptions,
) -> Result<Bill> {
    let players = &rules::admit(model, options)?;
    options
        .shortage_price
        .clone()
        .map(checked_amount)
        .transpose()?;

    let gathered = Gathered::new(model, players, rows, has_table, options)?;
    let Gathered {
        books,
        labels,
        rows,
        ..
    } = gathered;

    let case = Case {
        model,
        players,
        rows: &rows,
        parts: &[],
        options,
    };

    let (accounts, accounts_of_parts) = books.close(players);
    let split = rules::split(case, &accounts)?;
    let by = labels
        .names
        .into_iter()
        .zip(labels.rows)
        .zip(accounts_of_parts);
    let by = by.map(|(label, own)| part(case, label, &own)).collect();

    let bill = Bill {
        rule: options.rule,
        rows: gathered.count,
        total_cost: Bounds {
            lower: accounts.charges.iter().sum(),
            upper: accounts.outlays.iter().sum(),
        },
        players: lines(case, &accounts, &split.pays, &split.half_widths),
        by,
        schedule: gathered.schedule,
        cost_without_storage: gathered.cost_without_storage,
        cost_starting_empty: gathered.cost_starting_empty,
        has_stores: model.has_storage(),
        peaks: gathered.peaks,
        periods: gathered.periods,
        build: options.build.then_some(gathered.amounts),
        storage_proof: gathered.storage_proof,
        stable: split
            .leavers
            .as_ref()
            .map_or(split.knows_all_groups.then_some(true), |_| Some(false)),
        leavers: split.leavers,
        transfers: payments(case, &accounts, &split.pays),
        prices: local_prices(model, &accounts),
        options: ShareOptions {
            control: Control::default(),
            dispatch: None,
            ..options.clone()
        },
        proof: gathered.proof,
    };

    // Freeing a year of rows takes a tenth as long as billing them, and the caller need not wait.
    rayon::spawn(move || drop(rows));
    Ok(bill)
}

fn part(case: Case<'_>, (label, rows): (String, usize), accounts: &Accounts) -> BillPart {
    BillPart {
        label,
        rows,
        players: lines(case, accounts, &accounts.charges, &[]),
    }
}

fn payments(case: Case<'_>, accounts: &Accounts, pays: &[Rational]) -> Vec<Payment> {
    let transfers = accounts
        .transfers(case.model, case.players, pays)
        .into_iter();
    transfers
        .map(|(from, to, amount)| Payment { from, to, amount })
        .collect()
}

fn local_prices(model: &Model, accounts: &Accounts) -> Vec<LocalPrice> {
    let prices = &accounts.mean_prices;
    let price = |(pair, (demand, stock)): (usize, (&Rational, &Rational))| {
        let (entity, commodity) = model.split(pair);
        LocalPrice {
            entity,
            commodity,
            demand: demand.clone(),
            stock: stock.clone(),
        }
    };
    prices
        .demand
        .iter()
        .zip(&prices.stock)
        .enumerate()
        .map(price)
        .collect()
}

fn lines(
    case: Case<'_>,
    accounts: &Accounts,
    pays: &[Rational],
    half_widths: &[Option<f64>],
) -> Vec<Player> {
    let line = |(player, pays): (usize, &Rational)| Player {
        name: case.players.name(case.model, player).into(),
        entities: case.players.entities[player].clone(),
        alone: accounts.alone[player].clone(),
        pays: pays.clone(),
        half_width: half_widths.get(player).copied().flatten(),
        balance: pays - &accounts.outlays[player],
        statement: accounts
            .items
            .statement(case.model, &case.players.entities[player], pays),
    };
    pays.iter().enumerate().map(line).collect()
}

/// The owners who would gain most by leaving a bargain with side payments, and what they would save.
/// Owners of an entity with a `standalone_cost` are left out.
/// `None` if nobody would, or if the model is too large to tell in about a second.
///
/// # Errors
/// If a solve would not fit in memory.
pub fn leavers_of_bargain(
    model: &Model,
    bargain: &Bargain,
    control: &Control,
) -> Result<Option<(Vec<String>, Rational)>> {
    let terms = &bargain.options;
    let Some(deal) = bargain.deal.as_ref().filter(|_| {
        terms.transfers
            && terms.eps1.is_zero()
            && model.schedules().is_empty()
            && !model.has_peak_price()
    }) else {
        return Ok(None);
    };

    let network = model.without_stores_of_row();
    let players = Players::new(model);
    let pays = players.sums(
        deal.costs
            .iter()
            .zip(&deal.payments)
            .map(|(cost, payment)| cost + payment),
    );
    let rows = [Scenario::new(Rational::ONE, network.clone())];
    let options = ShareOptions {
        shortage_price: terms.shortage_price.clone(),
        ..ShareOptions::default()
    };
    let case = Case {
        model: &network,
        players: &players,
        rows: &rows,
        parts: &[None],
        options: &options,
    };
    // A `standalone_cost` says that the entity's plans are not what leaving would cost it, so nothing
    // is known of a group that holds it.
    let may_leave = |player: usize| {
        players.entities[player]
            .iter()
            .all(|entity| model.given_standalone_cost(*entity).is_none())
    };
    let mut leavers = None;
    for coalitions in Coalitions::of_components(case, &[], super::coalitions::is_few) {
        match coalitions.is_quick().then(|| coalitions.table(control)) {
            Some(Ok(table)) => {
                rules::add_leavers(&mut leavers, &coalitions, &table, &pays, may_leave)
            }
            Some(Err(error)) if error.kind() == ErrorKind::Limit => return Err(error),
            _ => {}
        }
    }

    let turnover: Rational = pays.iter().map(Rational::abs).sum();
    let leavers =
        leavers.filter(|Leavers { saving, .. }| saving * Rational::from(ROUNDING) > turnover);
    Ok(leavers.map(|Leavers { members, saving }| {
        (
            members
                .into_iter()
                .map(|player| players.name(model, player).into())
                .collect(),
            saving,
        )
    }))
}
