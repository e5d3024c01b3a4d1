//! Checks the output of `nash`.

use super::bounds::{Game, costs, dot, earnings, least_slack, output, received};
use super::evidence::{self, displayed, each};
use super::{Cause, Checked, Status, record, refute, require};
use crate::error::quote;
use crate::model::{Model, Policy};
use crate::number::{ONE, Rational};

pub(super) fn verify(model: &Model, record: &record::Nash<'_>) -> Checked {
    let options = &record.options;
    let proof = &record.proof;
    let amounts = [&options.eps1, &options.eps2]
        .into_iter()
        .chain(&options.shortage_price);
    require!(
        !amounts.into_iter().any(Rational::is_negative),
        "options",
        "an amount is negative"
    );
    let standalone_costs = standalone_costs(model, record)?;
    let game = Game {
        model,
        standalone_costs: &standalone_costs,
        eps1: &options.eps1,
        eps2: &options.eps2,
    };
    let checker = Checker { game, record };

    require!(
        proof.obstacle.is_some() == (record.status == Status::Infeasible),
        "status",
        "only infeasible has an obstacle, and it needs one"
    );
    require!(
        record.reason == proof.obstacle.as_ref().map(record::Obstacle::reason),
        "reason",
        "it is not the obstacle's"
    );
    proof
        .obstacle
        .as_ref()
        .map_or(Ok(()), |obstacle| checker.obstacle(obstacle))?;

    let may_gain = checker.may_gain()?;
    let gains = checker.gains()?;
    let settled = !matches!(record.status, Status::Infeasible | Status::Undecided);
    if let Some(gains) = &gains {
        each("entities", gains, |entity, gain| {
            require!(
                gain.is_positive() == may_gain[entity],
                ".gain",
                "it is 0, and nothing proves that it must be"
            );
            Ok(())
        })?;
    }
    let earned = gains.as_ref().map(|gains| Status::of(gains.iter()));
    require!(
        !settled || earned == Some(record.status),
        "status",
        "the gains do not make it {}",
        record.status
    );
    checker.objective(gains.as_deref(), &may_gain, settled)
}

/// Each entity's plans alone bound its cost from above, and its own prices from below.
fn standalone_costs(model: &Model, record: &record::Nash<'_>) -> Checked<Vec<Rational>> {
    require!(
        record.entities.len() == model.entity_count(),
        "entities",
        "the model has {}",
        model.entity_count()
    );
    let plans = evidence::plans(model, "proof.alone_plans", &record.proof.alone_plans)?;
    let prices = evidence::prices(model, "proof.alone_prices", &record.proof.alone_prices)?;
    let alone = Policy {
        plans,
        service: Vec::new(),
    };
    let made = output(model, &alone);
    let spent = costs(model, &alone);
    each("entities", &record.entities, |entity, entry| {
        const CLAIM: &str = ".standalone_cost";
        let claimed = &entry.exact.standalone_cost;
        require!(
            entry.name == model.entity_name(entity),
            ".name",
            "it should be {}",
            quote(model.entity_name(entity))
        );
        displayed(CLAIM, entry.standalone_cost, claimed)?;
        if let Some(given) = model.given_standalone_cost(entity) {
            require!(
                claimed == given,
                CLAIM,
                "the model gives {}",
                given.to_figure(17)
            );
            return Ok(given.clone());
        }
        let mut paid = spent[entity].clone();
        for (commodity, pair) in model.pairs_of(entity).enumerate() {
            let bought = (&model.demands()[pair] - &made[pair]).positive_part();
            let outside = model
                .shortage_price(entity, commodity)
                .or(record.options.shortage_price.as_ref());
            require!(
                outside.is_some() || bought.is_zero(),
                CLAIM,
                "its plans alone do not meet its demand"
            );
            require!(
                outside.is_none_or(|outside| prices[pair] <= *outside),
                CLAIM,
                "its own price passes the shortage price"
            );
            paid += outside.map(|price| price * bought).unwrap_or_default();
        }
        let own = &prices[model.pairs_of(entity)];
        let least = dot(own, &model.demands()[model.pairs_of(entity)])
            - earnings(model, entity, &own.iter().collect::<Vec<_>>(), &ONE);
        require!(
            *claimed == paid && paid == least,
            CLAIM,
            "it is only proved to lie from {} to {}",
            least.to_figure(17),
            paid.to_figure(17)
        );
        Ok(paid)
    })
}

struct Checker<'a> {
    game: Game<'a>,
    record: &'a record::Nash<'a>,
}

