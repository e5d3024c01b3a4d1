//! A force layout: places nodes so that their distances match those in the graph.
//!
//! Terms: a *spring* wants two nodes at their distance in the graph. A *pivot* stands for the nodes
//! nearest to it, so that far pairs need no springs of their own.
//! Method: seeded stochastic gradient descent, a spring at a time, for each component. The
//! components are then turned to lie flat, and packed in rows.
//! Cost: O(pivots * nodes) for each sweep.
//! Source: Zheng, Pawar and Goodman, *Graph drawing by stochastic gradient descent* (2019).

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::Position;
use crate::adjacency::Adjacency;

const PIVOTS: usize = 120;
const SWEEPS: i32 = 30;
/// The step of the last sweep, beside a spring of length 1.
const LAST_STEP: f64 = 0.05;
/// Each neighbour of a node is held apart from this many of the next ones.
const SIBLINGS: usize = 6;
/// The packed components are about this many times as wide as high.
const ASPECT: f64 = 1.6;
const UNREACHED: u32 = u32::MAX;

/// It moves `node`, and not `anchor`.
struct Spring {
    node: u32,
    anchor: u32,
    length: f32,
    weight: f32,
}

/// The nodes in reach of `start`, nearest first. Their `distances` must be unreached.
fn search(graph: &Adjacency, start: u32, distances: &mut [u32]) -> Vec<u32> {
    let mut order = vec![start];
    distances[start as usize] = 0;
    let mut next = 0;
    while let Some(&node) = order.get(next) {
        for other in graph.of(node as usize) {
            if distances[*other as usize] == UNREACHED {
                distances[*other as usize] = distances[node as usize] + 1;
                order.push(*other);
            }
        }
        next += 1;
    }
    order
}

fn springs(graph: &Adjacency, members: &[u32]) -> Vec<Spring> {
    let pivots = PIVOTS.min(members.len());
    let each = members.len() as f32 / pivots as f32;
    let mut springs = Vec::new();
    let mut nearest = vec![UNREACHED; members.len()];
    for _ in 0..pivots {
        let anchor = members[(0..members.len())
            .max_by_key(|at| nearest[*at])
            .unwrap_or(0)];
        let mut distances = vec![UNREACHED; graph.node_count()];
        search(graph, anchor, &mut distances);
        for (node, nearest) in members.iter().zip(&mut nearest) {
            let length = distances[*node as usize] as f32;
            *nearest = distances[*node as usize].min(*nearest);
            springs.extend((*node != anchor).then(|| Spring {
                node: *node,
                anchor,
                length,
                weight: each.min(length * length / 2.0).max(1.0) / (length * length),
            }));
        }
    }

    for node in members.iter().filter(|_| pivots < members.len()) {
        let neighbours = graph.of(*node as usize);
        for (at, one) in neighbours.iter().enumerate() {
            springs.push(Spring {
                node: *node,
                anchor: *one,
                length: 1.0,
                weight: 1.0,
            });

            let siblings = neighbours[at + 1..]
                .iter()
                .take(SIBLINGS)
                .flat_map(|other| [(*one, *other), (*other, *one)]);
            springs.extend(siblings.map(|(node, anchor)| Spring {
                node,
                anchor,
                length: 2.0,
                weight: 0.25,
            }));
        }
    }
    springs
}

fn relax(mut springs: Vec<Spring>, points: &mut [Position], rng: &mut Xoshiro256PlusPlus) {
    let first_step = springs
        .iter()
        .map(|spring| f64::from(spring.weight.recip()))
        .fold(1.0, f64::max);
    springs.shuffle(rng);

    for sweep in 0..SWEEPS {
        let step =
            first_step * (LAST_STEP / first_step).powf(f64::from(sweep) / f64::from(SWEEPS - 1));
        let first = rng.random_range(0..=springs.len());
        for spring in springs[first..].iter().chain(&springs[..first]) {
            let anchor = points[spring.anchor as usize];
            let point = &mut points[spring.node as usize];
            let apart = [point[0] - anchor[0], point[1] - anchor[1]];
            let distance = (apart[0] * apart[0] + apart[1] * apart[1])
                .sqrt()
                .max(f64::EPSILON);
            let share = (step * f64::from(spring.weight)).min(1.0)
                * (1.0 - f64::from(spring.length) / distance)
                / 2.0;
            *point = [point[0] - share * apart[0], point[1] - share * apart[1]];
        }
    }
}

/// Turns a component so that its long axis is level, with its corner at the origin. Returns its size.
fn lay_flat(members: &[u32], points: &mut [Position]) -> Position {
    let mean = |of: &dyn Fn(Position) -> f64| {
        members
            .iter()
            .map(|node| of(points[*node as usize]))
            .sum::<f64>()
            / members.len() as f64
    };
    let [x0, y0] = [0, 1].map(|axis| mean(&|point| point[axis]));
    let angle = mean(&|[x, y]| 2.0 * (x - x0) * (y - y0))
        .atan2(mean(&|[x, y]| (x - x0).powi(2) - (y - y0).powi(2)))
        / 2.0;
    let (sine, cosine) = angle.sin_cos();

    let turned: Vec<Position> = members
        .iter()
        .map(|node| points[*node as usize])
        .map(|[x, y]| [x * cosine + y * sine, y * cosine - x * sine])
        .collect();
    let low = [0, 1].map(|axis| {
        turned
            .iter()
            .map(|point| point[axis])
            .fold(f64::MAX, f64::min)
    });

    let mut size = [0.0_f64; 2];
    for (node, point) in members.iter().zip(turned) {
        points[*node as usize] = [0, 1].map(|axis| point[axis] - low[axis]);
        size = [0, 1].map(|axis| size[axis].max(points[*node as usize][axis] + 1.0));
    }
    size
}

pub(super) fn place(graph: &Adjacency) -> Vec<Position> {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(1);
    let mut points: Vec<Position> = (0..graph.node_count())
        .map(|_| [rng.random(), rng.random()])
        .collect();
    let mut distances = vec![UNREACHED; points.len()];
    let mut components = Vec::new();
    for start in 0..points.len() {
        if distances[start] == UNREACHED {
            let members = search(graph, start as u32, &mut distances);
            relax(springs(graph, &members), &mut points, rng);
            components.push((lay_flat(&members, &mut points), members));
        }
    }

    components.sort_by(|one, other| other.0[1].total_cmp(&one.0[1]));
    let area: f64 = components
        .iter()
        .map(|([width, height], _)| width * height)
        .sum();
    let room = components
        .iter()
        .map(|([width, _], _)| *width)
        .fold((ASPECT * area).sqrt(), f64::max);

    let mut corner = [0.0; 2];
    let mut next_row = 0.0_f64;
    for ([width, height], members) in components {
        if corner[0] + width > room {
            corner = [0.0, next_row];
        }
        for node in members {
            points[node as usize] = [0, 1].map(|axis| points[node as usize][axis] + corner[axis]);
        }
        next_row = next_row.max(corner[1] + height);
        corner[0] += width;
    }
    points
}
