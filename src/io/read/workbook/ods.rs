//! OpenDocument's `.ods`, read from its XML. calamine lays out every cell up to the last in use,
//! which takes gigabytes for one distant cell, and reports neither merged nor hidden ones.

use std::collections::HashSet;

use jiff::SignedDuration;

use super::sheet::{CellValue, Sheet};
use super::{Format, Tab, unreadable};
use crate::error::Result;
use crate::io::read::xml::{self, Element, Visitor};
use crate::{limits, memory};

const BYTES_A_CELL: usize = 64;

#[derive(Default)]
pub(super) struct OdsBook {
    sheets: Vec<(String, bool, Sheet)>,
    hidden_styles: HashSet<String>,
    /// The next row and column.
    row: u32,
    column: u32,
    /// What the open cell shows, if it has a paragraph.
    shown: Option<String>,
}

pub(super) enum OdsElement {
    Style(String),
    /// With how often it repeats, and where its cells start.
    Row(u32, usize),
    Cell {
        repeats: u32,
        value: Option<CellValue>,
        is_error: bool,
        is_formula: bool,
    },
    Paragraph,
    Other,
}

fn count(element: &Element<'_>, attribute: &str) -> Result<u32> {
    let stated = element.get_local(attribute)?;
    stated.map_or(Ok(1), |text| {
        text.parse::<u32>()
            .map(|count| count.max(1))
            .map_err(unreadable)
    })
}

/// Such as `#DIV/0!`, `#N/A` or `Err:502`. A column that is too narrow shows only `###`.
fn is_error_text(shown: &str) -> bool {
    shown.starts_with("Err:")
        || shown.strip_prefix('#').is_some_and(|rest| {
            rest.starts_with(|first: char| first.is_uppercase() || first == '¡' || first == '¿')
        })
}

fn is_hidden(element: &Element<'_>) -> Result<bool> {
    Ok(element
        .get_local("visibility")?
        .is_some_and(|state| state != "visible"))
}

fn typed_value(element: &Element<'_>) -> Result<Option<CellValue>> {
    if let Some(number) = element.get_local("value")? {
        return Ok(Some(CellValue::Number(number.parse().map_err(unreadable)?)));
    }
    if let Some(date) = element.get_local("date-value")? {
        return Ok(Some(CellValue::of_iso(&date)));
    }
    if let Some(time) = element.get_local("time-value")? {
        return Ok(time
            .parse()
            .ok()
            .map(|time: SignedDuration| CellValue::of_seconds(time.as_secs_f64())));
    }
    let text = element
        .get_local("boolean-value")?
        .or(element.get_local("string-value")?);
    Ok(text.map(|text| CellValue::Text(text.into())))
}

impl OdsBook {
    pub fn open(content: &str) -> Result<Self> {
        let mut book = Self::default();
        xml::walk(content, &mut book)?;
        Ok(book)
    }

    fn current(&mut self) -> Result<&mut Sheet> {
        let last = self
            .sheets
            .last_mut()
            .ok_or_else(|| unreadable("a row lies outside any sheet"))?;
        Ok(&mut last.2)
    }

    /// Checks that there is room for this many more cells.
    fn reserve(&mut self, more: usize) -> Result<()> {
        let cells = self.current()?.cells.len().saturating_add(more);
        crate::io::read::text::check_size(cells as u64 * 8, "the sheet")?;
        memory::require(more.saturating_mul(BYTES_A_CELL), "reading the workbook")
    }

    fn start_cell(&mut self, element: &Element<'_>) -> Result<OdsElement> {
        let (row, column) = (self.row, self.column);
        let [rows, columns] = [
            count(element, "number-rows-spanned")?,
            count(element, "number-columns-spanned")?,
        ];
        if rows > 1 || columns > 1 {
            let last = (
                row.saturating_add(rows - 1),
                column.saturating_add(columns.min(limits::COLUMNS as u32) - 1),
            );
            self.current()?.merged.push(((row, column), last));
        }

        self.shown = None;
        Ok(OdsElement::Cell {
            repeats: count(element, "number-columns-repeated")?,
            value: typed_value(element)?,
            is_error: element
                .get("calcext:value-type")?
                .is_some_and(|kind| kind == "error"),
            is_formula: element.get_local("formula")?.is_some(),
        })
    }
}

impl Visitor for OdsBook {
    type Open = OdsElement;

