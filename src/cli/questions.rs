//! The commands that ask a static question.

use coopnet::explain::Axis;
use coopnet::{io, report};

use super::arguments::PolicyExtras;
use super::arguments::{CheckFlags, NashFlags, PolicyFlags, Question, RegionFlags, ReportFlags};
use super::progress::Monitor;
use super::session::{Session, has_extension};
use super::{CommandResult, Exit};
use coopnet::{Model, Policy, Randomness};

pub fn check(flags: &CheckFlags, monitor: &Monitor) -> CommandResult {
    if flags.scenarios.has_tables()? {
        return super::scenarios::check(flags, monitor);
    }
    if flags.csv {
        return Err(CSV_NEEDS_ROWS.into());
    }

    let Question {
        input,
        solving,
        output,
    } = &flags.question;
    let (session, model) = Session::open(monitor, input, &output.output)?;
    let mut options = session.solve_options(solving);
    options.scale = flags.scale;
    options.slopes = flags.slopes;
    let mut answer = coopnet::check(&model, &options)?;
    if !output.is_json() {
        answer.confirm_slopes(&model, &options)?;
    }
    session.answer(
        output,
        |out| io::write_check(out, &model, &answer),
        || report::describe_check(&model, &answer),
    )?;
    Ok(answer.verdict.into())
}

const CSV_NEEDS_ROWS: &str =
    "--csv gives a row for each scenario; add --demands, --supplies or --rows";

impl PolicyExtras {
    pub fn randomness(&self) -> Option<Randomness> {
        let mut randomness = Randomness::default();
        randomness.arrivals = self.arrivals.unwrap_or(randomness.arrivals);
        randomness.batch = self.batch.clone();
        randomness.supply = self.supply.unwrap_or(randomness.supply);
        self.backlog.then_some(randomness)
    }

    fn check_folder(&self) -> coopnet::Result<()> {
        self.tables
            .iter()
            .try_for_each(|folder| io::OutputFiles::check_writable(folder, true))
    }

    fn write_tables(
        &self,
        session: &mut Session<'_>,
        model: &Model,
        policy: Option<&Policy>,
    ) -> coopnet::Result<()> {
        let Some(folder) = &self.tables else {
            return Ok(());
        };
        let Some(policy) = policy else {
            session.notes(["there is no policy, so no tables were written, and any in that folder are of an earlier run"]);
            return Ok(());
        };
        if let Some(count) = self.turns {
            io::write_policy_turns(&mut session.files, folder, model, policy, count)?;
        }
        io::write_policy_tables(&mut session.files, folder, model, policy)
    }
}

pub fn policy(flags: &PolicyFlags, monitor: &Monitor) -> CommandResult {
    let Question {
        input,
        solving,
        output,
    } = &flags.question;
    let (mut session, model) = Session::open(monitor, input, &output.output)?;
    let mut options = session.solve_options(solving);
    options.aim = flags.aim;
    options.backlog = flags.extras.randomness();
    flags.extras.check_folder()?;
    let solution = coopnet::policy(&model, &options)?;
    flags
        .extras
        .write_tables(&mut session, &model, Some(&solution.policy))?;

    session.answer(
        output,
        |out| io::write_solution(out, &model, &solution),
        || report::describe_solution(&model, &solution),
    )?;
    Ok(solution.check.verdict.into())
}

impl NashFlags {
    pub fn options(&self, session: &Session<'_>) -> coopnet::NashOptions {
        let mut options = session.nash_options(&self.terms, &self.limit);
        options.backlog = self.extras.randomness();
        options.exact = self.exact;
        options.slopes = self.slopes;
        options
    }
}

pub fn nash(flags: &NashFlags, monitor: &Monitor) -> CommandResult {
    if flags.scenarios.has_tables()? {
        return super::scenarios::nash(flags, monitor);
    }
    if flags.csv {
        return Err(CSV_NEEDS_ROWS.into());
    }

    let (mut session, model) = Session::open(monitor, &flags.input, &flags.output.output)?;
    flags.extras.check_folder()?;
    let options = flags.options(&session);
    let mut bargain =
        coopnet::nash(&model, &options).map_err(|error| error.in_file(&flags.input.model))?;
    flags.extras.write_tables(
        &mut session,
        &model,
        bargain.deal.as_ref().map(|deal| &deal.policy),
    )?;

    if flags.output.is_json() {
        session.finish(flags.output.output.as_ref(), |out| {
            io::write_bargain(out, &model, &bargain)
        })?;
        return Ok(bargain.status.into());
    }

    bargain.confirm_slopes(&model, &options.control)?;
    let least = bargain.least_total_cost(&model, &options.control)?;
    let leavers = coopnet::share::leavers_of_bargain(&model, &bargain, &options.control)?;
    let warning = leavers.map(|(members, saving)| report::describe_leavers(&members, &saving));
    let text =
        report::describe_bargain(&model, &bargain, least.as_ref()) + &warning.unwrap_or_default();
    session.finish(flags.output.output.as_ref(), |out| {
        Ok(out.write_all(text.as_bytes())?)
    })?;
    Ok(bargain.status.into())
}

