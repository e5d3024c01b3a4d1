//! The levels of the balanced policy: its least slack, then the next, and so on.

use std::collections::BTreeMap;

use super::Solution;
use super::questions::{FEW_QUEUES, solve};
use crate::error::Result;
use crate::model::Model;
use crate::proof::Bounds;
use crate::proof::bounds::received;
use crate::solve::{SolveOptions, Wanted};

/// The tiers of a model with many queues, unless it is a flow.
const FIRST_FEW: usize = 3;

/// A policy as flows, with the tiers that it earns, lowest first. Each has its slack and its pairs.
pub(crate) struct Balance {
    pub solution: Solution,
    pub tiers: Vec<(Bounds, Vec<usize>)>,
    /// False if time ran out.
    pub complete: bool,
}

pub(crate) fn balance(model: &Model, options: &SolveOptions) -> Result<Balance> {
    let queues = model.queues().count();
    let levels = if queues <= FEW_QUEUES || model.is_flow() {
        usize::MAX
    } else {
        FIRST_FEW
    };
    let options = &options.with_bottleneck();

    // Only exact slacks tell one tier from the next, and that is not needed if there is one tier.
    let wanted = if model.is_flow() {
        Wanted::Balanced { levels }
    } else {
        Wanted::Policy
    };
    let solution = solve(model, wanted, options)?;
    let check = &solution.check;
    let bottleneck = check
        .bottleneck
        .iter()
        .map(|queue| queue.pair(model))
        .collect();
    let first = check
        .margin
        .clone()
        .filter(|_| check.complete)
        .map(|margin| (margin, bottleneck));
    let first = Balance {
        tiers: first.into_iter().collect(),
        complete: check.complete,
        solution,
    };
    if !first.complete || first.solution.check.bottleneck.len() == queues {
        return Ok(first);
    }

    let solution = if model.is_flow() {
        first.solution
    } else {
        options.control.phase("tiers");
        let exact = SolveOptions {
            exact: true,
            ..options.quiet()
        };
        match solve(model, Wanted::Balanced { levels }, &exact)? {
            solution if solution.check.complete => solution,
            _ => {
                return Ok(Balance {
                    complete: false,
                    ..first
                });
            }
        }
    };

    let received = received(model, &solution.policy);
    let mut tiers = BTreeMap::<_, Vec<_>>::new();
    for pair in model.queues() {
        tiers
            .entry(&received[pair] - &model.demands()[pair])
            .or_default()
            .push(pair);
    }
    let tiers = tiers
        .into_iter()
        .take(levels)
        .map(|(slack, pairs)| (Bounds::exactly(slack), pairs));
    Ok(Balance {
        solution,
        tiers: tiers.collect(),
        complete: true,
    })
}
