//! A program that uses the whole public API of the first release. It must always compile, unedited.

#![allow(dead_code, clippy::all)]

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rand::Rng;

use coopnet::explain::{
    Amount, Axis, Explanation, LinkSearch, NewLink, Region, Shortfall, Standing, Tier, explain,
    region,
};
use coopnet::io::{
    DecimalMark, DemandRow, DemandTable, ExportFormat, GraphFormat, ImportOptions, Loaded,
    MODEL_SCHEMA, OutputFiles, ReadOptions, RowTable, export, import_graph, parse_model,
    parse_result, read_model, read_result, write_bargain, write_check, write_explanation,
    write_policy_tables, write_region, write_row, write_series, write_simulation, write_solution,
    write_tables, write_verification,
};
use coopnet::report::{
    Report, describe_bargain, describe_batch, describe_check, describe_explanation,
    describe_region, describe_simulation, describe_solution, draw_region, draw_simulation,
};
use coopnet::simulate::{
    BacklogBound, DynamicPolicy, Generator, Moment, Process, Recording, Rule, Sampler,
    SimulateOptions, Simulation, State, simulate, simulate_with,
};
use coopnet::{
    Bargain, BatchSummary, Bounds, Cause, Check, Control, Deal, EntityBuilder, Error, ErrorKind,
    Example, Model, ModelBuilder, NashOptions, NumberError, Obstacle, Plan, PlanBuilder, PlanShare,
    Policy, Price, Progress, Rational, Refutation, Result, SavedResult, Service, Solution,
    SolveOptions, Solver, Status, Transfer, Verdict, balanced_policy, check, check_demands,
    example, examples, nash, policy, verify,
};

fn control_time_limit(this: Control, limit: Duration) -> Control {
    Control::time_limit(this, limit)
}

fn control_observe(this: Control, observer: impl Fn(Progress) + Send + Sync + 'static) -> Control {
    Control::observe(this, observer)
}

fn type_progress(this: &Progress) {
    fn has<T: std::fmt::Debug + Clone + Copy + PartialEq + Send + Sync>(_: &T) {}
    has(this);
    let _: &&'static str = &this.phase;
    let _: &Option<(f64, f64)> = &this.bounds;
    let _: &Option<f64> = &this.done;
}

fn type_control(this: &Control) {
    fn has<T: Clone + Default + Send + Sync + std::fmt::Debug>(_: &T) {}
    has(this);
}

fn error_in_file(this: Error, file: &Path) -> Error {
    Error::in_file(this, file)
}

fn error_kind(this: &Error) -> ErrorKind {
    Error::kind(this)
}

fn error_file<'s>(this: &'s Error) -> Option<&'s Path> {
    Error::file(this)
}

fn error_place<'s>(this: &'s Error) -> Option<&'s str> {
    Error::place(this)
}

fn error_cause<'s>(this: &'s Error) -> &'s str {
    Error::cause(this)
}

fn error_remedy<'s>(this: &'s Error) -> &'s str {
    Error::remedy(this)
}

fn type_error_kind(this: &ErrorKind) {
    fn has<T: std::fmt::Debug + Clone + Copy + PartialEq + Eq + Send + Sync>(_: &T) {}
    has(this);
    match this {
        ErrorKind::Io(inner) => {
            let _: &std::io::ErrorKind = inner;
        }
        ErrorKind::Syntax => {}
        ErrorKind::Unknown => {}
        ErrorKind::Repeated => {}
        ErrorKind::Number => {}
        ErrorKind::Ambiguous => {}
        ErrorKind::Limit => {}
        ErrorKind::CannotStandAlone => {}
        ErrorKind::Invalid => {}
        _ => {}
    }
}

fn type_error(this: &Error) {
    fn has<T: std::fmt::Debug + Send + Sync + std::error::Error + From<std::io::Error>>(_: &T) {}
    has(this);
}

fn call_examples() -> &'static [Example] {
    examples()
}

fn call_example(name: &str) -> coopnet::Result<Example> {
    example(name)
}

fn example_summary(this: &Example) -> &'static str {
    Example::summary(this)
}

fn type_example(this: &Example) {
    fn has<T: std::fmt::Debug + Clone + Copy + PartialEq + Eq + Send + Sync>(_: &T) {}
    has(this);
    let _: &&'static str = &this.name;
    let _: &&'static str = &this.text;
}

fn type_new_link(this: &NewLink) {
    fn has<T: std::fmt::Debug + Clone + PartialEq + Send + Sync>(_: &T) {}
    has(this);
    let _: &usize = &this.from;
    let _: &usize = &this.to;
    let _: &Bounds = &this.margin;
}

fn type_link_search(this: &LinkSearch) {
    fn has<T: std::fmt::Debug + Clone + PartialEq + Send + Sync>(_: &T) {}
    has(this);
    let _: &Vec<NewLink> = &this.best;
    let _: &bool = &this.exhaustive;
}

