//! Checks the output of `design`: the design itself, and every leaf of the tree that bounds all others.

use super::rows;
use super::tree::{Floor, TreeChecker};
use crate::error::quote;
use crate::model::Model;
use crate::number::Rational;
use crate::proof::evidence::{self, displayed, each};
use crate::proof::horizon::{Horizon, Scenario, total};
use crate::proof::investment::rounded_up;
use crate::proof::investment::{Goal, built, given_up, spending, with_margin};
use crate::proof::record::{self, TreeNode};
use crate::proof::{Caveats, Checked, DesignStatus, refute, require, shares};

struct DesignChecker<'a> {
    model: &'a Model,
    record: &'a record::Design<'a>,
    goal: Goal<'a>,
    rows: &'a [Scenario],
    /// For each set of prices of the proof.
    tree: TreeChecker<'a>,
}

/// The goal and the rows of a design.
pub(in crate::proof) fn read<'r>(
    model: &Model,
    record: &'r record::Design<'_>,
) -> Checked<(Goal<'r>, Vec<Scenario>)> {
    let options = &record.options;
    require!(
        options.built.is_none(),
        "options.built",
        "a design starts from the model as it is"
    );
    let goal = match &options.budget {
        Some(budget) => Goal::Unserved(budget),
        None => Goal::Cost {
            price: options.shortage_price.as_ref(),
            allowance: options.unserved.as_ref(),
        },
    };
    require!(
        options.budget.is_none() || options.unserved.is_none() && options.shortage_price.is_none(),
        "options",
        "a budget goes with no allowance and no price"
    );
    require!(
        record.rows == record.proof.rows.len() && record.rows > 0,
        "rows",
        "the proof has {}",
        record.proof.rows.len()
    );

    let rows = each("proof.rows", &record.proof.rows, |_, row| {
        require!(
            row.part.is_none() && row.together.is_none() && row.alone.is_none(),
            "",
            "only a bill settles rows one by one"
        );
        let row = Scenario {
            may_waste: !record.proof.conserves,
            ..rows::scenario(model, row)?
        };
        Ok(row
            .with_model(with_margin(row.model.clone(), &options.margin))
            .made_firm(goal.market()))
    })?;
    Ok((goal, rows))
}

pub(in crate::proof) fn verify(
    model: &Model,
    record: &record::Design<'_>,
    caveats: &mut Caveats,
) -> Checked {
    let (goal, rows) = read(model, record)?;
    let tree = TreeChecker::new(
        "proof",
        goal,
        &rows,
        &record.proof.tree,
        &record.proof.prices,
    )?;
    let floor = tree.floor()?;
    let checker = DesignChecker {
        model,
        record,
        goal,
        rows: &rows,
        tree,
    };
    let earned = checker.earned(caveats)?;
    checker.claims(&floor, earned)?;
    checker.unservable()
}

