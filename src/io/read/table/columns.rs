//! What each column of a model's table means, and which columns look like mistakes.

use std::collections::{HashMap, HashSet};

use super::{Cell, Layout, Source};
use crate::error::{Error, ErrorKind, Result, distance, list, quote};
use crate::model::Names;

/// A column's place in the table, with the commodity that it names.
type NamedColumn = (usize, usize);

/// A field that a table may have.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Field {
    pub name: &'static str,
    /// Whether it may be followed by `.commodity`.
    pub by_commodity: bool,
    /// Whether it holds amounts, which then show the table's decimal mark.
    is_amount: bool,
    /// Whether a column with a name like it is refused.
    is_guarded: bool,
    is_group: bool,
}

impl Field {
    pub const fn text(name: &'static str) -> Self {
        Self {
            name,
            by_commodity: false,
            is_amount: false,
            is_guarded: true,
            is_group: false,
        }
    }

    pub const fn amount(name: &'static str) -> Self {
        Self {
            is_amount: true,
            ..Self::text(name)
        }
    }

    pub const fn amounts(name: &'static str) -> Self {
        Self {
            by_commodity: true,
            ..Self::amount(name)
        }
    }

    /// Amounts of a later version, whose near misses older tables may hold as columns of their own.
    pub const fn unguarded_amounts(name: &'static str) -> Self {
        Self {
            is_guarded: false,
            ..Self::amounts(name)
        }
    }

    /// A field that is always followed by `.part`. Its name alone is too common a word to guard.
    pub const fn group(name: &'static str) -> Self {
        Self {
            is_group: true,
            is_guarded: false,
            ..Self::amounts(name)
        }
    }

    /// A field whose name is too common a word to guard.
    pub const fn aside(name: &'static str) -> Self {
        Self {
            is_guarded: false,
            ..Self::text(name)
        }
    }
}

/// A header as a field's name: lower case, with `_` between words.
pub(crate) fn field_name(header: &str) -> String {
    let words = header.split(|c: char| c.is_whitespace() || c == '-');
    words
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("_")
        .to_lowercase()
}

/// The columns that hold fields, in the order of the table.
pub(crate) struct Columns(pub Vec<FieldColumn>);

#[derive(Clone)]
pub(crate) struct FieldColumn {
    pub position: usize,
    pub field: &'static str,
    pub commodity: Option<String>,
    pub is_amount: bool,
}

impl Columns {
    /// Other columns are listed in `notes`, and refused if they look like a misspelt field.
    pub fn find(
        layout: &Layout,
        fields: &[Field],
        source: &Source,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let mut columns = Vec::new();
        let mut others = Vec::new();
        let mut seen = HashSet::new();
        for (position, cell) in layout.header.iter().enumerate() {
            match recognise(cell, fields) {
                Some(key) if !seen.insert(key.clone()) => {
                    return Err(Error::repeated("column", &cell.text).on_line(layout.header_line));
                }
                Some((field, commodity)) => columns.push(FieldColumn {
                    position,
                    field,
                    commodity,
                    is_amount: fields.iter().any(|own| own.name == field && own.is_amount),
                }),
                // The index that pandas and R write.
                None if position == 0 && cell.text.is_empty()
                    || cell.text.starts_with("Unnamed: ") => {}
                None => others.push((position, &*cell.text)),
            }
        }

        let present: HashSet<_> = columns.iter().map(|column| column.field).collect();
        for (_, header) in &others {
            let meant = fields.iter().find(|field| {
                field.is_guarded && resembles(header, field, present.contains(field.name))
            });
            if let Some(field) = meant {
                let cause = format!(
                    "column {} looks like a misspelt `{}`",
                    quote(header),
                    field.name
                );
                let remedy = "correct it, or give it a name unlike any field to have it ignored";
                return Err(
                    Error::new(ErrorKind::Unknown, cause, remedy).on_line(layout.header_line)
                );
            }
        }

        if !others.is_empty() {
            let names = others.iter().map(|(position, header)| match *header {
                "" => format!("number {} (unnamed)", position + 1),
                header => quote(header),
            });
            notes.push(source.note(&format!("ignored columns: {}", list(names, 20))));
        }
        Ok(Self(columns))
    }

    pub fn position(&self, field: &str) -> Option<usize> {
        self.0
            .iter()
            .find(|column| column.field == field)
            .map(|column| column.position)
    }

    /// The columns that hold amounts.
    pub fn numeric(&self) -> Vec<usize> {
        self.0
            .iter()
            .filter(|column| column.is_amount)
            .map(|column| column.position)
            .collect()
    }