fn call_explain(model: &Model, options: &SolveOptions) -> Result<Explanation> {
    explain(model, options)
}

fn standing_stands_alone(this: &Standing) -> bool {
    Standing::stands_alone(this)
}

fn type_explanation(this: &Explanation) {
    fn has<T: std::fmt::Debug + Clone + Send + Sync>(_: &T) {}
    has(this);
    let _: &Check = &this.check;
    let _: &Option<Bounds> = &this.max_scale;
    let _: &Vec<Standing> = &this.entities;
    let _: &Vec<Tier> = &this.tiers;
    let _: &Policy = &this.policy;
    let _: &Option<Shortfall> = &this.shortfall;
    let _: &Vec<Price> = &this.supply_prices;
    let _: &Option<(Amount, Bounds)> = &this.supply_trial;
    let _: &LinkSearch = &this.links;
    let _: &bool = &this.complete;
}

fn type_standing(this: &Standing) {
    fn has<T: std::fmt::Debug + Clone + PartialEq + Send + Sync>(_: &T) {}
    has(this);
    let _: &Option<Rational> = &this.margin_alone;
    let _: &Option<Rational> = &this.slack;
}

fn type_tier(this: &Tier) {
    fn has<T: std::fmt::Debug + Clone + PartialEq + Send + Sync>(_: &T) {}
    has(this);
    let _: &Bounds = &this.slack;
    let _: &Vec<(usize, usize)> = &this.queues;
}

fn call_region(model: &Model, x: Axis, y: Axis, options: &SolveOptions) -> Result<Region> {
    region(model, x, y, options)
}

fn axis_named(model: &Model, name: &str) -> Result<Axis> {
    Axis::named(model, name)
}

fn axis_name(this: Axis, model: &Model) -> String {
    Axis::name(this, model)
}

fn type_axis(this: &Axis) {
    fn has<T: std::fmt::Debug + Clone + Copy + PartialEq + Eq + Send + Sync>(_: &T) {}
    has(this);
    match this {
        Axis::Queue {
            entity: _,
            commodity: _,
        } => {}
        Axis::Total(inner) => {
            let _: &usize = inner;
        }
        _ => {}
    }
}

fn type_region(this: &Region) {
    fn has<T: std::fmt::Debug + Clone + PartialEq + Send + Sync>(_: &T) {}
    has(this);
    let _: &[Axis; 2] = &this.axes;
    let _: &Vec<[Rational; 2]> = &this.together;
    let _: &Vec<[Rational; 2]> = &this.alone;
    let _: &[Rational; 2] = &this.demand;
    let _: &bool = &this.complete;
}

fn type_amount(this: &Amount) {
    fn has<T: std::fmt::Debug + Clone + PartialEq + Send + Sync>(_: &T) {}
    has(this);
    let _: &usize = &this.entity;
    let _: &usize = &this.commodity;
    let _: &Rational = &this.amount;
}

fn type_shortfall(this: &Shortfall) {
    fn has<T: std::fmt::Debug + Clone + PartialEq + Send + Sync>(_: &T) {}
    has(this);
    let _: &Rational = &this.total;
    let _: &Vec<Amount> = &this.amounts;
}

