//! The `verify` command.

use coopnet::{io, report};

use super::arguments::VerifyFlags;
use super::progress::Monitor;
use super::scenarios::ScenarioRows;
use super::session::Session;
use super::{CommandResult, Exit};

pub fn run(flags: &VerifyFlags, monitor: &Monitor) -> CommandResult {
    let session = Session::new(monitor, &[], &[])?;
    let saved = io::read_result(&flags.result);
    let mut remarks = Vec::new();
    let model = match session.read(&flags.input) {
        // Version 1 of the format never looked at the columns of terms, so a fault in one was no fault then.
        Err(error)
            if saved.as_ref().is_ok_and(|saved| saved.is_plain()) && flags.input.model.is_dir() =>
        {
            let mut options = flags.input.reading.options();
            options.plain_links = true;
            remarks.push(format!(
                "the tables were read with plain links, as version 1 of the format was, since \
                 otherwise: {error}"
            ));
            session.vary(
                io::read_model(&flags.input.model, &options).map_err(|_| error)?,
                &flags.input.reading,
            )?
        }
        other => other?,
    };
    let saved = saved?;
    session.notes(remarks);

    monitor.enter("verifying");
    let mut outcome = coopnet::verify(&model, &saved);
    let rows = ScenarioRows::open(monitor, &model, &flags.input, &flags.scenarios)?;
    if rows.has_table() && outcome.is_ok() {
        outcome = saved.verify_rows(&model, &rows.collect::<Result<Vec<_>, _>>()?);
    }

    session.finish(None, |out| match flags.json {
        true => io::write_verified(out, &model, &saved, &outcome),
        false => {
            Ok(out.write_all(report::describe_verification(&model, &saved, &outcome).as_bytes())?)
        }
    })?;
    Ok(if outcome.is_ok() { Exit::Yes } else { Exit::No })
}
