//! The sustainability region on two axes, with every other demand held as it is.
//!
//! Method: start from a box that holds the region, and shoot a ray through each of its corners. The
//! policy found shows how far the ray stays inside, and the prices give a line that cuts the corner
//! off. When every corner is inside, the polygon is the region.
//!
//! Cost: about two solves for each vertex.
//! Source: Benson's outer approximation.

use crate::error::{Error, Result, quote};
use crate::margin::SolveOptions;
use crate::margin::ray::Ray;
use crate::model::{Links, Model};
use crate::number::Rational;
use crate::proof::bounds::{dot, most_worth};

type Point = [Rational; 2];

/// What one axis of a [`Region`] measures.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Axis {
    /// One entity's demand for one commodity.
    Queue {
        /// The entity.
        entity: usize,
        /// The commodity.
        commodity: usize,
    },
    /// The total demand for a commodity, shared among the entities as in the model.
    Total(usize),
}

impl Axis {
    /// Reads `ENTITY`, `ENTITY.COMMODITY` or `COMMODITY`.
    ///
    /// # Errors
    /// If the model has no such queue or commodity.
    pub fn named(model: &Model, name: &str) -> Result<Self> {
        let queue = model.find_pair(name).map(|pair| Self::of_pair(model, pair));
        queue
            .or_else(|| model.find_commodity(name).map(Self::Total))
            .ok_or_else(|| {
                let pairs: Vec<_> = (0..model.pair_count())
                    .map(|pair| model.pair_name(pair))
                    .collect();
                Error::unknown(
                    "axis",
                    name,
                    model
                        .commodity_names()
                        .iter()
                        .chain(pairs.iter().map(String::as_str)),
                )
            })
    }

    pub(crate) fn of_pair(model: &Model, pair: usize) -> Self {
        let (entity, commodity) = model.split(pair);
        Self::Queue { entity, commodity }
    }

    /// The name that [`Self::named`] reads.
    pub fn name(self, model: &Model) -> String {
        match self {
            Self::Queue { entity, commodity } => model.pair_name(model.pair(entity, commodity)),
            Self::Total(commodity) => model.commodity_name(commodity).into(),
        }
    }

    /// Each pair's share of one unit on this axis, and the model's own place on it.
    fn shares(self, model: &Model) -> Result<(Vec<Rational>, Rational)> {
        let mut shares = vec![Rational::ZERO; model.pair_count()];
        let place = match self {
            Self::Queue { entity, commodity } => {
                shares[model.pair(entity, commodity)] = Rational::ONE;
                model.demand(entity, commodity).clone()
            }
            Self::Total(commodity) => {
                let pairs = (0..model.entity_count()).map(|entity| model.pair(entity, commodity));
                let total: Rational = pairs.clone().map(|pair| &model.demands()[pair]).sum();
                if total.is_zero() {
                    let cause = format!(
                        "nobody demands {}, so its total has no shares",
                        quote(&self.name(model))
                    );
                    return Err(Error::invalid(cause, "use ENTITY.COMMODITY for this axis"));
                }
                pairs.for_each(|pair| shares[pair] = &model.demands()[pair] / &total);
                total
            }
        };
        Ok((shares, place))
    }
}

/// Two polygons and a point. Vertices run anticlockwise from the origin. A polygon is empty if the
/// demands that are held cannot be met.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Region {
    /// The horizontal and the vertical axis.
    pub axes: [Axis; 2],
    /// What can be served in cooperation.
    pub together: Vec<[Rational; 2]>,
    /// What the entities on the axes can serve with no links.
    pub alone: Vec<[Rational; 2]>,
    /// The model's own demand.
    pub demand: [Rational; 2],
    /// False if a limit ended the search. Each polygon then lies inside its region.
    pub complete: bool,
}

