//! A row's least unserved demand, from a flow or from a program.

use super::by_program::Cheapest;
use super::dust::is_dust;
use crate::formulation::UnservedFlow;
use crate::model::{Model, Prices};
use crate::number::{Rational, ZERO};
use crate::proof::Bounds;
use crate::proof::bounds::lacks;

/// A lack that is rounding is under one part in this many, both of its demand and of the total.
const ROUNDING_PARTS: i64 = 1000;

pub(crate) struct Unserved {
    pub total: Bounds,
    /// By pair.
    pub amounts: Vec<(usize, Rational)>,
    /// One or two sets of prices that prove the total, if it is above 0.
    pub prices: Vec<Prices>,
    /// A flow has one only if it was asked for.
    pub policy: Option<crate::model::Policy>,
}

impl Unserved {
    pub(in crate::solve) fn of_flow(flow: UnservedFlow) -> Self {
        Self {
            total: Bounds::exactly(flow.total),
            amounts: flow.amounts,
            prices: flow.prices,
            policy: flow.policy,
        }
    }

    pub(in crate::solve) fn of_program(model: &Model, found: Cheapest) -> Self {
        let total = found.bounds;
        if total.upper.is_zero() {
            return Self {
                total,
                amounts: Vec::new(),
                prices: Vec::new(),
                policy: Some(found.policy),
            };
        }

        // Where no exact solve has cleared dust away, it is at least not listed.
        let largest = model.demands().iter().max().unwrap_or(&ZERO);
        let is_rounding = |pair: usize, lack: &Rational| {
            total.exact().is_none()
                && is_dust(lack, largest)
                && lack * Rational::from(ROUNDING_PARTS)
                    < *(&model.demands()[pair]).min(&total.lower)
        };
        let lacks = lacks(model, &found.policy).into_iter().enumerate();
        let amounts = lacks
            .filter(|(pair, lack)| lack.is_positive() && !is_rounding(*pair, lack))
            .collect();
        Self {
            total,
            amounts,
            prices: vec![found.prices],
            policy: Some(found.policy),
        }
    }
}
