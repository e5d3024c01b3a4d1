//! What goes unserved with no links, and sums over rows.

use super::Indices;
use crate::formulation::alone;
use crate::model::Model;
use crate::number::{Rational, Total};
use crate::proof::{Bounds, Market};

/// What an entity goes without when it has no links.
pub(super) fn unserved_alone(model: &Model, entity: usize) -> Rational {
    if model.commodity_count() == 1 && model.demand(entity, 0) <= model.supply(entity, 0) {
        return Rational::ZERO;
    }
    crate::proof::unserved_alone(model, entity).unwrap_or_else(|| {
        alone(model, entity, Market::Unserved)
            .expect("anything may go unserved")
            .cost
    })
}

/// Weighted sums of what is unserved.
#[derive(Default)]
pub(super) struct Sums {
    short_rows: Total,
    lower: Total,
    upper: Total,
}

impl Sums {
    pub fn add(&mut self, weight: &Rational, lower: &Rational, upper: &Rational) {
        if lower.is_positive() {
            self.short_rows.add(weight);
            self.lower.add_product(weight, lower);
            self.upper.add_product(weight, upper);
        }
    }

    pub fn indices(&self) -> Indices {
        Indices {
            short_rows: self.short_rows.value(),
            unserved: Bounds {
                lower: self.lower.value(),
                upper: self.upper.value(),
            },
        }
    }
}
