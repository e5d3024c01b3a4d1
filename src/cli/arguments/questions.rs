//! The flags of each command that asks a question.

use std::path::PathBuf;

use clap::Args;
use coopnet::share::Rule;
use coopnet::{Aim, Rational};

use super::values::{amount, one_of, whole};
use super::{Input, Limit, Output, Question, Scenarios, ShortageFlags, Solving, Terms};

const AIMS: [(&str, Aim); 3] = [
    ("balanced", Aim::Balanced),
    ("margin", Aim::Margin),
    ("load", Aim::Load),
];

const RULES: [(&str, Rule); 4] = [
    ("prices", Rule::Prices),
    ("nash", Rule::Nash),
    ("shapley", Rule::Shapley),
    ("nucleolus", Rule::Nucleolus),
];

#[derive(Args)]
pub struct CheckFlags {
    /// Also give the largest factor by which all demand can be multiplied
    #[arg(long)]
    pub scale: bool,
    /// Also give the slope of the margin in each number of the model
    #[arg(long, conflicts_with = "csv")]
    pub slopes: bool,
    /// With a table, give one row of CSV for each; an output name that ends in .csv implies it
    #[arg(long, conflicts_with = "json")]
    pub csv: bool,
    #[command(flatten)]
    pub scenarios: Scenarios,
    #[command(flatten)]
    pub question: Question,
}

#[derive(Args)]
pub struct PolicyFlags {
    /// Which policy: even slacks, any that earns the margin (the fastest), or even loads on the producers
    #[arg(long, default_value = "balanced", value_parser = one_of(AIMS))]
    pub aim: Aim,
    /// Another name for --aim balanced
    #[arg(long, conflicts_with = "aim")]
    pub balanced: bool,
    #[command(flatten)]
    pub extras: super::PolicyExtras,
    #[command(flatten)]
    pub question: Question,
}

#[derive(Args)]
pub struct NashFlags {
    /// Give the objective as one rational, under any rule but nash
    #[arg(long)]
    pub exact: bool,
    /// Also give the slope of the log product in each number of the model
    #[arg(long, conflicts_with = "csv")]
    pub slopes: bool,
    /// With a table, give one row of CSV for each; an output name that ends in .csv implies it
    #[arg(long, conflicts_with_all = ["json", "backlog"])]
    pub csv: bool,
    #[command(flatten)]
    pub scenarios: Scenarios,
    #[command(flatten)]
    pub extras: super::PolicyExtras,
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub terms: Terms,
    #[command(flatten)]
    pub limit: Limit,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
pub struct VerifyFlags {
    /// Exit with 4 if any claim was not checked
    #[arg(long)]
    pub strict: bool,
    /// Also write the proof as a certificate in VIPR format, for another checker
    #[arg(long, value_name = "FILE")]
    pub vipr: Option<PathBuf>,
    /// Give the outcome as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub input: Input,
    /// The saved JSON of policy, nash, shortfall --proof, share or design
    #[arg(help_heading = "Arguments")]
    pub result: PathBuf,
    #[command(flatten)]
    pub scenarios: Scenarios,
}

#[derive(Args)]
pub struct RegionFlags {
    /// Draw the gains that two entities can reach, with each rule's deal, in place of demands
    #[arg(long)]
    pub gains: bool,
    /// With --gains: service to spare beyond every demand
    #[arg(long, value_name = "RATE", value_parser = amount, requires = "gains")]
    pub eps1: Option<Rational>,
    /// With --gains: the least gain of every entity
    #[arg(long, value_name = "GAIN", value_parser = amount, requires = "gains")]
    pub eps2: Option<Rational>,
    /// With --gains: the price at which an entity alone may buy outside, where the model gives none
    #[arg(long, value_name = "PRICE", value_parser = amount, requires = "gains")]
    pub shortage_price: Option<Rational>,
    /// The horizontal axis: ENTITY, ENTITY.COMMODITY, or COMMODITY for its total
    #[arg(long, value_name = "AXIS")]
    pub x: String,
    /// The vertical axis
    #[arg(long, value_name = "AXIS")]
    pub y: String,
    /// Write the picture to this SVG file
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Give the vertices as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub solving: Solving,
}

#[derive(Args)]
pub struct ReportFlags {
    /// The HTML file [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The region's horizontal axis [default: the tightest commodity or queue]
    #[arg(long, value_name = "AXIS", requires = "y")]
    pub x: Option<String>,
    /// The region's vertical axis
    #[arg(long, value_name = "AXIS", requires = "x")]
    pub y: Option<String>,
    /// Let every group invest, and split the cost of what is built too
    #[arg(long, conflicts_with = "built")]
    pub build: bool,
    /// Pay the peak price once for each value of this label column, such as the month
    #[arg(long, value_name = "COLUMN")]
    pub peak_by: Option<String>,
    /// Break the bill and the shortfall down by this label column
    #[arg(long, value_name = "COLUMN")]
    pub by: Option<String>,
    /// Lead with the design that leaves least unserved, for an investment of at most this
    #[arg(long, value_name = "MONEY", value_parser = amount, conflicts_with_all = ["build", "built"])]
    pub budget: Option<Rational>,
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub scenarios: Scenarios,
    #[command(flatten)]
    pub solving: Solving,
    #[command(flatten)]
    pub terms: Terms,
}

#[derive(Args)]
pub struct SimulateFlags {
    /// stationary, max-weight, backpressure, nash, algorithm1, algorithm2, algorithm3, or a saved result [default: max-weight, or stationary where that is not defined]
    #[arg(long)]
    pub policy: Option<PathBuf>,
    /// Which stationary policy runs, as for the command policy
    #[arg(long, default_value = "balanced", value_parser = one_of(AIMS))]
    pub aim: Aim,
    /// Let a stationary policy take turns in place of draws, which shortens its queues
    #[arg(long)]
    pub steady: bool,
    /// Slots in each replication [default: 100000, or the rows of recorded arrivals]
    #[arg(long, value_name = "N", value_parser = whole)]
    pub slots: Option<u64>,
    /// Slots for which a plan is held
    #[arg(long, default_value = "1", value_name = "T", value_parser = whole)]
    pub period: u64,
    /// How much cost counts against backlog, for nash and algorithm3
    #[arg(long, default_value = "100", value_parser = amount, allow_negative_numbers = true)]
    pub v: Rational,
    /// poisson, constant, bernoulli, or a CSV table with a row for each slot
    #[arg(long, default_value = "poisson", value_name = "KIND")]
    pub arrivals: PathBuf,
    /// How free supply varies
    #[arg(long, default_value = "constant", value_name = "KIND")]
    #[arg(value_parser = ["constant", "poisson", "bernoulli"])]
    pub supply: String,
    /// The size of a Bernoulli batch of arrivals [default: the least whole number above each rate]
    #[arg(long, value_name = "SIZE", value_parser = amount)]
    pub batch: Option<Rational>,
    /// The same seed gives the same output on any number of threads
    #[arg(long, default_value = "1")]
    pub seed: u64,
    /// Independent runs
    #[arg(long, default_value = "4", value_name = "N")]
    pub replications: usize,
    /// Slots left out of the means [default: a tenth]
    #[arg(long, value_name = "N", value_parser = whole)]
    pub warmup: Option<u64>,
    /// Write a thinned time series as CSV
    #[arg(long, value_name = "FILE")]
    pub trace: Option<PathBuf>,
    /// Draw the backlog and the gains as SVG
    #[arg(long, value_name = "FILE")]
    pub plot: Option<PathBuf>,
    /// A column of recorded arrivals that is a label, though it looks like an entity's
    #[arg(long, value_name = "COLUMN")]
    pub label: Vec<String>,
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub shortage: ShortageFlags,
    #[command(flatten)]
    pub limit: Limit,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
pub struct ShortfallFlags {
    /// Rank new links, and more capacity, by the unserved demand that they save
    #[arg(long, conflicts_with = "csv")]
    pub new_links: bool,
    /// Add the evidence that verify needs; the answer is then JSON
    #[arg(long, conflicts_with = "csv")]
    pub proof: bool,
    /// Give every amount as one rational
    #[arg(long)]
    pub exact: bool,
    /// Give one row of CSV for each scenario; an output name that ends in .csv implies it
    #[arg(long, conflicts_with = "json")]
    pub csv: bool,
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub scenarios: Scenarios,
    #[command(flatten)]
    pub limit: Limit,
    #[command(flatten)]
    pub breakdown: super::shared::Breakdown,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
pub struct ShareFlags {
    /// How to split; under prices and nucleolus no group gains by leaving
    #[arg(long, default_value = "prices", value_parser = one_of(RULES))]
    pub rule: Rule,
    /// Estimate the Shapley value from this many random orders
    #[arg(long, value_name = "N", value_parser = whole)]
    pub samples: Option<u64>,
    /// Let every group invest, and split the cost of what is built too
    #[arg(long, conflicts_with = "built")]
    pub build: bool,
    /// Pay the peak price once for each value of this label column, such as the month
    #[arg(long, value_name = "COLUMN")]
    pub peak_by: Option<String>,

