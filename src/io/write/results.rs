//! The JSON of `check`, `policy`, `nash` and `verify`.

use std::io::Write;

use super::json::{write_json, write_json_ending_in};
use super::records::{backlog, check, options, plan_share, policy, price_list, utilisation};
use crate::error::Result;
use crate::margin::{Check, Solution};
use crate::model::{Model, Multipliers};
use crate::nash::Bargain;
use crate::number::Rational;

use crate::proof::record::{self, CHECK_FORMAT, NASH_FORMAT, POLICY_FORMAT};
use crate::proof::{Refutation, SavedResult};

/// Writes the JSON of `coopnet check`.
///
/// # Errors
/// If writing fails.
pub fn write_check(out: impl Write, model: &Model, answer: &Check) -> Result<()> {
    write_json(out, &check(CHECK_FORMAT, model, answer))
}

/// Writes the JSON of `coopnet policy`.
///
/// # Errors
/// If writing fails.
pub fn write_solution(out: impl Write, model: &Model, solution: &Solution) -> Result<()> {
    let record = || record::Check {
        policy: Some(policy(model, &solution.policy)),
        backlog: solution
            .backlog
            .as_ref()
            .map(|own| backlog(model, own, false)),
        ..check(POLICY_FORMAT, model, &solution.check)
    };
    write_json_ending_in(out, record, "utilisation", || {
        utilisation(model, &solution.policy)
    })
}

/// Writes the JSON of `coopnet nash`.
///
/// # Errors
/// If writing fails.
pub fn write_bargain(out: impl Write, model: &Model, bargain: &Bargain) -> Result<()> {
    write_json_ending_in(
        out,
        || bargain_record(model, bargain),
        "utilisation",
        || utilisation(model, &bargain.deal.as_ref()?.policy),
    )
}

