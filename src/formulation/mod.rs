//! The one statement of each problem, for every engine and exporter; and the way back from a
//! solution to a policy and prices.
//!
//! | module | job |
//! | --- | --- |
//! | `program`, `constraints`, `arcs`, `reach` | The linear program that all questions share |
//! | `policy`, `repair`, `prices` | Its solutions as flows and prices that the model accepts |
//! | `own` | One entity's program, alone |
//! | `flow`, `flow_engine`, `bipartite`, `graph` | One commodity with no losses, as a flow |

mod arcs;
mod bipartite;
mod constraints;
mod flow;
mod flow_engine;
mod graph;
mod own;
mod policy;
mod prices;
mod program;
mod reach;
mod repair;

pub(crate) use flow::{Needs, UnservedFlow};
pub(crate) use flow_engine::FlowEngine;
pub(crate) use graph::FlowGraph;
pub(crate) use own::{Alone, OwnProgram, alone};
pub(crate) use policy::{pool_flows, use_spare};
pub(crate) use prices::{Rounding, raise_stock_prices, unit_prices};
pub(crate) use program::{ColumnRole, Formulation, Freedom, Request, RowRole, needs};
pub(crate) use reach::{can_hold, has_supplier};
