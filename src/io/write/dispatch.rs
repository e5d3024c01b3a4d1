//! The solution behind an answer, as CSV.

use std::fs::File;
use std::io::{Seek, Write};
use std::sync::{Arc, Mutex, PoisonError};

use super::table::{TableWriter, cell, float};
use crate::error::Result;
use crate::model::Model;
use crate::{Dispatch, DispatchLine, DispatchRow};

const HEADER: [&str; 12] = [
    "entity",
    "commodity",
    "demand",
    "made",
    "received",
    "sent",
    "bought",
    "sold",
    "charge",
    "discharge",
    "unserved",
    "price",
];

/// A table with a line for each row, entity and commodity. It waits in a temporary file until the answer is whole.
pub struct DispatchTable {
    model: Model,
    file: File,
    table: Arc<Mutex<Option<TableWriter<File>>>>,
}

fn write_row(table: &mut TableWriter<File>, model: &Model, row: &DispatchRow) -> Result<()> {
    let labels = row.labels.iter().map(|label| cell(label));
    let start: Vec<_> = [row.row.to_string()].into_iter().chain(labels).collect();
    for (pair, line) in row.lines.iter().enumerate() {
        let (entity, commodity) = model.split(pair);
        let names = [model.entity_name(entity), model.commodity_name(commodity)].map(cell);
        let DispatchLine {
            demand,
            made,
            received,
            sent,
            bought,
            sold,
            charge,
            discharge,
            unserved,
            price,
        } = line;
        let amounts = [
            demand, made, received, sent, bought, sold, charge, discharge, unserved, price,
        ]
        .map(float);
        table.row(start.iter().chain(&names).chain(&amounts))?;
    }
    Ok(())
}

impl DispatchTable {
    /// An empty table, for rows with these labels.
    ///
    /// # Errors
    /// If there is no room for a temporary file.
    pub fn new(model: &Model, label_names: &[String]) -> Result<Self> {
        let file = tempfile::tempfile()?;
        let mut table = TableWriter::new(file.try_clone()?, model.names());
        let labels = label_names.iter().map(|name| cell(name));
        table.row(
            ["row".into()]
                .into_iter()
                .chain(labels)
                .chain(HEADER.map(String::from)),
        )?;
        Ok(Self {
            model: model.clone(),
            file,
            table: Arc::new(Mutex::new(Some(table))),
        })
    }

    /// What a question's options need in order to fill it.
    pub fn dispatch(&self) -> Dispatch {
        let (model, table) = (self.model.clone(), self.table.clone());
        Dispatch::to(move |row| {
            let mut table = table.lock().unwrap_or_else(PoisonError::into_inner);
            table
                .as_mut()
                .map_or(Ok(()), |table| write_row(table, &model, &row))
        })
    }

    /// Closes the table, and copies it.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write(&self, mut out: impl Write) -> Result<()> {
        let mut table = self.table.lock().unwrap_or_else(PoisonError::into_inner);
        table.take().map(TableWriter::finish).transpose()?;
        (&self.file).rewind()?;
        std::io::copy(&mut &self.file, &mut out)?;
        Ok(())
    }
}
