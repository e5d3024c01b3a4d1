//! Three questions about supplies and needs on a graph. Each answer is audited in integers.
//!
//! Method: the highest parameter takes Newton's steps on one pseudoflow: the nodes left open at a
//! parameter are a cut of lower ratio, which is the next parameter. Tiers come from splitting: a flow
//! at a set's own ratio either serves it all, or parts the tighter nodes from the looser.
//!
//! Cost: little more than one maximum flow, and for tiers one for each round of splitting.
//! Source: Dinkelbach, *On nonlinear fractional programming* (1967); Fujishige, *Lexicographically
//! optimal base of a polymatroid with respect to a weight vector* (1980).

use dashu_base::{BitTest, Gcd};
use dashu_int::IBig;

use super::pseudoflow::{NodeAmounts, Pseudoflow};
use super::{Basis, EdgeGraph};
use crate::error::Result;
use crate::flow::integer::{
    Integer, Parameter, Units, bytes_of, denominator, in_narrowest_integers, sum_bound,
};
use crate::number::Rational;
use crate::{Control, memory};

const PHASE: &str = "maximum flow";
/// What a node takes in the flow, besides its six integers.
const BYTES_A_NODE: usize = 40;

/// The net flow from one node to another.
pub(crate) type EdgeFlow = (u32, u32, Rational);

/// At the parameter t a node needs `base + t * weight`. A negative need counts as supply. `base` may
/// be empty.
pub(crate) struct GraphProblem<'a> {
    pub graph: &'a EdgeGraph,
    pub supply: &'a [Rational],
    pub base: &'a [Rational],
    pub weight: &'a [Rational],
}

pub(crate) struct HighestWithFlows {
    /// The highest parameter that can be served; `None` if there is none or time ran out.
    pub parameter: Option<Rational>,
    /// The largest cut that stops it, or the tightest found in time.
    pub cut: Vec<u32>,
    /// Only if asked for, or if time ran out. They then need not balance.
    pub flows: Option<Vec<EdgeFlow>>,
}

/// Parameters in rising order, each with its nodes.
pub(crate) type NodeTiers = Vec<(Rational, Vec<u32>)>;

/// What is lacking at a parameter of 1. The lists are empty if nothing is.
#[derive(Default)]
pub(crate) struct Shortage {
    pub total: Rational,
    /// Whether more at each node would lessen the total.
    pub is_short: Vec<bool>,
    /// Whether each node could be sent more at no loss to any need.
    pub has_spare: Vec<bool>,
    /// The tiers under a parameter of 1.
    pub tiers: NodeTiers,
    pub flows: Option<Vec<EdgeFlow>>,
}

impl GraphProblem<'_> {
    /// Some node has a positive weight. It starts from `basis`, and leaves its own there.
    pub fn highest_parameter(
        &self,
        basis: &mut Basis,
        with_flows: bool,
        control: &Control,
    ) -> Result<HighestWithFlows> {
        let units = self.units(false)?;
        Ok(in_narrowest_integers!(
            units.bits,
            highest_parameter(self, &units, basis, with_flows, control)
        ))
    }

    /// The flows that give the lexicographically highest parameters. A node of weight 0 has no need.
    /// `None` if time ran out.
    pub fn balanced_flows(&self, control: &Control) -> Result<Option<Vec<EdgeFlow>>> {
        let units = self.units(false)?;
        Ok(in_narrowest_integers!(
            units.bits,
            balanced_flows(self, &units, control)
        ))
    }

    /// With no `base`. It starts from `basis`, and leaves its own there. `None` if time ran out.
    pub fn shortage(
        &self,
        basis: &mut Basis,
        with_flows: bool,
        control: &Control,
    ) -> Result<Option<Shortage>> {
        let units = self.units(true)?;
        Ok(in_narrowest_integers!(
            units.bits,
            shortage(self, &units, basis, with_flows, control)
        ))
    }

    /// With `shared`, the weights have the denominator of the rates.
    fn units(&self, shared: bool) -> Result<Units> {
        let own = denominator(self.supply.iter().chain(self.base).chain(if shared {
            self.weight
        } else {
            &[]
        }));
        let capacity_factor = &own / (&own).gcd(&self.graph.denominator);
        let rates = &capacity_factor * &self.graph.denominator;
        let weights = if shared {
            rates.clone()
        } else {
            denominator(self.weight)
        };

        // A parameter's numerator is within the sum of all rates, and its scale within the total weight.
        let total_weight = sum_bound(self.weight, &weights) + 1;
        let capacities = (&self.graph.total_capacity + 1) * capacity_factor;
        let all_rates =
            sum_bound(self.supply, &rates) + sum_bound(self.base, &rates) + capacities + 1;
        let largest: IBig = all_rates * total_weight * 2;
        let bits = largest.bit_len();

        memory::require(
            self.supply.len() * (BYTES_A_NODE + 6 * bytes_of(bits)),
            "the flow",
        )?;
        Ok(Units {
            rates,
            weights,
            bits,
        })
    }

    fn in_integers<I: Integer>(&self, units: &Units) -> NodeAmounts<I> {
        let mut spare = I::scaled(self.supply, &units.rates);
        for (spare, base) in spare.iter_mut().zip(I::scaled(self.base, &units.rates)) {
            *spare -= base;
        }
        let capacity_factor = I::narrow((&units.rates / &self.graph.denominator).into());
        NodeAmounts {
            spare,
            weight: I::scaled(self.weight, &units.weights),
            capacity_factor,
        }
    }
}

