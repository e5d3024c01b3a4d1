//! Stores, schedules and investments in tables.

use std::collections::HashMap;

use super::ReadOptions;
use super::table::{Cell, Commodities, Field, Table, TableText, field_name};
use crate::error::{Error, Result, quote};
use crate::model::{Draft, InvestmentDraft, Model, ScheduleDraft, StoreField, Term, parse_flag};

const SCHEDULE_FIELDS: [Field; 3] = [
    Field::text("schedule"),
    Field::text("mode"),
    Field::text("link"),
];
const INVESTMENT_FIELDS: [Field; 6] = [
    Field::text("name"),
    Field::text("adds"),
    Field::amount("amount"),
    Field::amount("cost"),
    Field::amount("most"),
    Field::text("whole"),
];

/// A column such as `storage.size` or `storage.size.bread`.
pub(super) struct StoreColumn {
    position: usize,
    field: StoreField,
    commodity: Option<usize>,
}

impl Table {
    /// Those for all commodities come first, so that one for a single commodity wins.
    pub(super) fn store_columns(&self, commodities: &Commodities) -> Result<Vec<StoreColumn>> {
        let mut columns = Vec::new();
        for column in self
            .columns
            .0
            .iter()
            .filter(|column| column.field == "storage")
        {
            let part = column.commodity.as_deref().unwrap_or("");
            let (name, commodity) = part
                .split_once('.')
                .map_or((part, None), |(name, commodity)| (name, Some(commodity)));
            let field = StoreField::named(&field_name(name))
                .ok_or_else(|| Error::unknown("field of a store", name, StoreField::NAMES))?;
            let find = |name| {
                commodities
                    .find(name)
                    .ok_or_else(|| Error::unknown("commodity", name, commodities.names.iter()))
            };
            columns.push(StoreColumn {
                position: column.position,
                field,
                commodity: commodity.map(find).transpose()?,
            });
        }
        columns.sort_by_key(|column| column.commodity);
        Ok(columns)
    }

    pub(super) fn fill_storage(
        &self,
        columns: &[StoreColumn],
        cells: &[Cell<'_>],
        entity: usize,
        draft: &mut Draft,
    ) -> Result<()> {
        let mut fields: [Term; 6] = Default::default();
        for column in columns {
            let term = &mut fields[column.field as usize];
            *term = match (
                self.layout.amount(cells, column.position)?,
                column.commodity,
            ) {
                (None, _) => continue,
                (Some(number), None) => Term::All(number),
                (Some(number), Some(commodity)) => {
                    std::mem::take(term).with(commodity, number, draft.commodities.len())
                }
            };
        }

        if fields.iter().all(|term| *term == Term::Absent) {
            return Ok(());
        }
        draft.set_storage(entity, &fields)
    }
}

/// Each line puts a link in a mode. Modes are numbered in the order in which they first appear.
pub(super) fn fill_schedules(
    text: TableText,
    draft: &mut Draft,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<()> {
    let table = Table::new(
        text,
        &SCHEDULE_FIELDS,
        SCHEDULE_FIELDS.len(),
        options,
        notes,
    )?;
    let columns = SCHEDULE_FIELDS.map(|field| table.required(field.name));
    let mut schedules = ScheduleDraft::new(draft);
    let mut modes = HashMap::new();

    let filled = table.layout.each_row_of(&table.text, |cells| {
        let [name, mode, link] = columns.map(|column| cells[column].name());
        if mode.is_empty() {
            return Err(Error::invalid(
                "the line has no mode",
                "give the links that are on together one number or name",
            ));
        }

        let schedule = schedules
            .find(name)
            .map_or_else(|| schedules.add(Some(name)), Ok)?;
        let mode = *modes
            .entry((schedule, mode.to_owned()))
            .or_insert_with(|| schedules.add_mode(schedule));
        schedules.add_link(schedule, mode, link)
    });
    filled.map_err(|error| table.source.blame(error))?;
    if modes.is_empty() {
        notes.push(
            table.source.note(
                "the table has no rows, so there is no schedule, and every link is always on",
            ),
        );
    }
    Ok(())
}

/// A repeated name adds another address, and may repeat its other cells or leave them empty.
pub(super) fn with_investments(
    text: TableText,
    model: &Model,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Model> {
    const REQUIRED: usize = 4;

    let table = Table::new(text, &INVESTMENT_FIELDS, REQUIRED, options, notes)?;
    let mut draft = InvestmentDraft::new(model);
    let filled = table.layout.each_row_of(&table.text, |cells| {
        let text = |field: &str| {
            table
                .columns
                .position(field)
                .map_or("", |column| cells[column].name())
        };
        let number = |field: &str| {
            table
                .columns
                .position(field)
                .map_or(Ok(None), |column| table.layout.amount(cells, column))
        };
        let (name, cost) = (text("name"), number("cost")?);
        let most = if super::says_infinity(text("most")) {
            None
        } else {
            number("most")?
        };
        let is_whole = (!text("whole").is_empty())
            .then(|| parse_flag(text("whole")))
            .transpose()?;

        let investment = match draft.find(name) {
            None => draft.add(name, cost, most, is_whole.unwrap_or(false))?,
            Some(earlier) => {
                let own = &draft.list[earlier];
                if cost.is_some_and(|cost| cost != *own.cost())
                    || most.is_some_and(|most| Some(&most) != own.most())
                    || is_whole.is_some_and(|is_whole| is_whole != own.is_whole())
                {
                    let cause = format!(
                        "investment {} has another cost, most or whole on an earlier line",
                        quote(name)
                    );
                    return Err(Error::invalid(cause, "give them once, on its first line"));
                }
                earlier
            }
        };
        let amount = number("amount")?
            .ok_or_else(|| Error::invalid("the amount is empty", "give what one unit adds"))?;
        draft.add_to(investment, text("adds"), amount)
    });
    filled
        .and_then(|()| draft.finish())
        .map_err(|error| table.source.blame(error))
}
