//! The least unserved demand when stores tie the rows together.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::Indices;
use super::remedies::{can_be_lifted, most_promising};
use super::row::unserved_alone;
use super::tally::{SolvedRow, Tally};
use super::trials::{Candidate, Rival, SHOWN, Trials};
use super::{Adequacy, EntityShortfall, Remedies, RowShortfall, ShortfallOptions, independent};
use crate::error::{Error, Result};
use crate::model::{DemandRow, Model, Part};
use crate::number::{Rational, ZERO};
use crate::proof::Bounds;
use crate::proof::Market;
use crate::proof::bounds::lacks;
use crate::proof::horizon::Horizon;
use crate::proof::horizon::{Operation, Scenario, Turn, Valuation, rows_of};
use crate::proof::investment::Goal;
use crate::proof::rents::each_rent;
use crate::solve::Unserved;
use crate::solve::horizon::{Operated, Preference, Priced, Problem};
use crate::solve::shortlist::LinkChange;
use crate::storage::starting_empty;
use crate::{Control, StorageSchedule};

/// Pairs times rows that the trials of links may go through: some tens of seconds of work.
const ALLOWANCE: usize = 300_000;
const MOST_TRIALS: usize = 200;

/// An idle level that decays is cut to this many digits, which keeps it short.
const LEVEL_DIGITS: i32 = 15;

fn least_unserved(
    rows: &[Scenario],
    exact: bool,
    control: &Control,
) -> Result<Option<(Operated, Priced)>> {
    Ok(Problem::operating(rows, Goal::Unserved(&ZERO), exact)
        .solve(control)?
        .settled())
}

/// The same with the schedule that is shown. `ceilings` are the rows' shortages with no stores.
fn chosen_schedule(
    rows: &[Scenario],
    ceilings: &[Rational],
    exact: bool,
    control: &Control,
) -> Result<Option<(Operated, Priced)>> {
    if ceilings
        .iter()
        .zip(rows)
        .all(|(unserved, row)| unserved.is_zero() || row.weight.is_zero())
    {
        return idle(rows, exact, control);
    }
    let problem = Problem {
        preference: Preference::Earliest(ceilings),
        ..Problem::operating(rows, Goal::Unserved(&ZERO), exact)
    };
    Ok(problem.solve(control)?.settled())
}

fn cut_short() -> Error {
    Error::interrupted("the least unserved demand with the stores was not proved")
}

/// Where nothing is short without them, the stores of a run stand idle.
fn idle(rows: &[Scenario], exact: bool, control: &Control) -> Result<Option<(Operated, Priced)>> {
    let Some((operated, priced)) =
        least_unserved(&crate::storage::without_stores(rows), exact, control)?
    else {
        return Ok(None);
    };
    let stores = rows[0].model.stores().len();
    let mut levels: Vec<_> = rows[0]
        .model
        .stores()
        .values()
        .map(|store| store.initial.clone().unwrap_or_default())
        .collect();
    let operations = operated.operations.into_iter().zip(rows).map(|(own, row)| {
        for (level, store) in levels.iter_mut().zip(row.model.stores().values()) {
            *level = (&*level * &store.retention)
                .decimal_below(LEVEL_DIGITS)
                .min(store.size.clone());
        }
        let turns = levels.iter().map(|level| Turn {
            level: level.clone(),
            ..Turn::default()
        });
        Operation {
            turns: turns.collect(),
            ..own
        }
    });
    let valuations = priced.valuations.into_iter().map(|own| Valuation {
        levels: vec![Rational::ZERO; stores],
        ..own
    });

    let problem = Problem::operating(rows, Goal::Unserved(&ZERO), exact);
    Ok(problem
        .operated(rows, Vec::new(), operations.collect())
        .zip(problem.priced(valuations.collect(), Rational::ZERO)))
}

/// One run, solved.
struct SolvedRun {
    operated: Operated,
    priced: Priced,
    rows: Vec<SolvedRow>,
    without_stores: Indices,
    starting_empty: Option<Bounds>,
    /// How far the bounds on the shortfall with no links are apart.
    alone_gap: Rational,
}

fn bounds((operated, priced): (Operated, Priced)) -> Bounds {
    Bounds {
        lower: priced.lower,
        upper: operated.upper,
    }
}

fn firm(rows: &[Scenario]) -> Vec<Scenario> {
    rows.iter()
        .map(|row| row.clone().made_firm(Market::Unserved))
        .collect()
}

