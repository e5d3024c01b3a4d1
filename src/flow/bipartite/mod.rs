//! One commodity, exactly: flows in the bipartite network of Lemma 1.
//!
//! Rates are brought to a common denominator. A bound on every sum that can arise then picks 64-bit,
//! 128-bit or big integers, so nothing overflows.

mod distances;
mod integer_network;
mod pseudoflow;
mod ratio;
mod search;
mod tiers;

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

use crate::adjacency::Adjacency;
use crate::error::Result;
use crate::flow::integer::Integer;
use crate::number::{Rational, common_denominator};
use crate::{Control, memory};
use integer_network::IntegerNetwork;
use pseudoflow::Pseudoflow;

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
    /// Bits of the largest sum at any level.
    bits: usize,
}

macro_rules! in_narrowest_integers {
    ($network:ident, $with_shares:expr, $method:ident($($argument:expr),*)) => {{
        let units = $network.units();
        let bytes = if units.bits < 64 { 8 } else if units.bits < 128 { 16 } else { 24 + units.bits / 8 };
        // A policy has up to one entry for each node, and is copied on its way out.
        let each = 48 + 4 * bytes + if $with_shares { 64 + 4 * bytes } else { 0 };
        memory::require(($network.base.len() + $network.supply.len()) * each, "the flow")?;
        Ok(match units.bits {
            ..64 => $network.$method::<i64>(&units, $($argument),*),
            64..128 => $network.$method::<i128>(&units, $($argument),*),
            _ => $network.$method::<IBig>(&units, $($argument),*),
        })
    }};
}

impl<'a> Network<'a> {
    pub fn highest_level(&self, with_shares: bool, control: &Control) -> Result<Highest> {
        in_narrowest_integers!(self, with_shares, highest_in(with_shares, control))
    }

    /// Every queue has a positive weight.
    pub fn tiers(&self, control: &Control) -> Result<Tiers> {
        in_narrowest_integers!(self, true, tiers_in(control))
    }

    fn units(&self) -> Units {
        let common = |numbers: &mut dyn Iterator<Item = &Rational>| {
            common_denominator(numbers, usize::MAX).unwrap_or(UBig::ONE)
        };
        let rates = common(&mut self.supply.iter().chain(self.base));
        let weights = common(&mut self.weight.iter());
        let total = |numbers: &[Rational], denominator: &UBig| {
            let largest = numbers.iter().max().cloned().unwrap_or_default();
            (largest * Rational::from_parts(denominator.clone().into(), UBig::ONE)).floor()
                * numbers.len()
        };
        let base = total(self.base, &rates);
        let weight = total(self.weight, &weights);
        // A level's numerator is within the sum of all rates, and its scale within the total weight.
        let largest: IBig = (total(self.supply, &rates) + base + 1) * weight * 2;
        Units {
            rates,
            weights,
            bits: largest.bit_len(),
        }
    }

    fn whole<I: Integer>(&self, units: &Units) -> (IntegerNetwork<'a, I>, Rational) {
        let whole = IntegerNetwork {
            consumers: std::borrow::Cow::Borrowed(self.consumers),
            is_queue: self.is_queue.into(),
            supply: I::whole(self.supply, &units.rates),
            base: I::whole(self.base, &units.rates),
            weight: I::whole(self.weight, &units.weights),
        };
        (
            whole,
            Rational::from_parts(units.weights.clone().into(), units.rates.clone()),
        )
    }

    fn highest_in<I: Integer>(
        &self,
        units: &Units,
        with_shares: bool,
        control: &Control,
    ) -> Highest {
        let (network, unit) = self.whole::<I>(units);
        let ratio::Outcome {
            cut,
            complete,
            mut flow,
        } = ratio::least_ratio(&network, unit.to_f64(), control);
        let solved = complete && cut.weight.above_zero();
        if with_shares && solved && self.consumers.targets.len() <= TIDY_ARCS {
            flow = Pseudoflow::new(&network, cut.level());
            flow.finish(&Control::default());
        }
        Highest {
            level: solved.then(|| cut.level().exact() * unit),
            bottleneck: cut.queues,
            shares: (with_shares || !complete).then(|| shares(flow.flows())),
        }
    }

    fn tiers_in<I: Integer>(&self, units: &Units, control: &Control) -> Tiers {
        let (network, unit) = self.whole::<I>(units);
        let found = tiers::tiers(&network, control);
        let tiers = found
            .tiers
            .into_iter()
            .map(|(level, queues)| (level * &unit, queues))
            .collect();
        Tiers {
            tiers,
            complete: found.complete,
            shares: shares(found.flows.into_iter()),
        }
    }
}

/// From (producer, consumer, amount). Shares need no scale, so each producer may have its own.
fn shares<I: Integer>(flows: impl Iterator<Item = (u32, u32, I)>) -> Vec<Share> {
    let mut flows: Vec<_> = flows.filter(|(.., amount)| amount.above_zero()).collect();
    flows.sort_unstable_by_key(|(producer, consumer, _)| (*producer, *consumer));
    let mut shares = Vec::with_capacity(flows.len());
    for own in flows.chunk_by(|first, second| first.0 == second.0) {
        let sent = own
            .iter()
            .map(|(.., amount)| amount.clone())
            .fold(I::zero(), I::add);
        shares.extend(own.iter().map(|(producer, consumer, amount)| Share {
            producer: *producer as usize,
            consumer: *consumer as usize,
            share: amount.clone().over(sent.clone()),
        }));
    }
    shares
}
