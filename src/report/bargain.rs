//! A bargain, in words.

use super::words::{self, Block, MOST_ROWS, ShownTable, figure, float, percent, text};
use crate::model::Model;
use crate::nash::{Bargain, Deal, Obstacle};
use crate::number::Rational;
use crate::proof::{Cause, Status};

fn obstacle(model: &Model, bargain: &Bargain, obstacle: &Obstacle) -> Vec<Block> {
    let options = &bargain.options;
    let names = words::entities(model, &obstacle.entities);
    let lower = |name: &str, value: &Rational| {
        if value.is_positive() {
            format!("Lower --{name}, or ")
        } else {
            String::new()
        }
    };

    let (reason, remedy) = match obstacle.cause {
        Cause::Demand => (
            format!("demand cannot be met for {names}"),
            lower("eps1", &options.eps1) + "add supply or links: coopnet explain says where.",
        ),
        Cause::Loss => {
            let harm = if options.eps2.is_positive() {
                format!("gain less than {}", figure(&options.eps2))
            } else {
                "lose".into()
            };
            let who = if obstacle.entities.len() == 1 {
                names
            } else {
                format!("one of {names}")
            };

            let start = if options.eps2.is_positive() {
                lower("eps2", &options.eps2)
            } else {
                lower("eps1", &options.eps1)
            };
            let last = if options.transfers {
                "raise what standing alone costs: standalone_cost or shortage_price."
            } else {
                "allow side payments with --transfers."
            };

            (
                format!("demand can be met, but then {who} must {harm}"),
                start + last,
            )
        }
    };

    vec![
        format!("infeasible: {reason}").into(),
        (remedy[..1].to_uppercase() + &remedy[1..]).into(),
    ]
}

fn headline(model: &Model, bargain: &Bargain) -> String {
    let stuck = |deal: &Deal| {
        (0..deal.gains.len())
            .filter(|entity| deal.gains[*entity].is_zero())
            .collect::<Vec<_>>()
    };

    match (bargain.status, &bargain.deal) {
        (Status::Agreement, _) => "agreement: every entity gains".into(),
        (Status::Partial, Some(deal)) => {
            format!(
                "partial: {} cannot gain; the others bargain",
                words::entities(model, &stuck(deal))
            )
        }
        (Status::None, _) => "none: nobody can gain".into(),
        (_, Some(_)) => "undecided: a limit ended the solve; this is the best deal found".into(),
        (_, None) => "undecided: a limit ended the solve before a deal was found".into(),
    }
}

fn gains(model: &Model, bargain: &Bargain, deal: &Deal, most: usize) -> ShownTable {
    let paying = bargain.options.transfers;
    let row = |entity: usize| {
        let alone = &bargain.standalone_costs[entity];
        let gain = &deal.gains[entity];
        let amounts = [alone, &deal.costs[entity]]
            .into_iter()
            .chain(paying.then_some(&deal.payments[entity]))
            .chain([gain]);
        [words::entity(model, entity)]
            .into_iter()
            .chain(amounts.map(|amount| amount.to_figure(6)))
            .chain([if gain > alone && alone.is_positive() {
                "all and more".into()
            } else {
                percent(gain, &alone.clone().positive_part())
            }])
            .collect()
    };

    let header: Vec<_> = ["entity", "alone", "together"]
        .into_iter()
        .chain(paying.then_some("pays"))
        .chain(["gain", "of cost saved"])
        .collect();
    ShownTable::new(
        &header,
        1..header.len(),
        (0..model.entity_count()).map(row),
        most,
    )
}

fn cost_of_fairness(deal: &Deal, least: &Rational) -> String {
    // Costs and income can cancel, so the total says nothing of how precise it is.
    let turnover: Rational = deal
        .costs
        .iter()
        .chain(&deal.gains)
        .map(Rational::abs)
        .sum();
    let extra = deal.total_cost() - least;
    if !extra.is_positive() {
        return "Fairness costs nothing: this is the least total cost.".into();
    }
    if &extra * Rational::from(1_000_000) <= turnover {
        return "Fairness costs nothing, to a millionth of the costs and gains.".into();
    }
    format!(
        "Fairness costs {}: the least total cost is {}, which --transfers reaches.",
        extra.to_figure(5),
        least.to_figure(6)
    )
}

pub(super) fn bargain_blocks(
    model: &Model,
    bargain: &Bargain,
    least_cost: Option<&Rational>,
    most: usize,
) -> Vec<Block> {
    if let Some(found) = &bargain.obstacle {
        return obstacle(model, bargain, found);
    }

    let mut blocks = vec![headline(model, bargain).into()];
    let Some(deal) = &bargain.deal else {
        return blocks;
    };
    blocks.push(Block::Table(gains(model, bargain, deal, most)));

    let (alone, total): (Rational, _) = (bargain.standalone_costs.iter().sum(), deal.total_cost());
    let saving = &alone - &total;
    let [before, after, saved] = [&alone, &total, &saving].map(|amount| amount.to_figure(6));
    let share = if !alone.is_positive() || total.is_negative() {
        String::new()
    } else {
        format!(" ({})", percent(&saving, &alone))
    };
    blocks.push(
        format!("Total cost is {before} alone and {after} together: a saving of {saved}{share}.")
            .into(),
    );

    // The cost of fairness is that of the bargain, and not of a deal that was found on the way.
    let least_cost = least_cost.filter(|_| bargain.status != Status::Undecided);
    blocks.extend(least_cost.map(|least| cost_of_fairness(deal, least).into()));

    if let (Status::Agreement, Some(h_star)) = (bargain.status, bargain.h_star()) {
        blocks.push(
            format!(
                "The product of the gains, which the bargain makes largest, is H* = {}.",
                words::product(&h_star)
            )
            .into(),
        );
    }

    if let Some((entity, share)) = bargain.loosest_gain {
        let name = words::entity(model, entity);
        blocks.push(
            format!(
                "The weights lie far apart, so the gain of {name} is proved only to within {}%.",
                float((100.0 * share).min(100.0), 2)
            )
            .into(),
        );
    }

    if !deal.transfers.is_empty() {
        let rows = deal.transfers.iter().map(|each| {
            vec![
                words::entity(model, each.from),
                words::entity(model, each.to),
                float(each.amount, 6),
            ]
        });
        blocks.extend([
            "Each period, pay:".into(),
            Block::Table(ShownTable::new(&["from", "to", "amount"], 2..3, rows, most)),
        ]);
    }

    if bargain.options.eps1.is_zero() && model.queues().next().is_some() {
        blocks.push(
            "This policy meets demand with nothing to spare. For random demand, ask for some with \
             --eps1."
                .into(),
        );
    }
    blocks.extend(
        bargain
            .backlog
            .iter()
            .flat_map(|own| super::queues::backlog_blocks(model, own, most)),
    );
    blocks
}

/// The plain output of `coopnet nash`. `least_cost` is from [`Bargain::least_total_cost`].
pub fn describe_bargain(model: &Model, bargain: &Bargain, least_cost: Option<&Rational>) -> String {
    text(bargain_blocks(model, bargain, least_cost, MOST_ROWS))
}

/// The warning of `coopnet nash --transfers`, from [`leavers_of_bargain`](crate::share::leavers_of_bargain).
pub fn describe_leavers(members: &[String], saving: &Rational) -> String {
    let names = words::names(
        members
            .iter()
            .map(|name| crate::error::shorten(name, words::NAME_LENGTH)),
    );
    text([format!(
        "This split does not hold: {names} would save {} by leaving. coopnet share gives one that \
         no group would leave.",
        figure(saving)
    )
    .into()])
}
