//! Checks the output of `share`, in one pass over its rows.

use crate::error::quote;
use crate::model::{Flow, Model, PlanShare, Players, Policy, Prices};
use crate::number::Rational;
use crate::proof::evidence::{displayed, each, has_route};
use crate::proof::ledger::{Accounts, Fault, Ledger};
use crate::proof::{Checked, Market, Rule, Tariff, record, refute, require};

pub(in crate::proof) fn verify(model: &Model, record: &record::Share<'_>) -> Checked {
    let players = Players::new(model);
    let accounts = accounts(model, &players, record)?;
    let lower: Rational = accounts.charges.iter().sum();
    let upper: Rational = accounts.outlays.iter().sum();
    let total = &record.total_cost;
    require!(
        total.lower == lower,
        "total_cost.lower",
        "the prices make it {}",
        lower.to_figure(17)
    );

    require!(
        total.upper == upper,
        "total_cost.upper",
        "the policies cost {}",
        upper.to_figure(17)
    );
    require!(
        (lower.to_f64()..=upper.to_f64()).contains(&total.value),
        "total_cost.value",
        "it is outside the bounds"
    );

    let pays = payments(model, &players, &accounts, record)?;
    require!(
        pays.iter().sum::<Rational>() == lower,
        "entities",
        "the payments do not add up to the total cost"
    );
    if record.rule == Rule::Prices {
        require!(
            record.stable == Some(true),
            "stable",
            "under these prices no group gains by leaving"
        );
    }

    require!(
        record.leavers.is_some() == (record.stable == Some(false)),
        "leavers",
        "there are some exactly if the split is not stable"
    );
    require!(
        record.samples.is_none() || record.rule == Rule::Shapley,
        "samples",
        "only the Shapley value is sampled"
    );

    let transfers = accounts.transfers(model, &players, &pays);
    require!(
        transfers.len() == record.transfers.len(),
        "transfers",
        "there should be {}",
        transfers.len()
    );

    each("transfers", &record.transfers, |at, listed| {
        let (from, to, amount) = &transfers[at];
        require!(
            listed.from == players.name(model, *from) && listed.to == players.name(model, *to),
            "",
            "it names other players"
        );
        displayed("", listed.amount, amount)
    })?;
    mean_prices(model, &accounts.mean_prices, &record.prices)
}

fn accounts(model: &Model, players: &Players, record: &record::Share<'_>) -> Checked<Accounts> {
    require!(
        record.rows == record.proof.len(),
        "rows",
        "the proof has {}",
        record.proof.len()
    );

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

fn payments(
    model: &Model,
    players: &Players,
    accounts: &Accounts,
    record: &record::Share<'_>,
) -> Checked<Vec<Rational>> {
    require!(
        record.entities.len() == players.count(),
        "entities",
        "the model has {} players",
        players.count()
    );
    let due = match record.rule {
        Rule::Prices => Some(accounts.charges.clone()),
        Rule::Nash => Some(accounts.split_by_weight(model, players)),
        Rule::Shapley | Rule::Nucleolus => None,
    };

    each("entities", &record.entities, |player, entry| {
        let name = players.name(model, player);
        require!(entry.name == name, ".name", "it should be {}", quote(name));
        require!(
            entry.exact.alone == accounts.alone[player],
            ".alone",
            "it should be {}",
            accounts.alone[player].to_figure(17)
        );

        if let Some(due) = &due {
            require!(
                entry.exact.pays == due[player],
                ".pays",
                "the rule makes it {}",
                due[player].to_figure(17)
            );
        }

        require!(
            entry.interval.is_none() || record.samples.is_some(),
            ".interval",
            "nothing was sampled"
        );

        displayed(".alone", entry.alone, &entry.exact.alone)?;
        displayed(".pays", entry.pays, &entry.exact.pays).map(|()| entry.exact.pays.clone())
    })
}

fn mean_prices(model: &Model, prices: &Prices, listed: &[record::MeanPrice<'_>]) -> Checked {
    require!(
        listed.len() == model.pair_count(),
        "prices",
        "there should be one for each pair"
    );

    each("prices", listed, |pair, entry| {
        let (entity, commodity) = model.split(pair);
        require!(
            entry.entity == model.entity_name(entity)
                && entry.commodity == model.commodity_name(commodity),
            "",
            "it should be of {}",
            quote(&model.pair_name(pair))
        );
        displayed(".demand", entry.demand, &prices.demand[pair])?;
        displayed(".stock", entry.stock, &prices.stock[pair])
    })
    .map(drop)
}
