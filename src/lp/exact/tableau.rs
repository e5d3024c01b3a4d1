//! One entity's own small program, exactly: minimise `cost . x` with `A x >= need` and `x >= 0`.
//!
//! Method: the dual simplex method on a dense rational tableau. No cost is negative, so the basis of
//! slacks starts dual feasible. After many pivots Bland's rule takes over, against cycling.
//!
//! Cost: about one pivot for each row, each over the tableau's entries that are not 0.

use crate::number::Rational;

pub(crate) struct Cheapest {
    pub values: Vec<Rational>,
    /// One for each row.
    pub prices: Vec<Rational>,
    pub cost: Rational,
}

/// Each row lists its coefficients and then its need. `None` if the rows cannot be met.
pub(crate) fn minimise(cost: Vec<Rational>, mut rows: Vec<Vec<Rational>>) -> Option<Cheapest> {
    let width = cost.len();
    let height = rows.len();
    // Row r says: basic[r] = sum of entry * outside variable - last entry. So does the objective.
    rows.push(cost.into_iter().chain([Rational::ZERO]).collect());
    let mut outside: Vec<usize> = (0..width).collect();
    let mut basic: Vec<usize> = (width..width + height).collect();
    for pivots in 0.. {
        let unmet = (0..height).filter(|row| rows[*row][width].is_positive());
        let leaving = match pivots < 4 * height {
            true => unmet.max_by_key(|row| &rows[*row][width]),
            false => unmet.min_by_key(|row| basic[*row]),
        };
        let Some(row) = leaving else { break };
        let helping = (0..width).filter(|column| rows[row][*column].is_positive());
        let column = helping.min_by_key(|column| {
            (
                &rows[height][*column] / &rows[row][*column],
                outside[*column],
            )
        })?;
        let mut solved = std::mem::take(&mut rows[row]);
        let pivot = -std::mem::replace(&mut solved[column], -Rational::ONE);
        solved
            .iter_mut()
            .for_each(|entry| *entry = &*entry / &pivot);
        for other in rows
            .iter_mut()
            .filter(|other| !other.is_empty() && !other[column].is_zero())
        {
            let multiple = std::mem::take(&mut other[column]);
            let terms = other
                .iter_mut()
                .zip(&solved)
                .filter(|(_, term)| !term.is_zero());
            terms.for_each(|(entry, term)| *entry += &multiple * term);
        }
        rows[row] = solved;
        std::mem::swap(&mut basic[row], &mut outside[column]);
    }
    let mut values = vec![Rational::ZERO; width];
    let mut prices = vec![Rational::ZERO; height];
    for (row, variable) in basic
        .into_iter()
        .enumerate()
        .filter(|(_, variable)| *variable < width)
    {
        values[variable] = -&rows[row][width];
    }
    for (column, variable) in outside
        .into_iter()
        .enumerate()
        .filter(|(_, variable)| *variable >= width)
    {
        prices[variable - width] = rows[height][column].clone();
    }
    Some(Cheapest {
        values,
        prices,
        cost: -&rows[height][width],
    })
}
