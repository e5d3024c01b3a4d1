//! The question and the answer, as plain data.

use crate::Control;
use crate::StorageSchedule;
use crate::number::Rational;
use crate::proof::{Bounds, Rule, record};

/// How to split.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ShareOptions {
    /// The rule.
    pub rule: Rule,
    /// Gives every amount as one rational. Small models, and the rules that look at every group, always do.
    pub exact: bool,
    /// Estimates the Shapley value from this many random orders, the same ones each time.
    pub samples: Option<usize>,
    /// The price at which an entity may buy outside, where the model gives none.
    pub shortage_price: Option<Rational>,
    /// Leaves out each row's policies and prices, which only [`verify`](crate::verify) needs.
    pub without_proof: bool,
    /// Breaks the bill of the price rule down by the label at this place among a row's labels.
    pub by: Option<usize>,
    /// Leaves out the stores' schedule, whose size grows with the rows.
    pub without_schedule: bool,
    /// Lets every group make the investments that add only to what it holds, and splits their cost too.
    pub build: bool,
    /// Gives each value of the label at this place among a row's labels a peak of its own.
    pub peak_by: Option<usize>,
    /// Takes the solution behind the answer, row by row.
    pub dispatch: Option<crate::Dispatch>,

    /// The time limit and the observer.
    pub control: Control,
}

/// Who pays what. Over rows, each amount is their weighted sum.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Bill {
    /// The rule.
    pub rule: Rule,
    /// The number of rows.
    pub rows: usize,
    /// The least cost of everybody together. The payments add up to its lower bound.
    pub total_cost: Bounds,
    /// The players, in the order of their first entities.
    pub players: Vec<Player>,
    /// Whether no group would gain by leaving. `None` if there are too many players to tell.
    pub stable: Option<bool>,
    /// A group that gains most by leaving, if any gains.
    pub leavers: Option<Leavers>,
    /// One way for the players to settle, after each has paid for its own plans, links and purchases.
    pub transfers: Vec<Payment>,
    /// For each entity and commodity, the mean over the rows of its optimal prices.
    pub prices: Vec<LocalPrice>,
    /// The bill for each value of the label that was asked for, in the order of their first rows.
    pub by: Vec<BillPart>,
    /// What the stores do, if there are any.
    pub schedule: Option<StorageSchedule>,
    /// With stores: the total cost if there were none, where demand could then be met.
    pub cost_without_storage: Option<Bounds>,
    /// If a store has an `initial` charge: the total cost if all started empty, where demand could then be met.
    pub cost_starting_empty: Option<Bounds>,
    /// With a peak price, the peak of each period.
    pub peaks: Vec<crate::Peak>,
    /// If the bill builds, the amount of each investment.
    pub build: Option<Vec<Rational>>,
    pub(crate) has_stores: bool,
    pub(crate) periods: Vec<String>,
    pub(crate) storage_proof: Option<record::StorageProof>,
    pub(crate) options: ShareOptions,
    pub(crate) proof: Vec<record::Row>,
}

/// The rows with one label. The parts add up to the bill exactly.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct BillPart {
    /// The label.
    pub label: String,
    /// The number of rows.
    pub rows: usize,
    /// What each player pays for them, and what they cost it alone.
    pub players: Vec<Player>,
}

/// One line of a bill.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Player {
    /// The owner's name.
    pub name: String,
    /// Its entities.
    pub entities: Vec<usize>,
    /// Its least cost alone. With stores it may be a bound from above, as close as that of the total.
    pub alone: Rational,
    /// What it pays in all. A negative amount is paid to it.
    pub pays: Rational,
    /// If `pays` was sampled, half the width of its 95% confidence interval.
    pub half_width: Option<f64>,
    /// What it pays into a common account, once it has paid its own costs. The balances add up to 0, as nearly as the bounds meet.
    pub balance: Rational,
    /// What makes up `pays`.
    pub statement: Vec<super::StatementLine>,
}

impl Bill {
    /// Whether an amount is within the gap between the bounds, and so cannot be told from 0.
    pub(crate) fn is_rounding(&self, amount: &Rational) -> bool {
        amount.abs() <= &self.total_cost.upper - &self.total_cost.lower
    }
}

impl Player {
    /// Its cost alone, less what it pays.
    pub fn saves(&self) -> Rational {
        &self.alone - &self.pays
    }
}

/// A group that would be better off on its own.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Leavers {
    /// The players, by position.
    pub members: Vec<usize>,
    /// What they pay, less their own least cost.
    pub saving: Rational,
}

/// A payment from one player to another.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Payment {
    /// The payer, by position.
    pub from: usize,
    /// The payee.
    pub to: usize,
    /// The amount.
    pub amount: Rational,
}

/// The prices of one commodity at one entity.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LocalPrice {
    /// The entity.
    pub entity: usize,
    /// The commodity.
    pub commodity: usize,
    /// What a unit of its demand costs.
    pub demand: Rational,
    /// What a unit that it holds is worth.
    pub stock: Rational,
}
