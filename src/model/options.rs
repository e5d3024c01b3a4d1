//! The options that a model is under, and where it came from.

/// How the question differs from the model as it was read. Results record it.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Options {
    pub all_pairs: bool,
    pub undirected: bool,
    pub relay: bool,
    pub plain_links: bool,
    pub no_storage: bool,
    pub demand_replaced: bool,
    pub supply_replaced: bool,
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Variation {
    pub options: Options,
    /// Whether the replaced demand, or supply, is other than the one that was read.
    pub demand_differs: bool,
    pub supply_differs: bool,
    /// Whether it was read from tables, whose link terms format version 1 ignored.
    pub from_tables: bool,
}
