//! A folder of CSV tables to a model.

use std::path::{Path, PathBuf};

use super::links::LinkTable;
use super::table::{Commodities, Field, Table, field};
use super::{ReadOptions, note, text};
use crate::error::{Error, ErrorKind, Result, distance, quote};
use crate::model::{Draft, Model};
use crate::number::Rational;

const ENTITY_FIELDS: [Field; 6] = [
    field("name", false),
    field("demand", true),
    field("supply", true),
    field("shortage_price", true),
    field("standalone_cost", false),
    field("weight", false),
];
const PLAN_FIELDS: [Field; 4] = [
    field("entity", false),
    field("plan", false),
    field("cost", false),
    field("output", true),
];

impl Table {
    pub fn of_entities(
        path: &Path,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        Self::open(path, (&ENTITY_FIELDS, 1), options, notes)
    }

    /// The commodities that a table of entities names.
    pub fn commodities(&self) -> Result<Commodities> {
        let mut commodities = Commodities::default();
        for field in ["demand", "supply"] {
            self.in_header(commodities.collect(&self.columns, field))?;
        }
        Ok(commodities)
    }

    /// Reads a table of entities. `enter` gives the entity that a row's name stands for.
    pub fn fill_entities(
        &self,
        commodities: &Commodities,
        draft: &mut Draft,
        mut enter: impl FnMut(&mut Draft, &str) -> Result<usize>,
    ) -> Result<()> {
        let layout = &self.layout;
        let columns = &self.columns;
        let demand = self.in_header(columns.by_commodity("demand", commodities))?;
        let supply = self.in_header(columns.by_commodity("supply", commodities))?;
        let prices: Vec<_> = columns
            .0
            .iter()
            .filter(|column| column.field == "shortage_price")
            .collect();
        let prices = match prices[..] {
            [one] if one.commodity.is_none() => (0..draft.commodities.len())
                .map(|each| (one.position, each))
                .collect(),
            _ => self.in_header(columns.by_commodity("shortage_price", commodities))?,
        };
        let name = self.required("name");
        let cost = columns.position("standalone_cost");
        let weight = columns.position("weight");
        let filled = layout.each_row_of(&self.text, |cells| {
            let entity = enter(draft, cells[name].name())?;
            let first = draft.pair(entity, 0);
            for (columns, rates) in [(&demand, &mut draft.demand), (&supply, &mut draft.supply)] {
                for (column, commodity) in columns {
                    if let Some(rate) = layout.amount(cells, *column)? {
                        rates[first + commodity] = rate;
                    }
                }
            }
            for (column, commodity) in &prices {
                if let Some(price) = layout.amount(cells, *column)? {
                    draft.terms(entity).shortage_price.insert(*commodity, price);
                }
            }
            let optional =
                |column: Option<usize>| column.map_or(Ok(None), |at| layout.amount(cells, at));
            if let Some(cost) = optional(cost)? {
                draft.terms(entity).standalone_cost = Some(cost);
            }
            optional(weight)?.map_or(Ok(()), |weight| draft.set_weight(entity, weight))
        });
        filled.map_err(|error| error.in_file(&self.path))
    }

    fn fill_plans(&self, commodities: &Commodities, draft: &mut Draft) -> Result<()> {
        let layout = &self.layout;
        let columns = &self.columns;
        let outputs = self.in_header(columns.by_commodity("output", commodities))?;
        let owner = self.required("entity");
        let name = columns.position("plan");
        let cost = columns.position("cost");
        let filled = layout.each_row_of(&self.text, |cells| {
            let entity = draft.entities.require("entity", cells[owner].name())?;
            let name = name
                .map(|column| cells[column].name())
                .filter(|name| !name.is_empty());
            let cost = cost.map_or(Ok(None), |column| layout.amount(cells, column))?;
            let mut output = Vec::new();
            for (column, commodity) in &outputs {
                output.extend(
                    layout
                        .amount(cells, *column)?
                        .map(|rate| (*commodity, rate)),
                );
            }
            draft.add_plan(entity, name, cost.unwrap_or_default(), output)
        });
        filled.map_err(|error| error.in_file(&self.path))
    }
}

