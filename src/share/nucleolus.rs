//! The nucleolus of a table of costs, exactly.
//!
//! Terms: a group's *saving* is its cost less what it pays. A group is *open* until the groups whose
//! savings are fixed determine its own.
//! Method: each stage raises the least saving of the open groups as far as it goes, and fixes those
//! with a positive multiplier, which are tight at every optimum. A stage is a dual simplex method in
//! rationals on a basis of n + 1 groups, with a lexicographic ratio test against cycling. Floats scan
//! the table for groups that save too little, and rationals decide those that floats cannot.
//! Cost: fewer than n stages, each a few scans of the table and some dozens of pivots of O(n^2).
//! Source: Maschler, Peleg and Shapley, *Geometric properties of the kernel, nucleolus, and related
//! solution concepts* (1979); Benedek, Fliege and Nguyen, *Finding and verifying the nucleolus of
//! cooperative games* (2021).

use super::group_sums::GroupSums;
use super::span::Span;
use crate::Control;
use crate::number::Rational;

/// Beside the sizes of its terms, a float sum is off by far less than this.
const FLOAT_ERROR: f64 = 1e-13;

/// A group pays `amount`, less the least saving unless it is fixed.
#[derive(Clone)]
struct GroupConstraint {
    group: usize,
    amount: Rational,
    is_fixed: bool,
}

impl GroupConstraint {
    /// Its left side at a point: the payments, and then the least saving.
    fn at(&self, point: &[Rational]) -> Rational {
        let players = point.len() - 1;
        let is_in = |at: usize| {
            if at == players {
                !self.is_fixed
            } else {
                self.group >> at & 1 == 1
            }
        };
        point
            .iter()
            .enumerate()
            .filter(|(at, _)| is_in(*at))
            .map(|(_, entry)| entry)
            .sum()
    }
}

/// n + 1 constraints that hold as equations.
struct TightGroups {
    constraints: Vec<GroupConstraint>,
    /// For each, how the point moves when its amount rises by 1. The last entry is its multiplier.
    inverse: Vec<Vec<Rational>>,
    /// The first basis, which orders ties in the ratio test.
    first: Vec<GroupConstraint>,
}

impl TightGroups {
    /// `first` is independent.
    fn new(first: Vec<GroupConstraint>) -> Self {
        let size = first.len();
        let unit = |at: usize| {
            (0..size)
                .map(|other| Rational::from(i32::from(other == at)))
                .collect()
        };
        let mut basis = Self {
            constraints: first.clone(),
            inverse: (0..size).map(unit).collect(),
            first: first.clone(),
        };

        for (at, constraint) in first.into_iter().enumerate() {
            let moving = (at..size).find(|other| !constraint.at(&basis.inverse[*other]).is_zero());
            basis
                .inverse
                .swap(at, moving.expect("the constraints are independent"));
            basis.replace(at, constraint);
        }
        basis
    }

    fn replace(&mut self, at: usize, entering: GroupConstraint) {
        let mut own = std::mem::take(&mut self.inverse[at]);
        let pivot = entering.at(&own);
        for entry in &mut own {
            *entry = &*entry / &pivot;
        }

        for other in self.inverse.iter_mut().filter(|other| !other.is_empty()) {
            let multiple = entering.at(other);
            for (entry, own) in other.iter_mut().zip(&own).filter(|_| !multiple.is_zero()) {
                *entry -= &multiple * own;
            }
        }
        self.inverse[at] = own;
        self.constraints[at] = entering;
    }

    fn multiplier(&self, at: usize) -> &Rational {
        &self.inverse[at][self.inverse.len() - 1]
    }

    fn point(&self) -> Vec<Rational> {
        let entry = |at: usize| {
            self.constraints
                .iter()
                .zip(&self.inverse)
                .map(|(constraint, moves)| &constraint.amount * &moves[at])
                .sum()
        };
        (0..self.inverse.len()).map(entry).collect()
    }

    fn pivot(&mut self, entering: GroupConstraint) {
        let rates = (0..self.inverse.len())
            .filter(|at| !self.constraints[*at].is_fixed)
            .map(|at| (at, entering.at(&self.inverse[at])));
        let ratios = |&(at, ref rate): &(usize, Rational)| {
            let rate = rate.clone();
            let later = self
                .first
                .iter()
                .map(move |constraint| (constraint, at))
                .map(|(constraint, at)| constraint.at(&self.inverse[at]));
            std::iter::once(self.multiplier(at).clone())
                .chain(later)
                .map(move |entry| entry / &rate)
        };

        let leaving = rates
            .filter(|(_, rate)| rate.is_positive())
            .min_by(|one, other| ratios(one).cmp(ratios(other)));
        self.replace(
            leaving.expect("any least saving can be lowered").0,
            entering,
        );
    }
}

