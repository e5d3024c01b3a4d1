//! A program that uses the whole public API of 512606b. It must always compile, unedited.

#![allow(dead_code, unused, deprecated, clippy::all)]

fn explain_amount(this: &coopnet::explain::Amount) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::explain::Amount>();
    let _: &usize = &this.entity;
    let _: &usize = &this.commodity;
    let _: &coopnet::Rational = &this.amount;
}

fn explain_axis_named(model: &coopnet::Model, name: &str) {
    let _: coopnet::Result<coopnet::explain::Axis> = coopnet::explain::Axis::named(model, name);
}

fn explain_axis_name(this: coopnet::explain::Axis, model: &coopnet::Model) {
    let _: String = coopnet::explain::Axis::name(this, model);
}

fn explain_axis(this: &coopnet::explain::Axis) {
    fn has<
        T: Send
            + Sync
            + Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::fmt::Debug
            + Clone
            + Copy
            + PartialEq
            + Eq,
    >() {
    }
    has::<coopnet::explain::Axis>();
    match this {
        coopnet::explain::Axis::Queue { entity, commodity } => {
            let _: &usize = entity;
            let _: &usize = commodity;
        }
        coopnet::explain::Axis::Total(field_0) => {
            let _: &usize = field_0;
        }
        _ => {}
    }
}

fn explain_region(this: &coopnet::explain::Region) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::explain::Region>();
    let _: &[coopnet::explain::Axis; 2] = &this.axes;
    let _: &Vec<[coopnet::Rational; 2]> = &this.together;
    let _: &Vec<[coopnet::Rational; 2]> = &this.alone;
    let _: &[coopnet::Rational; 2] = &this.demand;
    let _: &bool = &this.complete;
}

fn explain_region_2(
    model: &coopnet::Model,
    x: coopnet::explain::Axis,
    y: coopnet::explain::Axis,
    options: &coopnet::SolveOptions,
) {
    let _: coopnet::Result<coopnet::explain::Region> = coopnet::explain::region(model, x, y, options);
}

fn explain_explanation(this: &coopnet::explain::Explanation) {
    fn has<T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone>() {}
    has::<coopnet::explain::Explanation>();
    let _: &coopnet::Check = &this.check;
    let _: &Option<coopnet::Bounds> = &this.max_scale;
    let _: &Vec<coopnet::explain::Standing> = &this.entities;
    let _: &Vec<coopnet::explain::Tier> = &this.tiers;
    let _: &coopnet::Policy = &this.policy;
    let _: &Option<coopnet::explain::Shortfall> = &this.shortfall;
    let _: &Vec<coopnet::Price> = &this.supply_prices;
    let _: &Option<(coopnet::explain::Amount, coopnet::Bounds)> = &this.supply_trial;
    let _: &coopnet::explain::LinkSearch = &this.links;
    let _: &Vec<coopnet::explain::LinkPrice> = &this.full_links;
    let _: &Vec<coopnet::explain::Upgrade> = &this.upgrades;
    let _: &bool = &this.complete;
}

fn explain_shortfall(this: &coopnet::explain::Shortfall) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::explain::Shortfall>();
    let _: &coopnet::Rational = &this.total;
    let _: &Vec<coopnet::explain::Amount> = &this.amounts;
}

fn explain_standing_stands_alone(this: &coopnet::explain::Standing) {
    let _: bool = coopnet::explain::Standing::stands_alone(this);
}

fn explain_standing(this: &coopnet::explain::Standing) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::explain::Standing>();
    let _: &Option<coopnet::Rational> = &this.margin_alone;
    let _: &Option<coopnet::Rational> = &this.slack;
}

fn explain_tier(this: &coopnet::explain::Tier) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::explain::Tier>();
    let _: &coopnet::Bounds = &this.slack;
    let _: &Vec<(usize, usize)> = &this.queues;
}

fn explain_link_search(this: &coopnet::explain::LinkSearch) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::explain::LinkSearch>();
    let _: &Vec<coopnet::explain::NewLink> = &this.best;
    let _: &bool = &this.exhaustive;
}

fn explain_new_link(this: &coopnet::explain::NewLink) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::explain::NewLink>();
    let _: &usize = &this.from;
    let _: &usize = &this.to;
    let _: &coopnet::Bounds = &this.margin;
}

fn explain_explain(model: &coopnet::Model, options: &coopnet::SolveOptions) {
    let _: coopnet::Result<coopnet::explain::Explanation> = coopnet::explain::explain(model, options);
}

fn explain_link_price(this: &coopnet::explain::LinkPrice) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::explain::LinkPrice>();
    let _: &usize = &this.link;
    let _: &usize = &this.from;
    let _: &usize = &this.to;
    let _: &coopnet::Rational = &this.price;
}

fn explain_upgrade(this: &coopnet::explain::Upgrade) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::explain::Upgrade>();
    let _: &usize = &this.link;
    let _: &usize = &this.from;
    let _: &usize = &this.to;
    let _: &coopnet::Bounds = &this.margin;
}

const _: &str = coopnet::io::MODEL_SCHEMA;

fn io_demand_row_new(row: usize) {
    let _: coopnet::io::DemandRow = coopnet::io::DemandRow::new(row);
}

fn io_demand_row_demand(
    this: coopnet::io::DemandRow,
    model: &coopnet::Model,
    entity: usize,
    commodity: usize,
    amount: impl Into<coopnet::Rational>,
) {
    let _: coopnet::io::DemandRow = coopnet::io::DemandRow::demand(this, model, entity, commodity, amount);
}

fn io_demand_row_supply(
    this: coopnet::io::DemandRow,
    model: &coopnet::Model,
    entity: usize,
    commodity: usize,
    amount: impl Into<coopnet::Rational>,
) {
    let _: coopnet::io::DemandRow = coopnet::io::DemandRow::supply(this, model, entity, commodity, amount);
}

fn io_demand_row_apply(this: &coopnet::io::DemandRow, model: &coopnet::Model) {
    let _: coopnet::Result<coopnet::Model> = coopnet::io::DemandRow::apply(this, model);
}

fn io_demand_row(this: &coopnet::io::DemandRow) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::io::DemandRow>();
    let _: &usize = &this.row;
    let _: &Vec<String> = &this.labels;
    let _: &coopnet::Rational = &this.weight;
}

const _: [(&'static str, coopnet::io::GraphFormat); 8] = coopnet::io::GraphFormat::NAMED;

fn io_graph_format(this: &coopnet::io::GraphFormat) {
    fn has<
        T: Send
            + Sync
            + Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::fmt::Debug
            + Clone
            + Copy
            + PartialEq
            + Eq,
    >() {
    }
    has::<coopnet::io::GraphFormat>();
    match this {
        coopnet::io::GraphFormat::GraphMl => {}
        coopnet::io::GraphFormat::Gml => {}
        coopnet::io::GraphFormat::NodeLink => {}
        coopnet::io::GraphFormat::EdgeList => {}
        coopnet::io::GraphFormat::Gexf => {}
        coopnet::io::GraphFormat::Pajek => {}
        coopnet::io::GraphFormat::MatrixMarket => {}
        coopnet::io::GraphFormat::Dimacs => {}
        _ => {}
    }
}

fn io_import_options(this: &coopnet::io::ImportOptions) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + Default,
    >() {
    }
    has::<coopnet::io::ImportOptions>();
    let _: &Option<coopnet::io::GraphFormat> = &this.format;
    let _: &coopnet::Rational = &this.each_demand;
    let _: &coopnet::Rational = &this.each_supply;
    let _: &Option<std::path::PathBuf> = &this.entities;
    let _: &bool = &this.undirected;
    let _: &coopnet::io::ReadOptions = &this.read;
    let _: &Option<bool> = &this.header;
    let _: &Option<[String; 2]> = &this.columns;
    let _: &Option<String> = &this.capacity_from;
    let _: &Option<String> = &this.efficiency_from;
    let _: &Option<String> = &this.cost_from;
}

fn io_import_graph(path: impl AsRef<std::path::Path>, options: &coopnet::io::ImportOptions) {
    let _: coopnet::Result<coopnet::io::Loaded> = coopnet::io::import_graph(path, options);
}

fn io_parse_model(text: &str) {
    let _: coopnet::Result<coopnet::Model> = coopnet::io::parse_model(text);
}

fn io_read_model(path: impl AsRef<std::path::Path>, options: &coopnet::io::ReadOptions) {
    let _: coopnet::Result<coopnet::io::Loaded> = coopnet::io::read_model(path, options);
}

fn io_decimal_mark(this: &coopnet::io::DecimalMark) {
    fn has<
        T: Send
            + Sync
            + Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::fmt::Debug
            + Clone
            + Copy
            + PartialEq
            + Eq,
    >() {
    }
    has::<coopnet::io::DecimalMark>();
    match this {
        coopnet::io::DecimalMark::Point => {}
        coopnet::io::DecimalMark::Comma => {}
    }
}

fn io_loaded(this: &coopnet::io::Loaded) {
    fn has<T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone>() {}
    has::<coopnet::io::Loaded>();
    let _: &coopnet::Model = &this.model;
    let _: &Vec<String> = &this.notes;
}

fn io_read_options(this: &coopnet::io::ReadOptions) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + Default,
    >() {
    }
    has::<coopnet::io::ReadOptions>();
    let _: &Option<coopnet::io::DecimalMark> = &this.decimal;
    let _: &Option<String> = &this.encoding;
    let _: &Option<String> = &this.sheet;
    let _: &Vec<String> = &this.labels;
    let _: &bool = &this.plain_links;
}

