//! Reads the rows of a saved result and their evidence, and checks that they fit the model.

use super::weightless::passed_over;
use crate::model::{Flow, ModeShare, Model, PlanShare, Policy, Prices};
use crate::number::Rational;
use crate::proof::evidence::displayed;
use crate::proof::evidence::{each, has_mode, has_route};
use crate::proof::horizon::Horizon;
use crate::proof::horizon::{Operation, Scenario, Turn, Valuation};
use crate::proof::{Caveats, Checked, Market, record, refute, require};

fn is_list_of(amounts: &[Rational], length: usize) -> bool {
    amounts.len() == length && !amounts.iter().any(Rational::is_negative)
}

/// The model under a row's numbers.
pub(in crate::proof) fn scenario(model: &Model, row: &record::Row) -> Checked<Scenario> {
    let is_sound = |(address, _): &(crate::model::Address, Rational)| {
        address.is_in(model) && address.check(model).is_ok() && !address.is_rate()
    };
    require!(
        row.set.iter().all(is_sound),
        ".set",
        "it names a number that the model cannot have"
    );
    let varied = model
        .patched(&row.set)
        .map_err(|error| refute(".set", error.cause()))?;

    // The rates are recorded as they came out, with whatever is built.
    let demand = row.demand.as_deref().unwrap_or(model.demands());
    let supply = row.supply.as_deref().unwrap_or(model.supplies());
    let fits = [demand, supply]
        .iter()
        .all(|rates| is_list_of(rates, model.pair_count()));
    require!(
        fits && !row.weight.is_negative() && !row.hours.as_ref().is_some_and(Rational::is_negative),
        "",
        "it needs a weight, and a rate for each pair, from 0 up"
    );
    Ok(Scenario {
        hours: row.hours.as_ref().unwrap_or(&row.weight).clone(),
        starts_run: row.starts_run,
        period: row.period,
        ..Scenario::new(
            row.weight.clone(),
            varied.with_rates(demand.to_vec(), supply.to_vec()),
        )
    })
}

pub(in crate::proof) fn policy(
    model: &Model,
    claim: &str,
    plans: &[record::ShareOfTime],
    flows: &[record::FlowEntry],
) -> Checked<Policy> {
    let entities = model.entity_count();
    let mut time = vec![Rational::ZERO; entities];
    let plans = each(
        &format!("{claim}.plans"),
        plans,
        |_, (entity, plan, probability)| {
            require!(
                *entity < entities && *plan < model.plans(*entity).len(),
                "",
                "there is no such plan"
            );
            time[*entity] += probability;
            require!(
                probability.is_positive() && time[*entity] <= Rational::ONE,
                "",
                "the probability is out of range"
            );
            Ok(PlanShare {
                entity: *entity,
                plan: *plan,
                probability: probability.clone(),
            })
        },
    )?;

    let flows = each(
        &format!("{claim}.flows"),
        flows,
        |_, (link, from, to, commodity, rate)| {
            require!(
                *from.max(to) < entities && *commodity < model.commodity_count(),
                "",
                "there is no such entity or commodity"
            );
            let flow = Flow {
                link: *link,
                from: *from,
                to: *to,
                commodity: *commodity,
                rate: rate.clone(),
            };
            has_route(model, &flow).map(|()| flow)
        },
    )?;
    Ok(Policy {
        plans,
        flows,
        ..Policy::default()
    })
}

/// A list with one entry gives every pair that price.
fn signed_prices(model: &Model, claim: &str, y: &[Rational], pi: &[Rational]) -> Checked<Prices> {
    let [demand, stock] = [y, pi].map(|prices| {
        if let [only] = prices {
            vec![only.clone(); model.pair_count()]
        } else {
            prices.to_vec()
        }
    });
    require!(
        demand.len() == model.pair_count() && stock.len() == model.pair_count(),
        claim,
        "it needs two prices for each pair"
    );
    Ok(Prices { demand, stock })
}

pub(in crate::proof) fn prices(
    model: &Model,
    claim: &str,
    y: &[Rational],
    pi: &[Rational],
) -> Checked<Prices> {
    require!(
        !y.iter().chain(pi).any(Rational::is_negative),
        claim,
        "a price is negative"
    );
    signed_prices(model, claim, y, pi)
}

pub(in crate::proof) fn operations(
    rows: &[Scenario],
    claim: &str,
    records: &[record::Operation],
) -> Checked<Vec<Operation>> {
    require!(
        records.len() == rows.len(),
        claim,
        "there should be one for each row"
    );
    each(claim, records, |at, record| {
        let model = &rows[at].model;
        let has_stores = record.stores.len() == model.stores().len()
            && is_list_of(record.stores.as_flattened(), 4 * record.stores.len());
        require!(
            has_stores,
            ".stores",
            "it needs four amounts from 0 up for each store"
        );
        let is_sound =
            |(pair, amount): &(usize, Rational)| *pair < model.pair_count() && amount.is_positive();
        require!(
            record.unserved.iter().all(is_sound),
            ".unserved",
            "it needs pairs of the model, and amounts above 0"
        );

        let mut policy = policy(model, "", &record.plans, &record.flows)?;
        policy.modes = each(
            ".modes",
            &record.modes,
            |_, (schedule, mode, probability)| {
                let share = ModeShare {
                    schedule: *schedule,
                    mode: *mode,
                    probability: probability.clone(),
                };
                has_mode(model, &share).map(|()| share)
            },
        )?;
        require!(
            !record.at_tariff || policy == Policy::default(),
            "",
            "a row at a tariff has no policy"
        );

        let turns = record
            .stores
            .iter()
            .cloned()
            .map(|[taken, bought, given, level]| Turn {
                taken,
                bought,
                given,
                level,
            });
        Ok(Operation {
            policy: (!record.at_tariff).then_some(policy),
            turns: turns.collect(),
            unserved: record.unserved.clone(),
        })
    })
}

