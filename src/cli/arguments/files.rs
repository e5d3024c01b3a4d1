//! The flags of `import` and `export`.

use std::path::PathBuf;

use clap::Args;
use coopnet::Rational;
use coopnet::io::ProgramOf;
use coopnet::io::{ExportFormat, GraphFormat};

use super::values::{amount, one_of, two_names};
use super::{Input, Limit, Reading};

#[derive(Args)]
pub struct ImportFlags {
    /// The graph file, or - for standard input
    pub graph: PathBuf,
    /// The model to write: YAML, or JSON if the name ends in .json [default: standard output]
    #[arg(short, long, value_name = "MODEL")]
    pub output: Option<PathBuf>,
    /// The demand of a node with no demand attribute
    #[arg(long, default_value = "0", value_name = "RATE")]
    #[arg(value_parser = amount, allow_negative_numbers = true)]
    pub each_demand: Rational,
    /// The supply of a node with no supply attribute
    #[arg(long, default_value = "0", value_name = "RATE")]
    #[arg(value_parser = amount, allow_negative_numbers = true)]
    pub each_supply: Rational,
    /// Take demand and supply from a table like entities.csv
    #[arg(long, value_name = "TABLE")]
    pub entities: Option<PathBuf>,
    /// The graph's format [default: by its content, then its name]
    #[arg(long, value_parser = one_of(GraphFormat::NAMED))]
    pub format: Option<GraphFormat>,
    /// The first row of the edge list names its columns
    #[arg(long, conflicts_with = "no_header")]
    pub header: bool,
    /// The first row of the edge list is a link
    #[arg(long)]
    pub no_header: bool,
    /// The columns of the edge list that hold the two ends: names, or numbers from 1
    #[arg(long, value_name = "FROM,TO", value_parser = two_names)]
    pub columns: Option<[String; 2]>,
    /// The edge attribute that is a link's capacity
    #[arg(long, value_name = "ATTRIBUTE")]
    pub capacity_from: Option<String>,
    /// The edge attribute that is a link's efficiency
    #[arg(long, value_name = "ATTRIBUTE")]
    pub efficiency_from: Option<String>,
    /// The edge attribute that is a link's cost
    #[arg(long, value_name = "ATTRIBUTE")]
    pub cost_from: Option<String>,
    /// The capacity of a link that has none
    #[arg(long, value_name = "RATE", value_parser = amount, allow_negative_numbers = true)]
    pub each_capacity: Option<Rational>,
    /// A table from,to,rate, or a square matrix; each source becomes a commodity, and everyone relays
    #[arg(long, value_name = "TABLE")]
    pub traffic: Option<PathBuf>,
    /// The same from this attribute of a node-link graph, such as demands
    #[arg(long, value_name = "ATTRIBUTE")]
    pub traffic_from: Option<String>,
    #[command(flatten)]
    pub reading: Reading,
}

/// One file, or a folder of tables.
#[derive(Clone, Copy)]
pub enum ExportTarget {
    File(ExportFormat),
    Tables,
}

const TARGETS: [(&str, ExportTarget); 7] = [
    ("yaml", ExportTarget::File(ExportFormat::Yaml)),
    ("json", ExportTarget::File(ExportFormat::Json)),
    ("csv", ExportTarget::Tables),
    ("lp", ExportTarget::File(ExportFormat::Lp)),
    ("mps", ExportTarget::File(ExportFormat::Mps)),
    ("dimacs", ExportTarget::File(ExportFormat::Dimacs)),
    ("dot", ExportTarget::File(ExportFormat::Dot)),
];

#[derive(Args)]
pub struct ExportFlags {
    /// The format
    #[arg(long, value_name = "FORMAT", value_parser = one_of(TARGETS))]
    pub to: ExportTarget,
    /// The file, or for csv the folder [default: standard output]
    #[arg(short, long, value_name = "PATH", required_if_eq("to", "csv"))]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub program: ProgramFlags,
    #[command(flatten)]
    pub scenarios: super::Scenarios,
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub limit: Limit,
}

const QUESTIONS: [(&str, ProgramOf); 5] = [
    ("margin", ProgramOf::Margin),
    ("scale", ProgramOf::Scale),
    ("shortfall", ProgramOf::Shortfall),
    ("cost", ProgramOf::Cost),
    ("design", ProgramOf::Design),
];

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "The program, for lp and mps")]
pub struct ProgramFlags {
    /// Whose program is written; cost is the total of share [default: margin]
    #[arg(long, value_parser = one_of(QUESTIONS))]
    pub question: Option<ProgramOf>,
    /// As for share and design
    #[arg(long, value_name = "PRICE", value_parser = amount)]
    pub shortage_price: Option<Rational>,
    /// As for share and design
    #[arg(long, value_name = "COLUMN")]
    pub peak_by: Option<String>,
    /// As for share
    #[arg(long)]
    pub build: bool,
    /// As for design
    #[arg(long, value_name = "AMOUNT", value_parser = amount)]
    pub unserved: Option<Rational>,
    /// As for design
    #[arg(long, value_name = "MONEY", value_parser = amount)]
    pub budget: Option<Rational>,
    /// As for design
    #[arg(long, value_name = "RATE", value_parser = amount)]
    pub margin: Option<Rational>,
}
