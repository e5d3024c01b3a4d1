//! The checks of each kind of result.

mod accounts;
mod backlog;
mod bottleneck;
pub(super) mod design;
pub(super) mod nash;
pub(super) mod policy;
pub(super) mod rows;
mod rules;
pub(super) mod share;
pub(super) mod shortfall;
mod standalone;
mod transfers;
pub(super) mod tree;
mod weightless;
