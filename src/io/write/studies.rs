//! Explanations and regions to JSON.

use std::io::Write;

use serde::Serialize;

use super::json::write_json;
use super::records::{PriceList, check, interval, prices};
use crate::error::Result;
use crate::explain::{Explanation, Region};
use crate::model::Model;
use crate::number::Rational;
use crate::proof::record;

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

#[derive(Serialize)]
struct SupplyTrial<'a> {
    added: Queue<'a>,
    margin: record::Interval,
}

#[derive(Serialize)]
struct LinkRecord<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    link: Option<usize>,
    from: &'a str,
    to: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    price: Option<&'a Rational>,
    #[serde(skip_serializing_if = "Option::is_none")]
    margin: Option<record::Interval>,
}

#[derive(Serialize)]
struct ScheduleRecord<'a> {
    schedule: &'a str,
    price: &'a Rational,
}

#[derive(Serialize)]
struct Vertex<'a> {
    x: f64,
    y: f64,
    exact: &'a [Rational; 2],
}

#[derive(Serialize)]
struct RegionRecord<'a> {
    format: &'static str,
    x: String,
    y: String,
    together: Vec<Vertex<'a>>,
    alone: Vec<Vertex<'a>>,
    demand: Vertex<'a>,
    complete: bool,
}

fn vertex(exact: &[Rational; 2]) -> Vertex<'_> {
    Vertex {
        x: exact[0].to_f64(),
        y: exact[1].to_f64(),
        exact,
    }
}

/// Writes the JSON of `coopnet explain`.
///
/// # Errors
/// If writing fails.
pub fn write_explanation(out: impl Write, model: &Model, explanation: &Explanation) -> Result<()> {
    #[derive(Serialize)]
    struct StandingRecord<'a> {
        name: &'a str,
        stands_alone: bool,
        margin_alone: Option<Number<'a>>,
        slack: Option<Number<'a>>,
    }

    #[derive(Serialize)]
    struct TierRecord<'a> {
        slack: record::Interval,
        queues: Vec<Queue<'a>>,
    }
    #[derive(Serialize)]
    struct AmountsRecord<'a> {
        total: Number<'a>,
        amounts: Vec<Queue<'a>>,
    }

    #[derive(Serialize)]
    struct Record<'a> {
        #[serde(flatten)]
        check: record::Check<'a, PriceList<'a>>,
        max_scale: Option<record::Interval>,
        entities: Vec<StandingRecord<'a>>,
        tiers: Vec<TierRecord<'a>>,
        #[serde(flatten)]
        pooling: Option<PoolingRecord<'a>>,
        shortfall: Option<AmountsRecord<'a>>,
        extra_supply: Option<AmountsRecord<'a>>,
        supply_prices: Vec<record::Price<'a>>,
        supply_trial: Option<SupplyTrial<'a>>,
        new_links: Vec<LinkRecord<'a>>,
        new_links_exhaustive: bool,
        #[serde(skip_serializing_if = "Option::is_none")]
        full_links: Option<Vec<LinkRecord<'a>>>,
        #[serde(skip_serializing_if = "Option::is_none")]
        upgrades: Option<Vec<LinkRecord<'a>>>,
        #[serde(skip_serializing_if = "Option::is_none")]
        full_schedules: Option<Vec<ScheduleRecord<'a>>>,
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
        .map(|(entity, standing)| StandingRecord {
            name: model.entity_name(entity),
            stands_alone: standing.stands_alone(),
            margin_alone: standing.margin_alone.as_ref().map(number),
            slack: standing.slack.as_ref().map(number),
        });

    let tiers = explanation.tiers.iter().map(|tier| TierRecord {
        slack: interval(&tier.slack),
        queues: tier
            .queues
            .iter()
            .map(|(entity, commodity)| queue(*entity, *commodity, None))
            .collect(),
    });

    let [shortfall, extra_supply] =
        [&explanation.shortfall, &explanation.extra_supply].map(|least| {
            least.as_ref().map(|shortfall| AmountsRecord {
                total: number(&shortfall.total),
                amounts: shortfall
                    .amounts
                    .iter()
                    .map(|each| queue(each.entity, each.commodity, Some(number(&each.amount))))
                    .collect(),
            })
        });
    let link = |link, from, to| link_record(model, link, from, to);
    let links = explanation.links.best.iter().map(|each| LinkRecord {
        margin: Some(interval(&each.margin)),
        ..link(None, each.from, each.to)
    });
    let full = explanation.full_links.iter().map(|each| LinkRecord {
        price: Some(&each.price),
        ..link(Some(each.link), each.from, each.to)
    });
    let upgrades = explanation.upgrades.iter().map(|each| LinkRecord {
        margin: Some(interval(&each.margin)),
        ..link(Some(each.link), each.from, each.to)
    });
    let schedules = explanation
        .full_schedules
        .iter()
        .map(|each| ScheduleRecord {
            schedule: model.schedules()[each.schedule].name(),
            price: &each.price,
        });

    let record = Record {
        full_schedules: (!model.schedules().is_empty()).then(|| schedules.collect()),
        check: record::Check {
            complete: explanation.complete,
            max_scale: None,
            ..check("coopnet/explain/1", model, &explanation.check)
        },
        max_scale: explanation.max_scale.as_ref().map(interval),
        entities: entities.collect(),
        tiers: tiers.collect(),
        pooling: explanation.pooling.as_ref().map(|own| pooling(model, own)),
        shortfall,
        extra_supply,
        supply_prices: prices(model, &explanation.supply_prices),
        supply_trial: explanation
            .supply_trial
            .as_ref()
            .map(|(added, margin)| SupplyTrial {
                added: queue(added.entity, added.commodity, Some(number(&added.amount))),
                margin: interval(margin),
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
    let [together, alone] =
        [&region.together, &region.alone].map(|polygon| polygon.iter().map(vertex).collect());
    let [x, y] = region.axes.map(|axis| axis.name(model));
    write_json(
        out,
        &RegionRecord {
            format: "coopnet/region/1",
            x,
            y,
            together,
            alone,
            demand: vertex(&region.demand),
            complete: region.complete,
        },
    )
}

#[derive(Serialize)]
struct PoolRecord<'a> {
    queues: Vec<&'a str>,
    producers: Vec<&'a str>,
    slack: record::Interval,
}

#[derive(Serialize)]
struct PoolingRecord<'a> {
    pools: Vec<PoolRecord<'a>>,
    unused_links: Vec<LinkRecord<'a>>,
    joining_links: Vec<LinkRecord<'a>>,
}

