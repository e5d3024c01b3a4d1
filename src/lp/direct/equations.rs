//! The normal equations `A D A' y = r` of one step.

use nalgebra::{Cholesky, DMatrix, DVector, Dyn};
use ndarray::ArrayView2;

use super::Form;
use crate::lanes::{add_multiple, dot};
use crate::lp::cholesky::PreciseFactor;

const MOST_ROUNDS: usize = 30;
/// Rounds that may pass with no gain before rounding is taken to have won.
const PATIENCE: usize = 4;
/// This share of the border's diagonal stays in the factor, which without it can be singular.
const BORDER_SHARE: f64 = 1e-11;
/// The share by which the diagonal of the Schur complement is raised.
const COMPLEMENT_SHIFT: f64 = 1e-14;

pub(super) struct Equations<'f> {
    form: &'f Form,
    pub weights: Vec<f64>,
    factor: PreciseFactor<'f>,
    /// The border after forward substitution, by rows, and the factor of its Schur complement.
    border: Option<(Vec<f64>, Cholesky<f64, Dyn>)>,
}

impl<'f> Equations<'f> {
    /// `None` if the matrix is not finite.
    pub fn new(form: &'f Form, weights: Vec<f64>) -> Option<Self> {
        let mut diagonal = vec![0.0; form.bound.len()];
        let mut couplings = vec![0.0; form.coupling_count];
        let mut products = form.products.iter();
        for (variable, weight) in weights.iter().enumerate() {
            let column = form.column(variable);
            let is_border = form.is_border(variable);
            for (at, (row, entry)) in column.iter().enumerate() {
                let weighted = weight * entry;
                diagonal[*row as usize] +=
                    weighted * entry * if is_border { BORDER_SHARE } else { 1.0 };
                for ((_, other), coupling) in column[..if is_border { 0 } else { at }]
                    .iter()
                    .zip(&mut products)
                {
                    couplings[*coupling as usize] += weighted * other;
                }
            }
        }

        let factor = PreciseFactor::new(&form.analysis, &diagonal, &couplings)?;
        let mut equations = Self {
            form,
            weights,
            factor,
            border: None,
        };
        if !form.border.is_empty() {
            equations.border = Some(equations.eliminate_border()?);
        }
        Some(equations)
    }

    fn eliminate_border(&self) -> Option<(Vec<f64>, Cholesky<f64, Dyn>)> {
        let (rows, width) = (self.form.bound.len(), self.form.border.len());
        let mut border = vec![0.0; rows * width];
        for (at, variable) in self.form.border.iter().enumerate() {
            for (row, entry) in self.form.column(*variable) {
                border[*row as usize * width + at] = entry * self.weights[*variable].sqrt();
            }
        }
        // Woodbury's identity needs only the forward half of each solve.
        self.factor.forward_many(&mut border, width);

        let gram = |part: &[f64]| {
            let part = ArrayView2::from_shape((part.len() / width, width), part)
                .expect("it is whole rows");
            part.t().dot(&part)
        };
        let (upper, lower) = border.split_at(rows / 2 * width);
        let (upper, lower) = rayon::join(|| gram(upper), || gram(lower));

        // The relative shift keeps the complement definite where its columns are nearly parallel.
        let entry = |one: usize, other: usize| {
            let product = upper[(one, other)] + lower[(one, other)];
            if one == other {
                1.0 + product * (1.0 + COMPLEMENT_SHIFT)
            } else {
                product
            }
        };
        Some((border, DMatrix::from_fn(width, width, entry).cholesky()?))
    }

    fn precondition(&self, vector: &mut [f64]) {
        self.factor.forward(vector);
        if let Some((border, complement)) = &self.border {
            let width = self.form.border.len();
            let mut along = DVector::zeros(width);
            for (row, entry) in border.chunks_exact(width).zip(&*vector) {
                add_multiple(along.as_mut_slice(), *entry, row);
            }
            complement.solve_mut(&mut along);
            for (row, entry) in border.chunks_exact(width).zip(&mut *vector) {
                *entry -= dot(row, along.as_slice());
            }
        }
        self.factor.backward(vector);
    }

    fn multiply(&self, vector: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; vector.len()];
        for (variable, weight) in self.weights.iter().enumerate() {
            self.form.add_column(
                variable,
                weight * self.form.dot(variable, vector),
                &mut product,
            );
        }
        product
    }

    /// Conjugate gradients, until no row's residual is above `allowed`. With no `allowed`, one
    /// substitution has to do.
    pub fn solve(&self, mut residual: Vec<f64>, allowed: Option<f64>) -> Vec<f64> {
        let Some(allowed) = allowed else {
            self.precondition(&mut residual);
            return residual;
        };

        // Near the optimum rounding can make the residual rise again, so the best round is kept.
        let mut solution = vec![0.0; residual.len()];
        let mut direction = solution.clone();
        let mut best = (f64::INFINITY, 0, solution.clone());
        let mut last_energy = f64::INFINITY;
        for round in 0..MOST_ROUNDS {
            let mut smoothed = residual.clone();
            self.precondition(&mut smoothed);
            let energy = dot(&residual, &smoothed);
            add_multiple(&mut smoothed, energy / last_energy, &direction);
            (direction, last_energy) = (smoothed, energy);

            let product = self.multiply(&direction);
            let length = energy / dot(&direction, &product);
            if !length.is_finite() {
                break;
            }
            add_multiple(&mut solution, length, &direction);
            add_multiple(&mut residual, -length, &product);

            let error = residual
                .iter()
                .fold(0.0, |largest: f64, entry| largest.max(entry.abs()));
            if error <= allowed {
                return solution;
            }
            if error < best.0 {
                best = (error, round, solution.clone());
            } else if round >= best.1 + PATIENCE {
                break;
            }
        }
        best.2
    }
}
