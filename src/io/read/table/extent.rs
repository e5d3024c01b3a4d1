//! Which lines under a header are rows of the table, and which are units, legends, footnotes,
//! summaries or another table. Scenarios and a model's tables are both sorted here.
//!
//! Terms: the *key* is the column that tells the rows apart, such as the time or the name. An
//! *aside* is a line that is no row. A *gap* is a blank line.

use super::TimeAxis;
use super::looks_like_time;
use super::starts_like_number;
use super::{Cell, Layout, Records, Summary, Timestamp, field_name};
use crate::error::{Error, ErrorKind, Result, quote};

/// The form of the key is judged on this many lines.
const SAMPLE_LINES: usize = 12;
/// A header has at most this many rows under its names.
const LOWER_HEADER_ROWS: usize = 4;

/// What the first cell of a lower row of the header may say.
const HEADER_WORDS: [&str; 13] = [
    "unit",
    "units",
    "einheit",
    "meter",
    "meter_id",
    "meter_no",
    "meter_number",
    "id",
    "number",
    "mpan",
    "ean",
    "year",
    "channel",
];
/// Headers of a column that counts time.
const TIME_WORDS: [&str; 20] = [
    "time",
    "timestamp",
    "datetime",
    "date",
    "hour",
    "day",
    "week",
    "month",
    "year",
    "period",
    "interval",
    "slot",
    "step",
    "t",
    "snapshot",
    "scenario",
    "row",
    "index",
    "zeit",
    "datum",
];
/// Readings that are missing. They must be refused as numbers, not skipped as words.
const MISSING: [&str; 9] = ["nan", "na", "n/a", "n.a.", "null", "none", "-", "--", "?"];

#[derive(PartialEq)]
enum KeyForm {
    Times,
    /// Keys such as `h12`, which differ only in their digits. This is one without them.
    Serial(String),
    Names,
}

#[derive(Debug, PartialEq)]
pub(crate) enum Line {
    /// With its key as a time, if it is one.
    Row(Option<Timestamp>),
    Aside,
    /// Its label says that it sums up others. Unless it `is_certain`, it may be a row with that name.
    Summary {
        kind: Summary,
        column: usize,
        is_certain: bool,
    },
}

pub(crate) struct Extent {
    numeric: Vec<usize>,
    /// The other columns.
    texts: Vec<usize>,
    key: Option<usize>,
    form: KeyForm,
    pub axis: Option<TimeAxis>,
    /// A column that looks like times in a spelling that is not known, and one of its cells.
    pub unread_times: Option<(usize, String)>,
    /// The table's own columns. An empty column parts them from whatever stands beside it.
    span: std::ops::Range<usize>,
    /// Whether the keys are names from a model, which any word may be.
    is_of_model: bool,
    /// The last line of a header of several rows.
    header_end: usize,
    last_line: usize,
    /// The fewest lines between two rows, which is 2 in a double-spaced file.
    spacing: usize,
    has_rows: bool,
    /// The first aside since the last row, and whether any of them looked like a header.
    interruption: Option<(usize, bool)>,
}

pub(crate) fn is_time_word(header: &str) -> bool {
    field_name(header)
        .split(|character: char| !character.is_alphabetic())
        .any(|word| TIME_WORDS.contains(&word))
}

fn has_digit(text: &str) -> bool {
    text.bytes().any(|byte| byte.is_ascii_digit())
}

fn without_digits(text: &str) -> String {
    text.replace(|character: char| character.is_ascii_digit(), "")
}

/// Whether a cell reads as a remark, and not as a name.
pub(crate) fn is_prose(text: &str) -> bool {
    const WORDS: usize = 4;

    let words = text.split_whitespace().count();
    let is_marked = text.starts_with(['*', '#', '†', '©', '(', '¹'])
        || text.contains(") ")
        || text.ends_with('.');
    words >= WORDS || words > 1 && is_marked || text.contains(": ") || text.ends_with(':')
}