fn io_parse_result(text: &str) {
    let _: coopnet::Result<coopnet::SavedResult> = coopnet::io::parse_result(text);
}

fn io_read_result(path: impl AsRef<std::path::Path>) {
    let _: coopnet::Result<coopnet::SavedResult> = coopnet::io::read_result(path);
}

fn io_demand_table_open(path: impl AsRef<std::path::Path>, model: &coopnet::Model, options: &coopnet::io::ReadOptions) {
    let _: coopnet::Result<coopnet::io::DemandTable> = coopnet::io::DemandTable::open(path, model, options);
}

fn io_demand_table_open_all(
    files: &coopnet::io::ScenarioFiles,
    model: &coopnet::Model,
    options: &coopnet::io::ReadOptions,
) {
    let _: coopnet::Result<coopnet::io::DemandTable> = coopnet::io::DemandTable::open_all(files, model, options);
}

fn io_demand_table_label_names(this: &coopnet::io::DemandTable) {
    let _: Vec<String> = coopnet::io::DemandTable::label_names(this);
}

fn io_demand_table_take_notes(this: &mut coopnet::io::DemandTable) {
    let _: Vec<String> = coopnet::io::DemandTable::take_notes(this);
}

fn io_demand_table_share_read(this: &coopnet::io::DemandTable) {
    let _: Option<f64> = coopnet::io::DemandTable::share_read(this);
}

fn io_demand_table(this: &coopnet::io::DemandTable) {
    fn has<T: Send + Unpin + Iterator>() {}
    has::<coopnet::io::DemandTable>();
}

fn io_scenario_files(this: &coopnet::io::ScenarioFiles) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + Default,
    >() {
    }
    has::<coopnet::io::ScenarioFiles>();
    let _: &Option<std::path::PathBuf> = &this.demands;
    let _: &Option<std::path::PathBuf> = &this.supplies;
    let _: &Option<String> = &this.supplies_sheet;
    let _: &Option<String> = &this.row_weight;
}

fn io_output_files_protecting(inputs: impl IntoIterator<Item = impl AsRef<std::path::Path>>) {
    let _: coopnet::io::OutputFiles = coopnet::io::OutputFiles::protecting(inputs);
}

fn io_output_files_check(this: &coopnet::io::OutputFiles, path: impl AsRef<std::path::Path>) {
    let _: coopnet::Result<()> = coopnet::io::OutputFiles::check(this, path);
}

fn io_output_files_check_all(
    this: &coopnet::io::OutputFiles,
    paths: impl IntoIterator<Item = impl AsRef<std::path::Path>>,
) {
    let _: coopnet::Result<()> = coopnet::io::OutputFiles::check_all(this, paths);
}

fn io_output_files_write<T>(
    this: &mut coopnet::io::OutputFiles,
    path: impl AsRef<std::path::Path>,
    fill: impl FnOnce(&mut dyn std::io::Write) -> coopnet::Result<T>,
) {
    let _: coopnet::Result<T> = coopnet::io::OutputFiles::write(this, path, fill);
}

fn io_output_files_commit(this: coopnet::io::OutputFiles) {
    let _: coopnet::Result<()> = coopnet::io::OutputFiles::commit(this);
}

fn io_output_files(this: &coopnet::io::OutputFiles) {
    fn has<T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Default>() {}
    has::<coopnet::io::OutputFiles>();
}

fn io_export_format(this: &coopnet::io::ExportFormat) {
    fn has<
        T: Send
            + Sync
            + Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::fmt::Debug
            + Clone
            + Copy
            + PartialEq
            + Eq,
    >() {
    }
    has::<coopnet::io::ExportFormat>();
    match this {
        coopnet::io::ExportFormat::Yaml => {}
        coopnet::io::ExportFormat::Json => {}
        coopnet::io::ExportFormat::Lp => {}
        coopnet::io::ExportFormat::Mps => {}
        coopnet::io::ExportFormat::Dimacs => {}
        coopnet::io::ExportFormat::Dot => {}
        coopnet::io::ExportFormat::NumberedJson => {}
        _ => {}
    }
}

fn io_export(
    out: impl std::io::Write,
    model: &coopnet::Model,
    format: coopnet::io::ExportFormat,
    options: &coopnet::SolveOptions,
) {
    let _: coopnet::Result<Vec<String>> = coopnet::io::export(out, model, format, options);
}

fn io_write_tables(files: &mut coopnet::io::OutputFiles, folder: impl AsRef<std::path::Path>, model: &coopnet::Model) {
    let _: coopnet::Result<()> = coopnet::io::write_tables(files, folder, model);
}

fn io_write_policy_tables(
    files: &mut coopnet::io::OutputFiles,
    folder: impl AsRef<std::path::Path>,
    model: &coopnet::Model,
    stationary: &coopnet::Policy,
) {
    let _: coopnet::Result<()> = coopnet::io::write_policy_tables(files, folder, model, stationary);
}

fn io_write_bargain(out: impl std::io::Write, model: &coopnet::Model, bargain: &coopnet::Bargain) {
    let _: coopnet::Result<()> = coopnet::io::write_bargain(out, model, bargain);
}

fn io_write_check(out: impl std::io::Write, model: &coopnet::Model, answer: &coopnet::Check) {
    let _: coopnet::Result<()> = coopnet::io::write_check(out, model, answer);
}

fn io_write_solution(out: impl std::io::Write, model: &coopnet::Model, solution: &coopnet::Solution) {
    let _: coopnet::Result<()> = coopnet::io::write_solution(out, model, solution);
}

fn io_write_verification(out: impl std::io::Write, outcome: &coopnet::Result<(), coopnet::Refutation>) {
    let _: coopnet::Result<()> = coopnet::io::write_verification(out, outcome);
}

fn io_write_verified(
    out: impl std::io::Write,
    model: &coopnet::Model,
    result: &coopnet::SavedResult,
    outcome: &coopnet::Result<(), coopnet::Refutation>,
) {
    let _: coopnet::Result<()> = coopnet::io::write_verified(out, model, result, outcome);
}

fn io_row_table_new<W: std::io::Write>(out: W, label_names: &[String]) {
    let _: coopnet::Result<coopnet::io::RowTable<W>> = <coopnet::io::RowTable<W>>::new(out, label_names);
}

fn io_row_table_write<W: std::io::Write>(
    this: &mut coopnet::io::RowTable<W>,
    row: &coopnet::io::DemandRow,
    model: &coopnet::Model,
    answer: &coopnet::Check,
) {
    let _: coopnet::Result<()> = <coopnet::io::RowTable<W>>::write(this, row, model, answer);
}

fn io_row_table_finish<W: std::io::Write>(this: coopnet::io::RowTable<W>) {
    let _: coopnet::Result<()> = <coopnet::io::RowTable<W>>::finish(this);
}

fn io_row_table<W: std::io::Write>(this: &coopnet::io::RowTable<W>) {}

fn io_write_row(
    out: impl std::io::Write,
    label_names: &[String],
    row: &coopnet::io::DemandRow,
    model: &coopnet::Model,
    answer: &coopnet::Check,
) {
    let _: coopnet::Result<()> = coopnet::io::write_row(out, label_names, row, model, answer);
}

fn io_write_bill(out: impl std::io::Write, model: &coopnet::Model, bill: &coopnet::share::Bill) {
    let _: coopnet::Result<()> = coopnet::io::write_bill(out, model, bill);
}

fn io_write_bill_table(out: impl std::io::Write, bill: &coopnet::share::Bill) {
    let _: coopnet::Result<()> = coopnet::io::write_bill_table(out, bill);
}

fn io_shortfall_table_new<W: std::io::Write>(out: W, label_names: &[String]) {
    let _: coopnet::Result<coopnet::io::ShortfallTable<W>> = <coopnet::io::ShortfallTable<W>>::new(out, label_names);
}

fn io_shortfall_table_write<W: std::io::Write>(
    this: &mut coopnet::io::ShortfallTable<W>,
    model: &coopnet::Model,
    row: &coopnet::io::DemandRow,
    answer: &coopnet::shortfall::RowShortfall,
) {
    let _: coopnet::Result<()> = <coopnet::io::ShortfallTable<W>>::write(this, model, row, answer);
}

