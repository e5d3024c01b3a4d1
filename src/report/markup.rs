//! Lines, tables and charts as HTML.

use super::chart::{Paper, escape};
use super::words::{Block, ShownTable, grouped};

/// A chart is drawn twice, and the style sheet shows the one that fits the screen. Shrinking one
/// would shrink its words.
pub(super) fn chart(draw: impl Fn(Paper) -> String, caption: &str) -> String {
    let [wide, narrow] = [Paper::Wide, Paper::Narrow].map(draw);
    format!(
        "<figure><div class='chart wide'>{wide}</div><div class='chart narrow'>{narrow}</div>\
         <figcaption>{}</figcaption></figure>\n",
        escape(caption)
    )
}

pub(super) fn folded(summary: &str, body: &str) -> String {
    if body.is_empty() {
        return String::new();
    }
    format!("<details><summary>{summary}</summary>{body}</details>\n")
}

fn table(table: &ShownTable) -> String {
    let cell = |tag: &str, column: usize, text: &str| {
        if table.numeric.contains(&column) {
            format!("<{tag} class='number'>{}</{tag}>", escape(&grouped(text)))
        } else {
            format!("<{tag}>{}</{tag}>", escape(text))
        }
    };
    let header = table.header.iter().enumerate();
    let header: String = header
        .map(|(column, text)| cell("th", column, text))
        .collect();
    let mut rows = String::new();
    for row in &table.rows {
        let cells = row.iter().enumerate();
        let cells: String = cells
            .map(|(column, text)| cell("td", column, text))
            .collect();
        rows += &format!("<tr>{cells}</tr>\n");
    }

    let rest = (table.left_out > 0).then(|| format!("<p>Left out: {} more.</p>\n", table.left_out));
    format!(
        "<div class='table'><table><thead><tr>{header}</tr></thead>\n{rows}</table></div>\n{}",
        rest.unwrap_or_default()
    )
}

pub(super) fn markup(blocks: impl IntoIterator<Item = Block>) -> String {
    let block = |block| match block {
        Block::Line(line) if line.is_empty() => line,
        Block::Line(line) => format!("<p>{}</p>\n", escape(&line)),
        Block::Table(own) => table(&own),
    };
    blocks.into_iter().map(block).collect()
}

/// The same for lines of totals, whose long numbers get separators.
pub(super) fn totals(blocks: Vec<Block>) -> String {
    markup(blocks.into_iter().map(|block| match block {
        Block::Line(line) => Block::Line(grouped(&line)),
        table => table,
    }))
}
