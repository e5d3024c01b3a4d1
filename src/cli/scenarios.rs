//! The commands that go through tables of scenarios.

use std::io::Write;
use std::path::PathBuf;

use coopnet::io::{self, DemandRow, DemandTable, RowTable, ScenarioFiles, ShortfallTable};
use coopnet::share::ShareOptions;
use coopnet::shortfall::{ShortfallOptions, shortfall_over};
use coopnet::{Model, Result, Verdict, report};

use super::arguments::{Check, Input, Question, Scenarios, Share, Shortfall};
use super::progress::Monitor;
use super::session::{Session, has_extension};
use super::{Exit, Outcome};

impl Scenarios {
    pub fn has_tables(&self) -> Result<bool, &'static str> {
        let has_tables = self.demands.is_some() || self.supplies.is_some();
        match has_tables || self.row_weight.is_none() && self.label.is_empty() {
            true => Ok(has_tables),
            false => {
                Err("--row-weight and --label name columns of a table; add --demands or --supplies")
            }
        }
    }
}

/// The rows of the tables, whose notes are printed as they come up. With no table, the model is the one row.
pub struct Rows<'m> {
    table: Option<DemandTable>,
    only_row: Option<DemandRow>,
    monitor: &'m Monitor,
}

impl<'m> Rows<'m> {
    pub fn open(
        monitor: &'m Monitor,
        model: &Model,
        input: &Input,
        flags: &Scenarios,
    ) -> Result<Self, Box<dyn std::error::Error>> {
        let mut files = ScenarioFiles::default();
        files.demands = flags.demands.clone();
        files.supplies = flags.supplies.clone();
        files.supplies_sheet = flags.supplies_sheet.clone();
        files.row_weight = flags.row_weight.clone();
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

    pub fn label_names(&self) -> Vec<String> {
        self.table
            .as_ref()
            .map(DemandTable::label_names)
            .unwrap_or_default()
    }
}

impl Iterator for Rows<'_> {
    type Item = Result<DemandRow>;

    fn next(&mut self) -> Option<Self::Item> {
        let Some(table) = &mut self.table else {
            return self.only_row.take().map(Ok);
        };
        let row = table.next();
        table
            .take_notes()
            .iter()
            .for_each(|note| self.monitor.say(&format!("note: {note}")));
        row
    }
}

pub fn open<'m>(
    monitor: &'m Monitor,
    input: &Input,
    flags: &Scenarios,
    output: &Option<PathBuf>,
) -> Result<(Session<'m>, Model, Rows<'m>), Box<dyn std::error::Error>> {
    let session = Session::new(
        monitor,
        &[
            Some(&input.model),
            flags.demands.as_ref(),
            flags.supplies.as_ref(),
        ],
        &[output],
    )?;
    let model = session.read(input)?;
    let rows = Rows::open(monitor, &model, input, flags)?;
    Ok((session, model, rows))
}

pub fn check(flags: &Check, monitor: &Monitor) -> Outcome {
    let Question {
        input,
        solving,
        output,
    } = &flags.question;
    let (session, model, rows) = open(monitor, input, &flags.scenarios, &output.output)?;
    let options = session.solve_options(solving);
    let labels = rows.label_names();
    let as_json = output.is_json() || has_extension(output.output.as_ref(), "jsonl");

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

pub fn shortfall(flags: &Shortfall, monitor: &Monitor) -> Outcome {
    let (session, model, rows) = open(
        monitor,
        &flags.input,
        &flags.scenarios,
        &flags.output.output,
    )?;
    let labels = rows.label_names();
    let as_csv = flags.output.is_csv(flags.csv);
    if as_csv && flags.new_links {
        return Err("a table of the rows has no place for --new-links; write text or JSON".into());
    }
    let mut options = ShortfallOptions::default();
    options.exact = flags.exact;
    options.new_links = flags.new_links;
    options.control = monitor.control(flags.limit.time_limit);

    let mut exit = Exit::Undecided;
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
    Ok(exit)
}

pub fn share(flags: &Share, monitor: &Monitor) -> Outcome {
    let (session, model, rows) = open(
        monitor,
        &flags.input,
        &flags.scenarios,
        &flags.output.output,
    )?;
    let as_csv = flags.output.is_csv(flags.csv);
    let mut options = ShareOptions::default();
    options.rule = flags.rule;
    options.exact = flags.exact;
    options.samples = flags.samples.map(usize::try_from).transpose()?;
    options.shortage_price = flags.shortage_price.clone();
    options.without_proof = as_csv || !flags.output.is_json();
    options.control = monitor.control(flags.limit.time_limit);

    let bill = match rows.has_table() {
        true => coopnet::share::share_over(&model, rows, &options),
        false => coopnet::share::share(&model, &options),
    }?;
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
    Ok(Exit::Yes)
}