fn io_shortfall_table_finish<W: std::io::Write>(this: coopnet::io::ShortfallTable<W>) {
    let _: coopnet::Result<()> = <coopnet::io::ShortfallTable<W>>::finish(this);
}

fn io_shortfall_table<W: std::io::Write>(this: &coopnet::io::ShortfallTable<W>) {}

fn io_write_shortfall(
    out: impl std::io::Write,
    model: &coopnet::Model,
    label_names: &[String],
    found: &coopnet::shortfall::Adequacy,
) {
    let _: coopnet::Result<()> = coopnet::io::write_shortfall(out, model, label_names, found);
}

fn io_write_explanation(out: impl std::io::Write, model: &coopnet::Model, explanation: &coopnet::explain::Explanation) {
    let _: coopnet::Result<()> = coopnet::io::write_explanation(out, model, explanation);
}

fn io_write_region(out: impl std::io::Write, model: &coopnet::Model, region: &coopnet::explain::Region) {
    let _: coopnet::Result<()> = coopnet::io::write_region(out, model, region);
}

fn io_write_series(out: impl std::io::Write, model: &coopnet::Model, run: &coopnet::simulate::Simulation) {
    let _: coopnet::Result<()> = coopnet::io::write_series(out, model, run);
}

fn io_write_simulation(out: impl std::io::Write, model: &coopnet::Model, run: &coopnet::simulate::Simulation) {
    let _: coopnet::Result<()> = coopnet::io::write_simulation(out, model, run);
}

fn report_describe_bargain(model: &coopnet::Model, bargain: &coopnet::Bargain, least_cost: Option<&coopnet::Rational>) {
    let _: String = coopnet::report::describe_bargain(model, bargain, least_cost);
}

fn report_describe_leavers(members: &[String], saving: &coopnet::Rational) {
    let _: String = coopnet::report::describe_leavers(members, saving);
}

fn report_describe_bill(model: &coopnet::Model, bill: &coopnet::share::Bill) {
    let _: String = coopnet::report::describe_bill(model, bill);
}

fn report_report_new(
    model: &coopnet::Model,
    axes: Option<[coopnet::explain::Axis; 2]>,
    options: &coopnet::SolveOptions,
    terms: &coopnet::NashOptions,
) {
    let _: coopnet::Result<coopnet::report::Report> = coopnet::report::Report::new(model, axes, options, terms);
}

fn report_report_over(
    model: &coopnet::Model,
    rows: impl IntoIterator<Item = coopnet::Result<coopnet::io::DemandRow>>,
    label_names: &[String],
    axes: Option<[coopnet::explain::Axis; 2]>,
    options: &coopnet::SolveOptions,
    terms: &coopnet::NashOptions,
) {
    let _: coopnet::Result<coopnet::report::Report> =
        coopnet::report::Report::over(model, rows, label_names, axes, options, terms);
}

fn report_report_html(this: &coopnet::report::Report, model: &coopnet::Model, title: &str) {
    let _: String = coopnet::report::Report::html(this, model, title);
}

fn report_report(this: &coopnet::report::Report) {
    fn has<T: Send + Sync + Unpin + std::fmt::Debug + Clone>() {}
    has::<coopnet::report::Report>();
    let _: &coopnet::explain::Explanation = &this.explanation;
    let _: &Option<coopnet::explain::Region> = &this.region;
    let _: &Option<coopnet::Bargain> = &this.bargain;
    let _: &Option<coopnet::share::Bill> = &this.bill;
}

fn report_describe_explanation(model: &coopnet::Model, explanation: &coopnet::explain::Explanation) {
    let _: String = coopnet::report::describe_explanation(model, explanation);
}

fn report_describe_region(model: &coopnet::Model, region: &coopnet::explain::Region) {
    let _: String = coopnet::report::describe_region(model, region);
}

fn report_draw_region(model: &coopnet::Model, region: &coopnet::explain::Region) {
    let _: String = coopnet::report::draw_region(model, region);
}

fn report_draw_simulation(model: &coopnet::Model, run: &coopnet::simulate::Simulation) {
    let _: String = coopnet::report::draw_simulation(model, run);
}

fn report_describe_shortfall(model: &coopnet::Model, label_names: &[String], found: &coopnet::shortfall::Adequacy) {
    let _: String = coopnet::report::describe_shortfall(model, label_names, found);
}

fn report_describe_simulation(model: &coopnet::Model, run: &coopnet::simulate::Simulation) {
    let _: String = coopnet::report::describe_simulation(model, run);
}

fn report_describe_batch(model: &coopnet::Model, label_names: &[String], summary: &coopnet::BatchSummary) {
    let _: String = coopnet::report::describe_batch(model, label_names, summary);
}

fn report_describe_check(model: &coopnet::Model, check: &coopnet::Check) {
    let _: String = coopnet::report::describe_check(model, check);
}

fn report_describe_solution(model: &coopnet::Model, solution: &coopnet::Solution) {
    let _: String = coopnet::report::describe_solution(model, solution);
}

fn report_describe_verification(
    model: &coopnet::Model,
    result: &coopnet::SavedResult,
    outcome: &Result<(), coopnet::Refutation>,
) {
    let _: String = coopnet::report::describe_verification(model, result, outcome);
}

fn share_rule(this: &coopnet::share::Rule) {
    fn has<
        T: Send
            + Sync
            + Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::fmt::Debug
            + Clone
            + Copy
            + Default
            + PartialEq
            + Eq
            + serde::Serialize
            + std::fmt::Display,
    >() {
    }
    has::<coopnet::share::Rule>();
    match this {
        coopnet::share::Rule::Prices => {}
        coopnet::share::Rule::Nash => {}
        coopnet::share::Rule::Shapley => {}
        coopnet::share::Rule::Nucleolus => {}
        _ => {}
    }
}

fn share_bill(this: &coopnet::share::Bill) {
    fn has<T: Send + Sync + Unpin + std::fmt::Debug + Clone>() {}
    has::<coopnet::share::Bill>();
    let _: &coopnet::share::Rule = &this.rule;
    let _: &usize = &this.rows;
    let _: &coopnet::Bounds = &this.total_cost;
    let _: &Vec<coopnet::share::Player> = &this.players;
    let _: &Option<bool> = &this.stable;
    let _: &Option<coopnet::share::Leavers> = &this.leavers;
    let _: &Vec<coopnet::share::Payment> = &this.transfers;
    let _: &Vec<coopnet::share::LocalPrice> = &this.prices;
}

fn share_leavers(this: &coopnet::share::Leavers) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::share::Leavers>();
    let _: &Vec<usize> = &this.members;
    let _: &coopnet::Rational = &this.saving;
}

fn share_local_price(this: &coopnet::share::LocalPrice) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::share::LocalPrice>();
    let _: &usize = &this.entity;
    let _: &usize = &this.commodity;
    let _: &coopnet::Rational = &this.demand;
    let _: &coopnet::Rational = &this.stock;
}

fn share_payment(this: &coopnet::share::Payment) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::share::Payment>();
    let _: &usize = &this.from;
    let _: &usize = &this.to;
    let _: &coopnet::Rational = &this.amount;
}

fn share_player_saves(this: &coopnet::share::Player) {
    let _: coopnet::Rational = coopnet::share::Player::saves(this);
}

fn share_player(this: &coopnet::share::Player) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::share::Player>();
    let _: &String = &this.name;
    let _: &Vec<usize> = &this.entities;
    let _: &coopnet::Rational = &this.alone;
    let _: &coopnet::Rational = &this.pays;
    let _: &Option<f64> = &this.half_width;
}

fn share_share_options(this: &coopnet::share::ShareOptions) {
    fn has<T: Send + Sync + Unpin + std::fmt::Debug + Clone + Default>() {}
    has::<coopnet::share::ShareOptions>();
    let _: &coopnet::share::Rule = &this.rule;
    let _: &bool = &this.exact;
    let _: &Option<usize> = &this.samples;
    let _: &Option<coopnet::Rational> = &this.shortage_price;
    let _: &bool = &this.without_proof;
    let _: &coopnet::Control = &this.control;
}

fn share_leavers_of_bargain(model: &coopnet::Model, bargain: &coopnet::Bargain, control: &coopnet::Control) {
    let _: coopnet::Result<Option<(Vec<String>, coopnet::Rational)>> =
        coopnet::share::leavers_of_bargain(model, bargain, control);
}

fn share_share(model: &coopnet::Model, options: &coopnet::share::ShareOptions) {
    let _: coopnet::Result<coopnet::share::Bill> = coopnet::share::share(model, options);
}

fn share_share_over(
    model: &coopnet::Model,
    rows: impl IntoIterator<Item = coopnet::Result<coopnet::io::DemandRow>>,
    options: &coopnet::share::ShareOptions,
) {
    let _: coopnet::Result<coopnet::share::Bill> = coopnet::share::share_over(model, rows, options);
}

