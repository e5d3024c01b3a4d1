//! Writes CSV that pandas, R and our own reader take with default options.

use std::io::{self, Write};

use csv::{QuoteStyle, WriterBuilder};

use crate::io::read::table::guard_formula;

pub(crate) struct TableWriter<W: Write>(csv::Writer<W>);

impl<W: Write> TableWriter<W> {
    /// `names` are those that may appear. If one has spaces at its ends, all text is quoted,
    /// because that is how our reader knows to keep them.
    pub fn new<'a>(out: W, mut names: impl Iterator<Item = &'a str>) -> Self {
        let padded = names.any(|name| name.trim() != name);
        let style = if padded {
            QuoteStyle::NonNumeric
        } else {
            QuoteStyle::Necessary
        };
        Self(WriterBuilder::new().quote_style(style).from_writer(out))
    }

    pub fn row<T: AsRef<str>>(&mut self, cells: impl IntoIterator<Item = T>) -> io::Result<()> {
        let written = cells
            .into_iter()
            .try_for_each(|cell| self.0.write_field(cell.as_ref()));
        written
            .and_then(|()| self.0.write_record(None::<&[u8]>))
            .map_err(|error| {
                // Keeps the kind, so that a closed pipe is still recognised.
                match error.into_kind() {
                    csv::ErrorKind::Io(error) => error,
                    other => io::Error::other(format!("{other:?}")),
                }
            })
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Text for a table that may go to a terminal. A label such as `-5` stays a number.
pub(super) fn cell(text: &str) -> String {
    match text.parse::<f64>() {
        Ok(number) if number.is_finite() => text.into(),
        _ => guard_formula(text)
            .split('\n')
            .map(crate::error::printable)
            .collect::<Vec<_>>()
            .join("\n"),
    }
}

/// The shortest decimal of the nearest float.
pub(super) fn float(number: &crate::Rational) -> String {
    format!("{:?}", number.to_f64())
}
