//! The region with the model's links, and with none.

use super::Axis;
use super::slice::Slice;
use crate::error::{Error, Result};
use crate::margin::SolveOptions;
use crate::model::{LinkList, Model};
use crate::number::Rational;
use crate::proof::bounds::dot;

/// Past this many pairs, a region that is not of a flow can have thousands of vertices, each an exact solve.
pub(super) const MOST_EXACT_PAIRS: usize = 400;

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
    model.validate()?;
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

    let exact = options.exact
        || model.is_flow()
        || model.pair_count() <= MOST_EXACT_PAIRS && !options.control.is_hasty(model.pair_count());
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
    let apart = model.with_links(LinkList::default());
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
