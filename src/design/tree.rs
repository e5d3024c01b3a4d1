//! Branch and bound over the whole amounts.
//!
//! Terms: a *node* is a box of designs, and its *relaxation* lets amounts be fractions. The *incumbent*
//! is the best design so far. A node's *pseudocosts* say how much earlier branches on an investment
//! raised the bound.
//!
//! Method: take the open node with the least bound, and solve its relaxation. It is a leaf if its
//! prices show that it cannot beat the incumbent. Otherwise split it at a fractional amount. An open
//! node keeps its parent's prices, so the tree is a proof whenever the search stops.
//!
//! Cost: one relaxation for each node; their number can grow exponentially.
//! Source: Land and Doig, *An automatic method of solving discrete programming problems* (1960);
//! Achterberg, Koch and Martin, *Branching rules revisited* (2005).

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use rayon::prelude::*;

use super::improve;
use crate::Control;
use crate::error::Result;
use crate::model::Investment;
use crate::number::Rational;
use crate::proof::investment::Range;
use crate::solve::horizon::{Exactness, Operated, Priced, Problem, Solved};

/// An amount this near to a whole number is taken for it.
const NEARLY_WHOLE: f64 = 1e-6;
/// Nodes that are solved side by side. It is fixed, so that the answer does not depend on the threads.
const NODES_A_ROUND: usize = 4;
/// One node in this many has its relaxation rounded to a design.
const NODES_A_ROUNDING: usize = 16;

pub(super) enum SearchNode {
    /// An investment, the most of it on the lower side, and the two sides.
    Branch(usize, Rational, [usize; 2]),
    /// Prices, and the bound that they give here.
    Bound(Arc<Priced>, Rational),
    Infeasible(Arc<Priced>),
    OverBudget,
    Open,
}

struct Waiting {
    node: usize,
    ranges: Vec<Range>,
    /// The investment and the side of the branch that made it, how far that moved the amount, and the
    /// parent's bound.
    origin: Option<(usize, usize, f64, f64)>,
}

pub(super) struct SearchTree<'a> {
    problem: Problem<'a>,
    investments: &'a [Investment],
    control: &'a Control,
    pub nodes: Vec<SearchNode>,
    pub incumbent: Option<Operated>,
    waiting: Vec<Option<Waiting>>,
    queue: BinaryHeap<Reverse<(Option<Rational>, Reverse<usize>)>>,
    /// For each investment and side: the sum of the rises for each unit, and their number.
    pseudocosts: Vec<[(f64, f64); 2]>,
    /// Every objective is a multiple of it.
    step: Option<Rational>,
}

/// What a node's own solves found.
enum Finding {
    Relaxed(Box<Solved>),
    Infeasible(Priced),
    OverBudget,
}

impl<'a> SearchTree<'a> {
    /// `incumbent` is a design to beat, if one is known.
    pub fn search(
        problem: Problem<'a>,
        incumbent: Option<Operated>,
        control: &'a Control,
    ) -> Result<Self> {
        let investments = problem.rows[0].model.investments();
        let mut tree = Self {
            problem,
            investments,
            control,
            nodes: Vec::new(),
            incumbent,
            waiting: Vec::new(),
            queue: BinaryHeap::new(),
            pseudocosts: vec![[(0.0, 0.0); 2]; investments.len()],
            step: problem.goal.step(problem.rows),
        };
        tree.add_node(problem.ranges.to_vec(), None, None);

        while !tree.queue.is_empty() && (tree.nodes.len() == 1 || !control.expired()) {
            let mut round = Vec::new();
            while round.len() < NODES_A_ROUND
                && let Some(Reverse((bound, Reverse(node)))) = tree.queue.pop()
            {
                let own = tree.waiting[node].take();
                round.extend(own.filter(|_| {
                    !bound
                        .as_ref()
                        .is_some_and(|bound| tree.cannot_improve(bound))
                }));
                tree.report(bound.as_ref().filter(|_| round.len() == 1));
            }

            let findings = round
                .par_iter()
                .map(|node| tree.examine(node))
                .collect::<Result<Vec<_>>>()?;
            for (node, finding) in round.into_iter().zip(findings) {
                tree.take(node, finding)?;
            }
        }
        Ok(tree)
    }

