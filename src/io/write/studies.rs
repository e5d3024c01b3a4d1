//! Explanations, regions and simulations to JSON and CSV.

use std::io::Write;

use serde::Serialize;
use serde_json::{Value, json};

use super::json::{Prices, write_json};
use super::records::{check, interval, prices};
use super::table::TableWriter;
use crate::error::Result;
use crate::explain::{Explanation, Region};
use crate::model::Model;
use crate::number::Rational;
use crate::proof::record;
use crate::simulate::{Process, Simulation};

#[derive(Serialize)]
struct Number<'a> {
    value: f64,
    exact: &'a Rational,
}

fn number(exact: &Rational) -> Number<'_> {
    Number {
        value: exact.to_f64(),
        exact,
    }
}

#[derive(Serialize)]
struct Queue<'a> {
    entity: &'a str,
    commodity: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    amount: Option<Number<'a>>,
}

/// Writes the JSON of `coopnet explain`.
///
/// # Errors
/// If writing fails.
pub fn write_explanation(out: impl Write, model: &Model, explanation: &Explanation) -> Result<()> {
    #[derive(Serialize)]
    struct Entity<'a> {
        name: &'a str,
        stands_alone: bool,
        margin_alone: Option<Number<'a>>,
        slack: Option<Number<'a>>,
    }

    #[derive(Serialize)]
    struct Tier<'a> {
        slack: record::Interval,
        queues: Vec<Queue<'a>>,
    }
    #[derive(Serialize)]
    struct Shortfall<'a> {
        total: Number<'a>,
        amounts: Vec<Queue<'a>>,
    }

    #[derive(Serialize)]
    struct Record<'a> {
        #[serde(flatten)]
        check: record::Check<'a, Prices<'a>>,
        max_scale: Option<record::Interval>,
        entities: Vec<Entity<'a>>,
        tiers: Vec<Tier<'a>>,
        shortfall: Option<Shortfall<'a>>,
        extra_supply: Option<Shortfall<'a>>,
        supply_prices: Vec<record::Price<'a>>,
        supply_trial: Option<Value>,
        new_links: Vec<Value>,
        new_links_exhaustive: bool,
        #[serde(skip_serializing_if = "Option::is_none")]
        full_links: Option<Vec<Value>>,
        #[serde(skip_serializing_if = "Option::is_none")]
        upgrades: Option<Vec<Value>>,
    }

    let queue = |entity, commodity, amount| Queue {
        entity: model.entity_name(entity),
        commodity: model.commodity_name(commodity),
        amount,
    };
    let entities = explanation
        .entities
        .iter()
        .enumerate()
        .map(|(entity, standing)| Entity {
            name: model.entity_name(entity),
            stands_alone: standing.stands_alone(),
            margin_alone: standing.margin_alone.as_ref().map(number),
            slack: standing.slack.as_ref().map(number),
        });

    let tiers = explanation.tiers.iter().map(|tier| Tier {
        slack: interval(&tier.slack),
        queues: tier
            .queues
            .iter()
            .map(|(entity, commodity)| queue(*entity, *commodity, None))
            .collect(),
    });

    let [shortfall, extra_supply] =
        [&explanation.shortfall, &explanation.extra_supply].map(|least| {
            least.as_ref().map(|shortfall| Shortfall {
                total: number(&shortfall.total),
                amounts: shortfall
                    .amounts
                    .iter()
                    .map(|each| queue(each.entity, each.commodity, Some(number(&each.amount))))
                    .collect(),
            })
        });
    let links = explanation.links.best.iter();
    let links = links.map(|link| json!({"from": model.entity_name(link.from), "to": model.entity_name(link.to), "margin": interval(&link.margin)}));
    let name = |entity: usize| model.entity_name(entity);
    let full = explanation.full_links.iter().map(|each| json!({"link": each.link + 1, "from": name(each.from), "to": name(each.to), "price": each.price}));
    let upgrades = explanation.upgrades.iter().map(|each| json!({"link": each.link + 1, "from": name(each.from), "to": name(each.to), "margin": interval(&each.margin)}));

    let record = Record {
        check: record::Check {
            complete: explanation.complete,
            ..check("coopnet/explain/1", model, &explanation.check)
        },
        max_scale: explanation.max_scale.as_ref().map(interval),
        entities: entities.collect(),
        tiers: tiers.collect(),
        shortfall, extra_supply,
        supply_prices: prices(model, &explanation.supply_prices),
        supply_trial: explanation.supply_trial.as_ref().map(|(added, margin)| {
            json!({"added": queue(added.entity, added.commodity, Some(number(&added.amount))), "margin": interval(margin)})
        }),
        new_links: links.collect(),
        new_links_exhaustive: explanation.links.exhaustive,
full_links: model.is_network().then(|| full.collect()),
upgrades: model.is_network().then(|| upgrades.collect()),
    };
    write_json(out, &record)
}

