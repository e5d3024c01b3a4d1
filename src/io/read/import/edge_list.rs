//! Edge lists: one edge a row, with or without a header.

use std::collections::HashSet;

use super::edge_header::{EdgeHeader, ask_for_columns, counts_rows, is_index, is_number};
use super::edge_rows::{EdgeRow, EdgeRows, SPACES};
use super::graph::{Direction, Graph, GraphNode};
use crate::error::{Error, ErrorKind, Result, quote};
use crate::io::read::table::{Cell, Notation, TableText, field_name};
use crate::model::parse_flag;

pub(super) fn read(table: &TableText, graph: &mut Graph<'_>) -> Result<()> {
    let rows = EdgeRows::new(table)?;
    if rows.len() == 0 {
        return Ok(());
    }
    if graph.options.columns.is_none() {
        refuse_matrix(&rows)?;
    }

    let header = EdgeHeader::find(&rows, graph.options)?;
    match &header.names {
        Some(names) => check_under_header(&rows, &header, names, graph)?,
        None if header.ends_are_known => {}
        None => check_without_header(&rows)?,
    }

    table.refuse_flaws(0, |column| header.ends.contains(&column))?;
    let mut columns = EdgeColumns::new(&rows, &header, graph);
    for row in rows.from(header.first_row) {
        columns
            .add_edge(row, graph)
            .map_err(|error| error.on_line(row.line))?;
    }
    Ok(())
}

fn refuse_matrix(rows: &EdgeRows<'_>) -> Result<()> {
    let holds_numbers = |row: EdgeRow<'_, '_>, skipped: usize| {
        row.cells
            .iter()
            .skip(skipped)
            .all(|cell| cell.text.is_empty() || is_number(&cell.text))
    };

    let is_square = |top: usize, left: usize| {
        let size = rows.len() - top;
        let body = || rows.from(top);
        let cells = || {
            body()
                .flat_map(|row| &row.cells[left..])
                .map(|cell| cell.text.parse::<f64>().ok())
        };

        // A few edges with a weight each can be square by chance.
        let looks_it = || {
            size >= 5
                || cells().all(|cell| cell == Some(0.0) || cell == Some(1.0))
                || body()
                    .zip(left..)
                    .all(|(row, at)| row.name(at).parse() == Ok(0.0))
        };
        size >= 3
            && body().all(|row| row.cells.len() == left + size && holds_numbers(row, left))
            && looks_it()
    };

    let top = rows.get(0);
    let labels = || rows.from(1).map(|row| row.name(0));
    let is_labelled = rows.len() > 2
        && top.cells.len() + 1 >= rows.len()
        && top
            .cells
            .iter()
            .rev()
            .map(Cell::name)
            .take(rows.len() - 1)
            .eq(labels().collect::<Vec<_>>().into_iter().rev())
        && rows.from(1).all(|row| holds_numbers(row, 1))
        && (top.name(0).is_empty() || !is_number(top.name(0)));
    let is_under_names = top.cells.len() + 1 == rows.len() && is_square(1, 0);

    if is_labelled || is_under_names || is_square(0, 0) || is_square(0, 1) {
        return Err(ask_for_columns(
            "this is an adjacency matrix, which is not read",
            top.line,
        ));
    }
    Ok(())
}

