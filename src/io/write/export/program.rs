//! A question's plain program as an LP or an MPS file.
//!
//! Neither format has fractions, so a constraint with one is multiplied through.

use std::io::Write;

use super::ExportFormat;
use crate::error::{Error, ErrorKind, Result, Setting};
use crate::model::{DemandRow, Model, checked_amount};
use crate::number::{Rational, ZERO, common_denominator};
use crate::proof::horizon::Scenario;
use crate::proof::investment::{Goal, with_margin};
use crate::proof::program::{Constraint, KEY, PlainProgram, Purpose, Segment};

/// Some readers limit the length of a line.
const TERMS_A_LINE: usize = 4;
/// A constraint is not multiplied by a number of more bits.
const MOST_FACTOR_BITS: usize = 20;
const BYTES_A_VARIABLE: usize = 400;

/// Which program is written.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ProgramOf {
    /// The margin of `check`.
    #[default]
    Margin,
    /// Its `max_scale`.
    Scale,
    /// The unserved demand of `shortfall`.
    Shortfall,
    /// The total cost of `share`.
    Cost,
    /// The objective of `design`.
    Design,
}

/// A question and its terms, which mean what they do for `share` and `design`.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ProgramOptions {
    /// The question.
    pub question: ProgramOf,
    /// For a cost or a design: the price of buying outside, where the model gives none.
    pub shortage_price: Option<Rational>,
    /// For those too: the place of the label whose values have a peak each.
    pub peak_by: Option<usize>,
    /// For a cost: whether investments may be made.
    pub build: bool,
    /// For a design: the demand that may go unserved.
    pub unserved: Option<Rational>,
    /// For a design: the most that may be spent.
    pub budget: Option<Rational>,
    /// For a design: what is added to every demand.
    pub margin: Rational,
}

impl ProgramOptions {
    fn purpose(&self, model: &Model, has_table: bool) -> Result<Purpose<'_>> {
        use ProgramOf::{Cost, Design, Margin, Scale, Shortfall};
        let has_costs = matches!(self.question, Cost | Design) && self.budget.is_none();
        let builds = self.build || self.question == Design;
        for (name, is_given, belongs) in [
            ("shortage_price", self.shortage_price.is_some(), has_costs),
            ("peak_by", self.peak_by.is_some(), has_costs),
            (
                "unserved",
                self.unserved.is_some(),
                has_costs && self.question == Design,
            ),
            ("build", self.build, self.question == Cost),
            ("budget", self.budget.is_some(), self.question == Design),
            ("margin", !self.margin.is_zero(), self.question == Design),
            ("rows", has_table, !matches!(self.question, Margin | Scale)),
            ("built", model.built().is_some(), !builds),
            ("all_pairs", model.has_all_pairs(), self.question != Scale),
        ] {
            if is_given && !belongs {
                let settings = [name, "question"].map(Setting::named);
                return Err(Error::needing(
                    ErrorKind::Invalid,
                    "this question's program has no place for all that is given",
                    "leave out {}, or choose another {}",
                    &settings,
                ));
            }
        }
        for amount in [&self.shortage_price, &self.unserved, &self.budget]
            .into_iter()
            .flatten()
            .chain([&self.margin])
        {
            checked_amount(amount.clone())?;
        }

        let cost = Goal::Cost {
            price: self.shortage_price.as_ref(),
            allowance: self.unserved.as_ref(),
        };
        Ok(match self.question {
            Margin | Scale if model.queues().next().is_none() => {
                let cause = "the model has no queue, so its program is unbounded";
                return Err(Error::needing(
                    ErrorKind::Invalid,
                    cause,
                    "add a demand, or pass {}",
                    &[Setting::named("all_pairs")],
                ));
            }
            Margin => Purpose::Margin,
            Scale => Purpose::Scale,
            Shortfall => Purpose::Plan {
                goal: Goal::Unserved(&ZERO),
                builds,
            },
            Cost | Design => Purpose::Plan {
                goal: self.budget.as_ref().map_or(cost, Goal::Unserved),
                builds,
            },
        })
    }
}

