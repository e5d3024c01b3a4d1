//! The exact cost of each group of players in one component, over all rows.
//!
//! A group whose players are not all linked costs the sum of its pieces, so only connected groups
//! are solved.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::CostTable;
use super::pooled::PooledCosts;
use super::settle::Case;
use crate::Control;
use crate::error::{Error, ErrorKind, Result};
use crate::model::{EVERYONE, Part, Players};
use crate::number::{Rational, Total};
use crate::proof::horizon::rows_of;
use crate::solve::{LeastCost, Precision, Workspace};

/// A table is quick up to this many groups times rows: in a pool,
const QUICK_SUMS: usize = 1 << 30;
/// and otherwise, times entities.
const QUICK_SOLVES: usize = 1 << 16;
/// Stores make a row take about this many times as long.
const STORAGE_TIMES: usize = 8;

pub(super) struct Coalitions<'a> {
    /// The number in the whole of each player.
    pub players: Vec<usize>,
    part: Part,
    /// The players of the part, in the same order.
    own: Players,
    case: Case<'a>,
    /// What the prices of the whole charge each of its players, if that is known.
    charges: &'a [Rational],
    pooled: Option<PooledCosts>,
}

impl<'a> Coalitions<'a> {
    /// For each component of several players whose number `is_wanted`.
    pub fn of_components(
        case: Case<'a>,
        charges: &'a [Rational],
        is_wanted: impl Fn(usize) -> bool,
    ) -> Vec<Self> {
        let Case { model, players, .. } = case;
        let components: Vec<_> = players
            .components(model)
            .into_iter()
            .filter(|members| members.len() > 1 && is_wanted(members.len()))
            .collect();
        let parts = model.parts(
            components
                .iter()
                .map(|members| entities_of(players, members))
                .collect(),
        );

        // A pool joins everyone, so its component is the whole model.
        let mut pooled = (!parts.is_empty() && !case.is_tied())
            .then(|| PooledCosts::new(case))
            .flatten();
        let new = |(players, part): (Vec<usize>, Part)| Self {
            players,
            own: Players::new(&part.model),
            part,
            case,
            charges,
            pooled: pooled.take(),
        };
        components.into_iter().zip(parts).map(new).collect()
    }

    /// Whether the whole table takes no more than about a second.
    pub fn is_quick(&self) -> bool {
        let work = || self.case.rows.len() << self.players.len();
        is_few(self.players.len())
            && if self.pooled.is_some() {
                work() <= QUICK_SUMS
            } else {
                work()
                    * self.part.members.len()
                    * if self.case.is_tied() {
                        STORAGE_TIMES
                    } else {
                        1
                    }
                    <= QUICK_SOLVES
            }
    }

    fn cost(&self, members: &[usize], control: &Control) -> Result<Rational> {
        let players: Vec<_> = members.iter().map(|member| self.players[*member]).collect();
        let group = self
            .case
            .model
            .parts(vec![entities_of(self.case.players, &players)])
            .remove(0);
        if self.case.is_tied() {
            return self.cost_of_tied_rows(&group.investing(self.case.model), &players, control);
        }

        let workspace = Workspace::for_costs(
            &group.model,
            self.case.market(),
            Precision::Exact,
            &control.quiet(),
        )?;
        let rows: Vec<_> = self
            .case
            .rows
            .iter()
            .filter(|row| row.weight.is_positive())
            .collect();
        let mut total = Total::default();
        for rows in rows.chunks(crate::rows::chunk_length(&group.model)) {
            let models: Vec<_> = rows.iter().map(|row| group.under(&row.model)).collect();
            for (row, ending) in rows.iter().zip(workspace.costs(&models)?) {
                match ending {
                    LeastCost::Found(found) => total.add_product(&row.weight, &found.bounds.lower),
                    LeastCost::Infeasible => {
                        return Err(Error::new(
                            ErrorKind::CannotStandAlone,
                            "a group cannot stand alone",
                            "give each entity a shortage_price",
                        ));
                    }
                    LeastCost::OutOfTime => {
                        return Err(Error::interrupted(
                            "the costs of the groups were not all found in time",
                        ));
                    }
                }
            }
        }
        Ok(total.value())
    }

