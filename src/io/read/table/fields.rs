//! One of a model's tables: its header as fields, and its rows without the asides.

use std::ops::Range;

use super::extent::is_prose;
use super::{Columns, Extent, Field, Layout, Line, Records, Skipped, Source, TableText, columns};
use crate::error::{Error, ErrorKind, Result, list, quote};
use crate::io::read::ReadOptions;
use crate::io::read::text::count_lines;

/// In a longer table, asides are sought only this near to its two ends.
const END_BYTES: usize = 1 << 14;

/// A table whose header has been understood.
pub(crate) struct Table {
    pub source: Source,
    pub text: String,
    pub layout: Layout,
    pub columns: Columns,
    /// Lines that look like notes, but would be valid rows.
    doubtful: Vec<Aside>,
}

struct Aside {
    range: Range<usize>,
    line: usize,
    /// Its first cell, if it has no other.
    lone_name: Option<String>,
}

impl Table {
    /// The first `required` of the `fields` must be present.
    pub fn new(
        table: TableText,
        fields: &[Field],
        required: usize,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let source = table.source.clone();
        Self::understand(table, fields, required, options, notes)
            .map_err(|error| source.blame(error))
    }

    fn understand(
        table: TableText,
        fields: &[Field],
        required: usize,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let score = |cells: &[super::Cell<'_>]| columns::score(cells, fields, required);
        let Some(layout) = Layout::find(&table.text, &table.source, options, score)? else {
            let names: Vec<_> = fields[..required].iter().map(|field| field.name).collect();
            let wanted = list(names.iter().map(|name| quote(name)), required);
            let cause = format!(
                "no header names {wanted}; the table starts with {}",
                table.opening()
            );
            let remedy = format!("start it with a row such as {}", quote(&names.join(",")));
            return Err(Error::new(ErrorKind::Unknown, cause, remedy).at("line 1"));
        };
        layout.note_title(&table.source, notes);

        let columns = Columns::find(&layout, fields, &table.source, notes)?;
        table.refuse_flaws(layout.header_line, |used| {
            columns.0.iter().any(|column| column.position == used)
        })?;
        let numeric = columns.numeric();
        let mut table = Self {
            source: table.source,
            text: table.text,
            layout,
            columns,
            doubtful: Vec::new(),
        };

        // Where a name alone makes a row, only the other tables can tell it from a footnote.
        let asides = table.asides(numeric.clone(), table.required(fields[0].name))?;
        let (doubtful, certain) = asides
            .into_iter()
            .partition(|aside| required == 1 && aside.lone_name.is_some());
        table.doubtful = doubtful;
        table.blank(certain, notes);

        if !numeric.is_empty() {
            let (start, line) = table.layout.body;
            table.layout.study(&table.text[start..], line, &numeric)?;
        }
        Ok(table)
    }

    /// The stretches of whole lines in which asides are sought.
    fn ends(&self) -> Vec<Range<usize>> {
        let (start, end) = (self.layout.body.0, self.text.len());
        let line_after = |offset: usize| {
            Some(offset + memchr::memchr(b'\n', self.text.as_bytes().get(offset..)?)? + 1)
        };
        match line_after(start + END_BYTES).zip(line_after(end.saturating_sub(END_BYTES))) {
            Some((head_end, tail_start)) if head_end < tail_start => {
                vec![start..head_end, tail_start..end]
            }
            _ => std::iter::once(start..end).collect(),
        }
    }

    fn asides(&self, numeric: Vec<usize>, key: usize) -> Result<Vec<Aside>> {
        let mut extent = Extent::of_names(&self.layout, numeric, key);
        let mut asides: Vec<Aside> = Vec::new();
        let mut cells = Vec::new();
        let mut settled = 0;

        for stretch in self.ends() {
            let first_line = self.layout.body.1
                + count_lines(&self.text.as_bytes()[self.layout.body.0..stretch.start]);
            extent.resume_at(first_line);
            let mut records = Records::new(
                &self.text[stretch.clone()],
                self.layout.delimiter,
                first_line,
            );
            let mut start = stretch.start;

            // A malformed line is reported when the rows are read.
            while let Ok(Some(line)) = records.next(&mut cells) {
                let range = start..stretch.start + records.offset;
                start = range.end;

                let filled = cells.iter().filter(|cell| !cell.text.is_empty()).count();
                let name = cells.get(key).map_or("", |cell| cell.name());
                let has_other_fields = self.columns.0.iter().any(|column| {
                    column.position != key
                        && cells
                            .get(column.position)
                            .is_some_and(|cell| !cell.text.is_empty() && !column.is_amount)
                });
                let is_row = has_other_fields && !name.is_empty();

                match extent
                    .sort(line, &cells)
                    .map_err(|error| error.on_line(line))?
                {
                    Line::Aside if !is_row => {
                        let lone_name = (!name.is_empty()
                            && (filled == 1 || !extent.has_words(&cells)))
                        .then(|| name.into());
                        asides.push(Aside {
                            range,
                            line,
                            lone_name,
                        });
                    }
                    _ => {
                        // Between two rows, a bare name is a row too.
                        let between = asides.split_off(settled);
                        asides.extend(
                            between
                                .into_iter()
                                .filter(|aside| aside.lone_name.as_deref().is_none_or(is_prose)),
                        );
                        settled = asides.len();
                    }
                }
            }
        }
        Ok(asides)
    }

    /// Overwrites lines with spaces, so that all others keep their numbers.
    fn blank(&mut self, asides: Vec<Aside>, notes: &mut Vec<String>) {
        let mut skipped = Skipped::default();
        for Aside { range, line, .. } in asides {
            let old = &self.text[range.clone()];
            let mut cells = Vec::new();
            _ = Records::new(old, self.layout.delimiter, line).next(&mut cells);
            skipped.add(line, &cells);

            let spaces = old.bytes().map(|byte| {
                if matches!(byte, b'\r' | b'\n') {
                    char::from(byte)
                } else {
                    ' '
                }
            });
            self.text.replace_range(range, &spaces.collect::<String>());
        }
        notes.extend(
            skipped
                .remark("text with no number, and no row of the table")
                .map(|remark| self.source.note(&remark)),
        );
    }

    /// Whether [`Self::drop_footnotes`] has anything to decide.
    pub fn may_have_footnotes(&self) -> bool {
        !self.doubtful.is_empty()
    }

    /// Leaves out the lines that read as notes, unless something else `mentions` them as a name.
    pub fn drop_footnotes(&mut self, mentions: impl Fn(&str) -> bool, notes: &mut Vec<String>) {
        let mut footnotes = std::mem::take(&mut self.doubtful);
        footnotes.retain(|aside| !aside.lone_name.as_deref().is_some_and(&mentions));
        self.blank(footnotes, notes);
    }

    pub fn in_header<T>(&self, result: Result<T>) -> Result<T> {
        result.map_err(|error| self.source.blame(error.on_line(self.layout.header_line)))
    }

    /// The position of a required column.
    pub fn required(&self, field: &str) -> usize {
        self.columns.position(field).unwrap_or(0)
    }
}
