//! Where each node goes: on its map, in two columns, round a hub, or by the distances of the graph.

use std::collections::HashMap;
use std::f64::consts::TAU;

use super::Position;
use super::scene::Scene;
use super::stress;
use crate::adjacency::Adjacency;
use crate::model::Model;

pub(super) const WIDTH: f64 = 960.0;
/// Positions are used if this share of the entities has one.
const MAPPED_SHARE: f64 = 0.5;
/// Up to this many nodes, labels have amounts too, and need room at the sides for that.
pub(super) const FEW_NODES: usize = 24;
const MOST_IN_A_COLUMN: usize = 30;
const ROW_HEIGHT: f64 = 52.0;
const ORDERING_SWEEPS: usize = 4;
const SPREADING_SWEEPS: usize = 40;
/// The turn between the seeds of a sunflower, which fills a disc evenly.
const GOLDEN_TURN: f64 = 0.381_966;

pub(super) struct Placement {
    pub points: Vec<Position>,
    pub height: f64,
    pub radius: f64,
    pub is_columns: bool,
}

impl Placement {
    pub fn new(model: &Model, scene: &Scene) -> Self {
        let count = scene.nodes.len();
        let ends = scene
            .edges
            .iter()
            .flat_map(|edge| [edge.ends, [edge.ends[1], edge.ends[0]]]);
        let graph =
            Adjacency::from_pairs(count, ends.map(|[one, other]| (one as u32, other as u32)));
        let radius = (70.0 / (count as f64).sqrt()).clamp(2.2, 11.0);

        let mapped = on_map(model, scene, &graph);
        if let Some((points, height)) = mapped
            .is_none()
            .then(|| in_columns(scene, &graph))
            .flatten()
        {
            return Self {
                points,
                height,
                radius,
                is_columns: true,
            };
        }

        let shape = mapped
            .or_else(|| round_hub(scene))
            .unwrap_or_else(|| stress::place(&graph));
        let tallest = (280.0 + 70.0 * (count as f64).sqrt()).min(WIDTH * 0.85);
        let margin = if count <= FEW_NODES {
            [160.0, 60.0]
        } else {
            [40.0, 30.0]
        };
        let (mut points, height) = fitted(shape, tallest, margin);

        spread(
            &mut points,
            if count <= FEW_NODES { 4.0 } else { 2.4 } * radius,
            height,
        );
        Self {
            points,
            height,
            radius,
            is_columns: false,
        }
    }
}

/// An entity with no position goes among its neighbours.
fn on_map(model: &Model, scene: &Scene, graph: &Adjacency) -> Option<Vec<Position>> {
    let given: Vec<_> = scene
        .nodes
        .iter()
        .map(|node| model.position(node.entity?).map(|[x, y]| [x, -y]))
        .collect();
    let known: Vec<_> = given.iter().flatten().copied().collect();
    if (known.len() as f64) < MAPPED_SHARE * given.len() as f64
        || known.iter().all(|point| *point == known[0])
    {
        return None;
    }

    let centre = |points: &[Position]| {
        [0, 1].map(|axis| {
            points
                .iter()
                .map(|point| point[axis] / points.len() as f64)
                .sum()
        })
    };
    let mut points: Vec<Position> = given
        .iter()
        .map(|point| point.unwrap_or(centre(&known)))
        .collect();

    for node in (0..ORDERING_SWEEPS)
        .flat_map(|_| 0..given.len())
        .filter(|node| given[*node].is_none() && !graph.of(*node).is_empty())
    {
        points[node] = centre(
            &graph
                .of(node)
                .iter()
                .map(|other| points[*other as usize])
                .collect::<Vec<_>>(),
        );
    }
    Some(points)
}