fn output_files_protecting(inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> OutputFiles {
    OutputFiles::protecting(inputs)
}

fn output_files_check(this: &OutputFiles, path: impl AsRef<Path>) -> Result<()> {
    OutputFiles::check(this, path)
}

fn output_files_write<T>(
    this: &mut OutputFiles,
    path: impl AsRef<Path>,
    fill: impl FnOnce(&mut dyn Write) -> Result<T>,
) -> Result<T> {
    OutputFiles::write(this, path, fill)
}

fn output_files_commit(this: OutputFiles) -> Result<()> {
    OutputFiles::commit(this)
}

fn type_output_files(this: &OutputFiles) {
    fn has<T: std::fmt::Debug + Default + Send + Sync>(_: &T) {}
    has(this);
}

fn demand_row_apply(this: &DemandRow, model: &Model) -> Result<Model> {
    DemandRow::apply(this, model)
}

fn demand_table_open(
    path: impl AsRef<Path>,
    model: &Model,
    options: &ReadOptions,
) -> Result<DemandTable> {
    DemandTable::open(path, model, options)
}

fn demand_table_label_names(this: &DemandTable) -> Vec<String> {
    DemandTable::label_names(this)
}

fn demand_table_take_notes(this: &mut DemandTable) -> Vec<String> {
    DemandTable::take_notes(this)
}

fn type_demand_row(this: &DemandRow) {
    fn has<T: std::fmt::Debug + Clone + PartialEq + Send + Sync>(_: &T) {}
    has(this);
    let _: &usize = &this.row;
    let _: &Vec<String> = &this.labels;
}

fn type_demand_table(this: &DemandTable) {
    fn has<T: Send + Iterator<Item = Result<DemandRow>>>(_: &T) {}
    has(this);
}

fn call_export(
    out: impl Write,
    model: &Model,
    format: ExportFormat,
    options: &SolveOptions,
) -> Result<Vec<String>> {
    export(out, model, format, options)
}

fn type_export_format(this: &ExportFormat) {
    fn has<T: std::fmt::Debug + Clone + Copy + PartialEq + Eq + Send + Sync>(_: &T) {}
    has(this);
    match this {
        ExportFormat::Yaml => {}
        ExportFormat::Json => {}
        ExportFormat::Lp => {}
        ExportFormat::Mps => {}
        ExportFormat::Dimacs => {}
        ExportFormat::Dot => {}
        _ => {}
    }
}

fn call_write_tables(
    files: &mut OutputFiles,
    folder: impl AsRef<Path>,
    model: &Model,
) -> Result<()> {
    write_tables(files, folder, model)
}

fn call_import_graph(path: impl AsRef<Path>, options: &ImportOptions) -> Result<Loaded> {
    import_graph(path, options)
}

fn type_graph_format(this: &GraphFormat) {
    fn has<T: std::fmt::Debug + Clone + Copy + PartialEq + Eq + Send + Sync>(_: &T) {}
    has(this);
    match this {
        GraphFormat::GraphMl => {}
        GraphFormat::Gml => {}
        GraphFormat::NodeLink => {}
        GraphFormat::EdgeList => {}
        _ => {}
    }
}

fn type_import_options(this: &ImportOptions) {
    fn has<T: std::fmt::Debug + Clone + Default + Send + Sync>(_: &T) {}
    has(this);
    let _: &Option<GraphFormat> = &this.format;
    let _: &Rational = &this.each_demand;
    let _: &Rational = &this.each_supply;
    let _: &Option<PathBuf> = &this.entities;
    let _: &bool = &this.undirected;
    let _: &ReadOptions = &this.read;
}

fn call_read_model(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Loaded> {
    read_model(path, options)
}

fn call_parse_model(text: &str) -> Result<Model> {
    parse_model(text)
}

fn type_decimal_mark(this: &DecimalMark) {
    fn has<T: std::fmt::Debug + Clone + Copy + PartialEq + Eq + Send + Sync>(_: &T) {}
    has(this);
    match this {
        DecimalMark::Point => {}
        DecimalMark::Comma => {}
    }
}

fn type_read_options(this: &ReadOptions) {
    fn has<T: std::fmt::Debug + Clone + Default + Send + Sync>(_: &T) {}
    has(this);
    let _: &Option<DecimalMark> = &this.decimal;
    let _: &Option<String> = &this.encoding;
}

fn type_loaded(this: &Loaded) {
    fn has<T: std::fmt::Debug + Clone + Send + Sync>(_: &T) {}
    has(this);
    let _: &Model = &this.model;
    let _: &Vec<String> = &this.notes;
}

fn call_write_check(out: impl Write, model: &Model, answer: &Check) -> Result<()> {
    write_check(out, model, answer)
}

fn call_write_solution(out: impl Write, model: &Model, solution: &Solution) -> Result<()> {
    write_solution(out, model, solution)
}

fn call_write_bargain(out: impl Write, model: &Model, bargain: &Bargain) -> Result<()> {
    write_bargain(out, model, bargain)
}

fn call_write_verification(
    out: impl Write,
    outcome: &Result<(), coopnet::Refutation>,
) -> Result<()> {
    write_verification(out, outcome)
}

fn call_write_policy_tables(
    files: &mut OutputFiles,
    folder: impl AsRef<Path>,
    model: &Model,
    stationary: &Policy,
) -> Result<()> {
    write_policy_tables(files, folder, model, stationary)
}

fn call_write_row(
    out: impl Write,
    label_names: &[String],
    row: &DemandRow,
    model: &Model,
    answer: &Check,
) -> Result<()> {
    write_row(out, label_names, row, model, answer)
}

fn call_read_result(path: impl AsRef<Path>) -> Result<SavedResult> {
    read_result(path)
}

fn call_parse_result(text: &str) -> Result<SavedResult> {
    parse_result(text)
}

fn row_table_new<W: Write>(out: W, label_names: &[String]) -> Result<RowTable<W>> {
    RowTable::new(out, label_names)
}

fn row_table_write<W: Write>(
    this: &mut RowTable<W>,
    row: &DemandRow,
    model: &Model,
    answer: &Check,
) -> Result<()> {
    RowTable::write(this, row, model, answer)
}

fn row_table_finish<W: Write>(this: RowTable<W>) -> Result<()> {
    RowTable::finish(this)
}

fn type_row_table(this: &RowTable<Vec<u8>>) {
    fn has<T: Send + Sync>(_: &T) {}
    has(this);
}

fn call_write_explanation(out: impl Write, model: &Model, explanation: &Explanation) -> Result<()> {
    write_explanation(out, model, explanation)
}

fn call_write_region(out: impl Write, model: &Model, region: &Region) -> Result<()> {
    write_region(out, model, region)
}

fn call_write_simulation(out: impl Write, model: &Model, run: &Simulation) -> Result<()> {
    write_simulation(out, model, run)
}

fn call_write_series(out: impl Write, model: &Model, run: &Simulation) -> Result<()> {
    write_series(out, model, run)
}

fn model_builder_commodities(
    this: ModelBuilder,
    names: impl IntoIterator<Item = impl Into<String>>,
) -> ModelBuilder {
    ModelBuilder::commodities(this, names)
}

fn model_builder_entity(this: ModelBuilder, entity: EntityBuilder) -> ModelBuilder {
    ModelBuilder::entity(this, entity)
}

fn model_builder_link(
    this: ModelBuilder,
    from: impl Into<String>,
    to: impl Into<String>,
) -> ModelBuilder {
    ModelBuilder::link(this, from, to)
}

fn model_builder_link_all(this: ModelBuilder) -> ModelBuilder {
    ModelBuilder::link_all(this)
}

fn model_builder_undirected(this: ModelBuilder) -> ModelBuilder {
    ModelBuilder::undirected(this)
}

fn model_builder_build(this: ModelBuilder) -> Result<Model> {
    ModelBuilder::build(this)
}

fn entity_builder_new(name: impl Into<String>) -> EntityBuilder {
    EntityBuilder::new(name)
}

fn entity_builder_plan(this: EntityBuilder, plan: PlanBuilder) -> EntityBuilder {
    EntityBuilder::plan(this, plan)
}

fn entity_builder_standalone_cost(this: EntityBuilder, cost: impl Into<Rational>) -> EntityBuilder {
    EntityBuilder::standalone_cost(this, cost)
}

fn entity_builder_weight(this: EntityBuilder, weight: impl Into<Rational>) -> EntityBuilder {
    EntityBuilder::weight(this, weight)
}

fn plan_builder_named(name: impl Into<String>) -> PlanBuilder {
    PlanBuilder::named(name)
}

fn plan_builder_cost(this: PlanBuilder, cost: impl Into<Rational>) -> PlanBuilder {
    PlanBuilder::cost(this, cost)
}

fn type_model_builder(this: &ModelBuilder) {
    fn has<T: std::fmt::Debug + Clone + Default + Send + Sync>(_: &T) {}
    has(this);
}

fn type_entity_builder(this: &EntityBuilder) {
    fn has<T: std::fmt::Debug + Clone + Default + Send + Sync>(_: &T) {}
    has(this);
}

fn type_plan_builder(this: &PlanBuilder) {
    fn has<T: std::fmt::Debug + Clone + Default + Send + Sync>(_: &T) {}
    has(this);
}

fn plan_name<'s>(this: &'s Plan) -> &'s str {
    Plan::name(this)
}

