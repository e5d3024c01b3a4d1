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

/// Settles what a file leaves open. The default works it out, or fails and says what to set.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The decimal mark of tables.
    pub decimal: Option<DecimalMark>,
    /// The encoding of files without a byte-order mark, such as `windows-1250`.
    pub encoding: Option<String>,
    /// The sheet to read where a workbook stands for a single table.
    pub sheet: Option<String>,
    /// Columns of a table of scenarios that are labels, whatever they look like.
    pub labels: Vec<String>,
    /// Ignores link terms, relays and surplus prices, as format version 1 did in tables.
    pub plain_links: bool,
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

/// For text that a reader has written itself.
pub(super) static WITH_POINTS: ReadOptions = ReadOptions {
    decimal: Some(DecimalMark::Point),
    encoding: None,
    sheet: None,
    labels: Vec::new(),
    plain_links: false,
};