pub(in crate::proof) fn valuations(
    rows: &[Scenario],
    claim: &str,
    records: &[record::Valuation],
) -> Checked<Vec<Valuation>> {
    require!(
        records.len() == rows.len(),
        claim,
        "there should be one for each row"
    );
    each(claim, records, |at, record| {
        let model = &rows[at].model;
        require!(
            record.lambda.len() == model.stores().len(),
            ".lambda",
            "it needs a price for each store"
        );
        require!(
            record.mu.is_empty() || record.mu.len() == model.commodity_count(),
            ".mu",
            "it needs a surcharge for each commodity"
        );
        Ok(Valuation {
            surcharges: record.mu.clone(),
            prices: signed_prices(model, "", &record.y, &record.pi)?,
            levels: record.lambda.clone(),
        })
    })
}

/// The rows, where a firm one whose operation has no policy is one of weight 0 again.
pub(super) fn as_operated(
    rows: &[Scenario],
    claim: &str,
    operations: &[Operation],
    market: Market<'_>,
    caveats: &mut Caveats,
) -> Checked<Vec<Scenario>> {
    each(claim, rows, |at, row| {
        if !row.is_firm || operations[at].policy.is_some() || row.hours.is_positive() {
            return Ok(row.clone());
        }
        passed_over(&row.model, market, at, caveats)?;
        Ok(Scenario {
            weight: Rational::ZERO,
            ..row.clone()
        })
    })
}

/// Says what valid operations throw away, in a result that was saved while they still might.
pub(super) fn note_waste(horizon: &Horizon<'_>, operations: &[Operation], caveats: &mut Caveats) {
    /// Less than this share of all that the stores hold is what rounding a level leaves.
    const ROUNDING: f64 = 1e-9;

    let Horizon { rows, market, .. } = *horizon;
    if !rows[0].may_waste
        || !rows[0].model.has_storage()
        || !rows.iter().any(|row| row.has_negative_price(market))
    {
        return;
    }
    let sizes: f64 = rows[0]
        .model
        .stores()
        .values()
        .map(|store| store.size.to_f64())
        .sum();
    let wastes = (0..rows.len()).map(|at| (at + 1, horizon.waste(at, operations)));
    let wastes: Vec<_> = wastes
        .filter(|(_, waste)| waste.to_f64() > ROUNDING * sizes)
        .collect();
    if let Some((first, _)) = wastes.first() {
        let total: Rational = wastes.iter().map(|(_, waste)| waste).sum();
        caveats.add("waste", || {
            format!("its stores threw away {} under negative prices, first in row {first}, which is no longer allowed; its cost may be too low, so solve again", total.to_figure(7))
        });
    }
}

/// Checks the peaks that a result lists against those of its operations.
pub(super) fn peaks(
    horizon: &Horizon<'_>,
    operations: &[Operation],
    labels: &[String],
    listed: Option<&[record::Peak<'_>]>,
) -> Checked {
    let model = &horizon.rows[0].model;
    let is_named = horizon
        .rows
        .iter()
        .all(|row| row.period < labels.len().max(1));
    let is_distinct = labels
        .iter()
        .collect::<std::collections::HashSet<_>>()
        .len()
        == labels.len();
    require!(
        is_named && is_distinct,
        "options.periods",
        "each period needs a label of its own"
    );

    let peaks = horizon.peaks(operations, labels);
    require!(
        listed.map(<[_]>::len) == model.has_peak_price().then_some(peaks.len()),
        "peaks",
        "the operations have {}",
        peaks.len()
    );
    let checked = each("peaks", listed.unwrap_or_default(), |at, entry| {
        let peak = &peaks[at];
        require!(
            entry.label.as_deref() == peak.label.as_deref()
                && entry.commodity == model.commodity_name(peak.commodity),
            "",
            "it names another period or commodity"
        );
        displayed(".rate", entry.rate, &peak.rate)?;
        displayed(".cost", entry.cost, &peak.cost)
    });
    checked.map(drop)
}

/// Checks that an amount of each investment could be built.
pub(super) fn amounts(model: &Model, claim: &str, amounts: &[Rational]) -> Checked {
    let investments = model.investments();
    require!(
        amounts.len() == investments.len(),
        claim,
        "there are {} investments",
        investments.len()
    );
    let checked = each(claim, amounts, |at, amount| {
        require!(
            !amount.is_negative() && investments[at].most().is_none_or(|most| amount <= most),
            "",
            "it is out of range"
        );
        require!(
            !investments[at].is_whole() || amount.floor_to_places(0) == *amount,
            "",
            "it is not whole"
        );
        Ok(())
    });
    checked.map(drop)
}