fn plan_cost<'s>(this: &'s Plan) -> &'s Rational {
    Plan::cost(this)
}

fn plan_output<'s>(this: &'s Plan) -> impl Iterator<Item = (usize, &'s Rational)> + Clone {
    Plan::output(this)
}

fn model_builder() -> ModelBuilder {
    Model::builder()
}

fn model_entity_count(this: &Model) -> usize {
    Model::entity_count(this)
}

fn model_commodity_count(this: &Model) -> usize {
    Model::commodity_count(this)
}

fn model_entity_name<'s>(this: &'s Model, entity: usize) -> &'s str {
    Model::entity_name(this, entity)
}

fn model_commodity_name<'s>(this: &'s Model, commodity: usize) -> &'s str {
    Model::commodity_name(this, commodity)
}

fn model_find_entity(this: &Model, name: &str) -> Option<usize> {
    Model::find_entity(this, name)
}

fn model_find_commodity(this: &Model, name: &str) -> Option<usize> {
    Model::find_commodity(this, name)
}

fn model_demand<'s>(this: &'s Model, entity: usize, commodity: usize) -> &'s Rational {
    Model::demand(this, entity, commodity)
}

fn model_supply<'s>(this: &'s Model, entity: usize, commodity: usize) -> &'s Rational {
    Model::supply(this, entity, commodity)
}

fn model_plans<'s>(this: &'s Model, entity: usize) -> &'s [Plan] {
    Model::plans(this, entity)
}

fn model_weight<'s>(this: &'s Model, entity: usize) -> &'s Rational {
    Model::weight(this, entity)
}

fn model_consumers<'s>(this: &'s Model, producer: usize) -> impl Iterator<Item = usize> + 's {
    Model::consumers(this, producer)
}

fn model_may_serve(this: &Model, producer: usize, consumer: usize) -> bool {
    Model::may_serve(this, producer, consumer)
}

fn model_with_demand(this: &Model, demand: Vec<Rational>) -> Result<Model> {
    Model::with_demand(this, demand)
}

