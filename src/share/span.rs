//! The groups whose payments are already fixed: those in the linear span of some others.

use super::group_sums::GroupSums;

/// Held as a basis of the changes to the payments that leave every spanned group's sum as it is.
/// The entries are minors of a matrix of 0s and 1s, which for 20 players stay under 2^27.
#[derive(Clone)]
pub(super) struct Span {
    free_directions: Vec<Vec<i64>>,
    last_pivot: i64,
}

fn sum(direction: &[i64], group: usize) -> i64 {
    direction
        .iter()
        .enumerate()
        .filter(|(player, _)| group >> player & 1 == 1)
        .map(|(_, entry)| entry)
        .sum()
}

impl Span {
    pub fn empty(players: usize) -> Self {
        let unit = |player: usize| {
            (0..players)
                .map(|other| i64::from(other == player))
                .collect()
        };
        Self {
            free_directions: (0..players).map(unit).collect(),
            last_pivot: 1,
        }
    }

    pub fn is_everything(&self) -> bool {
        self.free_directions.is_empty()
    }

    /// Returns whether the group was outside the span. One step of Bareiss's elimination.
    pub fn insert(&mut self, group: usize) -> bool {
        let Some(at) = self
            .free_directions
            .iter()
            .position(|direction| sum(direction, group) != 0)
        else {
            return false;
        };
        let used = self.free_directions.swap_remove(at);
        let pivot = sum(&used, group);

        for direction in &mut self.free_directions {
            let own = sum(direction, group);
            for (entry, used) in direction.iter_mut().zip(&used) {
                *entry = (*entry * pivot - used * own) / self.last_pivot;
            }
        }
        self.last_pivot = pivot;
        true
    }

    /// A test of whether a group is in the span.
    pub fn membership(&self) -> impl Fn(usize) -> bool + use<> {
        let sums: Vec<_> = self
            .free_directions
            .iter()
            .map(|direction| GroupSums::new(direction))
            .collect();
        move |group| sums.iter().all(|sums| sums.of(group) == 0)
    }
}
