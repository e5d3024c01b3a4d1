//! A program that uses all the public API that 888f231 added to that of 512606b. It must always
//! compile, unedited.

#![allow(dead_code, unused, deprecated, clippy::all)]

use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};

fn design_design_status(this: &coopnet::design::DesignStatus) {
    fn has<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Debug + Clone + Copy + PartialEq + Eq + Display>() {}
    has::<coopnet::design::DesignStatus>();
    if let coopnet::design::DesignStatus::Optimal = this {}
    if let coopnet::design::DesignStatus::Infeasible = this {}
    if let coopnet::design::DesignStatus::Undecided = this {}
}

fn design_baseline(this: &coopnet::design::Baseline) {
    fn has<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Debug + Clone + PartialEq>() {}
    has::<coopnet::design::Baseline>();
    if let coopnet::design::Baseline::Objective(field) = this {
        let _: &coopnet::Bounds = field;
    }
    if let coopnet::design::Baseline::Infeasible = this {}
}

fn design_break_even(this: &coopnet::design::BreakEven) {
    fn has<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Debug + Clone + PartialEq>() {}
    has::<coopnet::design::BreakEven>();
    let _: &coopnet::Rational = &this.worth;
    let _: &Option<coopnet::Rational> = &this.pays_below;
}

fn design_choice(this: &coopnet::design::Choice) {
    fn has<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Debug + Clone>() {}
    has::<coopnet::design::Choice>();
    let _: &Vec<coopnet::Rational> = &this.amounts;
    let _: &coopnet::Rational = &this.objective;
    let _: &coopnet::Rational = &this.investment_cost;
    let _: &Option<coopnet::Rational> = &this.operating_cost;
    let _: &coopnet::Rational = &this.unserved;
    let _: &Option<coopnet::Policy> = &this.policy;
    let _: &Option<coopnet::StorageSchedule> = &this.schedule;
    let _: &Vec<coopnet::design::BreakEven> = &this.break_even;
}

fn design_design(this: &coopnet::design::Design) {
    fn has<T: Send + Sync + Unpin + Debug + Clone>() {}
    has::<coopnet::design::Design>();
    let _: &coopnet::design::DesignStatus = &this.status;
    let _: &usize = &this.rows;
    let _: &Option<coopnet::Rational> = &this.lower;
    let _: &Option<coopnet::design::Choice> = &this.best;
    let _: &Vec<coopnet::design::Unservable> = &this.cannot_serve;
    let _: &Option<coopnet::design::Baseline> = &this.baseline;
}

fn design_design_options(this: &coopnet::design::DesignOptions) {
    fn has<T: Send + Sync + Unpin + Debug + Clone + Default>() {}
    has::<coopnet::design::DesignOptions>();
    let _: &Option<coopnet::Rational> = &this.unserved;
    let _: &Option<coopnet::Rational> = &this.budget;
    let _: &coopnet::Rational = &this.margin;
    let _: &Option<coopnet::Rational> = &this.shortage_price;
    let _: &bool = &this.exact;
    let _: &coopnet::Control = &this.control;
}

fn design_unservable(this: &coopnet::design::Unservable) {
    fn has<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Debug + Clone + PartialEq>() {}
    has::<coopnet::design::Unservable>();
    let _: &usize = &this.entity;
    let _: &usize = &this.commodity;
    let _: &Vec<usize> = &this.rows;
}

fn design_design_2(model: &coopnet::Model, options: &coopnet::design::DesignOptions) {
    let _: coopnet::Result<coopnet::design::Design> = coopnet::design::design(model, options);
}

fn design_design_over(
    model: &coopnet::Model,
    rows: impl IntoIterator<Item = coopnet::Result<coopnet::io::DemandRow>>,
    options: &coopnet::design::DesignOptions,
) {
    let _: coopnet::Result<coopnet::design::Design> = coopnet::design::design_over(model, rows, options);
}

fn explain_explanation(this: &coopnet::explain::Explanation) {
    let _: &Option<coopnet::explain::Shortfall> = &this.extra_supply;
    let _: &Vec<coopnet::explain::SchedulePrice> = &this.full_schedules;
}

