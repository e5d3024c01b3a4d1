//! The two calls.

use super::{Adequacy, RowShortfall, ShortfallOptions, independent, stored};
use crate::error::Result;
use crate::model::{DemandRow, Model};

/// The least unserved demand of the model as it is.
///
/// ```
/// let model = coopnet::io::parse_model(
///     "entities: [{name: a, demand: 3, supply: 2}]",
/// )?;
/// let found = coopnet::shortfall::shortfall(&model, &Default::default())?;
/// assert_eq!(found.together.unserved.upper, 1.into());
/// # Ok::<(), coopnet::Error>(())
/// ```
///
/// # Errors
/// If a solve would not fit in memory.
pub fn shortfall(model: &Model, options: &ShortfallOptions) -> Result<Adequacy> {
    shortfall_over(model, [Ok(DemandRow::new(1))], options, |_, _| Ok(()))
}

/// The least unserved demand of each row, on all cores. `each` gets the rows in their order.
/// Memory does not grow with their number, except that with stores a few runs are held. The answer does not depend on
/// the threads.
///
/// ```
/// let model = coopnet::io::parse_model(
///     "entities: [{name: a, demand: 3, supply: 2}]",
/// )?;
/// let rows = (1..=3).map(|row| Ok(coopnet::io::DemandRow::new(row)));
/// let found = coopnet::shortfall::shortfall_over(&model, rows, &Default::default(), |_, _| Ok(()))?;
/// assert_eq!(found.together.short_rows, 3.into());
/// # Ok::<(), coopnet::Error>(())
/// ```
///
/// # Errors
/// The first error of a row, a solve or `each`.
pub fn shortfall_over(
    model: &Model,
    rows: impl IntoIterator<Item = Result<DemandRow>>,
    options: &ShortfallOptions,
    mut each: impl FnMut(&DemandRow, &RowShortfall) -> Result<()>,
) -> Result<Adequacy> {
    model.validate()?;
    let rows = &mut rows.into_iter();
    match model.has_storage() {
        true => stored::shortfall(model, rows, options, &mut each),
        false => independent::shortfall(model, rows, options, &mut each),
    }
}
