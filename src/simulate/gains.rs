//! The gains of a run and their product H, each with a 95% interval.
//!
//! Terms: a *sample* is each entity's mean cost in one replication or, if there is only one, in one
//! of its batches.
//! Method: Student's interval for each gain. The gains of one sample move together, so that of ln H
//! comes from its linear part in each sample (the delta method).

use super::recorder::Replication;
use crate::model::Model;
use crate::number::Rational;
use crate::statistics::{half_width, mean};

pub(super) struct Gains {
    pub mean_costs: Vec<f64>,
    pub gains: Vec<Option<f64>>,
    /// Of each entity's cost, and so of its gain.
    pub half_widths: Vec<Option<f64>>,
    /// Not finite if someone has no gain. `None` unless all gains are defined.
    pub log_h: Option<f64>,
    pub log_h_interval: Option<[f64; 2]>,
}

fn samples(runs: &[Replication]) -> Vec<Vec<f64>> {
    let [only] = runs else {
        return runs.iter().map(|run| run.mean_costs.clone()).collect();
    };
    let batch = |ends: &[(u64, Vec<f64>)]| {
        let periods = (ends[1].0 - ends[0].0) as f64;
        let spent = ends[1].1.iter().zip(&ends[0].1);
        (periods > 0.0).then(|| {
            spent
                .map(|(after, before)| (after - before) / periods)
                .collect()
        })
    };
    only.spending.windows(2).filter_map(batch).collect()
}

impl Gains {
    /// `alone` has each entity's stand-alone cost, where that is defined.
    pub fn new(model: &Model, alone: &[Option<Rational>], runs: &[Replication]) -> Self {
        let entities = 0..model.entity_count();
        let mean_cost = |entity: usize| mean(runs.iter().map(|run| run.mean_costs[entity]));
        let mean_costs: Vec<_> = entities.clone().map(mean_cost).collect();
        let gain = |entity: usize| Some(alone[entity].as_ref()?.to_f64() - mean_costs[entity]);
        let gains: Vec<_> = entities.clone().map(gain).collect();

        let samples = samples(runs);
        let spread = |of: &dyn Fn(&[f64]) -> f64| {
            half_width(&samples.iter().map(|costs| of(costs)).collect::<Vec<_>>())
        };
        let half_widths: Vec<_> = entities
            .clone()
            .map(|entity| spread(&|costs| costs[entity]))
            .collect();

        let weight = |entity: usize| model.weight(entity).to_f64();
        let log_product = |shift: f64| {
            let log = |entity: usize| {
                let gain = gains[entity]? + shift * half_widths[entity].unwrap_or(0.0);
                Some(weight(entity) * gain.max(0.0).ln())
            };
            entities.clone().map(log).sum::<Option<f64>>()
        };
        let log_h = log_product(0.0);
        let linear_part = |costs: &[f64]| {
            let terms = entities
                .clone()
                .map(|entity| weight(entity) * costs[entity] / gains[entity].unwrap_or(1.0));
            terms.sum()
        };
        let log_h_interval = match (log_product(-1.0), log_h, log_product(1.0)) {
            _ if samples.len() < 2 => None,
            // Near a gain of 0 the logarithm has no linear part, so the ends of the gains' intervals stand in.
            (Some(lowest), _, Some(highest)) if !lowest.is_finite() => Some([lowest, highest]),
            (_, Some(log), _) => spread(&linear_part).map(|half| [log - half, log + half]),
            _ => None,
        };
        Self {
            mean_costs,
            gains,
            half_widths,
            log_h,
            log_h_interval,
        }
    }
}