fn explain_schedule_price(this: &coopnet::explain::SchedulePrice) {
    fn has<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Debug + Clone + PartialEq>() {}
    has::<coopnet::explain::SchedulePrice>();
    let _: &usize = &this.schedule;
    let _: &coopnet::Rational = &this.price;
}

fn io_demand_row_set(
    this: coopnet::io::DemandRow,
    model: &coopnet::Model,
    address: &str,
    value: impl Into<coopnet::Rational>,
) {
    let _: coopnet::Result<coopnet::io::DemandRow> = coopnet::io::DemandRow::set(this, model, address, value);
}

fn io_import_options(this: &coopnet::io::ImportOptions) {
    let _: &Option<coopnet::Rational> = &this.each_capacity;
    let _: &Option<std::path::PathBuf> = &this.traffic;
    let _: &Option<String> = &this.traffic_from;
}

fn io_demand_table_find_label(this: &coopnet::io::DemandTable, name: &str) {
    let _: coopnet::Result<usize> = coopnet::io::DemandTable::find_label(this, name);
}

fn io_scenario_files(this: &coopnet::io::ScenarioFiles) {
    let _: &Vec<std::path::PathBuf> = &this.rows;
}

fn io_write_design(out: impl std::io::Write, model: &coopnet::Model, design: &coopnet::design::Design) {
    let _: coopnet::Result<()> = coopnet::io::write_design(out, model, design);
}

fn io_row_table(this: &coopnet::io::RowTable<Vec<u8>>) {
    fn has<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    has::<coopnet::io::RowTable<Vec<u8>>>();
}

fn io_row_table_write(
    this: &mut coopnet::io::RowTable<Vec<u8>>,
    row: &coopnet::io::DemandRow,
    model: &coopnet::Model,
    answer: &coopnet::Check,
) {
    let _: coopnet::Result<()> = coopnet::io::RowTable::write(this, row, model, answer);
}

fn io_row_table_finish(this: coopnet::io::RowTable<Vec<u8>>) {
    let _: coopnet::Result<()> = coopnet::io::RowTable::finish(this);
}

fn io_shortfall_table(this: &coopnet::io::ShortfallTable<Vec<u8>>) {
    fn has<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    has::<coopnet::io::ShortfallTable<Vec<u8>>>();
}

fn io_shortfall_table_write(
    this: &mut coopnet::io::ShortfallTable<Vec<u8>>,
    model: &coopnet::Model,
    row: &coopnet::io::DemandRow,
    answer: &coopnet::shortfall::RowShortfall,
) {
    let _: coopnet::Result<()> = coopnet::io::ShortfallTable::write(this, model, row, answer);
}

fn io_shortfall_table_finish(this: coopnet::io::ShortfallTable<Vec<u8>>) {
    let _: coopnet::Result<()> = coopnet::io::ShortfallTable::finish(this);
}

fn io_write_storage_schedule(
    out: impl std::io::Write,
    model: &coopnet::Model,
    label_names: &[String],
    schedule: &coopnet::StorageSchedule,
) {
    let _: coopnet::Result<()> = coopnet::io::write_storage_schedule(out, model, label_names, schedule);
}

fn report_report(this: &coopnet::report::Report) {
    let _: &Option<coopnet::design::Design> = &this.design;
}

fn report_report_cut_short(this: &coopnet::report::Report) {
    let _: Option<String> = coopnet::report::Report::cut_short(this);
}

fn report_describe_design(model: &coopnet::Model, design: &coopnet::design::Design) {
    let _: String = coopnet::report::describe_design(model, design);
}

fn share_bill(this: &coopnet::share::Bill) {
    let _: &Vec<coopnet::share::BillPart> = &this.by;
    let _: &Option<coopnet::StorageSchedule> = &this.schedule;
    let _: &Option<coopnet::Bounds> = &this.cost_without_storage;
}

fn share_bill_part(this: &coopnet::share::BillPart) {
    fn has<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Debug + Clone + PartialEq>() {}
    has::<coopnet::share::BillPart>();
    let _: &String = &this.label;
    let _: &usize = &this.rows;
    let _: &Vec<coopnet::share::Player> = &this.players;
}