const _: usize = coopnet::share::CostTable::MOST_PLAYERS;

fn share_cost_table_new(costs: Vec<coopnet::Rational>) {
    let _: coopnet::Result<coopnet::share::CostTable> = coopnet::share::CostTable::new(costs);
}

fn share_cost_table_players(this: &coopnet::share::CostTable) {
    let _: usize = coopnet::share::CostTable::players(this);
}

fn share_cost_table_shapley(this: &coopnet::share::CostTable) {
    let _: Vec<coopnet::Rational> = coopnet::share::CostTable::shapley(this);
}

fn share_cost_table_nucleolus(this: &coopnet::share::CostTable, control: &coopnet::Control) {
    let _: coopnet::Result<Vec<coopnet::Rational>> = coopnet::share::CostTable::nucleolus(this, control);
}

fn share_cost_table_leavers(this: &coopnet::share::CostTable, pays: &[coopnet::Rational]) {
    let _: Option<coopnet::share::Leavers> = coopnet::share::CostTable::leavers(this, pays);
}

fn share_cost_table(this: &coopnet::share::CostTable) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::share::CostTable>();
}

fn shortfall_adequacy(this: &coopnet::shortfall::Adequacy) {
    fn has<T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone>() {}
    has::<coopnet::shortfall::Adequacy>();
    let _: &usize = &this.rows;
    let _: &coopnet::Rational = &this.weight;
    let _: &coopnet::Rational = &this.demand;
    let _: &coopnet::shortfall::Indices = &this.together;
    let _: &coopnet::shortfall::Indices = &this.alone;
    let _: &Vec<coopnet::shortfall::EntityShortfall> = &this.entities;
    let _: &Vec<(coopnet::io::DemandRow, coopnet::shortfall::RowShortfall)> = &this.worst;
    let _: &Vec<coopnet::shortfall::FullLink> = &this.full_links;
    let _: &Option<coopnet::shortfall::Remedies> = &this.new_links;
    let _: &Option<coopnet::shortfall::Remedies> = &this.upgrades;
    let _: &bool = &this.complete;
}

fn shortfall_entity_shortfall(this: &coopnet::shortfall::EntityShortfall) {
    fn has<
        T: Send
            + Sync
            + Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::fmt::Debug
            + Clone
            + Default
            + PartialEq,
    >() {
    }
    has::<coopnet::shortfall::EntityShortfall>();
    let _: &f64 = &this.demand;
    let _: &f64 = &this.unserved;
    let _: &f64 = &this.unserved_alone;
}

fn shortfall_full_link(this: &coopnet::shortfall::FullLink) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::shortfall::FullLink>();
    let _: &usize = &this.link;
    let _: &usize = &this.from;
    let _: &usize = &this.to;
    let _: &coopnet::Rational = &this.rows;
}

fn shortfall_indices(this: &coopnet::shortfall::Indices) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::shortfall::Indices>();
    let _: &coopnet::Rational = &this.short_rows;
    let _: &coopnet::Bounds = &this.unserved;
}

fn shortfall_remedies(this: &coopnet::shortfall::Remedies) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::shortfall::Remedies>();
    let _: &Vec<coopnet::shortfall::Remedy> = &this.best;
    let _: &bool = &this.exhaustive;
}

fn shortfall_remedy(this: &coopnet::shortfall::Remedy) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::shortfall::Remedy>();
    let _: &Option<usize> = &this.link;
    let _: &usize = &this.from;
    let _: &usize = &this.to;
    let _: &coopnet::Bounds = &this.unserved;
}

fn shortfall_row_shortfall_is_short(this: &coopnet::shortfall::RowShortfall) {
    let _: bool = coopnet::shortfall::RowShortfall::is_short(this);
}

fn shortfall_row_shortfall(this: &coopnet::shortfall::RowShortfall) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::shortfall::RowShortfall>();
    let _: &coopnet::Rational = &this.demand;
    let _: &coopnet::Bounds = &this.unserved;
    let _: &coopnet::Rational = &this.unserved_alone;
    let _: &Vec<coopnet::explain::Amount> = &this.amounts;
}

fn shortfall_shortfall_options(this: &coopnet::shortfall::ShortfallOptions) {
    fn has<T: Send + Sync + Unpin + std::fmt::Debug + Clone + Default>() {}
    has::<coopnet::shortfall::ShortfallOptions>();
    let _: &bool = &this.exact;
    let _: &bool = &this.new_links;
    let _: &coopnet::Control = &this.control;
}

fn shortfall_shortfall(model: &coopnet::Model, options: &coopnet::shortfall::ShortfallOptions) {
    let _: coopnet::Result<coopnet::shortfall::Adequacy> = coopnet::shortfall::shortfall(model, options);
}

fn shortfall_shortfall_over(
    model: &coopnet::Model,
    rows: impl IntoIterator<Item = coopnet::Result<coopnet::io::DemandRow>>,
    options: &coopnet::shortfall::ShortfallOptions,
    each: impl FnMut(&coopnet::io::DemandRow, &coopnet::shortfall::RowShortfall) -> coopnet::Result<()>,
) {
    let _: coopnet::Result<coopnet::shortfall::Adequacy> =
        coopnet::shortfall::shortfall_over(model, rows, options, each);
}

const _: [(&'static str, coopnet::simulate::Rule); 6] = coopnet::simulate::Rule::NAMED;

fn simulate_rule_named(name: &str) {
    let _: Option<coopnet::simulate::Rule> = coopnet::simulate::Rule::named(name);
}

fn simulate_rule_default_for(model: &coopnet::Model) {
    let _: coopnet::simulate::Rule = coopnet::simulate::Rule::default_for(model);
}

fn simulate_rule(this: &coopnet::simulate::Rule) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::simulate::Rule>();
    match this {
        coopnet::simulate::Rule::Stationary => {}
        coopnet::simulate::Rule::Given(field_0) => {
            let _: &coopnet::Policy = field_0;
        }
        coopnet::simulate::Rule::Algorithm1 => {}
        coopnet::simulate::Rule::Algorithm2 => {}
        coopnet::simulate::Rule::Algorithm3 => {}
        coopnet::simulate::Rule::MaxWeight => {}
        coopnet::simulate::Rule::Nash => {}
        _ => {}
    }
}

fn simulate_simulate_options(this: &coopnet::simulate::SimulateOptions) {
    fn has<T: Send + Sync + Unpin + std::fmt::Debug + Clone + Default>() {}
    has::<coopnet::simulate::SimulateOptions>();
    let _: &u64 = &this.slots;
    let _: &u64 = &this.period;
    let _: &f64 = &this.v;
    let _: &coopnet::simulate::Process = &this.arrivals;
    let _: &coopnet::simulate::Process = &this.supply;
    let _: &u64 = &this.seed;
    let _: &usize = &this.replications;
    let _: &Option<u64> = &this.warmup;
    let _: &Option<coopnet::Rational> = &this.shortage_price;
    let _: &coopnet::Control = &this.control;
}

fn simulate_moment(this: &coopnet::simulate::Moment) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::simulate::Moment>();
    let _: &u64 = &this.slot;
    let _: &f64 = &this.backlog;
    let _: &Vec<f64> = &this.gains;
}

fn simulate_queue_means(this: &coopnet::simulate::QueueMeans) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::simulate::QueueMeans>();
    let _: &usize = &this.entity;
    let _: &usize = &this.commodity;
    let _: &f64 = &this.backlog;
    let _: &f64 = &this.wait;
}

fn simulate_simulation(this: &coopnet::simulate::Simulation) {
    fn has<T: Send + Sync + Unpin + std::fmt::Debug + Clone>() {}
    has::<coopnet::simulate::Simulation>();
    let _: &f64 = &this.mean_backlog;
    let _: &Option<f64> = &this.half_width;
    let _: &f64 = &this.final_backlog;
    let _: &f64 = &this.growth;
    let _: &bool = &this.growing;
    let _: &Vec<coopnet::simulate::QueueMeans> = &this.queues;
    let _: &Vec<f64> = &this.mean_costs;
    let _: &Vec<Option<f64>> = &this.gains;
    let _: &Option<String> = &this.h;
    let _: &coopnet::Check = &this.check;
    let _: &Option<coopnet::Bargain> = &this.bargain;
    let _: &Vec<coopnet::simulate::BacklogBound> = &this.bounds;
    let _: &Vec<usize> = &this.followed;
    let _: &Vec<coopnet::simulate::Moment> = &this.series;
    let _: &coopnet::simulate::SimulateOptions = &this.options;
}

fn simulate_simulate(
    model: &coopnet::Model,
    rule: &coopnet::simulate::Rule,
    options: &coopnet::simulate::SimulateOptions,
) {
    let _: coopnet::Result<coopnet::simulate::Simulation> = coopnet::simulate::simulate(model, rule, options);
}

