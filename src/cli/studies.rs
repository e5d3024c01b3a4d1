//! The commands that add up the rows of a table: `shortfall`, `share` and `design`.

use coopnet::design::{DesignOptions, DesignStatus, design_over};
use coopnet::io::{self, ShortfallTable};
use coopnet::share::{ShareOptions, groups_to_solve, share_over};
use coopnet::shortfall::{ShortfallOptions, shortfall_over};
use coopnet::{Model, StorageSchedule, report};

use super::arguments::{DesignFlags, ShareFlags, ShortfallFlags, Stores};
use super::progress::Monitor;
use super::scenarios::open;
use super::session::Session;
use super::{CommandResult, Exit};

/// The tables that `--schedule` and `--dispatch` write beside the answer.
struct SideTables<'a> {
    flags: &'a Stores,
    model: &'a Model,
    labels: &'a [String],
    dispatch: Option<io::DispatchTable>,
}

impl<'a> SideTables<'a> {
    fn new(
        session: &Session<'_>,
        flags: &'a Stores,
        model: &'a Model,
        labels: &'a [String],
    ) -> Result<Self, Box<dyn std::error::Error>> {
        session.notes(model.storage_notes(true));
        if flags.schedule.is_some() && !model.has_storage() {
            return Err("--schedule writes what the stores do, and the model has none".into());
        }
        for (flag, path) in [
            ("--schedule", &flags.schedule),
            ("--dispatch", &flags.dispatch),
        ] {
            if path.as_ref().is_some_and(|path| path.as_os_str() == "-") {
                return Err(format!(
                    "{flag} needs a file, since the answer goes to standard output"
                )
                .into());
            }
        }
        let dispatch = flags
            .dispatch
            .as_ref()
            .map(|_| io::DispatchTable::new(model, labels))
            .transpose()?;
        Ok(Self {
            flags,
            model,
            labels,
            dispatch,
        })
    }

    fn dispatch(&self) -> Option<coopnet::Dispatch> {
        self.dispatch.as_ref().map(io::DispatchTable::dispatch)
    }

    fn stage(
        &self,
        files: &mut io::OutputFiles,
        schedule: Option<&StorageSchedule>,
    ) -> coopnet::Result<()> {
        if let Some((path, schedule)) = self.flags.schedule.as_ref().zip(schedule) {
            files.write(path, |out| {
                io::write_storage_schedule(out, self.model, self.labels, schedule)
            })?;
        }
        self.flags
            .dispatch
            .as_ref()
            .zip(self.dispatch.as_ref())
            .map_or(Ok(()), |(path, table)| {
                files.write(path, |out| table.write(out))
            })
    }
}

pub fn shortfall(flags: &ShortfallFlags, monitor: &Monitor) -> CommandResult {
    let stores = &flags.breakdown.stores;
    let (session, model, rows) = open(
        monitor,
        &flags.input,
        &flags.scenarios,
        &[&flags.output.output, &stores.schedule, &stores.dispatch],
    )?;
    let labels = rows.label_names();
    let tables = SideTables::new(&session, stores, &model, &labels)?;
    let as_csv = flags.output.is_csv(flags.csv);
    if as_csv && (flags.proof || flags.new_links || flags.breakdown.by.is_some()) {
        return Err(
            "a table of the rows has no place for --proof, --new-links or --by; write text or JSON"
                .into(),
        );
    }

    let mut options = ShortfallOptions::default();
    options.exact = flags.exact;
    options.new_links = flags.new_links;
    options.proof = flags.proof;
    options.without_schedule = stores.schedule.is_none();
    options.by = rows.label("--by", flags.breakdown.by.as_deref())?;
    options.dispatch = tables.dispatch();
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
        tables.stage(&mut staged, found.schedule.as_ref())?;
        exit = match found.together.unserved.upper.is_zero() {
            _ if !found.complete => Exit::Undecided,
            true => Exit::Yes,
            false => Exit::No,
        };

        monitor.start_writing();
        match flags.output.is_json() || flags.proof {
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
    let stores = &flags.breakdown.stores;
    let (mut session, model, rows) = open(
        monitor,
        &flags.input,
        &flags.scenarios,
        &[&flags.output.output, &stores.schedule, &stores.dispatch],
    )?;
    let labels = rows.label_names();
    let tables = SideTables::new(&session, stores, &model, &labels)?;
    let as_csv = flags.output.is_csv(flags.csv);

    let mut options = ShareOptions::default();
    options.rule = flags.rule;
    options.build = flags.build;
    options.without_schedule = stores.schedule.is_none();
    options.exact = flags.exact;
    options.samples = flags.samples.map(usize::try_from).transpose()?;
    options.shortage_price = flags.shortage_price.clone();
    options.peak_by = rows.label("--peak-by", flags.peak_by.as_deref())?;
    options.by = rows.label("--by", flags.breakdown.by.as_deref())?;
    options.without_proof = as_csv || !flags.output.is_json();
    options.dispatch = tables.dispatch();
    options.control = monitor.control(flags.limit.time_limit);
    session.notes(groups_to_solve(&model, &options).map(|groups| {
        format!(
            "the rows are tied together, so this rule solves the whole table for up to {groups} groups; --rule \
             shapley --samples N solves fewer, and --rule prices none"
        )
    }));

    let bill = if rows.has_table() {
        share_over(&model, rows, &options)
    } else {
        coopnet::share::share(&model, &options)
    }?;
    tables.stage(&mut session.files, bill.schedule.as_ref())?;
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
    let stores = &flags.stores;
    let (mut session, model, rows) = open(
        monitor,
        &flags.input,
        &flags.scenarios,
        &[&flags.output.output, &stores.schedule, &stores.dispatch],
    )?;
    let labels = rows.label_names();
    let tables = SideTables::new(&session, stores, &model, &labels)?;

    let mut options = DesignOptions::default();
    options.unserved = flags.unserved.clone();
    options.budget = flags.budget.clone();
    options.margin = flags.margin.clone();
    options.shortage_price = flags.shortage_price.clone();
    options.peak_by = rows.label("--peak-by", flags.peak_by.as_deref())?;
    options.exact = flags.exact;
    options.dispatch = tables.dispatch();
    options.control = monitor.control(flags.limit.time_limit);

    let found = if rows.has_table() {
        design_over(&model, rows, &options)
    } else {
        coopnet::design::design(&model, &options)
    }?;
    session.notes(&found.notes);
    tables.stage(
        &mut session.files,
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
