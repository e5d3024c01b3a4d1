//! Excel's `.xlsx`. calamine reads the cells, but does not say which rows are hidden, so the
//! sheet's own XML is searched for those and for merged cells.

use calamine::{Reader, Xlsx};

use super::sheet::{self, CellValue, Place, Sheet};
use super::{Archive, Bytes, Format, Tab, part, unreadable};
use crate::error::Result;
use crate::io::read::xml::{self, Element, Visitor};

pub(super) struct XlsxBook {
    cells: Xlsx<Bytes>,
    archive: Archive,
    settings: String,
}

/// Calls a function on each element of a document.
struct Elements<F>(F);

impl<F: FnMut(&Element<'_>) -> Result<()>> Visitor for Elements<F> {
    type Open = ();

    fn start(&mut self, element: &Element<'_>, _: &[()]) -> Result<()> {
        self.0(element)
    }

    fn end(&mut self, (): (), _: &str) -> Result<()> {
        Ok(())
    }
}

/// The attribute `wanted` of the element whose attribute `key` has this value.
fn look_up(text: &str, (key, value): (&str, &str), wanted: &str) -> Option<String> {
    let mut found = None;
    let visit = |element: &Element<'_>| {
        if element.get(key)?.is_some_and(|own| own == value) {
            found = found.take().or(element.get(wanted)?.map(String::from));
        }
        Ok(())
    };
    xml::walk(text, &mut Elements(visit)).ok()?;
    found
}

/// Reads an address such as `AB12`.
fn place(address: &str) -> Option<Place> {
    let (letters, digits) =
        address.split_at(address.find(|character: char| character.is_ascii_digit())?);
    let column = letters.bytes().try_fold(0_u32, |column, letter| {
        column
            .checked_mul(26)?
            .checked_add(letter.checked_sub(b'@')?.into())
    })?;
    Some((
        digits.parse::<u32>().ok()?.checked_sub(1)?,
        column.checked_sub(1)?,
    ))
}

fn read_marks(text: &str, sheet: &mut Sheet) -> Result<()> {
    let visit = |element: &Element<'_>| {
        let is_hidden = || {
            Ok::<_, crate::Error>(
                element
                    .get("hidden")?
                    .is_some_and(|flag| flag == "1" || flag == "true"),
            )
        };
        let from_zero = |name: &str| element.get(name).ok()??.parse::<u32>().ok()?.checked_sub(1);
        match element.name() {
            "row" if is_hidden()? => sheet
                .hidden_rows
                .extend(from_zero("r").map(|row| row..=row)),
            "col" if is_hidden()? => sheet.hidden_columns.extend(
                from_zero("min")
                    .zip(from_zero("max"))
                    .map(|(first, last)| first..=last),
            ),
            "mergeCell" => {
                let block = element.require("ref")?;
                sheet.merged.extend(
                    block
                        .split_once(':')
                        .and_then(|(first, last)| place(first).zip(place(last))),
                );
            }
            _ => {}
        }
        Ok(())
    };

    // Most sheets have none, and need no second parse.
    if ["mergeCell", "hidden=\"1", "hidden=\"t"]
        .iter()
        .any(|mark| text.contains(mark))
    {
        xml::walk(text, &mut Elements(visit))?;
    }
    Ok(())
}

impl XlsxBook {
    pub fn open(bytes: Bytes, mut archive: Archive) -> Result<Self> {
        let settings = part(&mut archive, "xl/workbook.xml").unwrap_or_default();
        Ok(Self {
            cells: Xlsx::new(bytes).map_err(unreadable)?,
            archive,
            settings,
        })
    }

    fn source_of(&mut self, name: &str) -> Option<String> {
        let id = look_up(&self.settings, ("name", name), "r:id")?;
        let target = look_up(
            &part(&mut self.archive, "xl/_rels/workbook.xml.rels")?,
            ("Id", &id),
            "Target",
        )?;
        let path = target
            .strip_prefix('/')
            .map_or_else(|| format!("xl/{target}"), String::from);
        part(&mut self.archive, &path)
    }
}

impl Format for XlsxBook {
    fn tabs(&self) -> Vec<Tab> {
        sheet::tabs(self.cells.sheets_metadata())
    }

    fn sheet(&mut self, name: &str) -> Result<Sheet> {
        let mut sheet = Sheet::default();
        read_marks(&self.source_of(name).unwrap_or_default(), &mut sheet)?;

        let mut formulas = Vec::new();
        let mut reader = self
            .cells
            .worksheet_cells_reader(name)
            .map_err(unreadable)?;
        while let Some(cell) = reader
            .next_cell_with_formula_metadata()
            .map_err(unreadable)?
        {
            let value = CellValue::of(cell.value.into());
            if cell.formula.is_some() {
                formulas.push(sheet.cells.len());
            }
            sheet.cells.extend(
                value
                    .or(cell.formula.map(|_| CellValue::Uncalculated))
                    .map(|value| (cell.pos, value)),
            );
        }

        // A writer that cannot calculate stores 0 for each formula, and asks to be calculated.
        if self.settings.contains("fullCalcOnLoad=\"1\"") {
            for at in formulas {
                let (_, value) = &mut sheet.cells[at];
                if *value == CellValue::Number(0.0) {
                    *value = CellValue::Uncalculated;
                }
            }
        }
        Ok(sheet)
    }
}
