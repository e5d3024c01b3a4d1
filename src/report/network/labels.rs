//! Room for labels, clear of the edges, the nodes and each other. A label with no room is left out.

use std::f64::consts::TAU;

use super::Position;
use super::layout::{Placement, WIDTH};
use super::scene::Scene;

const DIRECTIONS: u32 = 16;
/// Gaps between a node and its label, nearest first.
const GAPS: [f64; 3] = [4.0, 12.0, 24.0];
/// Shares of an edge's length at which its label may stand.
const SHARES: [f64; 7] = [0.42, 0.3, 0.2, 0.7, 0.8, 0.12, 0.88];
/// Half the width of an edge with its arrow.
const EDGE_ROOM: f64 = 4.0;

/// A box, by its centre and half its size.
#[derive(Clone, Copy)]
struct Area {
    centre: Position,
    half: Position,
}

impl Area {
    fn meets(&self, other: &Self) -> bool {
        (0..2).all(|axis| {
            (self.centre[axis] - other.centre[axis]).abs() < self.half[axis] + other.half[axis]
        })
    }

    /// By separating axes: the two of the box, and the normal of the segment.
    fn is_crossed(&self, [from, to]: &[Position; 2]) -> bool {
        let along = [0, 1].map(|axis| (to[axis] - from[axis]) / 2.0);
        let apart = [0, 1].map(|axis| from[axis] + along[axis] - self.centre[axis]);
        let half = self.half.map(|half| half + EDGE_ROOM);
        (0..2).all(|axis| apart[axis].abs() <= half[axis] + along[axis].abs())
            && (apart[0] * along[1] - apart[1] * along[0]).abs()
                <= half[0] * along[1].abs() + half[1] * along[0].abs()
    }
}

pub(super) struct LabelSpace<'a> {
    layout: &'a Placement,
    segments: Vec<[Position; 2]>,
    taken: Vec<Area>,
}

impl<'a> LabelSpace<'a> {
    pub fn new(scene: &Scene, layout: &'a Placement) -> Self {
        let segments = scene
            .edges
            .iter()
            .map(|edge| edge.ends.map(|end| layout.points[end]))
            .collect();

        Self {
            layout,
            segments,
            taken: layout
                .points
                .iter()
                .map(|centre| Area {
                    centre: *centre,
                    half: [layout.radius + 1.0; 2],
                })
                .collect(),
        }
    }

    fn take(
        &mut self,
        half: Position,
        centres: impl Iterator<Item = Position>,
    ) -> Option<Position> {
        let is_inside = |area: &Area| {
            [WIDTH, self.layout.height]
                .into_iter()
                .enumerate()
                .all(|(axis, size)| (half[axis]..size - half[axis]).contains(&area.centre[axis]))
        };
        let is_clear = |area: &Area| {
            !self.taken.iter().any(|other| area.meets(other))
                && !self.segments.iter().any(|segment| area.is_crossed(segment))
        };
        let area = centres
            .map(|centre| Area { centre, half })
            .find(|area| is_inside(area) && is_clear(area))?;
        self.taken.push(area);
        Some(area.centre)
    }

    /// The centre of a label of this `half` size. It goes outward from the middle of the picture if it can.
    pub fn beside_node(
        &mut self,
        node: usize,
        half: Position,
        may_stand_off: bool,
    ) -> Option<Position> {
        let [x, y] = self.layout.points[node];
        let radius = self.layout.radius;
        let outward = if x < WIDTH / 2.0 { TAU / 2.0 } else { 0.0 };
        let centre = move |(gap, turn): (f64, u32)| {
            let side = if turn % 2 == 0 { 1.0 } else { -1.0 };
            let (sine, cosine) = (outward
                + side * TAU * f64::from(turn.div_ceil(2)) / f64::from(DIRECTIONS))
            .sin_cos();
            let reach = ((half[0] + radius + gap) / cosine.abs())
                .min((half[1] + radius + gap) / sine.abs());
            [x + reach * cosine, y + reach * sine]
        };

        let gaps = GAPS
            .into_iter()
            .take(if may_stand_off { GAPS.len() } else { 1 });
        self.take(
            half,
            gaps.flat_map(|gap| (0..DIRECTIONS).map(move |turn| (gap, turn)))
                .map(centre),
        )
    }

    pub fn beside_edge(&mut self, edge: usize, half: Position) -> Option<Position> {
        let [from, to] = self.segments[edge];
        let along = [to[0] - from[0], to[1] - from[1]];
        let normal = [-along[1], along[0]].map(|part| part / along[0].hypot(along[1]));
        let offset = 1.0
            + (0..2)
                .map(|axis| (half[axis] + EDGE_ROOM) * normal[axis].abs())
                .sum::<f64>();
        let centres = SHARES.into_iter().flat_map(|share| {
            [offset, -offset].map(|offset| {
                [0, 1].map(|axis| from[axis] + share * along[axis] + offset * normal[axis])
            })
        });
        self.take(half, centres)
    }
}
