//! The short rows, kept to be solved again. Past a few megabytes they go to a temporary file.

use std::io::{BufRead, BufReader, BufWriter, Seek, Write};

use tempfile::SpooledTempFile;

use crate::error::Result;
use crate::model::DemandRow;
use crate::number::Rational;

const BYTES_IN_MEMORY: usize = 4 << 20;

type SpooledRow = (Rational, Vec<(crate::model::Address, Rational)>);

pub(super) struct Spool {
    file: BufWriter<SpooledTempFile>,
    pub rows: usize,
}

impl Spool {
    pub fn new() -> Self {
        Self {
            file: BufWriter::new(SpooledTempFile::new(BYTES_IN_MEMORY)),
            rows: 0,
        }
    }

    pub fn push(&mut self, row: &DemandRow) -> Result<()> {
        serde_json::to_writer(&mut self.file, &(&row.weight, &row.values))
            .map_err(std::io::Error::from)?;
        self.rows += 1;
        Ok(self.file.write_all(b"\n")?)
    }

    /// The rows from the first, without their labels. None may be pushed after this.
    pub fn replay(&mut self) -> Result<impl Iterator<Item = Result<DemandRow>> + '_> {
        self.file.rewind()?;
        Ok(BufReader::new(self.file.get_mut())
            .lines()
            .zip(1..)
            .map(|(line, number)| {
                let (weight, values): SpooledRow =
                    serde_json::from_str(&line?).map_err(std::io::Error::from)?;
                Ok(DemandRow {
                    weight,
                    values,
                    ..DemandRow::new(number)
                })
            }))
    }
}
