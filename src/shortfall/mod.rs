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

mod adequacy;
mod independent;
mod question;
mod remedies;
mod row;
mod spool;
mod stored;
mod tally;

pub use adequacy::{
    Adequacy, AdequacyPart, EntityShortfall, FullLink, Indices, Remedies, Remedy, RowShortfall,
    ShortfallOptions,
};
pub use question::{shortfall, shortfall_over};
