//! The program and the evidence of each kind of result. The result has been verified.

use std::io::Write;

use super::duals::SharedPrices;
use super::solution::{self, Amounts};
use super::vipr::{self, Argument, Leaf, Witness};
use crate::error::{Error, Result};
use crate::model::{Model, Multipliers, Policy, Prices};
use crate::number::{Rational, ZERO};
use crate::proof::check::tree::{Floor, TreeChecker};
use crate::proof::check::{self, rows};
use crate::proof::goal::GainGoal;
use crate::proof::horizon::{Horizon, Operation, Scenario, Valuation};
use crate::proof::investment::{Goal, built, highest_yielding_price};
use crate::proof::program::{PlainProgram, Purpose, Quantity};
use crate::proof::record::{self, Saved, TreeNode};
use crate::proof::{BargainRule, Game, Market, Refutation, Tariff, evidence};

/// The tree of a program that has no whole amounts.
const ONE_LEAF: &[TreeNode] = &[TreeNode::Bound(0)];

impl From<Refutation> for Error {
    fn from(refutation: Refutation) -> Self {
        Self::invalid(
            format!("the result does not verify: {refutation}"),
            "solve the model again",
        )
    }
}

pub(in crate::proof) fn write(out: &mut dyn Write, model: &Model, record: &Saved) -> Result<()> {
    match record {
        Saved::Policy(record) => of_policy(out, model, record),
        Saved::Nash(record) => of_bargain(out, model, record),
        Saved::Shortfall(record) => of_shortfall(out, model, record),
        Saved::Share(record) => of_bill(out, model, record),
        Saved::Design(record) => of_design(out, model, record),
    }
}

fn nothing_to_prove(cause: &str) -> Error {
    Error::invalid(
        format!("{cause}, so there is nothing to certify"),
        "leave the certificate out",
    )
}

fn divided(prices: &Prices, pace: &Rational) -> Prices {
    let each = |prices: &[Rational]| prices.iter().map(|price| price / pace).collect();
    Prices {
        demand: each(&prices.demand),
        stock: each(&prices.stock),
    }
}

/// A policy as a solution of the program of one row.
fn witness_of_policy<'a>(row: &'a Scenario, policy: Policy, shared: Amounts) -> Witness<'a> {
    let of_row = move |_| {
        solution::of_row(
            row,
            Market::Closed(&ZERO),
            Operation::of(Some(policy.clone())),
            &[],
            false,
        )
    };
    Witness {
        shared,
        of_row: Box::new(of_row),
    }
}

fn leaf_of_prices(prices: &Prices, shared: SharedPrices) -> Leaf<'_> {
    Leaf {
        shared,
        of_row: Box::new(|_| Some(Valuation::of(prices.clone()))),
    }
}

fn of_policy(out: &mut dyn Write, model: &Model, record: &record::Check<'_>) -> Result<()> {
    let (purpose, claimed) = match record.max_scale.as_ref() {
        Some(scale) => (Purpose::Scale, scale.as_ref()),
        None => (
            Purpose::Margin,
            record.margin.as_ref().and_then(Option::as_ref),
        ),
    };
    let (claimed, policy) = claimed
        .zip(record.policy.as_ref())
        .ok_or_else(|| nothing_to_prove("the model has no queue"))?;

    // The prices must add up to what a unit of the parameter asks of the queues.
    let prices = evidence::prices(
        model,
        ("bottleneck", &record.bottleneck),
        ("stock_prices", record.stock_prices.as_deref()),
    )?;
    let pace = |pair: usize| {
        if matches!(purpose, Purpose::Scale) {
            &prices.demand[pair] * &model.demands()[pair]
        } else {
            prices.demand[pair].clone()
        }
    };
    let prices = &divided(&prices, &model.queues().map(pace).sum());

    let rows = &[Scenario::new(Rational::ONE, model.without_stores_of_row())];
    let witness = witness_of_policy(
        &rows[0],
        evidence::policy(model, policy)?,
        Amounts::from_iter([(Quantity::Parameter, claimed.lower.clone())]),
    );
    vipr::write(
        out,
        &Argument {
            program: PlainProgram::new(rows, purpose),
            earned: Some((witness, claimed.lower.clone())),
            bound: Some(claimed.upper.clone()),
            rounded: None,
            tree: ONE_LEAF,
            leaf: &|_| leaf_of_prices(prices, SharedPrices::default()),
        },
    )
}

