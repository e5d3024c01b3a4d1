//! The calls: state the rows, search, and gather the proof.

use super::optimum::{flatten, prices_as_built, refuse_endless_gain};
use super::screen::Screen;
use super::tree::{SearchNode, SearchTree};
use super::{Choice, Design, DesignOptions, DesignStatus, Unservable, margins, ties};
use crate::error::{Error, ErrorKind, Result, Setting};
use crate::model::{DemandRow, Model, checked_amount};
use crate::number::Rational;
use crate::proof::Market;
use crate::proof::horizon::Scenario;
use crate::proof::horizon::{Horizon, total};
use crate::proof::investment::{
    Goal, built, given_up, priced_queues, spending, whole_box, with_margin,
};
use crate::proof::record::{self};
use crate::proof::shares::with_service;
use crate::solve::horizon::{Exactness, Operated, Preference, Problem};
use crate::{Control, StorageSchedule};

/// The best design for the model as it is. With no investments, that is its least-cost policy.
///
/// ```
/// let model = coopnet::io::parse_model(
///     "{entities: [{name: a, demand: 3}], investments: [{name: unit, cost: 2, adds: {a.supply: 1}}]}",
/// )?;
/// let found = coopnet::design::design(&model, &Default::default())?;
/// assert_eq!(found.lower, Some(6.into()));
/// # Ok::<(), coopnet::Error>(())
/// ```
///
/// # Errors
/// If the options contradict each other, an investment would earn without limit, or a solve would not
/// fit in memory.
pub fn design(model: &Model, options: &DesignOptions) -> Result<Design> {
    answer(model, [Ok(DemandRow::new(1))], false, options)
}

/// The best design for a table. Each investment is paid once, and each row counts by its weight.
///
/// ```
/// let model = coopnet::io::parse_model(
///     "{entities: [{name: a, demand: 3}], investments: [{name: unit, cost: 2, adds: {a.supply: 1}}]}",
/// )?;
/// let rows = (1..=3).map(|row| Ok(coopnet::io::DemandRow::new(row)));
/// let found = coopnet::design::design_over(&model, rows, &Default::default())?;
/// assert_eq!(found.best.unwrap().amounts, [3.into()]);
/// # Ok::<(), coopnet::Error>(())
/// ```
///
/// # Errors
/// As for [`design`], or the first error of a row.
pub fn design_over(
    model: &Model,
    rows: impl IntoIterator<Item = Result<DemandRow>>,
    options: &DesignOptions,
) -> Result<Design> {
    answer(model, rows, true, options)
}

fn goal<'o>(model: &Model, options: &'o DesignOptions) -> Result<Goal<'o>> {
    model.validate()?;
    for amount in [&options.unserved, &options.budget, &options.shortage_price]
        .into_iter()
        .flatten()
        .chain([&options.margin])
    {
        checked_amount(amount.clone())?;
    }
    if model.built().is_some() {
        return Err(Error::needing(
            ErrorKind::Invalid,
            "a design starts from the model as it is",
            "leave out {}",
            &[Setting::named("built")],
        ));
    }

    let Some(budget) = &options.budget else {
        return Ok(Goal::Cost {
            price: options.shortage_price.as_ref(),
            allowance: options.unserved.as_ref(),
        });
    };
    match [
        (&options.unserved, "unserved"),
        (&options.shortage_price, "shortage_price"),
    ]
    .into_iter()
    .find(|(given, _)| given.is_some())
    {
        Some((_, name)) => Err(Error::needing(
            ErrorKind::Invalid,
            "under a budget only the unserved demand counts",
            "leave out {} or {}",
            &[name, "budget"].map(Setting::named),
        )),
        None => Ok(Goal::Unserved(budget)),
    }
}