fn text<'c>(cells: &'c [Cell<'_>], column: usize) -> &'c str {
    cells.get(column).map_or("", Cell::name)
}

fn doubt(cause: String, remedy: &str) -> Error {
    Error::new(ErrorKind::Ambiguous, cause, remedy)
}

impl Extent {
    /// For a table whose `key` holds names from a model.
    pub fn of_names(layout: &Layout, numeric: Vec<usize>, key: usize) -> Self {
        let mut is_numeric = vec![false; layout.header.len()];
        for column in &numeric {
            is_numeric[*column] = true;
        }

        Self {
            texts: (0..is_numeric.len())
                .filter(|column| !is_numeric[*column])
                .collect(),
            numeric,
            key: Some(key),
            form: KeyForm::Names,
            axis: None,
            unread_times: None,
            span: 0..layout.header.len(),
            is_of_model: true,
            header_end: 0,
            last_line: layout.body.1 - 1,
            spacing: usize::MAX,
            has_rows: false,
            interruption: None,
        }
    }

    /// For a table of scenarios. Its key is chosen on the first lines of `body`.
    pub fn of_scenarios(layout: &Layout, numeric: Vec<usize>, body: &str) -> Self {
        let mut extent = Self::of_names(layout, numeric, 0);
        extent.is_of_model = false;

        let mut records = Records::new(body, layout.delimiter, layout.body.1);
        let next = || {
            let mut cells = Vec::new();
            Some((records.next(&mut cells).ok()??, cells))
        };
        let mut lines = std::iter::from_fn(next);
        let mut sample: Vec<_> = lines.by_ref().take(SAMPLE_LINES).collect();
        // A meter may have no reading for a long while at first.
        if !sample.iter().any(|(_, cells)| extent.has_number(cells)) {
            sample.extend(
                lines
                    .filter(|(_, cells)| extent.has_number(cells))
                    .take(SAMPLE_LINES),
            );
        }
        let rows: Vec<_> = sample
            .iter()
            .map(|(_, cells)| &cells[..])
            .filter(|cells| extent.has_number(cells))
            .collect();
        let is_usual = |count: usize| count > 0 && 2 * count >= rows.len();
        extent.find_span(layout, &rows);

        extent.axis = TimeAxis::find(&layout.header, &extent.texts, &rows);
        let timed = extent
            .axis
            .as_ref()
            .map(TimeAxis::columns)
            .unwrap_or_default();
        let is_unread = |column: &usize| {
            let is_odd = |cell: &str| {
                Timestamp::parse(cell).is_none()
                    && looks_like_time(layout.header[*column].name(), cell)
            };
            !timed.contains(column)
                && is_usual(
                    rows.iter()
                        .filter(|cells| is_odd(text(cells, *column)))
                        .count(),
                )
        };
        let has_whole_times = extent.axis.as_ref().is_some_and(|axis| axis.is_whole);
        let unread = extent
            .texts
            .iter()
            .copied()
            .find(is_unread)
            .filter(|_| !has_whole_times);
        extent.unread_times = unread.map(|column| (column, text(rows[0], column).into()));
        extent.key = timed.first().or(extent.texts.first()).copied();
        let Some(key) = extent.key else {
            return extent;
        };

        let stems: Vec<_> = rows
            .iter()
            .map(|cells| text(cells, key))
            .filter(|key| has_digit(key))
            .map(without_digits)
            .collect();
        let count = |stem: &String| stems.iter().filter(|other| *other == stem).count();
        extent.form = match stems
            .iter()
            .find(|stem| count(stem) > 1 && is_usual(count(stem)))
        {
            _ if !timed.is_empty() => KeyForm::Times,
            Some(stem) => KeyForm::Serial(stem.clone()),
            None => KeyForm::Names,
        };

        // Under a header of several levels, pandas puts the index's name alone on a row.
        let top = sample
            .iter()
            .take(LOWER_HEADER_ROWS)
            .take_while(|(_, cells)| !has_digit(text(cells, key)));
        for (line, cells) in top {
            let is_alone = cells
                .iter()
                .enumerate()
                .all(|(column, cell)| column == key || cell.text.is_empty());
            if is_alone && (extent.form != KeyForm::Names || is_time_word(text(cells, key))) {
                extent.header_end = *line;
            }
        }
        extent
    }

    /// The column of times, if the rows have one.
    fn find_span(&mut self, layout: &Layout, rows: &[&[Cell<'_>]]) {
        let is_empty = |column: &usize| {
            text(&layout.header, *column).is_empty()
                && rows.iter().all(|cells| text(cells, *column).is_empty())
        };
        let (first, last) = (
            self.numeric.iter().min().copied().unwrap_or(0),
            self.numeric.iter().max().copied().unwrap_or(0),
        );
        self.span.end = (last..self.span.end)
            .find(is_empty)
            .unwrap_or(self.span.end);
        // Labels on the left may be set off from their numbers, so a gap there must leave some.
        self.span.start = (0..first)
            .rfind(is_empty)
            .filter(|gap| gap + 1 < first)
            .unwrap_or(0);
        self.texts.retain(|column| self.span.contains(column));
    }

    #[inline]
    fn has_number(&self, cells: &[Cell<'_>]) -> bool {
        self.numeric.iter().any(|column| {
            cells
                .get(*column)
                .is_some_and(|cell| starts_like_number(&cell.text))
        })
    }

    /// Whether a column of numbers holds anything on this line.
    pub fn has_words(&self, cells: &[Cell<'_>]) -> bool {
        self.numeric
            .iter()
            .any(|column| !text(cells, *column).is_empty())
    }

    /// Says that the lines before this one are passed over, and are no gap.
    pub fn resume_at(&mut self, line: usize) {
        self.last_line = line - 1;
    }

    /// Lines come in their order, with as many cells as they have.
    #[inline]
    pub fn sort(&mut self, line: usize, cells: &[Cell<'_>]) -> Result<Line> {
        let step = line - std::mem::replace(&mut self.last_line, line);
        self.spacing = self.spacing.min(step);
        let follows_gap = self.has_rows && step > self.spacing;

        let key = self.key.map_or("", |key| text(cells, key));
        let time = self.axis.as_mut().and_then(|axis| axis.read(cells));
        let is_serial = || match &self.form {
            KeyForm::Serial(stem) => has_digit(key) && without_digits(key) == *stem,
            _ => false,
        };

        if line <= self.header_end {
            self.refuse_mixed_units(cells)?;
            return Ok(Line::Aside);
        }
        if !self.has_number(cells) && time.is_none() && !is_serial() {
            if !self.is_of_model && self.has_rows && key.is_empty() && !self.has_words(cells) {
                return Ok(Line::Aside);
            }
            return self.sort_words(line, cells, follows_gap);
        }

        if let Some((first, has_header)) = self.interruption
            && (has_header || !self.is_of_model && time.is_none() && !is_serial())
        {
            let cause = format!("a second table seems to start on line {first}");
            return Err(doubt(
                cause,
                "delete it, or move it to a file or sheet of its own",
            ));
        }
        self.interruption = None;

        let sorted = self.sort_numbers(cells, key, time)?;
        self.has_rows |= matches!(sorted, Line::Row(_));
        Ok(sorted)
    }

    fn sort_numbers(&self, cells: &[Cell<'_>], key: &str, time: Option<Timestamp>) -> Result<Line> {
        if self.is_of_model {
            return Ok(Line::Row(None));
        }

        let is_timeless = self.form == KeyForm::Times && time.is_none();
        for column in self.texts.iter().copied() {
            let label = text(cells, column);
            let may_name_it = label.starts_with(char::is_alphabetic) || is_timeless;
            let Some(kind) = may_name_it.then(|| Summary::named(label)).flatten() else {
                continue;
            };

            // Beside a key in good form, a word such as `peak` only describes the row.
            let is_key = Some(column) == self.key || key.is_empty();
            if is_key || kind == Summary::Total {
                let is_odd_one = matches!(self.form, KeyForm::Serial(_))
                    && !has_digit(label)
                    && kind != Summary::Largest;
                return Ok(Line::Summary {
                    kind,
                    column,
                    is_certain: is_key && (is_timeless || is_odd_one),
                });
            }
        }

        if !self.has_rows {
            if HEADER_WORDS.contains(&field_name(key).as_str()) {
                return Ok(Line::Aside);
            }
            if is_timeless && !starts_like_number(key)
                || key.is_empty() && self.form != KeyForm::Names
            {
                let cause = "the line has no label like those of the rows below, so it may be \
                             part of the header";
                return Err(doubt(cause.into(), "delete it, or give it such a label"));
            }
        }
        if is_timeless && !key.is_empty() && !starts_like_number(key) {
            let cause = format!(
                "the other rows have a time where this has {}, so it may be of another table",
                quote(key)
            );
            return Err(doubt(cause, "delete it, or give it a time"));
        }
        Ok(Line::Row(time))
    }

    /// A line with no number in it.
    #[cold]
    fn sort_words(&mut self, line: usize, cells: &[Cell<'_>], follows_gap: bool) -> Result<Line> {
        let key = self.key.map_or("", |key| text(cells, key));
        let words: Vec<_> = self
            .numeric
            .iter()
            .map(|column| text(cells, *column))
            .filter(|word| !word.is_empty())
            .collect();
        let first = cells
            .iter()
            .map(Cell::name)
            .find(|cell| !cell.is_empty())
            .unwrap_or("");
        let is_missing = |word: &&str| {
            word.starts_with('#') && !word.contains(' ')
                || MISSING.contains(&word.to_lowercase().as_str())
        };

        let is_aside = if words.iter().any(is_missing) {
            false
        } else if is_prose(first) {
            true
        } else if !self.has_rows {
            self.is_under_header(key, !words.is_empty())
        } else if self.form == KeyForm::Times {
            // Some tables give the date only on a day's first row.
            !starts_like_number(first)
        } else {
            follows_gap || self.interruption.is_some()
        };

        if !is_aside {
            self.has_rows = true;
            self.interruption = None;
            return Ok(Line::Row(None));
        }

        if self.has_rows {
            let (_, has_header) = self.interruption.get_or_insert((line, false));
            *has_header |= !words.is_empty() && !is_prose(first);
        } else {
            self.refuse_mixed_units(cells)?;
        }
        Ok(Line::Aside)
    }

    /// Whether a line of words before the first row belongs to the header.
    fn is_under_header(&self, key: &str, has_words: bool) -> bool {
        let is_header_key = key.is_empty() || HEADER_WORDS.contains(&field_name(key).as_str());
        match self.is_of_model {
            true => has_words && is_header_key,
            false => {
                !has_words || is_header_key || is_time_word(key) || self.form != KeyForm::Names
            }
        }
    }

    /// Skipping a row of units would add kW to MW.
    fn refuse_mixed_units(&self, cells: &[Cell<'_>]) -> Result<()> {
        let units = self
            .numeric
            .iter()
            .map(|column| text(cells, *column).trim_matches(['[', ']', '(', ')']));
        let mut seen = std::collections::HashMap::new();
        for unit in units {
            let base = unit.strip_prefix(['k', 'K', 'M', 'G']).unwrap_or(unit);
            let other = *seen.entry(base).or_insert(unit);
            if ["W", "Wh", "VA", "J"].contains(&base) && !other.eq_ignore_ascii_case(unit) {
                let cause = format!(
                    "the header gives some columns in {} and others in {}",
                    quote(other),
                    quote(unit)
                );
                return Err(doubt(
                    cause,
                    "convert them to one unit, or delete this line if they are meant to differ",
                ));
            }
        }
        Ok(())
    }
}