/// The linear goal whose greatest value shows that a deal is the rule's.
fn goal_of_bargain(
    game: Game<'_>,
    rule: BargainRule,
    read: &check::nash::BargainEvidence,
) -> GainGoal {
    let model = game.model;
    if rule != BargainRule::Nash && read.may_gain.contains(&true) && read.upper.is_some() {
        return GainGoal::of(rule, model, &read.may_gain, &read.ideals);
    }

    // At the Nash point, w is weight / gain. Where eps2 holds a gain up, w has that bound's multiplier in it too.
    let factor = |entity: usize| match read.upper.as_ref().filter(|_| read.may_gain[entity]) {
        None => Rational::ZERO,
        Some(upper) if game.eps2.is_zero() => upper.gain_weights[entity].clone(),
        Some(upper) => (model.weight(entity) / game.eps2).min(upper.gain_weights[entity].clone()),
    };
    GainGoal::Sum((0..model.entity_count()).map(factor).collect())
}

fn of_bargain(out: &mut dyn Write, model: &Model, record: &record::Nash<'_>) -> Result<()> {
    let read = check::nash::read(model, record)?;
    let options = &record.options;
    let game = Game {
        model,
        standalone_costs: &read.standalone_costs,
        eps1: &options.eps1,
        eps2: &options.eps2,
    };
    let goal = goal_of_bargain(game, record.rule, &read);
    let Some(Multipliers {
        gain_weights,
        prices,
    }) = read.obstacle.as_ref().or(read.upper.as_ref())
    else {
        return Err(nothing_to_prove("the bargain has no bound"));
    };

    let claimed = record.objective.as_ref().and_then(Option::as_ref);
    let bound = read.upper.as_ref().and_then(|upper| {
        claimed
            .map(|own| own.upper.clone())
            .or_else(|| goal.ceiling(game, upper))
    });
    let bound = bound.filter(|_| read.obstacle.is_none());

    // The least gain is bounded by those whose share of the bound reaches eps2.
    let mut least_gains = Vec::new();
    let mut pace = Rational::ONE;
    if let (GainGoal::Least(yardsticks), Some(bound)) = (&goal, &bound) {
        let counts = |own: &Rational| own.is_positive() && own * bound >= *game.eps2;
        least_gains = yardsticks
            .iter()
            .zip(gain_weights)
            .map(|(own, weight)| {
                if counts(&own.lower) {
                    weight.clone()
                } else {
                    Rational::ZERO
                }
            })
            .collect();
        pace = yardsticks
            .iter()
            .zip(&least_gains)
            .map(|(own, weight)| &own.lower * weight)
            .sum();
    }
    let (prices, per_pace) = (&divided(prices, &pace), |weights: &[Rational]| {
        weights.iter().map(|own| own / &pace).collect()
    });
    let shared = || SharedPrices {
        gains: per_pace(gain_weights),
        least_gains: per_pace(&least_gains),
        is_farkas: read.obstacle.is_some(),
        ..SharedPrices::default()
    };

    let rows = &[Scenario::new(Rational::ONE, model.without_stores_of_row())];
    let earned = record
        .policy
        .as_ref()
        .zip(read.gains.as_ref())
        .map(|(policy, gains)| {
            let value = claimed.map_or_else(|| goal.floor(gains), |own| own.lower.clone());
            let gains = gains
                .iter()
                .enumerate()
                .map(|(entity, gain)| (Quantity::Gain(entity), gain.clone()));
            let shared = gains
                .chain([(Quantity::Parameter, value.clone())])
                .collect();
            Ok::<_, Error>((
                witness_of_policy(&rows[0], evidence::policy(model, policy)?, shared),
                value,
            ))
        });
    let earned = earned.transpose()?;
    let program = PlainProgram::new(
        rows,
        Purpose::Bargain {
            game,
            transfers: options.transfers,
            goal,
        },
    );
    vipr::write(
        out,
        &Argument {
            program,
            earned,
            bound,
            rounded: None,
            tree: ONE_LEAF,
            leaf: &|_| leaf_of_prices(prices, shared()),
        },
    )
}

