//! The cost of every group in a pool, with no linear program.
//!
//! Terms: a *level* is a clearing price at which some group's cost may have a corner. A *batch* is
//! some rows whose charges are whole multiples of one unit.
//!
//! Method: by duality, a group's cost in a row is the largest, over the levels, of the sum of its
//! members' charges. A level that no player is charged more at than at another is dropped. Rows go
//! into the narrowest batch that holds their sums, so a few long readings slow only their own rows.
//!
//! Cost: an addition and a comparison for each group, row and level that is left.

use dashu_base::{BitTest, Gcd};
use dashu_int::UBig;
use rayon::prelude::*;

use super::settle::Case;
use super::sums::{Exact, along, sum_of_lowest, table};
use crate::Control;
use crate::error::{Error, Result};
use crate::flow::integer::{Integer, denominator};
use crate::model::Model;
use crate::number::{Rational, Total};
use crate::proof::Market;
use crate::proof::Tariff;
use crate::proof::horizon::Scenario;
use crate::solve::MeritOrder;

/// The bits that the sums of a batch may take, with one to spare for the error of their estimate.
const FLOAT_BITS: f64 = 52.0;
const INTEGER_BITS: f64 = 126.0;
/// Each batch adds a table of rationals, so past this many the rest stay rationals.
const MOST_BATCHES: usize = 12;

enum Batch {
    Floats(Vec<Vec<f64>>, Rational),
    Integers(Vec<Vec<i128>>, Rational),
    Rationals(Vec<Vec<Rational>>),
}

/// Calls a generic function on a batch's rows, and gives the amounts that it returns as rationals.
macro_rules! in_rationals {
    ($batch:expr, |$rows:ident| $amounts:expr) => {
        match $batch {
            Batch::Floats($rows, unit) => $amounts
                .into_par_iter()
                .map(|amount| Rational::from(amount as i64) * unit)
                .collect::<Vec<_>>(),
            Batch::Integers($rows, unit) => $amounts
                .into_par_iter()
                .map(|amount| Rational::from_parts(amount.into(), UBig::ONE) * unit)
                .collect(),
            Batch::Rationals($rows) => $amounts,
        }
    };
}

pub(super) struct PooledCosts {
    players: usize,
    /// For each player, the sum over rows of its charge at the first level, which every group pays.
    base: Vec<Rational>,
    /// What the other levels add to that.
    batches: Vec<Batch>,
}

/// Each entity's charge at the two levels of a pool that has one tariff, and a loss or a cost.
///
/// An entity serves itself first. A unit that another lacks is then worth the buying price, or what it
/// takes to make a seller whole: its selling price and the cost, over the efficiency.
fn lossy_levels(model: &Model, market: Market<'_>) -> Option<[Vec<Rational>; 2]> {
    let network = model.network();
    let is_one_pool = network.list().ends.len() == 1 && network.pools().next().is_some();
    let Tariff { buying, selling } = Tariff::of_prices(model, market).filter(|_| is_one_pool)?;
    let (efficiency, cost) = (network.efficiency(0, 0), network.cost(0, 0));
    if *efficiency > Rational::ONE
        || !efficiency.is_positive()
        || selling.is_negative()
        || selling + cost > buying * efficiency
    {
        return None;
    }

    // Each level is the price of a unit that arrives, and of one that is sent.
    let levels = [
        [(selling + cost) / efficiency, selling.clone()],
        [buying.clone(), buying * efficiency - cost],
    ];
    Some(levels.map(|[arriving, sent]| {
        let charge = |net: Rational| {
            if net.is_positive() {
                net * &arriving
            } else {
                net * &sent
            }
        };
        Tariff::nets(model).map(charge).collect()
    }))
}

/// A row's weighted charges by level and player. `None` if it is no such pool.
fn levels(
    case: Case<'_>,
    usual: Option<&MeritOrder>,
    Scenario { weight, model, .. }: &Scenario,
) -> Option<Vec<Vec<Rational>>> {
    let (market, players) = (case.market(), case.players);
    let all: Vec<Vec<Rational>> = match Tariff::of(model, market) {
        Some(tariff) if !tariff.trades() => vec![
            players.sums(
                tariff
                    .costs_apart(model)
                    .into_iter()
                    .map(|cost| cost * weight),
            ),
        ],
        Some(tariff) => {
            let nets = players.sums(Tariff::nets(model));
            [tariff.selling, tariff.buying]
                .map(|price| price * weight)
                .map(|price| nets.iter().map(|net| net * &price).collect())
                .into()
        }
        None if let Some(levels) = lossy_levels(model, market) => levels
            .map(|charges| players.sums(charges.into_iter().map(|charge| charge * weight)))
            .into(),
        None => {
            let own =
                (!model.has_coefficients_of(case.model)).then(|| MeritOrder::new(model, market));
            let merit = own.as_ref().map_or(usual, Option::as_ref)?;
            let charges = |level: &Rational| {
                players.sums(
                    (0..model.entity_count())
                        .map(|entity| merit.charge(model, market, entity, level) * weight),
                )
            };
            merit.levels().iter().map(charges).collect()
        }
    };

    let is_under =
        |low: &[Rational], high: &[Rational]| low.iter().zip(high).all(|(low, high)| low <= high);
    let mut kept: Vec<Vec<Rational>> = Vec::new();
    for own in all {
        if !kept.last().is_some_and(|last| is_under(&own, last)) {
            kept.retain(|other| !is_under(other, &own));
            kept.push(own);
        }
    }
    (!kept.is_empty()).then_some(kept)
}

