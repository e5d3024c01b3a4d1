//! Limits on input. `docs/input.md` states them for users.

/// Bytes in one table, edge list or result.
pub(crate) const FILE_BYTES: u64 = 1 << 30;
/// Levels of nested lists, maps or elements.
pub(crate) const NESTING: usize = 64;
/// Values that YAML aliases may add to a document.
pub(crate) const ALIAS_VALUES: u64 = 30_000_000;
/// Digits of one number in a model.
pub(crate) const DIGITS: usize = 1000;
/// Digits of one number in a result.
pub(crate) const RESULT_DIGITS: usize = 1_000_000;
/// Size of a written exponent.
pub(crate) const EXPONENT: i32 = 1000;
/// Digits of the common denominator of a model's rates.
pub(crate) const DENOMINATOR_DIGITS: usize = 5000;
/// Entities times commodities.
pub(crate) const PAIRS: usize = 25_000_000;
/// Columns of a table.
pub(crate) const COLUMNS: usize = 2_000_000;
/// Bytes in one row of a table that is read as a stream.
pub(crate) const ROW_BYTES: usize = 32 << 20;
