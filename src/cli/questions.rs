//! The commands that ask a static question.

use std::path::PathBuf;

use coopnet::explain::Axis;
use coopnet::io::{self, DemandTable, RowTable};
use coopnet::{Verdict, report};

use super::arguments::{Check, Nash, Policy, Question, Region, Report, Verify};
use super::progress::Monitor;
use super::session::{Session, has_extension};
use super::{Exit, Outcome};

pub fn check(flags: &Check, monitor: &Monitor) -> Outcome {
    if let Some(table) = &flags.demands {
        return check_rows(flags, table, monitor);
    }
    let Question {
        input,
        solving,
        output,
    } = &flags.question;
    let (session, model) = Session::open(monitor, input, &output.output)?;
    let answer = coopnet::check(&model, &session.solve_options(solving))?;
    session.answer(
        output,
        |out| io::write_check(out, &model, &answer),
        || report::describe_check(&model, &answer),
    )?;
    Ok(answer.verdict.into())
}

fn check_rows(flags: &Check, path: &PathBuf, monitor: &Monitor) -> Outcome {
    let Question {
        input,
        solving,
        output,
    } = &flags.question;
    let session = Session::new(
        monitor,
        &[Some(&input.model), Some(path)],
        &[&output.output],
    )?;
    let model = session.read(input)?;
    let mut table = DemandTable::open(path, &model, &input.reading.options())?;
    session.notes(table.take_notes());
    let options = session.solve_options(solving);
    let labels = table.label_names();
    let as_csv = flags.csv || !output.json && has_extension(output.output.as_ref(), "csv");
    let as_json = !as_csv && (output.is_json() || has_extension(output.output.as_ref(), "jsonl"));
    // If the reader leaves early, the rows that were not checked leave the answer open.
    let mut verdict = Verdict::Undecided;
    if as_csv || as_json {
        session.finish(output.output.as_ref(), |out| {
            let summary = if as_csv {
                let mut rows = RowTable::new(out, &labels)?;
                let summary =
                    coopnet::check_demands(&model, &mut table, &options, |row, model, answer| {
                        rows.write(row, model, answer)
                    })?;
                rows.finish().map(|()| summary)?
            } else {
                coopnet::check_demands(&model, &mut table, &options, |row, model, answer| {
                    io::write_row(&mut *out, &labels, row, model, answer)
                })?
            };
            verdict = summary.verdict();
            Ok(())
        })?;
    } else {
        let summary = coopnet::check_demands(&model, &mut table, &options, |_, _, _| Ok(()))?;
        verdict = summary.verdict();
        session.finish(output.output.as_ref(), |out| {
            Ok(out.write_all(report::describe_batch(&model, &labels, &summary).as_bytes())?)
        })?;
    }
    table
        .take_notes()
        .iter()
        .for_each(|note| monitor.say(&format!("note: {note}")));
    Ok(verdict.into())
}

pub fn policy(flags: &Policy, monitor: &Monitor) -> Outcome {
    let Question {
        input,
        solving,
        output,
    } = &flags.question;
    let (mut session, model) = Session::open(monitor, input, &output.output)?;
    let solve = if flags.balanced {
        coopnet::balanced_policy
    } else {
        coopnet::policy
    };
    let solution = solve(&model, &session.solve_options(solving))?;
    if let Some(folder) = &flags.tables {
        io::write_policy_tables(&mut session.files, folder, &model, &solution.policy)?;
    }
    session.answer(
        output,
        |out| io::write_solution(out, &model, &solution),
        || report::describe_solution(&model, &solution),
    )?;
    Ok(solution.check.verdict.into())
}

