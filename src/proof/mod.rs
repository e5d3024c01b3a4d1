//! The bounds behind every answer, and the checker of saved results.
//!
//! This module depends on the model and on rational arithmetic alone. It never imports a solver,
//! and a test fails if it does.
//!
//! | module | job |
//! | --- | --- |
//! | `bounds`, `flows`, `rents` | What a policy earns, and what prices rule out |
//! | `game`, `market`, `tariff`, `ledger` | The same for a bargain, a least cost, a simple pool, and a bill over rows |
//! | `goal` | The same for a bargain whose goal is linear in the gains |
//! | `horizon`, `investment` | The same over rows that stores tie together, and for a design |
//! | `scenario`, `conservation` | Rows and their runs; the bounds of a row in which no goods may be thrown away |
//! | `shares` | Shares of service and best bids, as results show flows and prices |
//! | `utilisation`, `backlog` | How busy a policy keeps each producer, and how long its queues are |
//! | `claims`, `record` | The kinds of answer, and their JSON |
//! | `verify`, `evidence`, `check` | Reading a saved result, and checking each kind |
//! | `certificate` | A verified result as a certificate in the VIPR format |
//! | `dispatch` | An operation as a table: what each entity makes, trades, stores and lacks in one row |
//! | `items` | The lines of a player's statement: what it traded, and for how much |
//! | `peaks` | What a horizon's peaks cost, and the surcharges that prove it |
//! | `program` | Each question as a linear program that is stated plainly |
//! | `refutation` | How a check fails |
//! | `saved` | What a saved result holds, and what `verify` left unchecked of it |
//! | `settling` | Enters a whole horizon in the books: that of everybody, or of one player alone |

mod backlog;
pub(crate) mod bounds;
mod certificate;
mod check;
mod claims;
pub(crate) mod conservation;
pub(crate) mod dispatch;
mod evidence;
pub(crate) mod flows;
mod game;
pub(crate) mod goal;
pub(crate) mod horizon;
pub(crate) mod investment;
mod items;
pub(crate) mod ledger;
mod market;
pub(crate) mod peaks;
pub(crate) mod program;
pub(crate) mod record;
mod refutation;
pub(crate) mod rents;
mod saved;
mod scenario;
pub(crate) mod settling;
pub(crate) mod shares;
mod tariff;
mod utilisation;
mod verify;

pub use backlog::{Backlog, Law, QueueBacklog, Randomness};
pub(crate) use check::shortfall::unserved_alone;
pub use claims::{BargainRule, Bounds, Cause, DesignStatus, Rule, Status, Verdict};
pub use dispatch::DispatchLine;
pub(crate) use game::Game;
pub use items::{Item, StatementLine};
pub(crate) use market::Market;
pub use peaks::Peak;
pub use record::SavedResult;
pub use refutation::Refutation;
use refutation::{Caveats, Checked, refute, require};
pub(crate) use tariff::Tariff;
pub use utilisation::Utilisation;
pub use verify::verify;
