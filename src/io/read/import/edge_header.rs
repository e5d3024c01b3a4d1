//! Whether an edge list has a header, and which of its columns hold the two ends.
//!
//! Known words make a header, and so does a word above a column of numbers. A first row whose names
//! never come again could be a header in any language, so the caller must then say.

use std::collections::HashSet;

use super::ImportOptions;
use super::edge_rows::{EdgeRow, EdgeRows};
use crate::error::{Error, ErrorKind, Result, Setting, quote};
use crate::io::read::table::field_name;

/// A header lies within this many rows of the top.
const TITLE_ROWS: usize = 50;
/// A column is judged on this many rows.
const SAMPLE_ROWS: usize = 1000;

/// Names of the two ends that no node would have. Punctuation is left out.
const SURE_ENDS: [[&str; 2]; 20] = [
    ["from", "to"],
    ["source", "target"],
    ["src", "dst"],
    ["source", "destination"],
    ["origin", "destination"],
    ["node1", "node2"],
    ["src", "dest"],
    ["src", "tgt"],
    ["bus0", "bus1"],
    ["frombus", "tobus"],
    ["fbus", "tbus"],
    ["fromnode", "tonode"],
    ["fromid", "toid"],
    ["sourceid", "targetid"],
    ["fromnodeid", "tonodeid"],
    ["startid", "endid"],
    ["initnode", "termnode"],
    ["von", "nach"],
    ["quelle", "ziel"],
    ["origen", "destino"],
];
/// Names of the two ends that a node might have too.
const LIKELY_ENDS: [[&str; 2]; 9] = [
    ["supplier", "customer"],
    ["supplier", "consumer"],
    ["producer", "consumer"],
    ["sender", "receiver"],
    ["seller", "buyer"],
    ["tail", "head"],
    ["u", "v"],
    ["v1", "v2"],
    ["x1", "x2"],
];
/// These name a series of nodes as often as they name columns.
const SERIES: [&str; 5] = ["node1", "bus0", "u", "v1", "x1"];

pub(super) struct EdgeHeader {
    /// The name of each column, if the list has a header.
    pub names: Option<Vec<String>>,
    pub first_row: usize,
    pub ends: [usize; 2],
    /// Whether a known word or the caller chose the ends.
    pub ends_are_known: bool,
}

pub(super) fn is_number(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_digit() || "+-.".contains(first))
        && text.replace(',', ".").parse::<f64>().is_ok()
}

/// The column of row numbers or row names that pandas and R write.
pub(super) fn is_index(name: &str) -> bool {
    name.is_empty() || name.starts_with("Unnamed: ")
}

pub(super) fn ask_for_columns(cause: impl Into<String>, line: usize) -> Error {
    let remedy = "if two of its columns are the ends of an edge, name them or count them with {}";
    Error::needing(
        ErrorKind::Ambiguous,
        cause,
        remedy,
        &[Setting::named("columns")],
    )
    .on_line(line)
}

