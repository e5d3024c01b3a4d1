//! The table of links, the largest of a model, read in parts side by side.

use std::ops::Range;

use rayon::prelude::*;

use super::table::{Cell, Commodities, Field, Table, TableText};
use super::{ReadOptions, text};
use crate::error::{Error, ErrorKind, Result, Setting};
use crate::memory;
use crate::model::{Draft, LinkList, LinkRules, LinkTerms, ShortName, TERM_NAMES, Term};
use crate::number::Rational;

const FIELDS: [Field; 6] = [
    Field::text("from"),
    Field::text("to"),
    Field::amounts("capacity"),
    Field::amounts("efficiency"),
    Field::amounts("cost"),
    Field::aside("name"),
];
const ENDS: usize = 2;
/// For its two names, its pair in a part and in the draft, and its place in the model.
const BYTES_A_LINK: usize = 16 + 8 + 8 + 4;
/// A guess at the length of a row, to make room by.
const ROW_BYTES: usize = 16;

pub(super) struct LinkTable {
    table: Table,
    terms: Vec<TermColumns>,
    parts: Vec<LinkChunk>,
}

/// Where one term lies.
struct TermColumns {
    /// Its place among [`TERM_NAMES`].
    term: usize,
    shared: Option<usize>,
    named: Vec<(usize, usize)>,
}

/// Whole rows of the table's text.
struct LinkChunk {
    range: Range<usize>,
    line: usize,
    /// The rows' names and terms, if all names are short. They are gathered while the entities are
    /// still being read, and looked up in a loop tight enough for its cache misses to overlap.
    gathered: Option<(Vec<[ShortName; 2]>, LinkList)>,
}

fn divide(table: &Table) -> Vec<LinkChunk> {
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
        parts.push(LinkChunk {
            range: range.clone(),
            line,
            gathered: None,
        });
        start = range.end;
        line += text::count_lines(&bytes[range]);
    }

    parts.push(LinkChunk {
        range: start..bytes.len(),
        line,
        gathered: None,
    });
    parts
}

/// Format version 1 ignored columns of terms, so a fault in one may be in a column of other things.
fn with_way_out(error: Error) -> Error {
    match error.kind() {
        ErrorKind::Number | ErrorKind::Unknown => error.with_remedy(
            "correct it, or ignore every link term with {}",
            &[Setting::named("plain_links")],
        ),
        _ => error,
    }
}

impl TermColumns {
    #[inline]
    fn read(&self, table: &Table, cells: &[Cell<'_>]) -> Result<Term> {
        let amount = |column: usize| -> Result<Option<Rational>> {
            let is_unlimited = || self.term == 0 && super::says_infinity(&cells[column].text);
            table.layout.amount(cells, column).or_else(|error| {
                if is_unlimited() {
                    Ok(None)
                } else {
                    Err(with_way_out(error))
                }
            })
        };
        let shared = self.shared.map_or(Ok(None), amount)?;

        let mut named = Vec::new();
        for (column, commodity) in &self.named {
            named.extend(amount(*column)?.map(|number| (*commodity, number)));
        }
        match shared {
            _ if named.is_empty() => Ok(shared.into()),
            None => Ok(Term::Each(named)),
            Some(_) => Err(Error::invalid(
                format!(
                    "the {} is given for all commodities and for one",
                    TERM_NAMES[self.term]
                ),
                "keep one of the two",
            )),
        }
    }
}

impl LinkTable {
    pub fn new(
        text: TableText,
        commodities: &Commodities,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let fields = if options.plain_links {
            &FIELDS[..ENDS]
        } else {
            &FIELDS
        };

        let is_of_a_term = |error: &Error| {
            TERM_NAMES
                .iter()
                .any(|term| error.cause().ends_with(&format!("`{term}`")))
        };
        let table = Table::new(text, fields, ENDS, options, notes).map_err(|error| {
            if is_of_a_term(&error) {
                with_way_out(error)
            } else {
                error
            }
        })?;

        let mut terms = Vec::new();
        for (term, name) in TERM_NAMES.into_iter().enumerate() {
            let (shared, named) =
                table.in_header(table.columns.shared_and_named(name, commodities))?;
            terms.extend(
                (shared.is_some() || !named.is_empty()).then_some(TermColumns {
                    term,
                    shared,
                    named,
                }),
            );
        }
        let rows = text::count_lines(table.text.as_bytes()).min(table.text.len() / 4);
        let bytes = rows * (BYTES_A_LINK + 2 * size_of::<Rational>() * terms.len());
        memory::require(bytes, "reading the links").map_err(|error| table.source.blame(error))?;

        let mut parts = divide(&table);
        let links = Self {
            table,
            terms,
            parts: Vec::new(),
        };
        parts
            .par_iter_mut()
            .for_each(|part| part.gathered = links.gather(part));
        Ok(Self { parts, ..links })
    }

