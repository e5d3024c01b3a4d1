//! The commands that go through tables of scenarios.

use std::io::Write;
use std::path::PathBuf;

use coopnet::io::{self, DemandRow, DemandTable, RowTable, ScenarioFiles};
use coopnet::{Model, Result, Verdict, report};

use super::CommandResult;
use super::arguments::{CheckFlags, Input, Question, Scenarios};
use super::progress::Monitor;
use super::session::{Session, has_extension};

impl Scenarios {
    pub fn has_tables(&self) -> Result<bool, &'static str> {
        let has_tables = self.demands.is_some() || self.supplies.is_some() || !self.rows.is_empty();
        let names_columns = self.row_weight.is_some()
            || self.row_hours.is_some()
            || self.restart_by.is_some()
            || !self.label.is_empty();
        match has_tables || !names_columns {
            true => Ok(has_tables),
            false => Err(
                "--row-weight, --row-hours, --restart-by and --label name columns of a table; add --demands, --supplies or \
                 --rows",
            ),
        }
    }
}

/// The rows of the tables, whose notes are printed as they come up. With no table, the model is the one row.
pub struct ScenarioRows<'m> {
    table: Option<DemandTable>,
    only_row: Option<DemandRow>,
    monitor: &'m Monitor,
}

impl<'m> ScenarioRows<'m> {
    pub fn open(
        monitor: &'m Monitor,
        model: &Model,
        input: &Input,
        flags: &Scenarios,
    ) -> Result<Self, Box<dyn std::error::Error>> {
        let mut files = ScenarioFiles::default();
        files.demands = flags.demands.clone();
        files.supplies = flags.supplies.clone();
        files.rows = flags.rows.clone();
        files.supplies_sheet = flags.supplies_sheet.clone();
        files.row_weight = flags.row_weight.clone();
        files.row_hours = flags.row_hours.clone();
        files.restart_by = flags.restart_by.clone();
        let mut options = input.reading.options();
        options.labels = flags.label.clone();

        let table = flags
            .has_tables()?
            .then(|| DemandTable::open_all(&files, model, &options))
            .transpose()?;
        Ok(Self {
            only_row: table.is_none().then(|| DemandRow::new(1)),
            table,
            monitor,
        })
    }

    pub fn has_table(&self) -> bool {
        self.table.is_some()
    }

    /// The place of the label column that `--by` names.
    pub fn label(
        &self,
        flag: &str,
        by: Option<&str>,
    ) -> Result<Option<usize>, Box<dyn std::error::Error>> {
        match (by, &self.table) {
            (None, _) => Ok(None),
            (Some(name), Some(table)) => Ok(Some(table.find_label(name)?)),
            (Some(_), None) => Err(format!(
                "{flag} names a column of a table; add --demands, --supplies or --rows"
            )
            .into()),
        }
    }

    pub fn label_names(&self) -> Vec<String> {
        self.table
            .as_ref()
            .map(DemandTable::label_names)
            .unwrap_or_default()
    }
}

impl Iterator for ScenarioRows<'_> {
    type Item = Result<DemandRow>;

    fn next(&mut self) -> Option<Self::Item> {
        let Some(table) = &mut self.table else {
            return self.only_row.take().map(Ok);
        };
        let row = table.next();
        for note in &table.take_notes() {
            self.monitor.say(&format!("note: {note}"));
        }
        row
    }
}

pub fn open<'m>(
    monitor: &'m Monitor,
    input: &Input,
    flags: &Scenarios,
    outputs: &[&Option<PathBuf>],
) -> Result<(Session<'m>, Model, ScenarioRows<'m>), Box<dyn std::error::Error>> {
    let session = Session::new(monitor, &inputs(input, flags), outputs)?;
    let model = session.read(input)?;
    let rows = ScenarioRows::open(monitor, &model, input, flags)?;
    Ok((session, model, rows))
}

