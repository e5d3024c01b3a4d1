//! Finds the header among the first lines of a table, under one delimiter.
//!
//! The caller scores a row by the columns that it names. A title or a line of keys and values can
//! name one too, so the first row that scores is only the header until a better one follows.

use super::starts_like_number;
use super::{Cell, Records, Timestamp};
use crate::error::{ErrorKind, Result};

/// A header lies within this many rows of the top.
const TITLE_ROWS: usize = 80;
/// Lines of keys and values are no wider than this.
const PREAMBLE_CELLS: usize = 64;

pub(super) struct Found {
    pub points: usize,
    pub cells: Vec<Cell<'static>>,
    pub line: usize,
    /// The offset and the line of what follows it.
    pub body: (usize, usize),
    /// The most cells in use in any row above it.
    pub title_width: usize,
}

fn owned(text: String, quoted: bool) -> Cell<'static> {
    Cell {
        text: text.into(),
        quoted,
    }
}

/// Two rows of names as one, in both orders: `mill` over `supply`, and `supply` over `mill`.
fn joined(upper: &[Cell<'_>], lower: &[Cell<'_>]) -> [Vec<Cell<'static>>; 2] {
    let mut orders = [Vec::new(), Vec::new()];
    let mut spanning = "";
    for column in 0..upper.len().max(lower.len()) {
        let [above, below] = [upper, lower].map(|row| row.get(column).map_or("", Cell::name));

        // A merged cell holds its name only in its first column.
        if !above.is_empty() || below.is_empty() {
            spanning = above;
        }
        for (order, [first, second]) in orders
            .iter_mut()
            .zip([[spanning, below], [below, spanning]])
        {
            let name = match (first, second) {
                ("", only) | (only, "") => only.into(),
                _ if first == second => first.into(),
                _ => format!("{first}.{second}"),
            };
            order.push(owned(name, false));
        }
    }
    orders
}

/// The best reading of a row as a header, with its points and whether it takes in the row above.
fn best_reading(
    above: &[Cell<'_>],
    row: &[Cell<'_>],
    score: &impl Fn(&[Cell<'_>]) -> usize,
) -> (usize, Vec<Cell<'static>>, bool) {
    let plain: Vec<_> = row
        .iter()
        .map(|cell| owned(cell.text.to_string(), cell.quoted))
        .collect();
    let mut readings = Vec::new();

    // NumPy writes its header as a comment.
    if let Some(name) = row[0].text.strip_prefix("# ") {
        let mut uncommented = plain.clone();
        uncommented[0] = owned(name.trim().into(), false);
        readings.push((uncommented, false));
    }
    if above.len() > 1 && row.len() > 1 {
        readings.extend(joined(above, row).map(|cells| (cells, true)));
    }

    let mut best = (score(&plain), plain, false);
    for (cells, is_joined) in readings {
        let points = score(&cells);
        if points > best.0 {
            best = (points, cells, is_joined);
        }
    }
    best
}

fn used(cells: &[Cell<'_>]) -> usize {
    if is_fence(cells) {
        0
    } else {
        cells.iter().filter(|cell| !cell.text.is_empty()).count()
    }
}

/// Fails only at a limit.
pub(super) fn find(
    mut records: Records<'_>,
    score: &impl Fn(&[Cell<'_>]) -> usize,
) -> Result<Option<Found>> {
    let mut best: Option<Found> = None;
    // A row that names columns too, but comes after numbers. It is the header if times follow it.
    let mut challenger: Option<Found> = None;
    let mut has_numbers = false;
    // The widest of the rows above this one, and of those above the last.
    let mut widths = [0, 0];
    let mut above = Vec::new();
    let mut cells = Vec::new();

    for _ in 0..TITLE_ROWS {
        let line = match records.next(&mut cells) {
            Ok(Some(line)) => line,
            Ok(None) => break,
            Err(error) if error.kind() == ErrorKind::Limit => return Err(error),
            // A title may hold stray quotes, which are no reason to stop.
            Err(_) => continue,
        };

        let is_numeric = cells.iter().any(|cell| starts_like_number(&cell.text));
        if best.is_some() && is_numeric {
            if Timestamp::parse(&cells[0].text).is_some() {
                return Ok(challenger.or(best));
            }
            if cells.len() > PREAMBLE_CELLS {
                break;
            }
            has_numbers = true;
        } else if let (points @ 1.., names, is_joined) = best_reading(&above, &cells, score) {
            let found = Found {
                points,
                cells: names,
                line,
                body: (records.offset, records.line),
                title_width: widths[usize::from(is_joined)],
            };
            let is_same = |best: &Found| {
                best.cells
                    .iter()
                    .map(Cell::name)
                    .eq(found.cells.iter().map(Cell::name))
            };
            match &best {
                Some(best) if points < best.points || is_same(best) => {}
                Some(_) if has_numbers => challenger = Some(found),
                _ => best = Some(found),
            }
        }

        widths = [widths[0].max(used(&cells)), widths[0]];
        std::mem::swap(&mut above, &mut cells);
        if is_numeric && best.is_some() {
            above.clear();
        }
    }
    Ok(best)
}

/// The line that opens or closes a block of Markdown, round a table copied from a page or a chat.
#[inline]
pub(super) fn is_fence(cells: &[Cell<'_>]) -> bool {
    let opens = |text: &str| text.starts_with("```") || text.starts_with("~~~");
    matches!(cells, [only] if !only.quoted && opens(&only.text))
}
