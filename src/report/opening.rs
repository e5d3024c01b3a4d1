//! The first lines of the report: a few sentences that a planner would repeat, with short figures.

use super::contents::ScenarioFindings;
use super::design;
use super::words::{self, Block, grouped, percent};
use crate::design::Design;
use crate::error::list;
use crate::explain::Explanation;
use crate::model::{Amount, Model};
use crate::number::Rational;
use crate::proof::{Bounds, Verdict};
use crate::share::Bill;

const MOST_PLACES: usize = 3;
const DIGITS: usize = 3;

fn about(number: &Rational) -> String {
    grouped(&number.to_figure(DIGITS))
}

/// For a sentence that promises this much.
fn at_least(number: &Rational) -> String {
    grouped(&number.to_safe_figure(DIGITS, false))
}

/// For an amount that must be enough as it is printed.
fn at_most(number: &Rational) -> String {
    grouped(&number.to_safe_figure(DIGITS, true))
}

fn within(bounds: &Bounds) -> String {
    match [&bounds.lower, &bounds.upper].map(about) {
        [lower, upper] if lower == upper => lower,
        _ => grouped(&words::proved(bounds)),
    }
}

/// `link` is that of the model whose limit is lifted, or `None` for a new one.
fn change(model: &Model, link: Option<usize>, from: usize, to: usize) -> String {
    match link {
        Some(link) => format!(
            "enough capacity on {}",
            words::numbered_link(model, link, from, to)
        ),
        None => format!("a new link from {}", words::link(model, from, to)),
    }
}

fn best_remedy(model: &Model, found: &Explanation) -> Option<String> {
    let links = found.links.best.iter();
    let links = links.map(|link| (&link.margin, None, link.from, link.to));
    let upgrades = found.upgrades.iter();
    let upgrades = upgrades.map(|each| (&each.margin, Some(each.link), each.from, each.to));
    let changes = links.rev().chain(upgrades.rev());
    let Some((margin, link, from, to)) = changes.max_by_key(|(margin, ..)| &margin.lower) else {
        let added = at_most(&found.extra_supply.as_ref()?.total);
        return Some(format!(
            "No single link was found to help; {} more supply a slot would.",
            added
        ));
    };

    let outcome = if margin.lower.is_positive() {
        format!("every demand could rise by {}", at_least(&margin.lower))
    } else if margin.lower.is_zero() {
        "all demand could just be met".into()
    } else {
        format!(
            "no demand need be short by more than {}",
            at_most(&-&margin.lower)
        )
    };
    Some(format!(
        "The best single change found is {}: with it, {outcome}.",
        change(model, link, from, to)
    ))
}

fn verdict(model: &Model, found: &Explanation) -> String {
    let Some(margin) = &found.check.margin else {
        return "There is no demand. Give the entities some, or give a table of it.".into();
    };
    match (found.check.verdict, &found.shortfall) {
        (Verdict::Sustainable, _) => format!(
            "All demand can be met, and each could rise by {} a slot.",
            at_least(&margin.lower)
        ),
        (Verdict::Boundary, _) => "All demand can just be met, with nothing to spare.".into(),
        (Verdict::Undecided, _) => "The time limit left open whether the demand can be met.".into(),
        (Verdict::Unsustainable, None) => "The demand cannot be met.".into(),
        (Verdict::Unsustainable, Some(least)) => {
            let share = percent(&least.total, &model.demands().iter().sum());
            format!(
                "The demand cannot be met: at best {} a slot is short, {share} of it.",
                about(&least.total)
            )
        }
    }
}

/// `lacks` are those of the policy that the picture shows.
pub(super) fn of_demand(model: &Model, found: &Explanation, lacks: &[Amount]) -> Vec<Block> {
    let place = |each: &Amount| {
        let queue = words::queue(model, each.entity, each.commodity);
        format!("{queue} by {}", grouped(&each.amount.to_figure(4)))
    };
    let tightest = found.tiers.first().filter(|_| found.tiers.len() > 1);
    let places = if lacks.is_empty() {
        tightest.map(|tier| {
            format!(
                "There is least to spare at {}.",
                words::queues(model, &tier.queues)
            )
        })
    } else {
        let how = if found.is_balanced {
            "Spread as evenly as it can be"
        } else {
            "In the best policy found"
        };
        Some(format!(
            "{how}, the shortage hits {}.",
            list(lacks.iter().map(place), MOST_PLACES)
        ))
    };

    let schedules = found.full_schedules.iter().map(|full| {
        crate::error::shorten(model.schedules()[full.schedule].name(), words::NAME_LENGTH)
    });
    let schedules = (schedules.len() > 0).then(|| {
        format!(
            "The links take turns, and there is no time to spare in the schedule {}.",
            words::names(schedules)
        )
    });
    let places = [places, schedules]
        .into_iter()
        .flatten()
        .reduce(|one, other| one + " " + &other);

    let scale = words::scale(found.max_scale.as_ref(), DIGITS);
    let lines = [
        Some(verdict(model, found)),
        places,
        best_remedy(model, found),
        scale,
    ];
    lines.into_iter().flatten().map(Block::from).collect()
}

