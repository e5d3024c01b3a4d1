//! The model as CSV tables, without loss.

use std::borrow::Cow;
use std::io::Write;
use std::path::Path;

use super::fields::{
    AMOUNT_FIELDS, LinkForm, SINGLE_FIELDS, amount, links, names_commodities, owner,
};
use super::fields::{investments, mode_names, store_field};
use crate::error::Result;
use crate::io::read::table::guard_formula;
use crate::io::write::OutputFiles;
use crate::io::write::atomic::create_folder;
use crate::io::write::table::TableWriter;
use crate::model::StoreField;
use crate::model::{Model, TERM_NAMES, Term};
use crate::number::Rational;

/// Writes a model into `folder` as `entities.csv`, `links.csv` and `plans.csv`, and if it has
/// any, `schedules.csv` and `investments.csv`.
///
/// # Errors
/// If a file cannot be written.
pub fn write_tables(
    files: &mut OutputFiles,
    folder: impl AsRef<Path>,
    model: &Model,
) -> Result<()> {
    let folder = folder.as_ref();
    create_folder(folder)?;
    files.write(folder.join("entities.csv"), |out| {
        write_entities(out, model)
    })?;
    files.write(folder.join("links.csv"), |out| write_links(out, model))?;
    type WriteTable = fn(&mut dyn Write, &Model) -> Result<()>;
    let later: [(_, _, WriteTable); 2] = [
        (
            "schedules.csv",
            !model.schedules().is_empty(),
            write_schedules,
        ),
        (
            "investments.csv",
            !investments(model).is_empty(),
            write_investments,
        ),
    ];
    for (name, is_used, write) in later {
        if is_used || folder.join(name).exists() {
            files.write(folder.join(name), |out| write(out, model))?;
        }
    }

    // Written even when empty, so that an older model's plans cannot linger in the folder.
    files.write(folder.join("plans.csv"), |out| write_plans(out, model))
}

fn number(amount: Option<&Rational>) -> Cow<'static, str> {
    amount.map(Rational::to_typed).unwrap_or_default().into()
}

