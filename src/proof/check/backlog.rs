//! Checks the bounds on backlog of `policy` and `nash`.

use crate::model::{Model, Policy, Price};
use crate::number::Rational;
use crate::proof::evidence::{self, each};
use crate::proof::{Bounds, Checked, QueueBacklog, record, refute, require};

/// Claimed bounds may be wider than those that are proved, and are null only where those are.
fn encloses(lower: &Option<Rational>, upper: &Option<Rational>, proved: &Option<Bounds>) -> bool {
    match (lower, upper, proved) {
        (Some(lower), Some(upper), Some(proved)) => {
            *lower <= proved.lower && proved.upper <= *upper
        }
        (None, None, None) => true,
        _ => false,
    }
}

/// `bottleneck` holds the result's own prices, if it has any.
pub(super) fn verify(
    model: &Model,
    policy: &Policy,
    claimed: &record::Backlog<'_>,
    bottleneck: &[record::Price<'_>],
) -> Checked {
    claimed
        .randomness
        .check(model)
        .map_err(|error| refute("backlog", error.cause()))?;
    let prices = claimed.prices.as_deref().unwrap_or(bottleneck);
    let prices = Price::sparse(
        model,
        evidence::demand_prices(model, "backlog.prices", prices)?,
    );
    let proved = claimed.randomness.backlog(model, policy, &prices);

    require!(
        claimed.queues.len() == proved.queues.len(),
        "backlog.queues",
        "it should have {} entries",
        proved.queues.len()
    );
    each("backlog.queues", &claimed.queues, |at, entry| {
        let own = &proved.queues[at];
        require!(
            entry.entity == model.entity_name(own.entity)
                && entry.commodity == model.commodity_name(own.commodity),
            "",
            "it is not the next queue of the model"
        );
        require!(
            encloses(&entry.lower, &entry.upper, &own.backlog),
            "",
            "the policy does not prove these bounds"
        );

        let backlog = entry
            .lower
            .clone()
            .zip(entry.upper.clone())
            .map(|(lower, upper)| Bounds { lower, upper });
        let wait = QueueBacklog { backlog, ..*own }.shown_wait(model);
        require!(
            entry.wait == wait,
            ".wait",
            "it is not the backlog over the demand"
        );
        Ok(())
    })?;

    require!(
        encloses(&claimed.lower, &claimed.upper, &proved.total),
        "backlog",
        "the queues do not add up to these bounds"
    );
    let is_proved = match (&claimed.any_policy, &proved.any_policy) {
        (Some(claimed), Some(proved)) => claimed <= proved,
        (claimed, proved) => claimed == proved,
    };
    require!(
        is_proved,
        "backlog.any_policy",
        "the prices do not prove it"
    );
    Ok(())
}
