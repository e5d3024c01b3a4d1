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
    /// Pairs of entities that a peak or an investment joins, though no link may.
    pub ties: Vec<(u32, u32)>,
}

impl Players {
    pub fn new(model: &Model) -> Self {
        let mut numbers = HashMap::new();
        let mut players = Self {
            entities: Vec::new(),
            of: Vec::new(),
            ties: Vec::new(),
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

    /// The players of a bill, in which groups may invest if it `builds`. With `are_all_joined` they are one component.
    pub fn of_bill(model: &Model, builds: bool, are_all_joined: bool) -> Self {
        let investments = model.investments().iter().filter(|_| builds);
        let mut ties: Vec<_> = investments
            .flat_map(|own| {
                let entities = own.entities(model);
                entities
                    .windows(2)
                    .map(|pair| (pair[0] as u32, pair[1] as u32))
                    .collect::<Vec<_>>()
            })
            .collect();
        // A group has one peak, whether or not its members are linked.
        if are_all_joined || model.has_peak_price() {
            ties = vec![(EVERYONE, EVERYONE)];
        }
        Self {
            ties,
            ..Self::new(model)
        }
    }

    /// The players who hold some of these entities.
    pub fn holding(&self, entities: &[usize]) -> Vec<usize> {
        let mut players: Vec<_> = entities.iter().map(|entity| self.of[*entity]).collect();
        players.sort_unstable();
        players.dedup();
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
            .components_joining(ties.chain(self.ties.iter().copied()))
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
