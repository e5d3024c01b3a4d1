//! The `simulate` command.

use std::io::Write;

use coopnet::io::{self, DemandTable};
use coopnet::simulate::{Process, Recording, Rule, SimulateOptions, simulate};
use coopnet::{Model, Rational, report};

use super::arguments::SimulateFlags;
use super::progress::Monitor;
use super::session::Session;
use super::{CommandResult, Exit};

type WriteOutput<'a> = &'a dyn Fn(&mut dyn Write) -> coopnet::Result<()>;
type Parsed<T> = Result<T, Box<dyn std::error::Error>>;

/// A saved policy brings its own terms, and a design what it builds.
fn rule(
    flags: &SimulateFlags,
    model: &mut Model,
    options: &mut SimulateOptions,
    session: &Session<'_>,
) -> Parsed<Rule> {
    let Some(policy) = &flags.policy else {
        if flags.steady {
            return Ok(Rule::Stationary);
        }
        let rule = Rule::default_for(model);
        session.notes((rule == Rule::Stationary).then_some(
            "max-weight is not defined for this model, so the stationary policy runs; --policy \
             backpressure is a rule that knows no rates, and whose waits are packet delays",
        ));
        return Ok(rule);
    };

    if let Some(rule) = Rule::named(&policy.to_string_lossy()) {
        session.notes(match rule {
            Rule::Algorithm2 => Some(
                "algorithm2, as printed, counts only each consumer's longest queue and can be \
                 unstable inside the region; max-weight corrects it",
            ),
            Rule::Algorithm3 => Some(
                "algorithm3, as printed, weighs the sum of the gains, not their product, so it \
                 does not approach H*; nash corrects it",
            ),
            _ => None,
        });
        return Ok(rule);
    }

    if !policy.exists() && policy.as_os_str() != "-" {
        return Err(format!(
            "--policy {:?} is no rule and no file; use a saved result or one of {}",
            policy,
            Rule::names().collect::<Vec<_>>().join(", ")
        )
        .into());
    }

    let saved = io::read_result(policy)?;
    session.notes(saved.options().filter(|options| !is_only_terms(options)).map(|options| {
        format!(
            "the policy was made with {options}; this run takes only its terms of bargaining, and makes no payments"
        )
    }));
    *model = saved
        .as_built(model)
        .map_err(|error| error.in_file(policy))?;
    options.use_terms_of(&saved);
    Ok(Rule::Given(
        saved.policy(model).map_err(|error| error.in_file(policy))?,
    ))
}

fn process(name: &str, batch: Option<&Rational>) -> Option<Process> {
    match name {
        "poisson" => Some(Process::Poisson),
        "constant" => Some(Process::Constant),
        "bernoulli" => Some(Process::Bernoulli(batch.map(Rational::to_f64))),
        _ => None,
    }
}

fn arrivals(flags: &SimulateFlags, model: &Model, session: &Session<'_>) -> Parsed<Process> {
    let path = &flags.arrivals;
    if flags.batch.is_some() && path.as_os_str() != "bernoulli" {
        return Err("--batch is the size of Bernoulli arrivals; add --arrivals bernoulli".into());
    }
    if let Some(process) = process(&path.to_string_lossy(), flags.batch.as_ref()) {
        return Ok(process);
    }
    if !path.exists() && path.as_os_str() != "-" {
        return Err(format!(
            "--arrivals {path:?} is no kind and no file; use poisson, constant, bernoulli or a \
             CSV table"
        )
        .into());
    }

    let mut options = flags.input.reading.options();
    options.labels = flags.label.clone();
    let mut table = DemandTable::open(path, model, &options)?;
    let recording = Recording::new(model, &mut table).map_err(|error| error.in_file(path))?;
    session.notes(table.take_notes());
    let is_short = flags.slots.is_some_and(|slots| slots > recording.slots());
    session
        .notes(is_short.then(|| format!("the {} recorded slots are repeated", recording.slots())));
    Ok(Process::Recorded(recording))
}

pub fn run(flags: &SimulateFlags, monitor: &Monitor) -> CommandResult {
    let inputs = [
        Some(&flags.input.model),
        flags.policy.as_ref(),
        Some(&flags.arrivals),
    ];
    let mut session = Session::new(
        monitor,
        &inputs,
        &[&flags.output.output, &flags.trace, &flags.plot],
    )?;
    let mut model = session.read(&flags.input)?;
    session.notes(model.storage_notes(false));

    let mut options = SimulateOptions::default();
    options.shortage_price = flags.shortage.shortage_price.clone();
    let rule = rule(flags, &mut model, &mut options, &session)?;
    options.arrivals = arrivals(flags, &model, &session)?;
    options.supply = process(&flags.supply, None).unwrap_or(options.supply);
    options.slots =
        flags
            .slots
            .unwrap_or(if let Process::Recorded(recording) = &options.arrivals {
                recording.slots()
            } else {
                options.slots
            });

    options.period = flags.period;
    options.v = flags.v.to_f64();
    options.seed = flags.seed;
    options.aim = flags.aim;
    options.replications = flags.replications;
    options.warmup = flags.warmup;
    options.steady = flags.steady;
    options.control = monitor.control(flags.limit.time_limit);
    let run = simulate(&model, &rule, &options)?;

    let trace = |out: &mut dyn Write| io::write_series(out, &model, &run);
    let plot =
        |out: &mut dyn Write| Ok(out.write_all(report::draw_simulation(&model, &run).as_bytes())?);
    let answer = |out: &mut dyn Write| match flags.output.is_json() {
        true => io::write_simulation(out, &model, &run),
        false => Ok(out.write_all(report::describe_simulation(&model, &run).as_bytes())?),
    };

    // A trace or a plot on standard output takes the place of the answer there.
    let mut printed = flags
        .output
        .output
        .is_none()
        .then_some(&answer as WriteOutput<'_>);

    for (path, write) in [
        (&flags.trace, &trace as WriteOutput<'_>),
        (&flags.plot, &plot),
        (&flags.output.output, &answer),
    ] {
        match path {
            Some(path) if path.as_os_str() == "-" => printed = Some(write),
            Some(path) => session.files.write(path, write)?,
            None => {}
        }
    }
    session.finish(None, |out| printed.map_or(Ok(()), |write| write(out)))?;
    Ok(Exit::Yes)
}

/// Whether a result's options are all of those that a run takes over.
fn is_only_terms(options: &str) -> bool {
    let options: serde_json::Map<_, _> = serde_json::from_str(options).unwrap_or_default();
    options
        .keys()
        .all(|name| ["eps1", "eps2"].contains(&name.as_str()))
}
