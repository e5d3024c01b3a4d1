//! One of a model's tables, read from its file.

use std::path::{Path, PathBuf};

use super::{Columns, Field, Layout};
use crate::error::{Error, Result};
use crate::io::read::{ReadOptions, text};

pub(crate) const fn field(name: &'static str, by_commodity: bool) -> Field {
    Field { name, by_commodity }
}

/// A table whose header has been understood.
pub(crate) struct Table {
    pub path: PathBuf,
    pub text: String,
    pub layout: Layout,
    pub columns: Columns,
}

impl Table {
    /// The first `required` of the `fields` must be present, and hold names.
    pub fn open(
        path: &Path,
        (fields, required): (&[Field], usize),
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let mut read = || {
            let text = text::read(path, 2, options, notes)?;
            let required: Vec<_> = fields[..required].iter().map(|field| field.name).collect();
            let mut layout = Layout::with_fields(&text, &required, path, options, notes)?;
            let columns = Columns::find(&layout, fields, path, notes)?;
            let numeric = columns.numeric(&["name", "entity", "plan", "from", "to"]);
            if !numeric.is_empty() {
                layout.study(&text[layout.body.0..], layout.body.1, &numeric)?;
            }
            Ok(Self {
                path: path.into(),
                text,
                layout,
                columns,
            })
        };
        read().map_err(|error: Error| error.in_file(path))
    }

    pub fn in_header<T>(&self, result: Result<T>) -> Result<T> {
        result.map_err(|error| error.on_line(self.layout.header_line).in_file(&self.path))
    }

    /// The position of a required column.
    pub fn required(&self, field: &str) -> usize {
        self.columns.position(field).unwrap_or(0)
    }
}
