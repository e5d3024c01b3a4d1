//! The two bounds of a design.
//!
//! Terms: a *goal* says what is made least, and under which limit. A *box* gives each investment a
//! least and a most amount. An *appraisal* is what valuations show of all designs at once: the
//! objective is at least a base, less each amount times what a unit earns beyond its cost.

use super::Market;
use super::bounds::is_precise;
use super::horizon::{Horizon, Operation, Scenario, Valuation, total};
use crate::model::{Investment, Model};
use crate::number::{Rational, ZERO};

#[derive(Debug, Clone, Copy)]
pub(crate) enum Goal<'a> {
    /// Investment plus operating cost. An entity with no shortage price buys at `price`, and a weighted
    /// total of `allowance` may go unserved.
    Cost {
        price: Option<&'a Rational>,
        allowance: Option<&'a Rational>,
    },
    /// Unserved demand, for an investment of at most this budget.
    Unserved(&'a Rational),
    /// The demand that can be neither met nor bought, beyond an allowance and whatever is spent.
    Unmet {
        price: Option<&'a Rational>,
        allowance: Option<&'a Rational>,
    },
}

/// The least amount, and the most if there is one.
pub(crate) type Range = (Rational, Option<Rational>);

#[derive(Clone)]
pub(crate) struct Appraisal {
    base: Rational,
    pub worths: Vec<Rational>,
    /// What a unit of money spent on investments counts.
    pub money: Rational,
}

/// A lower bound, raised to the next multiple of the objective's step.
pub(crate) fn rounded_up(bound: &Rational, step: Option<&Rational>) -> Rational {
    step.map_or_else(
        || bound.clone(),
        |step| -(-bound / step).floor_to_places(0) * step,
    )
}

/// The box of all designs.
pub(crate) fn whole_box(investments: &[Investment]) -> Vec<Range> {
    let most = |investment: &Investment| {
        investment.most().map(|most| {
            if investment.is_whole() {
                most.floor_to_places(0)
            } else {
                most.clone()
            }
        })
    };
    investments
        .iter()
        .map(|investment| (Rational::ZERO, most(investment)))
        .collect()
}

pub(crate) fn spending<'a>(
    investments: &[Investment],
    amounts: impl IntoIterator<Item = &'a Rational>,
) -> Rational {
    investments
        .iter()
        .zip(amounts)
        .map(|(investment, amount)| investment.cost() * amount)
        .sum()
}

/// The rows with these amounts built. Nothing is built in them yet, and no amount is negative.
pub(crate) fn built(rows: &[Scenario], amounts: &[Rational]) -> Vec<Scenario> {
    let mut last: Option<(&Model, Model)> = None;
    let mut built = Vec::with_capacity(rows.len());
    for row in rows {
        let model = row.model.with_built_like(
            amounts,
            last.as_ref().map(|(before, after)| (*before, after)),
        );
        last = Some((&row.model, model.clone()));
        built.push(row.with_model(model));
    }
    built
}

/// The model with `margin` added to every demand above 0.
pub(crate) fn with_margin(model: Model, margin: &Rational) -> Model {
    if margin.is_zero() {
        return model;
    }
    let raised = model.demands().iter().map(|demand| {
        if demand.is_positive() {
            demand + margin
        } else {
            Rational::ZERO
        }
    });
    model.with_rates(raised.collect(), model.supplies().to_vec())
}

/// The weighted demand that operations give up.
pub(crate) fn given_up(rows: &[Scenario], operations: &[Operation]) -> Rational {
    let own = |(row, operation): (&Scenario, &Operation)| {
        &row.weight
            * operation
                .unserved
                .iter()
                .map(|(_, amount)| amount)
                .sum::<Rational>()
    };
    rows.iter().zip(operations).map(own).sum()
}

/// The highest price of any demand that an allowance lets go unserved.
pub(crate) fn highest_yielding_price<'v>(
    rows: &[Scenario],
    valuations: &'v [Valuation],
) -> &'v Rational {
    let yielding = rows.iter().zip(valuations).filter(|(row, _)| !row.is_firm);
    yielding
        .flat_map(|(_, own)| &own.prices.demand)
        .max()
        .unwrap_or(&ZERO)
}

impl<'a> Goal<'a> {
    /// Whether even the least amounts of a box cost more than the budget.
    pub fn rules_out(self, investments: &[Investment], ranges: &[Range]) -> bool {
        let least = ranges.iter().map(|(least, _)| least);
        matches!(self, Self::Unserved(budget) if spending(investments, least) > *budget)
    }

    /// An amount of which every design's objective is a whole multiple. There is one if nothing costs
    /// anything but whole investments.
    pub fn step(self, rows: &[Scenario]) -> Option<Rational> {
        let costly = || {
            rows[0]
                .model
                .investments()
                .iter()
                .filter(|own| own.cost().is_positive())
        };
        let runs_free = |row: &Scenario| {
            let (model, pairs) = (&row.model, 0..row.model.pair_count());
            let mut prices = pairs
                .flat_map(|pair| {
                    [
                        self.market().outside_price(model, pair),
                        model.stated_surplus_price(pair),
                    ]
                })
                .flatten();
            let mut costs = model
                .all_plans()
                .iter()
                .map(|plan| plan.cost())
                .chain(model.network().list().cost.numbers());
            prices.all(Rational::is_zero) && costs.all(Rational::is_zero) && !model.has_peak_price()
        };
        if !matches!(self, Self::Cost { .. })
            || !costly().all(Investment::is_whole)
            || !rows.iter().all(runs_free)
        {
            return None;
        }

        // Euclid's algorithm holds for fractions too.
        costly()
            .map(|own| own.cost().clone())
            .reduce(|mut one, mut other| {
                while !other.is_zero() {
                    let rest = &one - (&one / &other).floor_to_places(0) * &other;
                    one = std::mem::replace(&mut other, rest);
                }
                one
            })
    }