/// Writes a question's program as [`ExportFormat::Lp`] or [`ExportFormat::Mps`], and returns notes on what it leaves out.
///
/// ```
/// use coopnet::io::{ExportFormat, ProgramOf, ProgramOptions, export_program, parse_model};
///
/// let model = parse_model("entities: [{name: a, demand: 3, supply: 2}]")?;
/// let (mut options, mut text) = (ProgramOptions::default(), Vec::new());
/// options.question = ProgramOf::Shortfall;
/// export_program(&mut text, &model, None, ExportFormat::Lp, &options)?;
/// assert!(String::from_utf8_lossy(&text).contains("queue_1_1: + 1 own_1_1 + 1 unserved_1_1 >= 3"));
/// # Ok::<(), coopnet::Error>(())
/// ```
///
/// # Errors
/// If the format holds no program, the terms do not fit the question, or `out` fails.
pub fn export_program(
    mut out: impl Write,
    model: &Model,
    table: Option<Vec<DemandRow>>,
    format: ExportFormat,
    options: &ProgramOptions,
) -> Result<Vec<String>> {
    model.validate()?;
    if !matches!(format, ExportFormat::Lp | ExportFormat::Mps) {
        return Err(Error::invalid(
            "only lp and mps hold a question's program",
            "choose one of those, or give no question and no table",
        ));
    }
    let purpose = options.purpose(model, table.is_some())?;

    let mut notes = Vec::new();
    let rows = match purpose {
        Purpose::Plan { goal, .. } => {
            let table = table
                .unwrap_or_else(|| vec![DemandRow::new(1)])
                .into_iter()
                .map(Ok);
            let (table, mut rows) = crate::storage::whole_table(model, table, &Default::default())?;
            crate::rows::assign_periods(&table, &mut rows, options.peak_by)?;
            rows.iter()
                .map(|row| {
                    row.with_model(with_margin(row.model.clone(), &options.margin))
                        .made_firm(goal.market())
                })
                .collect()
        }
        _ => vec![Scenario::new(Rational::ONE, model.without_stores_of_row())],
    };
    let program = PlainProgram::new(&rows, purpose);
    let left_out = [
        ("stores", model.has_storage() && program.maximises()),
        (
            "investments",
            model.built().is_none() && model.investments().len() > program.investments().len(),
        ),
        (
            "peak price",
            model.has_peak_price() && !rows.iter().any(|row| row.has_peak(program.market())),
        ),
    ];
    let left_out = left_out.into_iter().filter(|(_, is_left_out)| *is_left_out);
    notes.extend(left_out.map(|(part, _)| {
        format!("this question's program leaves out the model's {part}; that of design has all")
    }));

    let listing = Listing::new(&program, &mut notes)?;
    let mark = if format == ExportFormat::Lp {
        '\\'
    } else {
        '*'
    };
    for comment in KEY
        .map(String::from)
        .into_iter()
        .chain(notes.iter().cloned())
        .chain(program.numbers())
    {
        writeln!(out, "{mark} {comment}")?;
    }
    if format == ExportFormat::Lp {
        listing.write_lp(&mut out)
    } else {
        listing.write_mps(&mut out)
    }?;
    Ok(notes)
}

struct ListedVariable {
    name: String,
    objective: Rational,
    is_free: bool,
    is_whole: bool,
}

/// The whole program, by name.
struct Listing {
    maximises: bool,
    variables: Vec<ListedVariable>,
    constraints: Vec<(String, Constraint)>,
}

fn number(value: &Rational) -> String {
    value
        .to_decimal()
        .filter(|text| text.len() <= 100)
        .unwrap_or_else(|| value.to_figure(17))
}

fn is_held_by_a_float(value: &Rational) -> bool {
    let is_short = value
        .small()
        .is_some_and(|(top, bottom)| bottom == 1 && top.abs() < 1 << f64::MANTISSA_DIGITS);
    is_short || format!("{:e}", value.to_f64()).parse().as_ref() == Ok(value)
}

fn without_fractions(constraint: &Constraint) -> Constraint {
    let numbers = constraint
        .terms
        .iter()
        .map(|(_, factor)| factor)
        .chain([&constraint.bound]);
    let awkward: Vec<_> = numbers
        .filter(|value| value.to_decimal().is_none())
        .collect();
    let scale = common_denominator(awkward, MOST_FACTOR_BITS).map_or(Rational::ONE, |own| {
        Rational::from_parts(own.into(), 1_u8.into())
    });
    let terms = constraint
        .terms
        .iter()
        .map(|(variable, factor)| (*variable, factor * &scale));
    Constraint {
        terms: terms.collect(),
        bound: &constraint.bound * &scale,
        ..*constraint
    }
}

impl Listing {
    fn new(program: &PlainProgram<'_>, notes: &mut Vec<String>) -> Result<Self> {
        let mut listing = Self {
            maximises: program.maximises(),
            variables: Vec::new(),
            constraints: Vec::new(),
        };
        let mut add = |section: &Segment| {
            if section.row == Some(0) {
                crate::memory::require(
                    section.variables.len() * program.rows.len() * BYTES_A_VARIABLE,
                    "the program",
                )?;
            }
            listing
                .variables
                .extend(
                    section
                        .variables
                        .iter()
                        .map(|(variable, objective)| ListedVariable {
                            name: program.variable_name(*variable, section.row).to_string(),
                            objective: objective.clone(),
                            is_free: program.least(*variable).is_none(),
                            is_whole: program.is_whole(*variable),
                        }),
                );
            let constraints = section.constraints.iter();
            listing.constraints.extend(constraints.map(|own| {
                (
                    program.line_name(own.line, section.row).to_string(),
                    without_fractions(own),
                )
            }));
            Ok::<_, Error>(())
        };
        add(&program.shared)?;
        program.each_section(add)?;
        if listing.constraints.is_empty() {
            return Err(Error::invalid(
                "the program has no constraint",
                "give the model some demand",
            ));
        }

        let factors = listing.constraints.iter().flat_map(|(_, own)| {
            own.terms
                .iter()
                .map(|(_, factor)| factor)
                .chain([&own.bound])
        });
        let rounded = factors
            .chain(listing.variables.iter().map(|own| &own.objective))
            .filter(|value| !is_held_by_a_float(value))
            .count();
        notes.extend((rounded > 0).then(|| format!("{rounded} numbers cannot be held exactly by a solver's floats, so its optimum may differ slightly")));
        Ok(listing)
    }

