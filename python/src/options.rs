//! Keyword arguments, which arrive as JSON, to the library's options.

use std::path::PathBuf;
use std::time::Duration;

use coopnet::design::DesignOptions;
use coopnet::io::{DecimalMark, GraphFormat, ImportOptions, ReadOptions, ScenarioFiles};
use coopnet::share::ShareOptions;
use coopnet::shortfall::ShortfallOptions;
use coopnet::simulate::{Process, SimulateOptions};
use coopnet::{Aim, Control, Model, NashOptions, Rational, SolveOptions, Solver, Variation};
use serde::Deserialize;

use crate::convert::{Failure, Outcome};
use coopnet::{Law, Randomness};

/// Every keyword of every call. Numbers that must be exact are text.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Keywords {
    undirected: bool,
    relay: bool,
    all_pairs: bool,
    plain_links: bool,
    no_storage: bool,
    /// The JSON of a design.
    built: Option<String>,
    demand: Option<Vec<Rational>>,
    supply_rates: Option<Vec<Rational>>,

    decimal: Option<String>,
    encoding: Option<String>,
    sheet: Option<String>,
    label: Vec<String>,
    demands: Option<PathBuf>,
    supplies: Option<PathBuf>,
    rows: Vec<PathBuf>,
    row_weight: Option<String>,
    row_hours: Option<String>,
    restart_by: Option<String>,
    pub by: Option<String>,
    pub peak_by: Option<String>,
    pub build: bool,
    pub dispatch: bool,
    proof: bool,
    pub vipr: Option<PathBuf>,
    program_of: coopnet::io::ProgramOf,
    pub to: Option<String>,

    format: Option<String>,
    each_demand: Rational,
    each_supply: Rational,
    entities: Option<PathBuf>,
    header: Option<bool>,
    columns: Option<[String; 2]>,
    capacity_from: Option<String>,
    efficiency_from: Option<String>,
    cost_from: Option<String>,
    each_capacity: Option<Rational>,
    traffic: Option<PathBuf>,
    traffic_from: Option<String>,

    exact: bool,
    scale: bool,
    solver: Option<String>,
    tolerance: Option<Rational>,
    time_limit: Option<f64>,
    pub threads: Option<usize>,
    aim: Aim,
    pub x: Option<String>,
    pub y: Option<String>,
    pub title: String,
    pub result: Option<String>,

    eps1: Rational,
    eps2: Rational,
    shortage_price: Option<Rational>,
    transfers: bool,
    new_links: bool,
    rule: coopnet::share::Rule,
    samples: Option<usize>,
    unserved: Option<Rational>,
    pub budget: Option<Rational>,
    margin: Rational,

    pub policy: Option<String>,
    pub slots: Option<u64>,
    period: Option<u64>,
    v: Option<f64>,
    arrivals: Option<String>,
    supply: Option<String>,
    batch: Option<Rational>,
    backlog: bool,
    slopes: bool,
    load: Option<Rational>,
    bargain_rule: coopnet::BargainRule,
    pub gains: bool,
    steady: bool,
    seed: Option<u64>,
    replications: Option<usize>,
    warmup: Option<u64>,
}

