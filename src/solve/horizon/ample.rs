//! Rows that can fill every store at full power, and still serve all demand.
//!
//! Where only unserved demand counts, such an *ample* row holds nothing back, so its network is left out
//! of the program and its prices are 0. In a grid that is rarely short, that is most of the rows.

use super::problem::{Problem, is_free};
use crate::Control;
use crate::error::Result;
use crate::model::{Model, Policy};
use crate::number::Rational;
use crate::proof::bounds::lacks;
use crate::proof::horizon::{Operation, Scenario};
use crate::proof::investment::Goal;

/// The rows that are tried first.
const TRIAL_ROWS: usize = 4;

/// A row with no stores that must do the same work, where each store takes this net rate. What a relay
/// cannot take from its own supply becomes its demand. `None` if another entity cannot.
fn with_charging(model: &Model, rates: impl Iterator<Item = Rational>) -> Option<Model> {
    let (mut demand, mut supply) = (model.demands().to_vec(), model.supplies().to_vec());
    for (pair, rate) in model.stores().keys().zip(rates) {
        let left = &supply[*pair] - rate;
        if left.is_negative() && !model.relays(model.split(*pair).0) {
            return None;
        }
        demand[*pair] += (-&left).positive_part();
        supply[*pair] = left.positive_part();
    }
    Some(model.without_stores_of_row().with_rates(demand, supply))
}

impl Problem<'_> {
    /// For each row, a policy that serves all demand while the stores take `rates`, if one is found.
    fn serving<R: Iterator<Item = Rational>>(
        self,
        rows: &[&Scenario],
        rates: impl Fn(usize) -> R,
        control: &Control,
    ) -> Result<Vec<Option<Policy>>> {
        let charging = |(at, row): (usize, &&Scenario)| {
            Some((at, row.with_model(with_charging(&row.model, rates(at))?)))
        };
        let (places, loaded): (Vec<_>, Vec<_>) =
            rows.iter().enumerate().filter_map(charging).unzip();
        let mut policies = vec![None; rows.len()];
        if loaded.is_empty() {
            return Ok(policies);
        }

        for ((at, loaded), found) in places
            .into_iter()
            .zip(&loaded)
            .zip(self.solve_each(&loaded, control)?)
        {
            let policy = found.and_then(|(operation, _)| operation.policy);
            let Some(mut policy) =
                policy.filter(|own| lacks(&loaded.model, own).iter().all(Rational::is_zero))
            else {
                continue;
            };
            // What stood in for a store goes to that store, and not to the queue.
            let model = &rows[at].model;
            for flow in policy.flows.iter_mut().filter(|flow| flow.link.is_none()) {
                let pair = model.pair(flow.to, flow.commodity);
                flow.rate -= &loaded.model.demands()[pair] - &model.demands()[pair];
            }
            policy.flows.retain(|flow| flow.rate.is_positive());
            policies[at] = Some(policy);
        }
        Ok(policies)
    }

    /// Which of `rows` are ample. None is where a row is one node anyway, or where more may be built.
    pub(super) fn ample_rows(self, rows: &[Scenario], control: &Control) -> Result<Vec<bool>> {
        let is_one_node = super::node::tariff(&rows[0].model, self.goal.market()).is_some();
        if !matches!(self.goal, Goal::Unserved(_)) || is_one_node || self.ranges.iter().any(is_free)
        {
            return Ok(vec![false; rows.len()]);
        }
        // Where even the rows of least demand are not ample, solving all the others is likely to find none.
        let mut easiest: Vec<_> = rows.iter().collect();
        easiest.sort_by_cached_key(|row| {
            row.model.demands().iter().sum::<Rational>()
                - row.model.supplies().iter().sum::<Rational>()
        });
        let (trial, rest) = easiest.split_at(TRIAL_ROWS.min(rows.len()));
        let full_power = |at: usize| {
            trial[at]
                .model
                .stores()
                .values()
                .map(|store| store.power.clone())
        };
        if !rest.is_empty()
            && self
                .serving(trial, full_power, control)?
                .iter()
                .all(Option::is_none)
        {
            return Ok(vec![false; rows.len()]);
        }

        let powers = |at: usize| {
            rows[at]
                .model
                .stores()
                .values()
                .map(|store| store.power.clone())
        };
        let policies = self.serving(&rows.iter().collect::<Vec<_>>(), powers, control)?;
        Ok(policies.iter().map(Option::is_some).collect())
    }

    /// Gives each ample row, whose turns are set, its policy.
    pub(super) fn serve_ample(
        self,
        rows: &[Scenario],
        is_ample: &[bool],
        operations: &mut [Operation],
        control: &Control,
    ) -> Result<()> {
        let places: Vec<_> = (0..rows.len()).filter(|at| is_ample[*at]).collect();
        let rates = |own: usize| {
            operations[places[own]]
                .turns
                .iter()
                .map(|turn| &turn.taken - &turn.given)
        };
        let policies = self.serving(
            &places.iter().map(|at| &rows[*at]).collect::<Vec<_>>(),
            rates,
            control,
        )?;
        for (at, policy) in places.into_iter().zip(policies) {
            operations[at].policy = policy;
        }
        Ok(())
    }
}
