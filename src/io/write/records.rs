//! Answers by position to records by name.

use std::rc::Rc;

use serde::ser::{Serialize, SerializeSeq, Serializer};

use crate::margin::{Aim, Check};
use crate::model::{Model, PlanShare, Policy, Price};
use crate::number::{Rational, remembering};
use crate::proof::{Bounds, Utilisation, record};

pub(super) fn interval(bounds: &Bounds) -> record::Interval {
    record::Interval {
        value: bounds.value(),
        lower: bounds.lower.clone(),
        upper: bounds.upper.clone(),
    }
}

pub(super) fn prices<'a, 'p>(
    model: &'a Model,
    prices: impl IntoIterator<Item = &'p Price>,
) -> Vec<record::Price<'a>> {
    prices
        .into_iter()
        .map(|entry| named(model, entry, entry.price.clone()))
        .collect()
}

fn named<'a, Number>(model: &'a Model, entry: &Price, price: Number) -> record::Price<'a, Number> {
    record::Price {
        entity: model.entity_name(entry.entity).into(),
        commodity: model.commodity_name(entry.commodity).into(),
        price,
    }
}

/// A list of [`record::Price`], made as it is written.
pub(super) struct PriceList<'a>(&'a Model, &'a [Price]);

impl Serialize for PriceList<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // A bottleneck may hold every entity at one price, and that may have a thousand digits.
        let mut text = remembering(|price| Rc::<str>::from(price.to_string()));
        let mut list = serializer.serialize_seq(None)?;
        for entry in self.1 {
            list.serialize_element(&named(self.0, entry, &*text(&entry.price)))?;
        }
        list.end()
    }
}

pub(super) fn plan_share<'a>(model: &'a Model, share: &PlanShare) -> record::PlanShare<'a> {
    record::PlanShare {
        entity: model.entity_name(share.entity).into(),
        plan: model.plans(share.entity)[share.plan].name().into(),
        probability: share.probability.to_f64(),
        exact: share.probability.clone(),
    }
}

pub(super) fn policy<'a>(model: &'a Model, policy: &Policy) -> record::Policy<'a> {
    policy_in_form(model, policy, model.is_network())
}

/// `has_flows` says whether those stand beside the shares of service.
pub(super) fn policy_in_form<'a>(
    model: &'a Model,
    policy: &Policy,
    has_flows: bool,
) -> record::Policy<'a> {
    let service = policy.service.iter().map(|service| record::Service {
        from: model.entity_name(service.from).into(),
        to: model.entity_name(service.to).into(),
        commodity: model.commodity_name(service.commodity).into(),
        probability: service.probability.to_f64(),
        exact: service.probability.clone(),
    });
    let flows = policy.flows.iter().map(|flow| record::Flow {
        link: flow.link.map(|link| link + 1),
        from: model.entity_name(flow.from).into(),
        to: model.entity_name(flow.to).into(),
        commodity: model.commodity_name(flow.commodity).into(),
        rate: flow.rate.to_f64(),
        exact: flow.rate.clone(),
    });

    let mode = |share: &crate::ModeShare| record::ModeShare {
        schedule: model.schedules()[share.schedule].name().into(),
        mode: share.mode + 1,
        probability: share.probability.to_f64(),
        exact: share.probability.clone(),
    };
    record::Policy {
        flows: has_flows.then(|| flows.collect()),
        modes: (!model.schedules().is_empty()).then(|| policy.modes.iter().map(mode).collect()),
        plans: policy
            .plans
            .iter()
            .map(|share| plan_share(model, share))
            .collect(),
        service: service.collect(),
    }
}

pub(super) fn utilisation<'a>(
    model: &'a Model,
    policy: &Policy,
) -> Option<Vec<record::Utilisation<'a>>> {
    let record = |own: Utilisation| record::Utilisation {
        entity: model.entity_name(own.entity).into(),
        commodity: model.commodity_name(own.commodity).into(),
        value: own.value,
        exact: own.exact,
    };
    (!model.stated_relays().any())
        .then(|| policy.utilisation(model).into_iter().map(record).collect())
}

