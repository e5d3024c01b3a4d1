//! The table `links.csv`, the largest of a folder, read in parts side by side.

use std::ops::Range;
use std::path::Path;

use rayon::prelude::*;

use super::table::{Field, Table, field};
use super::{ReadOptions, text};
use crate::error::{Error, Result};
use crate::memory;
use crate::model::{Draft, Names, ShortName};

/// The row `*,*` is the complete graph.
pub(crate) const EVERYONE: &str = "*";

const FIELDS: [Field; 2] = [field("from", false), field("to", false)];
/// For its two names, its pair in a part and in the draft, and its place in the model.
const BYTES_A_LINK: usize = 16 + 8 + 8 + 4;

pub(super) struct LinkTable {
    table: Table,
    parts: Vec<Part>,
}

/// Whole rows of the table's text.
struct Part {
    range: Range<usize>,
    line: usize,
    /// The rows' names, if all are short. They are gathered while the entities are still being
    /// read, and looked up in a loop tight enough for its cache misses to overlap.
    short_names: Option<Vec<[ShortName; 2]>>,
}

fn divide(table: &Table) -> Vec<Part> {
    const BYTES: usize = 1 << 18;
    let bytes = table.text.as_bytes();
    let (mut start, mut line) = table.layout.body;
    let mut parts = Vec::new();
    // A quoted cell may hold a line end.
    let divisible = memchr::memchr(b'"', &bytes[start..]).is_none();
    while divisible
        && let Some(more) = bytes
            .get(start + BYTES..)
            .and_then(|tail| memchr::memchr(b'\n', tail))
    {
        let range = start..start + BYTES + more + 1;
        parts.push(Part {
            range: range.clone(),
            line,
            short_names: None,
        });
        start = range.end;
        line = line + text::count_lines(&bytes[range]);
    }
    parts.push(Part {
        range: start..bytes.len(),
        line,
        short_names: None,
    });
    parts
}

impl Part {
    #[inline]
    fn each_row(
        &self,
        table: &Table,
        mut visit: impl FnMut(&str, &str) -> Result<()>,
    ) -> Result<()> {
        let from = table.required("from");
        let to = table.required("to");
        let text = &table.text[self.range.clone()];
        table.layout.each_row(text, self.line, |cells| {
            visit(cells[from].name(), cells[to].name())
        })
    }

    /// Gives up at a long name or a fault, which [`Self::links`] then meets in its turn.
    fn gather_short_names(&mut self, table: &Table) {
        let mut rows = Vec::with_capacity(self.range.len() / 12);
        let gathered = self.each_row(table, |from, to| {
            let (from, to) = ShortName::new(from)
                .zip(ShortName::new(to))
                .ok_or_else(|| Error::invalid("a long name", ""))?;
            rows.push([from, to]);
            Ok(())
        });
        self.short_names = gathered.ok().map(|()| rows);
    }

    /// The links, and whether a row asks for the complete graph.
    fn links(mut self, table: &Table, entities: &Names) -> Result<(Vec<(u32, u32)>, bool)> {
        let mut links = Vec::with_capacity(self.range.len() / 12);
        let mut all = false;
        if let Some(rows) = self.short_names.take() {
            links.extend(
                rows.iter().map_while(|[from, to]| {
                    entities.find_short(*from).zip(entities.find_short(*to))
                }),
            );
            if links.len() == rows.len() {
                return Ok((links, false));
            }
            links.clear();
        }
        let wildcard = entities.find(EVERYONE).is_none();
        self.each_row(table, |from, to| {
            if wildcard && from == EVERYONE && to == EVERYONE {
                all = true;
            } else {
                links.push((
                    entities.require("entity", from)? as u32,
                    entities.require("entity", to)? as u32,
                ));
            }
            Ok(())
        })?;
        Ok((links, all))
    }
}

impl LinkTable {
    pub fn open(path: &Path, options: &ReadOptions, notes: &mut Vec<String>) -> Result<Self> {
        let table = Table::open(path, (&FIELDS, 2), options, notes)?;
        let rows = text::count_lines(table.text.as_bytes()).min(table.text.len() / 4);
        memory::require(rows * BYTES_A_LINK, "reading the links")
            .map_err(|error| error.in_file(path))?;
        let mut parts = divide(&table);
        parts
            .par_iter_mut()
            .for_each(|part| part.gather_short_names(&table));
        Ok(Self { table, parts })
    }

    pub fn fill(self, draft: &mut Draft) -> Result<()> {
        let Self { table, parts } = self;
        // Collected in order, so that the first error in the file is the one reported.
        let parts: Vec<_> = parts
            .into_par_iter()
            .map(|part| part.links(&table, &draft.entities))
            .collect();
        draft
            .links
            .reserve(parts.iter().flatten().map(|(links, _)| links.len()).sum());
        for part in parts {
            let (links, all) = part.map_err(|error| error.in_file(&table.path))?;
            draft.links.extend(links);
            draft.all_links |= all;
        }
        Ok(())
    }
}
