//! What is asked of a horizon, and what has been proved of it.

use crate::number::Rational;
use crate::proof::horizon::{Horizon, Operation, Scenario, Valuation};
use crate::proof::investment::{Appraisal, Goal, Range, built};

/// Amounts need not be whole here.
#[derive(Clone, Copy)]
pub(crate) struct Problem<'a> {
    /// Networks. There is at least one.
    pub rows: &'a [Scenario],
    pub goal: Goal<'a>,
    /// One for each investment, or none if nothing is to be built.
    pub ranges: &'a [Range],
    /// Whether a row at a tariff must have a policy too.
    pub needs_policies: bool,
    pub exactness: Exactness,
    pub preference: Preference<'a>,
}

/// Which of the optimal operations are shown.
#[derive(Clone, Copy)]
pub(crate) enum Preference<'a> {
    Any,
    /// No store works for nothing.
    Thrifty,
    /// No row has more unserved than it has here, if that can be; and then earlier rows are served first.
    Earliest(&'a [Rational]),
    /// The least is given up, and then no store works for nothing.
    Fullest,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Exactness {
    Always,
    /// Where that costs next to nothing.
    IfSmall,
    /// Only if rounding cannot close the bounds.
    IfNeeded,
}

/// The evidence of an upper bound.
#[derive(Clone)]
pub(crate) struct Operated {
    pub amounts: Vec<Rational>,
    pub operations: Vec<Operation>,
    pub outlays: Vec<Vec<Rational>>,
    pub upper: Rational,
}

/// The evidence of a lower bound.
pub(crate) struct Priced {
    pub valuations: Vec<Valuation>,
    pub limit_price: Rational,
    pub appraisal: Appraisal,
    pub lower: Rational,
}

#[derive(Default)]
pub(crate) struct Solved {
    pub operated: Option<Operated>,
    pub priced: Option<Priced>,
    /// Whether both are there, and as close as was asked.
    pub is_settled: bool,
    /// If no operations meet the demand: the prices that prove it.
    pub unmet: Option<Priced>,
}

impl Solved {
    /// Both sides, if they are close enough.
    pub fn settled(self) -> Option<(Operated, Priced)> {
        self.operated.zip(self.priced).filter(|_| self.is_settled)
    }

    /// Keeps what proves as much as the best so far.
    pub(super) fn improve(
        &mut self,
        problem: Problem<'_>,
        operated: Option<Operated>,
        priced: Option<Priced>,
    ) {
        if let Some(new) = operated.filter(|new| {
            self.operated
                .as_ref()
                .is_none_or(|old| new.upper <= old.upper)
        }) {
            self.operated = Some(new);
        }
        if let Some(new) = priced.filter(|new| {
            self.priced
                .as_ref()
                .is_none_or(|old| new.lower >= old.lower)
        }) {
            self.priced = Some(new);
        }
        self.is_settled = self
            .operated
            .as_ref()
            .is_some_and(|operated| self.is_proved(problem, operated));
    }

    /// Whether the prices so far show these operations to be as good as was asked.
    pub(super) fn is_proved(&self, problem: Problem<'_>, operated: &Operated) -> bool {
        self.priced
            .as_ref()
            .is_some_and(|priced| match problem.exactness {
                Exactness::Always => priced.lower == operated.upper,
                _ => problem.goal.is_settled(
                    &priced.lower,
                    &operated.upper,
                    problem.rows,
                    &operated.outlays,
                ),
            })
    }
}

impl<'a> Problem<'a> {
    /// With nothing to build.
    pub fn operating(rows: &'a [Scenario], goal: Goal<'a>, exact: bool) -> Self {
        Self {
            rows,
            goal,
            ranges: &[],
            needs_policies: false,
            preference: Preference::Any,
            exactness: if exact {
                Exactness::Always
            } else {
                Exactness::IfSmall
            },
        }
    }

    pub fn is_tied(self) -> bool {
        self.rows[0].model.has_storage() || self.ties_runs()
    }

    pub(super) fn ties_runs(self) -> bool {
        let has_peak =
            self.rows[0].model.has_peak_price() && matches!(self.goal, Goal::Cost { .. });
        has_peak || self.goal.allowance().is_some() || self.ranges.iter().any(is_free)
    }

    pub(super) fn least_amounts(self) -> Vec<Rational> {
        self.ranges.iter().map(|(least, _)| least.clone()).collect()
    }

    pub fn rows_with(self, amounts: &[Rational]) -> std::borrow::Cow<'a, [Scenario]> {
        if amounts.iter().all(Rational::is_zero) {
            self.rows.into()
        } else {
            built(self.rows, amounts).into()
        }
    }

    /// `rows` have `amounts` built. `None` if the operations break a limit.
    pub fn operated(
        self,
        rows: &[Scenario],
        amounts: Vec<Rational>,
        operations: Vec<Operation>,
    ) -> Option<Operated> {
        let outlays = Horizon::new(rows, self.goal.market())
            .outlays(&operations)
            .ok()?;
        let upper = self.goal.objective(rows, &amounts, &operations, &outlays)?;
        Some(Operated {
            amounts,
            operations,
            outlays,
            upper,
        })
    }

    /// `None` if the prices are not valid.
    pub fn priced(self, valuations: Vec<Valuation>, mut limit_price: Rational) -> Option<Priced> {
        let investments = self.rows[0].model.investments();
        let mut appraisal = self.goal.appraise(self.rows, &valuations, &limit_price)?;

        // A budget's price can always be raised until nothing without a limit earns.
        if let Goal::Unserved(_) = self.goal {
            let unlimited = investments
                .iter()
                .zip(&appraisal.worths)
                .zip(self.ranges)
                .filter(|((own, _), (_, most))| most.is_none() && own.cost().is_positive());
            if let Some(needed) = unlimited
                .map(|((own, worth), _)| worth / own.cost())
                .max()
                .filter(|needed| *needed > limit_price)
            {
                limit_price = needed.decimal_above(15);
                appraisal = self.goal.appraise(self.rows, &valuations, &limit_price)?;
            }
        }

        let lower = appraisal.bound(investments, self.ranges)?;
        Some(Priced {
            valuations,
            limit_price,
            appraisal,
            lower,
        })
    }
}

pub(super) fn is_free((least, most): &Range) -> bool {
    most.as_ref().is_none_or(|most| least < most)
}