/// Writes the JSON of `coopnet region`.
///
/// # Errors
/// If writing fails.
pub fn write_region(out: impl Write, model: &Model, region: &Region) -> Result<()> {
    let point = |[x, y]: &[Rational; 2]| json!({"x": x.to_f64(), "y": y.to_f64(), "exact": [x, y]});
    let [together, alone] = [&region.together, &region.alone]
        .map(|polygon| polygon.iter().map(point).collect::<Vec<_>>());
    let [x, y] = region.axes.map(|axis| axis.name(model));
    let demand = point(&region.demand);
    let complete = region.complete;
    let record = json!({"format": "coopnet/region/1", "x": x, "y": y, "together": together, "alone": alone, "demand": demand, "complete": complete});
    write_json(out, &record)
}

fn process(process: &Process) -> &'static str {
    match process {
        Process::Poisson => "poisson",
        Process::Constant => "constant",
        Process::Bernoulli(_) => "bernoulli",
        Process::Recorded(_) => "recorded",
    }
}

/// Writes the JSON of `coopnet simulate`.
///
/// # Errors
/// If writing fails.
pub fn write_simulation(out: impl Write, model: &Model, run: &Simulation) -> Result<()> {
    let options = &run.options;
    let deal = run
        .bargain
        .as_ref()
        .and_then(|bargain| bargain.deal.as_ref());
    let entity = |entity: usize| {
        let mut record =
            json!({"name": model.entity_name(entity), "mean_cost": run.mean_costs[entity]});
        for (field, gain) in [
            ("gain", run.gains[entity]),
            ("nash_gain", deal.map(|deal| deal.gains[entity].to_f64())),
        ] {
            if let Some(gain) = gain {
                record[field] = gain.into();
            }
        }
        if let Some((gain, half)) = run.gains[entity].zip(run.gain_half_widths[entity]) {
            record["gain_interval"] = json!([gain - half, gain + half]);
        }
        record
    };

    let bounds = run
        .bounds
        .iter()
        .map(|bound| json!({"theorem": bound.theorem, "valid": bound.valid, "value": bound.value}));
    let queues = run.queues.iter().map(|queue| {
    let entity = model.entity_name(queue.entity);
    let commodity = model.commodity_name(queue.commodity);
    json!({"entity": entity, "commodity": commodity, "mean_backlog": queue.backlog, "mean_wait": queue.wait})
});

    let record = json!({
        "format": "coopnet/simulate/1",
        "mean_backlog": run.mean_backlog,
        "confidence_interval": run.half_width.map(|half| [run.mean_backlog - half, run.mean_backlog + half]),
        "final_backlog": run.final_backlog,
        "growing": run.growing,
        "growth": run.growth,
        "verdict": run.check.verdict,
        "margin": run.check.margin.as_ref().map(interval),
        "backlog_bounds": bounds.collect::<Vec<_>>(),
        "too_short": run.too_short,
        "h": run.h,
        "h_interval": run.h_interval,
        "h_star": run.bargain.as_ref().and_then(crate::Bargain::h_star),
        "options": {
            "slots": options.slots, "period": options.period, "v": options.v, "seed": options.seed,
            "replications": options.replications, "warmup": options.warmup,
            "arrivals": process(&options.arrivals), "supply": process(&options.supply),
        },
        "entities": (0..model.entity_count()).map(entity).collect::<Vec<_>>(),
        "queues": queues.collect::<Vec<_>>(),
    });
    write_json(out, &record)
}

/// Writes a run's time series as CSV: `slot`, `backlog` and `gain.ENTITY` for each followed entity.
///
/// # Errors
/// If writing fails.
pub fn write_series(out: impl Write, model: &Model, run: &Simulation) -> Result<()> {
    let mut table = TableWriter::new(out, std::iter::empty());
    let gains = run
        .followed
        .iter()
        .map(|entity| format!("gain.{}", model.entity_name(*entity)));
    table.row(["slot".into(), "backlog".into()].into_iter().chain(gains))?;
    for moment in &run.series {
        let numbers = [&moment.backlog]
            .into_iter()
            .chain(&moment.gains)
            .map(|number| format!("{number:?}"));
        table.row([moment.slot.to_string()].into_iter().chain(numbers))?;
    }
    Ok(table.finish()?)
}
