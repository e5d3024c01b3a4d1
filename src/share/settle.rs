//! Settles every row, together and alone, and keeps the ledger.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::ShareOptions;
use crate::cost::{Components, Precision};
use crate::error::{Error, ErrorKind, Result, Setting, list, quote};
use crate::model::{Model, Players, Policy, Prices};
use crate::number::Rational;
use crate::proof::ledger::{Accounts, Ledger};
use crate::proof::{Market, Tariff, record};

const MOST_NAMED: usize = 10;
const PROVED: &str = "a least cost comes with a valid policy and prices";

/// One scenario: its number in the table, its weight, and the network under its rates.
pub(super) struct Row {
    pub number: Option<usize>,
    pub weight: Rational,
    pub model: Model,
}

fn cannot_stand_alone(model: &Model, players: &Players, row: &Row, entities: &[usize]) -> Error {
    let mut stranded: Vec<_> = entities.iter().map(|entity| players.of[*entity]).collect();
    stranded.sort_unstable();
    stranded.dedup();

    let names = list(
        stranded
            .into_iter()
            .map(|player| quote(players.name(model, player))),
        MOST_NAMED,
    );
    let cause = format!("{names} cannot stand alone, so there is no cost to share from");
    let error = Error::needing(
        ErrorKind::CannotStandAlone,
        cause,
        "give each a shortage_price, or pass {}",
        &[Setting::named("shortage_price")],
    );
    row.number
        .into_iter()
        .fold(error, |error, number| error.at(format!("row {number}")))
}

fn recorded((policy, prices): (Policy, Prices)) -> record::Settlement {
    record::Settlement {
        plans: policy
            .plans
            .into_iter()
            .map(|share| (share.entity, share.plan, share.probability))
            .collect(),
        flows: policy
            .flows
            .into_iter()
            .map(|flow| (flow.link, flow.from, flow.to, flow.commodity, flow.rate))
            .collect(),
        y: prices.demand,
        pi: prices.stock,
    }
}

/// `model` is a network. Returns the accounts, and the evidence of each row.
pub(super) fn settle(
    model: &Model,
    players: &Players,
    rows: &[Row],
    precision: Precision<'_>,
    options: &ShareOptions,
) -> Result<(Accounts, Vec<record::Row>)> {
    let market = Market::Open(options.shortage_price.as_ref());
    let apart = players.apart(model)?;
    let together_parts = Components::new(model, market);
    let alone_parts = Components::new(&apart, market);
    let control = if rows.len() > 1 {
        options.control.quiet()
    } else {
        options.control.clone()
    };
    let done = AtomicUsize::new(0);

    let tariff = Tariff::of(model, market, players);
    let enter = |ledger: &mut Ledger, row: &Row| {
        // A row of weight 0 adds nothing, even if some player could not stand alone in it.
        if row.weight.is_zero() {
            return Ok([None, None]);
        }
        if let Some(tariff) = &tariff {
            ledger.enter_at_tariff(&row.model, tariff, &row.weight);
            return Ok([None, None]);
        }

        let stranded = |entities: Vec<usize>| cannot_stand_alone(model, players, row, &entities);
        let apart = apart.with_rates_of(&row.model);
        let alone = alone_parts
            .settle(&apart, Precision::Exact, &control.quiet())?
            .map_err(stranded)?;
        let together = together_parts
            .settle(&row.model, precision, &control)?
            .map_err(stranded)?;

        ledger
            .enter_alone(&apart, market, players, &row.weight, &alone.0, &alone.1)
            .expect(PROVED);
        ledger
            .enter_together(&row.model, market, &row.weight, &together.0, &together.1)
            .expect(PROVED);
        Ok::<_, Error>([Some(together), Some(alone)])
    };

    let blank = Ledger::new(model);
    let settle_chunk = |chunk: &[Row]| {
        let mut ledger = blank.clone();
        let mut proof = Vec::new();
        if control.expired() {
            return Err(Error::interrupted("the rows were not all solved in time"));
        }

        for row in chunk {
            let [together, alone] = enter(&mut ledger, row)?;
            let own = |rates: fn(&Model) -> &[Rational]| {
                (rates(&row.model) != rates(model)).then(|| rates(&row.model).to_vec())
            };
            if !options.without_proof {
                proof.push(record::Row {
                    weight: row.weight.clone(),
                    demand: own(Model::demands),
                    supply: own(Model::supplies),
                    together: together.map(recorded).map(Box::new),
                    alone: alone.map(recorded).map(Box::new),
                });
            }
        }

        options.control.share(
            "solving rows",
            done.fetch_add(chunk.len(), Ordering::Relaxed) as f64 / rows.len() as f64,
        );
        Ok((ledger, proof))
    };

    let mut ledger = blank.clone();
    let mut proof = Vec::new();
    for chunk in rows
        .par_chunks(crate::rows::chunk_length(model))
        .map(settle_chunk)
        .collect::<Vec<_>>()
    {
        let (own, evidence) = chunk?;
        ledger.merge(own);
        proof.extend(evidence);
    }
    Ok((ledger.close(players), proof))
}
