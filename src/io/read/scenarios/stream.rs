//! The text of one table, a block at a time. Memory does not grow with the number of rows.

use std::collections::HashSet;
use std::path::Path;

use super::header::{Header, Matcher};
use super::long::LongForm;
use super::rows::{KeyedRow, Rows};
use super::slips;
use crate::error::{Error, ErrorKind, Result, list, quote};
use crate::io::read::ReadOptions;
use crate::io::read::table::TimeAxis;
use crate::io::read::table::{
    Cell, Extent, Layout, Records, Source, TableText, starts_like_number,
};
use crate::io::read::text::{TextBlocks, check_size, count_lines};
use crate::limits;

/// With no header among this many lines, there is none.
const HEADER_LINES: usize = 100;
/// The lines that must follow a header before its table is judged, unless the file ends first.
const JUDGED_LINES: usize = 4;

/// Twelve days of minutes fit.
const MOST_WAITING_ROWS: usize = 20_000;

pub(super) struct Stream {
    pub source: Source,
    pub header: Header,
    options: ReadOptions,
    blocks: TextBlocks,
    layout: Layout,
    /// Text not yet made into rows, and the line that it starts on.
    pending: String,
    line: usize,
    at_end: bool,
    is_finished: bool,
    pub rows: Rows,
}

fn check_row_length(text: &str) -> Result<()> {
    if text.len() <= limits::ROW_BYTES {
        return Ok(());
    }
    let cause = format!(
        "a row is longer than the limit of {} MiB",
        limits::ROW_BYTES >> 20
    );
    Err(Error::limit(cause, "check for a quote that is not closed"))
}

fn check_lines(text: &str) -> Result<()> {
    if text.len() <= limits::ROW_BYTES {
        return Ok(());
    }
    text.split(['\n', '\r']).try_for_each(check_row_length)
}

/// The start of a table, while its header is sought.
struct Opening<'a> {
    table: TableText,
    blocks: TextBlocks,
    at_end: bool,
    options: &'a ReadOptions,
    notes: &'a mut Vec<String>,
}

impl Opening<'_> {
    fn read_more(&mut self) -> Result<()> {
        self.at_end = self.blocks.append(
            &mut self.table.text,
            &self.table.source.path,
            self.options,
            self.notes,
        )?;
        check_size(self.table.text.len() as u64, "the file")
    }

    /// The header of a large economy is longer than one block.
    fn wide_layout(&mut self, matcher: &Matcher<'_>) -> Result<Option<Layout>> {
        loop {
            // Doubling the text before each search keeps the work linear.
            let wanted = 2 * self.table.text.len();
            while !self.at_end && self.table.text.len() <= wanted {
                self.read_more()?;
            }

            let text = &self.table.text;
            let lines = count_lines(text.as_bytes());
            check_lines(text)?;
            if !self.at_end && lines < JUDGED_LINES {
                continue;
            }

            let found = Layout::find(text, &self.table.source, self.options, |cells| {
                matcher.score(cells)
            })?;
            if self.at_end
                || lines
                    > found
                        .as_ref()
                        .map_or(HEADER_LINES, |layout| layout.body.1 + JUDGED_LINES)
            {
                return Ok(found);
            }
        }
    }

    fn layout(&mut self, matcher: &Matcher<'_>) -> Result<Layout> {
        // A line of data can pass for the header: in the long form, or where names are numbers.
        let found = self.wide_layout(matcher)?;
        let may_be_data = |layout: &Layout| {
            layout.title_width >= layout.header.len().max(2)
                && layout
                    .header
                    .iter()
                    .any(|cell| starts_like_number(&cell.text))
        };
        if let Some(layout) = found.as_ref().filter(|layout| !may_be_data(layout)) {
            return Ok(layout.clone());
        }

        if let Some(long) = LongForm::find(&self.table, matcher, self.options)? {
            while !self.at_end {
                self.read_more()?;
            }
            self.table = TableText::of_file(
                &self.table.source.path,
                long.widen(&self.table, self.notes)?,
            );
            self.options = &crate::io::read::options::WITH_POINTS;
            if let Some(layout) = self
                .wide_layout(matcher)?
                .filter(|layout| layout.header_line == 1)
            {
                return Ok(layout);
            }
        } else if let Some(layout) = found.filter(|layout| self.is_first_with_numbers(layout)) {
            return Ok(layout);
        }
        Err(self.no_header(matcher))
    }

    /// Whether a header of numbers starts with a word, and has only words and comments above it.
    fn is_first_with_numbers(&self, layout: &Layout) -> bool {
        let first = layout.header[0].name();
        let mut records = Records::new(&self.table.text, layout.delimiter, 1);
        let mut cells = Vec::new();
        while records
            .next(&mut cells)
            .is_ok_and(|line| line.is_some_and(|line| line < layout.header_line))
        {
            if !cells[0].text.starts_with('#')
                && cells.iter().any(|cell| starts_like_number(&cell.text))
            {
                return false;
            }
        }
        crate::io::read::table::is_time_word(first)
            || ["site", "entity", "bus", "node"].contains(&first)
    }

    fn no_header(&self, matcher: &Matcher<'_>) -> Error {
        let widest = Layout::find(
            &self.table.text,
            &self.table.source,
            self.options,
            |cells| cells.len(),
        );
        if let Ok(Some(top)) = widest
            && let Err(slip) =
                slips::refuse(matcher, top.header.iter().map(Cell::name), &HashSet::new())
        {
            return slip.on_line(top.header_line);
        }

        let cause = format!(
            "no column names a {} of the model, or any other of its numbers",
            matcher.usual.word()
        );
        let remedy = format!(
            "name each such column like {}",
            quote(&matcher.book.model.pair_name(0))
        );
        Error::new(ErrorKind::Unknown, cause, remedy).at("line 1")
    }
}

