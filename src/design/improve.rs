//! Good designs, found early: by rounding a relaxation, and by local search.
//!
//! Fractions of every link can be nearly as good as all of them, so a relaxation says little of which
//! few to build. The search therefore adds or drops a unit, swaps one for another, and lets two links
//! exchange their ends, until nothing helps. Then it *kicks* the design by random swaps, and starts again.
//! Source: Jordan and Graves, *Principles on the benefits of manufacturing process flexibility* (1995);
//! Lourenço, Martin and Stützle, *Iterated local search* (2003).

use std::collections::HashMap;

use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rayon::prelude::*;

use crate::Control;
use crate::error::Result;
use crate::model::{Address, Model};
use crate::number::Rational;
use crate::proof::horizon::Scenario;
use crate::proof::investment::{Goal, Range, built, spending};
use crate::solve::horizon::{Operated, Problem};
use crate::solve::{Precision, Workspace};

/// Rows times investments under which nodes are so quick that branching finds designs sooner.
const LEAST_SIZE: usize = 500;
/// Moves that are tried side by side, before the best that helps is taken.
const MOVES_A_ROUND: usize = 32;
const MOST_TRIALS: usize = 200_000;
/// A move is tried on the rows in this many parts of at least so many, and dropped once it lags.
const HEATS: usize = 12;
const LEAST_HEAT: usize = 24;
/// A smaller share of the objective may be rounding.
const LEAST_GAIN: f64 = 1e-9;
const SWAPS_A_KICK: usize = 2;
const MOST_FAILED_KICKS: usize = 25;

/// Units to add to investments, or to take off them.
type Move = Vec<(usize, i32)>;

/// The best design that has these whole amounts, unless such a box of designs `is_beaten` already.
fn with_fixed(
    problem: Problem<'_>,
    amounts: &[Rational],
    is_beaten: impl Fn(&[Range]) -> bool,
    control: &Control,
) -> Result<Option<Operated>> {
    let investments = problem.rows[0].model.investments();
    let range = |(at, own): (usize, &Range)| {
        if investments[at].is_whole() {
            (amounts[at].clone(), Some(amounts[at].clone()))
        } else {
            own.clone()
        }
    };
    let ranges: Vec<_> = problem.ranges.iter().enumerate().map(range).collect();
    if problem.goal.rules_out(investments, &ranges) || is_beaten(&ranges) {
        return Ok(None);
    }
    Ok(Problem {
        ranges: &ranges,
        ..problem
    }
    .solve(&control.quiet())?
    .operated)
}

/// More of everything always meets the demand, and less always keeps a budget.
pub(super) fn rounded(
    problem: Problem<'_>,
    relaxed: Operated,
    is_beaten: impl Fn(&[Range]) -> bool,
    control: &Control,
) -> Result<Option<Operated>> {
    let investments = problem.rows[0].model.investments();
    let noise = Rational::new(1, 1_000_000);
    let round = |amount: &Rational| match problem.goal {
        Goal::Unserved(_) => (amount + &noise).floor_to_places(0),
        _ => -(&noise - amount).floor_to_places(0),
    };

    let amounts: Vec<_> = relaxed
        .amounts
        .iter()
        .zip(investments)
        .map(|(amount, own)| {
            if own.is_whole() {
                round(amount)
            } else {
                amount.clone()
            }
        })
        .collect();
    if amounts == relaxed.amounts {
        Ok(Some(relaxed))
    } else {
        with_fixed(problem, &amounts, is_beaten, control)
    }
}

fn moved(amounts: &[Rational], changes: &Move) -> Vec<Rational> {
    let mut moved = amounts.to_vec();
    for (investment, units) in changes {
        moved[*investment] += Rational::from(*units);
    }
    moved
}

/// A design, with what it spends that counts, and the cost of each row that has been tried.
struct Trial {
    amounts: Vec<Rational>,
    spent: f64,
    costs: Vec<f64>,
}