    pub fn market(self) -> Market<'a> {
        match self {
            Self::Cost { price, .. } => Market::Open(price),
            Self::Unserved(_) => Market::Unserved,
            Self::Unmet { price, .. } => Market::Unmet(price),
        }
    }

    pub fn allowance(self) -> Option<&'a Rational> {
        match self {
            Self::Cost { allowance, .. } | Self::Unmet { allowance, .. } => allowance,
            Self::Unserved(_) => None,
        }
    }

    /// The objective of a design, whose `outlays` are those of `operations` on the built rows. `None` if
    /// it passes the goal's limit.
    pub fn objective(
        self,
        rows: &[Scenario],
        amounts: &[Rational],
        operations: &[Operation],
        outlays: &[Vec<Rational>],
    ) -> Option<Rational> {
        let spent = spending(rows[0].model.investments(), amounts);
        let mut firm = rows.iter().zip(operations).filter(|(row, _)| row.is_firm);
        if given_up(rows, operations) > *self.allowance().unwrap_or(&ZERO)
            || firm.any(|(_, own)| !own.unserved.is_empty())
        {
            return None;
        }
        match self {
            Self::Cost { .. } => Some(spent + total(outlays)),
            Self::Unserved(budget) => (spent <= *budget).then(|| total(outlays)),
            Self::Unmet { .. } => Some(total(outlays)),
        }
    }

    /// Nothing is built in `rows`. `limit_price`, from 0 up, is that of the allowance or the budget.
    /// `None` if the prices are not valid.
    pub fn appraise(
        self,
        rows: &[Scenario],
        valuations: &[Valuation],
        limit_price: &Rational,
    ) -> Option<Appraisal> {
        let horizon = Horizon::new(rows, self.market());
        let charged = total(&horizon.charges(valuations).ok()?);
        let (limit, money) = match self {
            Self::Cost { allowance, .. } => (allowance, Rational::ONE),
            Self::Unserved(budget) => (Some(budget), limit_price.clone()),
            Self::Unmet { allowance, .. } => (allowance, Rational::ZERO),
        };

        // Demand that is priced above the allowance would be given up without limit.
        if self.allowance().is_some() && highest_yielding_price(rows, valuations) > limit_price {
            return None;
        }
        Some(Appraisal {
            base: charged - limit_price * limit.unwrap_or(&ZERO),
            worths: horizon.worths(valuations),
            money,
        })
    }

    /// Whether bounds on the objective are as close as is promised.
    pub fn is_settled(
        self,
        lower: &Rational,
        upper: &Rational,
        rows: &[Scenario],
        outlays: &[Vec<Rational>],
    ) -> bool {
        match self {
            _ if lower == upper => true,
            Self::Cost { .. } => {
                is_precise(lower, upper, &ZERO) || super::horizon::is_settled(lower, upper, outlays)
            }
            Self::Unserved(_) | Self::Unmet { .. } => {
                let demand: Rational = rows
                    .iter()
                    .map(|row| &row.weight * row.model.demands().iter().sum::<Rational>())
                    .sum();
                lower.is_positive()
                    && is_precise(
                        lower,
                        upper,
                        &(demand / Rational::from(rows.len() * rows[0].model.pair_count())),
                    )
            }
        }
    }
}

impl Appraisal {
    /// A lower bound on the objective of every design in a box. `None` if a unit with no limit earns
    /// more than it costs.
    pub fn bound(&self, investments: &[Investment], ranges: &[Range]) -> Option<Rational> {
        let mut bound = self.base.clone();
        for ((investment, worth), (least, most)) in investments.iter().zip(&self.worths).zip(ranges)
        {
            let gain = worth - &self.money * investment.cost();
            bound -= &gain
                * if gain.is_positive() {
                    most.as_ref()?
                } else {
                    least
                };
        }
        Some(bound)
    }
}

/// Each pair whose demand has a price in some rows, with those rows, from 1.
pub(crate) fn priced_queues(
    rows: &[Scenario],
    valuations: &[Valuation],
) -> Vec<(usize, Vec<usize>)> {
    let of_pair = |pair: usize| {
        let is_priced = |at: &usize| {
            let Scenario { weight, model, .. } = &rows[*at];
            weight.is_positive()
                && model.demands()[pair].is_positive()
                && valuations[*at].prices.demand[pair].is_positive()
        };
        (
            pair,
            (0..rows.len())
                .filter(is_priced)
                .map(|at| at + 1)
                .collect::<Vec<_>>(),
        )
    };
    (0..rows[0].model.pair_count())
        .map(of_pair)
        .filter(|(_, rows)| !rows.is_empty())
        .collect()
}
