//! The long form, with one reading a line as in `time,site,kw`, turned into one scenario a line.
//!
//! Portals often list one site after another, so the whole table is read before its first row is known.

use hashbrown::HashMap;

use super::header::Matcher;
use crate::error::{Error, ErrorKind, Result, Setting, list, quote};
use crate::io::read::ReadOptions;
use crate::io::read::table::TimeAxis;
use crate::io::read::table::{
    Cell, Extent, Layout, Line, Records, Skipped, TableText, Timestamp, field_name, is_time_word,
    starts_like_number,
};
use crate::model::Rate;

const SAMPLE_LINES: usize = 60;
/// Where entities have numbers for names, only a header such as these tells their column.
const SITE_WORDS: [&str; 10] = [
    "site", "entity", "name", "node", "bus", "meter", "id", "house", "building", "address",
];

/// A table in the long form.
pub(super) struct LongForm {
    layout: Layout,
    /// The columns that name what a reading sets: the entity, and then any field and commodity.
    names: Vec<usize>,
    /// The columns that tell the scenarios apart.
    keys: Vec<usize>,
    /// Each with what it adds to the name.
    values: Vec<(usize, String)>,
}

fn sample<'t>(text: &'t str, layout: &Layout) -> Vec<Vec<Cell<'t>>> {
    let mut records = Records::new(&text[layout.body.0..], layout.delimiter, layout.body.1);
    let next = || {
        let mut cells = Vec::new();
        records.next(&mut cells).ok()?.map(|_| cells)
    };
    let is_reading = |cells: &Vec<Cell<'_>>| {
        cells.len() >= layout.header.len()
            && cells.iter().any(|cell| starts_like_number(&cell.text))
    };
    std::iter::from_fn(next)
        .take(SAMPLE_LINES)
        .filter(is_reading)
        .collect()
}

fn is_name(matcher: &Matcher<'_>, cell: &Cell<'_>) -> bool {
    matcher.book.entity(cell.name()).is_some() || matcher.target(cell.name()).is_some()
}

/// How well a line would do as the header. That of a long table holds titles, and no name of the model.
fn header_score(matcher: &Matcher<'_>, cells: &[Cell<'_>]) -> usize {
    let is_title = |cell: &&Cell<'_>| !cell.text.is_empty() && !starts_like_number(&cell.text);
    let titles = cells.iter().filter(is_title).count();
    let is_header = titles > 1
        && titles + 1 >= cells.len()
        && !cells.iter().any(|cell| is_name(matcher, cell))
        && !cells[0].text.starts_with('#');
    if is_header { titles } else { 0 }
}

/// The first readings, by which each column's part is told.
struct SampledColumns<'s, 't, 'm> {
    rows: Vec<Vec<Cell<'t>>>,
    layout: &'s Layout,
    matcher: &'s Matcher<'m>,
}

fn is_rate(name: &str) -> bool {
    [Rate::Demand, Rate::Supply]
        .iter()
        .any(|rate| field_name(name) == rate.word())
}

