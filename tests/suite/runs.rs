//! Stores under negative prices, with durations and runs, against a program that conserves every unit.

use coopnet::design::design_over;
use coopnet::io::{self, DemandRow};
use coopnet::share::{Rule, ShareOptions, share_over};
use coopnet::shortfall::{ShortfallOptions, shortfall_over};
use coopnet::{Model, StorageSchedule};
use good_lp::{Expression, ProblemVariables, Solution, SolverModel, constraint, microlp, variable};
use rand::RngExt;
use serde_json::{Value, json};

use crate::economies::{generator, model, number};
use crate::towns::Town;

struct Hour {
    weight: f64,
    hours: f64,
    starts_run: bool,
    /// For each entity: demand, supply, shortage price, surplus price and the size of its store.
    numbers: Vec<[f64; 5]>,
}

struct Market {
    document: Value,
    rows: Vec<Hour>,
}

impl Market {
    fn new(seed: u64, count: usize, length: usize) -> Self {
        let mut document = Town::new(seed, count, 0).with_investments(seed, 0).document;
        let rng = &mut generator(seed ^ 77);
        if seed.is_multiple_of(3) {
            let efficiency = [1.0, 0.9][rng.random_range(0..2)];
            document["links"] = if efficiency < 1.0 {
                json!([{"from": "*", "to": "*", "efficiency": efficiency}])
            } else {
                json!("all")
            };
            document["investments"].as_array_mut().unwrap().remove(1);
        }
        let has_one_tariff = seed.is_multiple_of(6);
        for entity in document["entities"].as_array_mut().unwrap() {
            if has_one_tariff {
                entity["relay"] = json!(true);
            } else if rng.random_bool(0.6) {
                entity.as_object_mut().unwrap().remove("surplus_price");
            }
        }

        let least_price = if seed % 5 == 4 { 0 } else { -3 };
        let row = |_| {
            let mut prices =
                || [rng.random_range(least_price..9), rng.random_range(-1..2)].map(f64::from);
            let prices: Vec<_> = if has_one_tariff {
                vec![prices(); count]
            } else {
                (0..count).map(|_| prices()).collect()
            };
            let numbers = prices.into_iter().map(|[buying, selling]| {
                let [demand, supply] =
                    [(); 2].map(|()| f64::from(rng.random_range(-4..8).max(0)) / 2.0);
                [
                    demand,
                    supply,
                    buying,
                    selling,
                    [4.0, 4.0, 2.0, 1.0][rng.random_range(0..4)],
                ]
            });
            Hour {
                numbers: numbers.collect(),
                weight: [1.0, 1.0, 30.0, 0.1, 0.0][rng.random_range(0..5)],
                hours: [1.0, 0.25, 2.0][rng.random_range(0..3)],
                starts_run: rng.random_bool(0.2),
            }
        };
        Self {
            rows: (0..length).map(row).collect(),
            document,
        }
    }

    fn table(&self, model: &Model) -> Vec<DemandRow> {
        let row = |(at, hour): (usize, &Hour)| {
            let mut row = DemandRow::new(at + 1);
            (row.weight, row.hours) = (
                number(&hour.weight.to_string()),
                Some(number(&hour.hours.to_string())),
            );
            row.starts_run = hour.starts_run;
            for (entity, numbers) in self.document["entities"]
                .as_array()
                .unwrap()
                .iter()
                .zip(&hour.numbers)
            {
                for (field, value) in [
                    "demand",
                    "supply",
                    "shortage_price",
                    "surplus_price",
                    "storage.size",
                ]
                .iter()
                .zip(numbers)
                {
                    if ["demand", "supply"].contains(field)
                        || !entity[field.split('.').next().unwrap()].is_null()
                    {
                        row = row
                            .set(
                                model,
                                &format!("{}.{field}", entity["name"].as_str().unwrap()),
                                value.to_string().parse::<coopnet::Rational>().unwrap(),
                            )
                            .unwrap();
                    }
                }
            }
            row
        };
        self.rows.iter().enumerate().map(row).collect()
    }

    /// The row before, with the first of a run after its last.
    fn before(&self, row: usize) -> (usize, bool) {
        let starts = |row: usize| row == 0 || row == self.rows.len() || self.rows[row].starts_run;
        if starts(row) {
            ((row + 1..).find(|later| starts(*later)).unwrap() - 1, true)
        } else {
            (row - 1, false)
        }
    }