fn answer(
    model: &Model,
    rows: impl IntoIterator<Item = Result<DemandRow>>,
    has_table: bool,
    options: &DesignOptions,
) -> Result<Design> {
    let goal = goal(model, options)?;
    let control = &options.control;
    let (table, mut rows) = crate::storage::whole_table(model, rows, control)?;
    let periods = crate::rows::assign_periods(&table, &mut rows, options.peak_by)?;
    let records = table
        .iter()
        .zip(&rows)
        .map(|(row, own)| record::Row::of(model, row, own))
        .collect();
    let given: Vec<_> = rows
        .into_iter()
        .map(|row| row.with_model(with_margin(row.model.clone(), &options.margin)))
        .collect();
    let rows: Vec<_> = given
        .iter()
        .map(|row| row.clone().made_firm(goal.market()))
        .collect();

    let ranges = whole_box(model.investments());
    let exactness = if options.exact {
        Exactness::Always
    } else {
        Exactness::IfSmall
    };
    let whole = Problem {
        rows: &rows,
        goal,
        ranges: &ranges,
        needs_policies: !has_table,
        preference: Preference::Thrifty,
        exactness,
    };
    let unmet = refuse_endless_gain(whole, control)?;

    let screen = Screen::new(whole, control)?;
    let problem = Problem {
        rows: &screen.rows,
        ..whole
    };
    let (search, baseline) = rayon::join(
        || match unmet {
            Some(unmet) => Ok((vec![SearchNode::Infeasible(unmet.into())], None)),
            None => {
                SearchTree::search(problem, None, control).map(|tree| (tree.nodes, tree.incumbent))
            }
        },
        || (!ranges.is_empty()).then(|| margins::baseline(problem, &control.quiet())),
    );
    let (nodes, incumbent) = search?;
    let (tree, prices, lower) = flatten(whole, &nodes);

    let incumbent = incumbent
        .map(|best| ties::choose(problem, best, lower.as_ref(), &prices, control))
        .transpose()?;
    let (incumbent, servable) = incumbent.unzip();

    let has_one_price = matches!(
        (&nodes[..], goal),
        ([SearchNode::Bound(..)], Goal::Cost { .. })
    ) && !model.investments().iter().any(|own| own.is_whole());
    let break_even = incumbent
        .as_ref()
        .filter(|_| has_one_price)
        .map(|best| margins::break_even(problem, best, &prices[0], &control.quiet()))
        .transpose()?;
    let valuations: Vec<_> = prices
        .iter()
        .map(|own| screen.all_valuations(&own.valuations))
        .collect();
    let cannot_serve = if let [SearchNode::Infeasible(_)] = nodes[..] {
        priced_queues(&rows, &valuations[0])
    } else {
        Vec::new()
    };
    let leaf_prices = valuations
        .iter()
        .zip(&prices)
        .map(|(own, priced)| record::LeafPrices {
            valuations: own.iter().map(Into::into).collect(),
            limit_price: priced.limit_price.clone(),
        });
    let mut proof = record::DesignProof {
        rows: records,
        conserves: Horizon::new(&rows, goal.market()).conserves(),
        operations: Vec::new(),
        prices: leaf_prices.collect(),
        tree,
    };

    let is_optimal = incumbent
        .as_ref()
        .zip(lower.as_ref())
        .is_some_and(|(best, lower)| {
            *lower == best.upper
                || !options.exact && goal.is_settled(lower, &best.upper, &rows, &best.outlays)
        });
    let has_no_design = nodes
        .iter()
        .all(|node| matches!(node, SearchNode::Branch(..) | SearchNode::Infeasible(_)));
    let show = |mut best: Operated| {
        best.operations = screen.all_operations(best.operations);
        proof.operations = best.operations.iter().map(Into::into).collect();
        let as_built = whole.rows_with(&best.amounts);
        let horizon = Horizon::new(&as_built, goal.market());
        if let Some(dispatch) = &options.dispatch {
            let own_prices = match &valuations[..] {
                [only] => Some(only.clone()),
                _ => prices_as_built(whole, &best.amounts, control)?,
            };
            let given = built(&given, &best.amounts);
            dispatch.send_all(
                &table,
                &horizon,
                |at| &given[at].model,
                &best.operations,
                own_prices.as_deref(),
            )?;
        }
        Ok::<_, Error>(Choice {
            break_even: break_even.unwrap_or_default(),
            servable: servable.unwrap_or_default(),
            peaks: horizon.peaks(&best.operations, &periods),
            ..choice(whole, &table, best)
        })
    };
    let best = incumbent.map(show).transpose()?;

    Ok(Design {
        status: if is_optimal {
            DesignStatus::Optimal
        } else if has_no_design {
            DesignStatus::Infeasible
        } else {
            DesignStatus::Undecided
        },
        rows: rows.len(),
        lower,
        best,
        cannot_serve: cannot_serve
            .into_iter()
            .map(|(pair, rows)| Unservable {
                entity: model.split(pair).0,
                commodity: model.split(pair).1,
                rows,
            })
            .collect(),
        baseline: baseline.transpose()?.flatten(),
        notes: notes(whole),
        options: DesignOptions {
            control: Control::default(),
            dispatch: None,
            ..options.clone()
        },
        proof,
        periods,
    })
}

fn notes(problem: Problem<'_>) -> Vec<String> {
    let may_buy = |row: &Scenario| {
        (0..row.model.pair_count())
            .any(|pair| Market::Open(None).outside_price(&row.model, pair).is_some())
    };
    let ignores_prices =
        matches!(problem.goal, Goal::Unserved(_)) && problem.rows.iter().any(may_buy);
    let note = "under a budget nothing is bought outside, so the shortage prices play no part, and what would be bought counts as unserved";
    ignores_prices.then(|| note.into()).into_iter().collect()
}

fn choice(
    problem: Problem<'_>,
    table: &[DemandRow],
    Operated {
        amounts,
        operations,
        outlays,
        upper,
    }: Operated,
) -> Choice {
    let model = &problem.rows[0].model;
    let has_budget = matches!(problem.goal, Goal::Unserved(_));
    let policy = operations[0]
        .policy
        .clone()
        .filter(|_| problem.needs_policies);
    Choice {
        investment_cost: spending(model.investments(), &amounts),
        operating_cost: (!has_budget).then(|| total(&outlays)),
        unserved: if has_budget {
            upper.clone()
        } else {
            given_up(problem.rows, &operations)
        },
        policy: policy.map(|policy| {
            with_service(
                &operations[0].seen_model(&built(problem.rows, &amounts)[0].model),
                policy,
            )
        }),
        schedule: StorageSchedule::new(model, table, &operations),
        break_even: Vec::new(),
        peaks: Vec::new(),
        servable: Rational::ZERO,
        objective: upper,
        amounts,
    }
}