impl Trial {
    fn total(&self) -> f64 {
        self.spent + self.costs.iter().sum::<f64>()
    }

    fn beats(&self, rival: &Self) -> bool {
        self.total() < rival.total() - LEAST_GAIN * rival.total().abs()
    }

    /// Whether it is behind by more than a standard error, row for row. A mistake here only loses a move.
    fn lags(&self, rival: &Self) -> bool {
        let spent_a_row = (self.spent - rival.spent) / rival.costs.len() as f64;
        let gaps = self
            .costs
            .iter()
            .zip(&rival.costs)
            .map(|(own, other)| own - other + spent_a_row);
        let squares: f64 = gaps.clone().map(|gap| gap * gap).sum();
        gaps.sum::<f64>() > squares.sqrt()
    }
}

struct LocalSearch<'a> {
    problem: Problem<'a>,
    model: &'a Model,
    control: Control,
    /// The ends of the one link that each investment adds to, if it is such.
    ends: Vec<Option<(u32, u32)>>,
    by_ends: HashMap<(u32, u32), usize>,
}

impl LocalSearch<'_> {
    /// Each row's weighted cost as a float, with no proof. `None` if some demand cannot be met.
    fn costs(&self, rows: &[Scenario], amounts: &[Rational]) -> Result<Option<Vec<f64>>> {
        let models: Vec<_> = built(rows, amounts)
            .into_iter()
            .map(|row| row.model)
            .collect();
        let market = self.problem.goal.market();
        let workspace = Workspace::for_costs(&models[0], market, Precision::Usual, &self.control)?;
        let costs: Vec<_> = match self.problem.goal {
            Goal::Unserved(_) => workspace
                .unserved(&models, false)?
                .into_iter()
                .map(|own| Some(own?.total.value()))
                .collect(),
            _ => workspace
                .costs(&models)?
                .into_iter()
                .map(|own| Some(own.found()?.bounds.value()))
                .collect(),
        };
        let weighted = costs
            .into_iter()
            .zip(rows)
            .map(|(cost, row)| Some(cost? * row.weight.to_f64()));
        Ok(weighted.collect())
    }

    /// `None` if the design is not allowed, or its first rows leave little hope that it beats `rival`.
    fn try_design(&self, amounts: Vec<Rational>, rival: Option<&Trial>) -> Result<Option<Trial>> {
        let spent = spending(self.model.investments(), &amounts);
        let is_in_range = amounts
            .iter()
            .zip(self.problem.ranges)
            .all(|(amount, (least, most))| {
                amount >= least && most.as_ref().is_none_or(|most| amount <= most)
            });
        let spent = match self.problem.goal {
            _ if !is_in_range || self.control.expired() => return Ok(None),
            Goal::Unserved(budget) if spent > *budget => return Ok(None),
            Goal::Unserved(_) => 0.0,
            _ => spent.to_f64(),
        };

        let rows = self.problem.rows;
        let mut trial = Trial {
            amounts,
            spent,
            costs: Vec::with_capacity(rows.len()),
        };
        for rows_now in rows.chunks(rows.len().div_ceil(HEATS).max(LEAST_HEAT)) {
            if rival.is_some_and(|rival| trial.lags(rival)) {
                return Ok(None);
            }
            let Some(costs) = self.costs(rows_now, &trial.amounts)? else {
                return Ok(None);
            };
            trial.costs.extend(costs);
        }
        Ok(Some(trial))
    }

    /// Takes moves that help until none does.
    fn descend(&self, mut best: Trial, trials: &mut usize) -> Result<Trial> {
        'improved: while *trials < MOST_TRIALS && !self.control.expired() {
            for moves in self
                .moves(&best.amounts)
                .iter()
                .flat_map(|kind| kind.chunks(MOVES_A_ROUND))
            {
                let try_move =
                    |changes: &Move| self.try_design(moved(&best.amounts, changes), Some(&best));
                let tried = moves.par_iter().map(try_move).collect::<Result<Vec<_>>>()?;
                *trials += tried.len();

                let better = tried
                    .into_iter()
                    .flatten()
                    .filter(|trial| trial.beats(&best));
                if let Some(found) =
                    better.min_by(|one, other| one.total().total_cmp(&other.total()))
                {
                    best = found;
                    continue 'improved;
                }
            }
            break;
        }
        Ok(best)
    }

    /// The cheaper kinds come first.
    fn moves(&self, amounts: &[Rational]) -> [Vec<Move>; 3] {
        let all = || 0..amounts.len();
        let made = || all().filter(|at| amounts[*at].is_positive());
        let exchange = |(one, other): (usize, usize)| {
            let ((from, to), (other_from, other_to)) = self.ends[one].zip(self.ends[other])?;
            Some(vec![
                (one, -1),
                (other, -1),
                (*self.by_ends.get(&(from, other_to))?, 1),
                (*self.by_ends.get(&(other_from, to))?, 1),
            ])
        };
        [
            all()
                .map(|at| vec![(at, 1)])
                .chain(made().map(|at| vec![(at, -1)]))
                .collect(),
            made()
                .flat_map(|one| {
                    made()
                        .filter(move |other| one < *other)
                        .map(move |other| (one, other))
                })
                .filter_map(exchange)
                .collect(),
            made()
                .flat_map(|out| {
                    all()
                        .filter(move |into| *into != out)
                        .map(move |into| vec![(out, -1), (into, 1)])
                })
                .collect(),
        ]
    }
}

