//! Adds the rows up.

use std::collections::BTreeMap;

use super::row::Sums;
use super::{Adequacy, AdequacyPart, EntityShortfall, FullLink, RowShortfall};
use crate::error::Result;
use crate::model::{Amount, Arc, DemandRow, Model};
use crate::number::{Rational, Total, ZERO};
use crate::proof::horizon::{Operation, Valuation};
use crate::proof::record;
use crate::proof::rents::each_rent;
use crate::rows::Labels;
use crate::solve::Unserved;

const WORST_ROWS: usize = 5;

/// All of one row that does not depend on the others.
pub(super) struct SolvedRow {
    pub answer: RowShortfall,
    /// The weighted sums of its chunk, if it is the last. Threads would wait on each other to free a list for each row.
    pub entities: Vec<EntityShortfall>,
    full_links: Vec<Arc>,
}

impl SolvedRow {
    /// `alone` gives what an entity goes without when it has no links.
    pub fn new(
        model: &Model,
        Unserved {
            total,
            amounts,
            prices,
            ..
        }: Unserved,
        alone: impl Fn(usize) -> Rational,
        weight: f64,
        sums: &mut [EntityShortfall],
    ) -> Self {
        let mut all_alone = Total::default();
        for (entity, sum) in sums.iter_mut().enumerate() {
            let alone = alone(entity);
            if alone.is_positive() {
                all_alone.add(&alone);
                sum.unserved_alone += weight * alone.to_f64();
            }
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
        let mut short: Vec<_> = amounts.iter().map(|each| each.entity).collect();
        short.sort_unstable();
        short.dedup();
        for entity in short {
            sums[entity].short_rows += weight;
        }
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
pub(super) struct Tally {
    /// The label to break the figures down by, and for each value its demand, and its sums together and alone.
    by: Option<usize>,
    labels: Labels,
    proof: Option<record::ShortfallProof>,
    parts: Vec<(Total, Sums, Sums)>,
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
    pub fn new(model: &Model, options: &super::ShortfallOptions) -> Self {
        Self {
            by: options.by,
            proof: options.proof.then(Default::default),
            entities: vec![EntityShortfall::default(); model.entity_count()],
            ..Self::default()
        }
    }

    pub fn add(
        &mut self,
        row: DemandRow,
        SolvedRow {
            answer,
            entities,
            full_links,
        }: SolvedRow,
    ) -> Result<()> {
        if let Some(label) = self.by {
            let part = self.labels.part_of(&row, label)?;
            if let Some(recorded) = self.proof.as_mut().and_then(|proof| proof.rows.last_mut()) {
                recorded.part = Some(part);
            }
            self.parts
                .resize_with(self.labels.names.len(), Default::default);
            let (demand, together, alone) = &mut self.parts[part];
            demand.add_product(&row.weight, &answer.demand);
            together.add(&row.weight, &answer.unserved.lower, &answer.unserved.upper);
            alone.add(&row.weight, &answer.unserved_alone, &answer.unserved_alone);
        }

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
            sum.short_rows += own.short_rows;
            sum.unserved_alone += own.unserved_alone;
        }
        // A row of weight 0 is no part of any figure, so it is not named either.
        if row.weight.is_zero() {
            return Ok(());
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
        Ok(())
    }

    /// Records the evidence of the row that is added next, if a proof is kept. `varied` is `model` under that row.
    pub fn record(
        &mut self,
        [model, varied]: [&Model; 2],
        row: &DemandRow,
        operation: &Operation,
        valuation: &Valuation,
    ) {
        if let Some(proof) = &mut self.proof {
            proof.rows.push(record::Row::new(model, row, varied));
            proof.operations.push(operation.into());
            proof.valuations.push(valuation.into());
        }
    }

    pub fn close(self, complete: bool) -> Adequacy {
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

        let parts = self
            .labels
            .names
            .into_iter()
            .zip(self.labels.rows)
            .zip(self.parts);
        let by = parts.map(|((label, rows), (demand, together, alone))| AdequacyPart {
            label,
            rows,
            demand: demand.value(),
            together: together.indices(),
            alone: alone.indices(),
        });
        Adequacy {
            rows: self.rows,
            by: by.collect(),
            schedule: None,
            without_storage: None,
            starting_empty: None,
            is_weighted: self.is_weighted,
            proof: self.proof,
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
