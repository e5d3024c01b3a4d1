//! Enters a whole horizon in the books: that of everybody, or of one player alone.
//!
//! The rows are charged as they are built. What the investments add to that is spread over the parts of
//! the bill by weight.

use std::collections::BTreeMap;

use super::Rule;
use super::horizon::{Horizon, Operation, Scenario, Valuation, is_settled, total};
use super::investment::{Goal, Range, built, spending, whole_box};
use super::ledger::{Books, Fault, add_all};
use super::{Item, Market};
use crate::model::Model;
use crate::model::{Investment, Players};
use crate::number::{Rational, Total};

/// A group's evidence for its least cost over rows that are tied together.
pub(crate) struct Settling<'a> {
    /// Nothing is built in them.
    pub rows: &'a [Scenario],
    pub price: Option<&'a Rational>,
    /// One for each investment, or none if the group does not build.
    pub amounts: &'a [Rational],
    pub operations: &'a [Operation],
    /// They hold for all designs that have the same whole amounts.
    pub valuations: &'a [Valuation],
    /// With whole amounts, what branch and bound proves of all designs.
    pub floor: Option<&'a Rational>,
}

/// The box of the designs that differ from `amounts` only where those need not be whole.
pub(crate) fn with_whole_fixed(investments: &[Investment], amounts: &[Rational]) -> Vec<Range> {
    let ranges = whole_box(investments)
        .into_iter()
        .zip(investments)
        .zip(amounts);
    ranges
        .map(|((range, own), amount)| {
            if own.is_whole() {
                (amount.clone(), Some(amount.clone()))
            } else {
                range
            }
        })
        .collect()
}

fn by_entity(by_row: &[Vec<Rational>]) -> Vec<Rational> {
    let mut totals = vec![Total::default(); by_row[0].len()];
    by_row
        .iter()
        .for_each(|row| add_all(&mut totals, &Rational::ONE, row));
    totals.iter().map(Total::value).collect()
}

impl Settling<'_> {
    /// By entity, what building adds to the `charges` of the built rows, and to the outlays.
    fn building(&self, players: &Players, charges: &[Vec<Rational>]) -> Option<[Vec<Rational>; 2]> {
        let model = &self.rows[0].model;
        let mut outlays = vec![Rational::ZERO; model.entity_count()];
        if self.amounts.is_empty() {
            return Some([outlays.clone(), outlays]);
        }

        let bare = Horizon::new(self.rows, Market::Open(self.price));
        let unbuilt = by_entity(&bare.charges(self.valuations).ok()?).into_iter();
        let mut added: Vec<_> = unbuilt
            .zip(by_entity(charges))
            .map(|(unbuilt, built)| unbuilt - built)
            .collect();
        let ranges = with_whole_fixed(model.investments(), self.amounts);
        for (at, (investment, worth)) in model
            .investments()
            .iter()
            .zip(bare.worths(self.valuations))
            .enumerate()
        {
            let gain = worth - investment.cost();
            let earned = &gain
                * if gain.is_positive() {
                    ranges[at].1.as_ref()?
                } else {
                    &ranges[at].0
                };
            let makers = players.holding(&investment.entities(model));
            let count = Rational::from(makers.len());
            for entity in makers.into_iter().map(|player| players.entities[player][0]) {
                added[entity] -= &earned / &count;
                outlays[entity] += investment.cost() * &self.amounts[at] / &count;
            }
        }
        Some([added, outlays])
    }

    /// Each part's share of the weight.
    fn shares(&self, parts: &[Option<usize>]) -> BTreeMap<Option<usize>, Rational> {
        let mut weights = BTreeMap::<_, Rational>::new();
        for (row, part) in self.rows.iter().zip(parts).filter(|(row, _)| !row.is_firm) {
            *weights.entry(*part).or_default() += &row.weight;
        }
        match weights.values().sum::<Rational>() {
            all if all.is_zero() => [(parts[0], Rational::ONE)].into(),
            all => weights
                .into_iter()
                .map(|(part, weight)| (part, weight / &all))
                .collect(),
        }
    }
}

