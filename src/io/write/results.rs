//! Answers to JSON and CSV.

use std::io::Write;
use std::path::Path;

use serde::Serialize;

use super::OutputFiles;
use super::json::{Prices, write_json};
use super::table::TableWriter;
use crate::error::{Error, Result};
use crate::io::DemandRow;
use crate::io::read::table::guard_formula;
use crate::margin::{Check, Solution};
use crate::model::{Model, PlanShare, Policy, Price};
use crate::nash::{Bargain, Multipliers};
use crate::proof::Bounds;
use crate::proof::record::{self, CHECK_FORMAT, NASH_FORMAT, POLICY_FORMAT};

pub(super) fn interval(bounds: &Bounds) -> record::Interval {
    record::Interval {
        value: bounds.value(),
        lower: bounds.lower.clone(),
        upper: bounds.upper.clone(),
    }
}

pub(super) fn prices<'a, 'p>(
    model: &'a Model,
    prices: impl IntoIterator<Item = &'p Price>,
) -> Vec<record::Price<'a>> {
    let entry = |entry: &Price| record::Price {
        entity: model.entity_name(entry.entity).into(),
        commodity: model.commodity_name(entry.commodity).into(),
        price: entry.price.clone(),
    };
    prices.into_iter().map(entry).collect()
}

fn plan_share<'a>(model: &'a Model, share: &PlanShare) -> record::PlanShare<'a> {
    record::PlanShare {
        entity: model.entity_name(share.entity).into(),
        plan: model.plans(share.entity)[share.plan].name().into(),
        probability: share.probability.to_f64(),
        exact: share.probability.clone(),
    }
}

fn policy<'a>(model: &'a Model, policy: &Policy) -> record::Policy<'a> {
    let service = policy.service.iter().map(|service| record::Service {
        from: model.entity_name(service.from).into(),
        to: model.entity_name(service.to).into(),
        commodity: model.commodity_name(service.commodity).into(),
        probability: service.probability.to_f64(),
        exact: service.probability.clone(),
    });
    record::Policy {
        plans: policy
            .plans
            .iter()
            .map(|share| plan_share(model, share))
            .collect(),
        service: service.collect(),
    }
}

fn options(model: &Model) -> record::Options {
    let variation = model.variation();
    let demand = variation.demand_replaced.then(|| model.demands().to_vec());
    record::Options {
        all_pairs: variation.all_pairs,
        undirected: variation.undirected,
        demand,
        ..Default::default()
    }
}

pub(super) fn check<'a>(
    format: &'static str,
    model: &'a Model,
    check: &'a Check,
) -> record::Check<'a, Prices<'a>> {
    record::Check {
        format: format.into(),
        verdict: check.verdict,
        margin: check.margin.as_ref().map(interval),
        complete: check.complete,
        pairs_left_out: model.pair_count() - model.queues().count(),
        options: Some(options(model)),
        bottleneck: Prices(model, &check.bottleneck),
        policy: None,
    }
}

/// Writes the JSON of `coopnet check`.
///
/// # Errors
/// If writing fails.
pub fn write_check(out: impl Write, model: &Model, answer: &Check) -> Result<()> {
    write_json(out, &check(CHECK_FORMAT, model, answer))
}

/// Writes the JSON of `coopnet policy`.
///
/// # Errors
/// If writing fails.
pub fn write_solution(out: impl Write, model: &Model, solution: &Solution) -> Result<()> {
    let policy = Some(policy(model, &solution.policy));
    write_json(
        out,
        &record::Check {
            policy,
            ..check(POLICY_FORMAT, model, &solution.check)
        },
    )
}

