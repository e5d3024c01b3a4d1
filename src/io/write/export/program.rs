//! The margin's linear program as LP and MPS files.
//!
//! Neither format can hold every name, so rows and columns are numbered, from 1 in model order, and
//! comments give the key. Neither has fractions, so a row with one is multiplied through.

use std::io::Write;

use crate::error::{Error, ErrorKind, Result, Setting, shorten};
use crate::formulation::{ColumnRole, Formulation, RowRole};
use crate::lp::Program;
use crate::model::Model;
use crate::number::{Rational, common_denominator};

struct Listing {
    program: Program,
    row_names: Vec<String>,
    column_names: Vec<String>,
    comments: Vec<String>,
}

fn number(value: &Rational) -> String {
    value
        .to_decimal()
        .filter(|text| text.len() <= 100)
        .unwrap_or_else(|| value.to_figure(17))
}

fn row_name(model: &Model, role: RowRole) -> String {
    let tag = |pair: usize| format!("{}_{}", model.split(pair).0 + 1, model.split(pair).1 + 1);
    match role {
        RowRole::Stock(pair) => format!("output_{}", tag(pair)),
        RowRole::Queue(pair) => format!("queue_{}", tag(pair)),
        RowRole::Pool { link, commodity } if model.is_network() => {
            format!("pool_{}_{}", commodity + 1, link + 1)
        }
        RowRole::Pool { commodity, .. } => format!("pool_{}", commodity + 1),
        RowRole::Capacity {
            link,
            from,
            commodity,
        } => format!(
            "capacity_{}_{}_{}",
            link + 1,
            from + 1,
            commodity.map_or(0, |own| own + 1)
        ),
        RowRole::Unused(pair) => format!("unused_{}", pair + 1),
        RowRole::Turns(schedule) => format!("schedule_{}", schedule + 1),
        RowRole::Time(entity) | RowRole::Budget(entity) => format!("time_{}", entity + 1),
    }
}

/// `row` gives the role of the row of each of its entries.
fn column_name(model: &Model, role: ColumnRole, row: impl Fn(usize) -> RowRole) -> String {
    let end = |entry: usize| match row(entry) {
        RowRole::Stock(pair) | RowRole::Queue(pair) => {
            ((model.split(pair).0 + 1).to_string(), model.split(pair).1)
        }
        RowRole::Pool { commodity, .. } => ("pool".into(), commodity),
        _ => unreachable!("an arc joins two nodes"),
    };

    match role {
        ColumnRole::Arc(link) => {
            let (from, commodity) = end(0);
            // Plain links between two entities are all one, so a name needs no link's number.
            let over = link
                .filter(|_| model.is_network())
                .map(|link| format!("_{}", link + 1))
                .unwrap_or_default();
            format!("x_{from}_{}_{}{over}", end(1).0, commodity + 1)
        }
        ColumnRole::Plan { entity, plan } => format!("zeta_{}_{}", entity + 1, plan + 1),
        ColumnRole::Mode { schedule, mode } => format!("theta_{}_{}", schedule + 1, mode + 1),
        ColumnRole::Parameter | ColumnRole::Amount => "margin".into(),
    }
}

impl Listing {
    fn new(model: &Model, notes: &mut Vec<String>) -> Result<Self> {
        if model.queues().next().is_none() {
            return Err(Error::needing(
                ErrorKind::Invalid,
                "the model has no queue, so its program is unbounded",
                "add a demand, or pass {}",
                &[Setting::named("all_pairs")],
            ));
        }

        let Formulation {
            mut program,
            rows,
            columns,
            ..
        } = Formulation::margin(model)?;
        let rounded = clear_fractions(&mut program);
        let row_names = rows.iter().map(|role| row_name(model, *role)).collect();
        let column_names = columns
            .iter()
            .zip(&program.columns)
            .map(|(role, column)| column_name(model, *role, |entry| rows[column.entries[entry].0]))
            .collect();

        if rounded > 0 {
            notes.push(format!(
                "{rounded} numbers cannot be held exactly by a solver's floats, so its margin may \
                 differ slightly"
            ));
        }

        let mut comments =
            vec!["x_FROM_TO_COMMODITY is a rate, and zeta_ENTITY_PLAN a plan's share.".to_owned()];
        if model.is_network() {
            comments.push(
                "A rate over a link ends in the link's number. Costs play no part in the margin."
                    .into(),
            );
        }

        comments.extend(
            (!model.schedules().is_empty())
                .then(|| "theta_SCHEDULE_MODE is a mode's share of the slots.".into()),
        );
        comments.extend(notes.iter().cloned());
        for (what, names) in [
            ("commodity", model.commodity_names()),
            ("entity", model.entity_names()),
        ] {
            comments.extend(names.iter().zip(1..).map(|(name, number): (_, usize)| {
                format!("{what} {number}: {}", shorten(name, 50))
            }));
        }

        Ok(Self {
            program,
            row_names,
            column_names,
            comments,
        })
    }
}

