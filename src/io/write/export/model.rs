//! The model itself, as YAML, JSON or CSV tables, without loss.

use std::borrow::Cow;
use std::io::Write;
use std::path::Path;

use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::error::{Error, Result};
use crate::io::OutputFiles;
use crate::io::read::links::EVERYONE;
use crate::io::read::structured::VERSION;
use crate::io::read::table::guard_formula;
use crate::io::write::table::TableWriter;
use crate::model::{DEFAULT_COMMODITY, Links, Model, Plan};
use crate::number::Rational;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Syntax {
    Yaml,
    Json,
}

#[derive(Clone, Copy)]
pub(super) struct Document<'m>(pub &'m Model, pub Syntax);

/// Serialises a sequence without collecting it.
struct Each<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Each<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

/// A bare number where its text is exact, and otherwise a string such as `1/3`.
struct Number<'n>(&'n Rational, Syntax);

impl Serialize for Number<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let text = self.0.to_typed();
        let float = self.0.to_f64();
        match self.0.small() {
            Some((whole, 1)) => serializer.serialize_i64(whole),
            _ if self.1 == Syntax::Json && !text.contains('/') => {
                serde_json::value::RawValue::from_string(text)
                    .map_err(serde::ser::Error::custom)?
                    .serialize(serializer)
            }
            // Up to 15 digits, a float prints as the decimal that it was made from.
            _ if format!("{float:.14e}").parse().as_ref() == Ok(self.0) && float.is_normal() => {
                serializer.serialize_f64(float)
            }
            _ => serializer.serialize_str(&text),
        }
    }
}

struct Amounts<'m>(Document<'m>, Vec<(usize, &'m Rational)>);

impl Serialize for Amounts<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Document(model, syntax) = self.0;
        match self.1[..] {
            [(_, amount)] if model.commodity_count() == 1 => {
                Number(amount, syntax).serialize(serializer)
            }
            _ => serializer.collect_map(self.1.iter().map(|(commodity, amount)| {
                (model.commodity_name(*commodity), Number(amount, syntax))
            })),
        }
    }
}

struct PlanFields<'m>(Document<'m>, &'m Plan);

impl Serialize for PlanFields<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("name", self.1.name())?;
        map.serialize_entry("output", &Amounts(self.0, self.1.output().collect()))?;
        map.serialize_entry("cost", &Number(self.1.cost(), self.0.1))?;
        map.end()
    }
}

struct EntityFields<'m>(Document<'m>, usize);

impl Serialize for EntityFields<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(document @ Document(model, syntax), entity) = *self;
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("name", model.entity_name(entity))?;
        for field in AMOUNT_FIELDS {
            let amounts = (0..model.commodity_count()).filter_map(|commodity| {
                Some((commodity, amount(model, field, entity, commodity)?))
            });
            let amounts = Amounts(document, amounts.collect());
            if !amounts.1.is_empty() {
                map.serialize_entry(field, &amounts)?;
            }
        }
        if !model.plans(entity).is_empty() {
            map.serialize_entry(
                "plans",
                &Each(
                    model
                        .plans(entity)
                        .iter()
                        .map(|plan| PlanFields(document, plan)),
                ),
            )?;
        }
        for field in SINGLE_FIELDS {
            amount(model, field, entity, 0).map_or(Ok(()), |amount| {
                map.serialize_entry(field, &Number(amount, syntax))
            })?;
        }
        map.end()
    }
}

const AMOUNT_FIELDS: [&str; 3] = ["demand", "supply", "shortage_price"];
const SINGLE_FIELDS: [&str; 2] = ["standalone_cost", "weight"];

/// A field's value, unless it is the default.
fn amount<'m>(
    model: &'m Model,
    field: &str,
    entity: usize,
    commodity: usize,
) -> Option<&'m Rational> {
    match field {
        "demand" => Some(model.demand(entity, commodity)).filter(|rate| !rate.is_zero()),
        "supply" => Some(model.supply(entity, commodity)).filter(|rate| !rate.is_zero()),
        "shortage_price" => model.shortage_price(entity, commodity),
        "standalone_cost" => model.given_standalone_cost(entity),
        _ => Some(model.weight(entity)).filter(|weight| **weight != Rational::ONE),
    }
}

fn names_commodities(model: &Model) -> bool {
    !model.commodity_names().iter().eq([DEFAULT_COMMODITY])
}

