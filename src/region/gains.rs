//! The gains that two entities can reach, and where each rule's deal lies among them.

use super::polygon::hull;
use super::question::MOST_EXACT_PAIRS;
use crate::error::{Error, ErrorKind, Result, Setting};
use crate::model::Model;
use crate::nash::{NashOptions, nash, pairs_of_gains};
use crate::number::Rational;
use crate::proof::{BargainRule, Status};

/// The pairs of gains that two entities can at least have, while all demand is met and nobody loses.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct GainRegion {
    /// The entities on the two axes.
    pub entities: [usize; 2],
    /// The vertices, anticlockwise. There are none if there is no deal.
    pub together: Vec<[Rational; 2]>,
    /// Each rule's deal. With more entities than these two, it may lie inside.
    pub deals: Vec<(BargainRule, [Rational; 2])>,
    /// Whether every vertex and every deal was found. If not, the polygon lies inside the region.
    pub complete: bool,
}

/// The gains that the entities named `x` and `y` can reach under the terms of `options`, and each rule's deal.
///
/// ```
/// let model = coopnet::io::parse_model(coopnet::example("barter")?.text)?;
/// let names = [0, 1].map(|entity| model.entity_name(entity));
/// let region = coopnet::explain::gain_region(&model, names[0], names[1], &Default::default())?;
/// assert!(region.complete && region.deals.len() == 4);
/// # Ok::<(), coopnet::Error>(())
/// ```
///
/// # Errors
/// If the names are not those of two entities, or there are side payments; and as [`nash()`].
pub fn gain_region(model: &Model, x: &str, y: &str, options: &NashOptions) -> Result<GainRegion> {
    let find = |name: &str| {
        model
            .find_entity(name)
            .ok_or_else(|| Error::unknown("entity", name, model.entity_names().iter()))
    };
    let entities = [find(x)?, find(y)?];
    if x == y {
        return Err(Error::invalid("the two axes are one entity", "choose two"));
    }
    if options.transfers {
        let cause = "with side payments, any split of the saving can be reached";
        return Err(Error::needing(
            ErrorKind::Invalid,
            cause,
            "leave out {}",
            &[Setting::named("transfers")],
        ));
    }

    let mut deals = Vec::new();
    let mut is_finished = true;
    for rule in BargainRule::ALL {
        let exact = options.exact && rule != BargainRule::Nash;
        let bargain = nash(
            model,
            &NashOptions {
                rule,
                exact,
                slopes: false,
                backlog: None,
                ..options.clone()
            },
        )?;
        is_finished &= bargain.status != Status::Undecided;
        let deal = bargain.deal.filter(|_| bargain.status != Status::Undecided);
        deals.extend(deal.map(|deal| (rule, entities.map(|entity| deal.gains[entity].clone()))));
    }

    options.control.phase("region");
    let exact = options.exact || model.pair_count() <= MOST_EXACT_PAIRS;
    let (pairs, has_every_corner) = pairs_of_gains(
        model,
        entities,
        &NashOptions {
            exact,
            ..options.clone()
        },
    )?;
    let least = &options.eps2;
    let below = |[x, y]: &[Rational; 2]| {
        [[x, y], [x, least], [least, y], [least, least]].map(|pair| pair.map(Clone::clone))
    };
    let reached = pairs.iter().chain(deals.iter().map(|(_, pair)| pair));
    Ok(GainRegion {
        entities,
        together: hull(reached.flat_map(below).collect()),
        deals,
        complete: is_finished && has_every_corner,
    })
}