fn model_undirected(this: &Model) -> Model {
    Model::undirected(this)
}

fn model_all_pairs(this: &Model) -> Model {
    Model::all_pairs(this)
}

fn model_has_costs(this: &Model) -> bool {
    Model::has_costs(this)
}

fn type_model(this: &Model) {
    fn has<T: std::fmt::Debug + Clone + PartialEq + Send + Sync>(_: &T) {}
    has(this);
}

fn type_plan(this: &Plan) {
    fn has<T: std::fmt::Debug + Clone + PartialEq + Send + Sync>(_: &T) {}
    has(this);
}

fn type_policy(this: &Policy) {
    fn has<T: std::fmt::Debug + Clone + Default + PartialEq + Send + Sync>(_: &T) {}
    has(this);
    let _: &Vec<PlanShare> = &this.plans;
    let _: &Vec<Service> = &this.service;
}

fn type_plan_share(this: &PlanShare) {
    fn has<T: std::fmt::Debug + Clone + PartialEq + Send + Sync>(_: &T) {}
    has(this);
    let _: &usize = &this.entity;
    let _: &usize = &this.plan;
    let _: &Rational = &this.probability;
}

fn type_service(this: &Service) {
    fn has<T: std::fmt::Debug + Clone + PartialEq + Send + Sync>(_: &T) {}
    has(this);
    let _: &usize = &this.from;
    let _: &usize = &this.to;
    let _: &usize = &this.commodity;
    let _: &Rational = &this.probability;
}

fn type_price(this: &Price) {
    fn has<T: std::fmt::Debug + Clone + PartialEq + Send + Sync>(_: &T) {}
    has(this);
    let _: &usize = &this.entity;
    let _: &usize = &this.commodity;
    let _: &Rational = &this.price;
}

fn call_nash(model: &Model, options: &NashOptions) -> Result<Bargain> {
    nash(model, options)
}

fn bargain_h_star(this: &Bargain) -> Option<String> {
    Bargain::h_star(this)
}

fn bargain_least_total_cost(
    this: &Bargain,
    model: &Model,
    control: &Control,
) -> Result<Option<Rational>> {
    Bargain::least_total_cost(this, model, control)
}

fn deal_total_cost(this: &Deal) -> Rational {
    Deal::total_cost(this)
}

fn type_nash_options(this: &NashOptions) {
    fn has<T: std::fmt::Debug + Clone + Default + Send + Sync>(_: &T) {}
    has(this);
    let _: &Rational = &this.eps1;
    let _: &Rational = &this.eps2;
    let _: &Option<Rational> = &this.shortage_price;
    let _: &bool = &this.transfers;
    let _: &Control = &this.control;
}

fn type_bargain(this: &Bargain) {
    fn has<T: std::fmt::Debug + Clone + Send + Sync>(_: &T) {}
    has(this);
    let _: &Status = &this.status;
    let _: &Vec<Rational> = &this.standalone_costs;
    let _: &Option<Deal> = &this.deal;
    let _: &Option<f64> = &this.log_product_upper;
    let _: &Option<Obstacle> = &this.obstacle;
}

fn type_deal(this: &Deal) {
    fn has<T: std::fmt::Debug + Clone + PartialEq + Send + Sync>(_: &T) {}
    has(this);
    let _: &Policy = &this.policy;
    let _: &Vec<Rational> = &this.costs;
    let _: &Vec<Rational> = &this.payments;
    let _: &Vec<Rational> = &this.gains;
    let _: &Vec<Transfer> = &this.transfers;
    let _: &f64 = &this.log_product;
}

fn type_transfer(this: &Transfer) {
    fn has<T: std::fmt::Debug + Clone + PartialEq + Send + Sync>(_: &T) {}
    has(this);
    let _: &usize = &this.from;
    let _: &usize = &this.to;
    let _: &f64 = &this.amount;
}

fn type_obstacle(this: &Obstacle) {
    fn has<T: std::fmt::Debug + Clone + PartialEq + Send + Sync>(_: &T) {}
    has(this);
    let _: &Cause = &this.cause;
    let _: &Vec<usize> = &this.entities;
}

fn rational_to_f64(this: &Rational) -> f64 {
    Rational::to_f64(this)
}

fn rational_new(numerator: i64, denominator: u64) -> Rational {
    Rational::new(numerator, denominator)
}

fn rational_is_zero(this: &Rational) -> bool {
    Rational::is_zero(this)
}

fn rational_is_positive(this: &Rational) -> bool {
    Rational::is_positive(this)
}

fn rational_is_negative(this: &Rational) -> bool {
    Rational::is_negative(this)
}

fn rational_abs(this: &Rational) -> Rational {
    Rational::abs(this)
}