    /// The least cost of a group, or if it may not buy, its least unserved demand.
    fn peer(&self, group: usize, may_buy: bool, may_build: bool) -> f64 {
        let list = |field: &str| self.document[field].as_array().cloned().unwrap_or_default();
        let entities = list("entities");
        let members: Vec<_> = (0..entities.len())
            .filter(|at| group >> at & 1 == 1)
            .collect();
        let mut variables = ProblemVariables::new();
        let mut fresh = || variables.add(variable().min(0));
        let (mut limits, mut cost, mut unserved) =
            (Vec::new(), Expression::from(0), Expression::from(0));

        let investments: Vec<_> = list("investments")
            .into_iter()
            .filter(|_| may_build)
            .map(|own| (own, fresh()))
            .collect();
        for (own, amount) in &investments {
            cost += own["cost"].as_f64().unwrap() * *amount;
            limits.push(constraint!(*amount <= own["most"].as_f64().unwrap()));
        }
        let built = |base: f64, address: String| {
            investments
                .iter()
                .map(|(own, amount)| own["adds"][&address].as_f64().unwrap_or(0.0) * *amount)
                .sum::<Expression>()
                + base
        };

        let mut arcs = Vec::new();
        for (at, link) in if self.document["links"] == "all" {
            vec![json!({"from": "*"})]
        } else {
            list("links")
        }
        .into_iter()
        .enumerate()
        {
            let is_end =
                |end: &str, entity: usize| link["from"] == "*" || link[end] == format!("e{entity}");
            for (from, to) in members
                .iter()
                .flat_map(|from| members.iter().map(move |to| (*from, *to)))
            {
                arcs.extend(
                    (from != to && is_end("from", from) && is_end("to", to))
                        .then(|| (at, from, to, link.clone())),
                );
            }
        }

        let levels: Vec<Vec<_>> = self
            .rows
            .iter()
            .map(|_| entities.iter().map(|_| fresh()).collect())
            .collect();
        for (
            row,
            Hour {
                weight,
                hours,
                numbers,
                ..
            },
        ) in self.rows.iter().enumerate()
        {
            let [mut held, mut served] =
                [(); 2].map(|()| vec![Expression::from(0); entities.len()]);
            for (at, from, to, link) in &arcs {
                let sent = fresh();
                limits.extend(
                    link["capacity"]
                        .as_f64()
                        .map(|most| constraint!(sent <= built(most, format!("l{at}.capacity")))),
                );
                cost += weight * link["cost"].as_f64().unwrap_or(0.0) * sent;
                held[*from] -= sent;
                let arrival = if entities[*to]["relay"] == true {
                    &mut held
                } else {
                    &mut served
                };
                arrival[*to] += link["efficiency"].as_f64().unwrap_or(1.0) * sent;
            }

            for at in members.iter().copied() {
                let [demand, supply, buying, selling, size] = numbers[at];
                let [used, own, bought, sold, taken, filled, given, lost] =
                    [(); 8].map(|()| fresh());
                let store = |field: &str, default: f64| {
                    entities[at]["storage"][field].as_f64().unwrap_or(default)
                };
                let (earlier, is_first) = self.before(row);
                let (before, size_before) = match entities[at]["storage"]["initial"]
                    .as_f64()
                    .filter(|_| is_first)
                {
                    Some(initial) => (Expression::from(initial), initial),
                    None => (
                        levels[earlier][at].into(),
                        self.rows[earlier].numbers[at][4],
                    ),
                };
                let moved = store("charge_efficiency", 1.0) * (taken + filled)
                    - given / store("discharge_efficiency", 1.0);
                let power = built(store("power", 0.0), format!("e{at}.storage.power"));
                cost += weight * buying * (bought + filled) - weight * selling * sold;
                unserved += *weight * bought;
                limits.extend([
                    constraint!(used <= built(supply, format!("e{at}.supply"))),
                    constraint!(held[at].clone() + used + given == own + sold + taken),
                    constraint!(served[at].clone() + own + bought == demand),
                    constraint!(
                        levels[row][at] + lost == store("retention", 1.0) * before + *hours * moved
                    ),
                    constraint!(lost <= (size_before - size).max(0.0)),
                    constraint!(levels[row][at] <= built(size, format!("e{at}.storage.size"))),
                    constraint!(taken + filled <= power.clone()),
                    constraint!(given <= power),
                ]);
                limits.extend(
                    entities[at]["surplus_price"]
                        .is_null()
                        .then(|| constraint!(sold <= 0)),
                );
                limits.extend((!may_buy).then(|| constraint!(filled <= 0)));
            }
        }
        let objective = if may_buy { cost } else { unserved };
        variables
            .minimise(objective.clone())
            .using(microlp)
            .with_all(limits)
            .solve()
            .unwrap()
            .eval(objective)
    }

    /// No level may be lower than its charge and discharge make it.
    fn assert_kept(&self, schedule: &StorageSchedule, seed: u64) {
        for (row, hour) in self.rows.iter().enumerate() {
            for (at, (entity, _)) in schedule.stores.iter().enumerate() {
                let store = &self.document["entities"][entity]["storage"];
                let field = |name: &str| store[name].as_f64().unwrap_or(1.0);
                let (turn, (earlier, is_first)) = (&schedule.rows[row].turns[at], self.before(row));
                let before = store["initial"]
                    .as_f64()
                    .filter(|_| is_first)
                    .unwrap_or(schedule.rows[earlier].turns[at].level.to_f64());
                let moved = field("charge_efficiency") * turn.charge.to_f64()
                    - turn.discharge.to_f64() / field("discharge_efficiency");
                let lost = field("retention") * before + hour.hours * moved - turn.level.to_f64();
                let shrinkage =
                    (self.rows[earlier].numbers[*entity][4] - hour.numbers[*entity][4]).max(0.0);
                assert!(
                    lost > -1e-7 && lost < shrinkage + 1e-6,
                    "seed {seed}, row {row}: {lost}"
                );
            }
        }
    }
}

