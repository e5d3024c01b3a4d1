//! Checks the evidence of each row of a bill, and adds it up in a ledger.

use crate::error::quote;
use crate::model::{Flow, Model, PlanShare, Players, Policy, Prices};
use crate::number::Rational;
use crate::proof::evidence::{each, has_route};
use crate::proof::ledger::{Accounts, Fault, Ledger};
use crate::proof::{Checked, Market, Tariff, record, refute, require};

pub(super) fn accounts(
    model: &Model,
    players: &Players,
    record: &record::Share<'_>,
) -> Checked<Accounts> {
    require!(
        record.rows == record.proof.len(),
        "rows",
        "the proof has {}",
        record.proof.len()
    );

    require!(record.rows > 0, "rows", "a bill has at least one");
    let market = Market::Open(record.options.shortage_price.as_ref());
    let together = model.as_network();
    let apart = players
        .apart(&together)
        .map_err(|error| refute("proof", error.cause()))?;
    let blame = |claim: &'static str| {
        move |fault| match fault {
            Fault::Policy => refute(
                claim,
                "its policy breaks a limit, or leaves short an entity that cannot buy",
            ),
            Fault::Prices => refute(claim, "its prices let something earn without limit"),
            Fault::Gap(entity) => refute(
                claim,
                format!(
                    "its prices charge {} and its component less than its policy costs them",
                    quote(model.entity_name(entity))
                ),
            ),
            Fault::Alone(player) => refute(
                claim,
                format!(
                    "it does not fix the cost of {}",
                    quote(players.name(model, player))
                ),
            ),
        }
    };

    let tariff = Tariff::of(&together, market, players);
    let mut ledger = Ledger::new(model);
    each("proof", &record.proof, |_, row| {
        let demand = row.demand.as_deref().unwrap_or(model.demands());
        let supply = row.supply.as_deref().unwrap_or(model.supplies());
        let fits = |rates: &[Rational]| {
            rates.len() == model.pair_count() && !rates.iter().any(Rational::is_negative)
        };
        require!(
            fits(demand) && fits(supply) && !row.weight.is_negative(),
            "",
            "it needs a weight, and a rate for each pair, from 0 up"
        );

        let together = together.with_rates(demand.to_vec(), Some(supply.to_vec()));
        let (pooled, alone) = match (&row.together, &row.alone, &tariff) {
            (Some(pooled), Some(alone), _) => (pooled, alone),
            (None, None, _) if row.weight.is_zero() => return Ok(()),
            (None, None, Some(tariff)) => {
                ledger.enter_at_tariff(&together, tariff, &row.weight);
                return Ok(());
            }
            _ => {
                return Err(refute(
                    "",
                    "it needs policies and prices, together and alone",
                ));
            }
        };

        let (policy, prices) = settlement(&together, ".together", pooled)?;
        ledger
            .enter_together(&together, market, &row.weight, &policy, &prices)
            .map_err(blame(".together"))?;

        let apart = apart.with_rates_of(&together);
        let (policy, prices) = settlement(&apart, ".alone", alone)?;
        ledger
            .enter_alone(&apart, market, players, &row.weight, &policy, &prices)
            .map_err(blame(".alone"))
    })?;
    Ok(ledger.close(players))
}

fn settlement(
    model: &Model,
    claim: &str,
    record: &record::Settlement,
) -> Checked<(Policy, Prices)> {
    let entities = model.entity_count();
    let mut time = vec![Rational::ZERO; entities];
    let plans = each(
        &format!("{claim}.plans"),
        &record.plans,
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
        &record.flows,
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

    let fits = |prices: &[Rational]| {
        prices.len() == model.pair_count() && !prices.iter().any(Rational::is_negative)
    };
    require!(
        fits(&record.y) && fits(&record.pi),
        claim,
        "it needs two prices from 0 up for each pair"
    );

    Ok((
        Policy {
            plans,
            flows,
            service: Vec::new(),
        },
        Prices {
            demand: record.y.clone(),
            stock: record.pi.clone(),
        },
    ))
}
