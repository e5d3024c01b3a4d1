//! The commands that add up the rows of a table: `shortfall`, `share` and `design`.

use std::path::PathBuf;

use coopnet::design::{DesignOptions, DesignStatus, design_over};
use coopnet::io::{self, ShortfallTable};
use coopnet::share::{ShareOptions, groups_to_solve, share_over};
use coopnet::shortfall::{ShortfallOptions, shortfall_over};
use coopnet::{Model, StorageSchedule, report};

use super::arguments::{DesignFlags, ShareFlags, ShortfallFlags};
use super::progress::Monitor;
use super::scenarios::open;
use super::session::Session;
use super::{CommandResult, Exit};

type FlagCheck = Result<(), Box<dyn std::error::Error>>;

/// Says what there is to say of the stores before a long solve.
fn check_stores(session: &Session<'_>, model: &Model, schedule: Option<&PathBuf>) -> FlagCheck {
    session.notes(model.storage_notes(true));
    match schedule {
        Some(_) if !model.has_storage() => {
            Err("--schedule writes what the stores do, and the model has none".into())
        }
        Some(path) if path.as_os_str() == "-" => {
            Err("--schedule needs a file, since the answer goes to standard output".into())
        }
        _ => Ok(()),
    }
}

fn stage_schedule(
    files: &mut io::OutputFiles,
    path: Option<&PathBuf>,
    model: &Model,
    labels: &[String],
    schedule: Option<&StorageSchedule>,
) -> coopnet::Result<()> {
    path.zip(schedule).map_or(Ok(()), |(path, schedule)| {
        files.write(path, |out| {
            io::write_storage_schedule(out, model, labels, schedule)
        })
    })
}

pub fn shortfall(flags: &ShortfallFlags, monitor: &Monitor) -> CommandResult {
    let schedule = &flags.breakdown.stores.schedule;
    let (session, model, rows) = open(
        monitor,
        &flags.input,
        &flags.scenarios,
        &[&flags.output.output, schedule],
    )?;
    check_stores(&session, &model, schedule.as_ref())?;
    let labels = rows.label_names();
    let as_csv = flags.output.is_csv(flags.csv);
    if as_csv && (flags.new_links || flags.breakdown.by.is_some()) {
        return Err(
            "a table of the rows has no place for --new-links or --by; write text or JSON".into(),
        );
    }

    let mut options = ShortfallOptions::default();
    options.exact = flags.exact;
    options.new_links = flags.new_links;
    options.without_schedule = schedule.is_none();
    options.by = rows.label(flags.breakdown.by.as_deref())?;
    options.control = monitor.control(flags.limit.time_limit);

    let mut exit = Exit::Undecided;
    let mut staged = io::OutputFiles::default();
    session.stream(flags.output.output.as_ref(), as_csv, |out| {
        let mut table = as_csv
            .then(|| ShortfallTable::new(&mut *out, &labels))
            .transpose()?;
        let found = shortfall_over(&model, rows, &options, |row, answer| {
            table
                .as_mut()
                .map_or(Ok(()), |table| table.write(&model, row, answer))
        })?;
        table.map(ShortfallTable::finish).transpose()?;
        stage_schedule(
            &mut staged,
            schedule.as_ref(),
            &model,
            &labels,
            found.schedule.as_ref(),
        )?;
        exit = match found.together.unserved.upper.is_zero() {
            _ if !found.complete => Exit::Undecided,
            true => Exit::Yes,
            false => Exit::No,
        };

        monitor.start_writing();
        match flags.output.is_json() {
            _ if as_csv => Ok(()),
            true => io::write_shortfall(out, &model, &labels, &found),
            false => {
                Ok(out.write_all(report::describe_shortfall(&model, &labels, &found).as_bytes())?)
            }
        }
    })?;
    staged.commit()?;
    Ok(exit)
}

pub fn share(flags: &ShareFlags, monitor: &Monitor) -> CommandResult {
    let schedule = &flags.breakdown.stores.schedule;
    let (mut session, model, rows) = open(
        monitor,
        &flags.input,
        &flags.scenarios,
        &[&flags.output.output, schedule],
    )?;
    check_stores(&session, &model, schedule.as_ref())?;
    let labels = rows.label_names();
    let as_csv = flags.output.is_csv(flags.csv);

    let mut options = ShareOptions::default();
    options.rule = flags.rule;
    options.without_schedule = schedule.is_none();
    options.exact = flags.exact;
    options.samples = flags.samples.map(usize::try_from).transpose()?;
    options.shortage_price = flags.shortage_price.clone();
    options.by = rows.label(flags.breakdown.by.as_deref())?;
    options.without_proof = as_csv || !flags.output.is_json();
    options.control = monitor.control(flags.limit.time_limit);
    session.notes(groups_to_solve(&model, &options).map(|groups| {
        format!(
            "with stores, this rule solves the whole table for up to {groups} groups; --rule \
             shapley --samples N solves fewer, and --rule prices none"
        )
    }));

    let bill = if rows.has_table() {
        share_over(&model, rows, &options)
    } else {
        coopnet::share::share(&model, &options)
    }?;
    stage_schedule(
        &mut session.files,
        schedule.as_ref(),
        &model,
        &labels,
        bill.schedule.as_ref(),
    )?;
    match as_csv {
        true => session.finish(flags.output.output.as_ref(), |out| {
            io::write_bill_table(out, &bill)
        }),
        false => session.answer(
            &flags.output,
            |out| io::write_bill(out, &model, &bill),
            || report::describe_bill(&model, &bill),
        ),
    }?;

    // The process ends here, which frees the rows of the proof faster than one by one.
    std::mem::forget(bill);
    Ok(Exit::Yes)
}

pub fn design(flags: &DesignFlags, monitor: &Monitor) -> CommandResult {
    let schedule = &flags.stores.schedule;
    let (mut session, model, rows) = open(
        monitor,
        &flags.input,
        &flags.scenarios,
        &[&flags.output.output, schedule],
    )?;
    check_stores(&session, &model, schedule.as_ref())?;
    let labels = rows.label_names();

    let mut options = DesignOptions::default();
    options.unserved = flags.unserved.clone();
    options.budget = flags.budget.clone();
    options.margin = flags.margin.clone();
    options.shortage_price = flags.shortage_price.clone();
    options.exact = flags.exact;
    options.control = monitor.control(flags.limit.time_limit);

    let found = if rows.has_table() {
        design_over(&model, rows, &options)
    } else {
        coopnet::design::design(&model, &options)
    }?;
    session.notes(&found.notes);
    stage_schedule(
        &mut session.files,
        schedule.as_ref(),
        &model,
        &labels,
        found.best.as_ref().and_then(|best| best.schedule.as_ref()),
    )?;
    session.answer(
        &flags.output,
        |out| io::write_design(out, &model, &found),
        || report::describe_design(&model, &found),
    )?;
    Ok(match found.status {
        DesignStatus::Optimal => Exit::Yes,
        DesignStatus::Infeasible => Exit::No,
        _ => Exit::Undecided,
    })
}
