//! A model in the forms that other tools read.
//!
//! | module | job |
//! | --- | --- |
//! | `dimacs` | Lemma 1's network as a DIMACS maximum-flow problem: source, consumers, producers, sink |
//! | `document` | The model as YAML or JSON, without loss |
//! | `dot` | The graph for Graphviz |
//! | `fields` | The fields of a model that are not at their defaults, as every lossless format writes them |
//! | `program` | A question's plain program as an LP or an MPS file |
//! | `tables` | The model as CSV tables, without loss |

mod dimacs;
mod document;
mod dot;
mod fields;
mod program;
mod tables;

use std::io::Write;

pub use program::{ProgramOf, ProgramOptions, export_program};
pub use tables::write_tables;

use self::fields::LinkForm;
use crate::error::Result;
use crate::margin::SolveOptions;
use crate::model::Model;

/// A form that [`export`] writes. For CSV tables see [`write_tables`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExportFormat {
    /// The model as YAML, without loss.
    Yaml,
    /// The model as JSON, without loss.
    Json,
    /// The margin's linear program, in the CPLEX LP format.
    Lp,
    /// The margin's linear program, in free MPS. It minimises the margin's negative, since GLPK
    /// and CBC do not read a sense.
    Mps,
    /// The flow network of one commodity, as a DIMACS maximum-flow problem.
    Dimacs,
    /// The graph for Graphviz, with the bottleneck marked.
    Dot,
    /// The model as JSON, with even plain links as they were written, so that each keeps the number
    /// that results give it.
    NumberedJson,
}

/// Writes a model, and returns remarks for the user, such as which numbers had to be rounded.
/// `options` are for finding the bottleneck that [`ExportFormat::Dot`] marks.
///
/// # Errors
/// If writing fails, or the format cannot hold this model.
pub fn export(
    mut out: impl Write,
    model: &Model,
    format: ExportFormat,
    options: &SolveOptions,
) -> Result<Vec<String>> {
    model.validate()?;
    let mut notes = Vec::new();
    let listing = LinkForm::AsWritten.or_sorted(model);

    match format {
        ExportFormat::Yaml => document::write_as_yaml(&mut out, model, listing)?,
        ExportFormat::Json => document::write_as_json(&mut out, model, listing)?,
        ExportFormat::NumberedJson => {
            document::write_as_json(&mut out, model, LinkForm::AsWritten)?
        }
        ExportFormat::Lp | ExportFormat::Mps => {
            notes = export_program(out, model, None, format, &ProgramOptions::default())?
        }
        ExportFormat::Dimacs => dimacs::write(&mut out, model, &mut notes)?,
        ExportFormat::Dot => dot::write(&mut out, model, &crate::margin::check(model, options)?)?,
    }
    Ok(notes)
}
