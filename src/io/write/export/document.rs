//! The model as YAML or JSON, without loss.

use std::io::{self, Write};

use serde::ser::{Error as _, Serialize, Serializer};

use super::fields::{
    AMOUNT_FIELDS, LinkForm, NamedLink, SINGLE_FIELDS, amount, links, names_commodities, owner,
};
use super::fields::{investments, mode_names, store_field};
use crate::error::{Result, is_unprintable};
use crate::io::write::json::write_plain_json;
use crate::model::{Investment, Schedule, StoreField};
use crate::model::{Links, Model, Plan, TERM_NAMES, Term};
use crate::number::Rational;

/// A YAML reader looks only this far for the colon after a key.
const LONGEST_KEY: usize = 1000;

enum DocumentNode<'m> {
    Text(&'m str),
    Number(Rational),
    Flag(bool),
    Map(Vec<(&'m str, DocumentNode<'m>)>),
    /// Numbers under keys that the model does not hold as text.
    Amounts(Vec<(String, Rational)>),
    List(Vec<DocumentNode<'m>>),
    /// A long list, made as it is written.
    Stream(std::cell::RefCell<Box<dyn Iterator<Item = DocumentNode<'m>> + 'm>>),
}

fn stream<'m>(items: impl Iterator<Item = DocumentNode<'m>> + 'm) -> DocumentNode<'m> {
    let mut items = items.peekable();
    if items.peek().is_some() {
        DocumentNode::Stream(std::cell::RefCell::new(Box::new(items)))
    } else {
        DocumentNode::List(Vec::new())
    }
}

fn borrowed(amounts: &[(String, Rational)]) -> DocumentNode<'_> {
    DocumentNode::Map(
        amounts
            .iter()
            .map(|(key, amount)| (key.as_str(), DocumentNode::Number(amount.clone())))
            .collect(),
    )
}

fn storage(model: &Model, entity: usize) -> Option<DocumentNode<'_>> {
    let field = |field: StoreField| {
        let amounts = (0..model.commodity_count()).filter_map(move |commodity| {
            Some((
                commodity,
                store_field(model, entity, commodity, field)?.clone(),
            ))
        });
        amounts
            .clone()
            .next()
            .map(|_| (field.name(), by_commodity(model, amounts)))
    };
    let fields: Vec<_> = StoreField::ALL.into_iter().filter_map(field).collect();
    (!fields.is_empty()).then_some(DocumentNode::Map(fields))
}

fn schedule<'m>(model: &'m Model, schedule: &'m Schedule) -> DocumentNode<'m> {
    let mode = |links: &Vec<usize>| {
        DocumentNode::List(
            mode_names(model, links)
                .into_iter()
                .map(DocumentNode::Text)
                .collect(),
        )
    };
    DocumentNode::Map(vec![
        ("name", DocumentNode::Text(schedule.name())),
        (
            "modes",
            DocumentNode::List(schedule.modes().iter().map(mode).collect()),
        ),
    ])
}

fn investment((investment, adds): (&Investment, Vec<(String, Rational)>)) -> DocumentNode<'_> {
    let mut fields = vec![
        ("name", DocumentNode::Text(investment.name())),
        ("cost", DocumentNode::Number(investment.cost().clone())),
    ];
    fields.extend(
        investment
            .most()
            .map(|most| ("most", DocumentNode::Number(most.clone()))),
    );
    fields.extend(
        investment
            .is_whole()
            .then_some(("whole", DocumentNode::Flag(true))),
    );
    fields.push(("adds", DocumentNode::Amounts(adds)));
    DocumentNode::Map(fields)
}

fn by_commodity<'m>(
    model: &'m Model,
    amounts: impl Iterator<Item = (usize, Rational)>,
) -> DocumentNode<'m> {
    let mut amounts: Vec<_> = amounts
        .map(|(commodity, amount)| {
            (
                model.commodity_name(commodity),
                DocumentNode::Number(amount),
            )
        })
        .collect();
    if model.commodity_count() == 1 && amounts.len() == 1 {
        amounts.remove(0).1
    } else {
        DocumentNode::Map(amounts)
    }
}

fn plan<'m>(model: &'m Model, plan: &'m Plan) -> DocumentNode<'m> {
    let output = by_commodity(
        model,
        plan.output()
            .map(|(commodity, rate)| (commodity, rate.clone())),
    );
    DocumentNode::Map(vec![
        ("name", DocumentNode::Text(plan.name())),
        ("output", output),
        ("cost", DocumentNode::Number(plan.cost().clone())),
    ])
}

