//! Which question a saved result answers, and whether it is the one that was asked.

use std::sync::PoisonError;

use super::record::{Options, Row, Saved};
use super::{Caveats, Checked, Refutation, SavedResult, check, evidence, refute, require};
use crate::error::Result;
use crate::model::{Model, Variation};
use crate::number::Rational;

/// Rechecks every claim in the saved output of `policy`, `nash`, `share` or `design`, in rational arithmetic.
///
/// `model` is the model as it was read; the result records the options that changed the question.
/// [`SavedResult::caveats`] says what a true result still leaves open.
///
/// ```
/// use coopnet::io::{parse_model, parse_result, write_solution};
///
/// let model = parse_model("entities: [{name: a, demand: 2, supply: 3}]")?;
/// let mut json = Vec::new();
/// write_solution(&mut json, &model, &coopnet::policy(&model, &Default::default())?)?;
/// let saved = parse_result(&String::from_utf8_lossy(&json))?;
/// assert!(coopnet::verify(&model, &saved).is_ok());
///
/// let other = parse_model("entities: [{name: a, demand: 4, supply: 3}]")?;
/// assert_eq!(coopnet::verify(&other, &saved).unwrap_err().claim, "margin.lower");
/// # Ok::<(), coopnet::Error>(())
/// ```
///
/// # Errors
/// The first claim that does not follow. That may be a recorded option, if `model` has been varied
/// in another way.
pub fn verify(model: &Model, result: &SavedResult) -> Result<(), Refutation> {
    verified_model(model, result).map(drop)
}

/// Verifies a result, and returns the model that it is of.
pub(super) fn verified_model(model: &Model, result: &SavedResult) -> Checked<Model> {
    let none = Options::default();
    let options = result.record.options().unwrap_or(&none);
    refuse_foreign_options(&result.record, options)?;
    if result.record.options().is_some() {
        refuse_contradictions(model, options, result.record.is_plain())?;
    }

    if let Some(rows) = result.record.rows() {
        refuse_other_rates(model, options, rows)?;
    }
    let mut model = vary(model, options, result.needs_plain_links(model))?;
    if let Saved::Nash(record) = &result.record {
        model = model
            .with_numbers(&record.set)
            .map_err(|error| refute("set", error.cause()))?;
    }
    require!(
        result.record.rows().is_some() || result.record.is_plain() != model.is_network(),
        "stock_prices",
        "a result has them exactly if its model has link terms, relays or surplus prices"
    );
    let mut caveats = Caveats::default();
    match &result.record {
        Saved::Policy(record) => check::policy::verify(&model, record),
        Saved::Nash(record) => check::nash::verify(&model, record, &mut caveats),
        Saved::Shortfall(record) => check::shortfall::verify(&model, record, &mut caveats),
        Saved::Share(record) => check::share::verify(&model, record, &mut caveats),
        Saved::Design(record) => check::design::verify(&model, record, &mut caveats),
    }?;
    *result.found.lock().unwrap_or_else(PoisonError::into_inner) = caveats;

    let foreign = result.foreign_fields.first();
    foreign.map_or(Ok(model), |field| {
        Err(refute(
            field,
            "the format has no such field, so nothing proves it",
        ))
    })
}

/// An option of another command would be shown with the result, and play no part in its proof.
fn refuse_foreign_options(record: &Saved, options: &Options) -> Checked {
    let is_policy = matches!(record, Saved::Policy(_));
    let is_nash = matches!(record, Saved::Nash(_));
    let is_design = matches!(record, Saved::Design(_));
    for (name, is_set, belongs) in [
        ("margin", !options.margin.is_zero(), is_design),
        ("unserved", options.unserved.is_some(), is_design),
        ("budget", options.budget.is_some(), is_design),
        (
            "periods",
            !options.periods.is_empty(),
            is_design || matches!(record, Saved::Share(_)),
        ),
        ("eps1", !options.eps1.is_zero(), is_nash),
        ("eps2", !options.eps2.is_zero(), is_nash),
        ("transfers", options.transfers, is_nash),
        (
            "shortage_price",
            options.shortage_price.is_some(),
            !is_policy && !matches!(record, Saved::Shortfall(_)),
        ),
        ("tolerance", options.tolerance.is_some(), is_policy),
        ("aim", options.aim.is_some(), is_policy),
    ] {
        require!(
            !is_set || belongs,
            &format!("options.{name}"),
            "this kind of result has no such option"
        );
    }

    let amounts = [&options.eps1, &options.eps2, &options.margin]
        .into_iter()
        .chain(&options.unserved)
        .chain(&options.budget)
        .chain(&options.shortage_price)
        .chain(&options.tolerance);
    require!(
        !amounts.into_iter().any(Rational::is_negative),
        "options",
        "an amount is negative"
    );
    Ok(())
}

