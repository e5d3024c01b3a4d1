//! The JSON and CSV of `share`.

use std::io::Write;

use super::json::write_json;
use super::records::{interval, options};
use super::table::{TableWriter, float};
use crate::error::Result;
use crate::io::read::table::guard_formula;
use crate::model::Model;
use crate::proof::record::{self, SHARE_FORMAT};
use crate::share::{Bill, Player};

/// Writes the JSON of `coopnet share`.
///
/// # Errors
/// If writing fails.
pub fn write_bill(out: impl Write, model: &Model, bill: &Bill) -> Result<()> {
    let name = |player: usize| bill.players[player].name.as_str().into();
    let player = |(at, player): (usize, &Player)| {
        let pays = player.pays.to_f64();
        record::Player {
            name: name(at),
            alone: player.alone.to_f64(),
            pays,
            interval: player.half_width.map(|half| [pays - half, pays + half]),
            exact: record::ExactBill {
                alone: player.alone.clone(),
                pays: player.pays.clone(),
            },
            balance: Some(player.balance.to_f64()),
            statement: Some(
                player
                    .statement
                    .iter()
                    .map(|line| record::StatementLine {
                        item: line.item,
                        commodity: line
                            .goods
                            .map(|(commodity, _)| model.commodity_name(commodity).into()),
                        amount: line.goods.map(|(_, amount)| amount),
                        money: line.money,
                    })
                    .collect(),
            ),
        }
    };

    let leavers = bill.leavers.as_ref().map(|leavers| record::Leavers {
        members: leavers.members.iter().copied().map(name).collect(),
        saving: leavers.saving.to_f64(),
        exact: leavers.saving.clone(),
    });

    let prices = bill.prices.iter().map(|price| record::MeanPrice {
        entity: model.entity_name(price.entity).into(),
        commodity: model.commodity_name(price.commodity).into(),
        demand: price.demand.to_f64(),
        stock: price.stock.to_f64(),
    });
    let transfers = bill.transfers.iter().map(|each| record::Transfer {
        from: name(each.from),
        to: name(each.to),
        amount: each.amount.to_f64(),
    });

    let part = |part: &crate::share::BillPart| record::BillPart {
        label: part.label.clone().into(),
        rows: part.rows,
        total_cost: interval(&crate::Bounds::exactly(
            part.players.iter().map(|player| &player.pays).sum(),
        )),
        entities: part.players.iter().enumerate().map(player).collect(),
    };

    let record = record::Share {
        by: bill.by.iter().map(part).collect(),
        storage_proof: bill.storage_proof.as_ref().map(std::borrow::Cow::Borrowed),
        format: SHARE_FORMAT.into(),
        rule: bill.rule,
        rows: bill.rows,
        total_cost: interval(&bill.total_cost),
        options: record::Options {
            shortage_price: bill.options.shortage_price.clone(),
            periods: bill.periods.clone(),
            ..options(model)
        },
        entities: bill.players.iter().enumerate().map(player).collect(),
        stable: bill.stable,
        leavers,
        transfers: transfers.collect(),
        prices: prices.collect(),
        samples: bill.options.samples,
        build: bill.build.as_ref().map(|amounts| {
            model
                .investments()
                .iter()
                .zip(amounts)
                .map(|(investment, amount)| record::Build::new(investment, amount))
                .collect()
        }),
        peaks: record::Peak::list(model, &bill.peaks),
        proof: (&bill.proof).into(),
    };
    write_json(out, &record)
}

/// Writes a bill as CSV, with a row for each player; or if it is broken down, for each part and player.
///
/// # Errors
/// If writing fails.
pub fn write_bill_table(out: impl Write, bill: &Bill) -> Result<()> {
    let mut table = TableWriter::new(out, bill.players.iter().map(|player| player.name.as_str()));
    if !bill.by.is_empty() {
        table.row(["label", "player", "alone", "pays", "saves", "exact"])?;
        for (part, player) in bill
            .by
            .iter()
            .flat_map(|part| part.players.iter().map(move |player| (part, player)))
        {
            let amounts = [&player.alone, &player.pays, &player.saves()].map(float);
            table.row(
                [
                    super::table::cell(&part.label),
                    guard_formula(&player.name).into_owned(),
                ]
                .into_iter()
                .chain(amounts)
                .chain([player.pays.to_string()]),
            )?;
        }
        return Ok(table.finish()?);
    }

    let is_sampled = bill.options.samples.is_some();
    table.row(
        ["player", "alone", "pays", "saves", "exact"]
            .into_iter()
            .chain(is_sampled.then_some("half_width")),
    )?;

    for player in &bill.players {
        let cells = [
            guard_formula(&player.name).into_owned(),
            float(&player.alone),
            float(&player.pays),
            float(&player.saves()),
            player.pays.to_string(),
        ];
        table.row(
            cells
                .into_iter()
                .chain(is_sampled.then(|| format!("{:?}", player.half_width.unwrap_or(0.0)))),
        )?;
    }
    Ok(table.finish()?)
}