fn entity(model: &Model, entity: usize) -> DocumentNode<'_> {
    let mut fields = vec![("name", DocumentNode::Text(model.entity_name(entity)))];
    for field in AMOUNT_FIELDS {
        let amounts = (0..model.commodity_count()).filter_map(|commodity| {
            Some((commodity, amount(model, field, entity, commodity)?.clone()))
        });
        fields.extend(
            amounts
                .clone()
                .next()
                .map(|_| (field, by_commodity(model, amounts))),
        );
    }

    if !model.plans(entity).is_empty() {
        fields.push((
            "plans",
            DocumentNode::List(
                model
                    .plans(entity)
                    .iter()
                    .map(|own| plan(model, own))
                    .collect(),
            ),
        ));
    }

    fields.extend(SINGLE_FIELDS.into_iter().filter_map(|field| {
        Some((
            field,
            DocumentNode::Number(amount(model, field, entity, 0)?.clone()),
        ))
    }));
    fields.extend(
        model
            .has_storage()
            .then(|| storage(model, entity))
            .flatten()
            .map(|store| ("storage", store)),
    );
    fields.extend(owner(model, entity).map(|owner| ("owner", DocumentNode::Text(owner))));
    fields.extend(
        (model.relays(entity) != model.stated_relays().by_default)
            .then(|| ("relay", DocumentNode::Flag(model.relays(entity)))),
    );
    DocumentNode::Map(fields)
}

fn link<'m>(model: &'m Model, ([from, to], terms, name): NamedLink<'m>) -> DocumentNode<'m> {
    let term = |(field, term)| match term {
        Term::Absent => None,
        Term::All(number) => Some((field, DocumentNode::Number(number))),
        Term::Each(numbers) => Some((field, by_commodity(model, numbers.into_iter()))),
    };
    let name = name.map(|name| ("name", DocumentNode::Text(name)));
    let terms: Vec<_> = TERM_NAMES
        .into_iter()
        .zip(terms)
        .filter_map(term)
        .chain(name)
        .collect();
    match terms.is_empty() {
        true => DocumentNode::List(vec![DocumentNode::Text(from), DocumentNode::Text(to)]),
        false => DocumentNode::Map(
            [
                ("from", DocumentNode::Text(from)),
                ("to", DocumentNode::Text(to)),
            ]
            .into_iter()
            .chain(terms)
            .collect(),
        ),
    }
}

fn document(model: &Model, listing: LinkForm) -> Result<DocumentNode<'_>> {
    let mut fields = vec![(
        "version",
        DocumentNode::Number(model.format_version().into()),
    )];
    if names_commodities(model) {
        fields.push((
            "commodities",
            DocumentNode::List(
                model
                    .commodity_names()
                    .iter()
                    .map(DocumentNode::Text)
                    .collect(),
            ),
        ));
    }

    fields.extend(
        model
            .stated_relays()
            .by_default
            .then_some(("relay", DocumentNode::Flag(true))),
    );
    fields.extend(
        (listing == LinkForm::AsWritten && model.network().is_undirected())
            .then_some(("undirected", DocumentNode::Flag(true))),
    );
    let peak_prices = (0..model.commodity_count()).filter_map(|commodity| {
        Some((
            commodity,
            amount(model, "peak_price", 0, commodity)?.clone(),
        ))
    });
    fields.extend(
        model
            .has_peak_price()
            .then(|| ("peak_price", by_commodity(model, peak_prices))),
    );
    fields.push((
        "entities",
        stream((0..model.entity_count()).map(|own| entity(model, own))),
    ));

    let list = model.network().list();
    let is_one_pool = *model.links() == Links::All
        && !list.has_terms()
        && list.names.is_empty()
        && (listing == LinkForm::Sorted || list.ends.len() == 1);
    fields.push((
        "links",
        if is_one_pool {
            DocumentNode::Text("all")
        } else {
            stream(links(model, listing)?.map(|own| link(model, own)))
        },
    ));
    let lists: [(_, Vec<_>); 2] = [
        (
            "schedules",
            model
                .schedules()
                .iter()
                .map(|own| schedule(model, own))
                .collect(),
        ),
        (
            "investments",
            investments(model).into_iter().map(investment).collect(),
        ),
    ];
    fields.extend(
        lists
            .into_iter()
            .filter(|(_, items)| !items.is_empty())
            .map(|(key, items)| (key, DocumentNode::List(items))),
    );
    Ok(DocumentNode::Map(fields))
}

