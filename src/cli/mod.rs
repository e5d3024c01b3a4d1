//! Arguments and exit codes. All the work is done through the library's public API.
//!
//! | module | job |
//! | --- | --- |
//! | `arguments` | The commands and their flags |
//! | `files` | The commands that convert files or print built-in ones |
//! | `progress` | The status line of a terminal, and the time of each phase |
//! | `questions` | The commands that ask a static question |
//! | `scenarios` | The commands that go through tables of scenarios |
//! | `session` | What every command does: read a model, and put results where they were asked for |
//! | `simulate` | The `simulate` command |
//! | `studies` | The commands that add up the rows of a table: `shortfall`, `share` and `design` |
//! | `verify` | The `verify` command |

mod arguments;
mod files;
mod progress;
mod questions;
mod scenarios;
mod session;
mod simulate;
mod studies;
mod verify;

use clap::Parser;
use coopnet::{ErrorKind, Status, Verdict};

use arguments::{Arguments, Command, Output};
use progress::Monitor;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Yes = 0,
    No = 1,
    BadInput = 2,
    Boundary = 3,
    Undecided = 4,
}

impl From<Verdict> for Exit {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Sustainable => Self::Yes,
            Verdict::Unsustainable => Self::No,
            Verdict::Boundary => Self::Boundary,
            Verdict::Undecided => Self::Undecided,
        }
    }
}

impl From<Status> for Exit {
    fn from(status: Status) -> Self {
        match status {
            Status::Agreement | Status::Partial | Status::None => Self::Yes,
            Status::Infeasible => Self::No,
            Status::Undecided => Self::Undecided,
        }
    }
}

/// An error of the library, or a message about the command line.
type CommandResult = Result<Exit, Box<dyn std::error::Error>>;

fn dispatch(arguments: &Arguments, monitor: &Monitor) -> CommandResult {
    // This thread joins the pool, so that `--threads 1` means one thread.
    rayon::ThreadPoolBuilder::new()
        .num_threads(arguments.threads.map_or(0, usize::from))
        .use_current_thread()
        .build_global()?;

    // With --json the user has said what goes in the file.
    let text_file = |output: &Output| output.output.clone().filter(|_| !output.json);
    let prose = match &arguments.command {
        Command::Check(flags) if !flags.scenarios.has_tables()? => {
            text_file(&flags.question.output)
        }
        Command::Policy(flags) => text_file(&flags.question.output),
        Command::Nash(flags) if !flags.scenarios.has_tables()? => text_file(&flags.output),
        Command::Design(flags) => text_file(&flags.output),
        Command::Explain(flags) => text_file(&flags.output),
        Command::Simulate(flags) => text_file(&flags.output),
        Command::Region(flags) => flags.output.clone(),
        Command::Report(flags) => flags.output.clone(),
        _ => None,
    };
    session::refuse_table_name(prose.as_ref())?;

    match &arguments.command {
        Command::Check(flags) => questions::check(flags, monitor),
        Command::Policy(flags) => questions::policy(flags, monitor),
        Command::Nash(flags) => questions::nash(flags, monitor),
        Command::Shortfall(flags) => studies::shortfall(flags, monitor),
        Command::Share(flags) => studies::share(flags, monitor),
        Command::Design(flags) => studies::design(flags, monitor),
        Command::Verify(flags) => verify::run(flags, monitor),
        Command::Explain(flags) => questions::explain(flags, monitor),
        Command::Region(flags) => questions::region(flags, monitor),
        Command::Report(flags) => questions::report(flags, monitor),
        Command::Simulate(flags) => simulate::run(flags, monitor),
        Command::Import(flags) => files::import(flags, monitor),
        Command::Export(flags) => files::export(flags, monitor),
        Command::Example { name, rows } => files::example(name.as_deref(), *rows),
        Command::Schema => files::show(coopnet::io::MODEL_SCHEMA.as_bytes()),
        Command::Completions { shell } => files::completions(*shell),
        Command::Man { command } => files::manual(command.as_deref()),
    }
}

/// Runs a command line, whose first word is the program's name. Returns the exit code.
pub fn run(words: impl IntoIterator<Item = std::ffi::OsString>) -> u8 {
    let arguments = Arguments::parse_from(words);
    let monitor = Monitor::start();
    let outcome = dispatch(&arguments, &monitor);
    monitor.finish(arguments.verbose);

    let exit = outcome.unwrap_or_else(|error| {
        let is_interrupted = error
            .downcast_ref::<coopnet::Error>()
            .is_some_and(|error| error.kind() == ErrorKind::Interrupted);
        monitor.say(&format!(
            "{}: {error}",
            if is_interrupted { "undecided" } else { "error" }
        ));
        if is_interrupted {
            Exit::Undecided
        } else {
            Exit::BadInput
        }
    });
    exit as u8
}
