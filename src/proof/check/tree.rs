//! Checks a tree of branch and bound: that its leaves cover every design, and what each proves.

use super::rows;
use crate::number::{Rational, ZERO};
use crate::proof::evidence::each;
use crate::proof::horizon::{Scenario, Valuation};
use crate::proof::investment::{
    Appraisal, Goal, Range, highest_yielding_price, spending, whole_box,
};
use crate::proof::record::{LeafPrices, TreeNode};
use crate::proof::{Checked, refute, require};

/// What the leaves show of all designs.
pub(in crate::proof) enum Floor {
    NoDesign,
    AtLeast(Rational),
    Unknown,
}

pub(in crate::proof) struct TreeChecker<'a> {
    claim: &'a str,
    goal: Goal<'a>,
    rows: &'a [Scenario],
    pub tree: &'a [TreeNode],
    pub prices: &'a [LeafPrices],
    pub valuations: Vec<Vec<Valuation>>,
}

impl<'a> TreeChecker<'a> {
    /// Nothing is built in `rows`.
    pub fn new(
        claim: &'a str,
        goal: Goal<'a>,
        rows: &'a [Scenario],
        tree: &'a [TreeNode],
        prices: &'a [LeafPrices],
    ) -> Checked<Self> {
        let valuations = each(&format!("{claim}.prices"), prices, |_, prices| {
            require!(
                !prices.limit_price.is_negative(),
                ".limit_price",
                "it is negative"
            );
            rows::valuations(rows, ".valuations", &prices.valuations)
        })?;
        Ok(Self {
            claim,
            goal,
            rows,
            tree,
            prices,
            valuations,
        })
    }

    pub fn appraise(&self, goal: Goal<'_>, prices: usize) -> Checked<Appraisal> {
        let valuations = self
            .valuations
            .get(prices)
            .ok_or_else(|| refute("", "there are no such prices"))?;
        let appraisal = goal.appraise(self.rows, valuations, &self.prices[prices].limit_price);
        appraisal.ok_or_else(|| refute("", "its prices let something earn without limit"))
    }

    /// Walks the tree, whose boxes must cover every design.
    pub fn floor(&self) -> Checked<Floor> {
        let investments = self.rows[0].model.investments();
        let mut boxes: Vec<Vec<Range>> = vec![whole_box(investments)];
        let mut appraisals = std::collections::HashMap::new();
        let mut least: Option<Rational> = None;
        let mut is_open = false;

        each(&format!("{}.tree", self.claim), self.tree, |_, node| {
            let mut ranges = boxes
                .pop()
                .ok_or_else(|| refute("", "the tree has ended before it"))?;
            let (prices, goal) = match (node, self.goal) {
                (TreeNode::Branch(at, most), _) => {
                    require!(
                        investments.get(*at).is_some_and(|own| own.is_whole())
                            && most.floor_to_places(0) == *most,
                        "",
                        "only a whole amount is split, at a whole number"
                    );
                    require!(
                        ranges[*at].0 <= *most
                            && ranges[*at].1.as_ref().is_none_or(|own| most < own),
                        "",
                        "it leaves one side empty"
                    );
                    let mut upper = ranges.clone();
                    upper[*at].0 = most + Rational::ONE;
                    ranges[*at].1 = Some(most.clone());
                    boxes.extend([upper, ranges]);
                    return Ok(());
                }
                (TreeNode::Open, _) => {
                    is_open = true;
                    return Ok(());
                }
                (TreeNode::OverBudget, Goal::Unserved(budget)) => {
                    require!(
                        spending(investments, ranges.iter().map(|(least, _)| least)) > *budget,
                        "",
                        "its least amounts are within the budget"
                    );
                    return Ok(());
                }
                (TreeNode::Infeasible(prices), Goal::Cost { price, .. }) => (
                    *prices,
                    Goal::Unmet {
                        price,
                        allowance: None,
                    },
                ),
                (TreeNode::Bound(prices), goal) => (*prices, goal),
                _ => return Err(refute("", "this question has no such leaf")),
            };

            let is_unmet = matches!(goal, Goal::Unmet { .. });
            let appraisal = match appraisals.entry((prices, is_unmet)) {
                std::collections::hash_map::Entry::Occupied(known) => known.into_mut(),
                std::collections::hash_map::Entry::Vacant(place) => {
                    place.insert(self.appraise(goal, prices)?)
                }
            };
            let bound = appraisal.bound(investments, &ranges).ok_or_else(|| {
                refute("", "an investment with no limit earns more than it costs")
            })?;
            if is_unmet {
                // The allowance is worth most where the demand that may go unserved is dearest.
                let dearest = highest_yielding_price(self.rows, &self.valuations[prices]);
                require!(
                    bound > dearest * self.goal.allowance().unwrap_or(&ZERO),
                    "",
                    "its prices do not show that demand is unmet"
                );
            } else if least.as_ref().is_none_or(|least| bound < *least) {
                least = Some(bound);
            }
            Ok(())
        })?;

        require!(
            boxes.is_empty(),
            &format!("{}.tree", self.claim),
            "it ends before every branch has two sides"
        );
        Ok(if is_open {
            Floor::Unknown
        } else {
            least.map_or(Floor::NoDesign, Floor::AtLeast)
        })
    }
}