impl Checker<'_> {
    /// The gain weights w and the prices y.
    fn multipliers<'m>(
        &self,
        claim: &str,
        record: &'m record::Multipliers<'_>,
    ) -> Checked<(&'m [Rational], Vec<Rational>)> {
        let model = self.game.model;
        let weights = &record.w;
        require!(
            weights.len() == model.entity_count() && !weights.iter().any(Rational::is_negative),
            claim,
            "w needs a number from 0 up for each entity"
        );
        if self.record.options.transfers {
            // Only then do the payments, which add up to 0 in each component, drop out of S.
            let even = |members: &Vec<usize>| {
                members
                    .iter()
                    .all(|member| weights[*member] == weights[members[0]])
            };
            require!(
                model.components().iter().all(even),
                claim,
                "with transfers, w must be the same across a component"
            );
        }
        Ok((
            weights,
            evidence::prices(model, &format!("{claim}.y"), &record.y)?,
        ))
    }

    fn meets_demand(&self, claim: &str, record: &record::Policy<'_>) -> Checked<Policy> {
        let policy = evidence::policy(self.game.model, record)?;
        let slack = least_slack(self.game.model, &received(self.game.model, &policy));
        require!(
            slack.is_none_or(|slack| slack >= *self.game.eps1),
            claim,
            "it leaves a queue short"
        );
        Ok(policy)
    }

    fn obstacle(&self, obstacle: &record::Obstacle<'_>) -> Checked {
        const CLAIM: &str = "proof.obstacle";
        let model = self.game.model;
        let (weights, prices) = self.multipliers(CLAIM, &obstacle.multipliers)?;
        let most: Rational = self.game.gain_terms(weights, &prices).iter().sum();
        require!(
            most < self.game.eps2 * weights.iter().sum::<Rational>(),
            CLAIM,
            "its multipliers do not prove infeasibility"
        );
        let is_named = |entity: &usize| match obstacle.cause {
            Cause::Demand => prices[model.pairs_of(*entity)]
                .iter()
                .any(Rational::is_positive),
            Cause::Loss => weights[*entity].is_positive(),
        };
        let named = (0..model.entity_count())
            .filter(is_named)
            .map(|entity| model.entity_name(entity));
        require!(
            named.eq(obstacle.entities.iter().map(|name| &**name)),
            CLAIM,
            "its entities are not those of its multipliers"
        );
        match (obstacle.cause, &obstacle.policy) {
            (Cause::Demand, None) if weights.iter().all(Rational::is_zero) => Ok(()),
            (Cause::Loss, Some(policy)) => {
                self.meets_demand("proof.obstacle.policy", policy).map(drop)
            }
            _ => Err(refute(CLAIM, "its cause is not the one proved")),
        }
    }

    /// For each entity, whether it has not been proved unable to gain.
    fn may_gain(&self) -> Checked<Vec<bool>> {
        let Some(record) = &self.record.proof.no_gain else {
            return Ok(vec![true; self.game.model.entity_count()]);
        };
        let (weights, prices) = self.multipliers("proof.no_gain", record)?;
        let most: Rational = self.game.gain_terms(weights, &prices).iter().sum();
        require!(
            !most.is_positive(),
            "proof.no_gain",
            "its multipliers leave room for a gain"
        );
        Ok(weights.iter().map(Rational::is_zero).collect())
    }

    /// The gains that the policy and the payments earn, if there is a policy.
    fn gains(&self) -> Checked<Option<Vec<Rational>>> {
        let model = self.game.model;
        let record = self.record;
        let Some(policy) = &record.policy else {
            let silent = |entry: &record::Entity<'_>| {
                let exact = &entry.exact;
                entry.cost.or(entry.payment).or(entry.gain).is_none()
                    && [&exact.cost, &exact.payment, &exact.gain]
                        .iter()
                        .all(|amount| amount.is_none())
            };
            require!(
                record.entities.iter().all(silent)
                    && record.total_cost.is_none()
                    && record.transfers.is_empty(),
                "policy",
                "there are costs or gains, but no policy"
            );
            return Ok(None);
        };
        let costs = costs(model, &self.meets_demand("policy", policy)?);
        let amount = |claim: &str, shown: Option<f64>, exact: &Option<Rational>| {
            let (shown, exact) = shown
                .zip(exact.clone())
                .ok_or_else(|| refute(claim, "it is missing"))?;
            displayed(claim, shown, &exact).map(|()| exact)
        };
        let amounts = each("entities", &record.entities, |entity, entry| {
            require!(
                amount(".cost", entry.cost, &entry.exact.cost)? == costs[entity],
                ".cost",
                "the policy costs {}",
                costs[entity].to_figure(17)
            );
            let payment = amount(".payment", entry.payment, &entry.exact.payment)?;
            require!(
                record.options.transfers || payment.is_zero(),
                ".payment",
                "there are no transfers"
            );
            let gain = &self.game.standalone_costs[entity] - &costs[entity] - &payment;
            require!(
                amount(".gain", entry.gain, &entry.exact.gain)? == gain,
                ".gain",
                "it should be {}",
                gain.to_figure(17)
            );
            require!(gain >= *self.game.eps2, ".gain", "it is below eps2");
            Ok((payment, gain))
        })?;
        displayed(
            "total_cost",
            record.total_cost.unwrap_or(f64::NAN),
            &costs.iter().sum(),
        )?;
        let (payments, gains): (Vec<_>, Vec<_>) = amounts.into_iter().unzip();
        self.transfers(&payments)?;
        Ok(Some(gains))
    }

    /// Payments balance exactly. The list of transfers is in floats, and adds up to them.
    fn transfers(&self, payments: &[Rational]) -> Checked {
        let model = self.game.model;
        let components = self.game.model.components();
        let mut component_of = vec![0; payments.len()];
        components
            .iter()
            .enumerate()
            .for_each(|(component, members)| {
                members
                    .iter()
                    .for_each(|member| component_of[*member] = component)
            });
        let mut unpaid: Vec<f64> = payments.iter().map(Rational::to_f64).collect();
        each("transfers", &self.record.transfers, |_, transfer| {
            let from = evidence::entity(model, "", &transfer.from)?;
            let to = evidence::entity(model, "", &transfer.to)?;
            let sound =
                transfer.amount > 0.0 && payments[from].is_positive() && payments[to].is_negative();
            require!(
                sound && component_of[from] == component_of[to],
                "",
                "it does not run from a payer to a payee of its component"
            );
            unpaid[from] -= transfer.amount;
            unpaid[to] += transfer.amount;
            Ok(())
        })?;
        for members in components {
            let name = quote(model.entity_name(members[0]));
            require!(
                members
                    .iter()
                    .map(|member| &payments[*member])
                    .sum::<Rational>()
                    .is_zero(),
                "entities",
                "the payments of {name} and its component do not balance"
            );
            let turnover: f64 = members
                .iter()
                .map(|member| payments[*member].to_f64().abs())
                .sum();
            require!(
                members
                    .iter()
                    .all(|member| unpaid[*member].abs() <= 1e-12 * turnover),
                "transfers",
                "those of {name} and its component do not add up to the payments"
            );
        }
        Ok(())
    }

    fn objective(&self, gains: Option<&[Rational]>, may_gain: &[bool], settled: bool) -> Checked {
        let record = self.record;
        let (value, upper) = record
            .log_product
            .as_ref()
            .map_or((None, None), |claimed| (claimed.value, claimed.upper));
        require!(
            value.is_some() == gains.is_some(),
            "log_product.value",
            "it needs a policy, and a policy needs it"
        );
        require!(
            upper.is_some() == record.proof.upper.is_some() && (upper.is_some() || !settled),
            "log_product.upper",
            "it or its multipliers are missing"
        );
        require!(
            record.h_star.is_some() == settled,
            "h_star",
            "only a settled bargain has one, and it needs one"
        );
        if let (Some(upper), Some(multipliers)) = (upper, &record.proof.upper) {
            let (weights, prices) = self.multipliers("proof.upper", multipliers)?;
            let ceiling = self
                .game
                .log_ceiling(weights, &prices, may_gain)
                .ok_or_else(|| refute("proof.upper", "w is 0 for an entity that gains"))?;
            require!(
                Rational::from_f64(upper) >= ceiling,
                "log_product.upper",
                "the multipliers only prove {}",
                ceiling.to_figure(17)
            );
        }
        let (Some(value), Some(gains)) = (value, gains) else {
            return Ok(());
        };
        let (low, high) = self.game.log_product(gains);
        require!(
            (low.to_f64()..=high.to_f64()).contains(&value),
            "log_product.value",
            "the gains make it {}",
            low.to_figure(17)
        );
        let (Some(upper), Some(h_star)) = (upper, &record.h_star) else {
            return Ok(());
        };
        require!(
            Rational::from_f64(upper) - low <= self.game.tolerance(),
            "log_product.upper",
            "it is too far above the value"
        );
        let (mantissa, exponent) = h_star.split_once(['e', 'E']).unwrap_or((h_star, "0"));
        let [mantissa, exponent] =
            [mantissa, exponent].map(|text| text.parse().unwrap_or(f64::NAN));
        let agrees = match record.status {
            Status::Agreement => {
                (mantissa.ln() + exponent * std::f64::consts::LN_10 - value).abs()
                    <= 6e-9 + 1e-15 * value.abs()
            }
            _ => mantissa == 0.0,
        };
        require!(agrees, "h_star", "it is not the product of the gains");
        Ok(())
    }
}
