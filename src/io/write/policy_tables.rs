//! A policy as CSV tables.

use std::path::Path;

use super::OutputFiles;
use super::atomic::create_folder;
use super::records::policy;
use super::table::TableWriter;
use crate::error::Result;
use crate::io::read::table::guard_formula;
use crate::model::{Model, Policy};

/// Writes a policy into `folder` as `policy_plans.csv` and `policy_service.csv`, and on a network
/// `policy_flows.csv`.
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
