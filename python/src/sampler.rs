//! Seeded draws from a saved policy.

use crate::running::pooled;
use coopnet::simulate::{Generator, Router, routing};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use rand::SeedableRng;

use crate::convert::{Failure, Outcome};
use crate::model::Model;
use crate::options::Keywords;
use coopnet::simulate::{SteadyRouter, SteadySampler};

/// Draws by position.
#[pyclass(module = "coopnet._native")]
pub struct Sampler {
    model: coopnet::Model,
    policy: coopnet::Policy,
    source: Source,
    generator: Generator,
}

/// A router takes longer to make, and waits for its first request.
enum Source {
    Draws(coopnet::simulate::Sampler, Option<Router>),
    Turns(Box<SteadySampler>, Option<SteadyRouter>),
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
        steady: bool,
    ) -> Outcome<Self> {
        pooled(py, || {
            let model = Keywords::parse(keywords)?.vary(&model.0)?;
            let saved = coopnet::io::parse_result(result)?;
            let model = saved.as_built(&model)?;
            let policy = saved.policy(&model)?;
            Ok(Self {
                source: match steady {
                    true => Source::Turns(SteadySampler::new(&model, &policy).into(), None),
                    false => Source::Draws(coopnet::simulate::Sampler::new(&model, &policy), None),
                },
                policy,
                model,
                generator: Generator::seed_from_u64(seed),
            })
        })
    }

    /// The name of the plan that an entity runs for a period.
    fn plan(&mut self, entity: usize) -> PyResult<Option<&str>> {
        self.check(entity, 0)?;
        let plan = match &mut self.source {
            Source::Draws(sampler, _) => sampler.plan(entity, &mut self.generator),
            Source::Turns(sampler, _) => sampler.plan(entity),
        };
        Ok(plan.map(|plan| self.model.plans(entity)[plan].name()))
    }

    /// The entity that serves one request.
    fn server(
        &mut self,
        py: Python<'_>,
        entity: usize,
        commodity: usize,
    ) -> PyResult<Option<usize>> {
        self.check(entity, commodity)?;
        let (model, policy) = (&self.model, &self.policy);
        match &mut self.source {
            Source::Draws(_, router @ None) => {
                *router = Some(pooled(py, || Ok(Router::new(model, policy)))?)
            }
            Source::Turns(_, router @ None) => {
                *router = Some(pooled(py, || Ok(SteadyRouter::new(model, policy)))?)
            }
            _ => {}
        }
        Ok(match &mut self.source {
            Source::Draws(_, router) => router
                .as_ref()
                .and_then(|router| router.server(entity, commodity, &mut self.generator)),
            Source::Turns(_, router) => router
                .as_mut()
                .and_then(|router| router.server(entity, commodity)),
        })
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
        Ok(match &mut self.source {
            Source::Draws(sampler, _) => sampler.mode(position, &mut self.generator),
            Source::Turns(sampler, _) => sampler.mode(position),
        })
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
    #[pyo3(signature = (producer, commodity, amount))]
    fn consumer(
        &mut self,
        producer: usize,
        commodity: usize,
        amount: Option<f64>,
    ) -> PyResult<Option<usize>> {
        self.check(producer, commodity)?;
        Ok(match (&mut self.source, amount) {
            (Source::Draws(sampler, _), _) => {
                sampler.consumer(producer, commodity, &mut self.generator)
            }
            (Source::Turns(sampler, _), None) => sampler.consumer(producer, commodity),
            (Source::Turns(sampler, _), Some(amount)) => {
                sampler.consumer_of(producer, commodity, amount)
            }
        })
    }
}
