//! The calls: settle the rows, then split by the rule.

use super::coalitions::Coalitions;
use super::settle::{Row, settle};
use super::{Bill, Leavers, LocalPrice, Payment, Player, ShareOptions, rules};
use crate::cost::Precision;
use crate::error::{Error, ErrorKind, Result};
use crate::model::{DemandRow, Model, Players, checked_amount};
use crate::number::Rational;
use crate::proof::{Bounds, Market, Rule};
use crate::{Bargain, Control};

/// A saving under one part in this many of the payments may be the rounding of a bargain.
const ROUNDING: i64 = 1_000_000;

/// Splits the least cost of the model as it is.
///
/// # Errors
/// If a player cannot stand alone, the rule cannot take so many players, the time limit ends the
/// work, or a solve would not fit in memory.
pub fn share(model: &Model, options: &ShareOptions) -> Result<Bill> {
    let network = model.as_network();
    let players = rules::admit(&network, options)?;
    split(
        &network,
        &players,
        &[Row {
            number: None,
            weight: Rational::ONE,
            model: network.clone(),
        }],
        options,
    )
}

/// Splits the weighted sum of the least costs of the rows.
///
/// # Errors
/// As for [`share`], or the first error of a row.
pub fn share_over(
    model: &Model,
    rows: impl IntoIterator<Item = Result<DemandRow>>,
    options: &ShareOptions,
) -> Result<Bill> {
    let network = model.as_network();
    let players = rules::admit(&network, options)?;

    let mut all = Vec::new();
    let apply = |rows: &[DemandRow]| rows.iter().map(|row| row.apply(&network)).collect();
    crate::rows::stream(
        model,
        rows,
        "reading",
        &options.control,
        apply,
        |row, model| {
            all.push(Row {
                number: Some(row.row),
                weight: row.weight,
                model,
            });
            Ok(std::ops::ControlFlow::Continue(()))
        },
    )?;

    if all.is_empty() {
        return Err(Error::invalid(
            "there are no rows",
            "give one row for each scenario",
        ));
    }
    split(&network, &players, &all, options)
}

fn split(model: &Model, players: &Players, rows: &[Row], options: &ShareOptions) -> Result<Bill> {
    options
        .shortage_price
        .clone()
        .map(checked_amount)
        .transpose()?;
    // A rule that looks at groups adds up their exact costs.
    let precision =
        Precision::of(options.exact || matches!(options.rule, Rule::Shapley | Rule::Nucleolus));
    let (accounts, proof) = settle(model, players, rows, precision, options)?;
    let split = rules::split(model, players, rows, &accounts, options)?;

    let player = |(player, (pays, half_width)): (usize, (&Rational, Option<f64>))| Player {
        name: players.name(model, player).into(),
        entities: players.entities[player].clone(),
        alone: accounts.alone[player].clone(),
        pays: pays.clone(),
        half_width,
    };

    let price = |(pair, (demand, stock)): (usize, (&Rational, &Rational))| {
        let (entity, commodity) = model.split(pair);
        LocalPrice {
            entity,
            commodity,
            demand: demand.clone(),
            stock: stock.clone(),
        }
    };
    let transfers = accounts.transfers(model, players, &split.pays).into_iter();

    Ok(Bill {
        rule: options.rule,
        rows: rows.len(),
        total_cost: Bounds {
            lower: accounts.charges.iter().sum(),
            upper: accounts.outlays.iter().sum(),
        },
        players: split
            .pays
            .iter()
            .zip(split.half_widths)
            .enumerate()
            .map(player)
            .collect(),
        stable: if split.leavers.is_some() {
            Some(false)
        } else {
            split.knows_all_groups.then_some(true)
        },
        leavers: split.leavers,
        transfers: transfers
            .map(|(from, to, amount)| Payment { from, to, amount })
            .collect(),
        prices: accounts
            .mean_prices
            .demand
            .iter()
            .zip(&accounts.mean_prices.stock)
            .enumerate()
            .map(price)
            .collect(),
        options: ShareOptions {
            control: Control::default(),
            ..options.clone()
        },
        proof,
    })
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
    let Some(deal) = bargain
        .deal
        .as_ref()
        .filter(|_| terms.transfers && terms.eps1.is_zero())
    else {
        return Ok(None);
    };

    let network = model.as_network();
    let players = Players::new(model);
    let pays = players.sums(
        deal.costs
            .iter()
            .zip(&deal.payments)
            .map(|(cost, payment)| cost + payment),
    );
    let rows = [Row {
        number: None,
        weight: Rational::ONE,
        model: network.clone(),
    }];

    let market = Market::Open(terms.shortage_price.as_ref());
    // A `standalone_cost` says that the entity's plans are not what leaving would cost it, so nothing
    // is known of a group that holds it.
    let may_leave = |player: usize| {
        players.entities[player]
            .iter()
            .all(|entity| model.given_standalone_cost(*entity).is_none())
    };
    let mut leavers = None;
    for coalitions in Coalitions::of_components(&network, &players, &rows, market, rules::is_few) {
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
