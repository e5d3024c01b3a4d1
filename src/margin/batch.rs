//! Many demand vectors against one economy.

use super::questions::{for_margins, with_scale};
use super::{Check, Solution};
use crate::error::Result;
use crate::model::{DemandRow, Model};
use crate::proof::Verdict;
use crate::solve::{Margins, SolveOptions, Workspace};

/// What the rows of a table came to.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct BatchSummary {
    /// The number of rows.
    pub rows: usize,
    /// The first row with the least margin, or the least lower bound on it. It has no weight of 0.
    pub worst: Option<(DemandRow, Check)>,
    /// The rows of weight 0, and those whose search ended before their bottleneck was known.
    pub(crate) weightless_rows: usize,
    pub(crate) rough_rows: usize,
    counts: [usize; 4],
    bottlenecks: std::collections::HashMap<Vec<(usize, usize)>, usize>,
}

/// From best to worst.
const SEVERITY: [Verdict; 4] = [
    Verdict::Sustainable,
    Verdict::Boundary,
    Verdict::Unsustainable,
    Verdict::Undecided,
];

impl BatchSummary {
    /// How many rows had this verdict.
    pub fn count(&self, verdict: Verdict) -> usize {
        SEVERITY
            .iter()
            .position(|each| *each == verdict)
            .map_or(0, |rank| self.counts[rank])
    }

    /// The worst verdict, in the order undecided, unsustainable, boundary, sustainable.
    pub fn verdict(&self) -> Verdict {
        SEVERITY
            .into_iter()
            .rfind(|verdict| self.count(*verdict) > 0)
            .unwrap_or(Verdict::Sustainable)
    }

    /// The bottleneck of the most rows, as (entity, commodity) pairs, and how many rows had it.
    pub fn most_frequent_bottleneck(&self) -> Option<(&[(usize, usize)], usize)> {
        let counted = self
            .bottlenecks
            .iter()
            .map(|(queues, count)| (&queues[..], *count));
        counted.max_by_key(|(queues, count)| (*count, std::cmp::Reverse(*queues)))
    }

    fn add(&mut self, row: DemandRow, answer: Check) {
        self.rows += 1;
        for (count, verdict) in self.counts.iter_mut().zip(SEVERITY) {
            *count += usize::from(verdict == answer.verdict);
        }

        let Some(margin) = &answer.margin else { return };
        if row.weight.is_zero() {
            self.weightless_rows += 1;
            return;
        }
        if answer.names_bottleneck() {
            let queues = answer
                .bottleneck
                .iter()
                .map(|queue| (queue.entity, queue.commodity));
            *self.bottlenecks.entry(queues.collect()).or_default() += 1;
        } else {
            self.rough_rows += 1;
        }

        let least = self
            .worst
            .as_ref()
            .and_then(|(_, worst)| worst.margin.as_ref());
        if least.is_none_or(|least| margin.lower < least.lower) {
            self.worst = Some((row, answer));
        }
    }
}

/// Checks each row's demand on all cores, and calls `each` with the rows in their order. It also
/// gets the model with that row's demand.
///
/// ```
/// let model = coopnet::io::parse_model(
///     "entities: [{name: a, demand: 3, supply: 2}]",
/// )?;
/// let rows = (1..=3).map(|row| Ok(coopnet::io::DemandRow::new(row)));
/// let summary = coopnet::check_demands(&model, rows, &Default::default(), |_, _, _| Ok(()))?;
/// assert_eq!(summary.count(coopnet::Verdict::Unsustainable), 3);
/// # Ok::<(), coopnet::Error>(())
/// ```
///
/// # Errors
/// The first error of a row, a solve or `each`.
pub fn check_demands(
    model: &Model,
    rows: impl IntoIterator<Item = Result<DemandRow>>,
    options: &SolveOptions,
    mut each: impl FnMut(&DemandRow, &Model, &Check) -> Result<()>,
) -> Result<BatchSummary> {
    let quiet = options.quiet();
    let checked = for_margins(&quiet)?;
    let margins = Margins { options: &checked };
    let workspace = Workspace::new(model, margins)?;

    let solve = |rows: &[DemandRow]| {
        // The rows before a bad one still get their answers.
        let mut fault = None;
        let apply = |row: &DemandRow| {
            let varied = row.apply(model)?;
            varied.validate().map(|()| varied)
        };
        let models: Vec<_> = rows
            .iter()
            .map_while(|row| apply(row).map_err(|error| fault = Some(error)).ok())
            .collect();

        if options.slopes {
            // The slopes need a policy, which the rows do not share.
            let answers = models
                .into_iter()
                .map(|varied| Ok((super::check(&varied, &quiet)?, varied)));
            return Ok(answers.chain(fault.map(Err)).collect());
        }
        let found = workspace.margins(&models)?.into_iter().zip(models);
        let answers = found.map(|(bracket, varied)| {
            let answer = Solution::new(&varied, bracket, &checked).check;
            Ok((with_scale(&varied, answer, &quiet)?, varied))
        });
        Ok(answers.chain(fault.map(Err)).collect())
    };

    let mut summary = BatchSummary::default();
    crate::rows::stream(
        model,
        rows,
        "checking rows",
        &options.control,
        solve,
        |row, solved: Result<_>| {
            let (answer, varied) = solved?;
            each(&row, &varied, &answer)?;
            summary.add(row, answer);
            Ok(std::ops::ControlFlow::Continue(()))
        },
    )?;
    Ok(summary)
}