fn share_share_options(this: &coopnet::share::ShareOptions) {
    let _: &Option<usize> = &this.by;
}

fn share_groups_to_solve(model: &coopnet::Model, options: &coopnet::share::ShareOptions) {
    let _: Option<usize> = coopnet::share::groups_to_solve(model, options);
}

fn shortfall_adequacy(this: &coopnet::shortfall::Adequacy) {
    let _: &Vec<coopnet::shortfall::AdequacyPart> = &this.by;
    let _: &Option<coopnet::StorageSchedule> = &this.schedule;
    let _: &Option<coopnet::shortfall::Indices> = &this.without_storage;
}

fn shortfall_adequacy_part(this: &coopnet::shortfall::AdequacyPart) {
    fn has<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Debug + Clone + PartialEq>() {}
    has::<coopnet::shortfall::AdequacyPart>();
    let _: &String = &this.label;
    let _: &usize = &this.rows;
    let _: &coopnet::Rational = &this.demand;
    let _: &coopnet::shortfall::Indices = &this.together;
    let _: &coopnet::shortfall::Indices = &this.alone;
}

fn shortfall_entity_shortfall(this: &coopnet::shortfall::EntityShortfall) {
    let _: &f64 = &this.short_rows;
}

fn shortfall_shortfall_options(this: &coopnet::shortfall::ShortfallOptions) {
    let _: &Option<usize> = &this.by;
}

fn simulate_rule(this: &coopnet::simulate::Rule) {
    if let coopnet::simulate::Rule::Backpressure = this {}
}