/// Writes the JSON of `coopnet nash`.
///
/// # Errors
/// If writing fails.
pub fn write_bargain(out: impl Write, model: &Model, bargain: &Bargain) -> Result<()> {
    let deal = bargain.deal.as_ref();
    let terms = &bargain.options;
    let name = |entity: usize| model.entity_name(entity).into();
    let multipliers = |proof: &Multipliers| record::Multipliers {
        w: proof.gain_weights.clone(),
        y: prices(model, &Price::sparse(model, proof.prices.clone())),
    };
    let entity = |(entity, standalone_cost): (usize, &crate::Rational)| {
        let amounts = deal.map_or([None; 3], |deal| {
            [&deal.costs, &deal.payments, &deal.gains].map(|each| Some(&each[entity]))
        });
        let [cost, payment, gain] = amounts.map(|amount| amount.cloned());
        let exact = record::ExactAmounts {
            standalone_cost: standalone_cost.clone(),
            cost,
            payment,
            gain,
        };
        let [cost, payment, gain] = amounts.map(|amount| amount.map(crate::Rational::to_f64));
        record::Entity {
            name: name(entity),
            standalone_cost: standalone_cost.to_f64(),
            cost,
            payment,
            gain,
            exact,
        }
    };
    let obstacle = bargain.obstacle.as_ref().map(|obstacle| record::Obstacle {
        cause: obstacle.cause,
        entities: obstacle.entities.iter().copied().map(name).collect(),
        multipliers: multipliers(&obstacle.multipliers),
        policy: obstacle.policy.as_ref().map(|served| policy(model, served)),
    });
    let value = deal.map(|deal| deal.log_product);
    let upper = bargain.log_product_upper;
    let transfers = deal.into_iter().flat_map(|deal| &deal.transfers);
    let record = record::Nash {
        format: NASH_FORMAT.into(),
        status: bargain.status,
        reason: obstacle.as_ref().map(record::Obstacle::reason),
        h_star: bargain.h_star(),
        log_product: value.or(upper).map(|_| record::LogProduct { value, upper }),
        total_cost: deal.map(|deal| deal.total_cost().to_f64()),
        options: record::Options {
            eps1: terms.eps1.clone(),
            eps2: terms.eps2.clone(),
            shortage_price: terms.shortage_price.clone(),
            transfers: terms.transfers,
            ..options(model)
        },
        entities: bargain
            .standalone_costs
            .iter()
            .enumerate()
            .map(entity)
            .collect(),
        transfers: transfers
            .map(|each| record::Transfer {
                from: name(each.from),
                to: name(each.to),
                amount: each.amount,
            })
            .collect(),
        policy: deal.map(|deal| policy(model, &deal.policy)),
        proof: record::Evidence {
            alone_plans: bargain
                .alone
                .iter()
                .flat_map(|alone| &alone.plans)
                .map(|share| plan_share(model, share))
                .collect(),
            alone_prices: prices(model, bargain.alone.iter().flat_map(|alone| &alone.prices)),
            upper: bargain.upper.as_ref().map(multipliers),
            no_gain: bargain.no_gain.as_ref().map(multipliers),
            obstacle,
        },
    };
    write_json(out, &record)
}

/// Writes the JSON of `coopnet verify`.
///
/// # Errors
/// If writing fails.
pub fn write_verification(out: impl Write, outcome: &Result<(), crate::Refutation>) -> Result<()> {
    let (claim, why) = outcome
        .as_ref()
        .err()
        .map(|refutation| (&refutation.claim, &refutation.why))
        .unzip();
    write_json(
        out,
        &serde_json::json!({"format": "coopnet/verify/1", "verified": outcome.is_ok(), "claim": claim, "why": why}),
    )
}

