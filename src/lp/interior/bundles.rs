//! The arcs' part of the normal matrix, with their limits eliminated in closed form.
//!
//! Terms: an arc's *drop* is its column times a vector over the nodes, in units of its limit.
//!
//! Method: the weights are conductances. An arc and the slack of its limit are two resistors in series,
//! and the arcs of a bundle meet that slack in a star. One weight may dwarf the others by twenty digits,
//! so every formula here avoids a difference of two terms that both hold it.
//!
//! Cost: a product is linear in the arcs, and a bundle's couplings are quadratic.
//! Source: Dantzig and Van Slyke, *Generalized upper bounding techniques* (1967), for the structure.

use std::ops::Range;

use super::layout::{ColumnLayout, MOST_COLUMNS, Portion};
use super::nodes::{NodeMatrix, Shape};
use crate::lp::Scaled;

/// An arc, scaled so that its entry in its limit is 1.
#[derive(Clone, Copy)]
struct BundledArc {
    ends: [u32; 2],
    entries: [f64; 2],
    /// For an arc that is alone, this is in series with its limit.
    weight: f64,
}

impl BundledArc {
    #[inline]
    fn drop(&self, vector: &[f64]) -> f64 {
        self.entries[0] * vector[self.ends[0] as usize]
            + self.entries[1] * vector[self.ends[1] as usize]
    }

    #[inline]
    fn add(&self, flow: f64, sum: &mut [f64]) {
        sum[self.ends[0] as usize] += flow * self.entries[0];
        sum[self.ends[1] as usize] += flow * self.entries[1];
    }
}

/// Where an arc's weight comes from, and its share of all the weight at its limit.
struct WeightSource {
    column: u32,
    limit: Option<u32>,
    load: f64,
    share: f64,
}

/// A bundle of several arcs.
struct Star {
    arcs: Range<usize>,
    heaviest: usize,
    slack_weight: f64,
    inverse_total: f64,
}

pub(super) struct Bundles {
    /// The first `singles` are alone.
    arcs: Vec<BundledArc>,
    sources: Vec<WeightSource>,
    singles: usize,
    stars: Vec<Star>,
    /// For each limit, by its place past the unknowns: its row, and the inverse of all the weight at it.
    limits: Vec<(u32, f64)>,
}

impl Bundles {
    pub fn new(scaled: &Scaled<'_>, layout: &ColumnLayout) -> Self {
        let arc = |column: &u32| {
            let entries = scaled.column(*column as usize);
            let load = entries.get(2).map_or(1.0, |(_, entry)| *entry);
            let place = |(row, _): &(u32, f64)| layout.places[*row as usize];
            let arc = BundledArc {
                ends: [entries[0].0, entries[1].0],
                entries: [entries[0].1 / load, entries[1].1 / load],
                weight: 0.0,
            };
            let source = WeightSource {
                column: *column,
                limit: entries
                    .get(2)
                    .map(|entry| place(entry) - layout.unknowns as u32),
                load,
                share: 0.0,
            };
            (arc, source)
        };
        let bundled = layout.bundles.iter().flatten();
        let (arcs, sources) = layout.single_arcs.iter().chain(bundled).map(arc).unzip();

        let mut end = layout.single_arcs.len();
        let star = |columns: &Vec<u32>| {
            end += columns.len();
            Star {
                arcs: end - columns.len()..end,
                heaviest: 0,
                slack_weight: 0.0,
                inverse_total: 0.0,
            }
        };
        let limits = layout.rows[layout.unknowns..].iter();
        Self {
            arcs,
            sources,
            singles: layout.single_arcs.len(),
            stars: layout.bundles.iter().map(star).collect(),
            limits: limits.map(|row| (*row, 0.0)).collect(),
        }
    }

    pub fn add_shape(&self, shape: &mut Shape) {
        let singles = self.arcs[..self.singles].iter();
        shape
            .pairs
            .extend(singles.map(|arc| <(u32, u32)>::from(arc.ends)));
        shape.arcs = shape.pairs.len();

        for star in &self.stars {
            let arcs = self.arcs[star.arcs.clone()].iter();
            shape.add_members(&arcs.flat_map(|arc| arc.ends).collect::<Vec<_>>());
        }
    }