impl SampledColumns<'_, '_, '_> {
    fn mostly(&self, column: usize, test: impl Fn(&Cell<'_>) -> bool) -> bool {
        2 * self
            .rows
            .iter()
            .filter(|cells| test(&cells[column]))
            .count()
            > self.rows.len()
    }

    fn title(&self, column: usize) -> &str {
        self.layout.header[column].name()
    }

    fn is_numeric(&self, column: usize) -> bool {
        self.mostly(column, |cell| starts_like_number(&cell.text))
    }

    /// The column of the entity, and then any of the field and the commodity.
    fn names(&self) -> Option<Vec<usize>> {
        let matcher = self.matcher;
        let columns = || {
            (0..self.layout.header.len()).filter(|column| !matcher.is_declared(self.title(*column)))
        };
        let is_titled_site = |column: usize| {
            field_name(self.title(column))
                .split('_')
                .any(|word| SITE_WORDS.contains(&word))
        };
        let site = columns().find(|column| {
            self.mostly(*column, |cell| is_name(matcher, cell))
                && (!self.is_numeric(*column) || is_titled_site(*column))
        })?;

        let field = columns().find(|column| self.mostly(*column, |cell| is_rate(cell.name())));
        let commodity = columns().find(|column| {
            *column != site
                && self.mostly(*column, |cell| {
                    matcher.book.model.find_commodity(cell.name()).is_some()
                })
        });
        Some(
            [Some(site), field, commodity]
                .into_iter()
                .flatten()
                .collect(),
        )
    }

    /// The columns of times or declared labels. With none, any that hold no numbers.
    fn keys(&self, names: &[usize]) -> Vec<usize> {
        let others = || (0..self.layout.header.len()).filter(|column| !names.contains(column));
        let is_key = |column: &usize| {
            self.matcher.is_declared(self.title(*column))
                || is_time_word(self.title(*column))
                || self.mostly(*column, |cell| Timestamp::parse(&cell.text).is_some())
        };
        let mut keys: Vec<_> = others().filter(is_key).collect();
        if keys.is_empty() {
            keys.extend(others().filter(|column| !self.is_numeric(*column)));
        }
        keys
    }

    /// The columns of readings, each with what it adds to the name.
    fn values(&self, names: &[usize], keys: &[usize]) -> Result<Vec<(usize, String)>> {
        let is_reading = |column: &usize| {
            !names.contains(column)
                && !keys.contains(column)
                && self.is_numeric(*column)
                && !self.title(*column).is_empty()
        };
        let numeric: Vec<_> = (0..self.layout.header.len()).filter(is_reading).collect();

        // A header such as `supply` or `heat` says what its column sets.
        let site = names[0];
        let example = self
            .rows
            .iter()
            .map(|cells| &cells[site])
            .find(|cell| is_name(self.matcher, cell))
            .map_or("", Cell::name);
        let is_part = |column: &&usize| {
            is_rate(self.title(**column))
                || self
                    .matcher
                    .target(&format!("{example}.{}", self.title(**column)))
                    .is_some()
        };
        let mut values: Vec<_> = numeric
            .iter()
            .filter(is_part)
            .map(|column| (*column, self.title(*column).to_owned()))
            .collect();

        match numeric[..] {
            _ if !values.is_empty() => {}
            [only] => values.push((only, String::new())),
            _ => {
                let candidates = if numeric.is_empty() {
                    "none".into()
                } else {
                    list(numeric.iter().map(|column| quote(self.title(*column))), 8)
                };
                let cause = format!(
                    "column {} names the entities, and the columns that could hold the readings \
                     are: {candidates}",
                    quote(self.title(site))
                );
                let remedy =
                    "call that column `demand` or `supply`, or name a column of times with {}";
                return Err(Error::needing(
                    ErrorKind::Ambiguous,
                    cause,
                    remedy,
                    &[Setting::named("label")],
                )
                .on_line(self.layout.header_line));
            }
        }
        Ok(values)
    }
}

