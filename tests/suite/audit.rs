//! A town's operations and valuations, judged in floats by the formulas of the contract. It shares no code with the checker.

use serde_json::Value;

use crate::economies::number;
use crate::towns::Town;

const ROUNDING: f64 = 1e-9;

fn float(value: &Value) -> f64 {
    value
        .as_f64()
        .or(value.as_str().map(|text| number(text).to_f64()))
        .unwrap_or(0.0)
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn position(name: &Value) -> usize {
    name.as_str().unwrap()[1..].parse().unwrap()
}

/// A town with some amounts built, of which one entity or all are at work.
pub struct Audit<'a> {
    pub town: &'a Town,
    pub amounts: Vec<f64>,
    pub only: Option<usize>,
    /// Whether anything is bought, sold or paid for. If not, each unit that is lacking costs 1.
    pub has_costs: bool,
}

impl Audit<'_> {
    fn built(&self, base: f64, address: &str) -> f64 {
        let investments = list(&self.town.document["investments"])
            .iter()
            .zip(&self.amounts);
        base + investments
            .map(|(own, amount)| float(&own["adds"][address]) * amount)
            .sum::<f64>()
    }

    fn members(&self) -> Vec<(usize, &Value)> {
        list(&self.town.document["entities"])
            .iter()
            .enumerate()
            .filter(|(at, _)| self.only.is_none_or(|only| only == *at))
            .collect()
    }

    fn links(&self) -> &[Value] {
        if self.only.is_some() {
            &[]
        } else {
            list(&self.town.document["links"])
        }
    }

    fn store(&self, entity: usize, field: &str) -> f64 {
        let stated = self.town.document["entities"][entity]["storage"][field].as_f64();
        self.built(stated.unwrap_or(1.0), &format!("e{entity}.storage.{field}"))
    }

    fn stores(&self) -> Vec<(usize, usize)> {
        let members = self.members().into_iter().enumerate();
        members
            .filter(|(_, (_, own))| own["storage"].is_object())
            .map(|(place, (entity, _))| (place, entity))
            .collect()
    }

    fn price(&self, entity: &Value, field: &str) -> Option<f64> {
        entity[field].as_f64().filter(|_| self.has_costs)
    }

    /// What the operations cost to run, if they keep every limit.
    pub fn cost(&self, operations: &Value) -> Option<f64> {
        let (members, operations, mut cost) = (self.members(), list(operations), 0.0);
        let holds = |less: f64, more: f64| (less <= more + ROUNDING).then_some(());
        for (at, (hours, rates)) in self.town.rows.iter().enumerate() {
            let mut stocks: Vec<_> = members
                .iter()
                .map(|(own, _)| self.built(rates[*own][1], &format!("e{own}.supply")))
                .collect();
            let mut lacks: Vec<_> = members.iter().map(|(own, _)| rates[*own][0]).collect();
            let mut loads = vec![0.0; self.links().len()];
            for given_up in list(&operations[at]["unserved"]) {
                *lacks.get_mut(float(&given_up[0]) as usize)? -= float(&given_up[1]);
            }

            for flow in list(&operations[at]["flows"]) {
                let ([from, to], rate) = (
                    [1, 2].map(|end| float(&flow[end]) as usize),
                    float(&flow[4]),
                );
                *stocks.get_mut(from)? -= rate;
                let Some(link) = flow[0].as_u64().map(|link| link as usize) else {
                    lacks[from] -= (from == to).then_some(rate)?;
                    continue;
                };
                let terms = self
                    .links()
                    .get(link)
                    .filter(|own| [position(&own["from"]), position(&own["to"])] == [from, to])?;
                loads[link] += rate;
                holds(
                    loads[link],
                    self.built(float(&terms["capacity"]), &format!("l{link}.capacity")),
                )?;
                cost += hours * rate * self.price(terms, "cost").unwrap_or(0.0);
                let arrival = rate * float(&terms["efficiency"]);
                if members[to].1["relay"] == true {
                    stocks[to] += arrival
                } else {
                    lacks[to] -= arrival
                }
            }

            for (store, (place, entity)) in self.stores().into_iter().enumerate() {
                let [taken, bought, given, level] =
                    [0, 1, 2, 3].map(|field| float(&operations[at]["stores"][store][field]));
                let carried = float(
                    &operations[(at + operations.len() - 1) % operations.len()]["stores"][store][3],
                );
                let before = members[place].1["storage"]["initial"]
                    .as_f64()
                    .filter(|_| at == 0)
                    .unwrap_or(carried);
                let field = |name: &str| self.store(entity, name);
                holds(0.0, taken.min(bought).min(given).min(level))?;
                holds((taken + bought).max(given), field("power"))?;
                holds(level, field("size"))?;
                holds(
                    level,
                    field("retention") * before
                        + hours
                            * (field("charge_efficiency") * (taken + bought)
                                - given / field("discharge_efficiency")),
                )?;
                stocks[place] += given - taken;
                cost += if bought > 0.0 {
                    hours * bought * self.price(members[place].1, "shortage_price")?
                } else {
                    0.0
                };
            }

            // An entity that is alone needs no flows, and serves itself what it can.
            if operations[at]["at_tariff"] == true {
                let own = stocks[0].min(lacks[0]);
                (stocks[0], lacks[0]) = (stocks[0] - own, lacks[0] - own);
            }
            for ((stock, lack), (_, entity)) in stocks.into_iter().zip(lacks).zip(&members) {
                holds(0.0, stock)?;
                cost -= hours * stock * self.price(entity, "surplus_price").unwrap_or(0.0);
                if lack > ROUNDING {
                    cost += hours
                        * lack
                        * self
                            .price(entity, "shortage_price")
                            .or((!self.has_costs).then_some(1.0))?;
                }
            }
        }
        Some(cost)
    }

    /// The lower bound on the cost of running that the valuations prove, if they are feasible in the dual.
    pub fn bound(&self, valuations: &Value) -> Option<f64> {
        let (members, valuations, mut bound) = (self.members(), list(valuations), 0.0);
        for (at, (hours, rates)) in self.town.rows.iter().enumerate() {
            let [y, pi] = ["y", "pi"].map(|field| {
                let prices = list(&valuations[at][field]);
                (0..members.len())
                    .map(|place| float(&prices[place.min(prices.len() - 1)]))
                    .collect::<Vec<_>>()
            });
            for (place, (own, entity)) in members.iter().enumerate() {
                let most = self
                    .price(entity, "shortage_price")
                    .unwrap_or(if self.has_costs { f64::INFINITY } else { 1.0 });
                let least = self.price(entity, "surplus_price").unwrap_or(0.0);
                ((0.0..=most).contains(&y[place]) && pi[place] >= y[place].max(least))
                    .then_some(())?;
                bound += hours
                    * (y[place] * rates[*own][0]
                        - pi[place] * self.built(rates[*own][1], &format!("e{own}.supply")));
            }
            for (link, terms) in self.links().iter().enumerate() {
                let [from, to] = ["from", "to"].map(|end| position(&terms[end]));
                let on_arrival = if members[to].1["relay"] == true {
                    pi[to]
                } else {
                    y[to]
                };
                let earning = float(&terms["efficiency"]) * on_arrival
                    - pi[from]
                    - self.price(terms, "cost").unwrap_or(0.0);
                bound -= hours
                    * earning.max(0.0)
                    * self.built(float(&terms["capacity"]), &format!("l{link}.capacity"));
            }

            for (store, (place, entity)) in self.stores().into_iter().enumerate() {
                let (field, initial) = (
                    |name: &str| self.store(entity, name),
                    members[place].1["storage"]["initial"].as_f64(),
                );
                let lambda =
                    |row: usize| float(&valuations[row % valuations.len()]["lambda"][store]);
                (lambda(at) >= 0.0).then_some(())?;
                let next = if at + 1 == valuations.len() && initial.is_some() {
                    0.0
                } else {
                    lambda(at + 1)
                };
                let cheapest = pi[place].min(
                    self.price(members[place].1, "shortage_price")
                        .unwrap_or(f64::INFINITY),
                );
                let by_charging = (field("charge_efficiency") * lambda(at) - cheapest).max(0.0);
                let by_giving = (pi[place] - lambda(at) / field("discharge_efficiency")).max(0.0);
                bound -= field("size") * (field("retention") * next - lambda(at)).max(0.0)
                    + hours * field("power") * (by_charging + by_giving);
                bound -= if at == 0 {
                    field("retention") * lambda(0) * initial.unwrap_or(0.0)
                } else {
                    0.0
                };
            }
        }
        Some(bound)
    }

    /// Whether other operations are valid, and cost the same.
    pub fn runs_as_well(&self, honest: &Value, altered: &Value) -> bool {
        self.cost(altered)
            .is_some_and(|cost| (cost - self.cost(honest).unwrap()).abs() <= ROUNDING)
    }
}

