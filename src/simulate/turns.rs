//! Taking turns: each goes to the choice that is furthest behind its share.
//!
//! Terms: a turn hands out an *amount*. A choice is *owed* its share of all that has been handed out,
//! less what it got. None is ever ahead by more than one amount, or behind by more than about ln n.
//!
//! Method: what each is owed is a line in the total, so a kinetic tournament keeps the highest. Each
//! match notes the total at which its loser will draw level, and is replayed only then.
//!
//! Cost: a turn replays the log n matches of its winner, and on average few others.
//! Source: Basch, Guibas and Hershberger, Data structures for mobile data (1999).

#[derive(Debug, Clone, Copy)]
struct Alternative {
    outcome: u32,
    share: f64,
    given: f64,
}

#[derive(Debug, Clone, Copy)]
struct Match {
    winner: usize,
    /// The total at which this match, or one below it, must be played again.
    expires: f64,
}

/// The turns of one producer, schedule or queue.
#[derive(Debug, Clone)]
pub(super) struct Turns {
    choices: Vec<Alternative>,
    /// A binary tree with its root at 1. Its second half holds the choices.
    matches: Vec<Match>,
    total: f64,
}

impl Turns {
    /// From outcomes with shares that add up to 1.
    pub fn new(shares: impl IntoIterator<Item = (u32, f64)>) -> Self {
        let shares = shares.into_iter().filter(|(_, share)| *share > 0.0);
        let choices: Vec<_> = shares
            .map(|(outcome, share)| Alternative {
                outcome,
                share,
                given: 0.0,
            })
            .collect();
        let unplayed = choices.iter().map(|_| Match {
            winner: 0,
            expires: 0.0,
        });
        let leaves = (0..choices.len()).map(|winner| Match {
            winner,
            expires: f64::INFINITY,
        });
        Self {
            matches: unplayed.chain(leaves).collect(),
            choices,
            total: 0.0,
        }
    }

    fn play(&mut self, node: usize) {
        let [left, right] = [self.matches[2 * node], self.matches[2 * node + 1]];
        let [one, other] = [left, right].map(|own| self.choices[own.winner]);
        let owed = |choice: Alternative| choice.share * self.total - choice.given;
        let (winner, ahead, behind) = match owed(other) > owed(one) {
            true => (right.winner, other, one),
            false => (left.winner, one, other),
        };

        let level_at = match behind.share > ahead.share {
            true => (behind.given - ahead.given) / (behind.share - ahead.share),
            false => f64::INFINITY,
        };
        self.matches[node] = Match {
            winner,
            expires: level_at.min(left.expires).min(right.expires),
        };
    }

    fn replay_expired(&mut self, node: usize) {
        if node < self.choices.len() && self.matches[node].expires <= self.total {
            self.replay_expired(2 * node);
            self.replay_expired(2 * node + 1);
            self.play(node);
        }
    }

    /// The outcome that gets this amount.
    pub fn next(&mut self, amount: f64) -> u32 {
        self.total += amount;
        self.replay_expired(1);
        let winner = self.matches[1].winner;
        self.choices[winner].given += amount;

        let mut node = (self.choices.len() + winner) / 2;
        while node > 0 {
            self.play(node);
            node /= 2;
        }
        self.choices[winner].outcome
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::Turns;

    #[test]
    fn each_turn_goes_to_the_one_that_a_scan_finds_furthest_behind() {
        let mut rng = crate::simulate::Generator::seed_from_u64(1);
        for count in 1..40 {
            let weights: Vec<f64> = (0..count).map(|_| rng.random::<f64>().powi(3)).collect();
            let shares: Vec<_> = weights
                .iter()
                .map(|own| own / weights.iter().sum::<f64>())
                .collect();
            let mut turns = Turns::new((0..).zip(shares.iter().copied()));
            let mut owed = vec![0.0; count];
            for _ in 0..2000 {
                let amount = f64::from(rng.random_range(0..5));
                crate::lanes::add_multiple(&mut owed, amount, &shares);
                let chosen = turns.next(amount) as usize;
                assert!(owed.iter().all(|own| *own <= owed[chosen] + 1e-9));
                owed[chosen] -= amount;
            }
        }
    }
}
