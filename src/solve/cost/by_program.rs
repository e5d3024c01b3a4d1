//! The least cost of one model as a linear program, and what its solutions prove.

use crate::Control;
use crate::error::{Error, Result};
use crate::formulation::{Formulation, Request, Rounding, needs};
use crate::lp::Estimate;
use crate::lp::Scaled;
use crate::lp::exact::Optimum;
use crate::lp::search::{Depth, Ending, Evidence, Method, Point, Room, Search, Ties, thinned};
use crate::model::{Model, Policy, Prices};
use crate::number::Rational;
use crate::proof::bounds::is_precise;
use crate::proof::{Bounds, Market};

/// The error at which the first proof is tried.
pub(super) const FIRST_TARGET: f64 = 1e-9;

/// Up to this many rows, an amount that may be dust sends the search on to the exact optimum. Past
/// it, that can take a hundred times as long.
const CLEARING_ROWS: usize = 5000;

/// Each need is taken this much higher, beside the largest of its commodity, so that a vertex still
/// meets it once rounded.
const ROUNDING_ROOM: f64 = 1e-11;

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
    /// One of those two, for a policy that a user will see. It uses few routes.
    Shown {
        exact: bool,
    },
    /// The same, with bounds that this accepts.
    Until(&'a (dyn Fn(&Bounds) -> bool + Sync)),
}

impl Precision<'_> {
    pub fn of(exact: bool) -> Self {
        if exact { Self::Exact } else { Self::Usual }
    }

    pub(super) fn is_exact(self) -> bool {
        matches!(self, Self::Exact | Self::Shown { exact: true })
    }

    fn is_shown(self) -> bool {
        matches!(self, Self::Shown { .. } | Self::Until(_))
    }

    fn accepts(self, model: &Model, market: Market<'_>, bounds: &Bounds) -> bool {
        let size = || match market {
            Market::Unserved | Market::Unmet(_) => {
                model.demands().iter().sum::<Rational>() / Rational::from(model.pair_count())
            }
            _ => Rational::ZERO,
        };
        match self {
            _ if bounds.exact().is_some() => true,
            Self::Exact | Self::Shown { exact: true } => false,
            Self::Usual | Self::Shown { exact: false } => {
                is_precise(&bounds.lower, &bounds.upper, &size())
            }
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

    /// For a row of a run that conserves. Its solution must be exact, since nothing can repair it.
    pub fn conserving(model: &Model, market: Market<'a>) -> Result<Self> {
        let needs: Vec<_> = model.demands().iter().cloned().map(Some).collect();
        let request = Request {
            with_sales: true,
            conserves: true,
            gives_all: false,
            ..Request::new(model, &needs)
        };
        let mut formulation = Formulation::new(model, request)?;
        formulation.count_costs();
        formulation.add_purchases(|pair| market.outside_price(model, pair));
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
}

/// One search for a least cost.
pub(super) struct CostEvidence<'a> {
    pub model: &'a Model,
    pub statement: &'a Statement<'a>,
    pub precision: Precision<'a>,
    pub control: &'a Control,
    pub found: Option<Cheapest>,
    /// Whether prices have shown that demand cannot be met.
    pub is_unmet: bool,
}

impl CostEvidence<'_> {
    /// Whether some demand is proved to be neither met nor bought.
    fn cannot_be_met(&self) -> Result<bool> {
        let (model, market) = match self.statement.market {
            Market::Open(price) => (self.model.clone(), Market::Unmet(price)),
            Market::Closed(slack) => {
                let need = |pair: usize| {
                    &self.model.demands()[pair]
                        + if self.model.is_queue(pair) {
                            slack
                        } else {
                            &crate::number::ZERO
                        }
                };
                (
                    self.model.with_rates(
                        (0..self.model.pair_count()).map(need).collect(),
                        self.model.supplies().to_vec(),
                    ),
                    Market::Unserved,
                )
            }
            Market::Unserved | Market::Unmet(_) => return Ok(false),
        };
        let unmet = least_cost(&model, market, Precision::Usual, self.control)?;
        Ok(unmet
            .found()
            .is_some_and(|unmet| unmet.bounds.lower.is_positive()))
    }

    /// No ending is taken on trust: prices must show that demand is unmet, and only a limit is out of time.
    pub fn close(self, ending: Ending) -> Result<LeastCost> {
        if ending == Ending::Infeasible && (self.is_unmet || self.cannot_be_met()?) {
            return Ok(LeastCost::Infeasible);
        }
        match (ending, self.found) {
            (Ending::Unbounded, _) => Err(Error::unproved("a least cost has no bound")),
            (_, Some(found)) => Ok(LeastCost::Found(found.into())),
            _ if self.control.expired() => Ok(LeastCost::OutOfTime),
            _ => Err(Error::unproved(
                "neither a least cost nor unmet demand was proved",
            )),
        }
    }
}

