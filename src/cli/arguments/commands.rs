//! The list of commands.

use clap::{Parser, Subcommand};

use super::{
    CheckFlags, ExportFlags, ImportFlags, NashFlags, PolicyFlags, Question, RegionFlags,
    ReportFlags, ShareFlags, ShortfallFlags, SimulateFlags, VerifyFlags,
};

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
  0 sustainable, or a deal    1 unsustainable, short, infeasible or refuted
  2 bad input or usage        3 boundary    4 undecided"
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Threads to use [default: all cores]
    #[arg(long, global = true, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "Running")]
    pub threads: Option<u16>,
    /// Give the time of each phase on standard error
    #[arg(short, long, global = true, help_heading = "Running")]
    pub verbose: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Is the demand sustainable, and by what margin?
    #[command(
        after_help = "Example:\n  coopnet check model.yaml --demand 4,1.5\n  coopnet check \
                      model.yaml --demands year.csv --csv"
    )]
    Check(CheckFlags),
    /// The stationary policy that earns the margin
    #[command(
        after_help = "Example:\n  coopnet policy model.yaml --aim load -o result.json --tables \
                      policy"
    )]
    Policy(PolicyFlags),
    /// What Nash bargaining gives each entity
    #[command(after_help = "Example:\n  coopnet nash model.yaml --shortage-price 300 --transfers")]
    Nash(NashFlags),
    /// How often, and how much, demand goes unserved
    #[command(
        after_help = "Example:\n  coopnet shortfall model.yaml --demands load.csv --supplies \
                      wind.csv --new-links"
    )]
    Shortfall(ShortfallFlags),
    /// Split the least total cost so that no group would leave
    #[command(
        after_help = "Example:\n  coopnet share model.yaml --demands load.csv --supplies sun.csv \
                      --rule nucleolus"
    )]
    Share(ShareFlags),
    /// What to build or whom to hire, for the least money
    #[command(
        after_help = "Example:\n  coopnet design model.yaml --demands year.csv -o design.json\n  \
                      coopnet shortfall model.yaml --demands year.csv --built design.json"
    )]
    Design(super::questions::DesignFlags),
    /// Recheck every claim of a saved result, with no solver
    #[command(
        after_help = "Example:\n  coopnet policy model.yaml -o result.json\n  coopnet verify \
                      model.yaml result.json"
    )]
    Verify(VerifyFlags),
    /// Who is short, what cooperation bought, and what would help
    #[command(after_help = "Example:\n  coopnet explain model.yaml")]
    Explain(Question),
    /// Draw the sustainability region on two axes
    #[command(
        after_help = "Example:\n  coopnet region model.yaml --x north --y south -o region.svg"
    )]
    Region(RegionFlags),
    /// Write the whole answer as one HTML page
    #[command(after_help = "Example:\n  coopnet report model.yaml -o report.html")]
    Report(ReportFlags),
    /// Run a policy slot by slot, beside the static answer
    #[command(
        after_help = "Example:\n  coopnet simulate model.yaml --policy nash --slots 1000000 \
                      --period 10 --v 1000 --plot run.svg"
    )]
    Simulate(SimulateFlags),
    /// Make a model from a graph file or an edge list
    #[command(
        after_help = "Example:\n  coopnet import network.graphml --each-demand 1 --each-supply 2 \
                      -o model.yaml"
    )]
    Import(ImportFlags),
    /// Write the model, its program or its graph for another tool
    #[command(after_help = "Example:\n  coopnet export model.yaml --to mps -o margin.mps")]
    Export(ExportFlags),
    /// List the built-in models, or print one
    #[command(after_help = "Example:\n  coopnet example plants > plants.yaml")]
    Example {
        /// The model to print
        name: Option<String>,
        /// Print the table of rows that goes with it
        #[arg(long, requires = "name")]
        rows: bool,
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
