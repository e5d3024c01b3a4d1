//! The tables of a model, in a folder or a workbook.

use std::path::{Path, PathBuf};

use super::entities::refuse_summary_row;
use super::links::LinkTable;
use super::table::{Table, TableText};
use super::workbook::Workbook;
use super::{ReadOptions, assets, note, text};
use crate::error::{Error, ErrorKind, Result, distance, list, quote};
use crate::limits;
use crate::model::{Draft, Model};

pub(crate) const TABLES: [&str; 5] = ["entities", "links", "plans", "schedules", "investments"];
/// A folder or a workbook may hold other things with names like those of the later tables.
const GUARDED_TABLES: usize = 3;
const EXTENSIONS: [&str; 4] = ["csv", "xlsx", "xls", "ods"];
/// A name this few edits from a table's is taken for a slip.
const SLIPS: usize = 2;

fn misnamed(name: &str, table: &str, remedy: &str) -> Error {
    Error::new(
        ErrorKind::Unknown,
        format!("{} looks like a misnamed `{table}`", quote(name)),
        remedy,
    )
}

/// The tables of a folder, in any case. A file that looks like a misnamed one is an error.
pub(crate) fn locate(folder: &Path) -> Result<[Option<PathBuf>; 5]> {
    let mut files = std::fs::read_dir(folder)?
        .map(|entry| Ok(entry?.path()))
        .collect::<Result<Vec<_>>>()?;
    files.sort();

    let name = |file: &PathBuf| {
        file.file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    };
    let named = |wanted: &str| {
        let exact = files.iter().find(|file| name(file) == wanted);
        exact.or_else(|| {
            files
                .iter()
                .find(|file| name(file).eq_ignore_ascii_case(wanted))
        })
    };

    let [entities, links, plans, schedules, investments] = TABLES.map(|table| {
        if let Some(found) = EXTENSIONS
            .iter()
            .find_map(|extension| named(&format!("{table}.{extension}")))
        {
            return Ok(Some(found.clone()));
        }

        let usual = format!("{table}.csv");
        let resembles = |name: &String| {
            distance(name, &usual) <= SLIPS || name.to_lowercase().starts_with(&format!("{table}."))
        };
        match files
            .iter()
            .map(name)
            .find(resembles)
            .filter(|_| TABLES[..GUARDED_TABLES].contains(&table))
        {
            Some(near) => Err(misnamed(
                &near,
                &usual,
                "rename it, or move it out of the folder",
            )),
            None => Ok(None),
        }
    });
    Ok([entities?, links?, plans?, schedules?, investments?])
}