    fn write_terms<'t>(
        &self,
        out: &mut dyn Write,
        terms: impl Iterator<Item = (usize, &'t Rational)>,
    ) -> Result<()> {
        for (position, (variable, factor)) in terms.enumerate() {
            let gap = if position % TERMS_A_LINE == TERMS_A_LINE - 1 {
                "\n  "
            } else {
                " "
            };
            let sign = if factor.is_negative() { '-' } else { '+' };
            write!(
                out,
                "{gap}{sign} {} {}",
                number(&factor.abs()),
                self.variables[variable].name
            )?;
        }
        Ok(())
    }

    fn write_lp(&self, out: &mut dyn Write) -> Result<()> {
        write!(
            out,
            "{}\n objective:",
            if self.maximises {
                "Maximize"
            } else {
                "Minimize"
            }
        )?;
        // An objective needs a term, even if it is 0.
        let objective = self.variables.iter().map(|own| &own.objective).enumerate();
        self.write_terms(
            out,
            objective.filter(|(at, factor)| *at == 0 || !factor.is_zero()),
        )?;

        writeln!(out, "\nSubject To")?;
        for (name, constraint) in &self.constraints {
            write!(out, " {name}:")?;
            self.write_terms(
                out,
                constraint
                    .terms
                    .iter()
                    .map(|(variable, factor)| (*variable, factor)),
            )?;
            let sense = if constraint.is_equation {
                "="
            } else if constraint.is_floor() {
                ">="
            } else {
                "<="
            };
            writeln!(out, " {sense} {}", number(&constraint.bound))?;
        }

        for own in self.variables.iter().filter(|own| own.is_free) {
            writeln!(out, "Bounds\n {} free", own.name)?;
        }
        for (at, own) in self.variables.iter().filter(|own| own.is_whole).enumerate() {
            writeln!(
                out,
                "{} {}",
                if at == 0 { "General\n" } else { "" },
                own.name
            )?;
        }
        Ok(writeln!(out, "End")?)
    }

    fn write_mps(&self, out: &mut dyn Write) -> Result<()> {
        // GLPK and CBC do not read OBJSENSE.
        if self.maximises {
            writeln!(
                out,
                "* The objective is minimised, and is minus the {}.",
                self.variables[0].name
            )?;
        }
        writeln!(out, "NAME coopnet FREE\nROWS\n N objective")?;
        let mut columns = vec![Vec::new(); self.variables.len()];
        for (name, constraint) in &self.constraints {
            let sense = if constraint.is_equation {
                'E'
            } else if constraint.is_floor() {
                'G'
            } else {
                'L'
            };
            writeln!(out, " {sense} {name}")?;
            constraint
                .terms
                .iter()
                .for_each(|(variable, factor)| columns[*variable].push((name, factor)));
        }

        writeln!(out, "COLUMNS")?;
        for (
            ListedVariable {
                name,
                objective,
                is_whole,
                ..
            },
            entries,
        ) in self.variables.iter().zip(columns)
        {
            let marker = |out: &mut dyn Write, word| {
                if *is_whole {
                    writeln!(out, " whole 'MARKER' '{word}'")
                } else {
                    Ok(())
                }
            };
            marker(out, "INTORG")?;
            if !objective.is_zero() || entries.is_empty() {
                writeln!(
                    out,
                    " {name} objective {}",
                    number(&if self.maximises {
                        -objective
                    } else {
                        objective.clone()
                    })
                )?;
            }
            entries
                .into_iter()
                .try_for_each(|(row, factor)| writeln!(out, " {name} {row} {}", number(factor)))?;
            marker(out, "INTEND")?;
        }

        writeln!(out, "RHS")?;
        for (name, constraint) in self
            .constraints
            .iter()
            .filter(|(_, own)| !own.bound.is_zero())
        {
            writeln!(out, " bound {name} {}", number(&constraint.bound))?;
        }
        // Without PL, some readers take a whole variable for 0 or 1.
        writeln!(out, "BOUNDS")?;
        for own in self
            .variables
            .iter()
            .filter(|own| own.is_free || own.is_whole)
        {
            writeln!(
                out,
                " {} range {}",
                if own.is_free { "FR" } else { "PL" },
                own.name
            )?;
        }
        Ok(writeln!(out, "ENDATA")?)
    }
}