impl Stream {
    /// `role` is the name of the sheet that is read by default.
    pub fn open(
        path: &Path,
        role: &str,
        matcher: &Matcher<'_>,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let mut open = || {
            let mut blocks = TextBlocks::open(path)?;
            let sheet = blocks
                .workbook()?
                .map(|bytes| TableText::of_bytes(bytes, path, role, options, notes));
            Ok((blocks, sheet.transpose()?))
        };
        let (blocks, sheet) = open().map_err(|error: Error| error.in_file(path))?;

        let at_end = sheet.is_some();
        let table = sheet.unwrap_or_else(|| TableText::of_file(path, String::new()));
        let source = table.source.clone();
        Self::start(
            Opening {
                table,
                blocks,
                at_end,
                options,
                notes,
            },
            matcher,
            source.clone(),
        )
        .map_err(|error| source.blame(error))
    }

    fn start(mut opening: Opening<'_>, matcher: &Matcher<'_>, source: Source) -> Result<Self> {
        let layout = opening.layout(matcher)?;
        let Opening {
            mut table,
            blocks,
            at_end,
            options,
            notes,
        } = opening;
        layout.note_title(&source, notes);

        let header = matcher
            .classify(&layout.header)
            .map_err(|error| error.on_line(layout.header_line))?;
        table.refuse_flaws(layout.header_line, |column| {
            header.numeric.contains(&column)
                || [header.weight, header.hours].contains(&Some(column))
        })?;
        let labels = header
            .labels
            .iter()
            .filter(|column| !matcher.is_declared(layout.header[**column].name()));
        let labels: Vec<_> = labels
            .map(|column| quote(layout.header[*column].name()))
            .collect();
        if !labels.is_empty() {
            notes.push(source.note(&format!("label columns: {}", list(labels.into_iter(), 20))));
        }

        let pending = table.text.split_off(layout.body.0);
        let rows = Rows::new(
            Extent::of_scenarios(&layout, header.amounts(), &pending),
            layout.header.len(),
        );
        Ok(Self {
            source,
            options: options.clone(),
            blocks,
            line: layout.body.1,
            layout,
            header,
            pending,
            at_end,
            is_finished: false,
            rows,
        })
    }

    pub fn column_name(&self, column: usize) -> &str {
        self.layout.header[column].name()
    }

    pub fn label_names(&self) -> Vec<String> {
        self.header
            .labels
            .iter()
            .map(|column| self.column_name(*column).into())
            .collect()
    }

    pub fn time_columns(&self) -> Vec<usize> {
        self.rows
            .extent
            .axis
            .as_ref()
            .map(TimeAxis::columns)
            .unwrap_or_default()
    }

    /// Makes each entry keep its key, for pairing with another table.
    pub fn keep_keys(&mut self) {
        self.rows.key_columns = self.time_columns();
        if self.rows.key_columns.is_empty() && self.column_name(0).is_empty() {
            self.rows.key_columns.push(0);
        }
    }

    pub fn share_read(&self) -> Option<f64> {
        self.blocks
            .share_read()
            .filter(|_| self.source.sheet.is_none())
    }

    /// The length of the pending text that holds whole records only, and the line after it.
    fn whole_records(&self) -> (usize, usize) {
        let text = &self.pending;
        if !text.contains('"')
            && let Some(end) = text.rfind('\n')
        {
            return (end + 1, self.line + count_lines(&text.as_bytes()[..=end]));
        }

        let mut records = Records::new(text, self.layout.delimiter, self.line);
        let mut cells = Vec::new();
        let mut whole = (0, self.line);
        while matches!(records.next(&mut cells), Ok(Some(_))) && records.offset < text.len() {
            whole = (records.offset, records.line);
        }
        whole
    }

    fn refill(&mut self, notes: &mut Vec<String>) -> Result<()> {
        let (end, next_line) = if self.at_end {
            (self.pending.len(), 0)
        } else {
            self.whole_records()
        };
        let rest = self.pending.split_off(end);
        let body = std::mem::replace(&mut self.pending, rest);
        let line = std::mem::replace(&mut self.line, next_line);

        check_lines(&body).map_err(|error| error.on_line(line))?;
        self.layout.study(&body, line, &self.header.amounts())?;
        self.layout.each_line(&body, line, |line, cells| {
            self.rows.take(line, cells, &self.layout, &self.header)
        })?;

        if self.at_end {
            self.is_finished = true;
            self.rows.finish(&self.layout)?;
            self.rows
                .remarks
                .extend(remark_on_last_number(&body, self.layout.delimiter));
        } else {
            check_row_length(&self.pending).map_err(|error| error.on_line(next_line))?;
            self.at_end =
                self.blocks
                    .append(&mut self.pending, &self.source.path, &self.options, notes)?;
        }
        notes.extend(
            self.rows
                .remarks
                .drain(..)
                .map(|remark| self.source.note(&remark)),
        );
        Ok(())
    }

    /// Whether there is no row to give yet. Rows wait while a later date may tell the day from the month.
    fn needs_more(&self) -> bool {
        let is_open = self
            .rows
            .extent
            .axis
            .as_ref()
            .is_some_and(TimeAxis::is_open);
        !self.is_finished
            && (self.rows.ready.is_empty() || is_open && self.rows.ready.len() < MOST_WAITING_ROWS)
    }

    pub fn next_entry(&mut self, notes: &mut Vec<String>) -> Result<Option<KeyedRow>> {
        while self.needs_more() {
            self.refill(notes)
                .map_err(|error| self.source.blame(error))?;
        }

        let Rows { ready, extent, .. } = &mut self.rows;
        if let Some(axis) = &mut extent.axis {
            axis.decide(ready.iter().filter_map(|entry| entry.time));
            if let Some(time) = ready.front_mut().and_then(|entry| entry.time.as_mut()) {
                *time = axis.settle(*time);
            }
        }
        Ok(ready.pop_front())
    }
}

/// A file that is cut inside its last number has no last line end, and fewer decimals there.
fn remark_on_last_number(body: &str, delimiter: u8) -> Option<String> {
    const COMPARED_LINES: usize = 10;

    let decimals = |cell: &str| {
        cell.rsplit_once(['.', ','])
            .map_or(0, |(_, decimals)| decimals.len())
    };
    let mut cells = body
        .lines()
        .rev()
        .take(COMPARED_LINES)
        .filter_map(|line| line.rsplit(char::from(delimiter)).next());
    let last = cells
        .next()
        .filter(|cell| starts_like_number(cell) && !body.ends_with(['\n', '\r']))?;
    let usual = cells
        .filter(|cell| starts_like_number(cell))
        .map(decimals)
        .min()?;
    (decimals(last) < usual).then(|| {
        format!(
            "the file ends in {}, with fewer decimals than the rows above and no line end, so it \
             may be cut short",
            quote(last)
        )
    })
}
