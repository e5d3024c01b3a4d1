//! A policy as CSV tables.

use std::path::Path;

use super::OutputFiles;
use super::atomic::create_folder;
use super::records::policy;
use super::table::TableWriter;
use crate::error::Result;
use crate::io::read::table::guard_formula;
use crate::model::{Model, Policy};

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
        for share in crate::simulate::routing(model, stationary) {
            let names = [
                model.entity_name(share.to),
                model.entity_name(share.from),
                model.commodity_name(share.commodity),
            ];
            let numbers = [
                super::table::float(&share.probability).into(),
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