impl Serialize for DocumentNode<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Text(text) => serializer.serialize_str(text),
            Self::Number(number) => match number.to_typed() {
                text if text.contains('/') => serializer.serialize_str(&text),
                text => serde_json::value::RawValue::from_string(text)
                    .map_err(S::Error::custom)?
                    .serialize(serializer),
            },
            Self::Flag(flag) => serializer.serialize_bool(*flag),
            Self::Map(fields) => {
                serializer.collect_map(fields.iter().map(|(key, value)| (key, value)))
            }
            Self::Amounts(amounts) => borrowed(amounts).serialize(serializer),
            Self::List(items) => serializer.collect_seq(items),
            Self::Stream(items) => serializer.collect_seq(&mut *items.borrow_mut()),
        }
    }
}

pub(super) fn write_as_json(out: &mut dyn Write, model: &Model, listing: LinkForm) -> Result<()> {
    write_plain_json(out, &document(model, listing)?)
}

pub(super) fn write_as_yaml(out: &mut dyn Write, model: &Model, listing: LinkForm) -> Result<()> {
    Ok(write_block(out, &document(model, listing)?, 0)?)
}

/// Bare if no reader of YAML 1.1 or 1.2 would take it for anything but this text.
fn scalar(text: &str) -> String {
    const RETYPED: [&str; 9] = ["y", "n", "yes", "no", "on", "off", "true", "false", "null"];
    let is_harmless = |character: char| character.is_alphanumeric() || "_-./ ".contains(character);
    let is_word = text.starts_with(char::is_alphabetic)
        && !text.ends_with(' ')
        && text.chars().all(is_harmless);
    if is_word && !RETYPED.iter().any(|word| text.eq_ignore_ascii_case(word)) {
        return text.into();
    }

    let needs_escape = |character: char| is_unprintable(character) || character == '\u{feff}';
    if !text.contains(needs_escape) {
        return format!("'{}'", text.replace('\'', "''"));
    }
    let escaped = text.chars().map(|character| match character {
        '"' | '\\' => format!("\\{character}"),
        _ if needs_escape(character) => format!("\\u{:04x}", u32::from(character)),
        _ => character.into(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

/// Bare if a reader that takes it for a float or an integer loses nothing.
fn number(number: &Rational) -> String {
    let text = number.to_typed();
    let survives = number.small().is_some_and(|(_, bottom)| bottom == 1)
        || Rational::from_shortest_decimal(number.to_f64()).as_ref() == Some(number);
    if text.contains('/') || survives && !text.contains('e') {
        text
    } else {
        format!("'{text}'")
    }
}

/// Writes from the cursor, which is at column `indent`, to the end of the node's last line.
fn write_block(out: &mut dyn Write, node: &DocumentNode<'_>, indent: usize) -> io::Result<()> {
    let margin = |at: usize| if at == 0 { 0 } else { indent };
    let mut write_item = |(at, item): (usize, &DocumentNode<'_>)| {
        write!(out, "{:1$}- ", "", margin(at))?;
        write_block(out, item, indent + 2)
    };

    match node {
        DocumentNode::Amounts(amounts) => write_block(out, &borrowed(amounts), indent),
        DocumentNode::Text(text) => writeln!(out, "{}", scalar(text)),
        DocumentNode::Number(value) => writeln!(out, "{}", number(value)),
        DocumentNode::Flag(flag) => writeln!(out, "{flag}"),
        DocumentNode::List(items) if items.is_empty() => writeln!(out, "[]"),
        DocumentNode::List(items) => items.iter().enumerate().try_for_each(write_item),
        DocumentNode::Stream(items) => items
            .borrow_mut()
            .by_ref()
            .enumerate()
            .try_for_each(|(at, item)| write_item((at, &item))),
        DocumentNode::Map(fields) if fields.is_empty() => writeln!(out, "{{}}"),
        DocumentNode::Map(fields) => {
            fields
                .iter()
                .enumerate()
                .try_for_each(|(at, (key, value))| {
                    match scalar(key) {
                        key if key.len() > LONGEST_KEY => {
                            write!(out, "{:1$}? {key}\n{0:indent$}:", "", margin(at))
                        }
                        key => write!(out, "{:1$}{key}:", "", margin(at)),
                    }?;

                    let below = match value {
                        DocumentNode::Map(inner) if !inner.is_empty() => Some(indent + 2),
                        DocumentNode::List(items) if !items.is_empty() => Some(indent),
                        DocumentNode::Stream(_) => Some(indent),
                        DocumentNode::Amounts(_) => Some(indent + 2),
                        _ => None,
                    };
                    match below {
                        Some(inner) => write!(out, "\n{:inner$}", ""),
                        None => write!(out, " "),
                    }?;
                    write_block(out, value, below.unwrap_or(indent))
                })
        }
    }
}