impl LongForm {
    /// `None` unless most cells of some column name entities or addresses.
    pub fn find(
        table: &TableText,
        matcher: &Matcher<'_>,
        options: &ReadOptions,
    ) -> Result<Option<Self>> {
        let score = |cells: &[Cell<'_>]| header_score(matcher, cells);
        let Some(layout) = Layout::find(&table.text, &table.source, options, score)? else {
            return Ok(None);
        };

        let sample = SampledColumns {
            rows: sample(&table.text, &layout),
            layout: &layout,
            matcher,
        };
        let Some(names) = sample.names() else {
            return Ok(None);
        };
        let keys = sample.keys(&names);
        let values = sample.values(&names, &keys)?;
        Ok(Some(Self {
            layout,
            names,
            keys,
            values,
        }))
    }

    /// The same readings as comma-separated text, with a column for each name.
    pub fn widen(mut self, table: &TableText, notes: &mut Vec<String>) -> Result<String> {
        let numeric: Vec<_> = self.values.iter().map(|(column, _)| *column).collect();
        table.refuse_flaws(self.layout.header_line, |column| {
            [&numeric, &self.names, &self.keys]
                .iter()
                .any(|used| used.contains(&column))
        })?;
        let (body, first_line) = (&table.text[self.layout.body.0..], self.layout.body.1);
        self.layout.study(body, first_line, &numeric)?;

        let layout = &self.layout;
        let mut extent = Extent::of_scenarios(layout, numeric.clone(), body);
        let mut skipped = Skipped::default();
        let mut wide = Wide::default();
        layout.each_line(body, first_line, |line, cells| {
            let time = match extent.sort(line, cells)? {
                Line::Row(time) => time,
                Line::Summary {
                    is_certain: false, ..
                } => None,
                _ => {
                    skipped.add(line, cells);
                    return Ok(());
                }
            };

            layout.fit(cells)?;
            let row = wide.row(
                self.keys
                    .iter()
                    .map(|column| cells[*column].name().to_owned())
                    .collect(),
                time,
            );
            for (column, part) in &self.values {
                let mut parts: Vec<_> = self
                    .names
                    .iter()
                    .map(|column| cells[*column].name())
                    .collect();
                parts.insert(1, part);
                parts.retain(|part| !part.is_empty());
                if let Some(value) = layout
                    .notation
                    .number(&cells[*column])
                    .map_err(|error| layout.in_column(error, *column))?
                {
                    wide.set(row, parts.join("."), value.to_typed())?;
                }
            }
            Ok(())
        })?;

        if let Some(axis) = extent
            .axis
            .as_mut()
            .filter(|axis| self.keys.iter().all(|key| axis.columns().contains(key)))
        {
            wide.sort(axis);
        }

        let titles = |columns: &[usize]| {
            list(
                columns
                    .iter()
                    .map(|column| quote(layout.header[*column].name())),
                8,
            )
        };
        let remark = format!(
            "read the long form, where {} names the entity and {} holds the number",
            titles(&self.names[..1]),
            titles(&numeric)
        );
        notes.push(table.source.note(&remark));
        notes.extend(
            skipped
                .remark("no reading")
                .map(|remark| table.source.note(&remark)),
        );
        wide.text(self.keys.iter().map(|column| layout.header[*column].name()))
    }
}

/// A scenario's labels, its time, and its readings by column.
type WideRow = (Vec<String>, Option<Timestamp>, Vec<String>);

#[derive(Default)]
struct Wide {
    columns: HashMap<String, usize>,
    positions: HashMap<Vec<String>, usize>,
    rows: Vec<WideRow>,
}

impl Wide {
    fn row(&mut self, keys: Vec<String>, time: Option<Timestamp>) -> usize {
        *self.positions.entry(keys).or_insert_with_key(|keys| {
            self.rows.push((keys.clone(), time, Vec::new()));
            self.rows.len() - 1
        })
    }

    fn set(&mut self, row: usize, name: String, value: String) -> Result<()> {
        let next = self.columns.len();
        let column = *self.columns.entry_ref(&name).or_insert(next);
        let (keys, _, readings) = &mut self.rows[row];
        readings.resize(readings.len().max(column + 1), String::new());

        if !std::mem::replace(&mut readings[column], value).is_empty() {
            let cause = format!(
                "{} has a second reading for {}",
                quote(&name),
                quote(&keys.join(" "))
            );
            let remedy = "keep one; if a clock change repeats an hour, write the times with their \
                          offsets; if another column tells the two apart, name it with {}";
            return Err(Error::needing(
                ErrorKind::Repeated,
                cause,
                remedy,
                &[Setting::named("label")],
            ));
        }
        Ok(())
    }

    /// A time that the first site lacks would otherwise come after all others.
    fn sort(&mut self, axis: &mut TimeAxis) {
        axis.decide(self.rows.iter().filter_map(|(_, time, _)| *time));
        self.rows
            .iter_mut()
            .filter_map(|(_, time, _)| time.as_mut())
            .for_each(|time| *time = axis.settle(*time));
        if self
            .rows
            .iter()
            .all(|(_, time, _)| time.is_some_and(|time| time.has_date() && !time.is_ambiguous()))
        {
            self.rows
                .sort_by_key(|(_, time, _)| time.map(Timestamp::rank));
        }
    }

    fn text<'k>(self, keys: impl Iterator<Item = &'k str>) -> Result<String> {
        let mut names: Vec<_> = self
            .columns
            .into_iter()
            .map(|(name, column)| (column, name))
            .collect();
        names.sort();
        crate::memory::require(names.len().saturating_mul(self.rows.len()), "the table")?;

        let mut out = csv::Writer::from_writer(Vec::new());
        let header: Vec<_> = keys
            .map(String::from)
            .chain(names.into_iter().map(|(_, name)| name))
            .collect();
        out.write_record(&header).map_err(std::io::Error::from)?;
        for (mut cells, _, readings) in self.rows {
            cells.extend(readings);
            cells.resize(header.len(), String::new());
            out.write_record(&cells).map_err(std::io::Error::from)?;
        }
        Ok(String::from_utf8_lossy(&out.into_inner().map_err(|error| error.into_error())?).into())
    }
}
