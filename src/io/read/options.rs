//! What a reader is told, and what it hands back.

use crate::model::Model;

/// The mark between the whole and the fractional part of a number in a table.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// Settles what a file leaves open. The default detects both.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The decimal mark of tables.
    pub decimal: Option<DecimalMark>,
    /// The encoding of files without a byte-order mark, such as `windows-1250`.
    pub encoding: Option<String>,
}

/// A model, with what its user should know about how it was read.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Loaded {
    /// The model.
    pub model: Model,
    /// Remarks such as the columns that were ignored.
    pub notes: Vec<String>,
}