/// The value of the choice that is `given`.
pub fn choose<T>(
    keyword: &str,
    given: Option<&str>,
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> Outcome<Option<T>> {
    let Some(given) = given else { return Ok(None) };
    let (names, values): (Vec<_>, Vec<_>) = choices.into_iter().unzip();
    match names.iter().position(|name| *name == given) {
        Some(at) => Ok(values.into_iter().nth(at)),
        None => Err(Failure::input(
            keyword,
            format!("{given:?} is not a choice"),
            &format!("use one of {names:?}"),
        )),
    }
}

impl Keywords {
    /// A fault is placed by parsing each keyword alone.
    pub fn parse(json: &str) -> Outcome<Self> {
        serde_json::from_str(json).map_err(|whole| {
            let fields: serde_json::Map<_, _> = serde_json::from_str(json).unwrap_or_default();
            let alone = |(name, value): (String, _)| {
                Some((
                    serde_json::from_value::<Self>(serde_json::json!({&name: value})).err()?,
                    name,
                ))
            };
            let (error, name) = fields
                .into_iter()
                .find_map(alone)
                .unwrap_or((whole, "keywords".into()));
            Failure::input(&name, error.to_string(), "see the call's docstring")
        })
    }

    pub fn vary(&self, model: &Model) -> coopnet::Result<Model> {
        let built = |design| coopnet::io::parse_result(design)?.built(model);
        let mut variation = Variation::default();
        variation.plain_links = self.plain_links;
        variation.undirected = self.undirected;
        variation.relay = self.relay;
        variation.all_pairs = self.all_pairs;
        variation.demand = self.demand.clone();
        variation.load = self.load.clone();
        variation.supply = self.supply_rates.clone();
        variation.no_storage = self.no_storage;
        variation.built = self.built.as_deref().map(built).transpose()?;
        model.varied(&variation)
    }

    pub fn reading(&self) -> Outcome<ReadOptions> {
        let mut options = ReadOptions::default();
        options.decimal = choose(
            "decimal",
            self.decimal.as_deref(),
            [("point", DecimalMark::Point), ("comma", DecimalMark::Comma)],
        )?;
        options.encoding = self.encoding.clone();
        options.sheet = self.sheet.clone();
        options.labels = self.label.clone();
        // Labels that came as an array are a column of this name, which needs no note.
        options
            .labels
            .extend(self.by.clone().filter(|name| name == "by"));
        options
            .labels
            .extend(self.peak_by.clone().filter(|name| name == "peak_by"));
        options.plain_links = self.plain_links;
        Ok(options)
    }

    pub fn files(&self) -> Option<ScenarioFiles> {
        let mut files = ScenarioFiles::default();
        files.demands = self.demands.clone();
        files.supplies = self.supplies.clone();
        files.row_weight = self.row_weight.clone();
        files.row_hours = self.row_hours.clone();
        files.restart_by = self.restart_by.clone();
        files.rows = self.rows.clone();
        (files.demands.is_some() || files.supplies.is_some() || !files.rows.is_empty())
            .then_some(files)
    }

    pub fn importing(&self) -> Outcome<ImportOptions> {
        let mut options = ImportOptions::default();
        options.format = choose("format", self.format.as_deref(), GraphFormat::NAMED)?;
        options.each_demand = self.each_demand.clone();
        options.each_supply = self.each_supply.clone();
        options.entities = self.entities.clone();
        options.undirected = self.undirected;
        options.header = self.header;
        options.columns = self.columns.clone();
        options.capacity_from = self.capacity_from.clone();
        options.efficiency_from = self.efficiency_from.clone();
        options.cost_from = self.cost_from.clone();
        options.each_capacity = self.each_capacity.clone();
        options.traffic = self.traffic.clone();
        options.traffic_from = self.traffic_from.clone();
        options.read = self.reading()?;
        Ok(options)
    }

    pub fn limited(&self, control: Control) -> Outcome<Control> {
        match self.time_limit {
            Some(seconds) if seconds < 0.0 => Err(Failure::input(
                "time_limit",
                "it is negative",
                "give seconds from 0 up",
            )),
            Some(seconds) => {
                Ok(control
                    .time_limit(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)))
            }
            None => Ok(control),
        }
    }

    pub fn solving(&self, control: &Control) -> Outcome<SolveOptions> {
        let solvers = [
            ("auto", Solver::Auto),
            ("interior", Solver::Interior),
            ("simplex", Solver::Simplex),
        ];
        let mut options = SolveOptions::default();
        options.exact = self.exact;
        options.solver = choose("solver", self.solver.as_deref(), solvers)?.unwrap_or_default();
        options.scale = self.scale;
        options.slopes = self.slopes;
        options.backlog = self.randomness()?;
        options.aim = self.aim;
        options.tolerance = self.tolerance.clone();
        options.control = control.clone();
        Ok(options)
    }

    /// What is random, if the backlog is asked for.
    fn randomness(&self) -> Outcome<Option<Randomness>> {
        if !self.backlog {
            let is_stated =
                self.arrivals.is_some() || self.supply.is_some() || self.batch.is_some();
            return match is_stated {
                true => Err(Failure::input(
                    "backlog",
                    "what is random counts only for the backlog",
                    "add backlog=True",
                )),
                false => Ok(None),
            };
        }

        let laws = [
            ("poisson", Law::Poisson),
            ("constant", Law::Constant),
            ("bernoulli", Law::Bernoulli),
        ];
        let mut randomness = Randomness::default();
        randomness.arrivals =
            choose("arrivals", self.arrivals.as_deref(), laws)?.unwrap_or(randomness.arrivals);
        randomness.supply =
            choose("supply", self.supply.as_deref(), laws)?.unwrap_or(randomness.supply);
        randomness.batch = self.batch.clone();
        Ok(Some(randomness))
    }

    pub fn bargaining(&self, control: &Control) -> Outcome<NashOptions> {
        let mut options = NashOptions::default();
        options.eps1 = self.eps1.clone();
        options.eps2 = self.eps2.clone();
        options.shortage_price = self.shortage_price.clone();
        options.transfers = self.transfers;
        options.rule = self.bargain_rule;
        options.exact = self.exact;
        options.slopes = self.slopes;
        options.backlog = self.randomness()?;
        options.control = control.clone();
        Ok(options)
    }

    pub fn shortfall(&self, control: &Control) -> ShortfallOptions {
        let mut options = ShortfallOptions::default();
        options.exact = self.exact;
        options.new_links = self.new_links;
        options.proof = self.proof;
        options.control = control.clone();
        options
    }

    pub fn sharing(&self, control: &Control) -> ShareOptions {
        let mut options = ShareOptions::default();
        options.rule = self.rule;
        options.exact = self.exact;
        options.samples = self.samples;
        options.build = self.build;
        options.shortage_price = self.shortage_price.clone();
        options.control = control.clone();
        options
    }

    pub fn program(&self) -> coopnet::io::ProgramOptions {
        let mut options = coopnet::io::ProgramOptions::default();
        options.question = self.program_of;
        options.shortage_price = self.shortage_price.clone();
        options.build = self.build;
        options.unserved = self.unserved.clone();
        options.budget = self.budget.clone();
        options.margin = self.margin.clone();
        options
    }

    pub fn designing(&self, control: &Control) -> DesignOptions {
        let mut options = DesignOptions::default();
        options.unserved = self.unserved.clone();
        options.budget = self.budget.clone();
        options.margin = self.margin.clone();
        options.shortage_price = self.shortage_price.clone();
        options.exact = self.exact;
        options.control = control.clone();
        options
    }

    pub fn simulating(&self, control: &Control) -> Outcome<SimulateOptions> {
        if self.batch.is_some() && self.arrivals.as_deref() != Some("bernoulli") {
            return Err(Failure::input(
                "batch",
                "it is the size of Bernoulli arrivals",
                "add arrivals=\"bernoulli\"",
            ));
        }
        let processes = |batch| {
            [
                ("poisson", Process::Poisson),
                ("constant", Process::Constant),
                ("bernoulli", Process::Bernoulli(batch)),
            ]
        };

        let mut options = SimulateOptions::default();
        options.arrivals = choose(
            "arrivals",
            self.arrivals.as_deref(),
            processes(self.batch.as_ref().map(Rational::to_f64)),
        )?
        .unwrap_or(options.arrivals);
        options.supply =
            choose("supply", self.supply.as_deref(), processes(None))?.unwrap_or(options.supply);
        options.slots = self.slots.unwrap_or(options.slots);
        options.period = self.period.unwrap_or(options.period);
        options.v = self.v.unwrap_or(options.v);
        options.seed = self.seed.unwrap_or(options.seed);
        options.replications = self.replications.unwrap_or(options.replications);
        options.warmup = self.warmup;
        options.steady = self.steady;
        options.aim = self.aim;
        options.shortage_price = self.shortage_price.clone();
        options.control = control.clone();
        Ok(options)
    }
}
