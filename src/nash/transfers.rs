//! Bargaining with side payments: least total cost, and each component's saving split by weight.

use super::gainers::{Service, loss, service};
use super::{Deal, Ending, Findings, Multipliers, Transfer};
use crate::Control;
use crate::error::Result;
use crate::formulation::{Program, needs};
use crate::lp::interior::Path;
use crate::lp::scaled::Scaled;
use crate::lp::{HANDOVER_ERROR, exact};
use crate::model::Policy;
use crate::number::Rational;
use crate::proof::bounds::Game;

struct Component {
    members: Vec<usize>,
    /// What a unit of its cost counts in the objective. It keeps components of any size in range.
    scale: Rational,
}

pub(super) fn settle<'g>(game: Game<'g>, control: &Control) -> Result<Ending<'g>> {
    let model = game.model;
    let mut ending = Ending::Found(Findings::new(game, Multipliers::zero(model)).into());
    match service(game, control)? {
        Service::Possible(_) => {}
        Service::Impossible(obstacle) => return Ok(Ending::Blocked(obstacle)),
        Service::OutOfTime => return Ok(ending),
    }
    let mut program = Program::of(model, &needs(model, game.eps1))?;
    let mut components = Vec::new();
    for members in model.components() {
        let costs = members
            .iter()
            .flat_map(|member| model.plans(*member))
            .map(|plan| plan.cost());
        let scale = Rational::ONE.times_power_of_two(-costs.max().map_or(0, Rational::exponent));
        for member in &members {
            program.each_plan(model, *member, |column, plan| {
                column.objective = -(plan.cost() * &scale)
            });
        }
        components.push(Component { members, scale });
    }
    let scaled = Scaled::new(&program);
    let mut path = Path::new(&scaled);
    for target in [1e-9, HANDOVER_ERROR] {
        path.advance_to(target, control);
        if !program.is_small() {
            let estimate = path.estimate();
            let prices = program.queue_prices(model, |row| {
                scaled.exact_price(row, estimate.tight_price(row))
            });
            let policy = program.rounded_policy(&path.purified(&estimate, control));
            ending = split(game, &components, policy, prices, false).unwrap_or(ending);
            if matches!(&ending, Ending::Found(findings) if findings.is_proved()) {
                return Ok(ending);
            }
        }
    }
    let Some(optimum) = exact::solve(&program, path.exact_start(control), control).optimum() else {
        return Ok(ending);
    };
    let prices = program.queue_prices(model, |row| optimum.prices[row].clone());
    Ok(split(
        game,
        &components,
        program.exact_policy(&optimum.values),
        prices,
        true,
    )
    .unwrap_or(ending))
}

/// Shares out the savings of `policy`. Only an `optimal` one can show that there are none.
fn split<'g>(
    game: Game<'g>,
    components: &[Component],
    policy: Policy,
    prices: Vec<Rational>,
    optimal: bool,
) -> Option<Ending<'g>> {
    let model = game.model;
    let mut deal = Deal::of(game, policy)?;
    let [mut upper, mut no_gain, mut losing] = [(); 3].map(|()| Multipliers::zero(model));
    for Component { members, scale } in components {
        let saving: Rational = members.iter().map(|member| &deal.gains[*member]).sum();
        let (proof, weight) = if saving < game.eps2 * Rational::from(members.len()) {
            (&mut losing, Rational::ONE)
        } else if saving.is_zero() {
            pay(members, vec![Rational::ZERO; members.len()], &mut deal);
            (&mut no_gain, Rational::ONE)
        } else {
            let (gains, per_weight) = divide(game, members, saving);
            pay(members, gains, &mut deal);
            (&mut upper, Rational::ONE / per_weight.decimal_below(15))
        };
        for member in members {
            model
                .pairs_of(*member)
                .for_each(|pair| proof.prices[pair] = &prices[pair] * &weight / scale);
            proof.gain_weights[*member] = weight.clone();
        }
    }
    let is_used = |proof: &Multipliers| proof.gain_weights.iter().any(Rational::is_positive);
    if !optimal && (is_used(&losing) || is_used(&no_gain)) {
        return None;
    }
    if is_used(&losing) {
        return Some(Ending::Blocked(loss(losing, deal.policy)));
    }
    let mut findings = Findings::new(game, no_gain);
    findings.offer_deal(Some(deal));
    findings.offer_multipliers(upper);
    Some(Ending::Found(findings.into()))
}

/// Gains in proportion to weight, but none below `eps2`; and the gain per unit of weight.
fn divide(game: Game<'_>, members: &[usize], saving: Rational) -> (Vec<Rational>, Rational) {
    let mut weights: Vec<_> = members
        .iter()
        .map(|member| game.model.weight(*member))
        .collect();
    weights.sort();
    let mut left = saving.clone();
    let mut weight_left = weights.iter().copied().sum::<Rational>();
    for weight in &weights[..weights.len() - 1] {
        if game.eps2.is_zero() || &left * *weight >= game.eps2 * &weight_left {
            break;
        }
        left -= game.eps2;
        weight_left -= *weight;
    }
    // A long fraction would be repeated for every member, so it is cut and one gets the rest.
    let exact = left / weight_left;
    let per_weight = if exact.small().is_some() {
        exact
    } else {
        exact.decimal_below(17)
    };
    let mut gains: Vec<_> = members
        .iter()
        .map(|member| (&per_weight * game.model.weight(*member)).max(game.eps2.clone()))
        .collect();
    let rest = saving - gains.iter().sum::<Rational>();
    if let Some(largest) = gains.iter_mut().max() {
        *largest += rest;
    }
    (gains, per_weight)
}

/// Sets the payments that turn the members' own savings into `gains`, and pairs payers with payees.
fn pay(members: &[usize], gains: Vec<Rational>, deal: &mut Deal) {
    for (member, gain) in members.iter().zip(gains) {
        deal.payments[*member] = &deal.gains[*member] - &gain;
        deal.gains[*member] = gain;
    }
    let owed = members
        .iter()
        .map(|member| (*member, deal.payments[*member].to_f64()));
    let mut payees: Vec<_> = owed
        .clone()
        .filter(|(_, payment)| *payment < 0.0)
        .rev()
        .collect();
    for (from, payment) in owed.filter(|(_, payment)| *payment > 0.0) {
        let mut left = payment;
        // Rounding leaves crumbs, which are not worth a transfer.
        while left > 1e-14 * payment
            && let Some((to, due)) = payees.last_mut()
        {
            let amount = left.min(-*due);
            deal.transfers.push(Transfer {
                from,
                to: *to,
                amount,
            });
            left = left - amount;
            *due = *due + amount;
            if -*due <= 1e-14 * amount {
                payees.pop();
            }
        }
    }
}