/// A design that no single move improves, if the rows can be tried one by one.
pub(super) fn by_exchanges(
    problem: Problem<'_>,
    start: Option<&Operated>,
    control: &Control,
) -> Result<Option<Operated>> {
    let model = &problem.rows[0].model;
    let investments = model.investments();
    let is_quick = investments.iter().all(|own| own.is_whole())
        && !model.has_storage()
        && problem.goal.allowance().is_none();
    let Some(start) =
        start.filter(|_| is_quick && problem.rows.len() * investments.len() >= LEAST_SIZE)
    else {
        return Ok(None);
    };

    let ends_of = |adds: &[(Address, Rational)]| {
        if let [(Address::Link(link, ..), _)] = adds {
            Some(model.network().list().ends[*link as usize])
        } else {
            None
        }
    };
    let ends: Vec<_> = investments.iter().map(|own| ends_of(&own.adds)).collect();
    let by_ends = ends
        .iter()
        .enumerate()
        .filter_map(|(at, ends)| Some(((*ends)?, at)))
        .collect();

    // A little time is kept for proving what is found.
    let reserve = control
        .remaining()
        .map_or(std::time::Duration::ZERO, |left| left / 10);
    let search = LocalSearch {
        problem,
        model,
        control: control.sooner_by(reserve).quiet(),
        ends,
        by_ends,
    };
    let Some(start) = search.try_design(start.amounts.clone(), None)? else {
        return Ok(None);
    };

    let mut trials = 0;
    let mut best = search.descend(start, &mut trials)?;
    // The seed is fixed, so that the answer is the same each time.
    let mut random = crate::simulate::Generator::seed_from_u64(1);
    let mut failures = 0;
    while failures < MOST_FAILED_KICKS && trials < MOST_TRIALS && !search.control.expired() {
        control.bounds("improving the design", 0.0, best.total());
        let mut amounts = best.amounts.clone();
        for _ in 0..SWAPS_A_KICK {
            let [.., swaps] = search.moves(&amounts);
            amounts = swaps
                .choose(&mut random)
                .map_or(amounts.clone(), |swap| moved(&amounts, swap));
        }

        failures += 1;
        if let Some(kicked) = search.try_design(amounts, None)? {
            let found = search.descend(kicked, &mut trials)?;
            if found.beats(&best) {
                (best, failures) = (found, 0);
            }
        }
    }
    with_fixed(problem, &best.amounts, |_| false, control)
}
