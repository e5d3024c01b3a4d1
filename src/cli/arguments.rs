//! The commands and their flags.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueHint};
use coopnet::io::{DecimalMark, ExportFormat, GraphFormat};
use coopnet::{Rational, Solver};

/// Sustainability, policies and Nash bargaining for cooperative networks, proved in exact arithmetic
#[derive(Parser)]
#[command(
    name = "coopnet",
    version,
    max_term_width = 100,
    after_help = "Example:
  coopnet example energy > energy.yaml
  coopnet check energy.yaml

Exit codes:
  0 sustainable, or a deal    1 unsustainable, infeasible or refuted
  2 bad input or usage        3 boundary    4 undecided"
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Threads to use [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "Running")]
    pub threads: Option<u16>,
    /// Give the time of each phase on standard error
    #[arg(short, long, global = true, help_heading = "Running")]
    pub verbose: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Is the demand sustainable, and by what margin?
    #[command(
        after_help = "Example:\n  coopnet check model.yaml --demand 4,1.5\n  coopnet check model.yaml --demands year.csv --csv"
    )]
    Check(Check),
    /// The stationary policy that earns the margin
    #[command(
        after_help = "Example:\n  coopnet policy model.yaml --balanced -o result.json --tables policy"
    )]
    Policy(Policy),
    /// What Nash bargaining gives each entity
    #[command(after_help = "Example:\n  coopnet nash model.yaml --shortage-price 300 --transfers")]
    Nash(Nash),
    /// Recheck every claim of a saved result, with no solver
    #[command(
        after_help = "Example:\n  coopnet policy model.yaml -o result.json\n  coopnet verify model.yaml result.json"
    )]
    Verify(Verify),
    /// Who is short, what cooperation bought, and what would help
    #[command(after_help = "Example:\n  coopnet explain model.yaml")]
    Explain(Question),
    /// Draw the sustainability region on two axes
    #[command(
        after_help = "Example:\n  coopnet region model.yaml --x north --y south -o region.svg"
    )]
    Region(Region),
    /// Write the whole answer as one HTML page
    #[command(after_help = "Example:\n  coopnet report model.yaml -o report.html")]
    Report(Report),
    /// Run a policy slot by slot, beside the static answer
    #[command(
        after_help = "Example:\n  coopnet simulate model.yaml --policy nash --slots 1000000 --period 10 --v 1000 --plot run.svg"
    )]
    Simulate(Simulate),
    /// Make a model from GraphML, GML, node-link JSON or an edge list
    #[command(
        after_help = "Example:\n  coopnet import network.graphml --each-demand 1 --each-supply 2 -o model.yaml"
    )]
    Import(Import),
    /// Write the model, its program or its graph for another tool
    #[command(after_help = "Example:\n  coopnet export model.yaml --to mps -o margin.mps")]
    Export(Export),
    /// List the built-in models, or print one
    #[command(after_help = "Example:\n  coopnet example plants > plants.yaml")]
    Example {
        /// The model to print
        name: Option<String>,
    },
    /// Print the JSON Schema of a model, for editors
    #[command(after_help = "Example:\n  coopnet schema > coopnet.schema.json")]
    Schema,
    /// Print completions for a shell
    #[command(after_help = "Example:\n  source <(coopnet completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page, or that of one command
    #[command(after_help = "Example:\n  coopnet man check | man -l -")]
    Man {
        /// The command
        command: Option<String>,
    },
}

/// A parser for one of a few words.
fn one_of<T: Clone + Send + Sync + 'static, const COUNT: usize>(
    choices: [(&'static str, T); COUNT],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.each_ref().map(|choice| choice.0)).try_map(move |word| {
        choices
            .iter()
            .find(|choice| choice.0 == word)
            .map(|choice| choice.1.clone())
            .ok_or("not a choice")
    })
}

fn amount(text: &str) -> Result<Rational, String> {
    let number: Rational = text.trim().parse().map_err(|error| format!("{error}"))?;
    if number.is_negative() {
        Err("it is negative".into())
    } else {
        Ok(number)
    }
}

fn seconds(text: &str) -> Result<Duration, String> {
    Ok(
        Duration::try_from_secs_f64(amount(text.strip_suffix('s').unwrap_or(text))?.to_f64())
            .unwrap_or(Duration::MAX),
    )
}

/// A count, which may be written like `2e6`.
fn whole(text: &str) -> Result<u64, String> {
    amount(text)?
        .to_string()
        .parse()
        .map_err(|_| "it is not a whole number in range".into())
}

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// Make every link work both ways
    #[arg(long)]
    pub undirected: bool,
    /// Replace the demands: entity order, then commodity order
    #[arg(long, value_name = "A,B,...", value_delimiter = ',', value_parser = amount, allow_hyphen_values = true)]
    pub demand: Option<Vec<Rational>>,
    /// Count every pair of entity and commodity as a queue, even with no demand
    #[arg(long)]
    pub all_pairs: bool,
    /// The decimal mark of tables, where they leave it open
    #[arg(long, value_name = "MARK", value_parser = one_of([("point", DecimalMark::Point), ("comma", DecimalMark::Comma)]))]
    pub decimal: Option<DecimalMark>,
    /// The encoding of files with no byte-order mark, such as windows-1250
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
}

