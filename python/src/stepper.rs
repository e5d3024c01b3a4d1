//! A simulation that Python advances. Arrays cross as the bytes of 64-bit floats.

use coopnet::simulate::Action;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::answer::Answer;
use crate::call::{Arrays, run};
use crate::convert::Outcome;
use crate::model::Model;

/// A run between two slots.
#[pyclass(module = "coopnet._native")]
pub struct Stepper {
    model: coopnet::Model,
    stepper: coopnet::simulate::Stepper,
    action: Action,
    /// What the reader of a table of arrivals remarked.
    #[pyo3(get)]
    notes: Vec<String>,
}

fn bytes<'py>(py: Python<'py>, floats: &[f64]) -> PyResult<Bound<'py, PyBytes>> {
    PyBytes::new_with(py, size_of_val(floats), |bytes| {
        for (place, float) in bytes.as_chunks_mut().0.iter_mut().zip(floats) {
            *place = float.to_ne_bytes();
        }
        Ok(())
    })
}

/// A negative position chooses nothing, and so does an absent list, for each of `count`.
fn choose(choices: &mut Vec<Option<usize>>, given: Option<Vec<isize>>, count: usize) {
    choices.clear();
    match given {
        Some(given) => choices.extend(given.into_iter().map(|at| usize::try_from(at).ok())),
        None => choices.resize(count, None),
    }
}

#[pymethods]
impl Stepper {
    #[new]
    #[pyo3(signature = (model, keywords, arrays))]
    fn new(py: Python<'_>, model: &Model, keywords: &str, arrays: Option<Arrays>) -> Outcome<Self> {
        run(py, model, keywords, arrays, |call| {
            let options = call.simulate_options()?;
            let stepper = coopnet::simulate::Stepper::new(&call.model, &options)?;
            Ok(Self {
                model: call.model.clone(),
                action: stepper.idle_action(),
                stepper,
                notes: call.take_notes(),
            })
        })
    }

    /// For each route: its sender, receiver, link and capacity, and then its capacities,
    /// efficiencies and costs by commodity.
    fn routes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let mut cells = Vec::new();
        for route in self.stepper.routes() {
            let link = route.link.map_or(-1.0, |link| link as f64);
            cells.extend([route.from as f64, route.to as f64, link, route.capacity]);
            for column in [&route.capacities, &route.efficiencies, &route.costs] {
                cells.extend(column);
            }
        }
        bytes(py, &cells)
    }

    /// Whether each entity relays.
    fn relays(&self) -> Vec<bool> {
        (0..self.model.entity_count())
            .map(|entity| self.model.relays(entity))
            .collect()
    }

    /// The links of each mode of each schedule.
    fn modes(&self) -> Vec<Vec<Vec<usize>>> {
        let schedules = self.model.schedules().iter();
        schedules
            .map(|schedule| schedule.modes().to_vec())
            .collect()
    }

    /// The cost and the outputs of each plan of each entity.
    fn plans(&self) -> Vec<Vec<(f64, Vec<f64>)>> {
        let numbers = |plan: &coopnet::Plan| {
            let mut output = vec![0.0; self.model.commodity_count()];
            for (commodity, rate) in plan.output() {
                output[commodity] = rate.to_f64();
            }
            (plan.cost().to_f64(), output)
        };
        let of_entity = |entity| self.model.plans(entity).iter().map(numbers).collect();
        (0..self.model.entity_count()).map(of_entity).collect()
    }

    /// By entity and commodity.
    fn backlog<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        bytes(py, self.stepper.backlog())
    }

    /// By entity and commodity.
    fn supply<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        bytes(py, self.stepper.supply())
    }

    /// The slot that comes next.
    fn step_costs<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        bytes(py, self.stepper.step_costs())
    }

    #[pyo3(signature = (seed))]
    fn reset(&mut self, seed: Option<u64>) {
        self.stepper.reset(seed);
    }

    fn copy(&self) -> Self {
        Self {
            model: self.model.clone(),
            stepper: self.stepper.clone(),
            action: self.action.clone(),
            notes: Vec::new(),
        }
    }

    fn slot(&self) -> u64 {
        self.stepper.slot()
    }

    /// Whether plans are chosen in it.
    fn starts_period(&self) -> bool {
        self.stepper.starts_period()
    }

    /// Whether no slot is left.
    fn is_finished(&self) -> bool {
        self.stepper.is_finished()
    }

    /// Runs one slot.
    #[pyo3(signature = (flows, plans, modes))]
    fn step(
        &mut self,
        flows: &[u8],
        plans: Option<Vec<isize>>,
        modes: Option<Vec<isize>>,
    ) -> Outcome<()> {
        let amounts = flows.as_chunks().0.iter().copied().map(f64::from_ne_bytes);
        self.action.flows.clear();
        self.action.flows.extend(amounts);
        choose(&mut self.action.plans, plans, self.model.entity_count());
        choose(&mut self.action.modes, modes, self.model.schedules().len());
        Ok(self.stepper.step(&self.action)?)
    }

    /// The statistics of the finished run.
    fn result(&self, py: Python<'_>) -> Outcome<Answer> {
        crate::running::pooled(py, || {
            Ok(Answer::of_run(&self.model, self.stepper.result()?))
        })
    }
}
