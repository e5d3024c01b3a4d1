//! The `verify` command.

use coopnet::{io, report};

use super::arguments::VerifyFlags;
use super::progress::Monitor;
use super::scenarios::ScenarioRows;
use super::session::Session;
use super::{CommandResult, Exit};

pub fn run(flags: &VerifyFlags, monitor: &Monitor) -> CommandResult {
    if flags
        .vipr
        .as_ref()
        .is_some_and(|path| path.as_os_str() == "-")
    {
        return Err("--vipr needs a file, since the answer goes to standard output".into());
    }
    let inputs = super::scenarios::inputs(&flags.input, &flags.scenarios);
    let mut session = Session::new(
        monitor,
        &[&inputs[..], &[Some(&flags.result)]].concat(),
        &[&flags.vipr],
    )?;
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
    let rows = ScenarioRows::open(monitor, &model, &flags.input, &flags.scenarios)?;
    let of_rows = match rows.has_table() {
        true => saved.verify_rows(&model, &rows.collect::<Result<Vec<_>, _>>()?),
        false => Ok(()),
    };

    // Writing a certificate verifies the result first. Only if that fails is it verified again, to say why.
    let path = flags.vipr.as_ref().filter(|_| of_rows.is_ok());
    let outcome = match path.map(|path| {
        session
            .files
            .write(path, |out| saved.write_certificate(out, &model))
    }) {
        Some(Ok(())) => Ok(()),
        Some(Err(error)) => Err(coopnet::verify(&model, &saved).err().ok_or(error)?),
        None => coopnet::verify(&model, &saved).and(of_rows),
    };

    session.finish(None, |out| match flags.json {
        true => io::write_verified(out, &model, &saved, &outcome),
        false => {
            Ok(out.write_all(report::describe_verification(&model, &saved, &outcome).as_bytes())?)
        }
    })?;
    Ok(match outcome {
        Err(_) => Exit::No,
        Ok(()) if flags.strict && !saved.is_complete(&model) => Exit::Undecided,
        Ok(()) => Exit::Yes,
    })
}