fn simulate_simulate_with<P: coopnet::simulate::DynamicPolicy>(
    model: &coopnet::Model,
    new_policy: impl Fn() -> P + Sync,
    options: &coopnet::simulate::SimulateOptions,
) {
    let _: coopnet::Result<coopnet::simulate::Simulation> =
        coopnet::simulate::simulate_with(model, new_policy, options);
}

fn simulate_dynamic_policy_plan<T: coopnet::simulate::DynamicPolicy>(
    this: &mut T,
    entity: usize,
    state: &coopnet::simulate::State<'_>,
    rng: &mut coopnet::simulate::Generator,
) {
    let _: Option<usize> = T::plan(this, entity, state, rng);
}

fn simulate_dynamic_policy_consumer<T: coopnet::simulate::DynamicPolicy>(
    this: &mut T,
    producer: usize,
    commodity: usize,
    state: &coopnet::simulate::State<'_>,
    rng: &mut coopnet::simulate::Generator,
) {
    let _: Option<usize> = T::consumer(this, producer, commodity, state, rng);
}

fn simulate_state_slot<'m>(this: &coopnet::simulate::State<'m>) {
    let _: u64 = <coopnet::simulate::State<'m>>::slot(this);
}

fn simulate_state_backlog<'m>(this: &coopnet::simulate::State<'m>, entity: usize, commodity: usize) {
    let _: f64 = <coopnet::simulate::State<'m>>::backlog(this, entity, commodity);
}

fn simulate_state_longest_queue<'m>(this: &coopnet::simulate::State<'m>, producer: usize, commodity: usize) {
    let _: usize = <coopnet::simulate::State<'m>>::longest_queue(this, producer, commodity);
}

fn simulate_state<'m>(this: &coopnet::simulate::State<'m>) {}

fn simulate_sampler_new(model: &coopnet::Model, policy: &coopnet::Policy) {
    let _: coopnet::simulate::Sampler = coopnet::simulate::Sampler::new(model, policy);
}

fn simulate_sampler_plan<R: rand::Rng + ?Sized>(this: &coopnet::simulate::Sampler, entity: usize, rng: &mut R) {
    let _: Option<usize> = coopnet::simulate::Sampler::plan(this, entity, rng);
}

fn simulate_sampler_consumer<R: rand::Rng + ?Sized>(
    this: &coopnet::simulate::Sampler,
    producer: usize,
    commodity: usize,
    rng: &mut R,
) {
    let _: Option<usize> = coopnet::simulate::Sampler::consumer(this, producer, commodity, rng);
}

fn simulate_sampler(this: &coopnet::simulate::Sampler) {
    fn has<T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone>() {}
    has::<coopnet::simulate::Sampler>();
}

fn simulate_process(this: &coopnet::simulate::Process) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::simulate::Process>();
    match this {
        coopnet::simulate::Process::Poisson => {}
        coopnet::simulate::Process::Constant => {}
        coopnet::simulate::Process::Bernoulli(field_0) => {
            let _: &Option<f64> = field_0;
        }
        coopnet::simulate::Process::Recorded(field_0) => {
            let _: &coopnet::simulate::Recording = field_0;
        }
        _ => {}
    }
}

fn simulate_recording_new(
    model: &coopnet::Model,
    table: impl IntoIterator<Item = coopnet::Result<coopnet::io::DemandRow>>,
) {
    let _: coopnet::Result<coopnet::simulate::Recording> = coopnet::simulate::Recording::new(model, table);
}

fn simulate_recording_slots(this: &coopnet::simulate::Recording) {
    let _: u64 = coopnet::simulate::Recording::slots(this);
}

fn simulate_recording(this: &coopnet::simulate::Recording) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::simulate::Recording>();
}

fn simulate_backlog_bound(this: &coopnet::simulate::BacklogBound) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::simulate::BacklogBound>();
    let _: &u8 = &this.theorem;
    let _: &bool = &this.valid;
    let _: &f64 = &this.value;
}

use coopnet::simulate::Generator as _;

fn control_time_limit(this: coopnet::Control, limit: std::time::Duration) {
    let _: coopnet::Control = coopnet::Control::time_limit(this, limit);
}

fn control_observe(this: coopnet::Control, observer: impl Fn(coopnet::Progress) + Send + Sync + 'static) {
    let _: coopnet::Control = coopnet::Control::observe(this, observer);
}

fn control_cancel_on(this: coopnet::Control, flag: std::sync::Arc<std::sync::atomic::AtomicBool>) {
    let _: coopnet::Control = coopnet::Control::cancel_on(this, flag);
}

fn control(this: &coopnet::Control) {
    fn has<T: Send + Sync + Unpin + Clone + Default + std::fmt::Debug>() {}
    has::<coopnet::Control>();
}

fn progress(this: &coopnet::Progress) {
    fn has<
        T: Send
            + Sync
            + Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::fmt::Debug
            + Clone
            + Copy
            + PartialEq,
    >() {
    }
    has::<coopnet::Progress>();
    let _: &&'static str = &this.phase;
    let _: &Option<(f64, f64)> = &this.bounds;
    let _: &Option<f64> = &this.done;
    let _: &usize = &this.steps;
    let _: &usize = &this.rounds;
    let _: &Option<usize> = &this.rows;
}

fn error_in_file(this: coopnet::Error, file: &std::path::Path) {
    let _: coopnet::Error = coopnet::Error::in_file(this, file);
}

fn error_kind(this: &coopnet::Error) {
    let _: coopnet::ErrorKind = coopnet::Error::kind(this);
}

fn error_file(this: &coopnet::Error) {
    let _: Option<&std::path::Path> = coopnet::Error::file(this);
}

fn error_place(this: &coopnet::Error) {
    let _: Option<&str> = coopnet::Error::place(this);
}

fn error_cause(this: &coopnet::Error) {
    let _: &str = coopnet::Error::cause(this);
}

fn error_remedy(this: &coopnet::Error) {
    let _: &str = coopnet::Error::remedy(this);
}

fn error_settings(this: &coopnet::Error) {
    let _: &[coopnet::Setting] = coopnet::Error::settings(this);
}

fn error_worded(this: coopnet::Error, word: impl Fn(&coopnet::Setting) -> String) {
    let _: coopnet::Error = coopnet::Error::worded(this, word);
}

fn error(this: &coopnet::Error) {
    fn has<
        T: Send
            + Sync
            + Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::fmt::Debug
            + From<std::io::Error>
            + std::fmt::Display
            + std::error::Error,
    >() {
    }
    has::<coopnet::Error>();
}

fn error_kind_2(this: &coopnet::ErrorKind) {
    fn has<
        T: Send
            + Sync
            + Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::fmt::Debug
            + Clone
            + Copy
            + PartialEq
            + Eq,
    >() {
    }
    has::<coopnet::ErrorKind>();
    match this {
        coopnet::ErrorKind::Io(field_0) => {
            let _: &std::io::ErrorKind = field_0;
        }
        coopnet::ErrorKind::Syntax => {}
        coopnet::ErrorKind::Unknown => {}
        coopnet::ErrorKind::Repeated => {}
        coopnet::ErrorKind::Number => {}
        coopnet::ErrorKind::Ambiguous => {}
        coopnet::ErrorKind::Limit => {}
        coopnet::ErrorKind::CannotStandAlone => {}
        coopnet::ErrorKind::Invalid => {}
        coopnet::ErrorKind::Interrupted => {}
        _ => {}
    }
}

use coopnet::Result as _;

fn setting_as_flag(this: &coopnet::Setting) {
    let _: String = coopnet::Setting::as_flag(this);
}

fn setting(this: &coopnet::Setting) {
    fn has<
        T: Send
            + Sync
            + Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::fmt::Debug
            + Clone
            + Copy
            + PartialEq
            + Eq,
    >() {
    }
    has::<coopnet::Setting>();
    let _: &&'static str = &this.name;
    let _: &Option<&'static str> = &this.value;
}

fn example_summary(this: &coopnet::Example) {
    let _: &'static str = coopnet::Example::summary(this);
}

fn example(this: &coopnet::Example) {
    fn has<
        T: Send
            + Sync
            + Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::fmt::Debug
            + Clone
            + Copy
            + PartialEq
            + Eq,
    >() {
    }
    has::<coopnet::Example>();
    let _: &&'static str = &this.name;
    let _: &&'static str = &this.text;
}

fn example_2(name: &str) {
    let _: coopnet::Result<coopnet::Example> = coopnet::example(name);
}

fn examples() {
    let _: &'static [coopnet::Example] = coopnet::examples();
}

fn batch_summary_count(this: &coopnet::BatchSummary, verdict: coopnet::Verdict) {
    let _: usize = coopnet::BatchSummary::count(this, verdict);
}

fn batch_summary_verdict(this: &coopnet::BatchSummary) {
    let _: coopnet::Verdict = coopnet::BatchSummary::verdict(this);
}

