//! Traces the polygon in which a plane cuts the region.
//!
//! Method: start from a box that holds the region, and shoot a ray through each of its corners. The
//! policy found shows how far the ray stays inside, and the prices give a line that cuts the corner
//! off. When every corner is inside, the polygon is the region.
//! Cost: about two solves for each vertex.
//! Source: Benson, *An outer approximation algorithm for generating all efficient extreme points in
//! the outcome set of a multiple objective linear programming problem* (1998).

use super::polygon::{Coordinates, HalfPlane, clip, hull};
use crate::error::Result;
use crate::model::Model;
use crate::number::Rational;
use crate::proof::bounds::{dot, most_worth};
use crate::solve::{ParametricDemand, SearchEnd, SolveOptions, Wanted, highest_parameter};

const MOST_EXACT_RAYS: usize = 400;
const MOST_ROUNDED_RAYS: usize = 10;
/// Digits of the direction of a ray that need not be exact.
const DIRECTION_DIGITS: i32 = 4;

pub(super) struct Slice<'a> {
    pub model: &'a Model,
    pub base: Vec<Rational>,
    pub shares: [&'a [Rational]; 2],
    pub options: &'a SolveOptions,
}

impl Slice<'_> {
    /// The last point inside on the ray through `target`, and a cut there. `None` if there is none.
    fn shoot(&self, target: &Coordinates) -> Result<Option<(Coordinates, HalfPlane)>> {
        let [across, up] = self.shares;
        let direction: Vec<_> = across
            .iter()
            .zip(up)
            .map(|(across, up)| across * &target[0] + up * &target[1])
            .collect();
        let is_queue = direction
            .iter()
            .zip(&self.base)
            .map(|(direction, base)| direction.is_positive() || base.is_positive())
            .collect();

        let demand = ParametricDemand {
            is_queue,
            base: (&self.base).into(),
            direction,
            present: Rational::ZERO,
        };
        let bracket = highest_parameter(self.model, &demand, Wanted::Bounds, self.options)?;
        let parameter = bracket
            .lower
            .filter(|parameter| bracket.ending == SearchEnd::Settled && !parameter.is_negative());
        let Some((parameter, worth)) = parameter
            .and_then(|parameter| Some((parameter, most_worth(self.model, &bracket.prices)?)))
        else {
            return Ok(None);
        };

        let prices = &bracket.prices.demand;
        let cut = HalfPlane {
            normal: self.shares.map(|shares| dot(prices, shares)),
            bound: worth - dot(prices, &self.base),
        };
        Ok(Some((
            target.each_ref().map(|coordinate| coordinate * &parameter),
            cut,
        )))
    }

    /// The vertices, and whether they are all there.
    pub fn trace(&self) -> Result<(Vec<Coordinates>, bool)> {
        let zero = || Rational::ZERO;
        let one = || Rational::ONE;
        let Some(((right, first), (top, second))) = self
            .shoot(&[one(), zero()])?
            .zip(self.shoot(&[zero(), one()])?)
        else {
            return Ok((Vec::new(), !self.options.control.expired()));
        };

        let size = [right[0].clone(), top[1].clone()];
        let mut outer = clip(
            &clip(
                &[[zero(), zero()], right.clone(), size.clone(), top.clone()],
                &first,
            ),
            &second,
        );
        let mut inside = vec![[zero(), zero()], right, top];
        let bearing = |point: &Coordinates| {
            (&point[1] * &size[0])
                .to_f64()
                .atan2((&point[0] * &size[1]).to_f64())
        };

        for _ in 0..if self.options.exact {
            MOST_EXACT_RAYS
        } else {
            MOST_ROUNDED_RAYS
        } {
            // The widest gap first, so that a search cut short is still even.
            let gap = |corner: &Coordinates| {
                inside[1..]
                    .iter()
                    .map(|known| (bearing(known) - bearing(corner)).abs())
                    .fold(f64::MAX, f64::min)
            };

            let open = outer.iter().filter(|corner| !inside.contains(corner));
            let Some(mut corner) = open
                .max_by(|one, other| gap(one).total_cmp(&gap(other)))
                .cloned()
            else {
                return Ok((hull(inside), self.options.exact));
            };
            if !self.options.exact {
                corner = corner.map(|coordinate| coordinate.decimal_below(DIRECTION_DIGITS));
            }

            let Some((point, cut)) = self.shoot(&corner)? else {
                break;
            };
            inside.push(point);
            outer = clip(&outer, &cut);
        }
        Ok((hull(inside), false))
    }
}
