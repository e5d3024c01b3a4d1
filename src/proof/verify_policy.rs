//! Checks the output of `policy`.

use super::bounds::{close_enough, dot, least_slack, margin_ceiling, received};
use super::{Checked, Verdict, evidence, record, refute, require};
use crate::adjacency::Adjacency;
use crate::error::quote;
use crate::model::{Links, Model, Policy};
use crate::number::Rational;

pub(super) fn verify(model: &Model, record: &record::Check<'_>) -> Checked {
    let policy = evidence::policy(
        model,
        record
            .policy
            .as_ref()
            .ok_or_else(|| refute("policy", "it is missing"))?,
    )?;
    let prices = evidence::prices(model, "bottleneck", &record.bottleneck)?;
    let left_out = model.pair_count() - model.queues().count();
    let received = received(model, &policy);
    match (&record.margin, least_slack(model, &received)) {
        (Some(margin), Some(slack)) => {
            let record::Interval {
                value,
                lower,
                upper,
            } = margin;
            require!(
                *lower == slack,
                "margin.lower",
                "the policy's least slack is {}",
                slack.to_figure(17)
            );
            let ceiling = margin_ceiling(model, &prices)
                .ok_or_else(|| refute("bottleneck", "it is empty"))?;
            require!(
                *upper >= ceiling,
                "margin.upper",
                "the prices only prove {}",
                ceiling.to_figure(17)
            );
            require!(
                (lower.to_f64()..=upper.to_f64()).contains(value),
                "margin.value",
                "it is outside the bounds"
            );
            let verdict = Verdict::of(lower, upper);
            require!(
                record.verdict == verdict,
                "verdict",
                "the bounds make it {verdict}"
            );
            if record.complete {
                let demand = dot(&prices, model.demands()) / prices.iter().sum::<Rational>();
                let precise = lower == upper
                    || model.commodity_count() > 1 && close_enough(lower, upper, &demand);
                require!(
                    precise && verdict != Verdict::Undecided,
                    "complete",
                    "the bounds are too far apart"
                );
            }
            if record.complete && model.commodity_count() == 1 {
                let tight = tight_queues(model, &policy, &received, lower);
                let missing = model
                    .queues()
                    .find(|queue| tight[*queue] && prices[*queue].is_zero());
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
    require!(
        record.pairs_left_out == left_out,
        "pairs_left_out",
        "it should be {left_out}"
    );
    Ok(())
}

/// With one commodity and an optimal policy: the entities that can get no more than the margin. A
/// queue can get more if it has more, or a supplier of it is not flat out or serves one that can.
fn tight_queues(
    model: &Model,
    policy: &Policy,
    received: &[Rational],
    margin: &Rational,
) -> Vec<bool> {
    let count = model.entity_count();
    let output = super::bounds::output(model, policy);
    let mut spare: Vec<_> = (0..count).map(|entity| model.capacity(entity, 0)).collect();
    policy
        .service
        .iter()
        .for_each(|service| spare[service.from] -= &output[service.from] * &service.probability);
    let flowing = policy
        .service
        .iter()
        .filter(|service| output[service.from].is_positive());
    let suppliers = Adjacency::from_pairs(
        count,
        flowing.map(|service| (service.to as u32, service.from as u32)),
    );
    let mut tight: Vec<_> = (0..count)
        .map(|queue| model.is_queue(queue) && received[queue] == &model.demands()[queue] + margin)
        .collect();
    let mut free: Vec<_> = (0..count)
        .filter(|producer| spare[*producer].is_positive())
        .collect();
    free.extend(
        (0..count)
            .filter(|queue| !tight[*queue])
            .flat_map(|queue| suppliers.of(queue))
            .map(|producer| *producer as usize),
    );
    if *model.links() == Links::All && !free.is_empty() {
        return vec![false; count];
    }
    let mut seen = vec![false; count];
    while let Some(producer) = free.pop() {
        if !std::mem::replace(&mut seen[producer], true) {
            for queue in model
                .consumers(producer)
                .filter(|queue| std::mem::take(&mut tight[*queue]))
            {
                free.extend(
                    suppliers
                        .of(queue)
                        .iter()
                        .map(|producer| *producer as usize),
                );
            }
        }
    }
    tight
}