fn batch_summary_most_frequent_bottleneck(this: &coopnet::BatchSummary) {
    let _: Option<(&[(usize, usize)], usize)> = coopnet::BatchSummary::most_frequent_bottleneck(this);
}

fn batch_summary(this: &coopnet::BatchSummary) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + Default,
    >() {
    }
    has::<coopnet::BatchSummary>();
    let _: &usize = &this.rows;
    let _: &Option<(coopnet::io::DemandRow, coopnet::Check)> = &this.worst;
}

fn check(this: &coopnet::Check) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::Check>();
    let _: &coopnet::Verdict = &this.verdict;
    let _: &Option<coopnet::Bounds> = &this.margin;
    let _: &Vec<coopnet::Price> = &this.bottleneck;
    let _: &bool = &this.complete;
    let _: &Vec<coopnet::Price> = &this.stock_prices;
    let _: &Option<coopnet::Rational> = &this.tolerance;
}

fn solution(this: &coopnet::Solution) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::Solution>();
    let _: &coopnet::Check = &this.check;
    let _: &coopnet::Policy = &this.policy;
}

fn solve_options(this: &coopnet::SolveOptions) {
    fn has<T: Send + Sync + Unpin + std::fmt::Debug + Clone + Default>() {}
    has::<coopnet::SolveOptions>();
    let _: &bool = &this.exact;
    let _: &coopnet::Solver = &this.solver;
    let _: &coopnet::Control = &this.control;
    let _: &Option<coopnet::Rational> = &this.tolerance;
}

fn solver(this: &coopnet::Solver) {
    fn has<
        T: Send
            + Sync
            + Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::fmt::Debug
            + Clone
            + Copy
            + Default
            + PartialEq
            + Eq,
    >() {
    }
    has::<coopnet::Solver>();
    match this {
        coopnet::Solver::Auto => {}
        coopnet::Solver::Interior => {}
        coopnet::Solver::Simplex => {}
        _ => {}
    }
}

fn balanced_policy(model: &coopnet::Model, options: &coopnet::SolveOptions) {
    let _: coopnet::Result<coopnet::Solution> = coopnet::balanced_policy(model, options);
}

fn check_2(model: &coopnet::Model, options: &coopnet::SolveOptions) {
    let _: coopnet::Result<coopnet::Check> = coopnet::check(model, options);
}

fn check_demands(
    model: &coopnet::Model,
    rows: impl IntoIterator<Item = coopnet::Result<coopnet::io::DemandRow>>,
    options: &coopnet::SolveOptions,
    each: impl FnMut(&coopnet::io::DemandRow, &coopnet::Model, &coopnet::Check) -> coopnet::Result<()>,
) {
    let _: coopnet::Result<coopnet::BatchSummary> = coopnet::check_demands(model, rows, options, each);
}

fn policy(model: &coopnet::Model, options: &coopnet::SolveOptions) {
    let _: coopnet::Result<coopnet::Solution> = coopnet::policy(model, options);
}

fn peak_memory() {
    let _: Option<u64> = coopnet::peak_memory();
}

fn entity_builder_new(name: impl Into<String>) {
    let _: coopnet::EntityBuilder = coopnet::EntityBuilder::new(name);
}

fn entity_builder_demand(this: coopnet::EntityBuilder, amount: impl Into<coopnet::Rational>) {
    let _: coopnet::EntityBuilder = coopnet::EntityBuilder::demand(this, amount);
}

fn entity_builder_demand_of(
    this: coopnet::EntityBuilder,
    commodity: impl Into<String>,
    amount: impl Into<coopnet::Rational>,
) {
    let _: coopnet::EntityBuilder = coopnet::EntityBuilder::demand_of(this, commodity, amount);
}

fn entity_builder_supply(this: coopnet::EntityBuilder, amount: impl Into<coopnet::Rational>) {
    let _: coopnet::EntityBuilder = coopnet::EntityBuilder::supply(this, amount);
}

fn entity_builder_supply_of(
    this: coopnet::EntityBuilder,
    commodity: impl Into<String>,
    amount: impl Into<coopnet::Rational>,
) {
    let _: coopnet::EntityBuilder = coopnet::EntityBuilder::supply_of(this, commodity, amount);
}

fn entity_builder_shortage_price(this: coopnet::EntityBuilder, amount: impl Into<coopnet::Rational>) {
    let _: coopnet::EntityBuilder = coopnet::EntityBuilder::shortage_price(this, amount);
}

fn entity_builder_shortage_price_of(
    this: coopnet::EntityBuilder,
    commodity: impl Into<String>,
    amount: impl Into<coopnet::Rational>,
) {
    let _: coopnet::EntityBuilder = coopnet::EntityBuilder::shortage_price_of(this, commodity, amount);
}

fn entity_builder_surplus_price(this: coopnet::EntityBuilder, amount: impl Into<coopnet::Rational>) {
    let _: coopnet::EntityBuilder = coopnet::EntityBuilder::surplus_price(this, amount);
}

fn entity_builder_surplus_price_of(
    this: coopnet::EntityBuilder,
    commodity: impl Into<String>,
    amount: impl Into<coopnet::Rational>,
) {
    let _: coopnet::EntityBuilder = coopnet::EntityBuilder::surplus_price_of(this, commodity, amount);
}

fn entity_builder_relay(this: coopnet::EntityBuilder, relays: bool) {
    let _: coopnet::EntityBuilder = coopnet::EntityBuilder::relay(this, relays);
}

fn entity_builder_owner(this: coopnet::EntityBuilder, owner: impl Into<String>) {
    let _: coopnet::EntityBuilder = coopnet::EntityBuilder::owner(this, owner);
}

fn entity_builder_position(
    this: coopnet::EntityBuilder,
    x: impl Into<coopnet::Rational>,
    y: impl Into<coopnet::Rational>,
) {
    let _: coopnet::EntityBuilder = coopnet::EntityBuilder::position(this, x, y);
}

fn entity_builder_plan(this: coopnet::EntityBuilder, plan: coopnet::PlanBuilder) {
    let _: coopnet::EntityBuilder = coopnet::EntityBuilder::plan(this, plan);
}

fn entity_builder_standalone_cost(this: coopnet::EntityBuilder, cost: impl Into<coopnet::Rational>) {
    let _: coopnet::EntityBuilder = coopnet::EntityBuilder::standalone_cost(this, cost);
}

fn entity_builder_weight(this: coopnet::EntityBuilder, weight: impl Into<coopnet::Rational>) {
    let _: coopnet::EntityBuilder = coopnet::EntityBuilder::weight(this, weight);
}

fn entity_builder(this: &coopnet::EntityBuilder) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + Default,
    >() {
    }
    has::<coopnet::EntityBuilder>();
}

fn flow(this: &coopnet::Flow) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::Flow>();
    let _: &Option<usize> = &this.link;
    let _: &usize = &this.from;
    let _: &usize = &this.to;
    let _: &usize = &this.commodity;
    let _: &coopnet::Rational = &this.rate;
}

fn link_builder_new(from: impl Into<String>, to: impl Into<String>) {
    let _: coopnet::LinkBuilder = coopnet::LinkBuilder::new(from, to);
}

fn link_builder_all() {
    let _: coopnet::LinkBuilder = coopnet::LinkBuilder::all();
}

fn link_builder_capacity(this: coopnet::LinkBuilder, amount: impl Into<coopnet::Rational>) {
    let _: coopnet::LinkBuilder = coopnet::LinkBuilder::capacity(this, amount);
}

fn link_builder_capacity_of(
    this: coopnet::LinkBuilder,
    commodity: impl Into<String>,
    amount: impl Into<coopnet::Rational>,
) {
    let _: coopnet::LinkBuilder = coopnet::LinkBuilder::capacity_of(this, commodity, amount);
}

fn link_builder_efficiency(this: coopnet::LinkBuilder, amount: impl Into<coopnet::Rational>) {
    let _: coopnet::LinkBuilder = coopnet::LinkBuilder::efficiency(this, amount);
}

fn link_builder_efficiency_of(
    this: coopnet::LinkBuilder,
    commodity: impl Into<String>,
    amount: impl Into<coopnet::Rational>,
) {
    let _: coopnet::LinkBuilder = coopnet::LinkBuilder::efficiency_of(this, commodity, amount);
}

fn link_builder_cost(this: coopnet::LinkBuilder, amount: impl Into<coopnet::Rational>) {
    let _: coopnet::LinkBuilder = coopnet::LinkBuilder::cost(this, amount);
}

fn link_builder_cost_of(
    this: coopnet::LinkBuilder,
    commodity: impl Into<String>,
    amount: impl Into<coopnet::Rational>,
) {
    let _: coopnet::LinkBuilder = coopnet::LinkBuilder::cost_of(this, commodity, amount);
}

fn link_builder(this: &coopnet::LinkBuilder) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + Default,
    >() {
    }
    has::<coopnet::LinkBuilder>();
}

