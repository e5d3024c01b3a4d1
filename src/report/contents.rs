//! The questions behind a report.

use super::timeline::{RowFigures, Times};
use super::words;
use crate::design::{Design, DesignOptions, DesignStatus, design, design_over};
use crate::error::{ErrorKind, Result, list};
use crate::explain::{Axis, Explanation, Region, explain, region};
use crate::explain::{GainRegion, gain_region};
use crate::model::{Amount, DemandRow, Model};
use crate::number::Rational;
use crate::share::{Bill, ShareOptions, share, share_over};
use crate::shortfall::{Adequacy, ShortfallOptions, shortfall_over};
use crate::{Bargain, NashOptions, SolveOptions, Status, nash};

/// Everything that `coopnet report` shows.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Report {
    /// The verdict, the tiers and the remedies. With scenarios, those of the hardest row.
    pub explanation: Explanation,
    /// The region, if the model has two queues.
    pub region: Option<Region>,
    /// The bargain, if there are costs and no scenarios, and every stand-alone cost is defined.
    pub bargain: Option<Bargain>,
    /// What the two entities that gain most could reach, on a model that is small enough.
    pub gain_region: Option<GainRegion>,
    /// The split by local prices, if there are costs or prices and every player can stand alone.
    pub bill: Option<Bill>,
    /// The cheapest design, if the model has investments. All else is then of the model with it built.
    pub design: Option<Design>,
    pub(super) built: Option<Model>,
    /// Whether every demand has a price at which it is bought from outside, so that none goes unserved.
    pub(super) buys: bool,
    /// What each queue lacks under the policy of the picture, most first.
    pub(super) lacks: Vec<Amount>,
    pub(super) scenarios: Option<ScenarioFindings>,
    pub(super) least_cost: Option<Rational>,
    pub(super) why_no_bargain: Option<String>,
    /// The parts that a limit ended before they were done.
    unfinished: Vec<String>,
}

#[derive(Debug, Clone)]
pub(super) struct ScenarioFindings {
    pub adequacy: Adequacy,
    pub label_names: Vec<String>,
    pub figures: Vec<RowFigures>,
    pub times: Times,
    /// The row of weight above 0 with most unserved, or else with most demand: a sentence that names
    /// it, and the model under it.
    pub hardest: (String, Model),
}

/// Two commodities' totals, or else the two tightest queues.
fn default_axes(model: &Model, explanation: &Explanation) -> Option<[Axis; 2]> {
    let ranked = explanation
        .tiers
        .iter()
        .flat_map(|tier| &tier.queues)
        .map(|(entity, commodity)| model.pair(*entity, *commodity));
    let mut queues = ranked
        .chain(model.queues())
        .filter(|pair| model.demands()[*pair].is_positive());
    let first = queues.next()?;

    let commodity = |pair| model.split(pair).1;
    match queues
        .clone()
        .find(|pair| commodity(*pair) != commodity(first))
    {
        Some(second) => Some([first, second].map(|pair| Axis::Total(commodity(pair)))),
        None => Some(
            [first, queues.find(|pair| *pair != first)?].map(|pair| Axis::of_pair(model, pair)),
        ),
    }
}

/// A bill, unless nothing has a price or some player cannot stand alone.
fn bill(
    model: &Model,
    terms: &NashOptions,
    split: impl FnOnce(&ShareOptions) -> Result<Bill>,
) -> Result<Option<Bill>> {
    let has_prices = terms.shortage_price.is_some()
        || (0..model.pair_count())
            .map(|pair| model.split(pair))
            .any(|(entity, commodity)| model.shortage_price(entity, commodity).is_some());
    let options = ShareOptions {
        shortage_price: terms.shortage_price.clone(),
        without_proof: true,
        control: terms.control.clone(),
        ..ShareOptions::default()
    };

    let can_share = model.schedules().is_empty();
    match (can_share && (has_prices || model.has_costs()))
        .then(|| split(&options))
        .transpose()
    {
        Err(error) if error.kind() == ErrorKind::CannotStandAlone => Ok(None),
        other => other,
    }
}

/// Whether all that goes short in this model can be bought.
fn can_buy_all(model: &Model, terms: &NashOptions, mut short: impl Iterator<Item = usize>) -> bool {
    let is_priced = |pair| {
        let (entity, commodity) = model.split(pair);
        model.shortage_price(entity, commodity).is_some()
    };
    let has_prices = (0..model.pair_count()).any(is_priced);
    terms.shortage_price.is_some() || has_prices && short.all(is_priced)
}

