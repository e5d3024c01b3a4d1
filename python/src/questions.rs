//! Every question, by name.

use coopnet::explain::{Axis, explain, region};
use coopnet::io::{self, DemandRow, DemandTable};
use coopnet::simulate::{Process, Recording, Rule, simulate};
use coopnet::{Control, Rational, report, share, shortfall};
use pyo3::prelude::*;

use crate::answer::Answer;
use crate::convert::{Failure, Numbers, Outcome, not_a_number};
use crate::model::Model;
use crate::options::{Keywords, choose};
use crate::running::interruptibly;

/// A table in memory: the pair of each column, and its cells row by row.
type Block = (Vec<usize>, Numbers);

/// The number of rows, their demands and supplies, and their weights.
#[derive(FromPyObject)]
pub struct Arrays(usize, Option<Block>, Option<Block>, Option<Numbers>);

impl Arrays {
    fn row(&self, model: &coopnet::Model, at: usize) -> Outcome<DemandRow> {
        let Self(_, demands, supplies, weights) = self;
        let mut row = DemandRow::new(at + 1);
        let cell = |name: &str, numbers: &Numbers, position: usize| {
            let number = numbers.finite(position).and_then(|number| {
                if number.is_negative() {
                    Err("it is negative".into())
                } else {
                    Ok(number)
                }
            });
            number.map_err(|cause| not_a_number(name, at, cause))
        };

        for (name, block, set) in [
            (
                "demands",
                demands,
                DemandRow::demand as fn(_, _, _, _, Rational) -> _,
            ),
            ("supplies", supplies, DemandRow::supply),
        ] {
            let Some((pairs, numbers)) = block else {
                continue;
            };
            for (column, pair) in pairs.iter().enumerate() {
                let commodities = model.commodity_count();
                row = set(
                    row,
                    model,
                    pair / commodities,
                    pair % commodities,
                    cell(name, numbers, at * pairs.len() + column)?,
                );
            }
        }

        if let Some(weights) = weights {
            row.weight = cell("row_weight", weights, at)?;
        }
        Ok(row)
    }
}

/// The scenarios of a call. A bad cell of an array ends them, and is kept to be raised.
struct Rows {
    model: coopnet::Model,
    table: Option<DemandTable>,
    arrays: Option<Arrays>,
    next: usize,
    fault: Option<Failure>,
}

impl Iterator for Rows {
    type Item = coopnet::Result<DemandRow>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next += 1;
        match (&mut self.table, &self.arrays) {
            (Some(table), _) => table.next(),
            (None, Some(arrays)) if self.next <= arrays.0 => arrays
                .row(&self.model, self.next - 1)
                .map_err(|fault| self.fault = Some(fault))
                .ok()
                .map(Ok),
            (None, None) if self.next == 1 => Some(Ok(DemandRow::new(1))),
            _ => None,
        }
    }
}

struct Call {
    model: coopnet::Model,
    keywords: Keywords,
    control: Control,
    rows: Rows,
}

fn run<T: Send + 'static>(
    py: Python<'_>,
    model: &Model,
    keywords: &str,
    arrays: Option<Arrays>,
    work: impl FnOnce(&mut Call) -> Outcome<T> + Send + 'static,
) -> Outcome<T> {
    let keywords = Keywords::parse(keywords)?;
    let model = keywords.vary(&model.0)?;
    interruptibly(py, keywords.threads, move |control| {
        let reading = keywords.reading()?;
        let table = keywords
            .files()
            .map(|files| DemandTable::open_all(&files, &model, &reading))
            .transpose()?;
        let rows = Rows {
            model: model.clone(),
            table,
            arrays,
            next: 0,
            fault: None,
        };

        let mut call = Call {
            control: keywords.limited(control)?,
            model,
            keywords,
            rows,
        };

        let found = work(&mut call);
        call.rows.fault.map_or(found, Err)
    })
}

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
    let questions: [(_, Question); 11] = [
        ("check", Call::check),
        ("check_rows", Call::check_rows),
        ("policy", Call::policy),
        ("nash", Call::nash),
        ("explain", Call::explain),
        ("region", Call::region),
        ("shortfall", Call::shortfall),
        ("share", Call::share),
        ("simulate", Call::simulate),
        ("verify", Call::verify),
        ("report", Call::report),
    ];
    let answer = choose("question", Some(question), questions)?.unwrap_or(Call::check);

    run(py, model, keywords, arrays, move |call| {
        let mut found = answer(call)?;
        if let Some(table) = &mut call.rows.table {
            found.notes.splice(0..0, table.take_notes());
        }
        Ok(found)
    })
}