fn model_builder() {
    let _: coopnet::ModelBuilder = coopnet::Model::builder();
}

fn model_entity_count(this: &coopnet::Model) {
    let _: usize = coopnet::Model::entity_count(this);
}

fn model_commodity_count(this: &coopnet::Model) {
    let _: usize = coopnet::Model::commodity_count(this);
}

fn model_entity_name(this: &coopnet::Model, entity: usize) {
    let _: &str = coopnet::Model::entity_name(this, entity);
}

fn model_commodity_name(this: &coopnet::Model, commodity: usize) {
    let _: &str = coopnet::Model::commodity_name(this, commodity);
}

fn model_find_entity(this: &coopnet::Model, name: &str) {
    let _: Option<usize> = coopnet::Model::find_entity(this, name);
}

fn model_find_commodity(this: &coopnet::Model, name: &str) {
    let _: Option<usize> = coopnet::Model::find_commodity(this, name);
}

fn model_demand(this: &coopnet::Model, entity: usize, commodity: usize) {
    let _: &coopnet::Rational = coopnet::Model::demand(this, entity, commodity);
}

fn model_supply(this: &coopnet::Model, entity: usize, commodity: usize) {
    let _: &coopnet::Rational = coopnet::Model::supply(this, entity, commodity);
}

fn model_plans(this: &coopnet::Model, entity: usize) {
    let _: &[coopnet::Plan] = coopnet::Model::plans(this, entity);
}

fn model_weight(this: &coopnet::Model, entity: usize) {
    let _: &coopnet::Rational = coopnet::Model::weight(this, entity);
}

fn model_consumers(this: &coopnet::Model, producer: usize) {
    fn is<'x>(_: impl Iterator<Item = usize> + 'x) {}
    is(coopnet::Model::consumers(this, producer));
}

fn model_may_serve(this: &coopnet::Model, producer: usize, consumer: usize) {
    let _: bool = coopnet::Model::may_serve(this, producer, consumer);
}

fn model_has_costs(this: &coopnet::Model) {
    let _: bool = coopnet::Model::has_costs(this);
}

fn model_is_network(this: &coopnet::Model) {
    let _: bool = coopnet::Model::is_network(this);
}

fn model_relays(this: &coopnet::Model, entity: usize) {
    let _: bool = coopnet::Model::relays(this, entity);
}

fn model_owner(this: &coopnet::Model, entity: usize) {
    let _: &str = coopnet::Model::owner(this, entity);
}

fn model_position(this: &coopnet::Model, entity: usize) {
    let _: Option<[f64; 2]> = coopnet::Model::position(this, entity);
}

fn model_with_demand(this: &coopnet::Model, demand: Vec<coopnet::Rational>) {
    let _: coopnet::Result<coopnet::Model> = coopnet::Model::with_demand(this, demand);
}

fn model_with_supply(this: &coopnet::Model, supply: Vec<coopnet::Rational>) {
    let _: coopnet::Result<coopnet::Model> = coopnet::Model::with_supply(this, supply);
}

fn model_undirected(this: &coopnet::Model) {
    let _: coopnet::Model = coopnet::Model::undirected(this);
}

fn model_all_pairs(this: &coopnet::Model) {
    let _: coopnet::Model = coopnet::Model::all_pairs(this);
}

fn model_relaying(this: &coopnet::Model) {
    let _: coopnet::Result<coopnet::Model> = coopnet::Model::relaying(this);
}

fn model_plain_links(this: &coopnet::Model) {
    let _: coopnet::Model = coopnet::Model::plain_links(this);
}

fn model_validate(this: &coopnet::Model) {
    let _: coopnet::Result<()> = coopnet::Model::validate(this);
}

fn model(this: &coopnet::Model) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::Model>();
}

fn model_builder_commodities(this: coopnet::ModelBuilder, names: impl IntoIterator<Item = impl Into<String>>) {
    let _: coopnet::ModelBuilder = coopnet::ModelBuilder::commodities(this, names);
}

fn model_builder_entity(this: coopnet::ModelBuilder, entity: coopnet::EntityBuilder) {
    let _: coopnet::ModelBuilder = coopnet::ModelBuilder::entity(this, entity);
}

fn model_builder_link(this: coopnet::ModelBuilder, from: impl Into<String>, to: impl Into<String>) {
    let _: coopnet::ModelBuilder = coopnet::ModelBuilder::link(this, from, to);
}

fn model_builder_link_all(this: coopnet::ModelBuilder) {
    let _: coopnet::ModelBuilder = coopnet::ModelBuilder::link_all(this);
}

fn model_builder_link_with(this: coopnet::ModelBuilder, link: coopnet::LinkBuilder) {
    let _: coopnet::ModelBuilder = coopnet::ModelBuilder::link_with(this, link);
}

fn model_builder_relay(this: coopnet::ModelBuilder) {
    let _: coopnet::ModelBuilder = coopnet::ModelBuilder::relay(this);
}

fn model_builder_undirected(this: coopnet::ModelBuilder) {
    let _: coopnet::ModelBuilder = coopnet::ModelBuilder::undirected(this);
}

fn model_builder_build(this: coopnet::ModelBuilder) {
    let _: coopnet::Result<coopnet::Model> = coopnet::ModelBuilder::build(this);
}

fn model_builder_2(this: &coopnet::ModelBuilder) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + Default,
    >() {
    }
    has::<coopnet::ModelBuilder>();
}

fn model_columns_build(this: coopnet::ModelColumns) {
    let _: coopnet::Result<coopnet::Model> = coopnet::ModelColumns::build(this);
}

fn model_columns(this: &coopnet::ModelColumns) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + Default,
    >() {
    }
    has::<coopnet::ModelColumns>();
    let _: &usize = &this.entities;
    let _: &Vec<String> = &this.names;
    let _: &Vec<String> = &this.commodities;
    let _: &Vec<coopnet::Rational> = &this.demand;
    let _: &Vec<coopnet::Rational> = &this.supply;
    let _: &Vec<Option<coopnet::Rational>> = &this.shortage_price;
    let _: &Vec<Option<coopnet::Rational>> = &this.surplus_price;
    let _: &Vec<(u32, u32)> = &this.links;
    let _: &bool = &this.link_all;
    let _: &Vec<Option<coopnet::Rational>> = &this.capacity;
    let _: &Vec<Option<coopnet::Rational>> = &this.efficiency;
    let _: &Vec<Option<coopnet::Rational>> = &this.cost;
    let _: &Vec<bool> = &this.relay;
    let _: &bool = &this.undirected;
}

fn plan_name(this: &coopnet::Plan) {
    let _: &str = coopnet::Plan::name(this);
}

fn plan_cost(this: &coopnet::Plan) {
    let _: &coopnet::Rational = coopnet::Plan::cost(this);
}

fn plan_output(this: &coopnet::Plan) {
    fn is<'x>(_: impl Iterator<Item = (usize, &'x coopnet::Rational)> + Clone) {}
    is(coopnet::Plan::output(this));
}

fn plan(this: &coopnet::Plan) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::Plan>();
}

fn plan_builder_named(name: impl Into<String>) {
    let _: coopnet::PlanBuilder = coopnet::PlanBuilder::named(name);
}

fn plan_builder_output(this: coopnet::PlanBuilder, amount: impl Into<coopnet::Rational>) {
    let _: coopnet::PlanBuilder = coopnet::PlanBuilder::output(this, amount);
}

fn plan_builder_output_of(
    this: coopnet::PlanBuilder,
    commodity: impl Into<String>,
    amount: impl Into<coopnet::Rational>,
) {
    let _: coopnet::PlanBuilder = coopnet::PlanBuilder::output_of(this, commodity, amount);
}

fn plan_builder_cost(this: coopnet::PlanBuilder, cost: impl Into<coopnet::Rational>) {
    let _: coopnet::PlanBuilder = coopnet::PlanBuilder::cost(this, cost);
}

fn plan_builder(this: &coopnet::PlanBuilder) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + Default,
    >() {
    }
    has::<coopnet::PlanBuilder>();
}

fn plan_share(this: &coopnet::PlanShare) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::PlanShare>();
    let _: &usize = &this.entity;
    let _: &usize = &this.plan;
    let _: &coopnet::Rational = &this.probability;
}

fn policy_2(this: &coopnet::Policy) {
    fn has<
        T: Send
            + Sync
            + Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::fmt::Debug
            + Clone
            + Default
            + PartialEq,
    >() {
    }
    has::<coopnet::Policy>();
    let _: &Vec<coopnet::PlanShare> = &this.plans;
    let _: &Vec<coopnet::Service> = &this.service;
    let _: &Vec<coopnet::Flow> = &this.flows;
}

fn price(this: &coopnet::Price) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::Price>();
    let _: &usize = &this.entity;
    let _: &usize = &this.commodity;
    let _: &coopnet::Rational = &this.price;
}