    fn report(&self, lower: Option<&Rational>) {
        if let Some((lower, best)) = lower.zip(self.incumbent.as_ref()) {
            self.control
                .bounds("branch and bound", lower.to_f64(), best.upper.to_f64());
        }
    }

    fn add_node(
        &mut self,
        ranges: Vec<Range>,
        prices: Option<&Arc<Priced>>,
        origin: Option<(usize, usize, f64, f64)>,
    ) -> usize {
        let node = self.nodes.len();
        let bound = prices.and_then(|prices| prices.appraisal.bound(self.investments, &ranges));
        self.nodes.push(
            prices
                .zip(bound.clone())
                .map_or(SearchNode::Open, |(prices, bound)| {
                    SearchNode::Bound(prices.clone(), bound)
                }),
        );
        self.waiting.push(Some(Waiting {
            node,
            ranges,
            origin,
        }));

        // Of equal bounds the newest goes first, which dives for a design.
        self.queue.push(Reverse((bound, Reverse(node))));
        node
    }

    fn cannot_improve(&self, lower: &Rational) -> bool {
        let lower = &crate::proof::investment::rounded_up(lower, self.step.as_ref());
        self.incumbent.as_ref().is_some_and(|best| {
            let is_near = || {
                self.problem
                    .goal
                    .is_settled(lower, &best.upper, self.problem.rows, &best.outlays)
            };
            *lower >= best.upper || self.problem.exactness != Exactness::Always && is_near()
        })
    }

    fn examine(&self, Waiting { node, ranges, .. }: &Waiting) -> Result<Finding> {
        let goal = self.problem.goal;
        if goal.rules_out(self.investments, ranges) {
            return Ok(Finding::OverBudget);
        }

        // Most nodes are decided by a wide margin, so floats come first below the root.
        let control = if *node == 0 {
            self.control.clone()
        } else {
            self.control.quiet()
        };
        let asked = Problem {
            ranges,
            ..self.problem
        };
        let rough = Problem {
            exactness: Exactness::IfNeeded,
            ..asked
        };
        let mut solved = if *node == 0 { asked } else { rough }.solve(&control)?;
        if *node > 0
            && let Some((relaxed, priced)) = solved.operated.as_ref().zip(solved.priced.as_ref())
        {
            let is_tie = self
                .incumbent
                .as_ref()
                .is_some_and(|best| priced.lower < best.upper && best.upper <= relaxed.upper);
            let is_candidate = self.fractions(&relaxed.amounts).next().is_none()
                && !self.cannot_improve(&priced.lower);
            if (is_tie || is_candidate) && priced.lower != relaxed.upper {
                solved = asked.solve(&control)?;
            }
        }

        Ok(match solved.unmet.take() {
            Some(unmet) => Finding::Infeasible(unmet),
            None => Finding::Relaxed(solved.into()),
        })
    }

    /// Each whole investment whose amount is not, with its fractional part.
    fn fractions<'s>(&'s self, amounts: &'s [Rational]) -> impl Iterator<Item = (usize, f64)> + 's {
        let whole = amounts
            .iter()
            .enumerate()
            .filter(|(at, _)| self.investments[*at].is_whole());
        let parts = whole.map(|(at, amount)| (at, (amount - amount.floor_to_places(0)).to_f64()));
        parts.filter(|(_, part)| (NEARLY_WHOLE..1.0 - NEARLY_WHOLE).contains(part))
    }