impl Evidence for CostEvidence<'_> {
    fn try_point(&mut self, point: &mut Point<'_>) -> Result<bool> {
        let Self {
            model, statement, ..
        } = *self;
        let (scaled, estimate, program) =
            (point.scaled, point.estimate, &statement.formulation.program);
        let values = point.values();
        let thin = self
            .precision
            .is_shown()
            .then(|| thinned(scaled, estimate, values, self.control))
            .transpose()?
            .flatten();
        let policy =
            statement
                .formulation
                .rounded_policy(model, scaled, thin.as_deref().unwrap_or(values));
        let price = |row| scaled.exact_price(row, estimate.tight_price(row));

        let precision = if program.is_small() {
            Precision::Exact
        } else {
            self.precision
        };
        let found = statement.proved(model, policy, price, Rounding::Up);
        let Some(found) =
            found.filter(|found| precision.accepts(model, statement.market, &found.bounds))
        else {
            return Ok(false);
        };
        let has_dust =
            program.rows.len() <= CLEARING_ROWS && found.has_dust(model, statement.market);
        self.found = Some(found);
        Ok(!has_dust)
    }

    fn try_for_nothing(&mut self, scaled: &Scaled<'_>, values: &[f64]) -> Result<bool> {
        let Self {
            model, statement, ..
        } = *self;
        let is_free = |amounts: Option<Vec<Rational>>| {
            amounts.is_some_and(|own| own.iter().all(Rational::is_zero))
        };
        let prices = Prices::zero(model);
        if !is_free(statement.market.charges(model, &prices)) {
            return Ok(false);
        }

        let free_policy = |values: &[f64]| {
            Some(statement.formulation.rounded_policy(model, scaled, values))
                .filter(|policy| is_free(statement.market.outlays(model, policy)))
        };
        let Some(mut policy) = free_policy(values) else {
            return Ok(false);
        };
        if self.precision.is_shown() {
            self.control.phase("choosing among the optima");
            policy = thinned(
                scaled,
                &Estimate::at(scaled, values.into()),
                values,
                self.control,
            )?
            .and_then(|thin| free_policy(&thin))
            .unwrap_or(policy);
        }
        self.found = Some(Cheapest {
            policy,
            prices,
            bounds: Bounds::exactly(Rational::ZERO),
        });
        Ok(true)
    }

    fn take_optimum(&mut self, optimum: &Optimum) -> Result<bool> {
        let policy = self
            .statement
            .formulation
            .exact_policy(self.model, &optimum.values);
        let price = |row: usize| optimum.prices[row].clone();
        let found = self
            .statement
            .proved(self.model, policy, price, Rounding::None);
        self.found = found.filter(|found| found.bounds.exact().is_some());
        Ok(self.found.is_some())
    }

    fn is_infeasible(&mut self) -> Result<bool> {
        self.is_unmet = self.cannot_be_met()?;
        Ok(self.is_unmet)
    }

    /// A small program ends at a vertex anyway, and a rounded point is thinned.
    fn ties(&self) -> Option<Ties> {
        let is_inside = self.precision.is_exact() && !self.statement.formulation.program.is_small();
        (is_inside && self.precision.is_shown()).then(Ties::default)
    }

    fn room(&self) -> Room {
        let rows = self.statement.formulation.program.rows.iter();
        let rooms = rows.map(|row| {
            f64::from(row.bound.is_negative()) * ROUNDING_ROOM * f64::from(row.unit).exp2()
        });
        Room {
            rows: rooms.collect(),
            ..Room::default()
        }
    }
}

/// Where optimal prices are not unique, these lie inside their range and not at a corner.
pub(crate) fn least_cost(
    model: &Model,
    market: Market<'_>,
    precision: Precision<'_>,
    control: &Control,
) -> Result<LeastCost> {
    control.phase("stating the program");
    let statement = &Statement::new(model, market)?;
    let program = &statement.formulation.program;

    let depth = Depth::of(program.is_small() || precision.is_exact());
    let mut evidence = CostEvidence {
        model,
        statement,
        precision,
        control,
        found: None,
        is_unmet: false,
    };
    let method = if crate::solve::engine::is_wide(program) {
        Method::Simplex
    } else {
        Method::Interior
    };
    let ending = Search::new(method, depth, FIRST_TARGET, control).run(program, &mut evidence)?;
    evidence.close(ending)
}