pub(super) fn options(model: &Model) -> record::Options {
    let options = model.provenance().applied;
    record::Options {
        all_pairs: model.has_all_pairs(),
        undirected: options.undirected,
        relay: options.relay,
        plain_links: options.plain_links,
        no_storage: options.no_storage,
        built: model.built().map(<[_]>::to_vec),
        demand: options.demand_replaced.then(|| {
            model
                .demands()
                .iter()
                .map(|own| model.unloaded(own))
                .collect()
        }),
        load: model.load().cloned(),
        supply: options.supply_replaced.then(|| model.supplies().to_vec()),
        ..Default::default()
    }
}

/// The positive entries of a list with one price for each pair.
pub(super) fn price_list<'a>(model: &'a Model, dense: &[Rational]) -> Vec<record::Price<'a>> {
    prices(model, &Price::sparse(model, dense.to_vec()))
}

pub(super) fn check<'a>(
    format: &'static str,
    model: &'a Model,
    check: &'a Check,
) -> record::Check<'a, PriceList<'a>> {
    let is_of_load = check.aim == Aim::Load;
    // Where a limit left the bounds apart, their middle means nothing. The lower one is what the policy earns.
    let interval = |bounds: &Bounds| match check.complete {
        true => interval(bounds),
        false => record::Interval {
            value: bounds.lower.to_f64(),
            ..interval(bounds)
        },
    };
    record::Check {
        format: format.into(),
        verdict: check.verdict,
        margin: (!is_of_load).then(|| check.margin.as_ref().map(interval)),
        complete: check.complete,
        max_scale: (is_of_load || check.max_scale.is_some())
            .then(|| check.max_scale.as_ref().map(interval)),
        pairs_left_out: model.pair_count() - model.queues().count(),
        options: Some(record::Options {
            tolerance: check.tolerance.clone(),
            aim: is_of_load.then_some(record::Aim::Load),
            ..options(model)
        }),
        stock_prices: model
            .is_network()
            .then_some(PriceList(model, &check.stock_prices)),
        bottleneck: PriceList(model, &check.bottleneck),
        slopes: check.slopes.as_ref().map(slopes),
        policy: None,
        utilisation: None,
        backlog: None,
    }
}

/// A row's labels under their names, as a map.
pub(super) struct LabelMap<'a>(pub &'a [String], pub &'a [String]);

impl Serialize for LabelMap<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().zip(self.1))
    }
}

/// `with_prices` is for a result that has no bottleneck of its own.
pub(super) fn backlog<'a>(
    model: &'a Model,
    backlog: &crate::Backlog,
    with_prices: bool,
) -> record::Backlog<'a> {
    let ends = |bounds: &Option<Bounds>| {
        bounds
            .clone()
            .map(|bounds| (bounds.lower, bounds.upper))
            .unzip()
    };
    let queue = |queue: &crate::QueueBacklog| {
        let (lower, upper) = ends(&queue.backlog);
        record::QueueBacklog {
            entity: model.entity_name(queue.entity).into(),
            commodity: model.commodity_name(queue.commodity).into(),
            lower,
            upper,
            wait: queue.shown_wait(model),
        }
    };
    let (lower, upper) = ends(&backlog.total);
    record::Backlog {
        lower,
        upper,
        any_policy: backlog.any_policy.clone(),
        randomness: backlog.randomness.clone(),
        queues: backlog.queues.iter().map(queue).collect(),
        prices: with_prices.then(|| prices(model, &backlog.prices)),
    }
}

pub(super) fn slopes(slopes: &crate::Slopes) -> Vec<record::Slope<'_>> {
    let each = slopes.each.iter();
    each.map(|own| record::Slope {
        address: own.address.as_str().into(),
        value: own.value,
        slope: own.slope,
    })
    .collect()
}
