//! Streams the rows through their solver, and adds them up.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use super::row::{RowSolver, Sums, Unserved, unserved_alone};
use super::spool::Spool;
use super::{Adequacy, EntityShortfall, FullLink, RowShortfall, ShortfallOptions, remedies};
use crate::error::Result;
use crate::model::{Amount, Arc, DemandRow, Model};
use crate::number::{Rational, Total, ZERO};

use crate::proof::rents::each_rent;

const WORST_ROWS: usize = 5;

/// The least unserved demand of the model as it is.
///
/// # Errors
/// If a solve would not fit in memory.
pub fn shortfall(model: &Model, options: &ShortfallOptions) -> Result<Adequacy> {
    shortfall_over(model, [Ok(DemandRow::new(1))], options, |_, _| Ok(()))
}

/// The least unserved demand of each row, on all cores. `each` gets the rows in their order.
/// Memory does not grow with their number, and the answer does not depend on the threads.
///
/// # Errors
/// The first error of a row, a solve or `each`.
pub fn shortfall_over(
    model: &Model,
    rows: impl IntoIterator<Item = Result<DemandRow>>,
    options: &ShortfallOptions,
    mut each: impl FnMut(&DemandRow, &RowShortfall) -> Result<()>,
) -> Result<Adequacy> {
    model.validate()?;
    let solver = RowSolver::new(model, options.exact, &options.control)?;
    let solve = |rows: &[DemandRow]| {
        let models = rows
            .iter()
            .map(|row| row.apply(&solver.model))
            .collect::<Result<Vec<_>>>()?;
        let mut sums = vec![EntityShortfall::default(); model.entity_count()];
        let mut solved = Vec::with_capacity(rows.len());
        for ((row, model), found) in rows
            .iter()
            .zip(&models)
            .zip(solver.solve(&models)?.into_iter().map_while(|found| found))
        {
            solved.push(Some(Solved::new(
                model,
                found,
                row.weight.to_f64(),
                &mut sums,
            )));
        }

        if let Some(Some(last)) = solved.last_mut() {
            last.entities = sums;
        }
        solved.resize_with(rows.len(), || None);
        Ok(solved)
    };

    let mut tally = Tally {
        entities: vec![EntityShortfall::default(); model.entity_count()],
        ..Tally::default()
    };

    let mut spool = Spool::new();
    let mut complete = true;
    crate::rows::stream(
        model,
        rows,
        "solving rows",
        &options.control,
        solve,
        |row, solved: Option<Solved>| {
            let Some(solved) = solved else {
                complete = false;
                return Ok(ControlFlow::Break(()));
            };
            each(&row, &solved.answer)?;
            if options.new_links && solved.answer.is_short() && row.weight.is_positive() {
                spool.push(&row)?;
            }
            tally.add(row, solved);
            Ok(ControlFlow::Continue(()))
        },
    )?;

    let mut adequacy = tally.close(complete);
    if options.new_links {
        let mut found =
            remedies::search(&solver, &mut spool, &adequacy.together.unserved, options)?;
        // The rows that were not reached could rank the links otherwise.
        for remedies in &mut found {
            remedies.exhaustive &= complete;
        }
        let [new_links, upgrades] = found;
        adequacy.new_links = Some(new_links);
        adequacy.upgrades = (!model.network().list().capacity.is_empty()).then_some(upgrades);
    }
    Ok(adequacy)
}

/// All of one row that does not depend on the others.
struct Solved {
    answer: RowShortfall,
    /// The weighted sums of its chunk, if it is the last. Threads would wait on each other to free a list for each row.
    entities: Vec<EntityShortfall>,
    full_links: Vec<Arc>,
}

impl Solved {
    fn new(
        model: &Model,
        Unserved {
            total,
            amounts,
            prices,
        }: Unserved,
        weight: f64,
        sums: &mut [EntityShortfall],
    ) -> Self {
        let mut all_alone = Total::default();
        for (entity, sum) in sums.iter_mut().enumerate() {
            let alone = unserved_alone(model, entity);
            all_alone.add(&alone);
            sum.unserved_alone += weight * alone.to_f64();
            for demand in &model.demands()[model.pairs_of(entity)] {
                sum.demand += weight * demand.to_f64();
            }
        }

        let amount = |(pair, amount): (usize, Rational)| {
            let (entity, commodity) = model.split(pair);
            sums[entity].unserved += weight * amount.to_f64();
            Amount {
                entity,
                commodity,
                amount,
            }
        };
        let mut amounts: Vec<_> = amounts.into_iter().map(amount).collect();
        amounts.sort_by(|one, other| other.amount.cmp(&one.amount));

        let mut full_links = Vec::new();
        if let Some(prices) = prices.first() {
            each_rent(model, prices, |_| &ZERO, |arc, _| full_links.push(arc))
                .expect("the prices of a proof are valid");
        }

        let answer = RowShortfall {
            demand: model.demands().iter().sum(),
            unserved: total,
            unserved_alone: all_alone.value(),
            amounts,
        };
        Self {
            answer,
            entities: Vec::new(),
            full_links,
        }
    }
}

#[derive(Default)]
struct Tally {
    rows: usize,
    is_weighted: bool,
    weight: Total,
    demand: Total,
    together: Sums,
    alone: Sums,
    entities: Vec<EntityShortfall>,
    worst: Vec<(DemandRow, RowShortfall)>,
    full_links: BTreeMap<Arc, Rational>,
}

impl Tally {
    fn add(
        &mut self,
        row: DemandRow,
        Solved {
            answer,
            entities,
            full_links,
        }: Solved,
    ) {
        self.rows += 1;
        self.is_weighted |= row.weight != Rational::ONE;
        self.weight.add(&row.weight);
        self.demand.add_product(&row.weight, &answer.demand);
        self.together
            .add(&row.weight, &answer.unserved.lower, &answer.unserved.upper);
        self.alone
            .add(&row.weight, &answer.unserved_alone, &answer.unserved_alone);

        for (sum, own) in self.entities.iter_mut().zip(entities) {
            sum.demand += own.demand;
            sum.unserved += own.unserved;
            sum.unserved_alone += own.unserved_alone;
        }
        // A row of weight 0 is no part of any figure, so it is not named either.
        if row.weight.is_zero() {
            return;
        }
        for arc in full_links {
            *self.full_links.entry(arc).or_default() += &row.weight;
        }

        if answer.is_short() {
            let rank = self
                .worst
                .partition_point(|(_, other)| other.unserved.lower >= answer.unserved.lower);
            self.worst.insert(rank, (row, answer));
            self.worst.truncate(WORST_ROWS);
        }
    }

    fn close(self, complete: bool) -> Adequacy {
        let mut full_links: Vec<_> = self
            .full_links
            .into_iter()
            .map(|(Arc { link, from, to }, rows)| FullLink {
                link,
                from,
                to,
                rows,
            })
            .collect();
        full_links.sort_by(|one, other| other.rows.cmp(&one.rows));

        Adequacy {
            rows: self.rows,
            is_weighted: self.is_weighted,
            weight: self.weight.value(),
            demand: self.demand.value(),
            together: self.together.indices(),
            alone: self.alone.indices(),
            entities: self.entities,
            worst: self.worst,
            full_links,
            new_links: None,
            upgrades: None,
            complete,
        }
    }
}
