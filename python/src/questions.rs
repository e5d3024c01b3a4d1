//! Every question, by name.

use coopnet::explain::{Axis, explain, region};
use coopnet::io;
use coopnet::simulate::{Rule, simulate};
use coopnet::{design, report, share, shortfall};
use pyo3::prelude::*;

use crate::answer::Answer;
use crate::call::{Arrays, Call, run};
use crate::convert::{Failure, Outcome};
use crate::model::Model;
use crate::options::choose;

/// The margin of each row, as the bytes of 64-bit floats. It is infinite for a row with no demand,
/// and NaN if the time limit left it open.
#[pyfunction]
#[pyo3(signature = (model, keywords, arrays))]
pub fn margins(
    py: Python<'_>,
    model: &Model,
    keywords: &str,
    arrays: Option<Arrays>,
) -> Outcome<Vec<u8>> {
    run(py, model, keywords, arrays, |call| {
        let mut margins = Vec::new();
        coopnet::check_demands(
            &call.model,
            &mut call.rows,
            &call.keywords.solving(&call.control)?,
            |_, _, answer| {
                let margin = answer.margin.as_ref().map_or(f64::INFINITY, |margin| {
                    if answer.complete {
                        margin.value()
                    } else {
                        f64::NAN
                    }
                });
                margins.extend(margin.to_ne_bytes());
                Ok(())
            },
        )?;
        Ok(margins)
    })
}

/// Answers the question of this name.
#[pyfunction]
#[pyo3(signature = (question, model, keywords, arrays))]
pub fn ask(
    py: Python<'_>,
    question: &str,
    model: &Model,
    keywords: &str,
    arrays: Option<Arrays>,
) -> Outcome<Answer> {
    type Question = fn(&mut Call) -> Outcome<Answer>;
    let questions: [(_, Question); 14] = [
        ("check", Call::check),
        ("check_rows", Call::check_rows),
        ("policy", Call::policy),
        ("nash", Call::nash),
        ("nash_rows", Call::nash_rows),
        ("explain", Call::explain),
        ("region", Call::region),
        ("shortfall", Call::shortfall),
        ("share", Call::share),
        ("design", Call::design),
        ("simulate", Call::simulate),
        ("verify", Call::verify),
        ("report", Call::report),
        ("program", Call::program),
    ];
    let answer = choose("question", Some(question), questions)?.unwrap_or(Call::check);

    let adds_up_rows = [
        "shortfall",
        "share",
        "design",
        "report",
        "verify",
        "program",
    ]
    .contains(&question);

    run(py, model, keywords, arrays, move |call| {
        let notes = call.model.storage_notes(adds_up_rows);
        let mut found = answer(call)?;
        found
            .notes
            .splice(0..0, call.take_notes().into_iter().chain(notes));
        Ok(found)
    })
}

