//! What a run measured.

use super::{BacklogBound, SimulateOptions};
use crate::{Bargain, Check};

/// What a run measured. Every figure is a mean over the replications, and none is proved.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Simulation {
    /// The backlog summed over the queues, averaged over the slots after the warm-up.
    pub mean_backlog: f64,
    /// Half the width of a 95% confidence interval for it. `None` if the run is too short, or
    /// replays recorded arrivals with nothing random.
    pub half_width: Option<f64>,
    /// The backlog after the last slot.
    pub final_backlog: f64,
    /// The trend of the backlog, per slot.
    pub growth: f64,
    /// Whether that trend is clear.
    pub growing: bool,
    /// Whether the demand is sustainable, and yet the queues were still filling: the backlog rose through
    /// the run, or H is clearly above H*. Either the run is too short for its means, or the policy is unstable.
    pub too_short: bool,
    /// Each pair that has demand.
    pub queues: Vec<QueueMeans>,
    /// Each entity's mean cost per period.
    pub mean_costs: Vec<f64>,
    /// Each entity's stand-alone cost less its mean cost, where the first is defined.
    pub gains: Vec<Option<f64>>,
    /// Half the width of a 95% confidence interval for each entity's mean cost, and so for its gain.
    pub gain_half_widths: Vec<Option<f64>>,
    /// The product of the gains, shaped like H*, if all are defined. It is 0 if anyone has none.
    pub h: Option<String>,
    /// A 95% confidence interval for it.
    pub h_interval: Option<[String; 2]>,
    /// The static verdict at the mean arrival rates.
    pub check: Check,
    /// The static bargain, if plans have costs and all stand-alone costs are defined.
    pub bargain: Option<Bargain>,
    /// Under Algorithm 3: the total gain of the utilitarian deal with equal weights, which is what it aims at.
    pub utilitarian_gain: Option<crate::Bounds>,
    /// The bounds of the paper's theorems, if the margin is above 0.
    pub bounds: Vec<BacklogBound>,
    /// The proved bounds of a stationary policy that is drawn afresh in every slot, on a plain model.
    pub backlog: Option<crate::Backlog>,
    /// The least that a stationary policy gives any queue beyond its demand. `None` for another rule.
    pub policy_slack: Option<crate::Rational>,
    /// The entities whose gains [`Self::series`] follows: the first few that have one.
    pub followed: Vec<usize>,
    /// Up to 1,000 evenly spaced moments.
    pub series: Vec<Moment>,
    /// The options of the run, with the warm-up filled in.
    pub options: SimulateOptions,
}

/// One point of a run's time series.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Moment {
    /// The slots run so far.
    pub slot: u64,
    /// The backlog then.
    pub backlog: f64,
    /// The mean gain so far of each followed entity.
    pub gains: Vec<f64>,
}

/// One queue, over the slots after the warm-up.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct QueueMeans {
    /// The entity.
    pub entity: usize,
    /// The commodity.
    pub commodity: usize,
    /// Its mean backlog.
    pub backlog: f64,
    /// The slots for which a unit of its demand waits: by Little's law, the backlog over the demand.
    pub wait: f64,
}
