//! The checks of each kind of result.
//!
//! | module | job |
//! | --- | --- |
//! | `accounts` | Checks the evidence of a bill's rows, and adds it up |
//! | `backlog` | Checks the bounds on backlog of `policy` and `nash` |
//! | `bottleneck` | With one commodity and no losses: the queues that can get no more than the margin |
//! | `design` | Checks the output of `design` |
//! | `nash` | Checks the output of `nash` |
//! | `policy` | Checks the output of `policy` |
//! | `rows` | Reads the rows of a saved result and their evidence, and checks that they fit the model |
//! | `rules` | Checks who can gain, the ideals and the objective of a bargain under any rule but Nash's |
//! | `share` | Checks the output of `share`, in one pass over its rows |
//! | `shortfall` | Checks the output of `shortfall` |
//! | `standalone` | Checks each entity's cost alone: its plans bound it from above, and its own prices from below |
//! | `transfers` | Checks side payments |
//! | `tree` | Checks a tree of branch and bound: that its leaves cover every design, and what each proves |
//! | `weightless` | Rows of weight 0 that a result passes over |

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