fn check_under_header(
    rows: &EdgeRows<'_>,
    header: &EdgeHeader,
    names: &[String],
    graph: &mut Graph<'_>,
) -> Result<()> {
    let is_dictionary = |cell: &Cell<'_>| cell.text.starts_with('{');
    if let Some(row) = rows
        .from(header.first_row)
        .find(|row| !row.cells.iter().skip(names.len()).all(is_dictionary))
    {
        let cause = format!(
            "the row has {} cells and the header has {}",
            row.cells.len(),
            names.len()
        );
        return Err(
            Error::syntax(cause, "put quotes round any cell that holds the delimiter")
                .on_line(row.line),
        );
    }

    if let Some((line, text)) = rows
        .doubtful_comment
        .filter(|(_, text)| text.contains(char::from(rows.delimiter)))
    {
        let cause = format!("{} may be a comment or an edge", quote(text));
        let remedy = "put a space after the mark for a comment, or quotes round the name";
        return Err(Error::new(ErrorKind::Ambiguous, cause, remedy).on_line(line));
    }

    let line = rows.get(header.first_row - 1).line;
    let [from, to] = header
        .ends
        .map(|end| quote(names.get(end).map_or("", String::as_str)));
    if header.first_row > 1 {
        graph.remarks.push(format!(
            "skipped the text above the header, which is on line {line}"
        ));
    }
    if !header.ends_are_known {
        graph.remarks.push(format!(
            "line {line} is a header, and links run from {from} to {to}"
        ));
    }
    Ok(())
}

/// With no header the ends are the first two cells, unless what follows them could be a name.
fn check_without_header(rows: &EdgeRows<'_>) -> Result<()> {
    let extras = |row: EdgeRow<'_, '_>| row.cells.len() > 2 && !row.cells[2].text.starts_with('{');
    let Some(first_long) = rows.iter().find(|row| extras(*row)) else {
        return Ok(());
    };
    let nodes: HashSet<&str> = rows
        .iter()
        .flat_map(|row| [row.name(0), row.name(1)])
        .collect();
    let names_are_numbers = nodes.iter().all(|name| name.is_empty() || is_number(name));
    let is_even = rows
        .iter()
        .all(|row| row.cells.len() == first_long.cells.len());

    let is_word = |cell: &Cell<'_>| {
        !cell
            .text
            .starts_with(|first: char| first.is_ascii_digit() || "+-.{".contains(first))
            && cell.text.parse::<f64>().is_err()
    };

    for row in rows.iter().filter(|row| extras(*row)) {
        let rest = &row.cells[2..];
        let names_a_node = rest
            .iter()
            .any(|cell| nodes.contains(cell.name()) && is_word(cell));
        let cause = match () {
            () if names_a_node || names_are_numbers && !is_even && nodes.contains(row.name(2)) => {
                "more than two of the cells are nodes, as in an adjacency list, a SIF file or \
                 names with spaces"
            }
            () if !is_even && (rest.iter().any(is_word) || names_are_numbers) => {
                "the lines do not split evenly, as in an adjacency list or names with spaces"
            }
            () if rows.delimiter == SPACES
                && rest.iter().any(|cell| is_word(cell) && !cell.quoted) =>
            {
                "the line holds more than two words, so a name may have a space"
            }
            () => continue,
        };
        return Err(ask_for_columns(cause, row.line));
    }

    let is_indexed = counts_rows(rows.iter(), 0)
        && rows
            .iter()
            .all(|row| !is_number(row.name(1)) && row.cells.get(2).is_some_and(is_word));
    if is_indexed {
        return Err(ask_for_columns(
            "the first column counts the rows",
            first_long.line,
        ));
    }
    Ok(())
}

#[derive(PartialEq)]
enum Meaning {
    Skipped,
    /// Gephi's `Type`: directed, undirected or mutual.
    Type,
    /// Whether the edge is directed.
    Directed,
    Attribute(String),
}

struct EdgeColumns {
    ends: [usize; 2],
    meanings: Vec<Meaning>,
    notation: Notation,
}

