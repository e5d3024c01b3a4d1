//! The problem in rationals. A bound on every sum that can arise picks 64-bit, 128-bit or big
//! integers, so nothing overflows.

use std::borrow::Cow;

use dashu_base::BitTest;
use dashu_int::IBig;

use super::integer_network::IntegerNetwork;
use super::pseudoflow::BipartiteFlow;
use super::{ratio, tiers};
use crate::adjacency::Adjacency;
use crate::error::Result;
use crate::flow::integer::{
    Integer, Units, bytes_of, denominator, in_narrowest_integers, sum_bound,
};
use crate::number::Rational;
use crate::{Control, memory};

/// Up to this many arcs, a second flow at the exact parameter is worth its tidier fractions.
const TIDY_ARCS: usize = 20_000;
/// What a node takes, besides its four integers: in the flow, and in a policy and its copy.
const BYTES_A_NODE: usize = 48;
const BYTES_A_SHARE: usize = 64;

/// At the parameter t, queue i needs `base[i] + t * weight[i]`. Some queue has a positive weight.
pub(crate) struct BipartiteProblem<'a> {
    /// Each producer's consumers.
    pub consumers: &'a Adjacency,
    pub supply: &'a [Rational],
    pub is_queue: &'a [bool],
    pub base: &'a [Rational],
    pub weight: &'a [Rational],
}

/// The share of a producer's output that goes to a consumer. A producer that serves at all gives
/// everything away.
pub(crate) struct OutputShare {
    pub producer: usize,
    pub consumer: usize,
    pub share: Rational,
}

pub(crate) struct HighestWithShares {
    /// The highest parameter that can be served; `None` if there is none or time ran out.
    pub parameter: Option<Rational>,
    /// The largest set of queues that stops it, or the tightest found in time.
    pub bottleneck: Vec<u32>,
    /// Only if asked for, or if time ran out.
    pub shares: Option<Vec<OutputShare>>,
}

impl BipartiteProblem<'_> {
    pub fn highest_parameter(
        &self,
        with_shares: bool,
        control: &Control,
    ) -> Result<HighestWithShares> {
        let units = self.units(with_shares)?;
        Ok(in_narrowest_integers!(
            units.bits,
            highest_parameter(self, &units, with_shares, control)
        ))
    }

    /// The shares that give the queues the lexicographically highest parameters. Every queue has a
    /// positive weight. `None` if time ran out.
    pub fn balanced_shares(&self, control: &Control) -> Result<Option<Vec<OutputShare>>> {
        let units = self.units(true)?;
        Ok(in_narrowest_integers!(
            units.bits,
            balanced_shares(self, &units, control)
        ))
    }

    fn units(&self, with_shares: bool) -> Result<Units> {
        let rates = denominator(self.supply.iter().chain(self.base));
        let weights = denominator(self.weight);
        // A parameter's numerator is within the sum of all rates, and its scale within the total weight.
        let all_rates = sum_bound(self.supply, &rates) + sum_bound(self.base, &rates) + 1;
        let largest: IBig = all_rates * sum_bound(self.weight, &weights) * 2;
        let bits = largest.bit_len();

        let integers = 4 * bytes_of(bits);
        let each = BYTES_A_NODE
            + integers
            + if with_shares {
                BYTES_A_SHARE + integers
            } else {
                0
            };
        memory::require((self.base.len() + self.supply.len()) * each, "the flow")?;
        Ok(Units {
            rates,
            weights,
            bits,
        })
    }

    /// With the worth of a parameter of 1 there.
    fn in_integers<I: Integer>(&self, units: &Units) -> (IntegerNetwork<'_, I>, Rational) {
        let network = IntegerNetwork {
            consumers: Cow::Borrowed(self.consumers),
            is_queue: self.is_queue.into(),
            supply: I::scaled(self.supply, &units.rates),
            base: I::scaled(self.base, &units.rates),
            weight: I::scaled(self.weight, &units.weights),
        };
        (network, units.parameter())
    }
}

fn highest_parameter<I: Integer>(
    problem: &BipartiteProblem<'_>,
    units: &Units,
    with_shares: bool,
    control: &Control,
) -> HighestWithShares {
    let (network, unit) = problem.in_integers::<I>(units);
    let ratio::LeastRatio {
        cut,
        complete,
        mut flow,
    } = ratio::least_ratio(&network, unit.to_f64(), control);
    let solved = complete && cut.weight.above_zero();
    if with_shares && solved && problem.consumers.targets.len() <= TIDY_ARCS {
        flow = BipartiteFlow::new(&network, cut.ratio());
        flow.finish(&Control::default());
    }

    HighestWithShares {
        parameter: solved.then(|| cut.ratio().exact() * unit),
        bottleneck: cut.queues,
        shares: (with_shares || !complete).then(|| shares(flow.flows())),
    }
}

fn balanced_shares<I: Integer>(
    problem: &BipartiteProblem<'_>,
    units: &Units,
    control: &Control,
) -> Option<Vec<OutputShare>> {
    let (network, _) = problem.in_integers::<I>(units);
    Some(shares(
        tiers::balanced_flows(&network, control)?.into_iter(),
    ))
}

/// From (producer, consumer, amount). Shares need no scale, so each producer may have its own.
fn shares<I: Integer>(flows: impl Iterator<Item = (u32, u32, I)>) -> Vec<OutputShare> {
    let mut flows: Vec<_> = flows.filter(|(.., amount)| amount.above_zero()).collect();
    flows.sort_unstable_by_key(|(producer, consumer, _)| (*producer, *consumer));

    let mut shares = Vec::with_capacity(flows.len());
    for own in flows.chunk_by(|first, second| first.0 == second.0) {
        let sent = own
            .iter()
            .map(|(.., amount)| amount.clone())
            .fold(I::zero(), I::add);
        shares.extend(own.iter().map(|(producer, consumer, amount)| OutputShare {
            producer: *producer as usize,
            consumer: *consumer as usize,
            share: amount.clone().over(sent.clone()),
        }));
    }
    shares
}
