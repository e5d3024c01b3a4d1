//! One component's bargain with side payments: the least total cost, and the saving split by weight.

use super::gainers::{Serving, loss, service};
use super::incumbent::{Incumbent, Negotiation};
use super::{Deal, Transfer};
use crate::Control;
use crate::error::Result;
use crate::model::{Multipliers, pair_off};
use crate::number::Rational;
use crate::proof::{Bounds, Game, Market};
use crate::solve::{Precision, least_cost};

/// Digits of a gain for each unit of weight that is too long to repeat for every member.
const GAIN_DIGITS: i32 = 17;
const WEIGHT_DIGITS: i32 = 15;

pub(super) fn settle(game: Game<'_>, control: &Control) -> Result<Negotiation> {
    let model = game.model;
    let undecided = || Ok(Incumbent::new(Multipliers::zero(model)).into());
    match service(game, control)? {
        Serving::Possible(_) => {}
        Serving::Impossible(blocked) => return Ok(blocked),
        Serving::OutOfTime => return undecided(),
    }

    let members: Vec<_> = (0..model.entity_count()).collect();
    let alone: Rational = game.standalone_costs.iter().sum();
    let least_saving = game.eps2 * Rational::from(members.len());
    // A unit of cost is worth 1 / (the gain for each unit of weight) in the log product.
    let is_enough = |cost: &Bounds| {
        let saving = &alone - &cost.upper;
        saving > least_saving
            && (&cost.upper - &cost.lower) * Rational::from(2)
                <= game.tolerance() * game.gain_per_weight(&members, &saving)
    };

    let Some(cheapest) = least_cost(
        model,
        Market::Closed(game.eps1),
        Precision::Until(&is_enough),
        control,
    )?
    .found() else {
        return undecided();
    };
    let Some(mut deal) = Deal::of(game, cheapest.policy) else {
        return undecided();
    };

    let saving: Rational = deal.gains.iter().sum();
    let mut proof = Multipliers {
        gain_weights: vec![Rational::ONE; members.len()],
        prices: cheapest.prices,
    };
    if saving < least_saving {
        return Ok(loss(proof, deal.policy));
    }

    let mut upper = Multipliers::zero(model);
    let mut gains = vec![Rational::ZERO; members.len()];
    if saving.is_positive() {
        let per_weight = game.gain_per_weight(&members, &saving);
        gains = divide(game, &per_weight, saving);
        upper.add(
            &(Rational::ONE / per_weight).decimal_below(WEIGHT_DIGITS),
            &proof,
        );
        proof = Multipliers::zero(model);
    }
    pay(gains, &mut deal);

    let mut best = Incumbent::new(proof);
    best.improve_deal(game, Some(deal));
    best.improve_upper_bound(game, upper);
    Ok(best.into())
}

/// Gains in proportion to weight, but none below `eps2`.
fn divide(game: Game<'_>, per_weight: &Rational, saving: Rational) -> Vec<Rational> {
    // A long fraction is cut, and the largest gain takes up what that leaves.
    let per_weight = if per_weight.small().is_some() {
        per_weight.clone()
    } else {
        per_weight.decimal_below(GAIN_DIGITS)
    };
    let gain = |member| (&per_weight * game.model.weight(member)).max(game.eps2.clone());
    let mut gains: Vec<_> = (0..game.model.entity_count()).map(gain).collect();

    let rest = saving - gains.iter().sum::<Rational>();
    if let Some(largest) = gains.iter_mut().max() {
        *largest += rest;
    }
    gains
}

/// Sets the payments that turn the members' own savings into `gains`, and pairs payers with payees.
fn pay(gains: Vec<Rational>, deal: &mut Deal) {
    deal.payments = deal
        .gains
        .iter()
        .zip(&gains)
        .map(|(own, gain)| own - gain)
        .collect();
    deal.gains = gains;

    let owed = deal.payments.iter().cloned().enumerate();
    let (payers, payees): (Vec<_>, Vec<_>) = owed.partition(|(_, payment)| payment.is_positive());
    let pairs = pair_off(
        payers,
        payees
            .into_iter()
            .map(|(payee, payment)| (payee, -payment))
            .collect(),
    );

    deal.transfers = pairs
        .into_iter()
        .map(|(from, to, amount)| Transfer {
            from,
            to,
            amount: amount.to_f64(),
        })
        .collect();
}