/// Where the balanced policy sheds the least that can be, the remedies name its amounts, so that the
/// page tells one story.
fn lacks(model: &Model, explanation: &mut Explanation) -> Vec<Amount> {
    let policy = crate::proof::shares::with_flows(model, &explanation.policy);
    let lacking = crate::proof::bounds::lacks(model, &policy)
        .into_iter()
        .enumerate();
    let mut lacks: Vec<_> = lacking
        .filter(|(_, lack)| lack.is_positive())
        .map(|(pair, amount)| {
            let (entity, commodity) = model.split(pair);
            Amount {
                entity,
                commodity,
                amount,
            }
        })
        .collect();
    lacks.sort_by(|one, other| other.amount.cmp(&one.amount));

    let total: Rational = lacks.iter().map(|each| &each.amount).sum();
    if let Some(least) = explanation
        .shortfall
        .as_mut()
        .filter(|least| least.total == total)
    {
        least.amounts.clone_from(&lacks);
    }
    lacks
}

/// The design and the model with it built, unless there is nothing left to decide.
fn decide(
    model: &Model,
    options: &SolveOptions,
    terms: &NashOptions,
    solve: impl FnOnce(&DesignOptions) -> Result<Design>,
) -> Result<(Option<Design>, Option<Model>)> {
    if model.investments().is_empty() || model.built().is_some() {
        return Ok((None, None));
    }
    let found = solve(&DesignOptions {
        exact: options.exact,
        shortage_price: terms.shortage_price.clone(),
        control: options.control.clone(),
        ..DesignOptions::default()
    })?;
    let built = found
        .best
        .as_ref()
        .map(|best| model.with_built(&best.amounts));
    Ok((Some(found), built.transpose()?))
}

impl Report {
    /// `None` if the report is whole. Otherwise a sentence that says what a limit left undone.
    pub fn cut_short(&self) -> Option<String> {
        let parts = self.unfinished.iter().cloned();
        (!self.unfinished.is_empty()).then(|| {
            format!(
                "The time limit cut this report short. Not finished: {}.",
                list(parts, usize::MAX)
            )
        })
    }

    fn with_design(mut self, (design, built): (Option<Design>, Option<Model>)) -> Self {
        if design
            .as_ref()
            .is_some_and(|found| found.status == DesignStatus::Undecided)
        {
            self.unfinished.insert(0, "the design".into());
        }
        Self {
            design,
            built,
            ..self
        }
    }

    fn add_bill(&mut self, bill: Result<Option<Bill>>) -> Result<()> {
        match bill {
            Err(error) if error.kind() == ErrorKind::Interrupted => {
                self.unfinished.push("the bill".into())
            }
            other => self.bill = other?,
        }
        Ok(())
    }

    fn of_demand(model: &Model, axes: Option<[Axis; 2]>, options: &SolveOptions) -> Result<Self> {
        let mut explanation = explain(model, options)?;
        let lacks = lacks(model, &mut explanation);
        let region = axes
            .or_else(|| default_axes(model, &explanation))
            .map(|[x, y]| region(model, x, y, options))
            .transpose()?;

        let mut unfinished = Vec::new();
        if !explanation.check.complete {
            unfinished.push("the margin".into());
        }
        if !explanation.complete {
            unfinished.push("the tiers and remedies".into());
        }
        // A large model's region is drawn from a few solves by design, and says so itself.
        if region.as_ref().is_some_and(|region| !region.complete) && options.control.expired() {
            unfinished.push("the region".into());
        }
        Ok(Self {
            unfinished,
            explanation,
            region,
            design: None,
            built: None,
            buys: false,
            lacks,
            bargain: None,
            gain_region: None,
            bill: None,
            scenarios: None,
            least_cost: None,
            why_no_bargain: None,
        })
    }

    /// Solves every question of the report. Without `axes`, the region is drawn for the tightest
    /// two commodities or queues.
    ///
    /// # Errors
    /// If the axes do not make a region, or a solve would not fit in memory.
    pub fn new(
        model: &Model,
        axes: Option<[Axis; 2]>,
        options: &SolveOptions,
        terms: &NashOptions,
    ) -> Result<Self> {
        let decided = decide(model, options, terms, |options| design(model, options))?;
        let model = decided.1.as_ref().unwrap_or(model);

        let mut report = Self::of_demand(model, axes, options)?;
        match model.has_costs().then(|| nash(model, terms)).transpose() {
            Err(error) if error.kind() == ErrorKind::CannotStandAlone => {
                report.why_no_bargain = Some(format!("{error}."))
            }
            other => report.bargain = other?,
        }

        report.least_cost = report.bargain.as_ref().map_or(Ok(None), |bargain| {
            bargain.least_total_cost(model, &terms.control)
        })?;
        if let Some(bargain) = &report.bargain {
            let lacks_least_cost =
                bargain.deal.is_some() && !terms.transfers && report.least_cost.is_none();
            if bargain.status == Status::Undecided || lacks_least_cost {
                report.unfinished.push("the bargain".into());
            }
        }
        report.add_bill(bill(model, terms, |options| share(model, options)))?;
        report.gain_region = report
            .bargain
            .as_ref()
            .map_or(Ok(None), |bargain| picture_of(model, bargain, terms))?;
        report.buys = report.bill.is_some() && can_buy_all(model, terms, model.queues());
        Ok(report.with_design(decided))
    }