pub fn nash(flags: &Nash, monitor: &Monitor) -> Outcome {
    let (mut session, model) = Session::open(monitor, &flags.input, &flags.output.output)?;
    let options = session.nash_options(&flags.terms, &flags.limit);
    let bargain =
        coopnet::nash(&model, &options).map_err(|error| error.in_file(&flags.input.model))?;
    match (&flags.tables, &bargain.deal) {
        (Some(folder), Some(deal)) => {
            io::write_policy_tables(&mut session.files, folder, &model, &deal.policy)?
        }
        (Some(_), None) => session.notes(["there is no policy, so no tables were written"]),
        (None, _) => {}
    }
    let least = if flags.output.is_json() {
        None
    } else {
        bargain.least_total_cost(&model, &options.control)?
    };
    session.answer(
        &flags.output,
        |out| io::write_bargain(out, &model, &bargain),
        || report::describe_bargain(&model, &bargain, least.as_ref()),
    )?;
    Ok(bargain.status.into())
}

pub fn verify(flags: &Verify, monitor: &Monitor) -> Outcome {
    let (session, model) = Session::open(monitor, &flags.input, &None)?;
    let saved = io::read_result(&flags.result)?;
    monitor.enter("verifying");
    let outcome = coopnet::verify(&model, &saved);
    session.finish(None, |out| match (&outcome, saved.options()) {
        _ if flags.json => io::write_verification(out, &outcome),
        (Err(refutation), _) => Ok(writeln!(out, "refuted: {refutation}")?),
        (Ok(()), None) => Ok(writeln!(out, "verified: every claim follows")?),
        (Ok(()), Some(options)) => Ok(writeln!(
            out,
            "verified: every claim follows, with the recorded options {options}"
        )?),
    })?;
    Ok(if outcome.is_ok() { Exit::Yes } else { Exit::No })
}

pub fn explain(flags: &Question, monitor: &Monitor) -> Outcome {
    let (session, model) = Session::open(monitor, &flags.input, &flags.output.output)?;
    let found = coopnet::explain::explain(&model, &session.solve_options(&flags.solving))?;
    session.answer(
        &flags.output,
        |out| io::write_explanation(out, &model, &found),
        || report::describe_explanation(&model, &found),
    )?;
    Ok(found.check.verdict.into())
}

pub fn region(flags: &Region, monitor: &Monitor) -> Outcome {
    let (mut session, model) = Session::open(monitor, &flags.input, &flags.output)?;
    let x = Axis::named(&model, &flags.x)?;
    let y = Axis::named(&model, &flags.y)?;
    let options = session.solve_options(&flags.solving);
    let region = coopnet::explain::region(&model, x, y, &options)?;
    let draw = |out: &mut dyn std::io::Write| {
        Ok(out.write_all(report::draw_region(&model, &region).as_bytes())?)
    };
    match &flags.output {
        Some(path) if path.as_os_str() == "-" => session.finish(None, draw)?,
        Some(path) if has_extension(Some(path), "json") => {
            session.finish(Some(path), |out| io::write_region(out, &model, &region))?
        }
        picture => {
            picture
                .iter()
                .try_for_each(|path| session.files.write(path, draw))?;
            session.finish(None, |out| match flags.json {
                true => io::write_region(out, &model, &region),
                false => Ok(out.write_all(report::describe_region(&model, &region).as_bytes())?),
            })?;
        }
    }
    Ok(if region.complete {
        Exit::Yes
    } else {
        Exit::Undecided
    })
}

pub fn report(flags: &Report, monitor: &Monitor) -> Outcome {
    let (session, model) = Session::open(monitor, &flags.input, &flags.output)?;
    let axes = match (&flags.x, &flags.y) {
        (Some(x), Some(y)) => Some([Axis::named(&model, x)?, Axis::named(&model, y)?]),
        _ => None,
    };
    let terms = session.nash_options(&flags.terms, &flags.solving.limit);
    let report = report::Report::new(&model, axes, &session.solve_options(&flags.solving), &terms)?;
    let title = flags
        .input
        .model
        .file_name()
        .filter(|name| *name != "-")
        .map_or("model".into(), |name| name.to_string_lossy());
    session.finish(flags.output.as_ref(), |out| {
        Ok(out.write_all(report.html(&model, &title).as_bytes())?)
    })?;
    Ok(Exit::Yes)
}