fn assert_near(found: f64, expected: f64, seed: u64) {
    assert!(
        (found - expected).abs() <= 1e-5 * (1.0 + expected.abs()),
        "seed {seed}: {found} against {expected}"
    );
}

fn assert_verified(model: &Model, table: &[DemandRow], json: &[u8], seed: u64) {
    let saved = io::parse_result(std::str::from_utf8(json).unwrap()).unwrap();
    assert_eq!(
        coopnet::verify(model, &saved)
            .and_then(|()| saved.verify_rows(model, table))
            .err()
            .map(|fault| fault.to_string()),
        None,
        "seed {seed}"
    );
    assert!(
        saved
            .caveats(model)
            .iter()
            .all(|caveat| !caveat.contains("threw")),
        "seed {seed}"
    );
}

#[test]
fn bills_match_the_peer_and_no_group_would_leave() {
    for seed in 0..90 {
        let market = Market::new(seed, 3, if seed < 84 { 7 } else { 60 });
        let model = model(&market.document);
        let table = market.table(&model);
        let mut options = ShareOptions::default();
        options.rule = if seed % 4 == 3 {
            Rule::Nucleolus
        } else {
            Rule::Prices
        };
        let bill = share_over(&model, table.iter().cloned().map(Ok), &options)
            .unwrap_or_else(|error| panic!("seed {seed}: {error}"));

        assert_near(bill.total_cost.value(), market.peer(7, true, false), seed);
        market.assert_kept(bill.schedule.as_ref().unwrap(), seed);
        for group in 1..7_usize {
            let members = || {
                bill.players
                    .iter()
                    .enumerate()
                    .filter(|(at, _)| group >> at & 1 == 1)
                    .map(|(_, player)| player)
            };
            let cost = market.peer(group, true, false);
            assert!(
                members().map(|player| player.pays.to_f64()).sum::<f64>()
                    <= cost + 1e-5 * (1.0 + cost.abs()),
                "seed {seed}"
            );
            if group.is_power_of_two() {
                assert_near(members().next().unwrap().alone.to_f64(), cost, seed);
            }
        }

        let mut json = Vec::new();
        io::write_bill(&mut json, &model, &bill).unwrap();
        assert_verified(&model, &table, &json, seed);
    }
}

#[test]
fn designs_and_shortfalls_match_the_peer() {
    for seed in 0..90 {
        let market = Market::new(seed, 3, if seed < 84 { 7 } else { 60 });
        let model = model(&market.document);
        let table = market.table(&model);
        let rows = || table.iter().cloned().map(Ok);

        let design = design_over(&model, rows(), &Default::default())
            .unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert_near(
            design.best.as_ref().unwrap().objective.to_f64(),
            market.peer(7, true, true),
            seed,
        );
        let mut json = Vec::new();
        io::write_design(&mut json, &model, &design).unwrap();
        assert_verified(&model, &table, &json, seed);

        let found = shortfall_over(&model, rows(), &ShortfallOptions::default(), |_, _| Ok(()))
            .unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert_near(
            found.together.unserved.value(),
            market.peer(7, false, false),
            seed,
        );
        market.assert_kept(found.schedule.as_ref().unwrap(), seed);
    }
}

#[test]
fn the_initial_charge_is_named_as_a_part_of_the_saving() {
    let model = io::parse_model("entities: [{name: a, demand: 1, shortage_price: 2, storage: {size: 5, power: 5, initial: 3}}]").unwrap();
    let rows = || (1..5).map(|row| Ok(DemandRow::new(row)));
    let bill = share_over(&model, rows(), &Default::default()).unwrap();
    assert!(
        coopnet::report::describe_bill(&model, &bill).contains("`initial` charge saves 6 of that")
    );
    let found = shortfall_over(&model, rows(), &Default::default(), |_, _| Ok(())).unwrap();
    assert_eq!(found.starting_empty.unwrap().lower, 4.into());
}

#[test]
fn an_old_result_that_threw_goods_away_opens_and_says_so() {
    let desk = crate::desk::Desk::new();
    desk.write("depot.yaml", include_str!("../saved/888f231/depot.yaml"));
    for saved in [
        include_str!("../saved/888f231/depot.share.thrown-away.json"),
        include_str!("../saved/888f231/depot.design.thrown-away.json"),
    ] {
        let run = desk.feed("verify depot.yaml -", saved);
        assert_eq!(run.code, 0);
        assert!(run.out.contains("threw away"), "{}", run.out);
    }
}
