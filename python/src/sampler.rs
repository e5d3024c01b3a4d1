//! Seeded draws from a saved policy.

use coopnet::simulate::Generator;
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use rand::SeedableRng;

use crate::convert::Outcome;
use crate::model::Model;
use crate::options::Keywords;

/// Draws by position.
#[pyclass(module = "coopnet._native")]
pub struct Sampler {
    model: coopnet::Model,
    sampler: coopnet::simulate::Sampler,
    generator: Generator,
}

impl Sampler {
    fn check(&self, entity: usize, commodity: usize) -> PyResult<()> {
        let is_in_range =
            entity < self.model.entity_count() && commodity < self.model.commodity_count();
        is_in_range
            .then_some(())
            .ok_or_else(|| PyIndexError::new_err("there is no such entity or commodity"))
    }
}

#[pymethods]
impl Sampler {
    #[new]
    fn new(model: &Model, keywords: &str, result: &str, seed: u64) -> Outcome<Self> {
        let model = Keywords::parse(keywords)?.vary(&model.0)?;
        let policy = coopnet::io::parse_result(result)?.policy(&model)?;
        Ok(Self {
            sampler: coopnet::simulate::Sampler::new(&model, &policy),
            model,
            generator: Generator::seed_from_u64(seed),
        })
    }

    /// The name of the plan that an entity runs for a period.
    fn plan(&mut self, entity: usize) -> PyResult<Option<&str>> {
        self.check(entity, 0)?;
        Ok(self
            .sampler
            .plan(entity, &mut self.generator)
            .map(|plan| self.model.plans(entity)[plan].name()))
    }

    /// The entity that gets a slot's whole output.
    fn consumer(&mut self, producer: usize, commodity: usize) -> PyResult<Option<usize>> {
        self.check(producer, commodity)?;
        Ok(self
            .sampler
            .consumer(producer, commodity, &mut self.generator))
    }
}
