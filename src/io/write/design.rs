//! The JSON of `design`.

use std::borrow::Cow;
use std::io::Write;

use super::json::write_json;
use super::records::{options, policy_in_form};
use crate::design::Design;
use crate::error::Result;
use crate::model::Model;
use crate::number::Rational;
use crate::proof::record;

/// Writes the JSON of `coopnet design`.
///
/// # Errors
/// If writing fails.
pub fn write_design(out: impl Write, model: &Model, design: &Design) -> Result<()> {
    let (best, asked) = (design.best.as_ref(), &design.options);
    let build = best.into_iter().flat_map(|best| {
        model
            .investments()
            .iter()
            .zip(&best.amounts)
            .enumerate()
            .map(|(at, (investment, amount))| record::Build {
                worth: best.break_even.get(at).map(|own| own.worth.to_f64()),
                pays_below: best
                    .break_even
                    .get(at)
                    .and_then(|own| own.pays_below.as_ref())
                    .map(Rational::to_f64),
                ..record::Build::new(investment, amount)
            })
    });
    let cannot_serve = design.cannot_serve.iter().map(|queue| record::Unservable {
        entity: model.entity_name(queue.entity).into(),
        commodity: model.commodity_name(queue.commodity).into(),
        rows: queue.rows.clone(),
    });

    let upper = best.map(|best| best.objective.clone());
    let record = record::Design {
        format: record::DESIGN_FORMAT.into(),
        status: design.status,
        objective: (upper.is_some() || design.lower.is_some()).then(|| record::Objective {
            value: upper.as_ref().map(Rational::to_f64),
            lower: design.lower.clone(),
            upper,
        }),
        investment_cost: best.map(|best| best.investment_cost.to_f64()),
        operating_cost: best
            .and_then(|best| best.operating_cost.as_ref())
            .map(Rational::to_f64),
        unserved: best.map(|best| best.unserved.to_f64()),
        options: record::Options {
            margin: asked.margin.clone(),
            unserved: asked.unserved.clone(),
            budget: asked.budget.clone(),
            periods: design.periods.clone(),
            shortage_price: asked.shortage_price.clone(),
            ..options(model)
        },
        rows: design.rows,
        build: build.collect(),
        peaks: best.and_then(|best| record::Peak::list(model, &best.peaks)),
        policy: best
            .and_then(|best| best.policy.as_ref())
            // A design's policy has flows even if its model is plain.
            .map(|own| policy_in_form(model, own, true)),
        cannot_serve: cannot_serve.collect(),
        proof: Cow::Borrowed(&design.proof),
    };
    write_json(out, &record)
}