    /// The column that gives `field` for all commodities, and those that give it for one.
    pub fn shared_and_named(
        &self,
        field: &str,
        commodities: &Commodities,
    ) -> Result<(Option<usize>, Vec<NamedColumn>)> {
        let (shared, named): (Vec<_>, Vec<_>) = self
            .0
            .iter()
            .filter(|column| column.field == field)
            .cloned()
            .partition(|column| column.commodity.is_none());
        Ok((
            shared.first().map(|column| column.position),
            Self(named).by_commodity(field, commodities)?,
        ))
    }

    /// The position and commodity of each column of `field`. A bare `field` stands for the only
    /// commodity.
    pub fn by_commodity(
        &self,
        field: &str,
        commodities: &Commodities,
    ) -> Result<Vec<(usize, usize)>> {
        let mut seen = HashSet::new();
        let resolve = |column: &FieldColumn| {
            let commodity = match &column.commodity {
                Some(name) => commodities
                    .find(name)
                    .ok_or_else(|| Error::unknown("commodity", name, commodities.names.iter()))?,
                None if commodities.names.len() <= 1 => 0,
                None => {
                    let cause =
                        format!("column `{field}` names no commodity, and there are several");
                    let example = format!("{field}.{}", commodities.names.get(0));
                    return Err(Error::invalid(
                        cause,
                        format!("name it like {}", quote(&example)),
                    ));
                }
            };

            match seen.insert(commodity) {
                true => Ok((column.position, commodity)),
                false => Err(Error::repeated("column", field)),
            }
        };

        self.0
            .iter()
            .filter(|column| column.field == field)
            .map(resolve)
            .collect()
    }
}

/// How many fields a row names, if it names the first `required`.
pub(super) fn score(cells: &[Cell<'_>], fields: &[Field], required: usize) -> usize {
    let named: HashSet<_> = cells
        .iter()
        .filter_map(|cell| recognise(cell, fields))
        .collect();
    let has = |field: &Field| named.contains(&(field.name, None));
    if fields[..required].iter().all(has) {
        named.len()
    } else {
        0
    }
}

fn recognise(cell: &Cell<'_>, fields: &[Field]) -> Option<(&'static str, Option<String>)> {
    let (head, commodity) = match cell.text.split_once('.') {
        Some((head, commodity)) => (head, Some(commodity)),
        None => (&*cell.text, None),
    };
    let name = field_name(head);
    let field = fields.iter().find(|field| {
        field.name == name
            && if commodity.is_some() {
                field.by_commodity
            } else {
                !field.is_group
            }
    })?;
    // Only an exact, quoted header can name a commodity with spaces at its ends.
    let exact = cell.quoted && head == field.name;
    Some((
        field.name,
        commodity.map(|name| if exact { name } else { name.trim() }.into()),
    ))
}

fn resembles(header: &str, field: &Field, present: bool) -> bool {
    let name = field_name(header);
    let head = name.split('.').next().unwrap_or("");
    let slips = match field.name.len() {
        0..=4 if present => 0,
        0..=4 => 1,
        _ => 1 + usize::from(!present || field.name.len() > 6),
    };
    let near =
        distance(head, field.name) <= slips && head.chars().next() == field.name.chars().next();

    // `demand (MW)` and `demand_bread` were surely meant as demand.
    let wraps = head
        .split(|c: char| !c.is_alphabetic())
        .any(|word| word == field.name)
        || field.name.contains('_') && head.contains(field.name);
    near || slips > 0 && distance(head, field.name) == 1 && head != "height"
        || wraps && (!present || field.by_commodity && head.starts_with(field.name))
}

/// The commodities that the headers of a model's tables name.
#[derive(Default)]
pub(crate) struct Commodities {
    pub names: Names,
    /// The first commodity with each lower-case spelling.
    folded: HashMap<String, usize>,
}

impl Commodities {
    pub fn find(&self, name: &str) -> Option<usize> {
        self.names
            .find(name)
            .or_else(|| self.folded.get(&name.to_lowercase()).copied())
    }

    /// Adds those under `field`. Case tells two apart only when both appear under one field. A
    /// new name that is one slip from a known one is refused.
    pub fn collect(&mut self, columns: &Columns, field: &str) -> Result<()> {
        let known = self.names.len();
        let named = columns.0.iter().filter(|column| column.field == field);
        for name in named.filter_map(|column| column.commodity.as_deref()) {
            if self.find(name).is_some_and(|commodity| commodity < known) {
                continue;
            }

            let is_near = |other: &&str| name.len() > 3 && distance(name, other) <= 1;
            if let Some(near) = self.names.iter().take(known.min(100)).find(is_near) {
                let cause = format!(
                    "commodity {} looks like a misspelt {}",
                    quote(name),
                    quote(near)
                );
                let remedy =
                    "correct it, or declare it with an empty demand column in entities.csv";
                return Err(Error::new(ErrorKind::Unknown, cause, remedy));
            }
            let commodity = self.names.push("commodity", name)?;
            self.folded.entry(name.to_lowercase()).or_insert(commodity);
        }
        Ok(())
    }
}
