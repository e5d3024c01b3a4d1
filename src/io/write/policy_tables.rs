//! A policy as CSV tables.

use std::collections::BTreeSet;
use std::path::Path;

use super::OutputFiles;
use super::atomic::create_folder;
use super::records::policy;
use super::table::TableWriter;
use crate::Rational;
use crate::error::Result;
use crate::io::read::table::guard_formula;
use crate::model::{Model, Policy};
use crate::simulate::{SteadyRouter, SteadySampler, routing};

/// Writes a policy into `folder` as `policy_plans.csv`, `policy_service.csv` and `policy_routing.csv`;
/// on a network also `policy_flows.csv`, and with schedules `policy_modes.csv`.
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
    create_folder(folder)?;

    // Another model's tables would pass for part of this policy.
    for (name, is_written) in [
        ("policy_flows.csv", record.flows.is_some()),
        ("policy_modes.csv", record.modes.is_some()),
        (TURNS_FILE, false),
    ] {
        if !is_written {
            files.remove_stale(folder.join(name));
        }
    }

    if let Some(flows) = &record.flows {
        files.write(folder.join("policy_flows.csv"), |out| {
            let mut table = TableWriter::new(out, model.names());
            table.row(["link", "from", "to", "commodity", "rate", "exact"])?;
            for flow in flows {
                let link = flow.link.map(|link| link.to_string()).unwrap_or_default();
                let names = [&flow.from, &flow.to, &flow.commodity]
                    .map(|name| guard_formula(name).into_owned());
                table.row(
                    [link]
                        .into_iter()
                        .chain(names)
                        .chain([format!("{:?}", flow.rate), flow.exact.to_string()]),
                )?;
            }
            Ok(table.finish()?)
        })?;
    }

    if let Some(modes) = &record.modes {
        files.write(folder.join("policy_modes.csv"), |out| {
            let mut table = TableWriter::new(out, model.names());
            table.row(["schedule", "mode", "probability", "exact"])?;
            for share in modes {
                table.row([
                    guard_formula(&share.schedule).into_owned(),
                    share.mode.to_string(),
                    format!("{:?}", share.probability),
                    share.exact.to_string(),
                ])?;
            }
            Ok(table.finish()?)
        })?;
    }

    files.write(folder.join("policy_routing.csv"), |out| {
        let mut table = TableWriter::new(out, model.names());
        table.row(["to", "from", "commodity", "probability", "exact"])?;
        let shares = routing(model, stationary);
        let queues =
            shares.chunk_by(|one, other| (one.to, one.commodity) == (other.to, other.commodity));
        let chances =
            queues.flat_map(|own| float_chances(own.iter().map(|share| &share.probability)));
        for (share, chance) in shares.iter().zip(chances) {
            let names = [
                model.entity_name(share.to),
                model.entity_name(share.from),
                model.commodity_name(share.commodity),
            ];
            let numbers = [
                format!("{chance:?}").into(),
                share.probability.to_string().into(),
            ];
            table.row(names.map(guard_formula).into_iter().chain(numbers))?;
        }
        Ok(table.finish()?)
    })?;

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

const TURNS_FILE: &str = "policy_turns.csv";

/// Chances that add up to 1, as floats that add up to no more in any order. Simulators refuse more.
fn float_chances<'a>(chances: impl Iterator<Item = &'a Rational>) -> Vec<f64> {
    let mut floats: Vec<_> = chances.map(Rational::to_f64).collect();
    if floats.len() > 2 {
        // Multiples of 2^-53 add up exactly. The largest makes up the rest.
        let step = f64::EPSILON / 2.0;
        floats
            .iter_mut()
            .for_each(|chance| *chance = (*chance / step).floor() * step);
        let rest = floats.iter().fold(1.0, |rest, chance| rest - chance);
        if let Some(largest) = floats.iter_mut().max_by(|one, other| one.total_cmp(other)) {
            *largest += rest;
        }
    }
    floats
}

/// Writes the first `count` turns of a policy as `policy_turns.csv`, for a simulator in another language.
///
/// Its columns are `turn` from 1, `kind`, `of`, `commodity` and `choice`, which is empty for idling. A
/// turn is a slot for the kinds `plan`, `mode` and `consumer`, and a request for `server`. Call it
/// before [`write_policy_tables`], which otherwise removes that file as stale.
///
/// # Errors
/// If the file cannot be written.
pub fn write_policy_turns(
    files: &mut OutputFiles,
    folder: impl AsRef<Path>,
    model: &Model,
    stationary: &Policy,
    count: u64,
) -> Result<()> {
    let mut sampler = SteadySampler::new(model, stationary);
    let mut router = SteadyRouter::new(model, stationary);
    let planners: BTreeSet<_> = stationary.plans.iter().map(|share| share.entity).collect();
    let producers: BTreeSet<_> = stationary
        .service
        .iter()
        .map(|share| (share.from, share.commodity))
        .collect();
    let name = |entity: Option<usize>| entity.map_or("", |entity| model.entity_name(entity));

    create_folder(folder.as_ref())?;
    files.write(folder.as_ref().join(TURNS_FILE), |out| {
        let mut table = TableWriter::new(out, model.names());
        table.row(["turn", "kind", "of", "commodity", "choice"])?;
        for turn in 1..=count {
            let turn = turn.to_string();
            let mut write = |kind: &str, of: &str, commodity: Option<usize>, choice: &str| {
                let commodity = commodity.map_or("", |own| model.commodity_name(own));
                table.row([&turn, kind, of, commodity, choice].map(guard_formula))
            };

            for &entity in &planners {
                let plan = sampler
                    .plan(entity)
                    .map_or("", |plan| model.plans(entity)[plan].name());
                write("plan", model.entity_name(entity), None, plan)?;
            }
            for (at, schedule) in model.schedules().iter().enumerate() {
                let mode = sampler.mode(at).map(|mode| (mode + 1).to_string());
                write("mode", schedule.name(), None, &mode.unwrap_or_default())?;
            }
            for &(entity, commodity) in &producers {
                write(
                    "consumer",
                    model.entity_name(entity),
                    Some(commodity),
                    name(sampler.consumer(entity, commodity)),
                )?;
            }
            for (entity, commodity) in (0..model.pair_count()).map(|pair| model.split(pair)) {
                if let server @ Some(_) = router.server(entity, commodity) {
                    write(
                        "server",
                        model.entity_name(entity),
                        Some(commodity),
                        name(server),
                    )?;
                }
            }
        }
        Ok(table.finish()?)
    })
}
