//! The checks of each kind of result.

mod bottleneck;
pub(super) mod nash;
pub(super) mod policy;
mod rows;
pub(super) mod share;
mod standalone;
mod transfers;
