//! A bill, in words.

use super::money::Money;
use super::shortfall::titled;
use super::statement;
use super::words::{self, Block, MOST_ROWS, NAME_LENGTH, ShownTable, count, figure, percent, text};
use crate::error::shorten;
use crate::model::Model;
use crate::number::Rational;
use crate::share::{Bill, Rule};
use crate::share::{Item, Player};

/// A bill is for its players, so it shows more of them than other tables do.
const MOST_PLAYERS: usize = 30;

pub(super) fn name(bill: &Bill, player: usize) -> String {
    words::numbered(&bill.players[player].name, player, NAME_LENGTH)
}

/// A bill's amounts as they are shown, so that each column adds up.
pub(super) struct Rounded {
    pub money: Money,
    pub alone: Vec<Rational>,
    pub pays: Vec<Rational>,
}

impl Rounded {
    pub fn new(bill: &Bill) -> Self {
        let known = |amount: &Rational| {
            if bill.is_rounding(amount) {
                Rational::ZERO
            } else {
                amount.clone()
            }
        };
        let [alone, pays] = [
            |own: &Player| own.alone.clone(),
            |own: &Player| own.pays.clone(),
        ]
        .map(|amount| {
            bill.players
                .iter()
                .map(|own| known(&amount(own)))
                .collect::<Vec<_>>()
        });
        let money = Money::showing(alone.iter().chain(&pays).cloned());
        let [alone, pays] = [alone, pays]
            .map(|amounts| money.apportion(&amounts, &money.round(&amounts.iter().sum())));
        Self { money, alone, pays }
    }

    /// The totals alone and together.
    pub fn totals(&self) -> [Rational; 2] {
        [&self.alone, &self.pays].map(|amounts| amounts.iter().sum())
    }
}

pub(super) fn headline(model: &Model, bill: &Bill) -> Vec<Block> {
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

    let rounded = Rounded::new(bill);
    let (money, [alone, together]) = (rounded.money, rounded.totals());
    let saving = (&alone - &together).positive_part();
    let share = (alone.is_positive() && saving <= alone)
        .then(|| format!(" ({})", percent(&saving, &alone)));
    let over = (bill.rows > 1).then(|| format!(" over {}", count(bill.rows, "row", "rows")));
    let totals = format!(
        "Total cost{} is {} alone and {} together: a saving of {}{}.",
        over.unwrap_or_default(),
        money.text(&alone),
        money.text(&together),
        money.text(&saving),
        share.unwrap_or_default()
    );

    let has_core = crate::proof::settling::first_whole(model, bill.build.is_some()).is_none();
    let hint = (bill.stable != Some(true) && has_core)
        .then(|| "--rule prices gives a split that no group would leave.".into());
    [holds.into(), totals.into()]
        .into_iter()
        .chain(statement::building(model, bill).map(Block::from))
        .chain(super::storage::in_bill(bill))
        .chain(hint)
        .collect()
}

/// Who pays what, and to whom.
pub(super) fn split(model: &Model, bill: &Bill, most: usize) -> Vec<Block> {
    let rounded = &Rounded::new(bill);
    let money = rounded.money;
    let players = bill.players.iter().enumerate().map(|(at, player)| {
        let interval = player
            .half_width
            .map(|half| format!(" ± {}", Rational::from_f64(half).to_safe_figure(2, true)))
            .unwrap_or_default();
        vec![
            name(bill, at),
            money.text(&rounded.alone[at]),
            money.text(&rounded.pays[at]) + &interval,
            money.text(&(&rounded.alone[at] - &rounded.pays[at])),
        ]
    });

    let transfers: Vec<_> = bill
        .transfers
        .iter()
        .filter(|each| !bill.is_rounding(&each.amount) && !money.round(&each.amount).is_zero())
        .collect();
    let transfers = transfers.into_iter().map(|each| {
        vec![
            name(bill, each.from),
            name(bill, each.to),
            money.text(&each.amount),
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
    blocks.extend(super::design::built(
        model,
        bill.build.as_deref().unwrap_or_default(),
        most,
    ));
    blocks.extend(statement::peaks(model, &bill.peaks));
    blocks.extend(statement::statements(
        model,
        bill,
        rounded,
        most.max(MOST_PLAYERS),
    ));
    blocks.extend(by_label(bill, rounded));

    let own_costs = if bill.build.is_some() {
        "plans, links, purchases and investments"
    } else {
        "plans, links and purchases"
    };
    let has_transfers = transfers.len() > 0;
    blocks.extend(titled(
        &format!("Each pays for its own {own_costs}, and then:"),
        ShownTable::new(&["from", "to", "amount"], 2..3, transfers, most),
    ));
    if has_transfers && bill.players.len() > 2 {
        let balances: Vec<_> = bill
            .players
            .iter()
            .map(|player| player.balance.clone())
            .collect();
        let balances = money
            .apportion(&balances, &Rational::ZERO)
            .into_iter()
            .enumerate();
        let rows = balances.map(|(at, balance)| vec![name(bill, at), money.text(&balance)]);
        blocks.extend(titled(
            "Or through one account:",
            ShownTable::new(&["player", "pays in"], 1..2, rows, most.max(MOST_PLAYERS)),
        ));
    }
    blocks
}

fn by_label(bill: &Bill, rounded: &Rounded) -> Vec<Block> {
    let money = rounded.money;
    let column = |amount: &dyn Fn(&Player) -> Rational, total: &Rational| {
        let amounts: Vec<Rational> = bill
            .by
            .iter()
            .map(|part| part.players.iter().map(amount).sum())
            .collect();
        money.apportion(&amounts, total)
    };
    let [all_alone, all_paid] = rounded.totals();
    let (alone, pays) = (
        column(&|own| own.alone.clone(), &all_alone),
        column(&|own| own.pays.clone(), &all_paid),
    );
    let carried = column(
        &|own| statement::money_for(own, Item::Carried),
        &Rational::ZERO,
    );
    let carries = carried.iter().any(|own| !own.is_zero());

    let rows = bill.by.iter().enumerate().map(|(at, part)| {
        let mut amounts = vec![alone[at].clone(), pays[at].clone(), &alone[at] - &pays[at]];
        amounts.extend(
            [carried[at].clone(), &pays[at] - &carried[at]]
                .into_iter()
                .filter(|_| carries),
        );
        [shorten(&part.label, NAME_LENGTH)]
            .into_iter()
            .chain(amounts.iter().map(|own| money.text(own)))
            .collect()
    });
    let header = &[
        "label",
        "alone",
        "pays",
        "saves",
        "stock carried",
        "the rest",
    ][..if carries { 6 } else { 4 }];
    titled(
        "By label, for all players; --csv gives each:",
        ShownTable::new(header, 1..header.len(), rows, words::MOST_PARTS),
    )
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
        headline(model, bill)
            .into_iter()
            .chain(split(model, bill, MOST_ROWS))
            .chain(prices(model, bill, MOST_ROWS)),
    )
}