fn total_weight<I: Integer>(amounts: &NodeAmounts<I>, nodes: &[u32]) -> I {
    nodes.iter().fold(I::zero(), |sum, node| {
        sum + amounts.weight[*node as usize].clone()
    })
}

fn edge_flows<I: Integer>(flow: &Pseudoflow<'_, I>, units: &Units) -> Vec<EdgeFlow> {
    let unit = Rational::from_parts(IBig::ONE, units.rates.clone());
    let in_tree = flow
        .tree_flows()
        .map(|(from, to, amount)| (from, to, amount.over(flow.parameter_of(from).scale.clone())));
    let full = flow
        .full_flows()
        .map(|(from, to, amount)| (from, to, amount.over(I::from(1))));

    let carried = in_tree
        .chain(full)
        .filter(|(.., amount)| amount.is_positive());
    let mut flows: Vec<_> = carried
        .map(|(from, to, amount)| (from, to, amount * &unit))
        .collect();
    flows.sort_unstable_by_key(|(from, to, _)| (*from, *to));
    flows
}

fn highest_parameter<I: Integer>(
    problem: &GraphProblem<'_>,
    units: &Units,
    basis: &mut Basis,
    with_flows: bool,
    control: &Control,
) -> HighestWithFlows {
    let amounts = problem.in_integers::<I>(units);
    let unit = units.parameter();
    let weighted = amounts
        .spare
        .iter()
        .zip(&amounts.weight)
        .filter(|(_, weight)| weight.above_zero());
    let alone = weighted
        .map(|(spare, weight)| spare.approximate() / weight.approximate())
        .fold(f64::INFINITY, f64::min);

    // Newton's steps come from above, and the whole graph is a cut that needs no search.
    let mut cut: Vec<u32> = (0..amounts.spare.len() as u32).collect();
    let mut ratio = Parameter {
        value: amounts.spare.iter().cloned().fold(I::zero(), I::add),
        scale: total_weight(&amounts, &cut),
    };
    let mut flow = Pseudoflow::new(problem.graph, &amounts);
    flow.start_from(basis, ratio.clone());

    loop {
        control.bounds(
            PHASE,
            alone * unit.to_f64(),
            (ratio.exact() * &unit).to_f64(),
        );
        control.work(PHASE, 1, 0);
        if !flow.finish(control) {
            return HighestWithFlows {
                parameter: None,
                cut,
                flows: Some(edge_flows(&flow, units)),
            };
        }

        let shortage = flow.shortage();
        // The flow proves that this parameter can be met, and the cut that no higher one can.
        if !shortage.above_zero() {
            flow.assert_all_are_served();
            *basis = flow.basis();
            return HighestWithFlows {
                parameter: Some(ratio.exact() * unit),
                cut,
                flows: with_flows.then(|| edge_flows(&flow, units)),
            };
        }

        // The nodes that are still short are a tighter cut. The settled ones stay served at any lower parameter.
        cut.clone_from(&flow.open);
        let weight = total_weight(&amounts, &cut);
        if !weight.above_zero() {
            return HighestWithFlows {
                parameter: None,
                cut,
                flows: None,
            };
        }

        let lower = Parameter {
            value: (ratio.value.clone() * weight.clone() - shortage) / ratio.scale.clone(),
            scale: weight,
        };
        assert!(lower.exact() < ratio.exact(), "a parameter did not fall");
        ratio = lower;
        flow.lower_to(ratio.clone());
    }
}