fn type_rational(this: &Rational) {
    fn has<
        T: Clone
            + PartialEq
            + Eq
            + std::hash::Hash
            + Send
            + Sync
            + Default
            + Ord
            + std::str::FromStr<Err = NumberError>
            + std::fmt::Display
            + std::fmt::Debug
            + serde::Serialize
            + serde::de::DeserializeOwned
            + From<i32>
            + From<i64>
            + From<u32>
            + From<u64>
            + From<usize>
            + std::iter::Sum,
    >(
        _: &T,
    ) {
    }
    has(this);
}

fn type_number_error(this: &NumberError) {
    fn has<T: std::fmt::Debug + Clone + Copy + PartialEq + Eq + std::error::Error + Send + Sync>(
        _: &T,
    ) {
    }
    has(this);
    match this {
        NumberError::Malformed => {}
        NumberError::ZeroDenominator => {}
        NumberError::TooManyDigits => {}
        NumberError::ExponentTooLarge => {}
        _ => {}
    }
}

fn bounds_exact<'s>(this: &'s Bounds) -> Option<&'s Rational> {
    Bounds::exact(this)
}

fn bounds_value(this: &Bounds) -> f64 {
    Bounds::value(this)
}

fn type_bounds(this: &Bounds) {
    fn has<T: std::fmt::Debug + Clone + PartialEq + Send + Sync>(_: &T) {}
    has(this);
    let _: &Rational = &this.lower;
    let _: &Rational = &this.upper;
}

fn type_verdict(this: &Verdict) {
    fn has<
        T: std::fmt::Debug
            + Clone
            + Copy
            + PartialEq
            + Eq
            + std::hash::Hash
            + serde::Serialize
            + serde::de::DeserializeOwned
            + Send
            + Sync
            + std::fmt::Display,
    >(
        _: &T,
    ) {
    }
    has(this);
    match this {
        Verdict::Sustainable => {}
        Verdict::Unsustainable => {}
        Verdict::Boundary => {}
        Verdict::Undecided => {}
    }
}

fn type_status(this: &Status) {
    fn has<
        T: std::fmt::Debug
            + Clone
            + Copy
            + PartialEq
            + Eq
            + std::hash::Hash
            + serde::Serialize
            + serde::de::DeserializeOwned
            + Send
            + Sync
            + std::fmt::Display,
    >(
        _: &T,
    ) {
    }
    has(this);
    match this {
        Status::Agreement => {}
        Status::Partial => {}
        Status::None => {}
        Status::Infeasible => {}
        Status::Undecided => {}
    }
}

fn type_cause(this: &Cause) {
    fn has<
        T: std::fmt::Debug
            + Clone
            + Copy
            + PartialEq
            + Eq
            + serde::Serialize
            + serde::de::DeserializeOwned
            + Send
            + Sync,
    >(
        _: &T,
    ) {
    }
    has(this);
    match this {
        Cause::Demand => {}
        Cause::Loss => {}
        _ => {}
    }
}

fn call_verify(model: &Model, result: &SavedResult) -> Result<(), Refutation> {
    verify(model, result)
}

fn saved_result_policy(this: &SavedResult, model: &Model) -> Result<Policy> {
    SavedResult::policy(this, model)
}

fn saved_result_options(this: &SavedResult) -> Option<String> {
    SavedResult::options(this)
}

fn type_refutation(this: &Refutation) {
    fn has<T: std::fmt::Debug + Clone + PartialEq + Eq + std::error::Error + Send + Sync>(_: &T) {}
    has(this);
    let _: &String = &this.claim;
    let _: &String = &this.why;
}

fn type_saved_result(this: &SavedResult) {
    fn has<T: std::fmt::Debug + Send + Sync>(_: &T) {}
    has(this);
}

fn call_check_demands(
    model: &Model,
    rows: impl IntoIterator<Item = Result<DemandRow>>,
    options: &SolveOptions,
    each: impl FnMut(&DemandRow, &Model, &Check) -> Result<()>,
) -> Result<BatchSummary> {
    check_demands(model, rows, options, each)
}

fn batch_summary_count(this: &BatchSummary, verdict: Verdict) -> usize {
    BatchSummary::count(this, verdict)
}

fn batch_summary_verdict(this: &BatchSummary) -> Verdict {
    BatchSummary::verdict(this)
}

fn batch_summary_most_frequent_bottleneck<'s>(
    this: &'s BatchSummary,
) -> Option<(&'s [(usize, usize)], usize)> {
    BatchSummary::most_frequent_bottleneck(this)
}

fn type_batch_summary(this: &BatchSummary) {
    fn has<T: std::fmt::Debug + Clone + Default + Send + Sync>(_: &T) {}
    has(this);
    let _: &usize = &this.rows;
    let _: &Option<(DemandRow, Check)> = &this.worst;
}

fn call_check(model: &Model, options: &SolveOptions) -> Result<Check> {
    check(model, options)
}

fn call_policy(model: &Model, options: &SolveOptions) -> Result<Solution> {
    policy(model, options)
}

