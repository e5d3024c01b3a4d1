//! Sorts the rows and columns of a program by how the normal equations treat them.
//!
//! Terms: a *block* is a set of columns that private rows tie together, such as one producer's plans.
//! A *bundle* is a block of arcs with no end in common and at most one private row, its *limit*, such
//! as the commodities that share a link. A private row that would make its block large, as a hub's
//! budget does, is *promoted*: it counts as a node.
//!
//! Each row has a *place*: first the nodes, then the private rows of blocks, and last the limits.
//! Limits are eliminated exactly, so the rows before them are the *unknowns* of conjugate gradients.

use petgraph::unionfind::UnionFind;

use crate::adjacency::Adjacency;
use crate::lp::{Kind, Scaled};

/// A row with more columns is promoted. So are all that tie a block which still has more than twice as many.
pub(super) const MOST_COLUMNS: usize = 32;

/// One of several even portions of a product, which a thread takes.
#[derive(Clone, Copy)]
pub(super) struct Portion {
    pub index: usize,
    pub count: usize,
}

impl Portion {
    /// Its places in a list of this length.
    pub fn of(self, length: usize) -> std::ops::Range<usize> {
        length * self.index / self.count..length * (self.index + 1) / self.count
    }
}

pub(super) struct ColumnLayout {
    /// The place of each row, and the row in each place.
    pub places: Vec<u32>,
    pub rows: Vec<u32>,
    pub nodes: usize,
    pub unknowns: usize,
    /// The columns past the plain arcs: bundles of one arc, other bundles, and other blocks.
    pub single_arcs: Vec<u32>,
    pub bundles: Vec<Vec<u32>>,
    pub blocks: Vec<Vec<u32>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Node,
    Private,
    Limit,
}

impl ColumnLayout {
    pub fn new(scaled: &Scaled<'_>) -> Self {
        let (mut roles, groups) = promote(scaled);
        let mut has_free = vec![false; scaled.row_count()];
        for (row, _) in scaled.free.map_or(&[][..], |free| scaled.column(free)) {
            has_free[*row as usize] = true;
        }

        let mut single_arcs = Vec::new();
        let mut bundles = Vec::new();
        let mut blocks = Vec::new();
        for columns in (0..groups.node_count()).map(|group| groups.of(group)) {
            let Some(first) = columns.first() else {
                continue;
            };
            let limit = scaled.column(*first as usize).get(2);
            let limit = limit.map(|(row, _)| *row as usize);
            // A limit with the free variable in it could not be eliminated on its own.
            let can_go = limit.is_none_or(|row| roles[row] == Role::Private && !has_free[row]);
            if !can_go || !is_bundle(scaled, columns) {
                blocks.push(columns.to_vec());
                continue;
            }

            if let Some(row) = limit {
                roles[row] = Role::Limit;
            }
            match columns {
                [only] => single_arcs.push(*only),
                _ => bundles.push(columns.to_vec()),
            }
        }

        let with = |role: Role| (0..).zip(&roles).filter(move |(_, own)| **own == role);
        let in_order = [Role::Node, Role::Private, Role::Limit].map(with);
        let rows: Vec<u32> = in_order.into_iter().flatten().map(|(row, _)| row).collect();
        let mut places = vec![0; rows.len()];
        for (row, place) in rows.iter().zip(0..) {
            places[*row as usize] = place;
        }
        Self {
            nodes: with(Role::Node).count(),
            unknowns: rows.len() - with(Role::Limit).count(),
            places,
            rows,
            single_arcs,
            bundles,
            blocks,
        }
    }

    /// The entries of a vector over the rows that have the first `count` places.
    pub fn first(&self, count: usize, by_row: &[f64]) -> Vec<f64> {
        let rows = self.rows[..count].iter();
        rows.map(|row| by_row[*row as usize]).collect()
    }
}

/// Whether the columns of a group are arcs with ends of their own, and one further row at most.
fn is_bundle(scaled: &Scaled<'_>, columns: &[u32]) -> bool {
    let entries = |column: &u32| scaled.column(*column as usize);
    let is_arc = |column: &u32| {
        scaled.kind(*column as usize) == Kind::Arc && (2..=3).contains(&entries(column).len())
    };
    if !columns.iter().all(is_arc) {
        return false;
    }

    let ends = columns.iter().flat_map(|column| &entries(column)[..2]);
    let is_repeated = |(at, (node, _)): (usize, &(u32, f64))| {
        ends.clone().take(at).any(|(earlier, _)| earlier == node)
    };
    columns.len() == 1 || !ends.clone().enumerate().any(is_repeated)
}

/// The columns past the plain arcs, grouped by the private rows that tie them.
fn groups(scaled: &Scaled<'_>, roles: &[Role]) -> Adjacency {
    let nodes = scaled.program.nodes as u32;
    let private_count = scaled.row_count() - nodes as usize;
    let columns = scaled.plain_arcs.len()..scaled.bounded_count();
    let private = |column: usize| {
        let rows = scaled.column(column).iter().map(|(row, _)| *row);
        rows.filter(|row| roles[*row as usize] == Role::Private)
            .map(move |row| row - nodes)
    };

    let mut tied = UnionFind::<u32>::new(private_count);
    for column in columns.clone() {
        for (one, other) in private(column).zip(private(column).skip(1)) {
            tied.union(one, other);
        }
    }
    let roots = tied.into_labeling();
    let group = |column: usize| {
        let alone = (private_count + column - columns.start) as u32;
        private(column)
            .next()
            .map_or(alone, |row| roots[row as usize])
    };
    Adjacency::from_pairs(
        private_count + columns.len(),
        columns.clone().map(|column| (group(column), column as u32)),
    )
}

/// Whether each row is a node or stays private, and the groups that this leaves.
fn promote(scaled: &Scaled<'_>) -> (Vec<Role>, Adjacency) {
    let mut counts = vec![0; scaled.row_count()];
    for column in scaled.plain_arcs.len()..scaled.bounded_count() {
        for (row, _) in scaled.column(column) {
            counts[*row as usize] += 1;
        }
    }
    let role = |(row, count): (usize, &usize)| match row >= scaled.program.nodes {
        true if *count <= MOST_COLUMNS => Role::Private,
        _ => Role::Node,
    };
    let mut roles: Vec<_> = counts.iter().enumerate().map(role).collect();

    let first = groups(scaled, &roles);
    let own_columns = (0..first.node_count()).map(|group| first.of(group));
    let large: Vec<_> = own_columns
        .filter(|columns| columns.len() > 2 * MOST_COLUMNS)
        .flatten()
        .collect();
    if large.is_empty() {
        return (roles, first);
    }
    let entries = large
        .into_iter()
        .flat_map(|column| scaled.column(*column as usize));
    for (row, _) in entries.filter(|(row, _)| counts[*row as usize] > 1) {
        roles[*row as usize] = Role::Node;
    }
    let second = groups(scaled, &roles);
    (roles, second)
}