/// Operations as a solution. `rows` have `amounts` built.
fn witness_of_plan<'a>(
    rows: &'a [Scenario],
    market: Market<'a>,
    amounts: &[Rational],
    operations: &'a [Operation],
) -> Witness<'a> {
    let horizon = Horizon::new(rows, market);
    let mut shared: Amounts = amounts
        .iter()
        .enumerate()
        .map(|(at, amount)| (Quantity::Built(at), amount.clone()))
        .collect();
    let peaks = rows[0]
        .model
        .has_peak_price()
        .then(|| horizon.highest_purchases(operations));
    shared.extend(
        peaks
            .into_iter()
            .flatten()
            .map(|((period, commodity), (rate, _))| (Quantity::Peak(period, commodity), rate)),
    );
    for (at, operation) in operations.iter().enumerate() {
        let levels = rows[at].model.stores().keys().zip(&operation.turns);
        shared.extend(levels.map(|(pair, turn)| (Quantity::Level(at, *pair), turn.level.clone())));
    }

    let of_row = move |at: usize| {
        let place = horizon.places[at];
        let stores = rows[at]
            .model
            .stores()
            .values()
            .zip(&operations[place.before].turns);
        let levels: Vec<_> = stores
            .map(|(store, turn)| place.opening(store).unwrap_or(&turn.level).clone())
            .collect();
        solution::of_row(
            &rows[at],
            market,
            operations[at].clone(),
            &levels,
            place.conserves,
        )
    };
    Witness {
        shared,
        of_row: Box::new(of_row),
    }
}

/// The evidence of a shortfall, a bill or a design.
struct PlanEvidence<'a> {
    rows: &'a [Scenario],
    goal: Goal<'a>,
    builds: bool,
    amounts: &'a [Rational],
    /// With what they earn.
    operations: Option<(&'a [Operation], &'a Rational)>,
    lower: Option<&'a Rational>,
    tree: &'a [TreeNode],
    /// Each set of valuations, with its price of the limit.
    prices: Vec<(&'a [Valuation], &'a Rational)>,
    /// What the leaves prove before any rounding, if that differs from `lower`.
    floor: Option<Rational>,
}

impl<'a> PlanEvidence<'a> {
    fn without_tree(
        rows: &'a [Scenario],
        goal: Goal<'a>,
        operations: &'a [Operation],
        valuations: &'a [Valuation],
        claimed: &'a record::Interval,
    ) -> Self {
        Self {
            rows,
            goal,
            builds: false,
            amounts: &[],
            operations: Some((operations, &claimed.upper)),
            lower: Some(&claimed.lower),
            tree: ONE_LEAF,
            prices: vec![(valuations, &ZERO)],
            floor: None,
        }
    }

    fn with_tree(self, checker: &'a TreeChecker<'a>) -> Result<Self> {
        let prices = checker
            .valuations
            .iter()
            .zip(checker.prices)
            .map(|(own, record)| (&own[..], &record.limit_price))
            .collect();
        let (tree, floor) = match checker.floor()? {
            Floor::AtLeast(floor) => (checker.tree, Some(floor)),
            Floor::NoDesign => (checker.tree, None),
            Floor::Unknown => (&[][..], None),
        };
        Ok(Self {
            tree,
            prices,
            floor,
            ..self
        })
    }

    fn leaf(&self, node: &TreeNode) -> Leaf<'a> {
        let (valuations, limit) = match *node {
            TreeNode::Bound(at) => (self.prices[at].0, self.prices[at].1.clone()),
            TreeNode::Infeasible(at) => (
                self.prices[at].0,
                highest_yielding_price(self.rows, self.prices[at].0).clone(),
            ),
            // The budget alone rules the box out.
            _ => (&[][..], Rational::ONE),
        };
        let shared = SharedPrices {
            limit,
            is_farkas: !matches!(node, TreeNode::Bound(_)),
            ..SharedPrices::default()
        };
        Leaf {
            shared,
            of_row: Box::new(|row| valuations.get(row).cloned()),
        }
    }

    fn write(&self, out: &mut dyn Write) -> Result<()> {
        let Self {
            rows,
            goal,
            builds,
            amounts,
            tree,
            ..
        } = *self;
        if self.operations.is_none() && tree.is_empty() {
            return Err(nothing_to_prove("the search found no design and no bound"));
        }
        let as_built = (!amounts.is_empty()).then(|| built(rows, amounts));
        let witness = |(operations, upper): (_, &Rational)| {
            (
                witness_of_plan(
                    as_built.as_deref().unwrap_or(rows),
                    goal.market(),
                    amounts,
                    operations,
                ),
                upper.clone(),
            )
        };
        let is_rounded = self
            .floor
            .as_ref()
            .zip(self.lower)
            .is_some_and(|(floor, lower)| floor < lower);
        vipr::write(
            out,
            &Argument {
                program: PlainProgram::new(rows, Purpose::Plan { goal, builds }),
                earned: self.operations.map(witness),
                bound: if is_rounded {
                    self.floor.clone()
                } else {
                    self.lower.cloned()
                },
                rounded: is_rounded
                    .then(|| goal.step(rows).zip(self.lower.cloned()))
                    .flatten(),
                tree,
                leaf: &|node| self.leaf(node),
            },
        )
    }
}

