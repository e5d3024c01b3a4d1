//! How often, and by how much, demand goes unserved; and which link would help most.
//!
//! Each row is solved on its own for its least total unserved demand. With stores, all rows are solved at
//! once, as consecutive times.
//!
//! ```
//! use coopnet::io::DemandRow;
//! use coopnet::shortfall::shortfall_over;
//!
//! let model = coopnet::io::parse_model("{entities: [{name: dam, supply: 5}, {name: town}], links: all}")?;
//! let hours = [4, 7].map(|load| Ok(DemandRow::new(1).demand(&model, 1, 0, load)));
//! let found = shortfall_over(&model, hours, &Default::default(), |_, _| Ok(()))?;
//! assert_eq!(found.together.unserved.lower, 2.into());
//! assert_eq!(found.alone.unserved.lower, 11.into());
//! # Ok::<(), coopnet::Error>(())
//! ```
//!
//! | module | job |
//! | --- | --- |
//! | `adequacy` | The question and the answer, as plain data |
//! | `independent` | Rows with no store between them: streams them through one workspace, and adds them up |
//! | `question` | The two calls |
//! | `remedies` | The new links, and the capacities to lift, that cut the unserved demand most |
//! | `row` | What goes unserved with no links, and sums over rows |
//! | `spool` | The short rows, kept to be solved again |
//! | `stored` | The least unserved demand when stores tie the rows together |
//! | `tally` | Adds the rows up |
//! | `trials` | The trials of candidate links, each of which also bounds those that share an end with it |

mod adequacy;
mod independent;
mod question;
mod remedies;
mod row;
mod spool;
mod stored;
mod tally;
mod trials;

pub use adequacy::{
    Adequacy, AdequacyPart, EntityShortfall, FullLink, Indices, Remedies, Remedy, RowShortfall,
    ShortfallOptions,
};
pub use question::{shortfall, shortfall_over};
