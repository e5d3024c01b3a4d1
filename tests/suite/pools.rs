//! The pools, against their definition: two linear programs for each route.

use std::collections::BTreeSet;

use coopnet::explain::{Explanation, explain};
use good_lp::{Expression, ProblemVariables, Solution, SolverModel, microlp, variable};
use serde_json::{Value, json};

use crate::economies::*;

/// Its link, its ends as nodes, its capacity and its efficiency. Stocks come first, and then queues.
type Route = (Option<usize>, usize, usize, f64, f64);
const COUNT: usize = 5;
/// In place of no limit, since goods may go round a cycle.
const AMPLE: f64 = 1000.0;

fn routes(document: &Value) -> Vec<Route> {
    let entities = &document["entities"];
    let term = |value: &Value, default| value.as_f64().or(value["k0"].as_f64()).unwrap_or(default);
    let mut routes: Vec<_> = (0..COUNT)
        .map(|entity| (None, entity, COUNT + entity, AMPLE, 1.0))
        .collect();
    for (at, link) in document["links"].as_array().unwrap().iter().enumerate() {
        let joins = |from: usize, to: usize| {
            link["from"] == entities[from]["name"] && link["to"] == entities[to]["name"]
        };
        for (from, to) in (0..COUNT * COUNT).map(|ends| (ends / COUNT, ends % COUNT)) {
            if from != to
                && (link["from"] == "*"
                    || joins(from, to)
                    || document["undirected"] == true && joins(to, from))
            {
                let head = if entities[to]["relay"] == true {
                    to
                } else {
                    COUNT + to
                };
                routes.push((
                    Some(at),
                    from,
                    head,
                    term(&link["capacity"], AMPLE),
                    term(&link["efficiency"], 1.0),
                ));
            }
        }
    }
    routes
}

/// The least and the most that a route carries, over the policies that give each queue its slack.
fn range(document: &Value, found: &Explanation, routes: &[Route], route: usize) -> [f64; 2] {
    let model = model(document);
    [-1.0, 1.0].map(|sign| {
        let mut variables = ProblemVariables::new();
        let flows: Vec<_> = routes
            .iter()
            .map(|route| variables.add(variable().min(0).max(route.3)))
            .collect();
        let mut inflows = vec![Expression::from(0); 2 * COUNT];
        for ((_, tail, head, _, efficiency), flow) in routes.iter().zip(&flows) {
            inflows[*tail] -= *flow;
            inflows[*head] += *efficiency * *flow;
        }

        let mut problem = variables.maximise(sign * flows[route]).using(microlp);
        for (entity, standing) in found.entities.iter().enumerate() {
            let outputs = model.plans(entity).iter().flat_map(|plan| plan.output());
            let peak = outputs.map(|(_, rate)| rate.to_f64()).fold(0.0, f64::max)
                + model.supply(entity, 0).to_f64();
            let due = standing
                .slack
                .as_ref()
                .map_or(0.0, |slack| (slack + model.demand(entity, 0)).to_f64());
            problem = problem
                .with(inflows[entity].clone().geq(-peak))
                .with(inflows[COUNT + entity].clone().geq(due - 1e-9));
        }
        problem.solve().unwrap().value(flows[route])
    })
}

#[test]
fn pools_and_unused_links_are_those_of_their_definition() {
    let mut joined_by_links = 0;
    for seed in 0..300 {
        let mut document = network(seed, COUNT, 1, seed % 2 == 1);
        if seed % 5 == 0 {
            // Equal entities are tight together.
            for entity in document["entities"].as_array_mut().unwrap() {
                (entity["demand"], entity["supply"], entity["plans"]) =
                    (json!(1), json!(2), json!([]));
            }
        }
        let model = model(&document);
        let found = explain(&model, &Default::default()).unwrap();
        let pooling = found.pooling.as_ref().unwrap();

        let is_queue = |node: usize| node >= COUNT && model.demand(node - COUNT, 0).is_positive();
        let routes = routes(&document);
        let mut labels: Vec<_> = (0..2 * COUNT).collect();
        let (mut to_queues, mut used) = (BTreeSet::new(), BTreeSet::new());
        for (at, &(link, tail, head, capacity, efficiency)) in routes.iter().enumerate() {
            to_queues.extend(
                link.filter(|link| is_queue(head) && document["links"][link]["from"] != "*"),
            );
            if efficiency == 0.0 || head >= COUNT && !is_queue(head) {
                continue;
            }
            let [least, most] = range(&document, &found, &routes, at);
            used.extend(link.filter(|_| most > 1e-5));
            if most > 1e-5 && least < capacity - 1e-5 {
                let (old, new) = (labels[tail], labels[head]);
                labels
                    .iter_mut()
                    .filter(|label| **label == old)
                    .for_each(|label| *label = new);
            }
        }

        let queues = || (0..COUNT).filter(|entity| is_queue(COUNT + entity));
        let pool_of = |one: usize| {
            queues()
                .filter(|other| labels[COUNT + other] == labels[COUNT + one])
                .collect::<Vec<_>>()
        };
        let pools: BTreeSet<_> = pooling
            .pools
            .iter()
            .map(|pool| pool.queues.clone())
            .collect();
        assert_eq!(pools, queues().map(pool_of).collect(), "{seed}");
        assert!(
            pooling
                .unused_links
                .iter()
                .map(|own| &own.link)
                .eq(to_queues.difference(&used)),
            "{seed}"
        );

        if !pooling.joining_links.is_empty() && document["undirected"] == false {
            let links = pooling
                .joining_links
                .iter()
                .map(|(from, to)| json!([format!("e{from}"), format!("e{to}")]));
            document["links"].as_array_mut().unwrap().extend(links);
            let linked = explain(&crate::economies::model(&document), &Default::default()).unwrap();
            assert!(linked.pooling.unwrap().pools.len() < pools.len(), "{seed}");
            joined_by_links += 1;
        }
    }
    assert!(joined_by_links >= 10, "{joined_by_links}");
}