impl Books {
    /// Enters all rows, each in its part. With `player` they are that player's alone, and hold only its entities.
    pub fn enter_horizon(
        &mut self,
        evidence: &Settling<'_>,
        parts: &[Option<usize>],
        player: Option<usize>,
    ) -> Result<(), Fault> {
        let Settling {
            operations,
            valuations,
            amounts,
            price,
            ..
        } = *evidence;
        let as_built = (!amounts.is_empty()).then(|| built(evidence.rows, amounts));
        let horizon = &Horizon::new(
            as_built.as_deref().unwrap_or(evidence.rows),
            Market::Open(price),
        );
        let model = &horizon.rows[0].model;
        let players = self.players.clone();

        let outlays = horizon.outlays(operations).map_err(|_| Fault::Policy)?;
        let charges = horizon.charges(valuations).map_err(|_| Fault::Prices)?;
        let own_players = player.map(|_| Players::new(model));
        let [mut added, spent] = evidence
            .building(own_players.as_ref().unwrap_or(&players), &charges)
            .ok_or(Fault::Prices)?;

        // Other whole amounts may be cheaper, by no more than the precision of the bill.
        let charged = total(&charges) + added.iter().sum::<Rational>();
        let lower = evidence.floor.map_or(&charged, |floor| floor.min(&charged));
        added[0] -= &charged - lower;
        let upper = total(&outlays) + spending(model.investments(), amounts);
        let is_proved = match amounts {
            [] => is_settled(lower, &upper, &outlays),
            _ => Goal::Cost {
                price,
                allowance: None,
            }
            .is_settled(lower, &upper, horizon.rows, &outlays),
        };
        if !is_proved {
            return Err(player.map_or(Fault::Gap(0), Fault::Alone));
        }

        let first = player.map(|player| players.entities[player][0]);
        for (at, row) in horizon.rows.iter().enumerate() {
            let ledger = self.of(parts[at]);
            if let Some(first) = first {
                ledger.alone[first].add(&outlays[at].iter().sum());
                continue;
            }
            add_all(&mut ledger.outlays, &Rational::ONE, &outlays[at]);
            add_all(&mut ledger.charges, &Rational::ONE, &charges[at]);
            ledger
                .items
                .enter_carried(horizon, at, operations, valuations);
            if !row.is_firm {
                let conserves = horizon.places[at].conserves;
                ledger.items.enter(
                    &row.model,
                    horizon.market,
                    &players,
                    row.weight.to_f64(),
                    (&operations[at], &valuations[at]),
                    conserves,
                );
                ledger.enter_prices(&row.weight, &valuations[at].prices);
                if !conserves {
                    ledger.enter_rebates(&row.model, horizon.market, &row.weight);
                }
            }
        }

        for (part, share) in evidence
            .shares(parts)
            .into_iter()
            .filter(|_| !amounts.is_empty())
        {
            let ledger = self.of(part);
            if let Some(first) = first {
                ledger.alone[first].add_product(&share, &spent.iter().sum());
                continue;
            }
            add_all(&mut ledger.charges, &share, &added);
            add_all(&mut ledger.outlays, &share, &spent);
            for (entity, spent) in spent.iter().enumerate() {
                ledger
                    .items
                    .add_money(model.pair(entity, 0), Item::Built, &(spent * &share));
            }
        }
        Ok(())
    }
}

/// Whether a bill settles its rows together, and not one by one.
pub(crate) fn ties_rows(model: &Model, builds: bool) -> bool {
    model.has_storage() || ties_runs(model, builds)
}

/// Whether even its runs are not apart.
pub(crate) fn ties_runs(model: &Model, builds: bool) -> bool {
    model.has_peak_price() || builds && !model.investments().is_empty()
}

/// The first investment that must be whole, if the bill builds. It may leave no split that is stable.
pub(crate) fn first_whole(model: &Model, builds: bool) -> Option<&Investment> {
    model
        .investments()
        .iter()
        .find(|own| builds && own.is_whole())
}

/// The players of a bill. Where the core may be empty, the nucleolus is not that of each component in turn.
pub(crate) fn players(model: &Model, builds: bool, rule: Rule) -> Players {
    Players::of_bill(
        model,
        builds,
        rule == Rule::Nucleolus && first_whole(model, builds).is_some(),
    )
}