/// The three tables of a folder, in any case. A file that looks like a misnamed one is an error.
pub(crate) fn locate(folder: &Path) -> Result<[Option<PathBuf>; 3]> {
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
    let find = |table: &str| {
        let exact = files.iter().find(|file| name(file) == table);
        let found = exact.or_else(|| {
            files
                .iter()
                .find(|file| name(file).eq_ignore_ascii_case(table))
        });
        let stem = table.trim_end_matches("csv");
        let resembles =
            |name: &String| distance(name, table) <= 2 || name.to_lowercase().starts_with(stem);
        match files.iter().map(name).find(resembles) {
            Some(near) if found.is_none() => {
                let cause = format!("{} looks like a misnamed `{table}`", quote(&near));
                Err(Error::new(
                    ErrorKind::Unknown,
                    cause,
                    "rename it, or move it out of the folder",
                ))
            }
            _ => Ok(found.cloned()),
        }
    };
    Ok([
        find("entities.csv")?,
        find("links.csv")?,
        find("plans.csv")?,
    ])
}

pub(crate) fn model(
    folder: &Path,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Model> {
    let [entities, links, plans] = locate(folder)?;
    let entities = entities.ok_or_else(|| {
        Error::invalid(
            "the folder has no entities.csv",
            "add one, or name a YAML or JSON file",
        )
    })?;
    let entities = Table::of_entities(&entities, options, notes)?;
    let plans = plans
        .map(|path| Table::open(&path, (&PLAN_FIELDS, 1), options, notes))
        .transpose()?;
    let mut commodities = entities.commodities()?;
    if let Some(plans) = &plans {
        plans.in_header(commodities.collect(&plans.columns, "output"))?;
    }
    let mut draft = Draft::new(commodities.names.clone())?;
    // Blank lines count too, so this is only a hint.
    let rows = text::count_lines(entities.text.as_bytes()).min(entities.text.len() / 8);
    draft.reserve(rows.min(crate::limits::PAIRS / draft.commodities.len()))?;
    let (filled, links) = rayon::join(
        || entities.fill_entities(&commodities, &mut draft, Draft::add_entity),
        || {
            links
                .map(|path| LinkTable::open(&path, options, notes))
                .transpose()
        },
    );
    filled?;
    if let Some(plans) = plans {
        plans.fill_plans(&commodities, &mut draft)?;
    }
    match links? {
        Some(links) => links.fill(&mut draft)?,
        None => notes.push(note(
            folder,
            "there is no links.csv, so each entity serves only itself",
        )),
    }
    refuse_total_row(&draft).map_err(|error| error.in_file(&entities.path))?;
    draft.finish()
}

/// A spreadsheet's closing sum would silently become one more entity.
fn refuse_total_row(draft: &Draft) -> Result<()> {
    let Some(last) = draft.entities.len().checked_sub(1).filter(|last| *last > 1) else {
        return Ok(());
    };
    let name = draft.entities.get(last);
    let is_sum = |rates: &[Rational]| {
        let (others, own) = rates.split_at(draft.pair(last, 0));
        own.iter().any(Rational::is_positive) && others.iter().sum::<Rational>() == own.iter().sum()
    };
    if ["total", "totals", "sum", "grand total"].contains(&name.to_lowercase().as_str())
        && (is_sum(&draft.demand) || is_sum(&draft.supply))
        && !draft
            .links
            .iter()
            .any(|(from, to)| *from as usize == last || *to as usize == last)
    {
        let cause = format!("the last row, {}, adds up the others", quote(name));
        return Err(Error::new(
            ErrorKind::Ambiguous,
            cause,
            "delete it, or rename it if it is an entity",
        ));
    }
    Ok(())
}