fn type_solver(this: &Solver) {
    fn has<T: std::fmt::Debug + Clone + Copy + Default + PartialEq + Eq + Send + Sync>(_: &T) {}
    has(this);
    match this {
        Solver::Auto => {}
        Solver::Interior => {}
        Solver::Simplex => {}
        _ => {}
    }
}

fn type_solve_options(this: &SolveOptions) {
    fn has<T: std::fmt::Debug + Clone + Default + Send + Sync>(_: &T) {}
    has(this);
    let _: &bool = &this.exact;
    let _: &Solver = &this.solver;
    let _: &Control = &this.control;
}

fn type_check(this: &Check) {
    fn has<T: std::fmt::Debug + Clone + PartialEq + Send + Sync>(_: &T) {}
    has(this);
    let _: &Verdict = &this.verdict;
    let _: &Option<Bounds> = &this.margin;
    let _: &Vec<Price> = &this.bottleneck;
    let _: &bool = &this.complete;
}

fn type_solution(this: &Solution) {
    fn has<T: std::fmt::Debug + Clone + PartialEq + Send + Sync>(_: &T) {}
    has(this);
    let _: &Check = &this.check;
    let _: &Policy = &this.policy;
}

fn call_balanced_policy(model: &Model, options: &SolveOptions) -> Result<Solution> {
    balanced_policy(model, options)
}

fn call_describe_bargain(
    model: &Model,
    bargain: &Bargain,
    least_cost: Option<&Rational>,
) -> String {
    describe_bargain(model, bargain, least_cost)
}

fn call_describe_explanation(model: &Model, explanation: &Explanation) -> String {
    describe_explanation(model, explanation)
}

fn call_describe_region(model: &Model, region: &Region) -> String {
    describe_region(model, region)
}

fn report_new(
    model: &Model,
    axes: Option<[Axis; 2]>,
    options: &SolveOptions,
    terms: &NashOptions,
) -> Result<Report> {
    Report::new(model, axes, options, terms)
}

fn report_html(this: &Report, model: &Model, title: &str) -> String {
    Report::html(this, model, title)
}

fn type_report(this: &Report) {
    fn has<T: std::fmt::Debug + Clone + Send + Sync>(_: &T) {}
    has(this);
    let _: &Explanation = &this.explanation;
    let _: &Option<Region> = &this.region;
    let _: &Option<Bargain> = &this.bargain;
}

fn call_draw_region(model: &Model, region: &Region) -> String {
    draw_region(model, region)
}

fn call_draw_simulation(model: &Model, run: &Simulation) -> String {
    draw_simulation(model, run)
}

fn call_describe_simulation(model: &Model, run: &Simulation) -> String {
    describe_simulation(model, run)
}

fn call_describe_check(model: &Model, check: &Check) -> String {
    describe_check(model, check)
}

fn call_describe_solution(model: &Model, solution: &Solution) -> String {
    describe_solution(model, solution)
}

fn call_describe_batch(model: &Model, label_names: &[String], summary: &BatchSummary) -> String {
    describe_batch(model, label_names, summary)
}

fn call_simulate(model: &Model, rule: &Rule, options: &SimulateOptions) -> Result<Simulation> {
    simulate(model, rule, options)
}

fn call_simulate_with<P: DynamicPolicy>(
    model: &Model,
    new_policy: impl Fn() -> P + Sync,
    options: &SimulateOptions,
) -> Result<Simulation> {
    simulate_with(model, new_policy, options)
}

fn type_rule(this: &Rule) {
    fn has<T: std::fmt::Debug + Clone + PartialEq + Send + Sync>(_: &T) {}
    has(this);
    match this {
        Rule::Stationary => {}
        Rule::Given(inner) => {
            let _: &Policy = inner;
        }
        Rule::Algorithm1 => {}
        Rule::Algorithm2 => {}
        Rule::Algorithm3 => {}
        Rule::MaxWeight => {}
        Rule::Nash => {}
        _ => {}
    }
}

fn type_simulate_options(this: &SimulateOptions) {
    fn has<T: std::fmt::Debug + Clone + Send + Sync + Default>(_: &T) {}
    has(this);
    let _: &u64 = &this.slots;
    let _: &u64 = &this.period;
    let _: &f64 = &this.v;
    let _: &Process = &this.arrivals;
    let _: &Process = &this.supply;
    let _: &u64 = &this.seed;
    let _: &usize = &this.replications;
    let _: &Option<u64> = &this.warmup;
    let _: &Option<Rational> = &this.shortage_price;
    let _: &Control = &this.control;
}

