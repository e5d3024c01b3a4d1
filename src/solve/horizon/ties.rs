//! Which of a horizon's optimal operations are shown.

use super::problem::Exactness;
use super::problem::Preference;
use super::statement::{RowBlock, Stages};
use crate::lp::search::{SumLimit, TieBreak, Ties};
use crate::number::Rational;
use crate::proof::horizon::Valuation;

/// Up to this many rows, each gets a goal of its own where one goal for all is not the same.
const FEW_ROWS: usize = 200;

impl Stages<'_> {
    /// `valuations` are optimal, if they are known.
    pub fn ties(&self, valuations: Option<&[Valuation]>) -> Option<Ties> {
        // A unit in a store that has a price is never wasted, nor is one in a run that conserves.
        let is_priced = |own: &Valuation| own.levels.iter().all(Rational::is_positive);
        let may_waste = self.problem.rows[0].model.has_storage()
            && self.problem.exactness != Exactness::IfNeeded
            && self.places.iter().any(|place| !place.conserves)
            && !valuations.is_some_and(|all| all.iter().all(is_priced));

        let mut ties = match self.problem.preference {
            Preference::Thrifty if may_waste => Ties::default(),
            Preference::Any | Preference::Thrifty => return None,
            Preference::Earliest(ceilings) => self.earliest(ceilings),
            Preference::Fullest => {
                let given_up =
                    |block: &RowBlock| block.given_up.iter().map(|(_, column)| *column).collect();
                Ties {
                    goals: vec![self.least(given_up, |_| 1)],
                    ..Ties::default()
                }
            }
        };
        // Last, no store works for nothing.
        let work = |block: &RowBlock| {
            block
                .stores
                .iter()
                .flat_map(|store| [store.taken, store.given].into_iter().chain(store.bought))
                .collect()
        };
        ties.goals.push(self.least(work, |_| 1));
        Some(ties)
    }

    /// Makes some columns of each block least. They count by their row's weight, times its `urgency`.
    fn least(
        &self,
        columns: impl Fn(&RowBlock) -> Vec<usize>,
        urgency: impl Fn(usize) -> usize,
    ) -> TieBreak {
        let mut gains = vec![Rational::ZERO; self.program.columns.len()];
        for (at, (block, row)) in self.blocks.iter().zip(self.problem.rows).enumerate() {
            for column in columns(block) {
                gains[column] = -(&row.weight * Rational::from(urgency(at)));
            }
        }
        TieBreak::Most(gains)
    }

    fn earliest(&self, ceilings: &[Rational]) -> Ties {
        let limit = |(block, most): (&RowBlock, &Rational)| SumLimit {
            columns: block.lacks.clone(),
            most: most.clone(),
        };
        let lacks = |block: &RowBlock| block.lacks.clone();
        let (model, count) = (&self.problem.rows[0].model, self.blocks.len());

        // With one commodity the optimal face is a pure network, once each node's amounts are counted at
        // its price. Any falling weights then serve the rows in their order, as on every polymatroid.
        let is_network = model.commodity_count() == 1 && model.schedules().is_empty();
        let goals = match is_network || count > FEW_ROWS {
            true => vec![self.least(lacks, |at| count - at)],
            false => (0..count)
                .map(|row| self.least(lacks, |at| usize::from(at == row)))
                .collect(),
        };
        Ties {
            limits: self.blocks.iter().zip(ceilings).map(limit).collect(),
            goals,
        }
    }
}