    fn start(&mut self, element: &Element<'_>, open: &[OdsElement]) -> Result<OdsElement> {
        match (element.name(), open.last()) {
            ("style", _) => {
                return Ok(OdsElement::Style(
                    element.get_local("name")?.unwrap_or_default().into(),
                ));
            }
            ("table-properties", Some(OdsElement::Style(name)))
                if element
                    .get_local("display")?
                    .is_some_and(|shown| shown == "false") =>
            {
                self.hidden_styles.insert(name.clone());
            }
            ("table", _) => {
                let is_hidden = element
                    .get_local("style-name")?
                    .is_some_and(|style| self.hidden_styles.contains(&*style));
                self.sheets.push((
                    element
                        .get_local("name")?
                        .ok_or_else(|| unreadable("a sheet has no name"))?
                        .into(),
                    is_hidden,
                    Sheet::default(),
                ));
                (self.row, self.column) = (0, 0);
            }
            ("table-column", _) => {
                let first = self.column;
                self.column = first.saturating_add(count(element, "number-columns-repeated")?);
                let columns = first..=self.column - 1;
                self.current()?
                    .hidden_columns
                    .extend(is_hidden(element)?.then_some(columns));
            }
            ("table-row", _) => {
                let repeats = count(element, "number-rows-repeated")?;
                let rows = self.row..=self.row.saturating_add(repeats - 1);
                self.column = 0;
                let sheet = self.current()?;
                sheet
                    .hidden_rows
                    .extend(is_hidden(element)?.then_some(rows));
                return Ok(OdsElement::Row(repeats, sheet.cells.len()));
            }
            ("table-cell" | "covered-table-cell", Some(OdsElement::Row(..))) => {
                return self.start_cell(element);
            }
            // A comment has paragraphs too, but not directly in the cell.
            ("p", Some(OdsElement::Cell { .. })) => return Ok(OdsElement::Paragraph),
            _ => {}
        }
        Ok(OdsElement::Other)
    }

    fn inline_text(&self, element: &Element<'_>) -> Option<&'static str> {
        match element.name() {
            "span" | "a" => Some(""),
            "s" | "tab" | "line-break" => Some(" "),
            _ => None,
        }
    }

    fn end(&mut self, element: OdsElement, text: &str) -> Result<()> {
        match element {
            OdsElement::Paragraph => match &mut self.shown {
                Some(shown) => shown.extend(["\n", text]),
                None => self.shown = Some(text.into()),
            },
            OdsElement::Cell {
                repeats,
                value,
                is_error,
                is_formula,
            } => {
                let value = match (value, self.shown.take()) {
                    (_, shown) if is_error => Some(CellValue::Error(shown.unwrap_or_default())),
                    // Excel stores 0 beside the error that it shows.
                    (Some(CellValue::Number(_)), Some(shown)) if is_error_text(&shown) => {
                        Some(CellValue::Error(shown))
                    }
                    (Some(mut number @ CellValue::Number(_)), _) if is_formula => {
                        number.as_shown();
                        Some(number)
                    }
                    (None, None) => is_formula.then_some(CellValue::Uncalculated),
                    (value, shown) => value.or(shown.map(CellValue::Text)),
                };

                let (row, first) = (self.row, self.column);
                self.column = first.saturating_add(repeats);
                if let Some(value) = value {
                    self.reserve(repeats as usize)?;
                    let columns = first..self.column;
                    self.current()?
                        .cells
                        .extend(columns.map(|column| ((row, column), value.clone())));
                }
            }
            OdsElement::Row(repeats, start) => {
                let first = self.row;
                self.row = first.saturating_add(repeats);

                let own = start..self.current()?.cells.len();
                if repeats > 1 && !own.is_empty() {
                    self.reserve(own.len().saturating_mul(repeats as usize))?;
                    for row in first.saturating_add(1)..self.row {
                        let cells = &mut self.current()?.cells;
                        for at in own.clone() {
                            let ((_, column), value) = cells[at].clone();
                            cells.push(((row, column), value));
                        }
                    }
                }
            }
            OdsElement::Style(_) | OdsElement::Other => {}
        }
        Ok(())
    }
}

impl Format for OdsBook {
    fn tabs(&self) -> Vec<Tab> {
        self.sheets
            .iter()
            .map(|(name, is_hidden, _)| Tab {
                name: name.clone(),
                is_hidden: *is_hidden,
            })
            .collect()
    }

    fn sheet(&mut self, name: &str) -> Result<Sheet> {
        let found = self.sheets.iter().find(|(own, ..)| own == name);
        Ok(found.map(|(.., sheet)| sheet.clone()).unwrap_or_default())
    }
}