fn type_simulation(this: &Simulation) {
    fn has<T: std::fmt::Debug + Clone + Send + Sync>(_: &T) {}
    has(this);
    let _: &f64 = &this.mean_backlog;
    let _: &Option<f64> = &this.half_width;
    let _: &f64 = &this.final_backlog;
    let _: &f64 = &this.growth;
    let _: &bool = &this.growing;
    let _: &Vec<f64> = &this.mean_costs;
    let _: &Vec<Option<f64>> = &this.gains;
    let _: &Option<String> = &this.h;
    let _: &Check = &this.check;
    let _: &Option<Bargain> = &this.bargain;
    let _: &Vec<BacklogBound> = &this.bounds;
    let _: &Vec<usize> = &this.followed;
    let _: &Vec<Moment> = &this.series;
    let _: &SimulateOptions = &this.options;
}

fn type_moment(this: &Moment) {
    fn has<T: std::fmt::Debug + Clone + PartialEq + Send + Sync>(_: &T) {}
    has(this);
    let _: &u64 = &this.slot;
    let _: &f64 = &this.backlog;
    let _: &Vec<f64> = &this.gains;
}

fn state_slot(this: &State<'_>) -> u64 {
    State::slot(this)
}

fn state_backlog(this: &State<'_>, entity: usize, commodity: usize) -> f64 {
    State::backlog(this, entity, commodity)
}

fn state_longest_queue(this: &State<'_>, producer: usize, commodity: usize) -> usize {
    State::longest_queue(this, producer, commodity)
}

fn type_state(this: &State<'static>) {
    fn has<T: std::fmt::Debug + Send + Sync>(_: &T) {}
    has(this);
}

fn sampler_new(model: &Model, policy: &Policy) -> Sampler {
    Sampler::new(model, policy)
}

fn sampler_plan<R: Rng + ?Sized>(this: &Sampler, entity: usize, rng: &mut R) -> Option<usize> {
    Sampler::plan(this, entity, rng)
}

fn sampler_consumer<R: Rng + ?Sized>(
    this: &Sampler,
    producer: usize,
    commodity: usize,
    rng: &mut R,
) -> Option<usize> {
    Sampler::consumer(this, producer, commodity, rng)
}

fn type_sampler(this: &Sampler) {
    fn has<T: std::fmt::Debug + Clone + Send + Sync>(_: &T) {}
    has(this);
}

fn recording_new(
    model: &Model,
    table: impl IntoIterator<Item = Result<DemandRow>>,
) -> Result<Recording> {
    Recording::new(model, table)
}

fn recording_slots(this: &Recording) -> u64 {
    Recording::slots(this)
}

fn type_process(this: &Process) {
    fn has<T: std::fmt::Debug + Clone + PartialEq + Send + Sync>(_: &T) {}
    has(this);
    match this {
        Process::Poisson => {}
        Process::Constant => {}
        Process::Bernoulli(inner) => {
            let _: &Option<f64> = inner;
        }
        Process::Recorded(inner) => {
            let _: &Recording = inner;
        }
        _ => {}
    }
}

fn type_recording(this: &Recording) {
    fn has<T: std::fmt::Debug + Clone + PartialEq + Send + Sync>(_: &T) {}
    has(this);
}

fn type_backlog_bound(this: &BacklogBound) {
    fn has<T: std::fmt::Debug + Clone + PartialEq + Send + Sync>(_: &T) {}
    has(this);
    let _: &u8 = &this.theorem;
    let _: &bool = &this.valid;
    let _: &f64 = &this.value;
}

const CONSTANTS: (Rational, Rational, &str) = (Rational::ZERO, Rational::ONE, MODEL_SCHEMA);

fn arithmetic(one: Rational, other: &Rational) -> Rational {
    let mut sum =
        (&one + other) * other - (&one - other) / other + &one * other - &one / other + -other;
    sum += other;
    sum -= -one;
    sum
}

fn setters(name: &str) -> (EntityBuilder, PlanBuilder) {
    let entity = EntityBuilder::new(name)
        .demand(1)
        .demand_of(name, 1)
        .supply(1)
        .supply_of(name, 1);
    (
        entity.shortage_price(1).shortage_price_of(name, 1),
        PlanBuilder::default().output(1).output_of(name, 1),
    )
}

struct OwnPolicy;

impl DynamicPolicy for OwnPolicy {
    fn plan(&mut self, _: usize, _: &State<'_>, _: &mut Generator) -> Option<usize> {
        None
    }

    fn consumer(&mut self, _: usize, _: usize, _: &State<'_>, _: &mut Generator) -> Option<usize> {
        None
    }
}

fn sampled(model: &Model, sampler: &Sampler) -> Result<Simulation> {
    simulate_with(model, || sampler, &Default::default())
}

#[test]
fn the_first_program_of_the_readme_runs() {
    let north = EntityBuilder::new("north").demand(3).supply(2);
    let south = EntityBuilder::new("south")
        .demand(Rational::new(3, 2))
        .supply(3);
    let model = Model::builder()
        .entity(north)
        .entity(south)
        .link("south", "north")
        .build()
        .unwrap();
    assert_eq!(
        check(&model, &Default::default())
            .unwrap()
            .margin
            .unwrap()
            .lower,
        Rational::new(1, 4)
    );
}