/// Multiplies each row that has a fraction such as 1/3 until all its numbers are decimals. Returns
/// how many numbers still have more digits than a float.
fn clear_fractions(program: &mut Program) -> usize {
    let mut awkward: Vec<Vec<Rational>> = vec![Vec::new(); program.rows.len()];
    let bounds = program.rows.iter().map(|row| &row.bound).enumerate();
    let entries = program
        .columns
        .iter()
        .flat_map(|column| &column.entries)
        .map(|(row, entry)| (*row, entry));
    for (row, value) in bounds
        .chain(entries)
        .filter(|(_, value)| value.to_decimal().is_none())
    {
        awkward[row].push(value.clone());
    }

    let factor = |values: &Vec<Rational>| {
        common_denominator(values, 20).map_or(Rational::ONE, |factor| {
            Rational::from_parts(factor.into(), 1_u8.into())
        })
    };
    let factors: Vec<_> = awkward.iter().map(factor).collect();
    let bounds = program
        .rows
        .iter_mut()
        .map(|row| &mut row.bound)
        .enumerate();

    let entries = program
        .columns
        .iter_mut()
        .flat_map(|column| &mut column.entries)
        .map(|(row, entry)| (*row, entry));

    let mut rounded = 0;
    for (row, value) in bounds.chain(entries) {
        *value = &*value * &factors[row];
        let short = value
            .small()
            .is_some_and(|(top, bottom)| bottom == 1 && top.abs() < 1 << 53);
        rounded +=
            usize::from(!short && format!("{:e}", value.to_f64()).parse().as_ref() != Ok(&*value));
    }
    rounded
}

pub(super) fn write_lp(out: &mut dyn Write, model: &Model, notes: &mut Vec<String>) -> Result<()> {
    let Listing {
        program,
        row_names,
        column_names,
        comments,
    } = Listing::new(model, notes)?;
    let mut terms = vec![Vec::new(); program.rows.len()];
    for (column, name) in program.columns.iter().zip(&column_names) {
        for (row, entry) in &column.entries {
            terms[*row].push((entry, name));
        }
    }

    comments
        .iter()
        .try_for_each(|comment| writeln!(out, "\\ {comment}"))?;
    writeln!(out, "Maximize\n objective: margin\nSubject To")?;

    for ((row, name), terms) in program.rows.iter().zip(row_names).zip(terms) {
        write!(out, " {name}:")?;
        for (position, (entry, column)) in terms.into_iter().enumerate() {
            // Some readers limit the length of a line.
            let gap = if position % 4 == 3 { "\n  " } else { " " };
            write!(
                out,
                "{gap}{} {} {column}",
                if entry.is_negative() { '-' } else { '+' },
                number(&entry.abs())
            )?;
        }
        writeln!(out, " <= {}", number(&row.bound))?;
    }
    Ok(writeln!(out, "Bounds\n margin free\nEnd")?)
}

pub(super) fn write_mps(out: &mut dyn Write, model: &Model, notes: &mut Vec<String>) -> Result<()> {
    let Listing {
        program,
        row_names,
        column_names,
        comments,
    } = Listing::new(model, notes)?;

    comments
        .iter()
        .try_for_each(|comment| writeln!(out, "* {comment}"))?;
    writeln!(
        out,
        "* The objective is minimised, and is minus the margin.\nNAME coopnet FREE\nROWS\n N \
         objective"
    )?;
    row_names
        .iter()
        .try_for_each(|name| writeln!(out, " L {name}"))?;
    writeln!(out, "COLUMNS")?;

    for (column, name) in program.columns.iter().zip(&column_names) {
        if !column.objective.is_zero() {
            writeln!(out, " {name} objective {}", number(&-&column.objective))?;
        }
        column.entries.iter().try_for_each(|(row, entry)| {
            writeln!(out, " {name} {} {}", row_names[*row], number(entry))
        })?;
    }

    writeln!(out, "RHS")?;
    for (row, name) in program
        .rows
        .iter()
        .zip(&row_names)
        .filter(|(row, _)| !row.bound.is_zero())
    {
        writeln!(out, " bound {name} {}", number(&row.bound))?;
    }
    Ok(writeln!(out, "BOUNDS\n FR range margin\nENDATA")?)
}
