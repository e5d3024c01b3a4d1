//! The question and the answer, as plain data.

use crate::Control;
use crate::model::{Amount, DemandRow};
use crate::number::Rational;
use crate::proof::Bounds;

/// How to solve.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ShortfallOptions {
    /// Gives every amount as one rational. With one commodity and no losses they always are.
    pub exact: bool,
    /// Also ranks new links, and the lifting of capacities, by what they save.
    pub new_links: bool,
    /// Breaks the figures down by the label at this place among a row's labels.
    pub by: Option<usize>,
    /// Leaves out the stores' schedule, whose size grows with the rows.
    pub without_schedule: bool,
    /// Keeps the policies and prices of every row, so that [`verify`](crate::verify) can check the result.
    pub proof: bool,
    /// Takes the solution behind the answer, row by row.
    pub dispatch: Option<crate::Dispatch>,

    /// The time limit and the observer.
    pub control: Control,
}

/// What all rows come to. Every figure is a sum over the rows, each times its weight.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Adequacy {
    /// The number of rows.
    pub rows: usize,
    /// The sum of their weights.
    pub weight: Rational,
    /// All demand.
    pub demand: Rational,
    /// With the model's links.
    pub together: Indices,
    /// With no links.
    pub alone: Indices,
    /// One for each entity.
    pub entities: Vec<EntityShortfall>,
    /// The few rows with most unserved, worst first. None has a weight of 0.
    pub worst: Vec<(DemandRow, RowShortfall)>,
    /// The links whose capacity leaves demand unserved, most often first.
    pub full_links: Vec<FullLink>,
    /// Plain links that would cut the total, if they were asked for.
    pub new_links: Option<Remedies>,
    /// Links whose capacity, if it were lifted, would cut the total.
    pub upgrades: Option<Remedies>,
    /// False if the time limit ended the stream. The figures are then of the first `rows` rows.
    pub complete: bool,
    /// The figures for each value of the label that was asked for, in the order of their first rows.
    pub by: Vec<AdequacyPart>,
    /// What the stores do, if there are any. The short rows, and who is short, are those of this schedule.
    pub schedule: Option<crate::StorageSchedule>,
    /// With stores: the figures, with the model's links, if there were none.
    pub without_storage: Option<Indices>,
    /// If a store has an `initial` charge that is needed: the least unserved demand if all started empty.
    pub starting_empty: Option<Bounds>,
    /// Whether some row has a weight other than 1.
    pub(crate) is_weighted: bool,
    pub(crate) proof: Option<crate::proof::record::ShortfallProof>,
}

/// The rows with one label. The parts add up to the whole exactly.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct AdequacyPart {
    /// The label.
    pub label: String,
    /// The number of rows.
    pub rows: usize,
    /// All their demand.
    pub demand: Rational,
    /// With the model's links. With stores, these are figures of the schedule and add up to the upper bound.
    pub together: Indices,
    /// With no links.
    pub alone: Indices,
}

/// The two indices of adequacy.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Indices {
    /// The rows in which any demand is unserved: the loss-of-load expectation, LOLE.
    pub short_rows: Rational,
    /// The least unserved demand: the expected energy not served, EENS.
    pub unserved: Bounds,
}

/// One entity's part, summed over its commodities.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct EntityShortfall {
    /// Its demand.
    pub demand: f64,
    /// What it goes without, with the model's links.
    pub unserved: f64,
    /// What it goes without, with no links.
    pub unserved_alone: f64,
    /// The rows in which it goes without anything, with the model's links.
    pub short_rows: f64,
}

/// One row, without its weight.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct RowShortfall {
    /// All demand.
    pub demand: Rational,
    /// The least unserved demand. Both bounds are 0, or both are above it. With stores, it is what
    /// the schedule leaves unserved.
    pub unserved: Bounds,
    /// The same with no links.
    pub unserved_alone: Rational,
    /// Where it falls. With one commodity and no losses, the largest unserved share of any demand is
    /// least, then the next. Otherwise this is one optimal way.
    pub amounts: Vec<Amount>,
}

impl RowShortfall {
    /// Whether any demand is unserved.
    pub fn is_short(&self) -> bool {
        self.unserved.lower.is_positive()
    }
}

/// One direction of a link whose capacity has a price in some rows.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct FullLink {
    /// The link's position in the model, from 0.
    pub link: usize,
    /// The sender.
    pub from: usize,
    /// The receiver.
    pub to: usize,
    /// The sum of the weights of those rows.
    pub rows: Rational,
}

/// Changes to the links, one at a time.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Remedies {
    /// The few that cut the total most, best first.
    pub best: Vec<Remedy>,
    /// Whether it is proved that no other would have a place among them.
    pub exhaustive: bool,
}

/// One change to the links.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Remedy {
    /// The position, from 0, of the link whose capacity is lifted. `None` for a new link.
    pub link: Option<usize>,
    /// The sender.
    pub from: usize,
    /// The receiver.
    pub to: usize,
    /// The total that is then still unserved, found by solving again.
    pub unserved: Bounds,
}