fn refuse_contradictions(model: &Model, recorded: &Options, is_plain: bool) -> Checked {
    let provenance = model.provenance();
    let given = provenance.applied;
    let contradicts = |is_given: bool,
                       differs: bool,
                       own: &[Rational],
                       recorded: &Option<Vec<Rational>>| match recorded {
        Some(recorded) => is_given && own != recorded,
        None => differs,
    };

    for (name, is_contradicted) in [
        ("undirected", given.undirected && !recorded.undirected),
        ("all_pairs", model.has_all_pairs() && !recorded.all_pairs),
        ("relay", given.relay && !recorded.relay),
        (
            "load",
            model
                .load()
                .is_some_and(|load| Some(load) != recorded.load.as_ref()),
        ),
        ("no_storage", given.no_storage && !recorded.no_storage),
        (
            "built",
            model
                .built()
                .is_some_and(|built| Some(built) != recorded.built.as_deref()),
        ),
        (
            "plain_links",
            given.plain_links && !recorded.plain_links && !is_plain,
        ),
        (
            "demand",
            contradicts(
                given.demand_replaced,
                provenance.demand_differs,
                model.demands(),
                &loaded(model, &recorded.demand),
            ),
        ),
        (
            "supply",
            contradicts(
                given.supply_replaced,
                provenance.supply_differs,
                model.supplies(),
                &recorded.supply,
            ),
        ),
    ] {
        require!(
            !is_contradicted,
            &format!("options.{name}"),
            "the result was not made with the `{name}` that is given now"
        );
    }
    Ok(())
}

/// Rates that are given now, and that the bill does not record as given, must be those of its rows.
fn refuse_other_rates(model: &Model, recorded: &Options, rows: &[Row]) -> Checked {
    let given = model.provenance().applied;
    let is_demand_given = given.demand_replaced && recorded.demand.is_none();
    let is_supply_given = given.supply_replaced && recorded.supply.is_none();
    let checked = evidence::each("proof", rows, |_, row| {
        require!(
            !is_demand_given || row.demand.as_ref().is_none_or(|own| own == model.demands()),
            ".demand",
            "it is not the `demand` that is given now"
        );
        require!(
            !is_supply_given
                || row
                    .supply
                    .as_ref()
                    .is_none_or(|own| own == model.supplies()),
            ".supply",
            "it is not the `supply` that is given now"
        );
        Ok(())
    });
    checked.map(drop)
}

pub(super) fn vary(model: &Model, options: &Options, needs_plain_links: bool) -> Checked<Model> {
    let structure = Variation {
        plain_links: (options.plain_links || needs_plain_links)
            && !model.provenance().applied.plain_links,
        undirected: options.undirected,
        relay: options.relay,
        all_pairs: options.all_pairs,
        no_storage: options.no_storage,
        built: options.built.clone().filter(|_| model.built().is_none()),
        ..Variation::default()
    };
    // The rates are recorded as they came out, with whatever is built.
    let rates = Variation {
        demand: loaded(model, &options.demand),
        load: options.load.clone().filter(|_| model.load().is_none()),
        supply: options.supply.clone(),
        ..Variation::default()
    };
    let varied = model
        .varied_in_steps(&structure)
        .and_then(|model| model.varied_in_steps(&rates));
    varied.map_err(|(option, error)| refute(&format!("options.{option}"), error.cause()))
}

/// A recorded demand, under the load that the model may have been given already.
fn loaded(model: &Model, demand: &Option<Vec<Rational>>) -> Option<Vec<Rational>> {
    Some(
        demand
            .as_ref()?
            .iter()
            .map(|own| model.loaded(own))
            .collect(),
    )
}
