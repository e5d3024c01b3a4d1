//! A bargain, in words.

use super::words::{self, Block, MOST_ROWS, ShownTable, figure, float, percent, text};
use crate::model::Model;
use crate::nash::{Bargain, Deal, Obstacle};
use crate::number::Rational;
use crate::proof::BargainRule;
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
    let weights = bargain
        .no_gain
        .iter()
        .flat_map(|proof| &proof.gain_weights)
        .enumerate();
    let stuck: Vec<_> = weights
        .filter(|(_, weight)| weight.is_positive())
        .map(|(entity, _)| entity)
        .collect();
    match (bargain.status, &bargain.deal) {
        (Status::Agreement, Some(deal)) if deal.gains.iter().any(Rational::is_zero) => {
            "agreement: every entity can gain, though this rule leaves some nothing".into()
        }
        (Status::Agreement, _) => "agreement: every entity gains".into(),
        (Status::Partial, _) => {
            format!(
                "partial: {} cannot gain; the others bargain",
                words::entities(model, &stuck)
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
            .chain([gain])
            .chain(bargain.ideals.get(entity).map(|ideal| &ideal.lower));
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
        .chain(["gain"])
        .chain((!bargain.ideals.is_empty()).then_some("ideal"))
        .chain(["of cost saved"])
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

    if let Some(objective) = &bargain.objective {
        let (rule, value) = (
            bargain.options.rule,
            words::bounded(objective, bargain.status != Status::Undecided),
        );
        blocks.push(format!("The {rule} rule makes {} largest: {value}.", goal(rule)).into());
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
            .slopes
            .iter()
            .flat_map(|own| super::slopes::slope_blocks(own, "the log product")),
    );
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

pub(super) fn goal(rule: BargainRule) -> &'static str {
    match rule {
        BargainRule::Nash => "the product of the gains",
        BargainRule::Utilitarian => "the weighted sum of the gains",
        BargainRule::Egalitarian => "the least gain for its weight",
        BargainRule::KalaiSmorodinsky => "the least share of an ideal gain",
    }
}

/// One row of a sweep, on one line.
pub fn describe_bargain_row(
    label_names: &[String],
    row: &crate::io::DemandRow,
    bargain: &Bargain,
) -> String {
    let objective = match (bargain.status, bargain.h_star(), &bargain.objective) {
        (Status::Agreement, Some(h_star), _) => format!(", H* = {}", words::product(&h_star)),
        (_, _, Some(objective)) => format!(", objective {}", words::proved(objective)),
        _ => String::new(),
    };
    let cost = bargain
        .deal
        .as_ref()
        .map(|deal| format!(", total cost {}", deal.total_cost().to_figure(6)));
    format!(
        "{}: {}{objective}{}\n",
        words::row(label_names, row),
        bargain.status,
        cost.unwrap_or_default()
    )
}

/// The gains that two entities can reach, and each rule's deal.
pub fn describe_gain_region(model: &Model, region: &crate::explain::GainRegion) -> String {
    let [x, y] = region.entities.map(|entity| words::entity(model, entity));
    let point = |point: &[Rational; 2]| format!("({}, {})", figure(&point[0]), figure(&point[1]));
    let polygon = match region.together.len() {
        0 if region.complete => "none, since there is no deal".into(),
        0 => "none was found".into(),
        _ => crate::error::list(region.together.iter().map(point), MOST_ROWS),
    };
    let deals = region
        .deals
        .iter()
        .map(|(rule, gains)| format!("  {:17}  {}", rule.to_string(), point(gains)));
    let note = (!region.complete)
        .then(|| "A limit ended the search: this polygon lies inside the region.".to_string());
    text(
        [format!("Gains that ({x}, {y}) can reach: {polygon}")]
            .into_iter()
            .chain(deals)
            .chain(note)
            .map(Block::from),
    )
}