    #[inline]
    fn each_row(
        &self,
        part: &LinkChunk,
        mut visit: impl FnMut(&str, &str, &[Cell<'_>]) -> Result<()>,
    ) -> Result<()> {
        let from = self.table.required("from");
        let to = self.table.required("to");
        let text = &self.table.text[part.range.clone()];
        self.table.layout.each_row(text, part.line, |cells| {
            visit(cells[from].name(), cells[to].name(), cells)
        })
    }

    /// Gives up at a long name or a fault, which [`Self::links`] then meets in its turn.
    fn gather(&self, part: &LinkChunk) -> Option<(Vec<[ShortName; 2]>, LinkList)> {
        if self.table.columns.position("name").is_some()
            || self.terms.iter().any(|columns| !columns.named.is_empty())
        {
            return None;
        }

        let mut names = Vec::with_capacity(part.range.len() / ROW_BYTES);
        let mut list = LinkList::default();
        let gathered = self.each_row(part, |from, to, cells| {
            for columns in &self.terms {
                let terms = [&mut list.capacity, &mut list.efficiency, &mut list.cost];
                terms[columns.term].set(names.len(), columns.read(&self.table, cells)?);
            }
            let ends = ShortName::new(from).zip(ShortName::new(to));
            names.push(
                ends.ok_or_else(|| Error::invalid("a long name", ""))?
                    .into(),
            );
            Ok(())
        });
        gathered.ok().map(|()| (names, list))
    }

    fn links(&self, mut part: LinkChunk, rules: LinkRules<'_>) -> Result<LinkList> {
        if let Some((names, mut list)) = part.gathered.take() {
            let find = |name: &ShortName| rules.entities.find_short(*name);
            list.ends.reserve_exact(names.len());
            list.ends.extend(
                names
                    .iter()
                    .map_while(|[from, to]| find(from).zip(find(to))),
            );

            let needs_checks = list.has_terms()
                && list
                    .ends
                    .iter()
                    .enumerate()
                    .any(|(link, (from, to))| from == to || list.gains(link));
            if list.ends.len() == names.len() && !needs_checks {
                return Ok(list);
            }
        }

        let mut list = LinkList::default();
        let name = self.table.columns.position("name");
        self.each_row(&part, |from, to, cells| {
            let ends = rules.ends(from, to)?;
            if self.terms.is_empty() && name.is_none() {
                list.push_plain(ends.0, ends.1);
                return Ok(());
            }
            let mut terms = LinkTerms::default();
            for columns in &self.terms {
                terms[columns.term] = columns.read(&self.table, cells)?;
            }
            list.push(ends.0, ends.1, rules.checked(ends, terms)?);
            list.name_last(name.map_or("", |column| cells[column].name()));
            Ok(())
        })?;
        Ok(list)
    }

    pub fn fill(mut self, draft: &mut Draft) -> Result<()> {
        let rules = draft.link_rules();
        // Collected in order, so that the first error in the file is the one reported.
        let lists: Vec<_> = std::mem::take(&mut self.parts)
            .into_par_iter()
            .map(|part| self.links(part, rules))
            .collect();
        let lists = lists
            .into_iter()
            .collect::<Result<Vec<_>>>()
            .map_err(|error| self.table.source.blame(error))?;
        drop(self);

        let count = lists.iter().map(|list| list.ends.len()).sum();
        draft.links.ends.reserve_exact(count);
        if lists.iter().any(|list| !list.capacity.is_empty()) {
            draft.links.capacity.reserve(count);
        }
        for list in lists {
            draft.links.append(list);
        }
        Ok(())
    }
}
