//! One commodity with no losses as a flow: what is asked of it, and what it shows.

use crate::model::{Policy, Prices};
use crate::number::Rational;

/// At the parameter t a queue needs `base + t * direction`. Each list has an entry for every pair,
/// which is 0 where it is no queue.
#[derive(Clone, Copy)]
pub(crate) struct Needs<'a> {
    pub is_queue: &'a [bool],
    pub base: &'a [Rational],
    pub direction: &'a [Rational],
}

/// What a flow shows of the highest parameter that can be served.
pub(crate) struct Highest {
    /// `None` if there is none, or time ran out. The engine has audited its flow in integers.
    pub parameter: Option<Rational>,
    /// They are 1 on the largest cut that stops it, or on the tightest found in time.
    pub prices: Prices,
    /// Only if asked for, or if time ran out.
    pub policy: Option<Policy>,
}

/// The least unserved demand of a flow. The lists are empty if there is none.
#[derive(Default)]
pub(crate) struct UnservedFlow {
    pub total: Rational,
    /// By entity, spread so that the largest share of any demand is least, then the next.
    pub amounts: Vec<(usize, Rational)>,
    /// The lowest and the highest prices that prove it.
    pub prices: Vec<Prices>,
    pub policy: Option<Policy>,
}