/// Writes a policy into `folder` as `policy_plans.csv` and `policy_service.csv`.
///
/// # Errors
/// If a file cannot be written.
pub fn write_policy_tables(
    files: &mut OutputFiles,
    folder: impl AsRef<Path>,
    model: &Model,
    stationary: &Policy,
) -> Result<()> {
    let folder = folder.as_ref();
    let record = policy(model, stationary);
    std::fs::create_dir_all(folder).map_err(|error| Error::from(error).in_file(folder))?;
    files.write(folder.join("policy_plans.csv"), |out| {
        let mut table = TableWriter::new(out, model.names());
        table.row(["entity", "plan", "probability", "exact"])?;
        for share in &record.plans {
            let numbers = [
                format!("{:?}", share.probability).into(),
                share.exact.to_string().into(),
            ];
            table.row(
                [guard_formula(&share.entity), guard_formula(&share.plan)]
                    .into_iter()
                    .chain(numbers),
            )?;
        }
        Ok(table.finish()?)
    })?;
    files.write(folder.join("policy_service.csv"), |out| {
        let mut table = TableWriter::new(out, model.names());
        table.row(["from", "to", "commodity", "probability", "exact"])?;
        for entry in &record.service {
            let numbers = [
                format!("{:?}", entry.probability).into(),
                entry.exact.to_string().into(),
            ];
            table.row(
                [&entry.from, &entry.to, &entry.commodity]
                    .map(|name| guard_formula(name))
                    .into_iter()
                    .chain(numbers),
            )?;
        }
        Ok(table.finish()?)
    })
}

/// Writes one row's answer from `coopnet check --demands`, as a line of JSON.
///
/// # Errors
/// If writing fails.
pub fn write_row(
    out: impl Write,
    label_names: &[String],
    row: &DemandRow,
    model: &Model,
    answer: &Check,
) -> Result<()> {
    struct Labels<'a>(&'a [String], &'a [String]);
    impl Serialize for Labels<'_> {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_map(self.0.iter().zip(self.1))
        }
    }
    #[derive(Serialize)]
    struct Line<'a> {
        #[serde(flatten)]
        check: record::Check<'a, Prices<'a>>,
        row: usize,
        labels: Labels<'a>,
    }
    let check = record::Check {
        options: None,
        ..check(CHECK_FORMAT, model, answer)
    };
    write_json(
        out,
        &Line {
            check,
            row: row.row,
            labels: Labels(label_names, &row.labels),
        },
    )
}

/// Writes the answers of `coopnet check --demands` as CSV, a row at a time.
pub struct RowTable<W: Write>(TableWriter<W>);

impl<W: Write> RowTable<W> {
    /// Writes the header.
    ///
    /// # Errors
    /// If writing fails.
    pub fn new(out: W, label_names: &[String]) -> Result<Self> {
        let mut table = TableWriter::new(out, std::iter::empty());
        let labels = label_names.iter().map(|name| cell(name));
        let own = ["verdict", "margin", "lower", "upper", "bottleneck"].map(String::from);
        table.row(["row".into()].into_iter().chain(labels).chain(own))?;
        Ok(Self(table))
    }

    /// Writes one row.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write(&mut self, row: &DemandRow, model: &Model, answer: &Check) -> Result<()> {
        let margin = answer.margin.as_ref().map(|margin| {
            [
                format!("{:?}", margin.value()),
                margin.lower.to_string(),
                margin.upper.to_string(),
            ]
        });
        let bottleneck: Vec<_> = answer
            .bottleneck
            .iter()
            .map(|queue| model.pair_name(queue.pair(model)))
            .collect();
        let start = [row.row.to_string()]
            .into_iter()
            .chain(row.labels.iter().map(|label| cell(label)));
        let cells = start
            .chain([answer.verdict.to_string()])
            .chain(margin.unwrap_or_default());
        Ok(self.0.row(cells.chain([cell(&bottleneck.join("; "))]))?)
    }

    /// Writes what is still buffered.
    ///
    /// # Errors
    /// If writing fails.
    pub fn finish(self) -> Result<()> {
        Ok(self.0.finish()?)
    }
}

/// Text for a table that may go to a terminal. A label such as `-5` stays a number.
fn cell(text: &str) -> String {
    match text.parse::<f64>() {
        Ok(number) if number.is_finite() => text.into(),
        _ => guard_formula(text)
            .split('\n')
            .map(crate::error::printable)
            .collect::<Vec<_>>()
            .join("\n"),
    }
}