fn link_record(model: &Model, link: Option<usize>, from: usize, to: usize) -> LinkRecord<'_> {
    LinkRecord {
        link: link.map(|link| link + 1),
        from: model.entity_name(from),
        to: model.entity_name(to),
        price: None,
        margin: None,
    }
}

fn pooling<'a>(model: &'a Model, found: &crate::explain::Pooling) -> PoolingRecord<'a> {
    let names = |members: &[usize]| {
        members
            .iter()
            .map(|entity| model.entity_name(*entity))
            .collect()
    };
    let pools = found.pools.iter().map(|pool| PoolRecord {
        queues: names(&pool.queues),
        producers: names(&pool.producers),
        slack: interval(&pool.slack),
    });
    let unused = found
        .unused_links
        .iter()
        .map(|own| link_record(model, Some(own.link), own.from, own.to));
    let joining = found
        .joining_links
        .iter()
        .map(|(from, to)| link_record(model, None, *from, *to));
    PoolingRecord {
        pools: pools.collect(),
        unused_links: unused.collect(),
        joining_links: joining.collect(),
    }
}

/// Writes the gains that two entities can reach as JSON.
///
/// # Errors
/// If the output fails.
pub fn write_gain_region(
    out: impl Write,
    model: &Model,
    region: &crate::explain::GainRegion,
) -> Result<()> {
    #[derive(Serialize)]
    struct DealRecord<'a> {
        rule: crate::BargainRule,
        #[serde(flatten)]
        gains: Vertex<'a>,
    }

    #[derive(Serialize)]
    struct GainsRecord<'a> {
        format: &'static str,
        x: &'a str,
        y: &'a str,
        together: Vec<Vertex<'a>>,
        alone: [Vertex<'a>; 1],
        deals: Vec<DealRecord<'a>>,
        complete: bool,
    }

    let [x, y] = region.entities.map(|entity| model.entity_name(entity));
    let deals = region.deals.iter().map(|(rule, gains)| DealRecord {
        rule: *rule,
        gains: vertex(gains),
    });
    write_json(
        out,
        &GainsRecord {
            format: "coopnet/region/1",
            x,
            y,
            together: region.together.iter().map(vertex).collect(),
            alone: [vertex(&[Rational::ZERO, Rational::ZERO])],
            deals: deals.collect(),
            complete: region.complete,
        },
    )
}
