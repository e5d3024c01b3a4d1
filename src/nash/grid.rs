//! The log product in rational arithmetic, for gains too small for floats to resolve.
//!
//! Method: each logarithm is replaced by its chords over a grid of gains, which makes a linear
//! program. Its exact prices give the upper bound, and say which gain to add to each grid next.
//!
//! Cost: the gap falls about fourfold a round, and a round takes about a pivot for each entity.
//! Source: the grid linearisation of Dantzig and Wolfe's generalised programming.

use super::product::Statement;
use super::{Deal, Findings};
use crate::Control;
use crate::formulation::{ColumnRole, Program, RowRole};
use crate::lp::exact::{self, Start, Variable};
use crate::number::{Rational, ln_bounds};

const MOST_ROUNDS: usize = 300;

/// One entity's grid.
struct Chords {
    entity: usize,
    budget: usize,
    /// The row that makes the grid's shares add up to at least 1.
    mixture: usize,
    gains: Vec<Rational>,
}

impl Chords {
    /// Adds a gain to the grid, and returns its column unless it was there.
    fn add(
        &mut self,
        gain: Rational,
        findings: &Findings<'_>,
        program: &mut Program,
    ) -> Option<usize> {
        if self.gains.contains(&gain) {
            return None;
        }
        // Measured from twice the most that can be gained, every log is negative, so the shares
        // add up to no more than they must.
        let ceiling = &findings.game.standalone_costs[self.entity] * Rational::from(2);
        let worth = findings.game.model.weight(self.entity) * ln_bounds(&(&gain / ceiling)).0;
        self.gains.push(gain.clone());
        Some(program.add_column(
            ColumnRole::Other,
            worth,
            vec![(self.budget, gain), (self.mixture, -Rational::ONE)],
        ))
    }
}

/// `findings` holds a deal, and `start` is a feasible point of the statement.
pub(super) fn refine(
    findings: &mut Findings<'_>,
    mut statement: Statement,
    mut start: Start,
    control: &Control,
) {
    let (game, Some((_, deal))) = (findings.game, &findings.deal) else {
        return;
    };
    let mut grids = Vec::new();
    for (entity, budget) in statement
        .budgets
        .iter()
        .enumerate()
        .filter(|(entity, _)| findings.may_gain[*entity])
    {
        let (Some(budget), program) = (*budget, &mut statement.program) else {
            continue;
        };
        program.rows[budget].log_weight = Rational::ZERO;
        let mixture = program.add_row(RowRole::Time(entity), -Rational::ONE, 0);
        let mut chords = Chords {
            entity,
            budget,
            mixture,
            gains: Vec::new(),
        };
        let column = chords.add(
            deal.gains[entity].decimal_below(12).max(game.eps2.clone()),
            findings,
            program,
        );
        start
            .in_use
            .extend(column.map(|column| (Variable::Column(column), Rational::ONE)));
        start.prices.push(Rational::ZERO);
        grids.push(chords);
    }
    let margin = if grids.len() <= 20 { 10_000 } else { 1 };
    for _ in 0..MOST_ROUNDS {
        let Some(optimum) = exact::solve(&statement.program, start, control).optimum() else {
            return;
        };
        findings.offer_deal(Deal::of(
            game,
            statement.program.exact_policy(&optimum.values),
        ));
        let multipliers = statement.multipliers(findings, |row| optimum.prices[row].clone());
        let mut grew = false;
        for chords in &mut grids {
            // A point past the most that can be gained makes sure that the budget gets a price.
            let beyond = &game.standalone_costs[chords.entity] * Rational::new(3, 2);
            let wanted = match &optimum.prices[chords.budget] {
                price if price.is_zero() => beyond,
                price => (game.model.weight(chords.entity) / price).min(beyond),
            };
            grew |= chords
                .add(
                    wanted.decimal_below(12).max(game.eps2.clone()),
                    findings,
                    &mut statement.program,
                )
                .is_some();
        }
        findings.offer_multipliers(multipliers);
        if findings.within(margin) || !grew {
            return;
        }
        start = optimum.restart;
    }
}