fn of_shortfall(out: &mut dyn Write, model: &Model, record: &record::Shortfall<'_>) -> Result<()> {
    let (rows, operations, valuations) = check::shortfall::read(model, record)?;
    PlanEvidence::without_tree(
        &rows,
        Goal::Unserved(&ZERO),
        &operations,
        &valuations,
        &record.together.unserved,
    )
    .write(out)
}

/// The evidence of a bill's row that was settled on its own.
fn settled_alone(
    row: &Scenario,
    market: Market<'_>,
    record: &record::Row,
) -> Result<(Operation, Valuation)> {
    let model = &row.model;
    let (policy, mut prices) = match (&record.together, Tariff::of(model, market)) {
        (Some(own), _) => (
            Some(rows::policy(model, "", &own.plans, &own.flows)?),
            rows::prices(model, "", &own.y, &own.pi)?,
        ),
        (None, tariff) => (
            None,
            tariff.map_or_else(|| Prices::zero(model), |tariff| tariff.prices(model)),
        ),
    };
    // In a row of weight 0 everything is free. Elsewhere the limit on purchases carries a negative price.
    for price in prices
        .demand
        .iter_mut()
        .chain(&mut prices.stock)
        .filter(|price| row.is_firm || price.is_negative())
    {
        *price = Rational::ZERO;
    }
    Ok((Operation::of(policy), Valuation::of(prices)))
}

fn of_bill(out: &mut dyn Write, model: &Model, record: &record::Share<'_>) -> Result<()> {
    let goal = Goal::Cost {
        price: record.options.shortage_price.as_ref(),
        allowance: None,
    };
    let rows = &evidence::each("proof", &record.proof, |_, row| {
        Ok(rows::scenario(model, row)?.made_firm(goal.market()))
    })?;
    let Some(record::StorageProof { together, .. }) = record.storage_proof.as_deref() else {
        let settled = rows
            .iter()
            .zip(record.proof.iter())
            .map(|(row, own)| settled_alone(row, goal.market(), own));
        let (operations, valuations): (Vec<_>, Vec<_>) = settled.collect::<Result<_>>()?;
        return PlanEvidence::without_tree(
            rows,
            goal,
            &operations,
            &valuations,
            &record.total_cost,
        )
        .write(out);
    };

    let operations = rows::operations(rows, "", &together.operations)?;
    let valuations = rows::valuations(rows, "", &together.valuations)?;
    let evidence = PlanEvidence {
        builds: record.build.is_some(),
        amounts: &together.built,
        ..PlanEvidence::without_tree(rows, goal, &operations, &valuations, &record.total_cost)
    };
    match together.tree.is_empty() {
        true => evidence.write(out),
        false => evidence
            .with_tree(&TreeChecker::new(
                "",
                goal,
                rows,
                &together.tree,
                &together.prices,
            )?)?
            .write(out),
    }
}

fn of_design(out: &mut dyn Write, model: &Model, record: &record::Design<'_>) -> Result<()> {
    let (goal, rows) = &check::design::read(model, record)?;
    let (lower, upper) = record
        .objective
        .as_ref()
        .map_or((None, None), |own| (own.lower.as_ref(), own.upper.as_ref()));
    let operations = upper
        .map(|_| rows::operations(rows, "", &record.proof.operations))
        .transpose()?;
    let amounts = &record
        .build
        .iter()
        .map(|entry| entry.exact.clone())
        .collect::<Vec<_>>();

    let evidence = PlanEvidence {
        rows,
        goal: *goal,
        builds: true,
        amounts,
        operations: operations.as_deref().zip(upper),
        lower,
        tree: &[],
        prices: Vec::new(),
        floor: None,
    };
    evidence
        .with_tree(&TreeChecker::new(
            "",
            *goal,
            rows,
            &record.proof.tree,
            &record.proof.prices,
        )?)?
        .write(out)
}
