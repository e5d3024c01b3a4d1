//! An order of elimination for the full factorisation, and what that would cost.
//!
//! Method: approximate minimum degree on the graph of entities, each once as a producer and once
//! as a consumer. That graph is several times smaller than the matrix, and keeping an entity's
//! commodities together gives dense blocks. A hub is left for last, so it causes no fill.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::amd;

use super::cholesky::{upper_triangle, view};
use crate::model::Adjacency;
use crate::program::{Program, RowRole};

pub(super) struct Ordering {
    /// Each node's turn.
    pub place: Vec<u32>,
    /// Estimates for one factorisation.
    pub multiplications: f64,
    pub entries: f64,
}

pub(super) fn order(program: &Program, shipments: &[(u32, u32)]) -> Option<Ordering> {
    let group_of: Vec<u32> = (program.rows[..program.nodes].iter())
        .map(|row| match row.role {
            RowRole::Output(pair) => 2 * (pair / program.commodities) + 1,
            RowRole::Queue(pair) => 2 * (pair / program.commodities) + 2,
            _ => 0,
        } as u32)
        .collect();
    let groups = group_of.iter().max().map_or(0, |last| *last as usize + 1);
    let members = Adjacency::from_pairs(groups, group_of.iter().copied().zip(0..));
    let links = shipments.iter().map(|(from, to)| (group_of[*from as usize], group_of[*to as usize]));
    let pattern = upper_triangle(groups, links).0.sorted_without_repeats();
    let (mut order, mut inverse) = (vec![0; groups], vec![0; groups]);
    let mut scratch = MemBuffer::try_new(amd::order_scratch::<u32>(groups, pattern.targets.len())).ok()?;
    let cost =
        amd::order(&mut order, &mut inverse, view(&pattern), Default::default(), MemStack::new(&mut scratch)).ok()?;
    let mut place = vec![0; program.nodes];
    for (node, turn) in order.iter().flat_map(|group| members.of(*group as usize)).zip(0..) {
        place[*node as usize] = turn;
    }
    let size = (program.nodes as f64 / groups.max(1) as f64).max(1.0);
    let entries = (cost.n_div + groups as f64) * size * size;
    Some(Ordering { place, multiplications: cost.n_mult_subs_ldl * size.powi(3) + entries * size, entries })
}