pub fn check(flags: &CheckFlags, monitor: &Monitor) -> CommandResult {
    let Question {
        input,
        solving,
        output,
    } = &flags.question;
    let (session, model, rows) = open(monitor, input, &flags.scenarios, &[&output.output])?;
    session.notes(model.storage_notes(false));
    let mut options = session.solve_options(solving);
    options.scale = flags.scale;
    options.slopes = flags.slopes;
    let labels = rows.label_names();
    let as_json = output.is_json() || has_extension(output.output.as_ref(), "jsonl");

    if (flags.scale || flags.slopes) && !as_json {
        return Err(
            "with a table, --scale and --slopes are given for each row in JSON; add --json".into(),
        );
    }

    // If the reader leaves early, the rows that were not checked leave the answer open.
    let mut verdict = Verdict::Undecided;
    let answer = |out: &mut dyn Write| {
        let mut table = None;
        let mut lines = None;
        match output.is_csv(flags.csv) {
            true => table = Some(RowTable::new(out, &labels)?),
            false => lines = Some(out),
        }

        let summary = coopnet::check_demands(
            &model,
            rows,
            &options,
            &mut |row: &DemandRow, model: &Model, answer: &coopnet::Check| match (
                &mut table, &mut lines,
            ) {
                (Some(table), _) => table.write(row, model, answer),
                (_, Some(out)) if as_json => io::write_row(out, &labels, row, model, answer),
                _ => Ok(()),
            },
        )?;

        table.map(RowTable::finish).transpose()?;
        verdict = summary.verdict();
        let text = lines
            .filter(|_| !as_json)
            .map(|out| out.write_all(report::describe_batch(&model, &labels, &summary).as_bytes()));
        Ok(text.unwrap_or(Ok(()))?)
    };

    session.stream(
        output.output.as_ref(),
        as_json || output.is_csv(flags.csv),
        answer,
    )?;
    Ok(verdict.into())
}

/// The exit code is the worst row's.
pub fn nash(flags: &super::arguments::NashFlags, monitor: &Monitor) -> CommandResult {
    let output = &flags.output;
    let as_json = output.is_json() || has_extension(output.output.as_ref(), "jsonl");
    if flags.extras.tables.is_some() {
        return Err(
            "with a table, each row has a policy of its own; use --json in place of --tables"
                .into(),
        );
    }
    if (flags.slopes || flags.extras.backlog) && !as_json {
        return Err(
            "with a table, --slopes and --backlog are given for each row in JSON; add --json"
                .into(),
        );
    }

    let (session, model, rows) = open(monitor, &flags.input, &flags.scenarios, &[&output.output])?;
    session.notes(model.storage_notes(false));
    let (options, labels) = (flags.options(&session), rows.label_names());
    let mut worst = super::Exit::Yes;
    session.stream(output.output.as_ref(), true, |out| {
        let (mut table, mut lines) = match output.is_csv(flags.csv) {
            true => (Some(io::BargainTable::new(out, &model, &labels)?), None),
            false => (None, Some(out)),
        };
        coopnet::nash_over(&model, rows, &options, |row, model, bargain| {
            worst = worst.max(bargain.status.into());
            match (&mut table, &mut lines) {
                (_, Some(out)) if as_json => {
                    io::write_bargain_row(out, &labels, row, model, bargain)
                }
                (_, Some(out)) => Ok(
                    out.write_all(report::describe_bargain_row(&labels, row, bargain).as_bytes())?
                ),
                (table, None) => table
                    .iter_mut()
                    .try_for_each(|table| table.write(row, bargain)),
            }
        })?;
        table.map_or(Ok(()), io::BargainTable::finish)
    })?;
    Ok(worst)
}

/// The files that a command reads, which it must not overwrite.
pub fn inputs<'a>(input: &'a Input, flags: &'a Scenarios) -> Vec<Option<&'a PathBuf>> {
    let files = [
        Some(&input.model),
        input.reading.built.as_ref(),
        flags.demands.as_ref(),
        flags.supplies.as_ref(),
    ];
    files
        .into_iter()
        .chain(flags.rows.iter().map(Some))
        .collect()
}