impl Call {
    fn has_rows(&self) -> bool {
        self.rows.table.is_some() || self.rows.arrays.is_some()
    }

    fn label_names(&self) -> Vec<String> {
        self.rows
            .table
            .as_ref()
            .map(DemandTable::label_names)
            .unwrap_or_default()
    }

    fn answer<T: Send + Sync + 'static>(
        &self,
        found: T,
        json: fn(&mut Vec<u8>, &coopnet::Model, &T) -> coopnet::Result<()>,
        text: fn(&coopnet::Model, &T) -> String,
    ) -> Answer {
        Answer::new(
            (self.model.clone(), found),
            move |out, (model, found)| json(out, model, found),
            move |(model, found)| text(model, found),
        )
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
        let found = coopnet::check(&self.model, &self.keywords.solving(&self.control)?)?;
        Ok(Answer {
            headline: Answer::headline_of(&found),
            ..self.answer(
                found,
                |out, model, found| io::write_check(out, model, found),
                report::describe_check,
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
        let solve = if self.keywords.balanced {
            coopnet::balanced_policy
        } else {
            coopnet::policy
        };
        let found = solve(&self.model, &self.keywords.solving(&self.control)?)?;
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
        let found = coopnet::nash(&self.model, &self.keywords.bargaining(&self.control))?;
        Ok(self.answer(
            found,
            |out, model, found| io::write_bargain(out, model, found),
            |model, found| report::describe_bargain(model, found, None),
        ))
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
        let found = shortfall::shortfall_over(
            &self.model,
            &mut self.rows,
            &self.keywords.shortfall(&self.control),
            |_, row| {
                by_row.push(row.unserved.value());
                Ok(())
            },
        )?;
        let answer = self.answer(
            (labels, found),
            |out, model, (labels, found)| io::write_shortfall(out, model, labels, found),
            |model, (labels, found)| report::describe_shortfall(model, labels, found),
        );
        Ok(Answer { by_row, ..answer })
    }

    fn share(&mut self) -> Outcome<Answer> {
        let options = self.keywords.sharing(&self.control);
        let found = if self.has_rows() {
            share::share_over(&self.model, &mut self.rows, &options)
        } else {
            share::share(&self.model, &options)
        }?;
        Ok(self.answer(
            found,
            |out, model, found| io::write_bill(out, model, found),
            report::describe_bill,
        ))
    }

    fn simulate(&mut self) -> Outcome<Answer> {
        let mut options = self.keywords.simulating(&self.control)?;
        if self.has_rows() {
            let recording = Recording::new(&self.model, &mut self.rows)?;
            options.slots = self.keywords.slots.unwrap_or(recording.slots());
            options.arrivals = Process::Recorded(recording);
        }
        let rule = match &self.keywords.result {
            Some(saved) => Rule::Given(io::parse_result(saved)?.policy(&self.model)?),
            None => choose("policy", self.keywords.policy.as_deref(), Rule::NAMED)?
                .unwrap_or_else(|| Rule::default_for(&self.model)),
        };

        let found = simulate(&self.model, &rule, &options)?;
        Ok(Answer {
            picture: Some(report::draw_simulation(&self.model, &found)),
            ..self.answer(
                found,
                |out, model, found| io::write_simulation(out, model, found),
                report::describe_simulation,
            )
        })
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
        Ok(self.answer(
            (saved, outcome),
            |out, model, (saved, outcome)| io::write_verified(out, model, saved, outcome),
            |model, (saved, outcome)| report::describe_verification(model, saved, outcome),
        ))
    }

    fn report(&mut self) -> Outcome<Answer> {
        let axes = self.axes()?;
        let options = self.keywords.solving(&self.control)?;
        let terms = self.keywords.bargaining(&self.control);
        let labels = self.label_names();
        let found = match self.has_rows() {
            true => {
                report::Report::over(&self.model, &mut self.rows, &labels, axes, &options, &terms)
            }
            false => report::Report::new(&self.model, axes, &options, &terms),
        }?;
        let page = found.html(&self.model, &self.keywords.title);
        Ok(Answer {
            notes: found.cut_short().into_iter().collect(),
            ..Answer::new(page, |_, _| Ok(()), String::clone)
        })
    }
}
