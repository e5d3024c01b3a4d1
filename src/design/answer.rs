//! The question and the answer, as plain data.

use crate::number::Rational;
use crate::proof::{Bounds, DesignStatus, record};
use crate::{Control, Policy, StorageSchedule};

/// What is asked. By default the investment plus the operating cost is made least, with all demand
/// met or bought.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct DesignOptions {
    /// Lets a weighted total of this much demand go unserved.
    pub unserved: Option<Rational>,
    /// Makes the unserved demand least instead, for an investment of at most this.
    pub budget: Option<Rational>,
    /// Is added to every demand above 0.
    pub margin: Rational,
    /// The price at which an entity may buy outside, where the model gives none.
    pub shortage_price: Option<Rational>,
    /// Gives the objective as one rational. Small problems always do.
    pub exact: bool,
    /// Gives each value of the label at this place among a row's labels a peak of its own.
    pub peak_by: Option<usize>,
    /// Takes the solution behind the answer, row by row.
    pub dispatch: Option<crate::Dispatch>,

    /// The time limit and the observer.
    pub control: Control,
}

/// The best design that was found, and what is proved of all others.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Design {
    /// How the search ended.
    pub status: DesignStatus,
    /// The number of rows.
    pub rows: usize,
    /// No design has an objective under this.
    pub lower: Option<Rational>,
    /// `None` if no design meets the demand, or none was found in time.
    pub best: Option<Choice>,
    /// If there is no design: queues that cannot all be served, even with everything built.
    pub cannot_serve: Vec<Unservable>,
    /// The same question with nothing built, if that is known.
    pub baseline: Option<Baseline>,
    /// Remarks on what the question left out.
    pub notes: Vec<String>,
    pub(crate) options: DesignOptions,
    pub(crate) proof: record::DesignProof,
    pub(crate) periods: Vec<String>,
}

/// One design.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Choice {
    /// For each investment.
    pub amounts: Vec<Rational>,
    /// What it earns of the objective.
    pub objective: Rational,
    /// What building it costs.
    pub investment_cost: Rational,
    /// The weighted cost of running it. Under a budget that is not counted.
    pub operating_cost: Option<Rational>,
    /// The weighted demand that is neither met nor bought.
    pub unserved: Rational,
    /// Of that, at least this much could be served with what is built. It goes unserved only to save
    /// running cost.
    pub servable: Rational,
    /// If there is no table: how to run it.
    pub policy: Option<Policy>,
    /// What the stores do, if there are any.
    pub schedule: Option<StorageSchedule>,
    /// With a peak price, the peak of each period.
    pub peaks: Vec<crate::Peak>,

    /// For each investment, if the cost is made least and no amount must be whole.
    pub break_even: Vec<BreakEven>,
}

/// The cost of a unit at which an investment starts to pay.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct BreakEven {
    /// What a unit earns at the prices of the proof. If none is built, none would pay at a higher cost.
    pub worth: Rational,
    /// If none is built: some would pay at any lower cost than this. It takes a solve of its own, so a
    /// large problem may have none.
    pub pays_below: Option<Rational>,
}

/// The objective with nothing built.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Baseline {
    /// It lies between these bounds.
    Objective(Bounds),
    /// The demand cannot then be met.
    Infeasible,
}

/// A queue that a proof of infeasibility names.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Unservable {
    /// The entity.
    pub entity: usize,
    /// The commodity.
    pub commodity: usize,
    /// The rows, from 1.
    pub rows: Vec<usize>,
}
