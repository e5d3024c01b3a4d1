//! The questions behind a report.

use super::story::{Follower, Planning, Story, with_stores_at_work};
use super::timeline::{RowFigures, Times};
use super::words;
use crate::design::Design;
use crate::error::{ErrorKind, Result, list};
use crate::explain::{Axis, Explanation, Region, explain, region};
use crate::explain::{GainRegion, gain_region};
use crate::model::{Amount, DemandRow, Model};
use crate::number::Rational;
use crate::share::Bill;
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
    pub(super) unfinished: Vec<String>,
    /// The row that is drawn, under the solution that the page leads with.
    pub(super) drawn: Option<crate::DispatchRow>,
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

    pub(super) fn of_demand(
        model: &Model,
        axes: Option<[Axis; 2]>,
        options: &SolveOptions,
    ) -> Result<Self> {
        let mut explanation = explain(model, options)?;
        let lacks = lacks(model, &mut explanation);
        // A region that nobody asked for must not hold up the answer.
        let aside = SolveOptions {
            control: options.control.aside(),
            ..options.clone()
        };
        let region = axes
            .or_else(|| default_axes(model, &explanation))
            .map(|[x, y]| region(model, x, y, if axes.is_some() { options } else { &aside }))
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
            drawn: None,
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
        Self::planned(model, None, axes, options, terms, &Planning::default())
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
        Self::planned(
            model,
            Some((&rows, label_names)),
            axes,
            options,
            terms,
            &Planning::default(),
        )
    }

    /// Either of those, with the choices of `share` and `design`. A `table` is rows and the names of their labels.
    ///
    /// # Errors
    /// As for the questions that it asks.
    pub fn planned(
        model: &Model,
        table: Option<(&[DemandRow], &[String])>,
        axes: Option<[Axis; 2]>,
        options: &SolveOptions,
        terms: &NashOptions,
        plan: &Planning,
    ) -> Result<Self> {
        let mut story = Story::new(model, table.map(|(rows, _)| rows), options, terms, plan)?;
        let built = story.built.take();
        let model = built.as_ref().unwrap_or(model);
        let mut report = match table {
            Some(table) => Self::of_rows(model, table, axes, options, &mut story, plan)?,
            None => {
                let mut report = Self::of_demand(model, axes, options)?;
                report.add_bargain(model, terms)?;
                report
            }
        };

        report.unfinished.splice(0..0, story.unfinished);
        Ok(Self {
            design: story.design,
            bill: story.bill,
            buys: story.buys,
            drawn: story.lead.and_then(|lead| lead.hardest),
            built,
            ..report
        })
    }

    fn add_bargain(&mut self, model: &Model, terms: &NashOptions) -> Result<()> {
        match model.has_costs().then(|| nash(model, terms)).transpose() {
            Err(error) if error.kind() == ErrorKind::CannotStandAlone => {
                self.why_no_bargain = Some(format!("{error}."))
            }
            other => self.bargain = other?,
        }
        let Some(bargain) = &self.bargain else {
            return Ok(());
        };

        self.least_cost = bargain.least_total_cost(model, &terms.control)?;
        let lacks_least_cost =
            bargain.deal.is_some() && !terms.transfers && self.least_cost.is_none();
        if bargain.status == Status::Undecided || lacks_least_cost {
            self.unfinished.push("the bargain".into());
        }
        self.gain_region = picture_of(model, bargain, terms)?;
        Ok(())
    }

    fn of_rows(
        model: &Model,
        (rows, label_names): (&[DemandRow], &[String]),
        axes: Option<[Axis; 2]>,
        options: &SolveOptions,
        story: &mut Story,
        plan: &Planning,
    ) -> Result<Self> {
        // With no design and no bill to lead, the schedule of least shortfall does.
        let follower = (story.lead.is_none() && model.has_storage()).then(|| Follower::new(rows));
        let asked = ShortfallOptions {
            exact: options.exact,
            new_links: story.lead.is_none(),
            by: plan.by,
            dispatch: follower.as_ref().map(Follower::dispatch),
            control: options.control.clone(),
            ..ShortfallOptions::default()
        };
        let mut figures = Vec::new();
        let mut hardest = (None, DemandRow::new(1));
        let adequacy =
            shortfall_over(model, rows.iter().cloned().map(Ok), &asked, |row, found| {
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

        story.lead = story.lead.take().or(follower.map(Follower::finish));
        let mut hardest = hardest.0.map(|_| hardest.1);
        if let Some(lead) = &story.lead {
            (figures, hardest) = (
                lead.figures.clone(),
                lead.hardest.as_ref().map(|_| rows[lead.hardest_at].clone()),
            );
        }
        let shown = match &hardest {
            None => "the model's own rates".into(),
            Some(row) if adequacy.complete || story.lead.is_some() => {
                format!("the hardest scenario: {}", words::row(label_names, row))
            }
            Some(row) => format!(
                "the hardest of the scenarios that were solved: {}",
                words::row(label_names, row)
            ),
        };
        let stores = if model.has_storage() {
            ", with the stores at work as above"
        } else {
            ""
        };
        let mut drawn = hardest.map_or(Ok(model.clone()), |row| row.apply(model))?;
        if let Some(row) = story.lead.as_ref().and_then(|lead| lead.hardest.as_ref()) {
            drawn = with_stores_at_work(&drawn, row);
        }

        let mut report = Self::of_demand(&drawn, axes, options)?;
        if !adequacy.complete {
            report.unfinished.insert(
                0,
                format!(
                    "the shortfall, which covers {} of {} rows",
                    adequacy.rows,
                    rows.len()
                ),
            );
        } else if were_links_cut_short {
            report.unfinished.insert(0, "the search for links".into());
        }
        report.scenarios = Some(ScenarioFindings {
            times: Times::new(label_names, rows),
            adequacy,
            label_names: label_names.into(),
            figures,
            hardest: (
                format!("From here on, the page shows {shown}{stores}."),
                drawn,
            ),
        });
        Ok(report)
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
    let aside = NashOptions {
        control: terms.control.aside(),
        ..terms.clone()
    };
    let region = gain_region(model, model.entity_name(x), model.entity_name(y), &aside)?;
    Ok(Some(region).filter(|region| region.together.len() > 2))
}
