//! Checks the output of `policy`.

use super::bottleneck::tight_queues;
use crate::error::quote;
use crate::model::{Model, Prices};
use crate::number::{Rational, ZERO};
use crate::proof::bounds::{
    close_enough, dot, least_slack, margin_ceiling, received, within_share,
};
use crate::proof::rents::{Mispriced, each_rent};
use crate::proof::{Checked, Verdict, evidence, record, refute, require};

pub(in crate::proof) fn verify(model: &Model, record: &record::Check<'_>) -> Checked {
    let policy = evidence::policy(
        model,
        record
            .policy
            .as_ref()
            .ok_or_else(|| refute("policy", "it is missing"))?,
    )?;
    let prices = evidence::prices(
        model,
        ("bottleneck", &record.bottleneck),
        ("stock_prices", record.stock_prices.as_deref()),
    )?;
    let received = received(model, &policy);

    match (&record.margin, least_slack(model, &received)) {
        (Some(margin), Some(slack)) => {
            require!(
                margin.lower == slack,
                "margin.lower",
                "the policy's least slack is {}",
                slack.to_figure(17)
            );
            upper_bound(model, margin, &prices)?;

            let verdict = Verdict::of(&margin.lower, &margin.upper);
            require!(
                record.verdict == verdict,
                "verdict",
                "the bounds make it {verdict}"
            );
            if record.complete {
                require!(
                    verdict != Verdict::Undecided && is_as_promised(model, record, margin, &prices),
                    "complete",
                    "the bounds are too far apart"
                );
            }

            if record.complete && model.is_flow() {
                let tight = tight_queues(model, &policy, &received, &slack);
                let missing = model
                    .queues()
                    .find(|queue| tight[*queue] && prices.demand[*queue].is_zero());
                let name = missing.map(|queue| quote(model.entity_name(queue)));
                require!(
                    name.is_none(),
                    "bottleneck",
                    "it leaves out {}, which is as tight",
                    name.unwrap_or_default()
                );
            }
        }
        (None, None) => {
            require!(
                record.verdict == Verdict::Sustainable,
                "verdict",
                "with no queue it is sustainable"
            );
        }
        _ => {
            return Err(refute(
                "margin",
                "it must be null exactly when there is no queue",
            ));
        }
    }

    let left_out = model.pair_count() - model.queues().count();
    require!(
        record.pairs_left_out == left_out,
        "pairs_left_out",
        "it should be {left_out}"
    );
    Ok(())
}

fn upper_bound(model: &Model, margin: &record::Interval, prices: &Prices) -> Checked {
    let ceiling = margin_ceiling(model, prices).ok_or_else(|| {
        match each_rent(model, prices, |_| &ZERO, |_, _| ()) {
            Ok(()) => refute("bottleneck", "it is empty"),
            Err(Mispriced::Stock(pair)) => refute(
                "stock_prices",
                format!(
                    "that of {} is under the price of its demand",
                    quote(&model.pair_name(pair))
                ),
            ),
            Err(Mispriced::Link(link)) => refute(
                "stock_prices",
                format!(
                    "link {} has no capacity, and earns at these prices",
                    link + 1
                ),
            ),
        }
    })?;

    require!(
        margin.upper >= ceiling,
        "margin.upper",
        "the prices only prove {}",
        ceiling.to_figure(17)
    );

    require!(
        (margin.lower.to_f64()..=margin.upper.to_f64()).contains(&margin.value),
        "margin.value",
        "it is outside the bounds"
    );
    Ok(())
}

fn is_as_promised(
    model: &Model,
    record: &record::Check<'_>,
    margin: &record::Interval,
    prices: &Prices,
) -> bool {
    let record::Interval { lower, upper, .. } = margin;
    let mean_demand =
        || dot(&prices.demand, model.demands()) / prices.demand.iter().sum::<Rational>();
    match record
        .options
        .as_ref()
        .and_then(|options| options.tolerance.as_ref())
    {
        _ if lower == upper => true,
        _ if model.is_flow() => false,
        Some(tolerance) => within_share(lower, upper, tolerance),
        None => close_enough(lower, upper, &mean_demand()),
    }
}