/// Senders on the left and receivers on the right, if no node is both. Each is put near its partners.
fn in_columns(scene: &Scene, graph: &Adjacency) -> Option<(Vec<Position>, f64)> {
    let mut roles = vec![[false; 2]; scene.nodes.len()];
    for (edge, side) in scene
        .edges
        .iter()
        .flat_map(|edge| [(edge, 0), (edge, 1)])
        .filter(|(edge, side)| edge.is_open[*side])
    {
        roles[edge.ends[side]][0] = true;
        roles[edge.ends[1 - side]][1] = true;
    }
    let (right, left): (Vec<_>, Vec<_>) = (0..roles.len()).partition(|node| roles[*node][1]);
    let rows = left.len().max(right.len());
    if right.is_empty() || rows > MOST_IN_A_COLUMN || roles.contains(&[true; 2]) {
        return None;
    }

    let height = ROW_HEIGHT * (rows + 1) as f64;
    let mut points = vec![[0.0; 2]; roles.len()];
    let mut columns = [(0.28, left), (0.72, right)];
    for sweep in 0..2 * ORDERING_SWEEPS {
        let (across, column) = &mut columns[sweep % 2];
        let mean = |node: &usize| {
            graph
                .of(*node)
                .iter()
                .map(|other| points[*other as usize][1])
                .sum::<f64>()
                / graph.of(*node).len() as f64
        };
        column.sort_by(|one, other| mean(one).total_cmp(&mean(other)));

        for (row, node) in column.iter().enumerate() {
            points[*node] = [
                *across * WIDTH,
                height * (row as f64 + 0.5) / column.len() as f64,
            ];
        }
    }
    Some((points, height))
}

/// A ring, or for many a disc.
fn round_hub(scene: &Scene) -> Option<Vec<Position>> {
    let count = scene.nodes.iter().position(|node| node.entity.is_none())?;
    let place = |at: usize| {
        let (turn, distance) = if count <= FEW_NODES {
            ((at as f64 + 0.5) / count as f64, 1.0)
        } else {
            (at as f64 * GOLDEN_TURN, (at as f64 + 4.0).sqrt())
        };
        let (sine, cosine) = (TAU * turn).sin_cos();
        [1.3 * distance * sine, -distance * cosine]
    };
    Some((0..count).map(place).chain([[0.0; 2]]).collect())
}

/// Scales both axes alike, to fit inside the margins. Returns the height that is then needed.
fn fitted(points: Vec<Position>, tallest: f64, margin: Position) -> (Vec<Position>, f64) {
    let range = |axis: usize| {
        points
            .iter()
            .fold([f64::MAX, f64::MIN], |[low, high], point| {
                [low.min(point[axis]), high.max(point[axis])]
            })
    };
    let [[left, right], [top, bottom]] = [0, 1].map(range);
    let scale = ((WIDTH - 2.0 * margin[0]) / (right - left))
        .min((tallest - 2.0 * margin[1]) / (bottom - top));
    let scale = if scale.is_finite() { scale } else { 0.0 };

    let height = ((bottom - top) * scale).max(0.0) + 2.0 * margin[1];
    let place = |[x, y]: &Position| {
        [
            WIDTH / 2.0 + (x - left.midpoint(right)) * scale,
            height / 2.0 + (y - top.midpoint(bottom)) * scale,
        ]
    };
    (points.iter().map(place).collect(), height)
}

/// Pushes apart the nodes that are nearer than `gap`.
fn spread(points: &mut [Position], gap: f64, height: f64) {
    for _ in 0..SPREADING_SWEEPS {
        let mut cells = HashMap::<[i32; 2], Vec<usize>>::new();
        for node in 0..points.len() {
            let [column, row] = points[node].map(|coordinate| (coordinate / gap) as i32);
            for other in (0..9)
                .filter_map(|at| cells.get(&[column + at % 3 - 1, row + at / 3 - 1]))
                .flatten()
            {
                // Nodes at one point part in a direction of their own.
                let (sine, cosine) = (TAU * GOLDEN_TURN * node as f64).sin_cos();
                let apart = [
                    points[node][0] - points[*other][0] + 1e-3 * cosine,
                    points[node][1] - points[*other][1] + 1e-3 * sine,
                ];
                let push = (gap / apart[0].hypot(apart[1]) - 1.0).max(0.0) / 2.0;
                for (axis, size) in [WIDTH, height].into_iter().enumerate() {
                    points[node][axis] =
                        (points[node][axis] + push * apart[axis]).clamp(gap, size - gap);
                    points[*other][axis] =
                        (points[*other][axis] - push * apart[axis]).clamp(gap, size - gap);
                }
            }
            cells.entry([column, row]).or_default().push(node);
        }
    }
}