fn find_ends<'n>(
    names: impl Iterator<Item = &'n str>,
    known: &[[&'static str; 2]],
) -> Option<([usize; 2], &'static str)> {
    let bare =
        |name: &str| field_name(name).replace(|character: char| !character.is_alphanumeric(), "");
    let names: Vec<_> = names.take(SAMPLE_ROWS).map(bare).collect();
    let position = |word: &str| names.iter().position(|name| name == word);
    known
        .iter()
        .find_map(|[from, to]| Some(([position(from)?, position(to)?], *from)))
}

/// The names in a row. R leaves out that of the index, so that the header is one cell short.
fn names_of(rows: &EdgeRows<'_>, at: usize) -> Vec<String> {
    let row = rows.get(at);
    let mut body = rows.from(at + 1).take(SAMPLE_ROWS);
    let is_short = body.len() > 0
        && row.cells.iter().all(|cell| cell.quoted)
        && body.all(|below| below.cells.len() == row.cells.len() + 1);
    is_short
        .then(String::new)
        .into_iter()
        .chain(row.cells.iter().map(|cell| cell.name().into()))
        .collect()
}

/// A name without the digits at its end.
fn stem(name: &str) -> &str {
    name.trim_end_matches(|last: char| last.is_ascii_digit())
}

/// How the names of a row compare with the cells below it.
struct Likeness {
    recurs: bool,
    /// Whether names like them come below: numbers, single letters, or a series such as `e1`, `e2`.
    has_kin: bool,
}

fn likeness(rows: &EdgeRows<'_>, at: usize, names: [&str; 2]) -> Likeness {
    let cells = rows
        .from(at + 1)
        .flat_map(|row| row.cells)
        .map(|cell| cell.name());
    let is_letter = |name: &str| name.chars().count() == 1;
    let is_kin = |name: &str, other: &str| {
        let in_series = stem(name) != name && stem(other) != other && stem(name) == stem(other);
        in_series
            || is_letter(name) && is_letter(other) && is_number(name) == is_number(other)
            || name.starts_with('(') && other.starts_with('(')
    };

    let sample = || {
        rows.from(at + 1)
            .take(SAMPLE_ROWS)
            .flat_map(|row| [row.name(0), row.name(1)])
    };

    Likeness {
        recurs: cells.into_iter().any(|cell| names.contains(&cell)),
        has_kin: names
            .iter()
            .any(|name| sample().any(|other| is_kin(name, other))),
    }
}

impl EdgeHeader {
    fn at(rows: &EdgeRows<'_>, at: usize, ends: [usize; 2]) -> Self {
        Self {
            names: Some(names_of(rows, at)),
            first_row: at + 1,
            ends,
            ends_are_known: true,
        }
    }

    fn none(ends: [usize; 2], ends_are_known: bool) -> Self {
        Self {
            names: None,
            first_row: 0,
            ends,
            ends_are_known,
        }
    }

    /// `rows` is not empty.
    pub fn find(rows: &EdgeRows<'_>, options: &ImportOptions) -> Result<Self> {
        if let Some(columns) = &options.columns {
            return Self::chosen(rows, columns, options.header);
        }
        if options.header == Some(false) {
            return Ok(Self::none([0, 1], false));
        }
        if let Some(header) = Self::in_known_words(rows, options.header.is_some()) {
            return Ok(header);
        }
        if options.header == Some(true) || first_row_is_header(rows, None)? {
            return Self::in_other_words(rows);
        }

        let comment = rows
            .opening_comment
            .and_then(|comment| EdgeRows::split(comment, rows.delimiter, 1).ok());
        let words = comment
            .iter()
            .flat_map(EdgeRows::iter)
            .find(|row| row.cells.len() == rows.get(0).cells.len());
        match words.and_then(|row| find_ends(row.cells.iter().map(|cell| cell.name()), &SURE_ENDS))
        {
            Some((ends, _)) if ends != [0, 1] => Err(ask_for_columns(
                "the comment above reads like a header, with the ends in other columns than the \
                 first two",
                rows.get(0).line,
            )),
            _ => Ok(Self::none([0, 1], false)),
        }
    }

    fn chosen(
        rows: &EdgeRows<'_>,
        columns: &[String; 2],
        has_header: Option<bool>,
    ) -> Result<Self> {
        let numbers = columns
            .each_ref()
            .map(|column| column.trim().parse::<usize>().ok()?.checked_sub(1));
        if let [Some(from), Some(to)] = numbers {
            let titled = Self::in_known_words(rows, false).filter(|_| has_header != Some(false));
            return Ok(match titled {
                Some(header) => Self {
                    ends: [from, to],
                    ..header
                },
                None if has_header
                    .map_or_else(|| first_row_is_header(rows, Some([from, to])), Ok)? =>
                {
                    Self::at(rows, 0, [from, to])
                }
                None => Self::none([from, to], true),
            });
        }

        let top = if has_header == Some(false) {
            0
        } else {
            rows.len().min(TITLE_ROWS)
        };

        let position = |names: &[String], column: &str| {
            names
                .iter()
                .position(|name| field_name(name) == field_name(column))
        };
        for at in 0..top {
            let names = names_of(rows, at);
            if let [Some(from), Some(to)] =
                columns.each_ref().map(|column| position(&names, column))
            {
                return Ok(Self::at(rows, at, [from, to]));
            }
        }

        let names = names_of(rows, 0);
        let missing = columns
            .iter()
            .find(|column| position(&names, column).is_none())
            .unwrap_or(&columns[0]);
        Err(
            Error::unknown("column", missing, names.iter().map(String::as_str))
                .on_line(rows.get(0).line),
        )
    }

    fn in_known_words(rows: &EdgeRows<'_>, is_stated: bool) -> Option<Self> {
        for at in 0..rows.len().min(TITLE_ROWS) {
            let names = names_of(rows, at);
            let find = |known| find_ends(names.iter().map(String::as_str), known);
            let sure = find(&SURE_ENDS);
            let Some((ends, word)) = sure.or_else(|| find(&LIKELY_ENDS)) else {
                continue;
            };

            // Above a header there can be a title, but no edges.
            let is_under_edges = rows.iter().take(at).any(|above| {
                above.cells.len() >= 2
                    && rows.delimiter != super::edge_rows::SPACES
                    && above.cells.len() >= names.len()
            });

            let is_plain = sure.is_some() && !SERIES.contains(&word);
            let like = || likeness(rows, at, ends.map(|end| names[end].as_str()));
            let is_edge = !is_stated
                && !is_plain
                && names.len() >= 2
                && ends == [0, 1]
                && (at > 0 || {
                    let like = like();
                    like.recurs || like.has_kin
                });
            if is_edge || is_under_edges || at > 0 && rows.delimiter == super::edge_rows::SPACES {
                return None;
            }
            return Some(Self::at(rows, at, ends));
        }
        None
    }

    /// The ends are the first two columns after any index, unless another could be one.
    fn in_other_words(rows: &EdgeRows<'_>) -> Result<Self> {
        let names = names_of(rows, 0);
        let start = names.iter().take_while(|name| is_index(name)).count();
        let header = Self {
            ends_are_known: false,
            ..Self::at(rows, 0, [start, start + 1])
        };
        if names.len() <= start + 2 {
            return Ok(header);
        }

        let body = rows.from(1).take(SAMPLE_ROWS);
        let values = |column: usize| {
            body.clone()
                .map(|row| row.name(column))
                .collect::<HashSet<_>>()
        };
        let is_numeric = |column: usize| {
            values(column)
                .iter()
                .all(|value| value.is_empty() || is_number(value))
        };
        let numeric: Vec<_> = (start..names.len().min(SAMPLE_ROWS))
            .map(is_numeric)
            .collect();

        let only_two_hold_names = numeric[..2] == [false; 2] && !numeric[2..].contains(&false);
        let first_is_a_key =
            values(start).len() == body.len() && values(start).is_disjoint(&values(start + 1));
        let counts_rows = counts_rows(body.clone(), start);
        if only_two_hold_names || numeric[0] == numeric[1] && !first_is_a_key && !counts_rows {
            return Ok(header);
        }
        Err(ask_for_columns(
            "the header does not say which columns are the ends",
            rows.get(0).line,
        ))
    }
}

/// Whether a column holds 0, 1, 2 and so on, or the same from 1.
pub(super) fn counts_rows<'r>(
    rows: impl Iterator<Item = EdgeRow<'r, 'r>> + Clone,
    column: usize,
) -> bool {
    [0_usize, 1].into_iter().any(|first| {
        rows.clone()
            .zip(first..)
            .all(|(row, number)| row.name(column).parse() == Ok(number))
    })
}