fn solve_run(
    model: &Model,
    table: &[DemandRow],
    given: &[Scenario],
    options: &ShortfallOptions,
    control: &Control,
) -> Result<SolvedRun> {
    let plain_options = ShortfallOptions {
        new_links: false,
        by: None,
        dispatch: None,
        proof: false,
        control: control.clone(),
        ..options.clone()
    };
    let mut ceilings = Vec::with_capacity(table.len());
    let without = independent::shortfall(
        &model.without_storage(),
        &mut table.iter().cloned().map(Ok),
        &plain_options,
        &mut |row, found| {
            ceilings.push(if row.weight.is_zero() {
                Rational::ZERO
            } else {
                found.unserved.upper.clone()
            });
            Ok(())
        },
    )?;
    if !without.complete {
        return Err(cut_short());
    }

    // Alone, each entity keeps its own store.
    let rows = &firm(given);
    let mut owners: Vec<_> = model
        .stores()
        .keys()
        .map(|pair| vec![model.split(*pair).0])
        .collect();
    owners.dedup();
    let alone = |part: &Part| {
        let rows = rows_of(part, rows);
        let ceilings: Vec<_> = rows
            .iter()
            .map(|row| unserved_alone(&row.model, 0))
            .collect();
        let found = chosen_schedule(&rows, &ceilings, options.exact, &control.quiet())?;
        Ok((part.members[0], found.ok_or_else(cut_short)?))
    };
    let if_empty = || {
        let rows = starting_empty(rows).filter(|_| without.together.unserved.upper.is_positive());
        rows.map(|rows| {
            least_unserved(&rows, options.exact, &control.quiet())?
                .map(bounds)
                .ok_or_else(cut_short)
        })
        .transpose()
    };
    let (together, (alone, starting_empty)) = rayon::join(
        || chosen_schedule(rows, &ceilings, options.exact, control),
        || {
            (
                model
                    .parts(owners)
                    .par_iter()
                    .map(alone)
                    .collect::<Result<BTreeMap<_, _>>>(),
                if_empty(),
            )
        },
    );
    let ((operated, priced), alone) = (together?.ok_or_else(cut_short)?, alone?);

    let solved_row = |(at, Scenario { weight, model, .. }): (usize, &Scenario)| {
        let policy = operated.operations[at]
            .policy
            .as_ref()
            .filter(|_| weight.is_positive());
        let lacking = policy
            .map(|policy| lacks(model, policy))
            .into_iter()
            .flatten()
            .enumerate();
        let amounts: Vec<_> = lacking.filter(|(_, lack)| lack.is_positive()).collect();
        let total: Rational = amounts.iter().map(|(_, lack)| lack).sum();
        let prices = total
            .is_positive()
            .then(|| priced.valuations[at].prices.clone());
        let own_alone = |entity: usize| match alone.get(&entity) {
            Some((own, _)) if weight.is_positive() => &own.outlays[at][0] / weight,
            _ => unserved_alone(model, entity),
        };

        let mut sums = vec![EntityShortfall::default(); model.entity_count()];
        let found = Unserved {
            total: Bounds::exactly(total),
            amounts,
            prices: prices.into_iter().collect(),
            policy: None,
        };
        let mut solved = SolvedRow::new(model, found, own_alone, weight.to_f64(), &mut sums);
        solved.entities = sums;
        solved
    };
    Ok(SolvedRun {
        rows: given.iter().enumerate().map(solved_row).collect(),
        alone_gap: alone
            .values()
            .map(|(operated, priced)| &operated.upper - &priced.lower)
            .sum(),
        without_stores: without.together,
        starting_empty: starting_empty?,
        operated,
        priced,
    })
}

pub(super) fn shortfall(
    model: &Model,
    rows: &mut dyn Iterator<Item = Result<DemandRow>>,
    options: &ShortfallOptions,
    each: &mut dyn FnMut(&DemandRow, &RowShortfall) -> Result<()>,
) -> Result<Adequacy> {
    let mut tally = Tally::new(model, options);
    let nothing = || Bounds::exactly(Rational::ZERO);
    let mut without_stores = Indices {
        short_rows: Rational::ZERO,
        unserved: nothing(),
    };
    let (mut lower, mut alone_gap, mut if_empty, mut starts_full) =
        (Rational::ZERO, Rational::ZERO, nothing(), false);
    let (mut schedule, mut kept_rows, mut kept_prices) = (None, Vec::new(), Vec::new());

    let solve = |table: &[DemandRow], rows: &[Scenario], control: &Control| {
        solve_run(model, table, rows, options, control)
    };
    crate::storage::each_run(model, rows, &options.control, solve, |table, rows, run| {
        for (at, (row, solved)) in table.iter().zip(run.rows).enumerate() {
            tally.record(
                [model, &rows[at].model],
                row,
                &run.operated.operations[at],
                &run.priced.valuations[at],
            );
            each(row, &solved.answer)?;
            tally.add(row.clone(), solved)?;
        }
        if let Some(dispatch) = &options.dispatch {
            dispatch.send_all(
                table,
                &Horizon::new(rows, Market::Unserved),
                |at| &rows[at].model,
                &run.operated.operations,
                Some(&run.priced.valuations),
            )?;
        }
        if !options.without_schedule {
            StorageSchedule::append(
                &mut schedule,
                StorageSchedule::new(model, table, &run.operated.operations),
            );
        }

        let own = Bounds {
            lower: run.priced.lower,
            upper: run.operated.upper,
        };
        let is_short = own.upper.is_positive();
        lower += &own.lower;
        alone_gap += run.alone_gap;
        starts_full |= run.starting_empty.is_some();
        if_empty.add(&run.starting_empty.unwrap_or(own));
        without_stores.short_rows += run.without_stores.short_rows;
        without_stores.unserved.add(&run.without_stores.unserved);
        // A link is tried on the short runs only, since it can save nothing in the others.
        if options.new_links && is_short {
            kept_rows.extend(firm(rows));
            kept_prices.extend(run.priced.valuations);
        }
        Ok(())
    })?;

    // The rows add up to what the schedules leave unserved, which is the upper bound.
    let mut adequacy = Adequacy {
        schedule,
        without_storage: Some(without_stores),
        starting_empty: starts_full.then_some(if_empty),
        ..tally.close(true)
    };
    adequacy.together.unserved.lower = lower;
    adequacy.alone.unserved.lower -= alone_gap;
    if options.new_links {
        let [new_links, upgrades] = remedies(
            model,
            &kept_rows,
            &kept_prices,
            &adequacy.together.unserved,
            options,
        )?;
        adequacy.new_links = Some(new_links);
        adequacy.upgrades = (!model.network().list().capacity.is_empty()).then_some(upgrades);
    }
    Ok(adequacy)
}

