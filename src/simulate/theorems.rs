//! Bounds on the mean backlog: as the paper prints them, and as their proofs give them.
//! `docs/simulation.md` states them, with the symbols used here.
//!
//! **One slot.** Squaring the update gives X′² ≤ X² + A² + M² + 2X(A − M). So L = ½ ΣX² drifts by at
//! most B/2 + ΣX(a − E M). Max-weight makes ΣX·M at least as large as the stationary policy does, and
//! that has E M ≥ a + ε. The drift is then at most B/2 − ε ΣX, and averaging over time gives bound 1.
//!
//! **A period.** Compare with keeping the service that was best at the period's start. After s slots a
//! queue has, on average, risen by at most s·a and fallen by at most s·m, which adds at most s·Q to that
//! slot's drift. Summing over s < T bounds the mean backlog at the starts of periods by
//! (B + (T−1) Q) / 2ε. Within a period it is on average at most (T−1) Σa / 2 higher.
//!
//! **With costs.** Add ½ ΣZ² to L. A period changes Z_j by at most √D_j, and Z_j·min(J_j, V weight_j / Z_j)
//! is at most V weight_j. So the added drift is at most Σ (D_j / 2 + V weight_j + Z_j (cost_j − J_j)).
//! The rule minimises the part of the whole drift that it controls. Comparing with the stationary policy
//! of slack ε′, whose costs are at most J, removes the last term and gives bound 3.

use super::setup::Setup;
use super::{Process, Rule};
use crate::Control;
use crate::error::Result;
use crate::formulation::{Formulation, Freedom, Request, needs};
use crate::lp::exact::Optimum;
use crate::lp::search::{Depth, Evidence, Method, Point, Search};
use crate::model::{Model, Policy};
use crate::number::Rational;
use crate::proof::bounds::{costs, least_slack, received};

/// A bound on the backlog needs only a few digits of the margin.
const ROUGH_ERROR: f64 = 1e-5;

/// A bound on the long-run mean backlog.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct BacklogBound {
    /// The number of the paper's theorem.
    pub theorem: u8,
    /// True if the bound is proved for this policy and these arrivals. False for one as printed.
    pub valid: bool,
    /// The bound.
    pub value: f64,
}

/// Sums and maxima over the queues.
#[derive(Default)]
struct Moments {
    demand: f64,
    squares: f64,
    variances: f64,
    most_demand: f64,
    most_capacity: f64,
    /// The sum of the squares of the capacities that each pair can draw on.
    capacity_squares: f64,
}

fn moments(setup: &Setup) -> Moments {
    let model = &setup.model;
    let mut moments = Moments::default();
    for commodity in 0..model.commodity_count() {
        let capacity: Vec<f64> = (0..model.entity_count())
            .map(|entity| model.peak_output(entity, commodity).to_f64())
            .collect();
        let reach = model.sum_over_suppliers(|producer| capacity[producer]);
        let noise = model
            .sum_over_suppliers(|producer| setup.supply.variances[model.pair(producer, commodity)]);
        moments.capacity_squares += model
            .sum_over_suppliers(|producer| capacity[producer].powi(2))
            .iter()
            .sum::<f64>();
        moments.most_capacity = capacity
            .iter()
            .copied()
            .fold(moments.most_capacity, f64::max);

        for entity in (0..model.entity_count())
            .filter(|entity| model.demand(*entity, commodity).is_positive())
        {
            let demand = model.demand(entity, commodity).to_f64();
            moments.demand += demand;
            moments.squares += demand.powi(2) + reach[entity].powi(2);
            moments.variances +=
                setup.arrivals.variances[model.pair(entity, commodity)] + noise[entity];
            moments.most_demand = moments.most_demand.max(demand);
        }
    }
    moments
}

