//! A result of any kind, as it is read from a file.

use super::{Check, Design, Nash, Options, Row, Share};

/// A result read from a file, for [`verify`](crate::verify).
#[derive(Debug)]
pub struct SavedResult {
    pub(crate) record: Saved,
    /// Its top-level fields that the format does not have.
    pub(crate) foreign_fields: Vec<String>,
    /// Whether [`Self::verify_rows`] has found its rows to be those of some tables.
    pub(crate) rows_compared: std::sync::atomic::AtomicBool,
    /// What [`verify`](crate::verify) last found that it leaves open.
    pub(crate) found: std::sync::Mutex<crate::proof::Caveats>,
}

#[derive(Debug)]
pub(crate) enum Saved {
    Policy(Box<Check<'static>>),
    Nash(Box<Nash<'static>>),
    Shortfall(Box<super::Shortfall<'static>>),
    Share(Box<Share<'static>>),
    Design(Box<Design<'static>>),
}

impl Saved {
    pub fn fields(&self) -> &'static [&'static str] {
        match self {
            Self::Policy(_) => &[
                "format",
                "verdict",
                "margin",
                "complete",
                "pairs_left_out",
                "options",
                "bottleneck",
                "stock_prices",
                "policy",
                "max_scale",
                "utilisation",
                "backlog",
            ],
            Self::Nash(_) => &[
                "format",
                "status",
                "reason",
                "h_star",
                "rule",
                "objective",
                "slopes",
                "row",
                "labels",
                "set",
                "log_product",
                "total_cost",
                "options",
                "entities",
                "transfers",
                "policy",
                "utilisation",
                "backlog",
                "stock_prices",
                "proof",
            ],
            Self::Shortfall(_) => &[
                "format",
                "rows",
                "weight",
                "demand",
                "complete",
                "options",
                "together",
                "alone",
                "without_storage",
                "starting_empty",
                "entities",
                "worst_rows",
                "full_links",
                "by",
                "new_links",
                "new_links_exhaustive",
                "upgrades",
                "upgrades_exhaustive",
                "proof",
            ],
            Self::Share(_) => &[
                "format",
                "rule",
                "rows",
                "total_cost",
                "options",
                "entities",
                "stable",
                "leavers",
                "transfers",
                "prices",
                "samples",
                "by",
                "proof",
                "storage_proof",
                "build",
                "peaks",
            ],
            Self::Design(_) => &[
                "format",
                "status",
                "objective",
                "investment_cost",
                "operating_cost",
                "unserved",
                "options",
                "rows",
                "build",
                "policy",
                "cannot_serve",
                "peaks",
                "proof",
            ],
        }
    }

    pub fn options(&self) -> Option<&Options> {
        match self {
            Self::Policy(record) => record.options.as_ref(),
            Self::Nash(record) => Some(&record.options),
            Self::Shortfall(record) => Some(&record.options),
            Self::Share(record) => Some(&record.options),
            Self::Design(record) => Some(&record.options),
        }
    }

    /// Its rows, if it is of a kind that has them.
    pub fn rows(&self) -> Option<&[Row]> {
        match self {
            Self::Policy(_) | Self::Nash(_) => None,
            Self::Shortfall(record) => Some(&record.proof.as_ref()?.rows),
            Self::Share(record) => Some(&record.proof),
            Self::Design(record) => Some(&record.proof.rows),
        }
    }

    /// Whether it has the form of a plain model's result, as all of format version 1 have.
    pub fn is_plain(&self) -> bool {
        match self {
            Self::Policy(record) => record.stock_prices.is_none(),
            Self::Nash(record) => record.stock_prices.is_none(),
            Self::Shortfall(_) | Self::Share(_) | Self::Design(_) => false,
        }
    }
}