/// A change that earns nothing at the prices of the proof saves nothing. The prices give no other
/// bound once a store can carry what it brings, so they only order the trials.
fn remedies(
    model: &Model,
    rows: &[Scenario],
    valuations: &[Valuation],
    total: &Bounds,
    options: &ShortfallOptions,
) -> Result<[Remedies; 2]> {
    let priced: Vec<_> = rows
        .iter()
        .zip(valuations)
        .filter(|(_, own)| {
            own.prices
                .stock
                .iter()
                .chain(&own.prices.demand)
                .any(Rational::is_positive)
        })
        .collect();
    let earning = |from: Option<usize>, to: usize| -> f64 {
        let of_row = |(row, own): &(&Scenario, &Valuation)| {
            let at_sender = |commodity| {
                from.map_or(&ZERO, |from| &own.prices.stock[model.pair(from, commodity)])
            };
            let gaps = (0..model.commodity_count()).map(|commodity| {
                (
                    own.prices.on_arrival(model, to, commodity),
                    at_sender(commodity),
                )
            });
            let gaps = gaps
                .filter(|(on_arrival, at_sender)| on_arrival > at_sender)
                .map(|(on_arrival, at_sender)| (on_arrival - at_sender).to_f64());
            row.weight.to_f64() * gaps.sum::<f64>()
        };
        priced.iter().map(of_row).sum()
    };

    let entities = 0..model.entity_count();
    let (receivers, left_out) = most_promising(
        entities
            .clone()
            .map(|to| Rational::from_f64(earning(None, to)))
            .collect(),
    );
    let pairs: Vec<_> = entities
        .flat_map(|from| receivers.iter().map(move |to| (from, *to)))
        .filter(|(from, to)| from != to)
        .collect();
    let links: Vec<_> = pairs
        .into_par_iter()
        .map(|(from, to)| (earning(Some(from), to), None, from, to))
        .filter(|(earning, ..)| *earning > 0.0)
        .collect();

    let mut full = BTreeMap::new();
    for (row, own) in &priced {
        _ = each_rent(
            &row.model,
            &own.prices,
            |_| &ZERO,
            |arc, _| _ = full.insert(arc.link, arc),
        );
    }
    let full = full
        .into_values()
        .filter(|arc| can_be_lifted(model, arc.link));
    let full: Vec<_> = full
        .map(|arc| {
            (
                earning(Some(arc.from), arc.to),
                Some(arc.link),
                arc.from,
                arc.to,
            )
        })
        .collect();

    let mut unserved = |change: LinkChange, rivals: &mut Vec<Rival>| {
        rivals.clear();
        let found = least_unserved(
            &rows_of(&change.applied(model), rows),
            options.exact,
            &options.control.quiet(),
        )?;
        Ok(found.map(bounds))
    };
    let allowed = (ALLOWANCE / (model.pair_count() * rows.len().max(1))).clamp(SHOWN, MOST_TRIALS);
    let mut trials = Trials {
        unserved: &mut unserved,
        allowed,
        total,
        control: &options.control,
    };
    let mut rank = |mut changes: Vec<(f64, Option<usize>, usize, usize)>, leaves_out: bool| {
        changes.sort_by(|one, other| other.0.total_cmp(&one.0));
        let candidates = changes.into_iter().map(|(_, link, from, to)| Candidate {
            link,
            from,
            to,
            most_saved: total.upper.clone(),
        });
        trials.rank(
            candidates.collect(),
            if leaves_out {
                total.upper.clone()
            } else {
                Rational::ZERO
            },
        )
    };
    Ok([rank(links, left_out.is_positive())?, rank(full, false)?])
}
