//! Who may serve whom, whatever the terms.

use crate::adjacency::Adjacency;

/// The complete graph is never written out: it would take quadratic space.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Links {
    All,
    /// Each producer's consumers, itself included, sorted and without repeats.
    Listed(Adjacency),
}

impl Links {
    /// From (producer, consumer) pairs in any order.
    pub fn from_pairs(entities: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let own = (0..entities as u32).map(|entity| (entity, entity));
        Self::Listed(Adjacency::from_pairs(entities, pairs.chain(own)).sorted_without_repeats())
    }

    pub fn both_ways(&self) -> Self {
        match self {
            Self::All => Self::All,
            Self::Listed(consumers) => {
                let back = consumers.pairs().map(|(from, to)| (to, from));
                Self::from_pairs(consumers.node_count(), consumers.pairs().chain(back))
            }
        }
    }

    /// The listed links between different entities. The complete graph lists none.
    pub fn listed(&self) -> impl Iterator<Item = (u32, u32)> + Clone + '_ {
        let listed = match self {
            Self::All => None,
            Self::Listed(consumers) => Some(consumers.pairs()),
        };
        listed.into_iter().flatten().filter(|(from, to)| from != to)
    }
}
