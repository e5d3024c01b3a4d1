//! What to run, and how.

use super::Process;
use super::network::sends_at_once;
use crate::error::{Error, ErrorKind, Result, Setting};
use crate::model::{Model, Policy, checked_amount};
use crate::number::Rational;
use crate::proof::{Law, Randomness};
use crate::{Aim, Control};

const BACKPRESSURE: &str = "backpressure";
const MOST_REPLICATIONS: usize = 10_000;
/// Under these, no product of a run overflows a float.
const LARGEST_V: f64 = 1e100;
const LARGEST_EXPONENT: i32 = 330;

/// A built-in policy.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Rule {
    /// The stationary policy of [`policy`](crate::policy), under the run's [aim](SimulateOptions::aim).
    Stationary,
    /// Any stationary policy of the model.
    Given(Policy),
    /// The paper's Algorithm 1: everyone always runs its largest plan.
    Algorithm1,
    /// The paper's Algorithm 2, as printed. It can be unstable inside the region.
    Algorithm2,
    /// The paper's Algorithm 3, as printed. It weighs the sum of the gains, not their product.
    Algorithm3,
    /// The plan worth most to the longest queues.
    MaxWeight,
    /// Max-weight with a virtual queue for each gain. It approaches H* as V grows.
    Nash,
    /// Each link serves the commodity whose backlog differs most across it. It is defined on every model.
    Backpressure,
}

/// How to run.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SimulateOptions {
    /// Slots in each replication. The default is 100,000.
    pub slots: u64,
    /// Slots for which a plan is held: the paper's T. The default is 1.
    pub period: u64,
    /// How much cost counts against backlog: the paper's V. The default is 100.
    pub v: f64,
    /// The arrivals. The default is Poisson.
    pub arrivals: Process,
    /// The free supply. The default is constant, as the output of plans always is.
    pub supply: Process,
    /// The same seed gives the same result on any number of threads. The default is 1.
    pub seed: u64,
    /// Independent runs. The default is 4.
    pub replications: usize,
    /// Slots left out of the means. The default is a tenth.
    pub warmup: Option<u64>,
    /// The price at which an entity alone may buy outside, where the model gives none.
    pub shortage_price: Option<Rational>,
    /// Which policy [`Rule::Stationary`] runs. The default is the balanced one.
    pub aim: Aim,
    /// Whether a stationary policy takes [turns](super::SteadySampler) in place of draws.
    pub steady: bool,
    /// The [`eps1`](crate::NashOptions::eps1) of the bargain that the run is set beside.
    pub eps1: Rational,
    /// Its [`eps2`](crate::NashOptions::eps2).
    pub eps2: Rational,
    /// The observer and the time limit. A run that the limit ends is an error, since its means would mislead.
    pub control: Control,
}

impl Default for SimulateOptions {
    fn default() -> Self {
        let arrivals = Process::Poisson;
        let supply = Process::Constant;
        let control = Control::default();
        Self {
            slots: 100_000,
            period: 1,
            v: 100.0,
            arrivals,
            supply,
            seed: 1,
            replications: 4,
            warmup: None,
            shortage_price: None,
            aim: Aim::default(),
            steady: false,
            eps1: Rational::ZERO,
            eps2: Rational::ZERO,
            control,
        }
    }
}

impl SimulateOptions {
    /// Sets the run beside the bargain of the terms that a saved policy was made under.
    pub fn use_terms_of(&mut self, saved: &crate::SavedResult) {
        if let Some(terms) = saved.record.options() {
            self.eps1 = terms.eps1.clone();
            self.eps2 = terms.eps2.clone();
            self.shortage_price = self.shortage_price.take().or(terms.shortage_price.clone());
        }
    }