pub fn explain(flags: &Question, monitor: &Monitor) -> CommandResult {
    let (session, model) = Session::open(monitor, &flags.input, &flags.output.output)?;
    let found = coopnet::explain::explain(&model, &session.solve_options(&flags.solving))?;
    session.answer(
        &flags.output,
        |out| io::write_explanation(out, &model, &found),
        || report::describe_explanation(&model, &found),
    )?;
    Ok(found.check.verdict.into())
}

pub fn region(flags: &RegionFlags, monitor: &Monitor) -> CommandResult {
    let (mut session, model) = Session::open(monitor, &flags.input, &flags.output)?;
    let options = session.solve_options(&flags.solving);
    let mut json = Vec::new();
    let (picture, text, is_complete) = if flags.gains {
        let mut terms = coopnet::NashOptions::default();
        terms.eps1 = flags.eps1.clone().unwrap_or_default();
        terms.eps2 = flags.eps2.clone().unwrap_or_default();
        terms.shortage_price = flags.shortage_price.clone();
        (terms.exact, terms.control) = (options.exact, options.control);
        let region = coopnet::explain::gain_region(&model, &flags.x, &flags.y, &terms)?;
        io::write_gain_region(&mut json, &model, &region)?;
        (
            report::draw_gain_region(&model, &region),
            report::describe_gain_region(&model, &region),
            region.complete,
        )
    } else {
        let (x, y) = (
            Axis::named(&model, &flags.x)?,
            Axis::named(&model, &flags.y)?,
        );
        let region = coopnet::explain::region(&model, x, y, &options)?;
        io::write_region(&mut json, &model, &region)?;
        (
            report::draw_region(&model, &region),
            report::describe_region(&model, &region),
            region.complete,
        )
    };

    let draw = |out: &mut dyn std::io::Write| Ok(out.write_all(picture.as_bytes())?);
    match &flags.output {
        Some(path) if path.as_os_str() == "-" => session.finish(None, draw)?,
        Some(path) if has_extension(Some(path), "json") => {
            session.finish(Some(path), |out| Ok(out.write_all(&json)?))?
        }
        picture => {
            picture
                .iter()
                .try_for_each(|path| session.files.write(path, draw))?;
            session.finish(None, |out| {
                Ok(out.write_all(if flags.json { &json } else { text.as_bytes() })?)
            })?;
        }
    }

    Ok(if is_complete {
        Exit::Yes
    } else {
        Exit::Undecided
    })
}

pub fn report(flags: &ReportFlags, monitor: &Monitor) -> CommandResult {
    let (session, model, rows) =
        super::scenarios::open(monitor, &flags.input, &flags.scenarios, &[&flags.output])?;
    let axes = match (&flags.x, &flags.y) {
        (Some(x), Some(y)) => Some([Axis::named(&model, x)?, Axis::named(&model, y)?]),
        _ => None,
    };
    let terms = session.nash_options(&flags.terms, &flags.solving.limit);
    let options = session.solve_options(&flags.solving);
    let labels = rows.label_names();
    let mut plan = report::Planning::default();
    plan.build = flags.build;
    plan.budget = flags.budget.clone();
    plan.by = rows.label("--by", flags.by.as_deref())?;
    plan.peak_by = rows.label("--peak-by", flags.peak_by.as_deref())?;
    let table = rows
        .has_table()
        .then(|| rows.collect::<coopnet::Result<Vec<_>>>())
        .transpose()?;
    let report = report::Report::planned(
        &model,
        table.as_deref().map(|rows| (rows, &labels[..])),
        axes,
        &options,
        &terms,
        &plan,
    )?;
    let title = flags
        .input
        .model
        .file_name()
        .filter(|name| *name != "-")
        .map_or("model".into(), |name| name.to_string_lossy());
    session.finish(flags.output.as_ref(), |out| {
        Ok(out.write_all(report.html(&model, &title).as_bytes())?)
    })?;
    let Some(sentence) = report.cut_short() else {
        return Ok(Exit::Yes);
    };
    monitor.say(&format!("undecided: {sentence}"));
    Ok(Exit::Undecided)
}