pub(super) fn of_rows(
    model: &Model,
    ScenarioFindings { adequacy, .. }: &ScenarioFindings,
) -> Vec<Block> {
    if adequacy.rows == 0 && !adequacy.complete {
        return vec!["The time limit ended the work before any row was solved, so nothing is known of the rows.".into()];
    }

    let (together, alone) = (&adequacy.together, &adequacy.alone);
    let unit = if adequacy.is_weighted {
        "rows, by weight"
    } else {
        "rows"
    };
    let solved = if adequacy.complete {
        ""
    } else {
        " that were solved"
    };
    let rows = format!(
        "{} {unit}{solved}",
        grouped(&words::figure(&adequacy.weight))
    );
    let mut lines = vec![if together.unserved.upper.is_zero() {
        format!("All demand is met in the {rows}.")
    } else {
        format!(
            "Demand is short in {} of {rows}: {} goes unserved, {} of all demand.",
            grouped(&words::figure(&together.short_rows)),
            within(&together.unserved),
            percent(&together.unserved.middle(), &adequacy.demand)
        )
    }];

    if !adequacy.complete && together.unserved.upper.is_zero() {
        lines.insert(
            0,
            "The time limit left open whether all demand is met.".into(),
        );
    }

    let unserved = |entity: &usize| adequacy.entities[*entity].unserved;
    let entities = 0..model.entity_count();
    let mut hit: Vec<_> = entities.filter(|entity| unserved(entity) > 0.0).collect();
    hit.sort_by(|one, other| unserved(other).total_cmp(&unserved(one)));
    if !hit.is_empty() {
        lines.push(format!(
            "That falls most on {}.",
            words::entities(model, &hit)
        ));
    }

    let searches = adequacy.upgrades.iter().chain(&adequacy.new_links);
    let remedies = searches.flat_map(|search| &search.best);
    if let Some(best) = remedies.min_by_key(|remedy| &remedy.unserved.upper) {
        let change = change(model, best.link, best.from, best.to);
        lines.push(format!(
            "The best single change found is {change}, which leaves {} unserved.",
            within(&best.unserved)
        ));
    }
    if super::shortfall::compares_alone(adequacy) && alone.unserved.lower > together.unserved.upper
    {
        lines.push(format!(
            "With no links at all, {} would go unserved.",
            within(&alone.unserved)
        ));
    }
    lines.into_iter().map(Block::from).collect()
}

/// For those who buy what they lack, so that nothing goes unserved.
pub(super) fn of_bill(model: &Model, bill: &Bill) -> Vec<Block> {
    let rounded = super::bill::Rounded::new(bill);
    let ([alone, together], money) = (rounded.totals(), |amount| {
        grouped(&rounded.money.text(amount))
    });
    let saving = (&alone - &together).positive_part();
    let share = (alone.is_positive() && saving <= alone)
        .then(|| format!(", which is {} of the bill", percent(&saving, &alone)));
    let mut lines = vec![
        format!(
            "Sharing saves {}{}.",
            money(&saving),
            share.unwrap_or_default()
        ),
        format!(
            "Together the members pay {}, against {} each on its own.",
            money(&together),
            money(&alone)
        ),
    ];

    lines.extend(
        bill.build
            .as_ref()
            .and(super::statement::building(model, bill)),
    );
    if bill.stable == Some(true) {
        lines.push("Split by local prices as below, no group would save by leaving.".into());
    }
    if let Some(bare) = &bill.cost_without_storage {
        let saved = (&bare.lower - &bill.total_cost.upper).positive_part();
        lines.push(format!(
            "The stores save {}, if every row is known in advance.",
            about(&saved)
        ));
        lines.extend(super::storage::initial_part(
            bill.cost_starting_empty.as_ref(),
            &bill.total_cost,
        ));
    }
    lines.into_iter().map(Block::from).collect()
}

pub(super) fn of_design(model: &Model, found: &Design) -> Vec<Block> {
    let Some(best) = &found.best else {
        return design::headline(model, found);
    };
    let verb = if found.status == crate::design::DesignStatus::Optimal {
        "The cheapest design is"
    } else {
        "The best design found is"
    };

    // The three figures are rounded together, so that they add up.
    let spent = crate::proof::investment::spending(model.investments(), &best.amounts);
    let running = best.operating_cost.clone().unwrap_or_default();
    let money = super::money::Money::showing([&spent + &running, spent.clone()]);
    let total = money.round(&(&spent + &running));
    let shown = |amount: &Rational| grouped(&money.text(amount));

    let mut lines = vec![format!(
        "{verb} to {}.",
        design::decision_for(model, &best.amounts, at_most, &shown(&spent))
    )];
    lines.extend(best.operating_cost.as_ref().map(|_| {
        format!(
            "Running it costs {}, which makes {} in all.",
            shown(&(&total - money.round(&spent))),
            shown(&total)
        )
    }));
    lines.extend(design::saving(found, best).as_deref().map(grouped));
    lines.push("The rest of this page shows the network with that built.".into());
    lines.into_iter().map(Block::from).collect()
}
