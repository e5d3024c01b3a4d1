//! The commands that convert files or print built-in ones.

use clap::CommandFactory;
use coopnet::SolveOptions;
use coopnet::io::{self, ExportFormat, ImportOptions};

use super::arguments::{Arguments, ExportFlags, ExportTarget, ImportFlags};
use super::progress::Monitor;
use super::session::{Session, has_extension, print};
use super::{CommandResult, Exit};

pub fn import(flags: &ImportFlags, monitor: &Monitor) -> CommandResult {
    let session = Session::new(
        monitor,
        &[
            Some(&flags.graph),
            flags.entities.as_ref(),
            flags.traffic.as_ref(),
        ],
        &[&flags.output],
    )?;

    let mut options = ImportOptions::default();
    options.each_demand = flags.each_demand.clone();
    options.each_supply = flags.each_supply.clone();
    options.format = flags.format;
    options.entities = flags.entities.clone();
    options.undirected = flags.reading.undirected;
    options.header = (flags.header || flags.no_header).then_some(flags.header);
    options.columns = flags.columns.clone();
    options.capacity_from = flags.capacity_from.clone();
    options.efficiency_from = flags.efficiency_from.clone();
    options.cost_from = flags.cost_from.clone();
    options.each_capacity = flags.each_capacity.clone();
    options.traffic = flags.traffic.clone();
    options.traffic_from = flags.traffic_from.clone();
    options.read = flags.reading.options();

    let model = session.vary(io::import_graph(&flags.graph, &options)?, &flags.reading)?;
    let format = if has_extension(flags.output.as_ref(), "json") {
        ExportFormat::Json
    } else {
        ExportFormat::Yaml
    };
    session.finish(flags.output.as_ref(), |out| {
        io::export(out, &model, format, &SolveOptions::default()).map(drop)
    })?;
    Ok(Exit::Yes)
}

pub fn export(flags: &ExportFlags, monitor: &Monitor) -> CommandResult {
    if flags.program != Default::default() || flags.scenarios.has_tables()? {
        return export_program(flags, monitor);
    }

    let (mut session, model) = Session::open_whole(
        monitor,
        &flags.input,
        if matches!(flags.to, ExportTarget::Tables) {
            &None
        } else {
            &flags.output
        },
    )?;
    let mut options = SolveOptions::default();
    let mut notes = Vec::new();
    options.control = monitor.control(flags.limit.time_limit);
    match flags.to {
        ExportTarget::File(format) => session.finish(flags.output.as_ref(), |out| {
            io::export(out, &model, format, &options).map(|found| notes = found)
        })?,
        ExportTarget::Tables => {
            flags.output.iter().try_for_each(|folder| {
                session.files.check(folder)?;
                io::write_tables(&mut session.files, folder, &model)
            })?;
            session.finish(None, |_| Ok(()))?;
        }
    }

    for note in &notes {
        monitor.say(&format!("note: {note}"));
    }
    Ok(Exit::Yes)
}

pub fn show(bytes: &[u8]) -> CommandResult {
    print(|out| Ok(out.write_all(bytes)?))?;
    Ok(Exit::Yes)
}

pub fn example(name: Option<&str>, rows: bool) -> CommandResult {
    let list = || {
        coopnet::examples()
            .iter()
            .map(|example| format!("{:18} {}\n", example.name, example.summary()))
            .collect::<String>()
    };
    match name {
        Some(name) if rows => show(coopnet::example(name)?.table()?.as_bytes()),
        Some(name) => show(coopnet::example(name)?.text.as_bytes()),
        None => show(list().as_bytes()),
    }
}

pub fn completions(shell: clap_complete::Shell) -> CommandResult {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "coopnet", &mut script);
    show(&script)
}

pub fn manual(name: Option<&str>) -> CommandResult {
    let mut root = Arguments::command();
    let mut page = Vec::new();
    root.build();
    let command = match name {
        Some(name) => root
            .find_subcommand(name)
            .ok_or_else(|| format!("there is no command {name:?}; coopnet --help lists them"))?,
        None => &root,
    };
    clap_mangen::Man::new(command.clone()).render(&mut page)?;
    show(&page)
}

fn export_program(flags: &ExportFlags, monitor: &Monitor) -> CommandResult {
    let ExportTarget::File(format @ (ExportFormat::Lp | ExportFormat::Mps)) = flags.to else {
        return Err("only lp and mps hold a question's program; leave out --question, its terms and its tables".into());
    };
    let (session, model, rows) =
        super::scenarios::open(monitor, &flags.input, &flags.scenarios, &[&flags.output])?;
    let (given, mut options) = (&flags.program, io::ProgramOptions::default());
    options.question = given.question.unwrap_or_default();
    options.shortage_price = given.shortage_price.clone();
    options.peak_by = rows.label("--peak-by", given.peak_by.as_deref())?;
    options.build = given.build;
    options.unserved = given.unserved.clone();
    options.budget = given.budget.clone();
    options.margin = given.margin.clone().unwrap_or_default();

    let table = rows.has_table().then(|| rows.collect()).transpose()?;
    let mut notes = Vec::new();
    session.finish(flags.output.as_ref(), |out| {
        io::export_program(out, &model, table, format, &options).map(|found| notes = found)
    })?;
    notes
        .iter()
        .for_each(|note| monitor.say(&format!("note: {note}")));
    Ok(Exit::Yes)
}