struct LevelSearch<'a> {
    costs: &'a [Rational],
    /// The costs as floats in units of 2^`unit`, or infinity for a group that is not open.
    open: Vec<f64>,
    unit: i32,
    /// Groups that the last scan found wanting.
    shortlist: Vec<usize>,
}

impl LevelSearch<'_> {
    /// An open group that saves less than the point promises.
    fn wanting(&mut self, point: &[Rational]) -> Option<usize> {
        let (least, pays) = point.split_last()?;
        let floats: Vec<_> = pays.iter().map(|pay| pay.scaled_f64(-self.unit)).collect();
        let floor = least.scaled_f64(-self.unit);
        let error =
            FLOAT_ERROR * (1.0 + floor.abs() + floats.iter().map(|pay| pay.abs()).sum::<f64>());
        let paid = GroupSums::new(&floats);

        let open = &self.open;
        let worst = |groups: &[usize]| {
            let savings = groups
                .iter()
                .map(|group| (open[*group] - paid.of(*group), *group));
            savings
                .filter(|(saving, _)| *saving < floor - error)
                .min_by(|one, other| one.0.total_cmp(&other.0))
                .map(|(_, group)| group)
        };
        if let Some(group) = worst(&self.shortlist) {
            return Some(group);
        }

        // The worst of each block of the table goes on the shortlist.
        self.shortlist.clear();
        let mut close_blocks = Vec::new();
        for (block, (costs, high)) in open.chunks(paid.low.len()).zip(&paid.high).enumerate() {
            let lowest = crate::lanes::least_difference(costs, &paid.low);
            if lowest - high < floor + error {
                close_blocks.push(block * costs.len()..(block + 1) * costs.len());
                self.shortlist.extend(
                    costs
                        .iter()
                        .zip(&paid.low)
                        .position(|(cost, low)| cost - low == lowest)
                        .map(|at| block * costs.len() + at),
                );
            }
        }

        worst(&self.shortlist).or_else(|| {
            let exactly = GroupSums::new(pays);
            let mut close = close_blocks
                .into_iter()
                .flatten()
                .filter(|group| open[*group] - paid.of(*group) < floor + error);
            close.find(|group| exactly.of(*group) + least > self.costs[*group])
        })
    }

    fn constraint(&self, group: usize) -> GroupConstraint {
        GroupConstraint {
            group,
            amount: self.costs[group].clone(),
            is_fixed: false,
        }
    }

    /// An open player and all the others bound the least saving, each with a multiplier of a half.
    fn first_basis(&self, fixed: &[GroupConstraint], span: &Span) -> TightGroups {
        let mut span = span.clone();
        let everybody = self.costs.len() - 1;
        let singles: Vec<_> = (0..everybody.count_ones())
            .map(|player| 1 << player)
            .filter(|single| span.insert(*single))
            .collect();
        let open = singles
            .iter()
            .copied()
            .chain([everybody ^ singles[0]])
            .map(|group| self.constraint(group));
        TightGroups::new(open.chain(fixed.iter().cloned()).collect())
    }
}

/// `None` if time runs out.
pub(super) fn nucleolus(costs: &[Rational], control: &Control) -> Option<Vec<Rational>> {
    let players = costs.len().ilog2() as usize;
    let everybody = costs.len() - 1;
    let unit = costs
        .iter()
        .filter(|cost| !cost.is_zero())
        .map(Rational::exponent)
        .max()
        .unwrap_or(0);
    let mut search = LevelSearch {
        costs,
        open: costs.iter().map(|cost| cost.scaled_f64(-unit)).collect(),
        unit,
        shortlist: Vec::new(),
    };

    let mut span = Span::empty(players);
    span.insert(everybody);
    let mut fixed = vec![GroupConstraint {
        is_fixed: true,
        ..search.constraint(everybody)
    }];

    let mut pays = vec![costs[everybody].clone()];
    while !span.is_everything() {
        control.share("nucleolus", fixed.len() as f64 / players as f64);
        let is_spanned = span.membership();
        for (_, cost) in search
            .open
            .iter_mut()
            .enumerate()
            .filter(|(group, _)| is_spanned(*group))
        {
            *cost = f64::INFINITY;
        }

        let mut basis = search.first_basis(&fixed, &span);
        while let Some(group) = search.wanting(&basis.point()) {
            if control.expired() {
                return None;
            }
            basis.pivot(search.constraint(group));
        }

        pays = basis.point();
        let least = pays.pop()?;
        for (at, tight) in basis.constraints.iter().enumerate() {
            if !tight.is_fixed && basis.multiplier(at).is_positive() && span.insert(tight.group) {
                fixed.push(GroupConstraint {
                    group: tight.group,
                    amount: &tight.amount - &least,
                    is_fixed: true,
                });
            }
        }
    }
    Some(pays)
}