pub(super) fn from_folder(
    folder: &Path,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Model> {
    // Each file holds one table, so a sheet that was asked for is that of some other table.
    let options = &ReadOptions {
        sheet: None,
        ..options.clone()
    };

    if let Some(foreign) = super::import::foreign_folder(folder) {
        return Err(foreign);
    }
    let [entities, links, plans, schedules, investments] = locate(folder)?;
    let entities = entities.ok_or_else(|| {
        Error::invalid(
            "the folder has no entities.csv",
            "add one, or name a YAML or JSON file",
        )
    })?;
    if links.is_none() {
        notes.push(note(
            folder,
            "there is no links.csv, so each entity serves only itself",
        ));
    }

    let entities = TableText::read(&entities, "entities", options, notes)?;
    let [plans, schedules, investments] = [
        (plans, "plans"),
        (schedules, "schedules"),
        (investments, "investments"),
    ]
    .map(|(path, role)| {
        path.map(|path| TableText::read(&path, role, options, notes))
            .transpose()
    });
    let links = |notes: &mut Vec<String>| {
        links
            .map(|path| TableText::read(&path, "links", options, notes))
            .transpose()
    };
    from_tables(
        entities,
        links,
        [plans?, schedules?, investments?],
        options,
        notes,
    )
}

pub(super) fn from_workbook(
    bytes: Vec<u8>,
    path: &Path,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Model> {
    let mut book = Workbook::open(bytes)?;
    let sheets = TABLES.map(|table| book.find(table));
    let mut others = book.names();
    others.retain(|name| !sheets.iter().flatten().any(|sheet| sheet == name));

    for (table, _) in TABLES[..GUARDED_TABLES]
        .iter()
        .zip(&sheets)
        .filter(|(_, sheet)| sheet.is_none())
    {
        let resembles = |name: &&String| {
            distance(name, table) <= 1
                || name.to_lowercase().starts_with(&table[..4]) && distance(name, table) <= 4
        };
        if let Some(near) = others.iter().find(resembles) {
            return Err(misnamed(near, table, "rename the sheet"));
        }
    }

    let names = || list(others.iter().map(|name| quote(name)), 8);
    if sheets[0].is_none() {
        let remedy = "name the sheets of a model entities, links and plans";
        return Err(Error::invalid(
            format!("the workbook has no sheet `entities`, but has {}", names()),
            remedy,
        ));
    }

    notes.extend((!others.is_empty()).then(|| {
        note(
            path,
            &format!("sheets that are not part of the model: {}", names()),
        )
    }));
    notes.extend(sheets[1].is_none().then(|| {
        note(
            path,
            "there is no sheet `links`, so each entity serves only itself",
        )
    }));

    let [entities, links, plans, schedules, investments] = sheets.map(|sheet| {
        sheet
            .map(|sheet| TableText::of_sheet(&mut book, path, sheet, notes))
            .transpose()
    });
    let is_filled = |table: &TableText| !table.text.trim().is_empty();
    let entities = entities?.expect("the sheet was found above");
    from_tables(
        entities,
        |_| Ok(links?.filter(is_filled)),
        [plans?, schedules?, investments?].map(|table| table.filter(is_filled)),
        options,
        notes,
    )
}

/// The links are read beside the entities, since theirs is the largest table.
fn from_tables(
    entities: TableText,
    links: impl FnOnce(&mut Vec<String>) -> Result<Option<TableText>> + Send,
    [plans, schedules, investments]: [Option<TableText>; 3],
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Model> {
    /// Few rows are shorter than this.
    const ROW_BYTES: usize = 8;
    let mut entities = Table::of_entities(entities, options, notes)?;
    let mut plans = plans
        .map(|text| Table::of_plans(text, options, notes))
        .transpose()?;

    // A line with only a name is an entity if a link or a plan has that name, so the links cannot wait.
    let mut read_links = Some(links);
    let mut links = None;
    if entities.may_have_footnotes()
        && let Some(read) = read_links.take()
    {
        links = read(notes)?;
        let texts = [
            links.as_ref().map(|links| &links.text),
            plans.as_ref().map(|plans| &plans.text),
        ];
        entities.drop_footnotes(
            |name| texts.iter().flatten().any(|text| text.contains(name)),
            notes,
        );
    }
    if let Some(plans) = &mut plans {
        plans.drop_footnotes(|name| entities.text.contains(name), notes);
    }

    let mut commodities = entities.commodities()?;
    if let Some(plans) = &plans {
        plans.in_header(commodities.collect(&plans.columns, "output"))?;
    }

    let mut draft = Draft::new(commodities.names.clone())?;
    // Blank lines count too, so this is only a hint.
    let rows = text::count_lines(entities.text.as_bytes()).min(entities.text.len() / ROW_BYTES);
    draft.reserve(rows.min(limits::PAIRS / draft.commodities.len()))?;

    let (filled, links) = rayon::join(
        || entities.fill_entities(&commodities, &mut draft, Draft::add_entity),
        || {
            read_links
                .map_or(Ok(links), |read| read(notes))?
                .map(|text| LinkTable::new(text, &commodities, options, notes))
                .transpose()
        },
    );
    filled?;
    if let Some(plans) = plans {
        plans.fill_plans(&commodities, &mut draft)?;
    }
    if let Some(links) = links? {
        links.fill(&mut draft)?;
    }

    refuse_summary_row(&draft).map_err(|error| entities.source.blame(error))?;
    if let Some(text) = schedules.filter(|_| !options.plain_links) {
        assets::fill_schedules(text, &mut draft, options, notes)?;
    }

    let model = draft.finish()?.read_from_tables();
    match investments.filter(|_| !options.plain_links) {
        Some(text) => assets::with_investments(text, &model, options, notes),
        None => Ok(model),
    }
}
