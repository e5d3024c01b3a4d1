//! Flags that several commands take.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use coopnet::io::DecimalMark;
use coopnet::{BargainRule, Law, Rational, Solver};

use super::values::{amount, one_of, seconds};

const DECIMAL_MARKS: [(&str, DecimalMark); 2] =
    [("point", DecimalMark::Point), ("comma", DecimalMark::Comma)];
const BARGAIN_RULES: [(&str, BargainRule); 4] = [
    ("nash", BargainRule::Nash),
    ("utilitarian", BargainRule::Utilitarian),
    ("egalitarian", BargainRule::Egalitarian),
    ("kalai-smorodinsky", BargainRule::KalaiSmorodinsky),
];
const SOLVERS: [(&str, Solver); 3] = [
    ("auto", Solver::Auto),
    ("interior", Solver::Interior),
    ("simplex", Solver::Simplex),
];

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// Make every link work both ways
    #[arg(long)]
    pub undirected: bool,
    /// Let every entity pass on what it receives, unless it says that it does not
    #[arg(long)]
    pub relay: bool,
    /// Ignore link terms, relays and surplus prices, as version 1 of the model format did in tables
    #[arg(long)]
    pub plain_links: bool,
    /// Leave the stores out
    #[arg(long)]
    pub no_storage: bool,
    /// Add the amounts of a saved design to the model
    #[arg(long, value_name = "RESULT")]
    pub built: Option<PathBuf>,
    /// Replace the demands: entity order, then commodity order
    #[arg(long, value_name = "A,B,...", value_delimiter = ',')]
    #[arg(value_parser = amount, allow_hyphen_values = true)]
    pub demand: Option<Vec<Rational>>,
    /// Multiply every demand by this, in every row too
    #[arg(long, value_name = "FACTOR", value_parser = amount, allow_negative_numbers = true)]
    pub load: Option<Rational>,
    /// Replace the supplies, in the same order
    #[arg(long, value_name = "A,B,...", value_delimiter = ',')]
    #[arg(value_parser = amount, allow_hyphen_values = true)]
    pub supply_rates: Option<Vec<Rational>>,
    /// Count every pair of entity and commodity in the margin, even with no demand
    #[arg(long)]
    pub all_pairs: bool,
    /// The decimal mark of tables, where they leave it open
    #[arg(long, value_name = "MARK", value_parser = one_of(DECIMAL_MARKS))]
    pub decimal: Option<DecimalMark>,
    /// The encoding of files with no byte-order mark, such as windows-1250
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
    /// The sheet to read, where a workbook stands for a single table
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
}

