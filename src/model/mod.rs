//! The validated economy. It holds exact numbers and does no I/O.
//!
//! Entities, commodities and an entity's plans are numbered from 0 in model order. Inside the
//! crate a *pair* is the number `entity * commodities + commodity`, and a *queue* is a pair with
//! demand. A model is a *network* if it has link terms, relays or surplus prices, and otherwise
//! *plain*. Both have the same evidence; a plain model has faster engines, and a shorter form of
//! result. `docs/mathematics.md` maps these names to the paper's symbols.
//!
//! | module | job |
//! | --- | --- |
//! | `economy`, `values` | A model: its topology, and the numbers that a row can set |
//! | `plan`, `network`, `terms`, `links`, `schedule`, `storage`, `investment`, `names` | Its parts |
//! | `builder`, `asset_builders`, `builder_amounts`, `columns` | Making one in code |
//! | `draft`, `storage_draft`, `schedule_draft`, `investment_draft`, `amounts` | The checks that every way in goes through |
//! | `address`, `address_book`, `rates`, `patch`, `scenario` | A number's address, its name, and a row as a patch of them |
//! | `variation`, `parts`, `players` | The same model under other options, or cut up |
//! | `provenance` | The record of those options, which only results need |
//! | `policy` | Policies and prices, the evidence of every answer |

mod address;
mod address_book;
mod amounts;
mod asset_builders;
mod builder;
mod builder_amounts;
mod columns;
mod draft;
mod economy;
mod investment;
mod investment_draft;
mod links;
mod names;
mod network;
mod parts;
mod patch;
mod plan;
mod players;
mod policy;
mod provenance;
mod rates;
mod scenario;
mod schedule;
mod schedule_draft;
mod storage;
mod storage_draft;
mod terms;
mod values;
mod variation;

pub use asset_builders::{InvestmentBuilder, StorageBuilder};
pub use builder::{EntityBuilder, LinkBuilder, ModelBuilder, PlanBuilder};
pub use columns::ModelColumns;
pub use economy::Model;
pub use investment::Investment;
pub use plan::Plan;
pub use policy::{Amount, Flow, ModeShare, PlanShare, Policy, Price, Service};
pub use scenario::DemandRow;
pub(crate) use scenario::Misstep;
pub use schedule::Schedule;

pub(crate) use address::{Address, Rate};
pub(crate) use address_book::{AddressBook, Target};
pub(crate) use amounts::{checked_amount, parse_amount, parse_flag, parse_number};
pub(crate) use draft::{Draft, LinkRules};
pub(crate) use economy::DEFAULT_COMMODITY;
pub(crate) use investment_draft::InvestmentDraft;
pub(crate) use links::Links;
pub(crate) use names::{Names, ShortName};
pub(crate) use network::{Arc, EVERYONE, LinkList, Network};
pub(crate) use parts::Part;
pub(crate) use players::Players;
pub(crate) use policy::{Multipliers, Prices, pair_off};
pub(crate) use schedule_draft::ScheduleDraft;
pub(crate) use storage::{Store, StoreField};
pub(crate) use terms::{LinkTerm, LinkTerms, TERM_NAMES, Term};

pub use variation::Variation;