/// Computes the region on the axes `x` and `y`.
///
/// ```
/// use coopnet::explain::{Axis, region};
/// let model = coopnet::io::parse_model(coopnet::example("paper-figure2")?.text)?;
/// let (x, y) = (Axis::named(&model, "1")?, Axis::named(&model, "2")?);
/// let corners = [[0, 0], [5, 0], [0, 5]].map(|corner| corner.map(coopnet::Rational::from));
/// assert_eq!(region(&model, x, y, &Default::default())?.together, corners);
/// # Ok::<(), coopnet::Error>(())
/// ```
///
/// # Errors
/// If the axes share a queue, a total has no demand, or a solve would not fit in memory.
pub fn region(model: &Model, x: Axis, y: Axis, options: &SolveOptions) -> Result<Region> {
    let (across, at_x) = x.shares(model)?;
    let (up, at_y) = y.shares(model)?;
    if dot(&across, &up).is_positive() {
        return Err(Error::invalid(
            "the two axes share a queue",
            "choose two queues, or two commodities",
        ));
    }
    options.control.phase("region");
    let on_axis = |pair: usize| across[pair].is_positive() || up[pair].is_positive();
    let held = |keep: &dyn Fn(usize) -> bool| {
        let demand = |pair| {
            if keep(pair) && !on_axis(pair) {
                model.demands()[pair].clone()
            } else {
                Rational::ZERO
            }
        };
        (0..model.pair_count()).map(demand).collect::<Vec<_>>()
    };
    // Past this size a region can have thousands of vertices, each an exact solve.
    let exact = options.exact || model.commodity_count() == 1 || model.pair_count() <= 400;
    let options = SolveOptions {
        exact,
        control: options.control.quiet(),
        ..options.clone()
    };
    let trace = |model, base| {
        Slice {
            model,
            base,
            shares: [&across, &up],
            options: &options,
        }
        .trace()
    };
    let (together, first) = trace(model, held(&|_| true))?;
    let apart = model.with_links(Links::from_pairs(model.entity_count(), std::iter::empty()));
    let (alone, second) = trace(
        &apart,
        held(&|pair| model.pairs_of(model.split(pair).0).any(on_axis)),
    )?;
    Ok(Region {
        axes: [x, y],
        together,
        alone,
        demand: [at_x, at_y],
        complete: first && second,
    })
}

struct Slice<'a> {
    model: &'a Model,
    base: Vec<Rational>,
    shares: [&'a [Rational]; 2],
    options: &'a SolveOptions,
}

/// The half-plane `normal . point <= bound`.
struct Cut {
    normal: Point,
    bound: Rational,
}

impl Slice<'_> {
    /// The last point inside on the ray through `target`, and a cut there. `None` if there is none.
    fn shoot(&self, target: &Point) -> Result<Option<(Point, Cut)>> {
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
        let reach = Ray {
            is_queue,
            base: self.base.clone(),
            direction,
        }
        .reach(self.model, false, self.options)?;
        let Some(level) = reach
            .lower
            .filter(|level| reach.complete && !level.is_negative())
        else {
            return Ok(None);
        };
        let bound = most_worth(self.model, &reach.prices) - dot(&reach.prices, &self.base);
        let cut = Cut {
            normal: self.shares.map(|shares| dot(&reach.prices, shares)),
            bound,
        };
        Ok(Some((
            target.each_ref().map(|coordinate| coordinate * &level),
            cut,
        )))
    }

    /// The vertices, and whether they are all there.
    fn trace(&self) -> Result<(Vec<Point>, bool)> {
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
        let bearing = |point: &Point| {
            (&point[1] * &size[0])
                .to_f64()
                .atan2((&point[0] * &size[1]).to_f64())
        };
        for _ in 0..if self.options.exact { 400 } else { 10 } {
            // The widest gap first, so that a search cut short is still even.
            let gap = |corner: &Point| {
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
                corner = corner.map(|coordinate| coordinate.decimal_below(4));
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

/// The part of a convex polygon that a cut leaves.
fn clip(polygon: &[Point], cut: &Cut) -> Vec<Point> {
    let room = |point: &Point| &cut.bound - dot(&cut.normal, point);
    let mut kept = Vec::new();
    for (from, to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let before = room(from);
        let after = room(to);
        kept.extend((!before.is_negative()).then(|| from.clone()));
        if (&before * &after).is_negative() {
            let share = &before / (&before - after);
            kept.push([0, 1].map(|axis| &from[axis] + (&to[axis] - &from[axis]) * &share));
        }
    }
    kept
}

/// Andrew's monotone chain.
fn hull(mut points: Vec<Point>) -> Vec<Point> {
    points.sort();
    points.dedup();
    let chain = |points: &mut dyn Iterator<Item = &Point>| {
        let mut chain: Vec<Point> = Vec::new();
        for next in points {
            while let [.., from, via] = &chain[..]
                && (&via[0] - &from[0]) * (&next[1] - &from[1])
                    <= (&via[1] - &from[1]) * (&next[0] - &from[0])
            {
                chain.pop();
            }
            chain.push(next.clone());
        }
        chain.pop();
        chain
    };
    if points.len() == 1 {
        points
    } else {
        [chain(&mut points.iter()), chain(&mut points.iter().rev())].concat()
    }
}