impl Call {
    fn answer<T: Send + Sync + 'static>(
        &self,
        found: T,
        json: fn(&mut Vec<u8>, &coopnet::Model, &T) -> coopnet::Result<()>,
        text: impl Fn(&coopnet::Model, &T) -> String + Send + Sync + 'static,
    ) -> Answer {
        Answer::new(
            (self.model.clone(), found),
            move |out, (model, found)| json(out, model, found),
            move |(model, found)| text(model, found),
        )
    }

    fn schedule(
        &self,
        schedule: Option<coopnet::StorageSchedule>,
    ) -> Option<crate::answer::Render<coopnet::Result<Vec<u8>>>> {
        let (schedule, model, labels) = (schedule?, self.model.clone(), self.label_names());
        Some(Box::new(move || {
            let mut out = Vec::new();
            io::write_storage_schedule(&mut out, &model, &labels, &schedule).map(|()| out)
        }))
    }

    fn dispatch(&self) -> Outcome<Option<io::DispatchTable>> {
        let table = self
            .keywords
            .dispatch
            .then(|| io::DispatchTable::new(&self.model, &self.label_names()));
        Ok(table.transpose()?)
    }

    fn axes(&self) -> Outcome<Option<[Axis; 2]>> {
        let Some((x, y)) = self.keywords.x.as_ref().zip(self.keywords.y.as_ref()) else {
            return Ok(None);
        };
        Ok(Some([
            Axis::named(&self.model, x)?,
            Axis::named(&self.model, y)?,
        ]))
    }

    fn check(&mut self) -> Outcome<Answer> {
        let options = self.keywords.solving(&self.control)?;
        let found = coopnet::check(&self.model, &options)?;
        // The trials take ten more solves, so they wait until the text is asked for.
        let text = move |model: &coopnet::Model, found: &coopnet::Check| {
            let mut found = found.clone();
            _ = found.confirm_slopes(model, &options);
            report::describe_check(model, &found)
        };
        Ok(Answer {
            headline: Answer::headline_of(&found),
            floats: dense(&found.slopes),
            ..self.answer(
                found,
                |out, model, found| io::write_check(out, model, found),
                text,
            )
        })
    }

    fn check_rows(&mut self) -> Outcome<Answer> {
        let labels = self.label_names();
        let mut lines = Vec::new();
        let options = self.keywords.solving(&self.control)?;
        let summary = coopnet::check_demands(
            &self.model,
            &mut self.rows,
            &options,
            |row, model, answer| io::write_row(&mut lines, &labels, row, model, answer),
        )?;
        let text = report::describe_batch(&self.model, &labels, &summary);
        Ok(Answer::new(
            (lines, text),
            |out, (lines, _)| Ok(std::io::Write::write_all(out, lines)?),
            |(_, text)| text.clone(),
        ))
    }

    fn policy(&mut self) -> Outcome<Answer> {
        let found = coopnet::policy(&self.model, &self.keywords.solving(&self.control)?)?;
        Ok(Answer {
            headline: Answer::headline_of(&found.check),
            ..self.answer(
                found,
                |out, model, found| io::write_solution(out, model, found),
                report::describe_solution,
            )
        })
    }

    fn nash(&mut self) -> Outcome<Answer> {
        let found = coopnet::nash(&self.model, &self.keywords.bargaining(&self.control)?)?;
        let control = self.control.clone();
        let text = move |model: &coopnet::Model, found: &coopnet::Bargain| {
            let mut found = found.clone();
            _ = found.confirm_slopes(model, &control);
            report::describe_bargain(model, &found, None)
        };
        Ok(Answer {
            floats: dense(&found.slopes),
            ..self.answer(
                found,
                |out, model, found| io::write_bargain(out, model, found),
                text,
            )
        })
    }

    /// Its JSON and its text each have a line for each row.
    fn nash_rows(&mut self) -> Outcome<Answer> {
        let (labels, options) = (self.label_names(), self.keywords.bargaining(&self.control)?);
        let (mut lines, mut text) = (Vec::new(), String::new());
        coopnet::nash_over(
            &self.model,
            &mut self.rows,
            &options,
            |row, model, bargain| {
                text += &report::describe_bargain_row(&labels, row, bargain);
                io::write_bargain_row(&mut lines, &labels, row, model, bargain)
            },
        )?;
        Ok(Answer::new(
            (lines, text),
            |out, (lines, _)| Ok(std::io::Write::write_all(out, lines)?),
            |(_, text)| text.clone(),
        ))
    }

    fn gain_region(&mut self) -> Outcome<Answer> {
        let [x, y] =
            [&self.keywords.x, &self.keywords.y].map(|name| name.as_deref().unwrap_or_default());
        let found = coopnet::explain::gain_region(
            &self.model,
            x,
            y,
            &self.keywords.bargaining(&self.control)?,
        )?;
        Ok(Answer {
            picture: Some(report::draw_gain_region(&self.model, &found)),
            ..self.answer(
                found,
                |out, model, found| io::write_gain_region(out, model, found),
                report::describe_gain_region,
            )
        })
    }

    fn explain(&mut self) -> Outcome<Answer> {
        let found = explain(&self.model, &self.keywords.solving(&self.control)?)?;
        Ok(Answer {
            headline: Answer::headline_of(&found.check),
            ..self.answer(
                found,
                |out, model, found| io::write_explanation(out, model, found),
                report::describe_explanation,
            )
        })
    }

    fn region(&mut self) -> Outcome<Answer> {
        if self.keywords.gains {
            return self.gain_region();
        }
        let [x, y] = self
            .axes()?
            .ok_or_else(|| Failure::input("x, y", "an axis is missing", "name both"))?;
        let found = region(&self.model, x, y, &self.keywords.solving(&self.control)?)?;
        Ok(Answer {
            picture: Some(report::draw_region(&self.model, &found)),
            ..self.answer(
                found,
                |out, model, found| io::write_region(out, model, found),
                report::describe_region,
            )
        })
    }

    fn shortfall(&mut self) -> Outcome<Answer> {
        let labels = self.label_names();
        let mut by_row = Vec::new();
        let mut options = self.keywords.shortfall(&self.control);
        options.by = self.label(&self.keywords.by)?;
        let dispatch = self.dispatch()?;
        options.dispatch = dispatch.as_ref().map(io::DispatchTable::dispatch);
        let found = shortfall::shortfall_over(&self.model, &mut self.rows, &options, |_, row| {
            by_row.push(row.unserved.value());
            Ok(())
        })?;
        let table = self.schedule(found.schedule.clone());
        let answer = self.answer(
            (labels, found),
            |out, model, (labels, found)| io::write_shortfall(out, model, labels, found),
            |model, (labels, found)| report::describe_shortfall(model, labels, found),
        );
        Ok(Answer {
            floats: by_row,
            table,
            dispatch,
            ..answer
        })
    }

    fn share(&mut self) -> Outcome<Answer> {
        let mut options = self.keywords.sharing(&self.control);
        options.peak_by = self.label(&self.keywords.peak_by)?;
        options.by = self.label(&self.keywords.by)?;
        let dispatch = self.dispatch()?;
        options.dispatch = dispatch.as_ref().map(io::DispatchTable::dispatch);
        let found = if self.has_rows() {
            share::share_over(&self.model, &mut self.rows, &options)
        } else {
            share::share(&self.model, &options)
        }?;
        Ok(Answer {
            table: self.schedule(found.schedule.clone()),
            dispatch,
            ..self.answer(
                found,
                |out, model, found| io::write_bill(out, model, found),
                report::describe_bill,
            )
        })
    }

    fn design(&mut self) -> Outcome<Answer> {
        let mut options = self.keywords.designing(&self.control);
        options.peak_by = self.label(&self.keywords.peak_by)?;
        let dispatch = self.dispatch()?;
        options.dispatch = dispatch.as_ref().map(io::DispatchTable::dispatch);
        let found = if self.has_rows() {
            design::design_over(&self.model, &mut self.rows, &options)
        } else {
            design::design(&self.model, &options)
        }?;
        Ok(Answer {
            notes: found.notes.clone(),
            dispatch,
            table: self.schedule(found.best.as_ref().and_then(|best| best.schedule.clone())),
            ..self.answer(
                found,
                |out, model, found| io::write_design(out, model, found),
                report::describe_design,
            )
        })
    }

    fn simulate(&mut self) -> Outcome<Answer> {
        let mut options = self.simulate_options()?;
        let rules = Rule::names().filter_map(|name| Some((name, Rule::named(name)?)));
        let rule = match &self.keywords.result {
            Some(saved) => {
                let saved = io::parse_result(saved)?;
                self.model = saved.as_built(&self.model)?;
                options.use_terms_of(&saved);
                Rule::Given(saved.policy(&self.model)?)
            }
            None if options.steady && self.keywords.policy.is_none() => Rule::Stationary,
            None => choose("policy", self.keywords.policy.as_deref(), rules)?
                .unwrap_or_else(|| Rule::default_for(&self.model)),
        };
        Ok(Answer::of_run(
            &self.model,
            simulate(&self.model, &rule, &options)?,
        ))
    }

    fn verify(&mut self) -> Outcome<Answer> {
        let saved = io::parse_result(self.keywords.result.as_deref().unwrap_or_default())?;
        let mut outcome = coopnet::verify(&self.model, &saved);
        if self.has_rows() && outcome.is_ok() {
            outcome = saved.verify_rows(
                &self.model,
                &self.rows.by_ref().collect::<Result<Vec<_>, _>>()?,
            );
        }
        if let Some(path) = self.keywords.vipr.as_ref().filter(|_| outcome.is_ok()) {
            let mut files = io::OutputFiles::default();
            files.write(path, |out| saved.write_certificate(out, &self.model))?;
            files.commit()?;
        }
        Ok(self.answer(
            (saved, outcome),
            |out, model, (saved, outcome)| io::write_verified(out, model, saved, outcome),
            |model, (saved, outcome)| report::describe_verification(model, saved, outcome),
        ))
    }

    fn program(&mut self) -> Outcome<Answer> {
        let format = choose(
            "to",
            self.keywords.to.as_deref(),
            [("lp", io::ExportFormat::Lp), ("mps", io::ExportFormat::Mps)],
        )?
        .unwrap_or(io::ExportFormat::Lp);
        let mut options = self.keywords.program();
        options.peak_by = self.label(&self.keywords.peak_by)?;
        let table = self
            .has_rows()
            .then(|| self.rows.by_ref().collect())
            .transpose()?;
        let mut text = Vec::new();
        let notes = io::export_program(&mut text, &self.model, table, format, &options)?;
        Ok(Answer {
            notes,
            ..Answer::new(
                text,
                |_, _| Ok(()),
                |text| String::from_utf8_lossy(text).into(),
            )
        })
    }

    fn report(&mut self) -> Outcome<Answer> {
        let axes = self.axes()?;
        let options = self.keywords.solving(&self.control)?;
        let terms = self.keywords.bargaining(&self.control)?;
        let labels = self.label_names();
        let mut plan = report::Planning::default();
        plan.build = self.keywords.build;
        plan.budget = self.keywords.budget.clone();
        plan.by = self.label(&self.keywords.by)?;
        plan.peak_by = self.label(&self.keywords.peak_by)?;
        let table = self
            .has_rows()
            .then(|| self.rows.by_ref().collect::<coopnet::Result<Vec<_>>>())
            .transpose()?;
        let table = table.as_deref().map(|rows| (rows, &labels[..]));
        let found = report::Report::planned(&self.model, table, axes, &options, &terms, &plan)?;
        let page = found.html(&self.model, &self.keywords.title);
        Ok(Answer {
            notes: found.cut_short().into_iter().collect(),
            ..Answer::new(page, |_, _| Ok(()), String::clone)
        })
    }
}

fn dense(slopes: &Option<coopnet::Slopes>) -> Vec<f64> {
    slopes
        .iter()
        .flat_map(|own| own.demand.iter().chain(&own.supply))
        .copied()
        .collect()
}
