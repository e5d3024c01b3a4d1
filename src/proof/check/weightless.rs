//! Rows of weight 0 that a result passes over.
//!
//! Their demand must be met or bought. Up to version 3 of the model format, results gave no evidence of
//! that. Such a row is refuted if its demand is plainly too high, and is otherwise left as a caveat.

use crate::error::quote;
use crate::model::Model;
use crate::number::Rational;
use crate::proof::{Caveats, Checked, Market, require};

/// `model` is the row's, with whatever is built. `at` counts from 0.
pub(super) fn passed_over(
    model: &Model,
    market: Market<'_>,
    at: usize,
    caveats: &mut Caveats,
) -> Checked {
    let needs = |pair: &usize| market.purchase_price(model, *pair).is_none();
    let mut needed = (0..model.pair_count()).filter(needs);
    if needed
        .clone()
        .all(|pair| model.demands()[pair] <= model.supplies()[pair])
    {
        return Ok(());
    }

    let most_held = |pair: usize| {
        let (entity, commodity) = model.split(pair);
        let power = model.stores().get(&pair).map(|store| store.power.clone());
        model.peak_output(entity, commodity) + power.unwrap_or_default()
    };
    let network = model.network();
    let reach = |pair: usize| -> Option<Rational> {
        let (entity, commodity) = model.split(pair);
        let entering = network.arcs().filter(|arc| arc.to == entity).map(|arc| {
            let held =
                (!model.relays(arc.from)).then(|| most_held(model.pair(arc.from, commodity)));
            let sent = network
                .capacity(arc.link, commodity)
                .cloned()
                .into_iter()
                .chain(held)
                .min()?;
            Some(sent * network.efficiency(arc.link, commodity))
        });
        let arriving = entering
            .sum::<Option<Rational>>()
            .filter(|_| network.pools().next().is_none())?;
        Some(arriving + most_held(pair))
    };
    let short = needed.find(|pair| reach(*pair).is_some_and(|most| most < model.demands()[*pair]));
    require!(
        short.is_none(),
        "",
        "its weight is 0, but the demand of {} must still be met, and cannot be",
        quote(&model.pair_name(short.unwrap_or_default()))
    );

    caveats.add("weightless", || {
        format!(
            "nothing shows that the demand is met in row {}, whose weight is 0; solve again",
            at + 1
        )
    });
    Ok(())
}
