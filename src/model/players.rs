//! The owners of the entities, among whom costs are shared.

use std::collections::HashMap;

use super::{EVERYONE, Model, Part};
use crate::error::Result;
use crate::number::Rational;

const BYTES_A_LINK: usize = 64;

/// Players are numbered in the order of their first entities.
pub(crate) struct Players {
    /// Each player's entities, in model order.
    pub entities: Vec<Vec<usize>>,
    /// Each entity's player.
    pub of: Vec<usize>,
}

impl Players {
    pub fn new(model: &Model) -> Self {
        let mut numbers = HashMap::new();
        let mut players = Self {
            entities: Vec::new(),
            of: Vec::new(),
        };
        for entity in 0..model.entity_count() {
            let player = *numbers
                .entry(model.owner(entity))
                .or_insert(players.entities.len());
            players.entities.resize_with(numbers.len(), Vec::new);
            players.entities[player].push(entity);
            players.of.push(player);
        }
        players
    }

    pub fn count(&self) -> usize {
        self.entities.len()
    }

    pub fn name<'m>(&self, model: &'m Model, player: usize) -> &'m str {
        model.owner(self.entities[player][0])
    }

    /// For each player, the sum of an amount of each entity.
    pub fn sums(&self, amounts: impl IntoIterator<Item = Rational>) -> Vec<Rational> {
        let mut sums = vec![Rational::ZERO; self.count()];
        for (amount, player) in amounts.into_iter().zip(&self.of) {
            sums[*player] += amount;
        }
        sums
    }

    /// The groups of players with no link between one group and another.
    pub fn components(&self, model: &Model) -> Vec<Vec<usize>> {
        let ties = self
            .of
            .iter()
            .zip(0..)
            .map(|(player, entity)| (self.entities[*player][0] as u32, entity));
        let players_of = |members: Vec<usize>| {
            members
                .into_iter()
                .filter(|entity| self.entities[self.of[*entity]][0] == *entity)
                .map(|entity| self.of[entity])
                .collect()
        };

        model
            .components_joining(ties)
            .into_iter()
            .map(players_of)
            .collect()
    }

    /// The model with only the links inside each player. A pool becomes a link for each such pair.
    pub fn apart(&self, model: &Model) -> Result<Part> {
        let mut links = Vec::new();
        for (link, from, to) in model.network().directed_links() {
            if from != EVERYONE {
                links.extend(
                    (self.of[from as usize] == self.of[to as usize]).then_some((link, from, to)),
                );
                continue;
            }

            let pairs: usize = self.entities.iter().map(|own| own.len() * own.len()).sum();
            crate::memory::require(pairs * BYTES_A_LINK, "the links inside each owner")?;
            for own in &self.entities {
                let ends = own
                    .iter()
                    .flat_map(|from| own.iter().map(move |to| (link, *from as u32, *to as u32)));
                links.extend(ends.filter(|(_, from, to)| from != to));
            }
        }
        Ok(model.relinked(links))
    }
}
