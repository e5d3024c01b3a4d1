//! One commodity, exactly: flows in the bipartite network of Lemma 1.
//!
//! Rates are brought to a common denominator. A bound on every sum that can arise then picks 64-bit,
//! 128-bit or big integers, so nothing overflows.

mod forest;
mod guess;
mod integer;
mod preflow;
mod ratio;
mod scaling;
mod search;
mod sliced;
mod tiers;
mod whole;

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

use crate::error::Result;
use crate::model::Adjacency;
use crate::number::{Rational, common_denominator};
use crate::{Control, memory};
use integer::Integer;
use search::Search;
use whole::Whole;

/// At level t, queue i needs `base[i] + t * weight[i]`. Some queue has a positive weight.
pub(crate) struct Network<'a> {
    /// Each producer's consumers.
    pub consumers: &'a Adjacency,
    pub supply: &'a [Rational],
    pub is_queue: &'a [bool],
    pub base: &'a [Rational],
    pub weight: &'a [Rational],
}

/// The share of a producer's output that goes to a consumer. A producer that serves at all gives
/// everything away.
pub(crate) struct Share {
    pub producer: usize,
    pub consumer: usize,
    pub share: Rational,
}

pub(crate) struct Highest {
    /// The highest level that can be served; `None` if there is none or time ran out.
    pub level: Option<Rational>,
    /// The largest set of queues that stops it, or the tightest found in time.
    pub bottleneck: Vec<u32>,
    /// Only if asked for, or if time ran out.
    pub shares: Option<Vec<Share>>,
}

pub(crate) struct Tiers {
    /// Levels in rising order, each with its queues.
    pub tiers: Vec<(Rational, Vec<u32>)>,
    pub complete: bool,
    pub shares: Vec<Share>,
}

/// Up to this many arcs, a second flow at the exact level is worth its tidier fractions.
const TIDY_ARCS: usize = 20_000;

struct Units {
    rates: UBig,
    weights: UBig,
    /// Bits of the largest sum at scale 1, and of the scale to search at.
    sum_bits: usize,
    grid_bits: usize,
}

macro_rules! in_narrowest_integers {
    ($network:ident, $method:ident($($argument:expr),*)) => {{
        let mut units = $network.units();
        let arcs = $network.consumers.targets.len();
        let need = (units.sum_bits + units.grid_bits).max(2 * units.grid_bits);
        let bytes = if need <= 62 { 8 } else if need <= 126 { 16 } else { 24 + need / 8 };
        let nodes = $network.base.len() + $network.supply.len();
        memory::require(arcs * (28 + bytes) + nodes * (60 + 3 * bytes), "the flow")?;
        Ok(if need <= 62 {
            units.grid_bits = (62 - units.sum_bits).min(31);
            $network.$method::<i64>(&units, $($argument),*)
        } else if need <= 126 {
            $network.$method::<i128>(&units, $($argument),*)
        } else {
            $network.$method::<IBig>(&units, $($argument),*)
        })
    }};
}

impl<'a> Network<'a> {
    pub fn highest_level(&self, with_shares: bool, control: &Control) -> Result<Highest> {
        in_narrowest_integers!(self, highest_in(with_shares, control))
    }

    /// Every queue has a positive weight.
    pub fn tiers(&self, control: &Control) -> Result<Tiers> {
        in_narrowest_integers!(self, tiers_in(control))
    }

    fn units(&self) -> Units {
        let common =
            |numbers: &mut dyn Iterator<Item = &Rational>| common_denominator(numbers, usize::MAX).unwrap_or(UBig::ONE);
        let rates = common(&mut self.supply.iter().chain(self.base));
        let weights = common(&mut self.weight.iter());
        let total = |numbers: &[Rational], denominator: &UBig| {
            let largest = numbers.iter().max().cloned().unwrap_or_default();
            (largest * Rational::from_parts(denominator.clone().into(), UBig::ONE)).floor() * numbers.len()
        };
        let (base, weight) = (total(self.base, &rates), total(self.weight, &weights));
        // No level falls below minus the base need, and with equal weights not below its largest.
        let uneven = self.weight.iter().any(|each| *each != self.weight[0]);
        let lowest = if uneven { &base * &weight } else { base.clone() };
        let sum: IBig = total(self.supply, &rates) + base + lowest + &weight;
        // A grid much finer than 1 / weight leaves little for the last, exact flow to do.
        Units { rates, weights, sum_bits: sum.bit_len(), grid_bits: weight.bit_len() + 8 }
    }

    fn whole<I: Integer>(&self, units: &Units) -> (Whole<'a, I>, Rational) {
        let whole = Whole {
            consumers: std::borrow::Cow::Borrowed(self.consumers),
            is_queue: self.is_queue.into(),
            supply: I::whole(self.supply, &units.rates),
            base: I::whole(self.base, &units.rates),
            weight: I::whole(self.weight, &units.weights),
        };
        (whole, Rational::from_parts(units.weights.clone().into(), units.rates.clone()))
    }

    fn highest_in<I: Integer>(&self, units: &Units, with_shares: bool, control: &Control) -> Highest {
        let (network, unit) = self.whole::<I>(units);
        let grid = I::narrow(IBig::ONE << units.grid_bits);
        let ratio::Outcome { mut cut, complete, mut flow } =
            ratio::least_ratio(&network, &grid, unit.to_f64(), control);
        let solved = complete && cut.weight.above_zero();
        if with_shares && solved && flow.len() <= TIDY_ARCS {
            let mut search = Search::new(&network, cut.surplus.clone(), cut.weight.clone());
            search.finish(&Control::default());
            flow = search.preflow.flow;
        }
        cut.queues.sort_unstable();
        Highest {
            level: solved.then(|| cut.surplus.over(cut.weight) * unit),
            bottleneck: cut.queues,
            shares: (with_shares || !complete).then(|| self.shares(&flow)),
        }
    }

    fn tiers_in<I: Integer>(&self, units: &Units, control: &Control) -> Tiers {
        let (network, unit) = self.whole::<I>(units);
        let found = tiers::tiers(&network, control);
        let tiers = found.tiers.into_iter().map(|(level, queues)| (level * &unit, queues)).collect();
        Tiers { tiers, complete: found.complete, shares: self.shares(&found.flow) }
    }

    /// Shares need no scale, so each producer's flows may be counted in their own.
    fn shares<I: Integer>(&self, flow: &[I]) -> Vec<Share> {
        let mut shares = Vec::new();
        for producer in 0..self.supply.len() {
            let arcs = self.consumers.range(producer);
            let sent = flow[arcs.clone()].iter().cloned().fold(I::zero(), I::add);
            for arc in arcs.filter(|arc| flow[*arc].above_zero()) {
                let consumer = self.consumers.targets[arc] as usize;
                shares.push(Share { producer, consumer, share: flow[arc].clone().over(sent.clone()) });
            }
        }
        shares
    }
}