fn first_row_is_header(rows: &EdgeRows<'_>, ends: Option<[usize; 2]>) -> Result<bool> {
    let first = rows.get(0);
    let body = rows.from(1).take(SAMPLE_ROWS);
    if body.len() == 0 {
        return Ok(false);
    }
    if names_of(rows, 0).first().is_some_and(|name| is_index(name)) {
        return Ok(true);
    }

    let names = ends.unwrap_or([0, 1]).map(|end| first.name(end));
    let like = likeness(rows, 0, names);
    let is_numeric = |column: usize| body.clone().all(|row| is_number(row.name(column)));
    let is_word = |column: usize| {
        first.name(column).starts_with(char::is_alphabetic)
            && !["nan", "na", "inf"].contains(&field_name(first.name(column)).as_str())
    };
    let tops_numbers =
        (0..first.cells.len().min(SAMPLE_ROWS)).any(|column| is_word(column) && is_numeric(column));
    // A data frame with no names numbers its columns.
    let is_numbered = (0..first.cells.len()).all(|column| first.name(column).parse() == Ok(column));
    let tops_names = is_numbered
        && body
            .clone()
            .all(|row| !is_number(row.name(0)) && !is_number(row.name(1)));

    let all_words = (0..first.cells.len()).all(is_word);
    if tops_names || tops_numbers && all_words && (!like.recurs || first.cells.len() > 2) {
        return Ok(true);
    }
    if like.recurs || like.has_kin || names.iter().any(|name| is_number(name) || name.is_empty()) {
        return Ok(false);
    }

    let cause = format!(
        "{} and {} come only here, so this may be a header",
        quote(names[0]),
        quote(names[1])
    );
    let settings = ["header", "no_header"].map(Setting::named);
    Err(Error::needing(
        ErrorKind::Ambiguous,
        cause,
        "say which with {} or {}",
        &settings,
    )
    .on_line(first.line))
}
