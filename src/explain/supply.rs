//! What more supply would do: the least that meets all demand, and a unit where its price is highest.

use super::Shortfall;
use crate::error::Result;
use crate::formulation::{ColumnRole, Formulation, Request, RowRole, needs};
use crate::lp::search::solve_exactly;
use crate::margin::{SolveOptions, trial_margin};
use crate::model::Address;
use crate::model::{Amount, Model, Price};
use crate::number::{Rational, ZERO};
use crate::proof::Bounds;
use crate::shortfall::{ShortfallOptions, shortfall};
use crate::slopes::stated;

/// The least demand to shed. `None` if time ran out.
pub(super) fn least_to_shed(model: &Model, options: &SolveOptions) -> Result<Option<Shortfall>> {
    let exactly = ShortfallOptions {
        exact: true,
        control: options.control.clone(),
        ..ShortfallOptions::default()
    };
    let worst = shortfall(model, &exactly)?.worst.pop();
    Ok(worst.map(|(_, row)| Shortfall {
        total: row.unserved.upper,
        amounts: row.amounts,
    }))
}

/// The least supply to add, given the least demand to shed. `None` if time ran out.
pub(super) fn least_to_add(
    model: &Model,
    shed: &Shortfall,
    options: &SolveOptions,
) -> Result<Option<Shortfall>> {
    // Unless a link gains, a unit does most good where it is lacking.
    if !model.network().gains() {
        return Ok(Some(shed.clone()));
    }

    // A stock that holds nothing would get no row, so the program is stated as if each held a unit.
    let needs = needs(model, &ZERO);
    let units = vec![Rational::ONE; model.pair_count()];
    let mut formulation = Formulation::new(
        model,
        Request {
            supply: &units,
            ..Request::new(model, &needs)
        },
    )?;
    formulation.set_rates(model);

    let mut additions = Vec::new();
    for (row, role) in formulation.rows.clone().into_iter().enumerate() {
        if let RowRole::Stock(pair) = role {
            let entries = vec![(row, -Rational::ONE)];
            additions.push((
                pair,
                formulation.add_column(ColumnRole::Amount, -Rational::ONE, entries),
            ));
        }
    }
    let Some(optimum) = solve_exactly(&formulation.program, &options.control)? else {
        return Ok(None);
    };

    let amount = |(pair, column): (usize, usize)| {
        let (entity, commodity) = model.split(pair);
        Amount {
            entity,
            commodity,
            amount: optimum.values[column].clone(),
        }
    };
    let mut amounts: Vec<_> = additions
        .into_iter()
        .map(amount)
        .filter(|each| each.amount.is_positive())
        .collect();
    amounts.sort_by(|one, other| other.amount.cmp(&one.amount));
    Ok(Some(Shortfall {
        total: amounts.iter().map(|each| &each.amount).sum(),
        amounts,
    }))
}

/// One more unit at the first producer of the highest price, with the margin on solving again.
pub(super) fn try_a_unit(
    model: &Model,
    prices: &[Price],
    options: &SolveOptions,
) -> Result<Option<(Amount, Bounds)>> {
    let Some(dearest) = prices.iter().rev().max_by_key(|each| &each.price) else {
        return Ok(None);
    };
    let address = Address::Supply(dearest.pair(model) as u32);
    let changed = model.patched(&[(address, stated(model, address) + Rational::ONE)])?;
    let added = Amount {
        entity: dearest.entity,
        commodity: dearest.commodity,
        amount: Rational::ONE,
    };
    Ok(trial_margin(&changed, options)?.map(|margin| (added, margin)))
}
