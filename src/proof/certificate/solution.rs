//! The value of each variable of a row, under a valid operation.

use hashbrown::HashMap;

use crate::model::{Arc, EVERYONE, Flow, Model, Policy, Prices};
use crate::number::Rational;
use crate::proof::bounds::lacks;
use crate::proof::dispatch::Trading;
use crate::proof::flows::{arrival, output, spare};
use crate::proof::horizon::{Operation, Scenario};
use crate::proof::program::Quantity;
use crate::proof::{Market, Tariff};

/// A variable that is not listed is 0.
pub(super) type Amounts = HashMap<Quantity, Rational>;

/// An operation that has a policy, where the result needed none.
fn written_out(row: &Scenario, market: Market<'_>, mut operation: Operation) -> Operation {
    let model = &row.model;
    if row.weight.is_zero() {
        // The row takes no time and costs nothing, so all its demand may be bought.
        operation
            .turns
            .iter_mut()
            .for_each(|turn| (turn.taken, turn.bought, turn.given) = Default::default());
        return Operation {
            policy: Some(Policy::default()),
            unserved: Vec::new(),
            ..operation
        };
    }
    if operation.policy.is_some() || !Tariff::of(model, market).is_some_and(Tariff::trades) {
        operation.policy.get_or_insert_default();
        return operation;
    }

    // What an entity buys goes to its demand first, and the rest into its store.
    let seen = operation.seen_model(model);
    let Trading { lines, mut flows } = Trading::new(
        &seen.without_stores_of_row(),
        market,
        &Operation::default(),
        &Prices::zero(model),
        true,
    );
    for (entity, line) in lines.iter().enumerate() {
        let served = (&line.demand - &line.bought).positive_part();
        let rate = if model.relays(entity) {
            served
        } else {
            served - &line.received
        };
        flows.push(Flow {
            link: None,
            from: entity,
            to: entity,
            commodity: 0,
            rate,
        });
    }
    for (pair, turn) in model.stores().keys().zip(&mut operation.turns) {
        let filled = (&lines[*pair].bought - &lines[*pair].demand).positive_part();
        turn.taken -= &filled;
        turn.bought += filled;
    }
    Operation {
        policy: Some(Policy {
            flows,
            ..Policy::default()
        }),
        ..operation
    }
}

fn add_policy(model: &Model, policy: &Policy, add: &mut impl FnMut(Quantity, Rational)) {
    for share in &policy.plans {
        add(
            Quantity::Plan(share.entity, share.plan),
            share.probability.clone(),
        );
    }
    for share in &policy.modes {
        add(
            Quantity::Mode(share.schedule, share.mode),
            share.probability.clone(),
        );
    }
    for flow in &policy.flows {
        let Flow {
            from,
            to,
            commodity,
            ..
        } = *flow;
        let [sender, receiver] = [from, to].map(|entity| model.pair(entity, commodity));
        match flow.link {
            // The program has either the pool's node or its arcs, and takes only the values of those that it has.
            Some(link) if model.network().list().ends[link].0 == EVERYONE => {
                add(Quantity::IntoPool(link, sender), flow.rate.clone());
                add(Quantity::OutOfPool(link, receiver), arrival(model, flow));
                add(
                    Quantity::Sent(Arc { link, from, to }, commodity),
                    flow.rate.clone(),
                );
            }
            Some(link) if from != to => add(
                Quantity::Sent(Arc { link, from, to }, commodity),
                flow.rate.clone(),
            ),
            Some(_) if model.relays(to) => {}
            _ => add(Quantity::Own(sender), flow.rate.clone()),
        }
    }
}

/// `row` has what is built. `levels` are those of its stores before it, unless they are stated.
pub(super) fn of_row(
    row: &Scenario,
    market: Market<'_>,
    operation: Operation,
    levels: &[Rational],
    conserves: bool,
) -> Amounts {
    let (model, operation) = (&row.model, written_out(row, market, operation));
    let (seen, policy) = (
        &operation.seen_model(model),
        operation.policy.as_ref().expect("it was written out"),
    );
    let mut values = Amounts::new();
    let mut add = |variable: Quantity, value: Rational| {
        if !value.is_zero() {
            *values.entry(variable).or_default() += value;
        }
    };
    add_policy(model, policy, &mut add);

    for (((pair, store), turn), before) in model.stores().iter().zip(&operation.turns).zip(levels) {
        add(Quantity::Taken(*pair), turn.taken.clone());
        add(Quantity::Filled(*pair), turn.bought.clone());
        add(Quantity::Given(*pair), turn.given.clone());
        if conserves {
            add(
                Quantity::Lost(*pair),
                turn.reach(store, before, &row.hours) - &turn.level,
            );
        }
    }
    for (pair, amount) in &operation.unserved {
        add(Quantity::Unserved(*pair), amount.clone());
    }

    let outputs = if conserves {
        output(model, policy)
    } else {
        Vec::new()
    };
    for (pair, (lack, spare)) in lacks(seen, policy)
        .into_iter()
        .zip(spare(seen, policy))
        .enumerate()
    {
        match market.outside_price(model, pair) {
            Some(price) if price.is_negative() && !conserves => {
                add(Quantity::Bought(pair), seen.demands()[pair].clone())
            }
            Some(_) => add(Quantity::Bought(pair), lack),
            None => add(Quantity::Unserved(pair), lack),
        }

        // What is spare is sold if that pays. If not, it is left unmade, as far as it can be.
        let unmade = match outputs.get(pair) {
            _ if model
                .stated_surplus_price(pair)
                .is_some_and(Rational::is_positive) =>
            {
                Rational::ZERO
            }
            Some(output) => output.min(&spare).clone(),
            None => spare.clone(),
        };
        outputs
            .get(pair)
            .into_iter()
            .for_each(|output| add(Quantity::Used(pair), output - &unmade));
        add(Quantity::Sold(pair), spare - unmade);
    }
    values
}