/// Takes the rows whose sums fit `bits` under one denominator, simplest first, and leaves the others.
fn fill(
    rows: &mut Vec<(UBig, f64, Vec<Rational>)>,
    bits: f64,
) -> Option<(Vec<Vec<Rational>>, UBig)> {
    let (mut common, mut size) = (UBig::ONE, 0.0);
    let fits = |(own, own_size, _): &mut (UBig, f64, _)| {
        let wider = &common / (&common).gcd(&*own) * &*own;
        let fits = wider.bit_len() as f64 + (size + *own_size).log2() <= bits;
        if fits {
            (common, size) = (wider, size + *own_size);
        }
        fits
    };
    let taken: Vec<_> = rows.extract_if(.., fits).map(|(.., row)| row).collect();
    (!taken.is_empty()).then_some((taken, common))
}

fn in_batches(rows: Vec<Vec<Rational>>) -> Vec<Batch> {
    let measured = |row: Vec<Rational>| {
        (
            denominator(&row),
            row.iter().map(|charge| charge.to_f64().abs()).sum(),
            row,
        )
    };
    let mut rows: Vec<_> = rows.into_par_iter().map(measured).collect();
    rows.sort_by_key(|(own, ..)| own.bit_len());

    let unit = |common: UBig| Rational::from_parts(1.into(), common);
    let mut batches = Vec::new();
    while batches.len() < MOST_BATCHES / 3
        && let Some((own, common)) = fill(&mut rows, FLOAT_BITS)
    {
        let whole = own
            .par_iter()
            .map(|row| {
                i64::scaled(row, &common)
                    .into_iter()
                    .map(|charge| charge as f64)
                    .collect()
            })
            .collect();
        batches.push(Batch::Floats(whole, unit(common)));
    }
    while batches.len() < MOST_BATCHES
        && let Some((own, common)) = fill(&mut rows, INTEGER_BITS)
    {
        batches.push(Batch::Integers(
            own.par_iter()
                .map(|row| i128::scaled(row, &common))
                .collect(),
            unit(common),
        ));
    }
    batches.extend(
        (!rows.is_empty())
            .then(|| Batch::Rationals(rows.into_iter().map(|(.., row)| row).collect())),
    );
    batches
}

impl PooledCosts {
    /// `None` unless every row is a pool with a tariff or a merit order.
    pub fn new(case: Case<'_>) -> Option<Self> {
        let usual = MeritOrder::new(case.model, case.market());
        let rows = case.rows.par_iter().filter(|row| row.weight.is_positive());
        let rows: Vec<_> = rows
            .map(|row| levels(case, usual.as_ref(), row))
            .collect::<Option<_>>()?;

        // With no row that counts, nothing has shown the model to be a pool.
        if rows.is_empty() {
            return None;
        }

        let players = case.players.count();
        let base = |player: usize| {
            let mut total = Total::default();
            for levels in &rows {
                total.add(&levels[0][player]);
            }
            total.value()
        };
        let above_first = |levels: &Vec<Vec<Rational>>| {
            levels[1..]
                .iter()
                .flat_map(|own| own.iter().zip(&levels[0]).map(|(own, first)| own - first))
                .collect()
        };
        Some(Self {
            players,
            base: (0..players).into_par_iter().map(base).collect(),
            batches: in_batches(
                rows.par_iter()
                    .filter(|levels| levels.len() > 1)
                    .map(above_first)
                    .collect(),
            ),
        })
    }

    /// `base` with what each batch adds to it.
    fn with_batches(
        &self,
        mut base: Vec<Rational>,
        amounts: impl Fn(&Batch) -> Vec<Rational>,
    ) -> Vec<Rational> {
        for batch in &self.batches {
            base.par_iter_mut()
                .zip(amounts(batch))
                .with_min_len(1024)
                .for_each(|(sum, amount)| *sum += amount);
        }
        base
    }

    /// By group, with player p at bit p.
    pub fn table(&self, control: &Control) -> Result<Vec<Rational>> {
        let costs = self.with_batches(super::group_sums::subset_sums(&self.base), |batch| {
            in_rationals!(batch, |rows| table(rows, self.players, control))
        });
        match control.expired() {
            true => Err(Error::interrupted(
                "the costs of the groups were not all found in time",
            )),
            false => Ok(costs),
        }
    }

    /// For each player, the least that it can add to a group's cost: in each row, its lowest charge.
    pub fn least_marginal_costs(&self) -> Vec<f64> {
        fn lowest<T: Exact>(rows: &[Vec<T>], players: usize) -> Vec<T> {
            (0..players)
                .map(|player| sum_of_lowest(rows, player, players))
                .collect()
        }
        let least = self.with_batches(self.base.clone(), |batch| {
            in_rationals!(batch, |rows| lowest(rows, self.players))
        });
        least.iter().map(Rational::to_f64).collect()
    }

    /// The cost of the first player of `order`, of the first two, and so on.
    pub fn along(&self, order: &[usize]) -> Vec<Rational> {
        let running = order.iter().scan(Rational::ZERO, |sum, player| {
            *sum += &self.base[*player];
            Some(sum.clone())
        });
        self.with_batches(running.collect(), |batch| {
            in_rationals!(batch, |rows| along(rows, order))
        })
    }
}
