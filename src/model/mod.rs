//! The validated economy. It holds exact numbers and does no I/O.
//!
//! Entities, commodities and an entity's plans are numbered from 0 in model order. Inside the
//! crate a *pair* is the number `entity * commodities + commodity`, and a *queue* is a pair with
//! demand. A model is a *network* if it has link terms, relays or surplus prices, and otherwise
//! *plain*. `docs/mathematics.md` maps these names to the paper's symbols.
//!
//! | module | job |
//! | --- | --- |
//! | `economy`, `plan`, `network`, `terms`, `links`, `names` | What a model holds |
//! | `builder`, `columns`, `draft` | Making one; every way in goes through `draft` |
//! | `variation`, `scenario`, `parts`, `players` | The same model under other options or rates, or cut up |
//! | `policy` | Policies and prices, the evidence of every answer |

mod builder;
mod columns;
mod draft;
mod economy;
mod links;
mod names;
mod network;
mod parts;
mod plan;
mod players;
mod policy;
mod scenario;
mod terms;
mod variation;

pub use builder::{EntityBuilder, LinkBuilder, ModelBuilder, PlanBuilder};
pub use columns::ModelColumns;
pub use economy::Model;
pub use plan::Plan;
pub use policy::{Amount, Flow, PlanShare, Policy, Price, Service};
pub use scenario::DemandRow;

pub(crate) use draft::{Draft, LinkRules, checked_amount, parse_amount, parse_flag, parse_number};
pub(crate) use economy::DEFAULT_COMMODITY;
pub(crate) use links::Links;
pub(crate) use names::{Names, ShortName};
pub(crate) use network::{Arc, EVERYONE, LinkList, Network};
pub(crate) use parts::Part;
pub(crate) use players::Players;
pub(crate) use policy::{Multipliers, Prices, pair_off};
pub(crate) use terms::{LinkTerms, TERM_NAMES, Term};
