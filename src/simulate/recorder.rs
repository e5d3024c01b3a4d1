//! What is measured of one replication, whichever way its slots are run.

use std::sync::atomic::Ordering;

use super::setup::Setup;
use crate::error::{Error, Result};
use crate::lanes::{add_multiple, sum};

/// The measured slots are cut into this many batches, for the trend.
const BATCHES: u64 = 10;
/// Points of the time series, at most.
const POINTS: u64 = 1000;
/// Entities whose cost the time series follows, at most.
pub(super) const FOLLOWED: usize = 6;
/// The clock is read after about this many updates of a queue.
const UPDATES_A_CHECK: usize = 1 << 20;

#[derive(Clone, Default)]
pub(super) struct Replication {
    /// Each batch's slots, and its backlog summed over them.
    pub batches: Vec<(u64, f64)>,
    pub final_backlog: f64,
    pub mean_costs: Vec<f64>,
    /// If it is the only replication: the periods begun, and what each entity has spent, at the start of
    /// each batch and at the end.
    pub spending: Vec<(u64, Vec<f64>)>,
    /// For each pair.
    pub mean_backlogs: Vec<f64>,
    /// Slots so far, the backlog then, and each followed entity's mean cost so far.
    pub series: Vec<(u64, f64, Vec<f64>)>,
}

/// The slots between points of the series. It shares no factor with the period, so that the points
/// fall in every phase of it.
fn stride(slots: u64, period: u64) -> u64 {
    let is_coprime = |stride: &u64| dashu_base::Gcd::gcd(*stride, period) == 1;
    let least = slots.div_ceil(POINTS);
    (least..=slots).find(is_coprime).unwrap_or(least)
}

#[derive(Clone)]
pub(super) struct Recorder {
    result: Replication,
    spent_in_warmup: Vec<f64>,
    stride: u64,
    /// The slots at which a point is due, a batch starts, and the clock is read.
    next_point: u64,
    next_batch: u64,
    next_check: u64,
}

impl Recorder {
    pub fn new(setup: &Setup) -> Self {
        let stride = stride(setup.options.slots, setup.options.period);
        Self {
            result: Replication {
                mean_backlogs: vec![0.0; setup.model.pair_count()],
                ..Replication::default()
            },
            spent_in_warmup: Vec::new(),
            stride,
            next_point: stride,
            next_batch: setup.warmup,
            next_check: 0,
        }
    }

    /// Comes before each slot. `spent` is each entity's cost so far.
    #[inline(always)]
    pub fn open(&mut self, setup: &Setup, slot: u64, spent: &[f64]) -> Result<()> {
        if slot == self.next_check || slot == self.next_batch {
            self.open_rarely(setup, slot, spent)
        } else {
            Ok(())
        }
    }

    #[cold]
    fn open_rarely(&mut self, setup: &Setup, slot: u64, spent: &[f64]) -> Result<()> {
        let slots = setup.options.slots;
        if slot == self.next_check {
            if setup.options.control.expired() {
                return Err(Error::interrupted(format!(
                    "the run was ended after {slot} of its {slots} slots"
                )));
            }
            self.next_check += UPDATES_A_CHECK.div_ceil(setup.model.pair_count()) as u64;
        }

        if slot == self.next_batch {
            if slot == setup.warmup {
                self.spent_in_warmup = spent.to_vec();
            }
            let length = (slots - setup.warmup).div_ceil(BATCHES);
            self.result.batches.push((length.min(slots - slot), 0.0));
            self.note_spending(setup, slot, spent);
            self.next_batch = slot.saturating_add(length);
        }
        Ok(())
    }

    /// Comes after each slot. `backlogs` has an entry for each pair, and then for each commodity at any
    /// other place where demand waits.
    #[inline(always)]
    pub fn close(&mut self, setup: &Setup, slot: u64, backlogs: &[f64], spent: &[f64]) {
        let result = &mut self.result;
        result.final_backlog = sum(backlogs);
        if let Some((_, total)) = result.batches.last_mut() {
            *total += result.final_backlog;
            result.mean_backlogs.resize(backlogs.len(), 0.0);
            add_multiple(&mut result.mean_backlogs, 1.0, backlogs);
        }
        if slot + 1 == self.next_point {
            self.add_point(setup, slot + 1, spent);
        }
    }

    fn note_spending(&mut self, setup: &Setup, slots_run: u64, spent: &[f64]) {
        if setup.options.replications == 1 {
            self.result
                .spending
                .push((slots_run.div_ceil(setup.options.period), spent.to_vec()));
        }
    }

    #[cold]
    fn add_point(&mut self, setup: &Setup, slots_run: u64, spent: &[f64]) {
        let options = &setup.options;
        self.next_point = self
            .next_point
            .saturating_add(self.stride)
            .min(options.slots);
        let periods = slots_run.div_ceil(options.period) as f64;
        let costs = setup.followed.iter().map(|entity| spent[*entity] / periods);
        self.result
            .series
            .push((slots_run, self.result.final_backlog, costs.collect()));

        let done = setup.done.fetch_add(self.stride, Ordering::Relaxed) as f64;
        options.control.share(
            "simulating",
            done / (options.slots as f64 * options.replications as f64),
        );
    }

    pub fn finish(mut self, setup: &Setup, spent: &[f64]) -> Replication {
        self.note_spending(setup, setup.options.slots, spent);
        let measured = setup.options.slots - setup.warmup;
        let periods = measured.div_ceil(setup.options.period) as f64;

        let mut result = self.result;
        result
            .mean_backlogs
            .iter_mut()
            .for_each(|sum| *sum /= measured as f64);
        result.mean_costs = spent
            .iter()
            .zip(self.spent_in_warmup)
            .map(|(all, early)| (all - early) / periods)
            .collect();
        attribute(&mut result.mean_backlogs, &setup.model);
        result
    }
}

/// Demand that waits away from any queue is counted to the queues of its commodity, by their rates.
fn attribute(backlogs: &mut Vec<f64>, model: &crate::Model) {
    let commodities = model.commodity_count();
    let rate = |place: usize| {
        model
            .demands()
            .get(place)
            .map_or(0.0, crate::Rational::to_f64)
    };
    let (mut away, mut rates) = (vec![0.0; commodities], vec![0.0; commodities]);
    for (place, backlog) in backlogs.iter().enumerate() {
        rates[place % commodities] += rate(place);
        away[place % commodities] += if rate(place) > 0.0 { 0.0 } else { *backlog };
    }

    backlogs.truncate(model.pair_count());
    for (pair, backlog) in backlogs
        .iter_mut()
        .enumerate()
        .filter(|(pair, _)| rate(*pair) > 0.0)
    {
        *backlog += away[pair % commodities] * rate(pair) / rates[pair % commodities];
    }
}