    fn take(
        &mut self,
        Waiting {
            node,
            ranges,
            origin,
        }: Waiting,
        finding: Finding,
    ) -> Result<()> {
        let solved = match finding {
            Finding::Relaxed(solved) => *solved,
            Finding::OverBudget => {
                self.nodes[node] = SearchNode::OverBudget;
                return Ok(());
            }
            Finding::Infeasible(prices) => {
                self.nodes[node] = SearchNode::Infeasible(prices.into());
                return Ok(());
            }
        };

        if let Some(priced) = solved.priced.filter(
            |own| !matches!(&self.nodes[node], SearchNode::Bound(_, bound) if *bound > own.lower),
        ) {
            if let Some((investment, side, distance, before)) = origin {
                let (sum, count) = &mut self.pseudocosts[investment][side];
                (*sum, *count) = (
                    *sum + (priced.lower.to_f64() - before).max(0.0) / distance,
                    *count + 1.0,
                );
            }
            let lower = priced.lower.clone();
            self.nodes[node] = SearchNode::Bound(priced.into(), lower);
        }
        let Some(relaxed) = solved.operated else {
            return Ok(());
        };

        let amounts = relaxed.amounts.clone();
        let is_whole = self.fractions(&amounts).next().is_none();
        if is_whole || node % NODES_A_ROUNDING == 0 {
            let is_beaten = |ranges: &[Range]| match &self.nodes[node] {
                SearchNode::Bound(prices, _) => prices
                    .appraisal
                    .bound(self.investments, ranges)
                    .is_some_and(|bound| self.cannot_improve(&bound)),
                _ => false,
            };
            let rounded = improve::rounded(self.problem, relaxed, is_beaten, self.control)?;
            self.offer(rounded);
        }

        let SearchNode::Bound(prices, lower) = &self.nodes[node] else {
            return Ok(());
        };
        let (prices, lower) = (prices.clone(), lower.clone());
        if node == 0 && !self.cannot_improve(&lower) {
            let improved =
                improve::by_exchanges(self.problem, self.incumbent.as_ref(), self.control)?;
            self.offer(improved);
        }
        if !self.cannot_improve(&lower) {
            self.branch(node, ranges, &amounts, &prices, lower.to_f64());
        }
        Ok(())
    }

    fn offer(&mut self, design: Option<Operated>) {
        if let Some(design) = design.filter(|design| {
            self.incumbent
                .as_ref()
                .is_none_or(|best| design.upper < best.upper)
        }) {
            self.incumbent = Some(design);
        }
    }

    /// The product of the rises that the two sides are expected to give.
    fn score(&self, investment: usize, part: f64) -> f64 {
        const LEAST_RISE: f64 = 1e-9;

        let rise = |side: usize, distance: f64| {
            let (sum, count) = self.pseudocosts[investment][side];
            let each = if count > 0.0 {
                sum / count
            } else {
                self.investments[investment].cost().to_f64()
            };
            (each * distance).max(LEAST_RISE)
        };
        rise(0, part) * rise(1, 1.0 - part)
    }

    fn branch(
        &mut self,
        node: usize,
        ranges: Vec<Range>,
        amounts: &[Rational],
        prices: &Arc<Priced>,
        lower: f64,
    ) {
        let best = self.fractions(amounts).max_by(|one, other| {
            self.score(one.0, one.1)
                .total_cmp(&self.score(other.0, other.1))
        });

        // An amount can be nearly whole, and the bound still rest on what it is off by.
        let is_off = |at: &usize| {
            self.investments[*at].is_whole() && amounts[*at].floor_to_places(0) != amounts[*at]
        };
        let Some((investment, part)) =
            best.or_else(|| Some(((0..amounts.len()).find(is_off)?, 0.5)))
        else {
            return;
        };

        let most = amounts[investment].floor_to_places(0);
        let [mut below, mut above] = [ranges.clone(), ranges];
        below[investment].1 = Some(most.clone());
        above[investment].0 = &most + Rational::ONE;
        let sides = [
            self.add_node(below, Some(prices), Some((investment, 0, part, lower))),
            self.add_node(
                above,
                Some(prices),
                Some((investment, 1, 1.0 - part, lower)),
            ),
        ];
        self.nodes[node] = SearchNode::Branch(investment, most, sides);
    }
}
