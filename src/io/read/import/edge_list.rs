//! Edge lists: a table with a `from,to` header, or two names a line. `#` and `%` start comments,
//! and further columns, such as weights, are ignored.

use std::path::Path;

use super::{Attributes, Graph};
use crate::error::{Error, Result};
use crate::io::read::table::{Cell, Layout, Records, field_name};
use crate::io::read::{ReadOptions, note};

const HEADERS: [[&str; 2]; 6] = [
    ["from", "to"],
    ["source", "target"],
    ["src", "dst"],
    ["source", "destination"],
    ["origin", "destination"],
    ["node1", "node2"],
];

/// The two columns that hold an edge's ends, if `cells` is a header.
fn ends(cells: &[Cell<'_>]) -> Option<[usize; 2]> {
    let names: Vec<_> = cells.iter().map(|cell| field_name(&cell.text)).collect();
    let position = |field| names.iter().position(|name| name == field);
    HEADERS
        .iter()
        .find_map(|[from, to]| Some([position(from)?, position(to)?]))
}

pub(super) fn read(
    text: &str,
    path: &Path,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Graph> {
    let mut graph = Graph::default();
    let mut add = |from: &str, to: &str| {
        let mut node = |id| {
            graph
                .ids
                .find(id)
                .map_or_else(|| graph.add_node(id, Attributes::default()), Ok)
        };
        let from = node(from)?;
        let to = node(to)?;
        graph.add_edge(from, to, true);
        Ok(())
    };
    if let Some(layout) = Layout::find(text, options, |cells| usize::from(ends(cells).is_some())) {
        let [from, to] = ends(&layout.header).unwrap_or([0, 1]);
        layout.note_title(path, notes);
        layout.each_row_of(text, |cells| add(cells[from].name(), cells[to].name()))?;
        return Ok(graph);
    }
    let text = text.replace("\r\n", "\n");
    let lines = text.split(['\n', '\r']).map(str::trim).zip(1..);
    let mut lines = lines
        .filter(|(line, _)| !line.is_empty() && !line.starts_with(['#', '%']))
        .peekable();
    // networkx writes an edge's attributes in braces, with commas that are no delimiters.
    let first = lines
        .peek()
        .and_then(|(line, _)| line.split('{').next())
        .unwrap_or("");
    let delimiter = b"\t;,"
        .iter()
        .copied()
        .find(|mark| first.contains(char::from(*mark)));
    let mut cells = Vec::new();
    let mut further = false;
    let mut is_first = true;
    for (line, number) in lines {
        let delimiter = delimiter
            .filter(|mark| *mark != b'\t' || line.contains('\t'))
            .unwrap_or(b' ');
        let line = if delimiter == b' ' {
            line.replace('\t', " ")
        } else {
            line.into()
        };
        let mut split = Vec::new();
        Records::new(&line, delimiter, number).next(&mut split)?;
        split.retain(|cell| !cell.text.is_empty() || !delimiter.is_ascii_whitespace());
        if std::mem::take(&mut is_first) && ends(&split) == Some([0, 1]) {
            continue;
        }
        cells.clear();
        cells.extend(split.iter().take(3).map(|cell| cell.name().to_owned()));
        let added = match &cells[..] {
            [from, to, ..] => add(from, to),
            _ => Err(Error::syntax(
                "the line does not hold two names",
                "write one edge a line",
            )),
        };
        added.map_err(|error| error.on_line(number))?;
        further |= cells.len() > 2;
    }
    if further {
        notes.push(note(path, "ignored what follows the two names on a line"));
    }
    Ok(graph)
}
