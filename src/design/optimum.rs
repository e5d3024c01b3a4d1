//! The best design of a problem, with the tree that proves it. A bill that builds asks for one for each group.

use std::collections::HashMap;
use std::sync::Arc;

use super::screen::can_earn;
use super::tree::{SearchNode, SearchTree};
use crate::control::Control;
use crate::error::{Error, Result, list, quote};
use crate::number::Rational;
use crate::proof::horizon::Valuation;
use crate::proof::investment::Range;
use crate::proof::record::{LeafPrices, TreeNode};
use crate::proof::settling::with_whole_fixed;
use crate::solve::horizon::{Preference, Priced, Problem, Solved};

/// What branch and bound has proved of all whole amounts.
#[derive(Default)]
pub(crate) struct Branching {
    pub tree: Vec<TreeNode>,
    pub prices: Vec<LeafPrices>,
    pub floor: Option<Rational>,
}

/// Solves a problem whose amounts may have to be whole. The prices are those with the best whole amounts fixed.
pub(crate) fn optimum(problem: Problem<'_>, control: &Control) -> Result<(Solved, Branching)> {
    let investments = problem.rows[0].model.investments();
    if problem.ranges.is_empty() || !investments.iter().any(|own| own.is_whole()) {
        return Ok((problem.solve(control)?, Branching::default()));
    }

    let search = SearchTree::search(
        Problem {
            preference: Preference::Any,
            ..problem
        },
        None,
        control,
    )?;
    let (tree, prices, floor) = flatten(problem, &search.nodes);
    let Some(best) = search.incumbent.filter(|_| !control.expired()) else {
        return Ok((
            Solved {
                unmet: problem.unmet(control)?,
                ..Solved::default()
            },
            Branching::default(),
        ));
    };
    let ranges = &with_whole_fixed(investments, &best.amounts);
    let prices = prices.iter().map(|own| LeafPrices {
        valuations: own.valuations.iter().map(Into::into).collect(),
        limit_price: own.limit_price.clone(),
    });
    Ok((
        Problem { ranges, ..problem }.solve(control)?,
        Branching {
            tree,
            prices: prices.collect(),
            floor,
        },
    ))
}

/// The local prices once the whole amounts of a design are fixed. `None` if time runs out.
pub(super) fn prices_as_built(
    problem: Problem<'_>,
    amounts: &[Rational],
    control: &Control,
) -> Result<Option<Vec<Valuation>>> {
    let ranges = &with_whole_fixed(problem.rows[0].model.investments(), amounts);
    let fixed = Problem {
        ranges,
        preference: Preference::Any,
        ..problem
    }
    .solve(&control.quiet())?;
    Ok(fixed.priced.map(|priced| priced.valuations))
}

/// What is built on top of nothing scales with its amount, so a gain there has no limit. Returns the
/// proof instead if the demand cannot be met at all, since there is then no design to gain from.
pub(crate) fn refuse_endless_gain(
    problem: Problem<'_>,
    control: &Control,
) -> Result<Option<Priced>> {
    if problem.ranges.iter().all(|(_, most)| most.is_some()) || !can_earn(problem) {
        return Ok(None);
    }
    let rows: Vec<_> = problem
        .rows
        .iter()
        .map(|row| row.with_model(row.model.emptied()))
        .collect();
    let one_unit = |(_, most): &Range| {
        (
            Rational::ZERO,
            Some(Rational::from(i32::from(most.is_none()))),
        )
    };
    let ranges: Vec<_> = problem.ranges.iter().map(one_unit).collect();
    let ray = Problem {
        rows: &rows,
        ranges: &ranges,
        preference: Preference::Any,
        ..problem
    }
    .solve(&control.quiet())?;
    let Some(ray) = ray.operated.filter(|ray| ray.upper.is_negative()) else {
        return Ok(None);
    };

    if let Some(unmet) = problem.unmet(control)? {
        return Ok(Some(unmet));
    }
    let used = rows[0]
        .model
        .investments()
        .iter()
        .zip(&ray.amounts)
        .filter(|(_, amount)| amount.is_positive());
    let names: Vec<_> = used
        .map(|(investment, _)| quote(investment.name()))
        .collect();
    Err(Error::invalid(
        format!(
            "building {} would earn without limit",
            list(names.into_iter(), 5)
        ),
        "give it a `most`, or check its cost and the prices",
    ))
}

/// The tree in the order of the proof, with each set of prices once. Also returns the least bound of
/// its leaves, unless one has none.
pub(super) fn flatten(
    problem: Problem<'_>,
    nodes: &[SearchNode],
) -> (Vec<TreeNode>, Vec<Arc<Priced>>, Option<Rational>) {
    let (mut tree, mut sets, mut numbers) = (Vec::new(), Vec::new(), HashMap::new());
    let mut number = |prices: &Arc<Priced>| {
        *numbers.entry(Arc::as_ptr(prices)).or_insert_with(|| {
            sets.push(prices.clone());
            sets.len() - 1
        })
    };

    let mut pending = vec![0];
    while let Some(node) = pending.pop() {
        tree.push(match &nodes[node] {
            SearchNode::Branch(investment, most, [below, above]) => {
                pending.extend([above, below]);
                TreeNode::Branch(*investment, most.clone())
            }
            SearchNode::Bound(prices, _) => TreeNode::Bound(number(prices)),
            SearchNode::Infeasible(prices) => TreeNode::Infeasible(number(prices)),
            SearchNode::OverBudget => TreeNode::OverBudget,
            SearchNode::Open => TreeNode::Open,
        });
    }

    let bounds = nodes.iter().filter_map(|node| {
        if let SearchNode::Bound(_, bound) = node {
            Some(bound)
        } else {
            None
        }
    });
    let lower = bounds
        .min()
        .filter(|_| !nodes.iter().any(|node| matches!(node, SearchNode::Open)))
        .map(|least| {
            crate::proof::investment::rounded_up(least, problem.goal.step(problem.rows).as_ref())
        });
    (tree, sets, lower)
}
