//! What each member can check of a bill: its amounts, its money, the peaks, and what was built.

use super::bill::{Rounded, name};
use super::shortfall::titled;
use super::words::{self, Block, ShownTable, figure};
use crate::model::Model;
use crate::number::Rational;
use crate::share::{Bill, Item, Player};

fn heading(item: Item) -> &'static str {
    match item {
        Item::Bought => "bought",
        Item::Sold => "sold",
        Item::Taken => "taken",
        Item::Given => "given",
        Item::Peak => "peak",
        Item::Running => "plans and links",
        Item::Built => "built",
        Item::Carried => "carried",
        Item::Adjustment => "adjustment",
    }
}

pub(super) fn money_for(player: &Player, item: Item) -> Rational {
    let lines = player.statement.iter().filter(|line| line.item == item);
    Rational::from_f64(lines.map(|line| line.money).sum())
}

fn amounts(model: &Model, bill: &Bill, most: usize) -> Vec<Block> {
    let amount = |player: &Player, item: Item, commodity: usize| {
        let mut goods = player
            .statement
            .iter()
            .filter(|line| line.item == item)
            .filter_map(|line| line.goods);
        goods
            .find(|(own, _)| *own == commodity)
            .map(|(_, amount)| amount)
    };
    let has_goods = |item: &Item| {
        bill.players
            .iter()
            .flat_map(|player| &player.statement)
            .any(|line| line.item == *item && line.goods.is_some())
    };
    let items: Vec<_> = Item::ALL.into_iter().filter(has_goods).collect();
    let named = model.commodity_count() > 1;

    let mut keys = Vec::new();
    for (at, player) in bill.players.iter().enumerate() {
        let commodities: std::collections::BTreeSet<_> = player
            .statement
            .iter()
            .filter_map(|line| Some(line.goods?.0))
            .collect();
        keys.extend(commodities.into_iter().map(|commodity| (at, commodity)));
    }
    let rows = keys.into_iter().map(|(at, commodity)| {
        let figures = items.iter().map(|item| {
            words::float(
                amount(&bill.players[at], *item, commodity).unwrap_or(0.0),
                6,
            )
        });
        [name(bill, at)]
            .into_iter()
            .chain(named.then(|| words::commodity(model, commodity)))
            .chain(figures)
            .collect()
    });
    let header: Vec<_> = ["player"]
        .into_iter()
        .chain(named.then_some("commodity"))
        .chain(items.iter().copied().map(heading))
        .collect();
    titled(
        "Amounts, bought and sold outside, and taken from and given to the others:",
        ShownTable::new(&header, 1 + usize::from(named)..header.len(), rows, most),
    )
}

fn money(bill: &Bill, rounded: &Rounded, most: usize) -> Vec<Block> {
    let lines = |(player, pays): (&Player, &Rational)| {
        rounded
            .money
            .apportion(&Item::ALL.map(|item| money_for(player, item)), pays)
    };
    let lines: Vec<_> = bill
        .players
        .iter()
        .zip(&rounded.pays)
        .take(most)
        .map(lines)
        .collect();
    let used: Vec<_> = (0..Item::ALL.len())
        .filter(|item| lines.iter().any(|own| !own[*item].is_zero()))
        .collect();
    if used.is_empty() {
        return Vec::new();
    }

    let rows = (0..bill.players.len()).map(|at| {
        let figures = used
            .iter()
            .map(|item| &lines[at][*item])
            .chain([&rounded.pays[at]]);
        [name(bill, at)]
            .into_iter()
            .chain(figures.map(|own| rounded.money.text(own)))
            .collect()
    });
    let header: Vec<_> = ["player"]
        .into_iter()
        .chain(used.iter().map(|item| heading(Item::ALL[*item])))
        .chain(["pays"])
        .collect();
    titled(
        "Money:",
        ShownTable::new(&header, 1..header.len(), rows, most),
    )
}

pub(super) fn statements(model: &Model, bill: &Bill, rounded: &Rounded, most: usize) -> Vec<Block> {
    amounts(model, bill, most)
        .into_iter()
        .chain(money(bill, rounded, most))
        .collect()
}

pub(super) fn peaks(model: &Model, peaks: &[crate::Peak]) -> Vec<Block> {
    let is_shown = [
        peaks.iter().any(|peak| peak.label.is_some()),
        model.commodity_count() > 1,
        true,
        true,
    ];
    let money = super::money::Money::showing(peaks.iter().map(|peak| peak.cost.clone()));
    let rows = peaks.iter().map(|peak| {
        let label = crate::error::shorten(
            peak.label.as_deref().unwrap_or_default(),
            words::NAME_LENGTH,
        );
        let cells = [
            label,
            words::commodity(model, peak.commodity),
            figure(&peak.rate),
            money.text(&peak.cost),
        ];
        cells
            .into_iter()
            .zip(is_shown)
            .filter_map(|(cell, is_shown)| is_shown.then_some(cell))
            .collect()
    });
    let header: Vec<_> = ["period", "commodity", "rate", "cost"]
        .into_iter()
        .zip(is_shown)
        .filter_map(|(cell, is_shown)| is_shown.then_some(cell))
        .collect();
    titled(
        "Peaks of what is bought:",
        ShownTable::new(
            &header,
            header.len() - 2..header.len(),
            rows,
            words::MOST_PARTS,
        ),
    )
}

/// What the bill builds, or that it leaves that out.
pub(super) fn building(model: &Model, bill: &Bill) -> Option<String> {
    match (&bill.build, model.built()) {
        (Some(amounts), _) if amounts.is_empty() => {
            Some("The model has no investments, so nothing is built.".into())
        }
        (Some(amounts), _) => Some(format!(
            "Together they {}. Each cost alone counts what that player would build.",
            super::design::decision(model, amounts, figure)
        )),
        (None, Some(amounts)) if amounts.iter().any(Rational::is_positive) => {
            let spent = crate::proof::investment::spending(model.investments(), amounts);
            Some(format!(
                "The investment of {} is not in this bill. To split it too, use --build in place of --built.",
                figure(&spent)
            ))
        }
        _ => None,
    }
}
