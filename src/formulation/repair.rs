//! Makes rounded rates keep every limit and every stock, exactly.
//!
//! Method: cut what passes a capacity. Cancel the cycles, which harms nobody since no link into a
//! relay gains. Then go through the nodes in topological order, and cut what each sends beyond what
//! it holds. Where producers give all away, scale what each sends to just that.
//! Cost: one pass, and the length of each cycle cancelled.
//! Source: Ahuja, Magnanti and Orlin, *Network Flows* (1993), section 3.5.

use super::program::{ColumnRole, Formulation, RowRole};
use crate::adjacency::Adjacency;
use crate::lp::Kind;
use crate::number::Rational;

/// A rate that is cut keeps this many digits, so that losses do not lengthen it hop by hop.
const CUT_DIGITS: i32 = 15;

/// Digits of a rounded share of a stock. With these, its denominator usually fits a word.
const SHARE_DIGITS: i32 = 14;

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    Not,
    /// It is at this depth of the path.
    Open(usize),
    Done,
}

impl Formulation {
    /// The arcs in use, by the row of their entry at this position.
    fn arcs_by_row(&self, values: &[Rational], position: usize) -> Adjacency {
        let arcs = self
            .program
            .columns
            .iter()
            .zip(&self.columns)
            .zip(values)
            .zip(0..);
        let used = arcs.filter(|(((_, role), value), _)| {
            matches!(role, ColumnRole::Arc(_)) && value.is_positive()
        });
        let pairs: Vec<_> = used
            .filter_map(|(((column, _), _), at)| Some((column.entries.get(position)?.0 as u32, at)))
            .collect();
        Adjacency::from_pairs(self.rows.len(), pairs.into_iter())
    }

    /// `may_round` says that the rates have room to move in their last digits.
    pub(super) fn repair(&self, values: &mut [Rational], may_round: bool) {
        // Plans add to stocks, and modes to capacities.
        let mut held: Vec<_> = self
            .program
            .rows
            .iter()
            .map(|row| row.bound.clone())
            .collect();
        for (column, share) in self
            .program
            .columns
            .iter()
            .zip(&*values)
            .filter(|(column, _)| column.kind == Kind::Share)
        {
            for (row, entry) in &column.entries {
                held[*row] -= entry * share;
            }
        }

        let limited = self.arcs_by_row(values, 2);
        for (row, _) in self
            .rows
            .iter()
            .enumerate()
            .filter(|(_, role)| matches!(role, RowRole::Capacity { .. }))
        {
            cut_to(&held[row], limited.of(row), values);
        }

        let leaving = self.arcs_by_row(values, 0);
        let order = self.cancel_cycles(&leaving, values);

        for node in order.into_iter().rev() {
            match self.gives_all {
                true => share_out(&held[node], leaving.of(node), values, may_round),
                false => cut_to(&held[node], leaving.of(node), values),
            }
            for arc in leaving.of(node) {
                let (to, gain) = &self.program.columns[*arc as usize].entries[1];
                if !leaving.of(*to).is_empty() {
                    held[*to] -= gain * &values[*arc as usize];
                }
            }
        }
    }

    /// A depth-first search. Returns the nodes, each after all that it sends to.
    fn cancel_cycles(&self, leaving: &Adjacency, values: &mut [Rational]) -> Vec<usize> {
        let mut visits = vec![Visit::Not; self.program.nodes];
        let mut next: Vec<_> = leaving.start.iter().map(|start| *start as usize).collect();
        let mut order = Vec::new();
        let mut path = Vec::new();

        for root in 0..self.program.nodes {
            if visits[root] == Visit::Not {
                visits[root] = Visit::Open(0);
                path.push(root);
            }

            while let Some(&node) = path.last() {
                if next[node] == leaving.range(node).end {
                    visits[node] = Visit::Done;
                    order.extend(path.pop());
                    continue;
                }

                let arc = leaving.targets[next[node]] as usize;
                let head = self.program.columns[arc].entries[1].0;
                match visits[head] {
                    visit if visit == Visit::Done || values[arc].is_zero() => next[node] += 1,
                    Visit::Open(depth) => {
                        let cycle = path[depth..]
                            .iter()
                            .map(|node| leaving.targets[next[*node]] as usize);
                        let emptied = cancel(cycle, values);
                        for node in path.drain(depth + emptied + 1..) {
                            visits[node] = Visit::Not;
                        }
                    }
                    _ => {
                        visits[head] = Visit::Open(path.len());
                        path.push(head);
                    }
                }
            }
        }
        order
    }
}

/// Takes the least rate of a cycle off all its arcs. Returns the position of the first that is then 0.
fn cancel(cycle: impl Iterator<Item = usize> + Clone, values: &mut [Rational]) -> usize {
    let (position, emptied) = cycle
        .clone()
        .enumerate()
        .min_by_key(|(_, arc)| &values[*arc])
        .expect("a cycle has arcs");
    let least = values[emptied].clone();
    for arc in cycle {
        values[arc] -= &least;
    }
    position
}

/// Makes `arcs`, which are in use, add up to `whole` in the proportions that they have.
fn share_out(whole: &Rational, arcs: &[u32], values: &mut [Rational], may_round: bool) {
    if arcs.is_empty() {
        return;
    }
    let rates = arcs.iter().map(|arc| &values[*arc as usize]);
    if !may_round {
        let factor = whole / rates.sum::<Rational>();
        for arc in arcs {
            values[*arc as usize] = &values[*arc as usize] * &factor;
        }
        return;
    }

    // In units of the largest rate, no float overflows.
    let unit = rates.clone().map(Rational::exponent).max().unwrap_or(0);
    let rates: Vec<_> = rates.map(|rate| rate.scaled_f64(-unit)).collect();
    let total: f64 = rates.iter().sum();
    let mut shares: Vec<_> = rates
        .iter()
        .map(|rate| Rational::decimal_near(rate / total, SHARE_DIGITS))
        .collect();

    let excess = shares.iter().sum::<Rational>() - Rational::ONE;
    if let Some(largest) = shares.iter_mut().max() {
        *largest -= excess;
    }
    for (arc, share) in arcs.iter().zip(shares) {
        values[*arc as usize] = share * whole;
    }
}

/// Cuts the largest of `arcs` until they add up to no more than `most`.
fn cut_to(most: &Rational, arcs: &[u32], values: &mut [Rational]) {
    if arcs.is_empty() {
        return;
    }

    let mut excess = arcs
        .iter()
        .map(|arc| &values[*arc as usize])
        .sum::<Rational>()
        - most;

    while excess.is_positive()
        && let Some(largest) = arcs
            .iter()
            .map(|arc| *arc as usize)
            .max_by_key(|arc| &values[*arc])
            .filter(|arc| values[*arc].is_positive())
    {
        let kept = (&values[largest] - &excess)
            .positive_part()
            .decimal_below(CUT_DIGITS);
        excess -= &values[largest] - &kept;
        values[largest] = kept;
    }
}
