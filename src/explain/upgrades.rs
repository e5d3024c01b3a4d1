//! The links that are full, and what more capacity would give.

use crate::error::Result;
use crate::margin::{Check, SolveOptions, check};
use crate::model::Model;
use crate::number::{Rational, ZERO};
use crate::proof::Bounds;
use crate::proof::rents::{each_rent, unit_earning};
use crate::solve::shortlist::{Contenders, LinkChange, Shortlist};

const SHOWN: usize = 3;

/// One direction of a link that is full under every policy that earns the margin.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LinkPrice {
    /// The link's position in the model, from 0.
    pub link: usize,
    /// The sender.
    pub from: usize,
    /// The receiver.
    pub to: usize,
    /// The most that a unit more capacity adds to the margin.
    pub price: Rational,
}

/// A schedule that is busy in every slot under every policy that earns the margin.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SchedulePrice {
    /// The schedule's position in the model.
    pub schedule: usize,
    /// Its rent: the most that as much time again would add to the margin.
    pub price: Rational,
}

/// A link with no limit on its capacity.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Upgrade {
    /// The link's position in the model, from 0.
    pub link: usize,
    /// The sender.
    pub from: usize,
    /// The receiver.
    pub to: usize,
    /// The margin then, found by solving again.
    pub margin: Bounds,
}

/// By complementary slackness, whatever has a price is full under every policy that earns the margin. It
/// need not help to lift it, since something else may be as tight.
pub(crate) fn full_links(model: &Model, answer: &Check) -> (Vec<LinkPrice>, Vec<SchedulePrice>) {
    let mut rents = std::collections::BTreeMap::<usize, Rational>::new();
    let prices = answer.prices(model);
    let mut full = Vec::new();
    _ = each_rent(
        model,
        &prices,
        |_| &ZERO,
        |arc, rent| {
            if let Some(schedule) = model.network().list().scheduled.get(&arc.link) {
                *rents.entry(*schedule).or_default() += rent;
                return;
            }
            let earnings = (0..model.commodity_count())
                .filter_map(|commodity| unit_earning(model, &prices, arc, commodity, &ZERO));
            full.push(LinkPrice {
                link: arc.link,
                from: arc.from,
                to: arc.to,
                price: earnings.max().unwrap_or_default(),
            });
        },
    );
    full.sort_by(|one, other| other.price.cmp(&one.price));

    // A schedule whose links have no capacity earns nothing, and may as well be off.
    let earning = rents.into_iter().filter(|(_, rent)| rent.is_positive());
    let mut schedules: Vec<_> = earning
        .map(|(schedule, price)| SchedulePrice { schedule, price })
        .collect();
    schedules.sort_by(|one, other| other.price.cmp(&one.price));
    (full, schedules)
}

/// The full links that are still untried, dearest first.
struct FullLinks<'a> {
    model: &'a Model,
    options: &'a SolveOptions,
    left: std::slice::Iter<'a, LinkPrice>,
}

impl Contenders for FullLinks<'_> {
    fn most_promising(&mut self, _: &Shortlist) -> Option<LinkChange> {
        self.left.next().map(|full| LinkChange {
            link: Some(full.link),
            from: full.from,
            to: full.to,
        })
    }

    fn confirm(&mut self, change: LinkChange) -> Result<Option<Bounds>> {
        if self.options.control.expired() {
            return Ok(None);
        }
        let trial = check(&change.applied(self.model).model, self.options)?;
        Ok(trial.margin.filter(|_| trial.complete))
    }

    fn are_alike(&self, one: LinkChange, other: LinkChange) -> bool {
        one.link == other.link
    }
}

/// Only a link with a price can help. The dearest are tried, as many as the model's size allows.
pub(super) fn search(
    model: &Model,
    answer: &Check,
    full: &[LinkPrice],
    options: &SolveOptions,
) -> Result<Vec<Upgrade>> {
    let Some(margin) = &answer.margin else {
        return Ok(Vec::new());
    };
    let mut contenders = FullLinks {
        model,
        options,
        left: full.iter(),
    };
    let list = Shortlist::search(
        &mut contenders,
        &margin.upper,
        SHOWN,
        super::links::allowance(model),
    )?;
    let upgrade = |(LinkChange { link, from, to }, margin)| {
        Some(Upgrade {
            link: link?,
            from,
            to,
            margin,
        })
    };
    Ok(list.best.into_iter().filter_map(upgrade).collect())
}