/// All but the utilisation.
pub(super) fn bargain_record<'a>(model: &'a Model, bargain: &'a Bargain) -> record::Nash<'a> {
    let deal = bargain.deal.as_ref();
    let terms = &bargain.options;
    let name = |entity: usize| model.entity_name(entity).into();
    let multipliers = |proof: &Multipliers| record::Multipliers {
        w: proof.gain_weights.clone(),
        y: price_list(model, &proof.prices.demand),
        pi: model
            .is_network()
            .then(|| price_list(model, &proof.prices.stock)),
    };

    let mut upper_proof = bargain.upper.as_ref().map(multipliers);
    let stock_prices = model.is_network().then(|| {
        upper_proof
            .as_mut()
            .and_then(|upper| upper.pi.take())
            .unwrap_or_default()
    });

    let mut alone_prices = vec![Rational::ZERO; model.pair_count()];
    for (entity, alone) in bargain.alone.iter().enumerate() {
        alone_prices[model.pairs_of(entity)][..alone.prices.len()].clone_from_slice(&alone.prices);
    }

    let entity = |(entity, standalone_cost): (usize, &Rational)| {
        let amounts = deal.map_or([None; 3], |deal| {
            [&deal.costs, &deal.payments, &deal.gains].map(|each| Some(&each[entity]))
        });
        let [cost, payment, gain] = amounts.map(|amount| amount.cloned());
        let exact = record::ExactAmounts {
            standalone_cost: standalone_cost.clone(),
            cost,
            payment,
            gain,
        };
        let [cost, payment, gain] = amounts.map(|amount| amount.map(Rational::to_f64));

        record::Entity {
            name: name(entity),
            standalone_cost: standalone_cost.to_f64(),
            cost,
            payment,
            gain,
            ideal: bargain.ideals.get(entity).map(crate::Bounds::value),
            exact,
        }
    };

    let obstacle = bargain.obstacle.as_ref().map(|obstacle| record::Obstacle {
        cause: obstacle.cause,
        entities: obstacle.entities.iter().copied().map(name).collect(),
        multipliers: multipliers(&obstacle.multipliers),
        policy: obstacle.policy.as_ref().map(|served| policy(model, served)),
    });

    let value = deal.map(|deal| deal.log_product);
    let upper = bargain.log_product_upper;
    let transfers = deal.into_iter().flat_map(|deal| &deal.transfers);

    let is_nash = terms.rule == crate::BargainRule::Nash;
    let witness = |policy: &crate::Policy| {
        (&crate::proof::horizon::Operation {
            policy: Some(policy.clone()),
            turns: Vec::new(),
            unserved: Vec::new(),
        })
            .into()
    };
    record::Nash {
        format: NASH_FORMAT.into(),
        status: bargain.status,
        reason: obstacle.as_ref().map(record::Obstacle::reason),
        rule: terms.rule,
        h_star: is_nash.then(|| bargain.h_star()),
        log_product: is_nash.then(|| value.or(upper).map(|_| record::LogProduct { value, upper })),
        objective: (!is_nash).then(|| bargain.objective.as_ref().map(super::records::interval)),
        slopes: bargain.slopes.as_ref().map(super::records::slopes),
        set: Default::default(),
        total_cost: deal.map(|deal| deal.total_cost().to_f64()),
        options: record::Options {
            eps1: terms.eps1.clone(),
            eps2: terms.eps2.clone(),
            shortage_price: terms.shortage_price.clone(),
            transfers: terms.transfers,
            ..options(model)
        },
        entities: bargain
            .standalone_costs
            .iter()
            .enumerate()
            .map(entity)
            .collect(),
        transfers: transfers
            .map(|each| record::Transfer {
                from: name(each.from),
                to: name(each.to),
                amount: each.amount,
            })
            .collect(),
        policy: deal.map(|deal| policy(model, &deal.policy)),
        utilisation: None,
        backlog: bargain
            .backlog
            .as_ref()
            .map(|own| backlog(model, own, true)),
        stock_prices,
        proof: record::Evidence {
            alone_plans: bargain
                .alone
                .iter()
                .flat_map(|alone| &alone.plans)
                .map(|share| plan_share(model, share))
                .collect(),
            alone_prices: price_list(model, &alone_prices),
            upper: upper_proof,
            no_gain: bargain.no_gain.as_ref().map(multipliers),
            obstacle,
            witnesses: bargain.witnesses.iter().map(witness).collect(),
            ideals: bargain.ideal_proofs.clone(),
        },
    }
}

#[derive(serde::Serialize)]
struct Verification<'a> {
    format: &'static str,
    verified: bool,
    complete: bool,
    claim: Option<&'a str>,
    why: Option<&'a str>,
    #[serde(flatten)]
    context: Option<VerifiedResult<'a>>,
}

#[derive(serde::Serialize)]
struct VerifiedResult<'a> {
    options: Option<&'a record::Options>,
    caveats: Vec<String>,
}

fn verification(outcome: &Result<(), Refutation>) -> Verification<'_> {
    let (claim, why) = outcome
        .as_ref()
        .err()
        .map(|refutation| (&*refutation.claim, &*refutation.why))
        .unzip();
    Verification {
        format: "coopnet/verify/1",
        verified: outcome.is_ok(),
        complete: false,
        claim,
        why,
        context: None,
    }
}

/// Writes the outcome of [`verify`](crate::verify) alone, as JSON.
///
/// # Errors
/// If writing fails.
pub fn write_verification(out: impl Write, outcome: &Result<(), Refutation>) -> Result<()> {
    write_json(out, &verification(outcome))
}

/// Writes the JSON of `coopnet verify`: the outcome, with the result's options and caveats.
///
/// # Errors
/// If writing fails.
pub fn write_verified(
    out: impl Write,
    model: &Model,
    result: &SavedResult,
    outcome: &Result<(), Refutation>,
) -> Result<()> {
    let context = Some(VerifiedResult {
        options: result.record.options(),
        caveats: result.caveats(model),
    });
    write_json(
        out,
        &Verification {
            complete: outcome.is_ok() && result.is_complete(model),
            context,
            ..verification(outcome)
        },
    )
}