fn service(this: &coopnet::Service) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::Service>();
    let _: &usize = &this.from;
    let _: &usize = &this.to;
    let _: &usize = &this.commodity;
    let _: &coopnet::Rational = &this.probability;
}

fn bargain_h_star(this: &coopnet::Bargain) {
    let _: Option<String> = coopnet::Bargain::h_star(this);
}

fn bargain_least_total_cost(this: &coopnet::Bargain, model: &coopnet::Model, control: &coopnet::Control) {
    let _: coopnet::Result<Option<coopnet::Rational>> = coopnet::Bargain::least_total_cost(this, model, control);
}

fn bargain(this: &coopnet::Bargain) {
    fn has<T: Send + Sync + Unpin + std::fmt::Debug + Clone>() {}
    has::<coopnet::Bargain>();
    let _: &coopnet::Status = &this.status;
    let _: &Vec<coopnet::Rational> = &this.standalone_costs;
    let _: &Option<coopnet::Deal> = &this.deal;
    let _: &Option<f64> = &this.log_product_upper;
    let _: &Option<coopnet::Obstacle> = &this.obstacle;
    let _: &Option<(usize, f64)> = &this.loosest_gain;
}

fn deal_total_cost(this: &coopnet::Deal) {
    let _: coopnet::Rational = coopnet::Deal::total_cost(this);
}

fn deal(this: &coopnet::Deal) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::Deal>();
    let _: &coopnet::Policy = &this.policy;
    let _: &Vec<coopnet::Rational> = &this.costs;
    let _: &Vec<coopnet::Rational> = &this.payments;
    let _: &Vec<coopnet::Rational> = &this.gains;
    let _: &Vec<coopnet::Transfer> = &this.transfers;
    let _: &f64 = &this.log_product;
}

fn nash_options(this: &coopnet::NashOptions) {
    fn has<T: Send + Sync + Unpin + std::fmt::Debug + Clone + Default>() {}
    has::<coopnet::NashOptions>();
    let _: &coopnet::Rational = &this.eps1;
    let _: &coopnet::Rational = &this.eps2;
    let _: &Option<coopnet::Rational> = &this.shortage_price;
    let _: &bool = &this.transfers;
    let _: &coopnet::Control = &this.control;
}

fn obstacle(this: &coopnet::Obstacle) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::Obstacle>();
    let _: &coopnet::Cause = &this.cause;
    let _: &Vec<usize> = &this.entities;
}

fn transfer(this: &coopnet::Transfer) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::Transfer>();
    let _: &usize = &this.from;
    let _: &usize = &this.to;
    let _: &f64 = &this.amount;
}

fn nash(model: &coopnet::Model, options: &coopnet::NashOptions) {
    let _: coopnet::Result<coopnet::Bargain> = coopnet::nash(model, options);
}

fn number_error(this: &coopnet::NumberError) {
    fn has<
        T: Send
            + Sync
            + Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::fmt::Debug
            + Clone
            + Copy
            + PartialEq
            + Eq
            + std::error::Error
            + std::fmt::Display,
    >() {
    }
    has::<coopnet::NumberError>();
    match this {
        coopnet::NumberError::Malformed => {}
        coopnet::NumberError::ZeroDenominator => {}
        coopnet::NumberError::TooManyDigits => {}
        coopnet::NumberError::ExponentTooLarge => {}
        _ => {}
    }
}

fn rational_to_f64(this: &coopnet::Rational) {
    let _: f64 = coopnet::Rational::to_f64(this);
}

fn rational_from_shortest_decimal(value: f64) {
    let _: Option<coopnet::Rational> = coopnet::Rational::from_shortest_decimal(value);
}

const _: coopnet::Rational = coopnet::Rational::ZERO;

const _: coopnet::Rational = coopnet::Rational::ONE;

fn rational_new(numerator: i64, denominator: u64) {
    let _: coopnet::Rational = coopnet::Rational::new(numerator, denominator);
}

fn rational_is_zero(this: &coopnet::Rational) {
    let _: bool = coopnet::Rational::is_zero(this);
}

fn rational_is_positive(this: &coopnet::Rational) {
    let _: bool = coopnet::Rational::is_positive(this);
}

fn rational_is_negative(this: &coopnet::Rational) {
    let _: bool = coopnet::Rational::is_negative(this);
}

fn rational_abs(this: &coopnet::Rational) {
    let _: coopnet::Rational = coopnet::Rational::abs(this);
}

fn rational(this: &coopnet::Rational) {
    fn has<
        T: Send
            + Sync
            + Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::ops::Add
            + std::ops::Add<&'static coopnet::Rational>
            + std::ops::Sub
            + std::ops::Sub<&'static coopnet::Rational>
            + std::ops::Mul
            + std::ops::Mul<&'static coopnet::Rational>
            + std::ops::Div
            + std::ops::Div<&'static coopnet::Rational>
            + std::ops::Neg
            + Ord
            + PartialOrd
            + std::str::FromStr
            + std::fmt::Display
            + std::fmt::Debug
            + serde::Serialize
            + Clone
            + PartialEq
            + Eq
            + std::hash::Hash
            + Default
            + From<i32>
            + From<i64>
            + From<u32>
            + From<u64>
            + From<usize>,
    >() {
    }
    has::<coopnet::Rational>();
}

fn bounds_exact(this: &coopnet::Bounds) {
    let _: Option<&coopnet::Rational> = coopnet::Bounds::exact(this);
}

fn bounds_value(this: &coopnet::Bounds) {
    let _: f64 = coopnet::Bounds::value(this);
}

fn bounds(this: &coopnet::Bounds) {
    fn has<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + Clone + PartialEq,
    >() {
    }
    has::<coopnet::Bounds>();
    let _: &coopnet::Rational = &this.lower;
    let _: &coopnet::Rational = &this.upper;
}

fn cause(this: &coopnet::Cause) {
    fn has<
        T: Send
            + Sync
            + Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::fmt::Debug
            + Clone
            + Copy
            + PartialEq
            + Eq
            + serde::Serialize,
    >() {
    }
    has::<coopnet::Cause>();
    match this {
        coopnet::Cause::Demand => {}
        coopnet::Cause::Loss => {}
        _ => {}
    }
}

fn refutation(this: &coopnet::Refutation) {
    fn has<
        T: Send
            + Sync
            + Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::fmt::Debug
            + Clone
            + PartialEq
            + Eq
            + std::error::Error
            + std::fmt::Display,
    >() {
    }
    has::<coopnet::Refutation>();
    let _: &String = &this.claim;
    let _: &String = &this.why;
}

fn saved_result_is_plain(this: &coopnet::SavedResult) {
    let _: bool = coopnet::SavedResult::is_plain(this);
}

fn saved_result_policy(this: &coopnet::SavedResult, model: &coopnet::Model) {
    let _: coopnet::Result<coopnet::Policy> = coopnet::SavedResult::policy(this, model);
}

fn saved_result_options(this: &coopnet::SavedResult) {
    let _: Option<String> = coopnet::SavedResult::options(this);
}

fn saved_result_caveats(this: &coopnet::SavedResult, model: &coopnet::Model) {
    let _: Vec<String> = coopnet::SavedResult::caveats(this, model);
}

fn saved_result_verify_rows(this: &coopnet::SavedResult, model: &coopnet::Model, rows: &[coopnet::io::DemandRow]) {
    let _: coopnet::Result<(), coopnet::Refutation> = coopnet::SavedResult::verify_rows(this, model, rows);
}

fn saved_result(this: &coopnet::SavedResult) {
    fn has<T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug>() {}
    has::<coopnet::SavedResult>();
}

fn status(this: &coopnet::Status) {
    fn has<
        T: Send
            + Sync
            + Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::fmt::Debug
            + Clone
            + Copy
            + PartialEq
            + Eq
            + std::hash::Hash
            + serde::Serialize
            + std::fmt::Display,
    >() {
    }
    has::<coopnet::Status>();
    match this {
        coopnet::Status::Agreement => {}
        coopnet::Status::Partial => {}
        coopnet::Status::None => {}
        coopnet::Status::Infeasible => {}
        coopnet::Status::Undecided => {}
    }
}

fn verdict(this: &coopnet::Verdict) {
    fn has<
        T: Send
            + Sync
            + Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::fmt::Debug
            + Clone
            + Copy
            + PartialEq
            + Eq
            + std::hash::Hash
            + serde::Serialize
            + std::fmt::Display,
    >() {
    }
    has::<coopnet::Verdict>();
    match this {
        coopnet::Verdict::Sustainable => {}
        coopnet::Verdict::Unsustainable => {}
        coopnet::Verdict::Boundary => {}
        coopnet::Verdict::Undecided => {}
    }
}

fn verify(model: &coopnet::Model, result: &coopnet::SavedResult) {
    let _: coopnet::Result<(), coopnet::Refutation> = coopnet::verify(model, result);
}