    /// A lower bound, so that a split which no group would leave at these costs is stable at the true ones.
    /// The charges of the whole bound it too, and keep the core from being empty by rounding.
    fn cost_of_tied_rows(
        &self,
        group: &Part,
        players: &[usize],
        control: &Control,
    ) -> Result<Rational> {
        let charged: Rational = players.iter().map(|player| &self.charges[*player]).sum();
        if players.len() == self.players.len() {
            return Ok(charged);
        }
        let found = self.case.least_cost_over(
            &rows_of(group, self.case.rows),
            &group.members,
            crate::solve::horizon::Preference::Any,
            &control.quiet(),
        )?;
        // The prices of everybody bound each group too, unless amounts are whole.
        Ok(
            match crate::proof::settling::first_whole(self.case.model, self.case.options.build) {
                Some(_) => found.operated.upper,
                None => found.priced.lower.max(charged),
            },
        )
    }

    /// For each player, those that it shares a link with, as bits.
    fn neighbours(&self) -> Vec<usize> {
        let mut neighbours = vec![0; self.own.count()];
        let inside = |entity: u32| {
            if entity == EVERYONE {
                Some(entity)
            } else {
                self.part
                    .members
                    .binary_search(&(entity as usize))
                    .ok()
                    .map(|at| at as u32)
            }
        };
        let ties = self
            .case
            .players
            .ties
            .iter()
            .filter_map(|(from, to)| inside(*from).zip(inside(*to)));
        for (from, to) in self
            .part
            .model
            .network()
            .list()
            .ends
            .iter()
            .copied()
            .chain(ties)
        {
            if from == EVERYONE {
                return vec![usize::MAX; self.own.count()];
            }
            let [from, to] = [from, to].map(|entity| self.own.of[entity as usize]);
            neighbours[from] |= 1 << to;
            neighbours[to] |= 1 << from;
        }
        neighbours
    }

    pub fn table(&self, control: &Control) -> Result<CostTable> {
        const PHASE: &str = "costs of the groups";
        control.phase(PHASE);
        if let Some(pooled) = &self.pooled {
            return CostTable::new(pooled.table(control)?);
        }

        let count = self.players.len();
        let members = |group: usize| (0..count).filter(move |player| group >> player & 1 == 1);
        let neighbours = self.neighbours();
        let first_piece = |group: usize| {
            let grow = |piece: &usize| {
                Some(
                    members(*piece)
                        .fold(*piece, |piece, player| piece | neighbours[player] & group),
                )
                .filter(|grown| grown != piece)
            };
            std::iter::successors(Some(group & group.wrapping_neg()), grow)
                .last()
                .unwrap_or(group)
        };
        let pieces: Vec<_> = (0..1_usize << count)
            .into_par_iter()
            .map(first_piece)
            .collect();
        let connected: Vec<_> = (1..pieces.len())
            .filter(|group| pieces[*group] == *group)
            .collect();

        let done = AtomicUsize::new(0);
        let solve = |group: &usize| {
            control.share(
                PHASE,
                done.fetch_add(1, Ordering::Relaxed) as f64 / connected.len() as f64,
            );
            self.cost(&members(*group).collect::<Vec<_>>(), control)
        };
        let mut solved = connected
            .par_iter()
            .map(solve)
            .collect::<Result<Vec<_>>>()?
            .into_iter();

        let mut costs = vec![Rational::ZERO];
        for (group, piece) in pieces.into_iter().enumerate().skip(1) {
            costs.push(if piece == group {
                solved.next().unwrap_or_default()
            } else {
                &costs[piece] + &costs[group ^ piece]
            });
        }
        CostTable::new(costs)
    }

    /// For each player, a cost that it never adds less than, if the component is a pool.
    pub fn least_marginal_costs(&self) -> Option<Vec<f64>> {
        self.pooled.as_ref().map(PooledCosts::least_marginal_costs)
    }

    /// What each player adds to the cost of those before it in `order`.
    pub fn marginal_costs(&self, order: &[usize], control: &Control) -> Result<Vec<Rational>> {
        let costs = match &self.pooled {
            _ if control.expired() => {
                return Err(Error::interrupted(
                    "the orders were not all sampled in time",
                ));
            }
            Some(pooled) => pooled.along(order),
            None => (1..=order.len())
                .map(|joined| self.cost(&order[..joined], control))
                .collect::<Result<_>>()?,
        };

        let mut marginal = vec![Rational::ZERO; order.len()];
        let mut before = Rational::ZERO;
        for (player, cost) in order.iter().zip(costs) {
            marginal[*player] = &cost - std::mem::replace(&mut before, cost.clone());
        }
        Ok(marginal)
    }
}

fn entities_of(players: &Players, members: &[usize]) -> Vec<usize> {
    let mut entities: Vec<_> = members
        .iter()
        .flat_map(|player| &players.entities[*player])
        .copied()
        .collect();
    entities.sort_unstable();
    entities
}

pub(super) fn is_few(players: usize) -> bool {
    players <= CostTable::MOST_PLAYERS
}
