//! The JSON and CSV of `simulate`.

use std::io::Write;

use serde::Serialize;

use super::json::write_json;
use super::records::interval;
use super::table::TableWriter;
use crate::error::Result;
use crate::model::Model;
use crate::proof::{Verdict, record};
use crate::simulate::{Process, Simulation};

#[derive(Serialize)]
struct SimulationRecord<'a> {
    format: &'static str,
    mean_backlog: f64,
    confidence_interval: Option<[f64; 2]>,
    final_backlog: f64,
    growing: bool,
    growth: f64,
    verdict: Verdict,
    margin: Option<record::Interval>,
    backlog_bounds: Vec<BoundRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    backlog: Option<record::Backlog<'a>>,
    too_short: bool,
    h: &'a Option<String>,
    h_interval: &'a Option<[String; 2]>,
    h_star: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    utilitarian_gain: Option<record::Interval>,
    options: RunOptions,
    entities: Vec<GainRecord<'a>>,
    queues: Vec<QueueRecord<'a>>,
}

#[derive(Serialize)]
struct BoundRecord {
    theorem: u8,
    valid: bool,
    value: f64,
}

#[derive(Serialize)]
struct RunOptions {
    slots: u64,
    period: u64,
    v: f64,
    seed: u64,
    replications: usize,
    warmup: Option<u64>,
    arrivals: &'static str,
    supply: &'static str,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    steady: bool,
}

#[derive(Serialize)]
struct GainRecord<'a> {
    name: &'a str,
    mean_cost: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    gain: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    nash_gain: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    gain_interval: Option<[f64; 2]>,
}

#[derive(Serialize)]
struct QueueRecord<'a> {
    entity: &'a str,
    commodity: &'a str,
    mean_backlog: f64,
    mean_wait: f64,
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
    let entity = |entity: usize| GainRecord {
        name: model.entity_name(entity),
        mean_cost: run.mean_costs[entity],
        gain: run.gains[entity],
        nash_gain: deal.map(|deal| deal.gains[entity].to_f64()),
        gain_interval: run.gains[entity]
            .zip(run.gain_half_widths[entity])
            .map(|(gain, half)| [gain - half, gain + half]),
    };
    let bounds = run.bounds.iter().map(|bound| BoundRecord {
        theorem: bound.theorem,
        valid: bound.valid,
        value: bound.value,
    });
    let queues = run.queues.iter().map(|queue| QueueRecord {
        entity: model.entity_name(queue.entity),
        commodity: model.commodity_name(queue.commodity),
        mean_backlog: queue.backlog,
        mean_wait: queue.wait,
    });

    let record = SimulationRecord {
        format: "coopnet/simulate/1",
        mean_backlog: run.mean_backlog,
        confidence_interval: run
            .half_width
            .map(|half| [run.mean_backlog - half, run.mean_backlog + half]),
        final_backlog: run.final_backlog,
        growing: run.growing,
        growth: run.growth,
        verdict: run.check.verdict,
        margin: run.check.margin.as_ref().map(interval),
        backlog_bounds: bounds.collect(),
        backlog: run
            .backlog
            .as_ref()
            .map(|own| super::records::backlog(model, own, true)),
        too_short: run.too_short,
        h: &run.h,
        h_interval: &run.h_interval,
        h_star: run.bargain.as_ref().and_then(crate::Bargain::h_star),
        utilitarian_gain: run.utilitarian_gain.as_ref().map(interval),
        options: RunOptions {
            slots: options.slots,
            period: options.period,
            v: options.v,
            seed: options.seed,
            replications: options.replications,
            warmup: options.warmup,
            arrivals: process(&options.arrivals),
            supply: process(&options.supply),
            steady: options.steady,
        },
        entities: (0..model.entity_count()).map(entity).collect(),
        queues: queues.collect(),
    };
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