fn header(model: &Model, field: &'static str, commodity: Option<usize>) -> Cow<'static, str> {
    let named = commodity.filter(|_| names_commodities(model));
    named.map_or(field.into(), |commodity| {
        format!("{field}.{}", model.commodity_name(commodity)).into()
    })
}

fn write_entities(out: &mut dyn Write, model: &Model) -> Result<()> {
    let entities = || 0..model.entity_count();
    let by_commodity = AMOUNT_FIELDS
        .into_iter()
        .chain(["peak_price"])
        .flat_map(|field| {
            (0..model.commodity_count()).map(move |commodity| (field, Some(commodity)))
        });
    let cell = |entity: usize, (field, commodity): &(&str, Option<usize>)| {
        amount(model, field, entity, commodity.unwrap_or(0))
    };

    // Every demand column is written, because they declare the commodities and their order.
    let is_used = |column: &(&str, _)| {
        ["demand", "supply"].contains(&column.0)
            || entities().any(|entity| cell(entity, column).is_some())
    };
    let columns: Vec<_> = by_commodity
        .chain(SINGLE_FIELDS.map(|field| (field, None)))
        .filter(is_used)
        .collect();
    let stored = StoreField::ALL
        .into_iter()
        .flat_map(|field| (0..model.commodity_count()).map(move |commodity| (field, commodity)));
    let is_stored = |&(field, commodity): &(StoreField, usize)| {
        model.has_storage()
            && entities().any(|entity| store_field(model, entity, commodity, field).is_some())
    };
    let stored: Vec<_> = stored.filter(is_stored).collect();
    let has_owners = entities().any(|entity| owner(model, entity).is_some());
    let has_relays = model.stated_relays().any();

    let mut table = TableWriter::new(
        out,
        model
            .names()
            .chain(entities().filter_map(|entity| owner(model, entity))),
    );

    let headers = columns
        .iter()
        .map(|(field, commodity)| header(model, field, *commodity));
    let headers = headers.chain(stored.iter().map(|(field, commodity)| {
        format!("storage.{}", header(model, field.name(), Some(*commodity))).into()
    }));
    table.row(
        ["name".into()]
            .into_iter()
            .chain(headers)
            .chain(has_owners.then(|| "owner".into()))
            .chain(has_relays.then(|| "relay".into())),
    )?;

    for entity in entities() {
        let numbers = columns.iter().map(|column| number(cell(entity, column)));
        let numbers = numbers.chain(
            stored
                .iter()
                .map(|(field, commodity)| number(store_field(model, entity, *commodity, *field))),
        );
        let owner = has_owners.then(|| guard_formula(owner(model, entity).unwrap_or_default()));
        let relay = has_relays.then(|| model.relays(entity).to_string().into());
        table.row(
            [guard_formula(model.entity_name(entity))]
                .into_iter()
                .chain(numbers)
                .chain(owner)
                .chain(relay),
        )?;
    }
    Ok(table.finish()?)
}

fn write_links(out: &mut dyn Write, model: &Model) -> Result<()> {
    let cell = |term: &Term, commodity: Option<usize>| match term {
        Term::All(number) if commodity.is_none() => Some(number.clone()),
        Term::Each(numbers) => numbers
            .iter()
            .find(|(own, _)| Some(*own) == commodity)
            .map(|(_, number)| number.clone()),
        _ => None,
    };

    let list = model.network().list();
    let scopes = || {
        [None]
            .into_iter()
            .chain((0..model.commodity_count()).map(Some))
    };
    let is_used = |(term, commodity): &(usize, _)| {
        (0..list.ends.len())
            .any(|link| cell(&list.columns()[*term].term(link), *commodity).is_some())
    };
    let columns: Vec<_> = (0..TERM_NAMES.len())
        .flat_map(|term| scopes().map(move |commodity| (term, commodity)))
        .filter(is_used)
        .collect();

    let mut table = TableWriter::new(out, model.names());
    let headers = columns
        .iter()
        .map(|(term, commodity)| header(model, TERM_NAMES[*term], *commodity));
    let has_names = !list.names.is_empty();
    table.row(
        ["from".into(), "to".into()]
            .into_iter()
            .chain(headers)
            .chain(has_names.then(|| "name".into())),
    )?;
    for (ends, terms, name) in links(model, LinkForm::OneWay.or_sorted(model))? {
        let numbers = columns
            .iter()
            .map(|(term, commodity)| number(cell(&terms[*term], *commodity).as_ref()));
        let name = has_names.then(|| guard_formula(name.unwrap_or_default()));
        table.row(
            ends.map(guard_formula)
                .into_iter()
                .chain(numbers)
                .chain(name),
        )?;
    }
    Ok(table.finish()?)
}

fn write_plans(out: &mut dyn Write, model: &Model) -> Result<()> {
    let commodities = || 0..model.commodity_count();
    let mut table = TableWriter::new(out, model.names());
    table.row(
        ["entity", "plan", "cost"]
            .map(Cow::from)
            .into_iter()
            .chain(commodities().map(|commodity| header(model, "output", Some(commodity)))),
    )?;

    for entity in 0..model.entity_count() {
        for plan in model.plans(entity) {
            let output = commodities()
                .map(|commodity| number(Some(plan.rate(commodity)).filter(|rate| !rate.is_zero())));
            table.row(
                [
                    guard_formula(model.entity_name(entity)),
                    guard_formula(plan.name()),
                    number(Some(plan.cost())),
                ]
                .into_iter()
                .chain(output),
            )?;
        }
    }
    Ok(table.finish()?)
}

fn write_schedules(out: &mut dyn Write, model: &Model) -> Result<()> {
    let mut table = TableWriter::new(out, model.names());
    table.row(["schedule", "mode", "link"])?;
    for schedule in model.schedules() {
        for (links, mode) in schedule.modes().iter().zip(1_usize..) {
            for link in mode_names(model, links) {
                table.row([
                    guard_formula(schedule.name()),
                    mode.to_string().into(),
                    guard_formula(link),
                ])?;
            }
        }
    }
    Ok(table.finish()?)
}

fn write_investments(out: &mut dyn Write, model: &Model) -> Result<()> {
    let mut table = TableWriter::new(out, model.names());
    table.row(["name", "cost", "most", "whole", "adds", "amount"])?;
    for (investment, adds) in investments(model) {
        for (address, amount) in &adds {
            let [cost, most] = [Some(investment.cost()), investment.most()].map(number);
            table.row([
                guard_formula(investment.name()),
                cost,
                most,
                investment.is_whole().to_string().into(),
                guard_formula(address),
                number(Some(amount)),
            ])?;
        }
    }
    Ok(table.finish()?)
}