impl DesignChecker<'_> {
    fn amounts(&self) -> Checked<Vec<Rational>> {
        let investments = self.model.investments();
        let amounts: Vec<_> = self
            .record
            .build
            .iter()
            .map(|entry| entry.exact.clone())
            .collect();
        rows::amounts(self.model, "build", &amounts)?;
        let is_priced = self.record.build.iter().any(|entry| entry.worth.is_some());
        let appraisal = match self.record.proof.tree[..] {
            [TreeNode::Bound(prices)] if is_priced => Some(self.tree.appraise(self.goal, prices)?),
            _ => None,
        };
        each("build", &self.record.build, |at, entry| {
            let (investment, amount) = (&investments[at], &entry.exact);
            require!(
                entry.name == investment.name(),
                ".name",
                "it should be {}",
                quote(investment.name())
            );
            if let Some(worth) = entry.worth {
                let appraisal = appraisal
                    .as_ref()
                    .ok_or_else(|| refute(".worth", "no single set of prices gives one"))?;
                displayed(".worth", worth, &appraisal.worths[at])?;
            }
            // No design with some of it can beat the bound of the prices, so it pays at no cost above its worth.
            let is_possible = |price: f64| {
                amount.is_zero()
                    && entry
                        .worth
                        .is_some_and(|worth| (0.0..=worth).contains(&price))
            };
            require!(
                entry.pays_below.is_none_or(is_possible),
                ".pays_below",
                "only what is not built has one, from 0 up to its worth"
            );
            displayed(".amount", entry.amount, amount).map(|()| amount.clone())
        })
    }

    /// The objective that the design earns, with its outlays, if there is a design.
    fn earned(&self, caveats: &mut Caveats) -> Checked<Option<(Rational, Vec<Vec<Rational>>)>> {
        let record = self.record;
        if record.proof.operations.is_empty() {
            let is_silent = record
                .investment_cost
                .or(record.operating_cost)
                .or(record.unserved)
                .is_none();
            require!(
                is_silent
                    && record.build.is_empty()
                    && record.policy.is_none()
                    && record.peaks.is_none(),
                "proof.operations",
                "a design is claimed, and there are none"
            );
            return Ok(None);
        }

        let amounts = self.amounts()?;
        let rows = built(self.rows, &amounts);
        let operations = rows::operations(&rows, "proof.operations", &record.proof.operations)?;
        let rows = rows::as_operated(
            &rows,
            "proof.operations",
            &operations,
            self.goal.market(),
            caveats,
        )?;
        let horizon = Horizon::new(&rows, self.goal.market());
        let outlays = horizon.outlays(&operations).map_err(|row| {
            refute(
                &format!("proof.operations[{row}]"),
                "it breaks a limit, or leaves short an entity that cannot buy",
            )
        })?;
        rows::note_waste(&horizon, &operations, caveats);
        rows::peaks(
            &horizon,
            &operations,
            &record.options.periods,
            record.peaks.as_deref(),
        )?;
        let objective = self.goal.objective(&rows, &amounts, &operations, &outlays);
        let objective = objective.ok_or_else(|| {
            refute(
                "build",
                "it passes the budget, or gives up more demand than it may",
            )
        })?;

        displayed(
            "investment_cost",
            record.investment_cost.unwrap_or(f64::NAN),
            &spending(self.model.investments(), &amounts),
        )?;
        if let Goal::Unserved(_) = self.goal {
            require!(
                record.operating_cost.is_none(),
                "operating_cost",
                "under a budget it is not counted"
            );
            displayed("unserved", record.unserved.unwrap_or(f64::NAN), &objective)?;
        } else {
            displayed(
                "operating_cost",
                record.operating_cost.unwrap_or(f64::NAN),
                &total(&outlays),
            )?;
            displayed(
                "unserved",
                record.unserved.unwrap_or(f64::NAN),
                &given_up(&rows, &operations),
            )?;
        }

        if let Some(shown) = &record.policy {
            let seen = operations[0].seen_model(&rows[0].model);
            let shown = evidence::written_policy(&seen, shown, true)?;
            let own = operations[0]
                .policy
                .clone()
                .map(|own| shares::with_service(&seen, own));
            require!(
                rows.len() == 1 && Some(shown) == own,
                "policy",
                "it is not the one of the proof"
            );
        }
        Ok(Some((objective, outlays)))
    }

    fn claims(&self, floor: &Floor, earned: Option<(Rational, Vec<Vec<Rational>>)>) -> Checked {
        let record = self.record;
        let (value, lower, upper) = record.objective.as_ref().map_or((None, None, None), |own| {
            (own.value, own.lower.as_ref(), own.upper.as_ref())
        });
        require!(
            upper == earned.as_ref().map(|(objective, _)| objective),
            "objective.upper",
            "it is not what the design earns"
        );
        // Results of earlier releases do not round their bound.
        let proved = if let Floor::AtLeast(floor) = floor {
            Some(floor)
        } else {
            None
        };
        require!(
            lower == proved
                || lower.cloned()
                    == proved.map(|floor| rounded_up(floor, self.goal.step(self.rows).as_ref())),
            "objective.lower",
            "it is not the least bound of the leaves"
        );
        require!(
            value.is_some() == upper.is_some(),
            "objective.value",
            "there is one exactly if there is a design"
        );
        if let Some((value, upper)) = value.zip(upper) {
            displayed("objective.value", value, upper)?;
        }

        let is_optimal = lower
            .zip(earned.as_ref())
            .is_some_and(|(lower, (upper, outlays))| {
                self.goal.is_settled(lower, upper, self.rows, outlays)
            });
        let follows = match record.status {
            DesignStatus::Optimal => is_optimal,
            DesignStatus::Infeasible => matches!(floor, Floor::NoDesign),
            DesignStatus::Undecided => !matches!(floor, Floor::NoDesign),
        };
        require!(
            follows,
            "status",
            "the proof does not make it {}",
            record.status
        );
        Ok(())
    }

    /// The list must be the queues and rows that the proof of infeasibility prices.
    fn unservable(&self) -> Checked {
        let priced = match self.record.proof.tree[..] {
            [TreeNode::Infeasible(prices)] => {
                crate::proof::investment::priced_queues(self.rows, &self.tree.valuations[prices])
            }
            _ => Vec::new(),
        };
        require!(
            priced.len() == self.record.cannot_serve.len(),
            "cannot_serve",
            "the proof names {} queues",
            priced.len()
        );

        let checked = each("cannot_serve", &self.record.cannot_serve, |at, entry| {
            let pair = self.model.pair(
                evidence::entity(self.model, "", &entry.entity)?,
                evidence::commodity(self.model, "", &entry.commodity)?,
            );
            require!(
                (pair, &entry.rows) == (priced[at].0, &priced[at].1),
                "",
                "it is not what the proof prices"
            );
            Ok(())
        });
        checked.map(drop)
    }
}
