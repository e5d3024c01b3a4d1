//! A cooperative game as the cost of every group, with its Shapley value.

use super::group_sums::GroupSums;

use rayon::prelude::*;

use super::Leavers;
use crate::Control;
use crate::error::{Error, Result};
use crate::number::{Rational, Total};

/// The cost of every group of players. All that is worked out from it is exact.
///
/// ```
/// use coopnet::share::CostTable;
///
/// // Nobody, the first player, the second, and both.
/// let table = CostTable::new([0, 4, 6, 8].map(Into::into).into())?;
/// assert_eq!(table.shapley(), [3.into(), 5.into()]);
/// assert_eq!(table.nucleolus(&Default::default())?, table.shapley());
/// # Ok::<(), coopnet::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct CostTable {
    pub(super) costs: Vec<Rational>,
}

impl CostTable {
    /// The most players that a table may have.
    pub const MOST_PLAYERS: usize = 20;

    /// `costs[g]` is the cost of the group that has player p if bit p of g is set.
    ///
    /// # Errors
    /// Unless there are 2^n costs for 1 to 20 players, and the first is 0.
    pub fn new(costs: Vec<Rational>) -> Result<Self> {
        if !costs.len().is_power_of_two()
            || !(2..=1 << Self::MOST_PLAYERS).contains(&costs.len())
            || !costs[0].is_zero()
        {
            let remedy = format!(
                "give 2^n costs for 1 to {} players, with 0 for the empty group",
                Self::MOST_PLAYERS
            );
            return Err(Error::invalid(
                format!("the {} costs are not a table of all groups", costs.len()),
                remedy,
            ));
        }
        Ok(Self { costs })
    }

    /// The number of players.
    pub fn players(&self) -> usize {
        self.costs.len().ilog2() as usize
    }

    /// Each player's mean marginal cost over all orders of joining (Shapley, 1953).
    pub fn shapley(&self) -> Vec<Rational> {
        let count = self.players();
        // The chance that a player joins a given group of each size.
        let chances = std::iter::successors(
            Some((0, Rational::new(1, count as u64))),
            |(size, chance)| {
                (size + 1 < count).then(|| {
                    (
                        size + 1,
                        chance * Rational::from(size + 1) / Rational::from(count - 1 - size),
                    )
                })
            },
        );
        let chances: Vec<_> = chances.map(|(_, chance)| chance).collect();

        let value = |player: usize| {
            let mut with = vec![Total::default(); count];
            let mut without = with.clone();
            for group in (0..self.costs.len()).filter(|group| group >> player & 1 == 0) {
                let size = group.count_ones() as usize;
                with[size].add(&self.costs[group | 1 << player]);
                without[size].add(&self.costs[group]);
            }
            with.iter()
                .zip(&without)
                .zip(&chances)
                .map(|((with, without), chance)| (with.value() - without.value()) * chance)
                .sum()
        };
        (0..count).into_par_iter().map(value).collect()
    }

    /// The split of the whole cost that makes the least saving of any group largest, then the next
    /// (Schmeidler, 1969). No player is promised its cost alone, which matters only where some
    /// groups cost more together than apart.
    ///
    /// # Errors
    /// If the time limit ends the work.
    pub fn nucleolus(&self, control: &Control) -> Result<Vec<Rational>> {
        super::nucleolus::nucleolus(&self.costs, control)
            .ok_or_else(|| Error::interrupted("the nucleolus was not found in time"))
    }

    /// The smallest of the groups that save most by leaving, if any saves.
    ///
    /// # Panics
    /// Unless `pays` has an amount for each player.
    pub fn leavers(&self, pays: &[Rational]) -> Option<Leavers> {
        self.leavers_among(pays, usize::MAX)
    }

    /// The same, of the groups within `among`.
    pub(super) fn leavers_among(&self, pays: &[Rational], among: usize) -> Option<Leavers> {
        assert_eq!(pays.len(), self.players(), "each player pays one amount");
        let paid = GroupSums::new(pays);
        let saving = |(group, cost): (usize, &Rational)| {
            Some((
                paid.of(group) - cost,
                std::cmp::Reverse((group.count_ones(), group)),
            ))
            .filter(|(saving, _)| saving.is_positive())
        };

        let (saving, std::cmp::Reverse((_, group))) = self
            .costs
            .par_iter()
            .enumerate()
            .filter(|(group, _)| group & !among == 0)
            .filter_map(saving)
            .max()?;
        Some(Leavers {
            members: (0..pays.len())
                .filter(|player| group >> player & 1 == 1)
                .collect(),
            saving,
        })
    }
}
