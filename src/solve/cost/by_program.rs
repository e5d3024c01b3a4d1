//! The least cost of one model: search in floats, prove in rationals, and finish with the exact
//! solve if that is asked for or the proof is not reached.

use crate::Control;
use crate::error::Result;
use crate::formulation::{Formulation, Request, Rounding, needs};
use crate::lp::exact::{self, Outcome, Start};
use crate::lp::{Estimate, HANDOVER_ERROR, InteriorPoint, Scaled, well_scaled};
use crate::model::{Model, Policy, Prices};
use crate::number::Rational;
use crate::proof::bounds::is_precise;
use crate::proof::{Bounds, Market};

/// The errors of the interior-point method at which a proof is tried.
const TARGETS: [f64; 2] = [1e-9, HANDOVER_ERROR];

/// An exact solve that only clears dust away is tried up to this many rows, and for this many pivots.
/// Past either it can take a hundred times as long as the search.
const CLEARING_ROWS: usize = 5000;
const CLEARING_PIVOTS: usize = 20;

/// A policy and prices, with the bounds that they prove on the least cost.
pub(crate) struct Cheapest {
    pub policy: Policy,
    pub prices: Prices,
    pub bounds: Bounds,
}

pub(crate) enum LeastCost {
    Found(Box<Cheapest>),
    /// Some demand can be neither met nor bought.
    Infeasible,
    OutOfTime,
}

/// Which bounds will do.
#[derive(Clone, Copy)]
pub(crate) enum Precision<'a> {
    Exact,
    /// Those that share their sign and are as close as a margin's. A small program is still exact.
    Usual,
    Until(&'a (dyn Fn(&Bounds) -> bool + Sync)),
}

impl Precision<'_> {
    pub fn of(exact: bool) -> Self {
        if exact { Self::Exact } else { Self::Usual }
    }

    pub(super) fn accepts(self, model: &Model, market: Market<'_>, bounds: &Bounds) -> bool {
        let size = || match market {
            Market::Unserved | Market::Unmet(_) => {
                model.demands().iter().sum::<Rational>() / Rational::from(model.pair_count())
            }
            _ => Rational::ZERO,
        };
        match self {
            _ if bounds.exact().is_some() => true,
            Self::Exact => false,
            Self::Usual => is_precise(&bounds.lower, &bounds.upper, &size()),
            Self::Until(is_enough) => is_enough(bounds),
        }
    }
}

impl LeastCost {
    pub fn found(self) -> Option<Cheapest> {
        if let Self::Found(cheapest) = self {
            Some(*cheapest)
        } else {
            None
        }
    }
}

/// A market's program.
#[derive(Clone)]
pub(in crate::solve) struct Statement<'a> {
    pub market: Market<'a>,
    pub formulation: Formulation,
}

impl<'a> Statement<'a> {
    pub fn new(model: &Model, market: Market<'a>) -> Result<Self> {
        Self::with_stores(model, market, false)
    }

    /// `with_stores` leaves room for the stores to take and give.
    pub fn with_stores(model: &Model, market: Market<'a>, with_stores: bool) -> Result<Self> {
        let needs = needs(model, market.slack());
        let with_costs = market.cost_weight().is_positive();
        let mut formulation = Formulation::new(
            model,
            Request {
                with_sales: with_costs,
                with_stores,
                // A bargain's policy is shown as shares. Any other keeps what is spare, for the stores.
                gives_all: matches!(market, Market::Closed(_)),
                ..Request::new(model, &needs)
            },
        )?;
        if with_costs {
            formulation.count_costs();
        }

        formulation.add_purchases(|pair| market.purchase_price(model, pair));
        Ok(Self {
            market,
            formulation,
        })
    }

    /// Valid prices next to those of the rows.
    pub fn prices(
        &self,
        model: &Model,
        price: impl Fn(usize) -> Rational,
        rounding: Rounding,
    ) -> Prices {
        let mut prices =
            self.formulation
                .prices(model, price, |_| Some(self.market.cost_weight()), rounding);
        for (pair, price) in prices.demand.iter_mut().enumerate() {
            if let Some(most) = self
                .market
                .purchase_price(model, pair)
                .filter(|most| **most < *price)
            {
                price.clone_from(most);
            }
        }
        prices
    }