/// Whether altered evidence of a bill with stores still proves what the honest evidence does.
pub fn bill_still_holds(town: &Town, honest: &Value, altered: &Value) -> bool {
    let groups = (0..town.rows[0].1.len())
        .map(|player| (Some(player), format!("/storage_proof/alone/{player}")));
    groups
        .chain([(None, "/storage_proof/together".into())])
        .all(|(only, path)| {
            let audit = Audit {
                town,
                amounts: Vec::new(),
                only,
                has_costs: true,
            };
            let [honest, altered] = [honest, altered].map(|result| result.pointer(&path).unwrap());
            let bound = audit.bound(&altered["valuations"]);
            audit.runs_as_well(&honest["operations"], &altered["operations"])
                && bound
                    .is_some_and(|bound| bound >= audit.cost(&honest["operations"]).unwrap() - 1e-5)
        })
}

/// The same for a design: its operations are valid, and no choice of whole amounts escapes the prices of its leaf.
pub fn design_still_holds(town: &Town, honest: &Value, altered: &Value) -> bool {
    let has_costs = honest["options"]["budget"].is_null();
    let audit = |amounts| Audit {
        town,
        amounts,
        only: None,
        has_costs,
    };
    let amounts = list(&honest["build"])
        .iter()
        .map(|own| float(&own["exact"]))
        .collect();
    let operations = [honest, altered].map(|result| &result["proof"]["operations"]);
    let runs =
        list(operations[0]).is_empty() || audit(amounts).runs_as_well(operations[0], operations[1]);

    let investments = list(&town.document["investments"]);
    let mut boxes = vec![
        investments
            .iter()
            .map(|own| [0.0, float(&own["most"])])
            .collect::<Vec<_>>(),
    ];
    runs && list(&altered["proof"]["tree"]).iter().all(|node| {
        let mut ranges = boxes.pop().unwrap();
        if let [at, most] = list(&node["branch"]) {
            let mut upper = ranges.clone();
            (upper[float(at) as usize][0], ranges[float(at) as usize][1]) =
                (float(most) + 1.0, float(most));
            boxes.extend([upper, ranges]);
            return true;
        }
        let Some(leaf) = node["bound"]
            .as_u64()
            .map(|at| &altered["proof"]["prices"][at as usize])
        else {
            return true;
        };

        // The bound is linear in the amounts, so it is least at a corner of the box.
        let (limit_price, limit) = (
            float(&leaf["limit_price"]),
            float(&honest["options"][if has_costs { "unserved" } else { "budget" }]),
        );
        (0..1 << ranges.len()).all(|corner: usize| {
            let amounts: Vec<_> = ranges
                .iter()
                .enumerate()
                .map(|(at, range)| range[corner >> at & 1])
                .collect();
            let spent: f64 = investments
                .iter()
                .zip(&amounts)
                .map(|(own, amount)| float(&own["cost"]) * amount)
                .sum();
            let rest = spent * if has_costs { 1.0 } else { limit_price } - limit_price * limit;
            audit(amounts)
                .bound(&leaf["valuations"])
                .is_some_and(|bound| bound + rest >= float(&honest["objective"]["lower"]) - 1e-7)
        })
    })
}