    /// Give every amount as one rational
    #[arg(long)]
    pub exact: bool,
    /// Give the bill as CSV; an output name that ends in .csv implies it
    #[arg(long, conflicts_with = "json")]
    pub csv: bool,
    /// The price at which an entity may buy outside, where the model gives none
    #[arg(long, value_name = "PRICE", value_parser = amount, allow_negative_numbers = true)]
    pub shortage_price: Option<Rational>,
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub scenarios: Scenarios,
    #[command(flatten)]
    pub limit: Limit,
    #[command(flatten)]
    pub breakdown: super::shared::Breakdown,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
pub struct DesignFlags {
    /// Let a weighted total of this much demand go unserved
    #[arg(long, value_name = "AMOUNT", value_parser = amount, allow_negative_numbers = true)]
    pub unserved: Option<Rational>,
    /// Make the unserved demand least, for an investment of at most this
    #[arg(long, value_name = "MONEY", value_parser = amount, allow_negative_numbers = true)]
    pub budget: Option<Rational>,
    /// Add this to every demand above 0; random demand needs some
    #[arg(long, default_value = "0", value_name = "RATE")]
    #[arg(value_parser = amount, allow_negative_numbers = true)]
    pub margin: Rational,
    /// Pay the peak price once for each value of this label column, such as the month
    #[arg(long, value_name = "COLUMN")]
    pub peak_by: Option<String>,

    /// The price at which an entity may buy outside, where the model gives none
    #[arg(long, value_name = "PRICE", value_parser = amount, allow_negative_numbers = true)]
    pub shortage_price: Option<Rational>,
    /// Give the objective as one rational
    #[arg(long)]
    pub exact: bool,
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub scenarios: Scenarios,
    #[command(flatten)]
    pub limit: Limit,
    #[command(flatten)]
    pub stores: super::shared::Stores,
    #[command(flatten)]
    pub output: Output,
}
