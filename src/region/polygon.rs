//! Convex polygons in rationals.

use crate::number::Rational;
use crate::proof::bounds::dot;

pub(super) type Coordinates = [Rational; 2];

/// The half-plane `normal . point <= bound`.
pub(super) struct HalfPlane {
    pub normal: Coordinates,
    pub bound: Rational,
}

/// The part of a convex polygon that a cut leaves.
pub(super) fn clip(polygon: &[Coordinates], cut: &HalfPlane) -> Vec<Coordinates> {
    let room = |point: &Coordinates| &cut.bound - dot(&cut.normal, point);
    let mut kept = Vec::new();
    for (from, to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let before = room(from);
        let after = room(to);
        kept.extend((!before.is_negative()).then(|| from.clone()));
        if (&before * &after).is_negative() {
            let share = &before / (&before - after);
            kept.push([0, 1].map(|axis| &from[axis] + (&to[axis] - &from[axis]) * &share));
        }
    }
    kept
}

/// Andrew's monotone chain.
pub(super) fn hull(mut points: Vec<Coordinates>) -> Vec<Coordinates> {
    points.sort();
    points.dedup();
    let chain = |points: &mut dyn Iterator<Item = &Coordinates>| {
        let mut chain: Vec<Coordinates> = Vec::new();
        for next in points {
            while let [.., from, via] = &chain[..]
                && (&via[0] - &from[0]) * (&next[1] - &from[1])
                    <= (&via[1] - &from[1]) * (&next[0] - &from[0])
            {
                chain.pop();
            }
            chain.push(next.clone());
        }
        chain.pop();
        chain
    };
    if points.len() == 1 {
        points
    } else {
        [chain(&mut points.iter()), chain(&mut points.iter().rev())].concat()
    }
}