#[derive(Args)]
pub struct Input {
    /// A YAML or JSON file, a workbook, a folder of CSV tables, or - for standard input
    #[arg(help_heading = "Arguments")]
    pub model: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Output {
    /// Give the result as JSON
    #[arg(long)]
    pub json: bool,
    /// Write the result to a file; a name that ends in .json implies --json
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Solving")]
pub struct Limit {
    /// End the search after this long, and give the bounds proved by then
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,
}

#[derive(Args)]
#[command(next_help_heading = "Solving")]
pub struct Solving {
    /// Give the margin as one rational, with an exactly optimal policy and prices
    #[arg(long)]
    pub exact: bool,
    /// Stop once the proved bounds share their sign and are within this share of the margin
    #[arg(long, value_name = "SHARE")]
    #[arg(value_parser = amount, conflicts_with = "exact", allow_negative_numbers = true)]
    pub tolerance: Option<Rational>,
    /// The method that searches; the proof is the same for all
    #[arg(long, default_value = "auto", value_parser = one_of(SOLVERS))]
    pub solver: Solver,
    #[command(flatten)]
    pub limit: Limit,
}

#[derive(Args)]
pub struct Question {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub solving: Solving,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
#[command(next_help_heading = "Bargaining")]
pub struct ShortageFlags {
    /// The price at which an entity alone may buy outside, where the model gives none
    #[arg(long, value_name = "PRICE", value_parser = amount, allow_negative_numbers = true)]
    pub shortage_price: Option<Rational>,
}

#[derive(Args)]
#[command(next_help_heading = "Bargaining")]
pub struct Terms {
    /// Service to spare beyond every demand; random demand needs it above 0
    #[arg(long, default_value = "0", value_name = "RATE")]
    #[arg(value_parser = amount, allow_negative_numbers = true)]
    pub eps1: Rational,
    /// The least gain of every entity
    #[arg(long, default_value = "0", value_name = "GAIN")]
    #[arg(value_parser = amount, allow_negative_numbers = true)]
    pub eps2: Rational,
    /// What the bargain makes greatest
    #[arg(long, default_value = "nash", value_parser = one_of(BARGAIN_RULES))]
    pub rule: BargainRule,
    /// Allow side payments: least total cost, with the saving split by weight
    #[arg(long)]
    pub transfers: bool,
    #[command(flatten)]
    pub shortage: ShortageFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Scenarios")]
pub struct Scenarios {
    /// A table with a row for each scenario, and columns ENTITY or ENTITY.COMMODITY; ENTITY.supply sets a supply
    #[arg(long, value_name = "TABLE")]
    pub demands: Option<PathBuf>,
    /// A table of supplies, with such columns, row for row
    #[arg(long, value_name = "TABLE")]
    pub supplies: Option<PathBuf>,
    /// A table whose columns are addresses, such as line.capacity or *.shortage_price; may be repeated
    #[arg(long, value_name = "TABLE")]
    pub rows: Vec<PathBuf>,
    /// The sheet of the supplies, if it is not that of --sheet
    #[arg(long, value_name = "NAME", requires = "supplies")]
    pub supplies_sheet: Option<String>,
    /// The column that gives each row's hours or probability, or one number for all rows [default: 1 for each]
    #[arg(long, value_name = "COLUMN")]
    pub row_weight: Option<String>,
    /// The column that says how long each row lasts for the stores, or one number [default: its weight]
    #[arg(long, value_name = "COLUMN")]
    pub row_hours: Option<String>,
    /// The label whose every change begins a new run of the stores: a typical day, a sampled year, a scenario
    #[arg(long, value_name = "COLUMN")]
    pub restart_by: Option<String>,
    /// A column that is a label, though it looks like an entity's; may be repeated
    #[arg(long, value_name = "COLUMN")]
    pub label: Vec<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Breakdown {
    /// Break the answer down by this label column, such as the month
    #[arg(long, value_name = "COLUMN")]
    pub by: Option<String>,
    #[command(flatten)]
    pub stores: Stores,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Stores {
    /// Write each store's charge, discharge and level in each row, as CSV
    #[arg(long, value_name = "FILE")]
    pub schedule: Option<PathBuf>,
    /// Write what each entity makes, trades, stores and lacks in each row, as CSV
    #[arg(long, value_name = "FILE")]
    pub dispatch: Option<PathBuf>,
}

const LAWS: [(&str, Law); 3] = [
    ("poisson", Law::Poisson),
    ("constant", Law::Constant),
    ("bernoulli", Law::Bernoulli),
];

/// What `policy` and `nash` add for whoever runs their policy.
#[derive(Args)]
#[command(next_help_heading = "Running the policy")]
pub struct PolicyExtras {
    /// Also write the policy into a folder, as CSV tables
    #[arg(long, value_name = "FOLDER", value_hint = clap::ValueHint::DirPath)]
    pub tables: Option<PathBuf>,
    /// Add a table of this many turns: whose turn it is in each slot, and for each request
    #[arg(long, value_name = "N", value_parser = super::values::whole, requires = "tables")]
    pub turns: Option<u64>,
    /// Also prove bounds on each queue's mean backlog and wait, and on what any rule can reach
    #[arg(long)]
    pub backlog: bool,
    /// How demand varies [default: poisson]
    #[arg(long, value_name = "KIND", value_parser = one_of(LAWS), requires = "backlog")]
    pub arrivals: Option<Law>,
    /// The size of a Bernoulli batch of arrivals [default: the least whole number above each rate]
    #[arg(long, value_name = "SIZE", value_parser = amount, requires = "backlog")]
    pub batch: Option<Rational>,
    /// How free supply varies [default: constant]
    #[arg(long, value_name = "KIND", value_parser = one_of(LAWS), requires = "backlog")]
    pub supply: Option<Law>,
}
