//! A plain model with one commodity as a flow from producers to queues.

use std::borrow::Cow;

use rayon::prelude::*;

use super::flow::{Highest, Needs};
use super::policy::pool_flows;
use crate::Control;
use crate::adjacency::Adjacency;
use crate::error::Result;
use crate::flow::bipartite::{BipartiteProblem, OutputShare};
use crate::model::{Flow, Links, Model, PlanShare, Policy};
use crate::number::Rational;
use crate::proof::bounds::side_by_side;
use crate::proof::shares::with_best_bids;

/// Fewer shares than this are not worth another thread.
const SHARES_A_TASK: usize = 4096;

/// The producers' side of the network. With `links: all` they act as one.
pub(super) struct Producers<'m> {
    model: &'m Model,
    outputs: Cow<'m, [Rational]>,
    pool: Option<(Adjacency, [Rational; 1])>,
}

/// Each entity's supply plus its largest plan.
pub(super) fn peak_outputs(model: &Model) -> Cow<'_, [Rational]> {
    match model.all_plans() {
        [] => model.supplies().into(),
        _ => (0..model.entity_count())
            .map(|entity| model.peak_output(entity, 0))
            .collect(),
    }
}

/// The largest plan of each of `entities`, run all the time.
pub(super) fn flat_out(model: &Model, entities: impl Iterator<Item = usize>) -> Vec<PlanShare> {
    entities
        .filter_map(|entity| {
            Some(PlanShare {
                entity,
                plan: model.largest_plan(entity)?,
                probability: Rational::ONE,
            })
        })
        .collect()
}

impl<'m> Producers<'m> {
    pub fn new(model: &'m Model) -> Self {
        let count = model.entity_count() as u32;
        let outputs = peak_outputs(model);
        let everyone = || Adjacency {
            start: vec![0, count],
            targets: (0..count).collect(),
        };
        let pool = (*model.links() == Links::All).then(|| (everyone(), [outputs.iter().sum()]));
        Self {
            model,
            outputs,
            pool,
        }
    }

    fn problem<'a>(&'a self, needs: Needs<'a>) -> BipartiteProblem<'a> {
        let (consumers, supply) = match (&self.pool, self.model.links()) {
            (Some((everyone, total)), _) => (everyone, &total[..]),
            (None, Links::Listed(consumers)) => (consumers, &*self.outputs),
            (None, Links::All) => unreachable!("the complete graph has a pool"),
        };
        BipartiteProblem {
            consumers,
            supply,
            is_queue: needs.is_queue,
            base: needs.base,
            weight: needs.direction,
        }
    }

    pub fn highest_parameter(
        &self,
        needs: Needs<'_>,
        with_policy: bool,
        control: &Control,
    ) -> Result<Highest> {
        // The flow takes one thread, so another can look up the links that a policy will name.
        let flow = || self.problem(needs).highest_parameter(with_policy, control);
        let found = match with_policy {
            true => side_by_side(self.model, flow, || self.model.network().first_links()).0,
            false => flow(),
        }?;
        let mut prices = vec![Rational::ZERO; self.model.pair_count()];
        for queue in found.bottleneck {
            prices[queue as usize] = Rational::ONE;
        }
        Ok(Highest {
            parameter: found.parameter,
            prices: with_best_bids(self.model, prices),
            policy: found.shares.map(|shares| self.policy(shares)),
        })
    }

    pub fn balanced_policy(&self, needs: Needs<'_>, control: &Control) -> Result<Option<Policy>> {
        let found = self.problem(needs).balanced_shares(control)?;
        Ok(found.map(|shares| self.policy(shares)))
    }

    fn policy(&self, shares: Vec<OutputShare>) -> Policy {
        let network = self.model.network();
        let mut flows: Vec<_> = match (&self.pool, network.pools().next()) {
            (Some((_, [total])), Some(link)) => {
                let givers = self.outputs.iter().cloned().enumerate();
                let takers = shares
                    .into_iter()
                    .map(|share| (share.consumer, share.share * total));
                pool_flows(self.model, link, 0, givers.collect(), takers.collect())
            }
            _ => shares
                .into_par_iter()
                .with_min_len(SHARES_A_TASK)
                .map(|share| Flow {
                    link: network.link_between(share.producer, share.consumer),
                    from: share.producer,
                    to: share.consumer,
                    commodity: 0,
                    rate: share.share * &self.outputs[share.producer],
                })
                .collect(),
        };
        // A flow that was cut short may draw on a producer that has nothing.
        flows.retain(|flow| flow.rate.is_positive());

        let serving = flows
            .chunk_by(|one, other| one.from == other.from)
            .map(|own| own[0].from);
        Policy {
            plans: flat_out(self.model, serving),
            flows,
            ..Policy::default()
        }
    }
}
