//! A model, from files, text or columns.

use std::collections::HashMap;
use std::path::PathBuf;

use crate::running::pooled;
use coopnet::ModelColumns;
use coopnet::io::{self, ExportFormat, Loaded, OutputFiles};
use pyo3::prelude::*;

use crate::convert::{Failure, Numbers, Outcome};
use crate::options::{Keywords, choose};
use crate::running::interruptibly;

/// A validated economy.
#[pyclass(frozen, module = "coopnet._native")]
pub struct Model(pub coopnet::Model);

fn with_notes(loaded: coopnet::Result<Loaded>) -> Outcome<(Model, Vec<String>)> {
    let loaded = loaded?;
    Ok((Model(loaded.model), loaded.notes))
}

#[pymethods]
impl Model {
    /// From YAML or JSON text.
    #[staticmethod]
    fn parse(py: Python<'_>, text: String) -> Outcome<Self> {
        interruptibly(py, None, move |_| Ok(Self(io::parse_model(&text)?)))
    }

    /// From a file or a folder, with the reader's notes.
    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf, keywords: &str) -> Outcome<(Self, Vec<String>)> {
        let options = Keywords::parse(keywords)?.reading()?;
        interruptibly(py, None, move |_| {
            with_notes(io::read_model(path, &options))
        })
    }

    /// From a graph file, with the reader's notes.
    #[staticmethod]
    fn import_graph(py: Python<'_>, path: PathBuf, keywords: &str) -> Outcome<(Self, Vec<String>)> {
        let options = Keywords::parse(keywords)?.importing()?;
        interruptibly(py, None, move |_| {
            with_notes(io::import_graph(path, &options))
        })
    }

    /// `links` holds pairs of 32-bit positions, or is `None` for the complete graph.
    /// `planners` holds the entity of each plan.
    #[staticmethod]
    #[pyo3(signature = (entities, names, commodities, numbers, planners, links, relay, undirected))]
    #[expect(clippy::too_many_arguments, reason = "Python passes them by position")]
    fn from_columns(
        py: Python<'_>,
        entities: usize,
        names: Vec<String>,
        commodities: Vec<String>,
        numbers: HashMap<String, Numbers>,
        planners: Vec<usize>,
        links: Option<&[u8]>,
        relay: &[u8],
        undirected: bool,
    ) -> Outcome<Self> {
        py.detach(|| {
            let width = commodities.len().max(1);
            let rates = |name: &str| {
                numbers.get(name).map_or(Ok(Vec::new()), |column| {
                    column.all(name, width, Numbers::finite)
                })
            };

            let optional = |name: &str, width| {
                numbers.get(name).map_or(Ok(Vec::new()), |column| {
                    column.all(name, width, Numbers::optional)
                })
            };
            let terms = |name: &str| {
                numbers.get(name).map_or(Ok(Vec::new()), |column| {
                    column.all(name, 1, |column, at| column.finite(at).map(Some))
                })
            };
            let ends = links.unwrap_or_default().as_chunks().0.as_chunks().0.iter();

            let mut columns = ModelColumns::default();
            columns.entities = entities;
            columns.demand = rates("demand")?;
            columns.peak_price = terms("peak_price")?.into_iter().flatten().collect();
            columns.supply = rates("supply")?;
            columns.shortage_price = optional("shortage_price", width)?;
            columns.surplus_price = optional("surplus_price", width)?;
            columns.capacity = optional("capacity", 1)?;
            columns.efficiency = terms("efficiency")?;
            columns.cost = terms("cost")?;
            columns.weight = terms("weight")?.into_iter().flatten().collect();

            let (costs, outputs) = (rates("plan_costs")?, rates("plans")?);
            let plans = planners.into_iter().zip(costs).zip(outputs.chunks(width));
            columns.plans = plans
                .map(|((entity, cost), output)| (entity, cost, output.to_vec()))
                .collect();

            columns.links = ends
                .map(|[from, to]| (u32::from_ne_bytes(*from), u32::from_ne_bytes(*to)))
                .collect();
            columns.link_all = links.is_none();
            columns.relay = relay.iter().map(|relays| *relays != 0).collect();
            columns.undirected = undirected;
            columns.names = names;
            columns.commodities = commodities;
            Ok(Self(columns.build()?))
        })
    }

    /// The number of entities.
    fn entity_count(&self) -> usize {
        self.0.entity_count()
    }

    /// The entities' names.
    fn names(&self) -> Vec<&str> {
        (0..self.0.entity_count())
            .map(|entity| self.0.entity_name(entity))
            .collect()
    }

    /// The commodities' names.
    fn commodities(&self) -> Vec<&str> {
        (0..self.0.commodity_count())
            .map(|commodity| self.0.commodity_name(commodity))
            .collect()
    }

    /// The model in a format, with the writer's notes.
    fn export(&self, py: Python<'_>, to: &str, keywords: &str) -> Outcome<(String, Vec<String>)> {
        use ExportFormat::{Dimacs, Dot, Json, Lp, Mps, Yaml};
        let formats = [
            ("yaml", Yaml),
            ("json", Json),
            ("lp", Lp),
            ("mps", Mps),
            ("dimacs", Dimacs),
            ("dot", Dot),
        ];
        let format = choose("to", Some(to), formats)?.unwrap_or(Yaml);
        let keywords = Keywords::parse(keywords)?;
        let model = self.0.clone();

        interruptibly(py, None, move |control| {
            let model = keywords.vary(&model)?;
            let mut text = Vec::new();
            let notes = io::export(&mut text, &model, format, &keywords.solving(&control)?)?;
            Ok((String::from_utf8_lossy(&text).into(), notes))
        })
    }

    /// The text that a pickle holds.
    fn state(&self, py: Python<'_>) -> Outcome<String> {
        pooled(py, || {
            let mut text = Vec::new();
            io::export(
                &mut text,
                &self.0,
                ExportFormat::NumberedJson,
                &Default::default(),
            )?;
            Ok(String::from_utf8_lossy(&text).into())
        })
    }

    /// Writes the model into a folder of CSV tables.
    fn write_tables(&self, py: Python<'_>, folder: PathBuf, keywords: &str) -> Outcome<()> {
        pooled(py, || {
            let mut files = OutputFiles::default();
            io::write_tables(
                &mut files,
                folder,
                &Keywords::parse(keywords)?.vary(&self.0)?,
            )?;
            files.commit().map_err(Failure::from)
        })
    }
}