#[derive(Args)]
pub struct Input {
    /// A YAML or JSON file, a folder of CSV tables, or - for standard input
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
    /// The method that searches; the proof is the same for all
    #[arg(long, default_value = "auto", value_parser = one_of([("auto", Solver::Auto), ("interior", Solver::Interior), ("simplex", Solver::Simplex)]))]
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
pub struct Check {
    /// Check each row of a table whose columns are named ENTITY or ENTITY.COMMODITY
    #[arg(long, value_name = "TABLE")]
    pub demands: Option<PathBuf>,
    /// With --demands, give one row of CSV for each; an output name that ends in .csv implies it
    #[arg(long, requires = "demands", conflicts_with = "json")]
    pub csv: bool,
    #[command(flatten)]
    pub question: Question,
}

#[derive(Args)]
pub struct Policy {
    /// Spread the slack beyond the margin as evenly as it can be
    #[arg(long)]
    pub balanced: bool,
    /// Also write the policy into a folder, as two CSV tables
    #[arg(long, value_name = "FOLDER", value_hint = ValueHint::DirPath)]
    pub tables: Option<PathBuf>,
    #[command(flatten)]
    pub question: Question,
}

#[derive(Args)]
#[command(next_help_heading = "Bargaining")]
pub struct Shortage {
    /// The price at which an entity alone may buy outside, where the model gives none
    #[arg(long, value_name = "PRICE", value_parser = amount, allow_negative_numbers = true)]
    pub shortage_price: Option<Rational>,
}

#[derive(Args)]
#[command(next_help_heading = "Bargaining")]
pub struct Terms {
    /// Service that every queue must get beyond its demand; a simulator needs it above 0
    #[arg(long, default_value = "0", value_name = "RATE", value_parser = amount, allow_negative_numbers = true)]
    pub eps1: Rational,
    /// The least gain of every entity
    #[arg(long, default_value = "0", value_name = "GAIN", value_parser = amount, allow_negative_numbers = true)]
    pub eps2: Rational,
    /// Allow side payments: least total cost, with the saving split by weight
    #[arg(long)]
    pub transfers: bool,
    #[command(flatten)]
    pub shortage: Shortage,
}

#[derive(Args)]
pub struct Nash {
    /// Also write the policy into a folder, as two CSV tables
    #[arg(long, value_name = "FOLDER", value_hint = ValueHint::DirPath)]
    pub tables: Option<PathBuf>,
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
pub struct Verify {
    /// Give the outcome as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub input: Input,
    /// The saved JSON of policy or nash
    #[arg(help_heading = "Arguments")]
    pub result: PathBuf,
}

#[derive(Args)]
pub struct Region {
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
pub struct Report {
    /// The HTML file [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The region's horizontal axis [default: the tightest commodity or queue]
    #[arg(long, value_name = "AXIS", requires = "y")]
    pub x: Option<String>,
    /// The region's vertical axis
    #[arg(long, value_name = "AXIS", requires = "x")]
    pub y: Option<String>,
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub solving: Solving,
    #[command(flatten)]
    pub terms: Terms,
}

#[derive(Args)]
pub struct Simulate {
    /// stationary, max-weight, nash, algorithm1, algorithm2, algorithm3, or a saved result
    #[arg(long, default_value = "max-weight")]
    pub policy: PathBuf,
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
    #[arg(long, default_value = "constant", value_name = "KIND", value_parser = ["constant", "poisson", "bernoulli"])]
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
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub shortage: Shortage,
    #[command(flatten)]
    pub limit: Limit,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
pub struct Import {
    /// The graph file, or - for standard input
    pub graph: PathBuf,
    /// The model to write: YAML, or JSON if the name ends in .json [default: standard output]
    #[arg(short, long, value_name = "MODEL")]
    pub output: Option<PathBuf>,
    /// The demand of a node with no demand attribute
    #[arg(long, default_value = "0", value_name = "RATE", value_parser = amount, allow_negative_numbers = true)]
    pub each_demand: Rational,
    /// The supply of a node with no supply attribute
    #[arg(long, default_value = "0", value_name = "RATE", value_parser = amount, allow_negative_numbers = true)]
    pub each_supply: Rational,
    /// Take demand and supply from a table like entities.csv
    #[arg(long, value_name = "TABLE")]
    pub entities: Option<PathBuf>,
    /// The graph's format [default: by its name and content]
    #[arg(long, value_parser = one_of([("graphml", GraphFormat::GraphMl), ("gml", GraphFormat::Gml), ("node-link", GraphFormat::NodeLink), ("edges", GraphFormat::EdgeList)]))]
    pub format: Option<GraphFormat>,
    #[command(flatten)]
    pub reading: Reading,
}

/// One file, or a folder of tables.
#[derive(Clone, Copy)]
pub enum Target {
    File(ExportFormat),
    Tables,
}

#[derive(Args)]
pub struct Export {
    /// The format
    #[arg(long, value_name = "FORMAT", value_parser = one_of([
        ("yaml", Target::File(ExportFormat::Yaml)), ("json", Target::File(ExportFormat::Json)), ("csv", Target::Tables),
        ("lp", Target::File(ExportFormat::Lp)), ("mps", Target::File(ExportFormat::Mps)),
        ("dimacs", Target::File(ExportFormat::Dimacs)), ("dot", Target::File(ExportFormat::Dot)),
    ]))]
    pub to: Target,
    /// The file, or for csv the folder [default: standard output]
    #[arg(short, long, value_name = "PATH", required_if_eq("to", "csv"))]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub limit: Limit,
}
