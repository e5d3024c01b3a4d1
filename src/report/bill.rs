//! A bill, in words.

use super::shortfall::titled;
use super::words::{
    self, Block, MOST_ROWS, NAME_LENGTH, ShownTable, count, figure, percent, proved, text,
};
use crate::error::shorten;
use crate::model::Model;
use crate::number::Rational;
use crate::share::{Bill, Rule};

/// A bill is for its players, so it shows more of them than other tables do.
const MOST_PLAYERS: usize = 30;

fn name(bill: &Bill, player: usize) -> String {
    words::numbered(&bill.players[player].name, player, NAME_LENGTH)
}

/// An amount, or 0 if the bounds on the total cost are further apart than that.
fn amount(bill: &Bill, amount: &Rational) -> String {
    if bill.is_rounding(amount) {
        "0".into()
    } else {
        figure(amount)
    }
}

pub(super) fn headline(bill: &Bill) -> Vec<Block> {
    let rule = match bill.rule {
        Rule::Prices => "local prices",
        Rule::Nash => "equal shares of the saving, by weight",
        Rule::Shapley => "the Shapley value",
        Rule::Nucleolus => "the nucleolus",
    };
    let holds = match (&bill.leavers, bill.stable) {
        (Some(leavers), _) => {
            let members = crate::error::list(
                leavers.members.iter().map(|member| name(bill, *member)),
                MOST_ROWS,
            );
            format!(
                "not stable: under {rule}, {members} would save {} by leaving",
                figure(&leavers.saving)
            )
        }
        (None, Some(_)) => format!("stable: under {rule}, no group would save by leaving"),
        (None, None) => {
            format!("split by {rule}; there are too many groups to tell whether one would leave")
        }
    };

    let alone: Rational = bill.players.iter().map(|player| &player.alone).sum();
    let saving = (&alone - &bill.total_cost.upper).positive_part();
    let share = (alone.is_positive() && saving <= alone)
        .then(|| format!(" ({})", percent(&saving, &alone)));
    let over = (bill.rows > 1).then(|| format!(" over {}", count(bill.rows, "row", "rows")));
    let totals = format!(
        "Total cost{} is {} alone and {} together: a saving of {}{}.",
        over.unwrap_or_default(),
        figure(&alone),
        proved(&bill.total_cost),
        words::at_least(&saving),
        share.unwrap_or_default()
    );

    let hint = (bill.stable != Some(true))
        .then(|| "--rule prices gives a split that no group would leave.".into());
    [holds.into(), totals.into()]
        .into_iter()
        .chain(super::storage::in_bill(bill))
        .chain(hint)
        .collect()
}

/// Who pays what, and to whom.
pub(super) fn split(model: &Model, bill: &Bill, most: usize) -> Vec<Block> {
    let players = bill.players.iter().enumerate().map(|(at, player)| {
        let interval = player
            .half_width
            .map(|half| format!(" ± {}", Rational::from_f64(half).to_safe_figure(2, true)))
            .unwrap_or_default();
        vec![
            name(bill, at),
            figure(&player.alone),
            amount(bill, &player.pays) + &interval,
            amount(bill, &player.saves()),
        ]
    });

    let transfers: Vec<_> = bill
        .transfers
        .iter()
        .filter(|each| !bill.is_rounding(&each.amount))
        .collect();
    let transfers = transfers.into_iter().map(|each| {
        vec![
            name(bill, each.from),
            name(bill, each.to),
            figure(&each.amount),
        ]
    });

    let mut blocks = vec![
        "".into(),
        Block::Table(ShownTable::new(
            &["player", "alone", "pays", "saves"],
            1..4,
            players,
            most.max(MOST_PLAYERS),
        )),
    ];
    let owners = bill.players.iter().enumerate().filter(|(_, player)| {
        player.entities.len() > 1 || player.name != model.entity_name(player.entities[0])
    });
    blocks.extend(owners.take(most).map(|(at, player)| {
        format!(
            "The player {} stands for {}.",
            name(bill, at),
            words::entities(model, &player.entities)
        )
        .into()
    }));
    blocks.extend(bill.options.samples.map(|samples| {
        format!("Payments are estimated from {samples} random orders, with 95% intervals.").into()
    }));
    let parts = bill.by.iter().map(|part| {
        let alone: Rational = part.players.iter().map(|player| &player.alone).sum();
        let pays: Rational = part.players.iter().map(|player| &player.pays).sum();
        vec![
            shorten(&part.label, NAME_LENGTH),
            figure(&alone),
            figure(&pays),
            figure(&(&alone - &pays)),
        ]
    });
    blocks.extend(titled(
        "By label, for all players; --csv gives each:",
        ShownTable::new(
            &["label", "alone", "pays", "saves"],
            1..4,
            parts,
            words::MOST_PARTS,
        ),
    ));
    blocks.extend(titled(
        "Each pays for its own plans, links and purchases, and then:",
        ShownTable::new(&["from", "to", "amount"], 2..3, transfers, most),
    ));

    blocks
}

pub(super) fn prices(model: &Model, bill: &Bill, most: usize) -> Vec<Block> {
    let priced: Vec<_> = bill
        .prices
        .iter()
        .filter(|price| price.stock.is_positive())
        .collect();
    let prices = priced.into_iter().map(|price| {
        vec![
            words::queue(model, price.entity, price.commodity),
            price.demand.to_figure(4),
            price.stock.to_figure(4),
        ]
    });

    let title = if bill.rows > 1 {
        "Local prices, as a mean over the rows:"
    } else {
        "Local prices:"
    };
    titled(
        title,
        ShownTable::new(
            &["at", "for its demand", "for its output"],
            1..3,
            prices,
            most,
        ),
    )
}

/// The plain output of `coopnet share`.
pub fn describe_bill(model: &Model, bill: &Bill) -> String {
    text(
        headline(bill)
            .into_iter()
            .chain(split(model, bill, MOST_ROWS))
            .chain(prices(model, bill, MOST_ROWS)),
    )
}
