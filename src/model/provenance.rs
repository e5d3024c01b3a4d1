//! How a model came to be as it is. It changes no answer.
//!
//! Each option has its whole effect in the topology or the values, so no solver and no bound looks
//! here. It travels with the model only because the writers and `verify` are given nothing else: they
//! record it in a result, and compare it with what a result records.

/// The options that have been applied to a model since it was read.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Applied {
    pub undirected: bool,
    pub relay: bool,
    pub plain_links: bool,
    pub no_storage: bool,
    pub demand_replaced: bool,
    pub supply_replaced: bool,
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Provenance {
    pub applied: Applied,
    /// Whether the replaced demand, or supply, is other than the one that was read.
    pub demand_differs: bool,
    pub supply_differs: bool,
    /// Whether it was read from tables, whose link terms format version 1 ignored.
    pub from_tables: bool,
}
