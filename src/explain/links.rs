//! The new links that raise the margin most.
//!
//! Method: branch and bound. Any prices bound the margin with one more link, at the cost of
//! repricing one producer. The link with the highest bound is tried by solving again, and that
//! solve's prices tighten every other bound. Consumers that no prices tell apart share one bound.
//!
//! A relay cannot be repriced alone, so a link from one is bounded only where it would earn nothing.
//! Cost: a few solves, and a pass over the producers for each.

use std::collections::HashSet;

use crate::error::Result;
use crate::margin::{Check, SolveOptions, check};
use crate::model::{Links, Model, Prices};
use crate::number::{ONE, Rational, ZERO};
use crate::proof::Bounds;
use crate::proof::bounds::{earnings, margin_ceiling};
use crate::solve::shortlist::{Contenders, LinkChange, Shortlist};

const SHOWN: usize = 3;
/// Kinds of consumer that one round compares.
const MOST_CONSUMERS: usize = 32;

/// A link that the model does not have.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct NewLink {
    /// The producer.
    pub from: usize,
    /// The consumer.
    pub to: usize,
    /// The margin with this one link added, found by solving again.
    pub margin: Bounds,
}

/// The best single links.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LinkSearch {
    /// Up to three links that raise the margin, from different producers, best first.
    pub best: Vec<NewLink>,
    /// Whether it is proved that no link beats the first of them or, if there is none, helps at all.
    pub exhaustive: bool,
}

/// Prices that add up to 1, with the bound that they prove for the model as it is.
struct PriceBound {
    /// What a unit is worth on arrival.
    prices: Vec<Rational>,
    bids: Vec<Rational>,
    ceiling: Rational,
    /// A bound that holds whatever plain links are added.
    limit: Rational,
}

/// The margin if every stock were worth as much as the best link can make of it.
fn limit(model: &Model) -> Rational {
    let gain = model
        .network()
        .list()
        .efficiency
        .numbers()
        .fold(&ONE, Ord::max);
    let mut prices = Prices::zero(model);
    prices.stock.fill(gain.clone());
    for pair in model.queues() {
        prices.demand[pair] = Rational::ONE;
    }
    margin_ceiling(model, &prices).unwrap_or_default()
}

impl PriceBound {
    /// `answer` is for `model`, or for it with one more link.
    fn new(model: &Model, answer: &Check, limit: &Rational) -> Self {
        let prices = answer.prices(model);
        let on_arrival = (0..model.pair_count())
            .map(|pair| model.split(pair))
            .map(|(entity, commodity)| prices.on_arrival(model, entity, commodity).clone());
        Self {
            prices: on_arrival.collect(),
            ceiling: margin_ceiling(model, &prices).unwrap_or_else(|| limit.clone()),
            bids: prices.stock,
            limit: limit.clone(),
        }
    }

    /// The bound if `producer` could also sell at `offers`.
    fn with_offers(&self, model: &Model, producer: usize, offers: &[Rational]) -> Rational {
        let old = &self.bids[model.pairs_of(producer)];
        let raised = || -> Vec<_> {
            let bids = old.iter().zip(offers);
            bids.map(|(bid, offer)| offer.max(bid).clone()).collect()
        };
        match old.iter().zip(offers).all(|(bid, offer)| offer <= bid) {
            true => self.ceiling.clone(),
            false if model.relays(producer) => self.limit.clone(),
            false => {
                &self.ceiling
                    + (earnings(model, producer, &raised(), &ZERO)
                        - earnings(model, producer, old, &ZERO))
            }
        }
    }
}

struct LinkTrials<'m> {
    model: &'m Model,
    options: &'m SolveOptions,
    /// The upper bound of the margin as it is.
    present: &'m Rational,
    /// A bound that holds whatever plain links are added.
    limit: Rational,
    cuts: Vec<PriceBound>,
    /// For each producer, a bound on what any link from it gives.
    promise: Vec<Rational>,
    /// The entities of the bottleneck, dearest first. Only a link into it can help.
    consumers: Vec<usize>,
    tried: HashSet<(usize, usize)>,
}

