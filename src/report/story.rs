//! The one solution that a page leads with: a design, or else a bill. Every chart follows it.

use std::sync::{Arc, Mutex, PoisonError};

use super::timeline::RowFigures;
use crate::design::{Design, DesignOptions, DesignStatus, design, design_over};
use crate::error::{Error, ErrorKind, Result, Setting};
use crate::model::{DemandRow, Model};
use crate::number::Rational;
use crate::share::{Bill, ShareOptions, share, share_over};
use crate::{Dispatch, DispatchRow, NashOptions, SolveOptions};

/// What a report asks of `share` and `design`.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Planning {
    /// Leads with a bill that builds, in place of a design.
    pub build: bool,
    /// Leads with the design that leaves least unserved for this investment.
    pub budget: Option<Rational>,
    /// Breaks the bill and the shortfall down by the label at this place.
    pub by: Option<usize>,
    /// Gives each value of the label at this place a peak of its own.
    pub peak_by: Option<usize>,
}

/// What the page needs of the leading solution.
#[derive(Default)]
pub(super) struct Lead {
    /// Each row's weight, and what it buys or lacks.
    pub figures: Vec<RowFigures>,
    /// The row in which that is most, and of those the one with most demand.
    pub hardest: Option<DispatchRow>,
    pub hardest_at: usize,
}

/// Follows a solution as it is handed over, and keeps only its hardest row.
pub(super) struct Follower {
    weights: Arc<[f64]>,
    lead: Arc<Mutex<Lead>>,
}

fn hardship(row: &DispatchRow) -> (Rational, Rational) {
    let lines = || row.lines.iter();
    (
        lines().map(|line| &line.bought + &line.unserved).sum(),
        lines().map(|line| &line.demand).sum(),
    )
}

impl Follower {
    pub fn new(rows: &[DemandRow]) -> Self {
        Self {
            weights: rows.iter().map(|row| row.weight.to_f64()).collect(),
            lead: Arc::default(),
        }
    }

    pub fn dispatch(&self) -> Dispatch {
        let (weights, lead) = (self.weights.clone(), self.lead.clone());
        let mut worst = None;
        Dispatch::to(move |row| {
            let mut lead = lead.lock().unwrap_or_else(PoisonError::into_inner);
            let (at, own) = (lead.figures.len(), hardship(&row));
            lead.figures.push([weights[at], own.0.to_f64()]);
            if weights[at] > 0.0 && Some(&own) > worst.as_ref() {
                (worst, lead.hardest, lead.hardest_at) = (Some(own), Some(row), at);
            }
            Ok(())
        })
    }

    pub fn finish(self) -> Lead {
        std::mem::take(&mut self.lead.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

/// A row's model, in which what the stores give is supply, and what they take is demand.
pub(super) fn with_stores_at_work(model: &Model, row: &DispatchRow) -> Model {
    let (mut demand, mut supply) = (model.demands().to_vec(), model.supplies().to_vec());
    for (pair, line) in row.lines.iter().enumerate() {
        demand[pair] += &line.charge;
        supply[pair] += &line.discharge;
    }
    model.without_stores_of_row().with_rates(demand, supply)
}

#[derive(Default)]
pub(super) struct Story {
    pub design: Option<Design>,
    pub bill: Option<Bill>,
    /// The model with what the design or the bill builds.
    pub built: Option<Model>,
    /// Whether all that is lacking can be bought, so that the bill is the answer.
    pub buys: bool,
    pub lead: Option<Lead>,
    pub unfinished: Vec<String>,
}

fn has_price(model: &Model, pair: usize) -> bool {
    let (entity, commodity) = model.split(pair);
    model.shortage_price(entity, commodity).is_some()
}

impl Story {
    pub fn new(
        model: &Model,
        table: Option<&[DemandRow]>,
        options: &SolveOptions,
        terms: &NashOptions,
        plan: &Planning,
    ) -> Result<Self> {
        let only = [DemandRow::new(1)];
        let rows = table.unwrap_or(&only);
        let each = || rows.iter().cloned().map(Ok);
        let mut story = Self::default();
        if plan.budget.is_some()
            && (plan.build || model.investments().is_empty() || model.built().is_some())
        {
            let remedy = "list `investments` in the model and leave out {} and {}, or leave out {}";
            return Err(Error::needing(
                ErrorKind::Invalid,
                "there is nothing to spend a budget on",
                remedy,
                &["build", "built", "budget"].map(Setting::named),
            ));
        }

        if !model.investments().is_empty() && model.built().is_none() && !plan.build {
            let follower = Follower::new(rows);
            let asked = DesignOptions {
                exact: options.exact,
                budget: plan.budget.clone(),
                shortage_price: terms
                    .shortage_price
                    .clone()
                    .filter(|_| plan.budget.is_none()),
                peak_by: plan.peak_by,
                dispatch: Some(follower.dispatch()),
                control: options.control.clone(),
                ..DesignOptions::default()
            };
            let found = if table.is_some() {
                design_over(model, each(), &asked)
            } else {
                design(model, &asked)
            }?;
            story
                .unfinished
                .extend((found.status == DesignStatus::Undecided).then(|| "the design".into()));
            story.built = found
                .best
                .as_ref()
                .map(|best| model.with_built(&best.amounts))
                .transpose()?;
            story.lead = found.best.as_ref().map(|_| follower.finish());
            story.design = Some(found);
        }

        // A bill would buy what a design under a budget leaves unserved, which is another story.
        let model = &story.built.clone().unwrap_or_else(|| model.clone());
        let first = &rows
            .first()
            .map_or(Ok(model.clone()), |row| row.apply(model))?;
        let has_prices = terms.shortage_price.is_some()
            || (0..first.pair_count()).any(|pair| has_price(first, pair));
        let is_asked = plan.build || plan.peak_by.is_some();
        if plan.budget.is_some()
            || !is_asked && (!model.schedules().is_empty() || !has_prices && !model.has_costs())
        {
            return Ok(story);
        }

        let follower = Follower::new(rows);
        let has_whole = crate::proof::settling::first_whole(model, plan.build).is_some();
        let asked = ShareOptions {
            rule: if has_whole {
                crate::share::Rule::Nucleolus
            } else {
                Default::default()
            },
            shortage_price: terms.shortage_price.clone(),
            without_proof: true,
            build: plan.build,
            by: plan.by,
            peak_by: plan.peak_by,
            dispatch: Some(follower.dispatch()),
            control: terms.control.clone(),
            ..ShareOptions::default()
        };
        match if table.is_some() {
            share_over(model, each(), &asked)
        } else {
            share(model, &asked)
        } {
            Err(error) if error.kind() == ErrorKind::Interrupted => {
                story.unfinished.push("the bill".into())
            }
            Err(error) if error.kind() == ErrorKind::CannotStandAlone && !plan.build => {}
            found => story.bill = Some(found?),
        }

        if let Some(bill) = &story.bill {
            let lead = follower.finish();
            let hardest = &rows[lead.hardest_at].apply(model)?;
            story.buys = plan.build
                || terms.shortage_price.is_some()
                || has_prices && hardest.queues().all(|pair| has_price(hardest, pair));
            story.built = bill
                .build
                .as_ref()
                .map(|amounts| model.with_built(amounts))
                .transpose()?
                .or(story.built);
            story.lead = story.lead.or(story.buys.then_some(lead));
        }
        Ok(story)
    }
}