    /// The same over scenarios: the shortfall and the bill of all rows, and the rest for the hardest.
    /// `label_names` are those of the rows' labels.
    ///
    /// # Errors
    /// As for [`Self::new`], or the first error of a row.
    pub fn over(
        model: &Model,
        rows: impl IntoIterator<Item = Result<DemandRow>>,
        label_names: &[String],
        axes: Option<[Axis; 2]>,
        options: &SolveOptions,
        terms: &NashOptions,
    ) -> Result<Self> {
        let rows = rows.into_iter().collect::<Result<Vec<_>>>()?;
        let each = || rows.iter().cloned().map(Ok);
        let decided = decide(model, options, terms, |options| {
            design_over(model, each(), options)
        })?;
        let model = decided.1.as_ref().unwrap_or(model);

        let mut figures = Vec::new();
        let mut hardest = (None, DemandRow::new(1));
        let with_links = ShortfallOptions {
            exact: options.exact,
            new_links: true,
            control: options.control.clone(),
            ..ShortfallOptions::default()
        };
        let adequacy = shortfall_over(model, each(), &with_links, |row, found| {
            figures.push([row.weight.to_f64(), found.unserved.value()]);
            let hardship = Some((found.unserved.lower.clone(), found.demand.clone()));
            if row.weight.is_positive() && hardship > hardest.0 {
                hardest = (hardship, row.clone());
            }
            Ok(())
        })?;

        let mut searches = adequacy.new_links.iter().chain(&adequacy.upgrades);
        let were_links_cut_short =
            searches.any(|search| !search.exhaustive) && options.control.expired();

        let name = words::row(label_names, &hardest.1);
        let shown = match hardest.0 {
            None => "the model's own rates".into(),
            Some(_) if adequacy.complete => format!("the hardest scenario: {name}"),
            Some(_) => format!("the hardest of the scenarios that were solved: {name}"),
        };
        let hardest = (
            format!(
                "From here on, the page shows {shown}{}.",
                if model.has_storage() {
                    ", with no help from the stores"
                } else {
                    ""
                }
            ),
            hardest.1.apply(model)?,
        );
        let mut report = Self::of_demand(&hardest.1, axes, options)?;
        if !adequacy.complete {
            let part = format!(
                "the shortfall, which covers {} of {} rows",
                adequacy.rows,
                rows.len()
            );
            report.unfinished.insert(0, part);
        } else if were_links_cut_short {
            report.unfinished.insert(0, "the search for links".into());
        }
        report.add_bill(bill(model, terms, |options| {
            share_over(model, each(), options)
        }))?;
        let hardest_row = &hardest.1;
        report.buys =
            report.bill.is_some() && can_buy_all(hardest_row, terms, hardest_row.queues());
        report.scenarios = Some(ScenarioFindings {
            times: Times::new(label_names, &rows),
            adequacy,
            label_names: label_names.into(),
            figures,
            hardest,
        });
        Ok(report.with_design(decided))
    }
}

/// The picture takes a solve for each entity, so a model with more pairs than this gets none.
const MOST_PICTURED_PAIRS: usize = 60;

fn picture_of(model: &Model, bargain: &Bargain, terms: &NashOptions) -> Result<Option<GainRegion>> {
    let is_drawn =
        !terms.transfers && model.pair_count() <= MOST_PICTURED_PAIRS && !terms.control.expired();
    let Some(deal) = bargain.deal.as_ref().filter(|_| is_drawn) else {
        return Ok(None);
    };
    let mut entities: Vec<_> = (0..deal.gains.len()).collect();
    entities.sort_by_key(|entity| std::cmp::Reverse(&deal.gains[*entity]));
    let [x, y, ..] = entities[..] else {
        return Ok(None);
    };
    let region = gain_region(model, model.entity_name(x), model.entity_name(y), terms)?;
    Ok(Some(region).filter(|region| region.together.len() > 2))
}