/// Splits `nodes`, which are whole trees, into tiers. `None` if time ran out.
fn split_into_tiers<I: Integer>(
    flow: &mut Pseudoflow<'_, I>,
    nodes: Vec<u32>,
    control: &Control,
) -> Option<NodeTiers> {
    let mut tiers = NodeTiers::new();
    let mut pending = vec![nodes];
    while let Some(nodes) = pending.pop() {
        let weight = total_weight(flow.amounts, &nodes);
        if !weight.above_zero() {
            // The flow that settled these nodes already balances them.
            continue;
        }

        let spare = nodes.iter().fold(I::zero(), |sum, node| {
            sum + flow.spare_with_full_edges(*node)
        });
        let ratio = Parameter {
            value: spare,
            scale: weight,
        };
        flow.restart(nodes.clone(), ratio.clone());
        if !flow.finish(control) {
            return None;
        }

        // The tighter side goes on last, so that the tiers come out in rising order.
        if flow.shortage().above_zero() {
            pending.push(
                nodes
                    .into_iter()
                    .filter(|node| !flow.is_open(*node))
                    .collect(),
            );
            pending.push(flow.settle_all());
            continue;
        }
        flow.settle_all();

        // A split at a tier's own parameter can leave some of it on each side.
        match tiers.last_mut() {
            Some((last, members)) if *last == ratio.exact() => members.extend(nodes),
            _ => tiers.push((ratio.exact(), nodes)),
        }
    }
    flow.assert_all_are_served();
    Some(tiers)
}

fn balanced_flows<I: Integer>(
    problem: &GraphProblem<'_>,
    units: &Units,
    control: &Control,
) -> Option<Vec<EdgeFlow>> {
    let amounts = problem.in_integers::<I>(units);
    let mut flow = Pseudoflow::new(problem.graph, &amounts);
    split_into_tiers(
        &mut flow,
        (0..amounts.spare.len() as u32).collect(),
        control,
    )?;
    Some(edge_flows(&flow, units))
}

fn shortage<I: Integer>(
    problem: &GraphProblem<'_>,
    units: &Units,
    basis: &mut Basis,
    with_flows: bool,
    control: &Control,
) -> Option<Shortage> {
    let amounts = problem.in_integers::<I>(units);
    let nodes = 0..amounts.spare.len() as u32;
    let mut flow = Pseudoflow::new(problem.graph, &amounts);
    flow.start_from(
        basis,
        Parameter {
            value: I::from(1),
            scale: I::from(1),
        },
    );
    if !flow.finish(control) {
        return None;
    }

    *basis = flow.basis();
    let balances = flow.balances();
    let lacking = balances
        .iter()
        .filter(|balance| **balance < I::zero())
        .cloned()
        .fold(I::zero(), I::sub);

    let mut found = Shortage::default();
    if lacking.above_zero() {
        found.is_short = flow.in_reach(
            nodes
                .clone()
                .filter(|node| balances[*node as usize] < I::zero())
                .collect(),
            false,
        );

        found.has_spare = flow.in_reach(
            nodes
                .filter(|node| balances[*node as usize].above_zero())
                .collect(),
            true,
        );
        assert!(
            flow.cut_shortage(&found.is_short) == lacking,
            "the cut does not prove the shortage"
        );
        found.total = Rational::from_parts(lacking.into(), units.rates.clone());
    }

    if found.total.is_positive() {
        let open = flow.settle_all();
        found.tiers = split_into_tiers(&mut flow, open, control)?;
        found
            .tiers
            .retain(|(parameter, _)| *parameter < Rational::ONE);
    }
    found.flows = with_flows.then(|| edge_flows(&flow, units));
    Some(found)
}
