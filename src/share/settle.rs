//! Settles every row on its own, together and alone, and keeps the books.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::ShareOptions;
use crate::error::{Error, ErrorKind, Result, Setting, list, quote};
use crate::model::{Model, Players};
use crate::model::{Policy, Prices};
use crate::proof::dispatch::Trading;
use crate::proof::horizon::Operation;
use crate::proof::horizon::Scenario;
use crate::proof::ledger::{Books, Ledger};
use crate::proof::{Market, Tariff, record};
use crate::solve::{Components, Precision};

const MOST_NAMED: usize = 10;
/// This many chunks are held at once for each thread.
const CHUNKS_A_THREAD: usize = 16;
const PROVED: &str = "a least cost comes with a valid policy and prices";

/// The evidence of one row, together and alone, if it needs any.
pub(super) type RowEvidence = Option<[Box<record::Settlement>; 2]>;

/// What is to be split.
#[derive(Clone, Copy)]
pub(super) struct Case<'a> {
    /// A network.
    pub model: &'a Model,
    pub players: &'a Players,
    pub rows: &'a [Scenario],
    /// Each row's part of the bill.
    pub parts: &'a [Option<usize>],
    pub options: &'a ShareOptions,
}

impl<'a> Case<'a> {
    pub fn is_tied(self) -> bool {
        crate::proof::settling::ties_rows(self.model, self.options.build)
    }

    pub fn market(self) -> Market<'a> {
        Market::Open(self.options.shortage_price.as_ref())
    }

    pub fn cannot_stand_alone(self, entities: &[usize]) -> Error {
        let stranded = self.players.holding(entities);
        let names = list(
            stranded
                .into_iter()
                .map(|player| quote(self.players.name(self.model, player))),
            MOST_NAMED,
        );
        let cause = format!("{names} cannot stand alone, so there is no cost to share from");
        Error::needing(
            ErrorKind::CannotStandAlone,
            cause,
            "give each a shortage_price, or pass {}",
            &[Setting::named("shortage_price")],
        )
    }
}

/// `place` puts a row's position in an error.
pub(super) fn settle(
    case: Case<'_>,
    table: &[crate::model::DemandRow],
    precision: Precision<'_>,
    place: impl Fn(Error, usize) -> Error + Sync,
) -> Result<(Books, Vec<RowEvidence>)> {
    let Case {
        model,
        players,
        rows,
        parts,
        options,
    } = case;
    let market = case.market();
    let control = if rows.len() > 1 {
        options.control.quiet()
    } else {
        options.control.clone()
    };
    let apart = players.apart(model)?;
    let together = Components::new(model, market, precision, &control)?;
    let alone = Components::new(&apart.model, market, Precision::Exact, &control.quiet())?;
    let are_single = players.count() == model.entity_count();

    let enter = |ledger: &mut Ledger, at: usize| {
        let Scenario { weight, model, .. } = &rows[at];

        // A row of weight 0 costs nothing, but each player must be able to stand alone in it.
        let trading = |policy: Option<&Policy>, prices: &dyn Fn() -> Prices| {
            options.dispatch.as_ref().map(|_| {
                Trading::new(
                    model,
                    market,
                    &Operation::of(policy.cloned()),
                    &prices(),
                    false,
                )
            })
        };
        if weight.is_zero() && market.covers(model) {
            return Ok((None, trading(None, &|| Prices::zero(model))));
        }
        if let Some(tariff) = Tariff::of(model, market).filter(|_| are_single) {
            ledger.enter_at_tariff(model, tariff, weight);
            return Ok((None, trading(None, &|| tariff.prices(model))));
        }

        let stranded = |entities: Vec<usize>| place(case.cannot_stand_alone(&entities), at);
        let apart = apart.under(model);
        let alone = alone.settle(&apart)?.map_err(stranded)?;
        let together = together.settle(model)?.map_err(stranded)?;
        ledger
            .enter_alone(&apart, market, players, weight, &alone.0, &alone.1)
            .expect(PROVED);
        ledger
            .enter_together(model, market, weight, &together.0, &together.1)
            .expect(PROVED);

        let recorded = |(policy, prices)| Box::new(record::Settlement::new(&policy, prices));
        let trading = trading(Some(&together.0), &|| together.1.clone());
        Ok::<_, Error>((
            (!options.without_proof).then(|| [together, alone].map(recorded)),
            trading,
        ))
    };

    let blank = Books::new(model);
    let length = crate::rows::chunk_length(model);
    let done = AtomicUsize::new(0);
    let settle_chunk = |chunk: usize| {
        if control.expired() {
            return Err(Error::interrupted("the rows were not all solved in time"));
        }
        let mut books = blank.clone();
        let own = chunk * length..rows.len().min((chunk + 1) * length);
        let evidence = own
            .map(|at| enter(books.of(parts[at]), at))
            .collect::<Result<Vec<_>>>()?;
        options.control.share(
            "solving rows",
            done.fetch_add(evidence.len(), Ordering::Relaxed) as f64 / rows.len() as f64,
        );
        Ok((books, evidence))
    };

    // Collected first, so that the error of the earliest row is the one reported.
    let mut books = blank.clone();
    let mut proof = Vec::new();
    let chunks: Vec<_> = (0..rows.len().div_ceil(length)).collect();
    for batch in chunks.chunks(CHUNKS_A_THREAD * rayon::current_num_threads()) {
        for chunk in batch
            .par_iter()
            .copied()
            .map(settle_chunk)
            .collect::<Vec<_>>()
        {
            let (own, settled) = chunk?;
            books.merge(&own);
            for (evidence, trading) in settled {
                if let Some((dispatch, trading)) = options.dispatch.as_ref().zip(trading) {
                    dispatch.send(&table[proof.len()], trading)?;
                }
                proof.push(evidence);
            }
        }
    }

    Ok((books, proof))
}