/// `margin` is a proved lower bound, and `alone` holds the stand-alone costs.
pub(super) fn bounds(
    setup: &Setup,
    rule: &Rule,
    margin: Option<&Rational>,
    alone: &[Option<Rational>],
) -> Result<Vec<BacklogBound>> {
    let model = &setup.model;
    let options = &setup.options;
    let slack = match rule {
        _ if margin.is_none() || *rule == Rule::Backpressure => None,
        Rule::Given(policy) => {
            let policy = crate::proof::shares::with_flows(model, policy);
            least_slack(model, &received(model, &policy))
        }
        Rule::Algorithm3 | Rule::Nash => margin_without_loss(model, alone, &options.control)?,
        _ => margin.cloned(),
    };
    let Some(slack) = slack
        .map(|slack| slack.to_f64())
        .filter(|slack| *slack > 0.0)
    else {
        return Ok(Vec::new());
    };

    let moments = moments(setup);
    let entities = model.entity_count() as f64;
    let commodities = model.commodity_count() as f64;
    let has_choice = !model.all_plans().is_empty() && *rule != Rule::Algorithm1;
    let period = options.period as f64;
    let held = if has_choice {
        options.period as f64
    } else {
        1.0
    };
    let valid = |extra: f64| {
        (held * moments.squares + moments.variances + extra) / (2.0 * slack)
            + (held - 1.0) / 2.0 * moments.demand
    };

    let degrees: f64 = model.sum_over_suppliers(|_| 1.0).iter().sum();
    let printed_base =
        entities * moments.most_demand.powi(2) + degrees * moments.most_capacity.powi(2);

    let dearest = |entity: usize| {
        model
            .plans(entity)
            .iter()
            .map(|plan| plan.cost().to_f64())
            .fold(0.0, f64::max)
    };

    let (theorem, printed, proved) = match rule {
        Rule::Algorithm3 | Rule::Nash => {
            let dearest: Vec<f64> = (0..model.entity_count()).map(dearest).collect();
            let constant = period
                * commodities
                * (printed_base + 2.0 * dearest.iter().map(|cost| cost * cost).sum::<f64>());
            let term = |(entity, alone): (usize, &Option<Rational>)| {
                alone
                    .as_ref()
                    .map_or(0.0, Rational::to_f64)
                    .max(dearest[entity])
                    .powi(2)
                    + 2.0 * options.v * model.weight(entity).to_f64()
            };
            let extra = alone.iter().enumerate().map(term).sum::<f64>() / period;

            (
                3,
                (constant + options.v * dearest.iter().product::<f64>()) / slack,
                (*rule == Rule::Nash).then(|| valid(extra)),
            )
        }
        _ if model.commodity_count() == 1 && held == 1.0 && *rule != Rule::Algorithm2 => {
            (1, printed_base / (2.0 * slack), Some(valid(0.0)))
        }
        _ => {
            let printed = (entities * commodities * moments.most_demand.powi(2)
                + moments.capacity_squares)
                * period
                / slack;
            (2, printed, (*rule != Rule::Algorithm2).then(|| valid(0.0)))
        }
    };

    // The proofs need arrivals that are independent from slot to slot.
    let proved = proved.filter(|_| !matches!(options.arrivals, Process::Recorded(_)));
    let both = proved
        .map(|value| (true, value))
        .into_iter()
        .chain([(false, printed)]);
    Ok(both
        .filter(|(_, value)| value.is_finite())
        .map(|(valid, value)| BacklogBound {
            theorem,
            valid,
            value,
        })
        .collect())
}

/// A proved lower bound on the margin of policies that cost nobody more than standing alone.
fn margin_without_loss(
    model: &Model,
    alone: &[Option<Rational>],
    control: &Control,
) -> Result<Option<Rational>> {
    let budgets: Vec<_> = alone.iter().flatten().collect();
    // An entity with nothing to spend would leave the program no interior.
    let freedom = |entity: usize| {
        if budgets[entity].is_positive() {
            Freedom::Anything
        } else {
            Freedom::FreeOfCost
        }
    };

    let mut formulation = Formulation::new(
        model,
        Request {
            freedom: &freedom,
            ..Request::new(model, &needs(model, &Rational::ZERO))
        },
    )?;
    for (entity, budget) in budgets
        .iter()
        .enumerate()
        .filter(|(_, budget)| budget.is_positive())
    {
        formulation.add_budget(entity, (*budget).clone());
    }
    formulation.add_parameter_to_queues(|_| Rational::ONE);

    let program = &formulation.program;
    let mut evidence = RoughPolicy {
        model,
        formulation: &formulation,
        policy: Policy::default(),
    };
    let depth = if program.is_small() {
        Depth::Exact
    } else {
        Depth::Attempt
    };
    Search::new(Method::Interior, depth, ROUGH_ERROR, control).run(program, &mut evidence)?;

    let policy = evidence.policy;
    let affordable = costs(model, &policy)
        .iter()
        .zip(budgets)
        .all(|(cost, budget)| cost <= budget);
    Ok(least_slack(model, &received(model, &policy)).filter(|_| affordable))
}

/// Takes the first policy that a search offers.
struct RoughPolicy<'a> {
    model: &'a Model,
    formulation: &'a Formulation,
    policy: Policy,
}

impl Evidence for RoughPolicy<'_> {
    /// The point itself keeps within the budgets, where one projected on to them might not.
    fn try_point(&mut self, point: &mut Point<'_>) -> Result<bool> {
        self.policy =
            self.formulation
                .rounded_policy(self.model, point.scaled, &point.estimate.values);
        Ok(true)
    }

    fn take_optimum(&mut self, optimum: &Optimum) -> Result<bool> {
        self.policy = self.formulation.exact_policy(self.model, &optimum.values);
        Ok(true)
    }
}
