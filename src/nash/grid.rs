//! The log product in rational arithmetic, for gains too small for floats to resolve.
//!
//! Method: each logarithm is replaced by its chords over a grid of gains, which makes a linear
//! program. Its exact prices give the upper bound, and say which gain to add to each grid next.
//!
//! Cost: the gap falls about fourfold a round, and a round takes about a pivot for each entity.
//! Source: the grid linearisation of Dantzig and Wolfe's generalised programming.

use super::incumbent::Incumbent;
use super::statement::BargainProgram;
use crate::Control;
use crate::formulation::{ColumnRole, Formulation, Rounding, RowRole};
use crate::lp::exact::{self, Start, Variable};
use crate::number::{Rational, ln_bounds};
use crate::proof::Game;

const MOST_ROUNDS: usize = 300;
/// Digits of a gain on the grid.
const DIGITS: i32 = 12;
/// Up to this many entities, rounds are cheap enough to go this many times under the tolerance.
const FEW_ENTITIES: usize = 20;
const FEW_ENTITIES_MARGIN: i64 = 10_000;

/// One entity's grid.
struct Chords {
    entity: usize,
    budget: usize,
    /// The row that makes the grid's shares add up to at least 1.
    mixture: usize,
    /// No policy gives the entity more.
    most_gain: Rational,
    gains: Vec<Rational>,
}

/// What an entity would gain if it paid nothing, and sold all that it could ever hold.
fn most_gain(game: Game<'_>, entity: usize) -> Rational {
    let model = game.model;
    let sources = if model.relays(entity) {
        0..model.entity_count()
    } else {
        entity..entity + 1
    };

    let sales = (0..model.commodity_count()).filter_map(|commodity| {
        let price = model.surplus_price(entity, commodity)?;
        Some(
            price
                * sources
                    .clone()
                    .map(|source| model.peak_output(source, commodity))
                    .sum::<Rational>(),
        )
    });
    sales.sum::<Rational>() + &game.standalone_costs[entity]
}

impl Chords {
    /// Adds a gain near `wanted` to the grid, and returns its column unless it was there.
    fn add(
        &mut self,
        wanted: &Rational,
        game: Game<'_>,
        formulation: &mut Formulation,
    ) -> Option<usize> {
        let gain = wanted.decimal_below(DIGITS).max(game.eps2.clone());
        if self.gains.contains(&gain) {
            return None;
        }

        // Measured from twice the most that can be gained, every log is negative, so the shares
        // add up to no more than they must.
        let worth = game.model.weight(self.entity)
            * ln_bounds(&(&gain / (&self.most_gain * Rational::from(2)))).0;
        self.gains.push(gain.clone());
        Some(formulation.add_column(
            ColumnRole::Amount,
            worth,
            vec![(self.budget, gain), (self.mixture, -Rational::ONE)],
        ))
    }

    /// The gain that is best at this price. A point past the most that can be gained makes sure
    /// that the budget gets a price.
    fn best_gain(&self, game: Game<'_>, price: &Rational) -> Rational {
        let beyond = &self.most_gain * Rational::new(3, 2);
        if price.is_zero() {
            beyond
        } else {
            (game.model.weight(self.entity) / price).min(beyond)
        }
    }
}

/// `best` holds a deal, and `start` is a feasible point of the statement.
pub(super) fn refine(
    best: &mut Incumbent,
    mut statement: BargainProgram<'_>,
    mut start: Start,
    control: &Control,
) {
    let game = statement.game;
    let Some((_, deal)) = &best.deal else { return };

    let mut grids = Vec::new();
    for (entity, budget) in statement
        .budgets
        .iter()
        .enumerate()
        .filter(|(entity, _)| best.may_gain[*entity])
    {
        let Some(budget) = *budget else { continue };
        let formulation = &mut statement.formulation;
        formulation.program.rows[budget].log_weight = Rational::ZERO;
        let mixture = formulation.add_row(RowRole::Time(entity), -Rational::ONE, 0);

        let mut chords = Chords {
            entity,
            budget,
            mixture,
            most_gain: most_gain(game, entity),
            gains: Vec::new(),
        };
        let column = chords.add(&deal.gains[entity], game, formulation);
        start
            .in_use
            .extend(column.map(|column| (Variable::Column(column), Rational::ONE)));
        start.prices.push(Rational::ZERO);
        grids.push(chords);
    }

    let margin = if grids.len() <= FEW_ENTITIES {
        FEW_ENTITIES_MARGIN
    } else {
        1
    };

    for _ in 0..MOST_ROUNDS {
        let Some(optimum) = exact::solve(&statement.formulation.program, start, control).optimum()
        else {
            return;
        };

        best.improve_deal(
            game,
            statement.deal(
                statement
                    .formulation
                    .exact_policy(game.model, &optimum.values),
            ),
        );
        best.improve_upper_bound(
            game,
            statement.multipliers(|row| optimum.prices[row].clone(), Rounding::None),
        );

        let mut has_grown = false;
        for chords in &mut grids {
            let wanted = chords.best_gain(game, &optimum.prices[chords.budget]);
            has_grown |= chords
                .add(&wanted, game, &mut statement.formulation)
                .is_some();
        }
        if best.is_within(game, margin) || !has_grown {
            return;
        }
        start = optimum.restart;
    }
}