    /// The same randomness, as the bounds on backlog take it. `None` for recorded arrivals.
    pub(super) fn randomness(&self) -> Option<Randomness> {
        let law = |process: &Process| match process {
            Process::Poisson => Some((Law::Poisson, None)),
            Process::Constant => Some((Law::Constant, None)),
            Process::Bernoulli(size) => Some((
                Law::Bernoulli,
                size.and_then(Rational::from_shortest_decimal),
            )),
            Process::Recorded(_) => None,
        };
        let ((arrivals, batch), (supply, batch_of_supply)) =
            law(&self.arrivals).zip(law(&self.supply))?;
        batch_of_supply.is_none().then_some(Randomness {
            arrivals,
            batch,
            supply,
        })
    }
}

pub(super) fn check_options(model: &Model, options: &SimulateOptions) -> Result<()> {
    let amounts = model.demands().iter().chain(model.supplies());
    let planned = model
        .all_plans()
        .iter()
        .flat_map(|plan| plan.output().map(|(_, rate)| rate).chain([plan.cost()]));

    let faults = [
        (
            options.slots == 0 || options.period == 0,
            "the slots or the period are 0",
            "use at least 1",
        ),
        (
            !(1..=MOST_REPLICATIONS).contains(&options.replications),
            "the number of replications is out of range",
            "use 1 to 10,000",
        ),
        (
            options.warmup.is_some_and(|warmup| warmup >= options.slots),
            "the warm-up leaves no slot",
            "shorten it",
        ),
        (
            !(options.v > 0.0 && options.v < LARGEST_V),
            "V is out of range",
            "use a number above 0 and under 1e100",
        ),
        (
            matches!(options.supply, Process::Recorded(_)),
            "supply cannot be recorded",
            "use a constant or random supply",
        ),
        (
            amounts
                .chain(planned)
                .any(|amount| amount.exponent() > LARGEST_EXPONENT),
            "a rate or cost is past 1e99",
            "use a larger unit",
        ),
    ];

    options
        .shortage_price
        .clone()
        .map(checked_amount)
        .transpose()?;

    faults
        .into_iter()
        .find(|fault| fault.0)
        .map_or(Ok(()), |(_, cause, remedy)| {
            Err(Error::invalid(cause, remedy))
        })
}

impl Rule {
    /// The rules of the paper and their corrections, by name. [`Self::names`] lists every rule.
    pub const NAMED: [(&'static str, Self); 6] = [
        ("stationary", Self::Stationary),
        ("max-weight", Self::MaxWeight),
        ("nash", Self::Nash),
        ("algorithm1", Self::Algorithm1),
        ("algorithm2", Self::Algorithm2),
        ("algorithm3", Self::Algorithm3),
    ];

    /// Every name that [`Self::named`] takes.
    pub fn names() -> impl Iterator<Item = &'static str> {
        Self::NAMED
            .into_iter()
            .map(|(name, _)| name)
            .chain([BACKPRESSURE])
    }

    /// The rule of this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::NAMED
            .into_iter()
            .chain([(BACKPRESSURE, Self::Backpressure)])
            .find(|(own, _)| *own == name)
            .map(|(_, rule)| rule)
    }

    /// Max-weight where it is defined, and otherwise the stationary policy.
    pub fn default_for(model: &Model) -> Self {
        if sends_at_once(model) {
            Self::MaxWeight
        } else {
            Self::Stationary
        }
    }

    pub(super) fn check_defined(&self, model: &Model) -> Result<()> {
        let terms = match self {
            Self::Stationary | Self::Given(_) | Self::Backpressure => return Ok(()),
            Self::MaxWeight if sends_at_once(model) => return Ok(()),
            Self::MaxWeight => "capacities, link costs, relays or surplus prices",
            _ if model.is_network() => "link terms, relays or surplus prices",
            _ => return Ok(()),
        };

        let name = Self::NAMED
            .into_iter()
            .find(|(_, rule)| rule == self)
            .map_or("", |(name, _)| name);
        let cause = format!("the rule {name} is not defined for a model with {terms}");
        Err(Error::needing(
            ErrorKind::Invalid,
            cause,
            "use {}, {}, or a saved policy",
            &[
                Setting::to("policy", BACKPRESSURE),
                Setting::to("policy", "stationary"),
            ],
        ))
    }
}
