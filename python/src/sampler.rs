//! Seeded draws from a saved policy.

use crate::running::pooled;
use coopnet::simulate::{Generator, Router, routing};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use rand::SeedableRng;

use crate::convert::{Failure, Outcome};
use crate::model::Model;
use crate::options::Keywords;

/// Draws by position.
#[pyclass(module = "coopnet._native")]
pub struct Sampler {
    model: coopnet::Model,
    sampler: coopnet::simulate::Sampler,
    router: Option<Router>,
    policy: coopnet::Policy,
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
    fn new(
        py: Python<'_>,
        model: &Model,
        keywords: &str,
        result: &str,
        seed: u64,
    ) -> Outcome<Self> {
        pooled(py, || {
            let model = Keywords::parse(keywords)?.vary(&model.0)?;
            let policy = coopnet::io::parse_result(result)?.policy(&model)?;
            Ok(Self {
                sampler: coopnet::simulate::Sampler::new(&model, &policy),
                router: None,
                policy,
                model,
                generator: Generator::seed_from_u64(seed),
            })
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

    /// The entity that serves one request.
    fn server(
        &mut self,
        py: Python<'_>,
        entity: usize,
        commodity: usize,
    ) -> PyResult<Option<usize>> {
        self.check(entity, commodity)?;
        let router = match &self.router {
            Some(router) => router,
            None => self
                .router
                .insert(pooled(py, || Ok(Router::new(&self.model, &self.policy)))?),
        };
        Ok(router.server(entity, commodity, &mut self.generator))
    }

    /// The mode of a schedule that is on for a slot.
    fn mode(&mut self, schedule: &str) -> Outcome<Option<usize>> {
        let schedules = self.model.schedules();
        let Some(position) = schedules.iter().position(|own| own.name() == schedule) else {
            return Err(Failure::input(
                "schedule",
                format!("there is no schedule {schedule:?}"),
                "use the name of one of the model's",
            ));
        };
        Ok(self.sampler.mode(position, &mut self.generator))
    }

    /// The chances of a commodity's routing, each with who is served and by whom.
    fn routing(
        &self,
        py: Python<'_>,
        commodity: usize,
    ) -> Outcome<(Vec<f64>, Vec<usize>, Vec<usize>)> {
        let own = pooled(py, || Ok(routing(&self.model, &self.policy)))?
            .into_iter()
            .filter(|share| share.commodity == commodity);
        Ok(own
            .map(|share| (share.probability.to_f64(), share.to, share.from))
            .collect())
    }

    /// The entity that gets a slot's whole output.
    fn consumer(&mut self, producer: usize, commodity: usize) -> PyResult<Option<usize>> {
        self.check(producer, commodity)?;
        Ok(self
            .sampler
            .consumer(producer, commodity, &mut self.generator))
    }
}