impl Serialize for Document<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let model = self.0;
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("version", &VERSION)?;
        if names_commodities(model) {
            map.serialize_entry("commodities", &Each(model.commodity_names().iter()))?;
        }
        map.serialize_entry(
            "entities",
            &Each((0..model.entity_count()).map(|entity| EntityFields(*self, entity))),
        )?;
        let names =
            |(from, to): (u32, u32)| [from, to].map(|entity| model.entity_name(entity as usize));
        match model.links() {
            Links::All => map.serialize_entry("links", "all")?,
            links => map.serialize_entry("links", &Each(links.listed().map(names)))?,
        }
        map.end()
    }
}

pub(super) fn write_yaml(out: &mut dyn Write, model: &Model) -> Result<()> {
    // The emitter takes these two for line ends and indents after them. JSON is YAML too, and escapes them.
    if model
        .names()
        .any(|name| name.contains(['\u{2028}', '\u{2029}']))
    {
        return crate::io::write::json::write_json(out, &Document(model, Syntax::Json));
    }
    // Through a buffer, because the serializer would hide the kind of an I/O error.
    let text =
        yaml_serde::to_string(&Document(model, Syntax::Yaml)).map_err(std::io::Error::other)?;
    Ok(out.write_all(text.as_bytes())?)
}

/// Writes a model into `folder` as `entities.csv`, `links.csv` and `plans.csv`.
///
/// # Errors
/// If a file cannot be written.
pub fn write_tables(
    files: &mut OutputFiles,
    folder: impl AsRef<Path>,
    model: &Model,
) -> Result<()> {
    let folder = folder.as_ref();
    std::fs::create_dir_all(folder).map_err(|error| Error::from(error).in_file(folder))?;
    let entities = 0..model.entity_count();
    let commodities = 0..model.commodity_count();
    let name = |entity: usize| guard_formula(model.entity_name(entity));
    let number =
        |amount: Option<&Rational>| Cow::from(amount.map(Rational::to_typed).unwrap_or_default());
    let header = |field: &'static str, commodity: usize| match names_commodities(model)
        && !SINGLE_FIELDS.contains(&field)
    {
        true => Cow::from(format!("{field}.{}", model.commodity_name(commodity))),
        false => Cow::from(field),
    };
    let by_commodity = AMOUNT_FIELDS
        .into_iter()
        .flat_map(|field| commodities.clone().map(move |commodity| (field, commodity)));
    // Every demand column is written, because they declare the commodities and their order.
    let is_used = |(field, commodity): &(&str, usize)| {
        ["demand", "supply"].contains(field)
            || entities
                .clone()
                .any(|entity| amount(model, field, entity, *commodity).is_some())
    };
    let columns: Vec<_> = by_commodity
        .chain(SINGLE_FIELDS.map(|field| (field, 0)))
        .filter(is_used)
        .collect();
    files.write(folder.join("entities.csv"), |out| {
        let mut table = TableWriter::new(out, model.names());
        table.row(
            ["name".into()].into_iter().chain(
                columns
                    .iter()
                    .map(|(field, commodity)| header(field, *commodity)),
            ),
        )?;
        for entity in entities.clone() {
            let cells = columns
                .iter()
                .map(|(field, commodity)| number(amount(model, field, entity, *commodity)));
            table.row([name(entity)].into_iter().chain(cells))?;
        }
        Ok(table.finish()?)
    })?;
    files.write(folder.join("links.csv"), |out| {
        let mut table = TableWriter::new(out, model.names());
        table.row(["from", "to"])?;
        if *model.links() == Links::All && model.find_entity(EVERYONE).is_none() {
            table.row([EVERYONE; 2])?;
        } else {
            for from in entities.clone() {
                model
                    .consumers(from)
                    .filter(|to| *to != from)
                    .try_for_each(|to| table.row([name(from), name(to)]))?;
            }
        }
        Ok(table.finish()?)
    })?;
    // Written even when empty, so that an older model's plans cannot linger in the folder.
    files.write(folder.join("plans.csv"), |out| {
        let mut table = TableWriter::new(out, model.names());
        table.row(
            ["entity", "plan", "cost"].map(Cow::from).into_iter().chain(
                commodities
                    .clone()
                    .map(|commodity| header("output", commodity)),
            ),
        )?;
        for (entity, plan) in entities
            .clone()
            .flat_map(|entity| model.plans(entity).iter().map(move |plan| (entity, plan)))
        {
            let output = commodities
                .clone()
                .map(|commodity| number(Some(plan.rate(commodity)).filter(|rate| !rate.is_zero())));
            table.row(
                [
                    name(entity),
                    guard_formula(plan.name()),
                    number(Some(plan.cost())),
                ]
                .into_iter()
                .chain(output),
            )?;
        }
        Ok(table.finish()?)
    })
}