impl EdgeColumns {
    fn new(rows: &EdgeRows<'_>, header: &EdgeHeader, graph: &Graph<'_>) -> Self {
        let body = rows.from(header.first_row);
        let says_direction = |column| {
            body.clone()
                .any(|row| direction_of_type(row.name(column)).is_some())
        };
        let meaning = |(column, name): (usize, &String)| match field_name(name).as_str() {
            _ if is_index(name) => Meaning::Skipped,
            "type" | "direction" | "edge_type" if says_direction(column) => Meaning::Type,
            "directed" => Meaning::Directed,
            _ => Meaning::Attribute(name.clone()),
        };
        let meanings: Vec<_> = header
            .names
            .iter()
            .flatten()
            .enumerate()
            .map(meaning)
            .collect();

        // Between spaces a comma cannot be a delimiter, but a point is still the usual mark.
        let delimiter = if rows.delimiter == SPACES {
            b','
        } else {
            rows.delimiter
        };

        let mut notation = Notation::new(graph.options.read.decimal, delimiter);
        let options = graph.options;
        if options.capacity_from.is_some()
            || options.efficiency_from.is_some()
            || options.cost_from.is_some()
        {
            let cells = body.flat_map(|row| row.cells.iter().enumerate());
            for (_, cell) in cells.filter(|(column, _)| !header.ends.contains(column)) {
                notation.observe(cell);
            }
        }

        Self {
            ends: header.ends,
            meanings,
            notation,
        }
    }

    fn add_edge(&mut self, row: EdgeRow<'_, '_>, graph: &mut Graph<'_>) -> Result<()> {
        let names = self.ends.map(|end| row.name(end));
        if names.contains(&"") {
            return Err(Error::syntax(
                "the line does not hold two names",
                "write one edge a line, and not an adjacency list",
            ));
        }
        let mut node = |id| {
            graph
                .ids
                .find(id)
                .map_or_else(|| graph.add_node(id, GraphNode::default()), Ok)
        };
        let [from, to] = [node(names[0])?, node(names[1])?];
        graph.add_edge(from, to, Direction::Forward);

        while self.meanings.len() < row.cells.len() {
            self.meanings.push(Meaning::Attribute(format!(
                "column {}",
                self.meanings.len() + 1
            )));
        }

        let cells = row.cells.iter().zip(&self.meanings).enumerate();
        for (_, (cell, meaning)) in
            cells.filter(|(column, (cell, _))| !self.ends.contains(column) && !cell.text.is_empty())
        {
            match meaning {
                _ if cell.text.starts_with('{') => set_dictionary(&cell.text, graph)?,
                Meaning::Skipped => {}
                Meaning::Type => {
                    let unknown = || {
                        Error::unknown(
                            "type of edge",
                            &cell.text,
                            ["Directed", "Undirected", "Mutual"],
                        )
                    };
                    graph.set_direction(direction_of_type(&cell.text).ok_or_else(unknown)?);
                }
                Meaning::Directed => graph.set_direction(Direction::of(parse_flag(&cell.text)?)),
                Meaning::Attribute(name) if graph.is_term(name) && is_localised(&cell.text) => {
                    let number = self.notation.number(cell)?.unwrap_or_default();
                    graph.set_edge_attribute(name, &number.to_typed())?;
                }
                Meaning::Attribute(name) => graph.set_edge_attribute(name, &cell.text)?,
            }
        }
        Ok(())
    }
}

/// Whether a number's reading may depend on the decimal mark.
fn is_localised(text: &str) -> bool {
    text.contains(|character: char| character.is_ascii_digit())
}

fn direction_of_type(text: &str) -> Option<Direction> {
    match text.to_ascii_lowercase().as_str() {
        "directed" => Some(Direction::Forward),
        "undirected" | "mutual" | "both" => Some(Direction::Both),
        _ => None,
    }
}

/// The attributes that networkx writes as a Python dictionary.
fn set_dictionary(text: &str, graph: &mut Graph<'_>) -> Result<()> {
    for entry in text.trim_matches(['{', '}']).split(',') {
        if let Some((key, value)) = entry.split_once(':') {
            graph.set_edge_attribute(
                key.trim().trim_matches(['\'', '"']),
                value.trim().trim_matches(['\'', '"']),
            )?;
        }
    }
    Ok(())
}
