//! Excel's `.xlsx`. calamine reads the cells, but does not say which rows are hidden, so the
//! sheet's own XML is searched for those and for merged cells.

use calamine::{Reader, Xlsx};

use super::sheet::{self, CellValue, Place, Sheet};
use super::{Archive, Bytes, Format, Tab, part, unreadable};
use crate::error::Result;
use crate::io::read::xml::{self, Element, Visitor};
use std::collections::HashSet;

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
            found = found
                .take()
                .or(element.get_local(wanted)?.map(String::from));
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

fn is_true(flag: &str) -> bool {
    flag == "1" || flag == "true"
}

fn block(text: &str) -> Option<(Place, Place)> {
    text.split_once(':')
        .and_then(|(first, last)| place(first).zip(place(last)))
}

/// Whether the stored values of formulas may never have been worked out.
fn awaits_calculation(settings: &str, are_all_zero: bool) -> bool {
    let mut awaits = false;
    let visit = |element: &Element<'_>| {
        if element.name() == "calcPr" {
            let is = |name: &str, test: fn(&str) -> bool| {
                element
                    .get(name)
                    .is_ok_and(|value| value.is_some_and(|value| test(&value)))
            };
            awaits = is("fullCalcOnLoad", is_true)
                || is("calcMode", |mode| mode == "manual")
                    && (are_all_zero || is("calcOnSave", |flag| !is_true(flag)))
                || is("calcCompleted", |flag| !is_true(flag));
        }
        Ok(())
    };
    xml::walk(settings, &mut Elements(visit)).is_ok() && awaits
}

/// Returns the blocks of array formulas, of which only the first cell holds the formula.
fn read_marks(text: &str, sheet: &mut Sheet) -> Result<Vec<(Place, Place)>> {
    let mut arrays = Vec::new();
    let visit = |element: &Element<'_>| {
        let is_hidden =
            || Ok::<_, crate::Error>(element.get("hidden")?.is_some_and(|flag| is_true(&flag)));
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
            "mergeCell" => sheet.merged.extend(block(&element.require("ref")?)),
            "f" if element.get("t")?.is_some_and(|kind| kind == "array") => {
                arrays.extend(element.get("ref")?.and_then(|own| block(&own)))
            }
            _ => {}
        }
        Ok(())
    };

    // Most sheets have none, and need no second parse.
    if ["mergeCell", "hidden=\"1", "hidden=\"t", "hidden='", "array"]
        .iter()
        .any(|mark| text.contains(mark))
    {
        xml::walk(text, &mut Elements(visit))?;
    }
    Ok(arrays)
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
        let id = look_up(&self.settings, ("name", name), "id")?;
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
        let arrays = read_marks(&self.source_of(name).unwrap_or_default(), &mut sheet)?;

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
            let (row, column) = cell.pos;
            let is_in_array = arrays.iter().any(|((top, left), (bottom, right))| {
                (*top..=*bottom).contains(&row) && (*left..=*right).contains(&column)
            });
            let is_formula = cell.formula.is_some() || is_in_array;
            if is_formula {
                formulas.push(sheet.cells.len());
            }
            sheet.cells.extend(
                value
                    .or(is_formula.then_some(CellValue::Uncalculated))
                    .map(|value| (cell.pos, value)),
            );
        }

        // A writer that cannot calculate stores 0 for each formula, and asks to be calculated.
        let are_all_zero = formulas
            .iter()
            .all(|at| sheet.cells[*at].1 == CellValue::Number(0.0));
        let is_stale = awaits_calculation(&self.settings, are_all_zero);
        for at in formulas {
            match &mut sheet.cells[at].1 {
                value if is_stale && *value == CellValue::Number(0.0) => {
                    *value = CellValue::Uncalculated
                }
                value => value.as_shown(),
            }
        }
        // A writer may leave out the other cells of an array.
        let filled: HashSet<_> = sheet
            .cells
            .iter()
            .map(|(place, _)| *place)
            .filter(|_| !arrays.is_empty())
            .collect();
        let last = filled.iter().fold((0, 0), |last, place| {
            (last.0.max(place.0), last.1.max(place.1))
        });
        for ((top, left), (bottom, right)) in arrays.into_iter().filter(|_| is_stale) {
            let (rows, columns) = (top..=bottom.min(last.0), left..=right.min(last.1));
            crate::memory::require(
                rows.clone()
                    .count()
                    .saturating_mul(columns.clone().count() * size_of::<(Place, CellValue)>()),
                "the array formulas",
            )?;
            let places = rows.flat_map(|row| columns.clone().map(move |column| (row, column)));
            sheet.cells.extend(
                places
                    .filter(|place| !filled.contains(place))
                    .map(|place| (place, CellValue::Uncalculated)),
            );
        }
        Ok(sheet)
    }
}
