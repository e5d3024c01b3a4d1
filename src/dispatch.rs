//! The solution behind an answer over rows, handed over row by row.

use std::sync::{Arc, Mutex, PoisonError};

use crate::error::Result;
use crate::model::{DemandRow, Flow, Model};
use crate::proof::DispatchLine;
use crate::proof::dispatch::Trading;
use crate::proof::horizon::{Horizon, Operation, Valuation};

/// What everybody does in one row.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct DispatchRow {
    /// The row's number, from 1.
    pub row: usize,
    /// Its labels.
    pub labels: Vec<String>,
    /// For each entity in turn, one for each commodity.
    pub lines: Vec<DispatchLine>,
    /// What the links carry.
    pub flows: Vec<Flow>,
}

type RowSink = dyn FnMut(DispatchRow) -> Result<()> + Send;

/// Takes the rows of a solution in their order, each as soon as it is known.
///
/// ```
/// let (sender, rows) = std::sync::mpsc::channel();
/// let mut options = coopnet::shortfall::ShortfallOptions::default();
/// options.dispatch = Some(coopnet::Dispatch::to(move |row| Ok(_ = sender.send(row))));
///
/// let model = coopnet::io::parse_model("entities: [{name: a, demand: 3, supply: 2}]")?;
/// coopnet::shortfall::shortfall(&model, &options)?;
/// assert_eq!(rows.recv().unwrap().lines[0].unserved, 1.into());
/// # Ok::<(), coopnet::Error>(())
/// ```
#[derive(Clone)]
pub struct Dispatch(Arc<Mutex<RowSink>>);

impl std::fmt::Debug for Dispatch {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("Dispatch")
    }
}

impl Dispatch {
    /// An error of `receiver` ends the question.
    pub fn to(receiver: impl FnMut(DispatchRow) -> Result<()> + Send + 'static) -> Self {
        Self(Arc::new(Mutex::new(receiver)))
    }

    pub(crate) fn send(&self, row: &DemandRow, Trading { lines, flows }: Trading) -> Result<()> {
        let mut receiver = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        receiver(DispatchRow {
            row: row.row,
            labels: row.labels.clone(),
            lines,
            flows,
        })
    }

    /// `demands` gives each row the model whose demand is shown. Without `valuations` every price is 0.
    pub(crate) fn send_all<'m>(
        &self,
        table: &[DemandRow],
        horizon: &Horizon<'_>,
        demands: impl Fn(usize) -> &'m Model,
        operations: &[Operation],
        valuations: Option<&[Valuation]>,
    ) -> Result<()> {
        let nothing = crate::model::Prices::zero(&horizon.rows[0].model);
        for (at, row) in table.iter().enumerate() {
            let prices = valuations.map_or(&nothing, |all| &all[at].prices);
            self.send(
                row,
                Trading::new(
                    demands(at),
                    horizon.market,
                    &operations[at],
                    prices,
                    horizon.places[at].conserves,
                ),
            )?;
        }
        Ok(())
    }
}