    /// Takes the weights of the bounded columns, and those of the rows' slacks.
    pub fn weigh(&mut self, of_columns: &[f64], of_slacks: &[f64]) {
        for (arc, source) in self.arcs.iter_mut().zip(&self.sources) {
            arc.weight = of_columns[source.column as usize] * source.load * source.load;
        }

        for (arc, source) in self.arcs[..self.singles].iter_mut().zip(&mut self.sources) {
            if let Some(limit) = source.limit {
                let (row, inverse_total) = &mut self.limits[limit as usize];
                *inverse_total = (arc.weight + of_slacks[*row as usize]).recip();
                source.share = arc.weight * *inverse_total;
                arc.weight = source.share * of_slacks[*row as usize];
            }
        }

        for star in &mut self.stars {
            let arcs = &self.arcs[star.arcs.clone()];
            let sources = &mut self.sources[star.arcs.clone()];
            let limit = sources[0].limit.expect("only a limit ties arcs together");
            let (row, inverse_total) = &mut self.limits[limit as usize];

            star.slack_weight = of_slacks[*row as usize];
            let total = star.slack_weight + arcs.iter().map(|arc| arc.weight).sum::<f64>();
            star.inverse_total = total.recip();
            *inverse_total = star.inverse_total;
            // Positive floats sort as their bits do.
            let heaviest = (0..arcs.len()).max_by_key(|at| arcs[*at].weight.to_bits());
            star.heaviest = heaviest.unwrap_or(0);
            for (arc, source) in arcs.iter().zip(sources) {
                source.share = arc.weight * star.inverse_total;
            }
        }
    }

    pub fn add_values(&self, matrix: &mut NodeMatrix) {
        for arc in &self.arcs[..self.singles] {
            for (node, entry) in arc.ends.into_iter().zip(arc.entries) {
                matrix.diagonal[node as usize] += arc.weight * entry * entry;
            }
            let [from, to] = arc.entries;
            matrix.couplings.push(arc.weight * from * to);
        }

        for star in &self.stars {
            let arcs = &self.arcs[star.arcs.clone()];
            for (at, arc) in arcs.iter().enumerate() {
                let (earlier, later) = (&arcs[..at], &arcs[at + 1..]);
                let others: f64 = earlier.iter().chain(later).map(|arc| arc.weight).sum();
                let share = arc.weight * star.inverse_total;
                let in_series = share * (others + star.slack_weight);

                for (end, entry) in arc.entries.into_iter().enumerate() {
                    matrix.add_member(arc.ends[end], in_series * entry * entry);
                    if end == 0 {
                        matrix.couplings.push(in_series * entry * arc.entries[1]);
                    }
                    for other in later {
                        let across = -share * entry * other.weight;
                        matrix
                            .couplings
                            .extend(other.entries.map(|own| across * own));
                    }
                }
            }
        }
    }

    /// Adds the product of a portion of the bundles with a vector over the unknowns.
    pub fn add_product(&self, portion: Portion, vector: &[f64], sum: &mut [f64]) {
        for arc in &self.arcs[portion.of(self.singles)] {
            arc.add(arc.weight * arc.drop(vector), sum);
        }

        let mut drops = [0.0; MOST_COLUMNS];
        for star in &self.stars[portion.of(self.stars.len())] {
            let arcs = &self.arcs[star.arcs.clone()];
            // Drops are measured from that of the heaviest arc, whose weight then multiplies an exact 0.
            let base = arcs[star.heaviest].drop(vector);
            let mut centre = -star.slack_weight * base;
            for (arc, drop) in arcs.iter().zip(&mut drops) {
                *drop = arc.drop(vector) - base;
                centre += arc.weight * *drop;
            }
            centre *= star.inverse_total;
            for (arc, drop) in arcs.iter().zip(&drops) {
                arc.add(arc.weight * (drop - centre), sum);
            }
        }
    }

    /// Moves the limits' part of `right`, which is over the rows, onto the unknowns.
    pub fn fold(&self, right: &[f64], unknowns: &mut [f64]) {
        for (arc, source) in self.arcs.iter().zip(&self.sources) {
            if let Some(limit) = source.limit {
                let (row, _) = self.limits[limit as usize];
                arc.add(-source.share * right[row as usize], unknowns);
            }
        }
    }

    /// Sets the limits' part of `solution`, which is over the rows, from the solved unknowns.
    pub fn unfold(&self, right: &[f64], unknowns: &[f64], solution: &mut [f64]) {
        for (row, inverse_total) in &self.limits {
            solution[*row as usize] = right[*row as usize] * inverse_total;
        }
        for (arc, source) in self.arcs.iter().zip(&self.sources) {
            if let Some(limit) = source.limit {
                let (row, _) = self.limits[limit as usize];
                solution[row as usize] -= source.share * arc.drop(unknowns);
            }
        }
    }
}
