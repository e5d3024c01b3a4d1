//! A sheet of a workbook as delimited text, so that one reader serves every table.
//!
//! | module | job |
//! | --- | --- |
//! | `xlsx`, `xls`, `ods` | A file's sheets, with their merged cells and hidden rows |
//! | `sheet` | A sheet's cells as text |

mod ods;
mod sheet;
mod xls;
mod xlsx;

use std::io::{Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::text::check_size;
use crate::error::{Error, ErrorKind, Result, Setting, list, quote, shorten};
use crate::{limits, memory};
pub(crate) use sheet::Flaw;
use sheet::{Sheet, Written};

/// About how many times its unpacked size a workbook takes to read.
const GROWTH: usize = 4;

type Bytes = Cursor<Arc<[u8]>>;
type Archive = zip::ZipArchive<Bytes>;

/// A sheet that holds cells, and not a chart.
struct Tab {
    name: String,
    is_hidden: bool,
}

/// The reader of one file format.
trait Format {
    fn tabs(&self) -> Vec<Tab>;
    fn sheet(&mut self, name: &str) -> Result<Sheet>;
}

pub(super) struct Workbook {
    format: Box<dyn Format + Send>,
    tabs: Vec<Tab>,
}

fn unreadable(cause: impl ToString) -> Error {
    let cause = format!(
        "the workbook cannot be read: {}",
        shorten(&cause.to_string(), 120)
    );
    Error::syntax(
        cause,
        "save it again as .xlsx, .xls or .ods, with no password",
    )
}

/// calamine can panic on a damaged file.
fn guarded<T>(read: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(|_| Err(unreadable("it is damaged")))
}

/// Unpacks every part once, since the sizes that an archive states may be false.
fn checked_archive(bytes: Bytes) -> Result<Archive> {
    const WHAT: &str = "the unpacked workbook";

    let mut archive = Archive::new(bytes).map_err(unreadable)?;
    let mut unpacked = 0;
    for at in 0..archive.len() {
        let part = archive.by_index(at).map_err(unreadable)?;
        check_size(part.size().saturating_add(unpacked), WHAT)?;
        let mut part = part.take(limits::FILE_BYTES + 1 - unpacked);
        unpacked += std::io::copy(&mut part, &mut std::io::sink()).map_err(unreadable)?;
        check_size(unpacked, WHAT)?;
    }
    memory::require(unpacked as usize * GROWTH, "reading the workbook")?;
    Ok(archive)
}

/// The text of one part of an archive, if it has that part.
fn part(archive: &mut Archive, name: &str) -> Option<String> {
    let mut text = String::new();
    archive.by_name(name).ok()?.read_to_string(&mut text).ok()?;
    Some(text)
}

fn open_format(bytes: Bytes) -> Result<Box<dyn Format + Send>> {
    if !bytes.get_ref().starts_with(b"PK") {
        return Ok(Box::new(xls::XlsBook::open(bytes)?));
    }

    let mut archive = checked_archive(bytes.clone())?;
    match part(&mut archive, "content.xml") {
        Some(content) => Ok(Box::new(ods::OdsBook::open(&content)?)),
        None => Ok(Box::new(xlsx::XlsxBook::open(bytes, archive)?)),
    }
}

impl Workbook {
    pub fn open(bytes: Vec<u8>) -> Result<Self> {
        let format = guarded(|| open_format(Cursor::new(bytes.into())))?;
        Ok(Self {
            tabs: format.tabs(),
            format,
        })
    }

    pub fn names(&self) -> Vec<String> {
        self.tabs.iter().map(|tab| tab.name.clone()).collect()
    }

    /// The sheet with this name, in any case.
    pub fn find(&self, wanted: &str) -> Option<String> {
        let names = self.names();
        let exact = names.iter().find(|name| *name == wanted);
        exact
            .or_else(|| {
                names
                    .iter()
                    .find(|name| name.trim().to_lowercase() == wanted.to_lowercase())
            })
            .cloned()
    }

    /// The sheet of a single table: the one `asked` for, one named after its `role`, or the only one.
    pub fn choose(&mut self, asked: Option<&str>, role: &str) -> Result<String> {
        if let Some(asked) = asked {
            return self.find(asked).ok_or_else(|| {
                Error::unknown("sheet", asked, self.names().iter().map(String::as_str))
            });
        }
        if let Some(name) = self.find(role) {
            return Ok(name);
        }

        let mut names: Vec<_> = self
            .tabs
            .iter()
            .filter(|tab| !tab.is_hidden)
            .map(|tab| tab.name.clone())
            .collect();
        if self.tabs.len() > 1 {
            names.retain(|name| !self.sheet(name).is_ok_and(|sheet| sheet.cells.is_empty()));
        }

        let cause = match &names[..] {
            [only] => return Ok(only.clone()),
            [] if self.tabs.iter().any(|tab| tab.is_hidden) => format!(
                "only the hidden sheets {} can hold a table",
                self.hidden_names()
            ),
            [] => {
                return Err(Error::invalid(
                    "the workbook is empty",
                    "put the table in a sheet",
                ));
            }
            _ => format!(
                "the workbook has the sheets {}",
                list(names.iter().map(|name| quote(name)), 8)
            ),
        };
        Err(Error::needing(
            ErrorKind::Ambiguous,
            cause,
            "choose one with {}",
            &[Setting::named("sheet")],
        ))
    }

    fn hidden_names(&self) -> String {
        let hidden: Vec<_> = self
            .tabs
            .iter()
            .filter(|tab| tab.is_hidden)
            .map(|tab| quote(&tab.name))
            .collect();
        list(hidden.into_iter(), 8)
    }

    fn sheet(&mut self, name: &str) -> Result<Sheet> {
        guarded(|| self.format.sheet(name))
    }

    pub fn text(&mut self, name: &str) -> Result<Written> {
        let mut written = self
            .sheet(name)
            .and_then(Sheet::write)
            .map_err(|error| error.in_sheet(name))?;

        if self
            .tabs
            .iter()
            .any(|tab| tab.is_hidden && tab.name == name)
        {
            written
                .remarks
                .push("it is hidden, and was read all the same".into());
        } else if self.tabs.iter().any(|tab| tab.is_hidden) {
            written.remarks.push(format!(
                "the workbook also has hidden sheets: {}",
                self.hidden_names()
            ));
        }
        Ok(written)
    }
}