fn simulate_rule_names() {
    fn is(_: impl Iterator<Item = &'static str>) {}
    is(coopnet::simulate::Rule::names());
}

fn simulate_simulation(this: &coopnet::simulate::Simulation) {
    let _: &bool = &this.too_short;
    let _: &Vec<Option<f64>> = &this.gain_half_widths;
    let _: &Option<[String; 2]> = &this.h_interval;
}

fn simulate_router(this: &coopnet::simulate::Router) {
    fn has<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Debug + Clone>() {}
    has::<coopnet::simulate::Router>();
}

fn simulate_router_new(model: &coopnet::Model, policy: &coopnet::Policy) {
    let _: coopnet::simulate::Router = coopnet::simulate::Router::new(model, policy);
}

fn simulate_router_server<R: rand::Rng + ?Sized>(
    this: &coopnet::simulate::Router,
    entity: usize,
    commodity: usize,
    rng: &mut R,
) {
    let _: Option<usize> = coopnet::simulate::Router::server(this, entity, commodity, rng);
}

fn simulate_routing(model: &coopnet::Model, policy: &coopnet::Policy) {
    let _: Vec<coopnet::Service> = coopnet::simulate::routing(model, policy);
}

fn simulate_route(this: &coopnet::simulate::Route) {
    fn has<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Debug + Clone + PartialEq>() {}
    has::<coopnet::simulate::Route>();
    let _: &usize = &this.from;
    let _: &usize = &this.to;
    let _: &Option<usize> = &this.link;
    let _: &f64 = &this.capacity;
    let _: &Vec<f64> = &this.capacities;
    let _: &Vec<f64> = &this.efficiencies;
    let _: &Vec<f64> = &this.costs;
}

fn simulate_state(this: &coopnet::simulate::State<'_>) {
    fn has<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Debug>() {}
    has::<coopnet::simulate::State<'_>>();
}

fn simulate_state_slot(this: &coopnet::simulate::State<'_>) {
    let _: u64 = coopnet::simulate::State::slot(this);
}

fn simulate_state_backlog(this: &coopnet::simulate::State<'_>, entity: usize, commodity: usize) {
    let _: f64 = coopnet::simulate::State::backlog(this, entity, commodity);
}

fn simulate_state_longest_queue(this: &coopnet::simulate::State<'_>, producer: usize, commodity: usize) {
    let _: usize = coopnet::simulate::State::longest_queue(this, producer, commodity);
}

fn simulate_sampler_mode<R: rand::Rng + ?Sized>(this: &coopnet::simulate::Sampler, schedule: usize, rng: &mut R) {
    let _: Option<usize> = coopnet::simulate::Sampler::mode(this, schedule, rng);
}

fn simulate_action(this: &coopnet::simulate::Action) {
    fn has<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Debug + Clone + PartialEq>() {}
    has::<coopnet::simulate::Action>();
    let _: &Vec<Option<usize>> = &this.plans;
    let _: &Vec<Option<usize>> = &this.modes;
    let _: &Vec<f64> = &this.flows;
}

fn simulate_stepper(this: &coopnet::simulate::Stepper) {
    fn has<T: Send + Sync + Unpin>() {}
    has::<coopnet::simulate::Stepper>();
}

fn simulate_stepper_new(model: &coopnet::Model, options: &coopnet::simulate::SimulateOptions) {
    let _: coopnet::Result<coopnet::simulate::Stepper> = coopnet::simulate::Stepper::new(model, options);
}

fn simulate_stepper_routes(this: &coopnet::simulate::Stepper) {
    let _: &[coopnet::simulate::Route] = coopnet::simulate::Stepper::routes(this);
}

fn simulate_stepper_idle_action(this: &coopnet::simulate::Stepper) {
    let _: coopnet::simulate::Action = coopnet::simulate::Stepper::idle_action(this);
}

fn simulate_stepper_slot(this: &coopnet::simulate::Stepper) {
    let _: u64 = coopnet::simulate::Stepper::slot(this);
}

fn simulate_stepper_starts_period(this: &coopnet::simulate::Stepper) {
    let _: bool = coopnet::simulate::Stepper::starts_period(this);
}

fn simulate_stepper_backlog(this: &coopnet::simulate::Stepper) {
    let _: &[f64] = coopnet::simulate::Stepper::backlog(this);
}

fn simulate_stepper_supply(this: &coopnet::simulate::Stepper) {
    let _: &[f64] = coopnet::simulate::Stepper::supply(this);
}

fn simulate_stepper_is_finished(this: &coopnet::simulate::Stepper) {
    let _: bool = coopnet::simulate::Stepper::is_finished(this);
}

fn simulate_stepper_step(this: &mut coopnet::simulate::Stepper, action: &coopnet::simulate::Action) {
    let _: coopnet::Result<()> = coopnet::simulate::Stepper::step(this, action);
}

fn simulate_stepper_result(this: &coopnet::simulate::Stepper) {
    let _: coopnet::Result<coopnet::simulate::Simulation> = coopnet::simulate::Stepper::result(this);
}

fn control_step_limit(this: coopnet::Control, steps: u64) {
    let _: coopnet::Control = coopnet::Control::step_limit(this, steps);
}

fn example_table(this: &coopnet::Example) {
    let _: coopnet::Result<&'static str> = coopnet::Example::table(this);
}

fn check(this: &coopnet::Check) {
    let _: &Option<coopnet::Bounds> = &this.max_scale;
}

fn check_names_bottleneck(this: &coopnet::Check) {
    let _: bool = coopnet::Check::names_bottleneck(this);
}

fn solve_options(this: &coopnet::SolveOptions) {
    let _: &bool = &this.scale;
}

fn entity_builder_storage(this: coopnet::EntityBuilder, storage: coopnet::StorageBuilder) {
    let _: coopnet::EntityBuilder = coopnet::EntityBuilder::storage(this, storage);
}

fn investment(this: &coopnet::Investment) {
    fn has<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Debug + Clone + PartialEq>() {}
    has::<coopnet::Investment>();
}

fn investment_name(this: &coopnet::Investment) {
    let _: &str = coopnet::Investment::name(this);
}

fn investment_cost(this: &coopnet::Investment) {
    let _: &coopnet::Rational = coopnet::Investment::cost(this);
}

fn investment_most(this: &coopnet::Investment) {
    let _: Option<&coopnet::Rational> = coopnet::Investment::most(this);
}

fn investment_is_whole(this: &coopnet::Investment) {
    let _: bool = coopnet::Investment::is_whole(this);
}

fn investment_builder(this: &coopnet::InvestmentBuilder) {
    fn has<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Debug + Clone>() {}
    has::<coopnet::InvestmentBuilder>();
}

fn investment_builder_new(name: impl Into<String>, cost: impl Into<coopnet::Rational>) {
    let _: coopnet::InvestmentBuilder = coopnet::InvestmentBuilder::new(name, cost);
}

fn investment_builder_most(this: coopnet::InvestmentBuilder, units: impl Into<coopnet::Rational>) {
    let _: coopnet::InvestmentBuilder = coopnet::InvestmentBuilder::most(this, units);
}

fn investment_builder_whole(this: coopnet::InvestmentBuilder) {
    let _: coopnet::InvestmentBuilder = coopnet::InvestmentBuilder::whole(this);
}

fn investment_builder_adds(
    this: coopnet::InvestmentBuilder,
    address: impl Into<String>,
    amount: impl Into<coopnet::Rational>,
) {
    let _: coopnet::InvestmentBuilder = coopnet::InvestmentBuilder::adds(this, address, amount);
}

fn link_builder_name(this: coopnet::LinkBuilder, name: impl Into<String>) {
    let _: coopnet::LinkBuilder = coopnet::LinkBuilder::name(this, name);
}

fn mode_share(this: &coopnet::ModeShare) {
    fn has<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Debug + Clone + PartialEq>() {}
    has::<coopnet::ModeShare>();
    let _: &usize = &this.schedule;
    let _: &usize = &this.mode;
    let _: &coopnet::Rational = &this.probability;
}

fn model_has_storage(this: &coopnet::Model) {
    let _: bool = coopnet::Model::has_storage(this);
}

fn model_schedules(this: &coopnet::Model) {
    let _: &[coopnet::Schedule] = coopnet::Model::schedules(this);
}

fn model_investments(this: &coopnet::Model) {
    let _: &[coopnet::Investment] = coopnet::Model::investments(this);
}

fn model_link_name(this: &coopnet::Model, link: usize) {
    let _: Option<&str> = coopnet::Model::link_name(this, link);
}

fn model_with_built(this: &coopnet::Model, amounts: &[coopnet::Rational]) {
    let _: coopnet::Result<coopnet::Model> = coopnet::Model::with_built(this, amounts);
}

fn model_without_storage(this: &coopnet::Model) {
    let _: coopnet::Model = coopnet::Model::without_storage(this);
}

fn model_storage_notes(this: &coopnet::Model, uses_them: bool) {
    let _: Vec<String> = coopnet::Model::storage_notes(this, uses_them);
}

fn model_builder_schedule(
    this: coopnet::ModelBuilder,
    name: impl Into<String>,
    modes: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<String>>>,
) {
    let _: coopnet::ModelBuilder = coopnet::ModelBuilder::schedule(this, name, modes);
}

fn model_builder_investment(this: coopnet::ModelBuilder, investment: coopnet::InvestmentBuilder) {
    let _: coopnet::ModelBuilder = coopnet::ModelBuilder::investment(this, investment);
}

fn model_columns(this: &coopnet::ModelColumns) {
    let _: &Vec<(usize, coopnet::Rational, Vec<coopnet::Rational>)> = &this.plans;
}

fn policy(this: &coopnet::Policy) {
    let _: &Vec<coopnet::ModeShare> = &this.modes;
}

fn schedule(this: &coopnet::Schedule) {
    fn has<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Debug + Clone + PartialEq>() {}
    has::<coopnet::Schedule>();
}

fn schedule_name(this: &coopnet::Schedule) {
    let _: &str = coopnet::Schedule::name(this);
}

fn schedule_modes(this: &coopnet::Schedule) {
    let _: &[Vec<usize>] = coopnet::Schedule::modes(this);
}

fn storage_builder(this: &coopnet::StorageBuilder) {
    fn has<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Debug + Clone + Default>() {}
    has::<coopnet::StorageBuilder>();
}

fn storage_builder_size(this: coopnet::StorageBuilder, amount: impl Into<coopnet::Rational>) {
    let _: coopnet::StorageBuilder = coopnet::StorageBuilder::size(this, amount);
}

fn storage_builder_size_of(
    this: coopnet::StorageBuilder,
    commodity: impl Into<String>,
    amount: impl Into<coopnet::Rational>,
) {
    let _: coopnet::StorageBuilder = coopnet::StorageBuilder::size_of(this, commodity, amount);
}

fn storage_builder_power(this: coopnet::StorageBuilder, amount: impl Into<coopnet::Rational>) {
    let _: coopnet::StorageBuilder = coopnet::StorageBuilder::power(this, amount);
}

fn storage_builder_power_of(
    this: coopnet::StorageBuilder,
    commodity: impl Into<String>,
    amount: impl Into<coopnet::Rational>,
) {
    let _: coopnet::StorageBuilder = coopnet::StorageBuilder::power_of(this, commodity, amount);
}

fn storage_builder_charge_efficiency(this: coopnet::StorageBuilder, amount: impl Into<coopnet::Rational>) {
    let _: coopnet::StorageBuilder = coopnet::StorageBuilder::charge_efficiency(this, amount);
}

fn storage_builder_charge_efficiency_of(
    this: coopnet::StorageBuilder,
    commodity: impl Into<String>,
    amount: impl Into<coopnet::Rational>,
) {
    let _: coopnet::StorageBuilder = coopnet::StorageBuilder::charge_efficiency_of(this, commodity, amount);
}

fn storage_builder_discharge_efficiency(this: coopnet::StorageBuilder, amount: impl Into<coopnet::Rational>) {
    let _: coopnet::StorageBuilder = coopnet::StorageBuilder::discharge_efficiency(this, amount);
}

fn storage_builder_discharge_efficiency_of(
    this: coopnet::StorageBuilder,
    commodity: impl Into<String>,
    amount: impl Into<coopnet::Rational>,
) {
    let _: coopnet::StorageBuilder = coopnet::StorageBuilder::discharge_efficiency_of(this, commodity, amount);
}

fn storage_builder_retention(this: coopnet::StorageBuilder, amount: impl Into<coopnet::Rational>) {
    let _: coopnet::StorageBuilder = coopnet::StorageBuilder::retention(this, amount);
}

fn storage_builder_retention_of(
    this: coopnet::StorageBuilder,
    commodity: impl Into<String>,
    amount: impl Into<coopnet::Rational>,
) {
    let _: coopnet::StorageBuilder = coopnet::StorageBuilder::retention_of(this, commodity, amount);
}

fn storage_builder_initial(this: coopnet::StorageBuilder, amount: impl Into<coopnet::Rational>) {
    let _: coopnet::StorageBuilder = coopnet::StorageBuilder::initial(this, amount);
}

fn storage_builder_initial_of(
    this: coopnet::StorageBuilder,
    commodity: impl Into<String>,
    amount: impl Into<coopnet::Rational>,
) {
    let _: coopnet::StorageBuilder = coopnet::StorageBuilder::initial_of(this, commodity, amount);
}

fn saved_result_built(this: &coopnet::SavedResult, model: &coopnet::Model) {
    let _: coopnet::Result<Vec<coopnet::Rational>> = coopnet::SavedResult::built(this, model);
}

fn schedule_row(this: &coopnet::ScheduleRow) {
    fn has<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Debug + Clone + PartialEq>() {}
    has::<coopnet::ScheduleRow>();
    let _: &usize = &this.row;
    let _: &Vec<String> = &this.labels;
    let _: &Vec<coopnet::StoreTurn> = &this.turns;
}

fn storage_schedule(this: &coopnet::StorageSchedule) {
    fn has<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Debug + Clone + PartialEq>() {}
    has::<coopnet::StorageSchedule>();
    let _: &Vec<(usize, usize)> = &this.stores;
    let _: &Vec<coopnet::ScheduleRow> = &this.rows;
}

fn store_turn(this: &coopnet::StoreTurn) {
    fn has<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Debug + Clone + PartialEq>() {}
    has::<coopnet::StoreTurn>();
    let _: &coopnet::Rational = &this.charge;
    let _: &coopnet::Rational = &this.discharge;
    let _: &coopnet::Rational = &this.level;
}