impl LinkTrials<'_> {
    fn add(&mut self, cut: PriceBound) {
        let model = self.model;
        let commodities = self.model.commodity_count();
        let highest = |first: usize| {
            cut.prices[first..]
                .iter()
                .step_by(commodities)
                .max()
                .cloned()
                .unwrap_or_default()
        };
        let offers: Vec<_> = (0..commodities).map(highest).collect();
        let bounds =
            (0..model.entity_count()).map(|producer| cut.with_offers(model, producer, &offers));
        self.promise = match self.cuts.is_empty() {
            true => bounds.collect(),
            false => bounds
                .zip(std::mem::take(&mut self.promise))
                .map(|(new, old)| new.min(old))
                .collect(),
        };
        self.cuts.push(cut);
    }

    /// One consumer of each kind that could lift the margin past `floor`.
    fn kinds(&self, floor: &Rational) -> Vec<usize> {
        let offers = |consumer: usize| {
            self.cuts
                .iter()
                .map(move |cut| &cut.prices[self.model.pairs_of(consumer)])
        };
        let is_alive = |consumer: &usize| {
            offers(*consumer).zip(&self.cuts).all(|(offers, cut)| {
                cut.ceiling > *floor || offers.iter().any(Rational::is_positive)
            })
        };

        let mut seen = HashSet::new();
        let fresh = self
            .consumers
            .iter()
            .copied()
            .filter(is_alive)
            .filter(|consumer| seen.insert(offers(*consumer).collect::<Vec<_>>()));
        fresh.take(MOST_CONSUMERS + 1).collect()
    }

    /// The untried link with the highest bound above `floor`, and whether all were compared. A link
    /// must also beat the one that its producer has in `found`.
    fn next(
        &self,
        floor: &Rational,
        found: &[(LinkChange, Bounds)],
    ) -> (Option<(usize, usize)>, bool) {
        let model = self.model;
        let kinds = self.kinds(floor);
        let mut producers: Vec<_> = (0..self.promise.len())
            .filter(|producer| self.promise[*producer] > *floor)
            .collect();

        // Among relays the bounds are equal, and those that make most are the likeliest to help.
        let output = |producer: usize| {
            model
                .relays(producer)
                .then(|| model.peak_output(producer, 0))
        };
        producers.sort_by_cached_key(|producer| {
            std::cmp::Reverse((&self.promise[*producer], output(*producer)))
        });

        let mut best = floor.clone();
        let mut link = None;
        let compared = producers.is_empty() || kinds.len() <= MOST_CONSUMERS;

        for from in producers {
            if self.promise[from] <= best {
                break;
            }

            let own = found
                .iter()
                .find(|(link, _)| link.from == from)
                .map_or(floor, |(_, margin)| &margin.upper);

            for to in kinds
                .iter()
                .copied()
                .filter(|to| *to != from && !self.tried.contains(&(from, *to)))
            {
                let bounds = self
                    .cuts
                    .iter()
                    .rev()
                    .map(|cut| cut.with_offers(model, from, &cut.prices[model.pairs_of(to)]));
                let bounds: Option<Vec<_>> = bounds
                    .map(|bound| (bound > best && bound > *own).then_some(bound))
                    .collect();
                if let Some(bound) = bounds.and_then(|bounds| bounds.into_iter().min()) {
                    best = bound;
                    link = Some((from, to));
                }
            }
        }
        (link, compared)
    }
}

impl Contenders for LinkTrials<'_> {
    fn most_promising(&mut self, list: &Shortlist) -> Option<LinkChange> {
        let (link, _) = self.next(list.last_place().unwrap_or(self.present), &list.best);
        link.map(|(from, to)| LinkChange {
            link: None,
            from,
            to,
        })
    }

    fn confirm(&mut self, change: LinkChange) -> Result<Option<Bounds>> {
        if self.options.control.expired() {
            return Ok(None);
        }

        self.tried.insert((change.from, change.to));
        let trial = check(&change.applied(self.model).model, self.options)?;
        self.add(PriceBound::new(self.model, &trial, &self.limit));
        Ok(trial.margin)
    }

    fn are_alike(&self, one: LinkChange, other: LinkChange) -> bool {
        one.from == other.from
    }
}

/// Solves that a search may spend, up to each size of model.
const ALLOWANCES: [(usize, usize); 3] = [(1000, 100), (20_000, 16), (usize::MAX, 5)];
/// A linear program counts as a flow of this many times its size.
const PROGRAM_TIMES: usize = 30;

pub(super) fn allowance(model: &Model) -> usize {
    let size = model.pair_count() * if model.is_flow() { 1 } else { PROGRAM_TIMES };
    ALLOWANCES
        .iter()
        .find(|(most, _)| size <= *most)
        .map_or(0, |(_, solves)| *solves)
}

pub(super) fn search(model: &Model, answer: &Check, options: &SolveOptions) -> Result<LinkSearch> {
    let Some(margin) = answer
        .margin
        .as_ref()
        .filter(|_| model.is_network() || *model.links() != Links::All)
    else {
        return Ok(LinkSearch {
            best: Vec::new(),
            exhaustive: true,
        });
    };

    let mut queues: Vec<_> = answer.bottleneck.iter().collect();
    queues.sort_by_key(|queue| {
        std::cmp::Reverse((&queue.price, model.demand(queue.entity, queue.commodity)))
    });
    let relays = answer
        .stock_prices
        .iter()
        .filter(|stock| model.relays(stock.entity));
    let consumers = queues
        .into_iter()
        .chain(relays)
        .map(|price| price.entity)
        .collect();

    // Only a relay needs it.
    let limit = if model.is_network() {
        limit(model)
    } else {
        Rational::ZERO
    };
    let first = PriceBound::new(model, answer, &limit);
    let mut search = LinkTrials {
        model,
        options,
        present: &margin.upper,
        limit,
        cuts: Vec::new(),
        promise: Vec::new(),
        consumers,
        tried: HashSet::new(),
    };
    search.add(first);
    let Shortlist { best, .. } =
        Shortlist::search(&mut search, &margin.upper, SHOWN, allowance(model))?;

    // Only the first place is claimed to be the best of all.
    let (better, compared) = search.next(
        best.first().map_or(&margin.upper, |(_, own)| &own.upper),
        &best,
    );
    Ok(LinkSearch {
        exhaustive: better.is_none() && compared && !options.control.expired(),
        best: best
            .into_iter()
            .map(|(LinkChange { from, to, .. }, margin)| NewLink { from, to, margin })
            .collect(),
    })
}
