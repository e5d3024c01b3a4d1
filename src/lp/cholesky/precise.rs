//! A factor in double precision, whose two substitutions can be taken apart.

use super::Analysis;
use super::numeric::factorise;
use crate::lanes::add_multiple;

/// Its substitutions work on vectors in the order of elimination, and in the factor's own scale.
pub(crate) struct PreciseFactor<'a> {
    analysis: &'a Analysis,
    /// For each place, what gives its row a unit diagonal.
    scale: Vec<f64>,
    values: Vec<f64>,
}

impl Analysis {
    /// The bytes that a [`PreciseFactor`] takes.
    pub fn factor_bytes(&self) -> usize {
        size_of::<f64>() * self.pattern.value_count()
    }

    /// The place of each row in the order of elimination.
    pub fn places(&self) -> Vec<u32> {
        let mut places = vec![0; self.order.len()];
        for (row, place) in self.order.iter().zip(0..) {
            places[*row as usize] = place;
        }
        places
    }
}

impl<'a> PreciseFactor<'a> {
    /// `diagonal` is by place, and `couplings` by analysed pair. `None` if the factor is not finite.
    pub fn new(analysis: &'a Analysis, diagonal: &[f64], couplings: &[f64]) -> Option<Self> {
        let scale: Vec<f64> = diagonal.iter().map(|entry| entry.sqrt().recip()).collect();
        let sources = analysis.lower.pairs().zip(&analysis.sources);
        let entries: Vec<f64> = sources
            .map(|((column, row), source)| {
                couplings[*source as usize] * scale[column as usize] * scale[row as usize]
            })
            .collect();
        Some(Self {
            values: factorise(&analysis.pattern, &analysis.lower, &entries)?,
            analysis,
            scale,
        })
    }

    /// Each column of the factor: its place, its inverse pivot, its entries in its own supernode, and
    /// those below with their rows.
    #[inline]
    fn columns(&self) -> impl DoubleEndedIterator<Item = (usize, f64, &[f64], &[f64], &[u32])> {
        let pattern = &self.analysis.pattern;
        pattern.supernodes.iter().flat_map(move |node| {
            let rows = &pattern.rows[node.below.clone()];
            self.values[node.panel()]
                .chunks_exact(node.height())
                .enumerate()
                .map(move |(at, column)| {
                    let (own, below) = column.split_at(node.width as usize);
                    (
                        node.first_column as usize + at,
                        own[at],
                        &own[at + 1..],
                        below,
                        rows,
                    )
                })
        })
    }

    pub fn forward(&self, vector: &mut [f64]) {
        for (entry, scale) in vector.iter_mut().zip(&self.scale) {
            *entry *= scale;
        }
        self.columns()
            .for_each(|(place, inverse, own, below, rows)| {
                let solved = vector[place] * inverse;
                vector[place] = solved;
                add_multiple(&mut vector[place + 1..], -solved, own);
                for (row, entry) in rows.iter().zip(below) {
                    vector[*row as usize] -= solved * entry;
                }
            });
    }

    /// The same for `width` vectors at once, stored by rows.
    pub fn forward_many(&self, vectors: &mut [f64], width: usize) {
        for (row, scale) in vectors.chunks_exact_mut(width).zip(&self.scale) {
            row.iter_mut().for_each(|entry| *entry *= scale);
        }
        self.columns()
            .for_each(|(place, inverse, own, below, rows)| {
                let (solved, later) = vectors[place * width..].split_at_mut(width);
                solved.iter_mut().for_each(|entry| *entry *= inverse);
                let offsets =
                    (0..own.len()).chain(rows.iter().map(|row| *row as usize - place - 1));
                for (offset, entry) in offsets.zip(own.iter().chain(below)) {
                    add_multiple(&mut later[offset * width..][..width], -entry, solved);
                }
            });
    }

    pub fn backward(&self, vector: &mut [f64]) {
        self.columns()
            .rev()
            .for_each(|(place, inverse, own, below, rows)| {
                let near: f64 = own
                    .iter()
                    .zip(&vector[place + 1..])
                    .map(|(entry, solved)| entry * solved)
                    .sum();
                let far: f64 = rows
                    .iter()
                    .zip(below)
                    .map(|(row, entry)| entry * vector[*row as usize])
                    .sum();
                vector[place] = (vector[place] - near - far) * inverse;
            });
        for (entry, scale) in vector.iter_mut().zip(&self.scale) {
            *entry *= scale;
        }
    }
}