    /// `None` if the policy or the prices are not valid.
    fn proved(
        &self,
        model: &Model,
        policy: Policy,
        price: impl Fn(usize) -> Rational,
        rounding: Rounding,
    ) -> Option<Cheapest> {
        let upper: Rational = self.market.outlays(model, &policy)?.iter().sum();
        if matches!(self.market, Market::Unserved) && upper.is_zero() {
            return Some(Cheapest {
                policy,
                prices: Prices::zero(model),
                bounds: Bounds::exactly(upper),
            });
        }

        let prices = self.prices(model, price, rounding);

        let lower = self.market.charges(model, &prices)?.iter().sum();
        Some(Cheapest {
            policy,
            prices,
            bounds: Bounds { lower, upper },
        })
    }

    pub fn rounded(
        &self,
        model: &Model,
        scaled: &Scaled<'_>,
        estimate: &Estimate,
        values: &[f64],
    ) -> Option<Cheapest> {
        let policy = self.formulation.rounded_policy(model, scaled, values);
        self.proved(
            model,
            policy,
            |row| scaled.exact_price(row, estimate.tight_price(row)),
            Rounding::Up,
        )
    }

    /// `found`, or the exact optimum if `found` has dust and that is near at hand.
    pub fn cleared(
        &self,
        model: &Model,
        found: Cheapest,
        start: impl FnOnce() -> Option<Start>,
        control: &Control,
    ) -> LeastCost {
        let program = &self.formulation.program;
        let is_wanted = program.rows.len() <= CLEARING_ROWS && found.has_dust(model, self.market);
        let exact = is_wanted.then(start).flatten().and_then(|start| {
            let outcome = exact::solve_within(program, start, CLEARING_PIVOTS, control);
            self.ending(model, outcome).found()
        });
        LeastCost::Found(exact.unwrap_or(found).into())
    }

    pub fn solve_exactly(&self, model: &Model, start: Start, control: &Control) -> LeastCost {
        self.ending(
            model,
            exact::solve(&self.formulation.program, start, control),
        )
    }

    fn ending(&self, model: &Model, outcome: Outcome) -> LeastCost {
        match outcome {
            Outcome::Optimal(optimum) => {
                let policy = self.formulation.exact_policy(model, &optimum.values);
                let proved = self.proved(
                    model,
                    policy,
                    |row| optimum.prices[row].clone(),
                    Rounding::None,
                );
                proved
                    .filter(|found| found.bounds.exact().is_some())
                    .map_or(LeastCost::OutOfTime, |found| LeastCost::Found(found.into()))
            }
            Outcome::Infeasible => LeastCost::Infeasible,
            Outcome::OutOfTime => LeastCost::OutOfTime,
        }
    }
}

/// Whether some demand is proved to be neither met nor bought. Rounded prices show that far sooner
/// than an exact solve with no solution does.
fn cannot_be_met(model: &Model, market: Market<'_>, control: &Control) -> Result<bool> {
    let Market::Open(price) = market else {
        return Ok(false);
    };
    let unmet = least_cost(model, Market::Unmet(price), Precision::Usual, control)?;
    Ok(unmet
        .found()
        .is_some_and(|unmet| unmet.bounds.lower.is_positive()))
}

/// Where optimal prices are not unique, these lie inside their range and not at a corner.
pub(crate) fn least_cost(
    model: &Model,
    market: Market<'_>,
    precision: Precision<'_>,
    control: &Control,
) -> Result<LeastCost> {
    control.phase("stating the program");
    let statement = Statement::new(model, market)?;
    let program = &statement.formulation.program;
    if program.columns.is_empty() {
        return Ok(statement.solve_exactly(model, Start::cold(program), control));
    }

    let scaled = well_scaled(program, control);
    let mut method = InteriorPoint::new(&scaled);
    for target in TARGETS {
        let is_reached = method.advance_to(target, control);
        if !is_reached
            && !program.is_small()
            && target == TARGETS[0]
            && cannot_be_met(model, market, control)?
        {
            return Ok(LeastCost::Infeasible);
        }
        if program.is_small() || matches!(precision, Precision::Exact) || control.expired() {
            continue;
        }

        control.phase("proving");
        let estimate = method.estimate();
        let found = statement.rounded(
            model,
            &scaled,
            &estimate,
            &method.projected_values(&estimate, control),
        );

        if let Some(found) = found.filter(|found| precision.accepts(model, market, &found.bounds)) {
            let start = || {
                method.advance_to(HANDOVER_ERROR, control);
                Some(method.exact_start(control))
            };
            return Ok(statement.cleared(model, found, start, control));
        }
    }
    Ok(statement.solve_exactly(model, method.exact_start(control), control))
}
