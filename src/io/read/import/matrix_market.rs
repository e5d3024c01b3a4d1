//! A sparse matrix in the Matrix Market format. The entry in row i and column j links i to j.

use super::edge_rows::words_by_line;
use super::graph::{Direction, Graph};
use crate::error::{Error, Result};

fn malformed(cause: impl Into<String>, line: usize) -> Error {
    Error::syntax(cause, "check the Matrix Market syntax").on_line(line)
}

pub(super) fn read(text: &str, graph: &mut Graph<'_>) -> Result<()> {
    let mut lines = words_by_line(text);
    let banner = lines
        .next()
        .map(|(_, words)| words.join(" ").to_ascii_lowercase())
        .unwrap_or_default();
    let direction = match banner.split(' ').collect::<Vec<_>>()[..] {
        ["%%matrixmarket", "matrix", "coordinate", _, "general"] => Direction::Forward,
        [
            "%%matrixmarket",
            "matrix",
            "coordinate",
            _,
            "symmetric" | "skew-symmetric" | "hermitian",
        ] => Direction::Both,
        ["%%matrixmarket", "matrix", "array", ..] => {
            return Err(Error::invalid(
                "this Matrix Market file is a dense adjacency matrix",
                "save it as a sparse one",
            ));
        }
        _ => return Err(malformed("the file has no Matrix Market banner", 1)),
    };

    if let Some(kind) = ["complex", "skew-symmetric"]
        .into_iter()
        .find(|kind| banner.contains(kind) && graph.is_term("weight"))
    {
        let cause = format!("the values of a {kind} matrix cannot be the terms of links");
        return Err(Error::invalid(
            cause,
            "save their sizes as a real matrix, or import the links alone",
        )
        .on_line(1));
    }

    let mut lines = lines.filter(|(_, words)| !words[0].starts_with('%'));
    let (size_line, sizes) = lines
        .next()
        .ok_or_else(|| malformed("the sizes are missing", 2))?;
    let [rows, columns, stated] = sizes[..] else {
        return Err(malformed("the line does not hold three sizes", size_line));
    };
    if rows != columns {
        let cause = "the Matrix Market matrix is not square, so its rows and columns are not the \
                     same nodes";
        return Err(
            Error::invalid(cause, "save it as an edge list, with a name for each")
                .on_line(size_line),
        );
    }

    graph
        .add_numbered_nodes(rows)
        .map_err(|error| error.on_line(size_line))?;

    let mut entries = 0_usize;
    for (line, words) in lines {
        let [row, column, value @ ..] = &words[..] else {
            return Err(malformed("the line has no column", line));
        };
        entries += 1;
        if value.is_empty() || value.iter().any(|part| part.parse() != Ok(0.0)) {
            add_entry(row, column, value.first(), direction, graph)
                .map_err(|error| error.on_line(line))?;
        }
    }

    if stated.parse() != Ok(entries) {
        return Err(malformed(
            format!("the file has {entries} entries, and states another number"),
            size_line,
        ));
    }
    let zeros = entries - graph.directions.len();
    graph
        .remarks
        .extend((zeros > 0).then(|| format!("an entry of 0 is no link, and there are {zeros}")));
    Ok(())
}

fn add_entry(
    row: &str,
    column: &str,
    value: Option<&&str>,
    direction: Direction,
    graph: &mut Graph<'_>,
) -> Result<()> {
    graph.add_edge(graph.numbered(row)?, graph.numbered(column)?, direction);
    value.map_or(Ok(()), |value| graph.set_edge_attribute("weight", value))
}
